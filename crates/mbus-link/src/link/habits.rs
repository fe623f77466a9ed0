//! Meters that hear nothing for a while: who may be deaf now, and what a bus has shown of that.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use mbus_proto::{Address, Baud, Frame, FrameBuf, PrimaryAddress, Request, Response};

use super::{Link, more_follows};
use crate::heard::{Heard, is_stray};
use crate::line::Until;
use crate::{Error, Found, Result, ScanMethod};

/// How long a device that is not known to rest is given after a reading.
const SHORT_REST: Duration = Duration::from_secs(3);
/// A device that is silent for less than this has only lost a telegram or two.
const NOTICEABLE: Duration = Duration::from_millis(600);
/// Fewer silent tries in a row may have been lost, and show no habit.
const TELLING_TRIES: usize = 3;
/// The time between two tries at a meter that may be deaf.
pub(crate) const POLL: Duration = Duration::from_secs(1);
/// The user is told of a wait that may take longer than this.
const LONG_WAIT: Duration = Duration::from_secs(5);

/// When a meter hears nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Habit {
    /// After its own E5.
    Pause,
    /// After SND_NKE.
    Busy,
    /// After a reading.
    Rest,
}

impl Habit {
    /// How long it is waited for.
    pub const fn longest(self) -> Duration {
        Duration::from_millis(match self {
            Self::Pause => 310,
            Self::Busy => 13_000,
            Self::Rest => 125_000,
        })
    }
}

/// What the user should be told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum News {
    /// A meter has shown this habit, which the port allows for from now on.
    Learnt(Habit),
    /// A meter may have this habit, and is waited for, this long at most.
    Waiting(Habit, Duration),
}

/// What is known of the meters on one port. Its clones share that, so it can outlast a [`Link`].
#[derive(Clone, Default)]
pub struct Habits(Arc<Mutex<Known>>);

#[derive(Default)]
struct Known {
    learnt: Vec<Habit>,
    deaf: Vec<Deaf>,
    /// Until when unknown meters may rest, from a reading that has collided.
    crowd_until: Duration,
    listener: Option<Box<dyn Fn(News) + Send>>,
}

/// A time in which the slave at one of the addresses may hear nothing.
#[derive(Clone, Copy)]
pub(crate) struct Deaf {
    at: [Option<Address>; 2],
    habit: Habit,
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

impl Habits {
    /// Calls `listener` with each piece of news. Replaces the previous listener.
    pub fn on_news(&self, listener: impl Fn(News) + Send + 'static) {
        self.known().listener = Some(Box::new(listener));
    }

    /// Whether a meter has shown `habit`.
    pub fn has(&self, habit: Habit) -> bool {
        self.known().learnt.contains(&habit)
    }

    pub(crate) fn learn(&self, habit: Habit) {
        if !self.has(habit) {
            self.known().learnt.push(habit);
            self.tell(News::Learnt(habit));
        }
    }

    /// Says that a wait of up to `time` begins, if that is long.
    pub(crate) fn announce(&self, habit: Habit, time: Duration) {
        if time > LONG_WAIT {
            self.tell(News::Waiting(habit, time));
        }
    }

    /// Until when unknown meters may rest, from a reading that has collided. Sets that to `time`.
    pub(crate) fn replace_crowd_until(&self, time: Duration) -> Duration {
        std::mem::replace(&mut self.known().crowd_until, time)
    }

    fn tell(&self, news: News) {
        self.known().listener.iter().for_each(|listener| listener(news));
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Link {
    /// What this link knows of its meters.
    pub fn habits(&self) -> &Habits {
        &self.habits
    }

    /// Goes on with what earlier links on this port have learnt.
    pub fn set_habits(&mut self, habits: Habits) {
        self.habits = habits;
    }

    /// Tells the link which answers are from devices that take any number of readings. If such a one falls silent,
    /// it is more likely unplugged than resting, and is given only seconds.
    pub fn set_tireless(&mut self, is_tireless: fn(&FrameBuf) -> bool) {
        self.is_tireless = is_tireless;
    }

    /// Whether a meter may still be pausing after its E5.
    pub(crate) fn is_early(&self) -> bool {
        self.now() < self.calm_at
    }

    /// Waits until none is, and says whether anything came meanwhile.
    pub(crate) fn calm(&mut self) -> Result<bool> {
        if !self.is_early() {
            return Ok(false);
        }
        let reception = self.line.pause(self.calm_at.saturating_sub(self.now()))?;
        let is_answered = !is_stray(&reception.bytes);
        if is_answered {
            self.line.pause(Habit::Pause.longest())?;
        }
        Ok(is_answered)
    }

    /// Whom `bytes` are for.
    fn target(&self, bytes: &[u8]) -> Option<Address> {
        let frame = Frame::parse(bytes).ok()?;
        match (Request::parse(&frame), frame.control_and_address()?.1) {
            (Some(Request::Select(selection)), _) => Some(Address::Secondary(selection)),
            (_, Address::SELECTED) => self.selection.map(Address::Secondary),
            (_, Address::ANY) => Some(Address::Any),
            (_, primary) => PrimaryAddress::new(primary).map(Address::Primary),
        }
    }

    /// Notes what the answer to `sent`, which ended at `last`, says of who is awake and who may now be deaf.
    pub(super) fn track_habits(&mut self, sent: &[u8], heard: &Heard, last: Duration) {
        let Some(target) = self.target(sent) else { return };
        let request = Frame::parse(sent).ok().and_then(|frame| Request::parse(&frame));
        if let Some(Request::Select(selection)) = request {
            self.selection = Some(selection);
        }
        if matches!(heard, Heard::Silence | Heard::Stray | Heard::Babble) {
            return;
        }
        let (now, is_reading) = (self.now(), request == Some(Request::Read));
        // A selection may have been answered by another slave that it matches.
        let is_awake = |deaf: &Deaf| match request {
            Some(Request::Select(_) | Request::Read) if deaf.habit == Habit::Rest => {
                deaf.at.contains(&Some(target))
            }
            _ => deaf.is_at(target),
        };
        self.habits.known().deaf.retain(|deaf| deaf.until > now && !is_awake(deaf));
        match heard {
            // Under an optical head, silence means that it has slipped.
            Heard::Data(frame) if !more_follows(frame) && self.options.optical.is_none() => {
                let is_tireless = (self.is_tireless)(frame) && !self.habits.has(Habit::Rest);
                let sender = Response::parse(&frame.frame()).map(|response| response.header.secondary.into());
                let primary = frame.frame().control_and_address().and_then(|(_, at)| PrimaryAddress::new(at));
                self.habits.known().deaf.retain(|deaf| sender.is_none() || deaf.at[0] != sender);
                let time = if is_tireless { SHORT_REST } else { Habit::Rest.longest() };
                self.expect(Habit::Rest, [sender, primary.map(Address::Primary)], time);
            }
            Heard::Garbled | Heard::Several if is_reading => {
                self.habits.known().crowd_until = now + Habit::Rest.longest()
            }
            _ if is_reading && *heard != Heard::Ack => {}
            _ => {
                self.calm_at = last + Habit::Pause.longest();
                self.expect(Habit::Pause, [Some(target), None], Habit::Pause.longest());
                if request == Some(Request::Initialize) {
                    self.expect(Habit::Busy, [Some(target), None], Habit::Busy.longest());
                }
            }
        }
    }

    pub(super) fn expect(&self, habit: Habit, at: [Option<Address>; 2], time: Duration) {
        let (since, baud) = (self.now(), self.baud());
        self.habits.known().deaf.push(Deaf { at, habit, baud, since, until: since + time });
    }

    /// The briefest reason why `target` may not have heard a request that began at `time`.
    pub(super) fn excuse(&self, target: Option<Address>, time: Duration) -> Option<Deaf> {
        let known = self.habits.known();
        let reasons = known.deaf.iter().filter(|deaf| {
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
        let (target, mut shown, mut is_announced, mut silent) = (self.target(frame), None, false, 0);
        loop {
            let (start, was_missed) = (self.now(), self.lateness.missed);
            let heard = try_once(self)?;
            if !matches!(heard, Heard::Silence | Heard::Stray) {
                shown.into_iter().for_each(|habit| self.habits.learn(habit));
                return Ok(heard);
            }
            let Some(deaf) = self.excuse(target, start) else { return Ok(heard) };
            (self.lateness.missed, silent) = (was_missed, silent + 1);
            let (silent_for, left) =
                (start.saturating_sub(deaf.since), deaf.until.saturating_sub(self.now()));
            match deaf.habit {
                Habit::Pause => {
                    shown = Some(Habit::Pause);
                    self.calm()?;
                }
                _ if silent < TELLING_TRIES || silent_for < NOTICEABLE => shown = None,
                habit => {
                    shown = Some(habit);
                    if !std::mem::replace(&mut is_announced, true) {
                        self.habits.announce(habit, left);
                    } else {
                        self.line.pause(POLL.min(left))?;
                    }
                }
            }
        }
    }

    /// Waits until the slave that `frame` is for can be sure to hear it, as far as its habits are known.
    pub(super) fn await_ear(&mut self, frame: &[u8]) -> Result<()> {
        self.calm()?;
        let target = self.target(frame).filter(|_| self.habits.has(Habit::Busy));
        let is_busy =
            |deaf: &&Deaf| deaf.habit == Habit::Busy && target.is_some_and(|target| deaf.is_at(target));
        let until = self.habits.known().deaf.iter().filter(is_busy).map(|deaf| deaf.until).max();
        if let Some(until) = until {
            self.line.pause(until.saturating_sub(self.now()))?;
        }
        Ok(())
    }

    /// Probes 254, where the meter that was just read may have been swapped for one at another rate. So each rate is
    /// tried before that meter is waited for.
    pub(super) fn probe_any(&mut self) -> Result<Baud> {
        let (now, missed) = (self.now(), self.lateness.missed);
        let is_due = |deaf: &mut Deaf| deaf.habit == Habit::Rest && deaf.until > now;
        let read: Vec<Deaf> = self.habits.known().deaf.extract_if(.., is_due).collect();
        let outcome = self.probe_each(Address::Any);
        if outcome.is_ok() || read.is_empty() {
            return outcome;
        }
        self.habits.known().deaf.extend(read);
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
        self.habits.known().deaf.iter().filter(is_due).copied().collect()
    }

    /// Waits for them, if any meter is known to rest.
    pub(crate) fn await_rested(&mut self) -> Result<()> {
        let read = if self.habits.has(Habit::Rest) { self.just_read() } else { Vec::new() };
        read.iter().filter_map(|deaf| deaf.at[0]).try_for_each(|address| self.awaits(address).map(drop))
    }

    /// Whether one of the meters that were `read` before a search, and that it should have `listed`, is there after all.
    pub(crate) fn has_missed(&mut self, read: &[Deaf], listed: &[Found], method: ScanMethod) -> Result<bool> {
        for deaf in read.iter().filter(|deaf| deaf.until > deaf.since + SHORT_REST) {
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
