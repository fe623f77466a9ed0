//! Makes a sheet of XLSX or XLS from its values, its formats and what it hides.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use calamine::{Data, Dimensions};
use chrono::NaiveDate;

use super::archive::too_large;
use super::figure;
use super::format::Format;
use crate::files::sheet::{MAX_COLUMNS, Region, Sheet, SheetLine, Shown};
use crate::text;
use crate::text::Text;

const MAX_CELLS: usize = 500_000;
/// Above this many, conditional formats take too long to look up.
const MAX_CONDITIONS: usize = 1000;

/// The sheets of a workbook, and day 0 of its dates.
pub(super) type Sheets = (Vec<Sheet>, Option<NaiveDate>);

/// How much more may be read. A small file can repeat a long text very often.
pub(super) struct Budget {
    pub max_rows: usize,
    cells: usize,
}

impl Budget {
    /// A text counts as one more cell for each time that it has this many bytes.
    const BYTES_PER_CELL: usize = 200;

    pub fn new(max_rows: usize) -> Self {
        Self { max_rows, cells: MAX_CELLS }
    }

    pub fn spend(&mut self, cell: &Shown) -> Result<(), Text> {
        self.cells =
            self.cells.checked_sub(1 + cell.text().len() / Self::BYTES_PER_CELL).ok_or_else(too_large)?;
        Ok(())
    }
}

/// How one sheet is shown. Rows are numbered from 1, and columns from 0.
#[derive(Default)]
pub(super) struct Look {
    /// Each cell's index among the workbook's formats.
    pub styles: HashMap<(usize, usize), usize>,
    pub hidden_rows: BTreeSet<usize>,
    pub hidden_columns: BTreeSet<usize>,
    /// Where a condition may put another number format in place of the cell's own.
    pub conditional: Vec<Region>,
    rows: BTreeMap<usize, Vec<(usize, Shown)>>,
}

impl Look {
    pub fn hide_columns(&mut self, first: usize, last: usize) {
        self.hidden_columns.extend(first..=last.min(MAX_COLUMNS - 1));
    }

    pub fn is_full(&self, budget: &Budget) -> bool {
        self.rows.len() >= budget.max_rows
    }

    /// Takes in a cell. Errors come out as text that is no value.
    pub fn add(
        &mut self,
        (row, at): (usize, usize),
        value: &Data,
        formats: &[Format],
        budget: &mut Budget,
    ) -> Result<(), Text> {
        if self.conditional.len() > MAX_CONDITIONS {
            return Err(too_large());
        }
        let format = formats.get(self.styles.get(&(row, at)).copied().unwrap_or(0));
        let is_conditional = |region: &Region| region.rows.contains(&row) && region.columns.contains(&at);
        let number = |number: f64| match format {
            _ if self.conditional.iter().any(is_conditional) => {
                Shown::Misshown(format!("? <> {}", figure::plain(number)), text!("workbook-conditional"))
            }
            Some(format) => format.number(number),
            None => Shown::Number(figure::plain(number)),
        };
        let shown = match value {
            Data::Float(value) => number(*value),
            Data::Int(value) => number(*value as f64),
            Data::String(text) => {
                Shown::Text(format.map_or_else(|| text.clone(), |format| format.text(text)))
            }
            Data::DateTime(time) if (0.0..3e6).contains(&time.as_f64()) => {
                let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
                Shown::Text(format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}"))
            }
            Data::DateTime(_) => Shown::Text("########".to_owned()),
            other => Shown::Text(other.to_string()),
        };
        if at < MAX_COLUMNS && !shown.text().trim().is_empty() {
            budget.spend(&shown)?;
            self.rows.entry(row).or_default().push((at, shown));
        }
        Ok(())
    }

    pub fn into_sheet(self, name: String, merged: &[Dimensions]) -> Sheet {
        let row = |(number, cells)| SheetLine {
            number,
            cells,
            width: 0,
            is_hidden: self.hidden_rows.contains(&number),
        };
        let region = |merged: &Dimensions| Region {
            rows: merged.start.0 as usize + 1..=merged.end.0 as usize + 1,
            columns: merged.start.1 as usize..=merged.end.1 as usize,
        };
        Sheet {
            name,
            rows: self.rows.into_iter().map(row).collect(),
            hidden_columns: self.hidden_columns.into_iter().collect(),
            merged: merged.iter().map(region).collect(),
        }
    }
}

pub(super) fn epoch(is_1904: bool) -> Option<NaiveDate> {
    if is_1904 { NaiveDate::from_ymd_opt(1904, 1, 1) } else { NaiveDate::from_ymd_opt(1899, 12, 30) }
}
