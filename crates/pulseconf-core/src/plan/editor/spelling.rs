//! How a CSV file spells its cells, its letters and its line ends, so that saving changes only what was edited.

use std::sync::Arc;

use encoding_rs::WINDOWS_1252;
use serde::{Deserialize, Serialize};

use super::{Grid, GridLine};
use crate::files::encoding;
use crate::files::spreadsheet::BYTE_ORDER_MARK;

/// A cell that its file does not spell just as it is shown, or that Pulseconf might spell otherwise.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Spelling {
    at: usize,
    shown: String,
    /// All between the two separators, with any quotes.
    field: String,
}

/// The encoding and the line ends of a file. The default is what Excel opens correctly.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Dialect {
    letters: Letters,
    line_end: LineEnd,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Letters {
    #[default]
    MarkedUtf8,
    Ascii,
    Utf8,
    Windows1252,
    Utf16Le,
    Utf16Be,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum LineEnd {
    #[default]
    CrLf,
    Lf,
    Cr,
}

impl Letters {
    const OTHERS: [Self; 5] = [Self::Ascii, Self::Utf8, Self::Windows1252, Self::Utf16Le, Self::Utf16Be];

    /// `None` if the bytes would not be read as `text`.
    fn encode(self, text: &str) -> Option<Vec<u8>> {
        let units = || BYTE_ORDER_MARK.encode_utf16().chain(text.encode_utf16());
        let bytes = match self {
            Self::MarkedUtf8 => [BYTE_ORDER_MARK, text].concat().into(),
            Self::Ascii if !text.is_ascii() => return None,
            Self::Ascii | Self::Utf8 => text.into(),
            Self::Windows1252 => WINDOWS_1252.encode(text).0.into_owned(),
            Self::Utf16Le => units().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Be => units().flat_map(u16::to_be_bytes).collect::<Vec<u8>>(),
        };
        (encoding::decode(&bytes) == text).then_some(bytes)
    }
}

impl Dialect {
    pub(super) fn line_end(&self) -> &'static str {
        match self.line_end {
            LineEnd::CrLf => "\r\n",
            LineEnd::Lf => "\n",
            LineEnd::Cr => "\r",
        }
    }

    /// `text` in this encoding or, if that lacks one of its letters, in UTF-8.
    pub(super) fn encode(&self, text: &str) -> Vec<u8> {
        self.letters.encode(text).unwrap_or_else(|| [BYTE_ORDER_MARK, text].concat().into())
    }
}

impl GridLine {
    /// The cell as its file has it, unless it has been edited.
    pub(super) fn unedited(&self, at: usize) -> Option<&str> {
        let spelling = &self.spellings[self.spellings.binary_search_by_key(&at, |known| known.at).ok()?];
        (spelling.shown == self.cell(at).text()).then_some(&spelling.field)
    }
}

impl Grid {
    /// Notes how `bytes`, which it was just read from, spell it. It has `added` rows above those of the file.
    pub(super) fn note_spelling(&mut self, bytes: &[u8], added: usize) {
        let Some(separator) = self.separator else { return };
        let text = encoding::decode(bytes);
        let is_used = |letters: &Letters| letters.encode(&text).is_some_and(|own| own == bytes);
        self.dialect.letters = Letters::OTHERS.into_iter().find(is_used).unwrap_or_default();
        let (mut rest, mut number) = (text.as_str(), added);
        let records = self.titles.iter_mut().chain([&mut self.body.header]).chain(&mut self.body.rows);
        for record in records {
            let mut fields = Vec::new();
            while number < record.number && !rest.is_empty() {
                let line_end;
                (fields, line_end, rest) = first_row(rest, separator);
                self.dialect.line_end = line_end.unwrap_or(self.dialect.line_end);
                number += 1;
            }
            let spelling = |(at, field): (usize, &str)| {
                let shown = record.cell(at).text();
                let is_plain = field == shown && shown.chars().all(char::is_alphabetic);
                (!is_plain).then(|| Spelling { at, shown: shown.into(), field: field.into() })
            };
            let fields = fields.into_iter().take(record.cells.len()).enumerate();
            record.spellings = Arc::new(fields.filter_map(spelling).collect());
        }
    }
}

/// The fields of the row that `text` begins with, its end, and the rest. A reader of CSV would take the quotes off.
fn first_row(text: &str, separator: u8) -> (Vec<&str>, Option<LineEnd>, &str) {
    let (mut fields, mut start, mut is_quoted, mut may_open) = (Vec::new(), 0, false, true);
    for (at, byte) in text.bytes().enumerate() {
        if byte == b'"' && (is_quoted || may_open) {
            // A quote right behind the closing one is a doubled one.
            (is_quoted, may_open) = (!is_quoted, true);
        } else if !is_quoted && [separator, b'\r', b'\n'].contains(&byte) {
            fields.push(&text[start..at]);
            (start, may_open) = (at + 1, true);
            match text.as_bytes()[at..] {
                [b'\r', b'\n', ..] => return (fields, Some(LineEnd::CrLf), &text[at + 2..]),
                [b'\r', ..] => return (fields, Some(LineEnd::Cr), &text[start..]),
                [b'\n', ..] => return (fields, Some(LineEnd::Lf), &text[start..]),
                _ => {}
            }
        } else {
            may_open = false;
        }
    }
    fields.push(&text[start..]);
    (fields, None, "")
}
