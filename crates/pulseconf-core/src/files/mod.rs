//! Users' files: their encodings, tables for spreadsheets, and safe loading and saving.

pub mod encoding;
pub mod folders;
pub mod spreadsheet;
