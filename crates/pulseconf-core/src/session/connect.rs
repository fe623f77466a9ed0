//! The first contact with a device, which may be asleep, or answer later than the standard allows.

use std::time::Duration;

use mbus_link::{Attempt, Habit, Link, News, Optical};
use mbus_proto::{Address, Baud};

use super::Session;
use super::diagnosis::Diagnosis;
use crate::device::Device;
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};

impl Session {
    /// Reads like [`Self::read`], but where a request met silence, tries once more with [`Link::PATIENCE`].
    /// After a late answer the port waits longer from then on.
    ///
    /// If no usable answer comes, the error has a [`Diagnosis`].
    pub fn connect(&mut self, address: Address, baud: Option<Baud>) -> Result<Device> {
        let (start, wake_ups) = (self.link.now(), Vec::from_iter(self.link.options().optical));
        self.contact(address, baud).map_err(|error| self.diagnose(error, start, address, baud, wake_ups))
    }

    /// Finds the wake-up after which the device under an optical head answers, and its rate unless `baud` is given.
    /// The port keeps both. It fails like [`Self::connect`].
    pub fn find_wake_up(&mut self, address: Address, baud: Option<Baud>) -> Result<(Optical, Baud)> {
        let (start, wake_ups) = (self.link.now(), vec![Optical::Zvei, Optical::Nul]);
        let found = self.link.find_wake_up(address, baud);
        found.map_err(|error| self.diagnose(error.into(), start, address, baud, wake_ups))
    }

    /// Puts what was observed since `start` in the place of an `error` that only says "silence" or "noise".
    fn diagnose(
        &self,
        error: Error,
        start: Duration,
        address: Address,
        baud: Option<Baud>,
        wake_ups: Vec<Optical>,
    ) -> Error {
        if !error.is_of_the_line() {
            return error;
        }
        let diagnosis = Diagnosis {
            address,
            bauds: baud.map_or(Link::PROBED.to_vec(), |baud| vec![baud]),
            wake_ups,
            is_gateway: mbus_link::is_gateway(&self.port),
            tally: self.link.habits().tally_since(start),
        };
        // The diagnosis tells it all, so no note has to.
        self.link.habits().take_report();
        Error::new(error.kind(), diagnosis.text()).attach(diagnosis)
    }

    pub(super) fn contact(&mut self, address: Address, baud: Option<Baud>) -> Result<Device> {
        self.contacted = true;
        self.link.take_missed();
        let patience = self.link.patience();
        let first = self.read(address, baud);
        let missed = self.link.take_missed();
        let bauds = match &first {
            Ok(device) => {
                // The probe's slow rate has a long window, in which a device that is late at the usual one fits.
                let usual = (baud.is_none() && device.baud < Baud::B2400).then_some(Baud::B2400);
                usual.into_iter().chain(missed.then_some(device.baud)).collect()
            }
            Err(error) if error.is_no_answer() && (missed || error.kind() != ErrorKind::Collision) => {
                baud.map_or(Link::PROBED.to_vec(), |baud| vec![baud])
            }
            Err(_) => return first,
        };
        let answered = self.link.try_patiently(address, &bauds)?;
        // What was read in too short a window may have answered other requests.
        if (self.link.is_patient() && self.link.patience() > patience) || (answered && first.is_err()) {
            return self.read(address, baud);
        }
        first
    }

    /// What to say of `news` from the link's [habits](Link::habits).
    pub fn habit_note(news: News) -> Option<Text> {
        Some(match news {
            News::Learnt(Habit::Pause) => text!("note-habit-pause"),
            News::Learnt(Habit::Busy) => text!("note-habit-busy"),
            News::Learnt(Habit::Rest) => text!("note-habit-rest"),
            News::Waiting(Habit::Busy, time) => text!("note-habit-waiting-busy", seconds = time.as_secs()),
            News::Waiting(_, time) => text!("note-habit-waiting", seconds = time.as_secs()),
            _ => return None,
        })
    }

    /// What to say while connecting makes this `attempt`.
    pub fn attempt_note(attempt: Attempt) -> Text {
        let note = match attempt.optical.filter(|mode| mode.wake_up_byte().is_some()) {
            _ if attempt.is_patient => text!("trying-patiently"),
            Some(mode) => text!("trying-wake-up", mode = Text::verbatim(mode), number = attempt.number),
            None => text!("trying-rate"),
        };
        note.with("baud", attempt.baud)
    }

    /// Fails unless the port is there. Opening a gateway does not wait for that, and a refusal can take seconds.
    pub fn await_port(&mut self) -> Result<()> {
        Ok(self.link.pause(Duration::ZERO)?)
    }

    /// What to say when [`Link::is_patient`] has become true.
    pub fn late_answer_note() -> Text {
        text!("note-late-answer", wait = Text::verbatim(Link::PATIENCE.as_millis()))
    }
}
