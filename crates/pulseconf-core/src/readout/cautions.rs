//! Why a count that was read may not be what its row's meter shows.

use mbus_proto::{DateTime, Unit};

use crate::device::Device;
use crate::device::assistant::figure::Figure;
use crate::device::input::Input;
use crate::plan::written::Effect;
use crate::site::record::Record;
use crate::site::rule::{Ruling, Verdict};
use crate::site::tie::History;
use crate::site::{Doubt, Point};
use crate::text;
use crate::text::Text;
use crate::values::field::Field;
use crate::values::{clock, typed, units};

/// A clock that is further off has stored its due-date value on another day.
const DAY_MINUTES: u64 = 24 * 60;
/// The year in which an adapter's clock starts.
const FIRST_YEAR: u16 = 2000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Caution {
    pub notes: Vec<Text>,
    /// The unit that the due-date value was stored in, if the input has been written since.
    pub due_unit: Option<Unit>,
}

impl Caution {
    pub fn of(history: &History, point: &Point, device: &Device, input: &Input) -> Self {
        let (held, mut caution) = (&input.settings, Self::default());
        if let Some(Doubt::Unconfirmed(doubt) | Doubt::Swapped(doubt)) = &point.doubt {
            caution.notes.push(text!("billing-unconfirmed", doubt = doubt.clone()));
        }
        let record = Record::of(history, point.row.as_ref(), device.model, input);
        caution.notes.extend(unwritten(point, device, input, &record));
        let Some(count) = Figure::count(held) else { return caution };
        let mut set = record.last().filter(|last| last.effect == Effect::Set).map(|last| &last.reading);
        if let Some(set) = set.take_if(|set| **set > count) {
            caution.notes.push(text!("billing-below-setting", reading = set.text.clone()));
        }

        let Some(due) = input.due_counter.filter(|due| *due > 0 || input.due_date.is_some()) else {
            return caution;
        };
        let outdated = record.outdated_due(input);
        caution.due_unit = outdated.map(|stored| stored.unit);
        match outdated {
            Some(stored) if !stored.is_kept => {
                caution.notes.push(text!("billing-due-earlier", stored = units::reading(due, stored.unit)));
            }
            Some(stored) if held.unit != Some(stored.unit) => {
                caution.notes.push(text!("billing-due-converted", unit = units::name(stored.unit)));
            }
            _ if held.counter < Some(due) => caution.notes.push(text!("billing-below-due")),
            _ => {}
        }
        let is_off = |clock: DateTime| {
            typed::now().is_some_and(|now| clock::minutes_between(clock, now) > DAY_MINUTES)
        };
        if input.due_date.is_some_and(|date| date.year() == FIRST_YEAR || held.clock.is_none_or(is_off)) {
            caution.notes.push(text!("billing-due-clock"));
        }
        caution
    }
}

/// That the input does not count the meter which its row describes, or may not.
fn unwritten(point: &Point, device: &Device, input: &Input, record: &Record) -> Option<Text> {
    let (row, held) = (point.row.as_ref()?, &input.settings);
    let verdict = match Verdict::of(point, row, device.model, input, record) {
        Ok(verdict) => verdict,
        Err((_, refusal)) => return device.model.has(Field::Counter).then_some(refusal),
    };
    let target = held.with(verdict.order.settings);
    match verdict.ruling {
        Some(Ruling::Write) if row.old_reading.is_some() => Some(text!("billing-exchange-unwritten")),
        Some(Ruling::Write) => Some(text!("billing-meter-unwritten")),
        Some(Ruling::Left(_)) => Some(text!("billing-meter-left")),
        _ if held.id != target.id => Some(text!("billing-other-id", id = target.id?)),
        _ if Figure::pulse(held) != Figure::pulse(&target) => Some(text!(
            "billing-other-pulse",
            pulse = Figure::pulse(held)?.text,
            wanted = Figure::pulse(&target)?.text
        )),
        _ => None,
    }
}
