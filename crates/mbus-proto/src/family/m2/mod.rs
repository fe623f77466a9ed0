//! Relay PadPuls M2 and M4: one slave per port, each with an eight-digit counter and a due date.

mod long;

use core::ops::RangeInclusive;

use super::damage::{despite_erased_vifs, find_counter, undamaged};
use super::{Damage, PRIMARY, PROTECT, SECONDARY, TAIL, counter, find};
use crate::record::Records;
use crate::{
    Bcd, Date, DateTime, FrameBuf, Header, Manufacturer, PrimaryAddress, Response, SecondaryAddress, Unit,
};
pub use long::{Long, MONTHS};

/// The versions of the M2, which has two ports.
pub const M2_VERSIONS: RangeInclusive<u8> = 0x40..=0x4F;
/// The versions of the M4, which has four.
pub const M4_VERSIONS: RangeInclusive<u8> = 0x10..=0x1F;
/// The first M2 with monthly values, a next due date per port, and 9600 baud.
pub const VERSION_42: u8 = 0x42;

/// The subcode of the application reset that makes a port send the short answer.
pub const SHORT_ANSWER: u8 = 0x20;
/// The subcode that makes it send the [`Long`] answer.
pub const LONG_ANSWER: u8 = 0x30;
/// The subcode that erases its monthly values.
pub const ERASE_MONTHS: u8 = 0x80;

/// Eight decimal digits.
pub type Counter = Bcd<4>;
/// 0 to 99, over 1 to 256.
pub type PulseValue = crate::PulseValue<0, 99, 256>;

const SELECT: [u8; 2] = [0x01, 0x7F];
const COUNTER: u8 = 0x0C;
const DUE_COUNTER: u8 = 0x4C;
const CLOCK: [u8; 2] = [0x04, 0x6D];
/// The last due date in an answer, but the next one in a configuration.
const DUE_DATE: [u8; 2] = [0x42, 0x6C];
const NEXT_DUE_DATE: [u8; 3] = [0x42, 0xEC, 0x7E];

const PORT_BITS: u8 = 0x03;
const TARIFF_BITS: [u8; 2] = [0x10, 0x20];
const LONG_SAMPLING: u8 = 0x40;
/// Undefined in the manuals. Older M2s set it in their Info byte, along with [`M4_CONTACTS`].
const M2_INFO: u8 = 0x80;
/// The contacts of ports 3 and 4.
const M4_CONTACTS: u8 = 0x0C;

/// The three bytes that end every configuration, and that every answer reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tail {
    /// The port, from 0.
    pub port: u8,
    /// Tariff mode for ports 1 and 2, and on an M4 for ports 3 and 4.
    pub tariff: [bool; 2],
    /// Whether contacts are charged for 1.5 ms before sampling, not 0.5 ms. Holds for all ports.
    pub long_sampling: bool,
    /// The port's pulse value.
    pub pulse_value: PulseValue,
}

impl Tail {
    fn read([options, numerator, denominator]: [u8; 3], damage: &mut Damage) -> Self {
        let numerator = Bcd::parse([numerator]).map(|digits| digits.get() as u16);
        Self {
            port: options & PORT_BITS,
            tariff: TARIFF_BITS.map(|bit| options & bit != 0),
            long_sampling: options & LONG_SAMPLING != 0,
            pulse_value: damage
                .pulse_value(numerator, if denominator == 0 { 256 } else { denominator.into() }),
        }
    }

    fn emit(&self) -> [u8; 3] {
        let flag = |set: bool, bit: u8| if set { bit } else { 0 };
        let ([a, b], [bit_a, bit_b]) = (self.tariff, TARIFF_BITS);
        let options = flag(a, bit_a) | flag(b, bit_b) | flag(self.long_sampling, LONG_SAMPLING);
        let [numerator] = Bcd::wrapping(self.pulse_value.numerator().into()).emit();
        // The denominator 256 is sent as its low byte, 00.
        [options | (self.port & PORT_BITS), numerator, self.pulse_value.denominator() as u8]
    }
}

/// What one port answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answer {
    /// The port's addresses, and the device's status.
    pub header: Header,
    /// The unit of both counters.
    pub unit: Unit,
    /// The present count.
    pub counter: Counter,
    /// `None` while the clock is not set.
    pub clock: Option<DateTime>,
    /// The day on which `due_counter` was stored.
    pub due_date: Option<Date>,
    /// The count on the last due date.
    pub due_counter: Counter,
    /// The day on which the count is stored next.
    pub next_due_date: Option<Date>,
    /// Port, options and pulse value.
    pub tail: Tail,
    /// One bit per port, set while its contact is closed. An older M2 sets the bits of ports 3 and 4.
    pub contacts: u8,
}

impl Answer {
    /// `None` unless an M2 or M4 sent this.
    pub fn parse(response: &Response<'_>) -> Option<Self> {
        Self::salvage(response).and_then(undamaged)
    }

    /// Like [`Self::parse`], but a value out of range is flagged and holds a placeholder.
    pub fn salvage(response: &Response<'_>) -> Option<(Self, Damage)> {
        despite_erased_vifs(response, Self::read)
    }

    fn read(response: &Response<'_>) -> Option<(Self, Damage)> {
        let SecondaryAddress { manufacturer: Manufacturer::REL, version, .. } = response.header.secondary
        else {
            return None;
        };
        let (unit, counter) = find_counter(response, &[COUNTER])?;
        let (due_unit, due_counter) = find_counter(response, &[DUE_COUNTER])?;
        let due_counter = Bcd::parse(due_counter).filter(|_| due_unit.is_some() || unit.is_none());
        let mut damage = Damage { due_counter: due_counter.is_none(), ..Damage::default() };
        let (unit, counter) = damage.reading(unit, Bcd::parse(counter));
        let [tail @ .., contacts] = find::<4>(response, &TAIL)?;
        let mut tail = Tail::read(tail, &mut damage);
        if M2_VERSIONS.contains(&version) {
            // The manual leaves the bit of the M4's second tariff undefined.
            tail.tariff[1] = false;
        }
        let answer = Self {
            header: response.header,
            unit,
            counter,
            clock: DateTime::parse(find(response, &CLOCK)?),
            due_date: Date::parse(find(response, &DUE_DATE)?),
            due_counter: due_counter.unwrap_or_default(),
            next_due_date: Date::parse(find(response, &NEXT_DUE_DATE)?),
            tail,
            contacts,
        };
        (tail.port < Self::ports(version)).then_some((answer, damage))
    }

    /// The RSP_UD.
    pub fn emit(&self) -> FrameBuf {
        self.emit_with(None)
    }

    /// The RSP_UD of a port that is set to the long answer.
    pub fn emit_long(&self, long: &Long) -> FrameBuf {
        self.emit_with(Some(long))
    }

    fn emit_with(&self, long: Option<&Long>) -> FrameBuf {
        let [info, numerator, denominator] = self.tail.emit();
        let version = self.header.secondary.version;
        let is_old = version < VERSION_42 || self.contacts & M4_CONTACTS != 0;
        let info = if M2_VERSIONS.contains(&version) && is_old { info | M2_INFO } else { info };
        self.header.emit(|out| {
            out.put_record(&[COUNTER, self.unit.vif()], &self.counter.emit());
            out.put_record(&CLOCK, &DateTime::emit_or_invalid(self.clock));
            out.put_record(&DUE_DATE, &Date::emit_or_zeros(self.due_date));
            out.put_record(&[DUE_COUNTER, self.unit.vif()], &self.due_counter.emit());
            out.put_record(&NEXT_DUE_DATE, &Date::emit_or_zeros(self.next_due_date));
            if let Some(long) = long {
                long.put(out, self.unit);
            }
            out.put_record(&TAIL, &[info, numerator, denominator, self.contacts]);
        })
    }

    /// How many ports a device of this version has; 0 if it is neither an M2 nor an M4.
    pub fn ports(version: u8) -> u8 {
        match version {
            _ if M2_VERSIONS.contains(&version) => 2,
            _ if M4_VERSIONS.contains(&version) => 4,
            _ => 0,
        }
    }
}

/// New settings for one port. What is `None` stays as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Config {
    /// The port to select first, from 0, if the telegram goes to 254.
    pub select: Option<u8>,
    /// The primary address.
    pub primary: Option<PrimaryAddress>,
    /// ID and medium; the device ignores maker and version.
    pub secondary: Option<SecondaryAddress>,
    /// The unit and the count, which only travel together. The record has to begin at position 24 of
    /// the frame, which it does if `select`, `primary` and `secondary` are all given.
    pub counter: Option<(Unit, Counter)>,
    /// The clock of all ports.
    pub clock: Option<DateTime>,
    /// The next due date: of all ports, or from [`VERSION_42`] of this one.
    pub next_due_date: Option<Date>,
    /// Options and pulse value, which are always sent.
    pub tail: Tail,
}

impl Config {
    /// A configuration of nothing but the tail.
    pub fn new(tail: Tail) -> Self {
        Self {
            select: None,
            primary: None,
            secondary: None,
            counter: None,
            clock: None,
            next_due_date: None,
            tail,
        }
    }

    fn parse(data: &[u8]) -> Option<Self> {
        let last = Records::new(data).last()?.ok().filter(|record| record.key() == TAIL)?;
        let mut damage = Damage::default();
        let mut config = Self::new(Tail::read(last.array()?, &mut damage));
        for (index, record) in Records::new(data).flatten().enumerate() {
            match record.key() {
                key if key == SELECT && index == 0 => config.select = Some(*record.data().first()?),
                key if key == PRIMARY => config.primary = Some(PrimaryAddress::new(*record.data().first()?)?),
                key if key == SECONDARY => config.secondary = Some(SecondaryAddress::parse(record.array()?)),
                key if key == CLOCK => config.clock = Some(DateTime::parse(record.array()?)?),
                key if key == DUE_DATE => config.next_due_date = Some(Date::parse(record.array()?)?),
                key if key == TAIL => {}
                _ => {
                    let (unit, digits) = counter(&record, &[COUNTER])?;
                    config.counter = Some((unit, Bcd::parse(digits)?));
                }
            }
        }
        (!damage.any()).then_some(config)
    }

    fn put(&self, out: &mut FrameBuf) {
        if let Some(port) = self.select {
            out.put_record(&SELECT, &[port]);
        }
        if let Some(primary) = self.primary {
            out.put_record(&PRIMARY, &[primary.get()]);
        }
        if let Some(secondary) = self.secondary {
            out.put_record(&SECONDARY, &secondary.emit());
        }
        if let Some((unit, counter)) = self.counter {
            out.put_record(&[COUNTER, unit.vif()], &counter.emit());
        }
        if let Some(clock) = self.clock {
            out.put_record(&CLOCK, &clock.emit());
        }
        if let Some(date) = self.next_due_date {
            out.put_record(&DUE_DATE, &date.emit());
        }
        out.put_record(&TAIL, &self.tail.emit());
    }
}

/// The data telegrams that an M2 or M4 takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    /// Chooses the port, from 0, that answers at 254.
    SelectPort(u8),
    /// The same, as older software sends it.
    SelectPortOld(u8),
    /// Turns on write protection for all ports.
    Protect,
    /// Changes settings.
    Configure(Config),
}

impl Command {
    /// Reads the records of a SND_UD. One invalid or unknown record voids the whole telegram.
    pub fn parse(data: &[u8]) -> Option<Self> {
        match *data {
            _ if data == PROTECT => Some(Self::Protect),
            [dif, port @ 0..=PORT_BITS] if [dif] == TAIL => Some(Self::SelectPortOld(port)),
            [dif, vif, port] if [dif, vif] == SELECT => Some(Self::SelectPort(port)),
            _ => Config::parse(data).map(Self::Configure),
        }
    }

    /// The SND_UD for the A field `address`.
    pub fn emit(&self, address: u8) -> FrameBuf {
        match self {
            Self::SelectPort(port) => FrameBuf::send_data(address, |out| out.put_record(&SELECT, &[*port])),
            Self::SelectPortOld(port) => FrameBuf::send_data(address, |out| out.put_record(&TAIL, &[*port])),
            Self::Protect => super::protect(address),
            Self::Configure(config) => FrameBuf::send_data(address, |out| config.put(out)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::check::{data, response};
    use crate::hex;

    const ANSWER: &str = "68 2F 2F 68 08 06 72 78 56 34 12 AC 48 41 07 01 00 00 00 0C 13 20 51 04 00 04 6D 1E 09 \
        4E 33 42 6C 41 31 4C 13 00 00 04 00 42 EC 7E 61 31 0F C1 25 00 0C 40 16";

    fn tail() -> Tail {
        Tail {
            port: 1,
            tariff: [false; 2],
            long_sampling: true,
            pulse_value: PulseValue::new(25, 256).unwrap(),
        }
    }

    #[test]
    fn the_worked_commands_hold_in_both_directions() {
        let everything = Config {
            select: Some(1),
            primary: PrimaryAddress::new(6),
            secondary: Some(response(ANSWER).header.secondary),
            counter: Some((Unit::LITRE, Counter::wrapping(45120))),
            clock: DateTime::new(Date::new(2026, 3, 14).unwrap(), 9, 30),
            next_due_date: Date::new(2027, 1, 1),
            tail: tail(),
        };
        let address_only = Config { primary: PrimaryAddress::new(9), ..Config::new(tail()) };
        for (command, address, text) in [
            (Command::SelectPort(1), 254, "68 06 06 68 53 FE 51 01 7F 01 23 16"),
            (Command::SelectPortOld(1), 254, "68 05 05 68 53 FE 51 0F 01 B2 16"),
            (
                Command::Configure(everything),
                254,
                "68 27 27 68 53 FE 51 01 7F 01 01 7A 06 07 79 78 56 34 12 AC 48 41 07 0C 13 20 51 04 00 04 6D \
                 1E 09 4E 33 42 6C 61 31 0F 41 25 00 D6 16",
            ),
            (Command::Configure(address_only), 6, "68 0A 0A 68 53 06 51 01 7A 09 0F 41 25 00 A3 16"),
            (Command::Protect, 6, "68 05 05 68 53 06 51 0F 55 0E 16"),
        ] {
            assert_eq!(command.emit(address).to_string(), text);
            assert_eq!(Command::parse(&data(text)), Some(command));
        }
    }

    #[test]
    fn the_worked_answer_holds_in_both_directions() {
        let answer = Answer::parse(&response(ANSWER)).unwrap();
        assert_eq!((answer.counter.get(), answer.due_counter.get(), answer.tail), (45120, 40000, tail()));
        assert_eq!((answer.due_date, answer.next_due_date), (Date::new(2026, 1, 1), Date::new(2027, 1, 1)));
        assert_eq!(answer.emit().to_string(), ANSWER);
    }

    #[test]
    fn the_long_answer_of_later_firmware_gives_the_same_values() {
        let short = response(ANSWER);
        let (records, tail) = short.data.split_at(short.data.len() - 5);
        let extra =
            hex("0C 78 11 22 33 44 82 01 6C 5F 31 8C 01 13 99 00 00 00 0D FD 0F 03 30 2E 31 01 FD 17 00");
        let long = Response { data: &[records, &extra, tail].concat(), ..short };
        assert_eq!(Answer::parse(&long), Answer::parse(&short));
    }

    #[test]
    fn an_invalid_record_voids_a_configuration() {
        for records in ["01 7A 09", "01 7A FB 0F 41 25 00", "0C 13 0A 00 00 00 0F 41 25 00", "0F 41 2A 00"] {
            assert_eq!(Command::parse(&hex(records)), None, "{records}");
        }
    }
}
