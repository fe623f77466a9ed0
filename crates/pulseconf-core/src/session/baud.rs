//! The change of a device's baud rate.

use mbus_proto::{Baud, Request};

use super::{Done, Session};
use crate::journal::{Operation, Outcome};
use crate::{Device, Error, ErrorKind, Result, Text, text};

impl Session {
    /// Switches the device to `baud`, and reads it there.
    pub fn set_baud(&mut self, known: &Device, baud: Baud) -> Result<Done> {
        if !known.model.bauds.contains(&baud) {
            let rates = Text::join(known.model.bauds.iter().map(|baud| Text::from(*baud)), ", ");
            return Err(Error::invalid(text!("error-baud", model = known.model.label(), rates = rates)));
        }
        let before = self.read_again(known)?;
        let telegram = Request::SetBaud(baud).emit(before.address.field());
        self.command(Operation::SetBaud, &before, telegram, |session, _| {
            match session.read_again(&Device { baud, ..before.clone() }) {
                Ok(after) => {
                    Ok(Done::new(Outcome::Verified, &before, after, text!("done-baud", baud = baud)))
                }
                Err(error) if error.is_no_answer() => {
                    let stayed = session.read_again(&before).map_err(Error::after_sending)?;
                    let text = text!("error-baud-not-taken", new = baud, old = before.baud);
                    Err(Error::new(ErrorKind::NotHeld, text).with_device(stayed))
                }
                Err(error) => Err(error.after_sending()),
            }
        })
    }
}
