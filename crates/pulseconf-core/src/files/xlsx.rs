//! Writes workbooks, in which a cell's type keeps it from being misread.

use std::io::{self, Write};

use chrono::{Datelike, NaiveDate, NaiveDateTime, Timelike};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::spreadsheet::Cell;
use crate::text::Language;

/// A spreadsheet keeps this many digits of a number. A longer one is written as text, and so stays whole.
const KEPT_DIGITS: usize = 15;
/// In characters.
const WIDTHS: (usize, usize) = (10, 60);

/// Writes `sheets`, each a name and rows, of which the first is the header. No cell becomes a formula.
pub(crate) fn write(
    sheets: &[(&str, &[Vec<Cell>])],
    language: Language,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut workbook = Workbook::new();
    for (name, rows) in sheets {
        fill(workbook.add_worksheet(), name, rows, language).map_err(io::Error::other)?;
    }
    out.write_all(&workbook.save_to_buffer().map_err(io::Error::other)?)
}

fn fill(sheet: &mut Worksheet, name: &str, rows: &[Vec<Cell>], language: Language) -> Result<(), XlsxError> {
    let (header, code, plain) = (Format::new().set_bold(), Format::new().set_num_format("@"), Format::new());
    let mut widths = Vec::new();
    sheet.set_name(name)?.set_freeze_panes(1, 0)?;
    for (cells, row) in rows.iter().zip(0..) {
        widths.resize(widths.len().max(cells.len()), 0);
        for ((cell, width), column) in cells.iter().zip(&mut widths).zip(0..) {
            let (words, format) = match cell {
                Cell::Empty => continue,
                Cell::Text(text) => (text.render(language), if row == 0 { &header } else { &plain }),
                Cell::Number(words) | Cell::Code(words) => (words.clone(), &code),
                Cell::Date(date) => (language.date(*date), &plain),
                Cell::Time(time) => (time.to_string(), &plain),
            };
            *width = words.chars().count().max(*width);
            let value = match cell {
                Cell::Number(_) => number(&words),
                _ => moment(cell, language),
            };
            match value {
                Some((number, format)) => sheet.write_number_with_format(row, column, number, &format),
                None => {
                    sheet.write_string_with_format(row, column, words.replace(char::is_control, " "), format)
                }
            }?;
        }
    }
    for (width, column) in widths.into_iter().zip(0..) {
        sheet.set_column_width(column, (width + 2).clamp(WIDTHS.0, WIDTHS.1) as f64)?;
    }
    Ok(())
}

/// A date or a time as the number that a spreadsheet keeps, and a format that shows it as `language` does.
fn moment(cell: &Cell, language: Language) -> Option<(f64, Format)> {
    let (time, clock): (NaiveDateTime, _) = match cell {
        Cell::Date(date) => {
            (NaiveDate::from_ymd_opt(date.year().into(), date.month().into(), date.day().into())?.into(), "")
        }
        Cell::Time(time) => (*time, " hh:mm:ss"),
        _ => return None,
    };
    let day = ExcelDateTime::from_ymd(time.year().try_into().ok()?, time.month() as u8, time.day() as u8);
    let serial = day.ok()?.and_hms(time.hour() as u16, time.minute() as u8, time.second()).ok()?.to_excel();
    let date = if language == Language::German { r"dd\.mm\.yyyy" } else { r"yyyy\-mm\-dd" };
    Some((serial, Format::new().set_num_format(format!("{date}{clock}"))))
}

/// The value, and a format that shows all of its digits.
fn number(digits: &str) -> Option<(f64, Format)> {
    let value = digits.parse().ok().filter(|value: &f64| value.is_finite())?;
    let length = digits.trim_start_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count();
    let format = match digits.split_once('.') {
        _ if digits.contains(['e', 'E']) => "General".to_owned(),
        Some((_, decimals)) => format!("0.{}", "0".repeat(decimals.len())),
        None => "0".to_owned(),
    };
    (length <= KEPT_DIGITS).then(|| (value, Format::new().set_num_format(format)))
}
