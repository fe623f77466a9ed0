//! Answers that come after their window, and would pass for silence, noise or a second slave.
//!
//! The tally says whether answers are late, and how much longer to wait. This module keeps that allowance, and makes the
//! one test that gives the tally its best evidence: a request with a very long window.

use std::time::Duration;

use mbus_proto::{Address, Baud, FrameBuf, Request};

use super::Link;
use crate::Result;
use crate::heard::{Heard, telegrams};
use crate::line::Until;

/// What a link knows of unanswered requests.
#[derive(Default)]
pub(super) struct Lateness {
    /// A request at the bus's present rate has met silence.
    pub(super) missed: bool,
    /// Until when such a request may yet be answered.
    overdue_until: Duration,
    /// The most that the tally has called for, and whether it has called the answers late.
    patience: Duration,
    is_late: bool,
    /// What the running job adds on trial.
    trial: Duration,
    listener: Option<Box<dyn Fn() + Send>>,
}

impl Link {
    /// How much longer than the standard says some meters and gateways take.
    pub const PATIENCE: Duration = Duration::from_millis(2500);

    /// Whether answers have come late, so that this link now waits longer for each.
    pub fn is_patient(&self) -> bool {
        self.lateness.is_late
    }

    /// How much longer than usual this link waits for each answer: up to [`Self::PATIENCE`].
    pub fn patience(&self) -> Duration {
        self.lateness.patience
    }

    /// Waits at least `time` longer than usual, whatever the tally says, and returns the previous such time.
    pub(crate) fn replace_trial(&mut self, time: Duration) -> Duration {
        let before = std::mem::replace(&mut self.lateness.trial, time);
        self.review_patience();
        before
    }

    /// Takes over what the tally calls for. The allowance lasts until the port is closed.
    pub(super) fn review_patience(&mut self) {
        let (caution, lateness) = (self.caution(), &mut self.lateness);
        lateness.patience = lateness.patience.max(caution.patience);
        self.line.patience = lateness.patience.max(lateness.trial);
        if caution.is_late
            && !std::mem::replace(&mut lateness.is_late, true)
            && let Some(listener) = &lateness.listener
        {
            listener();
        }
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
            // A reading may keep a meter under the head sending for 20 s.
            _ if self.head.needs_wake_up() => Request::Initialize.emit(field),
            _ => self.read_request(field),
        };
        let (before, mut answered) = (self.baud(), false);
        for baud in bauds.iter().take(if self.line.is_gateway() { 1 } else { bauds.len() }) {
            self.set_baud(*baud)?;
            self.announce_try(1, true);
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
        let trial = self.replace_trial(Self::PATIENCE);
        let answered = self.is_answered_patiently(request);
        self.replace_trial(trial);
        self.lateness.overdue_until = Duration::ZERO;
        answered
    }

    fn is_answered_patiently(&mut self, request: &FrameBuf) -> Result<bool> {
        let first = self.exchange(request, Until::WindowEnds)?;
        match first.verdict() {
            Heard::Silence | Heard::Stray | Heard::Babble => return Ok(false),
            Heard::Ack | Heard::Data(_) => return Ok(true),
            _ => {}
        }
        // Answers to earlier requests may have been among these, and have all passed now.
        let second = self.exchange(request, Until::WindowEnds)?;
        Ok(match second.verdict() {
            // A meter that rests answers only the first time.
            Heard::Silence | Heard::Stray => !telegrams(&first.bytes).is_empty(),
            Heard::Scrap => !self.caution().is_noisy,
            heard => heard.is_from_slaves(),
        })
    }

    fn waits_long(&self) -> bool {
        self.patience().max(self.options.extra_wait) >= Self::PATIENCE
    }
}
