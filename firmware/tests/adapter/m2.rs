//! PadPuls M2 and M4.

use std::time::Duration;

use mbus_proto::family::WRITE_PROTECTED;
use mbus_proto::family::m2::{Answer, Command, Config, Counter, PulseValue, Tail};
use mbus_proto::{Date, DateTime, PrimaryAddress, SecondaryAddress, Unit};

use super::*;

pub const DAY: Duration = Duration::from_secs(86_400);

pub fn config(numerator: u16, denominator: u16) -> Config {
    let pulse_value = PulseValue::new(numerator, denominator).unwrap();
    Config::new(Tail { port: 0, tariff: [false; 2], long_sampling: true, pulse_value })
}

/// `config` with this count for the first port, behind the records that bring it to position 24.
pub fn with_counter(adapter: &Adapter, count: u64, config: Config) -> Config {
    let input = &adapter.inputs()[0];
    Config {
        select: Some(0),
        primary: Some(input.primary),
        secondary: Some(adapter.secondary(input)),
        counter: Some((Unit::LITRE, Counter::wrapping(count))),
        ..config
    }
}

#[track_caller]
pub fn write(adapter: &mut Adapter, address: u8, config: Config) {
    tell(adapter, &Command::Configure(config).emit(address));
}

pub fn answer(adapter: &mut Adapter, address: u8) -> Answer {
    Answer::parse(&read(adapter, address)).unwrap()
}

pub fn at(year: u16, month: u8, day: u8, hour: u8, minute: u8) -> Option<DateTime> {
    DateTime::new(Date::new(year, month, day)?, hour, minute)
}

#[test]
fn the_worked_configuration_leads_to_the_worked_answer() {
    let mut m2 = new(Model::PadPulsM2);
    m2.preset(1, |input| input.counter = 40_000).unwrap();
    m2.set_clock(at(2026, 1, 1, 0, 0).unwrap());
    assert_eq!(send(&mut m2, &Request::Freeze.emit(255)), Reply::Silence);
    let everything = "68 27 27 68 53 FE 51 01 7F 01 01 7A 06 07 79 78 56 34 12 AC 48 41 07 0C 13 20 51 04 00 04 \
        6D 1E 09 4E 33 42 6C 61 31 0F 41 25 00 D6 16";
    let expected = "68 2F 2F 68 08 06 72 78 56 34 12 AC 48 41 07 01 00 00 00 0C 13 20 51 04 00 04 6D 1E 09 4E 33 \
        42 6C 41 31 4C 13 00 00 04 00 42 EC 7E 61 31 0F C1 25 00 0C 40 16";
    tell(&mut m2, &frame(everything));
    assert_eq!(read(&mut m2, 6).emit(), Some(frame(expected)));
    assert_eq!(m2.inputs()[0], new(Model::PadPulsM2).inputs()[0]);
}

#[test]
fn records_may_come_in_any_order_that_has_the_counter_at_position_24() {
    let mut m2 = new(Model::PadPulsM2);
    let clock_first =
        "04 6D 1E 09 4E 33 07 79 78 56 34 12 AC 48 41 07 0C 13 12 00 00 00 01 7A 09 0F 40 01 01";
    tell(&mut m2, &snd_ud(0x51, clock_first));
    assert_eq!(answer(&mut m2, 9).counter.get(), 12);
}

#[test]
fn new_ports_collide_on_address_0_but_not_at_254() {
    let mut m4 = new(Model::PadPulsM4);
    for request in [Request::Read.emit(0), Request::Initialize.emit(0), select(0xFFFF_FFFF)] {
        assert!(matches!(send(&mut m4, &request), Reply::Collision(frames) if frames.len() == 4));
    }
    tell(&mut m4, &Request::Initialize.emit(254));
    assert_eq!(answer(&mut m4, 254).clock, None);
}

#[test]
fn both_ways_select_a_port_that_exists() {
    let mut m2 = new(Model::PadPulsM2);
    for (command, port) in
        [(Command::SelectPort(1), 1), (Command::SelectPort(2), 1), (Command::SelectPortOld(0), 0)]
    {
        tell(&mut m2, &command.emit(254));
        assert_eq!(answer(&mut m2, 254).tail.port, port);
    }
    write(&mut m2, 254, Config { select: Some(3), ..config(7, 1) });
    assert_eq!(m2.inputs(), new(Model::PadPulsM2).inputs());
}

#[test]
fn at_its_own_addresses_a_port_keeps_a_configuration_for_itself() {
    let mut m2 = new(Model::PadPulsM2);
    let secondary = Some(SecondaryAddress { id: Id(5), ..m2.secondary(&m2.inputs()[1]) });
    tell(&mut m2, &select(0x1234_5679));
    write(&mut m2, 253, Config { primary: PrimaryAddress::new(6), secondary, ..config(2, 1) });
    assert_eq!(answer(&mut m2, 253).header.secondary.id, Id(5));
    write(&mut m2, 6, Config { select: Some(0), ..config(3, 1) });
    assert!(m2.inputs().iter().map(|input| input.numerator).eq([1, 3]));
}

#[test]
fn a_fraction_of_a_unit_survives_every_write_but_a_new_reading() {
    let mut m2 = new(Model::PadPulsM2);
    write(&mut m2, 254, config(25, 256));
    for count in 1..=1000 {
        m2.pulse(0);
        write(&mut m2, 254, Config { primary: PrimaryAddress::new(count as u8 % 250), ..config(25, 256) });
        assert_eq!(counters(&m2), [count * 25 / 256, 0]);
    }
    // 168/256 are left over, which is more than the half that the next pulse lacks.
    write(&mut m2, 254, config(1, 2));
    m2.pulse(0);
    assert_eq!(counters(&m2), [98, 0]);
    m2.pulse(0);
    let seven = with_counter(&m2, 7, config(1, 2));
    write(&mut m2, 254, seven);
    m2.pulse(0);
    assert_eq!(counters(&m2), [7, 0]);
}

#[test]
fn the_counter_rolls_over_and_a_numerator_of_0_stops_it() {
    let mut m2 = new(Model::PadPulsM2);
    let nearly_full = with_counter(&m2, 99_999_995, config(10, 1));
    write(&mut m2, 254, nearly_full);
    m2.pulse(0);
    write(&mut m2, 254, config(0, 1));
    m2.pulse(0);
    assert_eq!(counters(&m2), [5, 0]);
}

#[test]
fn the_second_contact_of_a_pair_switches_the_tariff() {
    for (model, expected) in [(Model::PadPulsM2, &[3, 5][..]), (Model::PadPulsM4, &[3, 5, 3, 5])] {
        let mut adapter = new(model);
        write(&mut adapter, 254, Config::new(Tail { tariff: [true; 2], ..config(1, 1).tail }));
        for first in [0, 2] {
            pulses(&mut adapter, first, 3);
            adapter.set_contact(first + 1, true);
            pulses(&mut adapter, first + 1, 1);
            pulses(&mut adapter, first, 5);
        }
        assert_eq!(counters(&adapter), expected);
        assert_eq!(answer(&mut adapter, 254).contacts, if expected.len() == 2 { 0b1110 } else { 0b1010 });
    }
}

#[test]
fn the_due_date_stores_all_ports_at_midnight_and_moves_on_a_year() {
    let mut m2 = new(Model::PadPulsM2);
    let (clock, next_due_date) = (at(2027, 12, 31, 23, 59), Date::new(2028, 1, 1));
    write(&mut m2, 254, Config { clock, next_due_date, ..config(1, 1) });
    pulses(&mut m2, 1, 4);
    m2.advance(Duration::from_millis(59_999));
    assert_eq!(m2.due_date(), None);
    m2.advance(Duration::from_millis(1));
    pulses(&mut m2, 1, 2);
    m2.advance(365 * DAY);
    assert_eq!((m2.clock(), m2.inputs()[1].due_counter), (at(2028, 12, 31, 0, 0), 4));
    assert_eq!((m2.due_date(), m2.next_due_date()), (next_due_date, Date::new(2029, 1, 1)));
}

#[test]
fn a_due_date_in_the_past_waits_for_its_anniversary() {
    let mut m2 = new(Model::PadPulsM2);
    m2.set_clock(at(2026, 6, 29, 12, 0).unwrap());
    m2.set_next_due_date(Date::new(2020, 7, 1).unwrap());
    m2.advance(DAY);
    assert_eq!((m2.due_date(), m2.next_due_date()), (None, Date::new(2026, 7, 1)));
    m2.advance(DAY);
    assert_eq!(m2.due_date(), Date::new(2026, 7, 1));
}

#[test]
fn protection_stops_configurations_until_the_button_is_held_for_4_s() {
    let mut m2 = new(Model::PadPulsM2);
    tell(&mut m2, &Command::Protect.emit(254));
    m2.pulse(1);
    m2.press_button(Duration::from_millis(3999));
    write(&mut m2, 254, Config { select: Some(1), clock: at(2026, 1, 1, 0, 0), ..config(9, 1) });
    tell(&mut m2, &Request::Freeze.emit(254));
    let Answer { header, tail, clock, due_counter, .. } = answer(&mut m2, 254);
    assert_eq!((header.status, tail.port, due_counter.get()), (WRITE_PROTECTED, 1, 1));
    assert_eq!((tail.pulse_value, clock), (PulseValue::ONE, None));

    m2.press_button(Duration::from_secs(4));
    write(&mut m2, 254, config(9, 1));
    assert_eq!((m2.is_protected(), m2.inputs()[1].numerator), (false, 9));
}
