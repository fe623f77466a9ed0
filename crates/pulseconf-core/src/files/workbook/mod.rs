//! Reads XLSX, ODS and XLS as a person sees them.

mod archive;
mod biff;
mod figure;
mod format;
mod look;
mod ods;
mod xls;
mod xlsx;

use chrono::NaiveDate;

use crate::files::sheet::Sheet;
use crate::text::Text;
use archive::Archive;
use look::Budget;

/// The visible sheets of a file.
pub(crate) struct Workbook {
    pub sheets: Vec<Sheet>,
    /// Day 0 of its dates.
    pub epoch: Option<NaiveDate>,
}

/// Reads up to `max_rows` filled rows of each sheet. `None` if the bytes are not those of a workbook.
pub(crate) fn read(bytes: &[u8], max_rows: usize) -> Option<Result<Workbook, Text>> {
    let mut budget = Budget::new(max_rows);
    let read = match bytes {
        [b'P', b'K', 3, 4, ..] => {
            Archive::open(bytes).and_then(|mut archive| match archive.has("mimetype") {
                false if !archive.has("content.xml") => xlsx::read(bytes, &mut archive, &mut budget),
                _ => ods::read(&mut archive, &mut budget),
            })
        }
        [0xD0, 0xCF, 0x11, 0xE0, ..] => xls::read(bytes, &mut budget),
        _ => return None,
    };
    Some(read.map(|(sheets, epoch)| Workbook { sheets, epoch }))
}
