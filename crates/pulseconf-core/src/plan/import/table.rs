//! A header and the lines below it.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use chrono::NaiveDate;
use unicode_normalization::UnicodeNormalization;

use crate::device::assistant::label;
use crate::files::sheet::{SheetLine, Shown};
use crate::files::spreadsheet;
use crate::plan::MAX_ROWS;
use crate::plan::MAX_TEXT_MEGABYTES;
use crate::plan::column::Column;
use crate::plan::import::meaning::understand;
use crate::plan::row;
use crate::text;
use crate::text::Text;

/// How many filled lines may stand above the header.
pub(crate) const MAX_TITLE: usize = 50;
/// A running number has fewer digits than an ID.
pub(crate) const ID_DIGITS: usize = 7;
/// Longer cells are cut, which leaves any but free text unreadable.
const MAX_CELL: usize = 500;

/// A line with something in it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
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
    /// Whether a workbook strikes it out.
    pub is_struck: bool,
    /// The positions of the cells that a workbook holds as numbers.
    numbers: Vec<usize>,
    /// The cells that show another number than they hold, with the cause.
    misshown_cells: Vec<(usize, Text)>,
}

impl Line {
    /// `None` if nothing can be seen in `row`.
    pub fn of(row: &SheetLine) -> Option<Self> {
        let mut line = Self {
            number: row.number,
            width: row.width,
            is_hidden: row.is_hidden,
            is_struck: row.is_struck,
            ..Self::default()
        };
        row.cells.iter().for_each(|(at, shown)| line.set(*at, shown));
        (!line.cells.is_empty()).then_some(line)
    }

    pub fn numbered(number: usize) -> Self {
        Self { number, ..Self::default() }
    }

    pub fn cell(&self, at: usize) -> &str {
        self.cells.binary_search_by_key(&at, |(at, _)| *at).map_or("", |index| &self.cells[index].1)
    }

    /// Fills a cell, without what cannot be seen in a spreadsheet or would act on a terminal.
    pub fn set(&mut self, at: usize, shown: &Shown) {
        let is_invisible = |character: &char| matches!(character, '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}');
        let visible: String =
            shown.text().trim().chars().take(MAX_CELL).filter(|character| !is_invisible(character)).collect();
        let words: Vec<&str> = visible
            .split(|gap: char| gap.is_whitespace() || gap.is_control())
            .filter(|word| !word.is_empty())
            .collect();
        let text = spreadsheet::unwrap(&words.join(" ")).nfc().collect::<String>();
        if let (Err(index), false) = (self.cells.binary_search_by_key(&at, |(at, _)| *at), text.is_empty()) {
            self.cells.insert(index, (at, text));
            match shown {
                Shown::Text(_) => {}
                Shown::Number(_) => self.numbers.push(at),
                Shown::Misshown(_, cause) => self.misshown_cells.push((at, cause.clone())),
            }
        }
    }

    /// Empties the cells in `columns`.
    pub fn clear(&mut self, columns: &RangeInclusive<usize>) {
        self.cells.retain(|(at, _)| !columns.contains(at));
        self.numbers.retain(|at| !columns.contains(at));
        self.misshown_cells.retain(|(at, _)| !columns.contains(at));
    }

    /// The cell with all that is known of it, if it is filled.
    pub fn shown(&self, at: usize) -> Option<Shown> {
        let text = Some(self.cell(at).to_owned()).filter(|text| !text.is_empty())?;
        Some(match self.misshown(at) {
            Some(cause) => Shown::Misshown(text, cause.clone()),
            None if self.is_number(at) => Shown::Number(text),
            None => Shown::Text(text),
        })
    }

    /// Why the cell is no value, if its format rounds, scales or hides the number that it holds. Its text
    /// then has both figures, as in `3 <> 2.6`.
    pub fn misshown(&self, at: usize) -> Option<&Text> {
        self.misshown_cells.iter().find(|(doubtful, _)| *doubtful == at).map(|(_, cause)| cause)
    }

    /// Whether no cell is a number, with or without a unit.
    pub fn is_all_words(&self) -> bool {
        let is_words = |cell: &str| {
            let first = cell.split(' ').next().unwrap_or_default();
            let is_figure =
                first.ends_with(|last: char| last.is_ascii_digit()) && !first.contains(char::is_alphabetic);
            !is_figure
        };
        self.numbers.is_empty() && self.cells.iter().all(|(_, cell)| is_words(cell))
    }

    /// Whether a workbook holds the cell as a number. Its text then has a point as its decimal mark, no
    /// grouping, and any unit after a space.
    pub fn is_number(&self, at: usize) -> bool {
        self.numbers.contains(&at)
    }
}

/// How well a line would do as the header; `None` if it is none.
pub(crate) type Score<'a> = &'a dyn Fn(&Line) -> Option<usize>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    /// The lines above the header. The last ones may name groups of its columns.
    pub above: Vec<Line>,
    /// A bare column of IDs has none in its file. Its number is then 0.
    pub header: Line,
    pub lines: Vec<Line>,
    /// What a saved plan says of its own columns: `#3` for the third, and the name of what it holds.
    pub answers: Vec<(String, String)>,
    /// Day 0 of a workbook's dates.
    pub epoch: Option<NaiveDate>,
    /// The positions of the columns that a workbook hides.
    pub hidden_columns: Vec<usize>,
    /// What stands between the cells of a text file.
    pub separator: Option<u8>,
    /// The name of its sheet in a workbook.
    pub sheet: Option<String>,
    /// Whether the workbook has another sheet that would do as the plan.
    pub is_one_of_several: bool,
    pub other_sheets: Vec<String>,
}

/// By their cells, whatever kind of file they were in.
impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        let [ours, theirs] =
            [self, other].map(|it| it.lines.iter().chain([&it.header]).map(|line| &line.cells));
        ours.eq(theirs)
    }
}

impl Eq for Table {}

impl Table {
    /// More lines than this need not be read to refuse a file.
    pub const MAX_LINES: usize = MAX_TITLE + MAX_ROWS + 2;

    /// A column of addresses without a header. IDs may have a title above them, or a location beside them.
    fn of_ids(lines: &[Line]) -> Option<Self> {
        let is_address = |line: &Line| {
            line.cells.first().is_some_and(|(_, cell)| row::address(cell).is_ok() || begins_with_id(cell))
        };
        let start = lines.iter().position(is_address)?;
        let (lines, (left, first)) = (&lines[start..], lines[start].cells.first()?);
        let has_places = lines.iter().any(|line| line.cells.len() > 1);
        let is_place = |(at, cell): &(usize, String)| {
            *at == left + 1 && cell.contains(char::is_alphabetic) && label::reading(cell).is_err()
        };
        let fits = |line: &Line| line.cells.iter().all(|cell| cell.0 == *left || is_place(cell));
        let is_clear = if has_places {
            start == 0 && first.len() >= ID_DIGITS
        } else {
            start == 0 || first.len() >= ID_DIGITS
        };
        let mut header =
            Line { width: lines[0].width.max(left + 1 + usize::from(has_places)), ..Line::default() };
        header.set(*left, &Shown::Text(Column::Address.name().into()));
        header.set(left + 1, &Shown::Text(if has_places { Column::Location.name() } else { "" }.into()));
        (is_clear && lines.iter().all(fits)).then(|| Self {
            header,
            lines: lines.to_vec(),
            ..Self::default()
        })
    }

    /// `None` without a header.
    pub fn new(mut lines: Vec<Line>, score: Score<'_>) -> Option<Self> {
        if scored_header(&lines, score).is_none()
            && let Some(table) = Self::of_ids(&lines)
        {
            return Some(table);
        }
        let at = scored_header(&lines, score).or_else(|| likely_header(&lines))?;
        let (below, header) = (lines.split_off(at + 1), lines.pop()?);
        Some(Self { above: lines, header, lines: below, ..Self::default() })
    }
}

/// Whether the first word of `cell` has the digits of an ID.
pub(crate) fn begins_with_id(cell: &str) -> bool {
    cell.split(' ').next().is_some_and(|word| word.len() >= ID_DIGITS && row::address(word).is_ok())
}

/// A title may say "Address" too, so the first line with the best score wins. But no input stands above the header.
pub(crate) fn scored_header(lines: &[Line], score: Score<'_>) -> Option<usize> {
    let mut best: Option<(usize, usize)> = None;
    for (at, line) in lines.iter().take(MAX_TITLE + 1).enumerate() {
        // "Objekt;ID" above a few digits may still be part of a title.
        let heads_it = |(score, header): (usize, usize)| {
            lines[header].cells.iter().any(|(position, name)| {
                let cell = line.cell(*position);
                understand(name).is_some_and(|(name, _)| name.column.locates())
                    && row::address(cell).is_ok()
                    && (score > 1 || cell.len() >= ID_DIGITS)
            })
        };
        if best.is_some_and(heads_it) {
            break;
        }
        let is_better = |score: &usize| best.is_none_or(|(other, _)| *score > other);
        best = score(line).filter(is_better).map(|score| (score, at)).or(best);
    }
    best.map(|(_, at)| at)
}

/// Where no name is known: the first of the widest lines that hold only words and have a line below them.
pub(crate) fn likely_header(lines: &[Line]) -> Option<usize> {
    let above_last = lines.split_last()?.1.iter().take(MAX_TITLE + 1).enumerate();
    above_last
        .filter(|(_, line)| line.is_all_words())
        .min_by_key(|(_, line)| Reverse(line.cells.len()))
        .map(|(at, _)| at)
}

pub(crate) fn too_large() -> Text {
    text!("plan-too-large", megabytes = MAX_TEXT_MEGABYTES, rows = MAX_ROWS)
}
