//! Sensus HRI: a water meter's pick-up. It is set up with [`super::standard`] records.

use core::ops::RangeInclusive;

use super::damage::{despite_erased_vifs, find_counter, undamaged};
use super::{Damage, TAIL, find};
use crate::record::Record;
use crate::{Bcd, FrameBuf, Header, Id, Manufacturer, Response, Unit};

/// The HRI's version.
pub const VERSION: u8 = 0x01;
/// The VIFs of its index: 1 l to 1 m³.
pub const VIFS: RangeInclusive<u8> = 0x13..=0x16;

/// Sensus and its forerunners.
const MAKERS: [&str; 4] = ["SPX", "AQA", "SOC", "SEN"];
const METER_NUMBER: [u8; 2] = [0x0C, 0x78];
const INDEX: u8 = 0x0E;

/// What an HRI answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answer {
    /// Addresses and status.
    pub header: Header,
    /// The number of the water meter under the HRI.
    pub meter_number: Id,
    /// The index's unit.
    pub unit: Unit,
    /// Twelve digits, of which eight can be set.
    pub index: Bcd<6>,
}

impl Answer {
    /// `None` unless an HRI sent this. Other Sensus meters share its maker code, so the answer must
    /// hold nothing but the two records and manufacturer data.
    pub fn parse(response: &Response<'_>) -> Option<Self> {
        Self::salvage(response).and_then(undamaged)
    }

    /// Like [`Self::parse`], but a value out of range is flagged and holds a placeholder.
    pub fn salvage(response: &Response<'_>) -> Option<(Self, Damage)> {
        despite_erased_vifs(response, Self::read)
    }

    fn read(response: &Response<'_>) -> Option<(Self, Damage)> {
        let header = response.header;
        let is_maker = |code| Manufacturer::from_code(code) == Some(header.secondary.manufacturer);
        let is_known = |record: Record<'_>| {
            matches!(record.key(), [INDEX, _]) || record.key() == METER_NUMBER || record.key() == TAIL
        };
        if !MAKERS.into_iter().any(is_maker)
            || header.secondary.version != VERSION
            || !response.records().all(|record| record.is_ok_and(is_known))
        {
            return None;
        }
        let meter_number = Id(u32::from_le_bytes(find(response, &METER_NUMBER)?));
        let (unit, index) = find_counter(response, &[INDEX])
            .filter(|(unit, _)| unit.is_none_or(|unit| VIFS.contains(&unit.vif())))?;
        let mut damage = Damage::default();
        let (unit, index) = damage.reading(unit, Bcd::parse(index));
        Some((Self { header, meter_number, unit, index }, damage))
    }

    /// The RSP_UD.
    pub fn emit(&self) -> FrameBuf {
        self.header.emit(|out| {
            out.put_record(&METER_NUMBER, &self.meter_number.0.to_le_bytes());
            out.put_record(&[INDEX, self.unit.vif()], &self.index.emit());
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::check::response;
    use crate::hex;

    const ANSWER: &str = "68 1D 1D 68 08 00 72 78 56 34 12 18 4E 01 07 01 00 00 00 0C 78 22 33 44 55 0E 13 67 45 23 01 00 00 60 16";

    #[test]
    fn the_worked_answer_holds_in_both_directions() {
        let answer = Answer::parse(&response(ANSWER)).unwrap();
        assert_eq!(
            (answer.meter_number, answer.unit, answer.index.get()),
            (Id(0x5544_3322), Unit::LITRE, 1234567)
        );
        assert_eq!(answer.emit().to_string(), ANSWER);
    }

    #[test]
    fn each_of_its_makers_is_known() {
        for (code, known) in [("SPX", true), ("AQA", true), ("SOC", true), ("SEN", true), ("REL", false)] {
            let mut answer = response(ANSWER);
            answer.header.secondary.manufacturer = Manufacturer::from_code(code).unwrap();
            assert_eq!(Answer::parse(&answer).is_some(), known, "{code}");
        }
    }

    #[test]
    fn a_sensus_heat_meter_is_no_hri() {
        let hri = response(ANSWER);
        assert_eq!(Answer::parse(&Response { data: &[hri.data, &hex("02 5A 10 02")].concat(), ..hri }), None);
    }
}
