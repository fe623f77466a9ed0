//! The bytes of one stretch of listening, each with its time.

use std::ops::Range;
use std::time::Duration;

use chrono::{DateTime, Local};
use mbus_proto::{Frame, Piece, Pieces};

use crate::heard::{Heard, is_glitch, is_request, is_stray};

/// A byte that comes this long before and after any other is no part of a frame, even through a USB adapter.
const APART: Duration = Duration::from_millis(60);
const ACK: u8 = 0xE5;

/// The bytes received since some moment. All times are on the transport's clock.
#[derive(Default)]
pub(crate) struct Reception {
    /// Without the echo.
    pub(crate) bytes: Vec<u8>,
    /// When each of them came.
    arrivals: Vec<Duration>,
    /// When the latest byte came, even if that was the echo.
    pub(crate) last: Duration,
    /// When the request's first and last bit left.
    pub(crate) sent: Range<Duration>,
    pub(crate) has_echo: bool,
    /// Where in `bytes` the first request of another master starts.
    pub(crate) foreign_at: Option<usize>,
    /// A slave was still sending just before the request.
    pub(crate) after_leftovers: bool,
    /// When the first byte came, for the log.
    pub(super) first: Option<DateTime<Local>>,
    /// Until when to wait for the rest of `bytes`, if they came before a cancel.
    pub(super) goes_on_by: Duration,
    /// The connection broke and was made anew, so something may be missing.
    pub(super) interrupted: bool,
    /// Listening was given up because bytes kept coming.
    pub(super) endless: bool,
}

impl Reception {
    pub(super) fn push(&mut self, bytes: &[u8], time: Duration) {
        self.bytes.extend(bytes);
        self.arrivals.resize(self.bytes.len(), time);
        self.last = time;
    }

    pub(super) fn remove(&mut self, range: Range<usize>) {
        self.bytes.drain(range.clone());
        self.arrivals.drain(range);
    }

    pub(crate) fn verdict(&self) -> Heard {
        let ours = &self.bytes[..self.foreign_at.unwrap_or(self.bytes.len())];
        match Heard::judge(ours) {
            heard if heard.is_answer() => heard,
            _ if self.foreign_at.is_some() => Heard::Disturbed,
            _ if self.endless => Heard::Babble,
            Heard::Silence | Heard::Stray if self.interrupted => Heard::Disturbed,
            // A long window on a noisy line collects more stray bytes than may stand beside an answer.
            garbage @ (Heard::Garbled(_) | Heard::Scrap) => match Heard::judge(&self.without_lone_bytes()) {
                heard if heard.is_answer() => heard,
                heard if heard.is_next_to_nothing() && is_stray(ours) => Heard::Stray,
                heard if heard.is_next_to_nothing() => Heard::Scrap,
                _ => garbage,
            },
            heard => heard,
        }
    }

    fn without_lone_bytes(&self) -> Vec<u8> {
        let is_near = |at: usize, other: Option<usize>| {
            other
                .and_then(|other| self.arrivals.get(other))
                .is_some_and(|it| it.abs_diff(self.arrivals[at]) < APART)
        };
        let is_kept = |at: &usize| {
            self.bytes[*at] == ACK || is_near(*at, at.checked_sub(1)) || is_near(*at, Some(at + 1))
        };
        (0..self.bytes.len()).filter(is_kept).map(|at| self.bytes[at]).collect()
    }

    /// When the answer began: its first valid frame, or else the first byte that is no glitch.
    pub(crate) fn began(&self) -> Option<Duration> {
        let mut start = self.bytes.iter().position(|byte| !is_glitch(*byte));
        if self.verdict().is_answer() {
            let is_answer = |piece: &Piece<'_>| matches!(piece, Piece::Frame(frame, _) if !is_request(frame));
            start = Some(
                Pieces::new(&self.bytes).take_while(|it| !is_answer(it)).map(|it| it.bytes().len()).sum(),
            );
        }
        self.arrivals.get(start?).copied()
    }

    /// How long after the request's last bit that was.
    pub(crate) fn delay(&self) -> Option<Duration> {
        self.began().map(|began| began.saturating_sub(self.sent.end))
    }

    /// How long after its beginning the answer's last byte came, not counting glitches.
    pub(crate) fn spread(&self) -> Option<Duration> {
        let last = self.bytes.iter().rposition(|byte| !is_glitch(*byte))?;
        Some(self.arrivals[last].saturating_sub(self.began()?))
    }

    /// The bytes that belong to no frame.
    pub(crate) fn loose_bytes(&self) -> impl Iterator<Item = u8> {
        let is_loose = |piece: &Piece<'_>| matches!(piece, Piece::Noise(..));
        Pieces::new(&self.bytes).filter(is_loose).flat_map(|piece| piece.bytes().iter().copied())
    }

    /// Whether the last bytes are a slave's whole answer.
    pub(super) fn ends_with_answer(&self) -> bool {
        let last = Pieces::new(&self.bytes).last();
        matches!(last, Some(Piece::Frame(frame @ (Frame::Ack | Frame::Long { .. }), _)) if !is_request(&frame))
    }
}
