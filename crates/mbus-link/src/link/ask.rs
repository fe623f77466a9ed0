//! One request, repeated until its tries add up to something.

use std::time::Duration;

use mbus_proto::{Address, FrameBuf, Request};

use super::Link;
use super::weigh::{Due, Ruling, Scales};
use crate::heard::{Heard, Roll};
use crate::line::Until;
use crate::{Error, Habit, Note, Result};

/// How long a branch of the bus is taken to drop out at most.
pub(crate) const DROPOUT: Duration = Duration::from_secs(5);

/// How often a request is sent if it meets silence.
#[derive(Clone, Copy)]
pub(crate) enum Tries {
    Exactly(u16),
    /// More often on a line that loses telegrams.
    AtLeast(u16),
}

impl Link {
    /// The tries that the options give a request.
    pub(crate) fn tries(&self) -> u16 {
        self.head.tries(self.options.retries)
    }

    /// Whether a request that has met silence so many times `since` then is sent once more.
    pub(crate) fn tries_again(&self, silences: usize, since: Duration) -> bool {
        silences < self.count_tries(Tries::AtLeast(self.tries()), since)
    }

    fn count_tries(&self, tries: Tries, since: Duration) -> usize {
        match (tries, self.caution()) {
            (Tries::Exactly(count), _) => count.into(),
            (Tries::AtLeast(_), caution) if caution.has_dropouts && self.now() < since + DROPOUT => {
                u16::MAX.into()
            }
            (Tries::AtLeast(count), caution) => count.max(caution.tries).into(),
        }
    }

    /// Sends `frame` until it gets the answer that is `due`. Returns the data, if that is what came.
    pub(super) fn ask(
        &mut self,
        frame: &FrameBuf,
        due: Due,
        tries: Tries,
        until: Until,
    ) -> Result<Option<Roll>> {
        let mut may_be_late = false;
        let mut outcome = self.repeat(frame, due, tries, until, &mut may_be_late);
        if may_be_late && matches!(outcome, Err(Error::Collision)) {
            // One slave's answers to several requests look like several slaves.
            self.time_answer(frame)?;
            outcome = self.repeat(frame, due, tries, until, &mut may_be_late);
        }
        outcome.map_err(|error| if error == Error::Collision { self.collision() } else { error })
    }

    /// The tries of [`Self::ask`]. Sets `may_be_late` if one began while an earlier request could still be answered.
    fn repeat(
        &mut self,
        frame: &FrameBuf,
        due: Due,
        tries: Tries,
        until: Until,
        may_be_late: &mut bool,
    ) -> Result<Option<Roll>> {
        let (start, mut heard, mut was_silent) = (self.now(), self.open_garbage(frame), false);
        loop {
            let mut try_once = |link: &mut Self| {
                *may_be_late |= link.is_overdue();
                let reception = link.exchange(frame, until)?;
                let verdict = if link.is_usual(&reception) { Heard::Stray } else { reception.verdict() };
                was_silent |= verdict.is_next_to_nothing();
                Ok(verdict)
            };
            // A meter that is only asked to confirm its answer is not waited for.
            let is_confirming = heard.iter().any(|heard| matches!(heard, Heard::Data(_)));
            let verdict = if is_confirming { try_once(self) } else { self.insist(frame, try_once) }?;
            let is_answer = verdict.is_answer();
            heard.push(verdict);
            let scales = Scales { due, tries: self.count_tries(tries, start), caution: &self.caution() };
            let data = match scales.weigh(&heard) {
                Ruling::Acknowledged => None,
                Ruling::Data(roll) => Some(*roll),
                Ruling::Garbage if self.is_noisy()? => return Err(Error::Noise),
                Ruling::Garbage => return Err(Error::Collision),
                Ruling::AskAgain if is_answer => continue,
                Ruling::AskAgain => {
                    self.head.note_failure();
                    continue;
                }
                Ruling::Failed(error) => {
                    self.head.note_failure();
                    return Err(error);
                }
            };
            if was_silent {
                // This may be the belated answer to an earlier try, with another one to come.
                self.pause(self.line.window())?;
            }
            return Ok(data);
        }
    }

    pub(super) fn collision(&self) -> Error {
        self.line.note(Note::Collision);
        Error::Collision
    }

    /// Whether garbage also follows a request that nobody may answer, and so does not come from slaves.
    pub(crate) fn is_noisy(&mut self) -> Result<bool> {
        self.is_garbage_after(&Request::Read.emit(Address::BROADCAST))
    }

    /// The same for any such `request`. A few bytes that come twice alike are passed over from then on.
    pub(crate) fn is_garbage_after(&mut self, request: &FrameBuf) -> Result<bool> {
        let first = self.exchange(request, Until::WindowEnds)?;
        match first.verdict() {
            Heard::Garbled(_) | Heard::Babble => return Ok(true),
            Heard::Stray | Heard::Scrap if !self.is_usual(&first) => {}
            _ => return Ok(false),
        }
        // One stray byte may have come by chance.
        let second = self.exchange(request, Until::WindowEnds)?;
        if second.bytes == first.bytes {
            self.usual_bytes = second.bytes;
            // Those bytes were no acknowledgements, so nobody is deaf after them.
            self.habits.memory().deaf.retain(|deaf| deaf.habit == Habit::Rest);
            return Ok(first.verdict() == Heard::Scrap);
        }
        Ok(first.verdict() == Heard::Scrap && second.verdict() == Heard::Scrap)
    }
}
