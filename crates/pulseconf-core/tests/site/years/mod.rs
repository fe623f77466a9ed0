//! One flat over the years: no counted pulse is dropped in silence, and a row that is right is in order.

mod flat;
mod random;

use mbus_sim::Model;
use pulseconf_core::internal::Run;
use pulseconf_core::plan::Plan;
use pulseconf_core::{Field, Value};

use crate::{Site, adapter, adapter_at};
use flat::*;

#[test]
fn a_corrected_start_is_doubtful_and_todays_dial_settles_it() {
    for mut flat in Flat::each("45.12 m³", 3322) {
        flat.edit(&[(READING, "145.12 m³")]);
        flat.assert_doubtful("33.22");
        flat.edit(&[(DIAL, "178.34 m³")]);
        assert_eq!(flat.apply(By::Script).state.name(), "counter-left");
        assert_eq!(flat.apply(By::Consent).state.name(), "verified");
        flat.assert_in_order(17_834);
    }
}

#[test]
fn what_a_script_has_dropped_stays_a_finding_and_a_note_until_a_dial_is_written() {
    for mut flat in Flat::each("45.12 m³", 3322) {
        flat.edit(&[(READING, "145.12 m³")]);
        let item = flat.apply(if flat.keeping == Keeping::Folder { By::Consent } else { By::Script });
        assert!(item.state.is_settled() && item.is_doubtful && flat.count() == 14_512);
        flat.pulse(100);
        flat.apply(By::Script);
        let complaints = flat.complaints();
        assert!(complaints.len() == 2 && complaints.iter().all(|it| it.contains("33.22")), "{complaints:?}");
        flat.edit(&[(DIAL, "179.34 m³")]);
        assert!(flat.apply(By::Script).doubt.unwrap().to_string().contains("--set-counters"));
        flat.apply(By::Consent);
        flat.assert_in_order(17_934);
    }
}

#[test]
fn a_prefilled_exchange_without_the_old_dial_is_doubtful() {
    for mut flat in Flat::each("0.03 m³", 6213) {
        flat.edit(&[(PULSE, "1 l"), (READING, "0.05 m³"), (NUMBER, "W-42")]);
        flat.assert_doubtful("62.13");
    }
}

#[test]
fn a_late_exchange_is_right_with_its_date_or_todays_dial() {
    for (evidence, pulses) in
        [((DATE, "2020-01-01"), 154), ((DATE, "1.1.2020"), 900), ((DIAL, "1.57 m³"), 154)]
    {
        for mut flat in Flat::each("45.12 m³", 3322 + pulses) {
            flat.edit(&[(READING, "0.03 m³"), (OLD_DIAL, "78.34 m³"), (NUMBER, "W-42"), evidence]);
            assert_eq!(flat.apply(By::Person).state.name(), "verified");
            flat.assert_in_order(3 + pulses as u64);
        }
    }
}

#[test]
fn a_late_exchange_without_either_is_written_and_a_finding() {
    for mut flat in Flat::each("45.12 m³", 3322 + 154) {
        flat.edit(&[(READING, "0.03 m³"), (OLD_DIAL, "78.34 m³"), (NUMBER, "W-42")]);
        assert_eq!((flat.apply(By::Person).state.name(), flat.count()), ("verified", 3));
        assert!(flat.complaints()[0].contains("1.54"));
        flat.edit(&[(DIAL, "0.03 m³")]);
        flat.assert_in_order(3);
    }
}

#[test]
fn an_exchange_that_is_still_to_come_is_doubtful_and_a_word_for_its_date_stops_nothing() {
    for mut flat in Flat::each("45.12 m³", 3322) {
        flat.edit(&[(READING, "0.03 m³"), (OLD_DIAL, "78.34 m³"), (DATE, "2079-01-01")]);
        assert_eq!((flat.apply(By::Person).is_doubtful, flat.count()), (true, 7834));
        flat.edit(&[(DATE, "open")]);
        assert!(flat.apply(By::Person).warnings[0].to_string().contains("“open”"));
        flat.assert_in_order(3);
    }
}

#[test]
fn a_dial_of_the_old_meter_is_never_written_for_the_new_one() {
    for mut flat in Flat::each("45.12 m³", 3322) {
        flat.edit(&[(READING, "0.03 m³"), (OLD_DIAL, "78.34 m³"), (DIAL, "50 m³")]);
        assert_eq!((flat.apply(By::Consent).state.name(), flat.count()), ("verified", 3));
    }
}

#[test]
fn a_spare_does_not_get_the_old_start_and_its_id_with_todays_dial_is_enough() {
    for mut flat in Flat::each("45.12 m³", 3322) {
        flat.bus.swap(0, adapter(Model::PadPulsM2, 2001)).unwrap();
        flat.edit(&[(ADDRESS, "2001")]);
        flat.assert_doubtful("another adapter");
        flat.edit(&[(DIAL, "80 m³")]);
        assert_eq!(flat.apply(By::Person).state.name(), "verified");
        flat.assert_in_order(8000);
    }
}

#[test]
fn a_correction_to_todays_dial_continues_the_meter() {
    for mut flat in Flat::each("45.12 m³", 3322) {
        flat.write(Value::Counter(7700));
        flat.assert_in_order(7700);
    }
}

#[test]
fn a_corrected_meter_number_is_in_order_unless_the_reading_is_any_new_meters() {
    for mut flat in Flat::each("45.12 m³", 3322) {
        flat.edit(&[(NUMBER, "W-71")]);
        flat.assert_in_order(7834);
        flat.edit(&[(OLD_NUMBER, "W-71"), (OLD_DIAL, "84.61 m³"), (READING, "0 m³"), (NUMBER, "W-9")]);
        assert_eq!(flat.apply(By::Script).state.name(), "verified");
    }
    for mut flat in Flat::each("0.03 m³", 3322) {
        flat.edit(&[(NUMBER, "W-71")]);
        assert_eq!(flat.apply(By::Script).state.name(), "counter-left");
        flat.edit(&[(DIAL, "33.25 m³")]);
        flat.assert_in_order(3325);
    }
}

#[test]
fn the_later_of_two_corrected_meter_numbers_holds_on_both_laptops() {
    for mut flat in Flat::each("0.03 m³", 0) {
        for number in ["W-30", "W-31"] {
            flat.edit(&[(NUMBER, number)]);
            assert!(flat.apply(By::Script).state.is_settled());
        }
        flat.pulse(45);
        flat.assert_in_order(48);
    }
}

#[test]
fn a_start_that_is_carried_forward_to_the_due_date_value_is_in_order() {
    for mut flat in Flat::each("45.12 m³", 1488) {
        let device = flat.write(Field::Clock.parse("now").unwrap());
        flat.session().freeze(&device).unwrap();
        flat.pulse(500);
        flat.edit(&[(READING, "60 m³")]);
        flat.assert_in_order(6500);
    }
}

#[test]
fn a_vacant_flat_is_exchanged_twice_at_the_same_dial() {
    for mut flat in Flat::each("0 m³", 0) {
        for [old, new] in [["W-17", "W-42"], ["W-42", "W-99"]] {
            flat.edit(&[(OLD_DIAL, "0 m³"), (OLD_NUMBER, old), (NUMBER, new)]);
            assert!(flat.apply(By::Person).state.is_settled());
            assert_eq!(flat.complaints(), [""; 0]);
        }
        flat.assert_in_order(0);
    }
}

#[test]
fn a_mended_multiplier_asks_for_todays_dial() {
    for mut flat in Flat::each("45.12 m³", 3322) {
        flat.stop_and_mend();
        assert!(flat.complaints()[0].contains("today’s dial") && !flat.apply(By::Script).warnings.is_empty());
        flat.edit(&[(DIAL, "90 m³")]);
        flat.apply(By::Consent);
        flat.assert_in_order(9000);
    }
}

#[test]
fn two_buildings_that_give_one_id_are_told_apart_on_one_laptop() {
    let one = Site::new([adapter_at(Model::PadPulsM1, 1001, &[5])]);
    let other = Site::new([adapter_at(Model::PadPulsM1, 2002, &[5])]);
    let other = Site { bus: other.bus, laptop: one.laptop };
    let list = |reading, place| {
        format!("address,id,pulse_value,reading,location\n5,00000001,10 l,{reading},{place}")
    };
    let visits = [
        (&one.bus, "a.csv", list("45.12 m³", "Mill Lane")),
        (&other.bus.clone(), "b.csv", list("7 m³", "High Street")),
    ];
    let mut laptop = other;
    for state in ["verified", "written-earlier"] {
        for (bus, name, list) in &visits {
            laptop.bus = (*bus).clone();
            assert_eq!(laptop.run(name, list, false).unwrap()[0].state.name(), state, "{name}");
            laptop.pulse(0, 0, 50);
        }
    }
}

#[test]
fn a_run_is_limited_to_a_row_or_an_address() {
    let site = Site::new([adapter_at(Model::PadPulsM2, 1001, &[5, 6])]);
    let plan = Plan::parse("address,pulse_value,reading\n5,10 l,1 m³\n6,10 l,2 m³".as_bytes()).unwrap();
    let rows = |run: Run| {
        let survey = plan.survey_for(&run, &mut site.session(), None, |_, _| {}).ok()?;
        let items = survey.apply(&mut site.session(), |_, _, _| {}).unwrap();
        Some(Vec::from_iter(items.iter().flat_map(|item| item.row)))
    };
    let at = |address| Run { address: pulseconf_core::parse_address(address).ok(), ..Run::default() };
    assert_eq!(rows(Run { rows: vec![3], ..Run::default() }), Some(vec![3]));
    assert_eq!(
        Vec::from_iter(site.adapters().next().unwrap().inputs().iter().map(|it| it.counter)),
        [0, 200]
    );
    assert_eq!([rows(at("00001001")), rows(at("6"))], [Some(vec![2]), Some(vec![3])]);
    assert_eq!([rows(at("7")), rows(Run { rows: vec![1], ..Run::default() })], [None, None]);
}

#[test]
fn the_cases_of_the_page_on_counters_end_as_it_says() {
    let exchange = [(OLD_DIAL, "30.80 m³"), (READING, "0.10 m³"), (DATE, "2020-01-01")];
    let lowered = [(READING, "2.00 m³"), (DIAL, "13.00 m³")];
    let cases: [(&[(usize, &str)], _, _, _); 12] = [
        (&[(LOCATION, "Flat 2")], By::Consent, true, 3100),
        (&[(READING, "200.00 m³")], By::Script, true, 20_000),
        (&[(READING, "200.00 m³")], By::Person, false, 3100),
        (&lowered, By::Consent, true, 1300),
        (&lowered, By::Script, false, 3100),
        (&[(NUMBER, "A-7")], By::Script, true, 3100),
        (&exchange, By::Script, true, 30),
        (&exchange[..2], By::Script, true, 10),
        (&[(DIAL, "35.00 m³")], By::Script, true, 3100),
        (&[(DIAL, "35.00 m³")], By::Consent, true, 3500),
        (&[(DIAL, "25.00 m³")], By::Consent, true, 3100),
        (&[(ADDRESS, "2001"), (DIAL, "32.50 m³")], By::Script, true, 3250),
    ];
    for (cells, by, is_settled, count) in cases {
        for mut flat in Flat::each("20.00 m³", 1100) {
            if cells[0].0 == ADDRESS {
                flat.bus.swap(0, adapter(Model::PadPulsM2, 2001)).unwrap();
            }
            flat.edit(cells);
            // In a folder, a script needs consent for the doubtful second case.
            let by = if flat.keeping == Keeping::Folder && count == 20_000 { By::Consent } else { by };
            assert_eq!((flat.apply(by).state.is_settled(), flat.count()), (is_settled, count), "{cells:?}");
        }
    }
}
