//! The parts of a value's name and reading.

use mbus_proto::record::{Function, Reading, Value};
use mbus_proto::{Decimal, Hex};

use super::words;
use crate::text;
use crate::text::Text;

/// Per base unit, the larger ones that people read, largest first.
const LARGER_UNITS: &[(&str, u32, &str)] = &[
    ("Wh", 1000, "kWh"),
    ("varh", 1000, "kvarh"),
    ("VAh", 1000, "kVAh"),
    ("W", 1000, "kW"),
    ("J", 1_000_000_000, "GJ"),
    ("J", 1_000_000, "MJ"),
    ("J/h", 1_000_000, "MJ/h"),
    ("cal", 1_000_000, "Mcal"),
    ("s", 86_400, "d"),
    ("s", 3600, "h"),
    ("s", 60, "min"),
];

/// The quantity with these of its qualifiers.
pub(super) fn qualified(reading: &Reading<'_>, qualifiers: impl Iterator<Item = &'static str>) -> Text {
    let name = match reading.quantity {
        "plain-text" => text!("quantity-plain-text", text = words::printable(&reading.unit.to_string())),
        quantity => Text::new(format!("quantity-{quantity}")),
    };
    if reading.qualifiers().next().is_none() && reading.makers_code.is_empty() {
        return name;
    }
    let qualifiers = qualifiers.map(|name| Text::new(format!("qualifier-{name}")));
    let words = Text::join([name].into_iter().chain(qualifiers), ", ");
    match reading.makers_code {
        [] => words,
        code => Text::join([words, Text::verbatim(Hex(code))], " "),
    }
}

pub(super) fn place_words(
    function: &'static str,
    storage: u64,
    tariff: u32,
    subunit: u16,
) -> impl Iterator<Item = Text> {
    let parts = [
        (function != Function::Instantaneous.name())
            .then(|| Text::new(format!("decode-function-{function}"))),
        (storage != 0).then(|| text!("decode-storage", number = storage)),
        (tariff != 0).then(|| text!("decode-tariff", number = tariff)),
        (subunit != 0).then(|| text!("decode-subunit", number = subunit)),
    ];
    parts.into_iter().flatten()
}

/// A date, with or without a time of day.
pub(super) fn moment(value: Value<'_>) -> Option<Text> {
    match value {
        Value::Date(date) => Some(date.into()),
        Value::DateTime(time) => Some(time.into()),
        Value::Timestamp(date, time) => Some(Text::join([date.into(), Text::verbatim(time)], " ")),
        _ => None,
    }
}

/// The number in the largest unit that holds it exactly and is not larger than it.
pub(super) fn amount(number: Decimal, unit: &str) -> Text {
    let whole = number.to_integer().unwrap_or_default().unsigned_abs();
    let fits = |size: u32| whole >= size.into() && (unit != "s" || whole.is_multiple_of(size.into()));
    let mut larger = LARGER_UNITS.iter().filter(|&&(base, size, _)| base == unit && fits(size));
    let larger = larger.find_map(|&(_, size, symbol)| Some((number.checked_div(size)?, symbol)));
    let (number, unit) = larger.unwrap_or((number, unit));
    let number = Text::decimal(number);
    match unit {
        "" => number,
        "month" => text!("decode-months", number = number),
        "year" => text!("decode-years", number = number),
        _ => Text::join([number, words::printable(unit).into()], " "),
    }
}
