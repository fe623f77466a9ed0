//! The record of a meter exchange.

use serde::{Deserialize, Serialize};

use crate::text;
use crate::text::Text;

/// What the old meter and the adapter showed when the meter was exchanged. The figures are decimal numbers
/// with a point, all in `unit`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Exchanged {
    /// The symbol on the old meter's dial, such as `m³`.
    pub unit: String,
    /// The old meter's dial.
    pub old_reading: String,
    /// The adapter's count just before the write; `None` if it was unreadable or of another quantity.
    pub adapter_reading: Option<String>,
    /// The adapter's count less the old dial, which is negative if pulses were lost.
    pub difference: Option<String>,
    /// The old meter's number; empty if it is not known.
    pub old_meter: String,
    /// The new meter's number, likewise.
    pub new_meter: String,
}

impl Exchanged {
    /// Names and values for people.
    pub fn rows(&self) -> Vec<[Text; 2]> {
        let figure = |number: &String| Text::join([Text::decimal(number), Text::from(&self.unit)], " ");
        let name = |number: &String| Some(Text::from(number)).filter(|_| !number.is_empty());
        let rows = [
            (text!("exchange-old-meter"), name(&self.old_meter)),
            (text!("exchange-old-reading"), Some(figure(&self.old_reading))),
            (text!("exchange-adapter-reading"), self.adapter_reading.as_ref().map(figure)),
            (text!("exchange-difference"), self.difference.as_ref().map(figure)),
            (text!("exchange-new-meter"), name(&self.new_meter)),
        ];
        rows.into_iter().filter_map(|(name, value)| Some([name, value?])).collect()
    }
}
