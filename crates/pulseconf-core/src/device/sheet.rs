//! The edits on one input's sheet, kept as typed until they are written or dropped.

use std::collections::BTreeMap;

use crate::device::Device;
use crate::device::input::Input;
use crate::device::prepare::Prepared;
use crate::text::Language;
use crate::values::field::{Field, Value};
use crate::values::remark::Remark;
use crate::values::settings::Settings;

/// What was typed over an input's values. It outlives reads and failed writes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sheet {
    edits: BTreeMap<Field, String>,
}

/// A sheet held against the device.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Review {
    /// The readable edits that differ from the device's values.
    pub change: Settings,
    /// The write, or all that stands in its way.
    pub write: Result<Prepared, Vec<Remark>>,
    unreadable: Vec<Field>,
}

impl Review {
    /// Whether `field` differs from the device's value.
    pub fn is_edited(&self, field: Field) -> bool {
        self.change.get(field).is_some() || self.unreadable.contains(&field)
    }

    /// Whether any field does.
    pub fn has_edits(&self) -> bool {
        !self.change.is_empty() || !self.unreadable.is_empty()
    }
}

impl Sheet {
    /// What the control for `field` shows: the edit, or else the input's value.
    pub fn text(&self, input: &Input, field: Field, language: Language) -> String {
        let held = || input.settings.get(field).map(|value| value.text().render(language));
        self.edits.get(&field).cloned().or_else(held).unwrap_or_default()
    }

    /// Types `text` into `field`.
    pub fn edit(&mut self, field: Field, text: impl Into<String>) {
        self.edits.insert(field, text.into());
    }

    /// Types `value` into its field.
    pub fn set(&mut self, value: Value, language: Language) {
        self.edit(value.field(), value.text().render(language));
    }

    /// Drops the edits that `written` has too. What was typed since it was written stays.
    pub fn forget(&mut self, written: &Self) {
        self.edits.retain(|field, typed| written.edits.get(field) != Some(typed));
    }

    /// Drops what was typed but changes nothing. Call it before `input` is replaced by a newer read:
    /// a count that was typed back to what it was would otherwise become an edit as pulses arrive.
    pub fn settle(&mut self, device: &Device, input: &Input) {
        let review = self.review(device, input);
        self.edits.retain(|field, _| review.is_edited(*field));
    }

    /// Reads and checks the edits.
    pub fn review(&self, device: &Device, input: &Input) -> Review {
        let (mut wanted, mut problems) = (Settings::default(), Vec::new());
        for (field, typed) in &self.edits {
            let shows = |language: &Language| Self::default().text(input, *field, *language) == typed.trim();
            match field.parse(typed) {
                Ok(value) => wanted.set(value),
                // A device may hold what cannot be typed, such as no clock or an ID with letters.
                Err(_) if Language::ALL.iter().any(shows) => {}
                Err(text) => problems.push(Remark::new(*field, text)),
            }
        }
        let unreadable: Vec<Field> = problems.iter().map(|problem| problem.field).collect();
        let write = match device.prepare(input, &wanted) {
            prepared if problems.is_empty() => prepared,
            prepared => {
                let further = prepared.err().into_iter().flatten();
                problems.extend(further.filter(|problem| !unreadable.contains(&problem.field)));
                Err(problems)
            }
        };
        Review { change: device.model.difference(&input.settings, &wanted), write, unreadable }
    }
}
