//! One telegram out and what comes back: all timing, and all that is written to the log.

mod cut;

use std::time::Duration;

use chrono::{DateTime, Local};
use mbus_proto::{Baud, Frame, FrameBuf, Piece, Pieces};

use crate::heard::{Heard, is_sign, is_stray, is_unfinished, remove_echo};
use crate::log::clock;
use crate::{Cancel, Direction, Entry, Error, Log, Note, Parity, PortErrorKind, Result, Transport};
use cut::Cut;

/// The longest that a cancellation goes unnoticed.
const POLL: Duration = Duration::from_millis(50);
/// The standard lets a slave take this many bit times, plus the margin, to start its answer.
const LATEST_ANSWER_BITS: u32 = 330;
const LATEST_ANSWER_MARGIN: Duration = Duration::from_millis(50);
/// The rest between two frames. After a damaged character, a slave needs all of it to hear the next.
const REST_BITS: u32 = 33;
/// Bytes that form no frame do not say how many will follow. They count as over after a pause this long.
const GARBAGE_GAP: Duration = Duration::from_millis(40);
/// A frame may pause in its middle for one answer window plus this long.
const FRAME_GAP: Duration = Duration::from_millis(300);
/// How long a USB adapter holds received bytes back.
const HELD_BACK: Duration = Duration::from_millis(16);
/// More bytes than an echo and two of the longest answers: the line is not going to go quiet.
const BABBLE_BYTES: usize = 4 * Frame::MAX_LEN;

const WAKE_UP: Duration = Duration::from_millis(2200);
/// The wake-up is written in parts this long, so that it can be cancelled between them. One part is always
/// queued ahead, so that the wire has no gap.
const WAKE_UP_PART: Duration = Duration::from_millis(25);
/// Well inside the 33 to 330 bit times that may follow a wake-up.
const WAKE_UP_PAUSE_BITS: u32 = 150;

/// How long to listen once something has come. Silence takes the whole window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Until {
    /// Until one valid answer is in, or some garbage.
    FirstSign,
    /// The same, but silence ends as with [`Self::WireIsFree`].
    SignOrFreeWire,
    /// Until one valid answer is in.
    FirstAnswer,
    /// Until no second slave can start any more.
    WindowEnds,
    /// The same, but silence ends when the window does on the wire. An answer that started at the last
    /// moment is then heard during the next request.
    WireIsFree,
    /// Until no second slave can start any more, and the line has also been quiet for a moment after the
    /// answer.
    AllQuiet,
}

/// The bytes received since some moment.
#[derive(Default)]
pub(crate) struct Reception {
    /// Without the echo.
    pub(crate) bytes: Vec<u8>,
    /// The answer to the previous request went on after it had seemed over.
    pub(crate) after_leftovers: bool,
    /// How long after the request's last bit the first byte came that is neither echo nor stray.
    pub(crate) delay: Duration,
    /// When the first byte came, for the log.
    first: Option<DateTime<Local>>,
    /// When the first byte came that is neither echo nor stray, on the transport's clock.
    pub(crate) began: Option<Duration>,
    /// When the latest byte came, on the transport's clock.
    pub(crate) last: Duration,
    /// Until when to wait for the rest of `bytes`, if they came before a cancel.
    goes_on_by: Duration,
    /// The connection broke and was made anew, so something may be missing.
    interrupted: bool,
    /// Listening was given up because bytes kept coming.
    endless: bool,
}

impl Reception {
    pub(crate) fn verdict(&self) -> Heard {
        match Heard::judge(&self.bytes) {
            heard if heard.is_answer() => heard,
            _ if self.endless => Heard::Babble,
            Heard::Silence | Heard::Stray if self.interrupted => Heard::Broken,
            heard => heard,
        }
    }
}

pub(crate) struct Line {
    transport: Box<dyn Transport>,
    baud: Baud,
    /// What the transport was last set to.
    format: (Baud, Parity),
    /// Until when the answer to a cancelled request may still start.
    busy_until: Duration,
    cut: Option<Cut>,
    pub(crate) extra_wait: Duration,
    /// Zero, or [`crate::Link::PATIENCE`] once answers come late. The longer of this and `extra_wait`
    /// counts.
    pub(crate) patience: Duration,
    pub(crate) log: Log,
    pub(crate) cancel: Cancel,
}

impl Line {
    pub(crate) fn new(transport: Box<dyn Transport>, log: Log, cancel: Cancel) -> Self {
        let (baud, zero) = (Baud::B2400, Duration::ZERO);
        let format = (baud, Parity::Even);
        let line = Self {
            transport,
            baud,
            format,
            busy_until: zero,
            cut: None,
            extra_wait: zero,
            patience: zero,
            log,
            cancel,
        };
        line.note(Note::Opened(line.transport.name().to_owned()));
        line
    }

    pub(crate) fn now(&self) -> Duration {
        self.transport.now()
    }

    pub(crate) fn is_gateway(&self) -> bool {
        crate::is_gateway(self.transport.name())
    }

    pub(crate) fn baud(&self) -> Baud {
        self.baud
    }

    pub(crate) fn set_baud(&mut self, baud: Baud) -> Result<()> {
        self.configure(baud, Parity::Even)?;
        self.baud = baud;
        self.note(Note::Baud(baud));
        Ok(())
    }

    pub(crate) fn note(&self, note: Note) {
        self.log.push(Entry::now(Direction::Note(note), &[]));
    }

    /// The answer window: the longest time from a request's last bit until the first character of its
    /// answer has arrived.
    pub(crate) fn window(&self) -> Duration {
        self.baud.bits(LATEST_ANSWER_BITS + Parity::Even.character_bits())
            + LATEST_ANSWER_MARGIN
            + self.allowance()
    }

    /// What is added to the standard's times for the port and for slow slaves.
    fn allowance(&self) -> Duration {
        self.transport.latency() + self.extra_wait.max(self.patience)
    }

    fn characters(&self, count: usize) -> Duration {
        self.baud.bits(Parity::Even.character_bits() * count as u32)
    }

    /// Sends `sent` once, and listens.
    pub(crate) fn exchange(&mut self, sent: &[u8], until: Until) -> Result<Reception> {
        let after_leftovers = !is_stray(&self.clear()?.bytes);
        let left = self.transmit(sent)?;
        self.busy_until = left + self.window();
        let reception = self.listen(sent, self.busy_until, until)?;
        self.busy_until = Duration::ZERO;
        if reception.bytes.is_empty() {
            self.note(Note::NoAnswer);
        }
        let delay = reception.began.unwrap_or(left).saturating_sub(left);
        Ok(Reception { after_leftovers, delay, ..reception })
    }

    /// Sends what nobody answers, and leaves the line at rest for `rest`.
    pub(crate) fn announce(&mut self, sent: &[u8], rest: Duration) -> Result<()> {
        self.clear()?;
        let end = self.transmit(sent)? + rest;
        self.listen(sent, end, Until::WindowEnds).map(drop)
    }

    /// Sends the `frames` with only `gap` and the least rest between them, and says whether anything came but their echo.
    pub(crate) fn send_row(&mut self, frames: &[FrameBuf], gap: Duration) -> Result<bool> {
        self.clear()?;
        let (mut row, gap) = (Reception::default(), gap.max(self.baud.bits(REST_BITS)));
        let outcome = frames.iter().zip(1..).try_for_each(|(frame, count)| {
            let left = self.transmit(frame)?;
            self.busy_until = left + self.window();
            let end = if count == frames.len() { self.busy_until } else { self.busy_until.min(left + gap) };
            while self.receive(&mut row, end)? && self.now() < end {}
            Ok(())
        });
        for frame in frames {
            if let Some(at) = row.bytes.windows(frame.len()).position(|bytes| bytes == &frame[..]) {
                row.bytes.drain(at..at + frame.len());
                self.log.push(Entry::now(Direction::Note(Note::Echo), frame));
            }
        }
        self.conclude(frames.last().map_or(&[][..], |frame| frame), &row, outcome)?;
        if row.bytes.is_empty() {
            self.note(Note::NoAnswer);
        }
        let answered = row.interrupted || is_sign(&row.bytes, frames.len());
        if answered {
            // The answer may still be coming.
            self.pause(self.window())?;
        }
        Ok(answered)
    }

    /// Waits, and logs whatever comes unasked.
    pub(crate) fn pause(&mut self, time: Duration) -> Result<Reception> {
        self.connect()?;
        let end = self.now().saturating_add(time);
        match self.cut.take() {
            Some(cut) => self.resume(cut, end),
            None => self.listen(&[], end, Until::WindowEnds),
        }
    }

    /// Sends the optical wake-up, and returns when the request is due.
    pub(crate) fn wake_up(&mut self, byte: u8) -> Result<()> {
        self.clear()?;
        self.configure(self.baud, Parity::None)?;
        self.note(Note::WakeUp(byte));
        // This stays if the wake-up is cancelled.
        self.cut = Some(Cut::spoilt());
        let character = self.baud.bits(Parity::None.character_bits());
        let count = |time: Duration| time.as_nanos().div_ceil(character.as_nanos()) as usize;
        let (mut end, mut own_light) = (self.now(), Reception::default());
        for part in vec![byte; count(WAKE_UP)].chunks(count(WAKE_UP_PART)) {
            while self.receive(&mut own_light, end.saturating_sub(WAKE_UP_PART))? && self.now() < end {}
            end = end.max(self.now()) + character * part.len() as u32;
            self.transport.write(part)?;
        }
        end += self.baud.bits(WAKE_UP_PAUSE_BITS);
        while self.receive(&mut own_light, end)? && self.now() < end {}
        self.cut = None;
        self.configure(self.baud, Parity::Even)
    }

    fn configure(&mut self, baud: Baud, parity: Parity) -> Result<()> {
        if self.format != (baud, parity) {
            self.transport.configure(baud, parity)?;
            self.format = (baud, parity);
            self.cut.iter_mut().for_each(|cut| cut.is_spoilt = true);
        }
        Ok(())
    }

    fn connect(&mut self) -> Result<()> {
        loop {
            self.cancel.check()?;
            if self.transport.ready(POLL)? {
                return Ok(());
            }
        }
    }

    /// Lets leftovers pass, so that they are not taken for the next answer.
    fn clear(&mut self) -> Result<Reception> {
        self.pause(self.busy_until.saturating_sub(self.now()))
    }

    /// Sends `bytes`, and returns the time at which their last bit will have left. That time is calculated,
    /// because no driver reports it reliably.
    fn transmit(&mut self, bytes: &[u8]) -> Result<Duration> {
        // A cancelled wake-up leaves the parity off.
        self.configure(self.baud, Parity::Even)?;
        self.log.push(Entry::now(Direction::Sent, bytes));
        let start = self.now();
        self.transport.write(bytes)?;
        Ok(self.now().max(start + self.characters(bytes.len())))
    }

    fn listen(&mut self, sent: &[u8], window_end: Duration, until: Until) -> Result<Reception> {
        let mut reception = Reception::default();
        let outcome = self.collect(&mut reception, sent, window_end, until);
        self.conclude(sent, &reception, outcome).map(|()| reception)
    }

    /// Logs what was received, however the listening has ended.
    fn conclude(&mut self, sent: &[u8], reception: &Reception, outcome: Result<()>) -> Result<()> {
        match outcome {
            Err(Error::Cancelled) => self.cut_short(sent, reception, false),
            _ => self.record(reception),
        }
        outcome
    }

    /// Receives until `until` is met or the window closes at `end`, and takes out the echo of `sent`.
    ///
    /// The inner loop reads one burst of bytes. What has come by then decides how long to wait for another.
    fn collect(
        &mut self,
        reception: &mut Reception,
        sent: &[u8],
        mut end: Duration,
        until: Until,
    ) -> Result<()> {
        let rest = self.baud.bits(REST_BITS);
        let limit =
            end.saturating_add(self.characters(Frame::MAX_LEN * 3 / 2) + 4 * FRAME_GAP + self.window());
        let ends_early = matches!(until, Until::WireIsFree | Until::SignOrFreeWire);
        let early = if ends_early { HELD_BACK + self.characters(1) } else { Duration::ZERO };
        let (mut deadline, mut echo) = (end.saturating_sub(early).max(reception.goes_on_by), sent);
        while self.receive(reception, deadline)? {
            loop {
                reception.endless = self.now() > limit || reception.bytes.len() > BABBLE_BYTES;
                if reception.endless {
                    return Ok(());
                }
                if remove_echo(&mut reception.bytes, echo) {
                    self.log.push(Entry::now(Direction::Note(Note::Echo), echo));
                    (echo, reception.first, reception.began) = (&[], None, None);
                    // A late echo shows that the request was late on the wire too.
                    if end == self.busy_until {
                        end = end.max(reception.last + self.window() - self.allowance());
                    }
                }
                if !is_stray(&reception.bytes) {
                    reception.began.get_or_insert(reception.last);
                }
                if !self.receive(reception, reception.last + rest)? {
                    break;
                }
            }
            let quiet = reception.last + rest + self.transport.latency() + self.extra_wait;
            deadline = match (Heard::judge(&reception.bytes), until) {
                _ if is_unfinished(&reception.bytes) => end.max(reception.last + self.window() + FRAME_GAP),
                (Heard::Silence, _) => end.saturating_sub(early),
                (
                    Heard::Ack | Heard::Data(_),
                    Until::FirstSign | Until::SignOrFreeWire | Until::FirstAnswer,
                ) => break,
                // Bytes behind the frame may be the first of another.
                (Heard::Data(frame), Until::WindowEnds | Until::WireIsFree)
                    if reception.bytes.ends_with(&frame) =>
                {
                    end
                }
                (Heard::Ack | Heard::Data(_) | Heard::Stray, _) => end.max(quiet),
                (Heard::Garbled | Heard::Several, Until::FirstSign | Until::SignOrFreeWire) => quiet,
                _ => end.max(quiet + GARBAGE_GAP),
            };
        }
        Ok(())
    }

    /// Adds the next bytes to `reception`; `false` if none have come by `deadline`.
    fn receive(&mut self, reception: &mut Reception, deadline: Duration) -> Result<bool> {
        let mut buffer = [0; Frame::MAX_LEN];
        loop {
            self.cancel.check()?;
            match self.transport.read(&mut buffer, deadline.saturating_sub(self.now()).min(POLL)) {
                Ok(0) if self.now() >= deadline => return Ok(false),
                Ok(0) => {}
                Ok(count) => {
                    reception.bytes.extend(buffer.iter().take(count));
                    reception.first.get_or_insert_with(clock::now);
                    reception.last = self.now();
                    return Ok(true);
                }
                Err(Error::Port(error)) if error.kind == PortErrorKind::Lost && !reception.interrupted => {
                    self.note(Note::Lost);
                    self.connect()
                        .map_err(|again| if again == Error::Cancelled { again } else { error.into() })?;
                    self.note(Note::Opened(self.transport.name().to_owned()));
                    reception.interrupted = true;
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// Logs each valid frame on a line of its own. A garbled answer is logged in one piece, because an E5
    /// inside it is no acknowledgement.
    fn record(&self, reception: &Reception) {
        let push = |direction, bytes: &[u8]| {
            let time = reception.first.unwrap_or_else(clock::now);
            self.log.push(Entry { time, direction, bytes: bytes.to_vec() });
        };
        match reception.verdict() {
            Heard::Garbled | Heard::Broken if !is_stray(&reception.bytes) => {
                push(Direction::Received, &reception.bytes);
            }
            Heard::Babble => push(Direction::Note(Note::Noise), &reception.bytes),
            _ => Pieces::new(&reception.bytes).for_each(|piece| match piece {
                Piece::Frame(_, bytes) => push(Direction::Received, bytes),
                Piece::Noise(_, bytes) => push(Direction::Note(Note::Noise), bytes),
            }),
        }
    }
}
