//! Whether garbage is one slave's answer, damaged on the way, or the overlapping answers of several.
//!
//! The difference matters because a meter may rest after a reading. If garbage is followed by a clean answer, either
//! the line has damaged the first, or a second meter was in it and is now silent for two minutes.
//!
//! Damage is local: a bit, or a few characters in a row. Noise can also put the receiver out of step for a while, but
//! leaves the frame's length, and its start or its end. A second slave that is out of step garbles the whole length of
//! its own frame. One that is exactly in step only clears bits, wherever its frame differs, and nearly always in the ID
//! and the checksum.

use mbus_proto::FrameBuf;

use super::Caution;
use crate::heard::is_glitch;

/// The places of some fields in a telegram with a header.
const ID: std::ops::Range<usize> = 7..11;
const ACCESS: usize = 15;
/// The most characters that damage changes in a long frame. The shortest second frame has 21.
const LONGEST_DAMAGE: usize = 18;
/// What differs in a frame with one wrong character: that, the access number and the checksum.
const ONE_HIT: usize = 3;
/// How many readings may lie between the garbage and the clean answer.
const READINGS_BETWEEN: u8 = 4;

/// What garbage is, compared with a clean answer from the same place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Likeness {
    /// That answer, damaged.
    Damaged,
    /// That answer with a wrong checksum. So it looks too if two frames add up to a valid one now and then.
    OnlyChecksum,
    Other,
}

/// Compares `garbage` with `clean`. The worse the `line`, the more damage is believable.
pub(crate) fn likeness(garbage: &[u8], clean: &FrameBuf, line: &Caution) -> Likeness {
    let garbage = trimmed(garbage);
    let pairs = || garbage.iter().zip(clean.iter()).enumerate().filter(|(at, _)| *at != ACCESS);
    if garbage.len() < clean.len() && pairs().all(|(_, (got, sent))| got == sent) {
        return Likeness::Damaged;
    }
    let checksum = clean.len().saturating_sub(2);
    let sets_a_bit = |(at, (got, sent)): &(usize, (&u8, &u8))| *at != checksum && **got & **sent != **got;
    let in_step_until = pairs().find(sets_a_bit).map(|(at, _)| at);
    if garbage.len() >= clean.len() && in_step_until.is_none() {
        return in_step(garbage, clean, line.damages);
    }
    let distance = strsim::generic_levenshtein(&garbage.to_vec(), &clean.to_vec());
    let has_id = clean.get(ID).is_some_and(|id| garbage.windows(id.len()).any(|bytes| bytes == id));
    let has_checksum = match (garbage, &clean[..]) {
        ([.., got, 0x16], [.., sent, _]) => sent.wrapping_sub(*got) <= READINGS_BETWEEN,
        _ => false,
    };
    // Noise may have hit a collision too, whose ID then still shows it.
    let id_is_in_step = in_step_until.is_none_or(|at| at > ACCESS) && garbage.len() > ID.end;
    let is_sum = id_is_in_step && !has_id && !has_checksum;
    let limit = match line.is_noisy && garbage.len() <= clean.len() + ONE_HIT {
        _ if is_sum => ONE_HIT,
        true if has_id || has_checksum => clean.len() * 3 / 4,
        true => clean.len() / 2,
        false if has_id || has_checksum => LONGEST_DAMAGE.min(clean.len() / 3),
        false => ONE_HIT,
    };
    if distance <= limit.max(ONE_HIT) { Likeness::Damaged } else { Likeness::Other }
}

/// For garbage that a second slave could have made in step.
fn in_step(garbage: &[u8], clean: &[u8], damages: bool) -> Likeness {
    let checksum = clean.len().saturating_sub(2);
    let without_access =
        |frame: &[u8]| Some(frame.get(checksum)?.wrapping_sub(*frame.get(ACCESS).unwrap_or(&0)));
    let is_sum_wrong = without_access(garbage) != without_access(clean);
    let differs = |at: usize| at != ACCESS && at != checksum && garbage.get(at) != clean.get(at);
    let places =
        (0..garbage.len()).filter(|at| differs(*at) && !at.checked_sub(1).is_some_and(differs)).count();
    let is_long = (0..garbage.len()).filter(|at| differs(*at)).count() > LONGEST_DAMAGE / 2;
    // Each place counts once, and those where a second slave would show count twice. It shows in both.
    let weight = places + usize::from(ID.into_iter().any(differs)) + 2 * usize::from(is_sum_wrong);
    match weight {
        _ if places == 0 => Likeness::OnlyChecksum,
        _ if is_long => Likeness::Other,
        ..=2 => Likeness::Damaged,
        3 if damages => Likeness::Damaged,
        4 if damages && !(is_sum_wrong && ID.into_iter().any(differs)) => Likeness::Damaged,
        _ => Likeness::Other,
    }
}

/// Whether `garbage` is what a collision leaves and damage seldom does: nothing like a frame, or the same as one of
/// the `others`.
pub(crate) fn looks_like_collision<'a>(garbage: &[u8], mut others: impl Iterator<Item = &'a [u8]>) -> bool {
    let garbage = trimmed(garbage);
    let is_shaped = match *garbage {
        [0x68, length, again, 0x68, ..] if length == again => {
            garbage.len() <= usize::from(length) + 6 + ONE_HIT
        }
        _ => false,
    };
    let is_same = |other: &[u8]| {
        let (other, checksum) = (trimmed(other), garbage.len().saturating_sub(2));
        let is_equal = |at: usize| at == ACCESS || at == checksum || other[at] == garbage[at];
        other.len() == garbage.len() && (0..garbage.len()).all(is_equal)
    };
    !breaks_off(garbage) && (!is_shaped || others.any(is_same))
}

/// Whether `garbage` starts as a long frame and ends well short of its length. A second slave cannot shorten a frame,
/// while a converter that sags under its load does so each time.
pub(crate) fn breaks_off(garbage: &[u8]) -> bool {
    match *trimmed(garbage) {
        [0x68, length, again, 0x68, ref rest @ ..] => {
            length == again && rest.len() + ONE_HIT < usize::from(length) && rest.last() != Some(&0x16)
        }
        _ => false,
    }
}

/// In how many bytes two valid telegrams differ, apart from the access number and the checksum.
pub(crate) fn differences(one: &[u8], other: &[u8]) -> usize {
    let counts = |at: &usize| *at != ACCESS && at + 2 != one.len();
    (0..one.len().max(other.len())).filter(counts).filter(|at| one.get(*at) != other.get(*at)).count()
}

/// Without the glitches before and behind.
fn trimmed(bytes: &[u8]) -> &[u8] {
    let start = bytes.iter().position(|byte| !is_glitch(*byte)).unwrap_or(0);
    let end = bytes.iter().rposition(|byte| !is_glitch(*byte)).map_or(bytes.len(), |last| last + 1);
    &bytes[start..end]
}

#[cfg(test)]
pub(crate) mod tests {
    use mbus_proto::{Header, Id, Manufacturer, Medium, Response, SecondaryAddress};

    use super::*;

    /// A telegram whose reading is its ID.
    pub fn telegram(primary: u8, id: u32, access: u8) -> FrameBuf {
        let secondary = SecondaryAddress {
            id: Id(id),
            manufacturer: Manufacturer::SPX,
            version: 1,
            medium: Medium::WATER,
        };
        let header = Header { primary, secondary, access, status: 0, signature: 0 };
        Response { header, data: &[&[0x04, 0x13][..], &id.to_be_bytes(), &[0x2F; 8]].concat() }
            .emit()
            .unwrap()
    }

    pub fn in_step(one: &[u8], other: &[u8]) -> Vec<u8> {
        one.iter().zip(other).map(|(one, other)| one & other).collect()
    }

    #[test]
    fn one_wrong_bit_a_stray_byte_or_a_break_anywhere_is_damage() {
        let (sent, clean) = (telegram(5, 0x1234_5217, 7), telegram(5, 0x1234_5217, 8));
        for at in 0..sent.len() {
            let mut copies = vec![sent[..at.max(1)].to_vec(), [&sent[..at], &[0xA5], &sent[at..]].concat()];
            copies.extend((0..8).map(|bit| [&sent[..at], &[sent[at] ^ 1 << bit], &sent[at + 1..]].concat()));
            for copy in copies {
                assert_ne!(likeness(&copy, &clean, &Caution::default()), Likeness::Other, "{copy:02X?}");
            }
        }
    }

    #[test]
    fn a_second_slave_is_not_damage_even_on_a_bad_line() {
        let (own, other) = (telegram(5, 0x1234_5217, 7), telegram(2, 0x6610_4217, 0));
        let behind = [&own[..12], &[0x21; 23], &other[23..]].concat();
        for garbage in [in_step(&own, &other), behind, [&own[..], &other[3..]].concat()] {
            let line = Caution { damages: true, is_noisy: true, ..Caution::default() };
            assert_eq!(
                likeness(&garbage, &telegram(5, 0x1234_5217, 8), &line),
                Likeness::Other,
                "{garbage:02X?}"
            );
        }
    }

    #[test]
    fn damage_falls_anywhere_and_a_collision_is_the_same_each_time() {
        let hit = |at: usize| {
            let mut copy = telegram(5, 0x77, at as u8).to_vec();
            copy[at] ^= 1;
            copy
        };
        assert!(!looks_like_collision(&hit(20), [&hit(9)[..]].into_iter()));
        let collision = |access| in_step(&telegram(5, 0x1234, access), &telegram(6, 0x8765, access));
        assert!(looks_like_collision(&collision(2), [&collision(1)[..]].into_iter()));
        assert!(looks_like_collision(&[0x21; 30], std::iter::empty()));
        let start = &telegram(5, 0x77, 1)[..20];
        assert!(!looks_like_collision(start, [start].into_iter()));
    }
}
