//! The plan held against the bus, without writing anything.

use mbus_proto::Baud;

use super::column::Column;
use super::job::Job;
use super::locate::{Finder, Moved};
use super::resume::{self, Attempt, Counter};
use super::row::{Fault, Row, misfit};
use super::{Plan, Problem, conflicts};
use crate::device::Device;
use crate::device::model::Scope;
use crate::report::{Item, State};
use crate::session::Session;
use crate::session::journal::Entry;
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::values::field::Field;
use crate::values::remark::Remark;
use crate::values::settings::Settings;
use crate::values::units;

/// What a plan would do to the bus as it is now.
#[derive(Clone, Debug)]
pub struct Survey {
    pub(super) items: Vec<Item>,
    pub(super) jobs: Vec<Job>,
    pub(super) problems: Vec<Problem>,
}

impl Plan {
    /// Reads every row's input, at `baud` or else at the rate it answers at, and checks the whole plan.
    /// `progress` gets the steps done and their number.
    ///
    /// Fails only if the port does, or on cancel. An input that is missing or protected is a failed item,
    /// which does not keep the others from being written.
    pub fn survey(
        &self,
        session: &mut Session,
        baud: Option<Baud>,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Survey> {
        let journal = session.journal().read()?.entries;
        let mut finder = Finder::new(session, &self.rows, &journal, baud);
        let mut survey = Survey { items: Vec::new(), jobs: Vec::new(), problems: self.problems.clone() };
        let steps = 2 * self.rows.len();
        for (index, row) in self.rows.iter().enumerate() {
            progress(index, steps);
            let mut item = Item {
                row: Some(row.number),
                location: row.location.clone(),
                input: row.input,
                ..Item::at(row.address)
            };
            match finder.locate(row)? {
                Err(error) => item.state = State::Failed(error),
                Ok((device, moved)) => {
                    let (job, faults) = Job::new(index, row, device, moved, &journal, &mut item);
                    survey.problems.extend(
                        faults.into_iter().map(|(column, text)| self.problem(row.number, column, text)),
                    );
                    survey.jobs.extend(job);
                }
            }
            survey.items.push(item);
        }
        let conflicts = conflicts::on_bus(self, &survey.jobs, &mut finder, |index| {
            progress(self.rows.len() + index, steps)
        })?;
        progress(steps, steps);

        // The file's own problem with a cell says enough.
        for problem in conflicts {
            if !survey
                .problems
                .iter()
                .any(|known| (known.row, &known.column) == (problem.row, &problem.column))
            {
                survey.problems.push(problem);
            }
        }
        survey.problems.sort_by_key(|problem| problem.row);
        Ok(survey)
    }
}

impl Job {
    /// Works out what `row` does to its input, into `item`.
    fn new(
        index: usize,
        row: &Row,
        device: Device,
        moved: Moved,
        journal: &[Entry],
        item: &mut Item,
    ) -> (Option<Self>, Vec<Fault>) {
        item.model = Some(device.model);
        let input = match row.input_of(&device) {
            Ok(input) => input,
            Err(fault) => return (None, vec![fault]),
        };
        (item.input, item.before, item.after) = (Some(input.number), input.settings, input.settings);
        let mut job = Self { index, device, input, wanted: row.settings, leaves_counter: false };
        let mut faults = job.describe(row, moved, journal, item).err().unwrap_or_default();
        if moved == Moved::Unknown {
            let id = input.header.secondary.id;
            match job.wanted.counter {
                Some(_) => faults.push((Column::Address, text!("plan-swap-unknown", id = id))),
                None => item.notes.push(text!("plan-swap-unknown", id = id)),
            }
        }
        (Some(job), faults)
    }

    fn describe(
        &mut self,
        row: &Row,
        moved: Moved,
        journal: &[Entry],
        item: &mut Item,
    ) -> Result<(), Vec<Fault>> {
        let (model, held) = (self.device.model, self.input.settings);
        self.wanted = row.wanted(model, &held).map_err(|fault| vec![fault])?;
        item.notes
            .extend(row.meter.pulse.iter().chain(&row.meter.reading).map(|amount| amount.words.clone()));

        let attempt = Attempt::find(journal, model, &self.input, &self.wanted);
        let has_moved = moved == Moved::Yes
            && (row.settings.id.is_some() || model.scope(Field::Primary) == Some(Scope::Input));
        let counter = resume::counter(model, &held, &self.wanted, has_moved, attempt.as_ref());
        let outstanding = Settings {
            counter: self.wanted.counter.filter(|_| counter == Counter::Set),
            next_due_date: self
                .wanted
                .next_due_date
                .filter(|_| !resume::has_fallen_due(&self.input, &self.wanted)),
            ..self.wanted
        };
        let faults = |remarks: Vec<Remark>| -> Vec<Fault> {
            remarks.into_iter().map(|remark| (row.source(remark.field), remark.text)).collect()
        };
        let prepared = self.device.prepare(&self.input, &outstanding).map_err(faults)?;
        let change = prepared.change;
        if let Some((_, text)) =
            misfit(&prepared.target).filter(|_| change.unit.is_some() || change.medium.is_some())
        {
            let field = if self.wanted.medium.is_some() { Field::Medium } else { Field::Unit };
            // With both in the row, the file's check has said so.
            let is_known = row.settings.medium.is_some()
                && (row.settings.unit.is_some() || row.meter.check(row.settings.medium).is_err());
            return Err(if is_known { Vec::new() } else { vec![(row.source(field), text)] });
        }

        self.leaves_counter = counter == Counter::Unknown;
        (item.change, item.after) = (change, prepared.target);
        item.notes.extend(counter_note(counter, &held, &self.wanted, &change));
        item.notes.extend(prepared.warnings.iter().map(Remark::labelled));
        if change.is_empty() {
            item.state = if self.leaves_counter { State::CounterLeft } else { State::Unchanged };
            if let Some(attempt) =
                attempt.filter(|attempt| !self.leaves_counter && attempt.wrote(&self.wanted))
            {
                (item.before, item.state) = (attempt.before, State::WrittenEarlier(attempt.entry.time));
            }
        } else if self.device.is_protected() {
            item.after = held;
            item.state = State::Failed(Error::new(ErrorKind::Protected, text!("error-protected")));
        }
        Ok(())
    }
}

fn counter_note(counter: Counter, held: &Settings, wanted: &Settings, change: &Settings) -> Option<Text> {
    let (unit, count, target) = (held.unit?, held.counter?, wanted.counter?);
    let note = match counter {
        Counter::Keep => text!("plan-counter-kept"),
        Counter::Unknown => text!("plan-counter-unknown"),
        Counter::Set if change.unit.is_none() && target < count => text!("plan-counter-lowered"),
        Counter::Set => return None,
    };
    Some(note.with("count", units::reading(count, unit)).with("target", units::reading(target, unit)))
}

impl Survey {
    /// The table of changes: one item per row, [`State::Pending`] if there is something to write.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// All that is wrong with the plan, by row. While there is any, nothing is written.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// How many rows have something to write.
    pub fn pending(&self) -> usize {
        self.items.iter().filter(|item| item.state == State::Pending).count()
    }
}
