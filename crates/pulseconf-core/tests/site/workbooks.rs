//! Workbooks as other programs write them, and files that only look like one.

use std::io::{Cursor, Read, Write};
use std::path::{Path, PathBuf};

use pulseconf_core::journal::Journal;
use pulseconf_core::plan::{Draft, Grid, Plan};
use rust_xlsxwriter::Workbook;

type Parts = Vec<(String, Vec<u8>)>;

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/tables").join(name)
}

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(path(name)).unwrap()
}

fn unpack(bytes: &[u8]) -> Parts {
    let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let count = zip.len();
    let part = |index| {
        let (mut part, mut bytes) = (zip.by_index(index).unwrap(), Vec::new());
        part.read_to_end(&mut bytes).unwrap();
        (String::from_utf8_lossy(part.name_raw()).into_owned(), bytes)
    };
    (0..count).map(part).collect()
}

fn pack(parts: Parts) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        zip.start_file(name, zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        zip.write_all(&bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The archive `bytes` with `new` in place of `old`, which one of its parts must have.
fn replaced(bytes: &[u8], old: &str, new: &str) -> Vec<u8> {
    let mut parts = unpack(bytes);
    let (_, part) = parts.iter_mut().find(|(_, part)| String::from_utf8_lossy(part).contains(old)).unwrap();
    *part = String::from_utf8_lossy(part).replace(old, new).into_bytes();
    pack(parts)
}

fn refusal(bytes: &[u8]) -> String {
    Plan::parse(bytes).unwrap_err().to_string()
}

#[test]
fn a_million_formatted_rows_change_nothing() {
    let (xlsx, ods) = (sample("format-shows-unit.xlsx"), sample("plan.ods"));
    let rows = r#"<row s="1" customFormat="1" ht="20" customHeight="1"/>"#.repeat(1_000_000);
    assert_eq!(
        Plan::parse(&replaced(&xlsx, "</sheetData>", &(rows + "</sheetData>"))).unwrap(),
        Plan::parse(&xlsx).unwrap()
    );
    let rows = r#"<table:table-row table:number-rows-repeated="1000000"><table:table-cell table:style-name="a"
        table:number-columns-repeated="16384"/></table:table-row></table:table>"#;
    assert_eq!(Plan::parse(&replaced(&ods, "</table:table>", rows)).unwrap(), Plan::parse(&ods).unwrap());
}

#[test]
fn a_large_sheet_is_too_large_only_as_the_plan() {
    let large = |header: &str| {
        format!(
            r#"<table:table table:name="{header}"><table:table-row><table:table-cell><text:p>{header}</text:p>
            </table:table-cell></table:table-row><table:table-row table:number-rows-repeated="9000">
            <table:table-cell office:value="7" table:number-columns-repeated="100"/></table:table-row></table:table>"#
        )
    };
    let beside = |header| {
        replaced(
            &sample("plan.ods"),
            "<office:spreadsheet>",
            &format!("<office:spreadsheet>{}", large(header)),
        )
    };
    assert_eq!(Plan::parse(&beside("flow")).unwrap().row_count(), 1);
    let alone = format!("<office:document >{}</office:document>", large("address"));
    assert!(refusal(alone.as_bytes()).contains("too large"));

    let mut workbook = Workbook::new();
    workbook.add_worksheet().write_column(0, 0, (0..11_000).map(|row| f64::from(row) + 0.5)).unwrap();
    workbook.add_worksheet().write_column(0, 0, ["address", "5"]).unwrap();
    // What lies beyond the limit is not even looked at.
    let broken = replaced(&workbook.save_to_buffer().unwrap(), "<v>10999.5</v>", "</broken>");
    assert_eq!(Plan::parse(&broken).unwrap().row_count(), 1);
}

#[test]
fn parts_are_found_however_they_are_spelt() {
    let usual = sample("format-shows-unit.xlsx");
    let renamed = |name: fn(&str) -> String, bytes: &[u8]| {
        pack(unpack(bytes).into_iter().map(|(old, part)| (name(&old), part)).collect())
    };
    let wide = |(name, part): (String, Vec<u8>)| {
        let xml = format!("\u{FEFF}{}", String::from_utf8(part).unwrap().replace("UTF-8", "UTF-16"));
        (name, xml.encode_utf16().flat_map(u16::to_le_bytes).collect())
    };
    let moved = |target: &str| {
        let linked = replaced(&usual, "Target=\"styles.xml\"", &format!("Target=\"{target}\""));
        renamed(|name| name.replace("xl/styles.xml", "look/my styles.xml"), &linked)
    };
    for bytes in [
        renamed(str::to_uppercase, &usual),
        renamed(|name| name.replace('/', "\\"), &usual),
        pack(unpack(&usual).into_iter().map(wide).collect()),
        moved("../Look/./my%20styles.xml"),
        moved("\\look\\my styles.xml"),
    ] {
        assert_eq!(Plan::parse(&bytes).unwrap(), Plan::parse(&usual).unwrap());
    }
    assert!(refusal(&moved("lost.xml")).contains("lacks its number formats"));
}

#[test]
fn a_placeholder_is_no_result() {
    let bytes = sample("uncalculated.xlsx");
    let problems = |bytes: &[u8]| {
        format!(
            "{:?}",
            Plan::parse(bytes).unwrap().problems().iter().map(|it| it.text.to_string()).collect::<Vec<_>>()
        )
    };
    assert!(problems(&bytes).contains("has not been calculated"), "{}", problems(&bytes));
    assert!(!problems(&replaced(&bytes, " fullCalcOnLoad=\"1\"", "")).contains("calculated"));

    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().write_row(0, 0, ["address", "primary", "note"]).unwrap();
    sheet.write_row(1, 0, [1, 2]).unwrap().write_formula(1, 2, "=A2+B2").unwrap();
    assert_eq!(problems(&workbook.save_to_buffer().unwrap()), "[]");
}

#[test]
fn other_files_are_named_as_what_they_are() {
    let package = |main: &str| {
        let link = format!(r#"<Relationship Id="a" Type="x/officeDocument" Target="{main}"/>"#);
        pack(vec![("_rels/.rels".into(), link.into_bytes())])
    };
    for (bytes, name) in [
        (sample("../web-page.xls"), "web page"),
        (b"MIME-Version: 1.0\r\nContent-Type: multipart/related;".to_vec(), "MHTML"),
        (b"<?xml version=\"1.0\"?><Workbook><Worksheet><Table>".to_vec(), "Excel 2003"),
        (package("word/document.xml"), "Word"),
        (package("xl/workbook.bin"), "XLSB"),
        (pack(vec![("Index/Document.iwa".into(), vec![0])]), "Numbers"),
    ] {
        assert!(refusal(&bytes).contains(name), "{name}");
    }
}

#[test]
fn a_struck_row_is_announced_wherever_the_list_goes() {
    let is_announced = |plan: Plan| plan.row_notes()[0].to_string().starts_with("Row 3 is struck out");
    for name in ["struck.fods", "struck.ods", "struck.xlsx", "struck.xls"] {
        assert!(is_announced(Plan::load(&path(name)).unwrap()), "{name}");
        let folder = tempfile::tempdir().unwrap();
        Draft::new(folder.path()).keep(&Grid::load(&path(name)).unwrap()).unwrap();
        let (_, mut grid) = Draft::recover(folder.path()).unwrap().unwrap();
        assert!(is_announced(grid.plan()), "{name}");
        let saved = folder.path().join("saved.xlsx");
        grid.save(&saved, &Journal::in_folder(folder.path())).unwrap();
        assert!(is_announced(Plan::load(&saved).unwrap()), "{name}");
    }
}
