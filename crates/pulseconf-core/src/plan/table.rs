//! A header and the lines below it.

use chrono::NaiveDate;
use unicode_normalization::UnicodeNormalization;

use super::{MAX_MEGABYTES, MAX_ROWS};
use crate::files::spreadsheet;
use crate::text;
use crate::text::Text;

/// How many filled lines may stand above the header.
pub(super) const MAX_TITLE: usize = 50;
pub(super) const MAX_COLUMNS: usize = 256;
/// Longer cells are cut, which leaves any but free text unreadable.
const MAX_CELL: usize = 500;

/// A line with something in it.
#[derive(Debug, Default)]
pub(super) struct Line {
    /// As a spreadsheet numbers it.
    pub number: usize,
    /// The filled cells and their positions, in order.
    pub cells: Vec<(usize, String)>,
    /// Whether a separator inside a value has pushed cells beyond the header.
    pub is_overlong: bool,
    /// The number of cells in a text file, filled or not.
    pub width: usize,
    /// Whether a workbook hides it, or a filter does.
    pub is_hidden: bool,
    /// The positions of the cells that a workbook holds as numbers.
    pub numbers: Vec<usize>,
}

impl Line {
    pub fn new(number: usize) -> Self {
        Self { number, ..Self::default() }
    }

    pub fn cell(&self, at: usize) -> &str {
        self.cells.binary_search_by_key(&at, |(at, _)| *at).map_or("", |index| &self.cells[index].1)
    }

    /// Fills a cell, without what cannot be seen in a spreadsheet or would act on a terminal.
    pub fn set(&mut self, at: usize, raw: &str) {
        let is_invisible = |character: &char| matches!(character, '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}');
        let visible: String =
            raw.trim().chars().take(MAX_CELL).filter(|character| !is_invisible(character)).collect();
        let words: Vec<&str> = visible
            .split(|gap: char| gap.is_whitespace() || gap.is_control())
            .filter(|word| !word.is_empty())
            .collect();
        let text = spreadsheet::unwrap(&words.join(" ")).nfc().collect::<String>();
        if let (Err(index), false) =
            (self.cells.binary_search_by_key(&at, |(at, _)| *at), text.is_empty() || at >= MAX_COLUMNS)
        {
            self.cells.insert(index, (at, text));
        }
    }

    /// Whether a workbook holds the cell as a number. Its text then has a point as its decimal mark, no
    /// grouping, and any unit after a space.
    pub fn is_number(&self, at: usize) -> bool {
        self.numbers.contains(&at)
    }
}

/// How well a line would do as the header; `None` if it is none.
pub(super) type Score<'a> = &'a dyn Fn(&Line) -> Option<usize>;

pub(super) struct Table {
    pub header: Line,
    pub lines: Vec<Line>,
    /// Day 0 of a workbook's dates.
    pub epoch: Option<NaiveDate>,
    /// The positions of the columns that a workbook hides.
    pub hidden_columns: Vec<usize>,
    /// What stands between the cells of a text file.
    pub separator: Option<u8>,
}

impl Table {
    /// More lines than this need not be read to refuse a file.
    pub const MAX_LINES: usize = MAX_TITLE + MAX_ROWS + 2;

    /// `None` without a header. A title may say "Address" too, so the line that names most columns wins.
    pub fn new(mut lines: Vec<Line>, score: Score<'_>) -> Option<Self> {
        let scores =
            lines.iter().take(MAX_TITLE + 1).enumerate().filter_map(|(at, line)| Some((score(line)?, at)));
        let (_, at) = scores.min_by_key(|(score, _)| std::cmp::Reverse(*score))?;
        let (below, header) = (lines.split_off(at + 1), lines.pop()?);
        Some(Self { header, lines: below, epoch: None, hidden_columns: Vec::new(), separator: None })
    }
}

pub(super) fn too_large() -> Text {
    text!("plan-too-large", megabytes = MAX_MEGABYTES, rows = MAX_ROWS)
}
