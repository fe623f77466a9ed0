//! PadPuls M2 and M4.

use mbus_proto::family::WRITE_PROTECTED;
use mbus_proto::family::m2::{self, Answer, Command, Config, Counter, Long, PulseValue, Tail};
use mbus_proto::{Address, Baud, FrameBuf, Header, Manufacturer, Request, Response};

use super::{limits, pulse_value};
use crate::device::input::Input;
use crate::device::model::{Driver, Model, Scope, Wiring};
use crate::values::field::Field;
use crate::values::settings::Settings;

/// The last one is only that of a version that can be told which answer to give.
const fn fields(tariff: Scope, due_date: Scope) -> [(Field, Scope); 12] {
    [
        (Field::Primary, Scope::Input),
        (Field::Id, Scope::Input),
        (Field::Medium, Scope::Input),
        (Field::Unit, Scope::Input),
        (Field::Numerator, Scope::Input),
        (Field::Denominator, Scope::Input),
        (Field::Counter, Scope::Input),
        (Field::Clock, Scope::Device),
        (Field::NextDueDate, due_date),
        (Field::Tariff, tariff),
        (Field::LongSampling, Scope::Device),
        (Field::LongAnswer, Scope::Input),
    ]
}

const fn without_last<T>(list: &[T]) -> &[T] {
    list.split_at(list.len() - 1).0
}

const WITH_9600: &[Baud] = &[Baud::B300, Baud::B2400, Baud::B9600];

const TERMINALS: &[(Wiring, [&str; 2])] = &[
    (Wiring::Bus, ["M", "M"]),
    (Wiring::Contact(1), ["P1+", "P1-"]),
    (Wiring::Contact(2), ["P2+", "P2-"]),
    (Wiring::Contact(3), ["P3+", "P3-"]),
    (Wiring::Contact(4), ["P4+", "P4-"]),
];

const BASE: Model = Model {
    name: "padpuls-m2",
    title: Some("PadPuls M2"),
    inputs: 2,
    fields: without_last(&const { fields(Scope::Device, Scope::Device) }),
    pulse_limits: limits(PulseValue::ONE, false),
    max_counter: Counter::MAX,
    max_frequency: 14,
    bauds: &[Baud::B300, Baud::B2400],
    terminals: TERMINALS.split_at(3).0,
    driver: &PadPuls { ports: 2, is_version: |_, _| true },
};

pub(super) static M2: Model = BASE;

const M4_BASE: Model = Model {
    name: "padpuls-m4",
    title: Some("PadPuls M4"),
    inputs: 4,
    fields: without_last(&const { fields(Scope::Pair, Scope::Device) }),
    terminals: TERMINALS,
    driver: &PadPuls { ports: 4, is_version: |_, _| true },
    ..BASE
};

pub(super) static M4: Model = M4_BASE;

pub(super) static M2_42: Model = Model {
    fields: &fields(Scope::Device, Scope::Input),
    max_frequency: 18,
    bauds: WITH_9600,
    terminals: &[
        (Wiring::Contact(1), ["-", "+"]),
        (Wiring::Contact(2), ["-", "+"]),
        (Wiring::Bus, ["-", "+"]),
        (Wiring::Bus, ["-", "+"]),
    ],
    driver: &PadPuls { ports: 2, is_version: |version, _| version >= m2::VERSION_42 },
    ..BASE
};

/// The M2C, whose version is not known: it shows by its monthly values.
pub(super) static M2_MONTHLY: Model = Model {
    fields: without_last(&const { fields(Scope::Device, Scope::Input) }),
    bauds: WITH_9600,
    driver: &PadPuls { ports: 2, is_version: |_, has_months| has_months },
    ..BASE
};

/// The M4C, likewise.
pub(super) static M4_MONTHLY: Model = Model {
    fields: without_last(&const { fields(Scope::Pair, Scope::Input) }),
    bauds: WITH_9600,
    driver: &PadPuls { ports: 4, is_version: |_, has_months| has_months },
    ..M4_BASE
};

struct PadPuls {
    ports: u8,
    /// Whether an answer with this version byte, with or without monthly values, is of this version.
    is_version: fn(u8, bool) -> bool,
}

/// Turns the tariff modes of ports 1/2 and 3/4 into those of this port's pair and the other, and back.
fn own_pair_first(port: u8, [first, second]: [bool; 2]) -> [bool; 2] {
    if port < 2 { [first, second] } else { [second, first] }
}

fn config(address: Address, input: &Input, change: &Settings) -> Result<Config, Field> {
    let (target, port) = (input.settings.with(*change), input.number.saturating_sub(1));
    // The counter has to begin at position 24, where only the three records before it bring it.
    let sets_counter = change.counter.is_some();
    Ok(Config {
        select: (sets_counter || address == Address::Any).then_some(port),
        primary: if sets_counter { Some(target.primary.ok_or(Field::Primary)?) } else { change.primary },
        secondary: (sets_counter || change.has_secondary()).then(|| input.secondary_after(change)),
        counter: match change.counter {
            Some(count) => {
                Some((target.unit.ok_or(Field::Unit)?, Counter::new(count).ok_or(Field::Counter)?))
            }
            None => None,
        },
        clock: change.clock,
        next_due_date: change.next_due_date,
        tail: Tail {
            port,
            tariff: own_pair_first(port, [target.tariff.ok_or(Field::Tariff)?, input.other_tariff]),
            long_sampling: target.long_sampling.ok_or(Field::LongSampling)?,
            pulse_value: pulse_value(&target)?,
        },
    })
}

impl Driver for PadPuls {
    fn read(&self, response: &Response<'_>) -> Option<Vec<Input>> {
        let (answer, damage) = Answer::salvage(response)?;
        let (header, tail, long) = (answer.header, answer.tail, Long::parse(response));
        let version = header.secondary.version;
        if Answer::ports(version) != self.ports || !(self.is_version)(version, long.is_some()) {
            return None;
        }
        let input = Input::new(tail.port + 1, header).counting(
            answer.unit,
            answer.counter.get(),
            tail.pulse_value,
            damage,
        );
        let [tariff, other_tariff] = own_pair_first(tail.port, tail.tariff);
        Some(vec![Input {
            settings: Settings {
                clock: answer.clock,
                next_due_date: answer.next_due_date,
                tariff: Some(tariff),
                long_sampling: Some(tail.long_sampling),
                long_answer: (version >= m2::VERSION_42 || long.is_some()).then_some(long.is_some()),
                ..input.settings
            },
            write_protected: Some(header.status & WRITE_PROTECTED != 0),
            storage_error: Some(header.status & Header::PERMANENT_ERROR != 0),
            due_date: answer.due_date,
            due_counter: (!damage.due_counter).then_some(answer.due_counter.get()),
            contacts: Some(answer.contacts),
            other_tariff,
            long,
            ..input
        }])
    }

    fn identity(&self) -> Option<(Manufacturer, u8)> {
        let versions = if self.ports == 2 { m2::M2_VERSIONS } else { m2::M4_VERSIONS };
        Some((Manufacturer::REL, *versions.start()))
    }

    fn rebuild(&self, response: &Response<'_>) -> Option<FrameBuf> {
        let mut as_m4 = *response;
        as_m4.header.secondary.version = *m2::M4_VERSIONS.start();
        // An M2's write would turn off the tariff mode of ports 3 and 4.
        if self.ports == 2 && Answer::parse(&as_m4)?.tail.tariff[1] {
            return None;
        }
        let answer = Answer::parse(response)?;
        Some(Long::parse(response).map_or_else(|| answer.emit(), |long| answer.emit_long(&long)))
    }

    fn write(&self, address: Address, input: &Input, change: &Settings) -> Result<Vec<FrameBuf>, Field> {
        let mut telegrams = Vec::new();
        // This goes first, while the port is still at its address.
        if let Some(long) = change.long_answer {
            let subcode = if long { m2::LONG_ANSWER } else { m2::SHORT_ANSWER };
            telegrams
                .extend(self.select(input.number).into_iter().take(usize::from(address == Address::Any)));
            telegrams.push(Request::ApplicationResetWith(subcode).emit(address.field()));
        }
        if !(Settings { long_answer: None, ..*change }).is_empty() {
            telegrams.push(Command::Configure(config(address, input, change)?).emit(address.field()));
        }
        Ok(telegrams)
    }

    fn erase_subcode(&self) -> Option<u8> {
        Some(m2::ERASE_MONTHS)
    }

    fn select(&self, input: u8) -> Vec<FrameBuf> {
        [Command::SelectPort, Command::SelectPortOld]
            .map(|select| select(input - 1).emit(Address::ANY))
            .into()
    }

    fn protect(&self, address: u8) -> Option<FrameBuf> {
        Some(Command::Protect.emit(address))
    }
}
