//! PadPuls M1 and M1C.

use mbus_proto::family::WRITE_PROTECTED;
use mbus_proto::family::m1::{Answer, Command, Config, Counter, PulseValue, VERSIONS};
use mbus_proto::{Address, Baud, FrameBuf, Manufacturer, Response};

use super::{limits, pulse_value};
use crate::device::input::Input;
use crate::device::model::{Driver, Model, Scope, Wiring};
use crate::values::field::Field;
use crate::values::settings::Settings;

pub(super) static M1: Model = Model {
    name: "padpuls-m1",
    title: Some("PadPuls M1"),
    inputs: 1,
    fields: &[
        (Field::Primary, Scope::Input),
        (Field::Id, Scope::Input),
        (Field::Medium, Scope::Input),
        (Field::Unit, Scope::Input),
        (Field::Numerator, Scope::Input),
        (Field::Denominator, Scope::Input),
        (Field::Counter, Scope::Input),
    ],
    pulse_limits: limits(PulseValue::ONE, false),
    max_counter: Counter::MAX,
    max_frequency: 13,
    bauds: &[Baud::B300, Baud::B2400, Baud::B9600],
    terminals: &[
        (Wiring::Bus, ["M", "M"]),
        (Wiring::Contact(1), ["P+", "P-"]),
        (Wiring::CurrentLoop(1), ["S0+", "S0-"]),
        (Wiring::Supply, ["U+", "U-"]),
    ],
    driver: &PadPulsM1,
};

struct PadPulsM1;

impl Driver for PadPulsM1 {
    fn read(&self, response: &Response<'_>) -> Option<Vec<Input>> {
        let (Answer { header, unit, counter, pulse_value }, damage) = Answer::salvage(response)?;
        let input = Input::new(1, header).counting(unit, counter.get(), pulse_value, damage);
        Some(vec![Input { write_protected: Some(header.status & WRITE_PROTECTED != 0), ..input }])
    }

    fn identity(&self) -> Option<(Manufacturer, u8)> {
        Some((Manufacturer::REL, *VERSIONS.end()))
    }

    fn rebuild(&self, response: &Response<'_>) -> Option<FrameBuf> {
        Some(Answer::parse(response)?.emit())
    }

    fn write(&self, address: Address, input: &Input, change: &Settings) -> Result<Vec<FrameBuf>, Field> {
        let target = input.settings.with(*change);
        let config = Config {
            primary: target.primary.ok_or(Field::Primary)?,
            secondary: input.secondary_after(change),
            unit: target.unit.ok_or(Field::Unit)?,
            counter: target.counter.and_then(Counter::new).ok_or(Field::Counter)?,
            pulse_value: change.has_pulse_value().then(|| pulse_value(&target)).transpose()?,
        };
        Ok(vec![Command::Configure(config).emit(address.field())])
    }

    fn protect(&self, address: u8) -> Option<FrameBuf> {
        Some(Command::Protect.emit(address))
    }

    fn always_sets_counter(&self) -> bool {
        true
    }
}
