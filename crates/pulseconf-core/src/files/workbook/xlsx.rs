//! The sheets of an XLSX file.

use std::collections::HashMap;
use std::io::Cursor;

use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::archive::{Archive, Element, Node, damaged};
use super::format::{self, Format};
use super::look::{self, Budget, Look, Sheets};
use crate::files::sheet::Region;
use crate::text::Text;

pub(super) fn read(bytes: &[u8], archive: &mut Archive<'_>, budget: &mut Budget) -> Result<Sheets, Text> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let parts = Parts::find(archive)?;
    let styles = parts.styles.map(|part| Styles::read(archive, &part)).transpose()?.unwrap_or_default();
    let names = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| (sheet.typ, sheet.visible) == (SheetType::WorkSheet, SheetVisible::Visible));
    let mut sheets = Vec::new();
    for name in names.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        let mut look = styles.look(archive, parts.sheets.get(&name).ok_or_else(|| damaged(&name))?)?;
        // RawCell by cell, as a range would take memory for all that lies between two distant cells.
        let mut reader = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        while !look.is_full(budget)
            && let Some(cell) = reader.next_cell_with_formula().map_err(damaged)?
        {
            let value = match (cell.value, cell.formula) {
                // A formula that was never calculated is no empty cell.
                (DataRef::Empty, Some(formula)) => Data::String(format!("={formula}")),
                (value, _) => value.into(),
            };
            look.add((cell.pos.0 as usize + 1, cell.pos.1 as usize), &value, &styles.cells, budget)?;
        }
        drop(reader);
        let merged = workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?;
        sheets.push(look.into_sheet(name, &merged));
    }
    Ok((sheets, look::epoch(workbook.has_1904_epoch())))
}

/// Where the archive has what.
struct Parts {
    /// By the sheets' names.
    sheets: HashMap<String, String>,
    styles: Option<String>,
}

impl Parts {
    fn find(archive: &mut Archive<'_>) -> Result<Self, Text> {
        let of_kind = |links: &HashMap<String, (String, String)>, kind: &str| {
            links.values().find(|(found, _)| found.ends_with(kind)).map(|(_, part)| part.clone())
        };
        let main = of_kind(&links(archive, "")?, "/officeDocument").ok_or_else(|| damaged("_rels/.rels"))?;
        let (links, mut sheets) = (links(archive, &main)?, HashMap::new());
        archive.walk(&main, |node| {
            if let Node::Open("sheet", sheet) = node {
                let part = sheet.get::<String>("id").and_then(|id| Some(links.get(&id)?.1.clone()));
                sheets.extend(sheet.get("name").zip(part));
            }
            Ok(())
        })?;
        Ok(Self { sheets, styles: of_kind(&links, "/styles").filter(|part| archive.has(part)) })
    }
}

/// The kind and the name of each part that `part` refers to, by id.
fn links(archive: &mut Archive<'_>, part: &str) -> Result<HashMap<String, (String, String)>, Text> {
    let (folder, name) = part.split_at(part.rfind('/').map_or(0, |at| at + 1));
    let resolve =
        |target: String| target.strip_prefix('/').map_or_else(|| format!("{folder}{target}"), str::to_owned);
    let mut links = HashMap::new();
    archive.walk(&format!("{folder}_rels/{name}.rels"), |node| {
        if let Node::Open("Relationship", link) = node {
            links.extend(link.get("Id").zip(link.get("Type").zip(link.get("Target").map(resolve))));
        }
        Ok(())
    })?;
    Ok(links)
}

#[derive(Default)]
struct Styles {
    /// By the index that a cell names.
    cells: Vec<Format>,
    /// By the index that a conditional format names: whether it adds words to a number.
    conditions: Vec<bool>,
}

impl Styles {
    /// Excel has no more.
    const MAX: usize = 65_536;

    fn read(archive: &mut Archive<'_>, part: &str) -> Result<Self, Text> {
        let (mut styles, mut codes, mut list) =
            (Self::default(), HashMap::<u32, String>::new(), String::new());
        archive.walk(part, |node| {
            match (list.as_str(), node) {
                (_, Node::Open(name @ ("numFmts" | "cellXfs" | "dxfs"), _)) => list = name.to_owned(),
                (_, Node::Close("numFmts" | "cellXfs" | "dxfs")) => list.clear(),
                ("numFmts", Node::Open("numFmt", format)) => {
                    codes.extend(format.get("numFmtId").zip(format.get("formatCode")));
                }
                ("cellXfs", Node::Open("xf", style)) if styles.cells.len() < Self::MAX => {
                    let id = style.get("numFmtId").unwrap_or(0);
                    styles
                        .cells
                        .push(Format::new(codes.get(&id).map_or(format::built_in(id), String::as_str)));
                }
                ("dxfs", Node::Open("dxf", _)) => styles.conditions.push(false),
                ("dxfs", Node::Open("numFmt", format)) => {
                    if let Some((last, code)) =
                        styles.conditions.last_mut().zip(format.get::<String>("formatCode"))
                    {
                        *last = Format::new(&code).has_words();
                    }
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(styles)
    }

    fn look(&self, archive: &mut Archive<'_>, part: &str) -> Result<Look, Text> {
        let is_hidden = |element: &Element<'_>, size| {
            element.is("hidden", &["1", "true"]) || element.get(size) == Some(0.0)
        };
        let (mut look, mut regions) = (Look::default(), String::new());
        // Rows and cells need not say where they are. Columns are counted from 1 here.
        let (mut row, mut column, mut style) = (0usize, 0usize, 0);
        archive.walk(part, |node| {
            let Node::Open(name, element) = node else { return Ok(()) };
            match name {
                "col" if is_hidden(element, "width") => {
                    let [first, last] =
                        ["min", "max"].map(|end| element.get(end).unwrap_or(1usize).saturating_sub(1));
                    look.hide_columns(first, last);
                }
                "row" => {
                    (row, column) = (element.get("r").unwrap_or(row.saturating_add(1)), 0);
                    look.hidden_rows.extend(is_hidden(element, "ht").then_some(row));
                }
                "c" => {
                    let named = element.get::<String>("r").and_then(|name| position(&name));
                    (row, column) = named.unwrap_or((row, column.saturating_add(1)));
                    style = element.get("s").unwrap_or(0);
                }
                "v" | "is" if style != 0 => {
                    look.styles.insert((row, column.saturating_sub(1)), style);
                }
                "conditionalFormatting" => regions = element.get("sqref").unwrap_or_default(),
                "cfRule"
                    if element.get("dxfId").and_then(|id: usize| self.conditions.get(id)) == Some(&true) =>
                {
                    look.conditional.extend(std::mem::take(&mut regions).split(' ').filter_map(region));
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(look)
    }
}

/// SheetLine and column of `B2`, both from 1.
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
