//! The master's procedures: opening an address, the baud probe, reading with the frame count bit, and sending.
//!
//! Each rests on the same three layers. [`ask`] repeats a request until [`weigh`] can rule on its tries. [`deaf`], [`late`]
//! and [`head`] give each try the waits that it needs. [`observe`] turns what came into evidence for the tally.

mod ask;
mod deaf;
mod glance;
mod head;
mod late;
mod memory;
mod observe;
mod ping;
pub(crate) mod weigh;

use std::time::Duration;

use mbus_proto::{Address, Baud, FrameBuf, Request, Selection};

use crate::heard::{Heard, Roll, more_follows, records};
use crate::line::{Line, Until};
use crate::{Cancel, Error, Log, Optical, Result, Transport};
pub(crate) use ask::DROPOUT;
use ask::Tries;
pub(crate) use deaf::POLL;
use head::{BRIEF_TRIES, Head};
use late::Lateness;
pub use memory::{Attempt, Habit, Habits, News};
pub(crate) use observe::NOBODY;
pub use ping::Ping;
use weigh::Due;

const MAX_EXTRA_WAIT: Duration = Duration::from_secs(3600);

/// What the user can adjust.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// Added to every wait for an answer, for slow gateways and for meters outside the standard.
    pub extra_wait: Duration,
    /// How often an unanswered request is repeated.
    pub retries: u8,
    /// The mode of the optical head; `None` on a cable.
    pub optical: Option<Optical>,
}

impl Default for Options {
    fn default() -> Self {
        Self { extra_wait: Duration::ZERO, retries: 2, optical: None }
    }
}

/// All that a slave has to say.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Telegrams {
    /// At least one, each once.
    pub frames: Vec<FrameBuf>,
    /// Telegrams are missing: the last one announces another, but the slave repeated itself, fell silent or
    /// sent more than [`Self::MAX`].
    pub cut_off: bool,
}

impl Telegrams {
    /// The most that are read from one slave.
    pub const MAX: usize = 48;
}

/// The master of one bus.
pub struct Link {
    line: Line,
    options: Options,
    /// The frame count bit of the next REQ_UD2, by A field.
    frame_count: [bool; 256],
    head: Head,
    /// The A field and the answer with which a meter under the head was just opened. That saves it a second reading.
    held: Option<(u8, Duration, Roll)>,
    /// The line did not go quiet after the last request, so no other request or rate is worth trying.
    babbles: bool,
    /// The bytes that the converter makes up after every request.
    usual_bytes: Vec<u8>,
    lateness: Lateness,
    habits: Habits,
    is_tireless: fn(&FrameBuf) -> bool,
    /// The latest selection.
    selection: Option<Selection>,
    /// Another master has spoken since, and may have selected another slave.
    is_selection_stale: bool,
    /// Where the latest E5 came from, and until when its sender may be pausing.
    acknowledged: Option<Address>,
    calm_at: Duration,
}

impl Link {
    /// The rates that [`Link::probe`] tries, in order.
    pub const PROBED: [Baud; 3] = [Baud::B2400, Baud::B300, Baud::B9600];

    /// A link at 2400 baud. Nothing is sent yet.
    pub fn new(transport: Box<dyn Transport>, options: Options, log: Log, cancel: Cancel) -> Self {
        let mut link = Self {
            line: Line::new(transport, log, cancel),
            options,
            frame_count: [true; 256],
            head: Head::new(options.optical),
            held: None,
            babbles: false,
            usual_bytes: Vec::new(),
            lateness: Lateness::default(),
            habits: Habits::default(),
            is_tireless: |_| false,
            selection: None,
            is_selection_stale: false,
            acknowledged: None,
            calm_at: Duration::ZERO,
        };
        link.set_options(options);
        link
    }

    /// The master's rate.
    pub fn baud(&self) -> Baud {
        self.line.baud()
    }

    /// Changes the master's rate, not any slave's.
    pub fn set_baud(&mut self, baud: Baud) -> Result<()> {
        if baud != self.baud() {
            self.line.set_baud(baud)?;
            // Behind a gateway the bus's rate has stayed.
            self.lateness.missed &= self.line.is_gateway();
            self.head = Head::new(self.options.optical);
        }
        Ok(())
    }

    /// The options in force.
    pub fn options(&self) -> Options {
        self.options
    }

    /// Applies `options` from the next telegram on.
    pub fn set_options(&mut self, options: Options) {
        if options.optical != self.options.optical {
            self.head = Head::new(options.optical);
        }
        self.line.is_optical = options.optical.is_some();
        self.line.extra_wait = options.extra_wait.min(MAX_EXTRA_WAIT);
        self.options = options;
    }

    /// The traffic log.
    pub fn log(&self) -> &Log {
        &self.line.log
    }

    /// What this link knows of its line and its meters.
    pub fn habits(&self) -> &Habits {
        &self.habits
    }

    /// Goes on with what earlier links on this port have learnt.
    pub fn set_habits(&mut self, habits: Habits) {
        self.habits = habits;
    }

    /// The flag that ends this link's waits.
    pub fn cancel(&self) -> &Cancel {
        &self.line.cancel
    }

    /// The transport's clock.
    pub fn now(&self) -> Duration {
        self.line.now()
    }

    /// Waits on the transport's clock.
    pub fn pause(&mut self, time: Duration) -> Result<()> {
        self.listen(time).map(drop)
    }

    /// Finds the rate at which `address` answers, and opens it there. A collision ends the search; if no
    /// rate answers, the link is back at the rate it had.
    pub fn probe(&mut self, address: Address) -> Result<Baud> {
        match address {
            Address::Any if !self.may_rest() => self.probe_any(),
            _ => self.probe_each(address),
        }
    }

    fn probe_each(&mut self, address: Address) -> Result<Baud> {
        let (before, mut failure) = (self.baud(), Error::Silence);
        for baud in Self::PROBED {
            self.set_baud(baud)?;
            let is_unlikely = self.head.needs_wake_up() && baud != Baud::B2400;
            if !self.head.needs_wake_up() {
                self.announce_try(1, false);
            }
            match self
                .open_in(address, if is_unlikely { self.tries().min(BRIEF_TRIES) } else { self.tries() })
            {
                Err(Error::Silence) => {}
                Err(Error::Noise) => failure = Error::Noise,
                outcome => return outcome.map(|()| baud),
            }
            if self.babbles {
                break;
            }
        }
        self.set_baud(before)?;
        Err(failure)
    }

    /// Makes sure that exactly one slave answers at `address`, and has it start at its first telegram.
    ///
    /// Listens to the end of the answer window, so that a second, slower slave is a collision. A slave that
    /// does not acknowledge SND_NKE is asked for data instead.
    pub fn open(&mut self, address: Address) -> Result<()> {
        self.open_in(address, self.tries())
    }

    /// The same with so many `tries`.
    fn open_in(&mut self, address: Address, tries: u16) -> Result<()> {
        match (address, self.options.optical) {
            // SND_NKE would turn a HYDRO-PORT's optical diode off. It needs no reset either, as it has only one telegram.
            (Address::Secondary(_), Some(Optical::HydroPort)) => self.open_without_reset(address),
            (_, Some(Optical::HydroPort)) => self.open_by_reading(address.field(), tries),
            (_, Some(_)) => self.open_under_head(address, tries),
            (Address::Secondary(selection), None) => self.open_selected(selection, Tries::AtLeast(tries)),
            (_, None) => match self.open_by_reset(address.field(), Tries::AtLeast((tries - 1).max(1))) {
                Err(Error::Silence | Error::Noise) if !self.babbles => {
                    self.open_by_reading(address.field(), 1)
                }
                outcome => outcome,
            },
        }
    }

    /// Some meters ignore SND_NKE at their optical interface, so every other try is a reading.
    fn open_under_head(&mut self, address: Address, tries: u16) -> Result<()> {
        if self.holds_answer_at(address.field()) {
            return Ok(());
        }
        let mut failure = Error::Silence;
        for number in 1..=tries {
            self.announce_try(number, false);
            let outcome = match address {
                Address::Secondary(selection) => self.open_selected(selection, Tries::Exactly(1)),
                _ if number % 2 == 1 && tries > 1 => self.open_by_reset(address.field(), Tries::Exactly(1)),
                _ => self.open_by_reading(address.field(), 1),
            };
            match outcome {
                Err(Error::Silence) => {}
                Err(Error::Noise) if !self.babbles => failure = Error::Noise,
                outcome => return outcome,
            }
        }
        Err(failure)
    }

    /// Not all slaves reset their frame count bit when they are selected, so the selected one gets SND_NKE and is
    /// selected again. A reset to all would leave those deaf that are busy after one.
    fn open_selected(&mut self, selection: Selection, tries: Tries) -> Result<()> {
        let (address, field) = (Address::Secondary(selection), Address::SELECTED);
        self.ask(&Request::Select(selection).emit(field), Due::Ack, tries, Until::FirstAnswer)?;
        match self.ask(&Request::Initialize.emit(field), Due::Ack, Tries::Exactly(1), Until::FirstAnswer) {
            Err(error @ (Error::Port(_) | Error::Cancelled)) => return Err(error),
            Err(_) => self.expect_busy(address),
            Ok(_) => {}
        }
        self.open_without_reset(address)
    }

    fn open_by_reset(&mut self, field: u8, tries: Tries) -> Result<()> {
        self.ask(&Request::Initialize.emit(field), Due::Ack, tries, Until::AllQuiet)?;
        self.frame_count[usize::from(field)] = true;
        Ok(())
    }

    fn open_by_reading(&mut self, field: u8, tries: u16) -> Result<()> {
        let roll = self.read(field, Tries::Exactly(tries))?;
        if self.head.needs_wake_up() {
            self.held = Some((field, self.now(), roll));
        } else {
            // If more telegrams follow, undo the toggle of the frame count bit. The next request then counts as
            // a repetition, and gets the first telegram again.
            self.frame_count[usize::from(field)] ^= more_follows(&roll.first);
        }
        Ok(())
    }

    /// The same for a slave that needs no reset, having only one telegram. That saves time at a secondary address.
    pub fn open_without_reset(&mut self, address: Address) -> Result<()> {
        let Address::Secondary(selection) = address else { return self.open(address) };
        self.frame_count[usize::from(address.field())] = true;
        let select = Request::Select(selection).emit(address.field());
        self.ask(&select, Due::Ack, Tries::AtLeast(self.tries()), Until::AllQuiet).map(drop)
    }

    /// Sends `frame` as it is until a slave acknowledges it.
    pub fn send(&mut self, frame: &FrameBuf) -> Result<()> {
        self.ask(frame, Due::Ack, Tries::AtLeast(self.tries()), Until::FirstAnswer).map(drop)
    }

    /// Sends `frame` until the one slave at the A field `address` acknowledges it, or answers it with data.
    #[doc(hidden)]
    pub fn prompt(&mut self, frame: &FrameBuf, address: u8) -> Result<Option<FrameBuf>> {
        let data = self.ask(frame, Due::AckOrData(address), Tries::AtLeast(self.tries()), Until::AllQuiet)?;
        Ok(data.map(|roll| roll.first))
    }

    /// Sends `frame` exactly once. After an error it may still have been obeyed: read back to find out.
    pub fn send_once(&mut self, frame: &FrameBuf) -> Result<()> {
        self.calm()?;
        if let (Some(place), _) = self.place_and_step(frame) {
            self.await_ear(place)?;
            self.secure_selection(place)?;
        }
        match self.exchange(frame, Until::FirstAnswer)?.verdict() {
            Heard::Ack => Ok(()),
            Heard::Silence => Err(Error::Silence),
            Heard::Several => Err(self.collision()),
            _ => Err(Error::Noise),
        }
    }

    /// Selects `place` again if another master has spoken since, so that a write cannot reach the slave which that
    /// master has selected. Fails if it keeps speaking.
    fn secure_selection(&mut self, place: Address) -> Result<()> {
        let Address::Secondary(selection) = place else { return Ok(()) };
        for _ in 0..self.tries().max(3) {
            self.listen(Duration::ZERO)?;
            if !self.is_selection_stale {
                return Ok(());
            }
            self.send(&Request::Select(selection).emit(Address::SELECTED))?;
            self.calm()?;
        }
        Err(Error::Noise)
    }

    /// Sends a frame that nobody answers, and gives the slaves an answer window to act on it.
    pub fn broadcast(&mut self, frame: &FrameBuf) -> Result<()> {
        self.calm()?;
        self.wake()?;
        self.held = None;
        self.line.announce(frame, self.line.window())?;
        self.head.track(frame, None);
        Ok(())
    }

    /// Reads the next telegram at the A field `address`.
    pub fn request(&mut self, address: u8) -> Result<FrameBuf> {
        self.next_roll(address).map(|roll| roll.first)
    }

    /// Reads telegrams at the A field `address` for as long as they announce another, or until an E5 ends them. Those
    /// that follow unasked are kept too.
    pub fn request_all(&mut self, address: u8) -> Result<Telegrams> {
        let (mut roll, mut frames, mut has_gap) = (self.whole_roll(address)?, Vec::<FrameBuf>::new(), false);
        loop {
            has_gap |= roll.has_gap;
            for frame in [roll.first].into_iter().chain(roll.unasked) {
                if frames.len() == Telegrams::MAX
                    || frames.iter().any(|known| records(known) == records(&frame))
                {
                    return Ok(Telegrams { frames, cut_off: true });
                }
                frames.push(frame);
            }
            let is_announced = frames.last().is_some_and(more_follows);
            // After a damaged last telegram, asking on would start the whole roll again.
            if !is_announced || has_gap || frames.len() == Telegrams::MAX {
                return Ok(Telegrams { frames, cut_off: is_announced || has_gap });
            }
            roll = match self.next_telegram(address, Due::AckOrData(address), Tries::AtLeast(self.tries())) {
                Ok(Some(next)) => next,
                Ok(None) => return Ok(Telegrams { frames, cut_off: false }),
                Err(Error::Silence | Error::Noise) => return Ok(Telegrams { frames, cut_off: true }),
                Err(error) => return Err(error),
            };
        }
    }

    /// The first roll of a reading. A meter that sends its telegrams unasked sends them all again with each request, so
    /// a roll that may lack one is asked for again, and the fullest is kept.
    fn whole_roll(&mut self, address: u8) -> Result<Roll> {
        let mut best = self.next_roll(address)?;
        for _ in 0..self.options.retries {
            if !best.may_lack_one() {
                break;
            }
            match self.next_roll(address) {
                Ok(again) if !again.starts_like(&best) => return Ok(Roll { has_gap: true, ..best }),
                Ok(again) if again.unasked.len() > best.unasked.len() => best = again,
                Ok(_) | Err(Error::Silence | Error::Noise) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(best)
    }

    /// Sends any bytes once, and returns all that came back but the echo.
    pub fn raw(&mut self, bytes: &[u8]) -> Result<Vec<u8>> {
        Ok(self.exchange(bytes, Until::AllQuiet)?.bytes)
    }

    pub(crate) fn window(&self) -> Duration {
        self.line.window()
    }

    fn holds_answer_at(&self, address: u8) -> bool {
        self.held.as_ref().is_some_and(|(field, time, _)| *field == address && self.now() < *time + POLL)
    }

    fn next_roll(&mut self, address: u8) -> Result<Roll> {
        let is_held = self.holds_answer_at(address);
        match self.held.take() {
            Some((_, _, roll)) if is_held => Ok(roll),
            _ => self.read(address, Tries::AtLeast(self.tries())),
        }
    }

    fn read(&mut self, address: u8, tries: Tries) -> Result<Roll> {
        self.next_telegram(address, Due::Data(address), tries)?.ok_or(Error::Noise)
    }

    fn read_request(&self, address: u8) -> FrameBuf {
        Request::Read.emit(address).with_frame_count_bit(self.frame_count[usize::from(address)])
    }

    fn next_telegram(&mut self, address: u8, due: Due, tries: Tries) -> Result<Option<Roll>> {
        let answer = self.ask(&self.read_request(address), due, tries, Until::AllQuiet)?;
        self.frame_count[usize::from(address)] ^= true;
        Ok(answer)
    }
}
