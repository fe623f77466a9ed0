//! The optical head.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use mbus_link::{Cancel, Error, Link, Log, Note, Optical, Options, Parity, Result, Transport};
use mbus_proto::family::{hydro, standard};
use mbus_proto::{Address, Baud, Id, Request};
use mbus_sim::{Adapter, Bus, Fault, Model, Slave};

use crate::{bus, meter, ms, notes, read};

fn behind_head(mode: Optical) -> Slave {
    let slave: Slave = match mode {
        Optical::HydroPort => Adapter::new(Model::HydroPort, Id(0x77)).into(),
        _ => meter(1, 0x77).into(),
    };
    slave.optical(mode)
}

fn link(transport: Box<dyn Transport>, optical: Option<Optical>) -> Link {
    Link::new(transport, Options { optical, ..Options::default() }, Log::default(), Cancel::default())
}

#[derive(Debug, PartialEq)]
enum Call {
    Configure(Parity),
    Write(Vec<u8>),
}

/// Notes when the master does what.
struct Recorder(Box<dyn Transport>, Arc<Mutex<Vec<(Duration, Call)>>>);

impl Transport for Recorder {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn configure(&mut self, baud: Baud, parity: Parity) -> Result<()> {
        self.1.lock().unwrap().push((self.now(), Call::Configure(parity)));
        self.0.configure(baud, parity)
    }

    fn ready(&mut self, timeout: Duration) -> Result<bool> {
        self.0.ready(timeout)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.1.lock().unwrap().push((self.now(), Call::Write(bytes.to_vec())));
        self.0.write(bytes)
    }

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize> {
        self.0.read(buffer, timeout)
    }

    fn now(&self) -> Duration {
        self.0.now()
    }
}

#[test]
fn each_slave_answers_in_its_own_mode_alone() {
    for needed in Optical::ALL {
        for used in Optical::ALL.map(Some).into_iter().chain([None]) {
            let expected = if used == Some(needed) { Ok(0x77) } else { Err(Error::Silence) };
            let mut link = link(bus([behind_head(needed)]).connect(), used);
            assert_eq!(read(&mut link, Address::Any), expected, "{used:?} for {needed}");
        }
    }
}

#[test]
fn the_wake_up_has_no_parity_and_is_followed_by_a_pause_then_parity_then_the_request() {
    for (mode, byte) in [(Optical::Zvei, 0x55), (Optical::Nul, 0x00)] {
        let calls = Arc::default();
        let recorder = Recorder(bus([behind_head(mode)]).connect(), Arc::clone(&calls));
        link(Box::new(recorder), Some(mode)).open(Address::Any).unwrap();
        let calls = calls.lock().unwrap();
        let [(start, off), wake_up @ .., (switched, on), (asked, request)] = calls.as_slice() else {
            panic!()
        };
        assert_eq!([off, on], [&Call::Configure(Parity::None), &Call::Configure(Parity::Even)]);
        assert_eq!(*request, Call::Write(Request::Initialize.emit(Address::ANY).to_vec()));
        let mut sent = Vec::new();
        for (time, call) in wake_up {
            let Call::Write(bytes) = call else { panic!("{call:?} inside the wake-up") };
            assert!(*time <= *start + Baud::B2400.bits(10 * sent.len() as u32), "a gap at {time:?}");
            sent.extend(bytes.clone());
        }
        assert_eq!(sent, [byte; 528]);
        let pause = Baud::B2400.bits(5280 + 33)..Baud::B2400.bits(5280 + 330);
        assert!(pause.contains(&(*switched - *start)) && pause.contains(&(*asked - *start)));
    }
}

#[test]
fn the_wake_up_is_repeated_only_when_the_meter_may_be_asleep() {
    let mut link = link(bus([behind_head(Optical::Zvei)]).connect(), Some(Optical::Zvei));
    for (pause, wake_ups) in [(0, 1), (2500, 1), (2500, 1), (3500, 2), (0, 2)] {
        link.pause(ms(pause)).unwrap();
        assert_eq!(read(&mut link, Address::Any), Ok(0x77));
        assert_eq!(notes(&link, Note::WakeUp(0x55)), wake_ups);
    }
}

#[test]
fn each_retry_has_a_wake_up_of_its_own() {
    for (mode, byte) in [(Optical::Zvei, 0x55), (Optical::Nul, 0x00)] {
        let bus = bus([behind_head(mode).deaf_for(2)]);
        let mut link = link(bus.connect(), Some(mode));
        assert_eq!(read(&mut link, Address::Any), Ok(0x77));
        assert_eq!(notes(&link, Note::WakeUp(byte)), 3);
        bus.swap(0, behind_head(mode));
        assert!(link.request(Address::ANY).is_ok(), "a meter that fell asleep early stays so");
    }
}

#[test]
fn every_mode_works_with_echo_with_the_probe_and_for_writing() {
    let new_id = |bus: &Bus| match bus.with_adapter(0, |adapter| adapter.secondary(&adapter.inputs()[0])) {
        Some(mut address) => {
            let mut config = hydro::Config::UNCHANGED;
            address.id = Id(0x99);
            config.inputs[0].as_mut().unwrap().secondary = Some(address);
            config.emit(Address::ANY)
        }
        None => standard::Command::SetId(Id(0x99)).emit(Address::ANY),
    };
    for mode in Optical::ALL {
        for baud in Link::PROBED {
            let bus = bus([behind_head(mode).baud(baud)]);
            bus.inject(Fault::EchoInPieces);
            let mut link = link(bus.connect(), Some(mode));
            assert_eq!(link.probe(Address::Any), Ok(baud), "{mode}");
            link.pause(ms(60_000)).unwrap();
            assert_eq!(link.send_once(&new_id(&bus)), Ok(()));
            assert_eq!(read(&mut link, "00000099".parse().unwrap()), Ok(0x99));
        }
    }
}

#[test]
fn the_diode_is_turned_on_first_and_again_after_whatever_turns_it_off() {
    let bus = bus([behind_head(Optical::HydroPort)]);
    let mut link = link(bus.connect(), Some(Optical::HydroPort));
    link.set_options(Options { retries: 0, ..link.options() });
    let diode = hydro::Config::UNCHANGED.emit(Address::ANY);
    assert_eq!(read(&mut link, Address::Any), Ok(0x77));
    assert_eq!(bus.sent().iter().map(|frame| *frame == diode).collect::<Vec<_>>(), [true, false, false]);
    let stranger = Request::Select("12345678".parse().unwrap());
    for frame in [Request::Initialize.emit(Address::ANY), stranger.emit(Address::SELECTED)] {
        link.raw(&frame).unwrap();
        assert!(link.request(Address::ANY).is_ok(), "dark after {frame}");
    }
}

#[test]
fn a_cancelled_wake_up_ends_at_once_and_leaves_the_link_usable() {
    let bus = bus([meter(1, 0x77)]);
    let mut link = link(bus.connect(), Some(Optical::Zvei));
    let cancel = link.cancel().clone();
    link.log().on_change(move || cancel.cancel());
    assert_eq!((link.open(Address::Any), bus.now()), (Err(Error::Cancelled), ms(0)));
    link.log().on_change(|| ());
    link.cancel().reset();
    link.set_options(Options::default());
    assert_eq!(read(&mut link, Address::Any), Ok(0x77));
}
