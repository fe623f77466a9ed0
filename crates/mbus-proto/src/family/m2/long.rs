//! What the long answer holds beyond the short one.

use super::{Answer, Counter};
use crate::family::damage::{despite_erased_vifs, find_counter};
use crate::family::find;
use crate::{Date, FrameBuf, Id, Response, Unit};

/// How many monthly values a port keeps.
pub const MONTHS: usize = 15;

const FABRICATION_NUMBER: [u8; 2] = [0x0C, 0x78];
/// Two whole records: 15 values, one month apart.
const SERIES: [u8; 10] = [0x89, 0x04, 0xFD, 0x22, 0x15, 0x89, 0x04, 0xFD, 0x28, 0x01];
const NEWEST: [u8; 3] = [0x82, 0x0B, 0x6C];
const FIRMWARE: [u8; 3] = [0x0D, 0xFD, 0x0F];
const FIRMWARE_LEN: u8 = 5;
const ERROR_FLAGS: [u8; 3] = [0x01, 0xFD, 0x17];
const OLDEST_STORAGE: u8 = 8;

/// The further records of a long answer. What is `None` is missing or unreadable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Long {
    /// The device's serial number.
    pub fabrication_number: Option<Id>,
    /// The day of the last of `months`.
    pub newest: Option<Date>,
    /// The count at the start of each month, oldest first. A month not yet stored is 0.
    pub months: [Option<Counter>; MONTHS],
    /// The firmware's version in reading order, such as `1.2.3`. A device may send any bytes.
    pub firmware: Option<[u8; 5]>,
    /// Memory errors in the due-date and monthly values; 0 is none.
    pub error_flags: Option<u8>,
}

/// DIF and DIFE of a month, counted from the oldest.
fn dib(month: usize) -> [u8; 2] {
    let storage = OLDEST_STORAGE + month as u8;
    [0x8C | (storage & 1) << 6, storage >> 1]
}

impl Long {
    /// `None` unless an M2 or M4 sent this, with monthly values. A month in another unit than the
    /// counter's is unreadable.
    pub fn parse(response: &Response<'_>) -> Option<Self> {
        despite_erased_vifs(response, |response| {
            let (answer, damage) = Answer::read(response)?;
            let unit = (!damage.unit).then_some(answer.unit);
            let months: [_; MONTHS] = core::array::from_fn(|month| find_counter(response, &dib(month)));
            months.iter().any(Option::is_some).then(|| Self {
                fabrication_number: find(response, &FABRICATION_NUMBER).map(u32::from_le_bytes).map(Id),
                newest: find(response, &NEWEST).and_then(Date::parse),
                months: months.map(|month| Counter::parse(month.filter(|(its, _)| *its == unit)?.1)),
                firmware: match find(response, &FIRMWARE) {
                    Some([FIRMWARE_LEN, e, d, c, b, a]) => Some([a, b, c, d, e]),
                    _ => None,
                },
                error_flags: find(response, &ERROR_FLAGS).map(|[flags]| flags),
            })
        })
    }

    pub(super) fn put(&self, out: &mut FrameBuf, unit: Unit) {
        if let Some(number) = self.fabrication_number {
            out.put_record(&FABRICATION_NUMBER, &number.0.to_le_bytes());
        }
        out.put(&SERIES);
        out.put_record(&NEWEST, &Date::emit_or_zeros(self.newest));
        for (month, count) in self.months.iter().enumerate() {
            out.put_record(&dib(month), &[unit.vif()]);
            out.put(&count.map_or([0xFF; 4], Counter::emit));
        }
        if let Some([a, b, c, d, e]) = self.firmware {
            out.put_record(&FIRMWARE, &[FIRMWARE_LEN, e, d, c, b, a]);
        }
        if let Some(flags) = self.error_flags {
            out.put_record(&ERROR_FLAGS, &[flags]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::check::response;
    use crate::{Hex, hex};

    const ANSWER: &str = "68 BA BA 68 08 06 72 78 56 34 12 AC 48 42 07 01 00 00 00 0C 13 07 00 00 00 04 6D \
        1E 09 4E 33 42 6C 41 31 4C 13 00 00 00 00 42 EC 7E 61 31 0C 78 56 34 12 00 89 04 \
        FD 22 15 89 04 FD 28 01 82 0B 6C 41 33 8C 04 13 00 01 00 00 CC 04 13 00 02 00 00 \
        8C 05 13 00 03 00 00 CC 05 13 00 04 00 00 8C 06 13 00 05 00 00 CC 06 13 00 06 00 \
        00 8C 07 13 00 07 00 00 CC 07 13 00 08 00 00 8C 08 13 00 09 00 00 CC 08 13 00 10 \
        00 00 8C 09 13 00 11 00 00 CC 09 13 00 12 00 00 8C 0A 13 00 13 00 00 CC 0A 13 00 \
        14 00 00 8C 0B 13 00 15 00 00 0D FD 0F 05 33 2E 32 2E 31 01 FD 17 00 0F C1 25 00 \
        0C 0F 16";

    fn changed(good: &str, bad: &str) -> Option<Long> {
        let whole = response(ANSWER);
        Long::parse(&Response { data: &hex(&Hex(whole.data).to_string().replace(good, bad)), ..whole })
    }

    #[test]
    fn the_worked_answer_holds_in_both_directions() {
        let long = Long::parse(&response(ANSWER)).unwrap();
        let expected = Long {
            fabrication_number: Some(Id(0x0012_3456)),
            newest: Date::new(2026, 3, 1),
            months: core::array::from_fn(|month| Counter::new(100 * (month as u64 + 1))),
            firmware: Some(*b"1.2.3"),
            error_flags: Some(0),
        };
        assert_eq!(long, expected);
        assert_eq!(Answer::parse(&response(ANSWER)).unwrap().emit_long(&long).to_string(), ANSWER);
    }

    #[test]
    fn a_short_answer_has_no_months() {
        let short = Answer::parse(&response(ANSWER)).unwrap().emit();
        assert_eq!(Long::parse(&response(&short.to_string())), None);
    }

    #[test]
    fn an_unreadable_month_leaves_the_others() {
        for bad in ["CC 04 13 FF FF", "CC 04 14 00 02"] {
            let months = changed("CC 04 13 00 02", bad).unwrap().months;
            assert_eq!(months[..3], [Counter::new(100), None, Counter::new(300)]);
        }
    }

    #[test]
    fn the_months_outlast_damage_elsewhere() {
        assert_eq!(changed("0F C1 25", "0F C1 FF"), Long::parse(&response(ANSWER)));
    }
}
