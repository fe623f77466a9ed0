//! What a port has shown: the evidence for its tally, and the habits of its meters.
//!
//! All of it is behind one shared handle, so that it outlasts a link whose port is closed and opened again.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use mbus_proto::{Address, Baud};

use super::deaf::Deaf;
use crate::Optical;
use crate::tally::evidence::{Evidence, Observation, Sender};
use crate::tally::{Cause, Caution, Tally};

/// The link is careful because of what it has seen in this time, so a line that was mended becomes quick again.
pub(super) const RECENT: Duration = Duration::from_secs(300);
/// Without any oddity, the tally is counted anew after this long.
const REVIEW: Duration = Duration::from_secs(30);

/// When a meter hears nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Habit {
    /// After its own E5.
    Pause,
    /// After SND_NKE.
    Busy,
    /// After a reading.
    Rest,
}

impl Habit {
    pub(crate) const ALL: [Self; 3] = [Self::Pause, Self::Busy, Self::Rest];

    /// How long it is waited for.
    pub const fn longest(self) -> Duration {
        Duration::from_millis(match self {
            Self::Pause => 310,
            Self::Busy => 13_000,
            Self::Rest => 125_000,
        })
    }
}

/// What the user should be told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum News {
    /// A meter has shown this habit, for the first time on this port.
    Learnt(Habit),
    /// A meter may have this habit, and is waited for, this long at most.
    Waiting(Habit, Duration),
    /// The link is looking for a device, and now tries this.
    Trying(Attempt),
}

/// One way to look for a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attempt {
    /// The rate.
    pub baud: Baud,
    /// The mode of the optical head.
    pub optical: Option<Optical>,
    /// Which try with this wake-up it is, from 1. On a cable it is always 1.
    pub number: u16,
    /// The link waits [`crate::Link::PATIENCE`] longer for the answer.
    pub is_patient: bool,
}

/// What is known of the line and the meters on one port. Its clones share that, so it can outlast a
/// [`Link`](crate::Link).
#[derive(Clone, Default)]
pub struct Habits(Arc<Mutex<Memory>>);

#[derive(Default)]
pub(super) struct Memory {
    pub evidence: Evidence,
    /// What the recent evidence called for, and until when that holds. Each oddity ends it.
    pub caution: Option<(Caution, Duration)>,
    /// The habits that a device may have, since it was once deaf in that way.
    pub suspects: Vec<(Sender, Habit)>,
    /// A scan has found that some device, it cannot say which, pauses.
    pub somebody_pauses: bool,
    learnt: Vec<Habit>,
    pub deaf: Vec<Deaf>,
    /// Until when unknown meters may rest, from a reading that has collided.
    pub crowd_until: Duration,
    /// The evidence before this time, and the lasting causes here, have been given to the user.
    reported_until: Duration,
    reported: Vec<Cause>,
    listener: Option<Box<dyn Fn(News) + Send>>,
}

impl Habits {
    /// Calls `listener` with each piece of news. Replaces the previous listener.
    pub fn on_news(&self, listener: impl Fn(News) + Send + 'static) {
        self.memory().listener = Some(Box::new(listener));
    }

    /// Whether a meter has shown `habit`.
    pub fn has(&self, habit: Habit) -> bool {
        self.memory().learnt.contains(&habit)
    }

    /// The tally of all that has happened since `time` on the link's clock.
    pub fn tally_since(&self, time: Duration) -> Tally {
        Tally::of(&Vec::from_iter(self.memory().evidence.since(time)))
    }

    /// The same for only the requests to `place`. On a large bus that is much quicker.
    pub fn tally_at(&self, place: Address, time: Duration) -> Tally {
        let is_for_place =
            |observation: &&Observation| observation.as_try().is_some_and(|one| one.place == Some(place));
        Tally::of(&Vec::from_iter(self.memory().evidence.since(time).filter(is_for_place)))
    }

    /// The tally since the last call, and what of it is worth telling: each fault, and once only what will not change.
    pub fn take_report(&self) -> (Tally, Vec<Cause>) {
        let since = self.memory().reported_until;
        let tally = self.tally_since(since);
        let mut memory = self.memory();
        let latest = memory.evidence.since(since).map(|observation| observation.time()).max();
        memory.reported_until = latest.map_or(since, |time| time + Duration::from_nanos(1));
        let mut causes = tally.causes();
        causes.retain(|cause| !memory.reported.contains(cause));
        memory.reported.extend(causes.iter().filter(|cause| !cause.is_fault()).cloned());
        (tally, causes)
    }

    /// Whether the device at `place`, or with [`Address::Any`] any device, may have `habit`.
    pub fn may_have(&self, place: Address, habit: Habit) -> bool {
        let memory = self.memory();
        (habit == Habit::Pause && memory.somebody_pauses)
            || memory.suspects.iter().any(|(sender, own)| *own == habit && sender.is_at(place))
    }

    /// Says whether some device pauses, of which it is not known which.
    pub(crate) fn set_somebody_pauses(&self, pauses: bool) {
        self.memory().somebody_pauses = pauses;
    }

    /// What the recent evidence calls for.
    pub(super) fn caution(&self, now: Duration) -> Caution {
        if let Some((caution, _)) = self.memory().caution.as_ref().filter(|(_, until)| now < *until) {
            return caution.clone();
        }
        let tally = self.tally_since(now.saturating_sub(RECENT));
        self.keep_habits(&tally);
        self.memory().caution.insert((tally.caution(), now + REVIEW)).0.clone()
    }

    /// Remembers the habits in `tally` beyond the time that it covers.
    fn keep_habits(&self, tally: &Tally) {
        for device in &tally.devices {
            let Some(sender) = device.sender else { continue };
            let suspects = &mut self.memory().suspects;
            for (known, _) in suspects.iter_mut().filter(|(known, _)| known.is(&sender)) {
                *known = sender;
            }
            for habit in Habit::ALL {
                // One lost telegram looks like a pause, but not like the seconds of the other habits.
                let is_suspect = device.deaf_times(habit) > usize::from(habit == Habit::Pause);
                if is_suspect && !suspects.contains(&(sender, habit)) {
                    suspects.push((sender, habit));
                }
            }
        }
        for cause in tally.causes() {
            if let Cause::Habit(_, habit) = cause
                && !self.has(habit)
            {
                self.memory().learnt.push(habit);
                self.tell(News::Learnt(habit));
            }
        }
    }

    /// Until when unknown meters may rest, from a reading that has collided. Sets that to `time`.
    pub(crate) fn replace_crowd_until(&self, time: Duration) -> Duration {
        std::mem::replace(&mut self.memory().crowd_until, time)
    }

    pub(super) fn tell(&self, news: News) {
        if let Some(listener) = &self.memory().listener {
            listener(news);
        }
    }

    pub(super) fn memory(&self) -> MutexGuard<'_, Memory> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
