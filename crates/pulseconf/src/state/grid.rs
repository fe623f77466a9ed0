//! The cells of the open plan: where they come from, and what an edit sets off.

use std::path::PathBuf;

use pulseconf_core::plan::{Advisor, Draft, Editor, Grid, Plan};
use pulseconf_core::{Device, Text, text};

use super::State;
use super::bus::Export;
use super::cells::Parsed;
use super::columns::Columns;
use super::dialog::{Dialog, SheetForm};
use super::files::FileKind;
use super::plan::Site;
use super::tab::Tab;
use crate::theme::Tone;

impl State {
    pub fn choose_plan(&mut self) {
        let extensions = &["csv", "xlsx", "ods", "xls", "tsv", "txt"];
        self.open_file(FileKind { title: text!("file-plan"), extensions }, Self::check_plan);
    }

    /// Opens the plan at `path` and holds it against the bus. Unsaved edits are asked about first.
    pub fn check_plan(&mut self, path: PathBuf) {
        self.leave_plan(|state| {
            let sheets = move || Ok((Plan::sheets(&path)?, path));
            state.in_background(sheets, |state, (names, path)| {
                let open = move |state: &mut Self, sheet: Option<String>| {
                    state.start_plan(
                        move || Grid::load_sheet(&path, sheet.as_deref()),
                        Advisor::default(),
                        Self::survey,
                    );
                };
                match names.len() {
                    ..2 => open(state, None),
                    _ => state.show(Dialog::Sheet(SheetForm { names, then: Some(Box::new(open)) })),
                }
            });
        });
    }

    /// Starts a plan from the devices on the Bus tab, after a scan if it has none of this port.
    pub fn plan_bus(&mut self) {
        if !self.bus.listing.devices.is_empty() && self.bus.port == self.preferences.port {
            return self.export(Export::Plan);
        }
        self.scan_and(self.usual_scan(), |state| {
            if !state.bus.listing.devices.is_empty() {
                state.export(Export::Plan);
            }
        });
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
                    // A device that the scan or the readout has missed is not in the plan, so that must stay in view.
                    state.status.retain(|(tone, _)| matches!(tone, Tone::Warning | Tone::Bad));
                    state
                        .status
                        .extend(state.bus.listing.problems.iter().map(|it| (Tone::Warning, it.clone())));
                    state.status.push((Tone::Plain, text!("grid-from-scan-done")));
                },
            );
        });
    }

    /// Shows a new plan. `then` gets it if it has no problems.
    fn start_plan(
        &mut self,
        load: impl FnOnce() -> pulseconf_core::Result<Grid> + Send + 'static,
        advisor: Advisor,
        then: fn(&mut Self, Plan),
    ) {
        self.drop_survey();
        self.plan_revision += 1;
        let (remembered, revision) = (self.preferences.columns.clone(), self.plan_revision);
        self.in_background(
            move || Ok((Parsed::of(load()?, None, &remembered, &advisor), advisor)),
            move |state, (parsed, advisor)| {
                if revision != state.plan_revision {
                    return;
                }
                state.close_plan();
                state.preferences.remember(parsed.columns.choices());
                let (editor, draft) = (Editor::new(parsed.grid.clone()), Draft::new(&state.data_folder()));
                let (site, plan) = Site::new(state.plan_revision, editor, draft, advisor, parsed);
                (state.site, state.tab) = (Some(site), Tab::Plan);
                state.note_recent_plan();
                state.go_on_if_sound(plan, then);
            },
        );
    }

    /// Holds the cells against the bus.
    pub fn check_grid(&mut self) {
        self.drop_survey();
        self.with_plan(|state, plan| state.go_on_if_sound(plan, Self::survey));
    }

    /// Hands `plan` on, or else shows its first problem.
    pub(super) fn go_on_if_sound(&mut self, plan: Plan, then: impl FnOnce(&mut Self, Plan)) {
        if plan.problems().is_empty() {
            return then(self, plan);
        }
        self.site.iter_mut().for_each(Site::show_problems);
        self.tab = Tab::Plan;
        self.tell(Tone::Bad, text!("plan-has-problems", count = plan.problems().len()));
    }

    /// Gives `then` the plan that the grid shows, unless that is edited meanwhile. Without unsaved edits, a file
    /// that another program has changed is read again.
    pub(super) fn with_plan(&mut self, then: impl FnOnce(&mut Self, Plan) + Send + 'static) {
        let Some(site) = &self.site else { return };
        let (grid, advisor, has_edits) = (site.grid().clone(), site.advisor.clone(), site.has_edits);
        let (current, remembered) = (site.columns.choices().clone(), self.preferences.columns.clone());
        let read = move || {
            Ok(match grid.path() {
                Some(path) if !has_edits && grid.is_outdated()? => (
                    Parsed::of(Grid::load_sheet(path, grid.chosen_sheet())?, None, &remembered, &advisor),
                    true,
                ),
                _ => (Parsed::of(grid, Some(&current), &[], &advisor), false),
            })
        };
        let revision = self.plan_revision;
        self.in_background(read, move |state, (parsed, is_new)| {
            let is_current = |site: &&mut Site| revision == state.plan_revision && !site.is_writing;
            let Some(site) = state.site.as_mut().filter(is_current) else { return };
            if is_new {
                site.editor = Editor::new(parsed.grid.clone());
                site.outdate();
                site.shows_columns |= parsed.columns.need_a_look(parsed.plan.problems());
                state.plan_revision += 1;
            }
            let plan = site.take(parsed);
            then(state, plan);
        });
    }

    /// Lets `edit` work on the cells, unless they are being written. It returns whether it has changed any.
    pub fn edit_plan(&mut self, edit: impl FnOnce(&mut Editor) -> Result<bool, Text>) -> bool {
        let Some(site) = self.site.as_mut().filter(|site| !site.is_writing) else { return false };
        let result = edit(&mut site.editor);
        match &result {
            Ok(false) => {}
            Ok(true) => {
                // The choices above the columns leave little room for the cells.
                site.shows_columns = false;
                self.keep_draft();
                self.plan_changed(text!("grid-edited"));
            }
            Err(cause) => self.tell(Tone::Bad, cause.clone()),
        }
        result == Ok(true)
    }

    /// Changes what the columns are read as. The bus is left alone, as more choices may follow.
    pub fn change_columns(&mut self, change: impl FnOnce(&mut Columns)) {
        let Some(site) = self.site.as_mut().filter(|site| !site.is_writing) else { return };
        change(&mut site.columns);
        self.preferences.remember(site.columns.choices());
        self.plan_changed(text!("columns-changed"));
    }

    /// Nothing that was checked, or is being checked, can be written after this.
    fn plan_changed(&mut self, news: Text) {
        self.plan_revision += 1;
        self.site.iter_mut().for_each(Site::outdate);
        self.tell(Tone::Plain, news);
        self.parse_cells();
    }

    /// Brings problems and hints up to date. However fast the edits come, one job runs at a time.
    pub(super) fn parse_cells(&mut self) {
        let Some(site) = self.site.as_ref().filter(|_| !self.is_parsing) else { return };
        let (grid, current, advisor) =
            (site.grid().clone(), site.columns.choices().clone(), site.advisor.clone());
        let revision = self.plan_revision;
        self.is_parsing = true;
        self.in_background(
            move || Ok(Parsed::of(grid, Some(&current), &[], &advisor)),
            move |state, parsed| {
                state.is_parsing = false;
                let Some(site) = state.site.as_mut().filter(|_| revision == state.plan_revision) else {
                    return state.parse_cells();
                };
                // An added column makes a new set of headers, which the saved file is going to have.
                if parsed.columns.in_force().is_some() {
                    state.preferences.remember(parsed.columns.choices());
                }
                site.take(parsed);
            },
        );
    }
}
