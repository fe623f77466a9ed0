//! A plan as cells that can be edited, with all else that its sheet holds.

mod clipboard;
mod draft;
mod edit;
mod load;
mod save;
mod spelling;
mod undo;

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use chrono::NaiveDate;

use super::{Plan, names};
use crate::files::checksum;
use crate::files::sheet::{SheetLine, Shown};
use crate::plan::import::header::{self, Choice, Heading, Purpose};
use crate::plan::import::table::{Line, Table};
use crate::plan::import::{answers, cells};
pub use draft::Draft;
use spelling::{Dialect, Spelling};
pub use undo::Editor;

static EMPTY: Shown = Shown::Text(String::new());

/// One row of the sheet. Its cells are shared with the copies that undo and other threads keep.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct GridLine {
    /// As a spreadsheet numbers it.
    number: usize,
    cells: Arc<Vec<Shown>>,
    /// By their column, if the row is from a CSV file.
    spellings: Arc<Vec<Spelling>>,
    is_hidden: bool,
    is_struck: bool,
    /// Whether a separator inside a value has pushed cells beyond the header.
    is_overlong: bool,
}

impl GridLine {
    fn cell(&self, at: usize) -> &Shown {
        self.cells.get(at).unwrap_or(&EMPTY)
    }

    fn set(&mut self, at: usize, cell: Shown) {
        if *self.cell(at) != cell {
            let cells = Arc::make_mut(&mut self.cells);
            cells.resize(cells.len().max(at + 1), EMPTY.clone());
            cells[at] = cell;
        }
    }

    fn line(&self) -> Option<Line> {
        let filled = self.cells.iter().cloned().enumerate().filter(|(_, cell)| !cell.text().is_empty());
        let (number, width, is_hidden) = (self.number, self.cells.len(), self.is_hidden);
        let mut line = Line::of(&SheetLine {
            number,
            cells: filled.collect(),
            width,
            is_hidden,
            is_struck: self.is_struck,
        })?;
        line.is_overlong = self.is_overlong;
        Some(line)
    }
}

/// What an edit can change.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Body {
    header: GridLine,
    rows: Vec<GridLine>,
}

/// The file that a grid was last read from or saved to.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Origin {
    path: PathBuf,
    checksum: u64,
    /// Whether the grid holds all that the file does.
    is_plain: bool,
}

/// The cells of a plan. Rows and columns are counted from 0, below the header. A copy is cheap.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Grid {
    /// What the journal knows it by: its file, or a name of its own until it has one.
    name: String,
    origin: Option<Origin>,
    /// The rows above the header.
    titles: Vec<GridLine>,
    body: Body,
    /// How many cells the header had in the file.
    file_width: usize,
    sheet: Option<String>,
    hidden_columns: Vec<usize>,
    epoch: Option<NaiveDate>,
    separator: Option<u8>,
    dialect: Dialect,
    choices: Vec<Choice>,
    /// Whether the decimal mark of its language is the comma.
    has_comma: bool,
}

impl Grid {
    /// Its file, if it has one.
    pub fn path(&self) -> Option<&Path> {
        self.origin.as_ref().map(|origin| origin.path.as_path())
    }

    /// Its sheet, if the workbook has several that would do.
    #[doc(hidden)]
    pub fn chosen_sheet(&self) -> Option<&str> {
        self.sheet.as_deref().filter(|sheet| self.name.ends_with(&names::sheet_suffix(sheet)))
    }

    /// The number of rows, with those that are empty or hold totals.
    pub fn height(&self) -> usize {
        self.body.rows.len()
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        let records = self.body.rows.iter().chain([&self.body.header]);
        records.map(|record| record.cells.len()).max().unwrap_or(0)
    }

    /// The header of `column`.
    pub fn header(&self, column: usize) -> &str {
        self.body.header.cell(column).text()
    }

    /// Whether its headers say what an earlier user has chosen for them.
    #[doc(hidden)]
    pub fn has_answers(&self) -> bool {
        (0..self.body.header.cells.len()).any(|column| answers::split(self.header(column)).1.is_some())
    }

    /// The number that a spreadsheet, a problem and a report give `row`.
    pub fn number(&self, row: usize) -> usize {
        self.body.rows.get(row).map_or(0, |record| record.number)
    }

    /// The row that has `number`.
    pub fn row_of(&self, number: usize) -> Option<usize> {
        self.body.rows.binary_search_by_key(&number, |record| record.number).ok()
    }

    /// Whether the row that has `number` is the same in `other`.
    pub fn shares_row(&self, other: &Self, number: usize) -> bool {
        let [ours, theirs] = [self, other].map(|grid| grid.row_of(number).map(|row| &grid.body.rows[row]));
        ours.is_some() && ours == theirs
    }

    /// What a cell shows. A workbook's number has the decimal mark of the plan's language, so that typing
    /// it again, or pasting it, cannot make thousands of its decimals.
    pub fn text(&self, row: usize, column: usize) -> Cow<'_, str> {
        match self.body.rows.get(row).map_or(&EMPTY, |record| record.cell(column)) {
            Shown::Number(number) if self.has_comma => with_comma(number).into(),
            cell => cell.text().into(),
        }
    }

    /// Says what the user has said of its columns, and returns what each is then read as.
    pub fn choose(&mut self, choices: Vec<Choice>) -> Vec<Heading> {
        let table = self.table();
        let columns = header::identify(&table, &choices, Purpose::Write);
        (self.has_comma, self.choices) = (cells::is_german(&table, &columns), choices);
        columns.headings(&table)
    }

    /// The plan that the cells make, exactly as a file with them would.
    pub fn plan(&self) -> Plan {
        Plan { file: Some(self.name.clone()), ..Plan::of(self.table(), &self.choices) }
    }

    fn table(&self) -> Table {
        Table {
            lines: self.body.rows.iter().filter_map(GridLine::line).collect(),
            header: self.body.header.line().unwrap_or_default(),
            epoch: self.epoch,
            hidden_columns: self.hidden_columns.clone(),
            separator: self.separator,
            above: self.titles.iter().filter_map(GridLine::line).collect(),
            ..Table::default()
        }
        .flattened()
    }
}

/// `number` with a comma for the point before its decimals.
fn with_comma(number: &str) -> String {
    let is_decimal = |at: &usize| number[at + 1..].starts_with(|next: char| next.is_ascii_digit());
    match number.match_indices('.').map(|(at, _)| at).find(is_decimal) {
        Some(at) => format!("{},{}", &number[..at], &number[at + 1..]),
        None => number.to_owned(),
    }
}

/// A name that nothing else on this computer has. Later ones sort after earlier ones.
fn unique_name() -> String {
    static COUNT: std::sync::atomic::AtomicU64 = std::sync::atomic::AtomicU64::new(0);
    let count = COUNT.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
    format!("{}-{}-{count}", chrono::Utc::now().format("%Y%m%d-%H%M%S%3f"), std::process::id())
}
