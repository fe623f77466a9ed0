//! A grid from a file, or from devices that were read.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::{Body, EMPTY, Grid, GridLine, Origin, checksum, unique_name};
use crate::device::Device;
use crate::files::output::Format;
use crate::files::sheet::{self, MAX_COLUMNS, SheetLine, Shown};
use crate::files::spreadsheet::{self, Cell};
use crate::files::{encoding, folders, workbook};
use crate::plan::MAX_MEGABYTES;
use crate::plan::column::Column;
use crate::plan::import::header::Choice;
use crate::plan::import::source;
use crate::plan::import::table::{Line, Table};
use crate::plan::names;
use crate::plan::template;
use crate::text::error::{Error, Result};
use crate::text::{Language, Text};
use crate::values::field::Field;

/// The columns of a new plan. What is filled in on site comes first, and so needs no scrolling.
const COLUMNS: [Column; 14] = [
    Column::Address,
    Column::Input,
    Column::Location,
    Column::Field(Field::Primary),
    Column::Field(Field::Medium),
    Column::PulseValue,
    Column::Reading,
    Column::Note,
    Column::MeterNumber,
    Column::Field(Field::Id),
    Column::Field(Field::NextDueDate),
    Column::Field(Field::Clock),
    Column::Model,
    Column::Format,
];

impl Grid {
    /// Reads a CSV file or a workbook. Fails only if it is no table at all.
    pub fn load(path: &Path) -> Result<Self> {
        Self::load_sheet(path, None, &[])
    }

    /// The same from the `sheet` of a workbook that has several with inputs, and with what the user has said of its columns.
    pub fn load_sheet(path: &Path, sheet: Option<&str>, choices: &[Choice]) -> Result<Self> {
        let (sheet, choices) = crate::plan::answers_for(path, sheet, choices);
        let (sheet, choices) = (sheet.as_deref(), &choices[..]);
        let bytes = folders::load(path, MAX_MEGABYTES)?;
        let table = source::read(&bytes, choices, sheet).map_err(Error::invalid)?;
        let (rows, name) = (rows(&bytes, &table), names::name_of_table(path, &table));
        let added = usize::from(table.header.number == 0);
        let mut grid = Self::of_rows(&rows, table);
        grid.note_spelling(&bytes, added);
        grid.choose(choices.to_vec());
        let is_plain = match (grid.separator, Format::of(path)) {
            (Some(_), Some(Format::Csv)) => rows.iter().all(|row| row.width <= MAX_COLUMNS),
            (None, Some(Format::Xlsx)) => grid.workbook().is_ok_and(|own| own == bytes),
            _ => false,
        };
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        grid.name = name;
        grid.origin = Some(Origin { path, checksum: checksum(&bytes), is_plain });
        Ok(grid)
    }

    /// Whether its file has changed since it was read or saved. Fails if that cannot be read.
    pub fn is_outdated(&self) -> Result<bool> {
        let Some(origin) = &self.origin else { return Ok(false) };
        Ok(checksum(&folders::load(&origin.path, MAX_MEGABYTES)?) != origin.checksum)
    }

    fn of_rows(rows: &[SheetLine], table: Table) -> Self {
        let rows: BTreeMap<usize, &SheetLine> = rows.iter().map(|row| (row.number, row)).collect();
        let whole = |row: &SheetLine| Line::of(row).map(|line| record(&line, Some(row)));
        let mut header = record(&table.header, rows.get(&table.header.number).copied());
        let is_header_again =
            |row: &&SheetLine| Line::of(row).is_some_and(|line| line.cells == table.header.cells);
        let repeated = rows.range(header.number + 1..).map(|(_, row)| *row).filter(is_header_again);
        let mut below: Vec<GridLine> =
            table.lines.iter().map(|line| record(line, rows.get(&line.number).copied())).collect();
        below.extend(repeated.filter_map(whole));
        below.sort_by_key(|record| record.number);
        below.dedup_by_key(|record| record.number);
        let title = |(number, row): (&usize, &&SheetLine)| {
            let above = table.above.iter().find(|above| above.number == *number);
            above.map(|above| record(above, Some(row))).or_else(|| whole(row))
        };
        let titles = rows.range(..header.number).filter_map(title).collect();
        // A bare column of IDs gets a header.
        if header.number == 0 {
            below.iter_mut().chain([&mut header]).for_each(|record| record.number += 1);
        }
        Self {
            titles,
            file_width: header.cells.len(),
            body: Body { header, rows: below },
            sheet: table.sheet,
            hidden_columns: table.hidden_columns,
            epoch: table.epoch,
            separator: table.separator,
            ..Self::default()
        }
    }

    /// One row per input of `devices`, to be filled in in `language`. As it is, the plan changes nothing.
    pub fn of_devices(devices: &[Device], language: Language) -> Self {
        let shown = |column: Column, cell: &Cell| match cell {
            // The template describes the input there. The grid shows that beside each cell.
            _ if column == Column::Note => EMPTY.clone(),
            Cell::Text(name) if column == Column::Field(Field::Medium) => Shown::Text(medium(name, language)),
            Cell::Text(text) => Shown::Text(text.render(language)),
            Cell::Number(number) => Shown::Number(number.clone()),
            Cell::Code(code) => Shown::Text(code.clone()),
            _ => EMPTY.clone(),
        };
        let template = template::rows(devices);
        let has_registers = template.first().is_some_and(|header| header.len() > template::COLUMNS.len());
        let mut columns = Vec::from(COLUMNS);
        columns.splice(2..2, has_registers.then_some(Column::Register));
        let row = |(cells, number): (Vec<Cell>, usize)| {
            let at = |column: &Column| {
                template::COLUMNS.iter().chain([&Column::Register]).position(|known| known == column)
            };
            let cell = |column: &Column| at(column).map_or(EMPTY.clone(), |at| shown(*column, &cells[at]));
            GridLine { number, cells: Arc::new(columns.iter().map(cell).collect()), ..GridLine::default() }
        };
        // German headers keep the decimal comma in any kind of file. That of the ID would not say that it is new.
        let header = |column: &Column| match column {
            Column::Field(Field::Id) => Shown::Text(column.name().into()),
            _ => Shown::Text(column.header(language).into()),
        };
        let cells = Arc::new(columns.iter().map(header).collect());
        let rows = template.into_iter().zip(1..).skip(1).map(row).collect();
        let mut grid = Self {
            name: format!("unsaved {}", unique_name()),
            body: Body { header: GridLine { number: 1, cells, ..GridLine::default() }, rows },
            file_width: columns.len(),
            ..Self::default()
        };
        grid.choose(Vec::new());
        grid
    }
}

/// A medium's English `name` in `language`, if that is read as the same medium.
fn medium(name: &Text, language: Language) -> String {
    let (name, parse) = (name.to_string(), |name: &str| Field::Medium.parse(name).ok());
    let local = parse(&name).map(|medium| medium.text().render(language));
    local.filter(|local| parse(local) == parse(&name)).unwrap_or(name)
}

/// The rows of the sheet that `table` was found in, as the file has them.
fn rows(bytes: &[u8], table: &Table) -> Vec<SheetLine> {
    if let Some(separator) = table.separator {
        let text = source::unix_lines(&encoding::decode(bytes));
        return sheet::separated(&text, separator).filter(|row| Line::of(row).is_some()).collect();
    }
    let sheets = workbook::read(bytes, Table::MAX_LINES + 1).and_then(Result::ok).map(|book| book.sheets);
    let is_its = |sheet: &sheet::Sheet| Some(&sheet.name) == table.sheet.as_ref();
    sheets.into_iter().flatten().find(is_its).map(|sheet| sheet.rows).unwrap_or_default()
}

/// `line`, with the line breaks and the whole length of those texts that are its `row`'s own and not merged.
fn record(line: &Line, row: Option<&SheetLine>) -> GridLine {
    let mut record = GridLine {
        number: line.number,
        cells: Arc::new(vec![EMPTY.clone(); line.width.min(MAX_COLUMNS)]),
        spellings: Arc::default(),
        is_hidden: line.is_hidden,
        is_struck: line.is_struck,
        is_overlong: line.is_overlong,
    };
    for (at, shown) in line.cells.iter().filter_map(|(at, _)| Some((*at, line.shown(*at)?))) {
        record.set(at, shown);
    }
    let own = row.and_then(Line::of).unwrap_or_default();
    for (at, cell) in row.iter().flat_map(|row| &row.cells) {
        if let Shown::Text(text) = cell
            && own.shown(*at).is_some_and(|own| own == *record.cell(*at))
        {
            record.set(*at, Shown::Text(spreadsheet::unwrap(text.trim()).to_owned()));
        }
    }
    record
}
