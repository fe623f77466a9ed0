//! HYDRO-PORT Pulse and IZAR PORT PULSE MINI: two inputs behind one primary address.
//!
//! Each input counts raw pulses and scales them when it answers. A configuration sets the raw count.

use super::damage::{despite_erased_vifs, find_counter};
use super::{Damage, PRIMARY, SECONDARY, counter, find};
use crate::record::{EXTENSION, Record, Records};
use crate::{Binary, FrameBuf, Header, Manufacturer, PrimaryAddress, Response, SecondaryAddress, Unit};

/// The version of both models.
pub const VERSION: u8 = 0x95;
/// An IZAR's logic version and trim value, in the place of the signature. A HYDRO-PORT sends 0.
pub const IZAR_SIGNATURE: u16 = 0x0126;
/// The status of an answer that holds input 2 alone.
pub const SECOND_INPUT: u8 = 0x01;

/// The positive half of a signed 48-bit register.
pub type Counter = Binary<47>;
/// 1 to 255, over 1 to 127.
pub type PulseValue = crate::PulseValue<1, 255, 127>;

/// The DIF bytes of one input's records, and the unit it leaves the factory with.
struct Layout {
    secondary: &'static [u8],
    ratio: &'static [u8],
    counter: &'static [u8],
    unit: Unit,
}

const FIRST: Layout =
    Layout { secondary: &SECONDARY, ratio: &[0x02], counter: &[0x06], unit: Unit::KILOWATT_HOUR };
const SECOND: Layout = Layout {
    secondary: &[0x87, 0x40, 0x79],
    ratio: &[0x82, 0x40],
    counter: &[0x86, 0x40],
    unit: Unit::CUBIC_METRE,
};
/// The VIFE "per input pulse".
const PER_PULSE: u8 = 0x28;

impl Layout {
    fn ratio_bytes(&self, record: &Record<'_>) -> Option<[u8; 2]> {
        matches!(record.key().strip_prefix(self.ratio)?, [_, PER_PULSE]).then(|| record.array())?
    }

    fn put_ratio(&self, out: &mut FrameBuf, unit: Unit, value: Option<PulseValue>) {
        out.put_record(self.ratio, &[unit.vif() | EXTENSION, PER_PULSE]);
        out.put(&value.map_or([0, 0], |value| [value.numerator() as u8, value.denominator() as u8]));
    }

    fn put_counter(&self, out: &mut FrameBuf, unit: Unit, count: Option<Counter>) {
        out.put_record(self.counter, &[unit.vif()]);
        out.put(&count.map_or([0xFF; 6], Counter::emit));
    }

    fn put_secondary(&self, out: &mut FrameBuf, address: Option<SecondaryAddress>) {
        out.put_record(self.secondary, &address.map_or([0xFF; 8], |address| address.emit()));
    }
}

/// What a register of `raw` pulses shows, before it is cut to the width of the record.
pub fn shown(raw: Counter, value: PulseValue) -> u64 {
    raw.get() * u64::from(value.numerator()) / u64::from(value.denominator())
}

/// The smallest register that shows `count` or more; `None` if that does not fit the register.
pub fn raw_for(count: Counter, value: PulseValue) -> Option<Counter> {
    Counter::new((count.get() * u64::from(value.denominator())).div_ceil(value.numerator().into()))
}

/// One input as an answer shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reading {
    /// The counter's unit.
    pub unit: Unit,
    /// The scaled count.
    pub counter: Counter,
    /// What a pulse adds.
    pub pulse_value: PulseValue,
}

impl Reading {
    fn read(response: &Response<'_>, layout: &Layout, damage: &mut Damage) -> Option<Self> {
        let (unit, counter) = find_counter(response, layout.counter)?;
        let [numerator, denominator] =
            response.records().flatten().find_map(|record| layout.ratio_bytes(&record))?;
        let (unit, counter) = damage.reading(unit, Counter::parse(counter));
        Some(Self {
            unit,
            counter,
            pulse_value: damage.pulse_value(Some(numerator.into()), denominator.into()),
        })
    }

    fn put(&self, out: &mut FrameBuf, layout: &Layout) {
        layout.put_counter(out, self.unit, Some(self.counter));
        layout.put_ratio(out, self.unit, Some(self.pulse_value));
    }
}

/// Both inputs at the primary address, or the selected one at 253.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answer {
    /// The addresses of `first`. Its status is [`SECOND_INPUT`] if that is input 2.
    pub header: Header,
    /// Input 1, or the selected input.
    pub first: Reading,
    /// Input 2, when both are sent.
    pub second: Option<(SecondaryAddress, Reading)>,
}

impl Answer {
    /// `None` unless one of the two models sent this.
    pub fn parse(response: &Response<'_>) -> Option<Self> {
        Self::salvage(response)
            .and_then(|(answer, damage)| (damage == [Damage::default(); 2]).then_some(answer))
    }

    /// Like [`Self::parse`], but a value out of range is flagged and holds a placeholder.
    /// The flags are those of `first` and `second`.
    pub fn salvage(response: &Response<'_>) -> Option<(Self, [Damage; 2])> {
        despite_erased_vifs(response, Self::read)
    }

    fn read(response: &Response<'_>) -> Option<(Self, [Damage; 2])> {
        let header = response.header;
        if (header.secondary.manufacturer, header.secondary.version) != (Manufacturer::HYD, VERSION) {
            return None;
        }
        let mut damage = [Damage::default(); 2];
        let [of_first, of_second] = &mut damage;
        let second = match find(response, SECOND.secondary) {
            Some(address) => {
                Some((SecondaryAddress::parse(address), Reading::read(response, &SECOND, of_second)?))
            }
            None if response.records().flatten().any(|record| record.dib() == SECOND.counter) => return None,
            None => None,
        };
        Some((Self { header, first: Reading::read(response, &FIRST, of_first)?, second }, damage))
    }

    /// The RSP_UD.
    pub fn emit(&self) -> FrameBuf {
        self.header.emit(|out| {
            self.first.put(out, &FIRST);
            if let Some((address, reading)) = self.second {
                reading.put(out, &SECOND);
                SECOND.put_secondary(out, Some(address));
            }
        })
    }
}

/// New settings for one input. What is `None` is sent as the marker for "unchanged".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InputConfig {
    /// ID and medium.
    pub secondary: Option<SecondaryAddress>,
    /// The unit. It has no marker, so to keep it, send the one that the device holds.
    pub unit: Unit,
    /// What a pulse adds.
    pub pulse_value: Option<PulseValue>,
    /// The register, in pulses: see [`raw_for`].
    pub raw: Option<Counter>,
}

impl InputConfig {
    /// Changes nothing, if `unit` is the one that the input holds.
    pub const fn unchanged(unit: Unit) -> Self {
        Self { secondary: None, unit, pulse_value: None, raw: None }
    }

    /// A value outside its limits counts as a marker.
    fn parse([secondary, ratio, count]: [Record<'_>; 3], layout: &Layout) -> Option<Self> {
        let address: [u8; 8] = secondary.array().filter(|_| secondary.key() == layout.secondary)?;
        let [numerator, denominator] = layout.ratio_bytes(&ratio)?;
        let (unit, raw) = counter(&count, layout.counter)?;
        Some(Self {
            secondary: (address != [0xFF; 8]).then(|| SecondaryAddress::parse(address)),
            unit,
            pulse_value: PulseValue::new(numerator.into(), denominator.into()),
            raw: Counter::parse(raw),
        })
    }
}

/// A configuration. A HYDRO-PORT acts only on one that holds both inputs; an IZAR also on one,
/// but its manual names no markers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Config {
    /// The primary address.
    pub primary: Option<PrimaryAddress>,
    /// Inputs 1 and 2; `None` leaves that input's records out.
    pub inputs: [Option<InputConfig>; 2],
}

impl Config {
    /// The full telegram that changes nothing, and so only turns on the optical diode.
    pub const UNCHANGED: Self = Self {
        primary: None,
        inputs: [Some(InputConfig::unchanged(FIRST.unit)), Some(InputConfig::unchanged(SECOND.unit))],
    };

    /// Reads the records of a SND_UD, which have to come in the manuals' order.
    pub fn parse(data: &[u8]) -> Option<Self> {
        let mut records = heapless::Vec::<Record<'_>, 7>::new();
        for record in Records::new(data) {
            records.push(record.ok()?).ok()?;
        }
        let (address, rest) = records.split_first()?;
        let [primary] = address.array().filter(|_| address.key() == PRIMARY)?;
        let inputs = match *rest {
            [id1, id2, ratio1, ratio2, count1, count2] => [
                Some(InputConfig::parse([id1, ratio1, count1], &FIRST)?),
                Some(InputConfig::parse([id2, ratio2, count2], &SECOND)?),
            ],
            [id, ratio, count] => {
                [&FIRST, &SECOND].map(|layout| InputConfig::parse([id, ratio, count], layout))
            }
            _ => return None,
        };
        inputs.iter().any(Option::is_some).then_some(Self { primary: PrimaryAddress::new(primary), inputs })
    }

    /// The SND_UD for the A field `address`.
    pub fn emit(&self, address: u8) -> FrameBuf {
        let inputs =
            || [&FIRST, &SECOND].into_iter().zip(self.inputs).filter_map(|(at, input)| Some((at, input?)));
        FrameBuf::send_data(address, |out| {
            out.put_record(&PRIMARY, &[self.primary.map_or(0xFF, PrimaryAddress::get)]);
            inputs().for_each(|(layout, input)| layout.put_secondary(out, input.secondary));
            inputs().for_each(|(layout, input)| layout.put_ratio(out, input.unit, input.pulse_value));
            inputs().for_each(|(layout, input)| layout.put_counter(out, input.unit, input.raw));
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::check::{data, response};

    const BOTH: &str = "68 36 36 68 08 01 72 99 99 99 17 24 23 95 02 01 00 00 00 06 06 40 E2 01 00 00 00 02 86 28 \
        03 02 86 40 16 03 00 00 00 00 00 82 40 96 28 01 01 87 40 79 00 00 00 18 24 23 95 07 BC 16";
    const ALONE: &str = "68 1C 1C 68 08 01 72 00 00 00 18 24 23 95 07 01 01 26 01 06 16 03 00 00 00 00 00 02 96 28 01 01 80 16";

    #[test]
    fn the_worked_answers_hold_in_both_directions() {
        let (both, alone) =
            (Answer::parse(&response(BOTH)).unwrap(), Answer::parse(&response(ALONE)).unwrap());
        assert_eq!((both.first.counter.get(), both.first.unit), (123456, Unit::KILOWATT_HOUR));
        assert_eq!((alone.first.counter.get(), alone.first.unit), (3, Unit::CUBIC_METRE));
        assert_eq!(both.second, Some((alone.header.secondary, alone.first)));
        assert_eq!((alone.header.status, alone.header.signature), (SECOND_INPUT, IZAR_SIGNATURE));
        assert_eq!([both.emit().to_string(), alone.emit().to_string()], [BOTH, ALONE]);
    }

    #[test]
    fn the_worked_configurations_hold_in_both_directions() {
        let value = PulseValue::new(3, 2).unwrap();
        let raw = raw_for(Counter::wrapping(123456), value);
        let scaled = InputConfig { pulse_value: Some(value), raw, ..InputConfig::unchanged(FIRST.unit) };
        let first = InputConfig { secondary: Some(response(BOTH).header.secondary), ..scaled };
        let second = InputConfig {
            secondary: Some(response(ALONE).header.secondary),
            unit: SECOND.unit,
            pulse_value: Some(PulseValue::ONE),
            raw: Counter::new(3),
        };
        let primary = PrimaryAddress::new(1);
        for (config, address, text) in [
            (
                Config::UNCHANGED,
                254,
                "68 37 37 68 53 FE 51 01 7A FF 07 79 FF FF FF FF FF FF FF FF 87 40 79 FF FF FF FF FF FF FF FF 02 \
                 86 28 00 00 82 40 96 28 00 00 06 06 FF FF FF FF FF FF 86 40 16 FF FF FF FF FF FF D8 16",
            ),
            (
                Config { primary: None, inputs: [Some(scaled), Config::UNCHANGED.inputs[1]] },
                1,
                "68 37 37 68 53 01 51 01 7A FF 07 79 FF FF FF FF FF FF FF FF 87 40 79 FF FF FF FF FF FF FF FF 02 \
                 86 28 03 02 82 40 96 28 00 00 06 06 80 41 01 00 00 00 86 40 16 FF FF FF FF FF FF A8 16",
            ),
            (
                Config { primary, inputs: [Some(first), None] },
                1,
                "68 1D 1D 68 53 01 51 01 7A 01 07 79 99 99 99 17 24 23 95 02 02 86 28 03 02 06 06 80 41 01 00 00 \
                 00 E4 16",
            ),
            (
                Config { primary, inputs: [None, Some(second)] },
                1,
                "68 20 20 68 53 01 51 01 7A 01 87 40 79 00 00 00 18 24 23 95 07 82 40 96 28 01 01 86 40 16 03 00 \
                 00 00 00 00 BD 16",
            ),
        ] {
            assert_eq!(config.emit(address).to_string(), text);
            assert_eq!(Config::parse(&data(text)), Some(config));
        }
    }
}
