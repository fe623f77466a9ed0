//! One sheet of an XLSX file.

use calamine::Data;

use super::strings::{self, Runs};
use super::{Book, YES};
use crate::files::sheet::{MAX_COLUMNS, Region, Sheet, Shown};
use crate::files::spreadsheet;
use crate::files::workbook::archive::{Archive, Element, Node, damaged};
use crate::files::workbook::look::{Budget, Look};
use crate::text;
use crate::text::Text;

/// Merged cells and conditional formats beyond this many are far below the last row that is read.
const MAX_REGIONS: usize = 2_000_000;

pub(super) fn read(
    archive: &mut Archive<'_>,
    part: &str,
    name: String,
    book: &Book,
    budget: &mut Budget,
) -> Result<Sheet, Text> {
    let mut reader = Reader::default();
    reader.look.is_1904 = book.is_1904;
    budget.begin_sheet();
    archive.walk_while(part, |node| {
        match (&node, &mut reader.cell) {
            (Node::Close("c"), _) => reader.close_cell(book, budget)?,
            (_, Some(cell)) => cell.visit(&node),
            (Node::Open(name, element), None) => reader.open(name, element, book),
            _ => {}
        }
        Ok(!reader.look.is_full(budget))
    })?;
    Ok(reader.look.into_sheet(name, budget))
}

#[derive(Default)]
struct Reader {
    look: Look,
    /// Rows and cells need not say where they are. Columns are counted from 1 here.
    row: usize,
    column: usize,
    is_row_hidden: bool,
    cell: Option<RawCell>,
    /// Where array formulas have their results, from this row down.
    arrays: Vec<Region>,
    /// Where the open conditional format applies.
    regions: String,
}

#[derive(Default)]
struct RawCell {
    kind: String,
    style: usize,
    value: Option<String>,
    formula: Option<String>,
    array: Option<Region>,
    runs: Runs,
    is_in_value: bool,
    is_in_formula: bool,
}

impl RawCell {
    fn visit(&mut self, node: &Node<'_>) {
        match node {
            Node::Open("v", _) => (self.value, self.is_in_value) = (Some(String::new()), true),
            Node::Open("f", formula) => {
                (self.formula, self.is_in_formula) = (Some(String::new()), true);
                let cells = formula.get::<String>("ref").filter(|_| formula.is("t", &["array"]));
                self.array = cells.and_then(|cells| region(&cells));
            }
            Node::Close("v" | "f") => (self.is_in_value, self.is_in_formula) = (false, false),
            Node::Close("is") => (self.value, self.kind) = (Some(self.runs.take()), "inlineStr".to_owned()),
            Node::Text(text) if self.is_in_value => self.value.get_or_insert_default().push_str(text),
            Node::Text(text) if self.is_in_formula => self.formula.get_or_insert_default().push_str(text),
            _ => self.runs.visit(node),
        }
    }

    /// `None` if it holds nothing, not even an empty text.
    fn data(&self, book: &Book) -> Result<Option<Data>, Text> {
        let Some(value) = &self.value else { return Ok(None) };
        Ok(Some(match (self.kind.as_str(), value.trim()) {
            ("inlineStr", _) => Data::String(value.clone()),
            ("str", _) => Data::String(strings::unescaped(value)),
            (_, "") => return Ok(None),
            ("s", index) => {
                let text = index.parse().ok().and_then(|index: usize| book.strings.get(index));
                Data::String(text.ok_or_else(|| damaged("sharedStrings"))?.clone())
            }
            ("b", value) => Data::Bool(YES.contains(&value)),
            ("d", time) => Data::DateTimeIso(time.replace('T', " ").chars().take(19).collect()),
            (_, value) => match value.parse() {
                Ok(number) if f64::is_finite(number) && self.kind != "e" => Data::Float(number),
                _ => Data::String(value.to_owned()),
            },
        }))
    }
}

impl Reader {
    fn open(&mut self, name: &str, element: &Element<'_>, book: &Book) {
        let is_hidden = |size| element.is("hidden", YES) || element.get(size) == Some(0.0);
        match name {
            "col" if is_hidden("width") => {
                let [first, last] =
                    ["min", "max"].map(|end| element.get(end).unwrap_or(1usize).saturating_sub(1));
                self.look.hide_columns(first, last);
            }
            "row" => {
                (self.row, self.column) = (element.get("r").unwrap_or(self.row.saturating_add(1)), 0);
                self.is_row_hidden = is_hidden("ht");
                self.arrays.retain(|array| *array.rows.end() >= self.row);
            }
            "c" => {
                let named = element.get::<String>("r").and_then(|name| position(&name));
                (self.row, self.column) = named.unwrap_or((self.row, self.column.saturating_add(1)));
                let (kind, style) = (element.get("t").unwrap_or_default(), element.get("s").unwrap_or(0));
                self.cell = Some(RawCell { kind, style, ..RawCell::default() });
            }
            "mergeCell" if self.look.merged.len() < MAX_REGIONS => {
                self.look.merged.extend(element.get::<String>("ref").and_then(|cells| region(&cells)));
            }
            "conditionalFormatting" => self.regions = element.get("sqref").unwrap_or_default(),
            "cfRule"
                if self.look.conditional.len() < MAX_REGIONS
                    && element.get("dxfId").and_then(|id: usize| book.styles.conditions.get(id))
                        == Some(&true) =>
            {
                self.look.conditional.extend(std::mem::take(&mut self.regions).split(' ').filter_map(region));
            }
            _ => {}
        }
    }

    fn close_cell(&mut self, book: &Book, budget: &mut Budget) -> Result<(), Text> {
        let Some(mut cell) = self.cell.take() else { return Ok(()) };
        let (row, at) = (self.row, self.column.saturating_sub(1));
        let (data, style) = (cell.data(book)?, book.styles.cells.get(cell.style));
        if at >= MAX_COLUMNS || (data.is_none() && cell.formula.is_none()) {
            return Ok(());
        }
        if let Some(part) = book.lost_styles.as_ref().filter(|_| cell.style != 0) {
            return Err(text!("workbook-no-styles", part = part));
        }
        self.look.hidden_rows.extend(self.is_row_hidden.then_some(row));
        self.arrays.extend(cell.array.take().filter(|_| self.arrays.len() < MAX_COLUMNS));
        let is_result = cell.formula.is_some() || self.arrays.iter().any(|array| array.contains(row, at));
        match data {
            Some(data) if cell.kind == "e" || !(is_result && book.is_uncalculated) => {
                self.look.add((row, at), &data, style, budget)
            }
            // A formula that was never calculated is no empty cell, and not its placeholder.
            _ => {
                let formula = format!("={}", cell.formula.unwrap_or_default());
                let shown = match spreadsheet::unwrap(&formula) {
                    text if text != formula && !text.contains('"') => Shown::Text(formula),
                    _ => Shown::Misshown(formula, text!("workbook-uncalculated")),
                };
                self.look.put((row, at), shown, None, style, budget)
            }
        }
    }
}

/// Row and column of `B2`, both from 1.
fn position(name: &str) -> Option<(usize, usize)> {
    let (letters, digits) = name.split_at(name.bytes().take(3).take_while(u8::is_ascii_alphabetic).count());
    let value = |letter: u8| usize::from(letter.to_ascii_uppercase() - b'A') + 1;
    Some((digits.parse().ok()?, letters.bytes().fold(0, |column, letter| column * 26 + value(letter))))
}

fn region(name: &str) -> Option<Region> {
    let (first, last) = name.split_once(':').unwrap_or((name, name));
    let (first, last) = (position(first)?, position(last)?);
    Some(Region { rows: first.0..=last.0, columns: first.1.checked_sub(1)?..=last.1.checked_sub(1)? })
}
