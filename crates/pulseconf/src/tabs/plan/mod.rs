//! A site plan: its cells, its table of changes, and its results.

mod canvas;
mod cells;
mod changes;
mod editing;
mod selection;

use eframe::egui::{Key, Label, Modifiers, RichText, Ui, vec2};
use pulseconf_core::plan;
use pulseconf_core::report::Report;

use crate::language::{self, say};
use crate::preferences::Meaning;
use crate::state::State;
use crate::state::columns::Columns;
use crate::state::dialog::Dialog;
use crate::state::findings::Scope;
use crate::state::plan::{Site, View};
use crate::theme::Tone;
use crate::widgets::{self, Chooser, Control};
use cells::Cells;
use changes::Changes;
use editing::Command;

/// A plan with more has one cause for most of them, and drawing all would slow the window.
const MAX_NOTES: usize = 50;
/// The size of what stands below the grid. It is fixed, so that no cell moves while it is typed.
const REMARKS_HEIGHT: f32 = 58.0;
const FILE_WIDTH: f32 = 250.0;
/// A cell with more characters may not fit its column, and is repeated there.
const LONG_CELL: usize = 30;

#[derive(Default)]
pub struct PlanTab {
    /// The plan that `cells` and `changes` are about.
    id: Option<u64>,
    cells: Cells,
    changes: Changes,
    /// Whether a check of the site also looks for inputs that the plan does not list.
    scans: bool,
}

impl PlanTab {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        let Some(site) = &mut state.site else { return start(ui, state) };
        if self.id.replace(site.id) != Some(site.id) {
            (self.cells, self.changes) = Default::default();
            self.cells.wants_focus = true;
        }
        let seeks_problem = std::mem::take(&mut site.seeks_problem);
        self.cells.keys(ui, state);
        if seeks_problem {
            self.cells.editing.find_problem(state, true);
            self.cells.wants_focus = true;
        }
        ui.horizontal_wrapped(|ui| actions(ui, state, &mut self.scans));
        ui.horizontal_wrapped(|ui| self.views(ui, state));
        if columns(ui, state) {
            self.cells.editing.follow(state);
            self.cells.editing.point((self.cells.editing.selection.cursor.0, usize::MAX), false);
            self.cells.wants_focus = true;
        }
        let Some(site) = &state.site else { return };
        if site.view == View::Cells {
            let height = ui.available_height() - REMARKS_HEIGHT - ui.spacing().item_spacing.y;
            self.cells.ui(ui, state, height);
            ui.horizontal_top(|ui| self.below_cells(ui, state));
            return;
        }
        // The notes leave most of the room to the rows.
        if notes(site).next().is_some() {
            widgets::scroll_beyond(ui, "notes", ui.available_height() * 0.35, |ui| {
                notes(site).for_each(|note| widgets::note(ui, Tone::Warning, &note));
            });
        }
        self.changes.update(site);
        if let Some((index, is_given)) = self.changes.ui(ui, site) {
            state.set_consent(index, is_given);
        }
    }

    /// The choice between cells and changes, and the tools of each.
    fn views(&mut self, ui: &mut Ui, state: &mut State) {
        let Some(site) = &mut state.site else { return };
        if Control::new("grid-view").tab(ui, site.view == View::Cells) {
            (site.view, site.shows_columns, self.cells.wants_focus) = (View::Cells, false, true);
        }
        if Control::new("grid-changes").enabled(!site.items.is_empty()).tab(ui, site.view == View::Changes) {
            site.view = View::Changes;
        }
        ui.separator();
        site.shows_columns ^= Control::new("columns").tab(ui, site.shows_columns);
        if site.view == View::Cells {
            return self.cells.tools(ui, state);
        }
        self.changes.update(site);
        let copy = Control::labelled("table-copy", &tr!("table-copy").replace('&', ""));
        if let Some(copied) = self.changes.list.tools_with(ui, copy) {
            state.tell(Tone::Good, copied);
        }
        ui.separator();
        close(ui, state);
        name(ui, state);
    }

    fn below_cells(&mut self, ui: &mut Ui, state: &mut State) {
        let Some(site) = &state.site else { return };
        let selection = &self.cells.editing.selection;
        let number = selection.row().map(|row| site.grid().number(row));
        ui.allocate_ui(vec2(ui.available_width() - FILE_WIDTH, REMARKS_HEIGHT), |ui| {
            ui.vertical(|ui| {
                widgets::scroll(ui, "remarks", |ui| remarks(ui, site, number, selection.cursor.1))
            });
        });
        let (has_marks, shown, all) = (!site.marks.is_empty(), selection.rows.len(), site.grid().height());
        ui.vertical(|ui| {
            ui.horizontal(|ui| {
                if Control::new("grid-next-problem").enabled(has_marks).button(ui) {
                    self.cells.run(ui, state, Command::NextProblem);
                }
                close(ui, state);
            });
            ui.horizontal(|ui| {
                if shown < all {
                    ui.label(tr!("table-shown", shown = shown, all = all));
                }
                name(ui, state);
            });
        });
    }
}

/// First what there is to say of the cell in row `number` and `column`, then of its row, then of the others.
fn remarks(ui: &mut Ui, site: &Site, number: Option<usize>, column: usize) {
    ui.spacing_mut().item_spacing.y = 1.0;
    let mut own: Vec<_> = number.and_then(|number| site.marks.get(&number)).into_iter().flatten().collect();
    own.sort_by_key(|mark| mark.column != Some(column));
    own.iter().for_each(|mark| widgets::note(ui, mark.tone, &say(&mark.text)));
    let outcome = number.and_then(|number| Some((number, site.hints.outcomes.get(&number)?)));
    if let Some((number, outcome)) = outcome {
        widgets::note(ui, Tone::Plain, &tr!("plan-at-row", row = number, text = outcome.clone()));
    }
    let cell = number.and_then(|number| site.grid().row_of(number)).map(|row| site.grid().text(row, column));
    let long = cell.filter(|cell| cell.chars().count() > LONG_CELL);
    long.iter().for_each(|cell| widgets::note(ui, Tone::Plain, cell));
    let mut others = site.marks.iter().filter(|(row, _)| Some(**row) != number).flat_map(|(_, marks)| marks);
    others.by_ref().take(MAX_NOTES).for_each(|mark| widgets::note(ui, mark.tone, &say(&mark.text)));
    if let count @ 1.. = others.count() {
        ui.weak(tr!("plan-more-problems", count = count));
    }
    notes(site).for_each(|note| widgets::note(ui, Tone::Warning, &note));
    if site.marks.is_empty() && outcome.is_none() && long.is_none() {
        ui.add(Label::new(RichText::new(tr!("grid-tip")).weak()).wrap());
    }
}

fn notes(site: &Site) -> impl Iterator<Item = String> {
    site.row_notes.iter().chain(&site.other_notes).take(MAX_NOTES).map(say)
}

fn close(ui: &mut Ui, state: &mut State) {
    if Control::new("grid-close").enabled(state.is_idle()).button(ui) {
        state.leave_plan(|state| {
            state.close_plan();
            state.status.clear();
        });
    }
}

fn name(ui: &mut Ui, state: &State) {
    let Some(site) = &state.site else { return };
    let tone = if site.has_edits { Tone::Edited } else { Tone::Plain };
    let name = format!("{}{}", tone.sign(), tr!("plan-file", name = site.name(), rows = site.rows));
    ui.add(Label::new(RichText::new(name).color(tone.colour(ui.visuals()))).truncate());
}

/// The ways to a plan, while none is open.
fn start(ui: &mut Ui, state: &mut State) {
    let idle = state.is_idle();
    ui.horizontal(|ui| {
        if Control::new("grid-from-scan").enabled(idle).main_button(ui) {
            state.plan_bus();
        }
        if Control::new("plan-open").enabled(idle).button(ui) {
            state.choose_plan();
        }
    });
    ui.label(tr!("plan-intro"));
    let recent = state.preferences.recent_plans.clone();
    if !recent.is_empty() {
        ui.add_space(6.0);
        ui.weak(tr!("grid-recent-title"));
    }
    widgets::scroll(ui, "recent", |ui| {
        for path in recent {
            ui.horizontal(|ui| {
                let name = path.file_name().unwrap_or_default().to_string_lossy().replace('&', "+");
                if Control::labelled("grid-recent", &name).enabled(idle).button(ui) {
                    state.check_plan(path.clone());
                }
                let folder = path.parent().unwrap_or(&path).display().to_string();
                ui.add(Label::new(RichText::new(folder).weak()).truncate());
            });
        }
    });
}

/// The choices that are in force and, while they are open, those above each column. Returns whether a column
/// was added.
fn columns(ui: &mut Ui, state: &mut State) -> bool {
    let Some(site) = &state.site else { return false };
    let (columns, idle) = (&site.columns, state.is_idle());
    let (mut is_forgotten, mut changed, mut added) = (false, None, None);
    if site.shows_columns {
        let chooser = |(index, heading)| Chooser { heading, chosen: columns.chosen(index) };
        let choosers: Vec<_> = columns.headings.iter().enumerate().map(chooser).collect();
        changed = ui.add_enabled_ui(idle, |ui| Chooser::row(ui, &choosers)).inner;
        added = ui.add_enabled_ui(idle, |ui| lacking_column(ui, columns)).inner;
        ui.separator();
    }
    if let Some(text) = columns.in_force() {
        ui.horizontal(|ui| {
            is_forgotten = Control::new("columns-forget").enabled(idle).button(ui);
            widgets::note(ui, Tone::Edited, &say(&text));
        });
    }
    if let Some((index, meaning)) = changed {
        state.change_columns(|columns| columns.choose(index, meaning));
    } else if is_forgotten {
        state.change_columns(Columns::forget);
        state.site.iter_mut().for_each(|site| site.shows_columns = true);
    }
    added.is_some_and(|name| state.edit_plan(|editor| editor.change(|grid| grid.add_column(name))))
}

/// Offers the columns that the plan lacks. Returns the name of the one that is to be added.
fn lacking_column(ui: &mut Ui, columns: &Columns) -> Option<&'static str> {
    let is_lacking = |name: &&str| columns.headings.iter().all(|heading| heading.name != Some(name));
    let names = plan::columns(language::current()).map(|(name, _)| name).filter(is_lacking);
    let names: Vec<_> = names.map(|name| (name, say(&Meaning::label(name)))).collect();
    let id = ui.make_persistent_id("lacking");
    let kept = ui.data(|data| data.get_temp::<&'static str>(id));
    let mut name = names.iter().find(|(name, _)| Some(*name) == kept).or(names.first())?.0;
    let row = ui.horizontal(|ui| {
        Control::new("grid-new-column").caption(ui, 0.0).select(ui, 200.0, &mut name, &names);
        Control::new("grid-add-column").button(ui)
    });
    ui.data_mut(|data| {
        data.insert_temp(id, name);
    });
    row.inner.then_some(name)
}

fn actions(ui: &mut Ui, state: &mut State, scans: &mut bool) {
    let Some(site) = &state.site else { return };
    let (idle, id, is_checked) = (state.is_idle(), site.id, site.survey.is_some());
    let (has_items, can_save) = (!site.items.is_empty(), site.is_unsaved());
    if Control::new("plan-open").enabled(idle).button(ui) {
        state.choose_plan();
    }
    if Control::new("grid-save").enabled(can_save).button(ui) {
        state.save_plan();
    }
    let by_key = state.dialog.is_none() && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::F12));
    if Control::new("grid-save-as").button(ui) || by_key {
        state.save_plan_as();
    }
    ui.separator();
    let check = Control::new("plan-check").enabled(idle);
    if if has_items { check.button(ui) } else { check.main_button(ui) } {
        state.check_grid();
    }
    if Control::new("plan-apply").enabled(idle && is_checked).main_button(ui) {
        state.confirm_plan();
    }
    if Control::new("report").enabled(idle && has_items).button(ui)
        && let Some(site) = &state.site
    {
        state.show(Dialog::Report(Report::new(&site.port, site.items.clone())));
    }
    ui.separator();
    if Control::new("check-plan").enabled(idle).button(ui) {
        state.check_site(Scope { plan: Some(id), scan: scans.then(|| state.usual_scan()) });
    }
    Control::new("check-strangers").checkbox(ui, scans);
}
