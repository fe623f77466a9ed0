//! The rows for one meter's registers. One of them sets the meter up, and the others only name a count.

use super::Plan;
use super::column::Column;
use super::row::Row;
use crate::text;
use crate::values::field::{Field, Value};

impl Row {
    /// Whether it only names a register, and leaves its meter to another row.
    pub fn is_passive(&self) -> bool {
        self.register.is_some() && self.settings.is_empty() && self.meter == Default::default()
    }
}

/// The row that stands for the meter of the one at `at`: that one itself, unless it only names a register.
pub(crate) fn leader(rows: &[Row], at: usize) -> usize {
    let peers = rows.iter().enumerate().filter(|(_, other)| other.address == rows[at].address);
    let first = || peers.min_by_key(|(_, other)| other.is_passive()).map(|(first, _)| first);
    rows[at].is_passive().then(first).flatten().unwrap_or(at)
}

impl Plan {
    /// Takes from each register's row what only repeats its meter's row, and the medium of a sub-meter.
    pub(super) fn sort_out_registers(&mut self) {
        for at in 0..self.rows.len() {
            let row = &self.rows[at];
            let Some(name) = row.register else { continue };
            let peers = self.rows.iter().filter(|other| other.address == row.address);
            let main = peers.min_by_key(|other| other.register.map(|name| name.subunit));
            let main = main.filter(|main| main.number != row.number).map(|main| main.settings);
            let is_its_own = |value: &Value| match value.field() {
                Field::Medium => main.is_none() && name.subunit == 0,
                Field::Clock => main.is_none_or(|main| main.clock.is_none()),
                field => main.is_none_or(|main| main.get(field) != Some(*value)),
            };
            let settings = row.settings.filter(is_its_own);
            if name.subunit > 0 && settings.id.is_some() && !row.is_by_its_id() {
                let problem = self.problem(row.number, Column::Field(Field::Id), text!("register-id"));
                self.problems.push(problem);
            }
            self.rows[at].settings = settings;
        }
    }
}
