//! The record of an input: each setting of its count, by any job, from the journal and the plan's own column.

use chrono::{DateTime, FixedOffset, Local};

use super::tie::History;
use crate::device::assistant::figure::Figure;
use crate::device::input::Input;
use crate::device::model::{Model, Scope};
use crate::plan::row::Row;
use crate::plan::written::{Effect, Setting, Stored, Written};
use crate::session::input_history::{before, is_verified, new_id, own, writes_to};
use crate::session::journal::Entry;
use crate::text;
use crate::text::Text;
use crate::values::exchanged::Exchanged;
use crate::values::settings::Settings;
use crate::values::typed;

/// A write takes no longer than this beyond what the journal's times say.
const WRITE_SECONDS: u64 = 10;

#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    /// Oldest first.
    pub settings: Vec<Setting>,
    /// When the row last sent the input anything, and what it held before.
    pub last_write: Option<(DateTime<FixedOffset>, Settings)>,
    /// Whether the journal has the row, and whether it or the plan does.
    pub is_journalled: bool,
    pub is_known: bool,
}

impl Record {
    /// The record of `input`, as its `row` sees it.
    pub fn of(history: &History, row: Option<&Row>, model: &Model, input: &Input) -> Self {
        let (past, ours) = (writes_to(&history.entries, model, input), row.map(|row| history.stamp(row)));
        let had = |id| input.settings.id == Some(id) || past.iter().any(|entry| before(entry).id == Some(id));
        let written = row.and_then(|row| row.written.as_ref()).filter(|written| had(written.id));
        let mut record = Self { is_known: written.is_some(), ..Self::default() };
        // The IDs that an input had, and that no write has taken from it.
        let mut in_use = Vec::new();
        for (at, entry) in past.iter().enumerate() {
            let is_row = ours
                .as_ref()
                .zip(entry.row.as_ref())
                .is_some_and(|(ours, theirs)| History::is_own(ours, theirs));
            (record.is_journalled, record.is_known) =
                (record.is_journalled || is_row, record.is_known || is_row);
            if is_row && !entry.telegrams.is_empty() {
                record.last_write = Some((entry.time, before(entry)));
            }
            let is_planned = |written: &Written| {
                Some(written.id) == new_id(entry)
                    && written.setting.as_ref().is_some_and(|it| it.time < entry.time)
            };
            let is_spare = in_use.contains(&new_id(entry)) || written.is_some_and(is_planned);
            in_use.retain(|id| *id != before(entry).id);
            in_use.extend(new_id(entry).filter(|_| is_verified(entry)).or(before(entry).id).map(Some));
            let next_seen = past.get(at + 1).map_or(input.settings, |next| before(next));
            let effect = match was_taken(model, entry, &next_seen) {
                Some(true) => effect(entry, is_spare),
                Some(false) if !is_row => None,
                Some(false) if is_still_untaken(model, entry, &input.settings) => Some(Effect::Untaken),
                _ => Some(Effect::Unsure),
            };
            // The first release stamped no rows, and only a bare 0 is a figure that comes again by chance.
            let is_unstamped = entry.run.is_none()
                && entry.change.is_some_and(|change| {
                    change.counter != Some(0)
                        || (!change.scale().is_empty() && row.is_some_and(Row::has_pulse))
                });
            record.settings.extend(effect.and_then(|effect| setting(entry, effect, is_row || is_unstamped)));
        }
        if let Some(setting) = written.and_then(|written| written.setting.clone()) {
            let at = record.settings.partition_point(|known| known.time <= setting.time);
            // The journal knows more of a setting that both have.
            let twin = record.settings[..at].last().filter(|known| known.time == setting.time);
            match twin.map(|known| (known.effect, known.before, known.exchange.clone())) {
                Some((Effect::Set, before, exchange)) => {
                    // The cell may carry the row's earlier exchange, which another computer has made.
                    let is_rows = |made: &&Exchanged| row.is_some_and(|row| row.has_exchange(made));
                    let exchange =
                        exchange.iter().chain(&setting.exchange).find(is_rows).cloned().or(exchange);
                    record.settings.insert(at, Setting { before, exchange, ..setting })
                }
                Some((effect, ..)) => record.settings.insert(at, Setting { effect, ..setting }),
                None => record.settings.insert(at, setting),
            }
        }
        record
    }

    /// Those that the input has got, or may have.
    pub fn taken(&self) -> impl DoubleEndedIterator<Item = &Setting> {
        self.settings.iter().filter(|setting| setting.effect != Effect::Untaken)
    }

    /// The last of them that was not a mere conversion.
    pub fn last(&self) -> Option<&Setting> {
        self.taken().rfind(|setting| setting.effect != Effect::Converted)
    }

    /// That the count was last set for another meter than that of `row`, or than both of its exchange.
    pub fn other_meter(&self, row: &Row) -> Option<Text> {
        let listed = if row.old_reading.is_some() { &row.old_meter_number } else { &row.meter_number };
        let is_for_new = |last: &Setting| {
            row.old_reading.is_some()
                && (last.exchange.as_ref().is_some_and(|made| row.has_exchange(made))
                    || (!row.meter_number.is_empty() && last.may_be_for(&row.meter_number)))
        };
        let last = self.last().filter(|last| !last.may_be_for(listed) && !is_for_new(last))?;
        Some(text!("plan-other-meter", day = last.day(), set = &last.meter_number, listed = listed))
    }

    /// Where the count that `held` shows has started, unless another computer has changed its pulse value since.
    pub fn start(&self, held: &Settings) -> Option<&Setting> {
        let last = self.taken().next_back();
        last.filter(|last| {
            matches!(last.effect, Effect::Set | Effect::Converted) && last.pulse == Figure::pulse(held)
        })
    }

    /// The highest count of the same quantity as `like` that the input is known to have had.
    pub fn highest(&self, like: &Figure) -> Option<&Figure> {
        let figures = self.taken().flat_map(|setting| setting.highest.iter().chain([&setting.reading]));
        figures.filter(|figure| figure.dimension == like.dimension).max_by_key(|figure| &figure.value)
    }

    /// The due-date value of `input` in the unit that it was stored in, if the input has been written since.
    pub fn outdated_due(&self, input: &Input) -> Option<Stored> {
        let is_present =
            |stored: &Stored| (stored.date, Some(stored.count)) == (input.due_date, input.due_counter);
        let since = self.taken().filter_map(|setting| setting.stored.filter(is_present));
        since.reduce(|first, later| Stored { is_kept: first.is_kept && later.is_kept, ..first })
    }

    /// All that another computer needs of it, for the column `written` of `row`.
    pub fn written(&self, row: &Row, input: &Input) -> Option<Written> {
        // The cell has room for one setting, so that also holds what else would keep the row from being written again.
        let made = self.taken().filter_map(|it| it.exchange.as_ref()).rfind(|made| row.has_exchange(made));
        let reading = row
            .meter
            .reading
            .as_ref()
            .map(Figure::from)
            .or(Figure::count(&input.settings.with(row.settings)));
        let setting = self.last().or(self.taken().next_back()).map(|last| {
            let has_other_unit = |it: &Setting| {
                it.time > last.time && it.before.is_some_and(|held| held.unit != input.settings.unit)
            };
            let is_outdated = row.has_bare_count() && self.taken().any(has_other_unit);
            let highest = reading.as_ref().and_then(|it| self.highest(it)).or(self.highest(&last.reading));
            Setting {
                is_own: last.is_own && last.effect == Effect::Set && !is_outdated,
                highest: highest.filter(|highest| **highest != last.reading).cloned(),
                // Beside the row's own reading, its old dial would pass this setting off as the row's.
                exchange: made
                    .filter(|_| reading.as_ref() != Some(&last.reading))
                    .or(last.exchange.as_ref())
                    .cloned(),
                stored: self.outdated_due(input),
                ..last.clone()
            }
        });
        let id = input.settings.id.filter(|_| self.is_known || setting.is_some())?;
        Some(Written { id, address: row.address, setting })
    }
}

/// What a write that was taken did to the count, if anything.
fn effect(entry: &Entry, is_spare: bool) -> Option<Effect> {
    let (held, change) = (before(entry), entry.change?);
    let is_kept = change.counter.is_none() || Figure::count(&held.with(change)) == Figure::count(&held);
    match entry.row.as_ref().map(|stamp| stamp.sets_reading) {
        Some(true) => Some(Effect::Set),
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

fn setting(entry: &Entry, effect: Effect, is_own: bool) -> Option<Setting> {
    let (held, change) = (before(entry), entry.change?);
    let snapshot = entry.before.iter().find(|snapshot| Some(snapshot.input) == entry.input)?;
    let date = snapshot.due_date.as_deref().and_then(typed::date);
    let stored = |(count, unit)| Stored { date, count, unit, is_kept: effect == Effect::Converted };
    let outdates_stored = change.unit.is_some() || (change.counter.is_some() && effect != Effect::Converted);
    // Where an exchange was given no meter number, it has the new ID for one.
    let exchanged = entry.exchange.iter().map(|exchange| &exchange.new_meter);
    let mut numbers = (entry.row.iter().map(|stamp| &stamp.meter_number))
        .chain(exchanged.filter(|number| change.id.is_none_or(|id| id.to_string() != **number)));
    let found = entry.row.as_ref().and_then(|stamp| stamp.found.as_deref());
    Some(Setting {
        time: entry.time,
        effect,
        is_own,
        id: held.with(change).id,
        pulse: Figure::pulse(&held.with(change)),
        reading: found.and_then(Figure::parse).or(Figure::count(&held.with(change)))?,
        highest: Figure::count(&held),
        exchange: entry.exchange.clone(),
        meter_number: numbers.next().cloned().unwrap_or_default(),
        stored: snapshot
            .due_counter
            .zip(held.unit)
            .filter(|(count, _)| outdates_stored && (*count > 0 || date.is_some()))
            .map(stored),
        before: (!entry.telegrams.is_empty()).then_some(held),
    })
}

/// Whether the input got the count that `entry` was to leave it with; `None` if nothing tells. Without a
/// read-back, this goes by what it held when it was `next_seen`.
fn was_taken(model: &Model, entry: &Entry, next_seen: &Settings) -> Option<bool> {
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
fn is_still_untaken(model: &Model, entry: &Entry, held: &Settings) -> bool {
    let (old, target) = (before(entry).counter, entry.change.and_then(|change| change.counter));
    match shows(model, entry, held, u64::MAX) {
        Some(taken) => !taken,
        // The count has gone on from the old one, and has not passed the row's on the way.
        None => held.counter >= old && (target < old || held.counter < target),
    }
}
