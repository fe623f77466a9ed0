//! The standard's records for setting up a meter, one to a telegram.

use super::{PRIMARY, counter};
use crate::record::{Function, Problem, Record, Records, Value};
use crate::{Bcd, Date, DateTime, FrameBuf, Id, PrimaryAddress, Time, Unit, UserData};

const ID: [u8; 2] = [0x0C, 0x79];
const INDEX: u8 = 0x0C;
const CLOCK_F: [u8; 2] = [0x04, 0x6D];
const CLOCK_BCD: [u8; 2] = [0x0E, 0x6D];
/// The bits in the hour byte of type F that count centuries from 1900, and their value for 20xx.
const CENTURIES: u8 = 0x60;
const THIS_CENTURY: u8 = 0x20;

/// One setting. No meter has to take any of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    /// A new primary address.
    SetPrimary(PrimaryAddress),
    /// A new identification number.
    SetId(Id),
    /// A new meter index of eight digits.
    SetIndex(Unit, Bcd<4>),
}

impl Command {
    /// Reads the record of a SND_UD.
    pub fn parse(data: &[u8]) -> Option<Self> {
        let record = only_record(data)?;
        match record.key() {
            key if key == PRIMARY => PrimaryAddress::new(*record.data().first()?).map(Self::SetPrimary),
            key if key == ID => Some(Self::SetId(Id(u32::from_le_bytes(record.array()?)))),
            _ => counter(&record, &[INDEX])
                .and_then(|(unit, index)| Some(Self::SetIndex(unit, Bcd::parse(index)?))),
        }
    }

    /// The SND_UD for the A field `address`.
    pub fn emit(&self, address: u8) -> FrameBuf {
        FrameBuf::send_data(address, |out| match self {
            Self::SetPrimary(primary) => out.put_record(&PRIMARY, &[primary.get()]),
            Self::SetId(id) => out.put_record(&ID, &id.0.to_le_bytes()),
            Self::SetIndex(unit, index) => out.put_record(&[INDEX, unit.vif()], &index.emit()),
        })
    }
}

fn only_record(data: &[u8]) -> Option<Record<'_>> {
    let mut records = Records::new(data);
    let (Some(Ok(record)), None) = (records.next(), records.next()) else { return None };
    Some(record)
}

/// The record with which a meter's clock is set.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClockForm {
    /// `04 6D` and type F, with the hundred-year bit.
    TypeF,
    /// ABB's `0E 6D`: second, minute, hour, day, month and year in BCD.
    Bcd,
}

impl ClockForm {
    /// The clock in a meter's `telegram`, if it has one: the form that sets it, and its time unless that is
    /// invalid. A stored or future date, or that of an event, is no clock.
    pub fn sent(telegram: &UserData<'_>) -> Option<(Self, Option<DateTime>)> {
        telegram.records().flatten().find_map(|record| {
            let form = match record.dib().first()? & 0x0F {
                0x4 | 0x6 => Self::TypeF,
                0xE => Self::Bcd,
                _ => return None,
            };
            let it = record.read(telegram.dialect);
            let is_clock = it.is_date()
                && it.function == Function::Instantaneous
                && (it.storage, it.tariff, it.subunit) == (0, 0, 0);
            match it.value {
                _ if !is_clock => None,
                Ok(Value::DateTime(time)) => Some((form, Some(time))),
                Ok(Value::Timestamp(date, time)) => Some((form, to_the_minute((date, time)))),
                Err(Problem::InvalidDate) => Some((form, None)),
                _ => None,
            }
        })
    }

    /// Reads the record of a SND_UD, if it sets a time of this century in this form.
    pub fn parse(self, data: &[u8]) -> Option<DateTime> {
        let record = only_record(data)?;
        match self {
            Self::TypeF if record.key() == CLOCK_F => record
                .array()
                .filter(|[_, hour, _, _]| hour & CENTURIES == THIS_CENTURY)
                .and_then(DateTime::parse),
            Self::Bcd if record.key() == CLOCK_BCD => {
                to_the_minute(Time::parse_bcd_with_date(record.array()?)?)
            }
            _ => None,
        }
    }

    /// The SND_UD that sets the clock at the A field `address` to `time`, which is in [`Date::YEARS`].
    pub fn emit(self, time: DateTime, address: u8) -> FrameBuf {
        FrameBuf::send_data(address, |out| match self {
            Self::TypeF => {
                let [minute, hour, low, high] = time.emit();
                out.put_record(&CLOCK_F, &[minute, hour | THIS_CENTURY, low, high])
            }
            Self::Bcd => {
                let date = time.date();
                let parts =
                    [0, time.minute(), time.hour(), date.day(), date.month(), (date.year() % 100) as u8];
                out.put_record(&CLOCK_BCD, &parts.map(|part| part / 10 * 16 + part % 10))
            }
        })
    }
}

fn to_the_minute((date, time): (Date, Time)) -> Option<DateTime> {
    let [hour, minute, _] = time.parts();
    DateTime::new(date, hour, minute)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::check::data;

    #[test]
    fn a_clock_is_set_in_the_documented_forms_alone() {
        let time = DateTime::new(Date::new(2026, 3, 14).unwrap(), 9, 30).unwrap();
        let forms = [
            (ClockForm::TypeF, "68 09 09 68 53 05 51 04 6D 1E 29 4E 33 E2 16"),
            (ClockForm::Bcd, "68 0B 0B 68 53 05 51 0E 6D 00 30 09 14 03 26 9A 16"),
        ];
        for (form, text) in forms {
            assert_eq!(form.emit(time, 5).to_string(), text);
            for (reader, _) in forms {
                assert_eq!(reader.parse(&data(text)), (reader == form).then_some(time));
            }
        }
        assert_eq!(ClockForm::TypeF.parse(&crate::hex("04 6D 1E 09 4E 33")), None);
    }

    #[test]
    fn the_worked_telegrams_hold_in_both_directions() {
        for (command, address, text) in [
            (Command::SetPrimary(PrimaryAddress::new(12).unwrap()), 0, "68 06 06 68 53 00 51 01 7A 0C 2B 16"),
            (Command::SetId(Id(0)), 254, "68 09 09 68 53 FE 51 0C 79 00 00 00 00 27 16"),
            (
                Command::SetIndex(Unit::LITRE, Bcd::wrapping(12)),
                0,
                "68 09 09 68 53 00 51 0C 13 12 00 00 00 D5 16",
            ),
        ] {
            assert_eq!(command.emit(address).to_string(), text);
            assert_eq!(Command::parse(&data(text)), Some(command));
        }
    }
}
