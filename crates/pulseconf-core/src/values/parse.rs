//! Values as people type them, in English or German.

use mbus_proto::{Address, Id, PrimaryAddress};

use super::medium;
use super::typed::{date, date_time, means_now, now, whole};
use crate::text;
use crate::text::Text;
use crate::values::field::{Field, Value};
use crate::values::units;

impl Field {
    /// Reads a typed value, or says what is wrong with it. A clock also takes `now`.
    pub fn parse(self, typed: &str) -> Result<Value, Text> {
        let typed = typed.trim();
        let (value, complaint) = match self {
            Self::Primary => {
                (whole(typed).and_then(PrimaryAddress::new).map(Value::Primary), text!("parse-primary"))
            }
            Self::Id => {
                (typed.parse().ok().filter(|id: &Id| id.is_decimal()).map(Value::Id), text!("parse-id"))
            }
            Self::Medium => (medium::parse(typed).map(Value::Medium), text!("parse-medium")),
            Self::Unit => return units::parse(typed).map(Value::Unit),
            Self::Numerator => (whole(typed).map(Value::Numerator), text!("parse-factor")),
            Self::Denominator => (whole(typed).map(Value::Denominator), text!("parse-factor")),
            Self::Counter => (whole(typed).map(Value::Counter), text!("parse-counter")),
            Self::Clock if means_now(typed) => (now().map(Value::Clock), text!("parse-clock")),
            Self::Clock => (date_time(typed).map(Value::Clock), text!("parse-clock")),
            Self::NextDueDate => (date(typed).map(Value::NextDueDate), text!("parse-date")),
            Self::Tariff => (switch(typed, &[], &[]).map(Value::Tariff), text!("parse-switch")),
            Self::LongSampling => (is_long(typed).map(Value::LongSampling), text!("parse-length")),
            Self::LongAnswer => (is_long(typed).map(Value::LongAnswer), text!("parse-length")),
        };
        value.ok_or_else(|| complaint.with("typed", typed))
    }
}

/// Reads a typed address: 0 to 250, 254, an ID of 8 digits, or all 16 digits.
pub fn parse_address(typed: &str) -> Result<Address, Text> {
    typed.trim().parse().map_err(|_| text!("parse-address", typed = typed.trim()))
}

fn is_long(typed: &str) -> Option<bool> {
    switch(typed, &["long", "lang"], &["short", "kurz"])
}

fn switch(typed: &str, also_on: &[&str], also_off: &[&str]) -> Option<bool> {
    let word = typed.to_lowercase();
    let among = |usual: &[&str], also: &[&str]| usual.iter().chain(also).any(|known| *known == word);
    let on = among(&["on", "true", "yes", "1", "ein", "an", "ja"], also_on);
    (on || among(&["off", "false", "no", "0", "aus", "nein"], also_off)).then_some(on)
}

#[cfg(test)]
mod tests {
    use mbus_proto::{Medium, Unit};

    use super::*;
    use crate::text::Language;

    #[test]
    fn every_value_reads_back_from_its_words_in_both_languages() {
        let clock = date_time("2026-03-14T09:30").unwrap();
        let others = [Value::Clock(clock), Value::NextDueDate(clock.date()), Value::Tariff(true)];
        let values =
            (0..=255).map(Medium).map(Value::Medium).chain(Unit::all().map(Value::Unit)).chain(others);
        for value in values {
            for language in Language::ALL {
                assert_eq!(value.field().parse(&value.text().render(language)), Ok(value));
            }
        }
    }

    #[test]
    fn usual_spellings_are_understood() {
        for (field, typed, meant) in [
            (Field::Medium, " WASSER ", "Water"),
            (Field::Medium, "Waerme", "Heat"),
            (Field::Medium, "7", "Water"),
            (Field::Unit, "10L", "10 l"),
            (Field::Unit, "0,01 m3", "10 l"),
            (Field::Unit, "kwh", "1 kWh"),
            (Field::Unit, "0.001 MWh", "1 kWh"),
            (Field::Unit, "0x14", "10 l"),
            (Field::Clock, "14.03.26 9:30", "2026-03-14 09:30"),
            (Field::Clock, "2026-03-14T09:30:59", "2026-03-14 09:30"),
            (Field::NextDueDate, "1.1.2027", "2027-01-01"),
            (Field::LongSampling, "short", "off"),
        ] {
            assert_eq!(field.parse(typed).unwrap().text().to_string(), meant, "{typed}");
        }
    }

    #[test]
    fn what_is_doubtful_is_refused_and_quoted() {
        for (field, typed) in [
            (Field::Primary, "251"),
            (Field::Id, "1234567"),
            (Field::Id, "1234567A"),
            (Field::Medium, "16"),
            (Field::Unit, "1.000 l"),
            (Field::Unit, "mwh"),
            (Field::Unit, "MWh"),
            (Field::Unit, "5 l"),
            (Field::Unit, "0x7A"),
            (Field::Numerator, "-1"),
            (Field::Counter, "45.120"),
            (Field::Counter, "99999999999999999999999"),
            (Field::Clock, "2026-03-14T09:30+02:00"),
            (Field::NextDueDate, "01/02/2027"),
            (Field::NextDueDate, "2027-02-29"),
        ] {
            assert!(field.parse(typed).unwrap_err().to_string().contains(typed), "{typed}");
        }
    }
}
