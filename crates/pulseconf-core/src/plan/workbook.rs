//! The table in an XLSX file.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use chrono::NaiveDate;

use super::MAX_MEGABYTES;
use super::table::{Line, Score, Table, too_large};
use crate::text;
use crate::text::Text;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The XML of the longest plan takes a fifth of this.
const MAX_UNPACKED: u64 = 5 * MAX_MEGABYTES * 1_000_000;
const MAX_CELLS: usize = 500_000;

/// Reads the one visible sheet that has a plan's header.
pub(super) fn read(bytes: &[u8], score: Score<'_>) -> Result<Table, Text> {
    check_unpacked_size(bytes)?;
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().to_vec();
    let (mut found, mut cells_left) = (None::<(String, Table)>, MAX_CELLS);
    for sheet in sheets
        .into_iter()
        .filter(|sheet| (sheet.typ, sheet.visible) == (SheetType::WorkSheet, SheetVisible::Visible))
    {
        let Some(mut table) = Table::new(lines(&mut workbook, &sheet.name, &mut cells_left)?, score) else {
            continue;
        };
        if let Some((first, _)) = found {
            return Err(text!("plan-two-sheets", first = first, second = sheet.name));
        }
        fill_merged(&mut workbook, &sheet.name, &mut table)?;
        found = Some((sheet.name, table));
    }
    let (year, month, day) = if workbook.has_1904_epoch() { (1904, 1, 1) } else { (1899, 12, 30) };
    let (_, table) = found.ok_or_else(|| text!("plan-no-header"))?;
    Ok(Table { epoch: NaiveDate::from_ymd_opt(year, month, day), ..table })
}

fn damaged(cause: impl Display) -> Text {
    text!("plan-damaged-workbook", cause = cause.to_string())
}

/// Unpacks everything into nothing: the sizes that an archive declares need not be true.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), Text> {
    let (mut archive, mut left) = (zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, MAX_UNPACKED);
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        if part.size() > left {
            return Err(too_large());
        }
        let size = io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

/// Reads cell by cell, as a range would take memory for all that lies between two distant cells.
fn lines(workbook: &mut Workbook<'_>, sheet: &str, cells_left: &mut usize) -> Result<Vec<Line>, Text> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let mut lines = BTreeMap::new();
    while lines.len() <= Table::MAX_LINES
        && let Some(cell) = reader.next_cell_with_formula().map_err(damaged)?
    {
        let (number, at) = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
        let mut line = lines.remove(&number).unwrap_or_else(|| Line::new(number));
        if matches!(cell.value, DataRef::Float(_) | DataRef::Int(_)) {
            line.numbers.push(at);
        }
        match cell.value {
            DataRef::SharedString(text) => line.set(at, text),
            value => line.set(at, &words(value, cell.formula)),
        }
        if !line.cell(at).is_empty() {
            *cells_left = cells_left.checked_sub(1).ok_or_else(too_large)?;
        }
        if !line.cells.is_empty() {
            lines.insert(number, line);
        }
    }
    Ok(lines.into_values().collect())
}

/// What the cell shows. Errors, and formulas that were never calculated, come out as text that is no value.
fn words(value: DataRef<'_>, formula: Option<String>) -> String {
    match value {
        DataRef::Empty => formula.map(|formula| format!("={formula}")).unwrap_or_default(),
        // A spreadsheet keeps 15 digits, and hides what arithmetic leaves beyond them.
        DataRef::Float(number) if number.abs() >= 1e15 => format!("{number:E}"),
        DataRef::Float(number) => format!("{number:.14e}").parse().unwrap_or(number).to_string(),
        DataRef::DateTime(time) if (0.0..3e6).contains(&time.as_f64()) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
        DataRef::DateTime(_) => "########".to_owned(),
        other => calamine::Data::from(other).to_string(),
    }
}

/// Gives each row the value of a cell that is merged down over it, which the file holds only once.
fn fill_merged(workbook: &mut Workbook<'_>, sheet: &str, table: &mut Table) -> Result<(), Text> {
    let mut cells_left = MAX_CELLS;
    for region in workbook.merge_cells_by_sheet_name(sheet).map_err(damaged)? {
        let (first, last, at) =
            (region.start.0 as usize + 1, region.end.0 as usize + 1, region.start.1 as usize);
        let Ok(top) = table.lines.binary_search_by_key(&first, |line| line.number) else { continue };
        let value = table.lines[top].cell(at).to_owned();
        for line in table.lines[top..].iter_mut().take_while(|line| line.number <= last) {
            cells_left = cells_left.checked_sub(1).ok_or_else(too_large)?;
            line.set(at, &value);
        }
    }
    Ok(())
}
