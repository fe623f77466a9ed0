//! The device on the sheets: connecting, reading and the single commands.

use std::collections::BTreeMap;
use std::ops::{Deref, DerefMut};

use mbus_proto::{Address, Baud};
use pulseconf_core::internal::{Edits, ExchangeForm, MonthTable, ReadRequest, Write};
use pulseconf_core::journal::Outcome;
use pulseconf_core::{
    Device, Done, Error, ErrorKind, Field, Input, Model, Result, Session, Settings, Text, text,
};

use super::State;
use super::dialog::Question;
use super::health::Health;
use super::post::Post;
use super::tab::Tab;
use crate::preferences::FIND_WAKE_UP;
use crate::theme::Tone;

/// Today's dial, as typed on a sheet.
#[derive(Default)]
pub struct Dial {
    pub typed: String,
    /// How it compared, until it or the device is changed.
    pub verdict: Option<Verdict>,
}

pub struct Verdict {
    pub tone: Tone,
    pub text: Text,
    pub remedy: Settings,
}

/// The open device with its edits, and what the window shows beside them.
pub struct Opened {
    pub port: String,
    edits: Edits,
    pub health: Health,
    /// The monthly values of a meter that is no adapter.
    pub months: Vec<MonthTable>,
    /// What a meter is sent before it is read again, as typed.
    pub request: String,
    /// The meter exchanges that were typed, until they are written.
    pub exchanges: BTreeMap<u8, ExchangeForm>,
    pub dials: BTreeMap<u8, Dial>,
    /// Whether the values shown are what was sent, not what was read.
    pub unverified: bool,
    /// The writes since it was connected, each with its input, for the report.
    pub writes: Vec<(u8, Result<Done>)>,
}

impl Deref for Opened {
    type Target = Edits;

    fn deref(&self) -> &Edits {
        &self.edits
    }
}

impl DerefMut for Opened {
    fn deref_mut(&mut self) -> &mut Edits {
        &mut self.edits
    }
}

impl Opened {
    /// Puts a newer read under the edits.
    pub(super) fn refresh(&mut self, device: Device) {
        self.health = Health::of(&device);
        self.months = MonthTable::of_meter(&device);
        self.edits.rest_on(device);
        self.unverified = false;
    }
}

/// The input of `device` that its address does not reach, if a write needs it.
pub(super) fn hidden_input(session: &mut Session, device: &Device) -> Result<Option<Input>> {
    match session.hidden_input(device) {
        // It can still be read, and a write says why it is refused.
        Err(error) if error.kind() == ErrorKind::Invalid => Ok(None),
        hidden => hidden,
    }
}

/// Reads `known` again, and fails if another device has taken its place.
pub(super) fn read_again(session: &mut Session, known: &Device) -> Result<Device> {
    session.keep_alias(known);
    let device = session.read(known.address, Some(known.baud))?;
    if known.is_same(&device) {
        return Ok(device);
    }
    let text = text!("error-other-device", found = device.name(), known = known.name());
    Err(Error::new(ErrorKind::OtherDevice, text))
}

impl State {
    pub fn has_edits(&self) -> bool {
        self.device.opened.as_ref().is_some_and(|opened| opened.has_edits())
    }

    /// Connects as the top bar says.
    pub fn connect(&mut self) {
        match pulseconf_core::parse_address(&self.device.address) {
            Ok(address) => self.connect_to(self.preferences.port.clone(), address, self.preferences.baud()),
            Err(problem) => self.tell(Tone::Bad, problem),
        }
    }

    /// Opens the sheets of the device at `address`. Unwritten edits are asked about first.
    pub fn connect_to(&mut self, port: String, address: Address, baud: Option<Baud>) {
        if !self.has_edits() {
            return self.open(port, address, baud, false);
        }
        let same_port = port.clone();
        self.ask(
            Question::new(text!("edits-title"), text!("edits-connect"))
                .default_answer("edits-keep", move |state| state.open(same_port, address, baud, true))
                .answer("edits-discard", move |state| state.open(port, address, baud, false)),
        );
    }

    /// Reads the open device again. Edits stay.
    pub fn read(&mut self) {
        if let Some(opened) = &self.device.opened {
            self.open(opened.port.clone(), opened.device.address, Some(opened.device.baud), true);
        }
    }

    /// Closes the sheets and frees the port.
    pub fn disconnect(&mut self) {
        let close = |state: &mut Self| {
            state.device.opened = None;
            state.work.worker.close_port();
            state.tell(Tone::Plain, text!("status-disconnected"));
        };
        match self.has_edits() {
            true => self
                .ask(Question::new(text!("edits-title"), text!("edits-lost")).answer("edits-discard", close)),
            false => close(self),
        }
    }

    fn open(&mut self, port: String, address: Address, baud: Option<Baud>, keep_edits: bool) {
        let again = self
            .device
            .opened
            .as_ref()
            .filter(|it| keep_edits && (&it.port, it.device.address) == (&port, address));
        let typed = again.map(|opened| opened.request.trim()).filter(|typed| !typed.is_empty());
        let known = again.map(|opened| opened.device.clone());
        let request = match typed.map(ReadRequest::parse).transpose() {
            Ok(request) => request,
            Err(problem) => return self.tell(Tone::Bad, problem),
        };
        let finds_wake_up = self.preferences.optical.as_deref() == Some(FIND_WAKE_UP);
        let work = move |session: &mut Session, post: &Post| {
            known.iter().for_each(|known| session.keep_alias(known));
            let mut baud = baud;
            if finds_wake_up {
                let (mode, rate) = session.find_wake_up(address, baud)?;
                post.send(move |state| state.preferences.optical = Some(mode.to_string()));
                baud = Some(rate);
            }
            let mut device = session.connect(address, baud)?;
            // The request was typed for that meter, and for none that has taken its place.
            if let Some(request) = request.filter(|_| known.is_some_and(|known| known.is_same(&device))) {
                device = session.read_after(&device, request)?;
            }
            Ok((hidden_input(session, &device)?, device))
        };
        self.run(
            &port.clone(),
            text!("busy-read", address = address),
            work,
            move |state, result| match result {
                Ok((hidden, device)) => state.take(port, device, hidden, keep_edits),
                Err(error) => state.fail(&error),
            },
        );
    }

    /// Takes the user's word that the open device is a `model` under another name.
    pub fn treat_as(&mut self, model: &'static Model) {
        let Some(opened) = &self.device.opened else { return };
        let (port, known) = (opened.port.clone(), opened.device.clone());
        let busy = text!("busy-read", address = known.address);
        let work = move |session: &mut Session, _: &_| {
            let device = session.treat_as(&known, model)?;
            Ok((hidden_input(session, &device)?, device))
        };
        self.run(&port.clone(), busy, work, move |state, result| match result {
            Ok((hidden, device)) => state.take(port, device, hidden, false),
            Err(error) => state.fail(&error),
        });
    }

    pub(super) fn take(&mut self, port: String, device: Device, hidden: Option<Input>, keep_edits: bool) {
        let (message, cut_off) = (text!("status-read", device = device.name()), device.cut_off);
        let word = device.hint().filter(|_| device.is_model_by_user());
        let notes: Vec<Text> = device.inputs.iter().filter_map(Input::damage).chain(word).collect();
        let first_tab = device.pulse_inputs().first().map_or(Tab::Records, |input| Tab::Sheet(input.number));
        match &mut self.device.opened {
            Some(opened) if opened.is(&device) && (keep_edits || opened.device.address == device.address) => {
                if !keep_edits {
                    opened.discard_all();
                    opened.dials.clear();
                }
                (opened.port, opened.hidden) = (port, hidden);
                opened.refresh(device);
                if self.tab == Tab::Site {
                    self.tab = first_tab;
                }
            }
            Some(opened) if keep_edits && opened.has_edits() => {
                let text = text!("status-other-device", found = device.name(), known = opened.device.name());
                return self.fail(&Error::new(ErrorKind::OtherDevice, text));
            }
            _ => {
                self.device.trace = None;
                self.tab = first_tab;
                self.device.opened = Some(Opened {
                    months: MonthTable::of_meter(&device),
                    port,
                    health: Health::of(&device),
                    edits: Edits::new(device, hidden),
                    request: String::new(),
                    exchanges: BTreeMap::new(),
                    dials: BTreeMap::new(),
                    unverified: false,
                    writes: Vec::new(),
                });
            }
        }
        self.show_address();
        self.tell(Tone::Good, message);
        self.status.extend(cut_off.then(|| (Tone::Warning, text!("note-cut-off"))));
        self.status.extend(notes.into_iter().map(|note| (Tone::Warning, note)));
    }

    pub fn protect(&mut self) {
        let Some(opened) = &self.device.opened else { return };
        let reasons = [
            Some(text!("confirm-protect", device = opened.device.name())),
            opened.health.text(&opened.device),
            opened.has_edits().then(|| text!("edits-protect")),
        ];
        let reason = Text::join(reasons.into_iter().flatten(), "\n\n");
        let question = Question::new(text!("operation-protect"), reason);
        self.ask(question.answer("confirm-protect-yes", |state| state.command(Session::protect)));
    }

    pub fn set_baud(&mut self, baud: Baud) {
        let Some(opened) = &self.device.opened else { return };
        let switch =
            move |state: &mut Self| state.command(move |session, device| session.set_baud(device, baud));
        match opened.device.baud_question(&opened.port, baud) {
            Ok(Some(reason)) => self
                .ask(Question::new(text!("operation-set-baud"), reason).answer("confirm-baud-yes", switch)),
            Ok(None) => switch(self),
            Err(error) => self.fail(&error),
        }
    }

    pub(super) fn command(
        &mut self,
        command: impl FnOnce(&mut Session, &Device) -> Result<Done> + Send + 'static,
    ) {
        let Some(opened) = &self.device.opened else { return };
        let (port, device) = (opened.port.clone(), opened.device.clone());
        let work = move |session: &mut Session, _: &_| command(session, &device);
        self.run(&port, text!("busy-command"), work, |state, result| state.conclude(None, result));
    }

    /// Reports an operation on the open device, which wrote to `input` if any, and shows what the device
    /// now holds.
    pub(super) fn conclude(&mut self, input: Option<u8>, result: Result<Done>) {
        self.drop_survey();
        if let (Some(opened), Some(input)) = (&mut self.device.opened, input) {
            opened.writes.push((input, result.clone()));
        }
        let now = result.as_ref().map_or_else(|error| error.device(), |done| Some(&done.device));
        if let (Some(opened), Some(device)) = (&mut self.device.opened, now) {
            let is_sites = self.site.port == opened.port && self.site.is_whole();
            let sets = |Done { change, .. }: &Done| {
                [Field::Counter, Field::Unit, Field::Numerator, Field::Denominator]
                    .into_iter()
                    .any(|field| change.get(field).is_some())
            };
            let (before, after) = (opened.device.clone(), device.clone());
            let write = Write { before, after, sets_count: result.as_ref().map_or(input.is_some(), sets) };
            self.site.written.extend(is_sites.then_some(write));
            opened.dials.values_mut().for_each(|dial| dial.verdict = None);
            opened.refresh(device.clone());
            opened.unverified = result
                .as_ref()
                .is_ok_and(|done| done.outcome == Outcome::Unverified && !done.change.is_empty());
            self.show_address();
        }
        match result {
            Ok(done) => {
                self.tell(
                    if done.outcome == Outcome::Unverified { Tone::Warning } else { Tone::Good },
                    done.message,
                );
                self.status.extend(done.notes.into_iter().map(|note| (Tone::Warning, note)));
            }
            Err(error) => self.fail(&error),
        }
    }

    pub(super) fn show_address(&mut self) {
        if let Some(opened) = &self.device.opened {
            self.device.address = opened.device.address.to_string();
        }
    }
}
