//! CSV that Excel opens correctly with a double click, and that is still plain CSV.
//!
//! Excel needs a byte-order mark to take a file as UTF-8, and expects the separator and the decimal mark
//! of its own language. A `sep=` line is no way out: it makes Excel ignore the mark.

use std::io::{self, Write};

use chrono::NaiveDateTime;
use mbus_proto::Date;

use crate::text::{Language, Text};

/// What a cell holds, which decides how it is kept from being misread.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cell {
    /// Nothing.
    Empty,
    /// Words or a date. What would run as a formula gets an apostrophe before it.
    Text(Text),
    /// A number, written with a decimal point.
    Number(String),
    /// An ID or another run of digits. One that Excel would alter is written as `="00012345"`.
    Code(String),
    /// A location or a meter number. One that Excel would take for a figure or a date is written as `="1.2"`.
    Label(String),
    /// A day.
    Date(Date),
    /// A day and its time, to the second.
    Time(NaiveDateTime),
}

pub(crate) const BYTE_ORDER_MARK: &str = "\u{FEFF}";

/// Excel keeps this many digits of a number in full; it shows, and saves, longer ones as 1.23E+11.
const SHOWN_DIGITS: usize = 11;

impl Cell {
    fn render(&self, language: Language) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) => inert(&text.render(language)),
            Self::Number(number) if number.parse::<f64>().is_ok() => language.decimal(number),
            Self::Code(code) if is_altered(code) => format!("=\"{code}\""),
            Self::Label(label) if is_converted(label) => format!("=\"{label}\""),
            Self::Number(other) | Self::Code(other) | Self::Label(other) => inert(other),
            Self::Date(date) => language.date(*date),
            Self::Time(time) => time.format("%Y-%m-%d %H:%M:%S").to_string(),
        }
    }
}

/// Whether Excel takes `code` for a number, and then shows other digits.
fn is_altered(code: &str) -> bool {
    let is_number = code.bytes().all(|digit| digit.is_ascii_hexdigit()) && code.parse::<f64>().is_ok();
    is_number
        && (code.len() > SHOWN_DIGITS || code.contains(['E', 'e']) || (code.starts_with('0') && code != "0"))
}

/// Whether Excel, in either language, may take `label` for a number, a date or a time, and show something else.
fn is_converted(label: &str) -> bool {
    const WORDS: &str = "e am pm jan january januar feb february februar mar march mär mrz märz apr april may mai \
                         jun june juni jul july juli aug august sep sept september oct october okt oktober nov \
                         november dec december dez dezember";
    // No text in a formula may be longer.
    const LONGEST: usize = 255;
    if label.bytes().all(|digit| digit.is_ascii_digit()) {
        return is_altered(label);
    }
    let lower = label.to_lowercase();
    let mut words = lower.split(|sign: char| sign.is_ascii_digit() || " .,:/+-%()€$".contains(sign));
    label.len() <= LONGEST
        && label.contains(|digit: char| digit.is_ascii_digit())
        && words.all(|word| word.is_empty() || WORDS.split(' ').any(|known| known == word))
}

fn inert(text: &str) -> String {
    let line = text.replace(char::is_control, " ");
    if line.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{line}") } else { line }
}

/// A cell's `text` with its line breaks, in a form that a spreadsheet neither runs nor strips of zeros.
pub(crate) fn guarded(text: &str) -> String {
    let lines = text.trim().split('\n').enumerate().map(|(index, line)| match index {
        0 if is_altered(text) => format!("=\"{text}\""),
        0 => inert(line),
        _ => line.replace(char::is_control, " "),
    });
    lines.collect::<Vec<_>>().join("\n")
}

/// The same for what is a [`Cell::Label`].
pub(crate) fn guarded_label(text: &str) -> String {
    if is_converted(text.trim()) { format!("=\"{}\"", text.trim()) } else { guarded(text) }
}

/// Writes `rows` for a spreadsheet in `language`.
pub fn write<R: IntoIterator<Item = Cell>>(
    rows: impl IntoIterator<Item = R>,
    language: Language,
    out: &mut dyn Write,
) -> io::Result<()> {
    // Made in memory, as the CSV writer would hide what kind of failure `out` had.
    out.write_all(&[BYTE_ORDER_MARK.as_bytes(), &lines(rows, language)?].concat())
}

/// `rows` as a spreadsheet takes them from the clipboard: with tabs between the cells.
pub fn for_clipboard<R: IntoIterator<Item = Cell>>(
    rows: impl IntoIterator<Item = R>,
    language: Language,
) -> String {
    // A spreadsheet would take a cell's own quotes away, and run what is inside them.
    let quoted = |cell: Cell| match cell.render(language) {
        text if text.trim_start().starts_with('"') => format!("\"{}\"", text.replace('"', "\"\"")),
        text => text,
    };
    rows.into_iter().map(|row| row.into_iter().map(quoted).collect::<Vec<_>>().join("\t") + "\n").collect()
}

pub(super) fn separator(language: Language) -> u8 {
    if language == Language::German { b';' } else { b',' }
}

/// `rows` without the mark that begins a file. Each is one line.
pub(crate) fn lines<R: IntoIterator<Item = Cell>>(
    rows: impl IntoIterator<Item = R>,
    language: Language,
) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut csv = csv::WriterBuilder::new()
        .delimiter(separator(language))
        .terminator(csv::Terminator::CRLF)
        .from_writer(&mut bytes);
    for row in rows {
        csv.write_record(row.into_iter().map(|cell| cell.render(language)))?;
    }
    csv.flush()?;
    drop(csv);
    Ok(bytes)
}

/// The text of a cell, without what [`write`] or a person put around it to keep it text.
pub(crate) fn unwrap(cell: &str) -> &str {
    let formula = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    let is_guarded =
        |rest: &&str| rest.starts_with(|first: char| first.is_ascii_digit() || "=+-@".contains(first));
    formula.or_else(|| cell.strip_prefix('\'').filter(is_guarded)).unwrap_or(cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(cells: &[Cell], language: Language) -> String {
        let mut out = Vec::new();
        write([cells.to_vec()], language, &mut out).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn separator_and_decimals_follow_the_language() {
        let cells = [Cell::Text("Küche, links".into()), Cell::Number("-45.12".into()), Cell::Empty];
        assert_eq!(line(&cells, Language::English), "\u{FEFF}\"Küche, links\",-45.12,\r\n");
        assert_eq!(line(&cells, Language::German), "\u{FEFF}Küche, links;-45,12;\r\n");
    }

    #[test]
    fn only_codes_that_excel_would_alter_are_wrapped() {
        for (code, wrapped) in [
            ("12345678", false),
            ("0123ABCD", false),
            ("0", false),
            ("00012345", true),
            ("1234E567", true),
            ("1234567824239507", true),
        ] {
            let cell = Cell::Code(code.into()).render(Language::English);
            assert_eq!((cell != code, unwrap(&cell)), (wrapped, code));
        }
    }

    #[test]
    fn a_label_stays_text_and_reads_back() {
        let wrapped = ["01", "1.2", "1,2", "1-2", "3/4", "1.", "-1", "2:1", "1E3", "3. Mai", "(2)", "1 1/2"];
        let plain = ["", "12", "1a", "1. OG", "Whg 01", "Mai", "1\"&2"];
        for label in wrapped.into_iter().chain(plain) {
            let cell = Cell::Label(label.into()).render(Language::German);
            assert_eq!((cell != label, unwrap(&cell)), (wrapped.contains(&label), label));
        }
    }

    #[test]
    fn nothing_becomes_a_formula_or_a_second_line() {
        for text in ["=1+1", "+cmd", "-2+3", "@SUM(A1)", "\t=1", "\r\n=1"] {
            for cell in [Cell::Text(text.into()), Cell::Number(text.into()), Cell::Code(text.into())] {
                let written = cell.render(Language::English);
                assert!(written.starts_with('\'') && !written.contains(char::is_control), "{written}");
            }
        }
    }
}
