//! The decimal mark of a file. `78.346` is one number in English and a thousand times that in German.

use std::ops::Range;

use crate::device::assistant::label::{self, ambiguity};
use crate::device::assistant::number::{Number, SPACERS};
use crate::text::Text;

/// What a file shows of its decimal mark.
pub(crate) struct DecimalMark {
    /// The mark of the file's language.
    usual: char,
    /// The mark of all its numbers that can be read in only one way; `None` if they are none, or disagree.
    shown: Option<char>,
}

/// The numbers in `cell` that have a point or a comma, with the last of those.
fn numbers(cell: &str) -> impl Iterator<Item = (Range<usize>, Number, char)> {
    let is_part = |next: char| next.is_ascii_digit() || ".,".contains(next) || SPACERS.contains(&next);
    let runs = cell
        .split(move |next| !is_part(next))
        .map(|run| run.trim_matches(|next: char| !next.is_ascii_digit()));
    runs.filter_map(|run| {
        let start = run.as_ptr().addr() - cell.as_ptr().addr();
        Some((start..start + run.len(), Number::parse(run)?, run.chars().rfind(|mark| ".,".contains(*mark))?))
    })
}

fn other(mark: char) -> char {
    if mark == ',' { '.' } else { ',' }
}

impl DecimalMark {
    /// From the `cells` of text that hold amounts.
    pub fn new<'a>(is_german: bool, cells: impl Iterator<Item = &'a str>) -> Self {
        let marks = |cell: &'a str| {
            // A mark that comes twice separates thousands.
            let decimal = move |(at, _, last): (Range<usize>, Number, char)| {
                if cell[at].matches(last).count() > 1 { other(last) } else { last }
            };
            numbers(cell).filter(|(_, number, _)| !number.is_ambiguous).map(decimal)
        };
        let mut marks = cells.flat_map(marks);
        let shown = marks.next().filter(|first| marks.all(|mark| mark == *first));
        Self { usual: if is_german { ',' } else { '.' }, shown }
    }

    /// `cell`, spelt so that each of its numbers can be read in only one way. One that the file leaves open
    /// is refused, unless it is a dial's three decimals after the mark of the file's language.
    pub fn settle(&self, cell: &str, is_reading: bool) -> Result<String, Text> {
        let mut settled = cell.to_owned();
        let open: Vec<_> = numbers(cell).filter(|(_, number, _)| number.is_ambiguous).collect();
        for (at, number, mark) in open.into_iter().rev() {
            match self.shown {
                // A zero more would make a dial's last digit ten times finer.
                Some(shown) if shown == mark && is_reading && label::reading(cell).is_ok() => {}
                Some(shown) if shown == mark => settled.insert(at.end, '0'),
                Some(shown) if shown == self.usual => {
                    settled.replace_range(at.clone(), &cell[at].replace(mark, ""))
                }
                None if is_reading && mark == self.usual && label::reading(cell).is_ok() => {}
                // Without a unit there is a plainer thing to say.
                _ if is_reading && !cell.contains(char::is_alphabetic) => {}
                _ => return Err(ambiguity(cell, &number)),
            }
        }
        Ok(settled)
    }

    /// `cell`, spelt so that it means in any file what it means in this one. One that is left open stays as it is.
    pub fn spell_out(&self, cell: &str, is_reading: bool) -> String {
        let is_dial = is_reading && !cell.contains(other(self.usual));
        let marks = Self { shown: self.shown.or(is_dial.then_some(self.usual)), ..*self };
        marks.settle(cell, false).unwrap_or_else(|_| cell.to_owned())
    }

    /// A workbook's number, whose point is always the decimal mark, spelt likewise.
    pub fn number(cell: &str) -> String {
        Self { usual: '.', shown: Some('.') }.settle(cell, false).unwrap_or_else(|_| cell.to_owned())
    }
}
