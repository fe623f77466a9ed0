//! What is particular to each family.

use std::time::Duration;

use mbus_link::{Optical, Options};
use mbus_proto::{Frame, FrameBuf, Id, SecondaryAddress};
use mbus_sim::{Meter, Model};
use pulseconf_core::journal::Outcome;
use pulseconf_core::{ErrorKind, Verify, inspect};

use crate::{Bench, adapter, assert_says, settings};

#[test]
fn a_full_m2_sheet_sends_the_worked_telegram() {
    let mut bench = Bench::new([adapter(Model::PadPulsM2, 0x1111_1111)]);
    let values = "primary=6, id=12345678, counter=45120, clock=2026-03-14T09:30, next_due_date=2027-01-01, numerator=25, denominator=256";
    assert_eq!(bench.write("254", 2, values).unwrap().outcome, Outcome::Verified);
    bench.write("6", 2, "primary=9").unwrap();
    assert_eq!(
        bench.writes(),
        [
            "68 27 27 68 53 FE 51 01 7F 01 01 7A 06 07 79 78 56 34 12 AC 48 41 07 0C 13 20 51 04 00 04 6D 1E 09 4E 33 \
             42 6C 61 31 0F 41 25 00 D6 16",
            "68 0A 0A 68 53 06 51 01 7A 09 0F 41 25 00 A3 16",
        ]
    );
}

#[test]
fn changing_addresses_while_pulses_arrive_loses_none() {
    for (model, interval) in [(Model::PadPulsM2, 72), (Model::PadPulsM4, 72), (Model::HydroPort, 20)] {
        let interval = Duration::from_millis(interval);
        let [mut written, untouched] =
            [(); 2].map(|()| Bench::new([adapter(model, 0x1234_5678).pulses(1, interval)]));
        written.write("254", 2, "primary=7").unwrap();
        written.write("7", 2, "primary=8, id=87654321").unwrap();
        written.write("87654321", 2, "id=11112222, medium=gas").unwrap();
        untouched.bus.advance(written.bus.now() - untouched.bus.now());
        let [counted, arrived] = [&written, &untouched].map(|bench| bench.firmware().inputs()[1].counter);
        assert!(arrived > 50 && counted == arrived, "{model:?}: {counted} of {arrived}");
    }
}

#[test]
fn an_m2_port_at_its_own_address_does_not_reach_its_sibling() {
    let mut bench = Bench::with(Model::PadPulsM2);
    let collision = bench.session.read("0".parse().unwrap(), None).unwrap_err();
    assert_eq!(collision.kind(), ErrorKind::Collision);
    bench.write("254", 1, "primary=5").unwrap();
    assert_says(bench.write("5", 2, "primary=6").unwrap_err(), "does not reach input 2");
}

#[test]
fn an_m4_keeps_the_tariff_of_its_other_pair() {
    let mut bench = Bench::with(Model::PadPulsM4);
    bench.write("254", 3, "tariff=on").unwrap();
    let done = bench.write("254", 1, "numerator=5").unwrap();
    let tariffs: Vec<_> = done.device.inputs.iter().map(|input| input.settings.tariff.unwrap()).collect();
    assert_eq!((tariffs, bench.firmware().tariff()), (vec![false, false, true, true], [false, true]));
}

#[test]
fn an_m1_is_given_the_count_from_just_before_the_write() {
    let mut bench = Bench::with(Model::PadPulsM1);
    let stale = bench.read("254");
    bench.pulses(0, 40);
    bench.session.write(&stale, 1, &settings("primary=7"), Verify::Always).unwrap();
    assert_eq!(bench.firmware().inputs()[0].counter, 40);
}

#[test]
fn a_hydro_port_is_written_the_raw_count_with_markers_for_the_rest() {
    let mut bench = Bench::with(Model::HydroPort);
    bench.write("1", 1, "numerator=3, denominator=2, counter=123456").unwrap();
    let worked = "68 37 37 68 53 01 51 01 7A FF 07 79 FF FF FF FF FF FF FF FF 87 40 79 FF FF FF FF FF FF FF FF 02 86 28 \
        03 02 82 40 96 28 00 00 06 06 80 41 01 00 00 00 86 40 16 FF FF FF FF FF FF A8 16";
    assert_eq!((bench.writes(), bench.firmware().inputs()[0].counter), (vec![worked.to_owned()], 82304));
    assert_says(bench.write("1", 1, "counter=123458").unwrap_err(), "123457 and 123459");
}

#[test]
fn a_new_hydro_ratio_announces_the_rescaled_count() {
    let mut bench = Bench::with(Model::HydroPort);
    bench.write("254", 2, "denominator=10, counter=50").unwrap();
    bench.pulses(1, 7);
    let device = bench.read("254");
    let prepared = device.prepare(&device.inputs[1], &settings("denominator=1")).unwrap();
    assert_says(&prepared.warnings[0].text, "50 becomes 500 to 509");
    assert_eq!(bench.write("254", 2, "denominator=1").unwrap().device.inputs[1].settings.counter, Some(507));
    // A count that is typed is kept, although it is the one shown now.
    assert_eq!(
        bench.write("254", 2, "numerator=3, counter=507").unwrap().device.inputs[1].settings.counter,
        Some(507)
    );
}

#[test]
fn either_hydro_input_is_written_by_its_id_and_the_other_is_checked_if_it_can_be() {
    let mut bench = Bench::with(Model::HydroPort);
    let done = bench.write("12345679", 2, "counter=9").unwrap();
    assert_eq!((done.device.inputs.len(), done.notes.len()), (1, 0));
    bench.bus.add(adapter(Model::HydroPort, 0x2000_0000));
    assert_says(
        &bench.write("12345678", 1, "counter=4").unwrap().notes[0],
        "other input could not be checked",
    );
    assert_eq!(bench.firmware().inputs().iter().map(|input| input.counter).collect::<Vec<_>>(), [4, 9]);
}

#[test]
fn a_hydro_port_is_sent_the_units_that_it_holds() {
    for (address, shares_address) in [("254", false), ("1", false), ("12345678", false), ("12345678", true)] {
        let mut bench = Bench::with(Model::HydroPort);
        bench.write("1", 2, "unit=10 l, counter=77").unwrap();
        if shares_address {
            bench.bus.add(adapter(Model::HydroPort, 0x2000_0000));
        }
        let device = bench.read(address);
        let previewed = bench.session.preview(&device, 1, &settings("counter=5").into()).unwrap().telegrams;
        bench.write(address, 1, "counter=5").unwrap();
        let sent = bench.writes().pop().unwrap();
        assert_says(&sent, "82 40 94 28 00 00 06 06 05 00 00 00 00 00 86 40 14 FF");
        assert_eq!(previewed[0].to_string(), sent);
    }
}

#[test]
fn the_unit_of_a_hydro_input_that_cannot_be_found_is_not_guessed() {
    let mut bench = Bench::with(Model::HydroPort);
    bench.write("1", 2, "id=77770055, unit=10 l, counter=77").unwrap();
    bench.bus.add(adapter(Model::HydroPort, 0x2000_0000));
    assert_says(bench.write("12345678", 1, "counter=5").unwrap_err(), "Connect the device alone");

    // Whichever of the two is its sibling, the unit is now the same.
    bench.write("20000001", 2, "unit=10 l, counter=0").unwrap();
    bench.write("12345678", 1, "counter=5").unwrap();
    assert_eq!(bench.firmware().inputs()[1].unit.vif(), 0x14);
}

#[test]
fn an_izar_is_sent_the_form_for_one_input_and_warns_of_its_counter() {
    let mut bench = Bench::new([adapter(Model::IzarPort, 0x1799_9999)]);
    bench.write("1", 1, "numerator=3, denominator=2, counter=123456").unwrap();
    bench.write("1", 2, "counter=3").unwrap();
    assert_eq!(
        bench.writes(),
        [
            "68 1D 1D 68 53 01 51 01 7A 01 07 79 99 99 99 17 24 23 95 02 02 86 28 03 02 06 06 80 41 01 00 00 00 E4 16",
            "68 20 20 68 53 01 51 01 7A 01 87 40 79 00 00 00 18 24 23 95 07 82 40 96 28 01 01 86 40 16 03 00 00 00 00 00 BD 16",
        ]
    );

    let stale = bench.read("1");
    let warnings = stale.prepare(&stale.inputs[0], &settings("primary=7")).unwrap().warnings;
    assert_says(&warnings[0].text, "takes its counter with every write");
    bench.pulses(0, 40);
    bench.session.write(&stale, 1, &settings("primary=7"), Verify::Always).unwrap();
    assert_eq!(bench.firmware().inputs().iter().map(|input| input.counter).collect::<Vec<_>>(), [82344, 3]);
}

#[test]
fn a_new_unit_needs_a_counter_on_every_model() {
    for &model in Model::ALL {
        let mut bench = Bench::with(model);
        assert_says(bench.write("254", 1, "unit=100 l").unwrap_err(), "needs the counter too");
        assert_eq!(bench.write("254", 1, "unit=100 l, counter=0").unwrap().outcome, Outcome::Verified);
    }
}

fn heat_meter() -> Meter {
    let address = SecondaryAddress::parse([0x78, 0x56, 0x34, 0x12, 0x2D, 0x2C, 0x01, 0x04]);
    Meter::new(3, address, &[&[0x04, 0x06, 1, 0, 0, 0], &[0x02, 0x5A, 0x10, 0x02]])
}

#[test]
fn any_other_meter_is_read_whole_and_given_address_and_id() {
    for address in ["254", "3", "12345678"] {
        let mut bench = Bench::new([heat_meter().into()]);
        assert_says(bench.write(address, 1, "counter=5").unwrap_err(), "cannot be set on this model");
        let device = bench.write(address, 1, "primary=44, id=00000077").unwrap().device;
        assert_eq!(
            (device.model.name, device.telegrams.len(), device.pulse_inputs()),
            ("generic", 2, &[][..])
        );
        assert_eq!(bench.read("44").inputs[0].settings.id, Some(Id(0x77)));
    }
}

#[test]
fn a_meter_that_never_ends_is_cut_off() {
    assert!(Bench::new([heat_meter().endless().into()]).read("3").cut_off);
}

#[test]
fn a_meter_with_the_fixed_structure_has_a_sheet_for_its_address() {
    let bytes = inspect::complete(
        &inspect::parse_hex("08 05 73 78 56 34 12 0A 00 E9 7E 01 00 00 00 35 01 00 00").unwrap(),
    );
    let frame = FrameBuf::parse(&bytes.unwrap()).unwrap();
    assert!(matches!(frame.frame(), Frame::Long { ci: 0x73, .. }));
    let mut bench = Bench::new([Meter::replaying([frame]).primary_only().into()]);
    let device = bench.write("5", 1, "primary=6").unwrap().device;
    assert_eq!(
        (device.address.to_string(), device.inputs[0].settings.id),
        ("6".into(), Some(Id(0x1234_5678)))
    );
}

#[test]
fn each_optical_mode_probes_and_writes_with_echo() {
    for (model, mode) in [
        (Model::PadPulsM4, Optical::Zvei),
        (Model::PadPulsM2, Optical::Nul),
        (Model::HydroPort, Optical::HydroPort),
    ] {
        let mut bench = Bench::new([adapter(model, 0x1234_5678).optical(mode).baud(mbus_proto::Baud::B300)]);
        bench.bus.inject(mbus_sim::Fault::Echo);
        assert_eq!(
            bench.session.read(mbus_proto::Address::Any, None).unwrap_err().kind(),
            ErrorKind::Silence
        );
        bench.session.link().set_options(Options { optical: Some(mode), ..Options::default() });
        bench.write("254", 2, "primary=17, counter=321").unwrap();
        bench.write("12345679", 2, "id=00000001").unwrap();
        let input = bench.firmware().inputs()[1];
        assert_eq!((input.primary.get(), input.id, input.counter), (17, Id(1), 321), "{mode}");
    }
}
