//! Work on an open port: reading here, writing and the single commands in the modules below.

pub(crate) mod awake;
mod baud;
pub(crate) mod checks;
mod commands;
mod connect;
pub(crate) mod diagnosis;
pub(crate) mod edits;
pub(crate) mod exchange_form;
mod foreign;
mod freeze;
pub(crate) mod glance;
pub(crate) mod input_history;
pub mod journal;
pub(crate) mod line;
pub(crate) mod order;
mod reset;
mod siblings;
mod write;

use std::collections::HashMap;
use std::time::Duration;

use mbus_link::Link;
use mbus_proto::{Address, Baud, FrameBuf, Manufacturer, Selection};

use crate::device::Device;
use crate::device::driver::{self, identify};
use crate::device::input::Input;
use crate::device::model::Model;
use crate::session::journal::{Intent, Journal, Outcome};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::values::exchanged::Exchanged;
use crate::values::settings::Settings;
use glance::Experience;
pub use reset::Subcode;
pub use write::Verify;

/// How often a choice of port is sent on a bad line.
const PORT_CHOICES: usize = 5;

/// An operation that did not fail.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Done {
    /// How sure the result is.
    pub outcome: Outcome,
    /// The device just before.
    pub before: Device,
    /// The device as it was read back or, if the outcome is unverified, as it should be.
    pub device: Device,
    /// The values that were written.
    pub change: Settings,
    /// What was sent.
    pub telegrams: Vec<FrameBuf>,
    /// The meter exchange that was written.
    pub exchange: Option<Exchanged>,
    /// The result in a sentence.
    pub message: Text,
    /// What else the user should know.
    pub notes: Vec<Text>,
}

impl Done {
    fn new(outcome: Outcome, before: &Device, device: Device, message: Text) -> Self {
        let (change, telegrams, exchange, notes) = Default::default();
        Self { outcome, before: before.clone(), device, change, telegrams, exchange, message, notes }
    }
}

/// An open port, and the journal of what is written through it.
pub struct Session {
    link: Link,
    port: String,
    journal: Journal,
    /// Whether a device has been asked for on this port.
    contacted: bool,
    /// The addresses that were silent when last read, with the rate and the time.
    silent: HashMap<Address, (Baud, Duration)>,
    experience: Experience,
    /// What the user says that the devices of a maker and version are.
    aliases: HashMap<(Manufacturer, u8), &'static Model>,
}

impl Session {
    /// Works through `link`, which is open on the port named `port`.
    pub fn new(mut link: Link, port: &str, journal: Journal) -> Self {
        link.set_tireless(|frame| identify(frame).0.inputs > 0);
        let (silent, experience, aliases) = Default::default();
        let journal = journal.on_port(port);
        Self { link, port: port.to_owned(), journal, contacted: false, silent, experience, aliases }
    }

    /// The link.
    pub fn link(&mut self) -> &mut Link {
        &mut self.link
    }

    /// The name of the port.
    pub fn port(&self) -> &str {
        &self.port
    }

    /// The journal.
    pub fn journal(&self) -> &Journal {
        &self.journal
    }

    pub(crate) fn set_journal(&mut self, journal: Journal) {
        self.journal = journal.on_port(&self.port);
    }

    /// Identifies the device at `address` and reads every input that the address reaches. Without a
    /// `baud`, the rates are probed. The first read on a port allows for late answers, like [`Self::connect`].
    pub fn read(&mut self, address: Address, baud: Option<Baud>) -> Result<Device> {
        if !self.contacted {
            return self.contact(address, baud);
        }
        let reached = self.reach(address, baud);
        self.note_silence(address, baud, &reached);
        reached?;
        let mut device = self.request(address)?;
        self.experience.needs_reset.insert(address, device.needs_reset());
        if address == Address::Any {
            for number in 1..=device.model.inputs {
                if device.input(number).is_err() {
                    let port = self.request_port(device.model, number)?;
                    let at = usize::from(number - 1).min(device.telegrams.len());
                    device.inputs.splice(at..at, port.inputs);
                    device.telegrams.splice(at..at, port.telegrams);
                }
            }
        }
        Ok(device)
    }

    fn note_silence<T>(&mut self, address: Address, baud: Option<Baud>, answer: &Result<T>) {
        match (answer, baud) {
            (Err(error), Some(baud)) if error.kind() == ErrorKind::Silence => {
                self.silent.insert(address, (baud, self.link.now()))
            }
            _ => self.silent.remove(&address),
        };
    }

    /// Reads one input of `device` again, with as few telegrams as it takes.
    pub fn poll(&mut self, device: &Device, number: u8) -> Result<Input> {
        let known = device.input(number)?;
        let is_known =
            |input: &&Input| (input.number, input.header.secondary) == (number, known.header.secondary);
        if self.link.baud() == device.baud
            && let Ok(answer) = self.request(device.address)
            && let Some(input) = answer.inputs.iter().find(is_known)
        {
            return Ok(*input);
        }
        let mut fresh = self.read_again(device)?;
        if device.address == Address::Any && !device.model.driver.select(number).is_empty() {
            fresh = self.request_port(device.model, number)?;
        }
        fresh.input(number).copied()
    }

    /// Reads `known` again, and fails if another device has taken its place.
    fn read_again(&mut self, known: &Device) -> Result<Device> {
        self.keep_alias(known);
        let fresh = self.read(known.address, Some(known.baud))?;
        let identities =
            |device: &Device| device.inputs.iter().map(|input| input.header.secondary).collect::<Vec<_>>();
        if fresh.is_same(known) && identities(&fresh) == identities(known) {
            return Ok(fresh);
        }
        let text = text!("error-other-device", found = fresh.name(), known = known.name());
        Err(Error::new(ErrorKind::OtherDevice, text))
    }

    /// Initialises or selects the device at `address`, and returns the rate at which it answered.
    pub fn reach(&mut self, address: Address, baud: Option<Baud>) -> Result<Baud> {
        self.experience.scanned = None;
        let reached = match baud {
            None => self.link.probe(address),
            Some(baud) => self.open_at(address, baud).map(|()| baud),
        };
        reached.map_err(|error| self.explain(error))
    }

    fn open_at(&mut self, address: Address, baud: Baud) -> mbus_link::Result<()> {
        self.link.set_baud(baud)?;
        match self.experience.needs_reset.get(&address) {
            Some(false) => self.link.open_without_reset(address),
            _ => self.link.open(address),
        }
    }

    /// Asks the opened `address` for its telegrams.
    fn request(&mut self, address: Address) -> Result<Device> {
        let answer = self.link.request_all(address.field()).map_err(|error| self.explain(error))?;
        let (model, inputs) =
            answer.frames.first().map_or((&driver::GENERIC, Vec::new()), |frame| self.identify(frame));
        if let Address::Secondary(selection) = address
            && inputs
                .first()
                .is_some_and(|input| !Selection::by_id(selection.0.id).matches(&input.header.secondary))
        {
            return Err(mbus_link::Error::Collision.into());
        }
        Ok(Device {
            model,
            address,
            baud: self.link.baud(),
            inputs,
            telegrams: answer.frames,
            cut_off: answer.cut_off,
        }
        .with_clock())
    }

    /// Makes one port the one that answers at 254, and reads it.
    fn request_port(&mut self, model: &Model, number: u8) -> Result<Device> {
        for select in model.driver.select(number) {
            // Choosing a port twice does no harm, and one that is not acknowledged may have been lost.
            for _ in 0..PORT_CHOICES {
                if self.send_tolerantly(&select)? || !self.link.has_fault() {
                    break;
                }
            }
            let port = self.request(Address::Any)?;
            if port.model == model && port.input(number).is_ok() {
                return Ok(port);
            }
        }
        Err(Error::new(ErrorKind::Silence, text!("error-port-selection", input = number)))
    }

    /// Sends a telegram once, and says whether it was acknowledged. Only a read shows what it did.
    fn send_tolerantly(&mut self, telegram: &FrameBuf) -> Result<bool> {
        match self.link.send_once(telegram).map_err(Error::from) {
            Err(error) if error.is_no_answer() => Ok(false),
            result => result.map(|()| true),
        }
    }

    /// Runs `act` between the two lines of the journal. Nothing is sent if the first cannot be written.
    fn journalled(
        &mut self,
        intent: &Intent<'_>,
        act: impl FnOnce(&mut Self) -> Result<Done>,
    ) -> Result<Done> {
        let key = self.journal.begin(&self.port, intent)?;
        let result = act(self);
        self.conclude(&key, result)
    }

    /// Writes the second line of the journal.
    fn conclude(&self, key: &str, mut result: Result<Done>) -> Result<Done> {
        match &mut result {
            Ok(done) => {
                let read_back = (done.outcome == Outcome::Verified).then_some(&done.device);
                let failure = self.journal.end(key, done.outcome, None, read_back).err();
                done.notes.extend(failure.map(|failure| failure.text().clone()));
            }
            // The failure on the bus is the one that the user has to hear of.
            Err(error) => drop(self.journal.end(key, Outcome::Failed, Some(error), error.device())),
        }
        result
    }
}
