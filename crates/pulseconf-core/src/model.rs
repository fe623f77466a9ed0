//! What a model can do: the description that sheets, plans and front ends draw on.

use std::fmt;
use std::ops::RangeInclusive;

use mbus_proto::{Baud, Response, Unit};

use crate::driver::{self, Driver};
use crate::{Field, Input, Text, text};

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
    /// Every model in its first version, `generic` last. A device's own [`model`](crate::Device::model) is
    /// equal to one of these, and can do more if the device is of a later version.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        driver::MODELS.iter().copied()
    }

    /// Every model in each of its versions, the later ones first.
    pub fn versions() -> impl Iterator<Item = &'static Self> {
        driver::LATER_VERSIONS.iter().copied().chain(Self::all())
    }

    /// The model with this [`name`](Self::name).
    pub fn named(name: &str) -> Option<&'static Self> {
        Self::all().find(|model| model.name == name)
    }

    /// The model that sent `response`, and the inputs in it.
    pub(crate) fn recognise(response: &Response<'_>) -> (&'static Self, Vec<Input>) {
        let read = |model: &'static Self| Some((model, model.driver.read(response)?));
        Self::versions().find_map(read).unwrap_or((&driver::GENERIC, Vec::new()))
    }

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
