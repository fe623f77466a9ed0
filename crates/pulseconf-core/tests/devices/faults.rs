//! Each way in which a write can go wrong ends in a true message.

use std::time::Duration;

use mbus_proto::{Address, Baud, Id};
use mbus_sim::{Fault, Model};
use pulseconf_core::journal::Outcome;
use pulseconf_core::{ErrorKind, Verify};

use crate::{Bench, adapter, assert_says, settings};

#[test]
fn values_out_of_range_send_nothing() {
    for (model, values) in [
        (Model::PadPulsM2, "numerator=100"),
        (Model::PadPulsM2, "denominator=0"),
        (Model::PadPulsM2, "denominator=257"),
        (Model::PadPulsM2, "primary=3, counter=100000000"),
        (Model::PadPulsM2, "medium=0xFF"),
        (Model::PadPulsM2, "clock=2081-01-01T00:00"),
        (Model::PadPulsM4, "next_due_date=1999-12-31"),
        (Model::PadPulsM1, "numerator=256"),
        (Model::PadPulsM1, "denominator=256"),
        (Model::PadPulsM1, "counter=1099511627776"),
        (Model::PadPulsM1, "tariff=on"),
        (Model::HydroPort, "numerator=0"),
        (Model::HydroPort, "denominator=128"),
        (Model::IzarPort, "counter=140737488355328"),
        (Model::IzarPort, "denominator=2, counter=140737488355327"),
        (Model::Hri, "counter=100000000"),
        (Model::Hri, "unit=kWh, counter=1"),
    ] {
        let mut bench = Bench::with(model);
        let device = bench.read("254");
        let sent = bench.bus.sent().len();
        let error = bench.session.write(&device, 1, &settings(values), Verify::Always).unwrap_err();
        assert_eq!((error.kind(), bench.bus.sent().len()), (ErrorKind::Invalid, sent), "{model:?} {values}");
    }
}

#[test]
fn a_protected_device_is_not_written_to() {
    for model in [Model::PadPulsM2, Model::PadPulsM1] {
        let mut bench = Bench::with(model);
        let unprotected = bench.read("254");
        bench.session.protect(&unprotected).unwrap();
        let error = bench.session.write(&unprotected, 1, &settings("primary=4"), Verify::Always).unwrap_err();
        assert_eq!((error.kind(), bench.writes().len()), (ErrorKind::Protected, 1));
        bench.bus.with_adapter(0, |adapter| adapter.press_button(Duration::from_secs(4)));
        bench.write("254", 1, "primary=4").unwrap();
    }
}

#[test]
fn an_acknowledged_but_ignored_write_is_found_out_at_any_address() {
    for &model in Model::ALL {
        for address in ["254", "9", "12345678"] {
            let mut bench = Bench::with(model);
            bench.write("254", 1, "primary=9").unwrap();
            bench.bus.inject(Fault::IgnoreWrites);
            let error = bench.write(address, 1, "primary=4, id=00000004").unwrap_err();
            assert_eq!(error.kind(), ErrorKind::NotHeld);
            assert_says(&error, "acknowledged, but does not hold");
            assert_says(&error, "Primary address: is 9, should be 4");
            assert_eq!(error.device().unwrap().inputs[0].settings.id, Some(Id(0x1234_5678)));
        }
    }
}

#[test]
fn an_ignored_counter_is_not_mistaken_for_one_that_counted_on() {
    let mut bench = Bench::with(Model::PadPulsM2);
    bench.pulses(0, 103);
    bench.bus.inject(Fault::IgnoreWrites);
    assert_says(bench.write("254", 1, "counter=100").unwrap_err(), "is 103, should be 100");

    let mut flowing =
        Bench::new([adapter(Model::PadPulsM2, 0x1234_5678).pulses(0, Duration::from_millis(200))]);
    flowing.pulses(0, 103);
    flowing.bus.inject(Fault::IgnoreWrites);
    assert_says(flowing.write("254", 1, "counter=100").unwrap_err(), "Stop the flow");
    flowing.bus.heal();
    assert_says(&flowing.write("254", 1, "counter=99999999").unwrap().notes[0], "has counted on to");
}

#[test]
fn a_lost_acknowledgement_is_resolved_by_reading_and_not_by_repeating() {
    for &model in Model::ALL {
        for address in ["254", "9", "12345678"] {
            let mut bench = Bench::with(model);
            bench.write("254", 1, "primary=9").unwrap();
            let device = bench.read(address);
            bench.bus.inject(Fault::LoseNextWriteAck);
            let done = bench
                .session
                .write(&device, 1, &settings("primary=4, id=00000004"), Verify::IfUnacknowledged)
                .unwrap();
            assert_eq!((done.outcome, bench.writes().len()), (Outcome::Verified, 1 + done.telegrams.len()));
            assert_says(&done.notes[0], "acknowledgement was lost");
        }
    }
}

#[test]
fn a_write_that_never_arrived_says_so() {
    let mut bench = Bench::with(Model::PadPulsM1);
    bench.bus.inject(Fault::LoseNextWrite);
    assert_says(bench.write("0", 1, "primary=4").unwrap_err(), "did not acknowledge, and does not hold");
}

#[test]
fn without_the_readout_a_write_is_only_sent() {
    let mut bench = Bench::with(Model::PadPulsM1);
    bench.bus.inject(Fault::IgnoreWrites);
    let device = bench.read("254");
    let done = bench.session.write(&device, 1, &settings("primary=4"), Verify::IfUnacknowledged).unwrap();
    assert_eq!(done.outcome, Outcome::Unverified);
    assert_says(done.message, "Sent, not verified");
}

#[test]
fn a_second_device_at_254_stops_the_write_however_it_is_timed() {
    for delay in [5, 20, 21, 60, 180] {
        let mut bench = Bench::with(Model::PadPulsM2);
        let alone = bench.read("254");
        bench.bus.add(adapter(Model::PadPulsM2, 0x1234_5670).delay(Duration::from_millis(delay)));
        let error = bench.session.write(&alone, 1, &settings("primary=4"), Verify::Always).unwrap_err();
        assert_eq!((error.kind(), bench.writes()), (ErrorKind::Collision, vec![]), "{delay} ms");
        assert_says(error, "Scan the bus by ID");
    }
}

#[test]
fn a_swapped_or_altered_device_stops_the_write() {
    let mut bench = Bench::with(Model::PadPulsM2);
    let first = bench.read("254");
    bench.bus.swap(0, adapter(Model::PadPulsM2, 0x5555_0000));
    let error = bench.session.write(&first, 1, &settings("counter=4"), Verify::Always).unwrap_err();
    assert_says(error, "55550000, 55550001 instead of PadPuls M2 12345678");

    let second = bench.read("254");
    bench
        .bus
        .with_adapter(0, |adapter| adapter.preset(0, |input| input.unit = mbus_proto::Unit::CUBIC_METRE));
    let error = bench.session.write(&second, 1, &settings("counter=4"), Verify::Always).unwrap_err();
    assert_says(error, "“Unit” was changed on the device");
    assert_eq!(bench.writes(), [""; 0]);
}

#[test]
fn a_port_that_vanishes_at_any_telegram_says_whether_the_write_may_have_arrived() {
    for telegrams in 0.. {
        let mut bench = Bench::with(Model::PadPulsM2);
        let device = bench.read("254");
        bench.bus.inject(Fault::VanishAfter(telegrams));
        let Err(error) = bench.session.write(&device, 2, &settings("primary=4"), Verify::Always) else {
            return assert!(telegrams > 8);
        };
        assert_says(&error, "is gone");
        if !bench.writes().is_empty() {
            assert_says(&error, "not verified");
        }
        bench.bus.heal();
        bench.reconnect();
        bench.write("254", 2, "primary=4").unwrap();
        assert_eq!(bench.firmware().inputs()[1].primary.get(), 4);
    }
}

#[test]
fn an_address_that_another_device_has_is_verified_by_id_and_reported() {
    let mut bench =
        Bench::new([adapter(Model::PadPulsM1, 0x1234_5678), adapter(Model::HydroPort, 0x2000_0000)]);
    assert_says(&bench.write("0", 1, "primary=1").unwrap().notes[0], "More than one device now answers at 1");
}

#[test]
fn echo_stray_bytes_and_slow_devices_need_no_setting() {
    let faults = [
        Fault::Echo,
        Fault::EchoInPieces,
        Fault::BeforeAnswer(0x00),
        Fault::AfterRequest(0xFF),
        Fault::DamageNextAnswer,
    ];
    for fault in faults {
        let slow = adapter(Model::PadPulsM2, 0x1234_5678).delay(Duration::from_millis(185)).deaf_for(1);
        let mut bench = Bench::new([slow]);
        bench.bus.inject(fault.clone());
        let done = bench.write("254", 2, "counter=77").unwrap();
        assert_eq!(
            (done.device.baud, done.notes, bench.firmware().inputs()[1].counter),
            (Baud::B2400, vec![], 77),
            "{fault:?}"
        );
    }
}

#[test]
fn silence_and_noise_are_told_apart() {
    let mut bench = Bench::new([]);
    assert_eq!(bench.session.read(Address::Any, None).unwrap_err().kind(), ErrorKind::Silence);
    bench.bus.inject(Fault::Babble(0xA5));
    assert_eq!(bench.session.read(Address::Any, None).unwrap_err().kind(), ErrorKind::Noise);
}
