//! From the bytes of a file to its table.

use crate::files::{self, encoding, sheet};
use crate::plan::import::header::{self, Choice};
use crate::plan::import::table::{self, Line, MAX_TITLE, Score, Table, too_large};
use crate::plan::import::workbook;
use crate::plan::{MAX_MEGABYTES, MAX_ROWS, MAX_TEXT_MEGABYTES};
use crate::text;
use crate::text::Text;

/// In a workbook, that of `sheet` if one is named.
pub(crate) fn read(bytes: &[u8], choices: &[Choice], sheet: Option<&str>) -> Result<Table, Text> {
    let score: Score<'_> = &|line| header::score(line, choices);
    if bytes.len() as u64 > MAX_MEGABYTES * 1_000_000 {
        return Err(too_large());
    }
    let mut table = match files::workbook::read(bytes, Table::MAX_LINES + 1) {
        Some(read) => workbook::table(read?, choices, sheet)?,
        None if sheet.is_some() => return Err(text!("plan-no-sheets")),
        None if bytes.starts_with(b"%PDF") => return Err(text!("plan-no-header")),
        None if bytes.len() as u64 > MAX_TEXT_MEGABYTES * 1_000_000 => return Err(too_large()),
        None => separated(&encoding::decode(bytes), score)?,
    };
    if table.lines.len() > MAX_ROWS {
        return Err(too_large());
    }
    // A header may be repeated for each printed page.
    table.lines.retain(|line| line.cells != table.header.cells);
    if table.lines.is_empty() { Err(text!("plan-no-rows")) } else { Ok(table) }
}

/// The sheets of a workbook that do equally well as the plan.
pub(crate) fn sheets(bytes: &[u8]) -> Vec<String> {
    let read = files::workbook::read(bytes, Table::MAX_LINES + 1).and_then(Result::ok);
    read.as_ref().map(workbook::candidates).unwrap_or_default()
}

/// `text` with one kind of line break.
pub(crate) fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Reads CSV with the separator that gives the best header.
fn separated(text: &str, score: Score<'_>) -> Result<Table, Text> {
    // The reader takes a quote that is never closed as one cell to the end, which then swallows this line.
    const LAST_LINE: &str = "\nend";
    let text = unix_lines(text) + LAST_LINE;
    let separator = separator(&text, score);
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

/// The one that gives the best header or, where no name is known, most columns in most lines.
fn separator(text: &str, score: Score<'_>) -> u8 {
    let merit = |separator: &u8| {
        let start: Vec<Line> = lines(text, *separator).take(2 * MAX_TITLE).collect();
        let scored = table::scored_header(&start, score).and_then(|at| score(&start[at]));
        let regular = table::likely_header(&start).filter(|_| scored.is_none()).map_or(0, |at| {
            let alike = start[at..].iter().filter(|line| line.width == start[at].width);
            alike.count() * (start[at].cells.len() - 1)
        });
        (scored, regular)
    };
    [b'|', b',', b'\t', b';'].into_iter().max_by_key(merit).unwrap_or(b';')
}

fn lines(text: &str, separator: u8) -> impl Iterator<Item = Line> {
    sheet::separated(text, separator).filter_map(|row| Line::of(&row))
}

#[cfg(test)]
mod tests {
    use rust_xlsxwriter::{ConditionalFormatFormula, Format, Workbook};

    use super::*;

    macro_rules! sample {
        ($name:literal) => {
            include_bytes!(concat!("../../../tests/samples/tables/", $name)).as_slice()
        };
    }

    /// `list.fods`, as LibreOffice has saved it.
    const LISTS: [&[u8]; 3] = [sample!("list.xlsx"), sample!("list.ods"), sample!("list.xls")];

    fn table(bytes: &[u8]) -> Result<Table, Text> {
        read(bytes, &[], None)
    }

    /// A line each, with `#` before a number, `!` before a doubtful one, and a hidden row in brackets.
    fn rows(bytes: &[u8]) -> Vec<String> {
        let row = |line: &Line| {
            let mark = |at| if line.is_number(at) { "#" } else { line.misshown(at).map_or("", |_| "!") };
            let cells: Vec<_> = line.cells.iter().map(|(at, cell)| format!("{}{cell}", mark(*at))).collect();
            let row = format!("{}: {}", line.number, cells.join("|"));
            if line.is_hidden { format!("({row})") } else { row }
        };
        table(bytes).unwrap().lines.iter().map(row).collect()
    }

    #[test]
    fn a_cell_means_what_it_shows() {
        for (bytes, expected) in [
            (sample!("format-shows-unit.xlsx"), "|#45 m³"),
            (sample!("format-shows-id.xlsx"), "2: #00000005|"),
            (sample!("number-cell.xlsx"), "#45.123"),
            (sample!("hidden-row.xlsx"), "m³\n(3: #10000003|Wasser|10 l|5,12 m³)"),
            (sample!("plan.ods"), "2: 10000001|Wasser|10 l|45,12 m³"),
            (sample!("stray-byte.csv"), "Soë Mîrö-Siçbönä"),
        ] {
            assert!(rows(bytes).join("\n").contains(expected), "{:?}", rows(bytes));
        }
    }

    #[test]
    fn all_three_kinds_of_workbook_give_the_same_table() {
        for bytes in LISTS {
            let rows = rows(bytes);
            assert_eq!(rows[0], "5: #00000005|#1045.12 m³|#45.123|2027-12-31 00:00:00");
            assert_eq!(rows[1], "(6: #7|#45 m³|#45.123|Bad & Küche links)");
            assert_eq!(rows[2], "7: !3 <> 2.6|!45.000 MWh <> 45000|!10% <> 0.1");
            assert!(rows[3].starts_with("8: #8|#8|#8|") && rows.len() == 4, "{rows:?}");
            assert_eq!(table(bytes).unwrap().hidden_columns, [2]);
        }
    }

    #[test]
    fn a_damaged_workbook_is_read_or_refused_with_a_remedy() {
        for bytes in LISTS {
            assert!(table(&bytes[..bytes.len() / 2]).is_err());
            for at in (4..bytes.len()).step_by(23) {
                let mut damaged = bytes.to_vec();
                damaged[at] ^= 0xA5;
                assert!(
                    table(&damaged).map_or_else(
                        |cause| cause.to_string().ends_with('.'),
                        |table| !table.lines.is_empty()
                    )
                );
            }
        }
    }

    #[test]
    fn a_unit_that_depends_on_a_condition_is_not_guessed() {
        let mut workbook = Workbook::new();
        let unit = Format::new().set_num_format("0\" m³\"");
        let sheet = workbook.add_worksheet().write_row(0, 0, ["Adresse", "Stand"]).unwrap();
        sheet.write_row(1, 0, [1, 45]).unwrap();
        sheet
            .add_conditional_format(
                1,
                1,
                9,
                1,
                &ConditionalFormatFormula::new().set_rule("=A2=1").set_format(unit),
            )
            .unwrap();
        assert_eq!(rows(&workbook.save_to_buffer().unwrap()), ["2: #1|!? <> 45"]);
    }

    #[test]
    fn a_header_of_unknown_names_is_found_by_its_shape() {
        for separator in [";", "\t", "|"] {
            let text = "House 4, left, rear\n\nWhere;Which;Now, in m³\nCellar;7;45,12\nRoof;8;1,5"
                .replace(';', separator);
            let table = table(text.as_bytes()).unwrap();
            assert_eq!(
                (table.header.number, table.separator, table.lines.len()),
                (3, separator.bytes().next(), 2)
            );
        }
        assert_eq!(table(b"Where,Which\nCellar,7").unwrap().separator, Some(b','));
        for text in ["", "Where;Which", "1;2\n3;4", "%PDF-1.7\nobj\nend"] {
            assert!(
                table(text.as_bytes()).is_err_and(|cause| cause.to_string().contains("No header")),
                "{text}"
            );
        }
    }
}
