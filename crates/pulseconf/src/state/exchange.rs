//! The way to a meter exchange.

use super::State;
use super::dialog::Dialog;

impl State {
    /// Opens the dialog, and reads the device so that it shows the present count.
    pub fn begin_exchange(&mut self, number: u8) {
        let Some(opened) = &mut self.device.opened else { return };
        opened.exchanges.entry(number).or_default().is_forced = false;
        self.read();
        self.show(Dialog::Exchange(number));
    }
}
