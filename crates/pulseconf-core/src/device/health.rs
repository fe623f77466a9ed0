//! What one read of a device shows to be wrong with it.

use std::iter::successors;

use mbus_proto::Date;

use super::Device;
use super::assistant::fitting::worth;
use super::finding::{Finding, FindingKind};
use super::input::Input;
use super::model::Model;
use crate::text::Text;
use crate::values::clock::{days_since, is_far_off};
use crate::values::field::{Field, Value};
use crate::values::settings::Settings;
use crate::values::{typed, units};
use crate::{inspect, text};

/// The unit of a PadPuls that was never set up: 1 mWh.
const FACTORY_VIF: u8 = 0x00;
/// The standard's status bits for an application error or alarm, low power, a permanent and a temporary error.
const ERROR_BITS: u8 = 0x1E;
const ROLL_OVER_DAYS: u64 = 2 * 365;
/// A shorter time says too little about a rate.
const SHORTEST_DAYS: u64 = 7;

/// The day on which a counter was last set, and the count that it was given.
pub(crate) type LastSet = Option<(Date, u64)>;

impl Device {
    /// All that this read shows to be wrong. What its inputs share is named once.
    pub fn findings(&self) -> Vec<Finding> {
        let mut findings: Vec<Finding> = Vec::new();
        for finding in self.inputs.iter().flat_map(|input| self.findings_of(input, None)) {
            if !findings.iter().any(|earlier| self.model.is_one_fault(earlier, &finding)) {
                findings.push(finding);
            }
        }
        findings
    }

    /// Whether `finding` is about input `number`, or about the clock or due date that it shares.
    pub fn concerns(&self, finding: &Finding, number: u8) -> bool {
        let here = Finding { input: Some(number), ..finding.clone() };
        *finding == here || (finding.kind != FindingKind::Error && self.model.is_one_fault(finding, &here))
    }

    pub(crate) fn findings_of(&self, input: &Input, last_set: LastSet) -> Vec<Finding> {
        let held = &input.settings;
        let none = Settings::default();
        let now = Settings { clock: typed::now(), ..none };
        let faults = [
            (FindingKind::Unit, unit(held).map(|text| (text, none))),
            (FindingKind::Stopped, (held.numerator == Some(0)).then(|| (text!("finding-stopped"), none))),
            (FindingKind::Tariff, self.tariff(input).map(|text| (text, none))),
            (
                FindingKind::Clock,
                clock(held).filter(|_| self.model.has(Field::Clock)).map(|text| (text, now)),
            ),
            (FindingKind::DueDate, due_date(held).filter(|_| self.model.has(Field::NextDueDate))),
            (FindingKind::Error, self.error(input).map(|text| (text, none))),
            (FindingKind::RollOver, roll_over(self.model, input, last_set).map(|text| (text, none))),
        ];
        let finding = |(kind, fault): (FindingKind, Option<(Text, Settings)>)| {
            fault.map(|(message, remedy)| Finding { remedy, ..Finding::on(self, input, kind, message) })
        };
        faults.into_iter().filter_map(finding).collect()
    }

    /// On the second input of a pair, and without a remedy: nothing says which scale is the right one.
    fn tariff(&self, second: &Input) -> Option<Text> {
        let first =
            self.input(second.number.checked_sub(1)?).ok().filter(|_| second.number.is_multiple_of(2))?;
        let (ours, theirs) = (second.settings, first.settings);
        let text =
            text!("finding-tariff", ours = ours.pulse()?, theirs = theirs.pulse()?, input = first.number);
        (ours.tariff == Some(true) && worth(&ours) != worth(&theirs)).then_some(text)
    }

    fn error(&self, input: &Input) -> Option<Text> {
        if let Some(damage) = input.damage() {
            return Some(damage);
        }
        if input.storage_error == Some(true) {
            return Some(text!("finding-storage-error"));
        }
        if let Some(flags) = input.error_flags().filter(|flags| *flags != 0) {
            return Some(text!("finding-stored-values", flags = format!("0x{flags:02X}")));
        }
        let status = (input.header.status & ERROR_BITS != 0).then(|| inspect::status(&input.header));
        let telegrams = if self.pulse_inputs().is_empty() { self.decoded() } else { Vec::new() };
        let records = telegrams.iter().flat_map(|telegram| telegram.records());
        let mut flags = records.filter(|record| {
            record.quantity == "error flags" && record.storage == 0 && record.function == "instantaneous"
        });
        let flags = flags.find(|record| {
            record.value.as_ref().is_some_and(|value| value.contains(|digit| !"0 ".contains(digit)))
        });
        let flags = flags.map(|record| Text::join([record.name(), record.reading()], " "));
        Some(text!("finding-error", error = status.or(flags)?))
    }
}

impl Model {
    /// Whether two findings on inputs of one device are the same fault, in something that both share.
    pub(crate) fn is_one_fault(&self, one: &Finding, other: &Finding) -> bool {
        let shares = |field: Field| {
            one.input.zip(other.input).is_some_and(|(one, other)| self.shares(field, one, other))
        };
        one.kind == other.kind
            && match one.kind {
                FindingKind::Clock => shares(Field::Clock),
                FindingKind::DueDate => shares(Field::NextDueDate),
                FindingKind::Error => one.message == other.message,
                _ => false,
            }
    }
}

fn unit(held: &Settings) -> Option<Text> {
    let (unit, medium) = (held.unit?, held.medium?);
    let text = match unit.vif() {
        FACTORY_VIF => text!("finding-factory-unit"),
        _ if !units::fits(unit, medium) => {
            text!("finding-unit-medium", medium = Value::Medium(medium).text())
        }
        _ => return None,
    };
    Some(text.with("unit", Value::Unit(unit).text()))
}

fn clock(held: &Settings) -> Option<Text> {
    match held.clock {
        None => Some(text!("finding-clock-unset")),
        Some(time) => is_far_off(time).then(|| text!("finding-clock-off", clock = time)),
    }
}

fn due_date(held: &Settings) -> Option<(Text, Settings)> {
    let today = typed::now()?.date();
    let (text, next) = match held.next_due_date {
        // Which day a site is billed on is not for us to guess.
        None => (text!("finding-no-due-date"), None),
        Some(due) if due >= today => return None,
        Some(due) => {
            let next = successors(Some(due), |date| Some(date.next_year())).find(|date| *date > today)?;
            (text!("finding-due-date-past", date = due, next = next), Some(next))
        }
    };
    Some((text, Settings { next_due_date: next, ..Settings::default() }))
}

/// The rate is taken from the oldest stored count that the present one has grown from.
fn roll_over(model: &Model, input: &Input, last_set: LastSet) -> Option<Text> {
    let (count, unit) =
        (input.settings.counter?, input.settings.unit.filter(|_| model.pulse_limits.is_some())?);
    let room = model.max_counter.checked_sub(count)?;
    let months = input.months().into_iter().flatten().map(|month| month.date.zip(month.counter));
    let stored = months.chain([input.due_date.zip(input.due_counter)]).flatten();
    // A stored 0 may be no count at all, and one from before the counter was set belongs to another series.
    let stored = stored.filter(|(date, then)| *then > 0 && last_set.is_none_or(|(set, _)| *date > set));
    let rate = |(date, then): (Date, u64)| {
        Some((days_since(date).filter(|days| *days >= SHORTEST_DAYS)?, count.checked_sub(then)?))
    };
    let [reading, end] = [count, model.max_counter].map(|count| units::reading(count, unit));
    let text = match stored.chain(last_set).filter_map(rate).max() {
        Some((days, counted)) => {
            let days_left = (u128::from(room) * u128::from(days)).checked_div(counted.into())?;
            (days_left <= ROLL_OVER_DAYS.into())
                .then(|| text!("finding-roll-over", days = days_left as u64))?
        }
        None => (room < model.max_counter / 10).then(|| text!("finding-near-end"))?,
    };
    Some(text.with("reading", reading).with("end", end))
}
