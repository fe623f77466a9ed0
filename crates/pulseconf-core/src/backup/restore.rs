//! From a backup to the writes that put it on a device.

use std::iter::successors;
use std::time::Duration;

use super::{Backup, at_input};
use crate::device::Device;
use crate::device::compare::Comparison;
use crate::device::input::Input;
use crate::device::prepare::Prepared;
use crate::session::journal::CountSource;
use crate::session::order::Order;
use crate::session::{Done, Session, Verify};
use crate::site::item::{Item, State};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, Result};
use crate::values::field::Field;
use crate::values::remark::Remark;
use crate::values::settings::Settings;
use crate::values::typed;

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
    /// The device once every item is written.
    restored: Device,
    /// Per item, the saved values that it is to get.
    saved: Vec<(u8, Settings)>,
    source: CountSource,
    /// The reads that `device` was put together from, if no one address reaches all of its inputs.
    pub(super) parts: Vec<Device>,
}

impl Backup {
    /// Works out what restoring does to `device`, which may be another one or another model. Fails with
    /// every value that the model does not take.
    pub fn restore_to(&self, device: &Device, choice: Choice) -> Result<Restore> {
        let mut restore = self.writes_to(device, choice, CountSource::Backup)?;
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

    /// The same for counts that come from `source`, without the notes on what a backup's IDs and counts mean.
    pub(super) fn writes_to(&self, device: &Device, choice: Choice, source: CountSource) -> Result<Restore> {
        let mut restore = Restore {
            items: Vec::new(),
            notes: Vec::new(),
            device: device.clone(),
            restored: device.clone(),
            saved: Vec::new(),
            source,
            parts: Vec::new(),
        };
        let mut problems = Vec::new();
        // Each write is refused or taken by the device as the earlier ones leave it.
        for (number, saved) in self.pairs(device, choice, &mut restore.notes)? {
            let input = device.input(number)?;
            let mut item = Item::of_input(device, input);
            let saved = Settings { counter: saved.counter.filter(|_| choice.counters), ..saved };
            let saved = restore.fitting(number, saved, &input.settings, &mut item.notes);
            let input = &restore.restored.input(number).copied()?;
            match prepare(&restore.restored, input, &order(saved, source)) {
                Err(remarks) => problems.extend(remarks.iter().map(|remark| at_input(number, remark))),
                Ok((prepared, _)) => assume(&mut restore.restored, input, &prepared),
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
        // A warning is about what stays, so each input is seen beside the others as they end up.
        for (item, (number, saved)) in restore.items.iter_mut().zip(&restore.saved) {
            let (prepared, loss) =
                prepare(&restore.restored, device.input(*number)?, &order(*saved, source))?;
            let loss = loss.map(|loss| Text::join([loss, text!("backup-set-counter")], " "));
            item.warn(loss.into_iter().chain(prepared.warnings.iter().map(Remark::labelled)));
            (item.change, item.after) = (prepared.change, prepared.target);
            item.state = if prepared.change.is_empty() { State::Unchanged } else { State::Pending };
        }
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
        if let Some((due, now)) = saved.next_due_date.zip(saved.clock.or(held.clock).or_else(typed::now))
            && (held.next_due_date != Some(due) || saved.clock.is_some())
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

    /// Makes the checks that need the bus, and adds their warnings to the items. Returns what a person has to
    /// agree to first, and fails where the restore would be refused.
    pub fn check(&mut self, session: &mut Session) -> Result<Option<Text>> {
        let mut questions = Vec::new();
        for (item, (number, saved)) in self.items.iter_mut().zip(&self.saved) {
            let (mut device, held) = (self.restored.clone(), self.device.input(*number)?);
            device.inputs.iter_mut().filter(|input| input.number == *number).for_each(|input| *input = *held);
            if let Some(part) = part_with(&self.parts, *number) {
                device.address = part.address;
            }
            let prepared = session.preview(&device, *number, &order(*saved, self.source))?;
            let is_new =
                |remark: &&Remark| remark.field != Field::Counter && !item.notes.contains(&remark.labelled());
            let warnings: Vec<Text> = prepared.warnings.iter().filter(is_new).map(Remark::labelled).collect();
            item.warn(warnings);
            for question in prepared.taken.iter().map(Remark::labelled) {
                // Inputs that share their primary address all find it taken.
                if !questions.contains(&question) {
                    questions.push(question);
                }
            }
        }
        Ok((!questions.is_empty()).then(|| Text::join(questions, "\n")))
    }

    /// Writes and verifies input after input, and stops at the first failure. Returns each write with its
    /// input's number; the last success holds the device as it is now.
    pub fn carry_out(&self, session: &mut Session) -> Vec<(u8, Result<Done>)> {
        let (mut device, mut writes) = (self.device.clone(), Vec::new());
        for (number, saved) in &self.saved {
            let known = match part_with(&self.parts, *number) {
                Some(part) => read_anew(session, part),
                None => Ok(device),
            };
            let order = order(*saved, self.source);
            let result = known.and_then(|known| session.fulfil(&known, *number, &order, Verify::Always));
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

/// A clock among the `saved` values stands for the time of writing.
fn order(saved: Settings, source: CountSource) -> Order {
    Order { keeps_reading: true, source, is_clock_now: true, ..saved.into() }
}

fn part_with(parts: &[Device], number: u8) -> Option<&Device> {
    parts.iter().find(|part| part.input(number).is_ok())
}

/// `part` as it is now: a write to another port may have changed what they share.
fn read_anew(session: &mut Session, part: &Device) -> Result<Device> {
    let now = session.read(part.address, Some(part.baud))?;
    // If another device has answered, the write refuses it.
    Ok(if now.is_same(part) { now } else { part.clone() })
}

/// The write of `order` to `input` beside the other inputs of `device`, and what it loses of the reading.
fn prepare(device: &Device, input: &Input, order: &Order) -> Result<(Prepared, Option<Text>), Vec<Remark>> {
    let (wanted, loss) = order.resolve(device.model, &input.settings);
    Ok((device.prepare(input, &wanted)?, loss))
}

/// Gives the inputs of `device` the settings that they have after a write.
fn assume(device: &mut Device, written: &Input, prepared: &Prepared) {
    let write = Comparison { model: device.model, written, prepared, elapsed: Duration::ZERO };
    device.inputs.iter_mut().for_each(|input| input.settings = write.expected(input));
}
