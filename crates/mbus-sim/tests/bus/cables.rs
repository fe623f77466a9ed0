//! Bad cables, alone and beside meters with habits.

use std::time::Duration;

use mbus_link::{Cause, Habit, Link, ProblemKind, Scan, ScanMethod, ScanOptions};
use mbus_proto::{Address, FrameBuf, Id, Manufacturer, PrimaryAddress, Request, Response, Selection};
use mbus_sim::{Adapter, Bus, Fault, Model, Slave};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::scan::{ids, scan_with};
use crate::{bus, meter, ms, primary, read};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Cable {
    Sound,
    Loss(u8),
    StrayBytes(u64),
    StrayBeforeAnswers(u8),
    /// Every other slave is off the bus for 4 s in 10, from this millisecond on.
    Dropouts(u64),
    /// The first slave loses half its answers.
    LooseTerminal,
    Logger,
    VaryingDelay,
}

impl Cable {
    fn lay(self, bus: &Bus) {
        match self {
            Self::Sound => {}
            Self::Loss(percent) => bus.inject(Fault::Loss(percent)),
            Self::StrayBytes(every) => bus.inject(Fault::StrayBytes(ms(every))),
            Self::StrayBeforeAnswers(byte) => bus.inject(Fault::BeforeAnswer(byte)),
            Self::Dropouts(first) => bus.change_slaves(|index, slave| match index % 2 {
                0 => slave.dropping_out(ms(first), ms(4000), ms(10_000)),
                _ => slave,
            }),
            Self::LooseTerminal => {
                bus.change_slaves(|index, slave| slave.losing(if index == 0 { 50 } else { 0 }))
            }
            Self::Logger => {
                bus.inject(Fault::Logger(ms(3000), (1..=8).map(|at| Request::Read.emit(at)).collect()))
            }
            Self::VaryingDelay => bus.inject(Fault::VaryingDelay(ms(100), ms(400))),
        }
    }

    /// Whether `cause` is a true account of this cable, as far as it is about the line.
    fn has(self, cause: &Cause) -> bool {
        match cause {
            Cause::OtherMaster => self == Self::Logger,
            Cause::Noise => matches!(self, Self::StrayBytes(_) | Self::StrayBeforeAnswers(_)),
            Cause::BadContact(_) => matches!(self, Self::Loss(_) | Self::Dropouts(_) | Self::LooseTerminal),
            Cause::Damage(_) => matches!(self, Self::Loss(_) | Self::StrayBytes(_)),
            Cause::Late(_) => self == Self::VaryingDelay,
            _ => false,
        }
    }
}

fn m2(id: u32, first_primary: u8) -> Slave {
    let mut adapter = Adapter::new(Model::PadPulsM2, Id::from_decimal(id).unwrap());
    for port in 0..2 {
        let primary = PrimaryAddress::new(first_primary + port as u8).unwrap();
        adapter
            .preset(port, |input| {
                (input.primary, input.counter) = (primary, u64::from(id) / 7 + 99 * port as u64)
            })
            .unwrap();
    }
    adapter.into()
}

/// A link that knows the adapters, as core's does.
fn link(bus: &Bus) -> Link {
    let mut link = bus.link();
    link.set_tireless(|frame: &FrameBuf| {
        Response::parse(&frame.frame())
            .is_some_and(|it| it.header.secondary.manufacturer == Manufacturer::REL)
    });
    link
}

fn twenty_ports(cable: Cable, seed: u64) -> Bus {
    let bus = bus((0..10).map(|index| m2(12_345_603 + 2 * index, 1 + 2 * index as u8))).seeded(seed);
    cable.lay(&bus);
    bus
}

fn is_complete(scan: &Scan) -> bool {
    scan.problems.iter().all(|problem| problem.kind == ProblemKind::Noise)
        && scan.devices.iter().all(|found| found.is_confirmed)
}

#[test]
fn a_scan_is_complete_on_each_cable_that_allows_it_and_waits_for_no_meter() {
    let cables =
        [Cable::Loss(2), Cable::StrayBytes(2000), Cable::StrayBeforeAnswers(0xFE), Cable::VaryingDelay];
    for (cable, seed) in cables.into_iter().flat_map(|cable| (0..6).map(move |seed| (cable, seed))) {
        let bus = twenty_ports(cable, seed);
        let scan = scan_with(&mut link(&bus), &ScanOptions::default());
        assert!(scan.devices.len() == 20 && is_complete(&scan), "{cable:?} {seed}: {:?}", scan.problems);
        assert!(bus.now() < Habit::Rest.longest(), "{cable:?} {seed}: {:?}", bus.now());
    }
}

#[test]
fn a_scan_on_a_hopeless_line_is_complete_or_ends_within_a_minute() {
    for cable in [Cable::Loss(20), Cable::StrayBytes(500), Cable::Logger] {
        for (seed, method) in
            (0..4).flat_map(|seed| [(seed, ScanMethod::ById), (seed, ScanMethod::ByPrimary)])
        {
            let bus = twenty_ports(cable, seed);
            let mut link = link(&bus);
            let scan = scan_with(&mut link, &ScanOptions { method, ..ScanOptions::default() });
            let causes = link.habits().tally_since(ms(0)).causes();
            let has_stopped = scan.gave_up && bus.now() < ms(60_000) && cable.has(&causes[0]);
            assert!(
                has_stopped || (scan.devices.len() == 20 && is_complete(&scan)),
                "{cable:?} {seed} {method:?}"
            );
        }
    }
}

#[test]
fn a_lone_meter_is_never_taken_for_several() {
    let cables = [Cable::Loss(20), Cable::StrayBytes(500), Cable::Logger, Cable::VaryingDelay];
    for cable in cables.into_iter().chain([0xFE, 0xFC, 0xFD].map(Cable::StrayBeforeAnswers)) {
        for seed in 0..30 {
            let bus = bus([meter(1, 0x77)]).seeded(seed);
            cable.lay(&bus);
            let mut link = link(&bus);
            for address in [Address::Any, primary(1), Address::Secondary(Selection::by_id(Id(0x77)))] {
                assert_ne!(
                    read(&mut link, address),
                    Err(mbus_link::Error::Collision),
                    "{cable:?} {seed} {address}"
                );
            }
        }
    }
}

#[test]
fn two_devices_on_one_address_are_never_taken_for_one_on_a_noisy_line() {
    for (seed, delay) in (0..30).flat_map(|seed| [(seed, 20), (seed, 31)]) {
        let bus =
            bus([Slave::from(meter(5, 0x1234)), Slave::from(meter(5, 0x8765)).delay(ms(delay))]).seeded(seed);
        Cable::StrayBytes(500).lay(&bus);
        assert!(read(&mut link(&bus), primary(5)).is_err(), "{seed} {delay}");
    }
}

#[test]
fn a_write_by_id_does_not_reach_the_device_that_a_logger_has_selected() {
    let select = |id| Request::Select(Selection::by_id(Id(id))).emit(Address::SELECTED);
    let write = mbus_proto::family::standard::Command::SetId(Id(0x99)).emit(Address::SELECTED);
    for seed in 0..30 {
        let bus = bus([meter(1, 0x11), meter(2, 0x22)]).seeded(seed);
        bus.inject(Fault::Logger(ms(1500), vec![select(0x22)]));
        let mut link = link(&bus);
        link.open_without_reset("00000011".parse().unwrap()).unwrap();
        link.pause(ms(1500)).unwrap();
        drop(link.send_once(&write));
        bus.heal();
        assert_eq!(read(&mut link, primary(2)), Ok(0x22), "seed {seed}");
    }
}

/// One slave of a random bus.
#[derive(Clone, Debug)]
enum Kind {
    Adapter,
    Meter(Option<Habit>, u64),
}

fn kinds() -> impl Strategy<Value = Kind> {
    prop_oneof![
        4 => Just(Kind::Adapter),
        2 => Just(Kind::Meter(None, 0)),
        1 => (30..=300u64).prop_map(|time| Kind::Meter(Some(Habit::Pause), time)),
        1 => (1000..=120_000u64).prop_map(|time| Kind::Meter(Some(Habit::Rest), time)),
        1 => Just(Kind::Meter(Some(Habit::Busy), 12_000)),
    ]
}

fn cables() -> impl Strategy<Value = Cable> {
    prop_oneof![
        Just(Cable::Sound),
        prop_oneof![Just(2), Just(20), 1..20u8].prop_map(Cable::Loss),
        prop_oneof![Just(500), Just(2000), 500..10_000u64].prop_map(Cable::StrayBytes),
        Just(Cable::StrayBeforeAnswers(0xFE)),
        (0..10_000u64).prop_map(Cable::Dropouts),
        Just(Cable::LooseTerminal),
        Just(Cable::Logger),
        Just(Cable::VaryingDelay),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("CABLES").map_or(120, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(2710),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn on_any_cable_a_scan_invents_nobody_drops_nobody_that_it_heard_and_names_a_true_cause(
        slots in prop::collection::btree_map(prop_oneof![0..49_999_999u32, 6_172_800..6_172_830u32], kinds(), 1..12),
        cable in cables(),
        seed in any::<u64>(),
        by_primary in prop::bool::weighted(0.25),
    ) {
        let (mut slaves, mut present) = (Vec::new(), Vec::new());
        for ((slot, kind), address) in slots.iter().zip((1..).step_by(2)) {
            let id = |port: u32| Id::from_decimal(2 * slot + port).unwrap().0;
            let plain = Slave::from(meter(address, id(0)));
            present.push(if matches!(kind, Kind::Adapter) { vec![id(0), id(1)] } else { vec![id(0)] });
            slaves.push(match *kind {
                Kind::Adapter => m2(2 * slot, address),
                Kind::Meter(Some(Habit::Pause), time) => plain.pausing(ms(time)),
                Kind::Meter(Some(Habit::Rest), time) => plain.resting(ms(time)),
                Kind::Meter(Some(_), time) => plain.busy_after_initialize(ms(time)),
                Kind::Meter(None, _) => plain,
            });
        }
        let bus = bus(slaves).seeded(seed);
        cable.lay(&bus);
        let (mut link, method) = (link(&bus), if by_primary { ScanMethod::ByPrimary } else { ScanMethod::ById });
        let scan = scan_with(&mut link, &ScanOptions { method, ..ScanOptions::default() });
        let (found, all) = (ids(&scan), present.concat());
        let mut wrong = Vec::new();

        let is_invented = |problem: &&mbus_link::Problem| matches!(problem.kind, ProblemKind::DuplicateId | ProblemKind::Collision);
        wrong.extend(found.iter().filter(|id| !all.contains(id)).map(|id| format!("phantom {id:X}")));
        wrong.extend(scan.problems.iter().filter(is_invented).map(|problem| format!("{problem:?}")));

        // A slave was heard if it has sent data, or has acknowledged where no listed slave did.
        let is_listed = |slave: &usize| present[*slave].iter().any(|id| found.contains(id));
        for (request, slaves) in bus.sent().iter().zip(bus.answerers()).filter(|_| is_complete(&scan)) {
            let is_told_apart = match Request::parse(&request.frame()) {
                // Two others that share its digits can stand for a resting meter, as docs/developer/scan.md says.
                Some(Request::Read) => slaves.iter().filter(|slave| is_listed(slave)).count() < 2,
                Some(Request::Select(selection)) => !by_primary && !found.iter().any(|id| Selection::by_id(selection.0.id).matches(&Selection::by_id(Id(*id)).0)),
                _ => false,
            };
            wrong.extend(slaves.iter().filter(|slave| is_told_apart && !is_listed(slave)).map(|slave| format!("dropped {slave} at {request}")));
        }

        for cause in link.habits().tally_since(Duration::ZERO).causes() {
            let is_true = match &cause {
                Cause::Habit(Address::Secondary(at), habit) => slots.iter().any(|(slot, kind)| {
                    Id::from_decimal(2 * slot) == Some(at.0.id) && matches!(kind, Kind::Meter(Some(own), _) if own == habit)
                }),
                Cause::Habit(Address::Any, habit) => {
                    slots.values().any(|kind| matches!(kind, Kind::Meter(Some(own), _) if own == habit))
                }
                cause => cable.has(cause),
            };
            wrong.extend((!is_true).then(|| format!("{cause:?}")));
        }
        prop_assert_eq!(wrong, [""; 0]);
    }
}
