//! The inputs of a device that its address does not reach.

use mbus_link::{ScanMethod, ScanOptions};
use mbus_proto::{Address, Bcd, Id, PrimaryAddress, Selection};

use super::Session;
use crate::device::Device;
use crate::device::input::Input;
use crate::device::kinship::Port;
use crate::device::model::Scope;
use crate::text;
use crate::text::error::{Error, Result};
use crate::values::field::Field;

impl Session {
    /// The other inputs of `device`, as far as they can be found: where all of them answer, if the device is
    /// alone there, and else at the neighbouring IDs and primary addresses.
    ///
    /// No telegram says which device a neighbour belongs to. One is taken for a sibling if it is of the
    /// same version, has the missing number, and agrees in all that siblings share.
    pub(crate) fn siblings(&mut self, device: &Device) -> Result<Vec<Device>> {
        let missing: Vec<u8> =
            (1..=device.model.inputs).filter(|number| device.input(*number).is_err()).collect();
        let (Some(input), false) = (device.inputs.first(), missing.is_empty()) else { return Ok(Vec::new()) };
        if let Some(whole) = self.whole(device, input)? {
            return Ok(vec![whole]);
        }
        let mut siblings = Vec::new();
        for number in missing {
            for address in neighbours(input, number) {
                if let Some(found) = self.read_if_alone(address, device)?
                    && found.inputs.len() == 1
                    && found.input(number).is_ok_and(|other| {
                        Port::read(device, input).may_be_sibling(&Port::read(&found, other))
                    })
                {
                    siblings.push(found);
                    break;
                }
            }
        }
        Ok(siblings)
    }

    /// An input that has the unit of the one that `device`'s address does not reach, when [`Self::siblings`]
    /// finds none. A scan lists all that it could be, and fails unless they agree.
    pub(super) fn like_sibling(&mut self, device: &Device, input: &Input) -> Result<Input> {
        let options = ScanOptions { method: ScanMethod::ById, bauds: vec![device.baud], thorough: false };
        let scan = self.link.scan(&options, |_| {});
        if let Some(cause) = scan.stopped() {
            return Err(cause.clone().into());
        }
        let could_be =
            |other: &Input| other.number != input.number && other.header.primary == input.header.primary;
        let found = scan.devices.iter().map(|found| device.identify(&found.frame));
        let candidates: Vec<Input> = found
            .filter(|(model, _)| *model == device.model)
            .flat_map(|(_, inputs)| inputs)
            .filter(could_be)
            .collect();
        match candidates.split_first() {
            Some((first, rest)) if rest.iter().all(|other| other.settings.unit == first.settings.unit) => {
                Ok(*first)
            }
            _ => Err(Error::invalid(text!("error-other-unit-unknown", device = device.name()))),
        }
    }

    /// All of `device`, read at the address that its inputs share.
    fn whole(&mut self, device: &Device, input: &Input) -> Result<Option<Device>> {
        let address = match (device.model.scope(Field::Primary), input.settings.primary) {
            (Some(Scope::Device), Some(primary)) => Address::Primary(primary),
            _ => Address::Any,
        };
        Ok(self.read_if_alone(address, device)?.filter(|whole| whole.is_same(device)))
    }

    /// What answers at `address`, if that is one device of the model of `like`.
    fn read_if_alone(&mut self, address: Address, like: &Device) -> Result<Option<Device>> {
        match self.read(address, Some(like.baud)) {
            Err(error) if error.is_no_answer() => Ok(None),
            read => Ok(Some(read?).filter(|found| found.model == like.model)),
        }
    }
}

/// Where input `number` is if IDs or primary addresses were given in the order of the inputs.
fn neighbours(input: &Input, number: u8) -> impl Iterator<Item = Address> {
    let offset = i16::from(number) - i16::from(input.number);
    let id = Bcd::parse(input.header.secondary.id.0.to_le_bytes())
        .and_then(|id| id.get().checked_add_signed(offset.into()))
        .and_then(|id| Id::from_decimal(id.try_into().ok()?));
    let primary = u8::try_from(i16::from(input.header.primary) + offset).ok().and_then(PrimaryAddress::new);
    id.map(|id| Address::Secondary(Selection::by_id(id))).into_iter().chain(primary.map(Address::Primary))
}
