//! A table as its file has it, before anything is known of its header or its meaning.

use crate::text::Text;

/// Cells further right are not read.
pub(crate) const MAX_COLUMNS: usize = 256;

/// What a filled cell shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Shown {
    /// Words, an error, or a date as `2027-12-31 00:00:00`.
    Text(String),
    /// A number with a decimal point and no grouping, with the zeros and words that its format adds.
    Number(String),
    /// A number that is not seen as it is stored, or a formula without a result: text that is no value, and
    /// the cause.
    Misshown(String, Text),
}

impl Shown {
    pub fn text(&self) -> &str {
        let (Self::Text(text) | Self::Number(text) | Self::Misshown(text, _)) = self;
        text
    }
}

/// A row with something in it.
#[derive(Clone, Debug, Default)]
pub(crate) struct SheetLine {
    /// As a spreadsheet numbers it.
    pub number: usize,
    /// The filled cells and their positions.
    pub cells: Vec<(usize, Shown)>,
    /// The number of cells in a text file, filled or not.
    pub width: usize,
    /// Whether it is hidden, by hand or by a filter.
    pub is_hidden: bool,
    /// Whether any of its filled cells is struck out.
    pub is_struck: bool,
}

/// A block of cells: the numbers of its rows, and the positions of its columns.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub rows: std::ops::RangeInclusive<usize>,
    pub columns: std::ops::RangeInclusive<usize>,
}

impl Region {
    pub fn contains(&self, row: usize, at: usize) -> bool {
        self.rows.contains(&row) && self.columns.contains(&at)
    }
}

/// One sheet of a workbook.
#[derive(Debug, Default)]
pub(crate) struct Sheet {
    pub name: String,
    /// In order.
    pub rows: Vec<SheetLine>,
    pub hidden_columns: Vec<usize>,
    /// Each shows only what its first cell holds.
    pub merged: Vec<Region>,
    /// Whether it is too large, so that only its start was read.
    pub is_cut: bool,
}

/// The rows of CSV.
pub(crate) fn separated(text: &str, separator: u8) -> impl Iterator<Item = SheetLine> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut number = 0;
    reader.into_records().map_while(Result::ok).filter_map(move |record| {
        // The reader skips empty lines, which a spreadsheet numbers too.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        number += 1 + text.bytes().skip(start).take_while(|byte| *byte == b'\n').count();
        let filled = record.iter().take(MAX_COLUMNS).enumerate().filter(|(_, cell)| !cell.is_empty());
        let cells: Vec<_> = filled.map(|(at, cell)| (at, Shown::Text(cell.to_owned()))).collect();
        (!cells.is_empty()).then_some(SheetLine {
            number,
            cells,
            width: record.len(),
            ..SheetLine::default()
        })
    })
}
