//! Plans as people save them.

use std::io::{Cursor, Write};

use calamine::{Data, Reader, Xlsx};
use mbus_sim::{Model, Pace};
use pulseconf_core::plan::Plan;
use pulseconf_core::{Language, output};
use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};

use crate::{EXAMPLE, Site, adapter};

const GERMAN: &str = "\
Liegenschaft Gartenstraße 4;;;
Adresse;Gartenstraße 4

ADRESSE;Eingang;Primäradresse;ID;Medium;Einheit;Zähler;Nenner;Zählerstand;Stichtag;Pulswertigkeit;Einbauort;
10000001;1;1;;WASSER;;;;45,120 m³;31.12.2027;10 l;Flat 1, kitchen;
1,0000002E+07;2;2,00;;Strom;;;;78346 kWh;31.12.2027 00:00;64 Imp/kWh;Flat 1, hall;
;;;;;;;;;;;;
20000001; 1 ;3;471101;Warmwasser;0,01 m3;1;4;4\u{A0}512;;;Café in the yard;
=\"30000001\";1;4;;Gas;;;;1.234,56 m³;;0,01 m³/Imp;Boiler room;
'40000001;1;5;;elektrizität;;;;112,345 kWh;;1000 Impulse/kWh;\"Heat\npump\";
40000002;2;5;;Kaltwasser;;;;830,5 m³;;2,5 l;Garden;
60000001;1;6;;;;;;1207,031 m³;;;Main water meter;
";

/// What the plan in `bytes` would do to the demo site.
fn changes(bytes: &[u8]) -> Vec<String> {
    let site = Site::on(mbus_sim::demo("demo:site", Pace::Virtual).unwrap());
    let survey = Plan::parse(bytes).unwrap().survey(&mut site.session(), None, |_, _| {}).unwrap();
    assert_eq!(survey.problems(), []);
    survey
        .items()
        .iter()
        .map(|item| format!("{} {} {:?}", item.address, item.location, item.change))
        .collect()
}

/// Why the file is refused, whole or by its cells.
fn refusal(bytes: impl AsRef<[u8]>) -> String {
    match Plan::parse(bytes.as_ref()) {
        Ok(plan) => plan.problems().iter().map(|problem| format!("{}\n", problem.labelled())).collect(),
        Err(error) => error.to_string(),
    }
}

fn workbook(fill: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "A cover sheet").unwrap();
    fill(workbook.add_worksheet());
    workbook.save_to_buffer().unwrap()
}

#[test]
fn every_way_of_saving_the_example_gives_the_same_changes() {
    let expected = changes(EXAMPLE.as_bytes());
    let tabs = format!("\u{FEFF}{}", GERMAN.replace(';', "\t").replace('\n', "\r\n"));
    let typed_workbook = workbook(|sheet| {
        let mut rows = csv::ReaderBuilder::new().has_headers(false).from_reader(EXAMPLE.as_bytes());
        for (row, record) in (2..).zip(rows.records()) {
            for (column, cell) in (1..).zip(&record.unwrap()) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number * 0.1 * 10.0),
                    _ if cell == "2027-12-31" && row == 3 => sheet.write(row, column, 46_752),
                    _ if cell == "2027-12-31" => {
                        let date = ExcelDateTime::parse_from_str(cell).unwrap();
                        sheet.write_with_format(row, column, date, &Format::new().set_num_format("mm/dd/yy"))
                    }
                    _ => sheet.write(row, column, cell),
                }
                .unwrap();
            }
        }
        sheet.merge_range(6, 2, 7, 2, "1", &Format::new()).unwrap();
    });
    for variant in [
        format!("\u{FEFF}sep=,\r{}", EXAMPLE.replace('\n', "\r").replace("2027-12-31", "12/31/2027"))
            .into_bytes(),
        GERMAN.replace('ä', "a\u{308}").into_bytes(),
        encoding_rs::WINDOWS_1252.encode(GERMAN).0.into_owned(),
        tabs.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        typed_workbook,
    ] {
        assert_eq!(changes(&variant), expected);
    }
}

#[test]
fn an_address_above_250_is_an_id_that_lost_its_zeros() {
    let plan = Plan::parse(b"address\n250\n0007\n254\n251\n4711\n00000005").unwrap();
    let survey = plan.survey(&mut Site::new([]).session(), None, |_, _| {}).unwrap();
    let addresses: Vec<_> = survey.items().iter().map(|item| item.address.to_string()).collect();
    assert_eq!(addresses, ["250", "7", "254", "00000251", "00004711", "00000005"]);
}

#[test]
fn a_doubtful_cell_is_refused_with_row_column_and_cause() {
    for (column, cell, cause) in [
        ("counter", "45.120", "ambiguous"),
        ("Zählerstand", "45,12", "no count"),
        ("counter", "4,5E+11", "shortened"),
        ("pulse_value", "1.000 imp/kWh", "ambiguous"),
        ("reading", "45,120", "no reading"),
        ("due_date", "01/02/2027", "ambiguous"),
        ("due_date", "46752", "no date"),
        ("due_date", "31.12.2099", "year"),
        ("id", "1,23457E+07", "shortened"),
        ("id", "123456789", "no ID"),
        ("primary", "251", "no primary address"),
        ("numerator", "2,5", "no whole number"),
        ("denominator", "0", "takes 1 to"),
        ("input", "0", "no input"),
        ("medium", "#N/A", "no medium"),
        ("clock", "2027-01-01 09:00", "out of date"),
        ("format", "2", "newer Pulseconf"),
    ] {
        let refusal =
            refusal(format!("Title\r\n\r\naddress;location;{column}\r\n1;\"two\r\nlines\"\r\n\r\n2;;{cell}"));
        assert!(
            refusal.starts_with(&format!("Row 6, column {column}: ")) && refusal.contains(cause),
            "{refusal}"
        );
    }
}

#[test]
fn a_broken_table_is_refused_with_the_cause() {
    for (text, cause) in [
        ("", "No header"),
        ("1,2\n3,4", "No header"),
        ("address,primary\n\n,\n", "no rows"),
        ("address,primary\n,5", "Row 2, column address: The address is empty"),
        ("address,primary\n255,5", "00000255"),
        ("address,primray\n1,5", "Row 1, column primray: This header is not known"),
        ("address,Counter (2025)\n1,5", "close to “counter”"),
        ("address,unit,Einheit\n1,l,kWh", "already a column"),
        ("address,pulse_value\n1,0,01 m³", "Row 2: It has more cells"),
        ("address,counter,location\n1,7,\n2,45,120,", "Row 3: It has more cells"),
        ("address,counter,location\n2,45,120,", "Row 2: It has more cells"),
        ("address,location\n1,\"Cellar\n2,Roof", "Row 2: a quotation mark"),
        ("address,pulse_value,counter\n1,10 l,4512", "unit of this count is open"),
        ("PK\u{3}\u{4}...", "no readable XLSX"),
    ] {
        assert!(refusal(text).contains(cause), "{text}: {}", refusal(text));
    }
    let unused = Plan::parse(b"address,trade,note,\n1,Bakery,new,7").unwrap();
    assert_eq!((unused.problems().len(), unused.notes().len()), (0, 2));
}

#[test]
fn what_a_workbook_did_not_calculate_is_no_empty_cell() {
    let bytes = workbook(|sheet| {
        sheet.write_row(0, 0, ["address", "primary", "id"]).unwrap().write_column(1, 0, [1, 2]).unwrap();
        sheet.write(1, 1, Formula::new("=1/0").set_result("#DIV/0!")).unwrap();
        sheet.write(2, 2, 1_234_567_824_239_507.0).unwrap();
        sheet.write(1_048_575, 16_383, "far away").unwrap();
    });
    let refusal = refusal(bytes);
    assert!(
        refusal.contains("Row 2, column primary: “#DIV/0!”") && refusal.contains("Row 3, column id"),
        "{refusal}"
    );
}

#[test]
fn what_is_too_large_is_refused_at_once() {
    let rows = |count: usize| {
        (0..count).fold("address\n".to_owned(), |text, row| text + &format!("{}\n", 1000 + row))
    };
    assert_eq!(Plan::parse(rows(10_000).as_bytes()).unwrap().row_count(), 10_000);

    let mut bomb = zip::ZipWriter::new(Cursor::new(Vec::new()));
    bomb.start_file("_rels/.rels", zip::write::SimpleFileOptions::default().compression_level(Some(1)))
        .unwrap();
    bomb.write_all(&vec![b' '; 51_000_000]).unwrap();
    for bytes in [
        rows(10_001).into_bytes(),
        rows(50_000).into_bytes(),
        vec![b'\n'; 10_000_001],
        bomb.finish().unwrap().into_inner(),
    ] {
        assert!(refusal(bytes).contains("too large"));
    }
}

#[test]
fn our_workbooks_have_ids_as_text_numbers_as_numbers_and_a_frozen_header() {
    let site = Site::new([adapter(Model::PadPulsM1, 5)]);
    let mut session = site.session();
    let listing = session.scan(&Default::default(), |_| {});
    let readout = session.readout(&listing, false, |_| {}).unwrap();
    let (mut plan, mut values) = (Vec::new(), Vec::new());
    readout.write_plan(output::Format::Xlsx, Language::German, &mut plan).unwrap();
    readout.write(output::Format::Xlsx, Language::German, &mut values).unwrap();
    for (bytes, sheet, id, number) in [(&plan, 0, 0, 1), (&values, 0, 2, 3), (&values, 1, 2, 14)] {
        let cells = Xlsx::new(Cursor::new(&bytes)).unwrap().worksheet_range_at(sheet).unwrap().unwrap();
        assert_eq!(cells[(1, id)], Data::String("00000005".into()));
        assert!(matches!(cells[(1, number)], Data::Float(_)));
        let mut archive = zip::ZipArchive::new(Cursor::new(&bytes)).unwrap();
        let name = format!("xl/worksheets/sheet{}.xml", sheet + 1);
        let xml = std::io::read_to_string(archive.by_name(&name).unwrap()).unwrap();
        assert!(xml.contains("state=\"frozen\"") && !xml.contains("<f>"));
    }
}
