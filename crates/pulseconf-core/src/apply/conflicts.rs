//! Rows that are wrong together on this bus.

use std::collections::HashMap;

use mbus_proto::{Address, PrimaryAddress};

use crate::apply::job::Job;
use crate::device::kinship::Port;
use crate::device::model::Scope;
use crate::plan::Plan;
use crate::plan::Problem;
use crate::plan::column::Column;
use crate::plan::conflicts::{contradiction, used_twice};
use crate::plan::row::Row;
use crate::session::checks::{Occupant, own_address as address};
use crate::site::reads::Reads;
use crate::text;
use crate::text::Text;
use crate::text::error::Result;
use crate::values::field::Field;
use crate::values::settings::Settings;

/// The conflicts among the inputs that were found, and with the rest of the bus.
pub(crate) fn on_bus(
    plan: &Plan,
    jobs: &[Job],
    reads: &mut Reads<'_>,
    mut progress: impl FnMut(usize),
) -> Result<Vec<Problem>> {
    let mut problems = Vec::new();
    let mut endings: Vec<Settings> = jobs.iter().map(|job| job.input.settings.with(job.wanted)).collect();
    for (position, job) in jobs.iter().enumerate() {
        let row = &plan.rows[job.index];
        for (earlier_position, earlier) in jobs[..position].iter().enumerate() {
            if job.may_be_sibling(earlier) && are_siblings(job, earlier, reads)? {
                problems.extend(contradiction(plan, &plan.rows[earlier.index], row, |field| {
                    job.may_share(field, earlier)
                }));
                if let Some(primary) = job
                    .wanted
                    .primary
                    .xor(earlier.wanted.primary)
                    .filter(|_| job.may_share(Field::Primary, earlier))
                {
                    (endings[position].primary, endings[earlier_position].primary) =
                        (Some(primary), Some(primary));
                }
            }
        }
    }

    let found: HashMap<usize, (&Job, Settings)> =
        jobs.iter().zip(endings).map(|(job, ending)| (job.index, (job, ending))).collect();
    let mut users = HashMap::<Address, Vec<(&Row, Option<&Job>)>>::new();
    for (index, row) in plan.rows.iter().enumerate() {
        progress(index);
        let (job, ending) =
            found.get(&index).map_or((None, row.settings), |(job, ending)| (Some(*job), *ending));
        for field in [Field::Primary, Field::Id] {
            let Some(address) = address(&ending, field) else { continue };
            let users = users.entry(address).or_default();
            problems.extend(users.iter().find_map(|other| clash(plan, field, address, *other, (row, job))));
            users.push((row, job));

            let is_held = |job: &Job| self::address(&job.input.settings, field) == Some(address);
            if job.is_some() && !jobs.iter().any(is_held) {
                let objection = Occupant::of(reads.at(address).map(|(device, _)| device))?.objection(address);
                let refusal = objection.map(|text| Text::join([text, text!("plan-choose-another")], " "));
                problems.extend(refusal.map(|text| plan.problem(row.number, Column::Field(field), text)));
            }
        }
    }
    Ok(problems)
}

/// The problem of two rows whose inputs end up at `address`, unless they may or the plan has no hand in it.
fn clash(
    plan: &Plan,
    field: Field,
    address: Address,
    earlier: (&Row, Option<&Job>),
    later: (&Row, Option<&Job>),
) -> Option<Problem> {
    let may_share = match (earlier.1, later.1) {
        (Some(one), Some(other)) => one.may_share(field, other),
        (one, other) => {
            let is_shared = |job: &Job| job.device.model.scope(field) == Some(Scope::Device);
            field == Field::Primary && earlier.0.input != later.0.input && one.or(other).is_none_or(is_shared)
        }
    };
    let names = |(row, _): (&Row, Option<&Job>)| row.settings.get(field).is_some();
    let changes = |(row, job): (&Row, Option<&Job>)| {
        names((row, job)) && job.is_none_or(|job| job.input.settings.get(field) != row.settings.get(field))
    };
    let (blamed, other) = if names(later) { (later.0, earlier.0) } else { (earlier.0, later.0) };
    let is_planned = changes(earlier) || changes(later) || (names(earlier) && names(later));
    (is_planned && !may_share)
        .then(|| plan.problem(blamed.number, Column::Field(field), used_twice(address, other)))
}

/// Whether two inputs are ports of one adapter. Where its ports share a primary address, the answer there shows it.
pub(crate) fn are_siblings(one: &Job, other: &Job, reads: &mut Reads<'_>) -> Result<bool> {
    if one.device.inputs.len() == 1
        && one.may_share(Field::Primary, other)
        && let Some(primary) = PrimaryAddress::new(one.input.header.primary)
        && let Some((device, _)) = reads.answer(Address::Primary(primary))?
        && device.is_same(&one.device)
    {
        return Ok(Port::read(&device, &one.input).is_sibling(&other.port));
    }
    Ok(one.port.is_sibling(&other.port))
}
