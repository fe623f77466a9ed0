//! The change of a device's baud rate, after which it may never be reached again.

use mbus_link::is_gateway;
use mbus_proto::{Baud, Request};

use super::{Done, Session};
use crate::device::Device;
use crate::session::journal::{Operation, Outcome};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};

impl Device {
    /// What to ask before switching it to `baud` through `port`, if that may put it out of reach.
    /// Fails if it lacks the rate.
    pub fn baud_question(&self, port: &str, baud: Baud) -> Result<Option<Text>> {
        self.check_baud(baud)?;
        let question = match is_gateway(port) {
            true => Some(text!("confirm-baud-gateway")),
            false => (baud > Baud::B2400).then(|| text!("confirm-baud")),
        };
        Ok(question.map(|question| question.with("device", self.name()).with("baud", baud)))
    }

    fn check_baud(&self, baud: Baud) -> Result<()> {
        // A version that is not known may have more rates, and shows that by answering at one.
        if !self.model.bauds.contains(&baud) && baud != self.baud {
            let rates = Text::join(self.model.bauds.iter().map(|baud| Text::from(*baud)), ", ");
            return Err(Error::invalid(text!("error-baud", model = self.model.label(), rates = rates)));
        }
        Ok(())
    }
}

impl Session {
    /// Switches the device to `baud`, and reads it there. Behind a gateway, whose rate stays, that would prove
    /// nothing, and the outcome is unverified. Ask the user [`Device::baud_question`] first.
    pub fn set_baud(&mut self, known: &Device, baud: Baud) -> Result<Done> {
        known.check_baud(baud)?;
        // A port that refuses the rate has to do so before the device has moved.
        self.link.set_baud(baud)?;
        let before = self.read_again(known)?;
        let telegram = Request::SetBaud(baud).emit(before.address.field());
        self.command(Operation::SetBaud, &before, telegram, |session, acknowledged| {
            match (is_gateway(&session.port), acknowledged) {
                (false, _) => session.verify_baud(&before, baud),
                (true, true) => {
                    let message = text!("done-baud-sent", baud = baud);
                    Ok(Done::new(Outcome::Unverified, &before, before.clone(), message))
                }
                (true, false) => {
                    Err(Error::new(ErrorKind::Silence, text!("error-baud-unacknowledged", baud = baud)))
                }
            }
        })
    }

    fn verify_baud(&mut self, before: &Device, baud: Baud) -> Result<Done> {
        match self.read_again(&Device { baud, ..before.clone() }) {
            Ok(after) => {
                return Ok(Done::new(Outcome::Verified, before, after, text!("done-baud", baud = baud)));
            }
            Err(error) if error.is_no_answer() => {}
            Err(error) => return Err(error.after_sending()),
        }
        Err(match self.read_again(before) {
            Ok(stayed) => {
                let text = text!("error-baud-not-taken", new = baud, old = before.baud);
                Error::new(ErrorKind::NotHeld, text).with_device(stayed)
            }
            Err(error) if error.is_no_answer() => {
                Error::new(error.kind(), text!("error-baud-stranded", new = baud, old = before.baud))
            }
            Err(error) => error.after_sending(),
        })
    }
}
