//! One look under a selection: it is read, to learn who matches.
//!
//! On a quiet line garbage is taken for several slaves at once, since the search would part them anyway. On a line that
//! damages frames it is read again first. Either way the garbage becomes a [lead](super::leads), and stays one until
//! two finds explain it, or one find whose answer it nearly is.

use mbus_proto::{Address, FrameBuf, Id, SecondaryAddress, Selection};

use super::leads::Lead;
use super::{Matched, Search};
use crate::Result;
use crate::heard::Heard;
use crate::link::weigh::garbage;
use crate::scan::Found;
use crate::scan::digits::{Mask, has_last_digits, neighbours};
use crate::scan::scanner::{Scanner, sender};
use crate::tally::likeness::{Likeness, breaks_off, likeness, looks_like_collision};

/// A slave that acknowledges so often, and sends no data, is unreadable.
const READINGS_IN_VAIN: usize = 6;
/// On a line that damages frames: how often garbage has to look like a collision, or to come at all, before it is one.
const LIKE_A_COLLISION: usize = 2;
const ANY_GARBAGE: usize = 5;
/// How many valid frames are passed over that may be the sum of two.
const DOUBTED: usize = 2;
/// The bytes of a telegram with a header and no records.
const SHORTEST_TELEGRAM: usize = 21;

impl Search<'_, '_> {
    pub(super) fn look(&mut self, selection: Selection) -> Result<Matched> {
        let (mask, start) = (Mask::of(selection.0.id), self.scanner.link.now());
        self.scanner.begin(Address::Secondary(selection));
        let (mut collided, mut doubted, mut in_vain, mut broken) = (Vec::new(), 0, 0, 0);
        loop {
            let ack = match self.scanner.open(selection)? {
                Heard::Silence => return Ok(Matched::Nobody),
                ack @ (Heard::Several | Heard::Scrap) if mask.has_wildcard() => {
                    self.note_acknowledgements(
                        mask,
                        ack == Heard::Several || !self.scanner.link.caution().damages,
                    );
                    return Ok(Matched::Several);
                }
                ack => ack,
            };
            // Several E5 in step look like one. Only the data tell them apart.
            let data = self.scanner.read(Address::SELECTED)?;
            match data.verdict() {
                Heard::Data(roll) if self.may_be_a_sum(&roll.first, &collided) && doubted < DOUBTED => {
                    doubted += 1
                }
                Heard::Data(roll) if ack != Heard::Several && !data.after_leftovers => {
                    let matched = self.identify(selection, &roll.first)?;
                    match &matched {
                        Matched::Phantom => self.note_reading(mask, 2, Some(&roll.first)),
                        Matched::One(found) if !found.is_confirmed => self.note_silent_find(mask, found),
                        _ => {}
                    }
                    return Ok(matched);
                }
                Heard::Garbled(bytes) if breaks_off(&bytes) && broken + 1 >= ANY_GARBAGE => {
                    return Ok(Matched::Unreadable);
                }
                Heard::Garbled(bytes) if breaks_off(&bytes) && !mask.has_wildcard() => {
                    self.note_reading(mask, 1, None);
                    broken += 1;
                }
                heard @ (Heard::Data(_) | Heard::Several | Heard::Garbled(_)) => {
                    // A meter that rests can only have been in the first.
                    if collided.is_empty() {
                        self.note_reading(mask, 2, garbage(std::slice::from_ref(&heard)).first().copied());
                    }
                    collided.push(heard);
                    if self.is_collision(&collided, mask) {
                        self.note_rest();
                        return Ok(Matched::Several);
                    }
                }
                // Neither an E5 nor data has come, so the bytes were noise.
                _ if ack == Heard::Scrap => return Ok(Matched::Nobody),
                _ => {
                    self.note_reading(mask, 1, None);
                    in_vain += 1;
                    if in_vain >= READINGS_IN_VAIN && !self.scanner.link.tries_again(in_vain, start) {
                        return Ok(Matched::Unreadable);
                    }
                }
            }
        }
    }

    /// Whether the readings that have `collided` under `mask` are enough. Under a whole ID the result is reported, so it
    /// takes twice the evidence.
    fn is_collision(&self, collided: &[Heard], mask: Mask) -> bool {
        let garbage = garbage(collided);
        let alike = (0..garbage.len())
            .filter(|at| looks_like_collision(garbage[*at], garbage[..*at].iter().copied()));
        let (telling, times) =
            (alike.count() + collided.len() - garbage.len(), if mask.has_wildcard() { 1 } else { 2 });
        let is_quiet =
            !self.scanner.link.caution().damages && !garbage.iter().any(|it| self.may_be_damage(it, mask));
        (is_quiet && collided.len() >= times)
            || telling >= times * LIKE_A_COLLISION
            || collided.len() >= times * ANY_GARBAGE
    }

    /// Whether `frame` has just come with a wrong checksum. So do two frames in step, whose sum is valid now and then.
    fn may_be_a_sum(&self, frame: &FrameBuf, collided: &[Heard]) -> bool {
        let line = self.scanner.link.caution();
        garbage(collided).iter().any(|garbage| likeness(garbage, frame, &line) == Likeness::OnlyChecksum)
    }

    /// Whether `garbage` is worth a second reading even on a quiet line: it is too short for two answers, or it is much
    /// like the answer of the device that was just found alone next to `mask`.
    fn may_be_damage(&self, garbage: &[u8], mask: Mask) -> bool {
        let contains = |part: &[u8]| garbage.windows(part.len()).any(|bytes| bytes == part);
        let was_alone = |id: Id| {
            self.alone.iter().any(|(under, own)| *own == id && under.open().count() == mask.open().count())
        };
        let is_like = |neighbour: SecondaryAddress| {
            let Some(id) = neighbours(neighbour.id).find(|id| mask.matches(*id)) else { return false };
            let header = SecondaryAddress { id, ..neighbour }.emit();
            was_alone(neighbour.id) && (contains(&header[..4]) || contains(&header[4..]))
        };
        garbage.len() < SHORTEST_TELEGRAM
            || self.scanner.scan.devices.iter().filter_map(|found| found.secondary).any(is_like)
    }

    /// Who has sent the valid `frame` in answer to `selection`.
    fn identify(&mut self, selection: Selection, frame: &FrameBuf) -> Result<Matched> {
        let Some(secondary) = sender(frame) else { return Ok(Matched::Unreadable) };
        if !Selection::by_id(selection.0.id).matches(&secondary) {
            return Ok(Matched::Phantom);
        }
        let (scanner, one) = (&mut *self.scanner, |found| Ok(Matched::One(Box::new(found))));
        let heard = scanner.heard(frame, secondary.into());
        let may_rest = !self.leads.iter().all(Lead::is_collision) || scanner.link.may_rest();
        let is_trusted = !may_rest && !scanner.link.caution().damages;
        if is_trusted && has_last_digits(selection.0.id) && continues_run(scanner, secondary) {
            return one(Found { is_confirmed: true, ..heard });
        }
        if let Some(found) = scanner.confirm(&heard)? {
            return one(found);
        }
        match scanner.select(selection)? {
            // It has acknowledged its whole ID before it was read.
            Heard::Silence if !Mask::of(selection.0.id).has_wildcard() => {
                one(Found { is_confirmed: true, ..heard })
            }
            Heard::Silence => one(heard),
            // It may have woken just now.
            _ => scanner.confirm(&heard)?.map_or(Ok(Matched::Phantom), one),
        }
    }
}

/// Whether a slave like `secondary` was found with the ID next to it. Frames that agree in the last two
/// digits do not add up to just that by chance, so such a find needs no confirmation.
fn continues_run(scanner: &Scanner<'_>, secondary: SecondaryAddress) -> bool {
    neighbours(secondary.id).any(|id| {
        let neighbour = Address::from(SecondaryAddress { id, ..secondary });
        scanner.scan.devices.iter().any(|found| found.address == neighbour)
    })
}
