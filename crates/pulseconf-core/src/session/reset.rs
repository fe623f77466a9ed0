//! The application reset, whose subcode tells a meter what to send and erases a PadPuls's monthly values.

use mbus_proto::family::m2;
use mbus_proto::{Address, Request};

use super::commands::held;
use super::write::Verify;
use super::{Done, Session};
use crate::device::Device;
use crate::session::journal::{Operation, Outcome};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::values::field::{Field, Value};
use crate::values::settings::Settings;

/// What an application reset with a subcode does to a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subcode {
    /// It erases billing values. Ask, then call [`Session::erase_months`].
    ErasesMonths,
    /// It changes a setting. Call [`Session::write`], which verifies it.
    Sets(Value),
    /// Only its maker knows. Call [`Session::reset_with`].
    Other,
}

impl Device {
    /// What `subcode` does to this device. The high four bits choose the kind, the low ones a telegram.
    pub fn subcode(&self, subcode: u8) -> Subcode {
        match subcode {
            _ if self.model.driver.erase_subcode() == Some(subcode & 0xF0) => Subcode::ErasesMonths,
            m2::SHORT_ANSWER | m2::LONG_ANSWER if self.model.has(Field::LongAnswer) => {
                Subcode::Sets(Value::LongAnswer(subcode == m2::LONG_ANSWER))
            }
            _ => Subcode::Other,
        }
    }

    /// What to ask before [`Session::erase_months`]. Fails if input `number` has none.
    pub fn erase_question(&self, number: u8) -> Result<Text> {
        let id = self.input(number)?.header.secondary.id;
        match self.stores_months(number) {
            true => Ok(text!("confirm-erase-months", input = number, model = self.model.label(), id = id)),
            false => Err(Error::invalid(text!("error-no-months", model = self.model.label()))),
        }
    }
}

impl Session {
    /// Sends the application reset. What it does is the maker's choice, so no read can verify it.
    pub fn reset(&mut self, known: &Device) -> Result<Done> {
        self.send_reset(known, Request::ApplicationReset)
    }

    /// The same with a subcode. Refuses one that [erases](Subcode::ErasesMonths) billing values.
    pub fn reset_with(&mut self, known: &Device, subcode: u8) -> Result<Done> {
        match known.subcode(subcode) {
            Subcode::ErasesMonths => Err(Error::invalid(text!("error-reset-erases"))),
            _ if let Some(model) = known.possible_adapter()
                && model.driver.erase_subcode() == Some(subcode & 0xF0) =>
            {
                Err(Error::invalid(text!("alias-may-erase", model = model.label())))
            }
            _ => self.send_reset(known, Request::ApplicationResetWith(subcode)),
        }
    }

    fn send_reset(&mut self, known: &Device, request: Request<'_>) -> Result<Done> {
        let before = self.read_again(known)?;
        self.command(
            Operation::Reset,
            &before,
            request.emit(before.address.field()),
            |session, acknowledged| {
                let after = session.read(before.address, Some(before.baud)).map_err(Error::after_sending)?;
                match acknowledged {
                    true => Ok(Done::new(Outcome::Unverified, &before, after, text!("done-reset"))),
                    false => Err(Error::new(ErrorKind::Silence, text!("error-reset-unacknowledged"))
                        .with_device(after)),
                }
            },
        )
    }

    /// Erases the monthly values of input `number`, once the journal has them. Ask the user first.
    ///
    /// An input that gives the short answer is switched to the long one meanwhile, since only that shows them.
    pub fn erase_months(&mut self, known: &Device, number: u8) -> Result<Done> {
        known.erase_question(number)?;
        let before = self.read_again(known)?;
        if before.is_protected() {
            return Err(Error::new(ErrorKind::Protected, text!("error-protected")).with_device(before));
        }
        if before.input(number)?.months().is_some() {
            return self.erase_shown_months(&before, number);
        }
        let answer = |long: bool| Settings::from_iter([Value::LongAnswer(long)]);
        let long = self.write(&before, number, &answer(true), Verify::Always)?.device;
        let erased = self.erase_shown_months(&long, number);
        let short = self.write(&long, number, &answer(false), Verify::Always);
        let done = erased?;
        match short {
            Ok(short) => Ok(Done { before, device: short.device, ..done }),
            Err(error) => {
                let lines = [done.message, text!("error-still-long"), error.text().clone()];
                Err(Error::new(error.kind(), Text::join(lines, "\n")).with_device(done.device))
            }
        }
    }

    fn erase_shown_months(&mut self, before: &Device, number: u8) -> Result<Done> {
        if before.input(number)?.has_blank_months() {
            return Ok(Done::new(Outcome::Unchanged, before, before.clone(), text!("done-no-months")));
        }
        if before.address == Address::Any {
            self.request_port(before.model, number)?;
        }
        let telegram = Request::ApplicationResetWith(m2::ERASE_MONTHS).emit(before.address.field());
        self.command(Operation::EraseMonths, before, telegram, |session, _| {
            let after = session.read_again(before).map_err(Error::after_sending)?;
            let is_erased = after.input(number)?.has_blank_months();
            held(is_erased, before, after, text!("done-erased"), text!("error-not-erased"))
        })
    }
}
