//! Copies what the computer's journal knows of a site's inputs into the site's history.
//!
//! The journal has all customers, and two buildings may have given the same ID. So its entries are first sorted into
//! trails, one for each physical input: an entry continues a trail if the same list made both, or if it found the
//! input as the trail had left it. A trail is then taken as a whole, or not at all.

use chrono::{DateTime, FixedOffset};
use mbus_proto::Id;
use serde_json::json;

use super::tie::{History, ids_of};
use crate::plan::row::Row;
use crate::plan::{Plan, names};
use crate::session::input_history::{is_verified, new_id};
use crate::session::journal::history::Happening;
use crate::session::journal::past::Unfiled;
use crate::session::journal::{Entry, Journal, RowStamp, Snapshot};
use crate::text::error::Result;
use crate::values::settings::Settings;

/// Who made an entry.
#[derive(Clone, Copy, PartialEq)]
enum Maker<'a> {
    /// This site, or its list.
    Us,
    OtherSite(&'a str),
    OtherList(Option<&'a str>),
    /// Someone wrote by hand, outside any folder.
    Hand,
}

/// One input in one entry or reading.
#[derive(Clone, Copy)]
struct Step<'a> {
    time: DateTime<FixedOffset>,
    maker: Maker<'a>,
    port: &'a str,
    model: Option<&'a str>,
    found: &'a Snapshot,
    /// The entry, if it wrote to this input.
    write: Option<&'a Entry>,
    /// Its place among the entries that the history lacks.
    unfiled: Option<usize>,
}

impl<'a> Step<'a> {
    fn of_entry(entry: &'a Entry, maker: Maker<'a>, unfiled: Option<usize>) -> impl Iterator<Item = Self> {
        let inputs = entry.before.iter().filter(|found| entry.input.is_none_or(|input| input == found.input));
        let (port, model, write) = (&entry.port, entry.model.as_deref(), entry.input.and(Some(entry)));
        inputs.map(move |found| Self { time: entry.time, maker, port, model, found, write, unfiled })
    }

    fn stamp(&self) -> Option<&'a RowStamp> {
        self.write?.row.as_ref()
    }

    /// What the input can have held afterwards.
    fn left(&self) -> Vec<Settings> {
        let held = self.found.settings;
        match self.write.filter(|write| !write.telegrams.is_empty()) {
            Some(write) if is_verified(write) => vec![held.with(write.change.unwrap_or_default())],
            Some(write) => vec![held.with(write.change.unwrap_or_default()), held],
            None => vec![held],
        }
    }
}

/// The steps of one physical input, oldest first.
struct Trail<'a>(Vec<Step<'a>>);

impl<'a> Trail<'a> {
    fn is_by(&self, maker: Maker<'_>) -> bool {
        self.0.iter().any(|step| step.maker == maker)
    }

    fn ids(&self) -> impl Iterator<Item = Id> {
        self.0.iter().flat_map(|step| [step.found.settings.id, step.write.and_then(new_id)]).flatten()
    }

    fn stamps(&self) -> impl DoubleEndedIterator<Item = &'a RowStamp> {
        self.0.iter().filter_map(Step::stamp)
    }

    fn meter_number(&self) -> Option<&'a str> {
        self.stamps().next_back().map(|stamp| stamp.meter_number.as_str()).filter(|it| !it.is_empty())
    }

    /// How well `next` continues this trail, the less the better. `None` if it is of another input.
    fn distance(&self, next: &Step<'_>) -> Option<impl Ord + use<>> {
        let (last, found) = (self.0.last()?, next.found.settings);
        if (last.model, last.found.input) != (next.model, next.found.input) {
            return None;
        }
        let left: Vec<Settings> = last.left().into_iter().filter(|left| left.id == found.id).collect();
        let has_moved = left.first()?.primary != found.primary;
        let is_alike = |left: &&Settings| (left.scale(), left.medium) == (found.scale(), found.medium);
        let counted =
            left.iter().filter(is_alike).filter_map(|it| found.counter?.checked_sub(it.counter?)).min();
        let is_same_maker = next.maker != Maker::Hand && self.is_by(next.maker);
        let fits = counted.is_some() && !self.has_other_meter(next) && !(has_moved && next.write.is_none());
        (is_same_maker || fits).then_some((!is_same_maker, last.port != next.port, has_moved, counted))
    }

    fn has_other_meter(&self, next: &Step<'_>) -> bool {
        let exchange = next.write.and_then(|write| write.exchange.as_ref());
        let named = exchange.map(|it| &it.old_meter).or(next.stamp().map(|stamp| &stamp.meter_number));
        self.meter_number().zip(named).is_some_and(|(known, named)| !named.is_empty() && named != known)
    }

    /// Whether `row`, which is stamped `ours`, shows that this trail is its input's.
    fn is_named_by(&self, row: &Row, ours: &RowStamp) -> bool {
        let has_id = ids_of(row).any(|id| self.ids().any(|known| known == id));
        let written = row.written.as_ref().and_then(|written| written.setting.as_ref());
        let agrees = |theirs: &RowStamp| {
            let is_at_address = (&theirs.address, theirs.input) == (&ours.address, ours.input);
            (has_meter(row, &theirs.meter_number) && (has_id || is_at_address))
                || (has_id && is_same_row(ours, theirs))
        };
        self.stamps().any(agrees)
            || (has_id && self.stamps().next().is_none())
            || (has_id && written.is_some_and(|it| self.0.iter().any(|step| step.time == it.time)))
    }

    /// Whether only a reading or a write by hand ties it to the site, while its meter is none of the list's.
    fn is_unlisted(&self, rows: &[Row]) -> bool {
        !self.0.iter().any(|step| step.maker == Maker::Us && step.stamp().is_some())
            && rows.iter().any(|row| !row.meter_number.is_empty())
            && self.meter_number().is_some_and(|number| !rows.iter().any(|row| has_meter(row, number)))
    }
}

fn has_meter(row: &Row, number: &str) -> bool {
    !number.is_empty() && (row.meter_number == number || row.old_meter_number == number)
}

fn is_same_row(ours: &RowStamp, theirs: &RowStamp) -> bool {
    ours.values == theirs.values && (theirs.place.is_none() || theirs.place == ours.place)
}

/// Takes over the entries for the inputs of `plan`, if `journal` is a site's. The list was called `former` before.
pub(super) fn run(journal: &Journal, plan: Option<&Plan>, former: Option<&str>) -> Result<()> {
    let Some(history) = journal.history() else { return Ok(()) };
    let (name, rows) = (history.site.list_name(), plan.map_or(&[][..], |plan| &plan.rows));
    let own_names: Vec<String> =
        former.into_iter().chain([&*name]).flat_map(|name| names::names(journal, name)).collect();
    let (list, landmarks) = (History::unread(plan), history.landmarks()?);

    let mut filed = Vec::new();
    for landmark in &landmarks {
        match landmark {
            Happening::Operation(entry) => filed.extend(Step::of_entry(entry, Maker::Us, None)),
            Happening::Reading(heard) => filed.extend(heard.inputs.iter().map(|found| Step {
                time: heard.time,
                maker: Maker::Us,
                port: &heard.port,
                model: Some(&heard.model),
                found,
                write: None,
                unfiled: None,
            })),
        }
    }
    let mut wanted = list.wanted().clone();
    wanted.add_site(&history.site.key);
    for name in &own_names {
        wanted.add_file(name);
    }
    for row in rows {
        wanted.add_meter_number(&row.meter_number);
        wanted.add_meter_number(&row.old_meter_number);
    }
    for step in &filed {
        wanted.add_input(step.found.input, step.found.settings.id);
        wanted.add_input(step.found.input, step.write.and_then(new_id).or(step.found.settings.id));
    }
    let unfiled = journal.unfiled(history, &wanted)?;
    if unfiled.is_empty() {
        return Ok(());
    }

    let makers: Vec<_> = unfiled.iter().map(|it| maker(it, &history.site.key, &own_names)).collect();
    let steps =
        unfiled.iter().enumerate().flat_map(|(at, it)| Step::of_entry(&it.entry, makers[at], Some(at)));
    let stamps: Vec<RowStamp> = rows.iter().map(|row| list.stamp(row)).collect();
    let mut is_taken: Vec<bool> = makers.iter().map(|maker| *maker == Maker::Us).collect();
    for trail in own_trails(&trails(interleaved(filed, steps)), rows, &stamps) {
        for step in trail.0.iter().filter(|step| !matches!(step.maker, Maker::OtherSite(_))) {
            if let Some(at) = step.unfiled {
                is_taken[at] = true;
            }
        }
    }

    let mut lines = Vec::new();
    for (taken, _) in unfiled.iter().zip(is_taken).filter(|(_, is_taken)| *is_taken) {
        let is_lists = taken.entry.row.as_ref().is_some_and(|theirs| {
            theirs.file.as_ref().is_some_and(|file| own_names.contains(file))
                || stamps.iter().any(|ours| is_same_row(ours, theirs))
        });
        for mut line in taken.lines.iter().cloned() {
            if let Some(stamp) = line.get_mut("row").and_then(|it| it.as_object_mut()).filter(|_| is_lists) {
                stamp.insert("file".into(), json!(name));
            }
            lines.push(line);
        }
    }
    history.add_older(&lines)
}

fn maker<'a>(unfiled: &'a Unfiled, own_key: &str, own_names: &[String]) -> Maker<'a> {
    match (&unfiled.site, &unfiled.entry.row) {
        (Some(key), _) if key == own_key => Maker::Us,
        (Some(key), _) => Maker::OtherSite(key),
        (None, Some(RowStamp { file: Some(file), .. })) if own_names.contains(file) => Maker::Us,
        (None, Some(stamp)) => Maker::OtherList(stamp.file.as_deref()),
        (None, None) => Maker::Hand,
    }
}

/// Both by their times, while each keeps its own order.
fn interleaved<'a>(filed: Vec<Step<'a>>, unfiled: impl Iterator<Item = Step<'a>>) -> Vec<Step<'a>> {
    let (mut filed, mut steps) = (filed.into_iter().peekable(), Vec::new());
    for step in unfiled {
        steps.extend(std::iter::from_fn(|| filed.next_if(|earlier| earlier.time <= step.time)));
        steps.push(step);
    }
    steps.extend(filed);
    steps
}

fn trails(steps: Vec<Step<'_>>) -> Vec<Trail<'_>> {
    let mut trails = Vec::<Trail<'_>>::new();
    for step in steps {
        let nearest = trails.iter().enumerate().filter_map(|(at, it)| Some((it.distance(&step)?, at))).min();
        match nearest {
            Some((_, at)) => trails[at].0.push(step),
            None => trails.push(Trail(vec![step])),
        }
    }
    trails
}

/// Those that the site has worked on, and for each row that has none, the only one that the row names.
fn own_trails<'a, 'b>(trails: &'a [Trail<'b>], rows: &[Row], stamps: &[RowStamp]) -> Vec<&'a Trail<'b>> {
    let (worked_on, others): (Vec<_>, Vec<_>) = trails.iter().partition(|trail| trail.is_by(Maker::Us));
    let mut own: Vec<_> = worked_on.iter().copied().filter(|trail| !trail.is_unlisted(rows)).collect();
    for (row, ours) in rows.iter().zip(stamps) {
        // A row's meter number holds for its input, whoever has written it. An ID alone may be given twice.
        let has_id = |trail: &&Trail<'_>| trail.ids().any(|known| ids_of(row).any(|id| id == known));
        let is_known = worked_on.iter().any(has_id);
        let named = others.iter().copied().filter(|trail| trail.is_named_by(row, ours));
        let (by_meter, by_id): (Vec<_>, Vec<_>) =
            named.partition(|trail| trail.stamps().any(|theirs| has_meter(row, &theirs.meter_number)));
        if by_meter.is_empty() && by_id.len() == 1 && !is_known {
            own.extend(by_id);
        }
        own.extend(by_meter);
    }
    own
}
