//! The cells of the open plan: where they come from, and what an edit sets off.

use std::path::PathBuf;

use pulseconf_core::plan::{Advisor, Draft, Editor, Grid, Plan};
use pulseconf_core::{Device, Text, text};

use super::State;
use super::cells::Parsed;
use super::columns::Columns;
use super::dialog::{Dialog, SheetForm};
use super::files::FileKind;
use super::plan::OpenPlan;
use super::site::Pass;
use super::tab::Tab;
use crate::theme::Tone;

type WithPlan = fn(&mut State, Plan);

impl State {
    pub(super) fn choose_plan(&mut self, then: WithPlan) {
        let extensions = &["csv", "xlsx", "ods", "xls", "tsv", "txt"];
        self.open_file(FileKind { title: text!("file-plan"), extensions }, move |state, path| {
            state.open_plan(path, then)
        });
    }

    /// Opens the plan at `path`, and gives it to `then`. Unsaved edits are asked about first.
    pub(super) fn open_plan(&mut self, path: PathBuf, then: WithPlan) {
        self.leave_plan(move |state| {
            let sheets = move || Ok((Plan::sheets(&path)?, path));
            state.in_background(sheets, move |state, (names, path)| {
                let open = move |state: &mut Self, sheet: Option<String>| {
                    state.start_plan(
                        move || Grid::load_sheet(&path, sheet.as_deref(), &[]),
                        state.site.advisor(&state.preferences.port).unwrap_or_default(),
                        then,
                    );
                };
                match names.len() {
                    ..2 => open(state, None),
                    _ => state.show(Dialog::Sheet(SheetForm { names, then: Some(Box::new(open)) })),
                }
            });
        });
    }

    /// Holds `plan` against the bus, or else shows its first problem.
    pub(super) fn preview(&mut self, plan: Plan) {
        self.tab = Tab::Plan;
        self.go_on_if_sound(plan, Self::survey);
    }

    /// Fills the site from the plan that has just been opened.
    pub(super) fn read_list(&mut self, _: Plan) {
        self.pass(Pass { is_list_only: true, ..Pass::default() }, |_| {});
    }

    /// Starts a plan with a row for each input of `devices`.
    pub fn plan_devices(&mut self, devices: Vec<Device>) {
        if devices.is_empty() {
            return self.status.push((Tone::Warning, text!("grid-no-devices")));
        }
        self.leave_plan(move |state| {
            let (language, advisor) = (state.language(), Advisor::of_devices(&devices));
            state.start_plan(
                move || Ok(Grid::of_devices(&devices, language)),
                advisor,
                |state, _| {
                    // A device that the scan has missed is not in the plan, so that must stay in view.
                    let unread = state.site.overview.readout().and_then(|readout| readout.failure());
                    let open =
                        state.site.overview.problems().into_iter().chain(unread.map(|it| it.text().clone()));
                    (state.tab, state.status) = (Tab::Plan, open.map(|text| (Tone::Warning, text)).collect());
                    state.status.push((Tone::Plain, text!("grid-from-scan-done")));
                },
            );
        });
    }

    /// Shows a new plan. `then` gets it.
    fn start_plan(
        &mut self,
        load: impl FnOnce() -> pulseconf_core::Result<Grid> + Send + 'static,
        advisor: Advisor,
        then: WithPlan,
    ) {
        self.drop_survey();
        self.plan.revision += 1;
        let (remembered, revision) = (self.preferences.columns.clone(), self.plan.revision);
        self.in_background(
            move || Ok((Parsed::of(load()?, None, &remembered, &advisor), advisor)),
            move |state, (parsed, advisor)| {
                if revision != state.plan.revision {
                    return;
                }
                state.close_plan();
                if parsed.columns.in_force().is_some() {
                    state.preferences.remember(parsed.columns.choices());
                }
                let (editor, draft) = (Editor::new(parsed.grid.clone()), Draft::new(&state.data_folder()));
                let (open_plan, plan) = OpenPlan::new(state.plan.revision, editor, draft, advisor, parsed);
                state.plan.open = Some(open_plan);
                state.note_recent_plan();
                then(state, plan);
            },
        );
    }

    /// Holds the cells against the bus.
    pub(super) fn preview_grid(&mut self) {
        self.drop_survey();
        self.with_plan(Self::preview);
    }

    /// Hands `plan` on, or else shows its first problem.
    pub(super) fn go_on_if_sound(&mut self, plan: Plan, then: impl FnOnce(&mut Self, Plan)) {
        if plan.problems().is_empty() {
            return then(self, plan);
        }
        self.plan.open.iter_mut().for_each(OpenPlan::show_problems);
        self.tab = Tab::Plan;
        self.tell(Tone::Bad, text!("plan-has-problems", count = plan.problems().len()));
    }

    /// Gives `then` the plan that the grid shows, unless that is edited meanwhile. Without unsaved edits, a file
    /// that another program has changed is read again.
    pub(super) fn with_plan(&mut self, then: impl FnOnce(&mut Self, Plan) + Send + 'static) {
        let Some(open_plan) = &self.plan.open else { return };
        let (grid, advisor, has_edits) =
            (open_plan.grid().clone(), open_plan.advisor.clone(), open_plan.has_edits);
        let (current, remembered) = (open_plan.columns.choices().clone(), self.preferences.columns.clone());
        let read = move || {
            Ok(match grid.path() {
                Some(path) if !has_edits && grid.is_outdated()? => (
                    Parsed::of(
                        Grid::load_sheet(path, grid.chosen_sheet(), &[])?,
                        None,
                        &remembered,
                        &advisor,
                    ),
                    true,
                ),
                _ => (Parsed::of(grid, Some(&current), &[], &advisor), false),
            })
        };
        let revision = self.plan.revision;
        self.in_background(read, move |state, (parsed, is_new)| {
            let is_current =
                |open_plan: &&mut OpenPlan| revision == state.plan.revision && !open_plan.is_writing;
            let Some(open_plan) = state.plan.open.as_mut().filter(is_current) else { return };
            if is_new {
                open_plan.editor = Editor::new(parsed.grid.clone());
                open_plan.outdate();
                open_plan.shows_columns |= parsed.columns.need_a_look(parsed.plan.problems());
                state.plan.revision += 1;
            }
            let plan = open_plan.take(parsed);
            then(state, plan);
        });
    }

    /// Lets `edit` work on the cells, unless they are being written. It returns whether it has changed any.
    pub fn edit_plan(&mut self, edit: impl FnOnce(&mut Editor) -> Result<bool, Text>) -> bool {
        let Some(open_plan) = self.plan.open.as_mut().filter(|open_plan| !open_plan.is_writing) else {
            return false;
        };
        let result = edit(&mut open_plan.editor);
        match &result {
            Ok(false) => {}
            Ok(true) => {
                // The choices above the columns leave little room for the cells.
                open_plan.shows_columns = false;
                self.keep_draft();
                self.plan_changed(text!("grid-edited"));
            }
            Err(cause) => self.tell(Tone::Bad, cause.clone()),
        }
        result == Ok(true)
    }

    /// Changes what the columns are read as. The bus is left alone, as more choices may follow.
    pub fn change_columns(&mut self, change: impl FnOnce(&mut Columns)) {
        let Some(open_plan) = self.plan.open.as_mut().filter(|open_plan| !open_plan.is_writing) else {
            return;
        };
        change(&mut open_plan.columns);
        self.preferences.remember(open_plan.columns.choices());
        self.plan_changed(text!("columns-changed"));
    }

    /// Nothing that was checked, or is being checked, can be written after this.
    fn plan_changed(&mut self, news: Text) {
        self.plan.revision += 1;
        self.plan.open.iter_mut().for_each(OpenPlan::outdate);
        self.tell(Tone::Plain, news);
        self.parse_cells();
    }

    /// Brings problems and hints up to date. However fast the edits come, one job runs at a time.
    pub(super) fn parse_cells(&mut self) {
        let Some(open_plan) = self.plan.open.as_ref().filter(|_| !self.plan.is_parsing) else { return };
        let (grid, current, advisor) =
            (open_plan.grid().clone(), open_plan.columns.choices().clone(), open_plan.advisor.clone());
        let revision = self.plan.revision;
        self.plan.is_parsing = true;
        self.in_background(
            move || Ok(Parsed::of(grid, Some(&current), &[], &advisor)),
            move |state, parsed| {
                state.plan.is_parsing = false;
                let Some(open_plan) = state.plan.open.as_mut().filter(|_| revision == state.plan.revision)
                else {
                    return state.parse_cells();
                };
                // An added column makes a new set of headers, which the saved file is going to have.
                if parsed.columns.in_force().is_some() {
                    state.preferences.remember(parsed.columns.choices());
                }
                open_plan.take(parsed);
            },
        );
    }
}
