//! The tally's signs of answers that miss their window.

use std::time::Duration;

use super::evidence::{Answer, Observation, Step, Try};
use crate::Link;

/// Answers to one request whose delays differ by more than this have come through a path that is not steady.
pub(crate) const STEADY: Duration = Duration::from_millis(40);
/// So many tries are searched for an earlier answer to the same request, to keep the count quick.
const SEARCHED: usize = 32;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Lateness {
    /// Answers that were timed after the usual window, while the link listened longer.
    pub timed: usize,
    /// Answers that came unasked, twice or to the wrong request, just after a silent try.
    pub hints: usize,
    /// By how much the latest of both has missed the window.
    pub overdue: Duration,
    /// By how much an answer may miss it, going by how the delays of like answers vary.
    pub possible: Duration,
}

impl Lateness {
    pub fn count(&mut self, observation: &Observation, earlier: &[&Try], next: Option<&Try>) {
        match observation {
            Observation::Try(one) => {
                self.count_misplaced(one, earlier.last().copied(), next);
                self.count_delay(one, earlier);
            }
            Observation::Unasked { time, answer, .. } => self.count_unasked(*time, answer, earlier),
            Observation::Foreign { .. } => {}
        }
    }

    /// An answer that was for the silent try `before`: it is doubled, or does not fit this request.
    fn count_misplaced(&mut self, one: &Try, before: Option<&Try>, next: Option<&Try>) {
        let Some((before, place)) =
            before.filter(|it| it.is_unanswered()).and_then(|it| Some((it, it.place?)))
        else {
            return;
        };
        self.hints += usize::from(match one.answer {
            Answer::Several => {
                before.is_like(one) && next.is_some_and(|next| next.is_like(one) && next.is_clean())
            }
            Answer::Data { sender, .. } => {
                let fits = one.step != Step::Select && one.place.is_some_and(|own| sender.is_at(own));
                before.step == Step::Read && sender.is_at(place) && !fits
            }
            _ => false,
        });
    }

    /// An answer after the last try was silent, or after the repeat of a silent one has had its own.
    fn count_unasked(&mut self, time: Duration, answer: &Answer, earlier: &[&Try]) {
        let (last, silent) = match *earlier {
            [.., last] if last.is_unanswered() && time > last.end + last.window => (last, last),
            [.., before, last] if before.is_unanswered() && before.is_like(last) => (last, before),
            _ => return,
        };
        let fits = match (answer, silent.place) {
            (Answer::Data { sender, .. }, Some(place)) => sender.is_at(place),
            (Answer::Ack, Some(_)) => silent.step != Step::Read,
            _ => false,
        };
        let overdue = time.saturating_sub(last.end + last.window);
        if fits && overdue <= Link::PATIENCE {
            self.hints += 1;
            self.overdue = self.overdue.max(overdue);
        }
    }

    fn count_delay(&mut self, one: &Try, earlier: &[&Try]) {
        let Some(delay) = one.delay.filter(|_| one.place.is_some()) else { return };
        // A few odd bytes are only an answer if the same have come before.
        let is_same = |other: &Try| {
            (other.is_clean() && one.is_clean())
                || (one.answer == Answer::Scrap
                    && (&other.answer, other.first_loose_byte) == (&one.answer, one.first_loose_byte))
        };
        let like = earlier.iter().rev().take(SEARCHED).find(|other| other.is_like(one) && is_same(other));
        let is_answer = one.is_answered() || like.is_some();
        if is_answer && delay > one.window && !one.patience.is_zero() {
            self.timed += 1;
            self.overdue = self.overdue.max(delay - one.window);
        }
        if let Some(other) = like.and_then(|other| other.delay)
            && other.abs_diff(delay) > STEADY
        {
            let possible = delay.max(other) + other.abs_diff(delay);
            self.possible = self.possible.max(possible.saturating_sub(one.window));
        }
    }
}
