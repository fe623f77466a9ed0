//! What goes wrong in the field between the master and one slave.

use mbus_link::{Direction, Error, Note, Options, PortErrorKind};
use mbus_proto::family::standard::Command;
use mbus_proto::{Address, Baud, FrameBuf, Hex, Id, PrimaryAddress, Request};
use mbus_sim::{Adapter, Fault, Model, Slave};

use crate::{LATEST, bus, id_of, m1, meter, ms, notes, primary, read};

fn move_to_9() -> FrameBuf {
    Command::SetPrimary(PrimaryAddress::new(9).unwrap()).emit(5)
}

#[test]
fn converters_need_no_setting() {
    let echoes = [None, Some(Fault::Echo), Some(Fault::EchoInPieces)];
    let strays = [None, Some(Fault::BeforeAnswer(0x00)), Some(Fault::AfterRequest(0xFF))];
    for (echo, stray) in echoes.iter().flat_map(|echo| strays.iter().map(move |stray| (echo, stray))) {
        for delay in [ms(0), ms(20), LATEST] {
            let bus = bus([Slave::from(meter(5, 0x77)).delay(delay)]);
            [echo, stray, &Some(Fault::Batches(ms(16)))]
                .into_iter()
                .flatten()
                .for_each(|it| bus.inject(it.clone()));
            let mut link = bus.link();
            assert_eq!(read(&mut link, primary(5)), Ok(0x77));
            assert_eq!(link.send_once(&move_to_9()), Ok(()));
            assert_eq!(bus.sent().len(), 3, "a retry with {echo:?}, {stray:?}, {delay:?}");
            assert_eq!(notes(&link, Note::Echo), if echo.is_some() { 3 } else { 0 });
        }
    }
}

#[test]
fn a_telegram_may_pause_in_its_middle() {
    let bus = bus([m1(0x77)]);
    bus.inject(Fault::Batches(ms(150)));
    assert_eq!(bus.link().request(0).map(|frame| id_of(&frame)), Ok(0x77));
    assert_eq!(bus.sent().len(), 1);
}

#[test]
fn the_log_shows_what_was_on_the_wire() {
    let bus = bus([m1(0x77)]);
    bus.inject(Fault::Echo);
    bus.inject(Fault::BeforeAnswer(0xFF));
    let mut link = bus.link();
    link.open(Address::Any).unwrap();
    assert_eq!(link.raw(&[0x10, 0x40]), Ok(Vec::new()));
    let lines: Vec<_> =
        link.log().iter().map(|line| (line.direction, Hex(&line.bytes).to_string())).collect();
    let expected = [
        (Direction::Note(Note::Opened("demo".into())), ""),
        (Direction::Sent, "10 40 FE 3E 16"),
        (Direction::Note(Note::Echo), "10 40 FE 3E 16"),
        (Direction::Note(Note::Noise), "FF"),
        (Direction::Received, "E5"),
        (Direction::Sent, "10 40"),
        (Direction::Note(Note::Echo), "10 40"),
        (Direction::Note(Note::NoAnswer), ""),
    ];
    assert_eq!(lines, expected.map(|(direction, hex)| (direction, hex.to_owned())));
}

#[test]
fn silence_and_noise_are_not_collisions() {
    for (fault, error) in [
        (Fault::Echo, Error::Silence),
        (Fault::AfterRequest(0x00), Error::Noise),
        (Fault::AfterRequest(0xFD), Error::Noise),
        (Fault::Babble(0x00), Error::Noise),
        (Fault::Babble(0x68), Error::Noise),
        (Fault::Babble(0xE5), Error::Noise),
    ] {
        let bus = bus([meter(5, 0x77)]);
        bus.inject(fault.clone());
        assert_eq!(bus.link().probe(primary(6)), Err(error), "{fault:?}");
        assert!(bus.now() < ms(10_000), "{fault:?} took {:?}", bus.now());
    }
}

#[test]
fn two_slaves_are_a_collision_however_their_answers_overlap() {
    for zero in [false, true] {
        for apart in (0..40).map(|step| ms(step) / 4).chain((1..17).map(|step| ms(10 * step))) {
            let bus =
                bus([Slave::from(meter(5, 0x1234)), Slave::from(meter(6, 0x8765)).delay(ms(20) + apart)]);
            zero.then(|| bus.inject(Fault::DamageReadsAsZero));
            assert_eq!(read(&mut bus.link(), Address::Any), Err(Error::Collision), "{apart:?} {zero}");
        }
    }
}

#[test]
fn opening_hears_a_second_slave_at_the_end_of_the_window() {
    let bus = bus([m1(1), m1(2).delay(LATEST)]);
    assert_eq!(bus.link().open(Address::Any), Err(Error::Collision));
    assert_eq!(bus.link().probe(Address::Any), Err(Error::Collision));
}

#[test]
fn an_adapter_can_collide_with_itself() {
    let m2 = bus([Adapter::new(Model::PadPulsM2, Id(0x10))]);
    assert_eq!(read(&mut m2.link(), primary(0)), Err(Error::Collision));
    let hydro = bus([Adapter::new(Model::HydroPort, Id(0x10))]);
    assert_eq!(hydro.link().open("0000001F".parse().unwrap()), Err(Error::Collision));
    assert_eq!(read(&mut hydro.link(), "00000011".parse().unwrap()), Ok(0x11));
}

#[test]
fn a_write_goes_out_once_whatever_becomes_of_it() {
    for (fault, outcome, now_at) in [
        (Fault::LoseNextWriteAck, Err(Error::Silence), 9),
        (Fault::LoseNextWrite, Err(Error::Silence), 5),
        (Fault::DamageNextAnswer, Err(Error::Noise), 9),
        (Fault::IgnoreWrites, Ok(()), 5),
    ] {
        let bus = bus([meter(5, 0x77)]);
        bus.inject(fault.clone());
        let mut link = bus.link();
        assert_eq!(link.send_once(&move_to_9()), outcome, "{fault:?}");
        assert_eq!(bus.sent().iter().filter(|frame| **frame == move_to_9()).count(), 1);
        assert_eq!(read(&mut link, primary(now_at)), Ok(0x77));
    }
}

#[test]
fn reluctant_slaves_are_read() {
    for slave in [m1(0x77).deaf_for(1), m1(0x77).ignoring_initialize(), m1(0x77).delay(LATEST)] {
        assert_eq!(read(&mut bus([slave]).link(), primary(0)), Ok(0x77));
    }
}

#[test]
fn a_slave_outside_the_standard_needs_the_extra_wait() {
    let bus = bus([m1(0x77).delay(ms(900))]);
    let mut link = bus.link();
    assert_eq!(link.open(Address::Any), Err(Error::Silence));
    link.pause(ms(2000)).unwrap();
    link.set_options(Options { extra_wait: ms(750), ..link.options() });
    assert_eq!(read(&mut link, Address::Any), Ok(0x77));
}

#[test]
fn a_late_slave_is_never_taken_for_two() {
    for delay in (220..2500).step_by(35).map(ms) {
        for address in [Address::Any, "00000077".parse().unwrap()] {
            let mut link = bus([m1(0x77).delay(delay)]).link();
            let outcome = link.probe(address).and_then(|_| link.request(address.field()));
            assert_ne!(outcome, Err(Error::Collision), "{delay:?} at {address}");
        }
    }
}

#[test]
fn the_probe_finds_each_rate_even_at_the_end_of_its_window() {
    for baud in [Baud::B300, Baud::B2400, Baud::B9600] {
        let mut link = bus([m1(0x77).baud(baud).delay(baud.bits(330) + ms(50))]).link();
        assert_eq!(link.probe(Address::Any), Ok(baud));
        assert_eq!(link.request(Address::ANY).map(|frame| id_of(&frame)), Ok(0x77));
    }
    let mut link = bus([m1(0x77)]).link();
    assert_eq!((link.probe(primary(1)), link.baud()), (Err(Error::Silence), Baud::B2400));
}

#[test]
fn a_meter_follows_a_change_of_rate() {
    let mut link = bus([meter(5, 0x77)]).link();
    link.send(&Request::SetBaud(Baud::B9600).emit(5)).unwrap();
    assert_eq!(link.probe(primary(5)), Ok(Baud::B9600));
}

#[test]
fn a_port_that_vanishes_says_so_and_can_be_opened_again() {
    let bus = bus([meter(5, 0x77)]);
    let mut link = bus.link();
    bus.inject(Fault::VanishAfter(2));
    link.open(primary(5)).unwrap();
    for outcome in [link.send_once(&move_to_9()), link.open(primary(9))] {
        assert!(matches!(outcome, Err(Error::Port(error)) if error.kind == PortErrorKind::Lost));
    }
    assert_eq!(read(&mut bus.link(), primary(9)), Ok(0x77));
}

#[test]
fn a_swapped_device_answers_in_the_old_ones_place() {
    let bus = bus([m1(1)]);
    let mut link = bus.link();
    let old = bus.swap(0, m1(2)).unwrap();
    assert_eq!(read(&mut link, Address::Any), Ok(2));
    bus.remove(0);
    assert_eq!(read(&mut link, Address::Any), Err(Error::Silence));
    bus.add(old);
    assert_eq!(read(&mut link, Address::Any), Ok(1));
}

#[test]
fn the_answer_to_a_cancelled_request_is_not_taken_for_the_next() {
    let bus = bus([m1(0x77).delay(ms(150))]);
    let mut link = bus.link();
    let cancel = link.cancel().clone();
    link.log().on_change(move || cancel.cancel());
    assert_eq!(link.open(primary(0)), Err(Error::Cancelled));
    assert_eq!(link.open(primary(0)), Err(Error::Cancelled));
    assert_eq!((bus.sent().len(), bus.now()), (1, ms(0)));
    link.log().on_change(|| ());
    link.cancel().reset();
    assert_eq!(link.send_once(&Request::Initialize.emit(1)), Err(Error::Silence));
}
