//! The plan's table among the sheets of a workbook.

use std::collections::HashSet;

use crate::files::sheet::{MAX_COLUMNS, Region, Sheet};
use crate::files::workbook::Workbook;
use crate::plan::column::Column;
use crate::plan::import::certainty::is_readout;
use crate::plan::import::header::{self, Choice, Purpose};
use crate::plan::import::table::{ID_DIGITS, Line, Table, too_large};
use crate::plan::row;
use crate::text;
use crate::text::Text;
use crate::values::field::Field;
use crate::values::typed::fold;

const MAX_MERGED: usize = 500_000;

/// The table of the sheet called `wanted`, or else of the one that lists inputs.
pub(crate) fn table(workbook: Workbook, choices: &[Choice], wanted: Option<&str>) -> Result<Table, Text> {
    let mut tables = tables(&workbook, choices);
    let best = best(&tables, choices);
    let names = |names: &mut dyn Iterator<Item = &String>| Text::join(names.map(Text::from), ", ");
    let chosen = match (wanted, &best[..]) {
        (Some(wanted), _) => {
            let all = || workbook.sheets.iter().map(|sheet| &sheet.name);
            let found =
                all().find(|name| *name == wanted).or_else(|| all().find(|name| fold(name) == fold(wanted)));
            found.ok_or_else(|| text!("plan-no-sheet", sheet = wanted, sheets = names(&mut all())))?
        }
        (None, []) => return Err(text!("plan-no-header")),
        (None, [only]) => only,
        (None, [first, ..]) => {
            return Err(text!("plan-several-sheets", sheets = names(&mut best.iter()), first = first));
        }
    };
    let at =
        tables.iter().position(|(sheet, _)| sheet.name == *chosen).ok_or_else(|| text!("plan-no-header"))?;
    let (sheet, mut table) = tables.swap_remove(at);
    if sheet.is_cut {
        return Err(too_large());
    }
    fill_merged(&sheet.merged, &mut table)?;
    Ok(Table {
        epoch: workbook.epoch,
        hidden_columns: sheet.hidden_columns.clone(),
        sheet: Some(sheet.name.clone()),
        is_one_of_several: best.len() > 1 || best.first() != Some(chosen),
        other_sheets: tables.iter().map(|(other, _)| other.name.clone()).collect(),
        ..table
    })
}

/// The sheets that do equally well as the plan.
pub(crate) fn candidates(workbook: &Workbook) -> Vec<String> {
    best(&tables(workbook, &[]), &[])
}

fn tables<'a>(workbook: &'a Workbook, choices: &[Choice]) -> Vec<(&'a Sheet, Table)> {
    let table = |sheet: &'a Sheet| {
        let lines = sheet.rows.iter().filter_map(Line::of).collect();
        Some((sheet, Table::new(lines, &|line| header::score(line, choices))?))
    };
    workbook.sheets.iter().filter_map(table).collect()
}

/// A sheet that lists inputs goes before one that names them again and again, as measurements do. Then come a
/// known header without inputs, and the widest table.
fn best(tables: &[(&Sheet, Table)], choices: &[Choice]) -> Vec<String> {
    let merit = |table: &Table| {
        let flat = table.clone().flattened();
        let columns = header::identify(&flat, choices, Purpose::Read);
        let cell =
            |line: &Line, column| columns.find(column).map_or("", |used| line.cell(used.at)).to_owned();
        let inputs = flat.lines.iter().filter(|line| row::address(&cell(line, Column::Address)).is_ok());
        let key = |line: &Line| {
            let labels = [Column::Field(Field::Id), Column::Location, Column::MeterNumber];
            [[Column::Address, Column::Input, Column::Register], labels].map(|it| it.map(|it| cell(line, it)))
        };
        let (count, distinct) = (inputs.clone().count(), inputs.map(key).collect::<HashSet<_>>().len());
        let has_id =
            |line: &Line| line.cells.iter().any(|(_, it)| it.len() >= ID_DIGITS && row::address(it).is_ok());
        // The records of a readout follow its billing sheet.
        let is_records = is_readout(&flat) && flat.header.cell(0) == "time";
        match header::score(&table.header, choices) {
            _ if table.header.number == 0 => (2, 0),
            _ if count > 0 && !is_records && count < 2 * distinct => (3, 0),
            // Its IDs stand under a header that is not known.
            Some(_) if columns.find(Column::Address).is_none() && flat.lines.iter().any(has_id) => (3, 0),
            _ if count > 0 => (2, 0),
            Some(_) => (1, 0),
            None => (0, table.header.cells.len()),
        }
    };
    let merits: Vec<(u8, usize)> = tables.iter().map(|(_, table)| merit(table)).collect();
    let is_best = |(_, merit): &(_, &(u8, usize))| merits.iter().max() == Some(merit);
    tables.iter().zip(&merits).filter(is_best).map(|((sheet, _), _)| sheet.name.clone()).collect()
}

/// Gives each row the value of a cell that is merged down over it, and drops what such a cell covers.
fn fill_merged(merged: &[Region], table: &mut Table) -> Result<(), Text> {
    let (mut left, lines) = (MAX_MERGED, &mut table.lines);
    for region in merged {
        // A group stands above each of its columns.
        if let Some(above) = table.above.iter_mut().find(|above| above.number == *region.rows.start())
            && let Some(group) = above.shown(*region.columns.start())
        {
            region.columns.clone().take_while(|at| *at < MAX_COLUMNS).for_each(|at| above.set(at, &group));
        }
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
