//! Something that a check has found wrong.

use mbus_proto::{Address, Baud, Id};
use serde::{Serialize, Serializer};
use serde_json::json;

use super::Device;
use super::input::Input;
use crate::text::Text;
use crate::values::settings::Settings;

/// The kind of a [`Finding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum FindingKind {
    /// A listed input is silent.
    Missing,
    /// An input is not listed.
    Stranger,
    /// An input does not hold its row's settings.
    Differs,
    /// A primary address or an ID is shared.
    Address,
    /// The unit is the factory's, or does not fit the medium.
    Unit,
    /// The multiplier is 0.
    Stopped,
    /// A tariff pair has two scales.
    Tariff,
    /// The clock is unset, or further off than summer time explains.
    Clock,
    /// There is no due date, or it has passed.
    DueDate,
    /// The device reports an error.
    Error,
    /// The counter will run over within two years.
    RollOver,
    /// Today's dial disagrees with the adapter.
    Reading,
    /// The input misses requests now and then, or its answers come damaged.
    Contact,
    /// Pulses were dropped from the count, and no dial has agreed since.
    Dropped,
}

impl FindingKind {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Missing => "missing",
            Self::Stranger => "stranger",
            Self::Differs => "differs",
            Self::Address => "address",
            Self::Unit => "unit",
            Self::Stopped => "stopped",
            Self::Tariff => "tariff",
            Self::Clock => "clock",
            Self::DueDate => "due-date",
            Self::Error => "error",
            Self::RollOver => "roll-over",
            Self::Reading => "reading",
            Self::Contact => "contact",
            Self::Dropped => "dropped",
        }
    }

    /// The name for people.
    pub fn label(self) -> Text {
        Text::new(format!("finding-kind-{}", self.name()))
    }
}

/// One thing that is wrong with one input. Serialises as a finding in the JSON of `pulseconf-cli check`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What kind of thing.
    pub kind: FindingKind,
    /// The input's ID; `None` if it is silent and its row does not say.
    pub id: Option<Id>,
    /// Where the input answered, or was looked for.
    pub address: Address,
    /// The rate at which it answered; `None` if it did not.
    pub baud: Option<Baud>,
    /// Its number on its device.
    pub input: Option<u8>,
    /// Its row in the plan.
    pub row: Option<usize>,
    /// Where its meter is, in the user's words.
    pub location: String,
    /// What is wrong, and the remedy.
    pub message: Text,
    /// The values that would mend it, as far as they are known. Without a counter among them the reading is to
    /// be [kept](crate::Order::keeps_reading), and a clock is to be set to the time of writing.
    pub remedy: Settings,
}

impl Finding {
    /// A finding on whatever should be at `address`.
    pub(crate) fn at(address: Address, kind: FindingKind, message: Text) -> Self {
        let id = if let Address::Secondary(selection) = address { Some(selection.0.id) } else { None };
        let (baud, input, row, location, remedy) = Default::default();
        Self { kind, id, address, baud, input, row, location, message, remedy }
    }

    pub(crate) fn on(device: &Device, input: &Input, kind: FindingKind, message: Text) -> Self {
        Self {
            id: input.settings.id,
            baud: Some(device.baud),
            input: Some(input.number),
            ..Self::at(device.address, kind, message)
        }
    }

    /// The location and the ID, or else the address.
    pub fn name(&self) -> Text {
        let location = (!self.location.is_empty()).then(|| Text::from(&self.location));
        Text::join(
            location.into_iter().chain([self.id.map_or_else(|| self.address.into(), Text::from)]),
            ", ",
        )
    }
}

impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        json!({
            "id": self.id.map(|id| id.to_string()),
            "kind": self.kind.name(),
            "message": self.message.to_string(),
            "address": self.address.to_string(),
            "input": self.input,
            "row": self.row,
            "location": self.location,
        })
        .serialize(serializer)
    }
}
