//! What a model can do: the description that sheets, plans and front ends draw on.

use std::fmt;
use std::ops::RangeInclusive;

use mbus_proto::{Address, Baud, FrameBuf, Manufacturer, Response, Unit};

use crate::device::input::Input;
use crate::text;
use crate::text::Text;
use crate::values::field::Field;
use crate::values::remark::Remark;
use crate::values::settings::Settings;

/// Which inputs share the value of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Each input has its own.
    Input,
    /// Inputs 1 and 2 share one, and so do 3 and 4.
    Pair,
    /// All inputs share one.
    Device,
}

/// What is wired to a group of terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wiring {
    /// The M-Bus.
    Bus,
    /// A floating contact, counted by this input.
    Contact(u8),
    /// An S0 current loop, counted by this input.
    CurrentLoop(u8),
    /// The supply of the current loops.
    Supply,
}

/// The pulse values that a model takes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PulseLimits {
    /// The multipliers.
    pub numerators: RangeInclusive<u16>,
    /// The divisors.
    pub denominators: RangeInclusive<u16>,
    /// Whether the device counts raw pulses and scales them when it answers. A new pulse value then
    /// rescales all that was counted, and only some counts can be shown.
    pub scales_on_reading: bool,
}

/// A kind of device. Any meter that is none of the adapters is the model `generic`.
pub struct Model {
    /// The name in JSON and files, such as `padpuls-m2`.
    pub name: &'static str,
    /// The name on the housing.
    pub(crate) title: Option<&'static str>,
    /// How many pulse inputs it has; 0 for `generic`.
    pub inputs: u8,
    /// What can be written, and who shares it.
    pub fields: &'static [(Field, Scope)],
    /// `None` if it has no pulse value.
    pub pulse_limits: Option<PulseLimits>,
    /// The highest count that can be written.
    pub max_counter: u64,
    /// The rated pulse frequency in Hz.
    pub max_frequency: u32,
    /// The baud rates it can be switched to.
    pub bauds: &'static [Baud],
    /// Its terminals in pairs, with their markings.
    pub terminals: &'static [(Wiring, [&'static str; 2])],
    pub(crate) driver: &'static dyn Driver,
}

impl Model {
    /// The name for people.
    pub fn label(&self) -> Text {
        self.title.map_or_else(|| text!("model-generic"), Text::verbatim)
    }

    /// Who shares `field`; `None` if it cannot be written.
    pub fn scope(&self, field: Field) -> Option<Scope> {
        self.fields.iter().find(|(known, _)| *known == field).map(|(_, scope)| *scope)
    }

    /// Whether `field` can be written.
    pub fn has(&self, field: Field) -> bool {
        self.scope(field).is_some()
    }

    /// Whether setting `field` on one of these inputs sets it on the other.
    pub fn shares(&self, field: Field, one: u8, other: u8) -> bool {
        match self.scope(field) {
            Some(Scope::Device) => true,
            Some(Scope::Pair) => one.div_ceil(2) == other.div_ceil(2),
            Some(Scope::Input) | None => one == other,
        }
    }

    /// The units that its counters take.
    pub fn units(&self) -> impl Iterator<Item = Unit> {
        Unit::all().filter(|unit| self.has(Field::Unit) && self.driver.takes(*unit))
    }

    /// Whether it stores its counters on a freeze command.
    pub fn can_freeze(&self) -> bool {
        self.has(Field::NextDueDate)
    }

    /// Whether it has write protection.
    pub fn can_protect(&self) -> bool {
        self.driver.protect(0).is_some()
    }

    pub(crate) fn scales_on_reading(&self) -> bool {
        self.pulse_limits.as_ref().is_some_and(|limits| limits.scales_on_reading)
    }
}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Model {}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// The way between a family's telegrams and [`Settings`].
pub(crate) trait Driver: Sync {
    /// The inputs in an answer; `None` if another model sent it.
    fn read(&self, response: &Response<'_>) -> Option<Vec<Input>>;

    /// A maker and a version that [`Self::read`] takes; `None` if it takes any.
    fn identity(&self) -> Option<(Manufacturer, u8)>;

    /// The answer as this model would send the values in it; `None` if it could not.
    fn rebuild(&self, response: &Response<'_>) -> Option<FrameBuf>;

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

    /// Whether a new value of `field` goes out in the same telegram as the counter.
    fn travels_with_counter(&self, field: Field) -> bool {
        field != Field::LongAnswer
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
