//! What the journal knows of an adapter that can no longer be read: the backup that nobody made.

use mbus_proto::Id;

use super::Backup;
use crate::device::model::Model;
use crate::session::input_history::{before, is_verified, new_id, writes_to_adapter};
use crate::session::journal::{CountSource, Entry, Snapshot};
use crate::text;
use crate::text::Text;
use crate::values::settings::Settings;

/// An adapter as the journal saw it last.
pub(super) struct Recalled {
    pub backup: Backup,
    /// The inputs that were set up for a meter, even if that stood at 0.
    pub set_up: Vec<u8>,
    /// Why the adapter may have held other values.
    pub doubts: Vec<Text>,
}

/// The adapter that had `id` on one of its inputs when it was last written. `None` if the journal has no such adapter.
pub(super) fn recall(journal: &[Entry], id: Id) -> Option<Recalled> {
    let (model, number) = journal.iter().rev().find_map(|entry| {
        let holder = last_seen(entry).iter().find(|seen| seen.settings.id == Some(id))?;
        Some((Model::named(entry.model.as_deref()?)?, holder.input))
    })?;
    let entries = writes_to_adapter(journal, model, number, Some(id));
    let mut backup = Backup { model, saved: entries.first()?.time, inputs: Vec::new() };
    let (mut set_up, mut unconfirmed, mut is_reused) = (Vec::new(), Vec::new(), false);
    for entry in entries {
        let Some(written) = entry.input else { continue };
        let takes_over = matches!(entry.source, Some(CountSource::Replacement | CountSource::Backup));
        let is_other_adapter = backup.input(written).is_some_and(|known| known.id != before(entry).id);
        if takes_over && new_id(entry).is_some() {
            // Until its other inputs are written too, they hold what the new adapter came with.
            let seen = last_seen(entry).iter().find(|seen| seen.input == written);
            if let Some(seen) = seen.filter(|_| is_verified(entry)) {
                backup.note(seen);
            }
        } else {
            if is_other_adapter {
                backup.inputs.clear();
                is_reused = true;
            }
            for seen in last_seen(entry) {
                backup.note(seen);
            }
            unconfirmed.retain(|number| *number != written);
            if !is_verified(entry) && !entry.telegrams.is_empty() {
                unconfirmed.push(written);
            }
        }
        backup.saved = entry.time;
        if entry.row.is_some() || entry.change.is_some_and(|change| change.counter > Some(0)) {
            set_up.push(written);
        }
    }
    let mut doubts = Vec::from_iter(is_reused.then(|| text!("replace-id-reused", id = id)));
    doubts.extend(unconfirmed.into_iter().map(|input| text!("replace-unconfirmed", input = input)));
    backup.has_id(id).then_some(Recalled { backup, set_up, doubts })
}

/// The inputs as they were read after the write of `entry`, or else before it.
fn last_seen(entry: &Entry) -> &[Snapshot] {
    match &entry.end {
        Some(end) if !end.after.is_empty() => &end.after,
        _ => &entry.before,
    }
}

impl Backup {
    /// Takes what was `seen` of one input, which also holds for those that share a value with it.
    fn note(&mut self, seen: &Snapshot) {
        let (model, settings) = (self.model, Settings { clock: None, ..seen.settings });
        self.inputs.retain(|(number, _)| *number != seen.input);
        for (number, other) in &mut self.inputs {
            *other = other.with(settings.filter(|value| model.shares(value.field(), seen.input, *number)));
        }
        self.inputs.push((seen.input, settings));
        self.inputs.sort_by_key(|(number, _)| *number);
    }
}
