//! What the jobs say and do on a bad line: connecting, the line test, a check and a plan.

use std::time::Duration;

use mbus_link::{Optical, Options, ScanOptions};
use mbus_proto::family::standard::ClockForm;
use mbus_proto::{Address, Baud, DateTime, Id, PrimaryAddress, Request, SecondaryAddress};
use mbus_sim::{Adapter, Fault, Meter, Model, Slave};
use pulseconf_core::check::Check;
use pulseconf_core::internal::line_notes;
use pulseconf_core::line_test::{Devices, LineTest, Verdict};
use pulseconf_core::plan::Plan;
use pulseconf_core::{ErrorKind, FindingKind, NextStep, Order, Verify};

use crate::{Bench, assert_says, settings};

fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

/// A PadPuls M1 whose ID and primary address are `number`.
fn m1(number: u8) -> Slave {
    let mut adapter = Adapter::new(Model::PadPulsM1, Id::from_decimal(number.into()).unwrap());
    adapter.preset(0, |input| input.primary = PrimaryAddress::new(number).unwrap()).unwrap();
    adapter.into()
}

/// The same for another maker's meter.
fn meter(number: u8) -> Meter {
    Meter::new(
        number,
        SecondaryAddress::parse([number, 0, 0, 0, 0x2D, 0x2C, 0x01, 0x07]),
        &[&[0x01, 0x13, number]],
    )
}

fn list(addresses: impl IntoIterator<Item = String>) -> Plan {
    Plan::parse(Vec::from_iter(["address".to_owned()].into_iter().chain(addresses)).join("\n").as_bytes())
        .unwrap()
}

fn by_id(numbers: impl IntoIterator<Item = u8>) -> Plan {
    list(numbers.into_iter().map(|number| format!("{number:08}")))
}

fn logger() -> Fault {
    Fault::Logger(ms(3000), vec![Request::Read.emit(2)])
}

fn line_test(bench: &mut Bench, list: &Plan) -> LineTest {
    LineTest::run(&mut bench.session, Devices::Listed(list, None), 10, |_| {}).unwrap()
}

fn verdicts(test: &LineTest) -> Vec<Verdict> {
    test.devices.iter().map(|device| device.verdict).collect()
}

#[test]
fn a_failed_connect_ends_with_what_was_observed_and_one_next_step() {
    let (any, fifth, rate) = (Address::Any, "5".parse().unwrap(), Some(Baud::B2400));
    for (fault, optical, address, baud, step, says) in [
        (None, None, any, None, NextStep::CheckPowerAndWires, "Not one byte"),
        (None, None, any, rate, NextStep::TryAllRates, "another baud rate"),
        (None, None, fifth, None, NextStep::TryAnyAddress, "another address"),
        (Some(Fault::Echo), None, any, None, NextStep::TryOpticalHead, "optical head"),
        (Some(Fault::Echo), Some(Optical::Nul), any, None, NextStep::PressButtonAndTurnHead, "button"),
        (None, Some(Optical::Zvei), any, rate, NextStep::CheckHead, "position"),
        (Some(Fault::StrayBytes(ms(500))), None, any, None, NextStep::CheckForNoise, "stray bytes"),
        (Some(Fault::Babble(0x55)), None, any, None, NextStep::CheckForNoise, "noise"),
        (Some(logger()), None, any, None, NextStep::StopOtherMaster, "Another master is using this bus"),
    ] {
        let mut bench = Bench::new([]);
        fault.clone().into_iter().for_each(|fault| bench.bus.inject(fault));
        bench.session.link().set_options(Options { optical, ..Options::default() });
        let error = bench.session.connect(address, baud).unwrap_err();
        assert_eq!(error.diagnosis().map(|it| it.next_step()), Some(step), "{fault:?}: {error}");
        assert_says(&error, says);
        assert_eq!(line_notes(bench.session.link().habits()), [], "the cause is told twice");
    }
}

#[test]
fn a_lone_adapter_is_connected_and_written_on_each_bad_cable() {
    let cables = [
        Fault::BeforeAnswer(0xFE),
        Fault::StrayBytes(ms(500)),
        Fault::VaryingDelay(ms(100), ms(400)),
        Fault::Loss(20),
        logger(),
    ];
    for (fault, seed) in cables.iter().flat_map(|fault| (0..12).map(move |seed| (fault, seed))) {
        let mut bench = Bench::with(Model::PadPulsM2);
        bench.bus.clone().seeded(seed).inject(fault.clone());
        let device =
            bench.session.connect(Address::Any, None).unwrap_or_else(|it| panic!("{fault:?} {seed}: {it}"));
        let written = bench.session.write(&device, 2, &settings("primary=7"), Verify::Always);
        let is_held = bench.firmware().inputs()[1].primary.get() == 7;
        let may_lose_the_write = matches!(fault, Fault::Loss(_) | Fault::Logger(..));
        assert!(if written.is_ok() { is_held } else { may_lose_the_write }, "{fault:?} {seed}: {written:?}");
        assert_eq!(bench.firmware().inputs()[0].primary.get(), 0, "{fault:?} {seed}");
    }
}

#[test]
fn the_line_test_gives_each_device_its_verdict_and_writes_nothing() {
    let slaves = [
        m1(1),
        m1(2).losing(50),
        m1(3).dropping_out(ms(12_000), ms(4000), ms(10_000)),
        Slave::from(meter(4)).pausing(ms(300)).resting(ms(120_000)).busy_after_initialize(ms(12_000)),
        Slave::from(meter(5)).deaf_for(1),
    ];
    let mut bench = Bench::new(slaves);
    let test = line_test(&mut bench, &by_id(1..=6));
    let (sound, bad) = (Verdict::Sound, Verdict::BadContact);
    assert_eq!(verdicts(&test), [sound, bad, bad, sound, sound, Verdict::Silent]);
    assert_eq!(test.verdict().unwrap_err().kind(), ErrorKind::Findings);
    assert_eq!((test.devices[0].figures.answers, test.devices[0].figures.tries), (10, 10));
    assert_says(&test.notes()[0], "Bad contact at 00000002");
    assert!(
        bench
            .bus
            .sent()
            .iter()
            .all(|frame| matches!(Request::parse(&frame.frame()), Some(Request::Select(_))))
    );
}

#[test]
fn the_line_test_spares_a_battery_meter_and_does_not_blame_its_rest() {
    let slaves = || [m1(1), Slave::from(meter(2)).resting(ms(100_000)), meter(3).primary_only().into()];
    let mut bench = Bench::new(slaves());
    let test = line_test(&mut bench, &list((1..=3).map(|address| address.to_string())));
    assert_eq!((verdicts(&test), test.is_sound()), (vec![Verdict::Sound; 3], true));
    assert!(bench.bus.readings()[1] <= 2, "{:?}", bench.bus.readings());

    let mut bench = Bench::new(slaves());
    let test =
        LineTest::run(&mut bench.session, Devices::Scanned(&ScanOptions::default()), 10, |_| {}).unwrap();
    assert_eq!((verdicts(&test), test.is_sound()), (vec![Verdict::Sound; 2], true));
    assert!(bench.bus.readings()[1] <= 2, "{:?}", bench.bus.readings());
}

#[test]
fn the_line_test_names_noise_another_master_late_answers_and_a_shared_address() {
    for (fault, says) in
        [(Fault::StrayBytes(ms(2000)), "noise"), (logger(), "Another master"), (Fault::Loss(20), "contact")]
    {
        let mut bench = Bench::new((1..=3).map(m1));
        bench.bus.inject(fault);
        let test = line_test(&mut bench, &by_id(1..=3));
        assert!(!test.is_sound(), "{says}");
        assert_says(&test.notes()[0], says);
    }
    let mut bench = Bench::new([m1(1), m1(2).delay(ms(900))]);
    assert_eq!(verdicts(&line_test(&mut bench, &by_id(1..=2))), [Verdict::Sound, Verdict::Late]);
    let mut bench = Bench::new([m1(1), meter(1).into()]);
    assert_eq!(verdicts(&line_test(&mut bench, &list(["1".to_owned()]))), [Verdict::Shared]);
}

#[test]
fn a_check_names_a_bad_contact_and_not_a_single_lost_telegram() {
    let contacts = |bench: &mut Bench| -> Vec<Id> {
        let check = Check::site(&mut bench.session, Some(&by_id(1..=4)), None, None, |_| {}).unwrap();
        let contacts = check.findings.iter().filter(|finding| finding.kind == FindingKind::Contact);
        contacts.filter_map(|finding| finding.id).collect()
    };
    for telegram in 1..14 {
        let mut bench = Bench::new((1..=4).map(m1));
        bench.bus.inject(Fault::LoseAnswerAfter(telegram));
        assert_eq!(
            (contacts(&mut bench), line_notes(bench.session.link().habits())),
            (vec![], vec![]),
            "{telegram}"
        );
    }
    let mut named = 0;
    for seed in 0..20 {
        let mut bench = Bench::new([m1(1), m1(2), m1(3).losing(50), m1(4)]);
        bench.bus = bench.bus.seeded(seed);
        let found = contacts(&mut bench);
        assert!(found.iter().all(|id| *id == Id(3)), "{seed}: {found:?}");
        named += found.len();
    }
    assert!(named >= 10, "only {named} of 20");
}

#[test]
fn a_row_whose_branch_was_off_the_bus_is_asked_again() {
    let away =
        |number| if number == 3 { m1(3).dropping_out(ms(0), ms(4000), ms(600_000)) } else { m1(number) };
    let mut bench = Bench::new((1..=20).map(away));
    let check =
        Check::site(&mut bench.session, Some(&by_id(1..=20)), None, Some(Baud::B2400), |_| {}).unwrap();
    let kinds = Vec::from_iter(check.findings.iter().map(|finding| finding.kind));
    assert!(kinds.contains(&FindingKind::Contact) && !kinds.contains(&FindingKind::Missing), "{kinds:?}");
}

#[test]
fn a_plan_ends_on_a_line_that_loses_its_requests_and_goes_on_when_that_is_mended() {
    let rows = (1..=20).map(|number| format!("{number:08},{}", 100 + number));
    let plan =
        Plan::parse(format!("address,primary\n{}", Vec::from_iter(rows).join("\n")).as_bytes()).unwrap();
    let mut bench = Bench::new((1..=20).map(m1));
    bench.bus.inject(Fault::Loss(20));
    let run = |bench: &mut Bench| {
        let items =
            plan.survey(&mut bench.session, None, |_, _| {})?.apply(&mut bench.session, |_, _, _| {})?;
        items.iter().rev().find_map(|item| item.failure().cloned()).map_or(Ok(()), Err)
    };
    let error = run(&mut bench).unwrap_err();
    assert!(
        error.kind() == ErrorKind::BadLine && bench.bus.now() < ms(60_000),
        "{error} at {:?}",
        bench.bus.now()
    );
    assert_says(error, "bad contact");
    bench.bus.heal();
    bench.reconnect();
    assert_eq!(run(&mut bench), Ok(()));
}

#[test]
fn a_clock_of_now_is_taken_after_the_wait_for_a_resting_meter() {
    let meter = meter(1).with_clock(0, ClockForm::TypeF, DateTime::EPOCH);
    let mut bench = Bench::new([Slave::from(meter).resting(ms(120_000)).busy_after_initialize(ms(12_000))]);
    let device = bench.read("1");
    // A time that was taken long ago, as when the command began.
    let order = Order::from(settings("clock=2020-01-01T00:00")).with_clock_as("now");
    let journal = bench.folder.path().to_owned();
    let (bus, journalled) = (bench.bus.clone(), std::sync::Arc::new(std::sync::Mutex::new(Vec::new())));
    let seen = journalled.clone();
    bench.session.link().log().on_change(move || {
        let is_journalled =
            std::fs::read_dir(&journal).unwrap().flatten().any(|it| it.metadata().unwrap().len() > 0);
        seen.lock().unwrap().push((is_journalled, bus.now(), bus.sent().last().map(|frame| frame.len())));
    });
    let done = bench.session.fulfil(&device, 1, &order, Verify::Always).unwrap();
    assert!(done.change.clock.unwrap().date().year() > 2020);
    // The telegram is made before it is journalled, and nothing is sent or awaited between that and the write.
    let journalled = journalled.lock().unwrap();
    let after = Vec::from_iter(journalled.iter().filter(|(is_journalled, ..)| *is_journalled));
    assert!(
        after[1].2 == Some(done.telegrams[0].len()) && after[1].1 < after[0].1 + ms(500),
        "{:?}",
        &after[..2]
    );
}
