//! A site with one mistake of each kind that a check finds, when it is held against `docs/example-check.csv`.

use mbus_proto::family::m2::{Command, Config, PulseValue, Tail};
use mbus_proto::{Date, DateTime, Medium, PrimaryAddress, Unit};
use pulseconf_firmware::{Adapter, Input, Interface, Model};

use super::{id, set_calendar};
use crate::Slave;

/// Water meters at 10 l a pulse, from `primary` on. Each ID ends in its input's primary address.
fn sound(model: Model, primary: u8) -> Adapter {
    let mut adapter = Adapter::new(model, id(70_000_000 + u32::from(primary)));
    set_calendar(&mut adapter);
    for index in 0..model.inputs() {
        change(&mut adapter, index, |input| {
            input.primary = PrimaryAddress::new(primary + index as u8).unwrap_or_default();
            (input.medium, input.unit, input.counter, input.due_counter) =
                (Medium::WATER, Unit::LITRE, 47_120, 45_120);
            input.numerator = if model == Model::Hri { 1 } else { 10 };
        });
    }
    adapter
}

fn change(adapter: &mut Adapter, index: usize, change: impl FnOnce(&mut Input)) {
    let preset = adapter.preset(index, change);
    debug_assert!(preset.is_ok());
}

fn with(mut adapter: Adapter, mistake: impl FnOnce(&mut Adapter)) -> Slave {
    mistake(&mut adapter);
    adapter.into()
}

fn a_year_ago(adapter: &Adapter) -> Option<Date> {
    let today = adapter.clock()?.date();
    Date::new(today.year() - 1, today.month(), 1)
}

pub(super) fn site() -> Vec<Slave> {
    let [m2, m1] = [Model::PadPulsM2, Model::PadPulsM1].map(|model| move |primary: u8| sound(model, primary));
    let tariff_mode =
        Tail { port: 0, tariff: [true, false], long_sampling: true, pulse_value: PulseValue::ONE };
    vec![
        with(m2(1), |adapter| {
            a_year_ago(adapter)
                .and_then(|date| DateTime::new(date, 9, 0))
                .into_iter()
                .for_each(|then| adapter.set_clock(then));
        }),
        with(m2(3), |adapter| {
            a_year_ago(adapter).into_iter().for_each(|date| adapter.set_next_due_date(date))
        }),
        with(m2(5), |adapter| {
            drop(
                adapter.handle(&Command::Configure(Config::new(tariff_mode)).emit(5).frame(), Interface::Bus),
            )
        }),
        with(m2(7), |adapter| {
            change(adapter, 0, |input| (input.counter, input.due_counter) = (99_400_000, 91_000_000));
            change(adapter, 1, |input| input.numerator = 0);
        }),
        with(m1(9), Adapter::flag_storage_error),
        with(m1(10), |adapter| change(adapter, 0, |input| input.unit = Unit::KILOWATT_HOUR)),
        m1(11).into(),
        with(m1(12), |adapter| {
            change(adapter, 0, |input| input.primary = PrimaryAddress::new(11).unwrap_or_default())
        }),
        m1(13).into(),
        m1(14).into(),
        sound(Model::Hri, 15).into(),
    ]
}
