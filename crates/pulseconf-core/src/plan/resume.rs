//! What an earlier run has left: whether a row's counter is still to be set.
//!
//! The device is the first witness. A row goes out in one telegram, so an input that lacks one of the
//! row's fixed values is unfinished, and counters only rise, so one below the row's count has not been
//! set. That leaves a count above the row's, which the journal may explain.

use chrono::Local;

use crate::device::input::Input;
use crate::device::model::{Model, Scope};
use crate::session::journal::{Entry, Outcome};
use crate::values::field::{Field, Value};
use crate::values::settings::Settings;

/// Inputs count beyond their rating, so only this many times the rated pulses are out of the question.
const RATE_MARGIN: u64 = 10;

/// What to do about the counter of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Counter {
    Set,
    /// It was set, and has counted on.
    Keep,
    /// It may have been set and counted on, or never have been set.
    Unknown,
}

/// The values that stay as they were written.
pub(super) fn fixed(settings: &Settings) -> Settings {
    settings.filter(|value| !matches!(value.field(), Field::Counter | Field::Clock | Field::NextDueDate))
}

pub(super) fn holds(held: &Settings, values: &Settings) -> bool {
    held.with(*values) == *held
}

/// Whether the device has passed the due date that `wanted` names, and moved it on by whole years.
pub(super) fn has_fallen_due(input: &Input, wanted: &Settings) -> bool {
    let (Some(due), Some(next), Some(clock)) =
        (wanted.next_due_date, input.settings.next_due_date, input.settings.clock)
    else {
        return false;
    };
    let mut years = std::iter::successors(Some(due), |date| Some(date.next_year()));
    due <= clock.date() && years.find(|date| *date >= next) == Some(next)
}

/// A write in the journal that was to give an input the count of its row.
pub(super) struct Attempt<'a> {
    pub entry: &'a Entry,
    pub before: Settings,
    change: Settings,
}

impl<'a> Attempt<'a> {
    /// The last one for `input`.
    pub fn find(journal: &'a [Entry], model: &Model, input: &Input, wanted: &Settings) -> Option<Self> {
        let (held, has_own_primary) = (input.settings, model.scope(Field::Primary) == Some(Scope::Input));
        let sent = journal.iter().rev().filter(|entry| !entry.telegrams.is_empty());
        sent.filter(|entry| entry.input == Some(input.number) && entry.model.as_deref() == Some(model.name))
            .find_map(|entry| {
                let before = entry.before.iter().find(|snapshot| snapshot.input == input.number)?.settings;
                let (change, target) = (entry.change?, before.with(entry.change?));
                let is_ours = [before.id, target.id].contains(&held.id)
                    && (!has_own_primary || [before.primary, target.primary].contains(&held.primary));
                let count = Settings {
                    counter: wanted.counter,
                    unit: wanted.unit.or(held.unit),
                    ..Settings::default()
                };
                (is_ours && holds(&target, &count)).then_some(Self { entry, before, change })
            })
    }

    /// Whether this is the write that gave the input all of `wanted`.
    pub fn wrote(&self, wanted: &Settings) -> bool {
        holds(&self.before.with(self.change), &Settings { clock: None, ..*wanted })
    }

    /// Whether an input that holds `held`, and is beyond the attempt's count, must have taken it.
    fn shows_in(&self, model: &Model, held: &Settings) -> bool {
        let change = fixed(&self.change);
        let is_own = |value: &Value| model.scope(value.field()) == Some(Scope::Input);
        let (before, now) = (self.before.counter.unwrap_or(0), held.counter.unwrap_or(0));
        let seconds = (Local::now().fixed_offset() - self.entry.time).num_seconds().unsigned_abs() + 60;
        let reach =
            seconds.saturating_mul(RATE_MARGIN * u64::from(model.max_frequency) * u64::from(held.step()));

        change.values().filter(is_own).any(|value| held.get(value.field()) == Some(value))
            || (self.is_verified() && holds(held, &change))
            || now < before
            || (self.before.counter < self.change.counter && now - before > reach)
    }

    fn is_verified(&self) -> bool {
        self.entry.end.as_ref().is_some_and(|end| end.outcome == Outcome::Verified)
    }
}

/// Decides on the counter of `wanted`. `has_moved` says that the input was found at the row's new address.
pub(super) fn counter(
    model: &Model,
    held: &Settings,
    wanted: &Settings,
    has_moved: bool,
    attempt: Option<&Attempt<'_>>,
) -> Counter {
    let (Some(target), Some(count)) = (wanted.counter, held.counter) else { return Counter::Set };
    let scale =
        wanted.filter(|value| matches!(value.field(), Field::Unit | Field::Numerator | Field::Denominator));
    let is_unfinished = !holds(held, &fixed(wanted));
    if count == target || !holds(held, &scale) {
        return Counter::Set;
    }
    if count < target {
        let has_rolled_over = |attempt: &Attempt<'_>| {
            attempt.is_verified()
                && target - count > model.max_counter / 10 * 9
                && attempt.before.counter != held.counter
        };
        return if !is_unfinished && attempt.is_some_and(has_rolled_over) {
            Counter::Keep
        } else {
            Counter::Set
        };
    }
    match attempt {
        Some(attempt) if attempt.shows_in(model, held) => Counter::Keep,
        _ if is_unfinished => Counter::Set,
        _ if has_moved => Counter::Keep,
        _ => Counter::Unknown,
    }
}
