//! Saves a grid, and only in a form that reads back with the same meaning.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use super::{Grid, GridLine, Origin, checksum, with_comma};
use crate::device::assistant::label::Amount;
use crate::files::output::{self, Format};
use crate::files::sheet::Shown;
use crate::files::{folders, spreadsheet, xlsx};
use crate::plan::Plan;
use crate::plan::column::Column;
use crate::plan::import::cells;
use crate::plan::import::decimal_mark::DecimalMark;
use crate::plan::import::header;
use crate::plan::names;
use crate::plan::row::Row;
use crate::session::journal::Journal;
use crate::text;
use crate::text::error::{Error, Result};
use crate::text::{Language, Text};

impl Grid {
    /// What saving over its own file would lose, if anything.
    pub fn loss(&self) -> Option<Text> {
        let origin = self.origin.as_ref().filter(|origin| output::is_taken(&origin.path))?;
        let loss = match self.is_outdated() {
            Ok(false) if origin.is_plain => return None,
            Ok(false) => text!("grid-save-loses"),
            _ => text!("grid-save-changed"),
        };
        Some(loss.with("path", origin.path.as_path()))
    }

    /// Saves it as a workbook if `path` ends in `.xlsx`, and otherwise as CSV. A file that holds more than the
    /// grid did is kept as `NAME.bak`, which is then returned in words. `journal` will know the file as the same plan.
    pub fn save(&mut self, path: &Path, journal: &Journal) -> Result<Option<Text>> {
        let bytes = self.faithful_bytes(path)?;
        let is_own = self.path().is_some_and(|own| names::path_name(own) == names::path_name(path));
        let is_kept = output::is_taken(path) && (!is_own || self.loss().is_some());
        if is_kept {
            output::keep(path)?;
        }
        folders::save(path, |out| out.write_all(&bytes))?;
        let name = names::name_of(path);
        names::record(journal, &self.name, &name)?;
        let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        (self.name, self.origin) =
            (name, Some(Origin { path: whole, checksum: checksum(&bytes), is_plain: true }));
        Ok(is_kept.then(|| text!("grid-save-kept", path = output::kept(path).as_path())))
    }

    /// The cells as they are or, if this kind of file would read them differently, with their amounts spelt out.
    fn faithful_bytes(&self, path: &Path) -> Result<Vec<u8>> {
        let (is_workbook, wanted) = (Format::of(path) == Some(Format::Xlsx), meaning(&self.plan()));
        let mut differing = 0;
        for spells_out in [false, true] {
            let grid = self.respelt(is_workbook, spells_out);
            let bytes = if is_workbook { grid.workbook() } else { Ok(grid.csv()) };
            let bytes = bytes.map_err(|cause| Error::writing(path, cause))?;
            let read = meaning(&Plan::parse_with(&bytes, &self.choices)?);
            match wanted.keys().chain(read.keys()).filter(|row| wanted.get(row) != read.get(row)).min() {
                Some(row) => differing = *row,
                None => return Ok(bytes),
            }
        }
        Err(Error::invalid(text!("grid-save-differs", row = differing, path = path)))
    }

    /// A copy with its numbers as text, unless it is for a workbook.
    fn respelt(&self, is_workbook: bool, spells_out: bool) -> Self {
        let (table, mut grid) = (self.table(), self.clone());
        let columns = header::identify(&table, &self.choices, header::Purpose::Write);
        let marks = cells::Reader::new(&table, &columns).marks;
        let local = |number: &str| if self.has_comma { with_comma(number) } else { number.to_owned() };
        for at in 0..self.width() {
            let column =
                columns.used.iter().find(|used| used.at == at).map_or(Column::Note, |used| used.column);
            let is_amount = column.is_amount() || column == Column::Ratio;
            for record in &mut grid.body.rows {
                // Where nothing is written from it, a rounded figure or a percentage is just the number it holds.
                if let (Shown::Misshown(both, _), Column::Note) = (record.cell(at), column)
                    && let Some((_, stored)) = both.rsplit_once(" <> ")
                {
                    record.set(at, Shown::Number(stored.to_owned()));
                }
                let text = match record.cell(at) {
                    Shown::Text(text) if is_amount && spells_out => {
                        marks.spell_out(text, column.is_reading())
                    }
                    Shown::Number(number) if !is_workbook && is_amount => local(&DecimalMark::number(number)),
                    Shown::Number(number) if !is_workbook && column == Column::Note => local(number),
                    _ => continue,
                };
                record.set(at, Shown::Text(text));
            }
        }
        grid
    }

    fn records(&self) -> impl Iterator<Item = &GridLine> {
        self.titles.iter().chain([&self.body.header]).chain(&self.body.rows)
    }

    pub(super) fn workbook(&self) -> io::Result<Vec<u8>> {
        let rows = self
            .records()
            .map(|record| (record.number, record.cells.as_slice(), record.is_hidden, record.is_struck));
        let name = self.sheet.as_deref().unwrap_or("plan");
        xlsx::of_shown(name, rows, self.body.header.number, &self.hidden_columns).map_err(io::Error::other)
    }

    /// A cell that is as its CSV file had it stays so. Any other is kept from being run or misread.
    fn csv(&self) -> Vec<u8> {
        let separator = char::from(self.separator.unwrap_or(if self.has_comma { b';' } else { b',' }));
        let labels =
            [Column::Location, Column::MeterNumber, Column::OldMeterNumber].map(|column| Some(column.name()));
        let headings = self.plan().headings;
        let labels: Vec<_> =
            headings.iter().filter(|it| labels.contains(&it.name)).map(|it| it.position).collect();
        let field = |record: &GridLine, at: usize| {
            if let Some(field) = record.unedited(at) {
                return field.to_owned();
            }
            let guard = if labels.contains(&at) { spreadsheet::guarded_label } else { spreadsheet::guarded };
            match guard(record.cell(at).text()) {
                text if text.contains([separator, '"', '\n']) => format!("\"{}\"", text.replace('"', "\"\"")),
                text => text,
            }
        };
        let regular = self.body.rows.iter().filter(|record| !record.is_overlong).chain([&self.body.header]);
        let width = regular.map(|record| record.cells.len()).max().unwrap_or(0);
        let (mut text, mut next, end) = (String::new(), 1, self.dialect.line_end());
        for record in self.records() {
            // Empty lines keep each row at its number.
            text += &end.repeat(record.number.saturating_sub(next));
            next = record.number + 1;
            let fields: Vec<_> = (0..width.max(record.cells.len())).map(|at| field(record, at)).collect();
            text += &fields.join(&separator.to_string());
            text += end;
        }
        self.dialect.encode(&text)
    }
}

/// All that each row asks for and where its problems are, by its number, however it is spelt.
fn meaning(plan: &Plan) -> BTreeMap<usize, Vec<String>> {
    let describe = |row: &Row| {
        let amount = |amount: &Option<Amount>| {
            amount.as_ref().map(|amount| (amount.value.to_string(), amount.symbol.name.to_string()))
        };
        let amounts =
            [&row.meter.pulse, &row.meter.reading, &row.old_reading, &row.check_reading].map(amount);
        let words =
            [&row.location, &row.meter_number, &row.old_meter_number, &row.tenant, &row.calibration_year];
        let written = row.written.as_ref().map(|written| written.cell(Language::English));
        let rest = (
            row.settings.clock.is_some(),
            row.model.map(|model| model.name),
            row.register,
            row.request,
            written,
        );
        format!("{} {amounts:?} {words:?} {rest:?}", row.values())
    };
    let mut rows: BTreeMap<_, _> = plan.rows.iter().map(|row| (row.number, vec![describe(row)])).collect();
    for problem in &plan.problems {
        rows.entry(problem.row).or_default().push(problem.column.clone().unwrap_or_default());
    }
    rows.values_mut().for_each(|parts| parts.sort());
    rows
}
