//! The scan's list, duplicate addresses and the readout.

use mbus_link::{ScanMethod, ScanOptions};
use mbus_proto::SecondaryAddress;
use mbus_sim::{Fault, Meter, Model, Slave};
use pulseconf_core::bus::{Listing, Readout};
use pulseconf_core::{ErrorKind, Language};

use crate::{Bench, adapter, assert_says};

fn scan(bench: &mut Bench) -> Listing {
    bench.session.scan(&ScanOptions::default(), |_| {})
}

fn addresses(listing: &Listing) -> Vec<(u8, u32, bool)> {
    listing
        .devices
        .iter()
        .map(|listed| (listed.primary, listed.id.unwrap().0, listing.is_duplicate(listed)))
        .collect()
}

fn meter(primary: u8, id: u8, records: &[u8]) -> Meter {
    Meter::new(primary, SecondaryAddress::parse([id, 0, 0, 0, 0x2D, 0x2C, 0x01, 0x04]), &[records])
}

fn csv(readout: &Readout, language: Language) -> Vec<String> {
    let mut out = Vec::new();
    readout.write_csv(language, &mut out).unwrap();
    String::from_utf8(out).unwrap().lines().map(String::from).collect()
}

#[test]
fn shared_addresses_are_marked_and_get_free_ones() {
    let models = [(Model::PadPulsM2, 0x10), (Model::HydroPort, 0x20), (Model::IzarPort, 0x30)];
    let mut bench = Bench::new(
        models.map(|(model, id)| adapter(model, id)).into_iter().chain([meter(2, 0x40, &[]).into()]),
    );
    let mut listing = scan(&mut bench);
    assert_eq!(listing.devices.iter().filter(|listed| listing.is_duplicate(listed)).count(), 6);

    let moves = listing.renumbering();
    let results = bench.session.renumber(&mut listing, &moves, |_| {});
    assert_says(listing.renumbered(&moves, &results).unwrap(), "3 devices have new addresses");
    let expected = [(1, 0x20), (1, 0x21), (2, 0x40), (3, 0x10), (4, 0x11), (5, 0x30), (5, 0x31)]
        .map(|(primary, id)| (primary, id, false));
    assert_eq!([addresses(&listing), addresses(&scan(&mut bench))], [expected, expected]);
}

#[test]
fn a_protected_device_keeps_its_address_and_an_unlisted_meter_is_not_run_over() {
    let hidden: Slave = meter(1, 0x40, &[]).primary_only().into();
    let mut bench = Bench::new([adapter(Model::PadPulsM1, 0x10), adapter(Model::PadPulsM1, 0x20), hidden]);
    for id in ["00000010", "00000020"] {
        bench.write(id, 1, "primary=9").unwrap();
    }
    let second = bench.read("00000020");
    bench.session.protect(&second).unwrap();

    let mut listing = scan(&mut bench);
    let moves = listing.renumbering();
    assert_eq!(
        moves.iter().map(|step| (step.listed.id.unwrap().0, step.to.get())).collect::<Vec<_>>(),
        [(0x10, 1)]
    );
    let results = bench.session.renumber(&mut listing, &moves, |_| {});
    assert_says(listing.renumbered(&moves, &results).unwrap_err(), "Address 1 is not free");
}

#[test]
fn a_scan_that_finds_nothing_says_what_to_check() {
    let listing = Bench::new([])
        .session
        .scan(&ScanOptions { method: ScanMethod::ByPrimary, ..Default::default() }, |_| {});
    assert_says(listing.failure.unwrap(), "Check the wiring");
}

#[test]
fn a_silent_device_does_not_stop_the_readout_and_device_text_stays_text() {
    let text_and_volume =
        [0x0D, 0xFD, 0x11, 0x04, b'1', b'+', b'1', b'=', 0x0C, 0x13, 0x20, 0x51, 0x04, 0x00];
    let mut bench = Bench::new([adapter(Model::PadPulsM1, 0x10), meter(7, 0x40, &text_and_volume).into()]);
    let listing = scan(&mut bench);
    bench.bus.remove(0);
    let readout = bench.session.readout(&listing, false, |_| {}).unwrap();
    assert_eq!(readout.failure().unwrap().kind(), ErrorKind::Silence);

    let (english, german) = (csv(&readout, Language::English), csv(&readout, Language::German));
    assert!(english[0].starts_with("\u{FEFF}time,primary,id,"));
    assert_says(&english[1], "No answer");
    assert_says(&english[2], ",'=1+1,");
    assert_says(
        &english[3],
        r#",7,"=""00000040""",KAM,1,Heat,generic,,1,instantaneous,0,0,0,volume,45.12,m³,"#,
    );
    assert_says(&german[3], ";volume;45,12;m³;");
}

#[test]
fn freezing_all_journals_the_old_values_and_checks_the_new() {
    let mut bench = Bench::new([adapter(Model::PadPulsM2, 0x10), adapter(Model::Hri, 0x20)]);
    let listing = scan(&mut bench);
    bench.pulses(1, 30);
    let readout = bench.session.readout(&listing, true, |_| {}).unwrap();
    assert_eq!((readout.failure(), readout.devices()[1].inputs[0].due_counter), (None, Some(30)));
    assert_says(std::fs::read_to_string(bench.session.journal().path()).unwrap(), r#""due_counter":0"#);

    bench.pulses(1, 1);
    bench.bus.inject(Fault::IgnoreWrites);
    assert_says(
        bench.session.readout(&listing, true, |_| {}).unwrap().failure().unwrap(),
        "00000011: The due-date values are not",
    );
}

#[test]
fn renumbering_fails_while_an_unlisted_meter_shares_the_address() {
    let old = Slave::from(meter(9, 0x44, &[0x01, 0x13, 7]).primary_only());
    let mut bench = Bench::new([meter(9, 0x10, &[]).into(), adapter(Model::PadPulsM1, 0x20), old]);
    bench.write("00000020", 1, "primary=9").unwrap();
    let mut listing = scan(&mut bench);
    let moves = listing.renumbering();
    let results = bench.session.renumber(&mut listing, &moves, |_| {});
    assert_says(listing.renumbered(&moves, &results).unwrap_err(), "still answers at address 9");
}

#[test]
fn renumbering_fails_if_the_scan_heard_devices_that_it_could_not_list() {
    let twins = [meter(9, 0x44, &[0x01, 0x13, 7]), meter(9, 0x44, &[0x02, 0x13, 8, 1])];
    let listing = scan(&mut Bench::new(twins.into_iter().chain([meter(1, 0x10, &[])]).map(Slave::from)));
    assert_says(listing.renumbered(&[], &[]).unwrap_err(), "may still share an address");
}

#[test]
fn no_fault_lets_renumbering_succeed_with_an_address_still_shared() {
    let run = |fault: Option<Fault>| {
        let mut bench = Bench::new([0x11, 0x22, 0x33].map(|id| adapter(Model::PadPulsM1, id)));
        fault.iter().for_each(|fault| bench.bus.inject(fault.clone()));
        let mut listing = scan(&mut bench);
        assert_eq!(listing.devices.len(), 3, "{fault:?}");
        let moves = listing.renumbering();
        let results = bench.session.renumber(&mut listing, &moves, |_| {});
        let held = [0, 1, 2].map(|at| bench.bus.with_adapter(at, |it| it.inputs()[0].primary.get()).unwrap());
        let outcome = listing.renumbered(&moves, &results);
        assert_eq!(outcome.is_ok(), held == [1, 2, 3], "{fault:?}: {outcome:?}");
        bench.bus.sent().len()
    };
    for telegram in 1..=run(None) {
        for fault in [Fault::LoseAnswerAfter, Fault::DamageAnswerAfter, Fault::LoseRequestAfter] {
            run(Some(fault(telegram)));
        }
    }
}

#[test]
fn an_answer_that_is_hidden_in_a_strangers_is_found() {
    let mut bench = Bench::with(Model::HydroPort);
    bench.write("12345679", 2, "unit=10 l, counter=77").unwrap();
    bench.write("12345679", 2, "id=77770000").unwrap();
    let first = bench.firmware();
    for count in 0..=77 {
        let mut first = first.clone();
        first.preset(1, |input| input.counter = count).unwrap();
        let listing = scan(&mut Bench::new([first.into(), adapter(Model::HydroPort, 0x2000_0000)]));
        let ids: Vec<_> = addresses(&listing).into_iter().map(|(_, id, _)| id).collect();
        assert_eq!(ids, [0x1234_5678, 0x2000_0000, 0x2000_0001, 0x7777_0000], "{count}");
    }
}

#[test]
fn both_kinds_of_scan_list_and_read_every_input_behind_a_shared_primary_address() {
    for model in [Model::HydroPort, Model::IzarPort] {
        for method in [ScanMethod::ById, ScanMethod::ByPrimary] {
            let mut bench = Bench::new([adapter(model, 0x20)]);
            let listing = bench.session.scan(&ScanOptions { method, ..Default::default() }, |_| {});
            assert_eq!(addresses(&listing), [(1, 0x20, false), (1, 0x21, false)], "{method:?}");
            let readout = bench.session.readout(&listing, false, |_| {}).unwrap();
            let inputs = readout.devices().into_iter().flat_map(|device| device.inputs);
            assert_eq!(inputs.map(|input| input.number).collect::<Vec<_>>(), [1, 2], "{method:?}");
        }
    }
}
