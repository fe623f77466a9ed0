//! The read-back: does a device hold what it should, given that counters count and clocks tick?

use std::iter::successors;
use std::time::Duration;

use crate::device::input::Input;
use crate::device::model::Model;
use crate::device::prepare::Prepared;
use crate::text;
use crate::text::Text;
use crate::values::clock::minutes_between;
use crate::values::field::{Field, Value};
use crate::values::settings::Settings;

/// A counter that was not written only has to be plausible, and inputs count beyond their rating.
const UNTOUCHED_MARGIN: u64 = 10;

/// A write, and the time between the reads before and after it.
pub(crate) struct Comparison<'a> {
    pub model: &'a Model,
    pub written: &'a Input,
    pub prepared: &'a Prepared,
    pub elapsed: Duration,
}

impl Comparison<'_> {
    /// What an input that was read as `before` should hold now.
    pub fn expected(&self, before: &Input) -> Settings {
        if before.number == self.written.number {
            return self.prepared.target;
        }
        let shared = |value: &Value| self.model.shares(value.field(), self.written.number, before.number);
        before.settings.with(self.prepared.change.filter(shared))
    }

    /// One line for each field in which `after` is not what `before` should have become.
    pub fn mismatches(&self, before: &Input, after: &Input) -> Vec<Text> {
        let expected = self.expected(before);
        let mismatch = |field: &Field| {
            let (wanted, found) = (expected.get(*field), after.settings.get(*field));
            let message = match (wanted, found) {
                _ if wanted == found => return None,
                // How often another maker's meter renews the time that it sends is not known.
                _ if *field == Field::Clock
                    && self.model.inputs == 0
                    && self.prepared.change.clock.is_none() =>
                {
                    return None;
                }
                (Some(Value::Counter(wanted)), Some(Value::Counter(found))) => {
                    self.counter(before, wanted, found)?
                }
                (Some(Value::Clock(wanted)), Some(Value::Clock(found))) => {
                    let ticks = self.elapsed.as_secs() as usize / 60 + 1;
                    let mut minutes =
                        successors(Some(wanted), |time| Some(time.next_minute())).take(ticks + 1);
                    (!minutes.any(|time| time == found)).then(|| text!("mismatch"))?
                }
                (Some(Value::NextDueDate(wanted)), Some(Value::NextDueDate(found)))
                    if found == wanted.next_year() && self.fell_due(wanted, after) =>
                {
                    return None;
                }
                _ => text!("mismatch"),
            };
            let [wanted, found] = [wanted, found].map(Value::text_or_unset);
            Some(
                message
                    .with("input", after.number)
                    .with("field", field.label())
                    .with("wanted", wanted)
                    .with("found", found),
            )
        };
        Field::ALL.iter().filter_map(mismatch).collect()
    }

    /// Whether the device has reached `date`. A date that was just written must also show as stored.
    fn fell_due(&self, date: mbus_proto::Date, after: &Input) -> bool {
        after.settings.clock.is_some_and(|clock| clock.date() >= date)
            && (self.prepared.change.next_due_date.is_none() || after.due_date == Some(date))
    }

    /// What to say of a counter that is not exactly as wanted; `None` if pulses explain it.
    fn counter(&self, before: &Input, wanted: u64, found: u64) -> Option<Text> {
        let change = &self.prepared.change;
        let is_target = before.number == self.written.number;
        let step = before.settings.step().max(self.expected(before).step());
        let pulses = u64::from(self.model.max_frequency) * (self.elapsed.as_secs() + 2);
        let reach = pulses * u64::from(step);
        let reachable = |from: u64, reach: u64| {
            let rolled_over = || (found + self.model.max_counter + 1).checked_sub(from);
            found.checked_sub(from).or_else(rolled_over).is_some_and(|moved| moved <= reach)
        };
        if !is_target || change.counter.is_none() {
            let slack = if is_target { self.prepared.counter_slack } else { 0 };
            return (!reachable(wanted, UNTOUCHED_MARGIN * reach + slack)).then(|| text!("mismatch"));
        }
        if !reachable(wanted, reach) {
            return Some(text!("mismatch"));
        }
        // With nothing else to show that the telegram was taken, the count alone has to prove it.
        let old =
            before.settings.counter.filter(|_| !change.values().any(|value| self.proves(before, value)))?;
        match found == old {
            true => Some(text!("mismatch")),
            false => reachable(old, reach).then(|| text!("mismatch-undecided")),
        }
    }

    /// Whether the new `value` came with the counter, and cannot have come about by itself.
    fn proves(&self, before: &Input, value: Value) -> bool {
        let held = &before.settings;
        self.model.driver.travels_with_counter(value.field())
            && match value {
                Value::Counter(_) => false,
                Value::Clock(new) => {
                    held.clock.is_none_or(|old| minutes_between(old, new) > self.elapsed.as_secs() / 60 + 2)
                }
                Value::NextDueDate(new) => held.next_due_date.is_none_or(|old| old.next_year() != new),
                _ => true,
            }
    }
}
