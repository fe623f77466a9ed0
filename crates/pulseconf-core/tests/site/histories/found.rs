//! The shortest form of each fault that the histories have found.

use mbus_proto::{Id, Unit};
use mbus_sim::{Adapter, Model};
use pulseconf_core::Value;
use pulseconf_core::backup::{Backup, Choice};
use pulseconf_core::plan::{Plan, Roster};

use crate::{Site, adapter, adapter_at};

/// An adapter that other software has set up as 1 l × 10.
fn set_up_elsewhere(id: u32, primary: u8, litres: u64) -> Adapter {
    let mut adapter = adapter_at(Model::PadPulsM1, id, &[primary]);
    adapter
        .preset(0, |input| (input.unit, input.numerator, input.counter) = (Unit::LITRE, 10, litres))
        .unwrap();
    adapter
}

fn has_notes(site: &Site, list: &str) -> Vec<bool> {
    let roster = Roster::of_plan(Plan::parse(list.as_bytes()).unwrap(), None).unwrap();
    let readings = roster.read(&mut site.session(), false, |_| {}).unwrap().readings();
    readings.iter().map(|reading| reading.note.is_some()).collect()
}

#[test]
fn a_count_in_a_finer_unit_is_raised_to_the_reading() {
    let site = Site::new([set_up_elsewhere(1001, 5, 30_000)]);
    assert_eq!(site.apply("address,pulse_value,reading\n5,10 l,45.12 m3"), ["verified"]);
    assert_eq!(site.inputs(), ["5 00001001 14 1/1 4512"]);
}

#[test]
fn the_inputs_of_one_device_are_written_by_id_and_by_primary_address() {
    let site = Site::new([adapter_at(Model::HydroPort, 3001, &[4])]);
    let plan = "address,input,medium,pulse_value,reading\n00003001,1,water,10 l,7 m3\n4,2,water,10 l,1.2 m3";
    assert_eq!(site.apply(plan), ["verified"; 2]);
}

#[test]
fn a_swap_is_not_made_again_because_of_another_unit_or_one_row_that_does_not_fit() {
    let site = Site::new([set_up_elsewhere(1001, 2, 45_120), set_up_elsewhere(2001, 1, 5_220)]);
    let plan =
        |reading| format!("address,primary,pulse_value,reading\n1,2,10 l,{reading} m3\n2,1,10 l,5.00 m3");
    let before = site.inputs();
    assert!(site.try_apply(&plan("451.20")).is_err());
    site.try_apply(&plan("45.12")).unwrap();
    assert_eq!(site.inputs(), before);
}

#[test]
fn consent_to_the_0_of_a_replacement_is_remembered() {
    let site = Site::new([adapter_at(Model::PadPulsM1, 1001, &[5])]);
    let run = |consent| {
        site.run("plan.csv", "address,pulse_value,reading\n5,10 l,0 m3", consent).unwrap().remove(0).state
    };
    assert!(run(false).is_settled());
    let backup = Backup::of(&site.read("5")).unwrap();
    site.bus.swap(0, adapter(Model::PadPulsM1, 9001)).unwrap();
    backup.restore_to(&site.read("254"), Choice::default()).unwrap().carry_out(&mut site.session());
    assert!(!run(false).is_settled() && run(true).is_settled());
    site.pulse(0, 0, 17);
    assert!(run(false).is_settled());
}

#[test]
fn a_replacement_with_the_count_of_a_backup_from_the_first_day_is_not_done() {
    let (site, plan) = (
        Site::new([adapter_at(Model::PadPulsM1, 1001, &[5])]),
        "address,pulse_value,reading\n5,10 l,45.12 m3",
    );
    assert_eq!(site.apply(plan), ["verified"]);
    let (backup, mut choice) = (Backup::of(&site.read("5")).unwrap(), Choice::default());
    choice.counters = true;
    site.bus.swap(0, adapter(Model::PadPulsM1, 9001)).unwrap();
    backup.restore_to(&site.read("254"), choice).unwrap().carry_out(&mut site.session());
    assert_eq!((site.apply(plan), has_notes(&site, plan)), (vec!["counter-left"], vec![true]));
}

#[test]
fn the_record_outlasts_a_new_id_and_a_replacement() {
    let (site, plan) = (
        Site::new([adapter_at(Model::PadPulsM1, 1001, &[5])]),
        "address,pulse_value,reading\n5,10 l,45.12 m3",
    );
    assert_eq!(site.apply(plan), ["verified"]);
    site.write("5", Value::Id(Id::from_decimal(7001).unwrap()));
    let backup = Backup::of(&site.read("5")).unwrap();
    site.bus.swap(0, adapter(Model::PadPulsM1, 9001)).unwrap();
    backup.restore_to(&site.read("254"), Choice::default()).unwrap().carry_out(&mut site.session());
    assert_eq!(site.apply(plan), ["counter-left"]);
}

#[test]
fn a_chain_whose_first_input_is_not_found_does_not_bill_it_for_the_next_row() {
    let site = Site::new([set_up_elsewhere(7001, 13, 45_120), set_up_elsewhere(2001, 21, 5_220)]);
    let plan = "address,primary,pulse_value,reading\n00001001,13,10 l,45.12 m3\n13,21,10 l,5.00 m3";
    assert_eq!(has_notes(&site, plan), [true, true]);
}

#[test]
fn at_its_new_address_an_input_is_known_by_its_reading_unless_that_is_0() {
    let site = Site::new([set_up_elsewhere(1001, 21, 45_120), set_up_elsewhere(2001, 22, 0)]);
    let plan = "address,primary,pulse_value,reading\n1,21,10 l,45.12 m3\n2,22,10 l,0 m3";
    assert_eq!(has_notes(&site, plan), [false, true]);
    assert_eq!(site.apply(plan), ["unchanged", "unconfirmed"]);
    site.pulse(0, 0, 17);
    assert_eq!(site.apply(plan), ["unchanged", "unconfirmed"]);
}

#[test]
fn a_count_below_the_check_reading_is_billed_with_a_note() {
    let site = Site::new([set_up_elsewhere(1001, 1, 45_120), set_up_elsewhere(2001, 2, 55_120)]);
    assert_eq!(has_notes(&site, "address,check_reading\n1,50.00 m3\n2,50.00 m3"), [true, false]);
}

#[test]
fn a_copy_of_a_plan_keeps_its_ties_through_an_edit_once_it_has_been_run() {
    let (site, plan) =
        (Site::new([adapter_at(Model::PadPulsM1, 1001, &[5])]), "address,pulse_value,reading\n5,10 l,1 m3");
    for name in ["plan.csv", "copy.csv"] {
        assert!(site.run(name, plan, false).unwrap()[0].state.is_settled());
    }
    site.bus.swap(0, adapter_at(Model::PadPulsM1, 9001, &[5])).unwrap();
    assert!(site.run("copy.csv", "address,pulse_value,reading,medium\n5,10 l,1 m3,water", false).is_err());
}

#[test]
fn the_old_dial_of_an_exchange_is_not_taken_for_the_new_one_rolled_over() {
    let site = Site::new([set_up_elsewhere(1001, 5, 90_000)]);
    let plan = "address,old_reading,reading,check_reading\n5,90000 l,0 l,0 l";
    assert_eq!(has_notes(&site, plan), [true]);
    assert_eq!(site.apply(plan), ["verified"]);
    assert!(site.inputs()[0].ends_with(" 0"));
}

#[test]
fn a_dial_that_has_rolled_over_agrees_with_a_count_that_was_carried_over() {
    let site = Site::new([set_up_elsewhere(1001, 5, 0)]);
    site.write("5", pulseconf_core::Value::Counter(10_000_070));
    site.assert_done("address,reading,check_reading\n5,70 l,70 l");
}
