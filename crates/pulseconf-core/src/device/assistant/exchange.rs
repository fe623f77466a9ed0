//! A meter exchange: the old meter's dial, held against the adapter's count.

use num_traits::Zero;

use super::figure::Figure;
use super::fitting::{amount, worth};
use super::label::{self, Amount};
use super::number::{Exact, decimal, distance, exact};
use super::ratio::Ratio;
use crate::text;
use crate::text::Text;
use crate::values::exchanged::Exchanged;
use crate::values::settings::Settings;

/// The count may miss the old dial by this part of the way to the new one.
const TOLERANCE: u8 = 20;

/// The meter that was taken out, and the number of the one that came in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exchange {
    pub(crate) old: Amount,
    pub(crate) old_meter: String,
    pub(crate) new_meter: String,
    /// The record from when it was first written, if this write only corrects that.
    pub(crate) first: Option<Exchanged>,
    /// The exchange was made earlier, so what the input has counted beyond the old dial is the new meter's.
    pub(crate) carries_over: bool,
}

impl Exchange {
    /// Reads the old meter's dial, such as `65.120 m³`. The meters' numbers may be empty.
    pub fn new(old_reading: &str, old_meter: &str, new_meter: &str) -> Result<Self, Text> {
        let [old_meter, new_meter] = [old_meter, new_meter].map(|number| number.trim().to_owned());
        Ok(Self {
            old: label::reading(old_reading.trim())?,
            old_meter,
            new_meter,
            first: None,
            carries_over: false,
        })
    }

    /// The same with the old dial multiplied by the transformer's ratio that `pulse_value` names, if any.
    pub fn beside(mut self, pulse_value: &str) -> Result<Self, Text> {
        Ratio::split_off(pulse_value).1.map_or(Ok(()), |ratio| ratio.apply(&mut self.old))?;
        Ok(self)
    }

    /// The record for an input that holds `held` and gets `change`. Where a meter's number is not given and
    /// the ID changes, the ID stands for it.
    pub fn record(&self, held: &Settings, change: &Settings) -> Exchanged {
        let figure = |value: &Exact| decimal(&(value / &self.old.symbol.size)).to_string();
        let difference = |count: &Exact| {
            let sign = if *count < self.old.value { "-" } else { "" };
            format!("{sign}{}", figure(&distance(count, &self.old.value)))
        };
        let is_renamed = change.id.is_some_and(|id| held.id != Some(id));
        let number = |given: &String, earlier: Option<&String>, settings: &Settings| {
            let id = settings.id.filter(|_| is_renamed).map(|id| id.to_string());
            let mut numbers = [given].into_iter().chain(earlier).cloned().chain(id);
            numbers.find(|number| !number.is_empty()).unwrap_or_default()
        };
        let first = self.first.as_ref();
        let count = match first.filter(|_| self.doubt(held, &held.with(*change)).is_some()) {
            Some(first) => first.adapter_reading.as_ref().and_then(|count| in_base_units(count, first)),
            None => self.comparable(held),
        };
        Exchanged {
            unit: self.old.symbol.name.clone(),
            old_reading: figure(&self.old.value),
            adapter_reading: count.as_ref().map(figure),
            difference: count.as_ref().map(difference),
            old_meter: number(&self.old_meter, first.map(|first| &first.old_meter), held),
            new_meter: number(&self.new_meter, None, change),
        }
    }

    /// Says why the count of `held` is not the old meter's, if it is not: the exchange may have been written
    /// already, or be meant for another input. `target` has the new meter's reading.
    pub(crate) fn doubt(&self, held: &Settings, target: &Settings) -> Option<Text> {
        let new = self.comparable(target).unwrap_or_else(Exact::zero);
        let way = distance(&self.old.value, &new);
        // A dial is read finer than one pulse, so that much is allowed too, while the two meters stay apart.
        let pulse = worth(held).map_or_else(Exact::zero, |(_, pulse)| pulse).min(&way / exact(3u8));
        let tolerance = self.tolerance(&new).max(pulse);
        let is_old =
            self.comparable(held).is_some_and(|count| distance(&count, &self.old.value) <= tolerance);
        let count = held.reading().unwrap_or_else(|| text!("value-unreadable"));
        (!is_old)
            .then(|| text!("exchange-not-old", count = count, old = self.old.symbol.show(&self.old.value)))
    }

    /// How far a count may be from the old dial, if the `new` meter starts there.
    pub(crate) fn tolerance(&self, new: &Exact) -> Exact {
        distance(&self.old.value, new) / exact(TOLERANCE)
    }

    /// Whether it is the exchange that was `made`.
    pub(crate) fn is(&self, made: &Exchanged) -> bool {
        has_old_dial(made, &self.old) && made.takes_out(&self.old_meter)
    }

    pub(crate) fn carrying_over(self) -> Self {
        Self { carries_over: true, ..self }
    }

    /// For an adapter that has never counted the old meter, so that its count is not held against the old dial.
    pub(crate) fn on_another_adapter(self) -> Self {
        let blank = self.record(&Settings::default(), &Settings::default());
        Self { first: self.first.clone().or(Some(blank)), ..self }
    }

    /// The count of `target` with the whole pulses that `held` has counted beyond the old dial, at their new worth.
    pub(crate) fn carried_count(&self, held: &Settings, target: &Settings) -> Option<u64> {
        let (count, (_, old_pulse)) = (self.comparable(held)?, worth(held).filter(|(_, it)| !it.is_zero())?);
        let pulses = if count > self.old.value {
            ((count - &self.old.value) / old_pulse).floor()
        } else {
            Exact::zero()
        };
        let start = Figure::count(target)?;
        Figure { value: &start.value + pulses * Figure::pulse(target)?.value, ..start }.counted_in(target)
    }

    /// This exchange after those in `records`. If it is among them, the old meter's count is long gone.
    pub(crate) fn after<'a>(self, mut records: impl Iterator<Item = &'a Exchanged>) -> Self {
        let first = records.find(|record| self.is(record)).cloned();
        Self { first: self.first.clone().or(first), ..self }
    }

    /// The count of `settings` in base units, if it is of the old meter's quantity.
    fn comparable(&self, settings: &Settings) -> Option<Exact> {
        amount(settings)
            .filter(|(dimension, _)| *dimension == self.old.symbol.dimension)
            .map(|(_, count)| count)
    }
}

/// Whether `record` has this `old` dial, in whatever unit.
pub(crate) fn has_old_dial(record: &Exchanged, old: &Amount) -> bool {
    in_base_units(&record.old_reading, record).is_some_and(|dial| dial == old.value)
}

/// Whether `count` is about where the old meter of `record` was taken out.
pub(crate) fn is_near_old_dial(record: &Exchanged, count: &Figure) -> bool {
    let dial = in_base_units(&record.old_reading, record).filter(|dial| !dial.is_zero());
    dial.is_some_and(|dial| distance(&dial, &count.value) <= &dial / exact(TOLERANCE))
}

fn in_base_units(number: &str, record: &Exchanged) -> Option<Exact> {
    Figure::parse(&format!("{number} {}", record.unit)).map(|figure| figure.value)
}
