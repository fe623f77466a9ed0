//! HYDRO-PORT Pulse and IZAR PORT PULSE MINI.

use std::ops::RangeInclusive;

use mbus_proto::family::Damage;
use mbus_proto::family::hydro::{self, Answer, Config, Counter, InputConfig, PulseValue, Reading};
use mbus_proto::{Address, Baud, FrameBuf, Header, Manufacturer, Response};

use super::{limits, pulse_value};
use crate::device::input::Input;
use crate::device::model::{Driver, Model, Scope, Wiring};
use crate::text;
use crate::values::field::Field;
use crate::values::remark::Remark;
use crate::values::settings::Settings;

const TERMINALS: &[(Wiring, [&str; 2])] = &[
    (Wiring::Bus, ["M", "M"]),
    (Wiring::Contact(1), ["P1+", "P1-"]),
    (Wiring::Contact(2), ["P2+", "P2-"]),
    (Wiring::CurrentLoop(2), ["Z1+", "Z1-"]),
    (Wiring::CurrentLoop(1), ["Z2+", "Z2-"]),
    (Wiring::Supply, ["U+", "U-"]),
];

const BASE: Model = Model {
    name: "hydro-port",
    title: Some("HYDRO-PORT Pulse"),
    inputs: 2,
    fields: &[
        (Field::Primary, Scope::Device),
        (Field::Id, Scope::Input),
        (Field::Medium, Scope::Input),
        (Field::Unit, Scope::Input),
        (Field::Numerator, Scope::Input),
        (Field::Denominator, Scope::Input),
        (Field::Counter, Scope::Input),
    ],
    pulse_limits: limits(PulseValue::ONE, true),
    max_counter: Counter::MAX,
    max_frequency: 50,
    bauds: &[Baud::B300, Baud::B2400],
    terminals: TERMINALS,
    driver: &Hydro { is_izar: false },
};

pub(super) static HYDRO_PORT: Model = BASE;

pub(super) static IZAR_PORT: Model = Model {
    name: "izar-port",
    title: Some("IZAR PORT PULSE MINI"),
    terminals: TERMINALS.split_at(3).0,
    driver: &Hydro { is_izar: true },
    ..BASE
};

struct Hydro {
    /// An IZAR uses the signature bytes, which is all that tells its answer from a HYDRO-PORT's.
    is_izar: bool,
}

/// The register that shows exactly `count`, or the counts next to it that can be shown.
fn exact_raw(count: u64, value: PulseValue) -> Result<Counter, Remark> {
    let raw = Counter::new(count).and_then(|count| hydro::raw_for(count, value));
    let Some(raw) = raw else {
        let max = hydro::shown(Counter::wrapping(Counter::MAX), value).min(Counter::MAX);
        return Err(Remark::new(Field::Counter, text!("limit-register", max = max)));
    };
    match hydro::shown(raw, value) {
        shown if shown == count => Ok(raw),
        above => {
            let below = hydro::shown(Counter::wrapping(raw.get().saturating_sub(1)), value);
            Err(Remark::new(
                Field::Counter,
                text!("limit-not-shown", count = count, below = below, above = above),
            ))
        }
    }
}

/// The counts that `count` at `old` becomes at `new`: several registers may show as one count.
fn rescaled(count: u64, old: PulseValue, new: PulseValue) -> Option<RangeInclusive<u64>> {
    let lowest = hydro::raw_for(Counter::new(count)?, old)?;
    let next = Counter::new(count + 1).and_then(|next| hydro::raw_for(next, old));
    let highest = next.map_or(Counter::MAX, |next| next.get() - 1).max(lowest.get());
    let counts = hydro::shown(lowest, new)..=hydro::shown(Counter::new(highest)?, new);
    (*counts.end() <= Counter::MAX).then_some(counts)
}

/// The HYDRO-PORT's one form: both inputs, with markers for all that stays. A unit has no marker.
fn marked(input: &Input, change: &Settings) -> Result<Config, Field> {
    let target = input.settings.with(*change);
    let raw = |count: u64| exact_raw(count, pulse_value(&target)?).map_err(|problem| problem.field);
    let own = InputConfig {
        secondary: change.has_secondary().then(|| input.secondary_after(change)),
        unit: target.unit.ok_or(Field::Unit)?,
        pulse_value: change.has_pulse_value().then(|| pulse_value(&target)).transpose()?,
        raw: change.counter.map(raw).transpose()?,
    };
    let other = input.other_unit.map(InputConfig::unchanged);
    let [first, second] = Config::UNCHANGED.inputs;
    let inputs = if input.number == 1 { [Some(own), other.or(second)] } else { [other.or(first), Some(own)] };
    Ok(Config { primary: change.primary, inputs })
}

/// The IZAR's form for one input. Its manual names no markers, so every value is a real one.
fn unmarked(input: &Input, change: &Settings) -> Result<Config, Field> {
    let target = input.settings.with(*change);
    let value = pulse_value(&target)?;
    let raw = match change.counter {
        Some(count) => exact_raw(count, value).ok(),
        None => register(&input.settings),
    };
    let own = Some(InputConfig {
        secondary: Some(input.secondary_after(change)),
        unit: target.unit.ok_or(Field::Unit)?,
        pulse_value: Some(value),
        raw: Some(raw.ok_or(Field::Counter)?),
    });
    let inputs = if input.number == 1 { [own, None] } else { [None, own] };
    Ok(Config { primary: Some(target.primary.ok_or(Field::Primary)?), inputs })
}

/// The smallest register that shows the count of `held`.
fn register(held: &Settings) -> Option<Counter> {
    hydro::raw_for(Counter::new(held.counter?)?, pulse_value(held).ok()?)
}

impl Driver for Hydro {
    fn read(&self, response: &Response<'_>) -> Option<Vec<Input>> {
        let (Answer { header, first, second }, [first_damage, second_damage]) = Answer::salvage(response)?;
        let input = |number: u8, header: Header, reading: Reading, damage: Damage| {
            Input::new(number, header).counting(
                reading.unit,
                reading.counter.get(),
                reading.pulse_value,
                damage,
            )
        };
        (self.is_izar == (header.signature != 0)).then(|| match second {
            Some((secondary, second)) => {
                let first = input(1, header, first, first_damage);
                let second = input(2, Header { secondary, ..header }, second, second_damage);
                vec![first.beside(&second), second.beside(&first)]
            }
            None => {
                let number = if header.status & hydro::SECOND_INPUT == 0 { 1 } else { 2 };
                vec![input(number, header, first, first_damage)]
            }
        })
    }

    fn identity(&self) -> Option<(Manufacturer, u8)> {
        Some((Manufacturer::HYD, hydro::VERSION))
    }

    fn rebuild(&self, response: &Response<'_>) -> Option<FrameBuf> {
        Some(Answer::parse(response)?.emit())
    }

    fn write(&self, address: Address, input: &Input, change: &Settings) -> Result<Vec<FrameBuf>, Field> {
        let config = if self.is_izar { unmarked(input, change) } else { marked(input, change) };
        Ok(vec![config?.emit(address.field())])
    }

    fn check(&self, input: &Input, change: &Settings) -> Result<Option<RangeInclusive<u64>>, Remark> {
        let Ok(new) = pulse_value(&input.settings.with(*change)) else { return Ok(None) };
        match (change.counter, input.settings.counter, pulse_value(&input.settings)) {
            (Some(wanted), ..) => exact_raw(wanted, new).map(|_| None),
            // What the register holds cannot be told from a count that a broken ratio has scaled.
            (None, _, Err(_)) => Err(Remark::new(Field::Counter, text!("limit-ratio-unreadable"))),
            (None, Some(count), Ok(old)) if old != new => {
                let counts =
                    rescaled(count, old, new).ok_or(Remark::new(Field::Counter, text!("limit-rescale")))?;
                Ok(Some(if self.is_izar { *counts.start()..=*counts.start() } else { counts }))
            }
            _ => Ok(None),
        }
    }

    fn always_sets_counter(&self) -> bool {
        self.is_izar
    }

    fn repeats_other_unit(&self) -> bool {
        !self.is_izar
    }
}

impl Input {
    /// This input, knowing the unit of the `other` one of its device, which a write may have to repeat.
    pub fn beside(self, other: &Self) -> Self {
        Self { other_unit: other.settings.unit, ..self }
    }
}
