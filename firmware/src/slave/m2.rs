//! PadPuls M2 and M4.

use mbus_proto::family::m2::{
    Answer, Command, Config, Counter, ERASE_MONTHS, LONG_ANSWER, Long, PulseValue, SHORT_ANSWER, Tail,
};
use mbus_proto::record::Records;
use mbus_proto::{Address, FrameBuf, Header, Id};

use super::{Inputs, records_len};
use crate::{Adapter, Model};

/// The counter record has to begin at position 24 of the frame, whose data begins at position 8.
const COUNTER_OFFSET: usize = 16;
const COUNTER: u8 = 0x0C;
/// The bits of the option byte that both manuals give as 0.
const ZERO_OPTIONS: u8 = 0x0C;
const FIRMWARE: [u8; 5] = *b"1.0.0";

pub(super) fn answer(adapter: &Adapter, header: Header, port: usize) -> Option<FrameBuf> {
    let (input, archive) = (adapter.inputs().get(port)?, adapter.state.archives.get(port)?);
    // Before version 42, the contacts of ports that the device lacks read as closed.
    let is_stuck = |port| port >= adapter.model.inputs() && !adapter.model.is_version_42();
    let closed = |(port, closed): (usize, bool)| u8::from(closed || is_stuck(port)) << port;
    let answer = Answer {
        header,
        unit: input.unit,
        counter: Counter::new(input.counter)?,
        clock: adapter.clock(),
        due_date: archive.due_date,
        due_counter: Counter::new(input.due_counter)?,
        next_due_date: archive.next_due_date,
        tail: Tail {
            port: port as u8,
            tariff: adapter.tariff(),
            long_sampling: adapter.long_sampling(),
            pulse_value: PulseValue::new(input.numerator, input.denominator)?,
        },
        contacts: adapter.contacts.into_iter().enumerate().map(closed).sum(),
    };
    if !archive.long_answer {
        return Some(answer.emit());
    }
    let mut long = Long::default();
    long.fabrication_number = Some(Id(adapter.serial.0 >> 8));
    long.newest = archive.newest;
    long.months = archive.months.map(|count| Counter::new(count.into()));
    long.firmware = Some(FIRMWARE);
    long.error_flags = Some((adapter.has_storage_error() || adapter.damage.get(port)?.due_counter).into());
    Some(answer.emit_long(&long))
}

/// An application reset with a subcode, which only version 42 knows.
pub(super) fn reset(adapter: &mut Adapter, subcode: u8, ports: Inputs) {
    if !adapter.model.is_version_42() || adapter.is_protected() {
        return;
    }
    for port in ports.iter() {
        match (subcode, adapter.state.archives.get_mut(port)) {
            (SHORT_ANSWER | LONG_ANSWER, Some(archive)) => archive.long_answer = subcode == LONG_ANSWER,
            (ERASE_MONTHS, Some(archive)) => archive.months.fill(0),
            _ => {}
        }
    }
}

/// Whether a configuration has each record once at most, the counter in its place, and no unknown option.
fn is_documented(data: &[u8]) -> bool {
    let records = || Records::new(data).flatten();
    let dif = |key: &[u8]| key.first().copied();
    let before_counter = data.get(..COUNTER_OFFSET).unwrap_or_default();
    let counter_in_place =
        records_len(before_counter) == COUNTER_OFFSET && data.get(COUNTER_OFFSET) == Some(&COUNTER);
    let counters = records().filter(|record| dif(record.key()) == Some(COUNTER)).count();
    counters == usize::from(counter_in_place)
        && records().all(|record| records().filter(|other| other.key() == record.key()).count() == 1)
        && matches!(data, [.., options, _, _] if options & ZERO_OPTIONS == 0)
}

pub(super) fn obey(adapter: &mut Adapter, data: &[u8], mut ports: Inputs, address: u8) {
    match Command::parse(data) {
        // The manual of version 42 has dropped the old way.
        Some(Command::SelectPortOld(_)) if adapter.model.is_version_42() => {}
        Some(Command::SelectPort(port) | Command::SelectPortOld(port)) => _ = select(adapter, port),
        Some(Command::Protect) => adapter.state.protected = true,
        Some(Command::Configure(config)) if is_documented(data) => {
            // The choice of a port counts only at 254 and 255. A telegram to a port's own address is for
            // that port.
            if let (Some(port), Address::ANY | Address::BROADCAST) = (config.select, address) {
                ports = select(adapter, port);
            }
            if !adapter.is_protected() {
                ports.iter().for_each(|port| configure(adapter, port, &config));
            }
        }
        _ => {}
    }
}

/// Chooses the port that answers at 254, if the device has it.
fn select(adapter: &mut Adapter, port: u8) -> Inputs {
    if usize::from(port) >= adapter.model.inputs() {
        return Inputs::NONE;
    }
    adapter.session.port = port.into();
    Inputs::only(port.into())
}

fn configure(adapter: &mut Adapter, port: usize, config: &Config) {
    let Tail { tariff: [first_pair, second_pair], long_sampling, pulse_value, .. } = config.tail;
    adapter.configure(port, |input, damage| {
        input.primary = config.primary.unwrap_or(input.primary);
        if let Some(address) = config.secondary {
            input.identify_as(address);
        }
        if let Some((unit, counter)) = config.counter {
            (input.unit, input.counter) = (unit, counter.get());
            (damage.unit, damage.counter) = (false, false);
        }
        (input.numerator, input.denominator) = (pulse_value.numerator(), pulse_value.denominator());
        damage.numerator = false;
    });
    if let Some(now) = config.clock {
        adapter.set_clock(now);
    }
    match (config.next_due_date, adapter.state.archives.get_mut(port)) {
        (Some(date), Some(archive)) if adapter.model.is_version_42() => archive.next_due_date = Some(date),
        (Some(date), _) => adapter.set_next_due_date(date),
        (None, _) => {}
    }
    adapter.state.tariff = [first_pair, second_pair && adapter.model == Model::PadPulsM4];
    adapter.state.long_sampling = long_sampling;
}
