//! Late answers, the baud rate behind a gateway, and devices without a primary address.

use std::time::Duration;

use mbus_link::{Cancel, Link, Log, Optical, Options, ScanMethod, ScanOptions};
use mbus_proto::{Address, Baud, SecondaryAddress};
use mbus_sim::{Fault, Meter, Model, Pace, Ports, Slave};
use pulseconf_core::journal::{Journal, Outcome};
use pulseconf_core::{ErrorKind, Session};

use crate::{Bench, adapter, assert_says};

const GATEWAY: &str = "tcp://gateway.invalid:1";

fn late(model: Model, id: u32, delay: u64) -> Slave {
    adapter(model, id).delay(Duration::from_millis(delay))
}

fn meter(primary: u8, id: u8) -> Slave {
    let secondary = SecondaryAddress::parse([id, 0, 0, 0, 0x2D, 0x2C, 0x01, 0x04]);
    Meter::new(primary, secondary, &[&[0x01, 0x13, id]]).into()
}

/// The simulated bus under a gateway's name.
fn behind_gateway(slave: Slave) -> Bench {
    let (mut bench, mut ports) = (Bench::new([slave]), Ports::new(Pace::Virtual));
    ports.insert(GATEWAY, bench.bus.clone());
    let link = Link::new(ports.open(GATEWAY).unwrap(), Options::default(), Log::default(), Cancel::default());
    bench.session = Session::new(link, GATEWAY, Journal::in_folder(bench.folder.path()));
    bench
}

#[test]
fn a_late_device_is_read_and_the_port_keeps_the_allowance() {
    for delay in (230..=2500).step_by(45) {
        for (address, baud) in [("254", None), ("254", Some(Baud::B2400)), ("00000010", None)] {
            let mut bench = Bench::new([late(Model::PadPulsM2, 0x10, delay)]);
            bench.bus.inject(if delay % 2 == 0 { Fault::EchoInPieces } else { Fault::AfterRequest(0x00) });
            let found = bench.session.read(address.parse().unwrap(), baud).map(|device| device.baud);
            assert_eq!(found, Ok(Baud::B2400), "{delay} ms at {address}, {baud:?}");
            bench.session.link().set_options(Options::default());
            assert!(bench.session.link().is_patient(), "{delay} ms at {address}, {baud:?}");
            assert_eq!(bench.write(address, 1, "primary=7").unwrap().outcome, Outcome::Verified);
        }
    }
}

#[test]
fn a_late_device_is_found_at_its_own_rate() {
    for (baud, delay) in [(Baud::B300, 2000), (Baud::B9600, 400), (Baud::B9600, 2000)] {
        assert_eq!(Bench::new([late(Model::PadPulsM1, 1, delay).baud(baud)]).read("254").baud, baud);
    }
}

#[test]
fn a_late_meter_is_read_through_an_optical_head() {
    let mut bench = Bench::new([meter(1, 0x10).delay(Duration::from_millis(1500)).optical(Optical::Zvei)]);
    bench.session.link().set_options(Options { optical: Some(Optical::Zvei), ..Options::default() });
    assert_eq!(bench.write("254", 1, "primary=7").unwrap().outcome, Outcome::Verified);
}

#[test]
fn only_a_late_answer_makes_the_port_patient() {
    let m1 = |id| adapter(Model::PadPulsM1, id);
    for (slaves, failure, patient) in [
        (vec![], Some(ErrorKind::Silence), false),
        (vec![m1(1).deaf_for(1)], None, false),
        (vec![m1(1), m1(2)], Some(ErrorKind::Collision), false),
        (
            vec![m1(1).deaf_for(1), late(Model::PadPulsM2, 2, 187).deaf_for(1)],
            Some(ErrorKind::Collision),
            false,
        ),
        (
            vec![late(Model::PadPulsM1, 1, 900), late(Model::PadPulsM1, 2, 1500)],
            Some(ErrorKind::Collision),
            true,
        ),
    ] {
        let mut bench = Bench::new(slaves);
        let outcome = bench.session.connect(Address::Any, Some(Baud::B2400)).err().map(|error| error.kind());
        assert_eq!((outcome, bench.session.link().is_patient()), (failure, patient));
    }
}

#[test]
fn a_scan_lists_a_late_device_once() {
    for method in [ScanMethod::ById, ScanMethod::ByPrimary] {
        for delay in (250..=2500).step_by(75) {
            let mut bench = Bench::new([late(Model::PadPulsM1, 0x10, delay)]);
            let listing = bench.session.scan(&ScanOptions { method, ..ScanOptions::default() }, |_| {});
            assert_eq!((listing.devices.len(), listing.problems), (1, vec![]), "{delay} ms, {method:?}");
        }
    }
}

#[test]
fn behind_a_gateway_a_new_rate_is_sent_and_not_verified() {
    let mut bench = behind_gateway(adapter(Model::PadPulsM1, 1));
    let device = bench.read("254");
    assert_says(device.baud_question(GATEWAY, Baud::B300).unwrap().unwrap(), "gateway");
    assert_eq!(bench.session.set_baud(&device, Baud::B9600).unwrap().outcome, Outcome::Unverified);
    bench.bus.inject(Fault::LoseNextWriteAck);
    assert_says(bench.session.set_baud(&device, Baud::B9600).unwrap_err(), "did not acknowledge");
}

#[test]
fn devices_without_a_primary_address_do_not_share_one() {
    let listing =
        Bench::new([0x10, 0x20].map(|id| meter(0xFD, id))).session.scan(&ScanOptions::default(), |_| {});
    assert_eq!((listing.devices.len(), listing.renumbering()), (2, vec![]));
    assert_says(listing.devices[0].primary_text(), "none");
    let json = &serde_json::json!(listing)["devices"][1];
    assert_eq!((json["primary"].is_null(), &json["duplicate_primary"]), (true, &false.into()));
}
