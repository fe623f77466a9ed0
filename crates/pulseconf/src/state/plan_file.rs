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
use super::plan::Site;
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

    /// Whether work is under way that later keys may depend on. What each letter in a cell sets off is none.
    pub fn is_working(&self) -> bool {
        !self.is_idle()
            || self.background_jobs > usize::from(self.is_parsing) + usize::from(self.drafts.is_busy)
    }

    /// Whether closing the window would lose edits of the plan, as its draft could not be written.
    pub fn has_unkept_plan(&self) -> bool {
        self.drafts.has_failed && self.site.as_ref().is_some_and(|site| site.has_edits)
    }

    /// Call when the cells have changed or were saved.
    pub(super) fn keep_draft(&mut self) {
        let Some(site) = &mut self.site else { return };
        (site.has_edits, site.is_given_up) = (site.editor.has_edits(), false);
        self.drafts.due.insert(site.draft.clone(), site.has_edits.then(|| site.grid().clone()));
        self.tend_drafts();
    }

    /// Starts the next job on the drafts. The first is to look for one that an earlier run has left.
    pub(super) fn tend_drafts(&mut self) {
        if !std::mem::replace(&mut self.drafts.was_sought, true) {
            self.recover_plan();
        }
        if self.drafts.is_busy {
            return;
        }
        let Some((draft, grid)) = self.drafts.due.pop_first() else { return };
        self.drafts.is_busy = true;
        self.in_background(
            move || Ok(grid.map_or_else(|| draft.remove(), |grid| draft.keep(&grid))),
            |state, result| {
                (state.drafts.is_busy, state.drafts.has_failed) = (false, result.is_err());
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
                let Some((draft, parsed)) = found.filter(|_| state.site.is_none()) else { return };
                let editor = Editor::of_draft(parsed.grid.clone());
                let (site, _) = Site::new(state.plan_revision, editor, draft, Advisor::default(), parsed);
                state.status.push((Tone::Edited, text!("grid-recovered", name = site.name())));
                (state.site, state.tab) = (Some(site), Tab::Plan);
            },
        );
    }

    /// Does what takes the plan's place, once any unsaved edits are saved or given up.
    pub fn leave_plan(&mut self, then: impl FnOnce(&mut Self) + Clone + Send + 'static) {
        match &self.site {
            Some(site) if site.is_writing => self.tell(Tone::Warning, text!("grid-writing")),
            Some(site) if site.has_edits => {
                let (question, after_saving) = (
                    Question::new(text!("tab-plan"), text!("grid-unsaved", name = site.name())),
                    then.clone(),
                );
                let question = question
                    .answer("grid-save-first", |state| {
                        state.save_plan_and(Box::new(|state| state.leave_plan(after_saving)));
                    })
                    .answer("edits-discard", |state| {
                        state.site.iter_mut().for_each(|site| site.is_given_up = true);
                        then(state);
                    });
                self.ask(question);
            }
            _ => then(self),
        }
    }

    /// Its draft goes only if the user has given the edits up.
    pub fn close_plan(&mut self) {
        self.plan_revision += 1;
        if let Some(site) = self.site.take().filter(|site| site.is_given_up) {
            self.drafts.due.insert(site.draft, None);
            self.tend_drafts();
        }
    }

    pub(super) fn note_recent_plan(&mut self) {
        if let Some(path) = self.site.as_ref().and_then(|site| site.grid().path()) {
            self.preferences.note_plan(path);
        }
    }

    pub fn save_plan(&mut self) {
        if self.site.as_ref().is_some_and(Site::is_unsaved) {
            self.save_plan_and(Box::new(|_| {}));
        }
    }

    pub fn save_plan_as(&mut self) {
        self.save_plan_as_and(Box::new(|_| {}));
    }

    /// Saves to the plan's own file, and asks first if that holds more than the grid.
    fn save_plan_and(&mut self, next: Next) {
        let Some(grid) = self.site.as_ref().map(|site| site.grid().clone()) else { return };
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
        let id = self.site.as_ref().map(|site| site.id);
        let save = move |state: &mut Self, path| {
            if state.site.as_ref().map(|site| site.id) == id {
                state.write_plan_file(path, next);
            }
        };
        self.choose_new_file(file, Box::new(save));
    }

    fn write_plan_file(&mut self, path: PathBuf, next: Next) {
        let Some(site) = self.site.as_mut().filter(|site| !site.is_saving) else { return };
        site.is_saving = true;
        let (id, mut grid, journal) = (site.id, site.grid().clone(), self.journal.clone());
        let (saved, current) = (text!("status-saved", path = path.as_path()), site.columns.choices().clone());
        let save = move || {
            Columns::of(&mut grid, Some(&current), &[]);
            Ok(grid.save(&path, &journal).map(|kept| (grid, kept)))
        };
        self.in_background(save, move |state, result| {
            let Some(site) = state.site.as_mut().filter(|site| site.id == id) else { return };
            site.is_saving = false;
            let (grid, kept) = match result {
                Ok(saved) => saved,
                Err(error) => return state.fail(&error),
            };
            site.editor.take_file(grid);
            state.keep_draft();
            state.note_recent_plan();
            state.tell(Tone::Good, saved);
            state.status.extend(kept.map(|text| (Tone::Plain, text)));
            next(state);
        });
    }
}
