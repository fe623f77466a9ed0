//! One driver per device family: its [`Model`]s, and the way between its telegrams and [`Settings`].

mod hydro;
mod m1;
mod m2;
mod standard;

use std::ops::RangeInclusive;

use mbus_proto::family::Damage;
use mbus_proto::{Address, FrameBuf, PulseValue, Response, Unit};

use crate::{Field, Input, Model, PulseLimits, Remark, Settings};
pub(crate) use standard::GENERIC;

/// The first model whose driver reads an answer is the one that sent it.
pub(crate) static MODELS: &[&Model] =
    &[&m2::M2, &m2::M4, &m1::M1, &hydro::HYDRO_PORT, &hydro::IZAR_PORT, &standard::HRI, &GENERIC];

/// Versions that can do more than the model of the same name in [`MODELS`]. They are tried first.
pub(crate) static LATER_VERSIONS: &[&Model] = &[&m2::M2_42, &m2::M2_MONTHLY, &m2::M4_MONTHLY];

pub(crate) trait Driver: Sync {
    /// The inputs in an answer; `None` if another model sent it.
    fn read(&self, response: &Response<'_>) -> Option<Vec<Input>>;

    /// The telegrams that make `change` to `input` at `address`. The values are within the model's
    /// limits, and a new unit comes with a counter. Fails with a field that the telegrams have to repeat,
    /// although the input holds no valid value in it.
    fn write(&self, address: Address, input: &Input, change: &Settings) -> Result<Vec<FrameBuf>, Field>;

    /// Checks what the model's limits cannot say. Returns the range of counts that the input shows
    /// afterwards, if the change moves a counter that it does not set.
    fn check(&self, _input: &Input, _change: &Settings) -> Result<Option<RangeInclusive<u64>>, Remark> {
        Ok(None)
    }

    /// The telegrams, each worth a try, that make `input` the one that answers at 254.
    fn select(&self, _input: u8) -> Vec<FrameBuf> {
        Vec::new()
    }

    /// The telegram that turns on write protection.
    fn protect(&self, _address: u8) -> Option<FrameBuf> {
        None
    }

    /// The subcode of the application reset that sets up the device, erasing its monthly values.
    fn erase_subcode(&self) -> Option<u8> {
        None
    }

    /// Whether a counter can have this unit.
    fn takes(&self, _unit: Unit) -> bool {
        true
    }

    /// Whether every write sets the counter, so that pulses arriving during it are lost.
    fn always_sets_counter(&self) -> bool {
        false
    }

    /// Whether every write sets the unit of the other input too.
    fn repeats_other_unit(&self) -> bool {
        false
    }

    /// Whether the device may take a repeated frame count bit for a repeated telegram.
    fn counts_frames(&self) -> bool {
        false
    }
}

/// The limits that a family's pulse value carries in its type.
const fn limits<const MIN: u16, const MAX: u16, const DENOMINATOR: u16>(
    _: PulseValue<MIN, MAX, DENOMINATOR>,
    scales_on_reading: bool,
) -> Option<PulseLimits> {
    Some(PulseLimits { numerators: MIN..=MAX, denominators: 1..=DENOMINATOR, scales_on_reading })
}

/// The pulse value of `settings`, or the field that keeps it from being one of the family's.
fn pulse_value<const MIN: u16, const MAX: u16, const DENOMINATOR: u16>(
    settings: &Settings,
) -> Result<PulseValue<MIN, MAX, DENOMINATOR>, Field> {
    let numerator = settings.numerator.ok_or(Field::Numerator)?;
    PulseValue::new(numerator, settings.denominator.ok_or(Field::Denominator)?).ok_or(Field::Denominator)
}

impl Input {
    /// This input with what it counts, as far as `damage` has left that readable.
    fn counting<const MIN: u16, const MAX: u16, const DENOMINATOR: u16>(
        mut self,
        unit: Unit,
        counter: u64,
        pulse_value: PulseValue<MIN, MAX, DENOMINATOR>,
        damage: Damage,
    ) -> Self {
        self.settings.unit = (!damage.unit).then_some(unit);
        self.settings.counter = (!damage.counter).then_some(counter);
        self.settings.numerator = (!damage.numerator).then_some(pulse_value.numerator());
        self.settings.denominator = (!damage.denominator).then_some(pulse_value.denominator());
        self.damage = damage;
        self
    }
}

impl Settings {
    pub(crate) fn has_pulse_value(&self) -> bool {
        self.numerator.is_some() || self.denominator.is_some()
    }

    fn has_secondary(&self) -> bool {
        self.id.is_some() || self.medium.is_some()
    }
}
