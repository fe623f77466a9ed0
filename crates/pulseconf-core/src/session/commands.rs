//! The commands that carry no values. Like a write, each reads first, is journalled, and reads back.

use mbus_proto::{Address, Baud, FrameBuf, Hex, Request};

use super::{Done, Session};
use crate::journal::{Intent, Operation, Outcome};
use crate::{Device, Error, ErrorKind, Input, Result, Text, text};

/// A device that a broadcast was meant to freeze, and the key of its open entry in the journal.
pub(crate) struct Freezing {
    pub before: Device,
    key: String,
}

impl Session {
    /// Stores the present counts as the due-date values, over the earlier ones. Ask the user first.
    pub fn freeze(&mut self, known: &Device) -> Result<Done> {
        if !known.model.can_freeze() {
            return Err(Error::invalid(text!("error-cannot-freeze", model = known.model.label())));
        }
        let before = self.read_again(known)?;
        self.command(
            Operation::Freeze,
            &before,
            Request::Freeze.emit(before.address.field()),
            |session, _| frozen(&before, session.read_again(&before).map_err(Error::after_sending)?),
        )
    }

    /// Freezes every device on the bus at once. None answers, so nothing is verified. Ask the user first.
    pub fn freeze_all(&mut self, baud: Baud) -> Result<()> {
        self.link.set_baud(baud)?;
        let telegram = Request::Freeze.emit(Address::BROADCAST);
        self.unverified(Operation::Freeze, &telegram, |session| Ok(session.link.broadcast(&telegram)?))
    }

    /// Journals the devices read as `before`, then freezes all at each of the `bauds`.
    pub(crate) fn begin_freeze(
        &mut self,
        before: Vec<Device>,
        bauds: impl IntoIterator<Item = Baud>,
    ) -> Result<Vec<Freezing>> {
        let begin = |before: Device| {
            let telegrams = vec![Request::Freeze.emit(Address::BROADCAST).to_string()];
            let intent =
                Intent { operation: Operation::Freeze, device: Some(&before), change: None, telegrams };
            Ok(Freezing { key: self.journal.begin(&self.port, &intent)?, before })
        };
        let freezing = before.into_iter().map(begin).collect::<Result<_>>()?;
        bauds.into_iter().try_for_each(|baud| self.freeze_all(baud))?;
        Ok(freezing)
    }

    /// Checks one device of [`Self::begin_freeze`] against its read afterwards.
    pub(crate) fn end_freeze(&mut self, freezing: Freezing, after: &Result<Device>) -> Result<Done> {
        let result = after.clone().and_then(|after| frozen(&freezing.before, after));
        self.conclude(&freezing.key, result)
    }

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

    /// Sends the application reset. What it does is the maker's choice, so no read can verify it.
    pub fn reset(&mut self, known: &Device) -> Result<Done> {
        let before = self.read_again(known)?;
        let telegram = Request::ApplicationReset.emit(before.address.field());
        self.command(Operation::Reset, &before, telegram, |session, acknowledged| {
            let after = session.read(before.address, Some(before.baud)).map_err(Error::after_sending)?;
            match acknowledged {
                true => Ok(Done::new(Outcome::Unverified, &before, after, text!("done-reset"))),
                false => {
                    Err(Error::new(ErrorKind::Silence, text!("error-reset-unacknowledged"))
                        .with_device(after))
                }
            }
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
        let intent =
            Intent { operation, device: Some(before), change: None, telegrams: vec![telegram.to_string()] };
        let done = self.journalled(&intent, |session| {
            let acknowledged = session.send_tolerantly(&telegram).map_err(Error::after_sending)?;
            conclude(session, acknowledged)
        })?;
        Ok(Done { telegrams: vec![telegram], ..done })
    }

    /// Journals a telegram that goes to no device in particular.
    fn unverified<T>(
        &mut self,
        operation: Operation,
        bytes: &[u8],
        send: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let intent =
            Intent { operation, device: None, change: None, telegrams: vec![Hex(bytes).to_string()] };
        let key = self.journal.begin(&self.port, &intent)?;
        let result = send(self);
        let outcome = if result.is_ok() { Outcome::Unverified } else { Outcome::Failed };
        // This line adds nothing to the first that would be worth losing the answer for.
        drop(self.journal.end(&key, outcome, result.as_ref().err(), None));
        result
    }
}

fn held(holds: bool, before: &Device, after: Device, success: Text, failure: Text) -> Result<Done> {
    match holds {
        true => Ok(Done::new(Outcome::Verified, before, after, success)),
        false => Err(Error::new(ErrorKind::NotHeld, failure).with_device(after)),
    }
}

fn frozen(before: &Device, after: Device) -> Result<Done> {
    let all = before.is_same(&after)
        && before.inputs.iter().zip(&after.inputs).all(|(before, after)| is_frozen(before, after));
    held(all, before, after, text!("done-frozen"), text!("error-not-frozen"))
}

/// Whether the stored count and date are from between the two reads.
fn is_frozen(before: &Input, after: &Input) -> bool {
    let (from, to, stored) = (before.settings.counter, after.settings.counter, after.due_counter);
    let counted = if from <= to { (from..=to).contains(&stored) } else { stored >= from || stored <= to };
    let today = |input: &Input| input.settings.clock.is_none_or(|clock| Some(clock.date()) == after.due_date);
    counted && (today(before) || today(after))
}
