//! Rows for a meter that has its own M-Bus. It counts by itself, so what a list says of its dial is recorded,
//! and never written.

use mbus_proto::{Address, Id, Medium};

use super::row::Row;
use crate::device::input::Input;
use crate::device::model::Model;
use crate::text;
use crate::text::Text;
use crate::values::field::Field;
use crate::values::settings::Settings;

/// Media that a list and a meter's maker tell apart differently: the kinds of water, and those of heat and cooling.
const AKIN: [&[u8]; 2] = [&[0x06, 0x07, 0x15, 0x16, 0x17], &[0x04, 0x0A, 0x0B, 0x0C, 0x0D]];

fn are_akin(one: Medium, other: Medium) -> bool {
    AKIN.iter().any(|media| media.contains(&one.0) && media.contains(&other.0))
}

/// Whether a meter's `number` is this ID, as it is on most meters that have one.
fn is_id(number: &str, id: Option<Id>) -> bool {
    !number.is_empty() && id.is_some_and(|id| id.to_string() == format!("{number:0>8}"))
}

impl Row {
    /// The row without what only describes its meter, if `model` keeps its own count.
    ///
    /// A pulse value or a bare count stays, and is refused: that row expects an adapter.
    pub(super) fn without_description(&self, model: &Model, held: &Settings) -> Option<Self> {
        if model.has(Field::Counter) || self.meter.pulse.is_some() {
            return None;
        }
        let mut row = self.clone();
        (row.meter.reading, row.old_reading) = (None, None);
        if row.bare_unit.take().is_some() && row.settings.counter.is_none() {
            row.settings.unit = None;
        }
        if !model.has(Field::Medium) {
            row.settings.medium.take_if(|listed| held.medium.is_some_and(|own| are_akin(*listed, own)));
        }
        if !model.has(Field::NextDueDate) {
            row.settings.next_due_date = None;
        }
        Some(row)
    }

    /// The ID to look for if the row's address is its old meter's own ID, which has gone with that meter.
    pub fn new_meter_id(&self) -> Option<Id> {
        let Address::Secondary(old) = self.address else { return None };
        let is_gone = self.old_reading.is_some() && is_id(&self.old_meter_number, Some(old.0.id));
        self.meter_number.parse().ok().and_then(Id::from_decimal).filter(|_| is_gone)
    }

    /// That `input` is still the old meter of the row's exchange, by its own ID.
    pub fn old_meter_answers(&self, input: &Input) -> Option<Text> {
        let id = input.settings.id;
        let is_old =
            is_id(&self.old_meter_number, id) && !is_id(&self.meter_number, id) && self.settings.id != id;
        (is_old && input.settings.counter.is_none())
            .then(|| text!("plan-old-meter-answers", number = &self.old_meter_number))
    }

    /// Whether `input` is the new meter of the row's exchange, which has come with an ID of its own.
    pub fn is_new_meter(&self, input: &Input) -> bool {
        self.old_reading.is_some()
            && input.settings.counter.is_none()
            && is_id(&self.meter_number, input.settings.id)
    }
}
