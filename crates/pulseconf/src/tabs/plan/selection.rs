//! Which rows of the grid are in view, and which cells are selected.

use std::ops::RangeInclusive;

use pulseconf_core::plan::Grid;

use crate::widgets::filter::Filter;
use crate::widgets::order::{Sort, SortKey};

/// A cell, by its position among the rows in view and by its column.
pub type Place = (usize, usize);

#[derive(Default)]
pub struct Selection {
    pub filter: Filter,
    pub sort: Option<Sort>,
    /// The rows in view. An edit moves none of them, so that the next key goes where it is expected.
    pub rows: Vec<usize>,
    /// The cell that is typed into.
    pub cursor: Place,
    /// The opposite corner of the selection.
    pub corner: Place,
    /// The cell to bring into view.
    pub wanted: Option<Place>,
    pub width: usize,
    /// The height of the grid that `rows` are of.
    height: usize,
}

impl Selection {
    /// Call after the cells may have changed.
    pub fn follow(&mut self, grid: &Grid) {
        self.width = grid.width();
        if grid.height() != self.height {
            self.arrange(grid);
        }
        (self.cursor, self.corner) = (self.within(self.cursor), self.within(self.corner));
    }

    pub fn arrange(&mut self, grid: &Grid) {
        let cells = |row: usize| (0..self.width).map(move |column| grid.text(row, column));
        self.rows = (0..grid.height()).filter(|row| self.filter.admits(cells(*row))).collect();
        if let Some(sort) = self.sort {
            sort.apply(&mut self.rows, |row| SortKey::of(&grid.text(row, sort.column)));
        }
        self.height = grid.height();
        self.go(self.cursor);
    }

    pub fn sort_by(&mut self, grid: &Grid, column: usize) {
        (self.sort, self.cursor) = (Sort::pressed(self.sort, column), (0, column));
        self.arrange(grid);
    }

    /// Shows the rows that `grid` has gained, from its row `first` on, at `position`, whatever filter and order are.
    pub fn admit(&mut self, grid: &Grid, first: usize, position: usize) {
        let count = grid.height().saturating_sub(self.height);
        self.rows.iter_mut().filter(|row| **row >= first).for_each(|row| *row += count);
        self.rows.splice(position..position, first..first + count);
        self.height = grid.height();
    }

    fn within(&self, (position, column): Place) -> Place {
        (position.min(self.rows.len().saturating_sub(1)), column.min(self.width.saturating_sub(1)))
    }

    pub fn go(&mut self, place: Place) {
        self.cursor = self.within(place);
        self.extend(place);
    }

    pub fn extend(&mut self, place: Place) {
        self.corner = self.within(place);
        self.wanted = Some(self.corner);
    }

    /// Goes to a `row` of `grid`, and drops a filter that hides it.
    pub fn find(&mut self, grid: &Grid, row: usize, column: usize) {
        if !self.rows.contains(&row) {
            self.filter = Filter::default();
            self.arrange(grid);
        }
        self.go((self.rows.iter().position(|shown| *shown == row).unwrap_or(0), column));
    }

    /// The row of the grid that the cursor is in.
    pub fn row(&self) -> Option<usize> {
        self.rows.get(self.cursor.0).copied()
    }

    pub fn positions(&self) -> RangeInclusive<usize> {
        self.cursor.0.min(self.corner.0)..=self.cursor.0.max(self.corner.0)
    }

    pub fn columns(&self) -> RangeInclusive<usize> {
        self.cursor.1.min(self.corner.1)..=self.cursor.1.max(self.corner.1)
    }

    /// The selected rows of the grid, as they are seen.
    pub fn selected(&self) -> &[usize] {
        self.rows.get(self.positions()).unwrap_or_default()
    }

    /// The same or, for a single row, that and the one above it.
    pub fn run(&self) -> &[usize] {
        match self.selected() {
            [_] if self.cursor.0 > 0 => &self.rows[self.cursor.0 - 1..=self.cursor.0],
            rows => rows,
        }
    }
}
