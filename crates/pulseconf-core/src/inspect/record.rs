//! One record, for scripts and for people.

use mbus_proto::record::{Profile, Reading, Value};
use mbus_proto::{Decimal, Hex, Manufacturer, Medium};
use serde::Serialize;

use super::family::Gloss;
use super::phrase::{amount, moment, place_words, qualified};
use super::profile::ProfileView;
use super::words;
use crate::text;
use crate::text::Text;
use crate::values::medium;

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
    /// The values of a compact profile, whose `value` is hex.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) profile: Option<Box<ProfileView>>,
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
            profile: None,
            unit: reading.unit.to_string(),
            name: Text::join([quantity_words(reading)].into_iter().chain(place(reading)), ", "),
            what: quantity_words(reading),
            reading: match flag {
                Some(flag) => text!("decode-flagged", value = words, flag = flag),
                None => words,
            },
        }
    }

    pub(super) fn with_profile(self, profile: Option<Profile<'_>>) -> Self {
        let Some(profile) = profile.as_ref().map(ProfileView::new) else { return self };
        Self { reading: profile.summary(), profile: Some(profile.into()), ..self }
    }

    /// Name and reading of each value in a compact profile, in the order sent. Other records have none.
    #[doc(hidden)]
    pub fn profile_rows(&self) -> impl Iterator<Item = [Text; 2]> {
        self.profile.iter().flat_map(|profile| profile.rows())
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
    qualified(reading, reading.qualifiers())
}

/// What the DIF and DIFEs say, where that is not the present total of the meter itself.
pub(super) fn place(reading: &Reading<'_>) -> impl Iterator<Item = Text> {
    place_words(reading.function.name(), reading.storage, reading.tariff, reading.subunit)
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
        Value::Address(address) => words::secondary(address),
        other => moment(other).unwrap_or_else(|| match other.to_string().trim() {
            "" => text!("decode-empty"),
            text => words::printable(text).into(),
        }),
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
