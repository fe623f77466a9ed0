//! The optical head.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use mbus_link::{Cancel, Error, Link, Log, Note, Optical, Options, Parity, Result, Transport};
use mbus_proto::family::{hydro, standard};
use mbus_proto::{Address, Baud, Id, Request};
use mbus_sim::{Adapter, Bus, Fault, Meter, Model, Slave};

use crate::{bus, meter, ms, notes, read, secondary};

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
fn the_wake_up_of_55_has_no_parity_and_is_followed_by_a_pause_then_parity_then_the_request() {
    let (mode, byte) = (Optical::Zvei, 0x55);
    let calls = Arc::default();
    let recorder = Recorder(bus([behind_head(mode)]).connect(), Arc::clone(&calls));
    link(Box::new(recorder), Some(mode)).open(Address::Any).unwrap();
    let calls = calls.lock().unwrap();
    let [(start, off), wake_up @ .., (switched, on), (asked, request)] = calls.as_slice() else { panic!() };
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

#[test]
fn the_zeros_go_ahead_of_every_request_in_one_write_and_no_setting_changes() {
    let calls = Arc::default();
    let recorder = Recorder(bus([behind_head(Optical::Nul)]).connect(), Arc::clone(&calls));
    assert_eq!(read(&mut link(Box::new(recorder), Some(Optical::Nul)), Address::Any), Ok(0x77));
    let requests = [Request::Initialize.emit(254), Request::Read.emit(254).with_frame_count_bit(true)];
    let expected = requests.map(|request| Call::Write([&[0x00; 240][..], &request].concat()));
    assert!(calls.lock().unwrap().iter().map(|(_, call)| call).eq(&expected));
}

/// A meter with 28 telegrams of about the T230's length.
fn talkative() -> Slave {
    let telegrams: Vec<Vec<u8>> = (0..28).map(|number| [0x04, 0x13, number, 0, 0, 0].repeat(19)).collect();
    Meter::new(1, secondary(0x77), &Vec::from_iter(telegrams.iter().map(Vec::as_slice))).into()
}

#[test]
fn telegrams_that_follow_unasked_are_all_kept() {
    for (gap, mode) in [0, 20, 100, 800].map(|gap| [(gap, Optical::Nul), (gap, Optical::Zvei)]).concat() {
        for slave in [talkative(), talkative().ignoring_initialize()] {
            let bus = bus([slave.optical(mode).rolling(ms(gap))]);
            bus.inject(Fault::EchoInPieces);
            let mut link = link(bus.connect(), Some(mode));
            link.open(Address::Any).unwrap();
            let telegrams = link.request_all(Address::ANY).unwrap();
            assert_eq!((telegrams.frames.len(), telegrams.cut_off), (28, false), "{gap} ms, {mode}");
            assert_eq!(bus.readings(), [1]);
        }
    }
}

#[test]
fn a_roll_with_a_damaged_telegram_says_so_and_never_begins_in_its_middle() {
    let first = bus([talkative()]).link().request(1).unwrap();
    for seed in 0..20 {
        let bus = bus([talkative().optical(Optical::Nul).rolling(ms(100))]).seeded(seed);
        bus.inject(Fault::StrayBytes(ms(4000)));
        let telegrams = link(bus.connect(), Some(Optical::Nul)).request_all(Address::ANY).unwrap();
        assert_eq!(telegrams.frames[0], first, "seed {seed}");
        assert!(telegrams.frames.len() == 28 || telegrams.cut_off, "seed {seed}");
    }
}

#[test]
fn a_roll_with_a_damaged_telegram_is_asked_for_again() {
    let is_mended = |seed: u64| {
        let bus = bus([talkative().optical(Optical::Nul).rolling(ms(100))]).seeded(seed);
        bus.inject(Fault::StrayBytes(ms(15_000)));
        let telegrams = link(bus.connect(), Some(Optical::Nul)).request_all(Address::ANY).unwrap();
        bus.readings()[0] > 1 && (telegrams.frames.len(), telegrams.cut_off) == (28, false)
    };
    assert!((0..20).any(is_mended));
}

#[test]
fn meters_that_miss_many_tries_or_need_a_long_wake_up_are_read_without_a_habit() {
    for (mode, slave) in [
        (Optical::Nul, behind_head(Optical::Nul).deaf_for(9)),
        (Optical::Nul, behind_head(Optical::Nul).slow_to_wake(ms(3000))),
        (Optical::Zvei, behind_head(Optical::Zvei).slow_to_wake(ms(2900))),
        (Optical::Zvei, behind_head(Optical::Zvei).slow_to_wake(ms(4300)).ignoring_initialize()),
    ] {
        let bus = bus([slave]);
        let mut link = link(bus.connect(), Some(mode));
        assert_eq!(
            [read(&mut link, Address::Any), read(&mut link, Address::Any)],
            [Ok(0x77), Ok(0x77)],
            "{mode}"
        );
        assert_eq!(link.habits().tally_since(ms(0)).causes(), []);

        bus.remove(0);
        let start = bus.now();
        assert_eq!(read(&mut link, Address::Any), Err(Error::Silence));
        assert!(bus.now() < start + ms(50_000), "a head that has slipped is waited for like a resting meter");
    }
}

#[test]
fn the_search_names_the_wake_up_that_works_and_sends_no_write() {
    for (mode, missed) in
        [0, 1, 2, 5].map(|missed| [(Optical::Zvei, missed), (Optical::Nul, 2 * missed)]).concat()
    {
        let bus = bus([behind_head(mode).deaf_for(missed)]);
        let mut link = link(bus.connect(), None);
        assert_eq!(link.find_wake_up(Address::Any, None), Ok((mode, Baud::B2400)), "{missed} missed");
        link.pause(ms(10_000)).unwrap();
        assert_eq!(read(&mut link, Address::Any), Ok(0x77));
    }
    let bus = bus([behind_head(Optical::HydroPort)]);
    assert_eq!(link(bus.connect(), None).find_wake_up(Address::Any, None), Err(Error::Silence));
    assert!(bus.sent().iter().all(|frame| frame.len() == 5));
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
    for (mode, byte, wake_ups) in [(Optical::Zvei, 0x55, 3), (Optical::Nul, 0x00, 4)] {
        let bus = bus([behind_head(mode).deaf_for(2)]);
        let mut link = link(bus.connect(), Some(mode));
        assert_eq!(read(&mut link, Address::Any), Ok(0x77));
        assert_eq!(notes(&link, Note::WakeUp(byte)), wake_ups);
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
