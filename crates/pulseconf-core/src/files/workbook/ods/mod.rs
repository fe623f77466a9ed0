//! The sheets of an ODS file, which holds each cell both as a value and as it was shown.
//!
//! calamine gives only the values, and expands every repeated cell, so the XML is read here.

mod styles;

use chrono::NaiveDate;

use crate::files::sheet::{MAX_COLUMNS, Region, Sheet, SheetLine, Shown};
use crate::files::workbook::archive::{self, Archive, Element, Node};
use crate::files::workbook::figure;
use crate::files::workbook::look::{self, Budget, Sheets};
use crate::text::Text;
use styles::Styles;

pub(super) fn read(archive: &mut Archive<'_>, budget: &mut Budget) -> Result<Sheets, Text> {
    let mut reader = Reader { epoch: look::epoch(false), ..Reader::default() };
    if archive.has("styles.xml") {
        archive.walk("styles.xml", |node| {
            reader.styles.visit(&node);
            Ok(())
        })?;
    }
    archive.walk("content.xml", |node| reader.visit(&node, budget))?;
    Ok((reader.sheets, reader.epoch))
}

/// The same in one file of XML.
pub(super) fn read_flat(bytes: &[u8], budget: &mut Budget) -> Result<Sheets, Text> {
    let mut reader = Reader { epoch: look::epoch(false), ..Reader::default() };
    archive::walk_bytes(bytes, |node| reader.visit(&node, budget).map(|()| true))?;
    Ok((reader.sheets, reader.epoch))
}

#[derive(Default)]
struct Reader {
    styles: Styles,
    sheets: Vec<Sheet>,
    epoch: Option<NaiveDate>,
    /// How deep it is in something that is not read.
    skipping: usize,
    /// The style of each column's cells.
    columns: Vec<Option<String>>,
    /// The open row, whose `width` is the position of the next cell.
    row: SheetLine,
    row_repeats: usize,
    /// How many of its filled cells are struck out.
    struck: usize,
    cell: Option<RawCell>,
}

struct RawCell {
    repeats: usize,
    number: Option<f64>,
    date: Option<String>,
    /// What counts if nothing is shown.
    unshown: Option<String>,
    style: Option<String>,
    seen: String,
}

fn count(element: &Element<'_>, name: &str) -> usize {
    element.get::<u32>(name).map_or(1, |count| count.max(1) as usize)
}

fn is_hidden(element: &Element<'_>) -> bool {
    element.is("visibility", &["collapse", "filter"])
}

impl Reader {
    fn visit(&mut self, node: &Node<'_>, budget: &mut Budget) -> Result<(), Text> {
        match (node, &mut self.cell) {
            (Node::Open(..), _) if self.skipping > 0 => self.skipping += 1,
            (Node::Close(_), _) if self.skipping > 0 => self.skipping -= 1,
            _ if self.skipping > 0 => {}
            (Node::Text(text), Some(cell)) => cell.seen.push_str(text),
            (Node::Open("p" | "s" | "tab" | "line-break", _), Some(cell)) => cell.seen.push(' '),
            (Node::Open("span" | "a", _), Some(_)) => {}
            // Comments and drawings.
            (Node::Open(..), Some(_)) => self.skipping = 1,
            (Node::Close("table-cell"), _) => self.close_cell(budget)?,
            (Node::Close("table-row"), _) => self.close_row(budget)?,
            (Node::Open(name, element), None) => {
                self.styles.visit(node);
                self.open(name, element, budget);
            }
            _ => self.styles.visit(node),
        }
        Ok(())
    }

    fn open(&mut self, name: &str, element: &Element<'_>, budget: &mut Budget) {
        match (name, self.sheets.last_mut()) {
            ("null-date", _) => self.epoch = element.get("date-value").or(self.epoch),
            ("shapes" | "tracked-changes" | "dde-links" | "master-styles", _) => self.skipping = 1,
            ("table", _) if self.styles.hides(element) => self.skipping = 1,
            ("table", _) => {
                budget.begin_sheet();
                self.sheets.push(Sheet { name: element.get("name").unwrap_or_default(), ..Sheet::default() });
                (self.columns, self.row, self.row_repeats) = (Vec::new(), SheetLine::default(), 1);
            }
            ("table-column", Some(sheet)) => {
                let first = self.columns.len();
                let end = first.saturating_add(count(element, "number-columns-repeated")).min(MAX_COLUMNS);
                sheet.hidden_columns.extend((first..end).filter(|_| is_hidden(element)));
                self.columns.resize(end, element.get("default-cell-style-name"));
            }
            ("table-row", Some(sheet)) if sheet.is_cut => self.skipping = 1,
            ("table-row", _) => {
                self.struck = 0;
                let number = self.row.number.saturating_add(self.row_repeats);
                self.row = SheetLine { number, is_hidden: is_hidden(element), ..SheetLine::default() };
                self.row_repeats = count(element, "number-rows-repeated");
            }
            ("covered-table-cell", _) => {
                self.row.width = self.row.width.saturating_add(count(element, "number-columns-repeated"));
                self.skipping = 1;
            }
            ("table-cell", Some(sheet)) => {
                let (number, at) = (self.row.number, self.row.width);
                let [rows, columns] =
                    ["number-rows-spanned", "number-columns-spanned"].map(|name| count(element, name) - 1);
                if rows > 0 || columns > 0 {
                    let (rows, columns) =
                        (number..=number.saturating_add(rows), at..=at.saturating_add(columns));
                    sheet.merged.push(Region { rows, columns });
                }
                let is_calculated = element.get::<String>("value-type").is_some();
                self.cell = Some(RawCell {
                    repeats: count(element, "number-columns-repeated"),
                    number: element.get("value").filter(|_| !element.is("value-type", &["string"])),
                    date: element.get("date-value"),
                    // LibreOffice gives no type to a formula whose result is empty, but an empty paragraph.
                    unshown: element.get(if is_calculated { "string-value" } else { "formula" }),
                    style: element.get("style-name").or_else(|| self.columns.get(at)?.clone()),
                    seen: String::new(),
                });
            }
            _ => {}
        }
    }

    fn close_cell(&mut self, budget: &mut Budget) -> Result<(), Text> {
        let Some(cell) = self.cell.take() else { return Ok(()) };
        let (first, seen) = (self.row.width, cell.seen.trim());
        self.row.width = first.saturating_add(cell.repeats);
        let shown = match (cell.number, cell.date, cell.unshown) {
            (Some(number), ..) => match self.styles.format(cell.style.as_deref()) {
                // Programs other than spreadsheets leave it to the format what a cell shows. And 45000 with
                // grouping looks like 45000 in thousands.
                Some((format, scales)) if *scales || cell.seen.is_empty() || seen.parse() == Ok(number) => {
                    format.number(number)
                }
                None if cell.seen.is_empty() => Shown::Number(figure::plain(number)),
                _ => figure::recognise(number, seen),
            },
            (_, Some(date), _) => {
                let (day, time) = date.split_once('T').unwrap_or((&date, "00:00:00"));
                Shown::Text(format!("{day} {}", time.get(..8).unwrap_or(time)))
            }
            (.., Some(unshown)) if cell.seen.is_empty() => Shown::Text(unshown),
            _ if seen.is_empty() => return Ok(()),
            _ => Shown::Text(seen.to_owned()),
        };
        for at in (first..self.row.width.min(MAX_COLUMNS)).filter(|_| !shown.text().is_empty()) {
            budget.spend(&shown)?;
            self.row.cells.push((at, shown.clone()));
            self.struck += usize::from(self.styles.strikes(cell.style.as_deref()));
        }
        Ok(())
    }

    fn close_row(&mut self, budget: &mut Budget) -> Result<(), Text> {
        let Some(sheet) = self.sheets.last_mut().filter(|_| !self.row.cells.is_empty()) else {
            return Ok(());
        };
        self.row.is_struck = self.struck > 0;
        for repeat in 0..self.row_repeats {
            self.row.cells.iter().filter(|_| repeat > 0).try_for_each(|(_, cell)| budget.spend(cell))?;
            sheet.rows.push(SheetLine {
                number: self.row.number.saturating_add(repeat),
                width: 0,
                ..self.row.clone()
            });
            sheet.is_cut = budget.cuts(sheet.rows.len());
            if sheet.is_cut {
                break;
            }
        }
        Ok(())
    }
}
