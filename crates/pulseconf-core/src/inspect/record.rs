//! One record, for scripts and for people.

use mbus_proto::record::{Function, Reading, Value};
use mbus_proto::{Decimal, Hex, Manufacturer, Medium};
use serde::Serialize;

use super::family::Gloss;
use super::words;
use crate::text;
use crate::text::Text;
use crate::values::medium;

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

/// A record. The fields are its JSON, which is the same in every language.
///
/// `value` and `unit` may hold a device's own text, with any characters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RecordView {
    /// `instantaneous`, `maximum`, `minimum` or `error`.
    pub function: &'static str,
    /// 0 for the present value.
    pub storage: u64,
    /// 0 for the total.
    pub tariff: u32,
    /// 0 for the meter itself.
    pub subunit: u16,
    /// `volume`, or with what changes its meaning, `volume, upper limit`.
    pub quantity: String,
    /// An exact decimal in `unit`, an ISO date, text or hex.
    pub value: Option<String>,
    /// Empty if there is none.
    pub unit: String,
    /// Why there is no value, or why the meter doubts it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub problem: Option<String>,
    /// Whether `value` is an amount, and not text that may look like one.
    #[serde(skip)]
    pub(crate) is_number: bool,
    #[serde(skip)]
    name: Text,
    /// The part of the name that the VIF gives.
    #[serde(skip)]
    what: Text,
    #[serde(skip)]
    reading: Text,
}

impl RecordView {
    pub(super) fn new(reading: &Reading<'_>, gloss: Option<Gloss>) -> Self {
        let standard = reading.value.ok().map(|value| plain(reading, value));
        let (words, value) = match gloss {
            None => (reading.value.map_or_else(words::problem, |value| spoken(reading, value)), standard),
            Some(Gloss::Bytes(parts)) => (Text::join(parts, ", "), standard),
            Some(Gloss::Words(words)) => (words, standard),
            Some(Gloss::Instead(words, value)) => (words, value),
            Some(Gloss::Unchanged) => (text!("decode-unchanged"), None),
        };
        let flag = reading.flag().map(words::problem);
        let names: Vec<_> = [reading.quantity].into_iter().chain(reading.qualifiers()).collect();
        let quantity = format!("{} {}", names.join(", ").replace('-', " "), Hex(reading.makers_code));
        Self {
            function: reading.function.name(),
            storage: reading.storage,
            tariff: reading.tariff,
            subunit: reading.subunit,
            quantity: quantity.trim_end().to_owned(),
            problem: value.is_none().then_some(&words).or(flag.as_ref()).map(Text::to_string),
            is_number: matches!(reading.value, Ok(Value::Number(_))) && reading.identifier_digits().is_none(),
            value,
            unit: reading.unit.to_string(),
            name: Text::join([quantity_words(reading)].into_iter().chain(place(reading)), ", "),
            what: quantity_words(reading),
            reading: match flag {
                Some(flag) => text!("decode-flagged", value = words, flag = flag),
                None => words,
            },
        }
    }

    /// The quantity with its qualifiers, function, storage, tariff and subunit.
    pub fn name(&self) -> Text {
        self.name.clone()
    }

    /// The name with a `date` in place of the storage number. The subunit may be left out.
    pub(crate) fn name_on(&self, date: Option<Text>, with_subunit: bool) -> Text {
        let (what, storage) = match date {
            Some(date) => (text!("decode-on-date", what = self.what.clone(), date = date), 0),
            None => (self.what.clone(), self.storage),
        };
        let subunit = if with_subunit { self.subunit } else { 0 };
        Text::join([what].into_iter().chain(place_words(self.function, storage, self.tariff, subunit)), ", ")
    }

    /// The value with a unit that suits it, or why there is none. Never more than one line.
    pub fn reading(&self) -> Text {
        self.reading.clone()
    }

    /// Name and reading in one.
    pub(super) fn phrase(&self) -> Text {
        Text::join([self.name(), self.reading()], ": ")
    }
}

/// What the VIF and VIFEs say.
pub(super) fn quantity_words(reading: &Reading<'_>) -> Text {
    let name = match reading.quantity {
        "plain-text" => text!("quantity-plain-text", text = words::printable(&reading.unit.to_string())),
        quantity => Text::new(format!("quantity-{quantity}")),
    };
    if reading.qualifiers().next().is_none() && reading.makers_code.is_empty() {
        return name;
    }
    let qualifiers = reading.qualifiers().map(|name| Text::new(format!("qualifier-{name}")));
    let words = Text::join([name].into_iter().chain(qualifiers), ", ");
    match reading.makers_code {
        [] => words,
        code => Text::join([words, Text::verbatim(Hex(code))], " "),
    }
}

/// What the DIF and DIFEs say, where that is not the present total of the meter itself.
pub(super) fn place(reading: &Reading<'_>) -> impl Iterator<Item = Text> {
    place_words(reading.function.name(), reading.storage, reading.tariff, reading.subunit)
}

fn place_words(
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

/// The value for scripts. An identifier keeps its zeros.
fn plain(reading: &Reading<'_>, value: Value<'_>) -> String {
    let plain = value.to_string();
    match reading.identifier_digits() {
        Some(digits) if !plain.starts_with('-') => format!("{plain:0>digits$}"),
        _ => plain,
    }
}

fn spoken(reading: &Reading<'_>, value: Value<'_>) -> Text {
    match value {
        _ if reading.identifier_digits() > Some(1) => plain(reading, value).into(),
        Value::Number(number) => {
            code(reading, number).unwrap_or_else(|| amount(number, &reading.unit.to_string()))
        }
        Value::Date(date) => date.into(),
        Value::DateTime(time) => time.into(),
        Value::Timestamp(date, time) => Text::join([date.into(), Text::verbatim(time)], " "),
        Value::Address(address) => words::secondary(address),
        other => match other.to_string().trim() {
            "" => text!("decode-empty"),
            text => words::printable(text).into(),
        },
    }
}

/// A number that stands for something else.
fn code(reading: &Reading<'_>, number: Decimal) -> Option<Text> {
    let number =
        u64::try_from(number.to_integer()?).ok().filter(|_| reading.qualifiers().next().is_none())?;
    match reading.quantity {
        "medium" => Some(medium::name(Medium(number.try_into().ok()?))),
        "manufacturer" => Some(words::manufacturer(Manufacturer(number.try_into().ok()?))),
        "identification" | "fabrication-number" => Some(format!("{number:08}").into()),
        "error-flags" | "error-mask" | "digital-input" | "digital-output" => {
            Some(format!("0x{number:02X}").into())
        }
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
