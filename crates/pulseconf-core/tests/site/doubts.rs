//! Rows that the bus or the record speaks against, although nothing of theirs is to be written.

use mbus_sim::Model;
use pulseconf_core::plan::Roster;
use pulseconf_core::{Field, Value};

use crate::Site;
use crate::life::counting;
use crate::lists::parse;

const W1: &str = "address,meter_number,pulse_value,reading\n5,W1,10 l,45.12 m3";

fn set_for_w1() -> Site {
    let site = Site::new([counting(Model::PadPulsM1, 1001, &[5], 1, 0)]);
    assert_eq!(site.state(W1, false), "verified");
    site
}

#[test]
fn a_cell_that_a_readout_passes_over_does_not_hide_an_unwritten_meter() {
    let site = set_for_w1();
    let note =
        |cells| site.note(&format!("address,meter_number,old_reading,reading,medium,due_date\n5,{cells}"));
    for cells in ["W9,45.12 m3,0.03 m3,water,31.12.", "W9,45.12 m3,0.03 m3,watr,"] {
        assert!(note(cells).contains("exchange is not written yet"), "{cells}: {}", note(cells));
    }
    assert!(note("W1,,500 m3,,31.12.").contains("reading is not written yet"));
    for cells in ["W1,45.12 m3,,,", ",45.12,0.03 m3,,", ",n.v.,500 m3,,"] {
        assert!(note(cells).contains("may not be written yet"), "{cells}: {}", note(cells));
    }
    assert_eq!([note("W1,,n.v.,,"), note(",n.v.,45.12 m3,,")], ["", ""]);
    assert!(site.note("address,pulse_value,reading\n5,1 l,n.v.").contains("10 l"));

    assert_eq!(site.state("address,old_reading,reading\n5,45.12 m3,0 m3", false), "verified");
    assert!(note(",90 m3,0.03,,").contains("may not be written yet"));
    assert_eq!(note(",45.12 m3,0.03,,"), "");
}

#[test]
fn a_list_that_names_another_meter_than_the_record_is_told_so_by_all_three_jobs() {
    let (site, list) = (set_for_w1(), "address,meter_number\n5,W7");
    let says = |text: String| assert!(text.contains("for the meter W1, and the row names W7"), "{text}");
    says(site.note(list));
    says(site.findings(list, false).concat());
    says(site.survey(list).items()[0].notes[0].to_string());
    let other =
        |reading| site.survey(&format!("address,meter_number,reading\n5,W7,{reading}")).items()[0].clone();
    says(other("300 m3").in_use.unwrap().to_string());
    says(other("3 m3").doubt.unwrap().to_string());

    site.assert_done("address,meter_number\n5,0w-1");

    site.pulse(0, 0, 9000);
    says(site.note("address,meter_number,reading\n5,W7,100 m3"));
    site.assert_done("address,meter_number,reading,check_reading\n5,W7,135.11 m3,135.11 m3");
    site.assert_done(list);
}

#[test]
fn an_old_row_at_0_does_not_take_back_an_exchange_to_0() {
    let (site, old) = (set_for_w1(), "address,meter_number,reading\n5,W1,0 m3");
    assert_eq!(site.state(old, true), "verified");
    site.pulse(0, 0, 9000);
    let exchange = "address,old_meter_number,meter_number,old_reading,reading\n5,W1,W7,90 m3,0 m3";
    assert_eq!(site.run("exchange.csv", exchange, false).unwrap()[0].state.name(), "verified");
    site.assert_left(old, "for the meter W7, and the row names W1");
}

#[test]
fn an_exchange_of_another_meter_than_the_inputs_is_left() {
    let site = set_for_w1();
    let exchange =
        |old| format!("address,old_meter_number,meter_number,old_reading,reading\n5,{old},W9,46 m3,0 m3");
    site.assert_left(&exchange("W3"), "for the meter W1, and the row names W3");
    assert_eq!(site.state(&exchange("w-1"), false), "verified");
    site.assert_done(&exchange("w-1"));
}

#[test]
fn a_reading_that_is_corrected_upwards_too_late_has_a_note() {
    let (site, corrected) = (set_for_w1(), W1.replace("45.12", "84.12"));
    site.pulse(0, 0, 9000);
    site.assert_left(&corrected, "last set to 45.12 m³");
    assert!(site.note(&corrected).contains("may not be the count"));
}

#[test]
fn a_row_with_another_pulse_value_is_not_told_that_a_dial_would_settle_it() {
    let site = set_for_w1();
    site.assert_left(&W1.replace("10 l", "1 l"), "another pulse value than the row");
}

#[test]
fn a_reading_of_another_quantity_or_model_than_its_rows_has_a_note() {
    let site = set_for_w1();
    let note = |cells| site.note(&format!("address,medium,model\n5,{cells}"));
    for cells in ["electricity,", ",padpuls-m2"] {
        assert!(note(cells).starts_with("MAY BE ANOTHER’S"), "{cells}: {}", note(cells));
    }
    assert_eq!(note("cold water,padpuls-m1"), "");
}

#[test]
fn two_meters_on_a_tariff_pair_are_a_finding_and_a_note() {
    let site = Site::new([crate::adapter_at(Model::PadPulsM2, 1001, &[1, 2])]);
    let [two, one] = ["4712", "04711-2"].map(|second| format!("address,meter_number\n1,4711 HT\n2,{second}"));
    let told = |list: &str| {
        let note = site.billed(list).remove(1).note.map(|note| note.to_string()).unwrap_or_default();
        [note, site.findings(list, false).concat()].map(|text| text.contains("name different meters"))
    };
    assert_eq!(told(&two), [false; 2]);
    site.write("1", Value::Tariff(true));
    assert_eq!([told(&two), told(&one)], [[true; 2], [false; 2]]);
    // It may now be another adapter's, whose first input is not listed.
    site.write("2", Field::Id.parse("77709876").unwrap());
    assert_eq!(told(&two), [false; 2]);
    site.write("2", Field::Id.parse("00004712").unwrap());
    assert_eq!([told(&two), told(&one)], [[true; 2], [false; 2]]);
}

#[test]
fn a_due_date_that_moves_for_the_other_port_too_is_warned_of() {
    let site = Site::new([crate::adapter_at(Model::PadPulsM2, 1001, &[1, 2])]);
    let warns = |date| {
        let survey = site.survey(&format!("address,due_date\n2,{date}"));
        survey.items()[0].warnings.iter().any(|it| it.to_string().contains("one due date"))
    };
    assert!(!warns("2077-06-30"));
    site.write("1", Field::NextDueDate.parse("2077-12-31").unwrap());
    assert_eq!([warns("2077-06-30"), warns("2078-12-31")], [true, false]);
}

#[test]
fn two_inputs_side_by_side_are_refused_with_a_way_out() {
    let list = "Wohnung;Sekundäradresse;;Wohnung;Sekundäradresse\nWE1;10000001;;WE3;10000003";
    let refusal = Roster::of_plan(parse(list, &[]), None).unwrap_err().to_string();
    assert!(refusal.contains("side by side") && refusal.contains("#5=note"), "{refusal}");
    assert!(Roster::of_plan(parse(list, &[("#5", "note")]), None).is_ok());

    assert!(Roster::of_plan(parse(list.replace("03", "01"), &[]), None).is_ok());

    let grouped = parse("Wohnung;Sekundäradresse KW\nWE1;10000001", &[]);
    assert!(grouped.problems().iter().any(|it| it.text.to_string().contains("KW=address")), "{grouped:?}");
}

#[test]
fn a_meter_without_an_address_is_named_as_not_read() {
    let site = set_for_w1();
    let list = parse("Wohnung;M-Bus-Adresse;Zählernummer\nWE1;5;W1\nWE4;;79", &[]);
    let readout = Roster::of_plan(list, None).unwrap().read(&mut site.session(), false, |_| {}).unwrap();
    assert!(
        readout.problems[0].to_string().starts_with("NOT READ. WE4, 79: Row 3"),
        "{:?}",
        readout.problems
    );
}
