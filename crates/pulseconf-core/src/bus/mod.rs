//! The whole bus: what a scan finds on it, addresses given twice, and watching its counters.

mod renumber;
mod search;
mod sharing;
mod watch;

use mbus_link::Found;
use mbus_proto::{Address, Baud, Id, Manufacturer, Medium, PrimaryAddress};
use serde::{Serialize, Serializer};
use serde_json::json;

pub use crate::compat::bus::*;
use crate::device::Device;
use crate::device::driver::identify;
use crate::device::input::Input;
use crate::device::model::{Model, Scope};
use crate::inspect::frame::header_fields;
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind};
use crate::values::field::Field;
use crate::values::settings::Settings;
pub use renumber::Move;
pub use watch::Watch;

/// Something that a scan found. By ID, each input of an adapter is found on its own.
///
/// Serialises as a device in the JSON of `pulseconf-cli scan`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listed {
    /// Where it answers alone.
    pub address: Address,
    /// The rate at which it answered.
    pub baud: Baud,
    /// Its primary address, which others may have too. FD if it has none: see [`Self::primary_address`].
    pub primary: u8,
    /// Its ID, if its answer has one.
    pub id: Option<Id>,
    /// Its maker, if its answer has one.
    pub manufacturer: Option<Manufacturer>,
    /// Its version, if its answer has one.
    pub version: Option<u8>,
    /// Its medium, if its answer has one.
    pub medium: Option<Medium>,
    /// What it is.
    pub model: &'static Model,
    /// Which input of an adapter it is.
    pub input: Option<u8>,
    /// What it held when it was found.
    pub settings: Settings,
    /// Whether it refuses writes.
    pub protected: bool,
    /// `false` if it sent one telegram, and never answered again.
    pub is_confirmed: bool,
}

impl Listed {
    /// The model, and the input if it has several.
    pub fn name(&self) -> Text {
        match self.input.filter(|_| self.model.inputs > 1) {
            Some(input) => text!("bus-model-input", model = self.model.label(), input = input),
            None => self.model.label(),
        }
    }

    /// Its ID, or the address of one that has none.
    pub fn id_or_address(&self) -> Text {
        self.id.map_or_else(|| self.address.into(), Text::from)
    }

    /// Its primary address, unless it has none.
    pub fn primary_address(&self) -> Option<PrimaryAddress> {
        PrimaryAddress::new(self.primary)
    }

    /// Its primary address, or the word for none.
    pub fn primary_text(&self) -> Text {
        self.primary_address().map_or_else(|| text!("bus-no-primary"), Text::from)
    }

    /// Whether it is `input`.
    #[doc(hidden)]
    pub fn is(&self, input: &Input) -> bool {
        (self.id, self.primary) == (input.settings.id, input.header.primary)
            && self.input.is_none_or(|number| number == input.number)
    }

    /// The same device as its `input` shows it.
    pub(crate) fn for_input(&self, input: &Input) -> Self {
        let Settings { id, medium, .. } = input.settings;
        let (primary, number) = (input.header.primary, self.input.map(|_| input.number));
        Self { primary, id, medium, input: number, settings: input.settings, ..self.clone() }
    }

    /// Whether its primary address is that of the adapter's first input, and not one of its own.
    fn follows_first_input(&self) -> bool {
        self.model.scope(Field::Primary) == Some(Scope::Device) && self.input != Some(1)
    }
}

impl From<&Found> for Listed {
    fn from(found: &Found) -> Self {
        let (model, inputs) = identify(&found.frame);
        let (header, input) = (header_fields(&found.frame), inputs.first());
        Self {
            address: found.address,
            baud: found.baud,
            primary: found.primary,
            id: header.id,
            manufacturer: header.manufacturer,
            version: header.version,
            medium: header.medium,
            model,
            input: input.filter(|_| model.inputs > 0).map(|input| input.number),
            settings: input.map(|input| input.settings).unwrap_or_default(),
            protected: input.is_some_and(|input| input.write_protected == Some(true)),
            is_confirmed: found.is_confirmed,
        }
    }
}

impl Serialize for Listed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        json!({
            "primary": self.primary_address().map(PrimaryAddress::get),
            "id": self.id.map(|id| id.to_string()),
            "manufacturer": self.manufacturer.map(|maker| maker.to_string()),
            "version": self.version,
            "medium": self.medium.map(|medium| medium.0),
            "model": self.model.name,
            "input": self.input,
            "address": self.address.to_string(),
            "baud": self.baud.rate(),
        })
        .serialize(serializer)
    }
}

/// News from a running scan.
#[derive(Clone, Debug, PartialEq)]
pub enum Progress {
    /// A device that will be in the listing.
    Found(Listed),
    /// How far the scan is, from 0 to 1.
    Fraction(f32),
}

/// The result of a scan. Serialises as the JSON of `pulseconf-cli scan`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Listing {
    /// By primary address, then by ID.
    pub devices: Vec<Listed>,
    /// Where the list may be incomplete, and what to do about it.
    pub problems: Vec<Text>,
    /// What was left out to save time, and how to have it searched.
    pub notes: Vec<Text>,
    /// Why the scan ended early or found nothing. It is among the problems too.
    pub failure: Option<Error>,
    /// The scan has heard devices that it could not list.
    pub(crate) has_unlisted: bool,
    /// The addresses at which it could not tell several devices apart.
    pub(crate) crowded: Vec<Address>,
    /// Why addresses that were renumbered are not known to be used once.
    unsettled: Vec<Error>,
}

impl Listing {
    /// Why the list cannot be relied on, if the scan has ended early or has left something unexplained.
    pub fn doubt(&self) -> Option<Error> {
        let failure = self.failure.as_ref().zip(self.problems.last());
        let failure = failure.map(|(failure, problem)| Error::new(failure.kind(), problem.clone()));
        failure
            .or_else(|| self.has_unlisted.then(|| Error::new(ErrorKind::Collision, text!("scan-incomplete"))))
    }

    /// Whether another device in the list has the primary address of `listed`.
    pub fn is_duplicate(&self, listed: &Listed) -> bool {
        listed.primary_address().is_some() && self.owners(listed.primary).nth(1).is_some()
    }

    /// What stands beside `listed` in a table.
    pub fn remark(&self, listed: &Listed) -> Option<Text> {
        match listed.is_confirmed {
            true => self.is_duplicate(listed).then(|| text!("bus-duplicate")),
            false => Some(text!("bus-unconfirmed")),
        }
    }

    /// Takes in that the device read as `before` is now as `after`. Returns whether it is in the list.
    pub fn update(&mut self, before: &Device, after: &Device) -> bool {
        let mut found = false;
        for old in &before.inputs {
            let is_old = |listed: &&mut Listed| listed.model == before.model && listed.id == old.settings.id;
            let (Some(listed), Ok(new)) = (self.devices.iter_mut().find(is_old), after.input(old.number))
            else {
                continue;
            };
            let Settings { primary, id, medium, .. } = new.settings;
            let address = match listed.address {
                Address::Primary(old) => Address::Primary(primary.unwrap_or(old)),
                _ => new.header.secondary.into(),
            };
            let (primary, protected) =
                (primary.map_or(listed.primary, PrimaryAddress::get), after.is_protected());
            *listed = Listed {
                address,
                baud: after.baud,
                primary,
                id,
                medium,
                settings: new.settings,
                protected,
                ..*listed
            };
            found = true;
        }
        found
    }

    /// The devices that answer at `primary`, each once.
    fn owners(&self, primary: u8) -> impl Iterator<Item = &Listed> {
        self.devices.iter().filter(move |listed| listed.primary == primary && !listed.follows_first_input())
    }

    fn sort(&mut self) {
        self.devices.sort_by_key(|listed| (listed.primary, listed.id));
    }
}

impl Serialize for Listing {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let device = |listed: &Listed| {
            let mut device = json!(listed);
            device["confirmed"] = listed.is_confirmed.into();
            device["duplicate_primary"] = self.is_duplicate(listed).into();
            device
        };
        let devices: Vec<_> = self.devices.iter().map(device).collect();
        json!({ "devices": devices, "problems": english(&self.problems), "notes": english(&self.notes) })
            .serialize(serializer)
    }
}

pub(crate) fn english(texts: &[Text]) -> Vec<String> {
    texts.iter().map(Text::to_string).collect()
}
