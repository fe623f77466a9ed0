//! One input's entries in the journal.

use std::collections::HashSet;

use mbus_proto::{Address, Id, Selection};

use super::journal::{Entry, Outcome, Snapshot};
use crate::device::Device;
use crate::device::input::Input;
use crate::device::kinship::Port;
use crate::device::model::Model;
use crate::values::settings::Settings;

/// The writes to `input` under all the IDs that it has had, oldest first.
pub(crate) fn writes_to<'a>(journal: &'a [Entry], model: &Model, input: &Input) -> Vec<&'a Entry> {
    writes_to_id(journal, model, input.number, input.settings.id)
}

fn writes_to_id<'a>(journal: &'a [Entry], model: &Model, number: u8, id: Option<Id>) -> Vec<&'a Entry> {
    // A spare that was given the ID of the adapter which it replaces takes over its past, so none is dropped.
    let mut ids = vec![id];
    let mut entries = Vec::new();
    for entry in journal
        .iter()
        .rev()
        .filter(|entry| entry.input == Some(number) && entry.model.as_deref() == Some(model.name))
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

/// What is known of the adapter that `input` is a port of. The address that a list has for it, `listed_at`, tells its
/// first ID if it was changed on another computer.
pub(crate) fn port(journal: &[Entry], device: &Device, input: &Input, listed_at: Option<Address>) -> Port {
    let mut port = Port::read(device, input);
    let writes = writes_to(journal, device.model, input);
    if let Some(Address::Secondary(Selection(listed))) = listed_at
        && listed.id.is_decimal()
    {
        port.first_ids = vec![listed.id];
    }
    add_past(&mut port, &writes);
    port
}

/// Adds what the `writes` to `port` show: the other inputs in its answers, and the IDs that no write gave it.
fn add_past(port: &mut Port, writes: &[&Entry]) {
    let (mut given, mut first_ids) = (Vec::new(), Vec::new());
    for entry in writes {
        if let Some(id) = before(entry).id.filter(|id| !given.contains(id) && !first_ids.contains(id)) {
            first_ids.push(id);
        }
        given.extend(new_id(entry));
        let others = entry.before.iter().filter(|seen| seen.input != port.number);
        port.once_beside.extend(others.filter_map(|seen| Some((seen.input, seen.settings.id?))));
    }
    if !given.is_empty() {
        port.first_ids = first_ids;
    }
}

/// The writes to `input` and to the other ports of its adapter, oldest first.
pub(crate) fn writes_to_device<'a>(
    journal: &'a [Entry],
    model: &'static Model,
    input: &Input,
) -> Vec<&'a Entry> {
    writes_to_adapter(journal, model, input.number, input.settings.id)
}

/// The same for the adapter whose input `number` has `id`.
pub(crate) fn writes_to_adapter<'a>(
    journal: &'a [Entry],
    model: &'static Model,
    number: u8,
    id: Option<Id>,
) -> Vec<&'a Entry> {
    let (mut port, own) = (Port::named(model, number, id), writes_to_id(journal, model, number, id));
    add_past(&mut port, &own);
    let mut kin: Vec<_> =
        own.iter().map(|entry| before(entry).id).chain([id]).map(|id| (number, id)).collect();
    // An ID that a write has given says nothing of the adapter.
    let mut given = HashSet::new();
    let mut entries = Vec::new();
    for entry in journal.iter().filter(|entry| entry.model.as_deref() == Some(model.name)) {
        let is_kin = |seen: &Snapshot| {
            let name = (seen.input, seen.settings.id);
            kin.contains(&name)
                || (!given.contains(&name)
                    && port.is_sibling(&Port::named(model, seen.input, seen.settings.id)))
        };
        let new_name = entry.input.zip(new_id(entry).map(Some));
        if entry.before.iter().any(is_kin) {
            entries.push(entry);
            kin.extend(new_name);
        }
        given.extend(new_name);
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
