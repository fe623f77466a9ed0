//! Which digit of the ID to tell colliding slaves apart by.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use mbus_proto::{Id, Selection};

/// Digit positions in the order they are tried when nothing is known.
///
/// Position 0 is the last digit. Meters come in runs of consecutive IDs, so the tens go first: they cut a
/// run into groups of ten, in which nearly every units digit then finds a slave. IDs that agree in both
/// mostly differ in the hundreds, or in the first digit, which goes with the make.
const ORDER: [u32; 8] = [TENS, UNITS, 2, 7, 3, 6, 4, 5];
pub(super) const UNITS: u32 = 0;
pub(super) const TENS: u32 = 1;
/// The most slaves that one digit can tell apart.
pub(super) const FEW: usize = 10;

/// An ID of which some digits are settled, while the others are the wildcard F. A settled digit is F too if
/// the slave's own digit is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Mask {
    id: u32,
    /// One bit for each position.
    settled: u8,
}

impl Mask {
    pub(super) const ALL: Self = Self { id: u32::MAX, settled: 0 };

    /// With the digits of `id` that are not F.
    pub(super) fn of(id: Id) -> Self {
        let given = (0..8).filter(|position| digit(id, *position) != 0xF);
        given.fold(Self::ALL, |mask, position| mask.with(position, digit(id, position)))
    }

    pub(super) fn is_open(self, position: u32) -> bool {
        self.settled >> position & 1 == 0
    }

    pub(super) fn has_digit_in(self, position: u32, digits: RangeInclusive<u32>) -> bool {
        digits.contains(&digit(Id(self.id), position))
    }

    pub(super) fn with(self, position: u32, digit: u32) -> Self {
        let shift = 4 * position;
        Self { id: self.id & !(0xF << shift) | digit << shift, settled: self.settled | 1 << position }
    }

    pub(super) fn selection(self) -> Selection {
        Selection::by_id(Id(self.id))
    }

    pub(super) fn matches(self, id: Id) -> bool {
        self.selection().matches(&Selection::by_id(id).0)
    }

    pub(super) fn has_wildcard(self) -> bool {
        ORDER.iter().any(|position| digit(Id(self.id), *position) == 0xF)
    }

    /// Whether every ID that matches `other` also matches this mask.
    pub(super) fn covers(self, other: Self) -> bool {
        self.matches(Id(other.id))
    }

    /// This mask for any units digit, if it goes deeper than the units.
    pub(super) fn for_any_units(self) -> Option<Self> {
        (self.settled >> UNITS & 1 == 1 && self.settled >> 2 != 0).then(|| self.without(UNITS))
    }

    /// This mask with as many wildcards as it can have without matching one of `ids`.
    pub(super) fn widened(self, ids: &[Id]) -> Self {
        (0..8).fold(self, |mask, position| {
            let wider = mask.without(position);
            if wider == mask || ids.iter().any(|id| wider.matches(*id)) { mask } else { wider }
        })
    }

    fn without(self, position: u32) -> Self {
        Self { id: self.id | 0xF << (4 * position), settled: self.settled & !(1 << position) }
    }

    /// The position to settle next; `None` if all are settled. The slaves under this mask are assumed to
    /// resemble `next_door`, the IDs found under a neighbouring mask.
    pub(super) fn best_position(self, next_door: &[Id]) -> Option<u32> {
        let by_default = self.open().next()?;
        match by_default {
            TENS => Some(TENS),
            _ if next_door.len() > FEW => self.run_position(next_door).or(Some(by_default)),
            UNITS => Some(UNITS),
            _ => most_varied(self.open(), next_door),
        }
    }

    /// The position that sorts many `ids` into a few runs, if they are runs and not scattered.
    pub(super) fn run_position(self, ids: &[Id]) -> Option<u32> {
        most_varied(self.open().filter(|position| *position > TENS), ids)
            .filter(|position| ids.len() > FEW && values(ids, *position) < 8)
    }

    pub(super) fn open(self) -> impl Iterator<Item = u32> {
        ORDER.into_iter().filter(move |position| self.is_open(*position))
    }
}

/// The first of the positions at which `ids` have the most different digits.
fn most_varied(positions: impl Iterator<Item = u32>, ids: &[Id]) -> Option<u32> {
    positions.min_by_key(|position| Reverse(values(ids, *position)))
}

fn values(ids: &[Id], position: u32) -> usize {
    ids.iter().map(|id| digit(*id, position)).collect::<BTreeSet<_>>().len()
}

fn digit(id: Id, position: u32) -> u32 {
    id.0 >> (4 * position) & 0xF
}

/// Whether the tens and the units of `id` are both given.
pub(super) fn has_last_digits(id: Id) -> bool {
    [TENS, UNITS].iter().all(|position| digit(id, *position) != 0xF)
}

/// The IDs just before and after `id`.
pub(super) fn neighbours(id: Id) -> impl Iterator<Item = Id> {
    let number = id.to_string().parse::<u32>().ok();
    [-1, 1].into_iter().filter_map(move |step| Id::from_decimal(number?.checked_add_signed(step)?))
}
