//! From what is known of a meter to the settings of one input, exactly or not at all.

use mbus_proto::{Dimension, Unit};

use super::figure::Figure;
use super::label::{Amount, base_units};
use super::number::{Exact, distance, exact};
use super::{Advice, Meter};
use crate::device::model::Model;
use crate::text;
use crate::text::Text;
use crate::values::field::{Field, Value};
use crate::values::settings::Settings;
use crate::values::units;

/// One pulse may be under way, and one may come between the look at the dial and the read.
pub(crate) const SLACK_PULSES: u8 = 2;
/// No dial starts again at 0 before this many of its units.
const SHORTEST_DIAL: u16 = 10_000;

/// What a refusal is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    PulseValue,
    Reading,
    Field(Field),
}

impl Meter {
    /// `given`, with what the pulse value and the reading come to on an input of `model` that holds `held`.
    /// Only what is less than one pulse of the reading may be left over, and the text then says so.
    pub(crate) fn settings(
        &self,
        model: &Model,
        held: &Settings,
        given: Settings,
    ) -> Result<(Settings, Option<Text>), (Subject, Text)> {
        let among = |unit| self.advise_among(model, [unit].into_iter());
        let is_exact = |advice: &Advice| advice.proposals.first().is_some_and(|best| best.is_exact);
        let advice = match (&self.pulse, &self.reading, given.unit) {
            (None, None, _) => return Ok((given, None)),
            (None, Some(_), _) => self.advise_keeping(model, &held.with(given)),
            (Some(_), _, Some(unit)) => among(unit),
            // Without a reading, the count is best left in the unit that it has.
            (Some(_), None, None)
                if let Some(Ok(advice)) = held.unit.map(among)
                    && is_exact(&advice) =>
            {
                Ok(advice)
            }
            (Some(_), _, None) => self.advise_among(model, model.units()),
        };
        let subject = if self.pulse.is_some() { Subject::PulseValue } else { Subject::Reading };
        let proposals = advice.map_err(|text| (subject, text))?.proposals;
        let Some(best) = proposals.into_iter().next() else { return Ok((given, None)) };

        let errors = (!best.is_exact).then(|| Text::join(best.errors, " "));
        if let Some(errors) = errors.clone() {
            let counts_exactly = self
                .pulse
                .as_ref()
                .is_none_or(|pulse| worth(&best.settings).is_some_and(|(_, worth)| worth == pulse.value));
            let is_near = (self.reading.as_ref().zip(amount(&best.settings)).zip(worth(&best.settings)))
                .is_some_and(|((reading, (_, count)), (_, pulse))| distance(&reading.value, &count) < pulse);
            if !(counts_exactly && is_near) {
                let text =
                    text!("plan-inexact", model = model.label(), nearest = best.summary, errors = errors);
                return Err((if counts_exactly { Subject::Reading } else { subject }, text));
            }
        }
        let differs =
            |value: &Value| best.settings.get(value.field()).is_some_and(|derived| derived != *value);
        match given.values().find(differs) {
            Some(value) => Err((
                Subject::Field(value.field()),
                text!("plan-disagrees", value = value.text(), derived = best.summary),
            )),
            None => {
                Ok((best.settings.with(given), errors.map(|errors| text!("plan-left-over", errors = errors))))
            }
        }
    }
}

/// The counter of `settings` as an amount that does not depend on the unit.
pub(crate) fn amount(settings: &Settings) -> Option<(Dimension, Exact)> {
    in_base_units(exact(settings.counter?), settings.unit?)
}

/// What one pulse adds under `settings`, likewise.
pub(crate) fn worth(settings: &Settings) -> Option<(Dimension, Exact)> {
    let (up, down) = settings.pulse_value().unwrap_or((1, 1));
    in_base_units(exact(up) / exact(down.max(1)), settings.unit?)
}

/// Whether the count of `held` is what `dial` shows today, or would if it had not rolled over since `start`.
pub(crate) fn dial_agrees(held: &Settings, dial: &Amount, start: Option<&Figure>) -> bool {
    let same_kind = |(dimension, value)| (dimension == dial.symbol.dimension).then_some(value);
    let (Some(count), Some(pulse), Some(unit)) =
        (amount(held).and_then(same_kind), worth(held).and_then(same_kind), held.unit.and_then(Unit::size))
    else {
        return false;
    };
    let ends = std::iter::successors(Some(dial.resolution.clone()), |end| Some(end * exact(10u8)));
    let ends = ends.take(20).filter(|end| {
        *end >= &dial.symbol.size * exact(SHORTEST_DIAL)
            && *end > dial.value
            && start.is_none_or(|start| start.value < *end)
    });
    ends.map(|end| &count % end).chain([count.clone()]).any(|shown| {
        // A dial's last digit and a counter's both drop what lies beyond them.
        let digit = if shown > dial.value { dial.resolution.clone() } else { base_units(unit) };
        distance(&shown, &dial.value) <= &pulse * exact(SLACK_PULSES) + digit
    })
}

fn in_base_units(count: Exact, unit: Unit) -> Option<(Dimension, Exact)> {
    unit.size().map(|size| (size.0, count * base_units(size)))
}

/// `wanted`, with the count that keeps the reading of `held` if a new unit or ratio would alter it. The text
/// says what becomes of a reading that cannot be kept exactly.
pub(crate) fn keeping_the_reading(
    model: &Model,
    held: &Settings,
    wanted: Settings,
) -> (Settings, Option<Text>) {
    let target = held.with(wanted);
    let is_rescaled = model.scales_on_reading() && target.pulse_value() != held.pulse_value();
    let (None, Some(count), Some(from), Some(to)) = (wanted.counter, held.counter, held.unit, target.unit)
    else {
        return (wanted, None);
    };
    if !model.has(Field::Counter) || (from == to && !is_rescaled) {
        return (wanted, None);
    }
    let (converted, is_exact) = convert(count, from, to).unwrap_or((count, count == 0));
    let kept = match target.pulse_value().map(|(up, down)| (u128::from(up), u128::from(down))) {
        Some((up @ 1.., down @ 1..)) if model.scales_on_reading() => {
            // The largest count up to `converted` that a whole number of pulses shows.
            let pulses = ((u128::from(converted) + 1) * down - 1) / up;
            (pulses * up / down) as u64
        }
        _ => converted,
    };
    let loss = text!("reading-altered", from = units::reading(count, from), to = units::reading(kept, to));
    (Settings { counter: Some(kept), ..wanted }, (!is_exact || kept != converted).then_some(loss))
}

/// `count` units of `from` in units of `to`, rounded down, and whether nothing was lost. `None` if they
/// measure different things.
fn convert(count: u64, from: Unit, to: Unit) -> Option<(u64, bool)> {
    let (from, to) = from.size().zip(to.size()).filter(|(from, to)| from.0 == to.0)?;
    let converted = exact(count) * base_units(from) / base_units(to);
    Some((converted.to_integer().try_into().unwrap_or(u64::MAX), converted.is_integer()))
}
