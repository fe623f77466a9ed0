//! One way to represent a meter on a model, and how good it is.

use std::cmp::Reverse;

use mbus_proto::Unit;
use num_traits::Zero;

use super::Meter;
use super::label::{Amount, base_units, dial_unit};
use super::number::{Exact, decimal, distance, exact};
use crate::device::model::{Model, PulseLimits};
use crate::text;
use crate::text::Text;
use crate::values::field::Value;
use crate::values::settings::Settings;
use crate::values::units;

/// A counter has room if it reaches the end of a dial of five digits, and ten times the reading.
const DIAL_END: u32 = 99_999;
const GROWTH: u8 = 10;

/// Settings for a meter.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proposal {
    /// The unit and, as far as they were asked for, multiplier, divisor and counter.
    pub settings: Settings,
    /// Whether the device starts at exactly the reading and adds exactly the pulse value.
    pub is_exact: bool,
    /// Whether the counter can run to 99,999 kWh, GJ, m³, t or h, and to ten times the reading.
    pub has_room: bool,
    /// The settings in a line: "Unit 10 l, multiplier 1, divisor 1, counter 4512".
    pub summary: Text,
    /// The resolution, and how far the counter can run.
    pub range: Text,
    /// By how much it is off; empty if it is exact.
    pub errors: Vec<Text>,
}

pub(super) struct Candidate<'a> {
    meter: &'a Meter,
    unit: Unit,
    /// The unit in base units.
    size: Exact,
    factors: Option<(u16, u16)>,
    counter: Option<u64>,
    /// What the device adds per pulse, and where it starts, in base units.
    pulse: Exact,
    start: Exact,
    highest: u64,
}

impl<'a> Candidate<'a> {
    /// The best that `model` can do in `unit`, with the pulse value `kept` if `meter` has none.
    pub fn new(model: &Model, meter: &'a Meter, unit: Unit, kept: Option<(u16, u16)>) -> Option<Self> {
        let size = base_units(unit.size()?);
        let factors = match meter.pulse.as_ref().zip(model.pulse_limits.as_ref()) {
            Some((pulse, limits)) => Some(nearest_fraction(&(&pulse.value / &size), limits)?),
            None => kept,
        };
        let step = factors.map_or(exact(1u8), |(up, down)| exact(up) / exact(down.max(1)));
        let is_scaled = model.scales_on_reading() && !step.is_zero();
        let limit = exact(model.max_counter);
        let highest = if is_scaled { (&limit * &step).min(limit) } else { limit }.floor();

        let wanted = meter.reading.as_ref().map_or_else(Exact::zero, |reading| &reading.value / &size);
        let (count, start) = match is_scaled {
            // The register holds whole pulses, and is given the fewest that show the count.
            true => {
                let count = ((wanted / &step).floor() * &step).floor();
                (count.clone(), (count / &step).ceil() * &step)
            }
            false => (wanted.floor(), wanted.floor()),
        };
        let whole = |number: Exact| u64::try_from(number.to_integer()).ok();
        let (count, highest) =
            whole(count).zip(whole(highest)).filter(|(count, highest)| count <= highest)?;
        let counter = meter.reading.as_ref().map(|_| count);
        Some(Self { meter, unit, factors, counter, pulse: step * &size, start: start * &size, size, highest })
    }

    pub fn pulse_error(&self) -> Exact {
        error(&self.meter.pulse, &self.pulse)
    }

    pub fn is_exact(&self) -> bool {
        self.pulse_error().is_zero() && error(&self.meter.reading, &self.start).is_zero()
    }

    pub fn has_room(&self) -> bool {
        let dial = self.unit.size().map_or_else(Exact::zero, |size| dial_unit(size.0) * exact(DIAL_END));
        exact(self.highest) * &self.size >= dial.max(&self.start * exact(GROWTH))
    }

    /// Lower is better. Every unit that shows each pulse in full has the same, finest, resolution; among
    /// those the largest leaves the most room.
    pub fn rank(&self) -> impl Ord + use<> {
        let shows_every_pulse = matches!(self.factors, Some((_, 1)));
        let coarseness = (self.has_room() && !shows_every_pulse).then(|| self.size.clone());
        let reading_error = error(&self.meter.reading, &self.start);
        (
            !self.is_exact(),
            self.pulse_error(),
            !self.has_room(),
            reading_error,
            coarseness,
            Reverse(self.size.clone()),
        )
    }

    pub fn proposal(&self) -> Proposal {
        let (numerator, denominator) = self.factors.unzip();
        let settings = Settings {
            unit: Some(self.unit),
            numerator,
            denominator,
            counter: self.counter,
            ..Settings::default()
        };
        let named = |value: Value| Text::join([value.field().label(), value.text()], " ");
        let range = if self.has_room() { text!("assistant-range") } else { text!("assistant-range-short") };

        let off = |amount: &Amount, actual: &Exact, message: Text, times: u16| {
            let error = distance(&amount.value, actual);
            let direction = if *actual > amount.value {
                text!("assistant-too-much")
            } else {
                text!("assistant-too-little")
            };
            let message = message.with("error", amount.symbol.show(&(&error * exact(times))));
            (!error.is_zero()).then(|| message.with("direction", direction))
        };
        let pulse_error = self.meter.pulse.as_ref().and_then(|pulse| {
            let percent = decimal(&(self.pulse_error() / &pulse.value * exact(100u8)));
            off(pulse, &self.pulse, text!("assistant-pulse-error", percent = percent), 1000)
        });
        let reading_error = self
            .meter
            .reading
            .as_ref()
            .and_then(|reading| off(reading, &self.start, text!("assistant-reading-error"), 1));
        Proposal {
            settings,
            is_exact: self.is_exact(),
            has_room: self.has_room(),
            summary: Text::join(settings.values().map(named), ", "),
            range: range
                .with("unit", units::name(self.unit))
                .with("highest", units::reading(self.highest, self.unit)),
            errors: pulse_error.into_iter().chain(reading_error).collect(),
        }
    }
}

fn error(wanted: &Option<Amount>, actual: &Exact) -> Exact {
    wanted.as_ref().map_or_else(Exact::zero, |wanted| distance(&wanted.value, actual))
}

/// The fraction within `limits` that is nearest to `value`; `None` if that is more than a tenth off.
///
/// Walks down the Stern-Brocot tree, where all between two neighbours has larger terms than their mediant.
fn nearest_fraction(value: &Exact, limits: &PulseLimits) -> Option<(u16, u16)> {
    let (mut below, mut above) = ((0, 1), (1, 0));
    loop {
        let (up, down) = (below.0 + above.0, below.1 + above.1);
        if up > *limits.numerators.end() || down > *limits.denominators.end() {
            break;
        }
        match (value.denom() * up).cmp(&(value.numer() * down)) {
            std::cmp::Ordering::Equal => return Some((up, down)),
            std::cmp::Ordering::Less => below = (up, down),
            std::cmp::Ordering::Greater => above = (up, down),
        }
    }
    let off = |(up, down): &(u16, u16)| distance(&(exact(*up) / exact(*down)), value);
    let nearest = [below, above].into_iter().filter(|(_, down)| *down > 0).min_by_key(off)?;
    (off(&nearest) * exact(10u8) <= *value).then_some(nearest)
}
