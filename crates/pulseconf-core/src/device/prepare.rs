//! From wanted values to checked telegrams, without sending anything.

use std::ops::RangeInclusive;

use mbus_proto::{Date, FrameBuf, Medium};

use crate::device::Device;
use crate::device::input::Input;
use crate::device::model::Model;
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
    /// How far above `target`'s count a rescaled counter may land.
    pub(crate) counter_slack: u64,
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
        let mut prepared = Prepared { change, target, telegrams, warnings: Vec::new(), counter_slack };
        prepared.warnings = self.warnings(input, &prepared);
        Ok(prepared)
    }

    fn warnings(&self, input: &Input, prepared: &Prepared) -> Vec<Remark> {
        let Prepared { change, target, counter_slack, .. } = prepared;
        let mut warnings = Vec::new();
        let mut warn = |field: Field, text: Text| warnings.push(Remark::new(field, text));

        for other in self.inputs.iter().filter(|other| other.number != input.number) {
            for field in [Field::Primary, Field::Id] {
                let own = !self.model.shares(field, input.number, other.number);
                if own && change.get(field).is_some_and(|value| other.settings.get(field) == Some(value)) {
                    warn(field, text!("warn-same-as-input", input = other.number));
                }
            }
            if self.model.driver.repeats_other_unit()
                && other.is_unreadable(Field::Unit)
                && !change.is_empty()
            {
                warn(Field::Unit, text!("warn-other-unit-unreadable", input = other.number));
            }
            let scale = |settings: &Settings| (settings.unit, settings.pulse_value());
            let touched = change.tariff.is_some() || change.unit.is_some() || change.has_pulse_value();
            let paired =
                target.tariff == Some(true) && self.model.shares(Field::Tariff, input.number, other.number);
            if touched && paired && scale(target) != scale(&other.settings) {
                warn(Field::Tariff, text!("warn-tariff-scale", input = other.number));
            }
        }
        if let (Some(unit), Some(medium)) = (target.unit, target.medium)
            && (change.unit.is_some() || change.medium.is_some())
            && !units::fits(unit, medium)
        {
            let (unit, medium) = (Value::Unit(unit).text(), Value::Medium(medium).text());
            warn(Field::Unit, text!("warn-unit-medium", unit = unit, medium = medium));
        }
        if change.numerator == Some(0) {
            warn(Field::Numerator, text!("warn-no-counting"));
        }
        if let (None, Some(from), Some(to)) = (change.counter, input.settings.counter, target.counter) {
            if *counter_slack > 0 {
                warn(
                    Field::Counter,
                    text!("warn-rescaled-range", from = from, low = to, high = to + counter_slack),
                );
            } else if from != to {
                warn(Field::Counter, text!("warn-rescaled", from = from, to = to));
            }
            if self.model.driver.always_sets_counter() && !change.is_empty() {
                warn(Field::Counter, text!("warn-counter-rewritten"));
                if input.settings.pulse_value().is_some_and(|(up, down)| up < down)
                    && self.model.scales_on_reading()
                {
                    warn(Field::Counter, text!("warn-fraction-lost"));
                }
            }
        }
        match (target.clock, target.next_due_date) {
            _ if change.clock.is_none() && change.next_due_date.is_none() => {}
            (Some(clock), Some(due)) if due <= clock.date() => {
                warn(Field::NextDueDate, text!("warn-due-date-past"))
            }
            (None, Some(_)) => warn(Field::NextDueDate, text!("warn-due-date-no-clock")),
            _ => {}
        }
        warnings
    }
}
