//! The first contact with a device, which may answer later than the standard allows.

use mbus_link::{Habit, Link, News};
use mbus_proto::{Address, Baud};

use super::Session;
use crate::device::Device;
use crate::text;
use crate::text::Text;
use crate::text::error::{ErrorKind, Result};

impl Session {
    /// Reads like [`Self::read`], but where a request met silence, tries once more with [`Link::PATIENCE`].
    /// After a late answer the port keeps that allowance: tell the user [`Self::late_answer_note`].
    pub fn connect(&mut self, address: Address, baud: Option<Baud>) -> Result<Device> {
        self.contacted = true;
        self.link.take_missed();
        let was_patient = self.link.is_patient();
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
        // What was read before the link became patient may have answered other requests.
        if self.link.is_patient() != was_patient || (answered && first.is_err()) {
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

    /// Fails unless the port is there. Opening a gateway does not wait for that, and a refusal can take seconds.
    pub fn await_port(&mut self) -> Result<()> {
        Ok(self.link.pause(std::time::Duration::ZERO)?)
    }

    /// What to say when [`Link::is_patient`] has become true.
    pub fn late_answer_note() -> Text {
        text!("note-late-answer", wait = Text::verbatim(Link::PATIENCE.as_millis()))
    }
}
