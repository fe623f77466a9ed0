//! Scans with one fault, at each of their telegrams in turn.

use mbus_link::{ScanMethod, ScanOptions};
use mbus_proto::{Id, Request};
use mbus_sim::{Adapter, Bus, Fault, Model, Slave};

use crate::scan::{ids, scan_with};
use crate::{LATEST, bus, m1, meter, ms};

fn meters(ids: &[u32]) -> Bus {
    bus(ids.iter().zip(1..).map(|(id, primary)| meter(primary, *id)))
}

/// No fault changes which devices are listed, or which problems.
fn assert_unmoved(method: ScanMethod, devices: usize, build: impl Fn() -> Bus) {
    let options = ScanOptions { method, ..ScanOptions::default() };
    let sound = build();
    let expected = scan_with(&mut sound.link(), &options);
    assert_eq!(expected.devices.len(), devices);
    for (frame, telegram) in sound.sent().iter().zip(1..) {
        // No device of these buses is on the addresses above 30.
        let is_idle = matches!(frame.frame().control_and_address(), Some((_, 31..=250)));
        if is_idle && Request::parse(&frame.frame()) == Some(Request::Read) {
            continue;
        }
        for fault in [Fault::LoseAnswerAfter, Fault::DamageAnswerAfter, Fault::LoseRequestAfter] {
            let bus = build();
            bus.inject(fault(telegram));
            let scan = scan_with(&mut bus.link(), &options);
            assert_eq!(
                (ids(&scan), &scan.problems),
                (ids(&expected), &expected.problems),
                "{:?}",
                fault(telegram)
            );
        }
    }
}

#[test]
fn no_fault_hides_a_slave_from_the_scan_by_id() {
    for ids in [&[0x77][..], &[0x11, 0x12], &[0x11, 0x12, 0x13, 0x50], &[0x70, 0x71, 0x7E]] {
        assert_unmoved(ScanMethod::ById, ids.len(), || meters(ids));
    }
    let m4 = || Slave::from(Adapter::new(Model::PadPulsM4, Id(0x1234_5608))).aligned();
    assert_unmoved(ScanMethod::ById, 5, || bus([m4(), m1(0x42).delay(LATEST)]));
}

#[test]
fn no_fault_hides_a_slave_among_overlapping_runs() {
    let runs = [0x1000_0110, 0x2000_0410, 0x3000_0712].into_iter().flat_map(|first| first..first + 6);
    let ids: Vec<_> = runs.chain([0x4000_0914]).collect();
    assert_unmoved(ScanMethod::ById, ids.len(), || meters(&ids));
}

#[test]
fn no_fault_hides_a_slave_or_a_collision_from_the_scan_by_primary_address() {
    assert_unmoved(ScanMethod::ByPrimary, 1, || meters(&[0x77]));
    assert_unmoved(ScanMethod::ByPrimary, 3, || {
        let late = Slave::from(meter(8, 0x80)).delay(LATEST);
        let shared = Slave::from(meter(9, 0x92)).delay(ms(31));
        bus([meter(1, 0x11), meter(20, 0x20).primary_only(), meter(9, 0x91)]).with(late).with(shared)
    });
}

#[test]
fn an_echo_neither_covers_a_lost_answer_nor_passes_for_one() {
    for method in [ScanMethod::ById, ScanMethod::ByPrimary] {
        let echoing = || {
            let bus = meters(&[0x11, 0x25, 0x50]);
            bus.inject(Fault::EchoInPieces);
            bus.inject(Fault::Batches(ms(16)));
            bus
        };
        assert_unmoved(method, 3, echoing);
        let buses = [echoing(), meters(&[0x11, 0x25, 0x50])];
        let [with, without] = buses.map(|bus| {
            scan_with(&mut bus.link(), &ScanOptions { method, ..ScanOptions::default() });
            bus.sent().len()
        });
        assert_eq!(with, without);
    }
}
