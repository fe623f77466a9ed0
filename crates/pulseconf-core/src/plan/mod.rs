//! Site plans: a spreadsheet with one row per input, checked as a whole and then written row by row.
//!
//! [`Plan::load`] checks what the file alone can show. [`Plan::survey`] reads the devices, and gives the
//! remaining problems and the table of changes. [`Survey::apply`] writes. To resume or repeat a run,
//! survey again.

mod apply;
mod column;
mod conflicts;
mod counter;
mod header;
mod history;
mod job;
mod locate;
mod row;
mod source;
mod step;
mod survey;
mod table;
mod template;
mod workbook;

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Serialize, Serializer};
use serde_json::json;

use crate::files::folders;
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, Result};
use column::Column;
use row::Row;
pub use survey::Survey;
pub use template::template;

/// The version in the optional column `format`.
const FORMAT: u32 = 1;
const MAX_MEGABYTES: u64 = 10;
const MAX_ROWS: usize = 10_000;

/// Something in a plan that keeps all of it from being written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The row, as a spreadsheet numbers it.
    pub row: usize,
    /// The column, as the file heads it; `None` if it is the whole row.
    pub column: Option<String>,
    /// Cause and remedy.
    pub text: Text,
}

impl Problem {
    /// The words, with row and column before them.
    pub fn labelled(&self) -> Text {
        let place = match &self.column {
            Some(column) => text!("plan-at-cell", column = column),
            None => text!("plan-at-row"),
        };
        place.with("row", self.row).with("text", self.text.clone())
    }
}

impl Serialize for Problem {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        json!({ "row": self.row, "column": self.column, "message": self.text.to_string() })
            .serialize(serializer)
    }
}

impl From<&[Problem]> for Error {
    fn from(problems: &[Problem]) -> Self {
        let lines = problems.iter().map(Problem::labelled).chain([text!("nothing-written")]);
        Self::invalid(Text::join(lines, "\n"))
    }
}

/// A plan as its file has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    /// Where it was loaded from, by which the journal knows it after an edit.
    file: Option<String>,
    headers: BTreeMap<Column, String>,
    /// The rows that have an address, with the cells that could be read.
    rows: Vec<Row>,
    row_count: usize,
    problems: Vec<Problem>,
    notes: Vec<Text>,
}

impl Plan {
    /// Reads a CSV or XLSX file. Fails only if it is no plan at all; see [`Self::problems`] for the rest.
    pub fn load(path: &Path) -> Result<Self> {
        let file = path.canonicalize().unwrap_or_else(|_| path.to_owned()).display().to_string();
        Ok(Self { file: Some(file), ..Self::parse(&folders::load(path, MAX_MEGABYTES)?)? })
    }

    /// Reads the bytes of such a file.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let table = source::read(bytes, &header::score).map_err(Error::invalid)?;
        let columns = header::identify(&table);
        let mut plan = Self {
            file: None,
            headers: columns
                .known
                .iter()
                .map(|(at, column)| (*column, table.header.cell(*at).to_owned()))
                .collect(),
            rows: Vec::new(),
            row_count: table.lines.len(),
            problems: columns.problems,
            notes: columns.notes,
        };
        for line in &table.lines {
            if line.is_overlong {
                plan.problems.push(Problem {
                    row: line.number,
                    column: None,
                    text: text!("plan-too-many-cells"),
                });
                continue;
            }
            let cells = columns.known.iter().map(|(at, column)| (*column, line.cell(*at)));
            let (row, faults) = Row::parse(line.number, cells, table.epoch);
            let problems: Vec<_> =
                faults.into_iter().map(|(column, text)| plan.problem(line.number, column, text)).collect();
            plan.problems.extend(problems);
            plan.rows.extend(row);
        }
        plan.problems.extend(conflicts::in_file(&plan));
        plan.problems.sort_by_key(|problem| problem.row);
        Ok(plan)
    }

    /// How many rows there are below the header, without the empty ones.
    pub fn row_count(&self) -> usize {
        self.row_count
    }

    /// All that is wrong whatever the devices are, by row.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// What is allowed but worth knowing, such as a column that is not used.
    pub fn notes(&self) -> &[Text] {
        &self.notes
    }

    fn problem(&self, row: usize, column: Column, text: Text) -> Problem {
        let header = self.headers.get(&column).map_or(column.name(), String::as_str);
        Problem { row, column: Some(header.to_owned()), text }
    }
}
