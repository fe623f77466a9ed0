//! One set of checks: a write, a restore and a plan warn and refuse alike, whatever the address.

use mbus_proto::{Date, DateTime};
use mbus_sim::{Fault, Model};
use pulseconf_core::backup::{Backup, Choice};
use pulseconf_core::{ErrorKind, Field, Prepared, Result, Settings, Verify};

use crate::{Site, adapter_at};

/// An M2 on addresses 1 and 2 with a due-date value of 40 m³ and a clock that is far off, and an M1 on 9.
fn site() -> Site {
    let mut m2 = adapter_at(Model::PadPulsM2, 1001, &[1, 2]);
    m2.preset(0, |input| (input.counter, input.due_counter) = (45_000, 40_000)).unwrap();
    m2.set_clock(DateTime::new(Date::new(2019, 3, 1).unwrap(), 9, 0).unwrap());
    Site::new([m2, adapter_at(Model::PadPulsM1, 4001, &[9])])
}

fn settings(values: &[(Field, &str)]) -> Settings {
    values.iter().map(|(field, typed)| field.parse(typed).unwrap()).collect()
}

fn preview(site: &Site, address: &str, values: &[(Field, &str)]) -> Result<Prepared> {
    site.session().preview(&site.read(address), 1, &settings(values).into())
}

fn said(texts: impl IntoIterator<Item = impl ToString>) -> String {
    texts.into_iter().map(|text| text.to_string() + "\n").collect()
}

#[test]
fn a_write_a_restore_and_a_plan_give_the_same_warnings() {
    for (values, warning) in [
        (&[(Field::Unit, "10 l"), (Field::Counter, "4500")][..], "40.000 m³ will read as 400.00 m³"),
        (&[(Field::NextDueDate, "2040-01-01")], "The clock says 2019-03-01"),
        (&[(Field::Tariff, "on")], "A meter at input 2 is no longer counted"),
        (&[(Field::Tariff, "on"), (Field::Numerator, "10")], "their units or pulse values differ"),
    ] {
        for address in ["1", "00001001"] {
            let prepared = preview(&site(), address, values).unwrap();
            assert!(said(prepared.warnings.iter().map(|remark| &remark.text)).contains(warning), "{warning}");

            let (headers, cells): (Vec<_>, Vec<_>) =
                values.iter().map(|(field, typed)| (field.name(), *typed)).unzip();
            let survey =
                site().survey(&format!("address,{}\n{address},{}", headers.join(","), cells.join(",")));
            assert!(said(&survey.items()[0].notes).contains(warning), "{warning}");

            let (source, target) = (site(), site());
            let written =
                source.session().write(&source.read(address), 1, &settings(values), Verify::Always).unwrap();
            let mut restore = Backup::of(&written.device)
                .unwrap()
                .restore_to(&target.read(address), Choice::default())
                .unwrap();
            restore.check(&mut target.session()).unwrap();
            assert!(said(&restore.items[0].notes).contains(warning), "{warning}");
        }
    }
}

#[test]
fn a_unit_alone_says_what_becomes_of_a_pulse() {
    let warnings = preview(&site(), "9", &[(Field::Unit, "10 l"), (Field::Counter, "0")]).unwrap().warnings;
    assert!(warnings[0].text.to_string().ends_with("from 1 l to 10 l."));
}

#[test]
fn rows_that_agree_on_a_tariff_pair_and_its_clock_get_no_false_warning() {
    let survey =
        site().survey("address,tariff,numerator,clock,due_date\n1,on,10,now,2040-01-01\n2,on,10,,2040-01-01");
    let notes = said(survey.items().iter().flat_map(|item| &item.notes));
    assert!(notes.contains("takes over") && !notes.contains("differ") && !notes.contains("clock"), "{notes}");
}

#[test]
fn an_address_that_another_device_has_is_asked_about_before_sending() {
    let site = site();
    for address in ["1", "00001001"] {
        for (field, typed, owner) in [
            (Field::Primary, "9", "M1 00004001"),
            (Field::Id, "00004001", "M1"),
            (Field::Primary, "2", "M2 00001002"),
        ] {
            let question =
                preview(&site, address, &[(field, typed)]).unwrap().question().unwrap().to_string();
            assert!(question.contains(&format!("already used on the bus, by PadPuls {owner}")), "{question}");
        }
        assert_eq!(preview(&site, address, &[(Field::Primary, "30")]).unwrap().question(), None);
    }
    assert!(site.bus.sent().iter().all(|frame| frame.get(6) != Some(&0x51)));
}

#[test]
fn two_devices_are_never_left_alike_in_both_addresses() {
    let twin = [(Field::Primary, "9"), (Field::Id, "00004001")];
    let (site, untouched) = (site(), site().inputs());
    for address in ["1", "00001001"] {
        assert_eq!(preview(&site, address, &twin).unwrap_err().kind(), ErrorKind::Invalid);
        let refusal =
            site.session().write(&site.read(address), 1, &settings(&twin), Verify::Always).unwrap_err();
        assert!(
            refusal.to_string().contains("PadPuls M1 00004001 has the same primary address and the same ID")
        );

        let mut restore =
            Backup::of(&site.read("9")).unwrap().restore_to(&site.read(address), Choice::default()).unwrap();
        assert!(
            restore.check(&mut site.session()).is_err()
                && restore.carry_out(&mut site.session())[0].1.is_err()
        );
    }
    assert_eq!(site.inputs(), untouched);

    // Nor in two steps, nor among the ports of one device.
    site.write("1", twin[1].0.parse(twin[1].1).unwrap());
    assert!(site.session().write(&site.read("1"), 1, &settings(&twin[..1]), Verify::Always).is_err());
    site.bus.remove(1);
    assert!(preview(&site, "254", &[(Field::Primary, "2"), (Field::Id, "00001002")]).is_err());
}

#[test]
fn a_restore_carries_over_the_count_of_the_last_read() {
    let (source, site) = (site(), site());
    source
        .session()
        .write(
            &source.read("9"),
            1,
            &settings(&[(Field::Unit, "100 ml"), (Field::Counter, "0")]),
            Verify::Always,
        )
        .unwrap();
    let restore =
        Backup::of(&source.read("9")).unwrap().restore_to(&site.read("9"), Choice::default()).unwrap();
    site.pulse(1, 0, 12);
    restore.carry_out(&mut site.session());
    assert_eq!(site.inputs()[2], "9 00004001 12 1/1 120");
}

#[test]
fn only_a_value_that_cannot_come_by_itself_proves_a_write() {
    // Pulses arrive during each write, so the old count could reach what is read back.
    for (other, fault, is_verified) in [
        ((Field::Clock, "2019-03-01T09:01"), Some(Fault::IgnoreWrites), false),
        ((Field::Clock, "2019-03-01T09:01"), None, false),
        ((Field::Clock, "2030-01-01T09:00"), None, true),
        ((Field::Numerator, "2"), None, true),
    ] {
        let mut m2 = adapter_at(Model::PadPulsM2, 1001, &[1, 2]);
        m2.set_clock(DateTime::new(Date::new(2019, 3, 1).unwrap(), 9, 0).unwrap());
        m2.preset(0, |input| input.counter = 1000).unwrap();
        let site = Site::new([]);
        site.bus.add(mbus_sim::Slave::from(m2).pulses(0, std::time::Duration::from_millis(100)));
        site.bus.advance(std::time::Duration::from_secs(60));
        fault.into_iter().for_each(|fault| site.bus.inject(fault));
        let device = site.read("1");
        let count = (device.inputs[0].settings.counter.unwrap() + 7).to_string();
        let result =
            site.session().write(&device, 1, &settings(&[other, (Field::Counter, &count)]), Verify::Always);
        assert_eq!(result.is_ok(), is_verified, "{other:?}: {result:?}");
    }
}

#[test]
fn a_write_by_id_that_is_not_held_may_have_been_diverted() {
    let site = site();
    site.bus.inject(Fault::IgnoreWrites);
    for (address, is_by_id) in [("00004001", true), ("9", false)] {
        let failure = site
            .session()
            .write(&site.read(address), 1, &settings(&[(Field::Counter, "77")]), Verify::Always)
            .unwrap_err();
        assert_eq!(failure.to_string().contains("another master"), is_by_id);
    }
}

#[test]
fn a_renumbering_warns_of_the_pulse_that_an_m1_can_lose() {
    let site = Site::new([1001, 2002].map(|id| adapter_at(Model::PadPulsM1, id, &[9])));
    let moves = site.session().scan(&mbus_link::ScanOptions::default(), |_| {}).renumbering();
    assert!(said(moves[0].warnings()).contains("a pulse during the write itself is lost"));
}
