//! Today's dial, held against the adapter's count.

use num_traits::{One, Zero};

use super::Seen;
use crate::device::Device;
use crate::device::assistant::Meter;
use crate::device::assistant::figure::Figure;
use crate::device::assistant::fitting::{SLACK_PULSES, amount, dial_agrees, worth};
use crate::device::assistant::label::{self, Amount};
use crate::device::assistant::number::{Exact, decimal, distance, exact, power_of_ten};
use crate::device::input::Input;
use crate::device::model::Model;
use crate::session::Session;
use crate::session::journal::RowStamp;
use crate::site::ledger;
use crate::site::rule::Verdict;
use crate::site::tie::History;
use crate::text;
use crate::text::Text;
use crate::text::error::Error;
use crate::values::field::Field;
use crate::values::register::RegisterName;
use crate::values::settings::Settings;

/// Today's dial, as it was typed for an input.
#[derive(Clone, Debug)]
pub(crate) struct Dial {
    pub input: Input,
    pub shown: Amount,
}

impl Dial {
    pub fn typed(device: &Device, number: u8, typed: &str) -> Result<Self, Error> {
        if !device.model.has(Field::Counter) && !device.has_registers() {
            return Err(Error::invalid(text!("check-no-counter", model = device.model.label())));
        }
        Ok(Self {
            input: *device.input(number)?,
            shown: label::reading(typed.trim()).map_err(Error::invalid)?,
        })
    }
}

/// Journals that `dial` has agreed with the count. The `verdict` is that on the input's row.
pub(super) fn note(
    session: &Session,
    seen: &Seen<'_>,
    history: &History,
    verdict: Option<&Verdict>,
    dial: &Amount,
) -> Result<(), Error> {
    let row = seen.point.row.as_ref().filter(|_| seen.point.doubt.is_none());
    let of_row =
        row.zip(verdict).and_then(|(row, verdict)| verdict.news(history.stamp(row), &seen.input.settings));
    // A stamp of no plan ties no row.
    let stamp = of_row.unwrap_or(RowStamp { file: Some(String::new()), ..RowStamp::default() });
    let stamp = RowStamp { dial: Some(Figure::from(dial).text.to_string()), ..stamp };
    ledger::note(session, (seen.device, seen.input.number), row, Settings::default(), Some(stamp))
}

/// With fewer pulses than this, any difference is some factor.
const FEWEST_PULSES: u8 = 5;

/// What is wrong, and the values that would be right; `None` if the two agree. `start` is the reading
/// that was once set.
pub(super) fn compare(
    model: &Model,
    held: &Settings,
    dial: &Amount,
    start: Option<&Figure>,
) -> Option<(Text, Settings)> {
    if dial_agrees(held, dial, start) {
        return None;
    }
    let same_kind = |(dimension, value)| (dimension == dial.symbol.dimension).then_some(value);
    let show = |value: &Exact| dial.symbol.show(value);
    let shown = held.reading().unwrap_or_else(|| text!("value-unreadable"));
    let says = |why: Text| {
        Text::join([text!("finding-dial", dial = show(&dial.value), count = shown.clone()), why], " ")
    };
    let (Some(count), Some(pulse)) = (amount(held).and_then(same_kind), worth(held).and_then(same_kind))
    else {
        return Some((says(text!("finding-dial-other-quantity")), Settings::default()));
    };
    let gap = distance(&count, &dial.value);
    // The nearest that the input can show will do, where the dial is finer than that.
    let remedy = |pulse: Option<Exact>| {
        let meter =
            Meter { pulse: pulse.map(|value| Amount { value, ..dial.clone() }), reading: Some(dial.clone()) };
        let advice = if meter.pulse.is_some() {
            meter.advise_among(model, model.units())
        } else {
            meter.advise_keeping(model, held)
        };
        advice
            .ok()
            .and_then(|advice| advice.proposals.into_iter().next())
            .map(|best| best.settings)
            .unwrap_or_default()
    };
    let pulses = decimal(&if pulse.is_zero() { Exact::zero() } else { (&gap / &pulse).round() });
    let Some(start) = start
        .and_then(|start| same_kind((start.dimension?, start.value.clone())))
        .filter(|start| *start <= count)
    else {
        return Some((says(text!("finding-dial-no-start", gap = show(&gap))), remedy(None)));
    };
    if dial.value < start {
        return Some((says(text!("finding-dial-below-start", start = show(&start))), Settings::default()));
    }
    let (flowed, counted) = (&dial.value - &start, &count - &start);
    let factor = factor(&flowed, &counted, &pulse, &dial.resolution).filter(|_| model.pulse_limits.is_some());
    let remedy = remedy(factor.as_ref().map(|factor| &pulse * factor));
    let why = match factor {
        Some(factor) => {
            // A label says 100 l, where the dial's unit would make it 0.1 m³.
            let is_exact = worth(&remedy).is_some_and(|(_, worth)| worth == &pulse * &factor);
            let right = remedy.pulse().filter(|_| is_exact).unwrap_or_else(|| show(&(&pulse * &factor)));
            text!(
                "finding-dial-factor",
                flowed = show(&flowed),
                counted = show(&counted),
                factor = decimal(&factor),
                right = right,
                pulse = held.pulse()?
            )
        }
        None if counted.is_zero() => text!("finding-dial-no-pulses"),
        None if counted < flowed => text!("finding-dial-lost", gap = show(&gap), pulses = pulses),
        None => text!("finding-dial-extra", gap = show(&gap), pulses = pulses),
    };
    Some((says(why.with("start", show(&start))), remedy))
}

/// What is wrong with a meter's register of this `name`, or else that none of them shows the dial.
pub(super) fn compare_register(device: &Device, name: Option<&RegisterName>, dial: &Amount) -> Option<Text> {
    let registers = match name {
        // That it lacks the register is a finding of its own.
        Some(name) => vec![device.register(name).ok()?],
        None => device.registers(),
    };
    let comparable = registers.iter().filter_map(|register| {
        let shown = register.value.as_ref().ok()?;
        let [count, step] =
            shown.figures().filter(|[count, _]| count.dimension == Some(dial.symbol.dimension))?;
        let agrees = distance(&count.value, &dial.value) <= step.value + &dial.resolution;
        Some((agrees, Text::join([register.name.text(), shown.text()], ": ")))
    });
    let (agreeing, counts): (Vec<bool>, Vec<Text>) = comparable.unzip();
    let text = match counts.is_empty() {
        true => text!("finding-dial-no-register"),
        false => text!("finding-dial-register", counts = Text::join(counts, "; ")),
    };
    (!agreeing.contains(&true)).then(|| text.with("dial", dial.symbol.show(&dial.value)))
}

/// The factor by which `pulse` is off, if one that meters have explains why `flowed` was `counted`. The
/// roundest is tried first: powers of ten, then the steps between them, then a transformer's whole ratios.
fn factor(flowed: &Exact, counted: &Exact, pulse: &Exact, resolution: &Exact) -> Option<Exact> {
    if counted.is_zero() || *counted < pulse * exact(FEWEST_PULSES) {
        return None;
    }
    let decades = |tenths: u8| (-4..=4).map(move |exponent| exact(tenths) * power_of_ten(exponent - 1));
    let usual =
        [10, 20, 50, 25, 40].into_iter().flat_map(decades).map(|factor| (factor, exact(1u8) / exact(100u8)));
    let (ratio, inverse) =
        ((flowed / counted).round(), (!flowed.is_zero()).then(|| (counted / flowed).round()));
    let whole = [Some(ratio), inverse.filter(|inverse| !inverse.is_zero()).map(|inverse| inverse.recip())];
    let candidates = usual.chain(whole.into_iter().flatten().map(|factor| (factor, Exact::zero())));
    let explains = |(factor, leeway): &(Exact, Exact)| {
        let slack = pulse * factor * exact(SLACK_PULSES) + resolution + flowed * leeway;
        // Slack that is a large part of the flow would let any factor pass.
        !factor.is_one()
            && !factor.is_zero()
            && distance(flowed, &(counted * factor)) <= slack.min(flowed / exact(5u8))
    };
    candidates.into_iter().find(explains).map(|(factor, _)| factor)
}
