//! From a backup to the writes that put it on a device.

use std::iter::successors;

use super::{Backup, at_input};
use crate::device::Device;
use crate::device::assistant::convert;
use crate::device::model::Model;
use crate::report::{Item, State};
use crate::session::{Done, Session, Verify};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, Result};
use crate::values::field::{Field, Value};
use crate::values::remark::Remark;
use crate::values::settings::Settings;
use crate::values::{typed, units};

/// What to restore.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// Also the saved counts, which lack all that was counted since. Otherwise each input keeps its reading.
    pub counters: bool,
    /// Only this input of the backup, to this input of the device.
    pub only: Option<(u8, u8)>,
}

/// A restore that is checked, and not yet written.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Restore {
    /// The preview: one item per input, [`State::Pending`] if there is something to write.
    pub items: Vec<Item>,
    /// What is left out, or otherwise worth knowing.
    pub notes: Vec<Text>,
    device: Device,
    /// Per item, the saved values that it is to get.
    saved: Vec<(u8, Settings)>,
}

impl Backup {
    /// Works out what restoring does to `device`, which may be another one or another model. Fails with
    /// every value that the model does not take.
    pub fn restore_to(&self, device: &Device, choice: Choice) -> Result<Restore> {
        let mut restore =
            Restore { items: Vec::new(), notes: Vec::new(), device: device.clone(), saved: Vec::new() };
        let mut problems = Vec::new();
        for (number, saved) in self.pairs(device, choice, &mut restore.notes)? {
            let input = device.input(number)?;
            let mut item = Item::of_input(device, input);
            let saved = Settings { counter: saved.counter.filter(|_| choice.counters), ..saved };
            let saved = restore.fitting(number, saved, &input.settings, &mut item.notes);
            let (wanted, note) = keeping_the_reading(device.model, &input.settings, saved);
            match device.prepare(input, &wanted) {
                Err(remarks) => problems.extend(remarks.iter().map(|remark| at_input(number, remark))),
                Ok(prepared) => {
                    item.notes.extend(note.into_iter().chain(prepared.warnings.iter().map(Remark::labelled)));
                    (item.change, item.after) = (prepared.change, prepared.target);
                    item.state = if prepared.change.is_empty() { State::Unchanged } else { State::Pending };
                }
            }
            restore.items.push(item);
            restore.saved.push((number, saved));
        }
        if !problems.is_empty() {
            return Err(Error::invalid(Text::join(
                problems.into_iter().chain([text!("nothing-written")]),
                "\n",
            )));
        }
        if restore.items.iter().any(|item| item.change.id.is_some()) {
            restore.notes.push(text!("backup-takes-ids"));
        }
        restore.notes.push(if choice.counters {
            text!("backup-counters-restored")
        } else {
            text!("backup-counters-kept")
        });
        Ok(restore)
    }

    /// The inputs of `device` that get saved values, with those values.
    fn pairs(&self, device: &Device, choice: Choice, notes: &mut Vec<Text>) -> Result<Vec<(u8, Settings)>> {
        let is_single = self.model.inputs <= 1 || device.model.inputs <= 1;
        let only = match (&self.inputs[..], &device.inputs[..]) {
            ([(from, _)], [to]) if is_single => choice.only.or(Some((*from, to.number))),
            _ => choice.only,
        };
        if let Some((from, to)) = only {
            let saved = self.inputs.iter().find(|(number, _)| *number == from);
            return Ok(vec![(
                to,
                saved.ok_or_else(|| Error::invalid(text!("backup-no-such-input", input = from)))?.1,
            )]);
        }
        let (reached, left): (Vec<_>, Vec<_>) =
            self.inputs.iter().partition(|(number, _)| device.input(*number).is_ok());
        notes.extend(left.iter().map(|(number, _)| text!("backup-input-left", input = *number)));
        match left.first() {
            Some((number, _)) if reached.is_empty() => device.input(*number).map(|_| reached),
            _ => Ok(reached),
        }
    }
}

impl Restore {
    /// `saved` without what this model lacks or has from an earlier input, and with a due date still to come.
    fn fitting(&self, number: u8, mut saved: Settings, held: &Settings, notes: &mut Vec<Text>) -> Settings {
        let model = self.device.model;
        if let Some((due, now)) = saved.next_due_date.zip(held.clock.or_else(typed::now))
            && held.next_due_date != Some(due)
        {
            saved.next_due_date =
                successors(Some(due), |date| Some(date.next_year())).find(|date| *date > now.date());
        }
        saved.filter(|value| {
            let field = value.field();
            let shared = self.saved.iter().find(|(earlier, _)| model.shares(field, *earlier, number));
            let note = match shared.and_then(|(_, settings)| settings.get(field)) {
                _ if !model.has(field) && held.get(field) != Some(*value) => text!("backup-field-left"),
                Some(theirs) if theirs != *value => text!("backup-field-shared"),
                _ => return true,
            };
            notes.push(note.with("field", field.label()).with("value", value.text()));
            false
        })
    }

    /// Writes and verifies input after input, and stops at the first failure. Returns each write with its
    /// input's number; the last success holds the device as it is now.
    pub fn carry_out(&self, session: &mut Session) -> Vec<(u8, Result<Done>)> {
        let (mut device, mut writes) = (self.device.clone(), Vec::new());
        for (number, saved) in &self.saved {
            let result = write(session, &device, *number, *saved);
            // A write may have moved the address that the next input is reached by.
            let moved = result.as_ref().map(|done| done.device.clone()).ok();
            writes.push((*number, result));
            let Some(moved) = moved else { break };
            device = moved;
        }
        writes
    }

    /// The items of the preview after `writes`, for a list of results or a report.
    pub fn results(&self, writes: &[(u8, Result<Done>)]) -> Vec<Item> {
        let mut items = self.items.clone();
        items.iter_mut().zip(writes).for_each(|(item, (_, result))| item.record(result));
        items
    }
}

fn write(session: &mut Session, device: &Device, number: u8, saved: Settings) -> Result<Done> {
    let mut wanted = keeping_the_reading(device.model, &device.input(number)?.settings, saved).0;
    if wanted.counter != saved.counter {
        // The count that is carried over has run on since the preview.
        wanted = keeping_the_reading(device.model, &session.poll(device, number)?.settings, saved).0;
    }
    session.write(device, number, &wanted, Verify::Always)
}

/// `saved`, with the count that keeps the input's reading if a new unit or ratio would alter it, and what
/// to say of that.
fn keeping_the_reading(model: &Model, held: &Settings, saved: Settings) -> (Settings, Option<Text>) {
    let target = held.with(saved);
    let is_rescaled = model.scales_on_reading() && target.pulse_value() != held.pulse_value();
    let (None, Some(count), Some(from), Some(to)) = (saved.counter, held.counter, held.unit, target.unit)
    else {
        return (saved, None);
    };
    if !model.has(Field::Counter) || (from == to && !is_rescaled) {
        return (saved, None);
    }
    let (converted, is_exact) = convert(count, from, to).unwrap_or((count, count == 0));
    let kept = match target.pulse_value().map(|(up, down)| (u128::from(up), u128::from(down))) {
        Some((up @ 1.., down @ 1..)) if model.scales_on_reading() => {
            // The largest count up to `converted` that a whole number of pulses shows.
            let pulses = ((u128::from(converted) + 1) * down - 1) / up;
            (pulses * up / down) as u64
        }
        _ => converted,
    };
    let note =
        text!("backup-reading-altered", from = units::reading(count, from), to = units::reading(kept, to));
    (
        saved.with([Value::Counter(kept)].into_iter().collect()),
        (!is_exact || kept != converted).then_some(note),
    )
}
