//! The checks before a write that need the bus. Those that do not are in [`Device::prepare`].

use std::time::Duration;

use mbus_proto::{Address, Baud, Selection};

use super::Session;
use super::order::Order;
use crate::device::Device;
use crate::device::input::Input;
use crate::device::prepare::Prepared;
use crate::device::warnings::tariff_partner;
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::values::field::Field;
use crate::values::remark::Remark;
use crate::values::settings::Settings;

/// A write does not ask again at an address that its preview found silent, unless this much time has passed.
const SILENCE_HOLDS: Duration = Duration::from_secs(600);

/// Who answers at an address.
pub(crate) enum Occupant {
    Nobody,
    One(Box<Device>),
    Several,
}

impl Occupant {
    /// Fails if the `read` ends the job.
    pub fn of(read: Result<Device>) -> Result<Self> {
        match read {
            Ok(device) => Ok(Self::One(Box::new(device))),
            Err(error) if error.kind() == ErrorKind::Collision => Ok(Self::Several),
            Err(error) if error.is_no_answer() => Ok(Self::Nobody),
            Err(error) => Err(error),
        }
    }

    /// That `address` is taken, and by whom; `None` if it is free.
    pub fn objection(&self, address: Address) -> Option<Text> {
        Some(text!("warn-taken", value = address, owner = self.name()?))
    }

    fn name(&self) -> Option<Text> {
        match self {
            Self::Nobody => None,
            Self::One(device) => Some(device.name()),
            Self::Several => Some(text!("several-devices")),
        }
    }
}

/// The address that `settings` give in `field`. Primary address 0 is that of any number of new devices.
pub(crate) fn own_address(settings: &Settings, field: Field) -> Option<Address> {
    any_address(settings, field).filter(|address| address.field() != 0)
}

pub(crate) fn any_address(settings: &Settings, field: Field) -> Option<Address> {
    match field {
        Field::Primary => settings.primary.map(Address::Primary),
        _ => settings.id.map(|id| Address::Secondary(Selection::by_id(id))),
    }
}

impl Session {
    /// Makes every check of a write and builds its telegrams, but sends none of them. Ask a person
    /// [`Prepared::question`] before the write.
    pub fn preview(&mut self, known: &Device, number: u8, order: &Order) -> Result<Prepared> {
        let input = known.input(number)?;
        let (wanted, loss) = resolved(order, known, input)?;
        let change = known.prepare(input, &wanted)?.change;
        let input = self.hidden_input(known)?.iter().fold(*input, Input::beside);
        let mut prepared = self.with_partner(known, &input, &change)?.prepare(&input, &wanted)?;
        prepared.warnings.extend(loss.map(|loss| Remark::new(Field::Counter, loss)));

        for field in [Field::Primary, Field::Id] {
            let is_known = prepared.taken.iter().any(|remark| remark.field == field);
            if let Some(address) = own_address(&change, field).filter(|_| !is_known && !self.is_alone(known))
                && let Some(objection) = self.occupant(address, known.baud)?.objection(address)
            {
                prepared.taken.push(Remark::new(field, objection.clone()));
                prepared.warnings.push(Remark::new(field, objection));
            }
        }
        self.refuse_twin(known, &input, &change)?;
        Ok(prepared)
    }

    /// `known`, together with the other input of its tariff pair if `change` concerns that.
    pub(crate) fn with_partner(
        &mut self,
        known: &Device,
        input: &Input,
        change: &Settings,
    ) -> Result<Device> {
        match tariff_partner(input, change) {
            Some(partner) if known.input(partner).is_err() => Ok(known.joined(&self.siblings(known)?)),
            _ => Ok(known.clone()),
        }
    }

    /// Who answers at `address`.
    pub(crate) fn occupant(&mut self, address: Address, baud: Baud) -> Result<Occupant> {
        Occupant::of(self.read(address, Some(baud)))
    }

    /// Fails if `change` would give `input` both the primary address and the ID of another device: no
    /// telegram could then reach one without the other.
    pub(super) fn refuse_twin(&mut self, known: &Device, input: &Input, change: &Settings) -> Result<()> {
        let mut fields = [Field::Id, Field::Primary];
        fields.sort_by_key(|field| change.get(*field).is_none());
        let target = input.settings.with(*change);
        let places: Vec<Address> = fields.iter().filter_map(|field| any_address(&target, *field)).collect();
        // Nobody else is at the address in use, where the input has just answered alone.
        let is_clear = |place: &Address| *place == known.address || self.was_silent(*place, known.baud);
        if change.get(fields[0]).is_none() || self.is_alone(known) || places.iter().any(is_clear) {
            return Ok(());
        }
        let is_twin =
            |other: &Input| (other.settings.primary, other.settings.id) == (target.primary, target.id);
        let mut twin = Occupant::Several;
        for place in places {
            twin = self.occupant(place, known.baud)?;
            match &twin {
                Occupant::Several => {}
                Occupant::One(device) if device.inputs.iter().any(is_twin) => break,
                _ => return Ok(()),
            }
        }
        let remark = |device: Text| Remark::new(fields[0], text!("limit-twin", device = device));
        twin.name().map_or(Ok(()), |device| Err(vec![remark(device)].into()))
    }

    /// At 254 and under an optical head, a device that answers alone has the line to itself.
    fn is_alone(&self, known: &Device) -> bool {
        known.address == Address::Any || self.link.options().optical.is_some()
    }

    fn was_silent(&self, address: Address, baud: Baud) -> bool {
        self.silent
            .get(&address)
            .is_some_and(|(rate, at)| *rate == baud && self.link.now() < *at + SILENCE_HOLDS)
    }

    /// Notes that a device may now be at the addresses of `change`.
    pub(super) fn forget_silence(&mut self, change: &Settings) {
        for address in [Field::Primary, Field::Id].iter().filter_map(|field| any_address(change, *field)) {
            self.silent.remove(&address);
        }
    }
}

/// The values of `order` for `input` as it was read, unless its count forbids them.
pub(super) fn resolved(order: &Order, device: &Device, input: &Input) -> Result<(Settings, Option<Text>)> {
    if order.exchange.is_some() && order.settings.counter.is_none() {
        return Err(Error::invalid(text!("exchange-needs-reading")));
    }
    match order.doubt(&input.settings) {
        Some(doubt) => {
            let text = Text::join([doubt, text!("nothing-written")], " ");
            Err(Error::new(ErrorKind::NotHeld, text).with_device(device.clone()))
        }
        None => {
            let (settings, loss) = order.resolve(device.model, &input.settings);
            Ok((settings, loss.or_else(|| order.left_over.clone())))
        }
    }
}
