//! The values of every listed device, and the files that come of them.
//!
//! ```
//! use mbus_sim::{Pace, demo};
//! use pulseconf_core::plan::{Plan, Roster};
//! use pulseconf_core::{Session, journal::Journal};
//!
//! # let folder = tempfile::tempdir()?;
//! # let bus = demo("demo:mistakes", Pace::Virtual)?;
//! let mut session = Session::new(bus.link(), "demo", Journal::in_folder(folder.path()));
//! let list = Plan::parse(b"address,location\n70000001,Flat 1\n70000016,Flat 16")?;
//! let readings = Roster::of_plan(list, None)?.read(&mut session, false, |_| {})?.readings();
//! assert_eq!((readings[0].location.as_str(), readings[0].unit.as_str()), ("Flat 1", "m³"));
//! // What was not read has no value, and a note that says why.
//! assert!(readings[1].value.is_none() && readings[1].note.is_some());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod billing;
mod cautions;
pub(crate) mod rounds;
pub(crate) mod rounds_file;
pub(crate) mod saved;
pub(crate) mod source;

use std::io::{self, Write};

use chrono::{DateTime, Local};
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::bus::{Listed, english};
use crate::device::Device;
use crate::device::input::Input;
use crate::device::registers::Register;
use crate::files::output::Format;
use crate::files::spreadsheet::{self, Cell};
use crate::files::xlsx;
use crate::inspect::{self, RecordView, Telegram};
use crate::plan::template::{self};
use crate::readout::cautions::Caution;
use crate::text;
use crate::text::error::{Error, Result};
use crate::text::{Language, Text};
use crate::values::register::RegisterName;

/// The name of the records' sheet in a workbook.
const SHEET: &str = "readout";
/// How the first column is written.
const TIME_FORMAT: &str = "%Y-%m-%d %H:%M:%S";
/// How many of the first columns say when a row was read, and from what.
const DEVICE_COLUMNS: usize = 8;

const COLUMNS: [&str; 17] = [
    "time",
    "primary",
    "id",
    "manufacturer",
    "version",
    "medium",
    "model",
    "input",
    "telegram",
    "function",
    "storage",
    "tariff",
    "subunit",
    "quantity",
    "value",
    "unit",
    "problem",
];

/// What follows these in the readout of a list.
const PLACE_COLUMNS: [&str; 2] = ["location", "meter_number"];

/// The last column. It tells apart the two hours that the end of summer time gives one name.
const UTC_COLUMN: &str = "time_utc";

/// What a list's row says of its input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub row: usize,
    pub location: String,
    pub meter_number: String,
    pub tenant: String,
    pub calibration_year: String,
    /// `None` if the row is for all inputs that its address reaches.
    pub input: Option<u8>,
    pub register: Option<RegisterName>,
}

/// The read of one listed device.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Visit {
    /// The device, as the scan found it or the list has it.
    pub listed: Listed,
    /// When it was read.
    pub time: DateTime<Local>,
    /// What it answered.
    pub device: Option<Device>,
    /// Why it was not read, or did not freeze.
    pub failure: Option<Error>,
    pub(crate) place: Option<Place>,
    /// What whoever bills its inputs has to know, by their numbers.
    pub(crate) cautions: Vec<(u8, Caution)>,
}

/// All devices' values. Serialises as the JSON of `pulseconf-cli readout`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Readout {
    /// One for each listed device.
    pub visits: Vec<Visit>,
    /// Where the list itself may be incomplete.
    pub problems: Vec<Text>,
    /// That the scan has left something unexplained.
    doubt: Option<Error>,
}

impl Readout {
    /// The kind of the failure that ended it or else of the first, with a line for each device that has one; `None` if all went well,
    /// and the scan that listed them did too.
    pub fn failure(&self) -> Option<Error> {
        let failures = || self.visits.iter().filter_map(|visit| Some((visit, visit.failure.as_ref()?)));
        let line = |(visit, error): (&Visit, &Error)| Text::join([visit.name(), error.text().clone()], ": ");
        let headline = text!("readout-incomplete", failed = failures().count(), devices = self.visits.len());
        let Some((_, first)) = failures().min_by_key(|(_, error)| !error.ends_job()) else {
            return self.doubt.clone();
        };
        let kind = first.kind();
        // After a cancel or a lost port, all the rest have the same cause.
        let mut has_ended = false;
        let named =
            failures().filter(|(_, error)| !(error.ends_job() && std::mem::replace(&mut has_ended, true)));
        Some(Error::new(kind, Text::join([headline].into_iter().chain(named.map(line)), "\n")))
    }

    /// A line for each reading that was taken, but is not simply its row's meter's.
    pub fn cautions(&self) -> Vec<Text> {
        let line = |visit: &Visit| Some(Text::join([visit.name(), visit.caution()?], ": "));
        self.visits.iter().filter_map(line).collect()
    }

    /// The devices that answered.
    pub fn devices(&self) -> Vec<Device> {
        self.visits.iter().filter_map(|visit| visit.device.clone()).collect()
    }

    /// The JSON document.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        serde_json::to_writer_pretty(&mut *out, self)?;
        writeln!(out)
    }

    /// One row per record, and one per problem. Only the separator and the decimal mark follow
    /// `language`, which is that of the spreadsheet program.
    pub fn write_csv(&self, language: Language, out: &mut dyn Write) -> io::Result<()> {
        spreadsheet::write(self.rows(), language, out)
    }

    /// The same rows as CSV, or in a workbook behind a sheet of the [`Self::readings`]; or the JSON document.
    pub fn write(&self, format: Format, language: Language, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Csv => self.write_csv(language, out),
            Format::Xlsx => {
                let first = text!("billing-sheet").render(language);
                xlsx::write(&[(&first, &self.billing_rows()), (SHEET, &self.rows())], language, out)
            }
            Format::Json => self.write_json(out),
        }
    }

    /// The header, and the rows below it.
    pub(crate) fn rows(&self) -> Vec<Vec<Cell>> {
        let header = header(self.visits.iter().any(|visit| visit.place.is_some()));
        let (width, mut rows) = (header.len(), vec![header]);
        for visit in &self.visits {
            let place = visit
                .place
                .iter()
                .flat_map(|place| [place.location.clone(), place.meter_number.clone()].map(Cell::Label));
            let registers =
                visit.device.as_ref().map(|device| self.registers(visit, device)).unwrap_or_default();
            for mut row in visit.rows(&registers) {
                row.extend(place.clone());
                row.resize(width - 1, Cell::Empty);
                row.push(words(visit.time.to_utc().format("%Y-%m-%dT%H:%M:%SZ")));
                rows.push(row);
            }
        }
        rows.extend(self.problems.iter().map(|problem| problem_row(Vec::new(), problem)));
        rows.iter_mut().for_each(|row| row.resize(width, Cell::Empty));
        rows
    }
}

impl Readout {
    /// The [`template`](crate::plan::template()) of the devices that answered: a workbook if `format` says so, and otherwise CSV.
    pub fn write_plan(&self, format: Format, language: Language, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Xlsx => xlsx::write(&[("plan", &template::rows(&self.devices()))], language, out),
            _ => template::template(&self.devices(), language, out),
        }
    }
}

pub(crate) fn header(of_list: bool) -> Vec<Cell> {
    COLUMNS.iter().chain(PLACE_COLUMNS.iter().filter(|_| of_list)).chain([&UTC_COLUMN]).map(words).collect()
}

fn words(text: impl ToString) -> Cell {
    Cell::Text(text.to_string().into())
}

fn number(number: impl ToString) -> Cell {
    Cell::Number(number.to_string())
}

fn problem_row(mut cells: Vec<Cell>, problem: &Text) -> Vec<Cell> {
    cells.resize(COLUMNS.len() - 1, Cell::Empty);
    cells.push(words(problem));
    cells
}

impl Visit {
    /// Its ID or address, after the row and location of a list.
    fn name(&self) -> Text {
        let name = self.listed.id_or_address();
        let Some(place) = &self.place else { return name };
        let location = (!place.location.is_empty()).then(|| Text::from(&place.location));
        text!("plan-at-row", row = place.row, text = Text::join(location.into_iter().chain([name]), ", "))
    }

    fn caution(&self) -> Option<Text> {
        let notes: Vec<Text> = self.cautions.iter().flat_map(|(_, caution)| caution.notes.clone()).collect();
        (!notes.is_empty()).then(|| Text::join(notes, " "))
    }

    /// Whether input `number` is what it is about. Another has its own row in the list, and its own location.
    pub(super) fn is_for(&self, number: u8) -> bool {
        self.place.as_ref().and_then(|place| place.input).is_none_or(|own| own == number)
    }

    fn pulse_inputs(&self) -> Vec<&Input> {
        self.device.iter().flat_map(Device::pulse_inputs).filter(|input| self.is_for(input.number)).collect()
    }

    /// The answers that hold its inputs, each with the subunit that is meant if the answer holds others too.
    fn telegrams(&self) -> Vec<(Telegram, Option<u16>)> {
        let Some(device) = &self.device else { return Vec::new() };
        let own = |frame: &mbus_proto::FrameBuf| {
            if device.inputs.iter().all(|input| self.is_for(input.number)) {
                return Some((Telegram::new(frame), None));
            }
            let inputs = device.identify(frame).1;
            let at = inputs.iter().position(|input| self.is_for(input.number))?;
            Some((Telegram::new(frame), (inputs.len() > 1).then_some(at as u16)))
        };
        device.telegrams.iter().filter_map(own).collect()
    }

    /// A count stands only under the row of a list that has it among its `registers`.
    fn rows(&self, registers: &[Register]) -> Vec<Vec<Cell>> {
        let listed = &self.listed;
        let device = vec![
            words(self.time.format(TIME_FORMAT)),
            listed.primary_address().map_or(Cell::Empty, |primary| number(primary.get())),
            listed.id.map_or(Cell::Empty, |id| Cell::Code(id.to_string())),
            listed.manufacturer.map_or(Cell::Empty, words),
            listed.version.map_or(Cell::Empty, number),
            listed.medium.map_or(Cell::Empty, |medium| words(inspect::medium(medium))),
            words(listed.model.name),
            listed.input.map_or(Cell::Empty, number),
        ];
        let (sent, all) =
            self.device.as_ref().map(|device| (device.sent(), device.registers())).unwrap_or_default();
        let (mut rows, name) = (Vec::new(), self.place.as_ref().and_then(|place| place.register));
        for ((telegram, subunit), position) in self.telegrams().into_iter().zip(1..) {
            let start = [device.clone(), vec![number(position)]].concat();
            let records = telegram.records().iter().zip(
                sent.iter().filter(|it| it.telegram == position).map(Some).chain(std::iter::repeat(None)),
            );
            let records = records.filter_map(|(record, sent)| {
                let holds = |registers: &[Register]| {
                    sent.is_some_and(|it| registers.iter().any(|own| own.has(&it.reading)))
                };
                let is_beside =
                    |name: RegisterName| (name.subunit, name.tariff) == (record.subunit, record.tariff);
                let is_its = if holds(&all) { holds(registers) } else { name.is_none_or(is_beside) };
                (is_its && subunit.is_none_or(|own| own == record.subunit)).then_some(record)
            });
            rows.extend(records.map(|record| [start.clone(), record_cells(record)].concat()));
            rows.extend(telegram.problem().map(|problem| problem_row(start, &problem)));
        }
        let cut_off =
            self.device.as_ref().is_some_and(|device| device.cut_off).then(|| text!("note-cut-off"));
        let problems =
            self.failure.iter().map(|error| error.text().clone()).chain(cut_off).chain(self.caution());
        rows.extend(problems.map(|problem| problem_row(device.clone(), &problem)));
        rows
    }
}

fn record_cells(record: &RecordView) -> Vec<Cell> {
    let value = match &record.value {
        Some(value) if record.is_number => number(value),
        Some(value) => Cell::Code(value.clone()),
        None => Cell::Empty,
    };
    let [function, quantity, unit] = [record.function, &record.quantity, &record.unit].map(words);
    let problem = record.problem.as_ref().map_or(Cell::Empty, words);
    vec![
        function,
        number(record.storage),
        number(record.tariff),
        number(record.subunit),
        quantity,
        value,
        unit,
        problem,
    ]
}

impl Serialize for Readout {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let readings = self.readings();
        let visit = |(at, visit): (usize, &Visit)| {
            let mut device = json!(visit.listed);
            device["time"] = json!(visit.time);
            device["inputs"] = json!(visit.pulse_inputs());
            device["telegrams"] = json!(Vec::from_iter(visit.telegrams().into_iter().map(|(own, _)| own)));
            device["cut_off"] = json!(visit.device.as_ref().is_some_and(|device| device.cut_off));
            device["problem"] = json!(visit.failure.as_ref().map(Error::to_string));
            let own = readings.iter().filter(|reading| reading.key.0 == at);
            device["readings"] = own.map(billing::Reading::json).collect();
            device["note"] = json!(visit.caution().as_ref().map(Text::to_string));
            if let Some(place) = &visit.place {
                device["row"] = json!(place.row);
                device["location"] = json!(place.location);
                device["meter_number"] = json!(place.meter_number);
                device["tenant"] = json!(place.tenant);
                device["calibration_year"] = json!(place.calibration_year);
            }
            device
        };
        let devices: Vec<_> = self.visits.iter().enumerate().map(visit).collect();
        json!({ "devices": devices, "problems": english(&self.problems) }).serialize(serializer)
    }
}
