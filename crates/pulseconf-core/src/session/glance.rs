//! Reading without opening the address first. Whatever is not one clean answer of an adapter is left to
//! [`Session::read`], which is also the only read that a write relies on.

use std::collections::HashMap;
use std::time::Duration;

use chrono::{DateTime, Local};
use mbus_proto::{Address, Baud, FrameBuf, Response, Selection};

use super::Session;
use crate::device::Device;
use crate::device::driver::identify;
use crate::text::error::Result;

/// For this long after a scan's end, what it read counts as just read.
const FRESH: Duration = Duration::from_secs(2);

/// A device, and when it was read.
pub(crate) type Dated = (Device, DateTime<Local>);

/// What earlier reads on a port have shown.
#[derive(Default)]
pub(super) struct Experience {
    /// Whether the device at an address needs its reset.
    pub needs_reset: HashMap<Address, bool>,
    /// The same for the latest device, as the guess for a new address. A wrong guess can cost a battery
    /// meter a reading.
    latest_needs_reset: bool,
    /// When the latest scan ended and what it read, until the bus is used again.
    pub scanned: Option<(Duration, Vec<Dated>)>,
}

impl Device {
    /// The device that sent `frame`, if that is all it has to say whatever it was asked before.
    pub(crate) fn in_one(frame: FrameBuf, address: Address, baud: Baud) -> Option<Self> {
        let (model, inputs) = identify(&frame);
        let device = Self { model, address, baud, inputs, telegrams: vec![frame], cut_off: false };
        let is_addressed = match address {
            Address::Primary(_) => true,
            Address::Secondary(Selection(asked)) => {
                Selection::by_id(asked.id).matches(&device.inputs.first()?.header.secondary)
            }
            Address::Any => false,
        };
        (is_addressed && !device.needs_reset()).then_some(device)
    }

    /// Without a reset, it may repeat an old telegram or go on with a later one.
    pub(super) fn needs_reset(&self) -> bool {
        let is_last = |frame: &FrameBuf| Response::parse(&frame.frame()).is_some_and(|it| !it.more_follows());
        self.model.driver.counts_frames() || !self.telegrams.iter().all(is_last)
    }
}

impl Session {
    /// Gives what [`Self::read`] gives, for an adapter in about half the time.
    pub(crate) fn read_quickly(&mut self, address: Address, baud: Option<Baud>) -> Result<Device> {
        let Experience { needs_reset, latest_needs_reset, .. } = &self.experience;
        let is_plain = !needs_reset.get(&address).unwrap_or(latest_needs_reset);
        let device = match baud {
            Some(baud) if is_plain && self.may_glance(address) => self.glance(address, baud),
            _ => self.read(address, baud),
        }?;
        self.experience.latest_needs_reset = device.needs_reset();
        self.experience.needs_reset.insert(address, device.needs_reset());
        Ok(device)
    }

    /// Reads `known`, whose address has just been opened and is still open.
    pub(super) fn read_opened(&mut self, known: &Device) -> Result<Device> {
        let (address, baud) = (known.address, known.baud);
        if self.may_glance(address)
            && !known.needs_reset()
            && let Some(frame) = self.link.glance_again(address)?
            && let Some(device) = Device::in_one(frame, address, baud)
        {
            return Ok(device);
        }
        self.read(address, Some(baud))
    }

    /// Keeps what a scan has read for [`Self::take_scanned`].
    pub(crate) fn keep_scanned(&mut self, devices: Vec<Dated>) {
        self.experience.scanned = Some((self.link.now(), devices));
    }

    /// What a scan has read, once, and only if it has just ended.
    pub(crate) fn take_scanned(&mut self) -> Vec<Dated> {
        let fresh = self.experience.scanned.take().filter(|(end, _)| self.link.now() < *end + FRESH);
        fresh.map(|(_, devices)| devices).unwrap_or_default()
    }

    /// The first contact looks for late answers, 254 has ports to choose, and a head has to be woken.
    fn may_glance(&self, address: Address) -> bool {
        self.contacted && address != Address::Any && self.link.options().optical.is_none()
    }

    fn glance(&mut self, address: Address, baud: Baud) -> Result<Device> {
        self.experience.scanned = None;
        self.link.set_baud(baud)?;
        let answer = self.link.glance(address).map_err(|error| self.explain(error));
        self.note_silence(address, Some(baud), &answer);
        match answer?.and_then(|frame| Device::in_one(frame, address, baud)) {
            Some(device) => Ok(device),
            None => self.read(address, Some(baud)),
        }
    }
}
