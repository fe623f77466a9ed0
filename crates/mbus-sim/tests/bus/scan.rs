//! Both scans on buses made to mislead them.

use mbus_link::{Error, Link, ProblemKind, Scan, ScanEvent, ScanMethod, ScanOptions};
use mbus_proto::{Address, Baud, Control, Frame, Id, Medium, SecondaryAddress};
use mbus_sim::{Adapter, Bus, Fault, Meter, Model, Pace, Slave};

use crate::{LATEST, bus, m1, meter, ms, secondary};

const BOTH: [ScanMethod; 2] = [ScanMethod::ById, ScanMethod::ByPrimary];

/// Also checks that the events agree with the result.
pub fn scan_with(link: &mut Link, options: &ScanOptions) -> Scan {
    let (mut found, mut progress) = (Vec::new(), vec![0.0]);
    let scan = link.scan(options, |event| match event {
        ScanEvent::Found(device) => found.push(device.clone()),
        ScanEvent::Progress(share) => progress.push(share),
    });
    assert_eq!(found, scan.devices);
    assert!(
        progress.is_sorted() && (scan.stopped().is_some() || progress.last() == Some(&1.0)),
        "{progress:?}"
    );
    scan
}

fn scan(bus: &Bus, method: ScanMethod) -> Scan {
    scan_with(&mut bus.link(), &ScanOptions { method, ..ScanOptions::default() })
}

pub fn ids(scan: &Scan) -> Vec<u32> {
    let mut ids: Vec<_> = scan.devices.iter().filter_map(|found| Some(found.secondary?.id.0)).collect();
    ids.sort();
    ids
}

fn problems(scan: &Scan) -> Vec<(ProblemKind, String)> {
    scan.problems.iter().map(|problem| (problem.kind.clone(), problem.at.to_string())).collect()
}

fn meters(ids: &[u32]) -> Bus {
    bus(ids.iter().zip(1..).map(|(id, primary)| meter(primary, *id)))
}

fn decimal(numbers: impl IntoIterator<Item = u32>) -> Vec<u32> {
    numbers.into_iter().map(|number| Id::from_decimal(number).unwrap().0).collect()
}

#[test]
fn an_empty_bus_is_complete_and_takes_one_window_per_address() {
    for (method, limit) in [(ScanMethod::ById, 1000), (ScanMethod::ByPrimary, 59_400)] {
        let bus = Bus::new(Pace::Virtual);
        assert_eq!(scan(&bus, method), Scan::default());
        assert!(bus.now() < ms(limit), "{:?}", bus.now());
    }
}

#[test]
fn the_demo_buses_are_found_whole() {
    for (name, inputs) in [("demo", 2), ("demo:bus", 20), ("demo:site", 100), ("demo:full", 250)] {
        let scan = scan(&mbus_sim::demo(name, Pace::Virtual).unwrap(), ScanMethod::ById);
        assert_eq!((scan.devices.len(), scan.problems), (inputs, Vec::new()), "{name}");
    }
}

#[test]
fn twenty_addresses_take_no_more_bus_time_than_their_numbering_needs() {
    for (ids_present, limit) in [
        (decimal(12_345_603..12_345_623), 18),
        (decimal((1..=5).flat_map(|make| (1..=4).map(move |number| make * 10_000_000 + number))), 30),
        (decimal((123_456..123_466).flat_map(|serial| [100 * serial + 1, 100 * serial + 2])), 20),
    ] {
        let bus = meters(&ids_present);
        assert_eq!(ids(&scan(&bus, ScanMethod::ById)), ids_present);
        assert!(bus.now() < ms(1000 * limit), "{:?} for {ids_present:X?}", bus.now());
    }
}

#[test]
fn shared_primary_addresses_are_collisions() {
    let scan = scan(&mbus_sim::demo("demo:bus", Pace::Virtual).unwrap(), ScanMethod::ByPrimary);
    let found: Vec<_> = scan.devices.iter().map(|found| found.primary).collect();
    assert_eq!(found, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 20, 21]);
    assert_eq!(problems(&scan), ["0", "12"].map(|at| (ProblemKind::Collision, at.into())));
}

#[test]
fn an_answer_that_starts_on_the_last_bit_of_another_is_a_collision() {
    for batch in 12..=16 {
        let bus = bus([m1(0x11).delay(ms(37)), m1(0x26).delay(LATEST)]);
        bus.inject(Fault::Batches(ms(batch)));
        assert_eq!(problems(&scan(&bus, ScanMethod::ByPrimary)), [(ProblemKind::Collision, "0".into())]);
    }
}

#[test]
fn late_and_sleepy_slaves_are_found() {
    let late = |id| Slave::from(meter(id as u8, id)).delay(LATEST);
    let sleepy = |id| Slave::from(meter(id as u8, id)).deaf_for(1);
    for method in BOTH {
        assert_eq!(ids(&scan(&bus([sleepy(1)]), method)), [1]);
        assert_eq!(ids(&scan(&bus([meter(1, 1).into(), sleepy(6)]), method)), [1, 6]);
        let bus = bus([meter(1, 1).into(), late(2), sleepy(0x33), late(0x34)]);
        bus.inject(Fault::Batches(ms(16)));
        assert_eq!(ids(&scan(&bus, method)), [1, 2, 0x33, 0x34]);
    }
}

#[test]
fn a_slave_that_just_misses_the_window_is_asked_again() {
    for (method, delay) in BOTH.map(|method| [207, 215, 240, 300].map(|delay| (method, delay))).concat() {
        for (neighbour, id) in [(4, 0x41), (8, 0x81)] {
            let late = Slave::from(meter(3, 0x31)).delay(ms(delay));
            let bus = bus([meter(1, 0x11), meter(neighbour, id)]).with(late);
            assert_eq!(ids(&scan(&bus, method)), [0x11, 0x31, id], "{method:?} {delay}");
        }
    }
}

#[test]
fn stray_bytes_are_called_noise_once() {
    for method in BOTH {
        let bus = meters(&[0x11, 0x12, 0x50]);
        bus.inject(Fault::AfterRequest(0x00));
        let scan = scan(&bus, method);
        assert_eq!(ids(&scan), [0x11, 0x12, 0x50]);
        assert!(matches!(problems(&scan).as_slice(), [(ProblemKind::Noise, _)]), "{:?}", scan.problems);
    }
}

#[test]
fn a_line_full_of_garbage_ends_the_scan() {
    for method in BOTH {
        for fault in [Fault::AfterRequest(0xFD), Fault::Babble(0x55)] {
            let bus = Bus::new(Pace::Virtual);
            bus.inject(fault);
            let scan = scan(&bus, method);
            assert_eq!((scan.stopped(), scan.problems.len(), ids(&scan)), (Some(&Error::Noise), 1, vec![]));
            assert!(bus.now() < ms(15_000), "{:?}", bus.now());
        }
    }
}

#[test]
fn a_collision_that_forms_a_valid_frame_is_no_device() {
    let phantom = bus([meter(7, 0x10)]).link().request(7).unwrap();
    let bus = bus([meter(7, 0x11), meter(7, 0x12)]);
    bus.inject(Fault::Phantom(Box::new(phantom)));
    let (by_id, by_primary) = (scan(&bus, ScanMethod::ById), scan(&bus, ScanMethod::ByPrimary));
    assert_eq!((ids(&by_id), problems(&by_id)), (vec![0x11, 0x12], vec![]));
    assert_eq!(
        (ids(&by_primary), problems(&by_primary)),
        (vec![], vec![(ProblemKind::Collision, "7".into())])
    );
}

#[test]
fn new_devices_that_answer_in_step_do_not_hide_each_other() {
    for first in 12_345_600..12_345_640 {
        let expected = decimal(first..first + 4);
        let m4 = Slave::from(Adapter::new(Model::PadPulsM4, Id(expected[0]))).aligned();
        for bus in [bus([m4]), bus(expected.iter().copied().map(m1))] {
            assert_eq!(ids(&scan(&bus, ScanMethod::ById)), expected);
        }
    }
}

#[test]
fn ids_with_the_digits_a_to_f_are_found() {
    let delivery = decimal(12_345_601..12_345_621);
    for expected in [
        vec![0x1234_5678, 0x1234_567A],
        vec![0x1234_5670, 0x1234_5671, 0x1234_567E],
        vec![0x1111_1111, 0x2222_2222, 0xABCD_EFAB],
        vec![0x1234_5678, 0x2234_56FF],
        [delivery.as_slice(), &[0x2000_001A, 0x2B00_0051]].concat(),
    ] {
        let scan = scan(&meters(&expected), ScanMethod::ById);
        assert_eq!((ids(&scan), scan.problems), (expected, vec![]));
    }
    let expected = [delivery.as_slice(), &[0x2000_001A]].concat();
    assert!(scan(&meters(&expected), ScanMethod::ById).skipped_hex_digits);
    let thorough = ScanOptions { thorough: true, ..ScanOptions::default() };
    assert_eq!(ids(&scan_with(&mut meters(&expected).link(), &thorough)), expected);
}

#[test]
fn slaves_that_no_id_tells_apart_are_reported() {
    let gas = Meter::new(9, SecondaryAddress { medium: Medium(3), ..secondary(0x77) }, &[&[0x01, 0x13, 5]]);
    for (twin, found, problem) in [
        (meter(9, 0x77), vec![0x50], (ProblemKind::DuplicateId, "00000077")),
        (gas, vec![0x50, 0x77, 0x77], (ProblemKind::DuplicateId, "00000077")),
        (meter(9, 0x7F), vec![0x50, 0x77], (ProblemKind::Collision, "FFFFFF7F")),
    ] {
        let scan = scan(&meters(&[0x50, 0x77]).with(Slave::from(twin).delay(ms(23))), ScanMethod::ById);
        assert_eq!((ids(&scan), problems(&scan)), (found, vec![(problem.0, problem.1.into())]));
    }
}

#[test]
fn meters_without_secondary_addressing_are_found_by_primary_address() {
    let fixed =
        Frame::Long { control: Control::RSP_UD, address: 4, ci: 0x73, data: &[0; 16] }.emit().unwrap();
    let old =
        || [meter(2, 0x22).primary_only(), meter(3, 0x33).primary_only(), Meter::replaying([fixed.clone()])];
    for bus in [bus(old()), bus(old()).with(meter(1, 0x11))] {
        let scan = scan(&bus, ScanMethod::ByPrimary);
        let by_primary = scan.devices.iter().filter(|found| matches!(found.address, Address::Primary(_)));
        assert_eq!((by_primary.count(), scan.problems), (3, vec![]));
    }
}

#[test]
fn one_damaged_answer_changes_nothing() {
    for (method, fault) in
        BOTH.map(|it| [(it, Fault::DamageNextAnswer), (it, Fault::LoseNextAnswer)]).concat()
    {
        let bus = meters(&[0x77]);
        bus.inject(fault);
        let scan = scan(&bus, method);
        assert_eq!((ids(&scan), scan.problems), (vec![0x77], vec![]));
    }
}

#[test]
fn each_rate_adds_its_slaves_once() {
    let mut link = bus([m1(1), m1(2).baud(Baud::B300), m1(4).baud(Baud::B9600)]).link();
    let scan = scan_with(&mut link, &ScanOptions { bauds: Link::PROBED.into(), ..ScanOptions::default() });
    assert_eq!(scan.devices.iter().map(|found| found.baud).collect::<Vec<_>>(), Link::PROBED);
    assert_eq!((ids(&scan), link.baud()), (vec![1, 2, 4], Baud::B2400));
}

#[test]
fn a_scan_that_ends_early_keeps_its_finds_and_says_where() {
    for (method, at) in BOTH.into_iter().zip(["FFFFFF50", "2"]) {
        let mut link = meters(&[0x10, 0x50]).link();
        let cancel = link.cancel().clone();
        let scan = link.scan(&ScanOptions { method, ..ScanOptions::default() }, |event| {
            matches!(event, ScanEvent::Found(_)).then(|| cancel.cancel());
        });
        assert_eq!(ids(&scan), [0x10]);
        assert_eq!(problems(&scan), [(ProblemKind::Stopped(Error::Cancelled), at.into())]);
    }
    let bus = meters(&[0x10, 0x50]);
    bus.inject(Fault::VanishAfter(9));
    assert!(matches!(scan(&bus, ScanMethod::ById).stopped(), Some(Error::Port(_))));
}
