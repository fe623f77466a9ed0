//! A device as it was read. The modules below say what its model can do, and what a write does to it.

pub mod assistant;
pub(crate) mod compare;
mod describe;
pub(crate) mod driver;
pub(crate) mod finding;
mod foreign;
pub(crate) mod health;
pub(crate) mod input;
pub(crate) mod kinship;
pub(crate) mod model;
pub(crate) mod months;
pub(crate) mod prepare;
pub(crate) mod records;
pub(crate) mod registers;
pub(crate) mod sheet;
mod stored;
pub(crate) mod warnings;

use mbus_proto::{Address, Baud, FrameBuf};
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::device::input::Input;
use crate::device::kinship::Port;
use crate::device::model::{Model, Scope};
use crate::inspect::Telegram;
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, Result};
use crate::values::field::Field;
use crate::values::settings::Settings;

/// What answered at one address. Serialises as the JSON of `pulseconf-cli read`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Device {
    /// What it is.
    pub model: &'static Model,
    /// Where it answered.
    pub address: Address,
    /// The rate at which it answered.
    pub baud: Baud,
    /// The inputs that the address reaches, in order. A `generic` meter has one that holds its
    /// addresses, or none if its answer does not name them.
    pub inputs: Vec<Input>,
    /// Its answers.
    pub telegrams: Vec<FrameBuf>,
    /// Whether it announced more telegrams, and they did not come whole or did not end.
    pub cut_off: bool,
}

impl Device {
    /// Input `number`, from 1.
    pub fn input(&self, number: u8) -> Result<&Input> {
        self.inputs.iter().find(|input| input.number == number).ok_or_else(|| {
            Error::invalid(match self.inputs.is_empty() {
                true => text!("error-no-identity"),
                false => text!(
                    "error-no-such-input",
                    input = number,
                    address = self.address,
                    inputs = self.numbers()
                ),
            })
        })
    }

    /// The input that `change` is for: the one named, or else the only one that it can mean.
    pub fn input_for(&self, named: Option<u8>, change: &Settings) -> Result<&Input> {
        let of_one = |field: &Field| matches!(self.model.scope(*field), Some(Scope::Input | Scope::Pair));
        match (named, change.values().map(|value| value.field()).find(of_one)) {
            (Some(number), _) => self.input(number),
            (None, Some(field)) => self.only_input(field.label()),
            (None, None) => self.input(self.inputs.first().map_or(1, |input| input.number)),
        }
    }

    /// The input whose `subject` is meant although none is named: the only one that the address reaches.
    pub fn only_input(&self, subject: Text) -> Result<&Input> {
        match &self.inputs[..] {
            [_, _, ..] => {
                Err(Error::invalid(text!("error-which-input", field = subject, inputs = self.numbers())))
            }
            inputs => self.input(inputs.first().map_or(1, |input| input.number)),
        }
    }

    /// Whether input `number` is known to store monthly values, whether or not its answer holds them.
    pub fn stores_months(&self, number: u8) -> bool {
        self.model.has(Field::LongAnswer) || self.input(number).is_ok_and(|input| input.long.is_some())
    }

    /// Whether it refuses writes.
    pub fn is_protected(&self) -> bool {
        self.inputs.iter().any(|input| input.write_protected == Some(true))
    }

    /// Whether both are reads of one device: the same model, with an input in common.
    pub fn is_same(&self, other: &Self) -> bool {
        let identities = |device: &Self| -> Vec<_> {
            device.inputs.iter().map(|input| (input.number, input.header.secondary)).collect()
        };
        let (ours, theirs) = (identities(self), identities(other));
        self.model == other.model && (ours == theirs || ours.iter().any(|identity| theirs.contains(identity)))
    }

    /// Whether its `input` and the `other` are of one device, as far as that shows without the journal.
    pub(crate) fn is_sibling(&self, input: &Input, (device, other): (&Self, &Input)) -> bool {
        Port::read(self, input).is_sibling(&Port::read(device, other))
    }

    /// Its answers, decoded.
    pub fn decoded(&self) -> Vec<Telegram> {
        self.telegrams.iter().map(|frame| Telegram::new(frame)).collect()
    }

    /// Model and IDs: "PadPuls M2 12345678, 12345679".
    pub fn name(&self) -> Text {
        let ids = self.inputs.iter().map(|input| input.header.secondary.id.into());
        Text::join([self.model.label(), Text::join(ids, ", ")], " ")
    }

    /// The inputs that count pulses, which a `generic` meter has none of.
    pub fn pulse_inputs(&self) -> &[Input] {
        if self.model.inputs == 0 { &[] } else { &self.inputs }
    }

    /// What of it answers at `address`, if anything does.
    pub(crate) fn at(&self, address: Address) -> Option<Self> {
        let inputs: Vec<Input> =
            self.inputs.iter().copied().filter(|input| input.answers_to(address)).collect();
        (address == self.address || !inputs.is_empty()).then(|| Self { inputs, ..self.clone() })
    }

    /// This device with the inputs of `others` that its address does not reach.
    pub(crate) fn joined(&self, others: &[Self]) -> Self {
        let mut whole = self.clone();
        for other in others {
            whole.inputs.extend(other.inputs.iter().filter(|input| self.input(input.number).is_err()));
            whole.telegrams.extend(other.telegrams.iter().cloned());
        }
        whole.inputs.sort_by_key(|input| input.number);
        whole
    }

    fn numbers(&self) -> Text {
        Text::join(self.inputs.iter().map(|input| input.number.into()), ", ")
    }
}

impl Error {
    /// What the device holds now, if that was found out on the way.
    pub fn device(&self) -> Option<&Device> {
        self.attached()
    }

    pub(crate) fn with_device(self, device: Device) -> Self {
        self.attach(device)
    }
}

impl Serialize for Device {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        json!({
            "model": self.model.name,
            "model_by_user": self.is_model_by_user(),
            "fits": Vec::from_iter(self.fits().iter().map(|model| model.name)),
            "baud": self.baud.rate(),
            "address": self.address.to_string(),
            "inputs": self.pulse_inputs(),
            "telegrams": self.decoded(),
            "cut_off": self.cut_off,
        })
        .serialize(serializer)
    }
}
