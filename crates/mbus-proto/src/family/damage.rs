//! Answers in which a value is out of range, as after a fault in the device's memory.

use crate::record::{EXTENSION, Record, Records};
use crate::{Frame, PulseValue, Response, Unit};

/// What an erased byte of memory reads as. In the place of a VIF, its top bit announces a VIFE that is not
/// there, so the records after it are cut in the wrong places.
const ERASED: u8 = 0xFF;
/// The VIFs of a fabrication number and an ID, which have the DIF of a counter.
const NUMBERS: [u8; 2] = [0x78, 0x79];

/// The values of one input that are out of range. Each holds a placeholder that means nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Damage {
    /// The counter's VIF is no unit.
    pub unit: bool,
    /// The count is not decimal, negative or too wide.
    pub counter: bool,
    /// The same for the count on the last due date.
    pub due_counter: bool,
    /// The numerator of the pulse value.
    pub numerator: bool,
    /// The denominator of the pulse value.
    pub denominator: bool,
}

impl Damage {
    /// Whether any value is out of range.
    pub fn any(self) -> bool {
        self != Self::default()
    }

    /// Unit and count, or their placeholders.
    pub(super) fn reading<C: Default>(&mut self, unit: Option<Unit>, count: Option<C>) -> (Unit, C) {
        (self.unit, self.counter) = (unit.is_none(), count.is_none());
        (unit.unwrap_or(Unit::LITRE), count.unwrap_or_default())
    }

    /// The pulse value, with 1 in the place of a part that is out of range.
    pub(super) fn pulse_value<const MIN: u16, const MAX: u16, const DENOMINATOR: u16>(
        &mut self,
        numerator: Option<u16>,
        denominator: u16,
    ) -> PulseValue<MIN, MAX, DENOMINATOR> {
        let numerator = numerator.filter(|it| (MIN..=MAX).contains(it));
        let denominator = Some(denominator).filter(|it| (1..=DENOMINATOR).contains(it));
        (self.numerator, self.denominator) = (numerator.is_none(), denominator.is_none());
        PulseValue::new(numerator.unwrap_or(1), denominator.unwrap_or(1)).unwrap_or(PulseValue::ONE)
    }
}

/// The answer that `salvage` returned, unless one of its values is out of range.
pub(super) fn undamaged<T>((answer, damage): (T, Damage)) -> Option<T> {
    (!damage.any()).then_some(answer)
}

/// The unit and data of the counter that has these DIF bytes; the unit is `None` if the VIF names none. If
/// several records fit, one with a unit is preferred.
pub(super) fn find_counter<const N: usize>(
    response: &Response<'_>,
    dib: &[u8],
) -> Option<(Option<Unit>, [u8; N])> {
    let counters =
        response.records().flatten().filter_map(|record| match record.key().strip_prefix(dib)? {
            &[vif] if !NUMBERS.contains(&vif) => Some((Unit::from_vif(vif), record.array()?)),
            _ => None,
        });
    counters.min_by_key(|(unit, _)| unit.is_none())
}

/// Calls `read` on the answer. If that fails, clears the top bit of each erased VIF, so that the records
/// are cut in the right places, and calls `read` again.
pub(super) fn despite_erased_vifs<T>(
    response: &Response<'_>,
    read: impl Fn(&Response<'_>) -> Option<T>,
) -> Option<T> {
    read(response).or_else(|| {
        let mut data = heapless::Vec::<u8, { Frame::MAX_DATA }>::from_slice(response.data).ok()?;
        let mut rest = data.as_mut_slice();
        while let Some(last_dif) = rest.iter().position(|byte| byte & EXTENSION == 0) {
            if rest.first() == Some(&Record::FILLER) {
                rest = rest.get_mut(1..)?;
                continue;
            }
            // Only a counter's VIF is kept in memory and can be erased. A counter has six binary bytes, or
            // eight or twelve digits.
            let is_counter = matches!(rest.first()? & 0x0F, 0x06 | 0x0C | 0x0E);
            if let Some(vif) = rest.get_mut(last_dif + 1).filter(|vif| is_counter && **vif == ERASED) {
                *vif &= !EXTENSION;
            }
            let len = Records::new(rest).next()?.ok()?.len();
            rest = rest.get_mut(len..)?;
        }
        read(&Response { data: &data, ..*response })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::{hri, hydro, m1, m2};
    use crate::{Header, SecondaryAddress, hex};

    const M2: &str =
        "0C 13 20 51 04 00 04 6D 1E 09 4E 33 42 6C 41 31 4C 13 00 00 04 00 42 EC 7E 61 31 0F C1 25 00 0C";
    const M1: &str = "06 06 0A 32 01 00 00 00 0F 01 01 40";
    const HYDRO: &str = "06 06 40 E2 01 00 00 00 02 86 28 03 02 86 40 16 03 00 00 00 00 00 82 40 96 28 01 01 \
        87 40 79 00 00 00 18 24 23 95 07";
    const HRI: &str = "0C 78 22 33 44 55 0E 13 67 45 23 01 00 00";

    const NONE: Damage =
        Damage { unit: false, counter: false, due_counter: false, numerator: false, denominator: false };
    const UNIT: Damage = Damage { unit: true, ..NONE };
    const COUNTER: Damage = Damage { counter: true, ..NONE };
    const NUMERATOR: Damage = Damage { numerator: true, ..NONE };
    const DENOMINATOR: Damage = Damage { denominator: true, ..NONE };

    fn answer(maker_and_version: &str, records: &str) -> Response<'static> {
        let secondary = hex(&format!("78 56 34 12 {maker_and_version} 07")).try_into().unwrap();
        let secondary = SecondaryAddress::parse(secondary);
        let header = Header { primary: 1, secondary, access: 1, status: 0, signature: 0 };
        Response { header, data: hex(records).leak() }
    }

    #[test]
    fn a_damaged_m2_keeps_its_other_values() {
        for (good, bad, damage) in [
            (" 13 ", " 7E ", UNIT),
            (" 13 ", " FF ", UNIT),
            ("20 51", "2A 51", COUNTER),
            ("00 00 04 00 42", "FF FF FF FF 42", Damage { due_counter: true, ..NONE }),
            ("4C 13", "4C FF", Damage { due_counter: true, ..NONE }),
            ("C1 25", "C1 FF", NUMERATOR),
        ] {
            let response = answer("AC 48 41", &M2.replace(good, bad));
            let (salvaged, found) = m2::Answer::salvage(&response).unwrap();
            assert_eq!((found, m2::Answer::parse(&response)), (damage, None), "{bad}");
            assert_eq!((salvaged.tail.port, salvaged.tail.pulse_value.denominator()), (1, 256));
            assert_eq!(salvaged.counter.get(), if damage.counter { 0 } else { 45120 });
        }
    }

    #[test]
    fn a_damaged_m1_is_salvaged() {
        for (good, bad, damage) in
            [("06 06", "06 FF", UNIT), ("00 0F", "01 0F", COUNTER), ("01 40", "01 00", DENOMINATOR)]
        {
            let response = answer("AC 48 08", &M1.replace(good, bad));
            assert_eq!(m1::Answer::salvage(&response).unwrap().1, damage);
            assert_eq!(m1::Answer::parse(&response), None);
        }
    }

    #[test]
    fn fillers_do_not_hide_an_erased_vif() {
        let erased = M2.replace(" 13 ", " FF ");
        let expected = m2::Answer::salvage(&answer("AC 48 41", &erased)).unwrap();
        for padded in [format!("2F 2F {erased}"), erased.replace("04 6D", "2F 04 6D")] {
            assert_eq!(m2::Answer::salvage(&answer("AC 48 41", &padded)), Some(expected), "{padded}");
        }
        let trailing = format!("{} 2F", HRI.replace("0E 13", "0E FF"));
        assert_eq!(hri::Answer::salvage(&answer("18 4E 01", &trailing)).unwrap().1, UNIT);
    }

    #[test]
    fn each_input_of_a_hydro_port_has_its_own_damage() {
        for (good, bad, damage) in [
            ("40 E2 01 00 00 00", "FE FF FF FF FF FF", [COUNTER, NONE]),
            ("28 03 02", "28 00 02", [NUMERATOR, NONE]),
            ("28 01 01", "28 01 80", [NONE, DENOMINATOR]),
            ("86 40 16", "86 40 FF", [NONE, UNIT]),
        ] {
            let response = answer("24 23 95", &HYDRO.replace(good, bad));
            assert_eq!(hydro::Answer::salvage(&response).unwrap().1, damage);
            assert_eq!(hydro::Answer::parse(&response), None);
        }
    }

    #[test]
    fn a_damaged_hri_is_salvaged_but_an_energy_meter_is_none() {
        let salvage = |good, bad| hri::Answer::salvage(&answer("18 4E 01", &HRI.replace(good, bad)));
        assert_eq!(salvage("67 45", "6F 45").unwrap().1, COUNTER);
        assert_eq!(salvage("0E 13", "0E FF").unwrap().1, UNIT);
        assert_eq!(salvage("0E 13", "0E 06"), None);
    }

    #[test]
    fn a_fabrication_number_is_no_damaged_counter() {
        assert_eq!(m2::Answer::salvage(&answer("AC 48 42", &M2.replace("0C 13", "0C 78"))), None);
    }
}
