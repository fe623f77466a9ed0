//! From wanted values to checked telegrams, without sending anything.

use std::ops::RangeInclusive;

use mbus_proto::{Date, FrameBuf, Medium};

use crate::device::Device;
use crate::device::input::Input;
use crate::device::model::Model;
use crate::device::warnings::Write;
use crate::text;
use crate::text::Text;
use crate::values::field::{Field, Value};
use crate::values::remark::Remark;
use crate::values::settings::Settings;
use crate::values::units;

/// A write that is ready to be sent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Prepared {
    /// The values that really change.
    pub change: Settings,
    /// What the input holds afterwards.
    pub target: Settings,
    /// The bytes to send; none if nothing changes.
    pub telegrams: Vec<FrameBuf>,
    /// What is allowed, but easily a mistake.
    pub warnings: Vec<Remark>,
    /// The new addresses that another input or device answers to. They are among the warnings too.
    pub(crate) taken: Vec<Remark>,
    /// How far above `target`'s count a rescaled counter may land.
    pub(crate) counter_slack: u64,
}

impl Prepared {
    /// What a person has to agree to first: a new address that another device answers to. A script is only
    /// warned.
    pub fn question(&self) -> Option<Text> {
        (!self.taken.is_empty()).then(|| Text::join(self.taken.iter().map(Remark::labelled), "\n"))
    }
}

impl Model {
    /// Says why this model does not take `value`.
    pub fn check(&self, value: Value) -> Result<(), Text> {
        let within = |number: u64, range: RangeInclusive<u64>| match range.contains(&number) {
            true => Ok(()),
            false => Err(text!("limit-range", value = number, min = *range.start(), max = *range.end())
                .with("model", self.label())),
        };
        let factor = |number: u16, range: &RangeInclusive<u16>| {
            within(number.into(), (*range.start()).into()..=(*range.end()).into())
        };
        let year = |date: Date| match Date::YEARS.contains(&date.year()) {
            true => Ok(()),
            false => Err(text!("limit-year", min = *Date::YEARS.start(), max = *Date::YEARS.end())),
        };
        match (value, &self.pulse_limits) {
            (Value::Clock(_), _) if self.inputs == 0 && !self.has(Field::Clock) => {
                Err(text!("limit-no-clock"))
            }
            _ if !self.has(value.field()) => Err(text!("limit-no-field", model = self.label())),
            (Value::Id(id), _) if !id.is_decimal() => Err(text!("parse-id", typed = id)),
            (Value::Medium(Medium(0xFF)), _) => Err(text!("limit-wildcard")),
            (Value::Unit(unit), _) if !self.units().any(|known| known == unit) => {
                let names = Text::join(self.units().map(|unit| units::name(unit).into()), ", ");
                Err(text!("limit-unit", model = self.label(), units = names))
            }
            (Value::Numerator(number), Some(limits)) => factor(number, &limits.numerators),
            (Value::Denominator(number), Some(limits)) => factor(number, &limits.denominators),
            (Value::Counter(count), _) => within(count, 0..=self.max_counter),
            (Value::Clock(time), _) => year(time.date()),
            (Value::NextDueDate(date), _) => year(date),
            _ => Ok(()),
        }
    }

    /// The part of `wanted` that differs from `held`. An equal count stays in if it has to be sent to
    /// remain what it is.
    pub(crate) fn difference(&self, held: &Settings, wanted: &Settings) -> Settings {
        let mut change = wanted.filter(|value| held.get(value.field()) != Some(*value));
        if change.unit.is_some() || (self.scales_on_reading() && change.has_pulse_value()) {
            change.counter = wanted.counter;
        }
        change
    }
}

impl Device {
    /// Checks `wanted` for one of this device's inputs, and builds the telegrams for what differs.
    pub fn prepare(&self, input: &Input, wanted: &Settings) -> Result<Prepared, Vec<Remark>> {
        let (model, change) = (self.model, self.model.difference(&input.settings, wanted));
        let problem = |value: Value| Some(Remark::new(value.field(), model.check(value).err()?));
        let mut problems: Vec<Remark> = change.values().filter_map(problem).collect();
        if change.unit.is_some() && change.counter.is_none() && model.has(Field::Unit) {
            problems.push(Remark::new(Field::Counter, text!("limit-unit-needs-counter")));
        }
        if !problems.is_empty() {
            return Err(problems);
        }

        let rescaled = model.driver.check(input, &change).map_err(|problem| vec![problem])?;
        let mut target = input.settings.with(change);
        target.counter = rescaled.as_ref().map(|counts| *counts.start()).or(target.counter);
        let needed = |field: Field| {
            let why = if field == Field::Primary {
                text!("limit-device-values")
            } else {
                text!("limit-unreadable")
            };
            vec![Remark::new(field, why)]
        };
        let telegrams = match change.is_empty() {
            true => Vec::new(),
            false => model.driver.write(self.address, input, &change).map_err(needed)?,
        };
        let counter_slack = rescaled.map_or(0, |counts| counts.end() - counts.start());
        let write = Write { device: self, input, wanted, change: &change, target: &target, counter_slack };
        let taken = write.taken_by_siblings()?;
        let warnings = taken.iter().cloned().chain(write.warnings()).collect();
        Ok(Prepared { change, target, telegrams, warnings, taken, counter_slack })
    }
}
