//! The VIF tables of EN 13757-3: what a record measures, and in which unit.
//!
//! Codes that later editions withdrew, such as the US gallon, keep their old meaning.

use super::Count;
use super::table::Table;
use crate::Decimal;
use Scale::{Counts, Date, Day, Duration, Identifier, Opaque, Ten, Times, Unsigned};

/// How the codes of a row turn data into a value.
#[derive(Clone, Copy)]
pub(super) enum Scale {
    /// In this unit. The first code has this power of ten, and each further code one more.
    Ten(&'static str, i8),
    /// Like `Ten`, for what is counted.
    Counts(Count, &'static str, i8),
    /// Like `Ten`, with a factor that converts to the unit, such as 60 from m³/min to m³/h.
    Times(u32, &'static str, i8),
    /// A duration. The first code has the unit at this index of [`DURATIONS`], and each further code the
    /// next.
    Duration(u8),
    /// A count, code or bit field.
    Unsigned,
    /// A number that names something, so that its leading zeros count.
    Identifier,
    /// A date or time, whose type follows from its length.
    Date,
    /// The same for the clock, or the day of a storage, rather than an event.
    Day,
    /// Bytes with a structure of their own.
    Opaque,
}

/// A number as it is sent.
pub(super) const PLAIN: Scale = Ten("", 0);
pub(super) const SECONDS: Scale = Duration(0);
const MINUTES: Scale = Duration(1);
const HOURS: Scale = Duration(2);
const DAYS: Scale = Duration(3);
const MONTHS: Scale = Duration(4);
const DURATIONS: [(u32, &str); 6] =
    [(1, "s"), (60, "s"), (3600, "s"), (86_400, "s"), (1, "month"), (1, "year")];

/// The name of every code that the standard leaves open.
pub(super) const RESERVED: &str = "reserved";
/// The name of VIF and VIFE 7F, behind which all VIFEs are the maker's.
pub(super) const MAKERS: &str = "manufacturer-specific";
pub(super) const DIMENSIONLESS: &str = "dimensionless";
pub(super) const CUMULATION: &str = "cumulation-counter";
pub(super) const IDENTIFICATION: &str = "identification";

static PRIMARY: Table<Scale> = Table::new(&[
    (0x00, 0x07, "energy", Counts(Count::Energy, "Wh", -3)),
    (0x08, 0x0F, "energy", Counts(Count::Energy, "J", 0)),
    (0x10, 0x17, "volume", Counts(Count::Volume, "m³", -6)),
    (0x18, 0x1F, "mass", Counts(Count::Mass, "kg", -3)),
    (0x20, 0x23, "on-time", SECONDS),
    (0x24, 0x27, "operating-time", SECONDS),
    (0x28, 0x2F, "power", Ten("W", -3)),
    (0x30, 0x37, "power", Ten("J/h", 0)),
    (0x38, 0x3F, "volume-flow", Ten("m³/h", -6)),
    (0x40, 0x47, "volume-flow", Times(60, "m³/h", -7)),
    (0x48, 0x4F, "volume-flow", Times(3600, "m³/h", -9)),
    (0x50, 0x57, "mass-flow", Ten("kg/h", -3)),
    (0x58, 0x5B, "flow-temperature", Ten("°C", -3)),
    (0x5C, 0x5F, "return-temperature", Ten("°C", -3)),
    (0x60, 0x63, "temperature-difference", Ten("K", -3)),
    (0x64, 0x67, "external-temperature", Ten("°C", -3)),
    (0x68, 0x6B, "pressure", Ten("bar", -3)),
    (0x6C, 0x6C, "date", Day),
    (0x6D, 0x6D, "date-and-time", Day),
    (0x6E, 0x6E, "heat-cost-allocation", Counts(Count::Allocation, "", 0)),
    (0x70, 0x73, "averaging-duration", SECONDS),
    (0x74, 0x77, "actuality-duration", SECONDS),
    (0x78, 0x78, "fabrication-number", Identifier),
    (0x79, 0x79, IDENTIFICATION, Identifier),
    (0x7A, 0x7A, "bus-address", Unsigned),
    (0x7C, 0x7C, "plain-text", PLAIN),
    (0x7E, 0x7E, "any", PLAIN),
    (0x7F, 0x7F, MAKERS, PLAIN),
]);

/// The codes that follow the VIF FB.
static ALTERNATE: Table<Scale> = Table::new(&[
    (0x00, 0x01, "energy", Counts(Count::Energy, "Wh", 5)),
    (0x02, 0x03, "reactive-energy", Counts(Count::ReactiveEnergy, "varh", 3)),
    (0x04, 0x05, "apparent-energy", Counts(Count::ApparentEnergy, "VAh", 3)),
    (0x06, 0x06, "coefficient-of-performance", Ten("", -1)),
    (0x08, 0x09, "energy", Counts(Count::Energy, "J", 8)),
    (0x0C, 0x0F, "energy", Counts(Count::Energy, "cal", 5)),
    (0x10, 0x11, "volume", Counts(Count::Volume, "m³", 2)),
    (0x14, 0x17, "reactive-power", Ten("var", 0)),
    (0x18, 0x19, "mass", Counts(Count::Mass, "kg", 5)),
    (0x1A, 0x1B, "relative-humidity", Ten("%", -1)),
    (0x20, 0x20, "volume", Counts(Count::Volume, "ft³", 0)),
    (0x21, 0x21, "volume", Counts(Count::Volume, "ft³", -1)),
    (0x22, 0x23, "volume", Counts(Count::Volume, "gal", -1)),
    (0x24, 0x24, "volume-flow", Ten("gal/min", -3)),
    (0x25, 0x25, "volume-flow", Ten("gal/min", 0)),
    (0x26, 0x26, "volume-flow", Ten("gal/h", 0)),
    (0x28, 0x29, "power", Ten("W", 5)),
    (0x2A, 0x2A, "phase-voltage-to-voltage", Ten("°", -1)),
    (0x2B, 0x2B, "phase-voltage-to-current", Ten("°", -1)),
    (0x2C, 0x2F, "frequency", Ten("Hz", -3)),
    (0x30, 0x31, "power", Ten("J/h", 8)),
    (0x34, 0x37, "apparent-power", Ten("VA", 0)),
    (0x58, 0x5B, "flow-temperature", Ten("°F", -3)),
    (0x5C, 0x5F, "return-temperature", Ten("°F", -3)),
    (0x60, 0x63, "temperature-difference", Ten("°F", -3)),
    (0x64, 0x67, "external-temperature", Ten("°F", -3)),
    (0x68, 0x6E, "unscaled-rating-factor", Unsigned),
    (0x70, 0x73, "temperature-limit", Ten("°F", -3)),
    (0x74, 0x77, "temperature-limit", Ten("°C", -3)),
    (0x78, 0x7F, "cumulated-maximum-power", Ten("W", -3)),
]);

/// The codes that follow the VIF FD.
static MAIN: Table<Scale> = Table::new(&[
    (0x00, 0x03, "credit", Ten("", -3)),
    (0x04, 0x07, "debit", Ten("", -3)),
    (0x08, 0x08, "access-number", Unsigned),
    (0x09, 0x09, "medium", Unsigned),
    (0x0A, 0x0A, "manufacturer", Unsigned),
    (0x0B, 0x0B, "parameter-set", Unsigned),
    (0x0C, 0x0C, "model-version", Unsigned),
    (0x0D, 0x0D, "hardware-version", Unsigned),
    (0x0E, 0x0E, "firmware-version", Unsigned),
    (0x0F, 0x0F, "software-version", Unsigned),
    (0x10, 0x10, "customer-location", Identifier),
    (0x11, 0x11, "customer", Identifier),
    (0x12, 0x12, "user-access-code", Identifier),
    (0x13, 0x13, "operator-access-code", Identifier),
    (0x14, 0x14, "system-operator-access-code", Identifier),
    (0x15, 0x15, "developer-access-code", Identifier),
    (0x16, 0x16, "password", Identifier),
    (0x17, 0x17, "error-flags", Unsigned),
    (0x18, 0x18, "error-mask", Unsigned),
    (0x19, 0x19, "security-key", Opaque),
    (0x1A, 0x1A, "digital-output", Unsigned),
    (0x1B, 0x1B, "digital-input", Unsigned),
    (0x1C, 0x1C, "baud-rate", Unsigned),
    (0x1D, 0x1D, "response-delay", Unsigned),
    (0x1E, 0x1E, "retries", Unsigned),
    (0x1F, 0x1F, "remote-control", Unsigned),
    (0x20, 0x20, "first-cyclic-storage", Unsigned),
    (0x21, 0x21, "last-cyclic-storage", Unsigned),
    (0x22, 0x22, "storage-block-size", Unsigned),
    (0x23, 0x23, "tariff-and-subunit-descriptor", Unsigned),
    (0x24, 0x29, "storage-interval", SECONDS),
    (0x2A, 0x2A, "operator-data", Unsigned),
    (0x2B, 0x2B, "second-of-the-minute", Unsigned),
    (0x2C, 0x2F, "duration-since-readout", SECONDS),
    (0x30, 0x30, "tariff-start", Date),
    (0x31, 0x33, "tariff-duration", MINUTES),
    (0x34, 0x39, "tariff-period", SECONDS),
    (0x3A, 0x3A, DIMENSIONLESS, PLAIN),
    (0x3B, 0x3B, "wireless-container", Opaque),
    (0x3C, 0x3F, "transmission-period", SECONDS),
    (0x40, 0x4F, "voltage", Ten("V", -9)),
    (0x50, 0x5F, "current", Ten("A", -12)),
    (0x60, 0x60, "reset-counter", Unsigned),
    (0x61, 0x61, CUMULATION, Unsigned),
    (0x62, 0x62, "control-signal", Unsigned),
    (0x63, 0x63, "day-of-week", Unsigned),
    (0x64, 0x64, "week-number", Unsigned),
    (0x65, 0x65, "day-change", Date),
    (0x66, 0x66, "parameter-activation", Unsigned),
    (0x67, 0x67, "supplier-information", Unsigned),
    (0x68, 0x6B, "duration-since-cumulation", HOURS),
    (0x6C, 0x6F, "battery-operating-time", HOURS),
    (0x70, 0x70, "battery-change", Date),
    (0x71, 0x71, "radio-level", Ten("dBm", 0)),
    (0x72, 0x72, "daylight-saving", Opaque),
    (0x73, 0x73, "listening-window", Opaque),
    (0x74, 0x74, "remaining-battery-life", DAYS),
    (0x75, 0x75, "meter-stops", Unsigned),
    (0x76, 0x76, "manufacturer-container", Opaque),
    (0x7F, 0x7F, MAKERS, PLAIN),
]);

/// The codes that follow FD FD.
static SECOND_LEVEL: Table<Scale> = Table::new(&[
    (0x00, 0x00, "selected-application", Unsigned),
    (0x02, 0x03, "remaining-battery-life", MONTHS),
]);

/// What kind of value a record's data is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Signed,
    Unsigned,
    Identifier,
    Date,
    Opaque,
}

/// What a value is to billing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Count(Count),
    Day,
    Other,
}

/// The scale of one code: a number counts `factor × 10^exponent` units.
#[derive(Clone, Copy)]
pub(super) struct Measure {
    pub kind: Kind,
    pub unit: &'static str,
    pub factor: u32,
    pub exponent: i16,
    pub role: Role,
}

impl Measure {
    pub(super) fn step(self) -> Decimal {
        Decimal::new(self.factor.into(), self.exponent)
    }
}

impl Scale {
    /// The scale of the code that lies `step` codes into the row.
    pub(super) fn at(self, step: u8) -> Measure {
        let number = |factor, unit, exponent| Measure {
            kind: Kind::Signed,
            unit,
            factor,
            exponent,
            role: Role::Other,
        };
        let other = |kind| Measure { kind, ..number(1, "", 0) };
        match self {
            Ten(unit, first) => number(1, unit, i16::from(first) + i16::from(step)),
            Counts(count, unit, first) => Measure { role: Role::Count(count), ..Ten(unit, first).at(step) },
            Day => Measure { role: Role::Day, ..other(Kind::Date) },
            Times(factor, unit, first) => number(factor, unit, i16::from(first) + i16::from(step)),
            Duration(first) => DURATIONS
                .get(usize::from(first + step))
                .map_or(other(Kind::Opaque), |&(factor, unit)| number(factor, unit, 0)),
            Unsigned => other(Kind::Unsigned),
            Identifier => other(Kind::Identifier),
            Date => other(Kind::Date),
            Opaque => other(Kind::Opaque),
        }
    }
}

/// The name and scale of `code` in `table`.
pub(super) fn find(table: &Table<Scale>, code: u8) -> (&'static str, Measure) {
    let (name, scale, step) = table.get(code).unwrap_or((RESERVED, PLAIN, 0));
    (name, scale.at(step))
}

/// The name and scale that a VIF leads to, and the VIFEs that remain to modify them.
#[inline]
pub(super) fn of(vif: u8, vifes: &[u8]) -> (&'static str, Measure, &[u8]) {
    let (table, code, rest) = match (vif, vifes) {
        (0xFB, [code, rest @ ..]) => (&ALTERNATE, *code, rest),
        (0xFD, [0xFD, code, rest @ ..]) => (&SECOND_LEVEL, *code, rest),
        (0xFD, [code, rest @ ..]) => (&MAIN, *code, rest),
        _ => (&PRIMARY, vif, vifes),
    };
    let (name, measure) = find(table, code);
    (name, measure, rest)
}
