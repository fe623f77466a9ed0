//! Saving the open plan, and keeping its unsaved edits safe.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use pulseconf_core::output::Output;
use pulseconf_core::plan::{Advisor, Draft, Editor, Grid};
use pulseconf_core::text;

use super::State;
use super::cells::Parsed;
use super::columns::Columns;
use super::dialog::Question;
use super::files::NewFile;
use super::plan::OpenPlan;
use super::tab::Tab;
use crate::theme::Tone;

/// What follows once the plan is saved.
type Next = Box<dyn FnOnce(&mut State) + Send>;

/// The work on drafts, of which one job runs at a time.
#[derive(Default)]
pub struct Drafts {
    /// What each is to hold; `None` removes it.
    due: BTreeMap<Draft, Option<Grid>>,
    is_busy: bool,
    has_failed: bool,
    was_sought: bool,
}

impl State {
    pub(super) fn data_folder(&self) -> PathBuf {
        self.journal.path().parent().map(Path::to_owned).unwrap_or_default()
    }

    /// The file of the open plan.
    pub(super) fn list_path(&self) -> Option<PathBuf> {
        self.plan.open.as_ref()?.grid().path().map(Path::to_owned)
    }

    /// Whether work is under way that later keys may depend on. What each letter in a cell sets off is none.
    pub fn is_working(&self) -> bool {
        !self.is_idle()
            || self.work.beside > usize::from(self.plan.is_parsing) + usize::from(self.plan.drafts.is_busy)
    }

    /// Whether closing the window would lose edits of the plan, as its draft could not be written.
    pub fn has_unkept_plan(&self) -> bool {
        self.plan.drafts.has_failed && self.plan.open.as_ref().is_some_and(|open_plan| open_plan.has_edits)
    }

    /// Call when the cells have changed or were saved.
    pub(super) fn keep_draft(&mut self) {
        let Some(open_plan) = &mut self.plan.open else { return };
        (open_plan.has_edits, open_plan.is_given_up) = (open_plan.editor.has_edits(), false);
        self.plan
            .drafts
            .due
            .insert(open_plan.draft.clone(), open_plan.has_edits.then(|| open_plan.grid().clone()));
        self.tend_drafts();
    }

    /// Starts the next job on the drafts. The first is to look for one that an earlier run has left.
    pub(super) fn tend_drafts(&mut self) {
        if !std::mem::replace(&mut self.plan.drafts.was_sought, true) {
            self.recover_plan();
        }
        if self.plan.drafts.is_busy {
            return;
        }
        let Some((draft, grid)) = self.plan.drafts.due.pop_first() else { return };
        self.plan.drafts.is_busy = true;
        self.in_background(
            move || Ok(grid.map_or_else(|| draft.remove(), |grid| draft.keep(&grid))),
            |state, result| {
                (state.plan.drafts.is_busy, state.plan.drafts.has_failed) = (false, result.is_err());
                let cause =
                    result.err().map(|error| text!("grid-draft-failed", cause = error.text().clone()));
                state.status.extend(cause.map(|text| (Tone::Warning, text)));
                state.tend_drafts();
            },
        );
    }

    fn recover_plan(&mut self) {
        let (folder, remembered) = (self.data_folder(), self.preferences.columns.clone());
        let parse = move |(draft, grid)| (draft, Parsed::of(grid, None, &remembered, &Advisor::default()));
        self.in_background(
            move || Ok(Draft::recover(&folder)?.map(parse)),
            |state, found| {
                // If another plan was quicker, the draft waits for the next start.
                let Some((draft, parsed)) = found.filter(|_| state.plan.open.is_none()) else { return };
                let editor = Editor::of_draft(parsed.grid.clone());
                let (open_plan, _) =
                    OpenPlan::new(state.plan.revision, editor, draft, Advisor::default(), parsed);
                state.status.push((Tone::Edited, text!("grid-recovered", name = open_plan.name())));
                (state.plan.open, state.tab) = (Some(open_plan), Tab::Plan);
            },
        );
    }

    /// Does what takes the plan's place, once any unsaved edits are saved or given up.
    pub fn leave_plan(&mut self, then: impl FnOnce(&mut Self) + Clone + Send + 'static) {
        match &self.plan.open {
            Some(open_plan) if open_plan.is_writing => self.tell(Tone::Warning, text!("grid-writing")),
            Some(open_plan) if open_plan.has_edits => {
                let (question, after_saving) = (
                    Question::new(text!("tab-plan"), text!("grid-unsaved", name = open_plan.name())),
                    then.clone(),
                );
                let question = question
                    .answer("grid-save-first", |state| {
                        state.save_plan_and(Box::new(|state| state.leave_plan(after_saving)));
                    })
                    .answer("edits-discard", |state| {
                        state.plan.open.iter_mut().for_each(|open_plan| open_plan.is_given_up = true);
                        then(state);
                    });
                self.ask(question);
            }
            _ => then(self),
        }
    }

    /// Its draft goes only if the user has given the edits up.
    pub fn close_plan(&mut self) {
        self.plan.revision += 1;
        if let Some(open_plan) = self.plan.open.take().filter(|open_plan| open_plan.is_given_up) {
            self.plan.drafts.due.insert(open_plan.draft, None);
            self.tend_drafts();
        }
    }

    pub(super) fn note_recent_plan(&mut self) {
        if let Some(path) = self.plan.open.as_ref().and_then(|open_plan| open_plan.grid().path()) {
            self.preferences.note_plan(path);
        }
    }

    pub fn save_plan(&mut self) {
        if self.plan.open.as_ref().is_some_and(OpenPlan::is_unsaved) {
            self.save_plan_and(Box::new(|_| {}));
        }
    }

    pub fn save_plan_as(&mut self) {
        self.save_plan_as_and(Box::new(|_| {}));
    }

    /// Saves to the plan's own file, and asks first if that holds more than the grid.
    fn save_plan_and(&mut self, next: Next) {
        let Some(grid) = self.plan.open.as_ref().map(|open_plan| open_plan.grid().clone()) else { return };
        let can_be_written = |path: &&Path| Output::Plan.check(path, &[]).is_ok();
        let Some(path) = grid.path().filter(can_be_written).map(Path::to_owned) else {
            return self.save_plan_as_and(next);
        };
        self.in_background(
            move || Ok(grid.loss()),
            |state, loss| {
                let Some(loss) = loss else { return state.write_plan_file(path, next) };
                // Only one of the answers is given.
                let next = std::rc::Rc::new(std::cell::Cell::new(Some(next)));
                let other = next.clone();
                let question = Question::new(text!("file-plan"), loss)
                    .answer("output-rename", move |state| {
                        next.take().into_iter().for_each(|next| state.save_plan_as_and(next));
                    })
                    .answer("output-replace", move |state| {
                        other.take().into_iter().for_each(|next| state.write_plan_file(path.clone(), next));
                    });
                state.ask(question);
            },
        );
    }

    fn save_plan_as_and(&mut self, next: Next) {
        let file = NewFile::new(Output::Plan, text!("file-plan"), "plan");
        let id = self.plan.open.as_ref().map(|open_plan| open_plan.id);
        let save = move |state: &mut Self, path| {
            if state.plan.open.as_ref().map(|open_plan| open_plan.id) == id {
                state.write_plan_file(path, next);
            }
        };
        self.choose_new_file(file, Box::new(save));
    }

    fn write_plan_file(&mut self, path: PathBuf, next: Next) {
        let Some(open_plan) = self.plan.open.as_mut().filter(|open_plan| !open_plan.is_saving) else {
            return;
        };
        open_plan.is_saving = true;
        let (id, mut grid, journal) = (open_plan.id, open_plan.grid().clone(), self.journal.clone());
        let (saved, current) =
            (text!("status-saved", path = path.as_path()), open_plan.columns.choices().clone());
        let save = move || {
            Columns::of(&mut grid, Some(&current), &[]);
            Ok(grid.save(&path, &journal).map(|kept| (grid, kept)))
        };
        self.in_background(save, move |state, result| {
            let Some(open_plan) = state.plan.open.as_mut().filter(|open_plan| open_plan.id == id) else {
                return;
            };
            open_plan.is_saving = false;
            let (grid, kept) = match result {
                Ok(saved) => saved,
                Err(error) => return state.fail(&error),
            };
            open_plan.editor.take_file(grid);
            state.keep_draft();
            state.note_recent_plan();
            state.tell(Tone::Good, saved);
            state.status.extend(kept.map(|text| (Tone::Plain, text)));
            next(state);
        });
    }
}
