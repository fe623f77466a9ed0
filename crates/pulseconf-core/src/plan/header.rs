//! Which column each cell of a table's header names.

use super::Problem;
use super::column::Column;
use super::table::{Line, Table};
use crate::text;
use crate::text::Text;
use crate::values::typed::fold;

#[derive(Default)]
pub(super) struct Columns {
    /// With their positions.
    pub known: Vec<(usize, Column)>,
    pub problems: Vec<Problem>,
    pub notes: Vec<Text>,
}

/// How many of our columns `line` names, if `address` is among them.
pub(super) fn score(line: &Line) -> Option<usize> {
    let columns: Vec<Column> = line.cells.iter().filter_map(|(_, cell)| Column::headed(cell)).collect();
    columns.contains(&Column::Address).then_some(columns.len())
}

/// Tells what each column is. Values never go unused without a word.
pub(super) fn identify(table: &Table) -> Columns {
    let (mut columns, mut unknown) = (Columns::default(), Vec::new());
    let problem =
        |header: &str, text| Problem { row: table.header.number, column: Some(header.to_owned()), text };
    for (at, header) in &table.header.cells {
        match Column::headed(header) {
            Some(Column::Note) => {}
            Some(Column::Model) if columns.has(Column::Model) => {}
            Some(column) if columns.has(column) => {
                columns.problems.push(problem(header, text!("plan-column-twice", name = column.name())));
            }
            Some(column) => columns.known.push((*at, column)),
            None => unknown.push((*at, header)),
        }
    }
    for (at, header) in unknown {
        let is_numerator =
            fold(header) == "zaehler" && table.header.cell(at + 1).eq_ignore_ascii_case("nenner");
        match Column::resembling(header).filter(|column| !columns.has(*column)) {
            Some(column) if is_numerator => columns.known.push((at, column)),
            _ if table.lines.iter().all(|line| line.cell(at).is_empty()) => {}
            Some(column) => {
                columns.problems.push(problem(header, text!("plan-column-misspelt", name = column.name())))
            }
            None => columns.notes.push(text!("plan-column-unused", header = header)),
        }
    }
    let is_headless = |(at, _): &(usize, String)| table.header.cell(*at).is_empty();
    let headless = table
        .lines
        .iter()
        .find_map(|line| Some((line.number, line.cells.iter().find(|cell| is_headless(cell))?)));
    columns
        .notes
        .extend(headless.map(|(row, (_, cell))| text!("plan-column-headless", row = row, cell = cell)));
    columns
}

impl Columns {
    fn has(&self, column: Column) -> bool {
        self.known.iter().any(|(_, known)| *known == column)
    }
}
