//! Slaves that have one ID, and differ at most in medium, maker or version.

use mbus_proto::{Address, Manufacturer, Medium, SecondaryAddress, Selection};

use super::{Matched, Search};
use crate::link::NOBODY;
use crate::scan::digits::Mask;
use crate::scan::{ProblemKind, Span};
use crate::{Error, Result};

/// The media that meters have.
const LAST_MEDIUM: u8 = 0x19;
/// The first two of [`narrower`]'s ways take seconds, and the others minutes.
const QUICK_WAYS: usize = 2;
const WAYS: usize = 5;

/// `base` with each value of one more field: medium, well-known maker, version, and each byte of the maker.
fn narrower(base: SecondaryAddress, way: usize) -> Vec<SecondaryAddress> {
    let made_by = |code: u16| SecondaryAddress { manufacturer: Manufacturer(code), ..base };
    let [high, low] = base.manufacturer.0.to_be_bytes();
    match way {
        0 => (0..=LAST_MEDIUM).map(|medium| SecondaryAddress { medium: Medium(medium), ..base }).collect(),
        1 => Manufacturer::known().map(|(maker, _)| made_by(maker.0)).collect(),
        2 => (0..0xFF).map(|version| SecondaryAddress { version, ..base }).collect(),
        3 if high == 0xFF => (0x04..=0x6B).map(|high| made_by(u16::from_be_bytes([high, low]))).collect(),
        4 if low == 0xFF => (0..0xFF).map(|low| made_by(u16::from_be_bytes([high, low]))).collect(),
        _ => Vec::new(),
    }
}

impl Search<'_, '_> {
    /// All digits are settled, and there is still a collision. Unless it is noise, this reports it and
    /// tries to tell the slaves apart.
    pub(super) fn last_resort(&mut self, mask: Mask, span: &Span) -> Result<usize> {
        if !matches!(self.look(NOBODY)?, Matched::Nobody) {
            self.scanner.begin(Address::Secondary(mask.selection()));
            return Err(Error::Noise);
        }
        let kind = match self.look(mask.selection())? {
            Matched::Several | Matched::Phantom if !mask.has_wildcard() => ProblemKind::DuplicateId,
            Matched::Several | Matched::Phantom => ProblemKind::Collision,
            matched => return self.resolve(mask, matched, &[], span),
        };
        self.scanner.problem(kind.clone(), Address::Secondary(mask.selection()));
        self.tell_apart(mask, kind == ProblemKind::DuplicateId)?;
        Ok(2)
    }

    /// Lists the slaves under `mask` that a selection can tell apart. The slow ways are only tried where it
    /// `is_certain` that there are several.
    pub(super) fn tell_apart(&mut self, mask: Mask, is_certain: bool) -> Result<()> {
        let found = |search: &Self, under: Selection| {
            search
                .scanner
                .scan
                .devices
                .iter()
                .filter(|found| found.secondary.is_some_and(|it| under.matches(&it)))
                .count()
        };
        let mut base = mask.selection().0;
        for way in 0..if is_certain { WAYS } else { QUICK_WAYS } {
            for part in narrower(base, way).into_iter().map(Selection) {
                if way >= QUICK_WAYS && found(self, Selection(base)) > 1 {
                    break;
                }
                match if found(self, part) == 0 { self.look(part)? } else { Matched::Nobody } {
                    Matched::One(twin) if twin.is_confirmed => {
                        self.alone.extend(twin.secondary.map(|twin| (mask, twin.id)));
                        self.scanner.add(*twin);
                    }
                    Matched::Several | Matched::Phantom => {
                        base = part.0;
                        if way >= QUICK_WAYS {
                            break;
                        }
                    }
                    _ => {}
                }
            }
            if found(self, Selection(base)) > 1 && !mask.has_wildcard() {
                self.scanner.problem(ProblemKind::DuplicateId, Address::Secondary(mask.selection()));
                break;
            }
        }
        Ok(())
    }
}
