//! Which rows a run is for, and who is there to decide a doubtful counter.
//!
//! All rows are located even in a limited run, since one row's input may stand at another row's address.

use mbus_proto::Address;

use super::Survey;
use crate::plan::Plan;
use crate::plan::row::Row;
use crate::site::Point;
use crate::text;
use crate::text::error::{Error, Result};

/// How a plan is applied. By default it is all of it, by a script.
#[derive(Clone, Debug, Default)]
pub struct Run {
    /// A doubtful counter waits for consent, where a script would be warned and go on.
    pub has_person: bool,
    /// Only these rows, as a spreadsheet numbers them; all if there are none.
    pub rows: Vec<usize>,
    /// Only the rows that name this address, or whose input answers there.
    pub address: Option<Address>,
}

impl Run {
    pub(super) fn check(&self, plan: &Plan) -> Result<()> {
        match self.rows.iter().find(|number| plan.rows.iter().all(|row| row.number != **number)) {
            Some(number) => Err(Error::invalid(text!("plan-no-such-row", row = *number))),
            None => Ok(()),
        }
    }

    pub(super) fn check_found(&self, survey: &Survey) -> Result<()> {
        match self.address.filter(|_| survey.items.is_empty()) {
            Some(address) => Err(Error::invalid(text!("plan-no-row-at", address = address))),
            None => Ok(()),
        }
    }

    pub(super) fn takes(&self, row: &Row, point: &Point) -> bool {
        // Where an input has answered, that counts: the row's own address may be another's by now.
        let is_at = |address: Address| match point.device {
            Ok(_) => point.inputs().any(|input| input.answers_to(address)),
            Err(_) => row.address == address || row.gives(address),
        };
        (self.rows.is_empty() || self.rows.contains(&row.number)) && self.address.is_none_or(is_at)
    }
}

impl Survey {
    /// Drops the items that are not `taken`. They have no jobs.
    pub(super) fn keep_only(&mut self, taken: &[bool]) {
        let of_swaps = self.swaps.iter_mut().map(|(index, _)| index);
        for index in self.jobs.iter_mut().map(|job| &mut job.index).chain(of_swaps) {
            *index = taken[..*index].iter().filter(|is_taken| **is_taken).count();
        }
        let mut taken = taken.iter();
        self.items.retain(|_| taken.next() == Some(&true));
    }
}
