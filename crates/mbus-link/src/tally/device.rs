//! One device's part of the tally: which silences were misses, and which were its habit.
//!
//! A silence only counts if the same request is answered at another time, since some meters ignore resets or
//! selections. It is excused if it comes straight after a step that may leave a meter deaf, and that meter has never
//! answered so soon after that step. What is left is "silence now and then".

use std::time::Duration;

use mbus_proto::{Address, Id};

use super::evidence::{Answer, Sender, Step, Try};
use crate::Habit;

/// Two requests count as equally soon if a USB adapter can make up the difference.
const SAME_TIME: Duration = Duration::from_millis(20);
/// A busy time or a rest shows in so many silent tries in a row. Fewer may have been lost.
const TELLING_TRIES: usize = 3;

/// What one device has done with the requests that reached it alone.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeviceTally {
    /// Its secondary address, or where it was asked if it has not told that.
    pub address: Address,
    /// The requests, including repeats.
    pub requests: usize,
    /// Those that got one clean answer.
    pub answers: usize,
    /// Those that got it without being a repeat.
    pub first_answers: usize,
    /// Those that followed one without a clean answer.
    pub repeats: usize,
    /// The clean answers that started after the usual window.
    pub late: usize,
    /// The answers that came damaged.
    pub damaged: usize,
    /// The answers that were several, or garbage that no clean answer explains.
    pub garbled: usize,
    /// The silences that no habit explains. A row of them counts as up to three, or for a meter that may have habits as one.
    pub missed: usize,
    /// Those of them that came after it had answered.
    pub(crate) missed_when_awake: usize,
    /// It has answered without a miss, and has been silent since.
    pub is_gone: bool,
    /// The longest row of missed requests.
    pub longest_dropout: Duration,
    /// The shortest and the longest delay of its answers.
    pub delay: Option<(Duration, Duration)>,
    /// One entry for each time that it was deaf after the step of that habit.
    deaf_times: Vec<Habit>,
    pub(crate) sender: Option<Sender>,
}

impl DeviceTally {
    /// Its ID, if that is known.
    pub fn id(&self) -> Option<Id> {
        if let Address::Secondary(selection) = self.address { Some(selection.0.id) } else { None }
    }

    pub(crate) fn deaf_times(&self, habit: Habit) -> usize {
        self.deaf_times.iter().filter(|own| **own == habit).count()
    }

    /// The requests that the line has spoilt.
    pub fn faults(&self) -> usize {
        self.missed + self.damaged
    }
}

/// Silent tries in a row.
struct Gap {
    tries: usize,
    first: Duration,
    last: Duration,
    after: Option<Sent>,
}

/// What a device has last sent, and when.
#[derive(Clone, Copy)]
struct Sent {
    time: Duration,
    habits: &'static [Habit],
}

/// A device's tries, as they are counted one by one.
pub(super) struct Timeline {
    pub tally: DeviceTally,
    sent: Option<Sent>,
    gaps: Vec<Gap>,
    is_in_gap: bool,
    is_after_failure: bool,
    /// How soon it has answered after the step of each habit.
    answered_after: Vec<(Habit, Duration)>,
}

impl Timeline {
    pub fn new(address: Address, sender: Option<Sender>) -> Self {
        let tally = DeviceTally {
            address,
            requests: 0,
            answers: 0,
            first_answers: 0,
            repeats: 0,
            late: 0,
            damaged: 0,
            garbled: 0,
            missed: 0,
            missed_when_awake: 0,
            is_gone: false,
            longest_dropout: Duration::ZERO,
            delay: None,
            deaf_times: Vec::new(),
            sender,
        };
        let (gaps, answered_after) = (Vec::new(), Vec::new());
        Self { tally, sent: None, gaps, is_in_gap: false, is_after_failure: false, answered_after }
    }

    /// Counts a try that reached this device alone. If it was silent, `was_due` says whether that is a miss.
    pub fn count(&mut self, one: &Try, next: Option<&Try>, was_due: bool) {
        let tally = &mut self.tally;
        if matches!(one.answer, Answer::Disturbed | Answer::Babble) {
            return;
        }
        tally.requests += 1;
        tally.repeats += usize::from(self.is_after_failure);
        let is_repeated_cleanly = next.is_some_and(|next| next.is_like(one) && next.is_clean());
        match one.answer {
            Answer::Ack | Answer::Data { .. } => {
                tally.answers += 1;
                tally.first_answers += usize::from(!self.is_after_failure);
                if let Some(delay) = one.delay {
                    tally.late += usize::from(delay > one.window && !one.patience.is_zero());
                    let (shortest, longest) = tally.delay.unwrap_or((delay, delay));
                    tally.delay = Some((shortest.min(delay), longest.max(delay)));
                }
                if let Some(sent) = self.sent {
                    let after = one.start.saturating_sub(sent.time);
                    self.answered_after.extend(sent.habits.iter().map(|habit| (*habit, after)));
                }
            }
            Answer::Damaged => tally.damaged += 1,
            Answer::Scrap | Answer::Stray if one.step != Step::Read && is_repeated_cleanly => {
                tally.damaged += 1
            }
            _ if one.is_unanswered() && was_due => self.add_to_gap(one),
            _ if one.is_unanswered() => {}
            _ => tally.garbled += 1,
        }
        self.is_after_failure = !one.is_clean();
        self.is_in_gap &= !one.is_answered();
        self.note_sent(one);
    }

    /// Notes a try that this device may have answered, alone or among others.
    pub fn note_sent(&mut self, one: &Try) {
        let habits: &[Habit] = match (one.step, &one.answer) {
            _ if one.is_unanswered() || matches!(one.answer, Answer::Disturbed | Answer::Babble) => return,
            (_, Answer::Data { is_last: false, .. }) => &[],
            (Step::Read, _) => &[Habit::Rest],
            // A meter that rests has not heard what others have acknowledged.
            _ if self.is_in_gap || self.may_rest_through(one) => return,
            (Step::Reset, _) => &[Habit::Pause, Habit::Busy],
            _ => &[Habit::Pause],
        };
        self.sent = Some(Sent { time: one.last, habits });
    }

    fn may_rest_through(&self, one: &Try) -> bool {
        let is_for_a_group = one.place.is_some_and(|place| !super::evidence::is_exact(place));
        is_for_a_group && self.sent.is_some_and(|sent| sent.habits == [Habit::Rest])
    }

    fn add_to_gap(&mut self, one: &Try) {
        // An optical interface may sleep through its first wake-ups.
        if one.is_optical && self.tally.answers == 0 {
            return;
        }
        match self.gaps.last_mut().filter(|_| self.is_in_gap) {
            Some(gap) => (gap.tries, gap.last) = (gap.tries + 1, one.start),
            None => {
                let after = self.sent.filter(|_| !one.is_optical);
                self.gaps.push(Gap { tries: 1, first: one.start, last: one.start, after });
            }
        }
        self.is_in_gap = true;
    }

    pub fn finish(mut self) -> DeviceTally {
        let is_tireless = self.tally.sender.is_some_and(|sender| sender.is_tireless);
        for (gap, number) in self.gaps.iter().zip(1..) {
            let is_open = self.is_in_gap && number == self.gaps.len();
            match self.excuse(gap).filter(|_| !is_tireless) {
                Some(habit) if habit == Habit::Pause || gap.tries >= TELLING_TRIES => {
                    self.tally.deaf_times.push(habit);
                }
                Some(_) => {}
                // A device that was sound and is now gone may have been unplugged.
                None if is_open && self.tally.missed_when_awake == 0 => self.tally.is_gone = true,
                None => {
                    self.tally.missed += if is_tireless { gap.tries.min(TELLING_TRIES) } else { 1 };
                    self.tally.missed_when_awake += usize::from(gap.after.is_some());
                    self.tally.longest_dropout = self.tally.longest_dropout.max(gap.last - gap.first);
                }
            }
        }
        self.tally
    }

    /// The briefest habit that explains all of `gap`, and that no answer contradicts.
    fn excuse(&self, gap: &Gap) -> Option<Habit> {
        let sent = gap.after?;
        let (from, to) = (gap.first.saturating_sub(sent.time), gap.last.saturating_sub(sent.time));
        let has_answered_as_soon = |habit: Habit| {
            self.answered_after.iter().any(|(of, after)| *of == habit && *after <= from + SAME_TIME)
        };
        sent.habits.iter().copied().find(|habit| to <= habit.longest() && !has_answered_as_soon(*habit))
    }
}
