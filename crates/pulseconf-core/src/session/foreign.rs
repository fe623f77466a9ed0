//! Devices that are no known adapter: the user's word on their model, and a request before their reading.

use mbus_proto::{Address, FrameBuf, Manufacturer, Response};

use super::Session;
use crate::device::Device;
use crate::device::driver::{identify, identify_as};
use crate::device::input::Input;
use crate::device::model::Model;
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::values::request::ReadRequest;

fn name(frame: &FrameBuf) -> Option<(Manufacturer, u8)> {
    let own = Response::parse(&frame.frame())?.header.secondary;
    Some((own.manufacturer, own.version))
}

impl Device {
    /// Why it must not be sent `request`, if so.
    pub(crate) fn refuses(&self, request: ReadRequest) -> Option<Text> {
        let text = match self.possible_adapter() {
            Some(_) if self.model.inputs > 0 => text!("request-adapter", device = self.name()),
            Some(model) => text!("request-like-adapter", device = self.name(), model = model.label()),
            None if self.inputs.is_empty() => text!("request-unidentified"),
            None => return None,
        };
        Some(text.with("request", request.text()))
    }
}

impl Session {
    /// Reads `known` again as a `model`, on the user's word. From then on that holds for each device on this port
    /// with its maker and version whose records fit. Fails unless those of `known` do.
    #[doc(hidden)]
    pub fn treat_as(&mut self, known: &Device, model: &'static Model) -> Result<Device> {
        if known.model == model {
            return Ok(known.clone());
        }
        let name = known.telegrams.first().and_then(name).filter(|_| known.can_be(model));
        let name = name.ok_or_else(|| Error::invalid(known.misfit(model)))?;
        self.aliases.insert(name, model);
        let read =
            self.read(known.address, Some(known.baud)).and_then(|device| match device.model == model {
                true => Ok(device),
                false => Err(Error::invalid(device.misfit(model))),
            });
        read.inspect_err(|_| self.aliases.retain(|other, _| *other != name))
    }

    /// Takes over the user's word on `known`, which may have been read before the port was opened anew.
    #[doc(hidden)]
    pub fn keep_alias(&mut self, known: &Device) {
        let name = known.telegrams.first().filter(|_| known.is_model_by_user()).and_then(name);
        self.aliases.extend(name.map(|name| (name, known.model)));
    }

    pub(super) fn identify(&self, frame: &FrameBuf) -> (&'static Model, Vec<Input>) {
        identify_as(frame, name(frame).and_then(|name| self.aliases.get(&name).copied()))
    }

    /// Sends `request` to the meter that has just been read as `known`, and reads it again. Sends nothing to what is,
    /// or may be, a pulse adapter.
    #[doc(hidden)]
    pub fn read_after(&mut self, known: &Device, request: ReadRequest) -> Result<Device> {
        known.refuses(request).map_or(Ok(()), |refusal| Err(Error::invalid(refusal)))?;
        let address = self.open_alone(known)?;
        // Nothing may come between the request and the reading: SND_NKE or a selection can undo it.
        let fresh = match self
            .link
            .prompt(&request.emit(address.field()), address.field())
            .map_err(Error::from)
        {
            Ok(None) => self.request(address)?,
            Ok(Some(answer)) => {
                let inputs = identify(&answer).1;
                let cut_off =
                    known.cut_off || Response::parse(&answer.frame()).is_some_and(|it| it.more_follows());
                Device {
                    inputs,
                    cut_off,
                    // Where a count comes twice, the earlier telegram has the one that is billed.
                    telegrams: [&[answer], &known.telegrams[..]].concat(),
                    ..known.clone()
                }
                .with_clock()
            }
            Err(error) if error.kind() == ErrorKind::Silence => {
                return Err(Error::new(error.kind(), text!("request-unanswered", request = request.text())));
            }
            Err(error) => return Err(error),
        };
        Ok(Device { address: known.address, ..same(known, fresh)? })
    }

    /// Opens `known` where nothing else listens. At 254 an adapter that has missed the reading would obey too.
    fn open_alone(&mut self, known: &Device) -> Result<Address> {
        let (own, baud) = (known.input(1)?, Some(known.baud));
        // An optical head sees one meter, which may know no other address.
        if known.address != Address::Any || self.link.options().optical.is_some() {
            return self.reach(known.address, baud).map(|_| known.address);
        }
        let by_id = Address::from(own.header.secondary);
        match (self.reach(by_id, baud), own.settings.primary.map(Address::Primary)) {
            (Err(error), Some(primary)) if error.kind() == ErrorKind::Silence => {
                same(known, self.read(primary, baud)?)?;
                self.reach(primary, baud).map(|_| primary)
            }
            (reached, _) => reached.map(|_| by_id),
        }
    }
}

/// `fresh`, if it is the meter `known`. Some send another medium or version with other values.
fn same(known: &Device, fresh: Device) -> Result<Device> {
    let id = |device: &Device| device.inputs.first().map(|input| input.header.secondary.id);
    if id(known) == id(&fresh) && fresh.possible_adapter().is_none() {
        return Ok(fresh);
    }
    let text = text!("error-other-device", found = fresh.name(), known = known.name());
    Err(Error::new(ErrorKind::OtherDevice, text))
}
