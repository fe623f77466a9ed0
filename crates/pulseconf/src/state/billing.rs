//! The commands that may overwrite billing values, and ask first if they do: freeze, erase and reset.

use pulseconf_core::{Session, Settings, Subcode, Value, Verify, text};

use super::State;
use super::dialog::Question;

impl State {
    /// Looks for the other ports that a freeze acts on, then asks.
    pub fn freeze(&mut self) {
        let Some(opened) = &self.device.opened else { return };
        let (port, device) = (opened.port.clone(), opened.device.clone());
        let work = move |session: &mut Session, _: &_| session.freeze_question(&device);
        self.run(&port, text!("busy-siblings"), work, |state, result| match result {
            Ok(reason) => state.ask(
                Question::new(text!("operation-freeze"), reason)
                    .answer("confirm-freeze-yes", |state| state.command(Session::freeze)),
            ),
            Err(error) => state.fail(&error),
        });
    }

    pub fn erase_months(&mut self, number: u8) {
        let Some(opened) = &self.device.opened else { return };
        let erase = move |state: &mut Self| {
            state.command(move |session, device| session.erase_months(device, number))
        };
        match opened.device.erase_question(number) {
            Ok(reason) => self.ask(
                Question::new(text!("operation-erase-months"), reason).answer("confirm-erase-yes", erase),
            ),
            Err(error) => self.fail(&error),
        }
    }

    /// Sends the application reset. Where its `subcode` acts on one input, that is input `number`.
    pub fn reset(&mut self, subcode: Option<u8>, number: u8) {
        let (Some(opened), Some(subcode)) = (&self.device.opened, subcode) else {
            return self.command(Session::reset);
        };
        match opened.device.subcode(subcode) {
            Subcode::ErasesMonths => self.erase_months(number),
            Subcode::Sets(value) => self.set(number, value),
            _ => self.command(move |session, device| session.reset_with(device, subcode)),
        }
    }

    /// Writes one value to input `number`, and leaves the edits on its sheet alone.
    pub fn set(&mut self, number: u8, value: Value) {
        let Some(opened) = &self.device.opened else { return };
        let (port, device) = (opened.port.clone(), opened.device.clone());
        let wanted = Settings::from_iter([value]);
        let work =
            move |session: &mut Session, _: &_| session.write(&device, number, &wanted, Verify::Always);
        self.run(&port, text!("busy-write"), work, move |state, result| state.conclude(Some(number), result));
    }
}
