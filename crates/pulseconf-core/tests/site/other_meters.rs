//! The clocks and months of other makers' meters.

use mbus_link::ScanOptions;
use mbus_proto::family::standard::ClockForm;
use mbus_proto::{DateTime, Id, Manufacturer, Medium, SecondaryAddress};
use mbus_sim::{Bus, Meter, Pace};
use pulseconf_core::check::Check;
use pulseconf_core::inspect::{explain, parse_hex};
use pulseconf_core::internal::MonthTable;
use pulseconf_core::{Done, ErrorKind, Field, FindingKind, Result, Text, Value, Verify};
use serde_json::json;

use crate::Site;

const VOLUME: &str = "04 13 01 00 00 00";

fn meter(telegrams: &[&str]) -> Meter {
    let address = SecondaryAddress {
        id: Id(0x77),
        manufacturer: Manufacturer(0x2C2D),
        version: 1,
        medium: Medium::WATER,
    };
    let telegrams: Vec<_> = telegrams.iter().map(|records| parse_hex(records).unwrap()).collect();
    Meter::new(5, address, &telegrams.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

fn behind(form: ClockForm) -> Meter {
    meter(&[VOLUME, VOLUME]).with_clock(1, form, DateTime::EPOCH)
}

fn site(meter: Meter) -> Site {
    Site::on(Bus::new(Pace::Virtual).with(meter))
}

fn set_clock(site: &Site, address: &str) -> Result<Done> {
    let wanted = [Field::Clock.parse("2026-03-14 09:30").unwrap()].into_iter().collect();
    site.session().write(&site.read(address), 1, &wanted, Verify::Always)
}

fn kinds(site: &Site) -> Vec<FindingKind> {
    site.read("5").findings().iter().map(|finding| finding.kind).collect()
}

#[test]
fn a_clock_in_a_later_telegram_is_set_in_the_meters_own_form() {
    for (form, record) in
        [(ClockForm::TypeF, "51 04 6D 1E 29 4E 33"), (ClockForm::Bcd, "51 0E 6D 00 30 09 14 03 26")]
    {
        for address in ["5", "00000077", "254"] {
            let done = set_clock(&site(behind(form)), address).unwrap();
            assert!(done.telegrams.len() == 1 && done.telegrams[0].to_string().contains(record));
            assert_eq!(done.device.inputs[0].settings.clock.unwrap().to_string(), "2026-03-14T09:30");
        }
    }
}

#[test]
fn a_locked_meter_does_not_hold_the_time() {
    let error = set_clock(&site(behind(ClockForm::TypeF).locked()), "5").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotHeld);
}

#[test]
fn only_the_present_date_and_time_is_a_clock() {
    for record in [
        "44 6D 1E 29 4E 31",
        "04 ED 7E 1E 29 4E 31",
        "34 6D 1E 29 4E 31",
        "84 40 6D 1E 29 4E 31",
        "02 6C 4E 31",
        "04 FD 70 1E 29 4E 31",
    ] {
        let site = site(meter(&[record]));
        assert!(!site.read("5").model.has(Field::Clock) && kinds(&site).is_empty(), "{record}");
        assert!(set_clock(&site, "5").unwrap_err().to_string().contains("sends no clock"));
    }
    for record in ["04 6D 9E 29 4E 31", "06 6D 00 1E 09 4E 11 00", "0E ED 00 00 30 09 14 03 10"] {
        assert_eq!(kinds(&site(meter(&[record]))), [FindingKind::Clock], "{record}");
    }
}

#[test]
fn a_plan_sets_the_clock_with_a_new_address() {
    let site = site(behind(ClockForm::Bcd));
    assert_eq!(site.apply("address,primary,clock\n00000077,9,now"), ["verified"]);
    assert_eq!(site.read("9").findings(), []);
}

#[test]
fn a_check_finds_the_one_wrong_clock_and_sets_it() {
    let site = Site::on(mbus_sim::demo("demo:meters", Pace::Virtual).unwrap());
    let mut session = site.session();
    let mut check = Check::site(&mut session, None, Some(&ScanOptions::default()), None, |_| {}).unwrap();
    let found: Vec<_> = check.findings.iter().map(|finding| (finding.kind, finding.id)).collect();
    assert_eq!(found, [(FindingKind::Clock, Some(Id(0x8830_0503)))]);
    assert!(check.set_clocks(&mut session, |_| {})[0].1.is_ok());
    assert_eq!(kinds(&site), []);
}

#[test]
fn a_clock_that_is_not_written_is_not_sent() {
    let site = site(behind(ClockForm::TypeF));
    site.write("5", Value::Id(Id(0x78)));
    assert_eq!(site.bus.sent().iter().filter(|frame| frame.get(6) == Some(&0x51)).count(), 1);
}

#[test]
fn a_month_that_is_stored_at_its_end_has_its_own_consumption() {
    // 2024-03-31 and 1 m³; before that 0.3 m³, 0, and a month that is not set.
    let device = site(meter(&["82 04 6C 1F 33 84 04 13 E8 03 00 00 8D 04 93 13 08 32 FE 2C 01 00 00 00 80"]))
        .read("5");
    let rows: Vec<_> = MonthTable::of_meter(&device)[0]
        .rows()
        .into_iter()
        .map(|row| Text::join(row, "|").to_string())
        .collect();
    assert_eq!(rows, ["2024-01-31|0.000 m³|", "2024-02-29|0.300 m³|", "2024-03-31|1.000 m³|0.700 m³"]);

    let record = &json!(device)["telegrams"][0]["records"][2];
    assert_eq!((&record["value"], &record["unit"]), (&json!("32 FE 2C 01 00 00 00 80"), &json!("")));
    assert_eq!(record["profile"]["values"][0], json!({ "time": "2024-02-29", "value": "0.3" }));
    let fields = explain(&device.telegrams[0]);
    let field = fields.iter().find(|field| field.name.to_string() == "Volume on 2024-02-29").unwrap();
    assert_eq!(device.telegrams[0][field.range.clone()], [0x2C, 0x01]);
}

#[test]
fn only_a_dated_monthly_count_has_months() {
    for records in [
        "8D 04 93 13 03 31 FE 01",
        "82 04 6C 1F 33 8D 04 93 13 03 31 01 01",
        "82 04 6C 1F 33 8D 04 DA 13 03 31 FE 01",
    ] {
        assert_eq!(MonthTable::of_meter(&site(meter(&[records])).read("5")), [], "{records}");
    }
}

#[test]
fn a_value_stored_by_a_wrong_clock_keeps_its_note_once_that_is_set() {
    let time = DateTime::new(mbus_proto::Date::new(2020, 6, 1).unwrap(), 0, 0).unwrap();
    let site = site(meter(&["04 13 09 00 00 00 44 13 01 00 00 00 42 6C 01 01"]).with_clock(
        0,
        ClockForm::TypeF,
        time,
    ));
    let note = || {
        let list = pulseconf_core::plan::Plan::parse(b"address\n254").unwrap();
        let readout = pulseconf_core::plan::Roster::of_plan(list, None).unwrap().read(
            &mut site.session(),
            false,
            |_| {},
        );
        readout.unwrap().readings().remove(0).note.map(|note| note.to_string()).unwrap_or_default()
    };
    assert!(note().contains("days off"));
    let now = [Field::Clock.parse("now").unwrap()].into_iter().collect();
    site.session().write(&site.read("254"), 1, &now, Verify::Always).unwrap();
    // On New Year's Day the meter may have stored it since.
    assert_eq!(note().contains("days off"), chrono::Datelike::ordinal(&chrono::Local::now()) > 1);
}
