//! Writes workbooks, in which a cell's type keeps it from being misread.

use std::io::{self, Write};

use chrono::{Datelike, NaiveDate, NaiveDateTime, Timelike};
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::sheet::Shown;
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
                Cell::Number(words) | Cell::Code(words) | Cell::Label(words) => (words.clone(), &code),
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

/// A workbook of one sheet that shows `rows`, each with its number from 1 and whether it is hidden or struck out.
/// The same cells always give the same bytes, which tells such a file from one that holds more.
pub(crate) fn of_shown<'a>(
    name: &str,
    rows: impl Iterator<Item = (usize, &'a [Shown], bool, bool)>,
    header: usize,
    hidden_columns: &[usize],
) -> Result<Vec<u8>, XlsxError> {
    let (mut workbook, mut widths) = (Workbook::new(), Vec::new());
    let (bold, words) = (Format::new().set_bold(), Format::new().set_num_format("@"));
    workbook
        .set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    let index = |number: usize| u32::try_from(number).unwrap_or(u32::MAX);
    let sheet = workbook.add_worksheet();
    sheet.set_name(rust_xlsxwriter::utility::check_sheet_name(name).map_or("plan", |()| name))?;
    sheet.set_freeze_panes(index(header), 0)?;
    for (number, cells, is_hidden, is_struck) in rows {
        let styled = |format: &Format| {
            if is_struck { format.clone().set_font_strikethrough() } else { format.clone() }
        };
        let row = index(number.saturating_sub(1));
        for (cell, column) in cells.iter().zip(0..).filter(|(cell, _)| !cell.text().is_empty()) {
            let (text, at) = (cell.text().trim(), usize::from(column));
            widths.resize(widths.len().max(at + 1), 0);
            widths[at] = widths[at].max(if number < header { 0 } else { text.chars().count() });
            match matches!(cell, Shown::Number(_)).then(|| shown_number(text)).flatten() {
                Some((value, format)) => sheet.write_number_with_format(row, column, value, &styled(&format)),
                None if number == header => sheet.write_string_with_format(row, column, text, &bold),
                None => sheet.write_string_with_format(row, column, text, &styled(&words)),
            }?;
        }
        if is_hidden && cells.iter().any(|cell| !cell.text().is_empty()) {
            sheet.set_row_hidden(row)?;
        }
    }
    for (width, column) in widths.into_iter().zip(0..) {
        sheet.set_column_width(column, (width + 2).clamp(WIDTHS.0, WIDTHS.1) as f64)?;
        if hidden_columns.contains(&column.into()) {
            sheet.set_column_hidden(column)?;
        }
    }
    workbook.save_to_buffer()
}

/// The value in the text of a [`Shown::Number`], and a format that gives it its zeros and words again.
fn shown_number(text: &str) -> Option<(f64, Format)> {
    let (before, rest) = text.split_at(text.find(|first: char| first.is_ascii_digit())?);
    let digits = rest.split(|next: char| !next.is_ascii_digit() && next != '.').next()?.trim_end_matches('.');
    let (after, (value, _)) = (&rest[digits.len()..], number(digits)?);
    if text.contains('"') || after.starts_with('E') {
        return None;
    }
    let zeros = digits.replace(|digit: char| digit.is_ascii_digit(), "0");
    let zeros = match digits.starts_with('0') {
        true => zeros,
        false => format!("0{}", zeros.trim_start_matches('0')),
    };
    let quoted = |words: &str| if words.is_empty() { String::new() } else { format!("\"{words}\"") };
    let (value, before) = if before == "-" { (-value, "") } else { (value, before) };
    Some((value, Format::new().set_num_format(format!("{}{zeros}{}", quoted(before), quoted(after)))))
}
