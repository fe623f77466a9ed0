//! The plan's table among the sheets of a workbook.

use crate::files::sheet::{Region, Sheet};
use crate::files::workbook::Workbook;
use crate::plan::import::table::{self, Line, Score, Table, too_large};
use crate::text;
use crate::text::Text;

const MAX_MERGED: usize = 500_000;

/// The table of the one sheet that has a plan's header or, if none has, of the one with the widest table.
pub(crate) fn table(workbook: Workbook, score: Score<'_>) -> Result<Table, Text> {
    let lines = |sheet: &Sheet| sheet.rows.iter().filter_map(Line::of).collect::<Vec<_>>();
    let mut sheets: Vec<(&Sheet, Vec<Line>)> =
        workbook.sheets.iter().map(|sheet| (sheet, lines(sheet))).collect();
    if sheets.iter().any(|(_, lines)| table::scored_header(lines, score).is_some()) {
        sheets.retain(|(_, lines)| table::scored_header(lines, score).is_some());
    } else {
        let width = |lines: &[Line]| table::likely_header(lines).map(|at| lines[at].cells.len());
        let widest = sheets.iter().filter_map(|(_, lines)| width(lines)).max();
        sheets.retain(|(_, lines)| widest.is_some() && width(lines) == widest);
    }
    if let [(first, _), (second, _), ..] = sheets[..] {
        return Err(text!("plan-two-sheets", first = &first.name, second = &second.name));
    }
    let found = sheets.pop().and_then(|(sheet, lines)| Some((sheet, Table::new(lines, score)?)));
    let (sheet, mut table) = found.ok_or_else(|| text!("plan-no-header"))?;
    fill_merged(&sheet.merged, &mut table.lines)?;
    Ok(Table {
        epoch: workbook.epoch,
        hidden_columns: sheet.hidden_columns.clone(),
        sheet: Some(sheet.name.clone()),
        ..table
    })
}

/// Gives each row the value of a cell that is merged down over it, and drops what such a cell covers.
fn fill_merged(merged: &[Region], lines: &mut Vec<Line>) -> Result<(), Text> {
    let mut left = MAX_MERGED;
    for region in merged {
        let (at, top) =
            (*region.columns.start(), lines.partition_point(|line| line.number < *region.rows.start()));
        let value =
            lines.get(top).filter(|line| line.number == *region.rows.start()).and_then(|line| line.shown(at));
        for line in lines[top..].iter_mut().take_while(|line| region.rows.contains(&line.number)) {
            left = left.checked_sub(1).ok_or_else(too_large)?;
            line.clear(&region.columns);
            value.iter().for_each(|value| line.set(at, value));
        }
    }
    lines.retain(|line| !line.cells.is_empty());
    Ok(())
}
