//! A reading is a fact about one moment, and is written once.

use std::fs;

use mbus_proto::{Id, PrimaryAddress};
use mbus_sim::{Fault, Model};
use pulseconf_core::report::{Item, Report};
use pulseconf_core::{Language, Value};
use serde_json::json;

use crate::{Site, adapter, adapter_at};

const PLAN: &str = "address,pulse_value,reading\n5,10 l,45.12 m3";

/// An M1 on address 5 that has had [`PLAN`], and has counted on to 50.12 m³.
fn in_service() -> Site {
    let site = Site::new([adapter_at(Model::PadPulsM1, 1001, &[5])]);
    assert_eq!(run(&site, "plan.csv", PLAN, false), ("verified", 4512));
    site.pulse(0, 0, 500);
    site
}

/// The state of the first row, and the count of the first input.
fn run(site: &Site, name: &str, plan: &str, consent: bool) -> (&'static str, u64) {
    let state = site.run(name, plan, consent).unwrap()[0].state.name();
    let adapter = site.adapters().next().unwrap();
    (state, adapter.shown(&adapter.inputs()[0]))
}

fn primary(address: u8) -> Value {
    Value::Primary(PrimaryAddress::new(address).unwrap())
}

#[test]
fn a_reading_is_left_once_the_count_was_set_by_hand() {
    let site = in_service();
    site.write("5", Value::Counter(3));
    site.pulse(0, 0, 200);
    for (name, plan) in [("plan.csv", PLAN), ("copy.csv", PLAN), ("other.csv", "address,reading\n5,45120 l")]
    {
        assert_eq!(run(&site, name, plan, false), ("counter-left", 203));
    }
}

#[test]
fn a_corrected_medium_leaves_the_count() {
    let corrected = "address,pulse_value,reading,medium\n5,10 l,45.12 m3,warm water";
    for (site, state) in [(in_service(), "verified"), (in_service().on_another_laptop(), "counter-left")] {
        assert_eq!(run(&site, "plan.csv", corrected, false), (state, 5012));
        assert_eq!(site.read("5").inputs[0].settings.medium.unwrap().0, 0x06);
    }
}

#[test]
fn a_corrected_pulse_value_waits_for_a_new_reading() {
    let site = in_service();
    let item = site.run("plan.csv", &PLAN.replace("10 l", "1 l"), false).unwrap().remove(0);
    assert!(item.doubt.unwrap().to_string().contains("put today’s dial under reading"));
    assert_eq!(site.inputs(), ["5 00001001 14 1/1 5012"]);
}

#[test]
fn a_later_lower_reading_needs_consent_and_is_then_written_once() {
    for reading in ["2 m3", "0 m3"] {
        let site = Site::new([adapter_at(Model::PadPulsM1, 1001, &[5])]);
        site.run("plan.csv", "address,pulse_value,reading\n5,10 l,0 m3", false).unwrap();
        site.pulse(0, 0, 500);
        let later = format!("address,reading\n5,{reading}");
        let doubt = site.run("later.csv", &later, false).unwrap().remove(0).doubt.unwrap().to_string();
        assert!(doubt.contains("old_reading") && doubt.contains("--set-counters"), "{doubt}");

        let (state, count) = run(&site, "later.csv", &later, true);
        assert_eq!((state, count), ("verified", if reading == "0 m3" { 0 } else { 200 }));
        site.pulse(0, 0, 7);
        assert_eq!(run(&site, "later.csv", &later, true), ("written-earlier", count + 7));
    }
}

#[test]
fn a_reading_that_needed_no_write_is_used_too() {
    let site = Site::new([adapter_at(Model::PadPulsM1, 1001, &[5])]);
    assert_eq!(run(&site, "plan.csv", "address,counter\n5,0", false), ("unchanged", 0));
    site.pulse(0, 0, 40);
    assert_eq!(run(&site, "plan.csv", "address,primary,counter\n5,6,0", true), ("verified", 40));
}

#[test]
fn a_lost_write_that_was_to_lower_a_count_ends_like_an_unbroken_run() {
    for (model, addresses, plan, consent) in [
        (Model::PadPulsM2, &[1, 2][..], "address,sampling,counter\n1,short,\n2,short,100", true),
        (Model::HydroPort, &[0], "address,input,primary,counter\n0,1,7,\n0,2,7,100", false),
    ] {
        let new = || {
            let site = Site::new([adapter_at(model, 1001, addresses)]);
            site.pulse(0, 1, 500);
            site
        };
        let whole = new();
        whole.run("plan.csv", plan, consent).unwrap();
        assert!(whole.inputs()[1].ends_with(" 100"));
        let last_write = whole.bus.sent().iter().rposition(|frame| frame.get(6) == Some(&0x51)).unwrap();

        let site = new();
        site.bus.inject(Fault::LoseRequestAfter(last_write + 1));
        assert_eq!(site.run("plan.csv", plan, consent).unwrap()[1].state.name(), "failed");
        site.pulse(0, 1, 3);
        assert!(site.run("plan.csv", plan, false).unwrap().iter().all(|item| item.state.is_settled()));
        assert_eq!(site.inputs(), whole.inputs());
    }
}

#[test]
fn the_journal_follows_an_input_through_new_addresses_and_ids() {
    let site = in_service();
    site.write("5", Value::Id(Id(0x7001)));
    site.write("5", primary(9));
    site.write("9", Value::Id(Id(0x7002)));
    assert_eq!(run(&site, "plan.csv", PLAN, true), ("written-earlier", 5012));
    // The address that the row gives is no evidence either.
    assert_eq!(run(&site, "plan.csv", "address,primary,reading\n7002,5,45.12 m3", true), ("verified", 5012));
}

#[test]
fn the_plan_of_another_building_is_refused_or_set_apart() {
    let plan = "address,medium,pulse_value,reading\n5,water,10 l,45.12 m3";
    let site = Site::new([adapter_at(Model::PadPulsM1, 1001, &[5])]);
    assert_eq!(site.run("plan.csv", plan, false).unwrap()[0].in_use, None);

    let mut electricity = adapter_at(Model::PadPulsM1, 2002, &[5]);
    electricity
        .preset(0, |input| {
            (input.medium.0, input.unit, input.counter) = (2, mbus_proto::Unit::KILOWATT_HOUR, 783)
        })
        .unwrap();
    site.bus.swap(0, electricity);
    let refusal = site.run("plan.csv", plan, true).unwrap_err().to_string();
    assert!(refusal.contains("ID 00001001, but now PadPuls M1 00002002 answers"), "{refusal}");
    assert_eq!(site.inputs(), ["5 00002002 06 1/1 783"]);

    for plan in [plan, "address,model,primary\n5,PadPuls M2,6"] {
        let in_use = site.on_another_laptop().survey(plan).items()[0].in_use.clone().unwrap();
        assert!(in_use.to_string().ends_with("PadPuls M1, Electricity, at 783 kWh."), "{in_use}");
    }
}

#[test]
fn a_stranger_at_the_new_address_is_sent_nothing() {
    let site = Site::new([adapter_at(Model::PadPulsM2, 1001, &[11, 12])]);
    site.pulse(0, 0, 500);
    for (plan, state) in [
        ("address,primary,clock,due_date\n5,11,now,2030-01-01", "failed"),
        ("address,primary,counter\n5,11,100", "counter-left"),
        ("address,primary\n5,11", "unconfirmed"),
    ] {
        assert_eq!(run(&site, "plan.csv", plan, true), (state, 500));
    }
    assert!(site.bus.sent().iter().all(|frame| frame.get(6) != Some(&0x51)));
}

#[test]
fn a_pulse_value_alone_keeps_the_reading_as_it_is_at_the_write() {
    for model in [Model::HydroPort, Model::IzarPort] {
        for plan in ["address,input,pulse_value\n1,2,100 l", "address,input,denominator\n1,2,10"] {
            let site = Site::new([adapter(model, 1001)]);
            site.pulse(0, 1, 70);
            let survey = site.survey(plan);
            site.pulse(0, 1, 7);
            survey.apply(&mut site.session(), |_, _, _| {}).unwrap();
            assert_eq!(site.inputs()[1], "1 00001002 16 1/10 77");
        }
    }
}

#[test]
fn a_count_that_passes_the_reading_after_the_preview_is_not_lowered() {
    let site = Site::new([adapter_at(Model::PadPulsM1, 1001, &[5])]);
    let survey = site.survey("address,counter\n5,100");
    site.pulse(0, 0, 120);
    assert_eq!(survey.apply(&mut site.session(), |_, _, _| {}).unwrap()[0].state.name(), "failed");
    assert_eq!(site.inputs(), ["5 00001001 13 1/1 120"]);
}

const EXCHANGE: &str =
    "address,old_reading,reading,old_meter_number,meter_number\n5,50.15 m3,0.03 m3,W-17,W-42";

#[test]
fn an_exchange_is_written_once_on_any_laptop() {
    let site = in_service();
    assert_eq!(run(&site, "exchange.csv", EXCHANGE, false), ("verified", 3));
    assert_eq!(run(&site.on_another_laptop(), "exchange.csv", EXCHANGE, false), ("unchanged", 3));
    site.pulse(0, 0, 4000);
    assert_eq!(run(&site.on_another_laptop(), "exchange.csv", EXCHANGE, false), ("counter-left", 4003));
    // Not even when the new meter has come as far as the old one.
    site.pulse(0, 0, 1012);
    assert_eq!(
        run(&site, "renamed.csv", &EXCHANGE.replace("\n5,", "\n1001,"), true),
        ("written-earlier", 5015)
    );
    assert_eq!(run(&site, "plan.csv", PLAN, false), ("counter-left", 5015));
}

#[test]
fn an_exchange_for_another_count_changes_nothing_without_consent() {
    let (site, plan) = (in_service(), "address,id,pulse_value,old_reading,reading\n5,777,1 l,80 m3,0 m3");
    assert_eq!(run(&site, "exchange.csv", plan, false).0, "counter-left");
    assert_eq!(site.inputs(), ["5 00001001 14 1/1 5012"]);
    let record = site.run("exchange.csv", plan, true).unwrap().remove(0).exchange.unwrap();
    assert_eq!(
        (record.difference.unwrap(), record.old_meter, record.new_meter),
        ("-29.88".into(), "00001001".into(), "00000777".into())
    );
}

#[test]
fn journal_and_report_show_an_exchange() {
    let site = in_service();
    site.run("exchange.csv", EXCHANGE, false).unwrap();
    let entry = site.session().journal().read().unwrap().entries.pop().unwrap();
    assert_eq!(
        json!(entry.exchange),
        json!({ "unit": "m3", "old_reading": "50.15", "adapter_reading": "50.12", "difference": "-0.03", "old_meter": "W-17", "new_meter": "W-42" })
    );
    let (items, mut page): (Vec<Item>, _) = (site.run("exchange.csv", EXCHANGE, false).unwrap(), Vec::new());
    Report::new("demo", items).write([], Language::German, &mut page).unwrap();
    let page = String::from_utf8(page).unwrap();
    assert!(
        ["W-17", "50,15 m3", "50,12 m3", "-0,03 m3", "W-42"]
            .iter()
            .all(|cell| page.contains(&format!("<td>{cell}</td>")))
    );
}

#[test]
fn the_journal_of_the_first_release_shows_a_reading_as_used() {
    let site = in_service();
    let (mut session, path) = (site.session(), site.session().journal().path().to_owned());
    let old_line = |line: &str| {
        let mut line: serde_json::Value = serde_json::from_str(line).unwrap();
        line.as_object_mut().unwrap().retain(|key, _| !["run", "row", "exchange"].contains(&key.as_str()));
        line.to_string().replace("\"demo\"", "\"COM3\"") + "\n"
    };
    fs::write(&path, fs::read_to_string(&path).unwrap().lines().map(old_line).collect::<String>()).unwrap();
    session = pulseconf_core::Session::new(site.bus.link(), "COM3", session.journal().clone());
    let survey =
        pulseconf_core::plan::Plan::parse(PLAN.as_bytes()).unwrap().survey(&mut session, None, |_, _| {});
    assert_eq!(survey.unwrap().items()[0].state.name(), "written-earlier");
}
