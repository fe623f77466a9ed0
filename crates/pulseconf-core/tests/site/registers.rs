//! The counts of other makers' meters: on the billing sheet, in lists and in a check.

use mbus_proto::{Baud, Frame, Id, Manufacturer, Medium, SecondaryAddress};
use mbus_sim::Meter;
use pulseconf_core::Language;
use pulseconf_core::bus::Reading;
use pulseconf_core::check::Check;
use pulseconf_core::plan::{self, Plan, Roster};

use crate::Site;

const ELECTRICITY: u8 = 2;
const GAS: u8 = 3;
const HEAT: u8 = 4;
const WATER: u8 = 7;
/// 9 kWh and its own 0.05 m³, and two pulse inputs at 0.07 m³ and 0.08 m³.
const HEAT_METER: &str = "02 06 09 00 02 14 05 00 82 40 14 07 00 82 80 40 14 08 00";

fn bytes(hex: &str) -> Vec<u8> {
    hex.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

/// A meter at address 3, with `|` between its telegrams.
fn meter(medium: u8, records: &str) -> Site {
    let manufacturer = Manufacturer::from_code("SIM").unwrap();
    let address = SecondaryAddress { id: Id(1), manufacturer, version: 1, medium: Medium(medium) };
    let (site, telegrams) = (Site::new([]), Vec::from_iter(records.split('|').map(bytes)));
    site.bus.add(Meter::new(3, address, &Vec::from_iter(telegrams.iter().map(Vec::as_slice))));
    site
}

fn readings(site: &Site, list: &str) -> Vec<Reading> {
    let roster = Roster::of_plan(Plan::parse(list.as_bytes()).unwrap(), Some(Baud::B2400)).unwrap();
    roster.read(&mut site.session(), false, |_| {}).unwrap().readings()
}

/// Each row as "place: reading unit date due-date reading", with "!" for a note.
fn sheet(site: &Site, list: &str) -> String {
    let row = |it: Reading| {
        let place = format!("{}:", it.place());
        let (date, note) = (it.due_date.map(|date| date.to_string()), it.note.map(|_| "!".into()));
        let parts = [Some(place), it.value, Some(it.unit), date, it.due_value, note];
        Vec::from_iter(parts.into_iter().flatten().filter(|part| !part.is_empty())).join(" ")
    };
    Vec::from_iter(readings(site, list).into_iter().map(row)).join("; ")
}

fn findings(site: &Site, list: &str) -> Vec<String> {
    let plan = Plan::parse(list.as_bytes()).unwrap();
    let check = Check::site(&mut site.session(), Some(&plan), None, Some(Baud::B2400), |_| {}).unwrap();
    check.findings.iter().map(|finding| finding.message.to_string()).collect()
}

#[test]
fn each_present_count_has_one_row_in_the_unit_of_its_dial() {
    for (medium, records, expected) in [
        (HEAT, HEAT_METER, "total: 9 kWh; subunit 1: 0.07 m³; subunit 2: 0.08 m³"),
        // No sum is made, and the resettable copy is no count of its own.
        (ELECTRICITY, "82 10 06 01 00 82 11 06 07 00 82 20 06 02 00", "tariff 1: 1 kWh; tariff 2: 2 kWh"),
        (
            ELECTRICITY,
            "02 86 3C 02 00 82 10 06 03 00 02 86 3B 01 00",
            "total: 1 kWh; tariff 1: 3 kWh; backward: 2 kWh",
        ),
        (GAS, "02 96 3A 05 00", "total: 5 m³"),
        (WATER, "02 14 0A 00", "total: 0.10 m³"),
        // The real in the later telegram is off by 1000.
        (ELECTRICITY, "02 06 09 00 | 05 03 00 00 10 41", "total: 9 kWh"),
        (HEAT, "02 FB 0D E1 10", "total: 4.321 Gcal"),
        (HEAT, "02 0E E1 10", "total: 4.321 GJ"),
        (HEAT, "02 06 09 00 02 14 39 30 82 40 14 39 30", "total: 9 kWh"),
        (HEAT, "02 06 09 00 02 14 01 00 82 40 14 01 00", "total: 9 kWh; subunit 1: 0.01 m³"),
        // Neither a count that is sent as faulty, nor one that cannot be told, is passed over.
        (GAS, "32 96 3E 05 00 02 96 3A 04 00", "total: !; uncorrected: 4 m³"),
        (HEAT, "82 40 14 07 00", "total: !; subunit 1: 0.07 m³"),
        (HEAT, "02 06 00 00 02 86 FF 02 09 00", "total: 0 kWh !"),
        (HEAT, "02 06 09 00 82 40 FD 3A 07 00", "total: 9 kWh !"),
        (HEAT, "02 06 09 00 84 40 14 07", "total: 9 kWh !"),
        (HEAT, "02 06 FF FF", "total: -1 kWh !"),
        (HEAT, "02 06 09 00 02 05 5B 00", "total: 9 kWh"),
        (HEAT, "02 06 09 00 02 05 09 00", "total: !"),
        (HEAT, "02 14 05 00", ": !"),
        (WATER, "02 14 05 00 02 14 06 00", "total: !"),
        (WATER, "0A 14 DD EB", "total: !"),
    ] {
        assert_eq!(sheet(&meter(medium, records), "address\n3"), expected, "{records}");
    }
}

#[test]
fn a_due_date_is_the_last_one_and_never_in_the_future() {
    // The meter's clock says 2025-06-15.
    let dated = |dates: &str| {
        let site = meter(WATER, &format!("02 16 09 00 04 6D 00 20 2F 36 42 16 08 00 {dates}"));
        let name = site.read("3").records().into_iter().map(|record| record.name.to_string()).nth(2).unwrap();
        let date = readings(&site, "address\n3")[0].due_date.map(|date| date.to_string());
        assert_eq!(name.contains(date.as_deref().unwrap_or("20")), date.is_some(), "{name}");
        let note = readings(&site, "address\n3").remove(0).note.unwrap().to_string();
        assert!(note.contains(if date.is_some() { "days off" } else { "no past date" }), "{note}");
        sheet(&site, "address\n3").replace("total: 9 m³ ", "").replace(" !", "")
    };
    for (dates, expected) in [
        ("42 6C 1F 3C", "2024-12-31 8"),
        ("42 6C 3F 3C 42 6C 1F 3C", "2024-12-31 8"),
        ("42 6C 1F 3C 42 EC 7E 3F 3C", "2024-12-31 8"),
        ("44 6D 3B 37 1F 3C", "2024-12-31 8"),
        // Every 1 July, as the year 0 and as the year 127.
        ("42 6C 01 07", "2024-07-01 8"),
        ("42 6C E1 F7", "2024-07-01 8"),
        ("42 6C 3F 3C", "8"),
        ("", "8"),
    ] {
        assert_eq!(dated(dates), expected, "{dates}");
    }
}

#[test]
fn a_row_names_a_register_and_the_meter_is_read_once() {
    let site = meter(HEAT, HEAT_METER);
    let list = "address,register,location\n3,subunit 2,Bath\n3,,Hall";
    assert_eq!(sheet(&site, list), "Bath, subunit 2: 0.08 m³; Hall, total: 9 kWh; Hall, subunit 1: 0.07 m³");
    assert_eq!(site.bus.sent().iter().filter(|frame| frame[0] == 0x10 && frame[1] & 0x4F == 0x4B).count(), 1);
    assert_eq!(sheet(&site, "Adresse;Zählwerk\n3;Untereinheit 1"), "subunit 1: 0.07 m³");

    let absent = "address,register\n3,tariff 1";
    let note = readings(&site, absent).remove(0).note.unwrap().to_string();
    assert!(note.starts_with("NOT READ") && note.contains("total; subunit 1; subunit 2"), "{note}");
    assert_eq!(findings(&site, absent).len(), 1);
    assert!(site.try_apply(absent).is_err());
    for unclear in ["tariff", "tariff 1.2", "1"] {
        let plan = Plan::parse(format!("address,register\n3,{unclear}").as_bytes()).unwrap();
        assert_eq!(plan.problems().len(), 1, "{unclear}");
    }
}

#[test]
fn the_rows_of_a_meter_share_its_doubts_and_no_count() {
    let site = meter(HEAT, HEAT_METER);
    for (rows, expected) in [
        ("3,,,total\n3,,,subunit 1", "total: 9 kWh; subunit 1: 0.07 m³"),
        ("3,1,heat,total\n3,1,water,subunit 1", "total: 9 kWh; subunit 1: 0.07 m³"),
        ("3,99,,total\n3,,,subunit 1", "total: 9 kWh !; subunit 1: 0.07 m³ !"),
        ("3,,,subunit 1\n00000001,,,subunit 1", "subunit 1: 0.07 m³; subunit 1: !"),
    ] {
        assert_eq!(sheet(&site, &format!("address,id,medium,register\n{rows}")), expected);
    }
    assert!(site.try_apply("address,id,register\n3,815,subunit 1").is_err());
    let moved = "address,primary,register\n00000001,9,total\n3,,subunit 1\n00000002,3,";
    assert!(sheet(&site, moved).contains("subunit 1: !"));

    let list = Plan::parse(b"address,register,location\n3,,Hall\n3,subunit 1,Bath").unwrap();
    let (readout, mut csv) =
        (Roster::of_plan(list, None).unwrap().read(&mut site.session(), false, |_| {}), Vec::new());
    readout.unwrap().write_csv(Language::English, &mut csv).unwrap();
    let csv = String::from_utf8(csv).unwrap();
    let under = |value: &str| {
        Vec::from_iter(csv.lines().filter(|line| line.contains(value)).map(|line| line.contains("Bath")))
    };
    assert_eq!([under(",9000,"), under(",0.07,")], [[false], [true]], "{csv}");
}

#[test]
fn a_plan_from_a_scan_has_a_row_for_each_register_and_changes_nothing() {
    let (site, mut list) = (meter(HEAT, HEAT_METER), Vec::new());
    plan::template(&[site.read("3")], Language::German, &mut list).unwrap();
    let list = String::from_utf8(list).unwrap();
    assert_eq!(sheet(&site, &list), "total: 9 kWh; subunit 1: 0.07 m³; subunit 2: 0.08 m³");
    assert_eq!((site.apply(&list), findings(&site, &list)), (vec!["unchanged"; 3], vec![]));
}

#[test]
fn a_dial_is_compared_with_its_register() {
    let site = meter(HEAT, HEAT_METER);
    let list = |total: &str, input: &str| {
        findings(&site, &format!("address,register,check_reading\n3,,{total}\n3,subunit 2,{input}"))
    };
    assert_eq!(list("9 kWh", "0.08 m3"), [""; 0]);
    assert!(matches!(&list("90 kWh", "0.08 m3")[..], [only] if only.contains("total: 9 kWh")));
    assert!(matches!(&list("9 kWh", "0.80 m3")[..], [only] if only.contains("subunit 2")));

    let one = |dial| Check::device(&mut site.session(), &site.read("3"), Some((1, dial)), None).unwrap();
    assert_eq!([one("0.009 MWh"), one("0.09 MWh")].map(|check| check.findings.len()), [0, 1]);
}

#[test]
fn a_fixed_structure_that_says_stored_has_no_error() {
    let errors = |status: &str| {
        let data = bytes(&format!("01 00 00 00 0A {status} E9 7E 01 00 00 00 35 01 00 00"));
        let (site, control) = (Site::new([]), mbus_proto::Control::RSP_UD);
        site.bus.add(Meter::replaying([Frame::Long { control, address: 3, ci: 0x73, data: &data }
            .emit()
            .unwrap()]));
        findings(&site, "address\n3").len()
    };
    assert_eq!([errors("02"), errors("08")], [0, 1]);
}

#[test]
fn a_note_stands_where_a_count_may_be_missing_or_of_another_kind() {
    const ALLOCATOR: u8 = 8;
    for (medium, records, note) in [
        (HEAT, "02 06 09 00 82 10 14 02 00", "further counts"),
        (HEAT, "02 06 09 00 82 10 06 01 00 82 10 14 02 00", ""),
        (ELECTRICITY, "02 83 FF 01 09 00", "further counts"),
        (0, "02 FD 3A 09 00", "further counts"),
        (ELECTRICITY, "02 06 09 00 82 40 06 0A 00", "may send reactive"),
        (ALLOCATOR, "02 6E 01 00 42 6E 09 00 42 6C 1F 3C", ""),
    ] {
        let notes = readings(&meter(medium, records), "address\n3").into_iter().filter_map(|it| it.note);
        let notes = String::from_iter(notes.map(|note| note.to_string()));
        assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "{records}: {notes}");
    }
}
