//! What answers at each address, which is asked once.

use std::collections::HashMap;
use std::time::Duration;

use chrono::Local;
use mbus_proto::{Address, Baud};

use crate::device::Device;
use crate::device::model::Model;
use crate::session::Session;
use crate::session::glance::Dated;
use crate::text::error::{Error, ErrorKind, Result};

/// What has been heard on a bus, and need not be asked again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Answers {
    /// Devices that have just been read, and so answer at each of their addresses.
    known: Vec<Dated>,
    asked: HashMap<Address, Result<Dated>>,
    /// The cancel or the lost port, after which nothing more is asked.
    pub end: Option<Error>,
}

impl Answers {
    pub fn of(known: Vec<Dated>) -> Self {
        Self { known, ..Self::default() }
    }

    pub fn know(&mut self, known: Vec<Dated>) {
        self.known = known;
    }

    /// Takes `read` as the answer at the address where it was read.
    pub fn note(&mut self, read: Dated) {
        self.asked.insert(read.0.address, Ok(read));
    }

    /// Has the addresses asked again at which `is_stale` what was heard, if anything was.
    pub fn forget(&mut self, is_stale: impl Fn(Address, Option<&Device>) -> bool) {
        self.known.clear();
        self.asked.retain(|at, answer| !is_stale(*at, answer.as_ref().ok().map(|(device, _)| device)));
    }

    /// The addresses at which several devices answered.
    pub fn crowded(&self) -> Vec<Address> {
        let is_crowd =
            |answer: &Result<Dated>| answer.as_ref().is_err_and(|it| it.kind() == ErrorKind::Collision);
        let mut crowded: Vec<Address> =
            self.asked.iter().filter(|(_, it)| is_crowd(it)).map(|(at, _)| *at).collect();
        crowded.sort_by_key(Address::to_string);
        crowded
    }
}

pub(crate) struct Reads<'a> {
    pub session: &'a mut Session,
    /// An input that is to be written is reached by its ID, if its primary address is in question.
    pub is_for_writing: bool,
    /// That of the latest answer, unless the user has given one.
    rate: Baud,
    may_probe: bool,
    /// When the reading began, on the link's clock.
    began: Duration,
    pub heard: Answers,
}

impl<'a> Reads<'a> {
    pub fn new(session: &'a mut Session, baud: Option<Baud>) -> Self {
        let (rate, heard) = (baud.unwrap_or(Baud::B2400), Answers::default());
        Self {
            began: session.link().now(),
            session,
            is_for_writing: false,
            rate,
            may_probe: baud.is_none(),
            heard,
        }
    }

    pub fn knowing(self, known: Vec<Dated>) -> Self {
        Self { heard: Answers::of(known), ..self }
    }

    pub fn at(&mut self, address: Address) -> Result<Dated> {
        self.once(address, self.rate)
    }

    /// The same for a device whose rate is known.
    pub fn once(&mut self, address: Address, baud: Baud) -> Result<Dated> {
        match self.heard.asked.get(&address) {
            Some(answer) => answer.clone(),
            None => self.at_rate(address, Some(baud)),
        }
    }

    /// The same, with `None` for anything but one clean answer. Fails only with what ends the job.
    pub fn answer(&mut self, address: Address) -> Result<Option<Dated>> {
        match self.at(address) {
            Err(error) if error.is_no_answer() => Ok(None),
            answer => answer.map(Some),
        }
    }

    /// Asks anew, at `baud` or else at every rate.
    pub fn at_rate(&mut self, address: Address, baud: Option<Baud>) -> Result<Dated> {
        if self.is_for_writing && self.heard.end.is_none() {
            let spent = self.session.link().now().saturating_sub(self.began);
            self.heard.end = self.session.ensure_line_holds(self.began, spent).err();
        }
        let mut known =
            self.heard.known.iter().filter_map(|(device, time)| Some((device.at(address)?, *time)));
        let answer = match (known.next().filter(|_| known.next().is_none()), &self.heard.end) {
            (Some(only), _) => Ok(only),
            (None, Some(end)) => Err(end.clone()),
            (None, None) => self.session.read_quickly(address, baud).map(|device| (device, Local::now())),
        };
        match &answer {
            Ok((Device { baud, .. }, _)) if self.may_probe && *baud != self.rate => {
                self.rate = *baud;
                self.heard.asked.retain(|_, answer| answer.is_ok());
            }
            Err(error) if error.ends_job() => self.heard.end = Some(error.clone()),
            _ => {}
        }
        self.heard.asked.insert(address, answer.clone());
        answer
    }

    /// Whether one of `places`, where nothing has answered, does at another rate.
    pub fn probe(&mut self, places: &[Address]) -> bool {
        let mute = self.mute(places);
        self.may_probe && mute.into_iter().any(|place| self.at_rate(place, None).is_ok())
    }

    /// Asks once more at those of `places` where nothing has answered, and says whether anything does now. A branch that
    /// was off the bus for some seconds may be back.
    pub fn ask_again(&mut self, places: &[Address]) -> bool {
        let mute = self.mute(places);
        mute.into_iter().filter(|place| self.at_rate(*place, Some(self.rate)).is_ok()).count() > 0
    }

    fn mute(&self, places: &[Address]) -> Vec<Address> {
        let is_mute = |at: &&Address| {
            let error = self.heard.asked.get(at).and_then(|answer| answer.as_ref().err());
            error.is_some_and(|error| matches!(error.kind(), ErrorKind::Silence | ErrorKind::Noise))
        };
        places.iter().filter(is_mute).copied().collect()
    }

    /// Takes what has answered at `address` for a `model`, if it is unknown and fits. Says whether it did.
    pub fn treat_as(&mut self, address: Address, model: &'static Model) -> bool {
        let Some(Ok((device, _))) = self.heard.asked.get(&address) else { return false };
        if self.heard.end.is_some() || !device.fits().contains(&model) {
            return false;
        }
        let read = self.session.treat_as(device, model).map(|device| (device, Local::now()));
        self.heard.end = read.as_ref().err().filter(|error| error.ends_job()).cloned();
        if read.is_ok() {
            // The word holds for its like too, which are asked anew.
            let is_like = |device: &Device| device.fits().contains(&model);
            self.heard.asked.retain(|_, answer| !answer.as_ref().is_ok_and(|(device, _)| is_like(device)));
            self.heard.known.retain(|(device, _)| !is_like(device));
        }
        self.heard.asked.insert(address, read);
        true
    }
}
