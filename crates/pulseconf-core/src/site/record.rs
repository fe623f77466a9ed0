//! What this computer's journal knows of a plan, of its rows, and of their inputs.

use std::collections::{HashMap, HashSet};

use crc::{CRC_64_XZ, Crc};
use mbus_proto::Id;

use crate::device::assistant::fitting::amount;
use crate::device::input::Input;
use crate::device::model::{Model, Scope};
use crate::plan::Plan;
use crate::plan::row::Row;
use crate::session::input_history::{before, is_verified, new_id, own, writes_to};
use crate::session::journal::{Entry, RowStamp};
use crate::session::order::Order;
use crate::values::settings::Settings;

/// A write takes no longer than this beyond what the journal's times say.
const WRITE_SECONDS: u64 = 10;

/// What has become of a row's reading.
#[derive(Clone, Debug)]
pub(crate) enum Fate<'a> {
    Unused,
    /// The row was begun, and the input still shows that it did not take it.
    NotTaken,
    /// This write gave the input the row's reading.
    Written(&'a Entry),
    /// So it did, but the input is back at the lower count from before, and the journal does not say why.
    Undone,
    /// Another plan or a write by hand has used the same figure, or the row may or may not have been taken.
    Doubtful,
}

pub(crate) struct History<'a> {
    pub entries: &'a [Entry],
    /// This plan's mark, before it is filled in for a row.
    blank: RowStamp,
    /// The checksums of the earlier plans that have most of their rows in common with this one.
    versions: HashSet<&'a str>,
}

fn checksum(text: &str) -> String {
    static CRC: Crc<u64> = Crc::<u64>::new(&CRC_64_XZ);
    format!("{:016x}", CRC.checksum(text.as_bytes()))
}

impl<'a> History<'a> {
    pub fn new(plan: &Plan, entries: &'a [Entry]) -> Self {
        let mut rows: Vec<String> = plan.rows.iter().map(|row| checksum(&row.values())).collect();
        rows.sort();
        let mut common = HashMap::<(&str, usize), HashSet<&str>>::new();
        for mark in entries.iter().filter_map(|entry| entry.row.as_ref()) {
            if rows.binary_search(&mark.values).is_ok() {
                common.entry((&mark.plan, mark.rows)).or_default().insert(&mark.values);
            }
        }
        let is_version =
            |((_, count), common): &((&str, usize), HashSet<&str>)| 2 * common.len() > rows.len().max(*count);
        let versions = common.into_iter().filter(is_version).map(|((plan, _), _)| plan).collect();
        let (address, input, values, reading, sets_reading) = Default::default();
        let (file, plan, rows) = (plan.file.clone(), checksum(&rows.concat()), rows.len());
        Self {
            entries,
            blank: RowStamp { file, rows, plan, address, input, values, reading, sets_reading },
            versions,
        }
    }

    /// What the journal is to say of a write for `row`.
    pub fn mark(&self, row: &Row) -> RowStamp {
        RowStamp {
            address: row.address.to_string(),
            input: row.input,
            values: checksum(&row.values()),
            reading: row.reading(),
            ..self.blank.clone()
        }
    }

    /// The mark of `entry`, if it is of this plan: of the same file, or with mostly the same rows.
    fn own_mark(&self, entry: &'a Entry) -> Option<&'a RowStamp> {
        entry.row.as_ref().filter(|mark| {
            mark.file == self.blank.file
                || mark.plan == self.blank.plan
                || self.versions.contains(mark.plan.as_str())
        })
    }

    /// The last entry for `row`, with its position. An edited row is known by its address and reading.
    fn position(&self, row: &Row) -> Option<usize> {
        let ours = self.mark(row);
        self.entries.iter().rposition(|entry| {
            self.own_mark(entry).is_some_and(|mark| {
                mark.values == ours.values
                    || (ours.reading.is_some()
                        && (&mark.address, mark.input, &mark.reading)
                            == (&ours.address, ours.input, &ours.reading))
            })
        })
    }

    /// The last entry for `row`.
    pub fn last_of(&self, row: &Row) -> Option<&'a Entry> {
        self.entries.get(self.position(row)?)
    }

    /// The IDs that the input which `row` was applied to can have now, the likeliest first.
    pub fn present_ids(&self, row: &Row) -> Vec<Id> {
        let later = self.position(row).map_or(&[][..], |at| &self.entries[at..]);
        let Some(first) = later.first() else { return Vec::new() };
        let mut ids = Vec::from_iter(before(first).id);
        for entry in later.iter().filter(|entry| (&entry.model, entry.input) == (&first.model, first.input)) {
            if let Some(new) =
                new_id(entry).filter(|_| before(entry).id.is_some_and(|old| ids.contains(&old)))
            {
                ids.retain(|_| !is_verified(entry));
                ids.insert(0, new);
            }
        }
        ids
    }

    /// The entry that shows `row` as applied to another input than this one.
    pub fn other_device(&self, row: &Row, model: &Model, input: &Input) -> Option<&'a Entry> {
        let is_same = |entry: &Entry| {
            writes_to(self.entries, model, input).iter().any(|own| std::ptr::eq(*own, entry))
                || (entry.model.as_deref() == Some(model.name) && before(entry).id == input.settings.id)
        };
        self.last_of(row).filter(|entry| !is_same(entry))
    }

    /// What has become of the reading of `row`, which `order` would give to `input`.
    pub fn fate(&self, row: &Row, order: &Order, model: &Model, input: &Input) -> Fate<'a> {
        let (reading, wanted) = (row.reading(), amount(&input.settings.with(order.settings)));
        let mut past = writes_to(self.entries, model, input);
        past.extend(self.last_of(row).filter(|entry| !past.iter().any(|own| std::ptr::eq(*own, *entry))));

        let mut fate = Fate::Unused;
        for (at, entry) in past.iter().enumerate() {
            let change = entry.change.unwrap_or_default();
            let has_reading = |mark: &RowStamp| mark.sets_reading && mark.reading == reading;
            let sets_figure = change.counter.is_some() && amount(&before(entry).with(change)) == wanted;
            let (is_this_row, is_same_figure) = match &order.exchange {
                // Old and new reading together are one exchange, whoever has written it.
                Some(exchange) => {
                    let is_this = entry.row.as_ref().is_some_and(has_reading)
                        || (sets_figure
                            && entry.exchange.as_ref().is_some_and(|record| exchange.is_in(record)));
                    (is_this, false)
                }
                None => {
                    // The first release marked no rows, and only 0 is a figure that comes again by chance.
                    let is_unmarked = entry.run.is_none() && sets_figure && change.counter != Some(0);
                    (
                        self.own_mark(entry).is_some_and(has_reading) || is_unmarked,
                        sets_figure || entry.row.as_ref().is_some_and(has_reading),
                    )
                }
            };
            let next_seen = past.get(at + 1).map_or(input.settings, |next| before(next));
            fate = match was_taken(model, entry, &next_seen) {
                Some(true) if is_this_row => {
                    let is_back = input.settings.counter == before(entry).counter
                        && before(entry).counter < change.counter;
                    let is_explained = past[at + 1..]
                        .iter()
                        .any(|later| later.change.is_some_and(|change| change.counter.is_some()));
                    return if is_back && !is_explained { Fate::Undone } else { Fate::Written(entry) };
                }
                Some(false) if is_this_row && is_still_untaken(model, entry, &input.settings) => {
                    Fate::NotTaken
                }
                _ if is_this_row => Fate::Doubtful,
                Some(false) => fate,
                _ if is_same_figure => Fate::Doubtful,
                // A count that was set since is a newer fact than the row's.
                _ if change.counter.is_some() && matches!(fate, Fate::NotTaken) => Fate::Doubtful,
                _ => fate,
            };
        }
        fate
    }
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
    let Some((read_back, time)) = entry.end.as_ref().and_then(|end| own(entry, &end.after).zip(end.time))
    else {
        return shows(model, entry, next_seen, u64::MAX);
    };
    let seconds = (time - entry.time).num_seconds().unsigned_abs() + WRITE_SECONDS;
    let reach = seconds.saturating_mul(u64::from(model.max_frequency) * u64::from(read_back.step().max(1)));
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
