//! Pulses, the tariff signal and the button.

use mbus_proto::family::m2::{Command, Config, PulseValue, Tail};
use pulseconf_firmware::Model;
use pulseconf_firmware::device::Sampler;

use crate::flash::Flash;
use crate::rig::{MS, Meter, Rig, SECOND};

/// The shortest pulses at the highest rate, with the longest bounce, that each manual allows.
const M2: Meter = Meter { period: 71_428, bounce: 5000, firm: 30_000, count: 0, start: 0 };
/// Version 42 at 18 Hz, closed for half of the time.
const M2_42: Meter = Meter { period: 55_555, firm: 22_777, ..M2 };
const M1: Meter = Meter { period: 79_999, bounce: 1200, firm: 5000, count: 0, start: 0 };
const HYDRO: Meter = Meter { period: 19_999, bounce: 3200, firm: 7500, count: 0, start: 0 };

/// Counts while the device is read without a pause, and made to save after every few readings.
/// Returns the pulses that each input has missed, and how many pages were erased meanwhile.
fn count_under_load(model: Model, meter: Meter, pages: usize, reads_a_save: u32) -> (Vec<u64>, u32) {
    let mut rig = Rig::on(Flash::blank(pages), model);
    // The periods differ, so that the two inputs pass through every phase to each other.
    rig.meters =
        [0, 7].map(|faster| Meter { start: rig.hardware.now, period: meter.period - faster, ..meter });
    while rig.meters.iter().any(|meter| meter.count > 0) {
        (0..reads_a_save).for_each(|_| drop(rig.read()));
        rig.fail_power();
    }
    let missed = rig.counters().into_iter().map(|counted| meter.count.checked_sub(counted).unwrap());
    (missed.collect(), rig.flash.erases())
}

#[test]
fn an_m2_counts_a_million_pulses_exactly_even_while_pages_are_erased() {
    let (missed, erases) = count_under_load(Model::PadPulsM2, Meter { count: 1_000_000, ..M2 }, 4, 5);
    assert_eq!(missed, [0, 0]);
    assert!(erases > 1000, "{erases}");
}

#[test]
fn a_version_42_counts_a_million_pulses_exactly_at_18_hz() {
    let outcome = count_under_load(Model::PadPulsM2V42, Meter { count: 1_000_000, ..M2_42 }, 224, 250);
    assert_eq!(outcome, (vec![0, 0], 0));
}

#[test]
fn an_m1_counts_a_million_pulses_exactly() {
    assert_eq!(count_under_load(Model::PadPulsM1, Meter { count: 1_000_000, ..M1 }, 224, 100), (vec![0], 0));
}

#[test]
fn a_hydro_port_counts_a_million_pulses_exactly() {
    let outcome = count_under_load(Model::HydroPort, Meter { count: 1_000_000, ..HYDRO }, 224, 20);
    assert_eq!(outcome, (vec![0, 0], 0));
}

#[test]
fn once_the_blank_pages_are_used_up_an_erase_costs_a_bounded_number_of_short_pulses() {
    for (model, meter, limit) in
        [(Model::PadPulsM2V42, M2_42, 1), (Model::PadPulsM1, M1, 1), (Model::HydroPort, HYDRO, 2)]
    {
        let (missed, erases) = count_under_load(model, Meter { count: 50_000, ..meter }, 4, 6);
        assert!(
            erases > 10 && missed.iter().all(|&missed| missed <= limit * u64::from(erases)),
            "{missed:?}"
        );
    }
}

#[test]
fn a_closure_within_the_debounce_time_is_no_pulse() {
    for (model, firm) in [(Model::PadPulsM2, 5000), (Model::PadPulsM1, 1200), (Model::IzarPort, 4800)] {
        let mut rig = Rig::new(model);
        rig.count([Meter { period: 50_003, firm, count: 1000, ..Meter::default() }; 2]);
        assert!(rig.counters().iter().all(|&counter| counter == 0), "{model:?}");
    }
}

#[test]
fn a_contact_that_is_closed_at_the_start_is_no_pulse() {
    let mut rig = Rig::new(Model::PadPulsM2);
    rig.hardware.sampler = Sampler::new(Model::PadPulsM2).unwrap();
    rig.pins.closed = [true, false];
    rig.run(SECOND);
    rig.pins.closed = [true, true];
    rig.run(SECOND);
    assert_eq!(rig.counters(), [0, 1]);
}

#[test]
fn the_tariff_signal_may_be_static_or_half_waves_of_the_mains() {
    let mut rig = Rig::new(Model::PadPulsM2);
    let tail = Tail { port: 0, tariff: [true, false], long_sampling: true, pulse_value: PulseValue::ONE };
    rig.tell(&Command::Configure(Config::new(tail)).emit(254));
    for (period, firm, expected) in [
        (20_000, 8000, [0, 100]),
        (16_667, 6000, [0, 200]),
        (20_000, 20_000, [0, 300]),
        (20_000, 1000, [100, 300]),
        (20_000, 0, [200, 300]),
    ] {
        let signal = Meter { period, firm, count: 8 * SECOND / period, ..Meter::default() };
        rig.count([Meter { count: 100, start: 100 * MS, ..M2 }, signal]);
        assert_eq!(rig.counters(), expected, "closed for {firm} of {period}");
    }
}

#[test]
fn the_tariff_signal_of_version_42_is_static_and_ends_with_its_contact() {
    let mut rig = Rig::new(Model::PadPulsM2V42);
    let tail = Tail { port: 0, tariff: [true, false], long_sampling: true, pulse_value: PulseValue::ONE };
    rig.tell(&Command::Configure(Config::new(tail)).emit(254));
    for (closed, expected) in [(true, [0, 3]), (false, [3, 3])] {
        rig.pins.closed = [false, closed];
        rig.count([Meter { count: 3, start: 10 * MS, ..M2_42 }, Meter::default()]);
        assert_eq!(rig.counters(), expected);
    }
}

#[test]
fn only_one_long_enough_press_lifts_the_protection_for_good() {
    for (model, short, long) in
        [(Model::PadPulsM2, 3900 * MS, 4100 * MS), (Model::PadPulsM1, 5 * MS, 50 * MS)]
    {
        let mut rig = Rig::new(model);
        rig.tell(&Command::Protect.emit(254));
        for (held, protected) in [(short, true), (short, true), (long, false)] {
            rig.pins.button = true;
            rig.run(held);
            rig.pins.button = false;
            rig.run(100 * MS);
            assert_eq!(
                [rig.adapter().is_protected(), rig.restarted().adapter().is_protected()],
                [protected; 2]
            );
        }
    }
}
