//! Makes a sheet of XLSX or XLS from its values, its formats and what it hides.

use std::collections::{BTreeMap, BTreeSet};

use calamine::{Data, ExcelDateTime, ExcelDateTimeType};
use chrono::NaiveDate;

use super::archive::too_large;
use super::figure;
use super::format::Format;
use crate::files::sheet::{MAX_COLUMNS, Region, Sheet, SheetLine, Shown};
use crate::text;
use crate::text::Text;

/// Where a sheet is cut.
const SHEET_CELLS: usize = 500_000;
/// Where it is cut once the sheets before it have had [`AMPLE_CELLS`].
const LATE_SHEET_CELLS: usize = 50_000;
const AMPLE_CELLS: usize = 2_000_000;
const MAX_CELLS: usize = 5_000_000;
/// Above this many, conditional formats take too long to look up, and count as one that spans them all.
const MAX_CONDITIONS: usize = 1000;

/// The sheets of a workbook, and day 0 of its dates.
pub(super) type Sheets = (Vec<Sheet>, Option<NaiveDate>);

/// How much more may be read. A small file can repeat a long text very often.
pub(super) struct Budget {
    max_rows: usize,
    spent: usize,
    /// What is spent when the open sheet is cut.
    sheet_end: usize,
}

impl Budget {
    /// A text counts as one more cell for each time that it has this many bytes.
    const BYTES_PER_CELL: usize = 200;

    pub fn new(max_rows: usize) -> Self {
        Self { max_rows, spent: 0, sheet_end: 0 }
    }

    pub fn begin_sheet(&mut self) {
        self.sheet_end = self.spent + if self.spent < AMPLE_CELLS { SHEET_CELLS } else { LATE_SHEET_CELLS };
    }

    /// Whether the open sheet, which has so many `rows`, is read no further.
    pub fn cuts(&self, rows: usize) -> bool {
        rows >= self.max_rows || self.spent >= self.sheet_end
    }

    pub fn spend(&mut self, cell: &Shown) -> Result<(), Text> {
        self.spent += 1 + cell.text().len() / Self::BYTES_PER_CELL;
        if self.spent > MAX_CELLS { Err(too_large()) } else { Ok(()) }
    }
}

/// What a cell names by its index.
pub(super) struct Style {
    pub format: Format,
    pub is_struck: bool,
}

struct Filled {
    at: usize,
    shown: Shown,
    number: Option<f64>,
    is_struck: bool,
}

/// How one sheet is shown. Rows are numbered from 1, and columns from 0.
#[derive(Default)]
pub(super) struct Look {
    pub is_1904: bool,
    pub hidden_rows: BTreeSet<usize>,
    pub hidden_columns: BTreeSet<usize>,
    /// Where a condition may put another number format in place of the cell's own.
    pub conditional: Vec<Region>,
    pub merged: Vec<Region>,
    rows: BTreeMap<usize, Vec<Filled>>,
}

impl Look {
    pub fn hide_columns(&mut self, first: usize, last: usize) {
        self.hidden_columns.extend(first..=last.min(MAX_COLUMNS - 1));
    }

    pub fn is_full(&self, budget: &Budget) -> bool {
        budget.cuts(self.rows.len())
    }

    /// Takes in a cell. Errors come out as text that is no value.
    pub fn add(
        &mut self,
        place: (usize, usize),
        value: &Data,
        style: Option<&Style>,
        budget: &mut Budget,
    ) -> Result<(), Text> {
        let format = style.map(|style| &style.format);
        let (shown, number) = match value {
            Data::Float(days) if format.is_some_and(Format::is_date) => (Shown::Text(self.date(*days)), None),
            Data::Float(number) => {
                let plain = || Shown::Number(figure::plain(*number));
                (format.map_or_else(plain, |format| format.number(*number)), Some(*number))
            }
            Data::String(text) => {
                (Shown::Text(format.map_or_else(|| text.clone(), |format| format.text(text))), None)
            }
            other => (Shown::Text(other.to_string()), None),
        };
        self.put(place, shown, number, style, budget)
    }

    /// Takes in a cell as it is `shown`, with the `number` that a condition may show in another way.
    pub fn put(
        &mut self,
        (row, at): (usize, usize),
        shown: Shown,
        number: Option<f64>,
        style: Option<&Style>,
        budget: &mut Budget,
    ) -> Result<(), Text> {
        if at < MAX_COLUMNS && !shown.text().trim().is_empty() {
            budget.spend(&shown)?;
            let is_struck = style.is_some_and(|style| style.is_struck);
            self.rows.entry(row).or_default().push(Filled { at, shown, number, is_struck });
        }
        Ok(())
    }

    fn date(&self, days: f64) -> String {
        if !(0.0..3e6).contains(&days) {
            return "########".to_owned();
        }
        let time = ExcelDateTime::new(days, ExcelDateTimeType::DateTime, self.is_1904);
        let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
        format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
    }

    pub fn into_sheet(mut self, name: String, budget: &Budget) -> Sheet {
        let (is_cut, last) = (self.is_full(budget), self.rows.keys().next_back().copied().unwrap_or(0));
        self.merged.retain(|region| *region.rows.start() <= last);
        self.conditional.retain(|region| *region.rows.start() <= last);
        if self.conditional.len() > MAX_CONDITIONS {
            let ends =
                self.conditional.iter().flat_map(|region| [*region.columns.start(), *region.columns.end()]);
            let columns = ends.clone().min().unwrap_or(0)..=ends.max().unwrap_or(0);
            self.conditional = vec![Region { rows: 0..=last, columns }];
        }
        let row = |(row, filled): (usize, Vec<Filled>)| {
            let is_struck = filled.iter().any(|cell| cell.is_struck);
            let cell = |cell: Filled| match cell.number {
                Some(number) if self.conditional.iter().any(|region| region.contains(row, cell.at)) => {
                    let both = format!("? <> {}", figure::plain(number));
                    (cell.at, Shown::Misshown(both, text!("workbook-conditional")))
                }
                _ => (cell.at, cell.shown),
            };
            let (cells, is_hidden) =
                (filled.into_iter().map(cell).collect(), self.hidden_rows.contains(&row));
            SheetLine { number: row, cells, width: 0, is_hidden, is_struck }
        };
        Sheet {
            name,
            rows: self.rows.into_iter().map(row).collect(),
            hidden_columns: self.hidden_columns.into_iter().collect(),
            merged: self.merged,
            is_cut,
        }
    }
}

pub(super) fn epoch(is_1904: bool) -> Option<NaiveDate> {
    if is_1904 { NaiveDate::from_ymd_opt(1904, 1, 1) } else { NaiveDate::from_ymd_opt(1899, 12, 30) }
}
