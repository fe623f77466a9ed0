//! What one entry of the journal did to an input's count, as far as the entry and what came after it show.

use chrono::{DateTime, FixedOffset, Local};

use crate::device::assistant::figure::Figure;
use crate::device::model::{Model, Scope};
use crate::plan::written::{Effect, Setting, Stored};
use crate::session::input_history::{before, is_verified, own};
use crate::session::journal::{CountSource, Entry};
use crate::values::settings::Settings;
use crate::values::typed;

/// A write takes no longer than this beyond what the journal's times say.
const WRITE_SECONDS: u64 = 10;

/// What a write that was taken did to the count, if anything.
pub(super) fn effect(entry: &Entry, is_spare: bool) -> Option<Effect> {
    let (held, change) = (before(entry), entry.change?);
    let is_kept = change.counter.is_none() || Figure::count(&held.with(change)) == Figure::count(&held);
    match entry.row.as_ref().map(|stamp| stamp.sets_reading) {
        Some(true) => Some(Effect::Set),
        None if entry.source == Some(CountSource::Replacement) => Some(Effect::Set),
        // A backup's count is as old as the backup, and often the very reading of the row.
        _ if is_spare => Some(Effect::Replaced),
        // A row that does not set its reading sends a counter only to keep it.
        Some(false) if change.counter.is_some() => Some(Effect::Converted),
        _ if is_kept && entry.exchange.is_none() && entry.run.is_some() => {
            (!change.scale().is_empty()).then_some(Effect::Converted)
        }
        _ => change.counter.map(|_| Effect::Set),
    }
}

pub(super) fn setting(entry: &Entry, effect: Effect, is_own: bool) -> Option<Setting> {
    let (held, change) = (before(entry), entry.change?);
    let snapshot = entry.before.iter().find(|snapshot| Some(snapshot.input) == entry.input)?;
    let date = snapshot.due_date.as_deref().and_then(typed::date);
    let stored = |(count, unit)| Stored { date, count, unit, is_kept: effect == Effect::Converted };
    let outdates_stored = change.unit.is_some() || (change.counter.is_some() && effect != Effect::Converted);
    // Where an exchange was given no meter number, it has the new ID for one.
    let exchanged = entry.exchange.iter().map(|exchange| &exchange.new_meter);
    let mut numbers = (entry.row.iter().map(|stamp| &stamp.meter_number))
        .chain(exchanged.filter(|number| change.id.is_none_or(|id| id.to_string() != **number)));
    let found = entry.row.as_ref().and_then(|stamp| Figure::parse(stamp.found.as_deref()?));
    let (count, is_sent) =
        (Figure::count(&held.with(change)).or(found.clone())?, !entry.telegrams.is_empty());
    let is_by_dial = matches!(entry.source, Some(CountSource::Dial | CountSource::Replacement));
    Some(Setting {
        time: entry.time,
        effect,
        is_own,
        id: held.with(change).id,
        pulse: Figure::pulse(&held.with(change)),
        continues: (is_by_dial && entry.exchange.is_none()) || (found.is_some() && !is_sent),
        reading: found.clone().filter(|found| !is_sent && *found <= count).unwrap_or(count),
        shown: Vec::from_iter(found),
        highest: Figure::count(&held),
        exchange: entry.exchange.clone(),
        meter_number: numbers.next().cloned().unwrap_or_default(),
        stored: snapshot
            .due_counter
            .zip(held.unit)
            .filter(|(count, _)| outdates_stored && (*count > 0 || date.is_some()))
            .map(stored),
        before: is_sent.then_some(held),
    })
}

/// Whether the input got the count that `entry` was to leave it with; `None` if nothing tells. Without a
/// read-back, this goes by what it held when it was `next_seen`.
pub(super) fn was_taken(model: &Model, entry: &Entry, next_seen: &Settings) -> Option<bool> {
    if entry.change?.counter.is_none() || is_verified(entry) {
        return Some(true);
    }
    if entry.telegrams.is_empty() {
        return Some(false);
    }
    let reach = |time: DateTime<FixedOffset>, held: &Settings| {
        let seconds = (time - entry.time).num_seconds().unsigned_abs() + WRITE_SECONDS;
        seconds.saturating_mul(u64::from(model.max_frequency) * u64::from(held.step().max(1)))
    };
    let Some((read_back, time)) = entry.end.as_ref().and_then(|end| own(entry, &end.after).zip(end.time))
    else {
        // No meter could have taken the old count so far beyond the new one.
        let (old, new) = (before(entry).counter, entry.change?.counter);
        let has_leapt = old.zip(next_seen.counter.filter(|count| old < new && new <= Some(*count)));
        let has_leapt =
            has_leapt.is_some_and(|(old, count)| count - old > reach(Local::now().into(), next_seen));
        return shows(model, entry, next_seen, u64::MAX).or(has_leapt.then_some(true));
    };
    let reach = reach(time, &read_back);
    let target = entry.change?.counter?;
    match read_back.counter.and_then(|count| count.checked_sub(target)).is_some_and(|moved| moved <= reach) {
        true => shows(model, entry, &read_back, reach),
        false => Some(false),
    }
}

/// Whether an input that holds `seen` has taken the count of `entry`, if it can have counted `reach` since.
fn shows(model: &Model, entry: &Entry, seen: &Settings, reach: u64) -> Option<bool> {
    let (change, old, count) = (entry.change?, before(entry).counter, seen.counter?);
    // A value of the input's own that went out in the same telegram arrived together with the count.
    let witnesses = change.fixed().filter(|value| {
        model.scope(value.field()) == Some(Scope::Input) && model.driver.travels_with_counter(value.field())
    });
    let comes_from = |start: Option<u64>| {
        start.and_then(|start| count.checked_sub(start)).is_some_and(|moved| moved <= reach)
    };
    let stands_still = old == Some(count) && old != change.counter;
    match witnesses.is_empty() {
        false if witnesses.values().all(|value| seen.get(value.field()) != Some(value)) => Some(false),
        false => (comes_from(change.counter) && !stands_still).then_some(true),
        true if stands_still => Some(false),
        true => Some(comes_from(change.counter)).filter(|taken| *taken != comes_from(old)),
    }
}

/// Whether nothing suggests that another computer has written the row since `entry` failed to.
pub(super) fn is_still_untaken(model: &Model, entry: &Entry, held: &Settings) -> bool {
    let (old, target) = (before(entry).counter, entry.change.and_then(|change| change.counter));
    match shows(model, entry, held, u64::MAX) {
        Some(taken) => !taken,
        // The count has gone on from the old one, and has not passed the row's on the way.
        None => held.counter >= old && (target < old || held.counter < target),
    }
}
