//! A meter exchange as it is typed, and what it comes to.

use pulseconf_core::assistant::{self, Exchange};
use pulseconf_core::{Error, Field, Input, Order, Prepared, Settings, Text, text};

use super::State;
use super::device::Opened;
use super::dialog::{Dialog, ExchangeForm};

impl ExchangeForm {
    /// The pulse value with the transformer's ratio.
    pub fn label(&self) -> Result<String, Text> {
        assistant::behind_transformer(&self.pulse_value, &self.ratio)
    }

    pub fn exchange(&self) -> Result<Exchange, Text> {
        Exchange::new(&self.old_reading, &self.old_meter, &self.new_meter)?.beside(&self.label()?)
    }

    /// The order for `input` and its write, or what stands in their way.
    pub fn review(&self, opened: &Opened, input: &Input) -> Result<(Order, Prepared), Text> {
        let (model, held, exchange) = (opened.device.model, &input.settings, self.exchange()?);
        if self.reading.trim().is_empty() {
            return Err(text!("exchange-needs-reading"));
        }
        let id = self.takes_id.then(|| Field::Id.parse(&self.new_meter)).transpose()?;
        let mut order =
            Order::for_meter(model, held, Settings::from_iter(id), &self.label()?, &self.reading)?;
        (order.exchange, order.is_forced) = (Some(exchange), self.is_forced);
        match opened.device.prepare(&opened.whole(input), &order.resolve(model, held).0) {
            Ok(prepared) => Ok((order, prepared)),
            Err(problems) => Err(Error::from(problems).text().clone()),
        }
    }
}

impl State {
    /// Opens the dialog, and reads the device so that it shows the present count.
    pub fn begin_exchange(&mut self, number: u8) {
        let Some(opened) = &mut self.device.opened else { return };
        opened.exchanges.entry(number).or_default().is_forced = false;
        self.read();
        self.show(Dialog::Exchange(number));
    }
}
