//! Puts out-of-range bytes into an answer, as a device with a fault in its memory does.

use mbus_proto::family::Damage;
use mbus_proto::{Frame, FrameBuf, Response};

use crate::model::Family;

/// The VIF "manufacturer specific".
const NO_UNIT: u8 = 0x7F;
/// Fills a damaged count. As BCD it is not decimal, and as a binary number it is negative or too wide.
const ERASED: u8 = 0xFF;
/// The DIFE of a HYDRO-PORT's second input.
const SUBUNIT: u8 = 0x40;
const FABRICATION_NUMBER: u8 = 0x78;

/// Whether the family's answer has a value outside its range for each of these fields.
pub(crate) fn is_possible(damage: Damage, family: Family) -> bool {
    let Damage { due_counter, numerator, denominator, .. } = damage;
    !match family {
        Family::M2 => denominator,
        Family::M1 => due_counter || numerator,
        Family::Hydro => due_counter,
        Family::Hri => due_counter || numerator || denominator,
    }
}

/// A copy of `answer` with damaged bytes. `first` applies to the input that the answer starts with, and
/// `second` to the second input of a HYDRO-PORT or IZAR.
pub(super) fn spoil(answer: &FrameBuf, [first, second]: [Damage; 2]) -> Option<FrameBuf> {
    let response = Response::parse(&answer.frame())?;
    let mut bytes: heapless::Vec<u8, { Frame::MAX_LEN }> = response.data.iter().copied().collect();
    let mut rest = bytes.as_mut_slice();
    for record in response.records().flatten() {
        let key = rest.split_off_mut(..record.key().len())?;
        let data = rest.split_off_mut(..record.data().len())?;
        let damage = if matches!(record.dib(), [_, SUBUNIT]) { second } else { first };
        let (vif, count_is_damaged) = match key {
            [0x0C, FABRICATION_NUMBER] => continue,
            [0x06 | 0x0C | 0x0E, vif] | [0x86, SUBUNIT, vif] => (vif, damage.counter),
            [0x4C, vif] => (vif, damage.due_counter),
            [0x8C | 0xCC, _, vif] => (vif, false),
            [0x02, vif, _] | [0x82, SUBUNIT, vif, _] => {
                for (byte, is_damaged) in data.iter_mut().zip([damage.numerator, damage.denominator]) {
                    *byte = if is_damaged { 0 } else { *byte };
                }
                (vif, false)
            }
            [0x0F] => {
                if let [_, numerator, denominator, ..] = data {
                    *numerator = if damage.numerator { ERASED } else { *numerator };
                    *denominator = if damage.denominator { 0 } else { *denominator };
                }
                continue;
            }
            _ => continue,
        };
        if damage.unit {
            *vif |= NO_UNIT;
        }
        if count_is_damaged {
            data.fill(ERASED);
        }
    }
    Response { data: &bytes, ..response }.emit()
}
