//! Users' files: their encodings, tables from and for spreadsheets, and safe loading and saving.

pub(crate) mod append;
pub mod encoding;
pub mod folders;
pub mod output;
pub(crate) mod sheet;
pub mod spreadsheet;
pub(crate) mod workbook;
pub(crate) mod xlsx;
