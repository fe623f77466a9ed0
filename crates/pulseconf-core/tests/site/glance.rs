//! The quick reads of lists, scans and plans give up no check.

use std::time::Duration;

use mbus_link::ScanOptions;
use mbus_proto::SecondaryAddress;
use mbus_sim::{Fault, Meter, Model, Slave};
use pulseconf_core::plan::{Plan, Reached};
use pulseconf_core::{Device, ErrorKind, Session};

use crate::{Site, adapter_at};

const LISTS: [&str; 3] = [
    "address\n1\n2\n3\n4",
    "address\n00000010\n00000011\n00000020\n00000030",
    "address,primary\n00000010,1\n00000011,2\n00000020,3\n00000030,4",
];
const DELAYS: [u64; 10] = [5, 20, 21, 30, 40, 50, 60, 100, 150, 185];

/// An M2 at 1 and 2, an M1 at 3 and a meter with three telegrams at 4. Each input counts its address.
fn site() -> Site {
    let site = Site::new([adapter_at(Model::PadPulsM2, 10, &[1, 2]), adapter_at(Model::PadPulsM1, 20, &[3])]);
    site.bus.add(meter());
    [(0, 0, 1), (0, 1, 2), (1, 0, 3)].into_iter().for_each(|(slave, at, count)| site.pulse(slave, at, count));
    site
}

fn meter() -> Slave {
    let secondary = SecondaryAddress::parse([0x30, 0, 0, 0, 0x2D, 0x2C, 0x01, 0x04]);
    Meter::new(4, secondary, &[&[0x01, 0x13, 1], &[0x01, 0x13, 2], &[0x01, 0x13, 3]]).into()
}

fn second(model: Model, id: u32, primary: u8, delay: u64) -> Slave {
    let mut adapter = adapter_at(model, id, &[primary]);
    adapter.preset(0, |input| input.counter = 7654).unwrap();
    Slave::from(adapter).delay(Duration::from_millis(delay))
}

/// No fault, and then each fault at each of so many telegrams.
fn faults(telegrams: usize) -> impl Iterator<Item = Option<Fault>> {
    let at = |at| [Fault::LoseRequestAfter(at), Fault::LoseAnswerAfter(at), Fault::DamageAnswerAfter(at)];
    [None].into_iter().chain((1..=telegrams).flat_map(at).map(Some))
}

#[expect(deprecated)]
fn visit(session: &mut Session, list: &str) -> Vec<Reached> {
    Plan::parse(list.as_bytes()).unwrap().visit(session, None, |_, _| {}).unwrap()
}

/// ID, counter and the number of telegrams.
type Summary = (u32, Option<u64>, usize);
const SITE: [Summary; 4] = [(0x10, Some(1), 1), (0x11, Some(2), 1), (0x20, Some(3), 1), (0x30, None, 3)];

fn summary(device: &Device) -> Summary {
    (device.inputs[0].header.secondary.id.0, device.inputs[0].settings.counter, device.telegrams.len())
}

fn summaries(reached: &[Reached]) -> Vec<Summary> {
    reached.iter().flat_map(|row| &row.device).map(summary).collect()
}

#[test]
fn a_list_is_read_whole_in_each_round_with_one_fault_at_any_telegram() {
    for list in LISTS {
        for fault in faults(28) {
            let site = site();
            let mut session = site.session();
            fault.iter().for_each(|fault| site.bus.inject(fault.clone()));
            for _ in 0..2 {
                let read = summaries(&visit(&mut session, list));
                assert_eq!(read[..3], SITE[..3], "{list:?} {fault:?}");
                // A selection has no acknowledged reset, so a lost broadcast leaves the meter where it was.
                let is_reset = list != LISTS[1] || !matches!(fault, Some(Fault::LoseRequestAfter(_)));
                assert!(read[3] == SITE[3] || !is_reset, "{list:?} {fault:?} {read:?}");
            }
        }
    }
}

#[test]
fn every_model_gives_a_list_what_it_gives_a_single_read() {
    for &model in Model::ALL {
        for address in ["9", "00000050"] {
            let site = site();
            site.bus.add(adapter_at(model, 50, &[9]));
            let listed =
                visit(&mut site.session(), &format!("address\n1\n{address}")).remove(1).device.unwrap();
            let values = |device: &Device| {
                let inputs: Vec<_> =
                    device.inputs.iter().map(|input| (input.number, input.settings)).collect();
                (device.model, inputs, device.telegrams.len())
            };
            assert_eq!(values(&listed), values(&site.read(address)), "{model:?} at {address}");
        }
    }
}

#[test]
fn a_meter_that_ignores_its_reset_still_gives_all_telegrams() {
    let site = site();
    site.bus.swap(2, meter().ignoring_initialize());
    let mut session = site.session();
    (0..2).for_each(|_| assert_eq!(summaries(&visit(&mut session, LISTS[0])), SITE));
}

#[test]
fn a_second_device_at_a_listed_address_is_noticed_however_it_is_timed() {
    for (delay, fault) in DELAYS.into_iter().flat_map(|delay| faults(9).map(move |fault| (delay, fault))) {
        for (list, id, primary) in [(LISTS[0], 77, 3), (LISTS[1], 20, 9), (LISTS[2], 77, 3)] {
            let site = site();
            site.bus.add(second(Model::PadPulsM1, id, primary, delay));
            fault.iter().for_each(|fault| site.bus.inject(fault.clone()));
            let reached = visit(&mut site.session(), list);
            let case = format!("{list:?} {delay} ms {fault:?}");
            // Only a row with both addresses has another way to its input.
            assert_eq!(reached[2].device.is_ok(), list == LISTS[2], "{case}");
            assert!(fault.is_some() || reached[2].crowded.len() == 1, "{case}");
            assert!(summaries(&reached).iter().all(|read| SITE.contains(read)), "{case}");
        }
    }
}

#[test]
fn a_late_answer_is_never_taken_for_that_of_the_next_row() {
    for delay in (190..1500).step_by(35) {
        for list in LISTS {
            let site = site();
            let late = site.bus.swap(1, meter()).unwrap().delay(Duration::from_millis(delay));
            site.bus.swap(1, late);
            let mut lines: Vec<_> = list.lines().collect();
            lines.swap(2, 3);
            for (row, id) in visit(&mut site.session(), &lines.join("\n")).iter().zip([0x10, 0x20, 0x11]) {
                let expected = SITE.iter().find(|input| input.0 == id).unwrap();
                assert!(row.device.iter().all(|device| summary(device) == *expected), "{list:?} {delay} ms");
            }
        }
    }
}

#[test]
fn a_device_that_just_misses_its_window_is_not_taken_for_two() {
    let site = site();
    site.bus.add(second(Model::PadPulsM1, 77, 9, 260));
    assert_eq!(summaries(&visit(&mut site.session(), "address\n1\n9")), [SITE[0], (0x77, Some(7654), 1)]);
}

#[test]
fn where_answers_have_collided_a_valid_one_is_not_believed_at_once() {
    let site = site();
    site.bus.add(second(Model::PadPulsM1, 21, 3, 20));
    let mut session = site.session();
    for round in 0..300 {
        site.pulse(3, 0, 1);
        let reached = visit(&mut session, "address\n1\n3");
        // The sum of two answers can also be exactly the first, which hides the second but is right.
        assert!(reached[1].crowded.len() == 1 || summaries(&reached)[1] == SITE[2], "round {round}");
    }
    site.bus.remove(3);
    assert_eq!(summaries(&visit(&mut session, "address\n3")), [SITE[2]]);
}

#[test]
fn a_taken_address_is_found_out_with_one_fault_at_any_telegram() {
    let habits: [fn(Slave) -> Slave; 3] = [|it| it, |it| it.deaf_for(1), Slave::ignoring_initialize];
    for (habit, delay) in habits.into_iter().flat_map(|habit| [20, 185].map(|delay| (habit, delay))) {
        for plan in ["address,primary\n00000010,\n00000011,9", "address,id\n1,\n2,00000077"] {
            for fault in faults(12) {
                let site = site();
                site.bus.add(habit(second(Model::PadPulsM1, 77, 9, delay)));
                fault.iter().for_each(|fault| site.bus.inject(fault.clone()));
                assert_eq!(site.survey(plan).problems().len(), 1, "{plan:?} {delay} ms {fault:?}");
            }
        }
    }
}

#[test]
fn a_twin_that_comes_after_the_survey_stops_the_write() {
    for (delay, fault) in DELAYS.into_iter().flat_map(|delay| faults(4).map(move |fault| (delay, fault))) {
        let site = site();
        let mut session = site.session();
        let plan = Plan::parse(b"address,primary\n00000010,\n00000020,9").unwrap();
        let survey = plan.survey(&mut session, None, |_, _| {}).unwrap();
        site.bus.add(second(Model::PadPulsM1, 20, 8, delay));
        let before = site.inputs();
        fault.iter().for_each(|fault| site.bus.inject(fault.clone()));
        let items = survey.apply(&mut session, |_, _, _| {}).unwrap();
        assert!(items[1].failure().is_some(), "{delay} ms {fault:?}");
        assert_eq!(site.inputs(), before, "{delay} ms {fault:?}");
    }
}

#[test]
fn a_readout_uses_its_scan_only_once_and_only_at_once() {
    let read = |wait: u64, freeze: bool| {
        let site = site();
        let mut session = site.session();
        let listing = session.scan(&ScanOptions::default(), |_| {});
        site.pulse(0, 1, 10);
        site.bus.advance(Duration::from_secs(wait));
        [(); 2].map(|()| {
            let devices = session.readout_after_scan(&listing, freeze, |_| {}).unwrap().devices();
            assert_eq!(summary(&devices[3]), SITE[3]);
            summary(&devices[1]).1.unwrap()
        })
    };
    assert_eq!([read(0, false), read(3600, false), read(0, true)], [[2, 12], [12, 12], [12, 12]]);
}

#[test]
fn a_readout_takes_no_sum_of_two_answers_from_its_scan() {
    for count in 0..200 {
        let site = Site::new([adapter_at(Model::PadPulsM2, 10, &[2, 3])]);
        site.pulse(0, 0, 77);
        site.pulse(0, 1, count);
        let mut session = site.session();
        let listing = session.scan(&ScanOptions::default(), |_| {});
        let devices = session.readout_after_scan(&listing, false, |_| {}).unwrap().devices();
        let read: Vec<_> = devices.iter().map(summary).collect();
        assert_eq!(read, [(0x10, Some(77), 1), (0x11, Some(count as u64), 1)]);
    }
}

#[test]
fn a_silent_row_is_named_and_the_rest_are_read() {
    let site = site();
    site.bus.remove(1);
    let reached = visit(&mut site.session(), LISTS[2]);
    assert_eq!(reached[2].device.as_ref().unwrap_err().kind(), ErrorKind::Silence);
    assert_eq!(summaries(&reached), [SITE[0], SITE[1], SITE[3]]);
}
