//! The two counters of the fixed data structure (CI 73 and 77).

use super::quantity::{self, PLAIN, Scale, Scale::Counts, Scale::Ten};
use super::table::Table;
use super::value::{self, BCD_8, INTEGER_32};
use super::{Bytes, Count, Reading};

/// Status bit: the counters are signed binary, not BCD.
const BINARY: u8 = 0x01;
/// Status bit: the counters were stored at a fixed date.
const STORED: u8 = 0x02;
/// The second counter is a stored value in the unit of the first.
const HISTORIC: u8 = 0x3E;
const UNIT_BITS: u8 = 0x3F;

static UNITS: Table<Scale> = Table::new(&[
    (0x00, 0x00, "date-and-time", Ten("hhmmss", 0)),
    (0x01, 0x01, "date", Ten("DDMMYY", 0)),
    (0x02, 0x0A, "energy", Counts(Count::Energy, "Wh", 0)),
    (0x0B, 0x13, "energy", Counts(Count::Energy, "J", 3)),
    (0x14, 0x1C, "power", Ten("W", 0)),
    (0x1D, 0x25, "power", Ten("J/h", 3)),
    (0x26, 0x2E, "volume", Counts(Count::Volume, "m³", -6)),
    (0x2F, 0x37, "volume-flow", Ten("m³/h", -6)),
    (0x38, 0x38, "temperature", Ten("°C", -3)),
    (0x39, 0x39, "heat-cost-allocation", Counts(Count::Allocation, "", 0)),
    (0x3F, 0x3F, "dimensionless", PLAIN),
]);

/// Decodes `counters` with the status byte and the two bytes of medium and units.
pub(crate) fn read(status: u8, units: [u8; 2], counters: [Bytes<'_>; 2]) -> [Reading<'_>; 2] {
    let coding = if status & BINARY == 0 { BCD_8 } else { INTEGER_32 };
    let counter = |data, unit: u8, stored: bool| {
        let (name, measure) = quantity::find(&UNITS, unit);
        let mut reading = Reading::new(name, measure.unit, value::read(coding, data, measure));
        (reading.step, reading.role) = (measure.step(), measure.role);
        reading.storage = (stored || status & STORED != 0).into();
        reading
    };
    let ([first, second], [unit, other]) = (counters, units.map(|byte| byte & UNIT_BITS));
    let historic = other == HISTORIC;
    [counter(first, unit, false), counter(second, if historic { unit } else { other }, historic)]
}
