//! Rows that are fine alone and wrong together, whatever the devices are.

use std::collections::HashMap;

use mbus_proto::{Address, Id, Selection};

use super::column::Column;
use super::row::Row;
use super::{Plan, Problem};
use crate::device::model::{Model, Scope};
use crate::session::checks::own_address as address;
use crate::text;
use crate::text::Text;
use crate::values::field::Field;

pub(crate) fn used_twice(address: Address, earlier: &Row) -> Text {
    text!("plan-used-twice", value = address, other = earlier.number)
}

/// The first value of `row` in a field that `is_shared`, for which `earlier` has another.
pub(crate) fn contradiction(
    plan: &Plan,
    earlier: &Row,
    row: &Row,
    is_shared: impl Fn(Field) -> bool,
) -> Option<Problem> {
    row.settings.values().filter(|value| value.field() != Field::Clock && is_shared(value.field())).find_map(
        |value| {
            let theirs = earlier.settings.get(value.field()).filter(|theirs| *theirs != value)?;
            let text = text!(
                "plan-contradiction",
                value = value.text(),
                theirs = theirs.text(),
                other = earlier.number
            );
            Some(plan.problem(row.number, Column::Field(value.field()), text))
        },
    )
}

/// The conflicts that no model could explain.
pub(crate) fn in_file(plan: &Plan) -> Vec<Problem> {
    let mut problems = Vec::new();
    let (mut at, mut given) = (HashMap::<Address, Vec<&Row>>::new(), HashMap::<Address, Vec<&Row>>::new());
    for row in &plan.rows {
        let neighbours = at.entry(row.address).or_default();
        let is_twin = |other: &&&Row| {
            other.input == row.input
                && (other.register == row.register || !(other.is_passive() || row.is_passive()))
        };
        if let Some(twin) = neighbours.iter().find(is_twin) {
            problems.push(plan.problem(
                row.number,
                Column::Address,
                text!("plan-same-input", other = twin.number),
            ));
            continue;
        }
        // Only a device with one primary address shows several inputs anywhere but at 254.
        let is_shared = |field: Field| match field {
            Field::Primary => matches!(row.address, Address::Primary(_)),
            _ => Model::versions().filter_map(|model| model.scope(field)).all(|scope| scope == Scope::Device),
        };
        problems.extend(neighbours.iter().find_map(|earlier| contradiction(plan, earlier, row, is_shared)));
        neighbours.push(row);

        for field in [Field::Primary, Field::Id] {
            let Some(address) = address(&row.settings, field) else { continue };
            let users = given.entry(address).or_default();
            match users[..] {
                [] => {}
                [other] if field == Field::Primary && (row.input.is_none() || row.input != other.input) => {}
                [first, ..] => {
                    problems.push(plan.problem(row.number, Column::Field(field), used_twice(address, first)))
                }
            }
            users.push(row);
        }
    }
    problems.extend(id_circles(plan));
    problems
}

/// Rows that pass IDs round in a circle: halfway, two inputs would have one ID and no other address.
fn id_circles(plan: &Plan) -> Vec<Problem> {
    let step = |row: &Row| match row.address {
        Address::Secondary(Selection(old)) => {
            row.settings.id.filter(|new| *new != old.id).map(|new| (old.id, (new, row.number)))
        }
        _ => None,
    };
    let mut steps: HashMap<Id, (Id, usize)> = plan.rows.iter().filter_map(step).collect();
    let closes = |(start, (_, row)): (Id, (Id, usize))| {
        let end = std::iter::successors(steps.remove(&start), |(id, _)| steps.remove(id)).last()?;
        (end.0 == start)
            .then(|| plan.problem(row, Column::Field(Field::Id), text!("plan-id-circle", other = end.1)))
    };
    plan.rows.iter().filter_map(step).filter_map(closes).collect()
}
