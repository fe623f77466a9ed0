//! Interrupted and repeated runs.

use std::time::Duration;

use mbus_proto::{Date, DateTime};
use mbus_sim::{Fault, Model};

use crate::{Site, adapter, adapter_at};

/// Interrupts `plan` after each of its telegrams in turn, and resumes it to the state of a whole run.
/// In between, each input whose count was set gets ten pulses, which must all be kept.
fn interrupt_everywhere(new: impl Fn() -> Site, plan: &str, keeps_journal: bool) {
    let (whole, untouched) = (new(), new().inputs());
    assert!(whole.apply(plan).iter().all(|state| *state == "verified"));
    let finished = whole.inputs();
    for telegrams in 1..whole.bus.sent().len() {
        let (site, expected) = (new(), Site::new(whole.adapters()));
        site.bus.inject(Fault::VanishAfter(telegrams));
        assert!(!site.try_apply(plan).is_ok_and(|items| items.iter().all(|item| item.state.is_settled())));
        site.bus.heal();
        site.bus.advance(Duration::from_secs(5));

        let inputs: Vec<_> = site
            .adapters()
            .enumerate()
            .flat_map(|(slave, adapter)| (0..adapter.inputs().len()).map(move |input| (slave, input)))
            .collect();
        let count = |line: &str| line.rsplit(' ').next().map(str::to_owned);
        for (at, line) in site.inputs().iter().enumerate() {
            let is_set = count(line) == count(&finished[at]) && count(line) != count(&untouched[at]);
            // Without the journal, nothing tells half of a write in several telegrams from none.
            if is_set && (keeps_journal || *line == finished[at]) {
                site.pulse(inputs[at].0, inputs[at].1, 10);
                expected.pulse(inputs[at].0, inputs[at].1, 10);
            }
        }
        let site = if keeps_journal { site } else { site.on_another_laptop() };
        let items =
            site.try_apply(plan).unwrap_or_else(|error| panic!("after {telegrams} telegrams: {error}"));
        assert_eq!(items.iter().find_map(|item| item.failure()), None, "after {telegrams} telegrams");
        assert_eq!(site.inputs(), expected.inputs(), "after {telegrams} telegrams");
    }
}

#[test]
fn a_plan_of_mixed_models_resumes_from_every_telegram() {
    let new = || {
        Site::new([
            adapter(Model::PadPulsM2, 1001),
            adapter(Model::HydroPort, 2001),
            adapter_at(Model::PadPulsM1, 3001, &[9]),
            adapter(Model::Hri, 4001),
        ])
    };
    let plan = "\
address,input,primary,id,medium,pulse_value,reading,due_date
1001,,11,7001,,10 l,45.12 m³,2030-01-01
1002,,,,,,2 m³,2030-01-01
1,1,12,7002,,100 imp/kWh,78 kWh,
1,2,,,,2.5 l,830.5 m³,
9,,13,,gas,0.1 m³,12.3 m³,
4001,,14,7003,,,1207.031 m³,";
    interrupt_everywhere(new, plan, true);
    interrupt_everywhere(new, plan, false);
}

#[test]
fn a_plan_for_address_254_resumes_from_every_telegram() {
    let plan = "address,input,primary,id,counter\n254,1,1,7001,100\n254,2,2,7002,200";
    interrupt_everywhere(|| Site::new([adapter(Model::PadPulsM2, 1001)]), plan, false);
}

#[test]
fn a_chain_of_addresses_resumes_from_every_telegram() {
    let new = || {
        Site::new(
            [1, 2, 3].map(|primary| adapter_at(Model::PadPulsM1, 1000 + u32::from(primary), &[primary])),
        )
    };
    for plan in
        ["address,primary\n1,2\n2,3\n3,4", "address,id,counter\n1001,1002,100\n1002,1003,200\n1003,1004,300"]
    {
        interrupt_everywhere(new, plan, true);
        interrupt_everywhere(new, plan, false);
    }
}

#[test]
fn a_swap_of_addresses_resumes_from_every_telegram() {
    let new =
        || Site::new([adapter_at(Model::PadPulsM2, 1001, &[1, 2]), adapter_at(Model::HydroPort, 2001, &[3])]);
    let plan = "address,input,primary,counter\n1,,2,100\n2,,3,200\n3,1,1,300\n3,2,1,400";
    interrupt_everywhere(new, plan, true);

    // Another laptop sees inputs that hold either row's values, and sets no counter on a guess.
    let site = Site::new([adapter_at(Model::PadPulsM2, 1001, &[1, 2])]);
    let plan = "address,primary,counter\n1,2,100\n2,1,100";
    assert_eq!(site.apply(plan), ["verified"; 2]);
    assert_eq!(site.apply(plan), ["written-earlier"; 2]);
    assert!(site.on_another_laptop().try_apply(plan).unwrap_err().to_string().contains("put that ID"));

    let plan = "address,primary,numerator\n1,2,5\n2,1,10";
    assert_eq!(site.on_another_laptop().apply(plan), ["verified"; 2]);
    assert_eq!(site.on_another_laptop().apply(plan), ["unchanged"; 2]);
}

#[test]
fn a_count_above_the_plan_is_only_lowered_on_an_input_that_is_not_set_up() {
    let site = Site::new([adapter_at(Model::PadPulsM1, 1001, &[1])]);
    site.pulse(0, 0, 500);
    let left = site.try_apply("address,counter\n1,100").unwrap().remove(0);
    assert_eq!(
        (left.state.name(), site.inputs()),
        ("counter-left", vec!["1 00001001 13 1/1 500".to_owned()])
    );
    assert!(left.notes[0].to_string().starts_with("The count stays at 0.500 m³"));

    // A new address is no evidence, but a new pulse value is.
    assert_eq!(site.apply("address,primary,counter\n1,2,100"), ["counter-left"]);
    assert_eq!(site.inputs(), ["2 00001001 13 1/1 500"]);
    assert_eq!(site.apply("address,numerator,counter\n2,5,100"), ["verified"]);
    site.pulse(0, 0, 200);
    assert_eq!(site.apply("address,numerator,counter\n2,5,100"), ["written-earlier"]);
    assert_eq!(site.on_another_laptop().apply("address,numerator,counter\n2,5,100"), ["counter-left"]);
    // A mended address does not make the old reading due again.
    assert_eq!(site.apply("address,primary,counter\n1001,3,100"), ["verified"]);
    assert_eq!(site.inputs(), ["3 00001001 13 5/1 1100"]);
}

#[test]
fn a_device_that_is_new_again_needs_a_new_reading() {
    for plan in ["address,primary,counter\n1001,5,100", "address,counter\n1001,100"] {
        let site = Site::new([adapter(Model::PadPulsM1, 1001)]);
        assert_eq!(site.apply(plan), ["verified"]);
        site.bus.swap(0, adapter(Model::PadPulsM1, 1001));
        assert_eq!(site.apply(plan), ["counter-left"]);
        assert_eq!(site.apply(&plan.replace(",100", ",130")), ["verified"]);
    }
}

#[test]
fn neither_a_passed_due_date_nor_a_roll_over_is_written_back() {
    let mut m2 = adapter(Model::PadPulsM2, 1001);
    m2.set_clock(DateTime::new(Date::new(2029, 12, 31).unwrap(), 23, 0).unwrap());
    let (site, plan) = (Site::new([m2]), "address,primary,counter,due_date\n1001,5,99999990,2030-01-01");
    site.apply(plan);
    site.pulse(0, 0, 25);
    site.bus.advance(Duration::from_secs(7200));
    assert_eq!(site.apply(plan), ["counter-left"]);
    assert_eq!(site.inputs()[0], "5 00001001 13 1/1 15");
    assert_eq!(site.adapters().next().unwrap().next_due_date(), Date::new(2031, 1, 1));
}
