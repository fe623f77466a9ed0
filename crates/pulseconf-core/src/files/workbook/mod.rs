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
use archive::Archive;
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
