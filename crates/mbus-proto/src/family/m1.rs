//! Relay PadPuls M1 and M1C: one input with a 40-bit counter.

use core::ops::RangeInclusive;

use super::damage::{despite_erased_vifs, find_counter, undamaged};
use super::{Damage, PRIMARY, PROTECT, SECONDARY, TAIL, counter, find};
use crate::record::Records;
use crate::{Binary, FrameBuf, Header, Manufacturer, PrimaryAddress, Response, SecondaryAddress, Unit};

/// The versions of the M1.
pub const VERSIONS: RangeInclusive<u8> = 0x00..=0x0F;

/// Five bytes, sent as six.
pub type Counter = Binary<40>;
/// 0 to 255, over 1 to 255.
pub type PulseValue = crate::PulseValue<0, 255, 255>;

const COUNTER: u8 = 0x06;
/// The first byte of the tail.
const INDEX: u8 = 0x01;

fn parse_tail(tail: [u8; 3]) -> Option<PulseValue> {
    let [INDEX, numerator, denominator] = tail else { return None };
    PulseValue::new(numerator.into(), denominator.into())
}

fn put_tail(out: &mut FrameBuf, value: PulseValue) {
    out.put_record(&TAIL, &[INDEX, value.numerator() as u8, value.denominator() as u8]);
}

/// What an M1 answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answer {
    /// Addresses and status.
    pub header: Header,
    /// The counter's unit.
    pub unit: Unit,
    /// The present count.
    pub counter: Counter,
    /// What a pulse adds.
    pub pulse_value: PulseValue,
}

impl Answer {
    /// `None` unless an M1 sent this.
    pub fn parse(response: &Response<'_>) -> Option<Self> {
        Self::salvage(response).and_then(undamaged)
    }

    /// Like [`Self::parse`], but a value out of range is flagged and holds a placeholder.
    pub fn salvage(response: &Response<'_>) -> Option<(Self, Damage)> {
        despite_erased_vifs(response, Self::read)
    }

    fn read(response: &Response<'_>) -> Option<(Self, Damage)> {
        let header = response.header;
        if header.secondary.manufacturer != Manufacturer::REL || !VERSIONS.contains(&header.secondary.version)
        {
            return None;
        }
        let (unit, counter) = find_counter(response, &[COUNTER])?;
        let [INDEX, numerator, denominator] = find(response, &TAIL)? else { return None };
        let mut damage = Damage::default();
        let (unit, counter) = damage.reading(unit, Counter::parse(counter));
        let pulse_value = damage.pulse_value(Some(numerator.into()), denominator.into());
        Some((Self { header, unit, counter, pulse_value }, damage))
    }

    /// The RSP_UD.
    pub fn emit(&self) -> FrameBuf {
        self.header.emit(|out| {
            out.put_record(&[COUNTER, self.unit.vif()], &self.counter.emit());
            put_tail(out, self.pulse_value);
        })
    }
}

/// New settings. Only the pulse value can be left out, so every write sets the counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Config {
    /// The primary address.
    pub primary: PrimaryAddress,
    /// ID and medium; the device ignores maker and version.
    pub secondary: SecondaryAddress,
    /// The counter's unit.
    pub unit: Unit,
    /// The count.
    pub counter: Counter,
    /// What a pulse adds.
    pub pulse_value: Option<PulseValue>,
}

/// The data telegrams that an M1 takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    /// Turns on write protection.
    Protect,
    /// Replaces the settings.
    Configure(Config),
}

impl Command {
    /// Reads the records of a SND_UD, which have to come in the manual's order.
    pub fn parse(data: &[u8]) -> Option<Self> {
        if data == PROTECT {
            return Some(Self::Protect);
        }
        let mut records = Records::new(data);
        let [primary] = records.next()?.ok().filter(|record| record.key() == PRIMARY)?.array()?;
        let secondary = records.next()?.ok().filter(|record| record.key() == SECONDARY)?.array()?;
        let (unit, count) = counter(&records.next()?.ok()?, &[COUNTER])?;
        let pulse_value = match records.next() {
            Some(tail) => Some(parse_tail(tail.ok().filter(|record| record.key() == TAIL)?.array()?)?),
            None => None,
        };
        Some(Self::Configure(Config {
            primary: PrimaryAddress::new(primary)?,
            secondary: SecondaryAddress::parse(secondary),
            unit,
            counter: Counter::parse(count)?,
            pulse_value,
        }))
    }

    /// The SND_UD for the A field `address`.
    pub fn emit(&self, address: u8) -> FrameBuf {
        let Self::Configure(config) = self else { return super::protect(address) };
        FrameBuf::send_data(address, |out| {
            out.put_record(&PRIMARY, &[config.primary.get()]);
            out.put_record(&SECONDARY, &config.secondary.emit());
            out.put_record(&[COUNTER, config.unit.vif()], &config.counter.emit());
            if let Some(value) = config.pulse_value {
                put_tail(out, value);
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::check::{data, response};

    #[test]
    fn the_worked_telegrams_hold_in_both_directions() {
        let request = "68 1C 1C 68 53 FE 51 01 7A 07 07 79 21 43 65 87 AC 48 08 02 06 06 0A 32 01 00 00 00 0F 01 01 40 8C 16";
        let reply = "68 1B 1B 68 08 07 72 21 43 65 87 AC 48 08 02 01 00 00 00 06 06 0A 32 01 00 00 00 0F 01 01 40 6A 16";
        let answer = Answer::parse(&response(reply)).unwrap();
        assert_eq!((answer.unit, answer.counter.get()), (Unit::KILOWATT_HOUR, 78346));
        assert_eq!(answer.emit().to_string(), reply);

        let command = Command::Configure(Config {
            primary: PrimaryAddress::new(7).unwrap(),
            secondary: answer.header.secondary,
            unit: answer.unit,
            counter: answer.counter,
            pulse_value: PulseValue::new(1, 64),
        });
        assert_eq!(command.emit(254).to_string(), request);
        assert_eq!(Command::parse(&data(request)), Some(command));
    }
}
