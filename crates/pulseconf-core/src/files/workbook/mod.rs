//! Reads XLSX, ODS and XLS as a person sees them.

mod archive;
mod biff;
mod disguise;
mod figure;
mod format;
mod look;
mod ods;
mod xls;
mod xlsx;

use chrono::NaiveDate;

use crate::files::sheet::Sheet;
use crate::text;
use crate::text::Text;
use archive::{Archive, Node};
use disguise::Markup;
use look::Budget;

/// The visible sheets of a file.
pub(crate) struct Workbook {
    pub sheets: Vec<Sheet>,
    /// Day 0 of its dates.
    pub epoch: Option<NaiveDate>,
}

/// Reads up to `max_rows` filled rows of each sheet. `None` if the bytes may be plain text.
pub(crate) fn read(bytes: &[u8], max_rows: usize) -> Option<Result<Workbook, Text>> {
    let mut budget = Budget::new(max_rows);
    let read = match bytes {
        [b'P', b'K', 3, 4, ..] => Archive::open(bytes).and_then(|mut archive| {
            if archive.has("index/document.iwa") || archive.has("index.zip") {
                Err(text!("workbook-is-numbers"))
            } else if archive.has("mimetype") || archive.has("content.xml") {
                ods::read(&mut archive, &mut budget)
            } else {
                xlsx::read(&mut archive, &mut budget)
            }
        }),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => xls::read(bytes, &mut budget),
        _ => match disguise::markup(bytes)? {
            Markup::FlatOds => ods::read_flat(bytes, &mut budget),
            Markup::Other(named) => Err(named),
        },
    };
    Some(read.map(|(sheets, epoch)| Workbook { sheets, epoch }))
}

/// Whether the bytes are an XLSX whose properties are only the times of its making and its last saving, and these
/// are one. Every spreadsheet program changes the second or adds others.
pub(crate) fn is_as_created(bytes: &[u8]) -> bool {
    let mut properties = Vec::new();
    let walked = Archive::open(bytes).and_then(|mut archive| {
        archive.walk("docprops/core.xml", |node| {
            if let Node::Text(text) = node {
                properties.extend((!text.trim().is_empty()).then(|| text.to_owned()));
            }
            Ok(())
        })
    });
    walked.is_ok() && matches!(&properties[..], [created, modified] if created == modified)
}
