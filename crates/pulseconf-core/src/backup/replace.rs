//! Replacing an adapter: the old one's settings and today's dials, as a [`Restore`] to the new one.
//!
//! The old adapter's counts are never written, since they lack all that the meters have counted since.

use mbus_proto::{Address, Id, Selection};

use super::recall::{Recalled, recall};
use super::{Backup, Choice, Restore};
use crate::device::Device;
use crate::device::assistant::figure::Figure;
use crate::device::input::Input;
use crate::device::model::Scope;
use crate::session::Session;
use crate::session::checks::Occupant;
use crate::session::input_history::{port, writes_to};
use crate::session::journal::{CountSource, Entry};
use crate::session::order::Order;
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, Result};
use crate::values::field::{Field, Value};
use crate::values::settings::Settings;
use crate::values::typed;

/// What the user says about a replacement, as typed.
#[derive(Clone, Debug, Default)]
pub struct Replacement {
    /// The ID of any input of the old adapter.
    pub old_id: String,
    /// Today's dials, each with the number of its input.
    pub dials: Vec<(u8, String)>,
    /// The old adapter's settings, if they are not to come from the journal.
    pub backup: Option<Backup>,
}

impl Replacement {
    /// Works out the writes to the adapter of which `new` is one input or all. Reads the bus, and writes nothing.
    pub fn prepare(&self, session: &mut Session, new: &Device) -> Result<Restore> {
        if new.pulse_inputs().is_empty() {
            return Err(refusal([text!("replace-no-adapter", device = new.name())]));
        }
        let journal = session.journal().writes_on(session.port())?;
        let old = self.old_adapter(&journal)?;
        let parts = parts(session, &journal, &old.backup, new)?;
        let whole = parts.iter().fold(parts.first().unwrap_or(new).clone(), |whole, part| {
            whole.joined(std::slice::from_ref(part))
        });

        let mut notes = vec![text!("replace-source", backup = old.backup.name())];
        notes.extend(old.doubts.iter().cloned());
        let is_in_service = |input: &Input| {
            !input.settings.id.is_some_and(|id| old.backup.has_id(id))
                && writes_to(&journal, whole.model, input).iter().any(|entry| entry.row.is_some())
        };
        if whole.inputs.iter().any(is_in_service) {
            notes.push(text!("replace-in-service", device = whole.name()));
        }
        let inputs = self.settings(&old, &whole, &mut notes)?;
        let wanted = Backup { inputs, ..old.backup };
        let choice = Choice { counters: true, only: None };
        let mut restore = wanted.writes_to(&whole, choice, CountSource::Replacement)?;
        restore.notes.extend(notes);
        if parts.len() > 1 {
            restore.parts = parts;
        }
        Ok(restore)
    }

    fn old_adapter(&self, journal: &[Entry]) -> Result<Recalled> {
        let Ok(Value::Id(id)) = Field::Id.parse(&self.old_id) else {
            return Err(refusal([text!("replace-bad-id", typed = self.old_id.escape_debug().to_string())]));
        };
        let recalled = recall(journal, id);
        let Some(backup) = self.backup.clone() else {
            return recalled.ok_or_else(|| refusal([text!("replace-unknown", id = id)]));
        };
        if !backup.has_id(id) {
            return Err(refusal([text!("replace-other-backup", id = id, backup = backup.name())]));
        }
        let Some(Recalled { backup: known, set_up, .. }) = recalled else {
            return Ok(Recalled { backup, set_up: Vec::new(), doubts: Vec::new() });
        };
        let mut doubts = Vec::new();
        for (number, saved) in &backup.inputs {
            if known.saved > backup.saved
                && known.input(*number).is_some_and(|it| it.scale() != saved.scale())
            {
                doubts.push(text!("replace-backup-outdated", input = *number));
            }
        }
        Ok(Recalled { backup, set_up, doubts })
    }

    /// What each input of `new` is to hold. Fails with every input that lacks a dial, or cannot take its dial.
    fn settings(&self, old: &Recalled, new: &Device, notes: &mut Vec<Text>) -> Result<Vec<(u8, Settings)>> {
        let (mut inputs, mut problems) = (Vec::new(), Vec::new());
        for (at, (number, _)) in self.dials.iter().enumerate() {
            if old.backup.input(*number).is_none() {
                problems.push(text!("replace-no-such-input", input = *number));
            } else if self.dials[..at].iter().any(|(earlier, _)| earlier == number) {
                problems.push(text!("replace-two-dials", input = *number));
            }
        }
        for number in 1..=old.backup.model.inputs {
            let Some(saved) = old.backup.input(number) else {
                notes.push(text!("replace-input-unknown", input = number));
                continue;
            };
            let dial = self.dials.iter().find(|(own, _)| *own == number).map(|(_, dial)| dial.trim());
            let (dial, held) = (dial.filter(|dial| !dial.is_empty()), new.input(number).ok());
            let counter = match (dial, held) {
                (Some("0"), None) => continue,
                (None, None) if !old.was_used(number, None) => continue,
                (_, None) => Err(text!("replace-not-reached", input = number, device = new.name())),
                (None, held) if old.was_used(number, held) => {
                    Err(text!("replace-needs-dial", input = number))
                }
                (None, _) => Ok(0),
                (Some(dial), _) => count(&old.backup, new, number, dial, notes),
            };
            match counter {
                Ok(counter) => {
                    let clock = typed::now().filter(|_| new.model.has(Field::Clock));
                    inputs.push((number, Settings { counter: Some(counter), clock, ..saved }));
                }
                Err(problem) => problems.push(problem),
            }
        }
        if inputs.is_empty() && problems.is_empty() {
            problems.push(text!("replace-nothing", device = new.name()));
        }
        if problems.is_empty() { Ok(inputs) } else { Err(refusal(problems)) }
    }
}

impl Recalled {
    /// Whether input `number` shows any sign of a meter: a count, an address, or other values than the `new` input has.
    fn was_used(&self, number: u8, new: Option<&Input>) -> bool {
        let saved = self.backup.input(number).unwrap_or_default();
        let has_own_address = self.backup.model.scope(Field::Primary) == Some(Scope::Input)
            && saved.primary.is_some_and(|primary| primary.get() != 0);
        let kind = |settings: &Settings| (settings.scale(), settings.medium);
        self.set_up.contains(&number)
            || saved.counter != Some(0)
            || has_own_address
            || new.is_some_and(|new| kind(&new.settings) != kind(&saved))
    }
}

/// The count at which input `number` of `new` shows `dial`, in the unit and pulse value that it had in `old`.
fn count(old: &Backup, new: &Device, number: u8, dial: &str, notes: &mut Vec<Text>) -> Result<u64, Text> {
    let saved = old.input(number).unwrap_or_default();
    let at_input = |text: Text| text!("replace-at-input", input = number, text = text);
    let scale = [Field::Unit, Field::Numerator, Field::Denominator];
    if let Some(field) = scale.into_iter().find(|field| old.model.has(*field) && saved.get(*field).is_none())
    {
        return Err(text!("replace-value-unknown", input = number, field = field.label()));
    }
    let mut counter = 0;
    // Zero is the same in every unit.
    if dial != "0" {
        let order = Order::for_meter(new.model, &saved, saved.scale(), "", dial).map_err(at_input)?;
        counter = order.settings.counter.ok_or_else(|| text!("replace-needs-dial", input = number))?;
        notes.extend(order.left_over.map(at_input));
    }
    if Figure::count(&Settings { counter: Some(counter), ..saved }) < Figure::count(&saved) {
        notes.extend(saved.reading().map(|count| text!("replace-dial-below", input = number, count = count)));
    }
    Ok(counter)
}

/// The reads that together hold all inputs of the adapter `new`. Fails if the `old` adapter still answers.
fn parts(session: &mut Session, journal: &[Entry], old: &Backup, new: &Device) -> Result<Vec<Device>> {
    let ours: Vec<_> = new.inputs.iter().map(|input| port(journal, new, input, None)).collect();
    let is_ours = |other: &Device| {
        other.is_same(new)
            || other.inputs.iter().any(|input| {
                let theirs = port(journal, other, input, None);
                ours.iter().any(|own| own.is_sibling(&theirs))
            })
    };
    let mut parts = vec![new.clone()];
    for sibling in session.siblings(new)?.into_iter().filter(is_ours) {
        if sibling.is_same(new) {
            parts.clear();
        }
        parts.push(sibling);
    }

    // A replacement that broke off has left some of the old IDs on the new adapter, but not all.
    let ids: Vec<Id> = old.inputs.iter().filter_map(|(_, settings)| settings.id).collect();
    let mut taken_over = Vec::new();
    for id in &ids {
        // The old adapter may be at another rate than the new one.
        match Occupant::of(session.read(Address::Secondary(Selection::by_id(*id)), None))? {
            Occupant::Nobody => {}
            Occupant::One(device) if is_ours(&device) => {
                taken_over.push(*id);
                if !parts.iter().any(|part| part.is_same(&device)) {
                    parts.push(*device);
                }
            }
            _ => return Err(refusal([text!("replace-still-answers", id = *id)])),
        }
    }
    match taken_over.first() {
        Some(id) if taken_over == ids => Err(refusal([text!("replace-is-old", id = *id)])),
        _ => Ok(parts),
    }
}

fn refusal(problems: impl IntoIterator<Item = Text>) -> Error {
    Error::invalid(Text::join(problems.into_iter().chain([text!("nothing-written")]), "\n"))
}
