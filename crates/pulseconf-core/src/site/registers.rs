//! The rows that may not have the register which they name.

use super::{Point, refusal};
use crate::plan::column::Column;
use crate::plan::row::Row;
use crate::text;
use crate::text::error::Error;

pub(super) fn refuse_unclear(points: &mut [Point]) {
    for at in 0..points.len() {
        if let Some(error) = objection(points, at) {
            points[at].device = Err(error);
        }
    }
}

fn objection(points: &[Point], at: usize) -> Option<Error> {
    let named = |point: &Point| point.device.as_ref().ok()?.register(&point.row.as_ref()?.register?).ok();
    let (point, mut rows) = (&points[at], points.iter().filter_map(|point| point.row.as_ref()));
    let row = point.row.as_ref().filter(|row| row.register.is_some())?;
    // Without its meter's row to follow, it goes by an address that is another's before or after the run.
    let is_alone = rows.clone().filter(|other| other.address == row.address).all(Row::is_passive);
    if let Some(other) =
        rows.find(|other| is_alone && other.address != row.address && other.gives(row.address))
    {
        return Some(refusal(Column::Address, text!("register-moved", other = other.number)));
    }
    let (device, register) = (point.device.as_ref().ok()?, named(point)?);
    let is_twin = |other: &&Point| {
        other.device.as_ref().is_ok_and(|other| other.is_same(device))
            && named(other).is_some_and(|other| other.name == register.name)
    };
    let other = points[..at].iter().find(is_twin)?.row.as_ref()?.number;
    Some(refusal(Column::Register, text!("plan-same-input", other = other)))
}
