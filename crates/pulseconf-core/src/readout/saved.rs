//! Tells what has become of a readout that was saved earlier.

use std::collections::HashMap;
use std::path::Path;

use chrono::NaiveDateTime;

use super::{COLUMNS, DEVICE_COLUMNS, PLACE_COLUMNS, Readout, SHEET, TIME_FORMAT, UTC_COLUMN};
use crate::files::sheet::{self, SheetLine};
use crate::files::{encoding, folders, workbook};

/// Far more than the readout of a full bus takes.
const MAX_MEGABYTES: u64 = 100;

/// A file that holds a readout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Saved {
    /// One readout, with no sign of anyone's work.
    AsWritten,
    /// One that another program has saved since, or that has columns or lines which are not ours.
    Edited,
    /// One device at several times.
    Rounds,
}

impl Saved {
    /// `None` if the file at `path` holds no readout.
    pub fn at(path: &Path) -> Option<Self> {
        let bytes = folders::load(path, MAX_MEGABYTES).ok()?;
        if let Some(workbook) = workbook::read(&bytes, 1) {
            let saved = if workbook::is_as_created(&bytes) { Self::AsWritten } else { Self::Edited };
            return workbook.ok()?.sheets.iter().any(|sheet| sheet.name == SHEET).then_some(saved);
        }
        let text = encoding::decode(&bytes);
        let mut words = text.split(|gap: char| !gap.is_alphabetic()).filter(|word| !word.is_empty());
        match text.starts_with('{') {
            true => (words.next() == Some("devices")).then_some(Self::AsWritten),
            false => words.take(COLUMNS.len()).eq(COLUMNS).then(|| Self::of_csv(&text)),
        }
    }

    fn of_csv(text: &str) -> Self {
        let separator = text.bytes().find(|byte| b",;".contains(byte)).unwrap_or(b',');
        let mut lines = sheet::separated(text, separator);
        let header = lines.next().unwrap_or_default();
        let is_ours = |name: &str| PLACE_COLUMNS.contains(&name) || name == UTC_COLUMN;
        let mut is_edited = !(COLUMNS.len()..header.width).all(|at| is_ours(cell(&header, at)));
        let mut times = HashMap::new();
        for line in lines {
            let time = cell(&line, 0).to_owned();
            let device: Vec<_> = (1..DEVICE_COLUMNS).map(|at| cell(&line, at).to_owned()).collect();
            // A spreadsheet writes times back in a form of its own.
            is_edited |= line.width != header.width
                || !(time.is_empty() || NaiveDateTime::parse_from_str(&time, TIME_FORMAT).is_ok());
            if time.starts_with(char::is_numeric) && *times.entry(device).or_insert(time.clone()) != time {
                return Self::Rounds;
            }
        }
        if is_edited { Self::Edited } else { Self::AsWritten }
    }
}

fn cell(line: &SheetLine, at: usize) -> &str {
    line.cells.iter().find(|(own, _)| *own == at).map_or("", |(_, cell)| cell.text())
}

impl Readout {
    /// Whether the file at `path` is a readout, in any of its formats.
    pub fn is_in(path: &Path) -> bool {
        Saved::at(path).is_some()
    }

    /// Whether the file at `path` is a CSV that has one device at several times, which no new readout brings back.
    pub fn has_rounds_in(path: &Path) -> bool {
        Saved::at(path) == Some(Saved::Rounds)
    }
}
