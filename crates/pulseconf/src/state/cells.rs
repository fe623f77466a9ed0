//! What the cells of a plan come to. It is worked out on another thread, after each edit.

use std::collections::BTreeMap;

use pulseconf_core::Text;
use pulseconf_core::plan::{Advisor, Grid, Heading, Hints, Plan, Problem};

use super::columns::Columns;
use crate::preferences::ColumnChoices;
use crate::theme::Tone;

pub struct Parsed {
    pub grid: Grid,
    pub columns: Columns,
    pub plan: Plan,
    pub hints: Hints,
    /// The longest cell and the longest present value of each column, in characters.
    pub lengths: Vec<(usize, usize)>,
}

impl Parsed {
    /// Reads `grid` with the `current` choices of columns, or else with those `remembered` for its headers.
    pub fn of(
        mut grid: Grid,
        current: Option<&ColumnChoices>,
        remembered: &[ColumnChoices],
        advisor: &Advisor,
    ) -> Self {
        let columns = Columns::of(&mut grid, current, remembered);
        let plan = grid.plan();
        let longest = |column| (0..grid.height()).map(|row| grid.text(row, column).chars().count()).max();
        let hints = advisor.advise(&plan);
        let present = |column| columns.name(column).map_or(0, |name| hints.longest_present(name));
        let lengths =
            (0..grid.width()).map(|column| (longest(column).unwrap_or(0), present(column))).collect();
        Self { hints, grid, columns, plan, lengths }
    }
}

/// A problem, at its place in the grid.
pub struct PlacedProblem {
    /// A warning is one that the next check may not find.
    pub tone: Tone,
    /// `None` for the whole row, or for a column that the plan lacks.
    pub column: Option<usize>,
    pub text: Text,
}

/// By the number of their row.
pub type PlacedProblems = BTreeMap<usize, Vec<PlacedProblem>>;

/// Places `problems`, and keeps the first for each cell.
pub fn marks<'a>(
    headings: &[Heading],
    problems: impl Iterator<Item = (Tone, &'a Problem)>,
) -> PlacedProblems {
    let mut marks = PlacedProblems::new();
    for (tone, problem) in problems {
        let headed = headings.iter().filter(|heading| problem.column.as_ref() == Some(&heading.header));
        let column = headed.min_by_key(|heading| heading.name.is_none()).map(|heading| heading.position);
        let (row, text) = (marks.entry(problem.row).or_default(), problem.labelled());
        if !row.iter().any(|mark| mark.text == text || (column.is_some() && mark.column == column)) {
            row.push(PlacedProblem { tone, column, text });
        }
    }
    marks
}
