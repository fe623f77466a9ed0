//! Cells as spreadsheets put them on the clipboard: a line for each row, with tabs between the cells.

use std::ops::RangeInclusive;

use super::Grid;
use crate::files::spreadsheet;
use crate::plan::import::source::unix_lines;
use crate::text;
use crate::text::Text;

impl Grid {
    /// The cells for the clipboard. A spreadsheet runs none as a formula, and keeps the zeros of an ID.
    pub fn copy(&self, rows: &[usize], columns: RangeInclusive<usize>) -> String {
        let cell = |row: usize, column: usize| match spreadsheet::guarded(&self.text(row, column)) {
            text if text.contains(['\t', '\n']) || text.starts_with('"') => {
                format!("\"{}\"", text.replace('"', "\"\""))
            }
            text => text,
        };
        let line = |row: &usize| columns.clone().map(|at| cell(*row, at)).collect::<Vec<_>>().join("\t");
        let lines = rows.iter().map(line).collect::<Vec<_>>().join("\n");
        // A line break at the end only closes a row, so an empty last row needs one of its own.
        if lines.is_empty() || lines.ends_with('\n') { lines + "\n" } else { lines }
    }

    /// Pastes from the top left of a selection, which is the first `selected` of `rows` by `columns`. One cell
    /// fills all of it. Rows are added at the end if the grid `may_grow`; what does not fit changes nothing.
    /// Returns how many rows and columns were filled.
    pub fn paste(
        &mut self,
        (rows, selected): (&[usize], usize),
        columns: RangeInclusive<usize>,
        text: &str,
        may_grow: bool,
    ) -> Result<(usize, usize), Text> {
        let (block, left) = (block(text), *columns.start());
        let (height, width) = (block.len(), block.iter().map(Vec::len).max().unwrap_or(0));
        if (height, width) == (1, 1) && !rows.is_empty() {
            self.fill(&rows[..selected.min(rows.len())], columns.clone(), &block[0][0]);
            return Ok((selected, columns.count()));
        }
        let room = self.width().saturating_sub(left);
        if width > room {
            return Err(text!("grid-paste-wide", count = width, room = room));
        }
        if height > rows.len() && !may_grow {
            return Err(text!("grid-paste-long", count = height, room = rows.len()));
        }
        let end = self.height();
        self.insert_rows(end, height.saturating_sub(rows.len()))?;
        for (cells, row) in block.iter().zip(rows.iter().copied().chain(end..)) {
            (0..width).for_each(|at| self.set(row, left + at, cells.get(at).map_or("", String::as_str)));
        }
        Ok((height, width))
    }
}

/// The rows of `text`. A reader of CSV would skip empty lines and let a stray quote swallow others, and either
/// would move readings to other meters.
fn block(text: &str) -> Vec<Vec<String>> {
    let text = unix_lines(text);
    let (mut rest, mut rows, mut row) = (text.as_str(), Vec::new(), Vec::new());
    while !rest.is_empty() || !row.is_empty() {
        let (cell, after) = quoted(rest).unwrap_or_else(|| {
            let (cell, after) = rest.split_at(rest.find(['\t', '\n']).unwrap_or(rest.len()));
            (cell.to_owned(), after)
        });
        row.push(spreadsheet::unwrap(cell.trim()).to_owned());
        if !after.starts_with('\t') {
            rows.push(std::mem::take(&mut row));
        }
        rest = after.get(1..).unwrap_or_default();
    }
    rows
}

/// The cell in quotes that `text` begins with, if it is one, and what follows it.
fn quoted(text: &str) -> Option<(String, &str)> {
    // A quote that stands alone says "as above".
    let mut rest = text.strip_prefix('"').filter(|rest| !rest.starts_with(['\t', '\n']))?;
    let mut cell = String::new();
    loop {
        let (part, after) = rest.split_once('"')?;
        cell.push_str(part);
        match after.strip_prefix('"') {
            Some(more) => rest = more,
            None => return (after.is_empty() || after.starts_with(['\t', '\n'])).then_some((cell, after)),
        }
        cell.push('"');
    }
}
