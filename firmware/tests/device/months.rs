//! Flash format 2, in which the state of version 42 fills four records.

use mbus_proto::family::m2::{Answer, Command, Config, LONG_ANSWER, Long, PulseValue, Tail};
use mbus_proto::{Date, DateTime, Id, Request, Response};
use pulseconf_firmware::{Input, Model};

use crate::flash::Flash;
use crate::rig::Rig;
use crate::storage::{RECORD, configuration, cut_everywhere, pulses, state};

const V42: Model = Model::PadPulsM2V42;
const FORMAT_1: &[u8] = include_bytes!("../samples/padpuls-m2-v1.bin");

fn port(rig: &mut Rig, port: u8) -> (Answer, Option<Long>) {
    rig.tell(&Command::SelectPort(port).emit(254));
    let frame = rig.read();
    let response = Response::parse(&frame.frame()).unwrap();
    (Answer::parse(&response).unwrap(), Long::parse(&response))
}

/// Values from the first record of a save and from the later ones.
fn whole_state(rig: &mut Rig) -> (Vec<Input>, [bool; 3], Option<Date>, Option<Long>) {
    let ((inputs, _, flags), (answer, long)) = (state(rig), port(rig, 1));
    (inputs, flags, answer.next_due_date, long)
}

/// Both ports have stored 3 in February and 7 in March. The second sends the long answer.
fn in_service() -> Rig {
    let mut rig = Rig::new(V42);
    let tail = Tail { port: 0, tariff: [false; 2], long_sampling: true, pulse_value: PulseValue::ONE };
    for (select, (month, day), count) in [(0, (1, 31), 3), (1, (2, 28), 4)] {
        let clock = DateTime::new(Date::new(2026, month, day).unwrap(), 23, 59);
        let config = Config {
            select: Some(select),
            clock,
            next_due_date: Date::new(2027, month, 1),
            ..Config::new(tail)
        };
        rig.tell(&Command::Configure(config).emit(254));
        if select == 1 {
            rig.tell(&Request::ApplicationResetWith(LONG_ANSWER).emit(254));
        }
        pulses(&mut rig, count);
        rig.wait(61);
    }
    rig
}

#[test]
fn a_month_is_saved_at_once_as_in_the_sample_of_format_2() {
    let sample = Rig::on(Flash::holding(include_bytes!("../samples/padpuls-m2-42-v2.bin")), V42);
    for mut rig in [in_service().restarted(), sample] {
        let ((first, short), (second, long)) = (port(&mut rig, 0), port(&mut rig, 1));
        assert_eq!(
            [first.next_due_date, second.next_due_date],
            [Date::new(2027, 1, 1), Date::new(2027, 2, 1)]
        );
        assert_eq!((short, long.unwrap().newest), (None, Date::new(2026, 3, 1)));
        assert_eq!(long.unwrap().months.map(|count| count.unwrap().get())[12..], [0, 3, 7]);
        assert_eq!((rig.counters(), rig.adapter().has_storage_error()), (vec![7, 7], false));
    }
}

#[test]
fn version_42_takes_over_the_flash_of_an_older_m2_but_not_the_reverse() {
    let (old, mut rig) =
        (Rig::on(Flash::holding(FORMAT_1), Model::PadPulsM2), Rig::on(Flash::holding(FORMAT_1), V42));
    assert_eq!(state(&rig), state(&old));
    let (second, long) = port(&mut rig, 1);
    assert_eq!((second.header.secondary.id, second.counter.get(), long), (Id(0x8765_4321), 45_120, None));
    assert_eq!((second.due_date, second.next_due_date), (Date::new(2026, 1, 1), Date::new(2027, 1, 1)));
    assert!(rig.adapter().is_protected());

    pulses(&mut rig, 30);
    rig.fail_power();
    assert_eq!(whole_state(&mut rig.restarted()), whole_state(&mut rig));
    let back = Rig::on(Flash::holding(&rig.flash.bytes()), Model::PadPulsM2);
    assert!(back.adapter().has_storage_error() && back.counters() == [0, 0]);
}

#[test]
fn a_power_cut_at_any_step_of_a_save_leaves_the_old_state_or_the_new() {
    // Behind one record of format 1, the saves straddle the pages.
    let mut older = Rig::new(Model::PadPulsM2);
    older.tell(&configuration(99));
    for mut rig in [Rig::new(V42), Rig::on(older.flash, V42), in_service()] {
        for n in 1..18 {
            let (bytes, old) = (rig.flash.bytes(), whole_state(&mut rig));
            rig.tell(&configuration(n));
            let new = whole_state(&mut rig);
            let save = |flash: &Flash, steps| {
                let mut doomed = Rig::on(flash.clone(), V42);
                flash.0.borrow_mut().bytes.clone_from(&bytes);
                flash.0.borrow_mut().steps_left = steps;
                doomed.tell(&configuration(n));
            };
            let steps = cut_everywhere(&bytes, save, |flash| {
                let mut back = Rig::on(flash.clone(), V42).restarted();
                assert!([&old, &new].contains(&&whole_state(&mut back)), "save {n}");
            });
            assert!(steps >= 64);
        }
    }
}

#[test]
fn saves_that_are_cut_short_again_and_again_lose_nothing() {
    let mut rig = in_service();
    let (mut bytes, before) = (rig.flash.bytes(), whole_state(&mut rig));
    bytes.resize(16 * crate::flash::PAGE, 0xFF);
    for n in 0..20 {
        let flash = Flash::holding(&bytes);
        flash.0.borrow_mut().steps_left = 50;
        Rig::on(flash.clone(), V42).tell(&configuration(n));
        bytes = flash.bytes();
    }
    assert_eq!(whole_state(&mut Rig::on(Flash::holding(&bytes), V42)), before);
}

#[test]
fn the_first_890_saves_erase_nothing() {
    let mut rig = Rig::on(Flash::blank(224), V42);
    (1..=890).for_each(|n| rig.tell(&configuration(n)));
    assert_eq!(rig.flash.erases(), 0);
}

#[test]
fn damage_to_any_record_of_the_newest_save_raises_the_flag_and_brings_back_the_one_before() {
    let mut rig = Rig::new(V42);
    rig.tell(&configuration(1));
    let before = rig.adapter().inputs().to_vec();
    rig.tell(&configuration(2));
    for at in (4 * RECORD..8 * RECORD).filter(|at| at % RECORD < 60) {
        let mut damaged = rig.flash.bytes();
        damaged[at] ^= 1;
        let back = Rig::on(Flash::holding(&damaged), V42).restarted();
        assert!(back.adapter().has_storage_error() && back.adapter().inputs() == before, "byte {at}");
    }
}
