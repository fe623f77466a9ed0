//! Rows with readings that swap primary addresses, where nothing shows whether that was done before.
//!
//! Each such row is a problem of the plan until the user consents to it. One problem stops all writes, so a swap
//! is made with consent to all of its rows, or not at all.

use crate::apply::Survey;
use crate::apply::job::Step;
use crate::plan::Plan;
use crate::plan::column::Column;
use crate::site::{Doubt, Point};
use crate::text;
use crate::text::Text;

impl Survey {
    /// Makes each such row wait for consent. `points` has one for each item.
    pub(super) fn hold_swaps(&mut self, plan: &Plan, points: &[Point]) {
        for job in &mut self.jobs {
            let Some(Doubt::Swapped(doubt)) = &points[job.index].doubt else { continue };
            let item = &mut self.items[job.index];
            if item.doubt.is_none() {
                if job.wanted.counter.is_none() {
                    continue;
                }
                job.alternative = Some(Step { order: job.order.clone(), item: item.clone() });
                item.doubt = Some(doubt.clone());
            }
            if let Some(consented) = &mut job.alternative {
                consented.item.notes.retain(|note| note != doubt);
            }
            let text = Text::join([doubt.clone(), text!("plan-swap-consent")], " ");
            let problem = plan.problem(job.row.number, Column::Address, text);
            self.problems.push(problem.clone());
            self.swaps.push((job.index, problem));
        }
    }

    /// Keeps among the problems those of the rows that still lack consent.
    pub(super) fn review_swaps(&mut self) {
        for (index, problem) in &self.swaps {
            self.problems.retain(|other| other != problem);
            if self.consent(*index) != Some(true) {
                self.problems.push(problem.clone());
            }
        }
        self.problems.sort_by_key(|problem| problem.row);
    }
}
