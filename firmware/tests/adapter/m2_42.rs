//! What version 42 adds to the PadPuls M2.

use std::time::Duration;

use mbus_proto::family::m2::{Command, Config, ERASE_MONTHS, LONG_ANSWER, Long, SHORT_ANSWER};
use mbus_proto::{Date, Medium, PrimaryAddress};

use super::m2::{DAY, answer, at, config, write};
use super::*;

/// With its ports on the addresses 1 and 2.
fn installed() -> Adapter {
    let mut m2 = Adapter::new(Model::PadPulsM2V42, Id(0x1234_5601));
    for port in 0..2 {
        write(
            &mut m2,
            254,
            Config { select: Some(port), primary: PrimaryAddress::new(port + 1), ..config(1, 1) },
        );
    }
    m2
}

fn reset(m2: &mut Adapter, address: u8, subcode: u8) {
    tell(m2, &Request::ApplicationResetWith(subcode).emit(address));
}

fn months(m2: &mut Adapter, address: u8) -> Option<[u64; 15]> {
    Some(Long::parse(&read(m2, address))?.months.map(|count| count.unwrap().get()))
}

#[test]
fn it_leaves_the_factory_without_unit_and_medium_and_with_a_running_clock() {
    let mut m2 = Adapter::new(Model::PadPulsM2V42, Id(0x1234_5601));
    for (port, id) in [(0, 0x1234_5601), (1, 0x1234_5602)] {
        tell(&mut m2, &Command::SelectPort(port).emit(254));
        let (it, response) = (answer(&mut m2, 254), read(&mut m2, 254));
        let secondary = it.header.secondary;
        assert_eq!((secondary.id, secondary.version, secondary.medium), (Id(id), 0x42, Medium(0)));
        assert_eq!((it.header.primary, it.unit.vif(), it.due_date), (0, 0, None));
        assert!(it.clock.is_some() && it.next_due_date.is_some());
        assert!(response.data.ends_with(&[0x0F, 0x40 + port, 1, 1, 0]) && Long::parse(&response).is_none());
    }
}

#[test]
fn each_port_has_its_own_due_date_but_a_freeze_stores_both() {
    let mut m2 = installed();
    let (first, second) = (Date::new(2027, 1, 1), Date::new(2026, 7, 1));
    write(&mut m2, 1, Config { clock: at(2026, 6, 30, 12, 0), next_due_date: first, ..config(1, 1) });
    write(&mut m2, 2, Config { next_due_date: second, ..config(1, 1) });
    (0..2).for_each(|port| pulses(&mut m2, port, 5));
    m2.advance(2 * DAY);
    let stored = |m2: &mut Adapter| {
        [1, 2].map(|port| answer(m2, port)).map(|it| (it.due_date, it.due_counter.get(), it.next_due_date))
    };
    assert_eq!(stored(&mut m2), [(None, 0, first), (second, 5, Date::new(2027, 7, 1))]);
    tell(&mut m2, &Request::Freeze.emit(2));
    assert_eq!(stored(&mut m2).map(|(date, count, _)| (date, count)), [(Date::new(2026, 7, 2), 5); 2]);
}

#[test]
fn the_last_15_months_are_stored_in_short_mode_too() {
    let mut m2 = installed();
    m2.set_clock(at(2024, 11, 30, 12, 0).unwrap());
    while m2.clock() < at(2026, 3, 14, 0, 0) {
        if m2.clock().unwrap().date().day() == 15 {
            pulses(&mut m2, 1, 100);
        }
        m2.advance(DAY);
    }
    reset(&mut m2, 2, LONG_ANSWER);
    assert_eq!(months(&mut m2, 1), None);
    assert_eq!(months(&mut m2, 2), Some(std::array::from_fn(|month| 100 * (month as u64 + 1))));
    let response = read(&mut m2, 2);
    let long = Long::parse(&response).unwrap();
    assert_eq!((long.newest, long.fabrication_number), (Date::new(2026, 3, 1), Some(Id(0x0012_3456))));
    assert_eq!((long.firmware, long.error_flags), (Some(*b"1.0.0"), Some(0)));
    assert_eq!(response.emit().unwrap()[1], 0xBA);

    write(&mut m2, 2, config(2, 1));
    assert!(months(&mut m2, 2).is_some(), "a configuration leaves the mode");
    reset(&mut m2, 2, SHORT_ANSWER);
    assert_eq!(months(&mut m2, 2), None);
}

#[test]
fn a_subcode_acts_on_one_port_and_not_under_write_protection() {
    let mut m2 = installed();
    for port in 0..2 {
        pulses(&mut m2, port.into(), 7);
        reset(&mut m2, port + 1, LONG_ANSWER);
    }
    m2.advance(31 * DAY);
    let newest = |m2: &mut Adapter| [1, 2].map(|port| months(m2, port).unwrap()[14]);
    tell(&mut m2, &Command::Protect.emit(1));
    [ERASE_MONTHS, SHORT_ANSWER].into_iter().for_each(|subcode| reset(&mut m2, 2, subcode));
    assert_eq!(newest(&mut m2), [7, 7]);

    m2.press_button(Duration::from_secs(4));
    tell(&mut m2, &Command::SelectPort(1).emit(254));
    reset(&mut m2, 254, ERASE_MONTHS);
    assert_eq!((newest(&mut m2), counters(&m2)), ([7, 0], vec![7, 7]));
}
