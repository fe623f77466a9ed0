//! A count or a pulse's worth, whatever unit and ratio give it.

use std::cmp::Ordering;

use mbus_proto::Dimension;
use num_traits::Zero;

use super::label::{Amount, base_units};
use super::number::{Exact, exact, power_of_ten};
use crate::text::Text;
use crate::values::settings::Settings;
use crate::values::units;

/// Figures of different quantities are neither equal nor ordered.
#[derive(Clone, Debug)]
pub(crate) struct Figure {
    /// `None` for a unit that the standard gives no size.
    pub dimension: Option<Dimension>,
    /// In base units.
    pub value: Exact,
    /// Exactly, in a form that [`Self::parse`] reads in either language.
    pub text: Text,
}

impl Figure {
    /// The count of `settings`.
    pub fn count(settings: &Settings) -> Option<Self> {
        Self::in_unit(exact(settings.counter?), settings, settings.reading()?)
    }

    /// What one pulse adds under `settings`.
    pub fn pulse(settings: &Settings) -> Option<Self> {
        let (up, down) = settings.pulse_value().unwrap_or((1, 1));
        let text = units::pulse(up, down.max(1), settings.unit?);
        Self::in_unit(exact(up) / exact(down.max(1)), settings, text)
    }

    fn in_unit(number: Exact, settings: &Settings, text: Text) -> Option<Self> {
        let size = settings.unit?.size();
        let value = number * size.map_or(exact(1u8), base_units);
        Some(Self { dimension: size.map(|size| size.0), value, text })
    }

    /// Reads `45.120 m³`, `45,120 m³` or `10/64 kWh`. A mark is always a decimal one.
    pub fn parse(written: &str) -> Option<Self> {
        let (spelt, symbol) = written.split_once(' ')?;
        let size = if symbol.starts_with('×') { None } else { Some(units::symbol(symbol)?) };
        let digits = |digits: &str| digits.parse::<u128>().ok().map(exact);
        let number = match (spelt.split_once('/'), spelt.split_once(['.', ','])) {
            (Some((up, down)), _) => digits(up)? / digits(down).filter(|down| !down.is_zero())?,
            (_, Some((whole, rest))) => digits(&[whole, rest].concat())? / power_of_ten(rest.len() as i32),
            _ => digits(spelt)?,
        };
        let text = Text::join([Text::decimal(spelt.replace(',', ".")), symbol.into()], " ");
        let value = number * size.map_or(exact(1u8), base_units);
        Some(Self { dimension: size.map(|size| size.0), value, text })
    }

    pub fn is_zero(&self) -> bool {
        self.value.is_zero()
    }

    /// By how much it is more than `start`, in whole units of `settings`; `None` if by less than one.
    pub fn beyond(&self, start: &Self, settings: &Settings) -> Option<Self> {
        let more = (self > start).then(|| Self { value: &self.value - &start.value, ..self.clone() })?;
        Self::count(&Settings { counter: more.counted_in(settings).filter(|units| *units > 0), ..*settings })
    }

    /// How many whole units of `settings` it is.
    pub fn counted_in(&self, settings: &Settings) -> Option<u64> {
        let one = Self::count(&Settings { counter: Some(1), ..*settings })?;
        (one.dimension == self.dimension).then(|| (&self.value / one.value).to_integer().try_into().ok())?
    }
}

impl From<&Amount> for Figure {
    fn from(amount: &Amount) -> Self {
        let Amount { value, symbol, .. } = amount;
        Self { dimension: Some(symbol.dimension), value: value.clone(), text: symbol.show(value) }
    }
}

impl PartialEq for Figure {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl Eq for Figure {}

impl PartialOrd for Figure {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.dimension == other.dimension).then(|| self.value.cmp(&other.value))
    }
}

#[cfg(test)]
mod tests {
    use mbus_proto::Unit;

    use super::*;
    use crate::text::Language;

    #[test]
    fn every_figure_reads_back_from_its_words() {
        for unit in (0..=0x7F).filter_map(Unit::from_vif) {
            for (up, down, count) in
                [(1, 1, 0), (10, 64, 78_346), (25, 1, 1 << 47), (1, 3, 1), (5, 2, 45_120)]
            {
                let (numerator, denominator, counter) = (Some(up), Some(down), Some(count));
                let settings =
                    Settings { unit: Some(unit), numerator, denominator, counter, ..Settings::default() };
                for figure in [Figure::count(&settings).unwrap(), Figure::pulse(&settings).unwrap()] {
                    for words in Language::ALL.map(|language| figure.text.render(language)) {
                        assert_eq!(Figure::parse(&words), Some(figure.clone()), "{words}");
                    }
                }
            }
        }
    }
}
