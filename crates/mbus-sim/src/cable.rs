//! The faults of a cable that come by chance or by the clock.
//!
//! All chance on a bus comes from the one generator here, so a seed repeats a whole run.

use std::ops::Range;
use std::time::Duration;

use mbus_proto::{Baud, FrameBuf};

use crate::Fault;
use crate::fault::{Faults, argument};

/// What a UART reads when the line drops for a moment: a start bit, and some more zeros.
const GLITCHES: [u8; 5] = [0xFF, 0xFE, 0xFC, 0xF8, 0x00];
/// Nobody has listened to what is older than this, so it is not made up afterwards.
const REMEMBERED: Duration = Duration::from_secs(5);

/// Something that happens on the cable without the master's doing.
pub(crate) enum Event {
    StrayByte(u8),
    /// A request of the second master. The slaves do not hear it if it `is_jammed` by one of ours.
    Request {
        frame: Box<FrameBuf>,
        is_jammed: bool,
    },
}

pub(crate) struct Cable {
    pub(crate) random: fastrand::Rng,
    next_stray: Option<Duration>,
    next_request: Option<Duration>,
    /// How many requests the second master has sent, and when the latest ended.
    requests: usize,
    request_end: Duration,
    is_next_request_jammed: bool,
}

impl Cable {
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            random: fastrand::Rng::with_seed(seed),
            next_stray: None,
            next_request: None,
            requests: 0,
            request_end: Duration::ZERO,
            is_next_request_jammed: false,
        }
    }

    /// True in `percent` of a hundred calls.
    pub(crate) fn happens(&mut self, percent: u8) -> bool {
        percent > 0 && self.random.u8(..100) < percent
    }

    /// Whether [`Fault::Loss`] strikes the next frame.
    pub(crate) fn loses(&mut self, faults: &Faults) -> bool {
        self.happens(argument!(faults, Fault::Loss).copied().unwrap_or(0))
    }

    /// Loses `frame`, cuts it short or changes one bit of it.
    pub(crate) fn spoil(&mut self, frame: &mut Vec<u8>) {
        let at = self.random.usize(..frame.len().max(1));
        match (self.random.u8(..6), frame.get_mut(at)) {
            (0..3, Some(byte)) => *byte ^= 1 << self.random.u8(..8),
            (3, _) => frame.truncate(at),
            _ => frame.clear(),
        }
    }

    /// The delay of [`Fault::VaryingDelay`] for what follows the next request.
    pub(crate) fn delay(&mut self, faults: &Faults) -> Duration {
        for fault in &faults.0 {
            if let Fault::VaryingDelay(least, most) = fault {
                return *least + most.saturating_sub(*least).mul_f64(self.random.f64());
            }
        }
        Duration::ZERO
    }

    /// Whether a request of ours that is on the cable `during` this time meets one of the second master. Both are
    /// then lost.
    pub(crate) fn jams(&mut self, during: Range<Duration>) -> bool {
        let meets_next = self.next_request.is_some_and(|start| start < during.end);
        self.is_next_request_jammed |= meets_next;
        meets_next || self.request_end > during.start
    }

    /// When the next event is due.
    pub(crate) fn next_time(&self) -> Option<Duration> {
        self.next_stray.into_iter().chain(self.next_request).min()
    }

    /// Takes the next event that has begun by `now`, with its time.
    pub(crate) fn take(&mut self, faults: &Faults, now: Duration, baud: Baud) -> Option<(Duration, Event)> {
        let is_remembered = |time: &Duration| *time + REMEMBERED >= now;
        let mean = argument!(faults, Fault::StrayBytes).map(|mean| Duration::from_millis(1).max(*mean));
        self.next_stray = match (mean, self.next_stray.filter(is_remembered)) {
            (Some(mean), None) => Some(now + self.interval(mean)),
            (mean, next) => mean.and(next),
        };
        let logger = faults.0.iter().find_map(|fault| match fault {
            Fault::Logger(every, requests) if !every.is_zero() => Some((*every, requests)),
            _ => None,
        });
        self.next_request = match (logger, self.next_request.filter(is_remembered)) {
            (Some((every, _)), None) => Some(now + every.mul_f64(self.random.f64())),
            (logger, next) => logger.and(next),
        };

        let time = self.next_time().filter(|time| *time <= now)?;
        if self.next_stray == Some(time) {
            self.next_stray = Some(time + self.interval(mean?));
            return Some((time, Event::StrayByte(GLITCHES[self.random.usize(..GLITCHES.len())])));
        }
        let (every, requests) = logger?;
        self.next_request = Some(time + every);
        let frame = Box::new(requests.get(self.requests.checked_rem(requests.len())?)?.clone());
        self.requests += 1;
        self.request_end = time + baud.bits(11 * frame.len() as u32);
        Some((time, Event::Request { frame, is_jammed: std::mem::take(&mut self.is_next_request_jammed) }))
    }

    /// The time between two events that come independently of each other.
    fn interval(&mut self, mean: Duration) -> Duration {
        mean.mul_f64(-(1.0 - self.random.f64()).ln())
    }
}
