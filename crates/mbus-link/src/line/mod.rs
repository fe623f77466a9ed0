//! One telegram out and what comes back: all timing, and all that is written to the log.

mod cut;
mod listen;
mod reception;

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

use mbus_proto::{Baud, FrameBuf, Piece, Pieces};

use crate::heard::{Heard, is_stray};
use crate::log::clock;
use crate::{Cancel, Direction, Entry, Error, Log, Note, Parity, Result, Transport};
use cut::Cut;
pub(crate) use reception::Reception;

/// The longest that a cancellation goes unnoticed.
const POLL: Duration = Duration::from_millis(50);
/// The standard lets a slave take this many bit times, plus the margin, to start its answer.
const LATEST_ANSWER_BITS: u32 = 330;
const LATEST_ANSWER_MARGIN: Duration = Duration::from_millis(50);
/// The rest between two frames. After a damaged character, a slave needs all of it to hear the next.
const REST_BITS: u32 = 33;
/// A frame may pause in its middle for one answer window plus this long.
const FRAME_GAP: Duration = Duration::from_millis(300);
/// A request of ours may still come back as an echo until one is sent this much later.
const ECHO_MEMORY: Duration = Duration::from_secs(3);
/// The wake-up is written in parts this long, so that it can be cancelled between them. One part is always
/// queued ahead, so that the wire has no gap.
const WAKE_UP_PART: Duration = Duration::from_millis(25);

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

pub(crate) struct Line {
    transport: Box<dyn Transport>,
    baud: Baud,
    /// What the transport was last set to.
    format: (Baud, Parity),
    /// Until when the answer to a cancelled request may still start.
    busy_until: Duration,
    cut: Option<Cut>,
    pub(crate) extra_wait: Duration,
    /// What the link adds for answers that come late. The longer of this and `extra_wait` counts.
    pub(crate) patience: Duration,
    /// Whether a meter may go on with further telegrams, unasked and after a pause.
    pub(crate) is_optical: bool,
    /// The zeros that go ahead of the next request, and how many of them may still come back as an echo.
    zeros_ahead: usize,
    zeros_to_echo: usize,
    /// Our latest requests, each with its time.
    recent: VecDeque<(Duration, Vec<u8>)>,
    /// What has come while no answer was awaited, until the link takes it.
    pub(crate) overheard: Vec<Reception>,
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
            is_optical: false,
            zeros_ahead: 0,
            zeros_to_echo: 0,
            recent: VecDeque::new(),
            overheard: Vec::new(),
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

    /// The window without the link's patience. An answer that starts after it is late.
    pub(crate) fn usual_window(&self) -> Duration {
        self.window() - self.patience.saturating_sub(self.extra_wait)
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
        let after_leftovers = self.clear()?.is_from_slaves();
        let on_wire = self.transmit(sent)?;
        self.busy_until = on_wire.end + self.window();
        let mut reception = self.listen(sent, self.busy_until, until)?;
        self.busy_until = Duration::ZERO;
        if reception.bytes.is_empty() {
            self.note(Note::NoAnswer);
        }
        (reception.sent, reception.after_leftovers) = (on_wire, after_leftovers);
        Ok(reception)
    }

    /// Sends what nobody answers, and leaves the line at rest for `rest`.
    pub(crate) fn announce(&mut self, sent: &[u8], rest: Duration) -> Result<()> {
        self.clear()?;
        let end = self.transmit(sent)?.end + rest;
        self.listen(sent, end, Until::WindowEnds).map(drop)
    }

    /// Sends the `frames` with only `gap` and the least rest between them, and returns all that came but their echo.
    pub(crate) fn send_row(&mut self, frames: &[FrameBuf], gap: Duration) -> Result<Reception> {
        self.clear()?;
        let (mut row, gap) = (Reception::default(), gap.max(self.baud.bits(REST_BITS)));
        let outcome = frames.iter().zip(1..).try_for_each(|(frame, count)| {
            let left = self.transmit(frame)?.end;
            self.busy_until = left + self.window();
            let end = if count == frames.len() { self.busy_until } else { self.busy_until.min(left + gap) };
            while self.receive(&mut row, end)? && self.now() < end {}
            Ok(())
        });
        for frame in frames {
            if let Some(at) = row.bytes.windows(frame.len()).position(|bytes| bytes == &frame[..]) {
                row.remove(at..at + frame.len());
                self.log.push(Entry::now(Direction::Note(Note::Echo), frame));
            }
        }
        row.foreign_at = self.find_foreign(&row.bytes);
        self.conclude(frames.last().map_or(&[][..], |frame| frame), &row, outcome)?;
        if row.bytes.is_empty() {
            self.note(Note::NoAnswer);
        }
        Ok(row)
    }

    /// Waits, logs whatever comes unasked, and says what that was.
    pub(crate) fn pause(&mut self, time: Duration) -> Result<Heard> {
        self.connect()?;
        let end = self.now().saturating_add(time);
        if let Some(cut) = self.cut.take() {
            // This was asked for, before a cancel, so it is no evidence against the line.
            return self.resume(cut, end).map(|reception| reception.verdict());
        }
        let reception = self.listen(&[], end, Until::WindowEnds)?;
        let heard = reception.verdict();
        if !reception.bytes.is_empty() && reception.last > self.busy_until {
            self.overheard.push(reception);
        }
        Ok(heard)
    }

    /// Has zeros go ahead of the next request for `length`, in one write with it.
    pub(crate) fn send_zeros_ahead(&mut self, length: Duration) {
        self.zeros_ahead = length.as_nanos().div_ceil(self.characters(1).as_nanos()) as usize;
    }

    /// Sends `byte` without parity for `length`, and returns after the `pause` that follows it.
    pub(crate) fn wake_up(&mut self, byte: u8, length: Duration, pause: Duration) -> Result<()> {
        self.clear()?;
        self.configure(self.baud, Parity::None)?;
        self.note(Note::WakeUp(byte));
        // This stays if the wake-up is cancelled.
        self.cut = Some(Cut::spoilt());
        let character = self.baud.bits(Parity::None.character_bits());
        let count = |time: Duration| time.as_nanos().div_ceil(character.as_nanos()) as usize;
        let (mut end, mut own_light) = (self.now(), Reception::default());
        for part in vec![byte; count(length)].chunks(count(WAKE_UP_PART)) {
            while self.receive(&mut own_light, end.saturating_sub(WAKE_UP_PART))? && self.now() < end {}
            end = end.max(self.now()) + character * part.len() as u32;
            self.transport.write(part)?;
        }
        end += pause;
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
    fn clear(&mut self) -> Result<Heard> {
        self.pause(self.busy_until.saturating_sub(self.now()))
    }

    /// Sends `bytes`, and returns when their first and last bit leave. That is calculated, because no driver reports
    /// it reliably.
    fn transmit(&mut self, bytes: &[u8]) -> Result<Range<Duration>> {
        // A cancelled wake-up leaves the parity off.
        self.configure(self.baud, Parity::Even)?;
        let zeros = std::mem::take(&mut self.zeros_ahead);
        if zeros > 0 {
            self.note(Note::WakeUp(0x00));
        }
        self.zeros_to_echo = zeros;
        self.log.push(Entry::now(Direction::Sent, bytes));
        let start = self.now();
        self.recent.retain(|(time, _)| *time + ECHO_MEMORY > start);
        self.recent.push_back((start, bytes.to_vec()));
        self.transport.write(&[&vec![0x00; zeros], bytes].concat())?;
        Ok(start..self.now().max(start + self.characters(zeros + bytes.len())))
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

    /// Logs each valid frame on a line of its own. A garbled answer is logged in one piece, because an E5
    /// inside it is no acknowledgement.
    fn record(&self, reception: &Reception) {
        let push = |direction, bytes: &[u8]| {
            let time = reception.first.unwrap_or_else(clock::now);
            self.log.push(Entry { time, direction, bytes: bytes.to_vec() });
        };
        match reception.verdict() {
            Heard::Garbled(_) | Heard::Scrap if !is_stray(&reception.bytes) => {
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
