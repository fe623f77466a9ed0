//! What the rows of a plan come to on inputs that were read earlier, without the bus.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use mbus_proto::Address;

use crate::device::Device;
use crate::device::model::Model;
use crate::plan::Plan;
use crate::plan::Problem;
use crate::plan::column::Column;
use crate::plan::row::{CellProblem, Row};
use crate::site::item::Item;
use crate::text::{Language, Text};
use crate::values::field::{Field, Value};
use crate::values::settings::Settings;

type Verdict = Result<Option<Text>, CellProblem>;

/// The columns that show the present value beside what is typed.
const PRESENT: [Column; 6] = [
    Column::PulseValue,
    Column::Reading,
    Column::Field(Field::Primary),
    Column::Field(Field::Id),
    Column::Field(Field::Medium),
    Column::Field(Field::NextDueDate),
];

#[derive(Clone, Debug)]
struct Known {
    model: &'static Model,
    input: Option<u8>,
    held: Settings,
    /// Whether a write has failed, which may have changed that.
    is_unsure: bool,
}

/// Gives hints while a plan is typed. Only [`Plan::survey`] decides what is written. A copy is cheap.
#[derive(Clone, Debug, Default)]
pub struct Advisor {
    known: Arc<Vec<Known>>,
    /// The last verdicts, by their rows' values, as the assistant is too slow to do all rows after each key.
    verdicts: Arc<Mutex<HashMap<String, (Row, Verdict)>>>,
}

/// What an [`Advisor`] has to say.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Hints {
    /// How pulse value and reading were understood, and the settings that they make, by the row's number.
    pub outcomes: BTreeMap<usize, Text>,
    /// What the inputs, as they were last seen, cannot take.
    pub problems: Vec<Problem>,
    /// What each row's input held when it was last seen, by the row's number.
    held: BTreeMap<usize, Settings>,
}

impl Hints {
    /// What the input of row `number` held when it was last seen, for the column of that `name`.
    #[doc(hidden)]
    pub fn present(&self, number: usize, name: &str) -> Option<Text> {
        let held = self.held.get(&number)?;
        match PRESENT.into_iter().find(|column| column.name() == name)? {
            Column::Field(field) => held.get(field).map(Value::text),
            Column::PulseValue => held.pulse(),
            _ => held.reading(),
        }
    }

    /// The longest of those in any row and language, in characters.
    #[doc(hidden)]
    pub fn longest_present(&self, name: &str) -> usize {
        let texts = self.held.keys().filter_map(|number| self.present(*number, name));
        let lengths = |text: Text| Language::ALL.map(|language| text.render(language).chars().count());
        texts.flat_map(lengths).max().unwrap_or(0)
    }
}

impl Advisor {
    /// One that knows the inputs of `devices`.
    pub fn of_devices(devices: &[Device]) -> Self {
        let mut known = Vec::<Known>::new();
        for device in devices {
            for input in &device.inputs {
                let new = Known {
                    model: device.model,
                    input: Some(input.number),
                    held: input.settings,
                    is_unsure: false,
                };
                known.retain(|old| !old.is_same(&new));
                known.push(new);
            }
        }
        Self { known: Arc::new(known), ..Self::default() }
    }

    /// Takes in what a survey or a run has seen.
    pub fn learn(&mut self, items: &[Item]) {
        let mut known = self.known.to_vec();
        for item in items {
            let Some(model) = item.model else { continue };
            let before =
                Known { model, input: item.input, held: item.before, is_unsure: item.failure().is_some() };
            let now =
                Known { held: if item.state.is_settled() { item.after } else { item.before }, ..before };
            known.retain(|old| !old.is_same(&before) && !old.is_same(&now));
            known.push(now);
        }
        *self = Self { known: Arc::new(known), ..Self::default() };
    }

    /// The hints for `plan`. Of a row with a problem of its own, they only say what its input holds.
    pub fn advise(&self, plan: &Plan) -> Hints {
        let mut verdicts = self.verdicts.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut earlier, mut hints) = (std::mem::take(&mut *verdicts), Hints::default());
        let is_sound =
            |row: &&Row| plan.problems.binary_search_by_key(&row.number, |found| found.row).is_err();
        for row in plan.rows.iter().filter(is_sound) {
            let (key, mut bare) = (row.values(), row.clone());
            bare.number = 0;
            let kept = earlier.remove(&key).filter(|(old, _)| *old == bare);
            let verdict = kept.map_or_else(|| self.judge(row), |(_, verdict)| verdict);
            let understood =
                row.meter.pulse.iter().chain(&row.meter.reading).map(|amount| amount.words.clone());
            let words: Vec<Text> = understood.chain(verdict.clone().ok().flatten()).collect();
            hints.outcomes.extend((!words.is_empty()).then(|| (row.number, Text::join(words, " "))));
            hints.problems.extend(verdict.clone().err().map(|(at, text)| plan.problem(row.number, at, text)));
            verdicts.insert(key, (bare, verdict));
        }
        let held = |row: &Row| {
            let held = self.input_of(row).filter(|known| !known.is_unsure)?.held;
            // An input's count is not that of each of its registers.
            Some((row.number, Settings { counter: held.counter.filter(|_| row.register.is_none()), ..held }))
        };
        hints.held = plan.rows.iter().filter_map(held).collect();
        hints
    }

    /// The input of `row`, if only one can be meant.
    fn input_of(&self, row: &Row) -> Option<&Known> {
        let mut matches = self.known.iter().filter(|known| known.is_at(row));
        matches.next().filter(|_| matches.next().is_none())
    }

    fn judge(&self, row: &Row) -> Verdict {
        let (model, held) = match (self.input_of(row), row.model) {
            (Some(known), _) => (known.model, known.held),
            // With both, nothing depends on what the input holds.
            (None, Some(model)) if row.meter.pulse.is_some() && row.meter.reading.is_some() => {
                (model, Settings::default())
            }
            _ => return Ok(None),
        };
        // A scan hears only a meter's first telegram, and its clock may be in a later one.
        let is_known = |value: &Value| model.inputs > 0 || !matches!(value, Value::Clock(_));
        for value in
            row.settings.values().filter(is_known).filter(|value| held.get(value.field()) != Some(*value))
        {
            model.check(value).map_err(|text| (row.source(value.field()), text))?;
        }
        let settings = row.order(model, &held)?.settings;
        let worked_out = Settings { counter: settings.counter, ..settings.scale() };
        let named = |value: Value| Text::join([value.field().label(), value.text()], " ");
        let summary = Text::join(worked_out.values().map(named), ", ");
        Ok((!worked_out.is_empty()).then(|| Text::join([model.label(), summary], ": ")))
    }
}

impl Known {
    fn is_same(&self, other: &Self) -> bool {
        (self.model.name, self.input, self.held.id) == (other.model.name, other.input, other.held.id)
    }

    fn is_at(&self, row: &Row) -> bool {
        let answers = match row.address {
            // Once a plan has moved its inputs, another one may be at the row's address.
            address if let Some(written) = row.written.as_ref().filter(|it| it.address == address) => {
                self.held.id == Some(written.id)
            }
            Address::Primary(primary) => self.held.primary == Some(primary),
            Address::Secondary(selection) => self.held.id == Some(selection.0.id),
            _ => false,
        };
        answers && row.input.is_none_or(|input| self.input == Some(input))
    }
}
