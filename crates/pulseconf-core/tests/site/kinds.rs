//! Kinds of lists that offices bring: swaps, short headers, exchange columns, meters with their own M-Bus and
//! last year's due date. And the addresses in an as-built file.

use std::io::Cursor;

use calamine::{Reader, Xlsx};
use mbus_proto::{Baud, Id, Manufacturer, Medium, SecondaryAddress};
use mbus_sim::{Meter, Model, Pace};
use pulseconf_core::Language;
use pulseconf_core::inspect::parse_hex;
use pulseconf_core::output::Format;
use pulseconf_core::plan::Roster;
use pulseconf_core::report::Item;

use crate::lists::{meanings, notes, parse, sample, survey};
use crate::{Site, adapter_at};

fn list(name: &str) -> String {
    String::from_utf8(sample(&format!("../kinds/{name}.csv"))).unwrap()
}

fn demo(name: &str) -> Site {
    Site::on(mbus_sim::demo(name, Pace::Virtual).unwrap())
}

/// The old meter's number and dial, if there is an exchange, and then the number and count of the row's meter.
fn meter(item: &Item) -> String {
    let old = item.exchange.as_ref().map(|it| format!("{} {} {} > ", it.old_meter, it.old_reading, it.unit));
    format!("{}{} {}", old.unwrap_or_default(), item.meter_number, item.after.reading().unwrap())
}

/// A water meter with its own M-Bus at address 5.
fn water_meter(id: u32) -> Meter {
    let (id, manufacturer) = (Id::from_decimal(id).unwrap(), Manufacturer(0x2C2D));
    let address = SecondaryAddress { id, manufacturer, version: 1, medium: Medium::WATER };
    Meter::new(5, address, &[&parse_hex("04 13 E8 03 00 00").unwrap()])
}

fn journal(site: &Site) -> String {
    std::fs::read_to_string(site.laptop.path().join("journal.jsonl")).unwrap()
}

#[test]
fn a_swap_in_doubt_is_made_with_consent_to_all_its_rows() {
    let (site, plan) = (demo("demo"), list("swap"));
    let before = site.inputs();
    assert!(site.run("plan.csv", &plan, false).unwrap_err().to_string().contains("--set-counters"));
    let mut half = site.survey(&plan);
    half.set_consent(0, true);
    half.set_consent(1, true);
    half.set_consent(0, false);
    assert_eq!(Vec::from_iter(half.problems().iter().map(|problem| problem.row)), [2]);
    assert!(half.apply(&mut site.session(), |_, _, _| {}).is_err());
    assert_eq!(site.inputs(), before);

    let items = site.run("plan.csv", &plan, true).unwrap();
    let held =
        |it: &Item| format!("{} {} {:?}", it.after.id.unwrap(), it.after.primary.unwrap(), it.after.counter);
    assert_eq!(Vec::from_iter(items.iter().map(held)), ["12345678 2 Some(4512)", "12345679 1 Some(150)"]);
    assert!(site.run("plan.csv", &plan, true).unwrap().iter().all(|item| item.change.is_empty()));
}

#[test]
fn a_short_header_is_not_asked_about_if_its_numbers_have_a_unit() {
    assert_eq!(meanings(list("stand"), &[]).unwrap(), "12500 kWh at 1 kWh");
    for list in [
        "Sek.-Adresse;IW;Stand (m³)\n10000001;10 l;45,12",
        "Sek.-Adresse;Wertigkeit;Stand;\n10000001;10 l;45,12;m³",
        "Unit,Index,Secondary address,Pulse weight\nm³,45.12,10000001,10 l",
        "Index,Secondary address,Pulse weight\n45120 l,10000001,10 l",
    ] {
        assert_eq!(meanings(list, &[]).unwrap(), "45.12 m³ at 10 l", "{list}");
    }
    for list in [
        "Index;Sek.-Adresse\n1;10000001",
        "Sek.-Adresse;Stand;Einheit\n10000001;01.03.2026;m³",
        "Sek.-Adresse;Anfangsstand;Stand;Einheit\n10000001;1;2;m³",
    ] {
        assert!(meanings(list, &[]).unwrap_err().contains("nothing is written on a guess"), "{list}");
    }
}

#[test]
fn exchange_columns_count_in_the_rows_that_have_an_exchange() {
    let site = demo("demo");
    let items = site.run("plan.csv", &list("exchange-columns"), false).unwrap();
    assert_eq!(
        (meter(&items[0]).as_str(), items[0].state.name()),
        ("20100001 45.12 m³ > 28000001 0.03 m³", "verified")
    );
    assert_eq!(site.state(&list("exchange-columns"), false), "written-earlier");

    for header in [
        "Sekundäradresse;Zählernummer neu;Einbaustand;Ausbaustand;Anfangsstand;Zählernummer;Einheit",
        "Sekundäradresse;Neue Zähler-Nr.;Anfangsstand neu;Endstand alt;Anfangsstand alt;Zähler-Nr.;Einheit",
        "Sekundäradresse;Seriennummer neu;Einbaustand neu;Ausbaustand alter Zähler;Einbaustand;Seriennummer;ME",
        "Sekundäradresse;Zählernummer neu;Einbaustand;Ausbaustand;Anfangsstand;Zählernummer alt;Einheit",
        "Secondary address;New meter no.;New start reading;Final reading (m³);Start reading;Meter no.;Unit",
        "Secondary address;New meter number;New reading;Removal reading;Initial reading;Meter number;Unit",
        "Secondary address;New serial;Installation reading;Old reading;Start reading;Serial no.;UoM",
    ] {
        let rows = "1001;B;2;45;12;A;m³\n1002;;;;7;C;m³\n1003;E;;;8;D;m³\n1004;F;9;;;;m³";
        let site = Site::new((1..=4).map(|at| adapter_at(Model::PadPulsM1, 1000 + u32::from(at), &[at])));
        site.apply("address,pulse_value,reading\n1,1 l,45 m³\n2,1 l,0 m³\n3,1 l,0 m³\n4,1 l,0 m³");
        let plan = format!("{header}\n{rows}");
        assert_eq!(
            Vec::from_iter(site.run("list.csv", &plan, false).unwrap().iter().map(meter)),
            ["A 45 m³ > B 2.000 m³", "C 7.000 m³", "D 8.000 m³", "F 9.000 m³"],
            "{header}"
        );
        assert_eq!(
            Vec::from_iter(site.billed(&plan).into_iter().map(|it| it.meter_number)),
            ["B", "C", "D", "F"]
        );
        assert!(notes(&parse(&plan, &[])).contains("Row 4 names the new meter E"));
    }
}

#[test]
fn the_first_meters_start_is_never_taken_for_the_new_ones() {
    let header = "Sekundäradresse;Impulswertigkeit;Anfangsstand (m³);Ausbaustand (m³);Einbaustand (m³);Impulswertigkeit neu";
    let refusal =
        |cells| survey("demo", &parse(format!("{header}\n12345678;10 l;{cells}"), &[])).unwrap_err();
    assert!(refusal("12,34;45,12;;").starts_with("Row 2, column Einbaustand (m³)"));
    assert!(refusal("12,34;;0,03;").contains("enter the old meter’s last dial"));
    let yearly =
        "Sekundäradresse;Zählernummer;Anfangsstand;Endstand;Einbaustand;Zählernummer neu\n1;A;1 m³;9 m³;;";
    assert!(notes(&parse(yearly, &[])).contains("“Endstand” is not known"));
    let items = survey("demo", &parse(format!("{header}\n12345678;10 l;12,34;45,12;0,03;1 l"), &[])).unwrap();
    assert_eq!(items[0].after.meaning().unwrap().to_string(), "1 pulse = 1 l, meter reads 0.030 m³");
}

#[test]
fn a_meter_with_its_own_m_bus_gets_its_address_and_keeps_its_count() {
    let (site, plan) = (demo("demo:meters"), list("heat-meter"));
    let count = site.billed(&plan).remove(0).value;
    let item = site.run("plan.csv", &plan, false).unwrap().remove(0);
    assert_eq!((item.state.name(), item.after.primary.unwrap().get()), ("verified", 11));
    assert!(item.notes.iter().any(|note| note.to_string().contains("2 kWh is recorded")));
    let recorded = journal(&site);
    assert!(recorded.contains(r#""found":"2 kWh""#));
    let elsewhere = site.on_another_laptop();
    for laptop in [&site, &elsewhere] {
        assert_eq!((laptop.findings(&plan, false), laptop.note(&plan)), (Vec::new(), String::new()));
        assert!(laptop.run("plan.csv", &plan, true).unwrap()[0].change.is_empty());
    }
    assert_eq!((site.billed(&plan).remove(0).value, journal(&site)), (count, recorded));
    // A row with a pulse value expects an adapter.
    assert!(site.try_apply("address,pulse_value,reading\n11,1 kWh,2 kWh").is_err());
}

#[test]
fn the_exchange_of_such_a_meter_is_recorded() {
    let site = Site::on(mbus_sim::Bus::new(Pace::Virtual).with(water_meter(4711)));
    let header =
        "M-Bus-Adresse;Zählerart;Zählernummer;Anfangsstand;Ausbaustand;Einbaustand;Zählernummer neu;Einheit";
    assert_eq!(site.state(&format!("{header}\n5;KWZ;4711;0,5;;;;m³"), false), "unchanged");
    let plan = format!("{header}\n5;KWZ;4711;0,5;45,12;0,03;4712;m³");
    let early = site.run("plan.csv", &plan, false).unwrap().remove(0);
    assert!(early.exchange.is_none() && early.warnings[0].to_string().contains("still answers"));

    site.bus.swap(0, water_meter(4712));
    let item = site.run("plan.csv", &plan, false).unwrap().remove(0);
    assert!(item.change.is_empty() && item.state.is_settled());
    assert_eq!(item.exchange.unwrap().old_meter, "4711");
    site.assert_done(&plan);
    assert_eq!(journal(&site).matches(r#""old_reading":"45.12""#).count(), 1);
}

#[test]
fn such_a_meter_is_found_by_its_new_number_once_its_old_id_is_gone() {
    let site = Site::on(mbus_sim::Bus::new(Pace::Virtual).with(water_meter(4711)));
    let header = "Sekundäradresse;Zählernummer;Anfangsstand;Ausbaustand;Einbaustand;Zählernummer neu;Einheit";
    site.state(&format!("{header}\n4711;4711;0,5;;;;m³"), false);
    site.bus.swap(0, water_meter(4712));
    let plan = format!("{header}\n4711;4711;0,5;45,12;0,03;4712;m³");
    for laptop in [&site, &site.on_another_laptop()] {
        let saved = laptop.as_built(&plan);
        assert!(saved.contains("ID 00004712 | Adresse 00004712"), "{saved}");
        laptop.assert_done(&saved);
        site.on_another_laptop().assert_done(&saved);
    }
}

#[test]
fn a_due_date_brings_the_clock_and_is_the_next_of_its_day() {
    let (site, plan) = (demo("demo:site"), list("no-clock"));
    let item = site.run("plan.csv", &plan, false).unwrap().remove(0);
    let (today, due) = (item.after.clock.unwrap().date(), item.after.next_due_date.unwrap());
    assert_eq!((due.year(), due.month(), due.day()), (today.year() + 1, 1, 1));
    assert_eq!((item.warnings, item.findings), (Vec::new(), Vec::new()));
    assert_eq!(site.state(&plan, false), "written-earlier");
}

#[test]
fn tenant_and_calibration_year_reach_the_billing_sheet() {
    let english = "Year of calibration,Occupant,Secondary address\n2025,Mieter 1,10000001".to_owned();
    for list in [list("no-clock"), english] {
        let (plan, mut bytes) = (parse(&list, &[]), Vec::new());
        assert_eq!(notes(&plan), "");
        let roster = Roster::of_plan(plan, Some(Baud::B2400)).unwrap();
        let readout = roster.read(&mut demo("demo:site").session(), false, |_| {}).unwrap();
        readout.write(Format::Xlsx, Language::English, &mut bytes).unwrap();
        let sheet = Xlsx::new(Cursor::new(bytes)).unwrap().worksheet_range_at(0).unwrap().unwrap();
        let ends =
            sheet.rows().map(|row| Vec::from_iter(row[11..].iter().map(ToString::to_string)).join("|"));
        assert_eq!(Vec::from_iter(ends), ["Register|Tenant|Calibration year", "|Mieter 1|2025"]);
    }
}

#[test]
fn an_as_built_file_names_the_ids_that_answer() {
    for (plan, addresses) in [
        ("address,id,pulse_value,reading\n1001,7001,10 l,1 m³\n2,7002,10 l,2 m³", ["00007001", "2"]),
        (
            "address,id,pulse_value,reading\n1001,2001,10 l,1 m³\n2001,7002,10 l,2 m³",
            ["00002001", "00007002"],
        ),
        ("address,primary,pulse_value,reading\n1,2,10 l,1 m³\n2,1,10 l,2 m³", ["00001001", "00002001"]),
        ("address,primary\n1,2\n2,3", ["00001001", "00002001"]),
    ] {
        let site =
            Site::new([adapter_at(Model::PadPulsM1, 1001, &[1]), adapter_at(Model::PadPulsM1, 2001, &[2])]);
        let saved = site.as_built(plan);
        let named = Vec::from_iter(
            saved.lines().skip(1).map(|line| line.split(',').next().unwrap().trim_matches(['"', '='])),
        );
        assert_eq!(named, addresses, "{plan}");
        site.pulse(0, 0, 5);
        let ids = |site: &Site, list: &str| Vec::from_iter(site.billed(list).into_iter().map(|it| it.id));
        let bare = ids(&site.on_another_laptop(), &format!("address\n{}", named.join("\n")));
        for laptop in [&site, &site.on_another_laptop()] {
            laptop.assert_done(&saved);
            assert_eq!((ids(laptop, &saved), laptop.as_built(&saved)), (bare.clone(), saved.clone()));
        }
    }
    let bench = Site::new([adapter_at(Model::PadPulsM1, 1001, &[0])]);
    assert!(bench.as_built("address,primary\n0,5").contains("\n0,5"));
}
