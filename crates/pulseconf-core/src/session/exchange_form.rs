//! A meter exchange as it is typed, and what it comes to.

use super::edits::Edits;
use super::order::Order;
use crate::device::assistant::{self, Exchange};
use crate::device::input::Input;
use crate::device::prepare::Prepared;
use crate::text;
use crate::text::Text;
use crate::text::error::Error;
use crate::values::field::Field;
use crate::values::settings::Settings;

/// A meter exchange, as typed.
#[derive(Clone, Debug, Default)]
pub struct ExchangeForm {
    /// The old meter's last dial.
    pub old_reading: String,
    /// The old meter's number.
    pub old_meter: String,
    /// The new meter's dial.
    pub reading: String,
    /// The new meter's number.
    pub new_meter: String,
    /// The new meter's pulse value, if it is another.
    pub pulse_value: String,
    /// A transformer's ratio, if there is one.
    pub ratio: String,
    /// Whether the new meter's number becomes the input's ID.
    pub takes_id: bool,
    /// Whether the user has agreed although the count is not the old meter's.
    pub is_forced: bool,
}

impl ExchangeForm {
    /// The pulse value with the transformer's ratio.
    pub fn label(&self) -> Result<String, Text> {
        assistant::behind_transformer(&self.pulse_value, &self.ratio)
    }

    /// The old meter's side of it, and the new one's number.
    pub fn exchange(&self) -> Result<Exchange, Text> {
        Exchange::new(&self.old_reading, &self.old_meter, &self.new_meter)?.beside(&self.label()?)
    }

    /// The order for `input` and its write, or what stands in their way.
    pub fn review(&self, edits: &Edits, input: &Input) -> Result<(Order, Prepared), Text> {
        let (model, held, exchange) = (edits.device.model, &input.settings, self.exchange()?);
        if self.reading.trim().is_empty() {
            return Err(text!("exchange-needs-reading"));
        }
        let id = self.takes_id.then(|| Field::Id.parse(&self.new_meter)).transpose()?;
        let mut order =
            Order::for_meter(model, held, Settings::from_iter(id), &self.label()?, &self.reading)?;
        (order.exchange, order.is_forced) = (Some(exchange), self.is_forced);
        match edits.device.prepare(&edits.whole(input), &order.resolve(model, held).0) {
            Ok(prepared) => Ok((order, prepared)),
            Err(problems) => Err(Error::from(problems).text().clone()),
        }
    }
}
