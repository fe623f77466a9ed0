//! What was observed on a port, in the order of time. Nothing here is a conclusion.

use std::collections::VecDeque;
use std::time::Duration;

use mbus_proto::{Address, Baud, FrameBuf, Response, SecondaryAddress, Selection};

/// So many observations are kept, which is about an hour of traffic.
const MOST: usize = 20_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Observation {
    Try(Try),
    /// What came while no answer was awaited.
    Unasked {
        time: Duration,
        answer: Answer,
        loose_bytes: usize,
    },
    /// A valid request that was not ours.
    Foreign {
        time: Duration,
    },
}

/// One request, and what came of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Try {
    /// When the request began and ended, and when the last byte of the answer came.
    pub start: Duration,
    pub end: Duration,
    pub last: Duration,
    /// `None` if nobody may answer it.
    pub place: Option<Address>,
    pub step: Step,
    pub baud: Baud,
    /// How long after the request an answer is in time, and how much longer the link has listened.
    pub window: Duration,
    pub patience: Duration,
    pub is_optical: bool,
    pub has_echo: bool,
    pub answer: Answer,
    pub delay: Option<Duration>,
    /// How many of the bytes that came belong to no frame, and the first of those.
    pub loose_bytes: usize,
    pub first_loose_byte: Option<u8>,
}

/// The kind of a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    Select,
    Reset,
    Read,
    /// It may have changed a device's address or rate, so earlier answers promise nothing about later ones.
    Write,
    Other,
}

/// A [`Heard`](crate::heard::Heard) without the bytes that are not needed later.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Silence,
    Ack,
    Data {
        sender: Sender,
        is_last: bool,
    },
    Several,
    Stray,
    Scrap,
    Garbled(Vec<u8>),
    /// It was garbled, and nearly the clean answer that followed.
    Damaged,
    Disturbed,
    Babble,
}

/// Who has sent a telegram.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sender {
    pub secondary: Option<SecondaryAddress>,
    pub primary: u8,
    /// It is a known adapter, which takes any number of requests at any time.
    pub is_tireless: bool,
}

impl Sender {
    pub fn of(frame: &FrameBuf, is_tireless: bool) -> Self {
        let secondary = Response::parse(&frame.frame()).map(|response| response.header.secondary);
        let primary = frame.frame().control_and_address().map_or(0, |(_, primary)| primary);
        Self { secondary, primary, is_tireless }
    }

    pub fn is(&self, other: &Self) -> bool {
        self.secondary == other.secondary && (self.secondary.is_some() || self.primary == other.primary)
    }

    /// Whether a request for `place` reaches it.
    pub fn is_at(&self, place: Address) -> bool {
        match place {
            Address::Primary(primary) => primary.get() == self.primary,
            Address::Secondary(selection) => self.secondary.is_some_and(|own| selection.matches(&own)),
            Address::Any => true,
        }
    }
}

impl Try {
    /// Whether both asked the same.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.place, self.step, self.baud) == (other.place, other.step, other.baud)
    }

    /// Whether a slave has sent something, clean or not.
    pub fn is_answered(&self) -> bool {
        matches!(
            self.answer,
            Answer::Ack | Answer::Data { .. } | Answer::Several | Answer::Garbled(_) | Answer::Damaged
        )
    }

    pub fn is_clean(&self) -> bool {
        matches!(self.answer, Answer::Ack | Answer::Data { .. })
    }

    /// Whether nothing came that could be the answer.
    pub fn is_unanswered(&self) -> bool {
        matches!(self.answer, Answer::Silence | Answer::Stray)
            || (self.answer == Answer::Scrap && self.step == Step::Read)
    }
}

impl Observation {
    pub fn time(&self) -> Duration {
        match self {
            Self::Try(one) => one.start,
            Self::Unasked { time, .. } | Self::Foreign { time } => *time,
        }
    }

    pub fn as_try(&self) -> Option<&Try> {
        if let Self::Try(one) = self { Some(one) } else { None }
    }
}

/// Whether `place` is meant for one slave, and not for a group.
pub(crate) fn is_exact(place: Address) -> bool {
    match place {
        Address::Secondary(Selection(address)) => {
            (0..8).all(|digit| address.id.0 >> (4 * digit) & 0xF != 0xF)
        }
        _ => true,
    }
}

#[derive(Default)]
pub(crate) struct Evidence(VecDeque<Observation>);

impl Evidence {
    pub fn push(&mut self, observation: Observation) {
        if self.0.len() == MOST {
            self.0.pop_front();
        }
        self.0.push_back(observation);
    }

    pub fn since(&self, time: Duration) -> impl DoubleEndedIterator<Item = &Observation> {
        self.0.range(self.0.partition_point(|observation| observation.time() < time)..)
    }

    /// The tries since `time`, the latest first.
    pub fn tries_back_to(&self, time: Duration) -> impl Iterator<Item = &Try> {
        self.since(time).rev().filter_map(Observation::as_try)
    }

    /// Marks as damaged each garbled answer since `time` that `is_damaged_copy` of a telegram from `sender`, back to
    /// its previous telegram. Says whether there was one.
    pub fn mark_damaged(
        &mut self,
        time: Duration,
        sender: &Sender,
        is_damaged_copy: impl Fn(&[u8]) -> bool,
    ) -> bool {
        let mut has_marked = false;
        for observation in self.0.iter_mut().rev().take_while(|observation| observation.time() >= time) {
            let Observation::Try(one) = observation else { continue };
            match &one.answer {
                Answer::Data { sender: earlier, .. } if earlier.is(sender) => break,
                Answer::Garbled(bytes)
                    if one.place.is_some_and(|place| sender.is_at(place)) && is_damaged_copy(bytes) =>
                {
                    (one.answer, has_marked) = (Answer::Damaged, true);
                }
                _ => {}
            }
        }
        has_marked
    }
}
