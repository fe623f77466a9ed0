//! What a row says that is not written as it stands: the dials of a meter with its own M-Bus, and a due date that
//! has passed. The table of changes says so, and the dials go into the journal.

use crate::apply::job::Job;
use crate::device::assistant::figure::Figure;
use crate::plan::written::Setting;
use crate::session::journal::RowStamp;
use crate::site::Point;
use crate::site::item::Item;
use crate::site::ledger::Record;
use crate::site::tie::History;
use crate::text;
use crate::values::field::Field;
use crate::values::settings::Settings;

impl Job {
    /// Adds that to an `item` that has been described.
    pub(super) fn add_unwritten(&mut self, point: &Point, history: &History, item: &mut Item) {
        let has_own_count = !self.device.model.has(Field::Counter);
        match (self.row.settings.next_due_date, item.change.next_due_date) {
            (Some(listed), Some(next)) if listed != next => {
                item.notes.push(text!("plan-due-date-next", listed = listed, next = next));
            }
            (Some(_), _) if has_own_count && !self.device.model.has(Field::NextDueDate) => {
                item.warn([text!("plan-due-date-own")]);
            }
            _ => {}
        }
        // What may be a stranger gets no meter on its record.
        if has_own_count && point.doubt.is_none() {
            self.record_dials(history, item);
        }
    }

    fn record_dials(&mut self, history: &History, item: &mut Item) {
        let row = &self.row;
        let Some(dial) = &row.meter.reading else { return };
        let reading = Figure::from(dial);
        // The meter has counted on from there.
        item.notes.retain(|note| *note != dial.words);
        if let Some(warning) = row.old_meter_answers(&self.input) {
            return item.warn([warning]);
        }
        item.notes.push(text!("plan-reading-recorded", reading = reading.text.clone()));
        item.exchange = row.exchange().map(|it| it.record(&Settings::default(), &Settings::default()));
        let is_this = |last: &Setting| {
            let has_exchange = last.exchange.as_ref().is_some_and(|made| row.has_exchange(made));
            last.reading == reading
                && last.meter_number == row.meter_number
                && (has_exchange || row.old_reading.is_none())
        };
        if !Record::of(history, Some(row), self.device.model, &self.input).last().is_some_and(is_this) {
            let found = Some(reading.text.to_string());
            self.unrecorded = Some(RowStamp { sets_reading: true, found, ..history.stamp(row) });
        }
    }
}
