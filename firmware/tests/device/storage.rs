//! What survives a power cut.

use fastrand::Rng;
use mbus_proto::family::m2::{Command, Config, Counter, PulseValue, Tail};
use mbus_proto::family::{hydro, m1};
use mbus_proto::{
    Date, DateTime, FrameBuf, Id, Manufacturer, Medium, PrimaryAddress, Request, SecondaryAddress, Unit,
};
use pulseconf_firmware::{Input, Model};

use crate::flash::{Flash, PAGE};
use crate::rig::{MS, Meter, Rig, SECOND};

const M2: Model = Model::PadPulsM2;
pub const RECORD: usize = 64;
const DAY: u64 = 86_400;

/// A configuration of port 2 in which every value depends on `n`.
pub fn configuration(n: u16) -> FrameBuf {
    let pulse_value = PulseValue::new(n % 100, 256 - n % 256).unwrap();
    let config = Config {
        select: Some(1),
        primary: PrimaryAddress::new((n % 251) as u8),
        secondary: Some(SecondaryAddress {
            id: Id(n.into()),
            manufacturer: Manufacturer::REL,
            version: 0x41,
            medium: Medium::WATER,
        }),
        counter: Some((Unit::KILOWATT_HOUR, Counter::wrapping(99_999_999 - u64::from(n)))),
        next_due_date: Date::new(2030 + n % 50, 1, 1),
        ..Config::new(Tail {
            port: 1,
            tariff: [n % 2 == 1, false],
            long_sampling: n.is_multiple_of(3),
            pulse_value,
        })
    };
    Command::Configure(config).emit(254)
}

pub fn state(rig: &Rig) -> (Vec<Input>, Option<Date>, [bool; 3]) {
    let adapter = rig.adapter();
    let flags = [adapter.tariff()[0], adapter.long_sampling(), adapter.has_storage_error()];
    (adapter.inputs().to_vec(), adapter.next_due_date(), flags)
}

fn configured(times: u16) -> Rig {
    let mut rig = Rig::new(M2);
    (1..=times).for_each(|n| rig.tell(&configuration(n)));
    rig
}

pub fn pulses(rig: &mut Rig, count: u64) {
    rig.count([Meter { period: 100 * MS, firm: 50 * MS, count, ..Meter::default() }; 2]);
}

/// Runs `action` on copies of `bytes`, cut off at each of its steps in turn, and has each result checked.
pub fn cut_everywhere(bytes: &[u8], action: impl Fn(&Flash, i64), check: impl Fn(&Flash)) -> i64 {
    for steps in 0.. {
        for seed in 0..8 {
            let flash = Flash::holding(bytes);
            flash.0.borrow_mut().rng = Rng::with_seed(seed);
            action(&flash, steps);
            if flash.0.borrow().steps_left >= 0 {
                return steps;
            }
            check(&Flash::holding(&flash.bytes()));
        }
    }
    unreachable!()
}

#[test]
fn a_power_cut_at_any_step_of_a_save_leaves_the_old_state_or_the_new() {
    let (mut rig, mut longest) = (Rig::new(M2), 0);
    for n in 1..150 {
        let (bytes, old) = (rig.flash.bytes(), state(&rig));
        rig.tell(&configuration(n));
        let save = |flash: &Flash, steps| {
            let mut doomed = Rig::on(flash.clone(), M2);
            // Undo the erases at the start, so that the save meets the used pages of a long run.
            flash.0.borrow_mut().bytes.clone_from(&bytes);
            flash.0.borrow_mut().steps_left = steps;
            doomed.tell(&configuration(n));
        };
        longest = longest.max(cut_everywhere(&bytes, save, |flash| {
            let mut back = Rig::on(flash.clone(), M2);
            assert!([&old, &state(&rig)].contains(&&state(&back)), "save {n}");
            back.tell(&configuration(n + 1));
            assert_eq!(state(&back.restarted()), state(&back));
        }));
    }
    assert_eq!(longest, 17, "an erase and sixteen words");
}

#[test]
fn a_power_cut_during_the_erases_at_the_start_changes_nothing() {
    for saves in 60..85 {
        let rig = configured(saves);
        let start = |flash: &Flash, steps| {
            flash.0.borrow_mut().steps_left = steps;
            Rig::on(flash.clone(), M2);
        };
        let check = |flash: &Flash| assert_eq!(state(&Rig::on(flash.clone(), M2)), state(&rig));
        assert!(cut_everywhere(&rig.flash.bytes(), start, check) > 0);
    }
}

#[test]
fn any_flipped_bit_in_the_newest_record_raises_the_flag_and_brings_back_the_one_before() {
    let (bytes, before) = (configured(17).flash.bytes(), state(&configured(16)).0);
    for bit in 0..60 * 8 {
        let mut damaged = bytes.clone();
        damaged[16 * RECORD + bit / 8] ^= 1 << (bit % 8);
        let rig = Rig::on(Flash::holding(&damaged), M2);
        assert!(rig.adapter().has_storage_error() && rig.adapter().inputs() == before, "bit {bit}");
    }
}

#[test]
fn storage_full_of_rubbish_gives_the_factory_state_and_the_flag_until_a_write() {
    let mut rubbish = vec![0; 4 * PAGE];
    assert_eq!(state(&Rig::on(Flash::holding(&rubbish), M2)), state(&Rig::new(M2)), "zeros are a new chip");
    Rng::with_seed(1).fill(&mut rubbish);
    let mut rig = Rig::on(Flash::holding(&rubbish), M2).restarted();
    assert!(rig.adapter().has_storage_error() && rig.adapter().inputs() == Rig::new(M2).adapter().inputs());
    rig.tell(&configuration(1));
    assert!(!rig.restarted().adapter().has_storage_error());
}

#[test]
fn a_worn_slot_is_passed_over_and_a_worn_out_chip_raises_the_flag() {
    for (worn, flagged) in [(RECORD..RECORD + 9, false), (0..4 * PAGE, true)] {
        let mut rig = configured(1);
        rig.flash.0.borrow_mut().worn = worn;
        rig.tell(&configuration(2));
        assert_eq!(rig.adapter().has_storage_error(), flagged);
        assert_eq!(state(&rig.restarted()), state(&configured(if flagged { 1 } else { 2 })));
    }
}

#[test]
fn the_sample_image_of_format_1_opens() {
    let rig = Rig::on(Flash::holding(include_bytes!("../samples/padpuls-m2-v1.bin")), M2);
    let (adapter, port) = (rig.adapter(), rig.adapter().inputs()[1]);
    assert_eq!((port.primary.get(), port.id, port.unit), (6, Id(0x8765_4321), Unit::LITRE));
    assert_eq!((port.counter, port.due_counter, port.numerator, port.denominator), (45_120, 40_000, 25, 256));
    assert_eq!((adapter.due_date(), adapter.next_due_date()), (Date::new(2026, 1, 1), Date::new(2027, 1, 1)));
    assert!(adapter.is_protected() && !adapter.has_storage_error());
}

#[test]
fn a_newer_format_or_another_models_state_raises_the_flag_and_is_not_read() {
    let (newer, other) =
        (include_bytes!("../samples/future-format.bin").to_vec(), configured(1).flash.bytes());
    for (bytes, model) in [(newer, M2), (other, Model::HydroPort)] {
        let rig = Rig::on(Flash::holding(&bytes), model);
        assert!(
            rig.adapter().has_storage_error() && rig.adapter().inputs() == Rig::new(model).adapter().inputs()
        );
        assert_eq!(rig.flash.bytes(), bytes);
    }
}

#[test]
fn the_widest_values_of_the_other_models_come_back() {
    let (mut m1, mut port) = (Rig::new(Model::PadPulsM1), Rig::new(Model::HydroPort));
    let (primary, unit) = (PrimaryAddress::new(250).unwrap(), Unit::LITRE);
    let secondary = m1.adapter().secondary(&m1.adapter().inputs()[0]);
    let (counter, pulse_value) = (m1::Counter::wrapping(u64::MAX), m1::PulseValue::new(255, 255));
    m1.tell(&m1::Command::Configure(m1::Config { primary, secondary, unit, counter, pulse_value }).emit(254));
    let (raw, pulse_value) = (Some(hydro::Counter::wrapping(u64::MAX)), hydro::PulseValue::new(255, 127));
    let input = hydro::InputConfig { secondary: None, unit, pulse_value, raw };
    port.tell(&hydro::Config { primary: Some(primary), inputs: [Some(input); 2] }.emit(254));
    for (rig, counter) in [(m1, m1::Counter::MAX), (port, hydro::Counter::MAX)] {
        assert_eq!((state(&rig.restarted()), rig.counters()[0]), (state(&rig), counter));
    }
}

#[test]
fn counters_are_saved_daily_and_when_the_bus_fails_with_their_fractions() {
    let mut rig = configured(2);
    pulses(&mut rig, 3);
    rig.wait(DAY - 10);
    assert_eq!(rig.restarted().counters()[0], 0);
    rig.wait(10);
    assert_eq!(state(&rig.restarted()), state(&rig));
    pulses(&mut rig, 2);
    rig.fail_power();
    assert_eq!((state(&rig.restarted()), rig.counters()[0]), (state(&rig), 5));
}

#[test]
fn a_due_date_is_saved_at_once_and_a_restart_marks_the_clock() {
    let mut rig = Rig::new(M2);
    let tail = Tail { port: 0, tariff: [false; 2], long_sampling: true, pulse_value: PulseValue::ONE };
    let (clock, due) = (DateTime::new(Date::new(2026, 12, 31).unwrap(), 23, 59), Date::new(2027, 1, 1));
    rig.tell(&Command::Configure(Config { clock, next_due_date: due, ..Config::new(tail) }).emit(254));
    pulses(&mut rig, 3);
    let mut interrupted = rig.restarted();
    rig.wait(61);
    interrupted.wait(61);
    let back = rig.restarted();
    assert_eq!((back.adapter().due_date(), back.adapter().inputs()[1].due_counter), (due, 3));
    assert_eq!((interrupted.adapter().clock(), interrupted.adapter().due_date()), (None, due));
}

#[test]
fn reads_and_a_loose_bus_wire_write_nothing() {
    let mut rig = configured(1);
    rig.fail_power();
    let bytes = rig.flash.bytes();
    for _ in 0..20 {
        pulses(&mut rig, 1);
        rig.fail_power();
        rig.tell(&Request::Initialize.emit(254));
        rig.read();
    }
    assert_eq!(rig.flash.bytes(), bytes);
    rig.run(SECOND);
    rig.fail_power();
    assert_ne!(rig.flash.bytes(), bytes);
}

#[test]
fn the_first_3567_saves_erase_nothing_and_then_all_pages_wear_alike() {
    let mut rig = Rig::on(Flash::blank(224), M2);
    (1..=3567).for_each(|n| rig.tell(&configuration(n)));
    assert_eq!(rig.flash.erases(), 0);
    (1..=2 * 224 * 16).for_each(|n| rig.tell(&configuration(n)));
    let erases = &rig.flash.0.borrow().erases;
    assert!(erases.iter().all(|count| (1..=2).contains(count)), "{erases:?}");
}
