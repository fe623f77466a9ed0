//! The plan held against the bus, without writing anything.

pub(crate) mod advisor;
mod conflicts;
mod job;
mod run;
mod step;

use mbus_proto::Baud;

use crate::apply::job::Job;
use crate::device::Device;
use crate::device::input::Input;
use crate::plan::Plan;
use crate::plan::Problem;
use crate::plan::column::Column;
use crate::plan::row::{CellProblem, Row};
use crate::session::Session;
use crate::session::order::Order;
use crate::site::item::{Item, State};
use crate::site::locate::{Finder, Moved};
use crate::site::record::History;
use crate::text;
use crate::text::Text;
use crate::text::error::Result;
use crate::values::field::Field;
use crate::values::remark::Remark;

/// What a plan would do to the bus as it is now.
#[derive(Clone, Debug)]
pub struct Survey {
    pub(crate) items: Vec<Item>,
    pub(crate) jobs: Vec<Job>,
    pub(crate) problems: Vec<Problem>,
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
        let journal = Self::writes(Some(self), session)?;
        let history = History::new(self, &journal);
        let mut finder = Finder::new(session, &self.rows, &history, baud);
        let mut survey = Survey { items: Vec::new(), jobs: Vec::new(), problems: self.problems.clone() };
        if let Some(idle) = &self.idle {
            survey.problems.push(idle.clone());
            return Ok(survey);
        }
        let steps = 2 * self.rows.len();
        for (index, row) in self.rows.iter().enumerate() {
            progress(index, steps);
            let mut item = Item {
                row: Some(row.number),
                location: row.location.clone(),
                input: row.input,
                meter_number: row.meter_number.clone(),
                ..Item::at(row.address)
            };
            match finder.locate(row)? {
                Err(error) => item.state = State::Failed(error),
                Ok((device, moved)) => {
                    let (job, faults) = job(index, row, device, moved, &history, &mut item);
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
        survey.add_warnings(&mut finder)?;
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

/// Works out what `row` does to its input on `device`, into `item`.
fn job(
    index: usize,
    row: &Row,
    device: Device,
    moved: Moved,
    history: &History<'_>,
    item: &mut Item,
) -> (Option<Job>, Vec<CellProblem>) {
    item.model = Some(device.model);
    let input = match row.input_of(&device) {
        Ok(input) => input,
        Err(fault) => return (None, vec![fault]),
    };
    (item.input, item.before, item.after) = (Some(input.number), input.settings, input.settings);
    item.findings = device.findings_of(&input, None);
    let mut job = Job::new(index, device, input, row.settings);
    if let Some(fault) = job.other_site(row, history) {
        return (None, vec![fault]);
    }
    let mut faults = job.describe(row, moved, history, item).err().unwrap_or_default();
    if moved == Moved::Unknown {
        let id = input.header.secondary.id;
        match job.wanted.counter {
            Some(_) => faults.push((Column::Address, text!("plan-swap-unknown", id = id))),
            None => item.notes.push(text!("plan-swap-unknown", id = id)),
        }
    }
    (Some(job), faults)
}

impl Survey {
    /// Gives each row the warnings of its write, on a device whose other inputs hold their rows' values.
    fn add_warnings(&mut self, finder: &mut Finder<'_>) -> Result<()> {
        let identity = |input: &Input| (input.number, input.header.secondary, input.header.primary);
        for at in 0..self.jobs.len() {
            let (job, mut input) = (&self.jobs[at], self.jobs[at].input);
            let mut device =
                finder.session.with_partner(&job.device, &input, &self.items[job.index].change)?;
            for other in self.jobs.iter().filter(|other| job.is_other_input(other)) {
                let change = self.items[other.index].change;
                if let Some(sibling) =
                    device.inputs.iter_mut().find(|sibling| identity(sibling) == identity(&other.input))
                {
                    sibling.settings = sibling.settings.with(change);
                }
                if change.clock.is_some()
                    && job.may_share(Field::Clock, other)
                    && conflicts::are_siblings(job, other, finder)?
                {
                    input.settings.clock = change.clock;
                }
            }
            let warnings = |order: &Order| -> Vec<Text> {
                let prepared = device.prepare(&input, &order.resolve(device.model, &input.settings).0);
                prepared.iter().flat_map(|prepared| &prepared.warnings).map(Remark::labelled).collect()
            };
            let job = &mut self.jobs[at];
            self.items[job.index].warn(warnings(&job.order));
            if let Some(step) = &mut job.alternative {
                step.item.warn(warnings(&step.order));
            }
        }
        Ok(())
    }

    /// For the item at `index`, if its counter cannot be decided: whether the user has consented to set it.
    pub fn consent(&self, index: usize) -> Option<bool> {
        let job = self.jobs.iter().find(|job| job.index == index)?;
        job.alternative.as_ref().map(|alternative| alternative.item.doubt.is_some())
    }

    /// Gives or withdraws that consent, which changes the item. A row that needs none stays as it is, and so
    /// does one that the journal shows as written.
    pub fn set_consent(&mut self, index: usize, is_given: bool) {
        if self.consent(index) == Some(!is_given)
            && let Some(job) = self.jobs.iter_mut().find(|job| job.index == index)
            && let Some(alternative) = &mut job.alternative
        {
            std::mem::swap(&mut job.order, &mut alternative.order);
            std::mem::swap(&mut self.items[index], &mut alternative.item);
        }
    }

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
