//! Counter units in words, and what a sheet's numbers mean.

use mbus_proto::{Dimension, Medium, Unit};

use crate::text;
use crate::text::Text;
use crate::values::typed;

/// A size of `factor × 10^exponent` base units.
pub(crate) type Size = (Dimension, u32, i8);

/// The symbols on meters and their labels, in lower case.
const SYMBOLS: &[(&[&str], Size)] = &[
    (&["wh"], (Dimension::WattHours, 1, 0)),
    (&["kwh"], (Dimension::WattHours, 1, 3)),
    (&["gwh"], (Dimension::WattHours, 1, 9)),
    (&["j"], (Dimension::Joules, 1, 0)),
    (&["kj"], (Dimension::Joules, 1, 3)),
    (&["mj"], (Dimension::Joules, 1, 6)),
    (&["gj"], (Dimension::Joules, 1, 9)),
    // The international table calorie, in which heat meters count.
    (&["gcal"], (Dimension::Joules, 41_868, 5)),
    (&["ml", "cm³", "cm3"], (Dimension::Volume, 1, -6)),
    (&["l", "ltr", "liter", "litre", "liters", "litres", "litern", "dm³", "dm3"], (Dimension::Volume, 1, -3)),
    (&["hl"], (Dimension::Volume, 1, -1)),
    (&["m³", "m3", "m^3", "cbm", "kubikmeter", "nm³", "nm3", "nm^3"], (Dimension::Volume, 1, 0)),
    (&["g"], (Dimension::Mass, 1, -3)),
    (&["kg"], (Dimension::Mass, 1, 0)),
    (&["t"], (Dimension::Mass, 1, 3)),
    (&["s"], (Dimension::Time, 1, 0)),
    (&["min"], (Dimension::Time, 60, 0)),
    (&["h"], (Dimension::Time, 3600, 0)),
    (&["d"], (Dimension::Time, 86_400, 0)),
    (&["hca", "hkv"], (Dimension::Allocation, 1, 0)),
];

/// The size of a symbol such as `kWh`, in any case except where the case is the difference.
pub(crate) fn symbol(typed: &str) -> Option<Size> {
    match typed {
        "mWh" => Some((Dimension::WattHours, 1, -3)),
        "MWh" | "MWH" => Some((Dimension::WattHours, 1, 6)),
        // Mega or milli, giga or gram, gallon or gram: these may be meant either way.
        "ML" | "Ml" | "G" | "mJ" => None,
        _ => {
            let lower = typed.to_lowercase();
            SYMBOLS.iter().find(|(names, _)| names.contains(&lower.as_str())).map(|(_, size)| *size)
        }
    }
}

/// `10 l`. A unit that no label tells from another has its VIF too: `1 h (0x26)`.
pub fn name(unit: Unit) -> String {
    let code = format!("0x{:02X}", unit.vif());
    match unit.label() {
        Some((count, symbol)) if of_size(unit.size()) == Some(unit) => format!("{count} {symbol}"),
        Some((count, symbol)) => format!("{count} {symbol} ({code})"),
        None => code,
    }
}

fn of_size(size: Option<Size>) -> Option<Unit> {
    Unit::all().find(|unit| unit.size() == size)
}

/// Reads `10 l`, `kWh`, `0,01 m³` or `0x14`.
pub(crate) fn parse(typed: &str) -> Result<Unit, Text> {
    let by_size = || {
        let (number, rest) = typed.split_at(typed.find(char::is_alphabetic)?);
        let (dimension, factor, exponent) = symbol(rest)?;
        of_size(Some((dimension, factor, exponent.checked_add(power_of_ten(number.trim())?)?)))
    };
    (typed::code(typed).and_then(Unit::from_vif).filter(|unit| unit.size().is_some()))
        .or_else(|| Unit::all().find(|unit| name(*unit) == typed))
        .or_else(by_size)
        .ok_or_else(|| text!("parse-unit", typed = typed))
}

/// The exponent of `100` or `0,01`. `1.000` has none: it is one in English and a thousand in German.
fn power_of_ten(number: &str) -> Option<i8> {
    let zeros =
        |digits: &str| digits.bytes().all(|digit| digit == b'0').then(|| i8::try_from(digits.len()).ok())?;
    match number.split_once(['.', ',']) {
        None if number.is_empty() => Some(0),
        None => zeros(number.strip_prefix('1')?),
        Some(("" | "0", fraction)) => Some(-zeros(fraction.trim_end_matches('0').strip_suffix('1')?)? - 1),
        Some((whole, fraction)) => {
            zeros(fraction).filter(|count| *count != 3).and(zeros(whole.strip_prefix('1')?))
        }
    }
}

/// Whether a meter for `medium` can count in `unit`. Media that say little about it take any.
pub fn fits(unit: Unit, medium: Medium) -> bool {
    use Dimension::{Allocation, Joules, Mass, Volume, WattHours};
    let usual: &[Dimension] = match medium.name() {
        Some("electricity") => &[WattHours, Joules],
        Some("water" | "warm-water" | "hot-water" | "cold-water" | "dual-water" | "waste-water") => {
            &[Volume, Mass]
        }
        Some("heat" | "heat-inlet" | "cooling" | "cooling-inlet" | "heat-and-cooling") => {
            &[WattHours, Joules, Volume]
        }
        Some("gas" | "oil" | "steam") => &[Volume, Mass, WattHours, Joules],
        Some("compressed-air") => &[Volume, Mass],
        Some("heat-cost-allocator") => &[Allocation],
        _ => return true,
    };
    unit.size().is_some_and(|(dimension, ..)| usual.contains(&dimension))
}

/// `count` units as the meter's dial shows them, with every digit of the resolution: `45.120 m³`.
pub fn reading(count: u64, unit: Unit) -> Text {
    match dial(count, unit) {
        Some((number, symbol)) => Text::join([Text::decimal(number), symbol.into()], " "),
        None => Text::verbatim(format_args!("{count} × {}", name(unit))),
    }
}

/// The number, with a decimal point, and the symbol of [`reading`].
pub(crate) fn dial(count: u64, unit: Unit) -> Option<(String, &'static str)> {
    let (dimension, _, exponent) = unit.size()?;
    let (symbol, dial_exponent) = match dimension {
        Dimension::WattHours => ("kWh", 3),
        Dimension::Joules => ("MJ", 6),
        Dimension::Volume => ("m³", 0),
        Dimension::Mass => ("kg", 0),
        Dimension::Time | Dimension::Allocation => (unit.label()?.1, 0),
    };
    let digits = usize::from((exponent - dial_exponent).unsigned_abs());
    let (count, scale) = (u128::from(count), 10u128.pow(digits as u32));
    let number = match exponent < dial_exponent {
        true => format!("{}.{:0digits$}", count / scale, count % scale),
        false => (count * scale).to_string(),
    };
    Some((number, symbol))
}

/// `number` with zeros up to as many decimals as `other` has, as a dial shows them.
pub(crate) fn with_places_of(number: &str, other: &str) -> String {
    let places = other.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    match number.split_once('.').unwrap_or((number, "")) {
        (whole, decimals) if places > 0 => format!("{whole}.{decimals:0<places$}"),
        _ => number.to_owned(),
    }
}

/// What one pulse adds: `10 l`, `2.5 l` or `1/64 kWh`.
pub(crate) fn pulse(numerator: u16, denominator: u16, unit: Unit) -> Text {
    let Some(((count, symbol), denominator @ 1..)) = unit.label().zip(Some(u64::from(denominator))) else {
        return Text::verbatim(format_args!("{numerator}/{denominator} × {}", name(unit)));
    };
    let (numerator, denominator, symbol) = match (u64::from(numerator) * u64::from(count), symbol) {
        // A label says 2.5 l, never 2500 ml.
        (whole, "ml") if denominator == 1 && whole >= 1000 => (whole, 1000, "l"),
        (numerator, _) => (numerator, denominator, symbol),
    };
    let number = if (numerator * 1000).is_multiple_of(denominator) {
        let thousandths = numerator * 1000 / denominator;
        let digits = format!("{}.{:03}", thousandths / 1000, thousandths % 1000);
        Text::decimal(digits.trim_end_matches('0').trim_end_matches('.'))
    } else {
        Text::verbatim(format_args!("{numerator}/{denominator}"))
    };
    Text::join([number, symbol.into()], " ")
}
