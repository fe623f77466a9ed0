//! Applying a plan: a survey that writes nothing, and then the run.
//!
//! ```
//! use mbus_sim::{Pace, demo};
//! use pulseconf_core::plan::Plan;
//! use pulseconf_core::{Session, journal::Journal};
//!
//! # let folder = tempfile::tempdir()?;
//! # let bus = demo("demo:padpuls-m1", Pace::Virtual)?;
//! let mut session = Session::new(bus.link(), "demo", Journal::in_folder(folder.path()));
//! let plan = Plan::parse("address,pulse_value,reading\n254,100 l,945.1 m³".as_bytes())?;
//! let survey = plan.survey(&mut session, None, |_, _| {})?;
//! assert_eq!(survey.pending(), 1);
//! let items = survey.apply(&mut session, |_, _, _| {})?;
//! assert_eq!(items[0].state.name(), "verified");
//!
//! // A reading is written once.
//! assert_eq!(plan.survey(&mut session, None, |_, _| {})?.pending(), 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod advisor;
mod as_built;
mod conflicts;
mod job;
mod recorded;
mod run;
pub(crate) mod scope;
mod step;
mod swap;

use std::time::Duration;

use mbus_proto::Baud;

use crate::apply::job::Job;
use crate::apply::scope::Run;
use crate::plan::column::Column;
use crate::plan::{Grid, Plan, Problem};
use crate::session::Session;
use crate::session::order::Order;
use crate::site::Site;
use crate::site::item::{Item, State};
use crate::site::reads::Reads;
use crate::site::tie::History;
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
    /// The problems that consent to an item takes away, by its index.
    swaps: Vec<(usize, Problem)>,
    history: History,
    /// When the survey began on the link's clock, and how long it took.
    began: Duration,
    spent: Duration,
}

impl Plan {
    /// Reads every row's input, at `baud` or else at the rate it answers at, and checks the whole plan.
    /// `progress` gets the steps done and their number.
    ///
    /// Fails only if the port does, on cancel, or if the line loses too many requests. An input that is missing or protected is a failed item,
    /// which does not keep the others from being written.
    pub fn survey(
        &self,
        session: &mut Session,
        baud: Option<Baud>,
        progress: impl FnMut(usize, usize),
    ) -> Result<Survey> {
        self.survey_for(&Run::default(), session, baud, progress)
    }

    /// The same for a `run` that is limited to some rows, or has a person to ask.
    #[doc(hidden)]
    pub fn survey_for(
        &self,
        run: &Run,
        session: &mut Session,
        baud: Option<Baud>,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Survey> {
        run.check(self)?;
        let asks = run.has_person || session.journal().is_site();
        let (items, jobs, swaps, history) = Default::default();
        let began = session.link().now();
        let mut survey = Survey {
            items,
            jobs,
            problems: self.problems.clone(),
            swaps,
            history,
            began,
            spent: Duration::ZERO,
        };
        if let Some(idle) = &self.idle {
            survey.problems.push(idle.clone());
            return Ok(survey);
        }
        let (steps, mut reads) = (2 * self.rows.len(), Reads::new(session, baud));
        reads.is_for_writing = true;
        progress(0, steps);
        let site = Site::of_plan(self, &mut reads, |done, _| progress(done, steps))?.whole()?;
        for (index, (row, point)) in self.rows.iter().zip(&site.points).enumerate() {
            let mut item = Item { address: row.address, ..Item::of_point(point) };
            if !run.takes(row, point) {
                survey.items.push(item);
                continue;
            }
            let mut problems = Vec::from_iter(row.model_problem());
            let device = point.device.as_ref().ok();
            problems.extend(device.and_then(|device| row.alias_problem(device)));
            // A plan sends no request, without which the meter may not show the register.
            let has_request =
                self.rows.iter().any(|other| other.address == row.address && other.request.is_some());
            let register = row
                .register
                .filter(|_| !has_request)
                .zip(device)
                .map(|(name, device)| device.register(&name));
            problems.extend(register.and_then(Result::err).map(|absent| (Column::Register, absent)));
            match &point.device {
                Ok(device) if row.is_passive() => {
                    let read = point.inputs().next().map(|input| Item::of_input(device, input).in_row(point));
                    item = Item { state: State::Unchanged, findings: Vec::new(), ..read.unwrap_or(item) };
                }
                Ok(device) => match Job::new(index, row, device, point.input) {
                    Ok(mut job) => {
                        problems.extend(
                            job.describe(point, &site.history, asks, &mut item).err().unwrap_or_default(),
                        );
                        job.add_unwritten(point, &site.history, &mut item);
                        survey.jobs.push(job);
                    }
                    Err(problem) => problems.push(problem),
                },
                Err(error) => {
                    if let Some(column) = error.attached::<Column>() {
                        problems.push((*column, error.text().clone()));
                        item.state = State::Pending;
                    }
                }
            }
            survey
                .problems
                .extend(problems.into_iter().map(|(column, text)| self.problem(row.number, column, text)));
            item.notes.extend(device.and_then(|device| device.users_word()));
            survey.items.push(item);
        }
        for job in &mut survey.jobs {
            job.trace_adapter(&site.history.entries);
        }
        survey.hold_swaps(self, &site.points);
        let taken: Vec<bool> =
            self.rows.iter().zip(&site.points).map(|(row, it)| run.takes(row, it)).collect();
        survey.history = site.history;
        let conflicts = conflicts::on_bus(self, &survey.jobs, &mut reads, |index| {
            progress(self.rows.len() + index, steps)
        })?;
        survey.keep_only(&taken);
        run.check_found(&survey)?;
        survey.add_warnings(&mut reads)?;
        survey.spent = session.link().now().saturating_sub(began);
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
        survey.problems.dedup();
        Ok(survey)
    }
}

impl Grid {
    /// Puts what a run of its plan has written into the column `written`, which it adds if need be, and the
    /// user's choices into the headers. With that, the saved plan is known as done on any computer.
    /// A row whose input the plan has moved gets the ID that answers now as its address.
    pub fn record(&mut self, items: &[Item]) -> Result<(), Text> {
        self.note_choices();
        self.note_run(items)
    }
}

impl Survey {
    /// Gives each row the warnings of its write, on a device whose other inputs hold their rows' values.
    fn add_warnings(&mut self, reads: &mut Reads<'_>) -> Result<()> {
        for at in 0..self.jobs.len() {
            let (job, mut input) = (&self.jobs[at], self.jobs[at].input);
            let mut device =
                reads.session.with_partner(&job.device, &input, &self.items[job.index].change)?;
            for other in self.jobs.iter().filter(|other| job.is_other_input(other)) {
                let change = self.items[other.index].change;
                if let Some(sibling) = device.inputs.iter_mut().find(|sibling| sibling.is(&other.input)) {
                    sibling.settings = sibling.settings.with(change);
                }
                if change.clock.is_some()
                    && job.may_share(Field::Clock, other)
                    && conflicts::are_siblings(job, other, reads)?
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
        job.alternative.as_ref().map(|_| job.has_consent)
    }

    /// Gives or withdraws that consent, which changes the item. A row that needs none stays as it is, and so
    /// does one that is done, unless its count is behind today's dial. Rows that swap addresses in doubt are among the [problems](Self::problems) until then.
    pub fn set_consent(&mut self, index: usize, is_given: bool) {
        if self.consent(index) == Some(!is_given)
            && let Some(job) = self.jobs.iter_mut().find(|job| job.index == index)
            && let Some(alternative) = &mut job.alternative
        {
            job.has_consent = is_given;
            std::mem::swap(&mut job.order, &mut alternative.order);
            std::mem::swap(&mut self.items[index], &mut alternative.item);
            self.review_swaps();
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
