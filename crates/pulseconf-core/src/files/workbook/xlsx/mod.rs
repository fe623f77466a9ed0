//! The sheets of an XLSX file.
//!
//! calamine gives no formats, and finds parts only under their usual names, so the XML is read here.

mod cells;
mod strings;
mod styles;

use std::collections::HashMap;

use super::archive::{Archive, Node, damaged, part_name};
use super::look::{self, Budget, Sheets};
use crate::text;
use crate::text::Text;
use styles::Styles;

const YES: &[&str] = &["1", "true"];

/// What all sheets share.
#[derive(Default)]
struct Book {
    strings: Vec<String>,
    styles: Styles,
    /// The part that should hold the styles, if it is not there.
    lost_styles: Option<String>,
    is_1904: bool,
    /// Whether it asks to be calculated when it is opened, as programs do that leave a placeholder for each
    /// result. A spreadsheet that has calculated it saves it without that request.
    is_uncalculated: bool,
}

pub(super) fn read(archive: &mut Archive<'_>, budget: &mut Budget) -> Result<Sheets, Text> {
    let main = of_kind(&links(archive, "")?, "/officeDocument").ok_or_else(|| damaged("_rels/.rels"))?;
    if main.ends_with(".bin") {
        return Err(text!("workbook-is-binary"));
    } else if main.starts_with("word/") {
        return Err(text!("workbook-is-word"));
    }
    let (links, mut book, mut visible) = (links(archive, &main)?, Book::default(), Vec::new());
    archive.walk(&main, |node| {
        match node {
            Node::Open("workbookPr", book_is) => book.is_1904 |= book_is.is("date1904", YES),
            Node::Open("calcPr", calculation) => book.is_uncalculated = calculation.is("fullCalcOnLoad", YES),
            Node::Open("sheet", sheet) if !sheet.is("state", &["hidden", "veryHidden"]) => {
                let name: String = sheet.get("name").unwrap_or_default();
                let link = sheet.get::<String>("id").and_then(|id| links.get(&id));
                let (kind, part) = link.ok_or_else(|| damaged(&name))?;
                visible.extend(kind.ends_with("/worksheet").then_some((name, part)));
            }
            _ => {}
        }
        Ok(())
    })?;
    let find = |kind, usual| {
        let places = [of_kind(&links, kind), Some(part_name(folder(&main), usual))];
        places.into_iter().flatten().find(|part| archive.has(part))
    };
    let (styles, strings) = (find("/styles", "styles.xml"), find("/sharedStrings", "sharedStrings.xml"));
    match styles {
        Some(part) => book.styles = Styles::read(archive, &part)?,
        None => book.lost_styles = of_kind(&links, "/styles").or(Some("styles.xml".into())),
    }
    book.strings = strings.map(|part| strings::read(archive, &part)).transpose()?.unwrap_or_default();
    let sheets = visible.into_iter().map(|(name, part)| cells::read(archive, part, name, &book, budget));
    Ok((sheets.collect::<Result<_, _>>()?, look::epoch(book.is_1904)))
}

/// The kind and the name of each part that a part refers to, by id.
type Links = HashMap<String, (String, String)>;

fn folder(part: &str) -> &str {
    part.rsplit_once('/').map_or("", |(folder, _)| folder)
}

fn of_kind(links: &Links, kind: &str) -> Option<String> {
    links.values().filter(|(found, _)| found.ends_with(kind)).map(|(_, part)| part.clone()).min()
}

fn links(archive: &mut Archive<'_>, part: &str) -> Result<Links, Text> {
    let (folder, name) = part.rsplit_once('/').unwrap_or(("", part));
    let resolve = |target: String| part_name(folder, &target);
    let mut links = HashMap::new();
    archive.walk(&resolve(format!("_rels/{name}.rels")), |node| {
        if let Node::Open("Relationship", link) = node {
            links.extend(link.get("Id").zip(link.get("Type").zip(link.get("Target").map(resolve))));
        }
        Ok(())
    })?;
    Ok(links)
}
