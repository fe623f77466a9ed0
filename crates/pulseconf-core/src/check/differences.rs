//! What a plan says of an input that a check has read.

use crate::device::Device;
use crate::device::assistant::Meter;
use crate::device::assistant::fitting::{amount, worth};
use crate::device::assistant::label::Amount;
use crate::device::input::Input;
use crate::plan::Plan;
use crate::plan::row::Row;
use crate::session::input_history;
use crate::session::journal::Entry;
use crate::site::Reached;
use crate::site::record::{Fate, History};
use crate::site::rule::has_fallen_due;
use crate::text;
use crate::text::Text;
use crate::values::field::{Field, Value};
use crate::values::settings::Settings;

/// A plan and the journal, held against the bus.
pub(crate) struct Audit<'a> {
    plan: &'a Plan,
    history: History<'a>,
}

/// What one row says of one input.
#[derive(Default)]
pub(crate) struct Verdict {
    /// Where the input does not hold the row's values, and the values that it lacks.
    pub differences: Vec<Text>,
    pub lacking: Settings,
    /// The row's reading, as the input would hold it.
    pub reading: Option<Settings>,
    pub todays_dial: Option<Amount>,
}

impl<'a> Audit<'a> {
    pub fn new(plan: &'a Plan, journal: &'a [Entry]) -> Self {
        Self { plan, history: History::new(plan, journal) }
    }

    pub fn verdict(&self, reached: &Reached, device: &Device, input: &Input) -> Verdict {
        let Some(row) = self.plan.rows.iter().find(|row| row.number == reached.row) else {
            return Verdict::default();
        };
        let (model, held) = (device.model, input.settings);
        let mut verdict = Verdict { todays_dial: row.check_reading.clone(), ..Verdict::default() };
        if let Some(entry) = self.history.other_device(row, model, input) {
            verdict.differences.push(text!(
                "finding-other-adapter",
                known = Value::text_or_unset(input_history::before(entry).get(Field::Id))
            ));
        }
        let other_model = row.model.filter(|expected| *expected != model);
        verdict.differences.extend(
            other_model.map(|expected| {
                text!("finding-other-model", found = model.label(), wanted = expected.label())
            }),
        );

        // Where the row has a label, any unit and ratio will do that make a pulse worth as much.
        let is_labelled = row.meter.pulse.is_some();
        let is_lacking = |value: &Value| match value.field() {
            Field::Counter | Field::Clock => false,
            Field::Unit | Field::Numerator | Field::Denominator if is_labelled => false,
            Field::NextDueDate if has_fallen_due(input, &row.settings) => false,
            field => held.get(field) != Some(*value),
        };
        verdict.lacking = row.settings.filter(is_lacking);
        let line = |field: Text, found: Text, wanted: Text| {
            text!("finding-value", field = field, found = found, wanted = wanted)
        };
        verdict.differences.extend(
            verdict
                .lacking
                .values()
                .map(|value| line(value.field().label(), input.shown(value.field()), value.text())),
        );
        if let Some(pulse) = row
            .meter
            .pulse
            .as_ref()
            .filter(|pulse| worth(&held) != Some((pulse.symbol.dimension, pulse.value.clone())))
        {
            let found = held.pulse().unwrap_or_else(|| text!("value-unreadable"));
            verdict.differences.push(line(text!("report-pulse"), found, pulse.symbol.show(&pulse.value)));
            let label = Meter { reading: None, ..row.meter.clone() };
            verdict.lacking =
                verdict.lacking.with(label.settings(model, &held, Settings::default()).unwrap_or_default());
        }
        self.add_reading(row, device, input, &mut verdict);
        verdict
    }

    fn add_reading(&self, row: &Row, device: &Device, input: &Input, verdict: &mut Verdict) {
        let held = input.settings;
        let Some(order) =
            row.order(device.model, &held).ok().filter(|order| order.settings.counter.is_some())
        else {
            return;
        };
        let target = held.with(order.settings);
        // A count cannot be below the reading that it started from, unless the journal knows why.
        let is_below =
            amount(&held).zip(amount(&target)).is_some_and(|(now, then)| now.0 == then.0 && now.1 < then.1);
        let is_open = is_below || (order.exchange.is_some() && order.doubt(&held).is_none());
        match (
            is_open,
            self.history.fate(row, &order, device.model, input),
            held.reading().zip(target.reading()),
        ) {
            (true, Fate::Unused | Fate::NotTaken | Fate::Undone, Some((found, wanted))) => {
                verdict.differences.push(text!("finding-reading-unwritten", found = found, wanted = wanted));
            }
            _ => verdict.reading = Some(target),
        }
    }
}
