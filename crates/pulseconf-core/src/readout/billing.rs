//! A readout as an office needs it: one reading per input, in the dial's units.

use chrono::{DateTime, Local};
use mbus_proto::{Date, Decimal, Id, Medium, Unit};

use super::{Readout, Visit};
use crate::bus::Listed;
use crate::device::Device;
use crate::device::finding::FindingKind;
use crate::device::input::Input;
use crate::files::spreadsheet::Cell;
use crate::inspect::{self, RecordView};
use crate::text;
use crate::text::Text;
use crate::values::{typed, units};

/// What a meter other than a pulse adapter can be billed by.
const QUANTITIES: [&str; 4] = ["energy", "volume", "mass", "heat cost allocation"];

/// What one input, or another meter, showed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// Where its meter is, if a list says so.
    pub location: String,
    /// The number of its meter, from the list or else from the device.
    pub meter_number: String,
    /// Its ID, if that is known.
    pub id: Option<Id>,
    /// When it was read.
    pub time: DateTime<Local>,
    /// An exact number in `unit`, with a decimal point. Without one, `note` says why.
    pub value: Option<String>,
    /// As on the dial, such as `m³`.
    pub unit: String,
    /// The day on which `due_value` was stored.
    pub due_date: Option<Date>,
    /// The reading of the last due date or freeze, as a number like `value`.
    pub due_value: Option<String>,
    /// Why a value is missing or in doubt.
    pub note: Option<Text>,
    /// The same for this input in each readout of one list, and for no other.
    pub key: (usize, usize),
    medium: Option<Medium>,
    device: Text,
}

impl Reading {
    /// Its ID, or else what is known of its device.
    pub fn name(&self) -> Text {
        self.id.map_or_else(|| self.device.clone(), Text::from)
    }

    /// What was used since `earlier`, in `unit`. `None` if the two are not of one rising count.
    pub fn since(&self, earlier: &Self) -> Option<Decimal> {
        let [(now, ours), (then, theirs)] = [exact(self.value.as_ref()?)?, exact(earlier.value.as_ref()?)?];
        let places = ours.max(theirs);
        let widen = |digits: i128, own: u8| digits.checked_mul(10i128.checked_pow((places - own).into())?);
        let used = widen(now, ours)?.checked_sub(widen(then, theirs)?)?;
        (used >= 0 && (self.id, &self.unit) == (earlier.id, &earlier.unit))
            .then(|| Decimal::new(used, -i16::from(places)))
    }

    fn of(visit: &Visit, key: (usize, usize), input: Option<&Input>) -> Self {
        let place = visit.place.clone();
        let (location, meter_number) =
            place.map(|place| (place.location, place.meter_number)).unwrap_or_default();
        let own_number = input.and_then(|input| input.meter_number).filter(|_| meter_number.is_empty());
        let listed =
            Listed { input: input.map(|input| input.number).or(visit.listed.input), ..visit.listed.clone() };
        let mut reading = Self {
            location,
            meter_number: own_number.map_or(meter_number, |number| number.to_string()),
            id: input.map_or(listed.id, |input| input.settings.id),
            time: visit.time,
            value: None,
            unit: String::new(),
            due_date: None,
            due_value: None,
            note: None,
            key,
            medium: input.map_or(listed.medium, |input| input.settings.medium),
            device: match visit.device {
                Some(_) => listed.name(),
                None => text!("billing-at", address = listed.address),
            },
        };
        let failure = visit.failure.as_ref().map(|error| error.text().clone());
        let Some(device) = &visit.device else {
            return Self { note: failure.map(|cause| text!("billing-not-read", cause = cause)), ..reading };
        };
        let caution =
            visit.cautions.iter().find(|(number, _)| input.is_some_and(|input| input.number == *number));
        let caution = caution.map(|(_, caution)| caution.clone()).unwrap_or_default();
        let gap = match input.filter(|_| !device.pulse_inputs().is_empty()) {
            Some(input) => reading.take_counter(input, caution.due_unit),
            None => reading.take_records(device),
        };
        let findings = input.into_iter().flat_map(|input| device.findings_of(input, None));
        let doubts = findings
            .filter(|finding| {
                matches!(finding.kind, FindingKind::Error | FindingKind::Unit | FindingKind::Stopped)
            })
            .map(|finding| finding.message);
        let notes: Vec<Text> = gap.into_iter().chain(failure).chain(caution.notes).chain(doubts).collect();
        Self { note: (!notes.is_empty()).then(|| Text::join(notes, " ")), ..reading }
    }

    /// Takes the values of an adapter's input, whose due-date value may be in an earlier unit, and says what is missing.
    fn take_counter(&mut self, input: &Input, due_unit: Option<Unit>) -> Option<Text> {
        let dial = |count: Option<u64>| units::dial(count?, input.settings.unit?);
        let number = |count| dial(count).map(|(number, _)| number);
        self.unit = dial(Some(0)).map(|(_, symbol)| symbol.to_owned()).unwrap_or_default();
        self.value = number(input.settings.counter);
        // A 0 without a date was never stored.
        let stored = input.due_counter.filter(|count| *count > 0 || input.due_date.is_some());
        let stored = stored.and_then(|count| units::dial(count, due_unit.or(input.settings.unit)?));
        let stored = stored.filter(|(_, symbol)| *symbol == self.unit).map(|(number, _)| number);
        (self.due_date, self.due_value) = (input.due_date, stored);
        match (&self.value, self.due_date, &self.due_value) {
            (None, ..) => Some(text!("billing-unreadable")),
            _ if input.damage.due_counter => Some(text!("billing-due-unreadable")),
            (_, None, Some(_)) => Some(text!("billing-due-undated")),
            _ => None,
        }
    }

    /// Takes another meter's total, if its records leave no doubt which that is. The due date is storage 1.
    fn take_records(&mut self, device: &Device) -> Option<Text> {
        let telegrams = device.decoded();
        let all = |storage: u64, quantities: &[&str]| -> Vec<&RecordView> {
            let is_meant = |record: &&RecordView| {
                (record.function, record.storage, record.tariff, record.subunit)
                    == ("instantaneous", storage, 0, 0)
                    && quantities.contains(&record.quantity.as_str())
            };
            telegrams.iter().flat_map(|telegram| telegram.records()).filter(is_meant).collect()
        };
        let only = |storage: u64, quantities: &[&str]| {
            let records = all(storage, quantities);
            let first = *records.first()?;
            (first.problem.is_none() && records.iter().all(|other| *other == first)).then_some(first)
        };
        // A heat meter has a volume too, which is not what is billed.
        let quantities = match self.medium.and_then(Medium::name) {
            Some("heat" | "heat-inlet" | "cooling" | "cooling-inlet" | "heat-and-cooling") => {
                &QUANTITIES[..1]
            }
            _ => &QUANTITIES[..],
        };
        let Some((total, (value, unit))) =
            only(0, quantities).and_then(|total| Some((total, on_dial(total)?)))
        else {
            return Some(text!("billing-unclear"));
        };
        let date =
            only(1, &["date", "date and time"]).and_then(|date| typed::date(date.value.as_ref()?.get(..10)?));
        let stored =
            only(1, &[&total.quantity]).and_then(on_dial).filter(|(_, stored_in)| *stored_in == unit);
        (self.due_date, self.due_value) = date.zip(stored.map(|(stored, _)| stored)).unzip();
        (self.value, self.unit) = (Some(value), unit);
        None
    }

    fn cells(self) -> Vec<Cell> {
        let number = |value: Option<String>| value.map_or(Cell::Empty, Cell::Number);
        vec![
            Cell::Text(self.location.into()),
            Cell::Code(self.meter_number),
            self.id.map_or(Cell::Empty, |id| Cell::Code(id.to_string())),
            number(self.value),
            Cell::Text(self.unit.into()),
            self.due_date.map_or(Cell::Empty, Cell::Date),
            number(self.due_value),
            Cell::Time(self.time.naive_local()),
            self.note.map_or(Cell::Empty, Cell::Text),
            self.medium.map_or(Cell::Empty, |medium| Cell::Text(inspect::medium(medium))),
            Cell::Text(self.device),
        ]
    }
}

/// The digits of a number, and how many of them are decimals.
fn exact(number: &str) -> Option<(i128, u8)> {
    let (whole, decimals) = number.split_once('.').unwrap_or((number, ""));
    Some((format!("{whole}{decimals}").parse().ok()?, decimals.len().try_into().ok()?))
}

/// A record's number and unit, in the units of [`units::dial`].
fn on_dial(record: &RecordView) -> Option<(String, String)> {
    let (digits, places) = exact(record.value.as_ref().filter(|_| record.is_number)?)?;
    let (unit, shift) = match record.unit.as_str() {
        "Wh" => ("kWh", 3),
        "J" => ("MJ", 6),
        unit => (unit, 0),
    };
    Some((Decimal::new(digits, -i16::from(places) - shift).to_string(), unit.to_owned()))
}

impl Readout {
    /// One for each input, and for each other meter, whether it answered or not.
    pub fn readings(&self) -> Vec<Reading> {
        let mut readings = Vec::new();
        for (at, visit) in self.visits.iter().enumerate() {
            // An answer may hold an input that is listed on its own as well.
            let is_own = |input: &&Input| {
                let lists = |visit: &Visit| {
                    (visit.listed.id, visit.listed.input) == (input.settings.id, Some(input.number))
                };
                visit.is_for(input.number) && (lists(visit) || !self.visits.iter().any(lists))
            };
            let inputs = visit.device.iter().flat_map(|device| &device.inputs).filter(is_own);
            let before = readings.len();
            readings
                .extend(inputs.enumerate().map(|(nth, input)| Reading::of(visit, (at, nth), Some(input))));
            if readings.len() == before {
                readings.push(Reading::of(visit, (at, 0), None));
            }
        }
        readings
    }

    /// The first sheet of a workbook.
    pub(super) fn billing_rows(&self) -> Vec<Vec<Cell>> {
        let header = [
            "report-location",
            "state-meter-number",
            "setting-id",
            "report-reading",
            "setting-unit",
            "billing-due-date",
            "billing-due-reading",
            "billing-time",
            "bus-note",
            "setting-medium",
            "billing-device",
        ];
        let note = header.iter().position(|id| *id == "bus-note").unwrap_or_default();
        let problem = |text: &Text| [vec![Cell::Empty; note], vec![Cell::Text(text.clone())]].concat();
        let mut rows = vec![header.map(|id| Cell::Text(Text::new(id))).to_vec()];
        rows.extend(self.readings().into_iter().map(Reading::cells));
        rows.extend(self.problems.iter().map(problem));
        rows
    }
}
