//! What the tries of one request add up to: an answer, a failure, or that it has to be asked again. This is pure.

use mbus_proto::{FrameBuf, PrimaryAddress};

use crate::Error;
use crate::heard::{Heard, Roll};
use crate::tally::Caution;
use crate::tally::likeness::{Likeness, breaks_off, differences, likeness, looks_like_collision};

/// Garbage has to come so often before it is a collision, and twice as often where the line makes garbage too.
const TELLING_GARBAGE: usize = 3;
/// Colliding answers now and then add up to a valid one. So many must be clean where that may have happened.
const CONFIRMED: usize = 3;
/// How often a request is repeated after garbage, beyond its tries for silence.
const MOST_GARBAGE: usize = 12;

/// The answer that a request is due.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Due {
    Ack,
    /// From the slave at this A field.
    Data(u8),
    AckOrData(u8),
}

impl Due {
    fn data(self, heard: &Heard) -> Option<&Roll> {
        match (self, heard) {
            (Self::Data(address) | Self::AckOrData(address), Heard::Data(roll))
                if is_from(&roll.first, address) =>
            {
                Some(roll)
            }
            _ => None,
        }
    }
}

/// Whether `frame` can be the answer to a request with the A field `address`.
pub(crate) fn is_from(frame: &FrameBuf, address: u8) -> bool {
    address > PrimaryAddress::MAX
        || frame.frame().control_and_address().is_some_and(|(_, from)| from == address)
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ruling {
    Acknowledged,
    Data(Box<Roll>),
    AskAgain,
    /// Garbage comes again. It is a collision, unless it also follows a request that nobody may answer.
    Garbage,
    Failed(Error),
}

/// What is weighed beside the tries themselves.
pub(crate) struct Scales<'a> {
    pub due: Due,
    /// After so many tries without an answer, nobody is there.
    pub tries: usize,
    pub caution: &'a Caution,
}

impl Scales<'_> {
    /// Weighs all that the tries have `heard`, in their order.
    pub fn weigh(&self, heard: &[Heard]) -> Ruling {
        let count = |is_it: fn(&Heard) -> bool| heard.iter().filter(|heard| is_it(heard)).count();
        let telling = TELLING_GARBAGE * if self.caution.damages { 2 } else { 1 };
        match heard.last() {
            Some(Heard::Ack) if !matches!(self.due, Due::Data(_)) => return Ruling::Acknowledged,
            Some(Heard::Babble) => return Ruling::Failed(Error::Noise),
            // Another master's answer may stand beside ours, while its request went unheard.
            Some(Heard::Several)
                if !self.caution.has_other_master || count(|it| *it == Heard::Several) >= TELLING_GARBAGE =>
            {
                return Ruling::Failed(Error::Collision);
            }
            _ => {}
        }
        let is_exhausted = heard.len() >= self.tries + MOST_GARBAGE;
        if let Some(first) = heard.iter().position(|heard| self.due.data(heard).is_some()) {
            return self.weigh_data(&heard[..first], &heard[first..], is_exhausted);
        }

        let garbage = garbage(heard);
        let others =
            |at: usize| garbage.iter().enumerate().filter(move |(other, _)| *other != at).map(|(_, it)| *it);
        let collisions =
            (0..garbage.len()).filter(|at| looks_like_collision(garbage[*at], others(*at))).count();
        let may_be_acks = |heard: &Heard| *heard == Heard::Scrap && !matches!(self.due, Due::Data(_));
        // Too few bytes to compare: they tell only by coming twice as often, and with no silence in between.
        let acks = heard.iter().rev().take_while(|it| may_be_acks(it)).count();
        if collisions >= telling || acks >= 2 * TELLING_GARBAGE {
            return Ruling::Garbage;
        }
        let is_in_vain =
            |heard: &&Heard| (heard.is_next_to_nothing() && !may_be_acks(heard)) || heard.is_answer();
        if heard.iter().filter(is_in_vain).count() < self.tries && !is_exhausted {
            return Ruling::AskAgain;
        }
        let is_absent = count(|it| *it == Heard::Silence) > 0
            && !heard.iter().rev().take(self.tries).any(Heard::is_from_slaves);
        match garbage.iter().filter(|garbage| !breaks_off(garbage)).count() {
            _ if is_absent => Ruling::Failed(Error::Silence),
            count if collisions >= telling.min(count).max(TELLING_GARBAGE) => Ruling::Garbage,
            TELLING_GARBAGE.. if !self.caution.damages => Ruling::Garbage,
            _ => Ruling::Failed(Error::Noise),
        }
    }

    /// For tries of which those `since` the first clean answer confirm or contradict it.
    fn weigh_data(&self, before: &[Heard], since: &[Heard], is_exhausted: bool) -> Ruling {
        let clean: Vec<&Roll> = since.iter().filter_map(|heard| self.due.data(heard)).collect();
        let Some((latest, earlier)) = clean.split_last() else { return Ruling::AskAgain };
        let damages = self.caution.damages;
        let unexplained = |heard: &[Heard]| {
            garbage(heard)
                .iter()
                .filter(|it| likeness(it, &latest.first, self.caution) != Likeness::Damaged)
                .count()
        };
        if unexplained(since) >= if damages { TELLING_GARBAGE + clean.len() } else { 1 } {
            return Ruling::Failed(Error::Collision);
        }
        // A checksum of one byte lets through one in 256 frames that were hit more than once. So on a line that does
        // that, the same has to come twice. Three that all differ are a counter that runs.
        let agrees = earlier.iter().any(|other| differences(&other.first, &latest.first) == 0);
        let is_sure = match unexplained(before) + unexplained(since) {
            _ if !latest.unasked.is_empty() => true,
            0 => !self.caution.corrupts || agrees || clean.len() >= CONFIRMED,
            _ => clean.len() >= CONFIRMED,
        };
        // A meter that rests confirms nothing.
        let has_fallen_silent =
            since.iter().filter(|it| it.is_next_to_nothing()).count() >= self.tries.max(2);
        if !(is_sure || has_fallen_silent || is_exhausted) {
            return Ruling::AskAgain;
        }
        // The latest of those that are most like the others.
        let oddness =
            |one: &&&Roll| clean.iter().map(|other| differences(&one.first, &other.first)).sum::<usize>();
        Ruling::Data(Box::new((*clean.iter().rev().min_by_key(oddness).unwrap_or(latest)).clone()))
    }
}

pub(crate) fn garbage(heard: &[Heard]) -> Vec<&[u8]> {
    heard
        .iter()
        .filter_map(|heard| if let Heard::Garbled(bytes) = heard { Some(&bytes[..]) } else { None })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tally::likeness::tests::{in_step, telegram};

    fn weigh(due: Due, damages: bool, heard: &[Heard]) -> Ruling {
        let caution = Caution { damages, corrupts: damages, ..Caution::default() };
        Scales { due, tries: 3, caution: &caution }.weigh(heard)
    }

    fn clean(id: u32) -> Heard {
        Heard::judge(&telegram(5, id, 9))
    }

    fn damaged(at: usize) -> Heard {
        let mut bytes = telegram(5, 0x1234, 8).to_vec();
        bytes[at] ^= 1;
        Heard::judge(&bytes)
    }

    fn collided() -> Heard {
        Heard::judge(&in_step(&telegram(5, 0x1234, 8), &telegram(5, 0x8765, 8)))
    }

    #[test]
    fn stray_bytes_do_not_make_an_empty_address_noisy_or_crowded() {
        let heard = [Heard::Stray, Heard::Scrap, Heard::Silence, Heard::Stray];
        assert_eq!(weigh(Due::Ack, false, &heard[..3]), Ruling::AskAgain);
        assert_eq!(weigh(Due::Ack, false, &heard), Ruling::Failed(Error::Silence));
    }

    #[test]
    fn only_garbage_that_comes_again_is_a_collision() {
        assert_eq!(weigh(Due::Data(5), false, &[damaged(9), damaged(20), damaged(24)]), Ruling::AskAgain);
        assert_eq!(weigh(Due::Data(5), false, &[collided(), collided()]), Ruling::AskAgain);
        assert_eq!(weigh(Due::Data(5), false, &[collided(), collided(), collided()]), Ruling::Garbage);
    }

    #[test]
    fn an_answer_that_always_breaks_off_is_no_collision() {
        let cut = Heard::judge(&telegram(5, 0x1234, 8)[..20]);
        assert_eq!(weigh(Due::Data(5), false, &vec![cut; 15]), Ruling::Failed(Error::Noise));
    }

    #[test]
    fn an_answer_after_damage_is_taken_and_one_after_a_collision_is_confirmed() {
        let is_taken = |heard: &[Heard]| matches!(weigh(Due::Data(5), false, heard), Ruling::Data(_));
        assert!(is_taken(&[damaged(20), clean(0x1234)]));
        assert!(!is_taken(&[collided(), clean(0x1234), clean(0x1234)]));
        assert!(is_taken(&[collided(), clean(0x1234), clean(0x1234), clean(0x1234)]));
        let again = [collided(), clean(0x1234), collided()];
        assert_eq!(weigh(Due::Data(5), false, &again), Ruling::Failed(Error::Collision));
    }

    #[test]
    fn on_a_line_that_damages_frames_the_values_have_to_come_twice() {
        assert_eq!(weigh(Due::Data(5), true, &[clean(0x1234), clean(0x1235)]), Ruling::AskAgain);
        assert!(matches!(weigh(Due::Data(5), true, &[clean(0x1234), clean(0x1234)]), Ruling::Data(_)));
    }

    #[test]
    fn of_three_readings_that_differ_the_odd_one_is_not_taken() {
        let Heard::Data(second) = clean(0x1235) else { panic!() };
        let ruling = weigh(Due::Data(5), true, &[clean(0x1234), clean(0x1235), clean(0x7777_7777)]);
        assert_eq!(ruling, Ruling::Data(second));
    }

    #[test]
    fn another_masters_traffic_does_not_use_up_the_tries() {
        assert_eq!(weigh(Due::Ack, false, &vec![Heard::Disturbed; 5]), Ruling::AskAgain);
        assert_eq!(weigh(Due::Ack, false, &vec![Heard::Disturbed; 15]), Ruling::Failed(Error::Noise));
    }
}
