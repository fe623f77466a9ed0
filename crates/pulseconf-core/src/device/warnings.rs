//! What is allowed in a write but easily a mistake. Sheets, commands, restores and plans all get it from here.

use super::Device;
use super::assistant::fitting::worth;
use super::input::Input;
use super::model::{Model, Scope};
use crate::text;
use crate::text::Text;
use crate::values::field::{Field, Value};
use crate::values::remark::Remark;
use crate::values::settings::Settings;
use crate::values::{clock, units};

/// A write that the model takes.
pub(super) struct Write<'a> {
    pub device: &'a Device,
    pub input: &'a Input,
    /// All that was asked for, of which `change` is new.
    pub wanted: &'a Settings,
    pub change: &'a Settings,
    pub target: &'a Settings,
    pub counter_slack: u64,
}

impl Write<'_> {
    pub fn warnings(&self) -> Vec<Remark> {
        let groups = [
            (Field::Unit, self.unit()),
            (
                Field::Numerator,
                Vec::from_iter((self.change.numerator == Some(0)).then(|| text!("warn-no-counting"))),
            ),
            (Field::Counter, self.counter()),
            (Field::NextDueDate, self.due_date().into_iter().chain(self.shared_due_date()).collect()),
            (Field::Tariff, self.tariff()),
        ];
        groups
            .into_iter()
            .flat_map(|(field, texts)| texts.into_iter().map(move |text| Remark::new(field, text)))
            .collect()
    }

    /// The new addresses that another input of the device has. Fails if the two would be alike in both.
    pub fn taken_by_siblings(&self) -> Result<Vec<Remark>, Vec<Remark>> {
        let mut taken = Vec::new();
        for other in self.others() {
            let is_shared = |field: Field| self.device.model.shares(field, self.input.number, other.number);
            let is_alike =
                |field: Field| is_shared(field) || self.target.get(field) == other.settings.get(field);
            let is_new =
                |field: &Field| !is_shared(*field) && self.change.get(*field).is_some() && is_alike(*field);
            for field in [Field::Primary, Field::Id].into_iter().filter(is_new) {
                if is_alike(Field::Primary) && is_alike(Field::Id) {
                    let twin =
                        text!("report-input", device = self.device.model.label(), input = other.number);
                    return Err(vec![Remark::new(field, text!("limit-twin", device = twin))]);
                }
                taken.push(Remark::new(field, text!("warn-same-as-input", input = other.number)));
            }
        }
        Ok(taken)
    }

    fn others(&self) -> impl Iterator<Item = &Input> {
        self.device.inputs.iter().filter(|other| other.number != self.input.number)
    }

    fn unit(&self) -> Vec<Text> {
        let (held, mut texts) = (&self.input.settings, Vec::new());
        if self.device.model.driver.repeats_other_unit() && !self.change.is_empty() {
            let unreadable = self.others().filter(|other| other.is_unreadable(Field::Unit));
            texts.extend(unreadable.map(|other| text!("warn-other-unit-unreadable", input = other.number)));
        }
        if let (Some(unit), Some(medium)) = (self.target.unit, self.target.medium)
            && (self.change.unit.is_some() || self.change.medium.is_some())
            && !units::fits(unit, medium)
        {
            let (unit, medium) = (Value::Unit(unit).text(), Value::Medium(medium).text());
            texts.push(text!("warn-unit-medium", unit = unit, medium = medium));
        }
        let (Some(old), Some(new)) = (held.unit, self.change.unit) else { return texts };
        if let (false, Some(from), Some(to)) =
            (self.wanted.has_pulse_value(), held.pulse(), self.target.pulse())
        {
            texts.push(text!("warn-unit-alone", from = from, to = to));
        }
        let months = self.input.months();
        let newest_month =
            months.iter().flatten().filter_map(|month| month.counter).rfind(|count| *count > 0);
        let stored = [
            (text!("warn-unit-due-value"), self.input.due_counter.filter(|count| *count > 0)),
            (text!("warn-unit-months"), newest_month),
        ];
        for (text, count) in stored.into_iter().filter_map(|(text, count)| Some((text, count?))) {
            texts.push(text.with("from", units::reading(count, old)).with("to", units::reading(count, new)));
        }
        if months.is_none() && self.device.stores_months(self.input.number) && held.counter != Some(0) {
            texts.push(text!("warn-unit-unseen-months"));
        }
        texts
    }

    fn counter(&self) -> Vec<Text> {
        let (None, Some(from), Some(to)) =
            (self.change.counter, self.input.settings.counter, self.target.counter)
        else {
            return Vec::new();
        };
        let rescaled = match self.counter_slack {
            0 => (from != to).then(|| text!("warn-rescaled", from = from, to = to)),
            slack => Some(text!("warn-rescaled-range", from = from, low = to, high = to + slack)),
        };
        let lost = if self.change.is_empty() {
            Vec::new()
        } else {
            lost_pulses(self.device.model, &self.input.settings)
        };
        rescaled.into_iter().chain(lost).collect()
    }

    fn due_date(&self) -> Option<Text> {
        let due = self
            .target
            .next_due_date
            .filter(|_| self.wanted.next_due_date.is_some() || self.change.clock.is_some())?;
        match self.target.clock {
            None => Some(text!("warn-due-date-no-clock")),
            Some(time) if due <= time.date() => Some(text!("warn-due-date-past")),
            Some(time) => clock::is_far_off(time).then(|| text!("warn-due-date-clock-off", clock = time)),
        }
    }

    /// A first due date takes nothing from the other ports.
    fn shared_due_date(&self) -> Option<Text> {
        let is_shared = self.device.model.scope(Field::NextDueDate) != Some(Scope::Input);
        let from = self.input.settings.next_due_date.filter(|_| is_shared && self.device.model.inputs > 1)?;
        let to =
            self.change.next_due_date.filter(|to| (to.month(), to.day()) != (from.month(), from.day()))?;
        Some(text!("warn-due-date-shared", from = from, to = to))
    }

    fn tariff(&self) -> Vec<Text> {
        let Some(partner) = tariff_partner(self.input, self.change) else { return Vec::new() };
        let (pulses, signal) = (self.input.number.min(partner), self.input.number.max(partner));
        let takes_over =
            self.change.tariff.map(|_| text!("warn-tariff-takes-over", pulses = pulses, signal = signal));
        let scale = match self.device.input(partner) {
            Ok(other) => (worth(&other.settings) != worth(self.target)
                || other.settings.unit != self.target.unit)
                .then(|| text!("warn-tariff-scale", input = partner)),
            Err(_) => Some(text!("warn-tariff-unseen", input = partner)),
        };
        scale.into_iter().chain(takes_over).collect()
    }
}

/// The other input of a tariff pair, if `change` turns tariff mode on or alters the scale while it is on.
pub(crate) fn tariff_partner(input: &Input, change: &Settings) -> Option<u8> {
    let is_touched = change.tariff.is_some() || !change.scale().is_empty();
    (is_touched && change.tariff.or(input.settings.tariff)?)
        .then(|| if input.number % 2 == 1 { input.number + 1 } else { input.number - 1 })
}

/// What any write can cost an input that holds `held`, on a model whose every write sets the counter.
pub(crate) fn lost_pulses(model: &Model, held: &Settings) -> Vec<Text> {
    let has_fraction = model.scales_on_reading() && held.pulse_value().is_some_and(|(up, down)| up < down);
    match model.driver.always_sets_counter() {
        true => [text!("warn-counter-rewritten")]
            .into_iter()
            .chain(has_fraction.then(|| text!("warn-fraction-lost")))
            .collect(),
        false => Vec::new(),
    }
}
