//! A grid with its undo and redo.

use super::{Body, Grid};
use crate::text::Text;

const MAX_UNDO: usize = 100;

/// A grid that is being edited.
#[derive(Debug)]
pub struct Editor {
    grid: Grid,
    undo: Vec<Body>,
    redo: Vec<Body>,
    /// The cells as they were opened or last saved, unless they came from a draft.
    saved: Option<Body>,
}

impl Editor {
    /// For a grid that has no unsaved edits.
    pub fn new(grid: Grid) -> Self {
        Self { saved: Some(grid.body.clone()), ..Self::of_draft(grid) }
    }

    /// For a grid that has some.
    pub fn of_draft(grid: Grid) -> Self {
        Self { grid, undo: Vec::new(), redo: Vec::new(), saved: None }
    }

    /// The cells as they are now.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// Whether they differ from what was opened or last saved.
    pub fn has_edits(&self) -> bool {
        self.saved.as_ref() != Some(&self.grid.body)
    }

    /// Makes a change as one step of undo, or none if it fails. Returns whether any cell is different.
    pub fn change(&mut self, change: impl FnOnce(&mut Grid) -> Result<(), Text>) -> Result<bool, Text> {
        let mut grid = self.grid.clone();
        change(&mut grid)?;
        if grid.body == self.grid.body {
            return Ok(false);
        }
        self.undo.push(std::mem::replace(&mut self.grid.body, grid.body));
        self.undo.drain(..self.undo.len().saturating_sub(MAX_UNDO));
        self.redo.clear();
        Ok(true)
    }

    /// Takes the last change back without a trace, as when another takes its place while a cell is typed.
    pub fn retract(&mut self) {
        if let Some(body) = self.undo.pop() {
            self.grid.body = body;
        }
    }

    /// Whether there is a step to undo, and one to redo.
    pub fn steps(&self) -> (bool, bool) {
        (!self.undo.is_empty(), !self.redo.is_empty())
    }

    /// Returns whether there was a step.
    pub fn undo(&mut self) -> bool {
        let step = self.undo.pop();
        step.map(|body| self.redo.push(std::mem::replace(&mut self.grid.body, body))).is_some()
    }

    /// Returns whether there was a step.
    pub fn redo(&mut self) -> bool {
        let step = self.redo.pop();
        step.map(|body| self.undo.push(std::mem::replace(&mut self.grid.body, body))).is_some()
    }

    /// Takes over what [`Grid::choose`] has done to a copy.
    pub fn take_choices(&mut self, copy: &Grid) {
        (self.grid.choices, self.grid.has_comma) = (copy.choices.clone(), copy.has_comma);
    }

    /// Takes over the file of a copy that [`Grid::save`] has saved. Edits made since then stay unsaved.
    pub fn take_file(&mut self, saved: Grid) {
        (self.grid.name, self.grid.origin, self.saved) = (saved.name, saved.origin, Some(saved.body));
    }
}
