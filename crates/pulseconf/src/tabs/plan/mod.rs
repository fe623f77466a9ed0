//! A site plan: its cells, its table of changes, and its results.

mod canvas;
mod cells;
mod changes;
mod editing;
mod selection;

use eframe::egui::{Key, Label, Modifiers, RichText, Ui, vec2};
use pulseconf_core::plan;

use crate::language::{self, say};
use crate::preferences::Meaning;
use crate::state::State;
use crate::state::columns::Columns;
use crate::state::command::Command;
use crate::state::plan::{OpenPlan, View};
use crate::theme::Tone;
use crate::widgets::{self, Chooser, Control};
use cells::Cells;
use changes::Changes;

/// A plan with more has one cause for most of them, and drawing all would slow the window.
const MAX_NOTES: usize = 50;
/// The size of what stands below the grid. It is fixed, so that no cell moves while it is typed.
const REMARKS_HEIGHT: f32 = 58.0;
const BUTTON_WIDTH: f32 = 150.0;
/// A cell with more characters may not fit its column, and is repeated there.
const LONG_CELL: usize = 30;

#[derive(Default)]
pub struct PlanTab {
    /// The plan that `cells` and `changes` are about.
    id: Option<u64>,
    cells: Cells,
    changes: Changes,
    /// The calls for the first problem that have been followed.
    problem_calls: u64,
}

impl PlanTab {
    /// The cells are edited in place. All else is a command.
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) -> Option<Command> {
        let Some(open_plan) = &state.plan.open else { return start(ui, state) };
        if self.id != Some(open_plan.id) {
            *self = Self { id: Some(open_plan.id), ..Self::default() };
            self.cells.wants_focus = true;
        }
        let calls = open_plan.problem_calls;
        self.cells.keys(ui, state);
        if std::mem::replace(&mut self.problem_calls, calls) != calls {
            self.cells.editing.find_problem(state, true);
            self.cells.wants_focus = true;
        }
        let pressed = ui.horizontal_wrapped(|ui| actions(ui, state)).inner;
        let view = ui.horizontal_wrapped(|ui| self.views(ui, state)).inner;
        let (chosen, added) = columns(ui, state);
        if added.is_some_and(|name| state.edit_plan(|editor| editor.change(|grid| grid.add_column(name)))) {
            self.cells.editing.follow(state);
            self.cells.editing.point((self.cells.editing.selection.cursor.0, usize::MAX), false);
            self.cells.wants_focus = true;
        }

        let (open_plan, command) = (state.plan.open.as_ref()?, pressed.or(view).or(chosen));
        if open_plan.view == View::Cells {
            let height = ui.available_height() - REMARKS_HEIGHT - ui.spacing().item_spacing.y;
            self.cells.ui(ui, state, height);
            ui.horizontal_top(|ui| self.below_cells(ui, state));
            return command;
        }
        // The notes leave most of the room to the rows.
        if notes(open_plan).next().is_some() {
            widgets::scroll_beyond(ui, "notes", ui.available_height() * 0.35, |ui| {
                notes(open_plan).for_each(|note| widgets::note(ui, Tone::Warning, &note));
            });
        }
        self.changes.update(open_plan);
        command.or(self.changes.ui(ui, open_plan).map(|(index, is_given)| Command::Consent(index, is_given)))
    }

    /// The choice between cells and changes, and the tools of each.
    fn views(&mut self, ui: &mut Ui, state: &mut State) -> Option<Command> {
        let OpenPlan { view, shows_columns, items, .. } = state.plan.open.as_ref()?;
        let cells = Control::new("grid-view").tab(ui, *view == View::Cells);
        self.cells.wants_focus |= cells;
        let changes = Control::new("grid-changes").enabled(!items.is_empty()).tab(ui, *view == View::Changes);
        ui.separator();
        let columns =
            Control::new("columns").tab(ui, *shows_columns).then_some(Command::ShowColumns(!shows_columns));
        let command =
            cells.then_some(View::Cells).or(changes.then_some(View::Changes)).map(Command::View).or(columns);
        if *view == View::Cells {
            self.cells.tools(ui, state);
            return command;
        }
        self.changes.update(state.plan.open.as_ref()?);
        let copy = Control::labelled("table-copy", &tr!("table-copy").replace('&', ""));
        command.or(self.changes.list.tools_with(ui, copy).map(Command::Tell))
    }

    fn below_cells(&mut self, ui: &mut Ui, state: &mut State) {
        let Some(open_plan) = &state.plan.open else { return };
        let selection = &self.cells.editing.selection;
        let number = selection.row().map(|row| open_plan.grid().number(row));
        ui.allocate_ui(vec2(ui.available_width() - BUTTON_WIDTH, REMARKS_HEIGHT), |ui| {
            ui.vertical(|ui| {
                widgets::scroll(ui, "remarks", |ui| remarks(ui, open_plan, number, selection.cursor.1))
            });
        });
        let (has_marks, shown, all) =
            (!open_plan.marks.is_empty(), selection.rows.len(), open_plan.grid().height());
        ui.vertical(|ui| {
            if Control::new("grid-next-problem").enabled(has_marks).button(ui) {
                self.cells.run(ui, state, editing::Command::NextProblem);
            }
            if shown < all {
                ui.label(tr!("table-shown", shown = shown, all = all));
            }
        });
    }
}

/// First what there is to say of the cell in row `number` and `column`, then of its row, then of the others.
fn remarks(ui: &mut Ui, open_plan: &OpenPlan, number: Option<usize>, column: usize) {
    ui.spacing_mut().item_spacing.y = 1.0;
    let mut own: Vec<_> =
        number.and_then(|number| open_plan.marks.get(&number)).into_iter().flatten().collect();
    own.sort_by_key(|mark| mark.column != Some(column));
    own.iter().for_each(|mark| widgets::note(ui, mark.tone, &say(&mark.text)));
    let outcome = number.and_then(|number| Some((number, open_plan.hints.outcomes.get(&number)?)));
    if let Some((number, outcome)) = outcome {
        widgets::note(ui, Tone::Plain, &tr!("plan-at-row", row = number, text = outcome.clone()));
    }
    let cell = number
        .and_then(|number| open_plan.grid().row_of(number))
        .map(|row| open_plan.grid().text(row, column));
    let long = cell.filter(|cell| cell.chars().count() > LONG_CELL);
    long.iter().for_each(|cell| widgets::note(ui, Tone::Plain, cell));
    let mut others =
        open_plan.marks.iter().filter(|(row, _)| Some(**row) != number).flat_map(|(_, marks)| marks);
    others.by_ref().take(MAX_NOTES).for_each(|mark| widgets::note(ui, mark.tone, &say(&mark.text)));
    if let count @ 1.. = others.count() {
        ui.weak(tr!("plan-more-problems", count = count));
    }
    notes(open_plan).for_each(|note| widgets::note(ui, Tone::Warning, &note));
    if open_plan.marks.is_empty() && outcome.is_none() && long.is_none() {
        ui.add(Label::new(RichText::new(tr!("grid-tip")).weak()).wrap());
    }
}

fn notes(open_plan: &OpenPlan) -> impl Iterator<Item = String> {
    open_plan.row_notes.iter().chain(&open_plan.other_notes).take(MAX_NOTES).map(say)
}

fn name(ui: &mut Ui, state: &State) {
    let Some(open_plan) = &state.plan.open else { return };
    let tone = if open_plan.has_edits { Tone::Edited } else { Tone::Plain };
    let name = format!("{}{}", tone.sign(), tr!("plan-file", name = open_plan.name(), rows = open_plan.rows));
    ui.add(Label::new(RichText::new(name).color(tone.colour(ui.visuals()))).truncate());
}

/// The ways to a plan, while none is open.
fn start(ui: &mut Ui, state: &State) -> Option<Command> {
    let idle = state.is_idle();
    let ways = [("grid-from-scan", idle, Command::StartPlan), ("plan-open", idle, Command::OpenPlan(None))];
    let mut command = ui.horizontal(|ui| Control::row(ui, ways, "grid-from-scan")).inner;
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
                    command = Some(Command::OpenPlan(Some(path.clone())));
                }
                let folder = path.parent().unwrap_or(&path).display().to_string();
                ui.add(Label::new(RichText::new(folder).weak()).truncate());
            });
        }
    });
    command
}

/// The choices that are in force and, while they are open, those above each column. Also returns the name of a
/// column that is to be added.
fn columns(ui: &mut Ui, state: &State) -> (Option<Command>, Option<&'static str>) {
    let Some(open_plan) = &state.plan.open else { return (None, None) };
    let (columns, idle) = (&open_plan.columns, state.is_idle());
    let (mut is_forgotten, mut changed, mut added) = (false, None, None);
    if open_plan.shows_columns {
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
    let chosen = changed.map(|(index, meaning)| Command::ChooseColumn(index, meaning));
    (chosen.or(is_forgotten.then_some(Command::ForgetColumns)), added)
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

fn actions(ui: &mut Ui, state: &State) -> Option<Command> {
    let (open_plan, idle) = (state.plan.open.as_ref()?, state.is_idle());
    let (is_previewed, has_items) = (open_plan.survey.is_some(), !open_plan.items.is_empty());
    let next = match (is_previewed, has_items) {
        (true, _) => "plan-apply",
        _ if !open_plan.marks.is_empty() => "plan-preview",
        (false, true) if open_plan.has_edits => "grid-save",
        (false, true) if open_plan.items.iter().all(|item| item.state.is_settled()) => "report",
        (false, _) => "plan-preview",
    };
    let buttons = [
        ("plan-preview", idle, Command::Preview),
        ("plan-apply", idle && is_previewed, Command::WritePlan),
        ("grid-save", open_plan.is_unsaved(), Command::SavePlan),
        ("report", idle && has_items, Command::PlanReport),
    ];
    let pressed = Control::row(ui, buttons, next);
    let rare = vec![
        (Control::new("plan-open").enabled(idle), Command::OpenPlan(None)),
        (Control::new("grid-save-as"), Command::SavePlanAs),
        (Control::new("grid-close").enabled(idle), Command::ClosePlan),
    ];
    let chosen = Control::new("plan-more").menu(ui, rare);
    let by_key = state.dialog.is_none() && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::F12));
    ui.separator();
    name(ui, state);
    pressed.or(chosen).or(by_key.then_some(Command::SavePlanAs))
}
