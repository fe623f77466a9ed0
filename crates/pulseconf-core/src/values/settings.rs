//! A set of values: what an input holds, or what is to change on it.

use mbus_proto::{Address, Date, DateTime, Id, Medium, PrimaryAddress, SecondaryAddress, Selection, Unit};
use serde::{Deserialize, Serialize};

use crate::text;
use crate::text::Text;
use crate::values::field::{Field, Value};
use crate::values::{typed, units};

/// At most one value per field. `None` is a field that an input lacks, or that a change leaves alone.
///
/// Serialises with the keys of the command line's JSON.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Stored", try_from = "Stored")]
#[non_exhaustive]
#[expect(missing_docs, reason = "described on Value")]
pub struct Settings {
    pub primary: Option<PrimaryAddress>,
    pub id: Option<Id>,
    pub medium: Option<Medium>,
    pub unit: Option<Unit>,
    pub numerator: Option<u16>,
    pub denominator: Option<u16>,
    pub counter: Option<u64>,
    pub clock: Option<DateTime>,
    pub next_due_date: Option<Date>,
    pub tariff: Option<bool>,
    pub long_sampling: Option<bool>,
    pub long_answer: Option<bool>,
}

impl Settings {
    /// The value of `field`.
    pub fn get(&self, field: Field) -> Option<Value> {
        match field {
            Field::Primary => self.primary.map(Value::Primary),
            Field::Id => self.id.map(Value::Id),
            Field::Medium => self.medium.map(Value::Medium),
            Field::Unit => self.unit.map(Value::Unit),
            Field::Numerator => self.numerator.map(Value::Numerator),
            Field::Denominator => self.denominator.map(Value::Denominator),
            Field::Counter => self.counter.map(Value::Counter),
            Field::Clock => self.clock.map(Value::Clock),
            Field::NextDueDate => self.next_due_date.map(Value::NextDueDate),
            Field::Tariff => self.tariff.map(Value::Tariff),
            Field::LongSampling => self.long_sampling.map(Value::LongSampling),
            Field::LongAnswer => self.long_answer.map(Value::LongAnswer),
        }
    }

    /// Puts `value` into its field.
    pub fn set(&mut self, value: Value) {
        match value {
            Value::Primary(primary) => self.primary = Some(primary),
            Value::Id(id) => self.id = Some(id),
            Value::Medium(medium) => self.medium = Some(medium),
            Value::Unit(unit) => self.unit = Some(unit),
            Value::Numerator(numerator) => self.numerator = Some(numerator),
            Value::Denominator(denominator) => self.denominator = Some(denominator),
            Value::Counter(counter) => self.counter = Some(counter),
            Value::Clock(clock) => self.clock = Some(clock),
            Value::NextDueDate(date) => self.next_due_date = Some(date),
            Value::Tariff(on) => self.tariff = Some(on),
            Value::LongSampling(on) => self.long_sampling = Some(on),
            Value::LongAnswer(on) => self.long_answer = Some(on),
        }
    }

    /// The values that are set, in the order of a sheet.
    pub fn values(self) -> impl Iterator<Item = Value> {
        Field::ALL.iter().filter_map(move |field| self.get(*field))
    }

    /// Whether no value is set.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// These settings with `change` laid over them.
    #[must_use]
    pub fn with(self, change: Self) -> Self {
        self.values().chain(change.values()).collect()
    }

    /// Only the values for which `keep` holds.
    #[must_use]
    pub fn filter(self, keep: impl FnMut(&Value) -> bool) -> Self {
        self.values().filter(keep).collect()
    }

    /// Numerator and denominator.
    pub fn pulse_value(&self) -> Option<(u16, u16)> {
        self.numerator.zip(self.denominator)
    }

    /// The name, the old and the new value of each of these fields.
    pub fn changes_from(&self, before: &Self) -> Vec<[Text; 3]> {
        let line = |value: Value| {
            let field = value.field();
            [field.label(), Value::text_or_unset(before.get(field)), value.text()]
        };
        self.values().map(line).collect()
    }

    /// What the numbers mean: "1 pulse = 10 l, meter reads 45.120 m³". `None` without a counter.
    pub fn meaning(&self) -> Option<Text> {
        let reading = self.reading()?;
        Some(match self.pulse() {
            Some(pulse) => text!("meaning-pulse", pulse = pulse, reading = reading),
            None => text!("meaning-reading", reading = reading),
        })
    }

    /// What one pulse is worth: "10 l".
    pub fn pulse(&self) -> Option<Text> {
        let (numerator, denominator) = self.pulse_value()?;
        Some(units::pulse(numerator, denominator, self.unit?))
    }

    /// The counter as the meter's dial shows it: "45.120 m³".
    pub fn reading(&self) -> Option<Text> {
        Some(units::reading(self.counter?, self.unit?))
    }

    /// Only the values that stay as they were written, unlike a counter, a clock and a due date.
    pub(crate) fn fixed(self) -> Self {
        self.filter(|value| !matches!(value.field(), Field::Counter | Field::Clock | Field::NextDueDate))
    }

    /// Only unit, multiplier and divisor.
    pub(crate) fn scale(self) -> Self {
        Self { unit: self.unit, numerator: self.numerator, denominator: self.denominator, ..Self::default() }
    }

    /// All but those.
    pub(crate) fn without_scale(self) -> Self {
        Self { unit: None, numerator: None, denominator: None, ..self }
    }

    /// Whether each of `values` is among these.
    pub(crate) fn holds(&self, values: &Self) -> bool {
        self.with(*values) == *self
    }

    /// The most that one pulse moves the counter.
    pub(crate) fn step(&self) -> u16 {
        self.pulse_value().map_or(1, |(up, down)| up.div_ceil(down.max(1)))
    }

    /// Where the input that `address` reaches is once these values are written.
    pub(crate) fn address_after(&self, address: Address) -> Address {
        match address {
            Address::Primary(old) => Address::Primary(self.primary.unwrap_or(old)),
            Address::Secondary(Selection(old)) => {
                let medium =
                    self.medium.filter(|_| old.medium != Selection::ALL.0.medium).unwrap_or(old.medium);
                SecondaryAddress { id: self.id.unwrap_or(old.id), medium, ..old }.into()
            }
            Address::Any => Address::Any,
        }
    }
}

impl FromIterator<Value> for Settings {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Self {
        let mut settings = Self::default();
        values.into_iter().for_each(|value| settings.set(value));
        settings
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Stored {
    primary: Option<u8>,
    id: Option<String>,
    medium: Option<u8>,
    vif: Option<u8>,
    counter: Option<u64>,
    numerator: Option<u16>,
    denominator: Option<u16>,
    clock: Option<String>,
    next_due_date: Option<String>,
    tariff: Option<bool>,
    long_sampling: Option<bool>,
    long_answer: Option<bool>,
}

impl From<Settings> for Stored {
    fn from(settings: Settings) -> Self {
        Self {
            primary: settings.primary.map(PrimaryAddress::get),
            id: settings.id.map(|id| id.to_string()),
            medium: settings.medium.map(|medium| medium.0),
            vif: settings.unit.map(Unit::vif),
            counter: settings.counter,
            numerator: settings.numerator,
            denominator: settings.denominator,
            clock: settings.clock.map(|clock| clock.to_string()),
            next_due_date: settings.next_due_date.map(|date| date.to_string()),
            tariff: settings.tariff,
            long_sampling: settings.long_sampling,
            long_answer: settings.long_answer,
        }
    }
}

impl TryFrom<Stored> for Settings {
    type Error = Text;

    /// Takes whatever a device can hold, which is more than may be written to one.
    fn try_from(stored: Stored) -> Result<Self, Text> {
        fn convert<S, T>(
            field: Field,
            stored: Option<S>,
            read: impl Fn(S) -> Option<T>,
        ) -> Result<Option<T>, Text> {
            let invalid = || text!("error-stored-value", field = field.name());
            stored.map(|stored| read(stored).ok_or_else(invalid)).transpose()
        }
        Ok(Self {
            primary: convert(Field::Primary, stored.primary, PrimaryAddress::new)?,
            id: convert(Field::Id, stored.id, |id| id.parse().ok())?,
            medium: stored.medium.map(Medium),
            unit: convert(Field::Unit, stored.vif, Unit::from_vif)?,
            numerator: stored.numerator,
            denominator: stored.denominator,
            counter: stored.counter,
            clock: convert(Field::Clock, stored.clock, |time| typed::date_time(&time))?,
            next_due_date: convert(Field::NextDueDate, stored.next_due_date, |date| typed::date(&date))?,
            tariff: stored.tariff,
            long_sampling: stored.long_sampling,
            long_answer: stored.long_answer,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Language;

    #[test]
    fn a_sheet_says_what_it_means() {
        let meaning = |unit: &str, numerator, denominator, counter| {
            let unit = Value::Unit(units::parse(unit).unwrap());
            let values =
                [unit, Value::Numerator(numerator), Value::Denominator(denominator), Value::Counter(counter)];
            Settings::from_iter(values).meaning().unwrap()
        };
        assert_eq!(meaning("l", 10, 1, 45120).to_string(), "1 pulse = 10 l, meter reads 45.120 m³");
        assert_eq!(meaning("10 l", 1, 4, 4512).to_string(), "1 pulse = 2.5 l, meter reads 45.12 m³");
        assert_eq!(meaning("100 ml", 25, 1, 25).to_string(), "1 pulse = 2.5 l, meter reads 0.0025 m³");
        assert_eq!(meaning("10 kWh", 1, 64, 783).to_string(), "1 pulse = 10/64 kWh, meter reads 7830 kWh");
        assert_eq!(meaning("Wh", 1, 2, 5).render(Language::German), "1 Puls = 0,5 Wh, Zählerstand 0,005 kWh");
    }
}
