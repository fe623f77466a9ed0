//! Writing a surveyed plan.

use mbus_proto::Address;

use crate::apply::Survey;
use crate::apply::job::Job;
use crate::device::Device;
use crate::device::finding::FindingKind;
use crate::device::input::Input;
use crate::device::model::Scope;
use crate::session::checks::own_address as address;
use crate::session::journal::RowStamp;
use crate::session::{Done, Session, Verify};
use crate::site::item::{Item, State};
use crate::site::ledger::{self, Record};
use crate::text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::values::field::{Field, Value};
use crate::values::settings::Settings;
use crate::values::typed;

impl Survey {
    /// Writes and verifies each pending row, and returns all items. `progress` gets the rows done, their
    /// number, and the one just done. Fails, without writing, only if the plan has problems or the journal
    /// cannot be written.
    ///
    /// Rows go in the order of the file, except that an address is freed before it is given away. A failed
    /// row holds up only those that wait for its address. A cancel, a lost port or a hopeless line fails the row at hand
    /// and leaves the rest pending.
    pub fn apply(
        mut self,
        session: &mut Session,
        mut progress: impl FnMut(usize, usize, &Item),
    ) -> Result<Vec<Item>> {
        if !self.problems.is_empty() {
            return Err(self.problems[..].into());
        }
        self.record_unwritten(session)?;
        let (total, start) = (self.pending(), session.link().now());
        while let Some(next) = self.next_job(session) {
            let index = self.jobs[next].index;
            let spent = self.spent + session.link().now().saturating_sub(start);
            let result =
                session.ensure_line_holds(self.began, spent).and_then(|()| self.write(session, next));
            self.note_result(next, result);
            progress(total - self.pending(), total, &self.items[index]);
            if self.items[index].failure().is_some_and(Error::ends_job) {
                return Ok(self.with_records(session));
            }
        }
        self.check_shared_values(session);
        self.settle_findings();
        Ok(self.with_records(session))
    }

    /// The items, each with its input's record as it is now. Without the journal, a plan keeps what it has.
    fn with_records(mut self, session: &Session) -> Vec<Item> {
        let Ok(history) = self.history.reread(session) else { return self.items };
        for job in &self.jobs {
            let record = Record::of(&history, Some(&job.row), job.device.model, &job.input);
            self.items[job.index].written = record.written(&job.row, &job.input);
        }
        self.items
    }

    /// Puts two kinds of rows into the journal before any write. Those with nothing to write have used their
    /// reading all the same. Those that share a new primary address with another input are begun by its row,
    /// which takes away the evidence that they are unfinished.
    fn record_unwritten(&self, session: &Session) -> Result<()> {
        for job in &self.jobs {
            let Item { change, state, .. } = self.item(job);
            let is_begun = *state == State::Pending
                && change.primary.is_some()
                && change.counter.is_some()
                && self.jobs.iter().any(|other| job.may_share(Field::Primary, other));
            let consented =
                job.order.row.as_ref().filter(|_| job.order.is_forced && *state == State::Unchanged);
            if let Some(stamp) = consented.or(job.unrecorded.as_ref()) {
                record(session, job, Settings::default(), Some(stamp.clone()))?;
            }
            if is_begun {
                record(session, job, *change, job.order.row.clone())?;
            }
        }
        Ok(())
    }

    fn item(&self, job: &Job) -> &Item {
        &self.items[job.index]
    }

    /// The jobs whose inputs still have an address that `job` is to get.
    fn holders(&self, job: &Job) -> impl Iterator<Item = &Job> {
        let change = self.item(job).change;
        self.jobs.iter().filter(move |other| {
            let holds = |field: Field| {
                address(&change, field)
                    .is_some_and(|wanted| address(&other.input.settings, field) == Some(wanted))
                    && self
                        .item(other)
                        .change
                        .get(field)
                        .is_some_and(|new| other.input.settings.get(field) != Some(new))
            };
            holds(Field::Primary) || holds(Field::Id)
        })
    }

    /// The first pending job that waits for no other. If all wait, they swap addresses.
    fn next_job(&mut self, session: &mut Session) -> Option<usize> {
        let is_pending = |job: &Job| self.item(job).state == State::Pending;
        let pending: Vec<usize> = (0..self.jobs.len()).filter(|at| is_pending(&self.jobs[*at])).collect();
        if let Some(free) = pending.iter().find(|at| !self.holders(&self.jobs[**at]).any(is_pending)) {
            return Some(*free);
        }
        for at in &pending {
            if let Err(error) = self.reach_by_id(session, *at) {
                self.items[self.jobs[*at].index].state = State::Failed(error);
                return self.next_job(session);
            }
        }
        // A row that only waits for a circle must not go first.
        let waits_for =
            |job: &&Job| self.holders(job).find(|holder| self.item(holder).state == State::Pending);
        let first = std::iter::successors(Some(&self.jobs[*pending.first()?]), waits_for)
            .take(pending.len() + 1)
            .last()?;
        self.jobs.iter().position(|job| job.index == first.index)
    }

    /// In a swap two inputs have one primary address for a while. So each is reached by its ID, which is
    /// put into the journal for a run that has to resume there.
    fn reach_by_id(&mut self, session: &mut Session, at: usize) -> Result<()> {
        let job = &mut self.jobs[at];
        if !matches!(job.device.address, Address::Primary(_)) {
            return Ok(());
        }
        let by_id = session.read(job.input.header.secondary.into(), Some(job.device.baud))?;
        record(session, job, self.items[job.index].change, job.order.row.clone())?;
        job.device = by_id;
        Ok(())
    }

    fn write(&self, session: &mut Session, at: usize) -> Result<Done> {
        let job = &self.jobs[at];
        if let Some(row) =
            self.holders(job).find_map(|holder| self.item(holder).failure().and(self.item(holder).row))
        {
            return Err(Error::new(ErrorKind::OtherDevice, text!("plan-address-not-freed", other = row)));
        }
        let mut order = job.order.clone();
        order.settings.clock = self.item(job).change.clock.and(typed::now());
        order.is_clock_now = true;

        let device = self.refreshed(session, job)?;
        session.fulfil(&device, job.input.number, &order, Verify::Always)
    }

    /// The job's device, read again if the row of a sibling may have changed what they share.
    fn refreshed(&self, session: &mut Session, job: &Job) -> Result<Device> {
        let is_shared = |value: &Value| job.device.model.scope(value.field()) != Some(Scope::Input);
        let has_written = |other: &&Job| {
            let Item { state, change, .. } = self.item(other);
            // Its answer may hold the other's input, which was written at another address.
            let is_outdated = job.device.inputs.len() > 1 && job.device.address != other.device.address;
            job.is_other_input(other)
                && *state != State::Pending
                && (is_outdated || change.values().any(|value| is_shared(&value)))
        };
        let mut siblings = self.jobs.iter().filter(has_written).peekable();
        if siblings.peek().is_none() {
            return Ok(job.device.clone());
        }
        let fresh = session.read(job.device.address, Some(job.device.baud))?;
        let own = |input: &Input| input.settings.fixed().filter(|value| !is_shared(value));
        let now = fresh
            .input(job.input.number)
            .ok()
            .filter(|now| fresh.model == job.device.model && own(now) == own(&job.input));
        let primary = self.item(job).change.primary.filter(|primary| primary.get() != 0);
        let owner = siblings.find(|other| primary.is_some() && other.input.settings.primary == primary);
        let text = match (now, owner.and_then(|other| self.item(other).row)) {
            (None, _) => text!("error-other-device", found = fresh.name(), known = job.device.name()),
            (Some(now), Some(row)) if now.settings.primary != primary => {
                text!("plan-not-siblings", other = row)
            }
            _ => return Ok(fresh),
        };
        Err(Error::new(ErrorKind::OtherDevice, text))
    }

    /// Puts `result` into the job's item, and what it shows of the device into every job on that device.
    fn note_result(&mut self, at: usize, result: Result<Done>) {
        let known = self.jobs[at].device.clone();
        let now: Option<&Device> = result.as_ref().map_or_else(Error::device, |done| Some(&done.device));
        for job in self
            .jobs
            .iter_mut()
            .filter(|job| job.device.address == known.address && job.device.is_same(&known))
        {
            if let Some((device, input)) =
                now.and_then(|device| Some((device, device.input(job.input.number).ok()?)))
            {
                (job.device, job.input) = (device.clone(), *input);
            }
        }
        let item = &mut self.items[self.jobs[at].index];
        item.record(&result);
        if item.doubt.is_some() && result.is_ok() {
            item.state = State::CounterLeft;
        }
    }

    /// A later row may have mended what an earlier one was found with, in a value that their inputs share.
    fn settle_findings(&mut self) {
        for job in &self.jobs {
            let is_mended = |field: Field| {
                self.jobs.iter().any(|other| {
                    let item = self.item(other);
                    job.may_share(field, other)
                        && job.port.is_sibling(&other.port)
                        && item.failure().is_none()
                        && item.change.get(field).is_some()
                        && other.index > job.index
                })
            };
            let shared = [(FindingKind::Clock, Field::Clock), (FindingKind::DueDate, Field::NextDueDate)];
            let mended: Vec<FindingKind> =
                shared.into_iter().filter(|(_, field)| is_mended(*field)).map(|(kind, _)| kind).collect();
            self.items[job.index].findings.retain(|finding| !mended.contains(&finding.kind));
        }
    }

    /// Reads again each input that may share a value with one that was given another: the survey cannot
    /// tell in every case which inputs are of one device.
    fn check_shared_values(&mut self, session: &mut Session) {
        for job in &self.jobs {
            let is_contested = |value: &Value| {
                self.jobs.iter().any(|other| {
                    job.is_other_input(other)
                        && job.device.model.shares(value.field(), job.input.number, other.input.number)
                        && self.item(other).change.get(value.field()).is_some_and(|theirs| theirs != *value)
                })
            };
            let contested = job.input.settings.filter(|value| {
                value.field() != Field::Clock
                    && job.wanted.get(value.field()).is_some()
                    && is_contested(value)
            });
            if contested.is_empty() || self.item(job).failure().is_some() {
                continue;
            }
            let held = session
                .read(job.device.address, Some(job.device.baud))
                .and_then(|device| device.input(job.input.number).copied());
            let item = &mut self.items[job.index];
            match held {
                Err(error) => item.state = State::Failed(error.after_sending()),
                Ok(Input { settings, .. }) => {
                    if let Some(lost) =
                        contested.values().find(|value| settings.get(value.field()) != Some(*value))
                    {
                        let text = text!("plan-overwritten", field = lost.field().label());
                        (item.after, item.state) =
                            (settings, State::Failed(Error::new(ErrorKind::NotHeld, text)));
                    }
                }
            }
        }
    }
}

/// Journals the job's input and the `change` that it is to get, without sending anything.
fn record(session: &Session, job: &Job, change: Settings, stamp: Option<RowStamp>) -> Result<()> {
    ledger::note(session, (&job.device, job.input.number), Some(&job.row), change, stamp)
}
