//! Changes to cells, rows and columns. `rows` are those in view, in the order in which they are seen.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;

use mbus_proto::{Address, Selection};

use super::{Grid, GridLine};
use crate::device::input::serial;
use crate::device::model::Scope;
use crate::files::sheet::{MAX_COLUMNS, Shown};
use crate::plan::MAX_ROWS;
use crate::plan::column::Column;
use crate::plan::import::header::Heading;
use crate::plan::import::table::too_large;
use crate::plan::import::{answers, header};
use crate::plan::row::Row;
use crate::plan::written::Written;
use crate::text;
use crate::text::{Language, Text};
use crate::values::field::Field;

impl Grid {
    /// Puts `text` into a cell. One that shows it already stays as it is.
    pub fn set(&mut self, row: usize, column: usize, text: &str) {
        if self.text(row, column) != text {
            self.put(row, column, Shown::Text(text.to_owned()));
        }
    }

    fn put(&mut self, row: usize, column: usize, cell: Shown) {
        let header = &self.body.header;
        let Some(record) = self.body.rows.get_mut(row).filter(|_| column < MAX_COLUMNS) else { return };
        record.set(column, cell);
        let is_stray = |at: usize| header.cell(at).text().is_empty() && !record.cell(at).text().is_empty();
        let has_strays = (self.file_width..record.cells.len()).any(is_stray);
        record.is_overlong &= has_strays;
    }

    /// Puts `text` into each of the cells.
    pub fn fill(&mut self, rows: &[usize], columns: RangeInclusive<usize>, text: &str) {
        rows.iter().for_each(|row| columns.clone().for_each(|column| self.set(*row, column, text)));
    }

    /// Copies the cells of the first of `rows` into the others.
    pub fn fill_down(&mut self, rows: &[usize], columns: RangeInclusive<usize>) -> Result<(), Text> {
        let (first, others) = first_and_others(rows)?;
        let Some(first) = self.body.rows.get(first).cloned() else { return Ok(()) };
        for column in columns {
            others.iter().for_each(|row| self.put(*row, column, first.cell(column).clone()));
        }
        Ok(())
    }

    /// Counts on from the number that ends the cell of the first of `rows`, and keeps its leading zeros.
    /// The inputs of a device that has one primary address get the same one.
    pub fn count_on(&mut self, rows: &[usize], column: usize) -> Result<(), Text> {
        let (first, _) = first_and_others(rows)?;
        let start = self.text(first, column).trim().to_owned();
        let (words, digits) =
            start.split_at(start.trim_end_matches(|last: char| last.is_ascii_digit()).len());
        let is_decimal = words.strip_suffix(['.', ',']).is_some_and(|rest| rest.parse::<f64>().is_ok());
        let number = digits.parse::<u64>().ok().filter(|_| !is_decimal);
        let number = number.ok_or_else(|| text!("grid-no-start", typed = &start))?;
        let (devices, mut given, mut next) = (self.sharing(column), HashMap::new(), u128::from(number));
        for row in rows {
            let device = devices.get(&self.number(*row));
            let number = device.map_or(next, |device| *given.entry(device).or_insert(next));
            next = next.max(number + 1);
            self.set(*row, column, &format!("{words}{number:0width$}", width = digits.len()));
        }
        Ok(())
    }

    /// If `column` holds primary addresses: the rows, by number, whose model has one for all inputs, each with
    /// what tells its device.
    fn sharing(&self, column: usize) -> HashMap<usize, (&'static str, u64)> {
        let device = |row: &Row| {
            let model = row.model.filter(|model| model.scope(Field::Primary) == Some(Scope::Device))?;
            let Address::Secondary(Selection(address)) = row.address else { return None };
            Some((row.number, (model.name, serial(Some(address.id), row.input?)?)))
        };
        let plan = self.plan();
        let is_primary = |heading: &Heading| (heading.position, heading.name) == (column, Some("primary"));
        let rows = if plan.headings.iter().any(is_primary) { &plan.rows[..] } else { &[] };
        rows.iter().filter_map(device).collect()
    }

    /// Adds `count` empty rows, of which the first becomes the row `at`.
    pub fn insert_rows(&mut self, at: usize, count: usize) -> Result<(), Text> {
        if self.height() + count > MAX_ROWS && count > 0 {
            return Err(too_large());
        }
        let (at, rows) = (at.min(self.height()), &mut self.body.rows);
        let above = rows[..at].last().unwrap_or(&self.body.header).number;
        rows[at..].iter_mut().for_each(|record| record.number += count);
        rows.splice(at..at, (1..=count).map(|step| GridLine { number: above + step, ..GridLine::default() }));
        Ok(())
    }

    /// Deletes `rows`. Those below them move up.
    pub fn delete_rows(&mut self, rows: &[usize]) {
        let (doomed, mut row, mut gone) = (rows.iter().collect::<HashSet<_>>(), 0, 0);
        self.body.rows.retain_mut(|record| {
            let stays = !doomed.contains(&row);
            record.number -= gone;
            (row, gone) = (row + 1, gone + usize::from(!stays));
            stays
        });
    }

    /// Adds the one of [`columns`](crate::plan::columns) that has this `name` at the right.
    pub fn add_column(&mut self, name: &str) -> Result<(), Text> {
        let at = Some(self.width()).filter(|at| *at < MAX_COLUMNS).ok_or_else(too_large)?;
        // A German header in an English plan would change its decimal mark.
        let language = if self.has_comma { Language::German } else { Language::English };
        let column = Column::all().find(|column| column.name() == name && name != "id");
        let header = column.map_or(name, |column| column.header(language));
        self.body.header.set(at, Shown::Text(header.to_owned()));
        Ok(())
    }
}

impl Grid {
    /// Fills in the column `written` of the rows with these numbers, and adds it if need be.
    pub(crate) fn note_written<'a>(
        &mut self,
        rows: impl Iterator<Item = (usize, &'a Written)>,
    ) -> Result<(), Text> {
        let (name, mut rows) = (Column::Written.name(), rows.peekable());
        let heading = self.plan().headings.into_iter().find(|heading| heading.name == Some(name));
        let column = heading.as_ref().map_or(self.width(), |heading| heading.position);
        if heading.is_none() && rows.peek().is_some() {
            self.add_column(name)?;
        }
        let language = if self.has_comma { Language::German } else { Language::English };
        for (number, written) in rows {
            self.row_of(number).into_iter().for_each(|row| self.set(row, column, &written.cell(language)));
        }
        Ok(())
    }

    /// Puts the user's choices into the headers, so that they go with the file.
    pub(crate) fn note_choices(&mut self) {
        let table = self.table();
        for at in 0..self.width() {
            if let Some((_, name)) = header::choice(&self.choices, at, table.header.cell(at)) {
                self.body.header.set(at, Shown::Text(answers::with(self.header(at), name)));
            }
        }
    }
}

fn first_and_others(rows: &[usize]) -> Result<(usize, &[usize]), Text> {
    match rows {
        [first, others @ ..] if !others.is_empty() => Ok((*first, others)),
        _ => Err(text!("grid-select-rows")),
    }
}
