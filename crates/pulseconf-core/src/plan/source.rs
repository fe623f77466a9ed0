//! From the bytes of a file to its table.

use super::table::{Line, MAX_COLUMNS, MAX_TITLE, Score, Table, too_large};
use super::{MAX_MEGABYTES, MAX_ROWS, workbook};
use crate::files::encoding;
use crate::text;
use crate::text::Text;

pub(super) fn read(bytes: &[u8], score: Score<'_>) -> Result<Table, Text> {
    let mut table = match bytes {
        _ if bytes.len() as u64 > MAX_MEGABYTES * 1_000_000 => return Err(too_large()),
        [b'P', b'K', 3, 4, ..] => workbook::read(bytes, score)?,
        [0xD0, 0xCF, 0x11, 0xE0, ..] => return Err(text!("plan-old-workbook")),
        _ => separated(&encoding::decode(bytes), score)?,
    };
    if table.lines.len() > MAX_ROWS {
        return Err(too_large());
    }
    // A header may be repeated for each printed page.
    table.lines.retain(|line| line.cells != table.header.cells);
    if table.lines.is_empty() { Err(text!("plan-no-rows")) } else { Ok(table) }
}

/// Reads CSV with the separator that gives the best header.
fn separated(text: &str, score: Score<'_>) -> Result<Table, Text> {
    // The reader takes a quote that is never closed as one cell to the end, which then swallows this line.
    const LAST_LINE: &str = "\nend";
    let text = text.replace("\r\n", "\n").replace('\r', "\n") + LAST_LINE;
    let best = |separator: &u8| {
        let title = lines(&text, *separator).take(MAX_TITLE + 1);
        title.filter_map(|line| score(&line)).max()
    };
    let separator = [b'|', b',', b'\t', b';'].into_iter().max_by_key(best).unwrap_or(b';');
    let mut lines: Vec<Line> = lines(&text, separator).take(Table::MAX_LINES + 1).collect();
    if let Some(last) = lines.pop()
        && lines.len() < Table::MAX_LINES
        && last.cells != [(0, LAST_LINE.trim().to_owned())]
    {
        return Err(text!("plan-open-quote", row = last.number));
    }

    let mut table = Table::new(lines, score).ok_or_else(|| text!("plan-no-header"))?;
    table.separator = Some(separator);
    // A decimal comma may have pushed nothing but an empty last cell beyond the header.
    let (width, is_comma) = (table.header.width, separator == b',');
    for line in &mut table.lines {
        let is_shifted = is_comma && line.width > width;
        line.is_overlong = is_shifted || line.cells.last().is_some_and(|(at, _)| *at >= width);
    }
    Ok(table)
}

fn lines(text: &str, separator: u8) -> impl Iterator<Item = Line> {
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
        let mut line = Line { width: record.len(), ..Line::new(number) };
        let filled = record.iter().take(MAX_COLUMNS).enumerate().filter(|(_, cell)| !cell.is_empty());
        filled.for_each(|(at, cell)| line.set(at, cell));
        (!line.cells.is_empty()).then_some(line)
    })
}
