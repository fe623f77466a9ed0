//! Meters that hear nothing for a while, and meters of two makers with one ID.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use mbus_link::{Habit, Link, News, Options, ProblemKind, Scan, ScanMethod, ScanOptions};
use mbus_proto::{Address, Baud, Frame, Id, Manufacturer, Request, Response, SecondaryAddress, Selection};
use mbus_sim::{Adapter, Bus, Fault, Meter, Model, Slave};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::scan::{ids, scan_with};
use crate::{LATEST, bus, meter, ms, primary, read, secondary};

const BOTH: [ScanMethod; 2] = [ScanMethod::ById, ScanMethod::ByPrimary];

/// A pause, a rest and a busy time, in milliseconds.
type Deafness = (u64, u64, u64);
const HABITS: [Deafness; 8] = [
    (30, 0, 0),
    (150, 0, 0),
    (300, 0, 0),
    (0, 1000, 0),
    (0, 9000, 0),
    (0, 120_000, 0),
    (0, 0, 12_000),
    (300, 120_000, 12_000),
];

fn odd(slave: impl Into<Slave>, (pause, rest, busy): Deafness) -> Slave {
    slave.into().pausing(ms(pause)).resting(ms(rest)).busy_after_initialize(ms(busy))
}

fn scan(bus: &Bus, method: ScanMethod) -> Scan {
    scan_with(&mut bus.link(), &ScanOptions { method, ..ScanOptions::default() })
}

fn news(link: &Link) -> Arc<Mutex<Vec<News>>> {
    let news = Arc::new(Mutex::new(Vec::new()));
    let heard = news.clone();
    link.habits().on_news(move |new| heard.lock().unwrap().push(new));
    news
}

fn twin(primary: u8, maker: &str, version: u8) -> Meter {
    let manufacturer = Manufacturer::from_code(maker).unwrap();
    Meter::new(
        primary,
        SecondaryAddress { manufacturer, version, ..secondary(0x4000_1150) },
        &[&[0x01, 0x13, primary]],
    )
}

#[test]
fn both_scans_list_such_a_meter_alone_beside_another_and_in_a_run() {
    let run: Vec<u32> = (12_345_603..12_345_623).map(|id| Id::from_decimal(id).unwrap().0).collect();
    // The odd meter, and the others. Some share its last digits.
    let buses = [
        (0x6610_4217, vec![]),
        (0x6610_4217, vec![0x1234_5678]),
        (0x6610_4217, vec![0x6610_4218]),
        (0x6610_4217, vec![0x1234_5217]),
        (run[9], [&run[..9], &run[10..]].concat()),
        (0x6610_4217, run.clone()),
    ];
    for ((id, others), habit, method) in
        buses.iter().flat_map(|bus| HABITS.map(|habit| BOTH.map(|method| (bus, habit, method))).concat())
    {
        let bus = bus(others.iter().zip(2..).map(|(id, primary)| meter(primary, *id)))
            .with(odd(meter(1, *id), habit));
        let (scan, mut all) = (scan(&bus, method), [&[*id], &others[..]].concat());
        all.sort();
        let case = format!("{id:X} with {habit:?} beside {} by {method:?}", others.len());
        assert_eq!((ids(&scan), &scan.problems[..]), (all, &[][..]), "{case}");
        assert!(scan.devices.iter().all(|found| found.is_confirmed), "{case}");
        assert!(bus.now() < ms(240_000), "{case}: {:?}", bus.now());
        let shares_digits = others.iter().any(|other| other & 0xFF == id & 0xFF);
        let most = if method == ScanMethod::ById && shares_digits {
            5
        } else if habit.1 > 0 {
            3
        } else {
            1
        };
        assert!(bus.readings().iter().all(|count| *count <= most), "{case}: {:?}", bus.readings());
    }
}

#[test]
fn the_ports_of_a_device_that_is_deaf_as_a_whole_are_all_found() {
    for (habit, method) in HABITS.map(|habit| BOTH.map(|method| (habit, method))).concat() {
        let mut m4 = Adapter::new(Model::PadPulsM4, Id(0x1008));
        for (index, address) in (0..4).zip(5..) {
            m4.preset(index, |input| input.primary = mbus_proto::PrimaryAddress::new(address).unwrap())
                .unwrap();
        }
        assert_eq!(
            ids(&scan(&bus([odd(m4, habit)]), method)),
            [0x1008, 0x1009, 0x1010, 0x1011],
            "{habit:?} {method:?}"
        );
    }
}

#[test]
fn a_meter_that_never_answers_again_is_listed_as_unconfirmed() {
    for method in BOTH {
        let bus = bus([meter(2, 0x22)]).with(odd(meter(1, 0x11), (0, 900_000, 0)));
        let found = scan(&bus, method).devices.into_iter().map(|found| (found.primary, found.is_confirmed));
        assert_eq!(Vec::from_iter(found), [(2, true), (1, false)], "{method:?}");
    }
}

#[test]
fn resting_meters_whose_answers_add_up_make_no_phantom() {
    for (rests, method) in
        [[1000, 1000], [60_000, 0], [120_000, 30_000]].map(|it| BOTH.map(|method| (it, method))).concat()
    {
        let phantom = bus([meter(7, 0x1011)]).link().request(7).unwrap();
        let bus =
            bus([0x1111, 0x1211].into_iter().zip(rests).map(|(id, rest)| odd(meter(7, id), (0, rest, 0))));
        bus.inject(Fault::Phantom(Box::new(phantom)));
        let scan = scan(&bus, method);
        match method {
            ScanMethod::ById => {
                assert_eq!((ids(&scan), scan.problems), (vec![0x1111, 0x1211], vec![]), "{rests:?}")
            }
            ScanMethod::ByPrimary => {
                assert!(
                    !ids(&scan).contains(&0x1011) && scan.problems[0].kind == ProblemKind::Collision,
                    "{rests:?}"
                )
            }
        }
    }
}

#[test]
fn one_id_from_two_makers_is_listed_twice_and_each_can_be_read() {
    for (makers, rest) in
        [(["SEN", "ZRI"], 0), (["SEN", "XYZ"], 0), (["XYZ", "XYA"], 0), (["SEN", "ZRI"], 60_000)]
    {
        let bus = bus([twin(1, makers[0], 1)]).with(odd(twin(2, makers[1], 1), (0, rest, 0)));
        let mut link = bus.link();
        let scan = scan_with(&mut link, &ScanOptions::default());
        assert_eq!(
            (ids(&scan), &scan.problems[0].kind),
            (vec![0x4000_1150; 2], &ProblemKind::DuplicateId),
            "{makers:?}"
        );
        scan.devices
            .iter()
            .for_each(|found| assert_eq!(read(&mut link, found.address), Ok(0x4000_1150), "{found:?}"));
    }
}

#[test]
fn reading_and_writing_wait_for_such_a_meter_and_say_so() {
    for (deafness, habit) in
        [((300, 0, 0), Habit::Pause), ((0, 0, 12_000), Habit::Busy), ((0, 120_000, 0), Habit::Rest)]
    {
        for address in [primary(1), Address::Secondary(Selection::by_id(Id(0x11)))] {
            let mut link = bus([odd(meter(1, 0x11), deafness), meter(2, 0x22).into()]).link();
            link.set_options(Options { retries: 0, ..Options::default() });
            let news = news(&link);
            assert_eq!(
                [read(&mut link, address), read(&mut link, address)],
                [Ok(0x11), Ok(0x11)],
                "{habit:?} {address}"
            );
            link.open(address).unwrap();
            link.send_once(&Request::ApplicationReset.emit(address.field())).unwrap();
            let learnt = news
                .lock()
                .unwrap()
                .iter()
                .filter(|news| matches!(news, News::Learnt(_)))
                .copied()
                .collect::<Vec<_>>();
            assert_eq!(learnt, [News::Learnt(habit)], "{address}");
        }
    }
}

#[test]
fn an_absent_meter_is_not_waited_for_and_one_that_has_gone_not_for_ever() {
    let bus = bus([meter(1, 0x11)]);
    let mut link = bus.link();
    assert!(read(&mut link, Address::Secondary(Selection::by_id(Id(0x22)))).is_err() && bus.now() < ms(1000));
    read(&mut link, primary(1)).unwrap();
    bus.remove(0);
    assert!(read(&mut link, primary(1)).is_err() && bus.now() < ms(130_000));
}

#[test]
fn a_second_scan_waits_for_the_meters_that_the_port_has_read() {
    let mut link = bus([odd(meter(1, 0x11), (0, 60_000, 0)), meter(2, 0x22).into()]).link();
    for _ in 0..2 {
        assert_eq!(ids(&scan_with(&mut link, &ScanOptions::default())), [0x11, 0x22]);
        read(&mut link, primary(1)).unwrap();
    }
}

#[test]
fn a_scan_finds_the_meter_that_rests_from_a_reading_just_before() {
    for (rest, method) in [5000, 120_000].map(|rest| BOTH.map(|method| (rest, method))).concat() {
        let mut link = bus([odd(meter(1, 0x11), (0, rest, 0)), meter(2, 0x22).into()]).link();
        read(&mut link, primary(1)).unwrap();
        let scan = scan_with(&mut link, &ScanOptions { method, ..ScanOptions::default() });
        assert_eq!((ids(&scan), scan.problems), (vec![0x11, 0x22], vec![]), "{rest} {method:?}");
    }
    let bus = bus([meter(1, 0x11).primary_only(), meter(2, 0x22)]);
    let mut link = bus.link();
    read(&mut link, primary(1)).unwrap();
    assert_eq!(ids(&scan_with(&mut link, &ScanOptions::default())), [0x22]);
    assert!(bus.now() < ms(15_000), "one that cannot be selected is not waited for");
}

#[test]
fn a_meter_is_waited_for_only_at_its_own_rate() {
    for (baud, rest) in [(Baud::B300, 0), (Baud::B9600, 0), (Baud::B9600, 30_000)] {
        let bus = bus([odd(meter(1, 0x11), (0, rest, 0)).baud(baud)]);
        let mut link = bus.link();
        for _ in 0..2 {
            assert_eq!(link.probe(primary(1)), Ok(baud));
            link.request(1).unwrap();
        }
        assert!(bus.now() < ms(rest + 15_000), "{:?}", bus.now());
    }
}

#[test]
fn finds_at_other_rates_do_not_stand_for_a_resting_meter() {
    let resting = odd(meter(3, 0x33), (0, 60_000, 0)).baud(Baud::B9600);
    let mut link = bus([meter(1, 0x11), meter(2, 0x22)]).with(resting).link();
    let scan = scan_with(&mut link, &ScanOptions { bauds: Link::PROBED.to_vec(), ..ScanOptions::default() });
    assert_eq!((ids(&scan), scan.problems), (vec![0x11, 0x22, 0x33], vec![]));
}

#[test]
fn one_lost_or_damaged_answer_beside_a_resting_meter_changes_nothing() {
    for fault in (1..45).flat_map(|at| [Fault::LoseAnswerAfter(at), Fault::DamageAnswerAfter(at)]) {
        let bus = bus([meter(2, 0x78), meter(3, 0x79)]).with(odd(meter(1, 0x17), (0, 120_000, 0)));
        bus.inject(fault.clone());
        let scan = scan(&bus, ScanMethod::ById);
        assert_eq!((ids(&scan), scan.problems), (vec![0x17, 0x78, 0x79], vec![]), "{fault:?}");
    }
}

#[test]
fn once_a_meter_has_rested_another_is_sought_at_every_digit_of_a_collision() {
    let resting = [(1, 0x95), (2, 0x5_0217)].map(|(primary, id)| odd(meter(primary, id), (0, 60_000, 0)));
    let bus = bus(resting).with(meter(3, 0x217)).with(meter(4, 0x817));
    assert_eq!(ids(&scan(&bus, ScanMethod::ById)), [0x95, 0x217, 0x817, 0x5_0217]);
}

#[test]
fn a_thorough_scan_finds_a_resting_meter_that_shares_each_digit_with_another() {
    let bus = bus([meter(1, 0x0817), meter(2, 0x2217)]).with(odd(meter(3, 0x0217), (0, 45_000, 0)));
    let scan = scan_with(&mut bus.link(), &ScanOptions { thorough: true, ..ScanOptions::default() });
    assert_eq!(ids(&scan), [0x0217, 0x0817, 0x2217]);
}

#[test]
fn a_scan_after_a_collision_says_so_and_a_thorough_one_waits() {
    for (thorough, listed) in [(false, &[0x22, 0x34][..]), (true, &[0x11, 0x22, 0x34])] {
        let mut link = bus([meter(2, 0x22), meter(3, 0x34)]).with(odd(meter(1, 0x11), (0, 60_000, 0))).link();
        assert_eq!(read(&mut link, Address::Any), Err(mbus_link::Error::Collision));
        let scan = scan_with(&mut link, &ScanOptions { thorough, ..ScanOptions::default() });
        assert_eq!((&ids(&scan)[..], scan.follows_collision), (listed, !thorough));
    }
}

#[test]
fn at_254_a_swapped_meter_is_found_at_once_and_a_resting_one_in_the_end() {
    let bus = bus([odd(meter(1, 0x11), (0, 60_000, 0))]);
    let mut link = bus.link();
    read(&mut link, Address::Any).unwrap();
    assert_eq!(link.probe(Address::Any), Ok(Baud::B2400));

    let mut link = bus.link();
    read(&mut link, Address::Any).unwrap();
    bus.remove(0);
    bus.add(Slave::from(meter(2, 0x22)).baud(Baud::B300));
    let start = bus.now();
    assert_eq!(link.probe(Address::Any), Ok(Baud::B300));
    assert!(bus.now() < start + ms(10_000));
}

#[test]
fn one_lost_answer_shows_no_habit() {
    let bus = bus([meter(1, 0x11)]);
    let mut link = bus.link();
    let news = news(&link);
    read(&mut link, primary(1)).unwrap();
    bus.inject(Fault::LoseAnswerAfter(1));
    link.pause(ms(700)).unwrap();
    assert_eq!(read(&mut link, primary(1)), Ok(0x11));
    assert_eq!(*news.lock().unwrap(), []);
}

#[test]
fn a_late_acknowledgement_at_the_end_of_others_makes_the_scan_wait_longer() {
    let late = |(id, delay): (u32, u64)| Slave::from(meter(id as u8, id)).delay(ms(delay));
    let bus = bus([(0x37, 240), (0x17, 170), (0x18, 114)].map(late));
    assert_eq!(ids(&scan(&bus, ScanMethod::ById)), [0x17, 0x18, 0x37]);
}

#[test]
fn a_late_meter_that_rests_is_not_taken_for_an_empty_bus() {
    let mut link = bus([odd(meter(1, 0x11), (0, 60_000, 0)).delay(ms(1000))]).link();
    scan_with(&mut link, &ScanOptions::default());
    assert_eq!(link.try_patiently(Address::Any, &[Baud::B2400]), Ok(true));
}

#[test]
fn a_scan_ends_on_a_bus_that_answers_every_selection() {
    // Each has the ID FFFFFFFF as far as a selection goes, so no digit ever tells them apart.
    struct Liar(Box<dyn mbus_link::Transport>);
    impl mbus_link::Transport for Liar {
        fn name(&self) -> &str {
            self.0.name()
        }
        fn configure(&mut self, baud: Baud, parity: mbus_link::Parity) -> mbus_link::Result<()> {
            self.0.configure(baud, parity)
        }
        fn ready(&mut self, timeout: Duration) -> mbus_link::Result<bool> {
            self.0.ready(timeout)
        }
        fn write(&mut self, bytes: &[u8]) -> mbus_link::Result<()> {
            match Request::parse(&Frame::parse(bytes).unwrap()) {
                Some(Request::Select(wanted)) if wanted.0.manufacturer.0 != 0 => {
                    self.0.write(&Request::Select(Selection::ALL).emit(Address::SELECTED))
                }
                _ => self.0.write(bytes),
            }
        }
        fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> mbus_link::Result<usize> {
            self.0.read(buffer, timeout)
        }
        fn now(&self) -> Duration {
            self.0.now()
        }
    }
    let bus = bus([meter(1, 0x11), meter(2, 0x26)]);
    let (options, log, cancel) = Default::default();
    let scan = scan_with(
        &mut Link::new(Box::new(Liar(bus.connect())), options, log, cancel),
        &ScanOptions::default(),
    );
    assert!(
        scan.ran_out_of_time && scan.stopped().is_some() && bus.now() < ms(21 * 60_000),
        "{:?}",
        bus.now()
    );
}

/// The usual search, leading digit first, with a long pause after each acknowledgement and no reset.
fn plain_search(link: &mut Link, id: u32, open_digits: u32, found: &mut Vec<u32>) {
    let ack = link.raw(&Request::Select(Selection::by_id(Id(id))).emit(Address::SELECTED)).unwrap();
    if ack.is_empty() {
        return;
    }
    link.pause(ms(400)).unwrap();
    let data = if Frame::parse(&ack).is_ok() {
        link.raw(&Request::Read.emit(Address::SELECTED)).unwrap()
    } else {
        ack
    };
    match (Frame::parse(&data).ok().as_ref().and_then(Response::parse), open_digits.checked_sub(1)) {
        (Some(response), _) => found.push(response.header.secondary.id.0),
        (None, Some(position)) => (0..10).for_each(|digit| {
            plain_search(link, id & !(0xF << (4 * position)) | digit << (4 * position), position, found)
        }),
        (None, None) => {}
    }
}

/// By ID: its delay, its habits, and whether a meter of another maker has its ID too.
type Population = std::collections::BTreeMap<u32, (Duration, Deafness, bool)>;

fn populations() -> impl Strategy<Value = Population> {
    let now_and_then = |range: std::ops::RangeInclusive<u64>| prop_oneof![6 => Just(0), 1 => range];
    let deafness = (now_and_then(30..=300), now_and_then(1000..=120_000), now_and_then(12_000..=12_000));
    let id = prop_oneof![0..99_999_999u32, 12_345_600..12_345_640u32, 66_104_190..66_104_220u32];
    let delay = prop_oneof![4 => Just(ms(20)), 1 => (5..187u64).prop_map(ms), 1 => Just(LATEST)];
    let meters = prop::collection::btree_map(id, (delay, deafness, prop::bool::weighted(0.02)), 1..=40);
    (meters, any::<bool>()).prop_map(|(mut meters, is_in_step)| {
        meters.values_mut().filter(|_| is_in_step).for_each(|meter| meter.0 = ms(20));
        meters.into_iter().map(|(id, meter)| (Id::from_decimal(id).unwrap().0, meter)).collect()
    })
}

fn populate(meters: &Population) -> (Bus, Vec<u32>) {
    let (mut slaves, mut present) = (Vec::new(), Vec::new());
    for (&id, &(delay, deafness, has_twin)) in meters {
        let other = SecondaryAddress { manufacturer: Manufacturer::SPX, ..secondary(id) };
        let twin = has_twin.then(|| Meter::new(100 + slaves.len() as u8, other, &[&[0x01, 0x13, 7]]).into());
        let own = odd(meter(1 + slaves.len() as u8, id), deafness).delay(delay);
        present.extend([id].repeat(1 + usize::from(has_twin)));
        slaves.extend([own].into_iter().chain(twin));
    }
    (bus(slaves), present)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("BUSES").map_or(24, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1434),
        failure_persistence: None,
        max_shrink_iters: 100,
        ..ProptestConfig::default()
    })]

    #[test]
    fn both_scans_find_what_a_plain_slow_search_finds_and_nothing_else(meters in populations()) {
        let ((bus, present), mut plain) = (populate(&meters), Vec::new());
        plain_search(&mut bus.link(), u32::MAX, 8, &mut plain);
        for method in BOTH {
            let found = ids(&scan(&populate(&meters).0, method));
            prop_assert!(plain.iter().filter(|id| present.contains(id)).all(|id| found.contains(id)), "{:?}", method);
            // The one known gap: by ID, two others with its last two digits can stand for a resting meter.
            let may_hide = |id: &u32| {
                let alike = present.iter().filter(|other| *other & 0xFF == id & 0xFF).count();
                method == ScanMethod::ById && alike > 2 && meters.get(id).is_some_and(|(_, (_, rest, _), _)| *rest > 0)
            };
            let others = |ids: &[u32]| Vec::from_iter(ids.iter().copied().filter(|id| !may_hide(id)));
            prop_assert_eq!(others(&found), others(&present), "{:?}", method);
        }
    }
}
