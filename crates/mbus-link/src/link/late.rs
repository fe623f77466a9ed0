//! Answers that come after their window, and would pass for silence, noise or a second slave.

use std::time::Duration;

use mbus_proto::{Address, Baud, Frame, FrameBuf, Piece, Pieces, Request};

use super::Link;
use crate::Result;
use crate::heard::Heard;
use crate::line::Until;

/// What a link knows of unanswered requests.
#[derive(Default)]
pub(super) struct Lateness {
    /// A request at the bus's present rate has met silence.
    pub(super) missed: bool,
    /// Until when such a request may yet be answered.
    overdue_until: Duration,
    listener: Option<Box<dyn Fn() + Send>>,
}

impl Link {
    /// How much longer than the standard says some meters and gateways take.
    pub const PATIENCE: Duration = Duration::from_millis(2500);

    /// Whether an answer has come late, so that this link now waits [`Self::PATIENCE`] longer for each.
    pub fn is_patient(&self) -> bool {
        !self.line.patience.is_zero()
    }

    /// Calls `listener` when the link becomes patient. Replaces the previous listener.
    pub fn on_late_answer(&mut self, listener: impl Fn() + Send + 'static) {
        self.lateness.listener = Some(Box::new(listener));
    }

    /// Whether a request at the bus's present rate has gone unanswered since the last call. If so, whatever
    /// was heard afterwards may have been its late answer.
    pub fn take_missed(&mut self) -> bool {
        std::mem::take(&mut self.lateness.missed)
    }

    /// Asks `address` at each of the `bauds` in turn, waiting [`Self::PATIENCE`] longer than usual, and
    /// says whether anything answered. If the answer was late, the link stays patient from then on.
    ///
    /// A link that already waits this long sends nothing, and returns `false`.
    pub fn try_patiently(&mut self, address: Address, bauds: &[Baud]) -> Result<bool> {
        if self.waits_long() {
            return Ok(false);
        }
        let field = address.field();
        let request = match address {
            Address::Secondary(selection) => Request::Select(selection).emit(field),
            _ => self.read_request(field),
        };
        let (before, mut answered) = (self.baud(), false);
        for baud in bauds.iter().take(if self.line.is_gateway() { 1 } else { bauds.len() }) {
            self.set_baud(*baud)?;
            answered = self.time_answer(&request)?;
            if answered || self.babbles {
                break;
            }
        }
        self.set_baud(before)?;
        Ok(answered)
    }

    pub(super) fn note_silence(&mut self) {
        (self.lateness.missed, self.lateness.overdue_until) = (true, self.now() + Self::PATIENCE);
    }

    /// Whether an earlier request may still be answered.
    pub(super) fn is_overdue(&self) -> bool {
        !self.waits_long() && self.now() < self.lateness.overdue_until
    }

    /// Sends `request`, waits [`Self::PATIENCE`] longer than usual, and says whether anything answered. The
    /// wait also lets all late answers to earlier requests pass.
    pub(super) fn time_answer(&mut self, request: &FrameBuf) -> Result<bool> {
        let window = self.line.window();
        self.line.patience = Self::PATIENCE;
        let reception = self.exchange(request, Until::WindowEnds).and_then(|first| match first.verdict() {
            Heard::Silence | Heard::Stray | Heard::Babble | Heard::Ack => Ok(first),
            Heard::Data(frame) if frame.len() == first.bytes.len() => Ok(first),
            // Answers to earlier requests may have been among these, and have all passed now. A meter that rests
            // answers only the first time.
            _ => self.exchange(request, Until::WindowEnds).map(|second| {
                let is_data = |piece| matches!(piece, Piece::Frame(Frame::Long { .. }, _));
                let rests = second.verdict() == Heard::Silence && Pieces::new(&first.bytes).any(is_data);
                if rests { first } else { second }
            }),
        });
        (self.line.patience, self.lateness.overdue_until) = (Duration::ZERO, Duration::ZERO);
        let reception = reception?;
        let answered = !matches!(reception.verdict(), Heard::Silence | Heard::Stray | Heard::Babble);
        if answered && reception.delay > window {
            self.line.patience = Self::PATIENCE;
            self.lateness.listener.iter().for_each(|listener| listener());
        }
        Ok(answered)
    }

    fn waits_long(&self) -> bool {
        self.is_patient() || self.options.extra_wait >= Self::PATIENCE
    }
}
