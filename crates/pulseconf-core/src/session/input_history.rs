//! One input's entries in the journal.

use mbus_proto::Id;

use super::journal::{Entry, Outcome, Snapshot};
use crate::device::input::{Input, serial};
use crate::device::model::Model;
use crate::values::settings::Settings;

/// The writes to `input` under all the IDs that it has had, oldest first.
pub(crate) fn writes_to<'a>(journal: &'a [Entry], model: &Model, input: &Input) -> Vec<&'a Entry> {
    // A spare that was given the ID of the adapter which it replaces takes over its past, so none is dropped.
    let mut ids = vec![input.settings.id];
    let mut entries = Vec::new();
    for entry in journal
        .iter()
        .rev()
        .filter(|entry| entry.input == Some(input.number) && entry.model.as_deref() == Some(model.name))
    {
        let (old, new) = (before(entry).id, new_id(entry));
        // Where a write has moved an input away from an ID, whoever has that ID later is another one.
        let had = |id: Option<Id>| new == id || (old == id && (new.is_none() || !is_verified(entry)));
        if ids.iter().copied().any(had) {
            entries.push(entry);
            ids.extend(Some(old).filter(|old| !ids.contains(old)));
        }
    }
    entries.reverse();
    entries
}

/// Those and the writes to the other inputs of its device, as far as one answer held both or their IDs were once
/// consecutive.
pub(crate) fn writes_to_device<'a>(journal: &'a [Entry], model: &Model, input: &Input) -> Vec<&'a Entry> {
    let past = writes_to(journal, model, input).into_iter().map(|entry| before(entry).id);
    let mut kin: Vec<_> = past.chain([input.settings.id]).map(|id| (input.number, id)).collect();
    let serials: Vec<_> = kin.iter().filter_map(|(number, id)| serial(*id, *number)).collect();
    let mut entries = Vec::new();
    for entry in journal.iter().filter(|entry| entry.model.as_deref() == Some(model.name)) {
        let is_kin = |seen: &Snapshot| {
            kin.contains(&(seen.input, seen.settings.id))
                || serial(seen.settings.id, seen.input).is_some_and(|theirs| serials.contains(&theirs))
        };
        if entry.before.iter().any(is_kin) {
            entries.push(entry);
            kin.extend(entry.input.zip(new_id(entry).map(Some)));
        }
    }
    entries
}

/// What the input that `entry` wrote to held before.
pub(crate) fn before(entry: &Entry) -> Settings {
    own(entry, &entry.before).unwrap_or_default()
}

pub(crate) fn own(entry: &Entry, snapshots: &[Snapshot]) -> Option<Settings> {
    snapshots.iter().find(|snapshot| Some(snapshot.input) == entry.input).map(|snapshot| snapshot.settings)
}

pub(crate) fn new_id(entry: &Entry) -> Option<Id> {
    entry.change?.id.filter(|_| !entry.telegrams.is_empty())
}

pub(crate) fn is_verified(entry: &Entry) -> bool {
    entry.end.as_ref().is_some_and(|end| end.outcome == Outcome::Verified)
}
