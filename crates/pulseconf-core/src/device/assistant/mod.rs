//! The pulse assistant: from a meter's label and dial to unit, multiplier, divisor and counter.

pub(crate) mod exchange;
pub(crate) mod figure;
pub(crate) mod fitting;
pub(crate) mod label;
mod medium;
pub(crate) mod number;
mod proposal;
pub(crate) mod ratio;

use mbus_proto::{Medium, Unit};
use num_traits::Zero;

use crate::device::model::Model;
use crate::text;
use crate::text::Text;
use crate::values::field::{Field, Value};
use crate::values::settings::Settings;
use crate::values::units;
pub use exchange::Exchange;
use label::Amount;
pub use medium::fitting_media;
use proposal::Candidate;
pub use proposal::Proposal;
use ratio::Ratio;

/// What the assistant makes of a label and a dial.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Advice {
    /// How each text was understood. Always show it: a misread mark is a factor of a thousand.
    pub understood: Vec<Text>,
    /// The best first. Empty while too little is typed.
    pub proposals: Vec<Proposal>,
    /// What is missing, or that nothing is exact.
    pub notes: Vec<Text>,
}

/// Proposes settings for a meter whose label says `pulse_value` and whose dial says `reading`.
///
/// Without a reading the proposals have no counter. Without a pulse value there are none on a model that
/// needs one, as another unit would change what a pulse is worth: see [`advise_reading`].
pub fn advise(
    model: &Model,
    medium: Option<Medium>,
    pulse_value: &str,
    reading: &str,
) -> Result<Advice, Text> {
    Meter::parse(pulse_value, reading)?.advise(model, medium)
}

/// The text for a `pulse_value` behind a current transformer with this `ratio`, such as `200/5 A` or `40`.
/// Wherever that text is given, both the pulse value and the reading are multiplied by the ratio.
pub fn behind_transformer(pulse_value: &str, ratio: &str) -> Result<String, Text> {
    match (ratio.trim(), Ratio::split_off(pulse_value).1) {
        ("", _) => Ok(pulse_value.to_owned()),
        (_, Some(_)) => Err(text!("assistant-two-ratios")),
        (ratio, None) => Ratio::parse(ratio).map(|_| format!("{pulse_value} CT {ratio}")),
    }
}

/// Proposes the counter for `reading` on an input that keeps the unit and pulse value of `held`.
pub fn advise_reading(model: &Model, held: &Settings, reading: &str) -> Result<Advice, Text> {
    Meter::parse("", reading)?.advise_keeping(model, held)
}

/// What is known of the meter on an input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Meter {
    pub pulse: Option<Amount>,
    pub reading: Option<Amount>,
}

impl Meter {
    pub(crate) fn parse(pulse_value: &str, reading: &str) -> Result<Self, Text> {
        let read = |typed: &str, parse: fn(&str) -> Result<Amount, Text>| {
            Some(typed.trim()).filter(|typed| !typed.is_empty()).map(parse).transpose()
        };
        let (pulse_value, ratio) = Ratio::split_off(pulse_value);
        let mut meter =
            Self { pulse: read(pulse_value, label::pulse_value)?, reading: read(reading, label::reading)? };
        if let Some(ratio) = ratio {
            meter.pulse.iter_mut().chain(&mut meter.reading).try_for_each(|amount| ratio.apply(amount))?;
        }
        Ok(meter)
    }

    fn amounts(&self) -> impl Iterator<Item = &Amount> {
        self.pulse.iter().chain(&self.reading)
    }

    fn is_measured_in(&self, unit: Unit) -> bool {
        self.amounts().all(|amount| unit.size().is_some_and(|size| size.0 == amount.symbol.dimension))
    }

    /// Says why no device could count this meter as `medium`.
    pub(crate) fn check(&self, medium: Option<Medium>) -> Result<(), Text> {
        let unit =
            Unit::all().find(|unit| self.is_measured_in(*unit)).ok_or(text!("assistant-two-quantities"))?;
        match (self.amounts().next(), medium) {
            (Some(amount), Some(medium)) if !units::fits(unit, medium) => {
                let amount = amount.symbol.show(&amount.value);
                Err(text!("warn-unit-medium", unit = amount, medium = Value::Medium(medium).text()))
            }
            _ => Ok(()),
        }
    }

    fn advise(&self, model: &Model, medium: Option<Medium>) -> Result<Advice, Text> {
        self.check(None)?;
        let mut advice = match (&self.pulse, &self.reading) {
            (None, None) => return Ok(Advice::default()),
            (None, Some(_)) if model.pulse_limits.is_some() => {
                Advice { notes: vec![text!("assistant-needs-pulse-value")], ..self.advice(Vec::new()) }
            }
            _ => self.advise_among(model, model.units())?,
        };
        advice.notes.extend(self.check(medium).err());
        Ok(advice)
    }

    /// The proposals in any of `units`; there is at least one.
    pub(crate) fn advise_among(
        &self,
        model: &Model,
        units: impl Iterator<Item = Unit>,
    ) -> Result<Advice, Text> {
        if !model.has(if self.pulse.is_some() { Field::Numerator } else { Field::Counter }) {
            return Err(text!("limit-no-field", model = model.label()));
        }
        let units = units.filter(|unit| self.is_measured_in(*unit));
        let mut candidates: Vec<_> =
            units.filter_map(|unit| Candidate::new(model, self, unit, None)).collect();
        candidates.sort_by_cached_key(Candidate::rank);
        let best =
            candidates.first().ok_or_else(|| text!("assistant-out-of-range", model = model.label()))?;

        // Something inexact is an alternative only to what is itself inexact, or short of room.
        let (pulse_error, is_ideal) = (best.pulse_error(), best.is_exact() && best.has_room());
        candidates.retain(|candidate| match is_ideal {
            true => candidate.is_exact(),
            false => candidate.pulse_error().is_zero() == pulse_error.is_zero(),
        });
        Ok(self.advice(candidates))
    }

    /// The one proposal in the unit and with the pulse value of `held`.
    pub(crate) fn advise_keeping(&self, model: &Model, held: &Settings) -> Result<Advice, Text> {
        if self.reading.is_none() {
            return Ok(Advice::default());
        }
        let unit = held.unit.ok_or_else(|| text!("limit-no-field", model = model.label()))?;
        if !self.is_measured_in(unit) {
            return Err(text!("assistant-other-unit", unit = Value::Unit(unit).text()));
        }
        let candidate = Candidate::new(model, self, unit, held.pulse_value());
        Ok(self
            .advice(vec![candidate.ok_or_else(|| text!("assistant-out-of-range", model = model.label()))?]))
    }

    fn advice(&self, candidates: Vec<Candidate<'_>>) -> Advice {
        let is_inexact = candidates.first().is_some_and(|best| !best.is_exact());
        Advice {
            understood: self.amounts().map(|amount| amount.words.clone()).collect(),
            proposals: candidates.iter().map(Candidate::proposal).collect(),
            notes: is_inexact.then(|| text!("assistant-nothing-exact")).into_iter().collect(),
        }
    }
}
