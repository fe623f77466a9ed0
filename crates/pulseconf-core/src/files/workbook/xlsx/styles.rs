//! The styles of an XLSX file, as far as they format a number or strike out a cell.

use std::collections::HashMap;

use crate::files::workbook::archive::{Archive, Node};
use crate::files::workbook::format::{self, Format};
use crate::files::workbook::look::Style;
use crate::text::Text;

#[derive(Default)]
pub(super) struct Styles {
    /// By the index that a cell names.
    pub cells: Vec<Style>,
    /// By the index that a conditional format names: whether it adds words to a number.
    pub conditions: Vec<bool>,
}

impl Styles {
    /// Excel has no more.
    const MAX: usize = 65_536;

    pub fn read(archive: &mut Archive<'_>, part: &str) -> Result<Self, Text> {
        let (mut styles, mut codes, mut list) =
            (Self::default(), HashMap::<u32, String>::new(), String::new());
        let mut struck_fonts = Vec::new();
        archive.walk(part, |node| {
            match (list.as_str(), node) {
                (_, Node::Open(name @ ("numFmts" | "fonts" | "cellXfs" | "dxfs"), _)) => {
                    list = name.to_owned()
                }
                (_, Node::Close("numFmts" | "fonts" | "cellXfs" | "dxfs")) => list.clear(),
                ("numFmts", Node::Open("numFmt", format)) => {
                    codes.extend(format.get("numFmtId").zip(format.get("formatCode")));
                }
                ("fonts", Node::Open("font", _)) => struck_fonts.push(false),
                ("fonts", Node::Open("strike", strike)) => {
                    if let Some(last) = struck_fonts.last_mut() {
                        *last = !strike.is("val", &["0", "false"]);
                    }
                }
                ("cellXfs", Node::Open("xf", style)) if styles.cells.len() < Self::MAX => {
                    let id = style.get("numFmtId").unwrap_or(0);
                    styles.cells.push(Style {
                        format: Format::new(codes.get(&id).map_or(format::built_in(id), String::as_str)),
                        is_struck: struck_fonts.get(style.get("fontId").unwrap_or(0usize)) == Some(&true),
                    });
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
}
