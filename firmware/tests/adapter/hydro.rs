//! HYDRO-PORT Pulse and IZAR PORT PULSE MINI.

use mbus_proto::family::hydro::{Config, InputConfig, PulseValue};
use mbus_proto::{PrimaryAddress, Unit};

use super::*;

const SCALE_FIRST: &str = "68 37 37 68 53 01 51 01 7A FF 07 79 FF FF FF FF FF FF FF FF 87 40 79 FF FF FF FF FF FF \
    FF FF 02 86 28 03 02 82 40 96 28 00 00 06 06 80 41 01 00 00 00 86 40 16 FF FF FF FF FF FF A8 16";
const SECOND_ALONE: &str = "68 20 20 68 53 01 51 01 7A 01 87 40 79 00 00 00 18 24 23 95 07 82 40 96 28 01 01 86 \
    40 16 03 00 00 00 00 00 BD 16";

#[test]
fn a_hydro_port_gives_the_worked_answer_for_both_inputs() {
    let mut port = Adapter::new(Model::HydroPort, Id(0x1799_9999));
    pulses(&mut port, 1, 3);
    tell(&mut port, &frame(SCALE_FIRST));
    let both = "68 36 36 68 08 01 72 99 99 99 17 24 23 95 02 01 00 00 00 06 06 40 E2 01 00 00 00 02 86 28 03 02 86 \
        40 16 03 00 00 00 00 00 82 40 96 28 01 01 87 40 79 00 00 00 18 24 23 95 07 BC 16";
    assert_eq!(read(&mut port, 1).emit(), Some(frame(both)));
}

#[test]
fn only_an_izar_acts_on_a_short_configuration() {
    let [mut port, mut izar] = [Model::HydroPort, Model::IzarPort].map(new);
    tell(&mut port, &frame(SECOND_ALONE));
    tell(&mut port, &frame("68 03 03 68 53 01 99 ED 16"));
    assert_eq!(port, new(Model::HydroPort));

    tell(&mut izar, &frame(SECOND_ALONE));
    tell(&mut izar, &select(0x1800_0000));
    let alone = "68 1C 1C 68 08 01 72 00 00 00 18 24 23 95 07 01 01 26 01 06 16 03 00 00 00 00 00 02 96 28 01 01 80 16";
    assert_eq!(read(&mut izar, 253).emit(), Some(frame(alone)));
}

#[test]
fn a_new_ratio_rescales_all_pulses_and_a_vif_is_taken_beside_an_unchanged_counter() {
    let mut port = new(Model::HydroPort);
    pulses(&mut port, 1, 7);
    let second = InputConfig { pulse_value: PulseValue::new(3, 2), ..InputConfig::unchanged(Unit::LITRE) };
    let config =
        Config { primary: PrimaryAddress::new(9), inputs: [Config::UNCHANGED.inputs[0], Some(second)] };
    tell(&mut port, &select(0x1234_5679));
    tell(&mut port, &config.emit(253));
    assert_eq!((counters(&port), port.inputs()[1].unit), (vec![0, 10], Unit::LITRE));
    assert_eq!(read(&mut port, 9).header.secondary.id, ID);
}

#[test]
fn a_selection_of_both_inputs_gets_two_acknowledgements() {
    for mut adapter in [Model::HydroPort, Model::IzarPort].map(new) {
        assert_eq!(send(&mut adapter, &select(0x1234_567F)), Reply::DoubleAck);
        assert!(matches!(send(&mut adapter, &Request::Read.emit(253)), Reply::Collision(_)));
        tell(&mut adapter, &Request::Initialize.emit(253));
    }
}

#[test]
fn the_diode_is_on_from_the_command_until_an_initialisation_or_deselection() {
    let mut port = new(Model::HydroPort);
    let mut shine = |request: &FrameBuf| port.handle(&request.frame(), Interface::Optical) != Reply::Silence;
    let endings = [1, 253, 254, 255].map(|address| Request::Initialize.emit(address));
    for end in endings.iter().chain([&select(1)]) {
        assert!(!shine(&frame(SCALE_FIRST)) && !shine(&Request::Read.emit(1)));
        assert!(shine(&Config::UNCHANGED.emit(254)) && shine(&select(ID.0)) && shine(&Request::Read.emit(1)));
        assert!(!shine(end));
    }
    assert_eq!(counters(&port), [123_456, 0], "the receiver is always on");
}

#[test]
fn the_command_for_the_diode_leaves_the_units() {
    let mut port = new(Model::HydroPort);
    (0..2).for_each(|index| port.preset(index, |input| input.unit = Unit::LITRE).unwrap());
    assert_eq!(port.handle(&Config::UNCHANGED.emit(254).frame(), Interface::Optical), ack());
    assert!(port.inputs().iter().all(|input| input.unit == Unit::LITRE));
}

#[test]
fn an_izar_has_no_optical_interface() {
    let reply = new(Model::IzarPort).handle(&Config::UNCHANGED.emit(254).frame(), Interface::Optical);
    assert_eq!(reply, Reply::Silence);
}
