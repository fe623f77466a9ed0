//! The values of every listed device, and the files that come of them.

use std::io::{self, Write};
use std::path::Path;

use chrono::{DateTime, Local};
use serde::{Serialize, Serializer};
use serde_json::json;

use super::{Listed, english};
use crate::device::Device;
use crate::files::output::Format;
use crate::files::spreadsheet::{self, Cell};
use crate::files::{encoding, folders, workbook, xlsx};
use crate::inspect::{self, RecordView};
use crate::text;
use crate::text::error::{Error, Result};
use crate::text::{Language, Text};

/// The name of the records' sheet in a workbook.
const SHEET: &str = "readout";
/// Far more than the readout of a full bus takes.
const MAX_MEGABYTES: u64 = 100;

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

/// The read of one listed device.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Visit {
    /// The device, as the scan found it.
    pub listed: Listed,
    /// When it was read.
    pub time: DateTime<Local>,
    /// What it answered.
    pub device: Option<Device>,
    /// Why it was not read, or did not freeze.
    pub failure: Option<Error>,
}

/// All devices' values. Serialises as the JSON of `pulseconf-cli readout`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Readout {
    /// One for each listed device.
    pub visits: Vec<Visit>,
    /// Where the list itself may be incomplete.
    pub problems: Vec<Text>,
}

impl Readout {
    /// The first failure's kind, with a line for each device that has one; `None` if all went well.
    pub fn failure(&self) -> Option<Error> {
        let failures =
            || self.visits.iter().filter_map(|visit| Some((&visit.listed, visit.failure.as_ref()?)));
        let line = |(listed, error): (&Listed, &Error)| {
            let name = listed.id.map_or_else(|| listed.address.into(), Text::from);
            Text::join([name, error.text().clone()], ": ")
        };
        let headline = text!("readout-incomplete", failed = failures().count(), devices = self.visits.len());
        Some(Error::new(
            failures().next()?.1.kind(),
            Text::join([headline].into_iter().chain(failures().map(line)), "\n"),
        ))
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

    /// The same rows as CSV or as a workbook, or the JSON document.
    pub fn write(&self, format: Format, language: Language, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Csv => self.write_csv(language, out),
            Format::Xlsx => xlsx::write(&[(SHEET, &self.rows())], language, out),
            Format::Json => self.write_json(out),
        }
    }

    /// Whether the file at `path` is a readout, in any of these formats.
    pub fn is_in(path: &Path) -> bool {
        let Ok(bytes) = folders::load(path, MAX_MEGABYTES) else { return false };
        if let Some(workbook) = workbook::read(&bytes, 1) {
            return workbook.is_ok_and(|workbook| workbook.sheets.iter().any(|sheet| sheet.name == SHEET));
        }
        let text = encoding::decode(&bytes);
        let mut words = text.split(|gap: char| !gap.is_alphabetic()).filter(|word| !word.is_empty());
        match text.starts_with('{') {
            true => words.next() == Some("devices"),
            false => words.take(COLUMNS.len()).eq(COLUMNS),
        }
    }

    fn rows(&self) -> Vec<Vec<Cell>> {
        let mut rows = vec![COLUMNS.map(words).to_vec()];
        rows.extend(self.visits.iter().flat_map(Visit::rows));
        rows.extend(self.problems.iter().map(|problem| problem_row(Vec::new(), problem)));
        rows
    }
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
    fn rows(&self) -> Vec<Vec<Cell>> {
        let listed = &self.listed;
        let device = vec![
            words(self.time.format("%Y-%m-%d %H:%M:%S")),
            listed.primary_address().map_or(Cell::Empty, |primary| number(primary.get())),
            listed.id.map_or(Cell::Empty, |id| Cell::Code(id.to_string())),
            listed.manufacturer.map_or(Cell::Empty, words),
            listed.version.map_or(Cell::Empty, number),
            listed.medium.map_or(Cell::Empty, |medium| words(inspect::medium(medium))),
            words(listed.model.name),
            listed.input.map_or(Cell::Empty, number),
        ];
        let mut rows = Vec::new();
        for (telegram, position) in self.device.iter().flat_map(Device::decoded).zip(1..) {
            let start = [device.clone(), vec![number(position)]].concat();
            rows.extend(
                telegram.records().iter().map(|record| [start.clone(), record_cells(record)].concat()),
            );
            rows.extend(telegram.problem().map(|problem| problem_row(start, &problem)));
        }
        let cut_off =
            self.device.as_ref().is_some_and(|device| device.cut_off).then(|| text!("note-cut-off"));
        let problems = self.failure.iter().map(|error| error.text().clone()).chain(cut_off);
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
        let visit = |visit: &Visit| {
            let mut device = json!(visit.listed);
            device["time"] = json!(visit.time);
            device["inputs"] = json!(visit.device.as_ref().map_or(&[][..], Device::pulse_inputs));
            device["telegrams"] = json!(visit.device.as_ref().map(Device::decoded).unwrap_or_default());
            device["cut_off"] = json!(visit.device.as_ref().is_some_and(|device| device.cut_off));
            device["problem"] = json!(visit.failure.as_ref().map(Error::to_string));
            device
        };
        let devices: Vec<_> = self.visits.iter().map(visit).collect();
        json!({ "devices": devices, "problems": english(&self.problems) }).serialize(serializer)
    }
}
