//! The sheets of an XLS file of Excel 97 or later.
//!
//! calamine gives no formats for these, and panics on some damaged ones, so the records are read here.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use calamine::Data;

use super::archive::{damaged, too_large};
use super::biff::{self, BOF, Record, Strings, bytes, long, string, word};
use super::format::{self, Format};
use super::look::{self, Budget, Look, Sheets, Style};
use crate::files::sheet::{Region, Sheet};
use crate::text;
use crate::text::Text;

const FORMULA: usize = 0x0006;
const DATE_1904: usize = 0x0022;
const FILE_PASS: usize = 0x002F;
const FONT: usize = 0x0031;
const CONTINUE: usize = 0x003C;
const COL_INFO: usize = 0x007D;
const BOUND_SHEET: usize = 0x0085;
const MUL_RK: usize = 0x00BD;
const R_STRING: usize = 0x00D6;
const XF: usize = 0x00E0;
const MERGE_CELLS: usize = 0x00E5;
const SST: usize = 0x00FC;
const LABEL_SST: usize = 0x00FD;
const COND_FMT: usize = 0x01B0;
const CF: usize = 0x01B1;
const NUMBER: usize = 0x0203;
const LABEL: usize = 0x0204;
const BOOL_ERR: usize = 0x0205;
const STRING: usize = 0x0207;
const ROW: usize = 0x0208;
const RK: usize = 0x027E;
const FORMAT: usize = 0x041E;
const BIFF8: usize = 0x0600;

const MAX_SHEETS: usize = 256;

pub(super) fn read(bytes: &[u8], budget: &mut Budget) -> Result<Sheets, Text> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    if !file.exists("Workbook") && file.exists("WordDocument") {
        return Err(text!("workbook-is-word"));
    }
    let (part, mut stream) =
        (file.open_stream("Workbook").map_err(|_| text!("workbook-closed"))?, Vec::new());
    part.take(bytes.len() as u64).read_to_end(&mut stream).map_err(damaged)?;
    let records = biff::records(&stream).ok_or_else(|| damaged("Workbook"))?;
    if records.iter().any(|(kind, data)| *kind == FILE_PASS || (*kind == BOF && word(data, 0) != BIFF8)) {
        return Err(text!("workbook-closed"));
    }
    let book = Book::new(&records).ok_or_else(|| damaged("Workbook"))?;
    if book.sheets.len() > MAX_SHEETS {
        return Err(too_large());
    }
    let sheet = |(name, start): &(String, usize)| {
        book.sheet(name, &stream.get(*start..).and_then(biff::records).ok_or_else(|| damaged(name))?, budget)
    };
    Ok((book.sheets.iter().map(sheet).collect::<Result<_, _>>()?, look::epoch(book.is_1904)))
}

/// What all sheets share.
#[derive(Default)]
struct Book {
    /// The name and the start of each visible sheet.
    sheets: Vec<(String, usize)>,
    strings: Vec<String>,
    styles: Vec<Style>,
    is_1904: bool,
}

/// A value, or the index of a shared string.
enum Held {
    Value(Data),
    Shared(usize),
}

impl Book {
    fn new(records: &[Record<'_>]) -> Option<Self> {
        let (mut book, mut codes, mut ids) = (Self::default(), HashMap::new(), Vec::new());
        let mut struck_fonts = Vec::new();
        for (index, &(kind, data)) in records.iter().enumerate() {
            match kind {
                DATE_1904 => book.is_1904 = word(data, 0) == 1,
                FORMAT => drop(codes.insert(word(data, 0), string(data, 2, 2)?)),
                // No font has the index 4.
                FONT => {
                    struck_fonts.extend((struck_fonts.len() == 4).then_some(false));
                    struck_fonts.push(word(data, 2) & 0x08 != 0);
                }
                XF => ids.push((word(data, 0), word(data, 2))),
                BOUND_SHEET if word(data, 4) & 0xFF03 == 0 => {
                    book.sheets.push((string(data, 6, 1)?, long(data, 0)))
                }
                SST => {
                    let continued = records[index + 1..].iter().take_while(|(kind, _)| *kind == CONTINUE);
                    let mut strings =
                        Strings { data: data.get(8..)?, continued: continued.map(|(_, data)| *data) };
                    book.strings = std::iter::from_fn(|| strings.read(2)).collect();
                }
                _ => {}
            }
        }
        let style = |(font, id): &(usize, usize)| Style {
            format: Format::new(codes.get(id).map_or(format::built_in(*id as u32), String::as_str)),
            is_struck: struck_fonts.get(*font) == Some(&true),
        };
        book.styles = ids.iter().take(u16::MAX.into()).map(style).collect();
        Some(book)
    }

    fn sheet(&self, name: &str, records: &[Record<'_>], budget: &mut Budget) -> Result<Sheet, Text> {
        let mut look = layout(records);
        look.is_1904 = self.is_1904;
        budget.begin_sheet();
        for ((row, at), style, held) in cells(records).ok_or_else(|| damaged(name))? {
            if look.is_full(budget) {
                break;
            }
            let value = match held {
                Held::Shared(index) => {
                    Data::String(self.strings.get(index).ok_or_else(|| damaged(name))?.clone())
                }
                Held::Value(value) => value,
            };
            look.add((row, at), &value, self.styles.get(style), budget)?;
        }
        Ok(look.into_sheet(name.to_owned(), budget))
    }
}

/// SheetLine and column, the index of the format, and what is held.
type RawCell = ((usize, usize), usize, Held);

fn cells(records: &[Record<'_>]) -> Option<Vec<RawCell>> {
    let mut cells: Vec<RawCell> = Vec::new();
    let error = || Data::String("#ERROR!".to_owned());
    for &(kind, data) in records {
        let (row, at) = (word(data, 0) + 1, word(data, 2));
        let held = match kind {
            LABEL_SST => Held::Shared(long(data, 6)),
            LABEL | R_STRING => Held::Value(Data::String(string(data, 6, 2)?)),
            RK => Held::Value(Data::Float(biff::rk(bytes(data, 6)?))),
            BOOL_ERR => Held::Value(match bytes(data, 6)? {
                [value, 0] => Data::Bool(value != 0),
                _ => error(),
            }),
            NUMBER | FORMULA => Held::Value(match bytes::<8>(data, 6)? {
                [1, _, value, .., 0xFF, 0xFF] => Data::Bool(value != 0),
                [3, .., 0xFF, 0xFF] => Data::Empty,
                // If the result is a string, the next record puts it in place of this.
                [.., 0xFF, 0xFF] => error(),
                number => Data::Float(f64::from_le_bytes(number)),
            }),
            STRING => {
                cells.last_mut()?.2 = Held::Value(string(data, 0, 2).map_or_else(error, Data::String));
                continue;
            }
            MUL_RK => {
                for (cell, at) in data.get(4..)?.as_chunks::<6>().0.iter().zip(at..) {
                    cells.push((
                        (row, at),
                        word(cell, 0),
                        Held::Value(Data::Float(biff::rk(bytes(cell, 2)?))),
                    ));
                }
                continue;
            }
            _ => continue,
        };
        cells.push(((row, at), word(data, 4), held));
    }
    Some(cells)
}

/// What is hidden or formatted by a condition, and the merged cells.
fn layout(records: &[Record<'_>]) -> Look {
    let (mut look, mut region) = (Look::default(), None);
    for &(kind, data) in records {
        match kind {
            ROW => look.hidden_rows.extend((word(data, 12) & 0x20 != 0).then_some(word(data, 0) + 1)),
            COL_INFO if word(data, 8) & 1 != 0 || word(data, 4) == 0 => {
                look.hide_columns(word(data, 0), word(data, 2))
            }
            MERGE_CELLS => {
                look.merged.extend(data.get(2..).unwrap_or_default().as_chunks::<8>().0.iter().map(|ends| {
                    let [top, bottom, left, right] = [0, 2, 4, 6].map(|at| word(ends, at));
                    Region { rows: top + 1..=bottom + 1, columns: left..=right }
                }))
            }
            COND_FMT => {
                let rows = word(data, 4) + 1..=word(data, 6) + 1;
                region = Some(Region { rows, columns: word(data, 8)..=word(data, 10) });
            }
            // The flag ibitAtrNum: the condition brings a number format.
            CF if word(data, 8) & 0x0200 != 0 => look.conditional.extend(region.take()),
            _ => {}
        }
    }
    look
}
