//! Users' files: their encodings, tables from and for spreadsheets, and safe loading and saving.

pub(crate) mod append;
pub mod encoding;
pub mod folders;
pub mod output;
pub(crate) mod overwrite;
pub(crate) mod sheet;
pub(crate) mod site_file;
pub mod spreadsheet;
pub(crate) mod workbook;
pub(crate) mod xlsx;

/// What tells a file or a row again. The journal and drafts store it, so it must stay as it is.
pub(crate) fn checksum(bytes: &[u8]) -> u64 {
    static CRC: crc::Crc<u64> = crc::Crc::<u64>::new(&crc::CRC_64_XZ);
    CRC.checksum(bytes)
}
