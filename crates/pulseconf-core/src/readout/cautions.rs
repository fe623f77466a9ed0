//! Why a count that was read may not be what its row's meter shows.

use mbus_proto::{Date, DateTime, Unit};

use crate::device::Device;
use crate::device::assistant::figure::Figure;
use crate::device::assistant::fitting::dial_agrees;
use crate::device::assistant::label::Amount;
use crate::device::input::Input;
use crate::plan::row::{Row, misfit};
use crate::plan::written::{Effect, day_of};
use crate::session::input_history::{before, writes_to_device};
use crate::session::journal::Entry;
use crate::site::ledger::Record;
use crate::site::rule::{Reason, Ruling, Verdict, loss_text};
use crate::site::{Doubt, Point, Site};
use crate::text;
use crate::text::Text;
use crate::values::exchanged::Exchanged;
use crate::values::field::Field;
use crate::values::settings::Settings;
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
    /// Whether its clock is days off, and the last day on which it was set by as much.
    wrong_clock: (bool, Option<Date>),
}

impl Caution {
    pub fn of(site: &Site, point: &Point, device: &Device, input: &Input) -> Self {
        let (history, held, mut caution) = (&site.history, &input.settings, Self::default());
        let record = Record::of(history, point.row.as_ref(), device.model, input);
        let verdict = point
            .row
            .as_ref()
            .map(|row| (row, Verdict::of(point, row, (device.model, input), &record, typed::today())));
        let doubt = match (&point.doubt, &verdict) {
            (Some(Doubt::Unconfirmed(_)), Some((_, Ok(verdict)))) => verdict.doubt.clone(),
            (doubt, _) => doubt.clone().map(|(Doubt::Unconfirmed(doubt) | Doubt::Swapped(doubt))| doubt),
        };
        caution.notes.extend(doubt.map(|doubt| text!("billing-unconfirmed", doubt = doubt)));
        caution.notes.extend(verdict.and_then(|(row, verdict)| match verdict {
            Ok(verdict) => unwritten(row, held, &verdict, &record),
            Err((_, refusal)) => device.model.has(Field::Counter).then_some(refusal),
        }));
        caution.notes.extend(point.row.as_ref().and_then(|row| unlike(row, device, held)));
        caution.notes.extend(point.row.as_ref().and_then(|row| uncompared(row, held, &record)));
        caution.notes.extend(
            record.losses.iter().map(|(time, loss)| loss_text(loss, day_of(*time), point.row.as_ref())),
        );
        caution.notes.extend(point.row.as_ref().and_then(|row| row.old_meter_answers(input)));
        caution.notes.extend(site.second_meter(point, device, input));
        caution.notes.extend(point.row.as_ref().and_then(|row| device.refuses(row.request?)));
        caution.notes.extend(point.row.as_ref().and_then(|row| Some(row.alias_problem(device)?.1)));
        caution.notes.extend(device.users_word());
        let is_off = |clock: Option<DateTime>, right: DateTime| {
            clock.is_none_or(|clock| clock::minutes_between(clock, right) > DAY_MINUTES)
        };
        let moved = |entry: &Entry| {
            let set = entry.change?.clock.filter(|set| is_off(before(entry).clock, *set));
            set.map(|set| set.date())
        };
        caution.wrong_clock = (
            device.model.has(Field::Clock) && typed::now().is_some_and(|now| is_off(held.clock, now)),
            writes_to_device(&history.entries, device.model, input).into_iter().filter_map(moved).max(),
        );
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
        caution.notes.extend(input.due_date.and_then(|date| caution.on_due_date(date)));
        caution
    }

    /// That a value dated `date` was stored by a wrong clock, which setting that does not mend.
    pub fn on_due_date(&self, date: Date) -> Option<Text> {
        let (is_off, set) = self.wrong_clock;
        (is_off || date.year() == FIRST_YEAR || set.is_some_and(|set| date < set))
            .then(|| text!("billing-due-clock"))
    }
}

/// That the input does not count the meter which its row describes, or may not.
fn unwritten(row: &Row, held: &Settings, verdict: &Verdict, record: &Record) -> Option<Text> {
    let target = held.with(verdict.order.settings);
    // A check reading ages, so only a count that has not reached it is known to be wrong.
    let is_behind = |dial: &Amount| {
        Figure::count(held) < Some(dial.into())
            && !dial_agrees(held, dial, None)
            && !record.is_spent(dial, held)
    };
    match verdict.ruling {
        Some((Ruling::Write, _)) if row.old_reading.is_some() => Some(text!("billing-exchange-unwritten")),
        Some((Ruling::Write, _)) => Some(text!("billing-meter-unwritten")),
        _ if let Some(other) = &verdict.other_meter => {
            Some(text!("billing-unconfirmed", doubt = other.clone()))
        }
        Some((Ruling::Doubtful | Ruling::Left, reason)) if reason != Reason::Unknown => {
            Some(text!("billing-meter-left"))
        }
        _ if row.check_reading.as_ref().is_some_and(is_behind) => Some(text!("billing-meter-left")),
        _ if held.id != target.id => Some(text!("billing-other-id", id = target.id?)),
        _ if Figure::pulse(held) != Figure::pulse(&target) => Some(text!(
            "billing-other-pulse",
            pulse = Figure::pulse(held)?.text,
            wanted = Figure::pulse(&target)?.text
        )),
        _ => None,
    }
}

/// That the input cannot be the one which its row describes, by its model or by what it measures.
fn unlike(row: &Row, device: &Device, held: &Settings) -> Option<Text> {
    let other_model = row.other_model(device.model).filter(|_| !device.is_foreign());
    let medium = row.settings.medium.filter(|medium| held.medium != Some(*medium));
    let doubt = other_model.or(misfit(&Settings { medium, ..*held }).map(|(_, text)| text))?;
    Some(text!("billing-unconfirmed", doubt = doubt))
}

/// That what can be made out of a row with an unusable cell may not be written yet.
fn uncompared(row: &Row, held: &Settings, record: &Record) -> Option<Text> {
    let may_be_its = |made: &Exchanged| row.passed_over.old_reading.is_none() || row.has_exchange(made);
    let is_exchanged = record
        .last()
        .is_some_and(|it| it.exchange.as_ref().is_some_and(may_be_its) && it.may_be_for(&row.meter_number));
    let is_behind = |dial: &Amount| Figure::count(held).is_some_and(|count| count < dial.into());
    ((row.passed_over.is_exchange && !is_exchanged)
        || row.passed_over.reading.as_ref().is_some_and(is_behind))
    .then(|| text!("billing-meter-unusable"))
}
