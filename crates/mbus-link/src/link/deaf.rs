//! Who may be deaf just now, and is therefore waited for.
//!
//! Any unknown meter may hear nothing after its E5, a reset or a reading. So each such answer opens a time in which
//! silence from that meter uses up no try. Whether the meter really has the habit is for the tally to say.

use std::time::Duration;

use mbus_proto::{Address, Baud, FrameBuf, PrimaryAddress, Request};

use super::ask::DROPOUT;
use super::{Habit, Link, News};
use crate::heard::{Heard, more_follows};
use crate::line::Until;
use crate::tally::evidence::{Sender, Step};
use crate::{Error, Found, Result, ScanMethod};

/// A meter that is silent for less than this may only have lost a few telegrams.
const NOTICEABLE: Duration = Duration::from_millis(1500);
/// The time between two tries at a meter that may be deaf.
pub(crate) const POLL: Duration = Duration::from_secs(1);
/// The user is told of a wait that may take longer than this.
const LONG_WAIT: Duration = DROPOUT;

/// A time in which the slave at one of the addresses may hear nothing.
#[derive(Clone, Copy)]
pub(crate) struct Deaf {
    at: [Option<Address>; 2],
    pub(super) habit: Habit,
    /// The rate at which it has answered. Silence at another needs no excuse.
    baud: Baud,
    since: Duration,
    until: Duration,
}

impl Deaf {
    fn is_at(&self, target: Address) -> bool {
        self.at.iter().flatten().any(|at| match (target, at) {
            (Address::Secondary(target), Address::Secondary(at)) => target == *at || target.matches(&at.0),
            _ => target == *at || target == Address::Any,
        })
    }
}

impl Link {
    /// Tells the link which answers are from devices that take any number of readings. Such a one has no habits. If it
    /// falls silent, it is only given the seconds that a loose terminal may take.
    pub fn set_tireless(&mut self, is_tireless: fn(&FrameBuf) -> bool) {
        self.is_tireless = is_tireless;
    }

    pub(crate) fn is_tireless(&self, frame: &FrameBuf) -> bool {
        (self.is_tireless)(frame)
    }

    /// Whether any meter on the port may rest after a reading.
    pub(crate) fn may_rest(&self) -> bool {
        self.habits.may_have(Address::Any, Habit::Rest)
    }

    /// Says that a wait of up to `time` begins, if that is long.
    pub(crate) fn announce_wait(&self, habit: Habit, time: Duration) {
        if time > LONG_WAIT {
            self.habits.tell(News::Waiting(habit, time));
        }
    }

    /// Whether a meter may still be pausing after its E5.
    pub(crate) fn is_early(&self) -> bool {
        self.now() < self.calm_at
    }

    /// Waits until none is, and says whether a slave sent anything meanwhile.
    pub(crate) fn calm(&mut self) -> Result<bool> {
        if !self.is_early() {
            return Ok(false);
        }
        let heard = self.listen(self.calm_at.saturating_sub(self.now()))?;
        let is_answered = heard.is_from_slaves() || (heard == Heard::Scrap && !self.caution().is_noisy);
        if is_answered {
            self.listen(Habit::Pause.longest())?;
        }
        Ok(is_answered)
    }

    /// Notes what the answer to a `step` at `place`, which ended at `last`, says of who is awake and who may be deaf.
    pub(super) fn track_deafness(&mut self, place: Address, step: Step, heard: &Heard, last: Duration) {
        let may_be_acks = *heard == Heard::Scrap && step != Step::Read;
        // Under an optical head, silence means that the meter has dozed off or the head has slipped.
        if !(heard.is_from_slaves() || may_be_acks) || self.options.optical.is_some() {
            return;
        }
        let now = self.now();
        // A selection may have been answered by another slave that it matches.
        let is_awake = |deaf: &Deaf| match step {
            Step::Select | Step::Read if deaf.habit == Habit::Rest => deaf.at.contains(&Some(place)),
            _ => deaf.is_at(place),
        };
        self.habits.memory().deaf.retain(|deaf| deaf.until > now && (may_be_acks || !is_awake(deaf)));
        match heard {
            Heard::Data(roll) if !more_follows(roll.unasked.last().unwrap_or(&roll.first)) => {
                let sender = Sender::of(&roll.first, self.is_tireless(&roll.first));
                let at = [
                    sender.secondary.map(Address::from),
                    PrimaryAddress::new(sender.primary).map(Address::Primary),
                ];
                self.habits.memory().deaf.retain(|deaf| at[0].is_none() || deaf.at[0] != at[0]);
                self.expect(
                    Habit::Rest,
                    at,
                    if sender.is_tireless { DROPOUT } else { Habit::Rest.longest() },
                );
            }
            Heard::Garbled(_) | Heard::Several if step == Step::Read => {
                self.habits.memory().crowd_until = now + Habit::Rest.longest();
            }
            Heard::Data(_) if step == Step::Read => {}
            _ => {
                (self.calm_at, self.acknowledged) = (last + Habit::Pause.longest(), Some(place));
                self.expect(Habit::Pause, [Some(place), None], Habit::Pause.longest());
                if step == Step::Reset {
                    self.expect_busy(place);
                }
            }
        }
    }

    /// Notes that the slave at `place` has had a reset.
    pub(super) fn expect_busy(&self, place: Address) {
        if self.options.optical.is_none() {
            let time = if self.is_tireless_at(place) { DROPOUT } else { Habit::Busy.longest() };
            self.expect(Habit::Busy, [Some(place), None], time);
        }
    }

    fn expect(&self, habit: Habit, at: [Option<Address>; 2], time: Duration) {
        let (since, baud) = (self.now(), self.baud());
        self.habits.memory().deaf.push(Deaf { at, habit, baud, since, until: since + time });
    }

    /// The briefest reason why `target` may not have heard a request that began at `time`.
    pub(super) fn excuse(&self, target: Option<Address>, time: Duration) -> Option<Deaf> {
        let memory = self.habits.memory();
        let reasons = memory.deaf.iter().filter(|deaf| {
            time < deaf.until
                && (deaf.baud == self.baud() || deaf.habit == Habit::Pause)
                && target.is_some_and(|at| deaf.is_at(at))
        });
        reasons.min_by_key(|deaf| deaf.habit).copied()
    }

    /// One try at `frame`, or as many as it takes while its slave may be deaf.
    pub(super) fn insist(
        &mut self,
        frame: &[u8],
        mut try_once: impl FnMut(&mut Self) -> Result<Heard>,
    ) -> Result<Heard> {
        let ((target, step), first, mut is_announced) = (self.place_and_step(frame), self.now(), false);
        loop {
            let (start, was_missed) = (self.now(), self.lateness.missed);
            let heard = try_once(self)?;
            let Some(deaf) = self.excuse(target, start).filter(|_| heard.is_silence_after(step)) else {
                return Ok(heard);
            };
            // A reset to 253 ends the selection, so if only its acknowledgement was lost, no repeat is answered.
            if step == Step::Reset
                && matches!(target, Some(Address::Secondary(_)))
                && deaf.habit != Habit::Pause
            {
                return Ok(heard);
            }
            self.lateness.missed = was_missed;
            let left = deaf.until.saturating_sub(self.now());
            match deaf.habit {
                Habit::Pause => drop(self.calm()?),
                _ if self.now() < first + NOTICEABLE => {}
                // On a bad line, a short silence is more likely the line's.
                Habit::Busy if self.caution().has_fault => {}
                habit if !std::mem::replace(&mut is_announced, true) => self.announce_wait(habit, left),
                _ => self.pause(POLL.min(left))?,
            }
        }
    }

    /// Waits until the slave at `address` can be sure to hear a telegram, as far as its habits are known. A write
    /// does so by itself. Call this first if the telegram holds the time.
    pub fn await_ear(&mut self, address: Address) -> Result<()> {
        self.calm()?;
        if self.habits.may_have(address, Habit::Busy) {
            let is_busy = |deaf: &&Deaf| deaf.habit == Habit::Busy && deaf.is_at(address);
            let until = self.habits.memory().deaf.iter().filter(is_busy).map(|deaf| deaf.until).max();
            self.pause(until.unwrap_or_default().saturating_sub(self.now()))?;
        }
        Ok(())
    }

    /// Probes 254, where the meter that was just read may have been swapped for one at another rate. So each rate is
    /// tried before that meter is waited for.
    pub(super) fn probe_any(&mut self) -> Result<Baud> {
        let (now, missed) = (self.now(), self.lateness.missed);
        let is_due = |deaf: &mut Deaf| deaf.habit == Habit::Rest && deaf.until > now;
        let read: Vec<Deaf> = self.habits.memory().deaf.extract_if(.., is_due).collect();
        let outcome = self.probe_each(Address::Any);
        if outcome.is_ok() || read.is_empty() {
            return outcome;
        }
        self.habits.memory().deaf.extend(read);
        if outcome != Err(Error::Silence) {
            return outcome;
        }
        self.lateness.missed = missed;
        self.probe_each(Address::Any)
    }

    /// The meters that were read at this rate, and may still be resting.
    pub(crate) fn just_read(&self) -> Vec<Deaf> {
        let is_due =
            |deaf: &&Deaf| deaf.habit == Habit::Rest && deaf.baud == self.baud() && deaf.until > self.now();
        self.habits.memory().deaf.iter().filter(is_due).copied().collect()
    }

    /// When they can all hear again, if any meter is known to rest.
    pub(crate) fn rested_at(&self) -> Duration {
        let read = if self.may_rest() { self.just_read() } else { Vec::new() };
        read.iter().map(|deaf| deaf.until).max().unwrap_or_default()
    }

    /// Waits for them, if any meter is known to rest.
    pub(crate) fn await_rested(&mut self) -> Result<()> {
        let read = if self.may_rest() { self.just_read() } else { Vec::new() };
        read.iter().filter_map(|deaf| deaf.at[0]).try_for_each(|address| self.awaits(address).map(drop))
    }

    /// Whether one of the meters that were `read` before a search, and that it should have `listed`, is there after all.
    pub(crate) fn has_missed(&mut self, read: &[Deaf], listed: &[Found], method: ScanMethod) -> Result<bool> {
        for deaf in read.iter().filter(|deaf| deaf.until > deaf.since + DROPOUT) {
            let Some(address) = deaf.at[0] else { continue };
            let free = deaf.at[1].filter(|at| listed.iter().all(|found| found.primary != at.field()));
            if (method == ScanMethod::ByPrimary && free.is_none())
                || listed.iter().any(|found| found.secondary.map(Address::from) == Some(address))
            {
                continue;
            }
            // One that answers here is awake, and needs no wait if it cannot be selected.
            if let (Address::Secondary(selection), Some(primary)) = (address, free) {
                if self
                    .exchange(&Request::Select(selection).emit(address.field()), Until::AllQuiet)?
                    .verdict()
                    == Heard::Ack
                {
                    return Ok(true);
                }
                let request = self.read_request(primary.field());
                if self.exchange(&request, Until::AllQuiet)?.verdict().is_answer() {
                    continue;
                }
            }
            if self.awaits(address)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether `address` answers its selection, at once or when it has rested.
    fn awaits(&mut self, address: Address) -> Result<bool> {
        match self.open_without_reset(address) {
            Err(error @ (Error::Port(_) | Error::Cancelled)) => Err(error),
            outcome => Ok(outcome.is_ok()),
        }
    }
}
