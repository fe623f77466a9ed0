//! From a file's cells to the cells of rows: the table, what its columns are, and what each cell says.

pub(crate) mod answers;
pub(crate) mod cells;
pub(crate) mod certainty;
mod columns;
pub(crate) mod decimal_mark;
mod form;
pub(crate) mod header;
pub(crate) mod lines;
mod meaning;
pub(crate) mod source;
mod succession;
pub(crate) mod table;
mod workbook;
