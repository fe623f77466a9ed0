//! Which entries of the history are about a row's input, and whether the row was on another adapter before.

use mbus_proto::{Address, Id};

use crate::device::assistant::figure::Figure;
use crate::device::input::Input;
use crate::device::model::Model;
use crate::plan::row::Row;
use crate::plan::written::{Dated, Written};
use crate::session::input_history::{before, new_id, writes_to};
use crate::session::journal::{Entry, RowStamp};
use crate::site::tie::History;

/// The input that a row was written to before its adapter was replaced.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Predecessor {
    /// It was started at the reading that the row still has.
    pub had_this_reading: bool,
    /// The dials that were used on it, and so are not today's.
    pub dials: Vec<Dated<Figure>>,
}

/// The writes to `input`, oldest first. Those of another building's plan that gave the same ID are left out.
pub(super) fn entries<'a>(
    history: &'a History,
    row: Option<&Row>,
    model: &Model,
    input: &Input,
) -> Vec<&'a Entry> {
    let mut past = writes_to(&history.entries, model, input);
    let Some(row) = row else { return past };
    let ours = history.stamp(row);
    let is_own = |entry: &Entry| entry.row.as_ref().is_some_and(|theirs| History::is_own(&ours, theirs));
    // Another plan has given the ID to an adapter in another place, although this row's input has it.
    let is_rival = |(at, entry): &(usize, &&Entry)| {
        let Some((theirs, id)) = entry.row.as_ref().zip(new_id(entry)).filter(|_| !is_own(entry)) else {
            return false;
        };
        let has_had_it = |own: &&Entry| is_own(own) && [new_id(own), before(own).id].contains(&Some(id));
        let gives_it_anew = |own: &&Entry| is_own(own) && new_id(own) == Some(id);
        let is_in_the_cell = row.written.as_ref().is_some_and(|written| {
            written.id == id && written.setting.as_ref().is_some_and(|setting| setting.time < entry.time)
        });
        theirs.place.as_deref().is_some_and(|place| !place.is_empty())
            && theirs.place != ours.place
            && (is_in_the_cell || past[..*at].iter().any(has_had_it) || past[*at..].iter().any(gives_it_anew))
    };
    // Or the plans' cells say that they gave it to different adapters.
    let giving = past.iter().rfind(|entry| is_own(entry) && new_id(entry).is_some());
    let own_first = ours.first_id.clone().or(giving.and_then(|entry| Some(before(entry).id?.to_string())));
    let is_of_another_adapter = |entry: &Entry| {
        let theirs = entry.row.as_ref().filter(|theirs| theirs.place != ours.place);
        theirs
            .and_then(|it| it.first_id.as_ref())
            .zip(own_first.as_ref())
            .is_some_and(|(theirs, own)| theirs != own)
    };
    let rivals: Vec<&Entry> = past.iter().enumerate().filter(is_rival).map(|(_, entry)| *entry).collect();
    let file = |entry: &'a Entry| entry.row.as_ref().map(|stamp| &stamp.file);
    let (files, ids): (Vec<_>, Vec<_>) = rivals.iter().map(|rival| (file(rival), before(rival).id)).unzip();
    let is_rivals = |entry: &'a Entry| files.contains(&file(entry)) || ids.contains(&before(entry).id);
    past.retain(|entry| is_own(entry) || !(is_rivals(entry) || is_of_another_adapter(entry)));
    past
}

/// The input that `row` was written to, if that is another than the one whose `past` this is. `has_own_cell` says that
/// the row's cell `written` names this one.
pub(super) fn predecessor(
    history: &History,
    row: &Row,
    past: &[&Entry],
    has_own_cell: bool,
) -> Option<Predecessor> {
    // A row at 254 or 0 serves one new adapter after another.
    if row.address == Address::Any || row.address.field() == 0 || has_own_cell {
        return None;
    }
    let dials_of = |ids: &[Option<Id>]| -> Vec<Dated<Figure>> {
        let own = history.entries.iter().filter(|entry| ids.contains(&before(entry).id));
        own.filter_map(|entry| Some((entry.time, Figure::parse(entry.row.as_ref()?.dial.as_deref()?)?)))
            .collect()
    };
    if let Some(Written { id, setting: Some(setting), dial, .. }) = &row.written {
        let reading = row.meter.reading.as_ref().map(Figure::from);
        let dials = dials_of(&[Some(*id)]).into_iter().chain(dial.clone()).collect();
        return Some(Predecessor {
            had_this_reading: reading.is_some_and(|it| setting.has_shown(&it)),
            dials,
        });
    }
    let ours = history.stamp(row);
    let is_row = |theirs: &&RowStamp| {
        // Without a location or a meter number, only its reading tells the row, and any new meter may stand at 0.
        let is_told = ours.place.as_deref() != Some("")
            || (theirs.reading == ours.reading && ours.reading.as_deref() != Some("0"));
        let has_its_meter = !ours.meter_number.is_empty() && theirs.meter_number == ours.meter_number;
        theirs.sets_reading
            && (history.is_of_site() || (theirs.file.is_some() && theirs.file == ours.file))
            && (has_its_meter || (theirs.place == ours.place && is_told))
            && !history.is_another_rows(theirs, &ours)
    };
    let elsewhere = history.entries.iter().filter(|entry| !past.iter().any(|own| std::ptr::eq(*own, *entry)));
    let (entry, theirs) =
        elsewhere.filter_map(|entry| Some((entry, entry.row.as_ref()?))).rfind(|(_, it)| is_row(it))?;
    let dials = dials_of(&[before(entry).id, new_id(entry)]);
    Some(Predecessor { had_this_reading: theirs.reading == ours.reading, dials })
}
