//! The commands that carry no values. Like a write, each reads first, is journalled, and reads back.

use mbus_proto::{Baud, FrameBuf, Hex};

use super::{Done, Session};
use crate::device::Device;
use crate::session::journal::{Intent, Operation, Outcome};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};

impl Session {
    /// Turns on write protection, which only the button in the housing undoes. Ask the user first.
    pub fn protect(&mut self, known: &Device) -> Result<Done> {
        let Some(telegram) = known.model.driver.protect(known.address.field()) else {
            return Err(Error::invalid(text!("error-cannot-protect", model = known.model.label())));
        };
        let before = self.read_again(known)?;
        if before.is_protected() {
            return Ok(Done::new(
                Outcome::Unchanged,
                &before,
                before.clone(),
                text!("done-already-protected"),
            ));
        }
        self.command(Operation::Protect, &before, telegram, |session, _| {
            let after = session.read_again(&before).map_err(Error::after_sending)?;
            held(after.is_protected(), &before, after, text!("done-protected"), text!("error-not-protected"))
        })
    }

    /// Sends `bytes` as they are, unchecked but journalled, and returns whatever came back.
    pub fn raw(&mut self, bytes: &[u8], baud: Baud) -> Result<Vec<u8>> {
        self.link.set_baud(baud)?;
        self.unverified(Operation::Raw, bytes, |session| Ok(session.link.raw(bytes)?))
    }

    /// Sends `telegram` once, and lets `conclude` find out what it did.
    pub(super) fn command(
        &mut self,
        operation: Operation,
        before: &Device,
        mut telegram: FrameBuf,
        conclude: impl FnOnce(&mut Self, bool) -> Result<Done>,
    ) -> Result<Done> {
        if before.model.driver.counts_frames() {
            self.link.open(before.address)?;
            telegram = telegram.with_frame_count_bit(true);
        }
        let intent = Intent::new(operation, Some(before), vec![telegram.to_string()]);
        let done = self.journalled(&intent, |session| {
            let acknowledged = session.send_tolerantly(&telegram).map_err(Error::after_sending)?;
            conclude(session, acknowledged)
        })?;
        Ok(Done { telegrams: vec![telegram], ..done })
    }

    /// Journals a telegram that goes to no device in particular.
    pub(super) fn unverified<T>(
        &mut self,
        operation: Operation,
        bytes: &[u8],
        send: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let intent = Intent::new(operation, None, vec![Hex(bytes).to_string()]);
        let key = self.journal.begin(&self.port, &intent)?;
        let result = send(self);
        let outcome = if result.is_ok() { Outcome::Unverified } else { Outcome::Failed };
        // This line adds nothing to the first that would be worth losing the answer for.
        drop(self.journal.end(&key, outcome, result.as_ref().err(), None));
        result
    }
}

pub(super) fn held(
    holds: bool,
    before: &Device,
    after: Device,
    success: Text,
    failure: Text,
) -> Result<Done> {
    match holds {
        true => Ok(Done::new(Outcome::Verified, before, after, success)),
        false => Err(Error::new(ErrorKind::NotHeld, failure).with_device(after)),
    }
}
