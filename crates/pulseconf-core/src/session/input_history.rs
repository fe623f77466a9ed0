//! One input's entries in the journal.

use mbus_proto::Id;

use super::journal::{Entry, Outcome, Snapshot};
use crate::device::input::Input;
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
