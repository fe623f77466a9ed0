//! Site plans: a spreadsheet with one row per input, checked as a whole and then written row by row.
//!
//! [`Plan::load`] checks what the file alone can show. [`Plan::survey`] reads the devices, and gives the
//! remaining problems and the table of changes. [`Survey::apply`] writes. To resume or repeat a run,
//! survey again.

pub(crate) mod column;
pub(crate) mod conflicts;
mod due_date;
pub(crate) mod editor;
pub(crate) mod import;
mod listing;
pub(crate) mod names;
pub(crate) mod own_count;
pub(crate) mod registers;
pub(crate) mod row;
pub(crate) mod template;
pub(crate) mod written;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use serde::{Serialize, Serializer};
use serde_json::json;

pub use crate::compat::plan::*;
use crate::files::folders;
use crate::files::site_file::{self, SiteFile};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, Result};
use column::Column;
pub use editor::{Draft, Editor, Grid};
use import::header::Purpose;
pub use import::header::{Choice, Heading, columns};
use import::lines::{self, Kind};
use import::table::{Line, Table};
use import::{cells, header, source};
use row::Row;
pub use template::template;

/// The version in the optional column `format`.
const FORMAT: u32 = 1;
/// Of a workbook, most of which may be formatting or other sheets.
const MAX_MEGABYTES: u64 = 50;
const MAX_TEXT_MEGABYTES: u64 = 10;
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
    /// The column, if the file lacks it and so has no header for it.
    lacking: Option<Column>,
}

impl Problem {
    fn new(row: usize, column: Option<String>, text: Text) -> Self {
        Self { row, column, text, lacking: None }
    }

    /// The words, with row and column before them.
    pub fn labelled(&self) -> Text {
        let place = match self.lacking.map(Column::text).or(self.column.as_ref().map(Text::from)) {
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
    pub(crate) file: Option<String>,
    /// Its table, and what the user has said of the columns.
    source: Arc<(Table, Vec<Choice>)>,
    headings: Vec<Heading>,
    summary: Text,
    headers: BTreeMap<Column, String>,
    /// By row, the headers that count there in a list with columns for two meters.
    row_headers: BTreeMap<(usize, Column), String>,
    /// The rows that have an address, with the cells that could be read.
    pub(crate) rows: Vec<Row>,
    row_count: usize,
    pub(crate) problems: Vec<Problem>,
    /// That none of the file's values is used. It can still list inputs, but applying it would only look done.
    pub(crate) idle: Option<Problem>,
    /// The rows that a readout cannot read, since they have no address.
    pub(crate) unplaced: Vec<Text>,
    notes: Vec<Text>,
    /// How many of the notes, from the first, are about columns.
    column_notes: usize,
}

impl Plan {
    /// Reads a CSV file or a workbook. Fails only if it is no table at all; see [`Self::problems`] for the rest.
    pub fn load(path: &Path) -> Result<Self> {
        Self::load_with(path, &[])
    }

    /// The same, with what the user has said of its columns.
    pub fn load_with(path: &Path, choices: &[Choice]) -> Result<Self> {
        Self::load_sheet(path, None, choices)
    }

    /// The same from the `sheet` of a workbook that has several with inputs.
    pub fn load_sheet(path: &Path, sheet: Option<&str>, choices: &[Choice]) -> Result<Self> {
        let (sheet, choices) = answers_for(path, sheet, choices);
        let (sheet, choices) = (sheet.as_deref(), &choices[..]);
        let table =
            source::read(&folders::load(path, MAX_MEGABYTES)?, choices, sheet).map_err(Error::invalid)?;
        Ok(Self { file: Some(names::name_of_table(path, &table)), ..Self::of(table.flattened(), choices) })
    }

    /// The sheet that was taken if there were several to choose from, and what the user has said of the columns.
    pub(crate) fn answers(&self) -> (Option<String>, Vec<Choice>) {
        let (table, choices) = &*self.source;
        (table.sheet.clone().filter(|_| table.is_one_of_several), choices.clone())
    }

    /// The sheets among which the user has to choose, if they are several.
    #[doc(hidden)]
    pub fn sheets(path: &Path) -> Result<Vec<String>> {
        Ok(source::sheets(&folders::load(path, MAX_MEGABYTES)?))
    }

    /// Reads the bytes of such a file.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        Self::parse_with(bytes, &[])
    }

    /// The same, with what the user has said of its columns.
    pub fn parse_with(bytes: &[u8], choices: &[Choice]) -> Result<Self> {
        Ok(Self::of(source::read(bytes, choices, None).map_err(Error::invalid)?.flattened(), choices))
    }

    fn of(table: Table, choices: &[Choice]) -> Self {
        Self::of_table(&Arc::new((table, choices.to_vec())), Purpose::Write)
    }

    fn of_table(source: &Arc<(Table, Vec<Choice>)>, purpose: Purpose) -> Self {
        let (table, choices) = &**source;
        let columns = header::identify(table, choices, purpose);
        let header = |used: &header::Used| (used.column, table.header.cell(used.at).to_owned());
        let is_idle = !columns.unused.is_empty()
            && !columns
                .used
                .iter()
                .any(|used| used.column.is_value() && header::filled(table, used.at).next().is_some());
        let unused = Text::join(columns.unused.iter().map(Text::from), ", ");
        let mut plan = Self {
            file: None,
            source: source.clone(),
            summary: columns.summary(table),
            headings: columns.headings(table),
            headers: columns.used.iter().rev().map(header).filter(|(_, header)| !header.is_empty()).collect(),
            row_headers: BTreeMap::new(),
            rows: Vec::new(),
            row_count: table.lines.len(),
            problems: columns.problems.clone(),
            idle: is_idle.then(|| {
                Problem::new(table.header.number, None, text!("plan-nothing-used", headers = unused))
            }),
            unplaced: Vec::new(),
            notes: columns.notes.clone(),
            column_notes: columns.notes.len(),
        };
        if columns.find(Column::Address).is_some() {
            let reader = cells::Reader::new(table, &columns);
            plan.add_rows(&reader, purpose);
        }
        plan.sort_out_registers();
        let marked = |note: Text, is_marked: fn(&Line) -> bool| {
            let numbers = table.lines.iter().filter(|line| is_marked(line)).map(|line| line.number);
            let rows: Vec<Text> = numbers
                .filter(|number| plan.rows.iter().any(|row| row.number == *number))
                .map(Text::from)
                .collect();
            (!rows.is_empty()).then(|| note.with("count", rows.len()).with("rows", Text::join(rows, ", ")))
        };
        let marked = [
            marked(Text::new("plan-rows-hidden"), |line| line.is_hidden),
            marked(Text::new("plan-rows-struck"), |line| line.is_struck),
        ];
        plan.notes.splice(plan.column_notes..plan.column_notes, marked.into_iter().flatten());
        if purpose == Purpose::Write {
            plan.problems.extend(conflicts::in_file(&plan));
        }
        plan.problems.sort_by_key(|problem| problem.row);
        plan
    }

    fn add_rows(&mut self, reader: &cells::Reader<'_>, purpose: Purpose) {
        let (uses, mut others) = (listing::Uses::of(reader), Vec::new());
        for (index, line) in reader.table.lines.iter().enumerate() {
            let better = (purpose == Purpose::Read).then(|| uses.better_address(reader, line)).flatten();
            let refusal = match reader.kind(index) {
                kind if better.as_deref().is_none_or(str::is_empty)
                    && (kind == Kind::Other || (kind, purpose) == (Kind::Units, Purpose::Read)) =>
                {
                    others.push(line);
                    continue;
                }
                Kind::Header => Some(text!("plan-second-table")),
                _ if line.is_overlong => Some(text!("plan-too-many-cells")),
                Kind::Units if purpose == Purpose::Write => Some(text!("plan-second-header")),
                Kind::Numbering if purpose == Purpose::Write => Some(text!("plan-numbering-either")),
                Kind::Numbering => {
                    self.notes.push(text!("plan-numbering-read", row = line.number));
                    None
                }
                Kind::Either if purpose == Purpose::Write => Some(text!("plan-totals-either")),
                Kind::Either | Kind::InputLikeTotal => {
                    self.notes.push(text!("plan-totals-written", row = line.number));
                    None
                }
                _ => None,
            };
            match refusal {
                Some(text) => self.problems.push(Problem::new(line.number, None, text)),
                None => self.add_row(reader, line, better, purpose),
            }
        }
        self.row_count -= others.len();
        self.notes.extend(lines::left_out(&others));
        if self.row_count == 0 && !others.is_empty() {
            self.problems.push(Problem::new(reader.table.header.number, None, text!("plan-no-inputs")));
        }
    }

    fn add_row(
        &mut self,
        reader: &cells::Reader<'_>,
        line: &Line,
        address: Option<String>,
        purpose: Purpose,
    ) {
        let (mut cells, mut unread) = reader.cells(line);
        self.notes.extend(reader.coming_exchange(line));
        if !reader.columns.successors.is_empty() {
            for used in reader.columns.used.iter().filter(|used| used.column.is_amount()) {
                if let Some(column) = reader.column_in(line, used) {
                    let header = reader.table.header.cell(used.at);
                    self.row_headers.entry((line.number, column)).or_insert_with(|| header.to_owned());
                }
            }
        }
        if let Some(address) = address {
            cells.retain(|(column, _)| !column.locates());
            unread.retain(|(column, _)| !column.locates());
            cells.insert(0, (Column::Address, address));
        }
        let cells = cells.iter().map(|(column, cell)| (*column, cell.as_str()));
        let (mut row, mut faults) = Row::parse(line.number, cells, reader.table.epoch);
        if purpose == Purpose::Read {
            let faulty = Vec::from_iter(unread.iter().chain(&faults).map(|(column, _)| *column));
            let old_dial = reader.columns.find(Column::OldReading).map(|used| line.cell(used.at));
            row.iter_mut().for_each(|row| {
                row.pass_over(&faulty, old_dial.is_some_and(|cell| cell.contains(char::is_numeric)))
            });
            [&mut unread, &mut faults].into_iter().for_each(|all| all.retain(|(column, _)| column.is_read()));
        }
        let is_placed = unread.iter().all(|(column, _)| *column != Column::Address);
        let problems: Vec<_> = unread
            .into_iter()
            .chain(faults)
            .map(|(column, text)| self.problem(line.number, column, text))
            .collect();
        self.problems.extend(problems);
        row.iter_mut().for_each(|row| row.dial_header = self.headers.get(&Column::CheckReading).cloned());
        self.rows.extend(row.filter(|_| is_placed));
    }

    /// The file's columns, and what each is read as.
    pub fn headings(&self) -> &[Heading] {
        &self.headings
    }

    /// The same in a few words, to be shown before anything is written.
    pub fn summary(&self) -> &Text {
        &self.summary
    }

    /// Which sheet of a workbook it is, if others have something in them.
    #[doc(hidden)]
    pub fn sheet_note(&self) -> Option<Text> {
        let Table { sheet, other_sheets, .. } = &self.source.0;
        let others = Text::join(other_sheets.iter().map(Text::from), ", ");
        sheet
            .as_ref()
            .filter(|_| !other_sheets.is_empty())
            .map(|it| text!("plan-sheet-taken", sheet = it, others = others))
    }

    /// How many rows there are below the header, without those that are no inputs.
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

    /// Those of the notes that are about rows: hidden and struck-out ones first, then totals and what is left out.
    pub fn row_notes(&self) -> &[Text] {
        &self.notes[self.column_notes..]
    }

    pub(crate) fn problem(&self, row: usize, column: Column, text: Text) -> Problem {
        match self.row_headers.get(&(row, column)).or(self.headers.get(&column)) {
            Some(header) => Problem::new(row, Some(header.clone()), text),
            None => Problem { lacking: Some(column), ..Problem::new(row, Some(column.name().into()), text) },
        }
    }
}

/// What the user says of the list at `path` now or, for want of that, said when its site's folder was made.
pub(crate) fn answers_for(
    path: &Path,
    sheet: Option<&str>,
    choices: &[Choice],
) -> (Option<String>, Vec<Choice>) {
    let folder = site_file::folder_of(path).filter(|_| path.file_stem().is_some_and(|stem| stem == "list"));
    let site = folder.and_then(|folder| SiteFile::load(folder).ok());
    let (stored_sheet, stored) = site.map(|site| (site.sheet, site.columns)).unwrap_or_default();
    (sheet.map(str::to_owned).or(stored_sheet), if choices.is_empty() { stored } else { choices.to_vec() })
}
