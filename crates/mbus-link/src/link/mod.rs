//! The master's procedures: opening an address, retries, the frame count bit, the baud probe.

mod glance;
mod habits;
mod late;

use std::time::Duration;

use mbus_proto::family::hydro;
use mbus_proto::{Address, Baud, Frame, FrameBuf, PrimaryAddress, Request, Response, Selection};

use crate::heard::Heard;
use crate::line::{Line, Reception, Until};
use crate::{Cancel, Error, Log, Note, Optical, Result, Transport};
pub(crate) use habits::POLL;
pub use habits::{Habit, Habits, News};
use late::Lateness;

/// How long an optical interface is taken to stay awake. Meters listen for about 4 s after a telegram.
const AWAKE: Duration = Duration::from_secs(3);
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
    /// Until when the optical interface is known to answer.
    awake_until: Option<Duration>,
    /// The line did not go quiet after the last request, so no other request or rate is worth trying.
    babbles: bool,
    lateness: Lateness,
    habits: Habits,
    is_tireless: fn(&FrameBuf) -> bool,
    /// The latest selection.
    selection: Option<Selection>,
    /// Until when a meter may be pausing after the latest E5.
    calm_at: Duration,
}

impl Link {
    /// The rates that [`Link::probe`] tries, in order.
    pub const PROBED: [Baud; 3] = [Baud::B2400, Baud::B300, Baud::B9600];

    /// A link at 2400 baud. Nothing is sent yet.
    pub fn new(transport: Box<dyn Transport>, options: Options, log: Log, cancel: Cancel) -> Self {
        let line = Line::new(transport, log, cancel);
        let (awake_until, babbles, lateness, habits, selection, calm_at) = Default::default();
        let (frame_count, is_tireless) = ([true; 256], |_: &FrameBuf| false);
        let mut link = Self {
            line,
            options,
            frame_count,
            awake_until,
            babbles,
            lateness,
            habits,
            is_tireless,
            selection,
            calm_at,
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
            self.awake_until = None;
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
            self.awake_until = None;
        }
        self.line.extra_wait = options.extra_wait.min(MAX_EXTRA_WAIT);
        self.options = options;
    }

    /// The traffic log.
    pub fn log(&self) -> &Log {
        &self.line.log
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
        self.line.pause(time).map(drop)
    }

    /// Finds the rate at which `address` answers, and opens it there. A collision ends the search; if no
    /// rate answers, the link is back at the rate it had.
    pub fn probe(&mut self, address: Address) -> Result<Baud> {
        match address {
            Address::Any if !self.habits.has(Habit::Rest) => self.probe_any(),
            _ => self.probe_each(address),
        }
    }

    fn probe_each(&mut self, address: Address) -> Result<Baud> {
        let (before, mut failure) = (self.baud(), Error::Silence);
        for baud in Self::PROBED {
            self.set_baud(baud)?;
            match self.open(address) {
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
        let (field, tries) = (address.field(), self.tries());
        // SND_NKE would turn a HYDRO-PORT's optical diode off. It needs no reset either, as it has only one
        // telegram.
        let resets = self.options.optical != Some(Optical::HydroPort);
        if let Address::Secondary(selection) = address {
            // Not all slaves reset their frame count bit when they are selected. A reset to all would leave those
            // deaf that are busy after one.
            if resets {
                self.ask(&Request::Select(selection).emit(field), tries, Until::FirstAnswer, ack)?;
                match self.ask(&Request::Initialize.emit(field), 1, Until::FirstAnswer, ack) {
                    Err(error @ (Error::Port(_) | Error::Cancelled)) => return Err(error),
                    Err(_) => self.expect(Habit::Busy, [Some(address), None], Habit::Busy.longest()),
                    Ok(()) => {}
                }
            }
            return self.open_without_reset(address);
        }
        if resets {
            match self.ask(&Request::Initialize.emit(field), (tries - 1).max(1), Until::AllQuiet, ack) {
                Ok(()) => {
                    self.frame_count[usize::from(field)] = true;
                    return Ok(());
                }
                Err(Error::Silence | Error::Noise) if !self.babbles => {}
                Err(error) => return Err(error),
            }
        }
        let frame = self.read(field, if resets { 1 } else { tries })?;
        // If more telegrams follow, undo the toggle of the frame count bit. The next request then counts as
        // a repetition, and gets the first telegram again.
        self.frame_count[usize::from(field)] ^= more_follows(&frame);
        Ok(())
    }

    /// The same for a slave that needs no reset, having only one telegram. That saves time at a secondary address.
    pub fn open_without_reset(&mut self, address: Address) -> Result<()> {
        let Address::Secondary(selection) = address else { return self.open(address) };
        self.frame_count[usize::from(address.field())] = true;
        self.ask(&Request::Select(selection).emit(address.field()), self.tries(), Until::AllQuiet, ack)
    }

    /// Sends `frame` as it is until a slave acknowledges it.
    pub fn send(&mut self, frame: &FrameBuf) -> Result<()> {
        self.ask(frame, self.tries(), Until::FirstAnswer, ack)
    }

    /// Sends `frame` until the one slave at the A field `address` acknowledges it, or answers it with data.
    #[doc(hidden)]
    pub fn prompt(&mut self, frame: &FrameBuf, address: u8) -> Result<Option<FrameBuf>> {
        self.ask(frame, self.tries(), Until::AllQuiet, |heard| ack_or_data(heard, address))
    }

    /// Sends `frame` exactly once. After an error it may still have been obeyed: read back to find out.
    pub fn send_once(&mut self, frame: &FrameBuf) -> Result<()> {
        self.await_ear(frame)?;
        match self.exchange(frame, Until::FirstAnswer)?.verdict() {
            Heard::Ack => Ok(()),
            Heard::Silence => Err(Error::Silence),
            Heard::Several => Err(self.collision()),
            _ => Err(Error::Noise),
        }
    }

    /// Sends a frame that nobody answers, and gives the slaves an answer window to act on it.
    pub fn broadcast(&mut self, frame: &FrameBuf) -> Result<()> {
        self.calm()?;
        self.wake()?;
        self.line.announce(frame, self.line.window())?;
        self.track_optical(frame, None);
        Ok(())
    }

    /// Reads the next telegram at the A field `address`.
    pub fn request(&mut self, address: u8) -> Result<FrameBuf> {
        self.read(address, self.tries())
    }

    /// Reads telegrams at the A field `address` for as long as they announce another, or until an E5 ends them.
    pub fn request_all(&mut self, address: u8) -> Result<Telegrams> {
        let mut frames = vec![self.request(address)?];
        while frames.last().is_some_and(more_follows) && frames.len() < Telegrams::MAX {
            let next = self.next_telegram(address, self.tries(), |heard| ack_or_data(heard, address));
            match next {
                Ok(None) => return Ok(Telegrams { frames, cut_off: false }),
                Ok(Some(next)) if frames.iter().all(|frame| records(frame) != records(&next)) => {
                    frames.push(next)
                }
                Ok(_) | Err(Error::Silence | Error::Noise) => break,
                Err(error) => return Err(error),
            }
        }
        Ok(Telegrams { cut_off: frames.last().is_some_and(more_follows), frames })
    }

    /// Sends any bytes once, and returns all that came back but the echo.
    pub fn raw(&mut self, bytes: &[u8]) -> Result<Vec<u8>> {
        Ok(self.exchange(bytes, Until::AllQuiet)?.bytes)
    }

    pub(crate) fn tries(&self) -> u16 {
        u16::from(self.options.retries) + 1
    }

    pub(crate) fn window(&self) -> Duration {
        self.line.window()
    }

    fn read(&mut self, address: u8, tries: u16) -> Result<FrameBuf> {
        self.next_telegram(address, tries, |heard| data(heard, address))
    }

    fn read_request(&self, address: u8) -> FrameBuf {
        Request::Read.emit(address).with_frame_count_bit(self.frame_count[usize::from(address)])
    }

    fn next_telegram<T>(
        &mut self,
        address: u8,
        tries: u16,
        accept: impl Fn(&Heard) -> Option<T>,
    ) -> Result<T> {
        let answer = self.ask(&self.read_request(address), tries, Until::AllQuiet, accept)?;
        self.frame_count[usize::from(address)] ^= true;
        Ok(answer)
    }

    /// Sends `frame` up to `tries` times, until `accept` takes what is heard.
    fn ask<T>(
        &mut self,
        frame: &FrameBuf,
        tries: u16,
        until: Until,
        accept: impl Fn(&Heard) -> Option<T>,
    ) -> Result<T> {
        let mut overdue = false;
        let mut outcome = self.repeat(frame, tries, until, &accept, &mut overdue);
        if overdue && matches!(outcome, Err(Error::Collision)) {
            // One slave's answers to several requests look like several slaves.
            self.time_answer(frame)?;
            outcome = self.repeat(frame, tries, until, &accept, &mut overdue);
        }
        outcome.map_err(|error| if error == Error::Collision { self.collision() } else { error })
    }

    /// The tries of [`Self::ask`]. Sets `overdue` if one began while an earlier request could still be answered.
    fn repeat<T>(
        &mut self,
        frame: &FrameBuf,
        tries: u16,
        until: Until,
        accept: impl Fn(&Heard) -> Option<T>,
        overdue: &mut bool,
    ) -> Result<T> {
        let (mut silent, mut garbled) = (0, 0);
        for _ in 0..tries {
            let mut sent = 0;
            let heard = self.insist(frame, |link| {
                (*overdue, sent) = (*overdue | link.is_overdue(), sent + 1);
                link.exchange(frame, until).map(|reception| reception.verdict())
            })?;
            if let Some(answer) = accept(&heard) {
                if silent > 0 || sent > 1 {
                    // This may be the belated answer to an earlier try, with another one to come.
                    self.pause(self.line.window())?;
                }
                return Ok(answer);
            }
            // The meter may have missed its wake-up, or dozed off.
            self.awake_until = None;
            match heard {
                Heard::Several => return Err(Error::Collision),
                Heard::Babble => return Err(Error::Noise),
                Heard::Silence => silent += 1,
                Heard::Garbled => garbled += 1,
                _ => {}
            }
        }
        // It is a collision only if most tries were garbled, and the line is clean when nobody is asked.
        Err(match garbled {
            _ if silent == tries => Error::Silence,
            _ if garbled * 2 <= tries || self.is_noisy()? => Error::Noise,
            _ => Error::Collision,
        })
    }

    fn collision(&self) -> Error {
        self.line.note(Note::Collision);
        Error::Collision
    }

    /// Whether garbage also follows a request that nobody may answer, and so does not come from slaves.
    pub(crate) fn is_noisy(&mut self) -> Result<bool> {
        let heard = self.exchange(&Request::Read.emit(Address::BROADCAST), Until::AllQuiet)?.verdict();
        Ok(matches!(heard, Heard::Garbled | Heard::Babble))
    }

    /// One try, with whatever the optical head needs before it.
    pub(crate) fn exchange(&mut self, bytes: &[u8], until: Until) -> Result<Reception> {
        if self.habits.has(Habit::Pause) {
            self.calm()?;
        }
        self.wake()?;
        let reception = self.line.exchange(bytes, until)?;
        let heard = reception.verdict();
        self.track_habits(bytes, &heard, reception.last);
        self.babbles = heard == Heard::Babble;
        let is_broadcast =
            |frame: Frame<'_>| matches!(frame.control_and_address(), Some((_, Address::BROADCAST)));
        if matches!(heard, Heard::Silence | Heard::Stray) && !Frame::parse(bytes).is_ok_and(is_broadcast) {
            self.note_silence();
        }
        self.track_optical(bytes, heard.is_answer().then_some(&reception));
        Ok(reception)
    }

    /// Sends requests that nobody should answer, `gap` apart, and says whether anything was heard.
    pub(crate) fn send_row(&mut self, frames: &[FrameBuf], gap: Duration) -> Result<bool> {
        self.wake()?;
        self.line.send_row(frames, gap)
    }

    fn wake(&mut self) -> Result<()> {
        let Some(mode) = self.options.optical else { return Ok(()) };
        if self.awake_until.is_none_or(|until| self.now() > until) {
            match mode.wake_up_byte() {
                Some(byte) => self.line.wake_up(byte)?,
                None => drop(
                    self.line.exchange(&hydro::Config::UNCHANGED.emit(Address::ANY), Until::FirstAnswer)?,
                ),
            }
            self.awake_until = Some(self.now() + AWAKE);
        }
        Ok(())
    }

    /// Works out from a telegram and its answer how long the optical interface stays awake.
    fn track_optical(&mut self, sent: &[u8], answer: Option<&Reception>) {
        if self.options.optical == Some(Optical::HydroPort) {
            let request = Frame::parse(sent).ok().and_then(|frame| Request::parse(&frame));
            let darkens = matches!(request, Some(Request::Initialize | Request::Select(_)));
            self.awake_until = (answer.is_some() && !darkens).then_some(Duration::MAX);
        } else if let Some(answer) = answer {
            // The meter's waking time is counted from the request, however late its answer came.
            self.awake_until = Some(answer.last.saturating_sub(answer.delay) + AWAKE);
        }
    }
}

fn ack(heard: &Heard) -> Option<()> {
    (*heard == Heard::Ack).then_some(())
}

fn data(heard: &Heard, address: u8) -> Option<FrameBuf> {
    match heard {
        Heard::Data(frame) if is_from(frame, address) => Some(FrameBuf::clone(frame)),
        _ => None,
    }
}

fn ack_or_data(heard: &Heard, address: u8) -> Option<Option<FrameBuf>> {
    ack(heard).map(|()| None).or_else(|| data(heard, address).map(Some))
}

/// Whether `frame` can be the answer to a request with the A field `address`.
pub(crate) fn is_from(frame: &FrameBuf, address: u8) -> bool {
    address > PrimaryAddress::MAX
        || frame.frame().control_and_address().is_some_and(|(_, from)| from == address)
}

fn more_follows(frame: &FrameBuf) -> bool {
    Response::parse(&frame.frame()).is_some_and(|response| response.more_follows())
}

/// A telegram without its header, whose access number differs even in a repetition.
fn records(frame: &FrameBuf) -> &[u8] {
    Response::parse(&frame.frame()).map_or(frame, |response| response.data)
}
