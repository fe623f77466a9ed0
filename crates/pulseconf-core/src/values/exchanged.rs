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

/// Whether two meter numbers can be one meter's. A number that is left out or added later makes no other meter, nor does
/// `W-1` for `w1`, or `815` for `00815`.
pub(crate) fn may_be_one_meter(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(|number| {
        number.replace(|it: char| !it.is_alphanumeric(), "").trim_start_matches('0').to_lowercase()
    });
    one == other || one.is_empty() || other.is_empty()
}

impl Exchanged {
    /// Whether an exchange at the same old dial, which takes out the meter `old_meter`, is this one. In a vacant flat two
    /// meters go at the same dial, and the second is the one that this exchange has put in.
    pub(crate) fn takes_out(&self, old_meter: &str) -> bool {
        let is =
            |known: &str| !known.is_empty() && !old_meter.is_empty() && may_be_one_meter(known, old_meter);
        is(&self.old_meter) || !is(&self.new_meter)
    }

    /// Whether `later` is a record of the same exchange.
    pub(crate) fn is(&self, later: &Self) -> bool {
        (&self.unit, &self.old_reading) == (&later.unit, &later.old_reading)
            && self.takes_out(&later.old_meter)
    }

    /// With the meters' numbers as they are known now, since a list may have corrected them.
    pub(crate) fn with_numbers(self, old_meter: &str, new_meter: &str) -> Self {
        let known = |now: &str, then: String| if now.is_empty() { then } else { now.to_owned() };
        Self {
            old_meter: known(old_meter, self.old_meter),
            new_meter: known(new_meter, self.new_meter),
            ..self
        }
    }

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
