//! The columns of a table, as far as they are understood.

use crate::plan::Problem;
use crate::plan::column::{Column, Name};
use crate::plan::import::table::Table;
use crate::text::Text;

/// A column that is used.
#[derive(Clone)]
pub(crate) struct Used {
    pub at: usize,
    pub column: Column,
    pub unit: Option<String>,
    /// The header that it is known by, or the user's name for it.
    pub name: &'static Name,
    pub is_chosen: bool,
}

/// What a list is opened for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Write,
    /// A column that a readout does not need is then never a problem.
    Read,
}

#[derive(Default)]
pub(crate) struct Columns {
    pub used: Vec<Used>,
    /// The headers of the filled columns that are not known.
    pub unused: Vec<String>,
    pub problems: Vec<Problem>,
    pub notes: Vec<Text>,
    /// Whether the list was not made as a plan of ours.
    pub is_foreign: bool,
    /// The positions of the columns for a new meter that stand beside their like for the first one.
    pub successors: Vec<usize>,
}

pub(crate) fn filled(table: &Table, at: usize) -> impl Iterator<Item = &str> {
    table.lines.iter().map(move |line| line.cell(at)).filter(|cell| !cell.is_empty())
}

impl Columns {
    pub fn find(&self, column: Column) -> Option<&Used> {
        self.used.iter().find(|used| used.column == column)
    }

    pub(super) fn refuse(&mut self, table: &Table, at: Option<usize>, text: Text) {
        let column = at.map(|at| table.header.cell(at).to_owned());
        self.problems.push(Problem::new(table.header.number, column, text));
    }

    /// Refuses the column `at`, which may be a `column`, unless the list is opened for a readout that needs none.
    pub(super) fn doubt(&mut self, table: &Table, at: usize, column: Column, text: Text, purpose: Purpose) {
        if purpose == Purpose::Write || column.is_read() {
            self.refuse(table, Some(at), text);
        }
    }
}
