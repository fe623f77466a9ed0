//! What keys and commands do to the grid. Keys are taken one by one, so that no speed mixes two cells.

use eframe::egui::{Context, Event, Key, Modifiers};
use pulseconf_core::plan::{Editor, Grid};
use pulseconf_core::{Text, text};

use super::selection::{Place, Selection};
use crate::state::State;
use crate::theme::Tone;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Command {
    Undo,
    Redo,
    FillDown,
    Number,
    AddRow,
    DeleteRows,
    Clear,
    Copy,
    Cut,
    Sort(usize),
    NextProblem,
}

/// A cell that is being typed. The grid has each letter at once, so that nothing is left to confirm or to lose.
pub struct Typing {
    pub text: String,
    /// Whether it is a text field with a caret. Otherwise the arrow keys go on to the next cell.
    pub is_field: bool,
    /// Whether the last step of undo is this text's.
    has_step: bool,
    /// That of the plan after the last letter. Any other change ends the typing.
    revision: u64,
}

#[derive(Default)]
pub struct Editing {
    pub selection: Selection,
    pub typing: Option<Typing>,
    /// How many rows a page has.
    pub page: usize,
    /// The column in which a run of Tabs began, and to which Enter returns.
    home: Option<usize>,
}

fn grid(state: &State) -> Option<&Grid> {
    state.plan.open.as_ref().map(|open_plan| open_plan.grid())
}

fn change(state: &mut State, change: impl FnOnce(&mut Grid) -> Result<(), Text>) -> bool {
    state.edit_plan(|editor| editor.change(change))
}

impl Editing {
    /// Call before each frame's keys.
    pub fn follow(&mut self, state: &State) {
        self.typing.take_if(|typing| typing.revision != state.plan.revision);
        grid(state).into_iter().for_each(|grid| self.selection.follow(grid));
    }

    /// Moves the cursor, or with `extends` the selection's other corner.
    pub fn point(&mut self, place: Place, extends: bool) {
        (self.typing, self.home) = (None, None);
        if extends { self.selection.extend(place) } else { self.selection.go(place) }
    }

    /// Begins to type over the cursor's cell or, in a field, into it.
    pub fn begin(&mut self, state: &State, is_field: bool) {
        let open_plan = state.plan.open.as_ref().filter(|open_plan| !open_plan.is_writing);
        let Some((open_plan, row)) = open_plan.zip(self.selection.row()) else { return };
        let text =
            if is_field { open_plan.grid().text(row, self.selection.cursor.1).into() } else { String::new() };
        let new = Typing { text, is_field, has_step: false, revision: state.plan.revision };
        self.typing.get_or_insert(new).is_field |= is_field;
        self.selection.go(self.selection.cursor);
    }

    /// Gives the grid what has been typed so far.
    pub fn enter(&mut self, state: &mut State) {
        let (Some(typing), Some(row)) = (&mut self.typing, self.selection.row()) else { return };
        let column = self.selection.cursor.1;
        state.edit_plan(|editor| {
            let had_step = typing.has_step;
            if had_step {
                editor.retract();
            }
            typing.has_step = editor.change(|grid| {
                grid.set(row, column, &typing.text);
                Ok(())
            })?;
            Ok(had_step || typing.has_step)
        });
        typing.revision = state.plan.revision;
    }

    fn type_with(&mut self, state: &mut State, edit: impl FnOnce(&mut String)) {
        self.begin(state, false);
        if let Some(typing) = &mut self.typing {
            edit(&mut typing.text);
        }
        self.enter(state);
    }

    /// Returns whether `event` was one for the grid.
    pub fn take(&mut self, ctx: &Context, state: &mut State, event: &Event) -> bool {
        match event {
            Event::Text(text) => self.type_with(state, |typed| typed.push_str(text)),
            Event::Paste(text) if self.typing.is_some() && !text.trim_end().contains(['\t', '\n', '\r']) => {
                self.type_with(state, |typed| typed.push_str(text.trim_end()));
            }
            Event::Paste(text) => self.paste(state, text),
            Event::Copy => self.run(ctx, state, Command::Copy),
            Event::Cut => self.run(ctx, state, Command::Cut),
            Event::Key { key, pressed: true, modifiers, .. } if !modifiers.alt => {
                return self.step(*key, *modifiers) || self.key(ctx, state, *key, *modifiers);
            }
            _ => return false,
        }
        true
    }

    fn key(&mut self, ctx: &Context, state: &mut State, key: Key, modifiers: Modifiers) -> bool {
        let command = match (key, modifiers.command) {
            (Key::Z, true) if !modifiers.shift => Command::Undo,
            (Key::Y | Key::Z, true) => Command::Redo,
            (Key::D, true) => Command::FillDown,
            (Key::Insert, false) | (Key::Enter, true) if !modifiers.shift => Command::AddRow,
            (Key::Delete, true) => Command::DeleteRows,
            (Key::Delete, false) => Command::Clear,
            (Key::F3, _) => Command::Sort(self.selection.cursor.1),
            (Key::F8, _) => Command::NextProblem,
            (Key::F2, _) => {
                self.begin(state, true);
                return true;
            }
            (Key::Backspace, _) if self.typing.is_some() => {
                self.type_with(state, |typed| {
                    typed.truncate(typed.char_indices().last().map_or(0, |(at, _)| at))
                });
                return true;
            }
            (Key::Backspace, _) => Command::Clear,
            (Key::Escape, _) => {
                let Some(typing) = self.typing.take() else { return false };
                state.edit_plan(|editor| Ok(typing.has_step.then(|| editor.retract()).is_some()));
                return true;
            }
            _ => return false,
        };
        self.run(ctx, state, command);
        true
    }

    /// Returns whether `key` is one that moves.
    fn step(&mut self, key: Key, modifiers: Modifiers) -> bool {
        let selection = &self.selection;
        let extends = modifiers.shift && !matches!(key, Key::Tab | Key::Enter);
        let (row, column) = if extends { selection.corner } else { selection.cursor };
        let (far, last) = (usize::MAX, selection.width.saturating_sub(1));
        let stride = if modifiers.command { far } else { 1 };
        let home = (key == Key::Tab).then_some(self.home.unwrap_or(column));
        let place = match key {
            Key::ArrowUp => (row.saturating_sub(stride), column),
            Key::ArrowDown => (row.saturating_add(stride), column),
            Key::ArrowLeft => (row, column.saturating_sub(stride)),
            Key::ArrowRight => (row, column.saturating_add(stride)),
            Key::PageUp => (row.saturating_sub(self.page), column),
            Key::PageDown => (row + self.page, column),
            Key::Home => (if modifiers.command { 0 } else { row }, 0),
            Key::End => (if modifiers.command { far } else { row }, last),
            Key::Tab if modifiers.shift => (row, column.saturating_sub(1)),
            Key::Tab if column == last => (row + 1, 0),
            Key::Tab => (row, column + 1),
            Key::Enter if modifiers.shift => (row.saturating_sub(1), column),
            Key::Enter if !modifiers.command => (row + 1, self.home.unwrap_or(column)),
            Key::A if modifiers.command => {
                self.point((0, 0), false);
                self.selection.corner = (self.selection.rows.len().saturating_sub(1), last);
                return true;
            }
            _ => return false,
        };
        self.point(place, extends);
        self.home = home.filter(|_| place.0 == row);
        true
    }

    pub fn run(&mut self, ctx: &Context, state: &mut State, command: Command) {
        self.typing = None;
        let Some(now) = grid(state) else { return };
        let selection = &mut self.selection;
        let mut columns = selection.columns();
        match command {
            Command::Undo => drop(state.edit_plan(|editor| Ok(Editor::undo(editor)))),
            Command::Redo => drop(state.edit_plan(|editor| Ok(Editor::redo(editor)))),
            Command::FillDown => drop(change(state, |grid| grid.fill_down(selection.run(), columns))),
            Command::Number => {
                change(state, |grid| columns.try_for_each(|column| grid.count_on(selection.run(), column)));
            }
            Command::AddRow => {
                let (row, position) =
                    selection.row().map_or((now.height(), 0), |row| (row + 1, selection.cursor.0 + 1));
                if change(state, |grid| grid.insert_rows(row, 1)) {
                    grid(state).into_iter().for_each(|grid| selection.admit(grid, row, position));
                    selection.go((position, 0));
                }
            }
            Command::DeleteRows => {
                change(state, |grid| {
                    grid.delete_rows(selection.selected());
                    Ok(())
                });
                selection.go((*selection.positions().start(), selection.cursor.1));
            }
            Command::Copy | Command::Cut | Command::Clear => {
                if command != Command::Clear {
                    ctx.copy_text(now.copy(selection.selected(), columns.clone()));
                }
                if command != Command::Copy {
                    change(state, |grid| {
                        grid.fill(selection.selected(), columns, "");
                        Ok(())
                    });
                }
            }
            Command::Sort(column) => selection.sort_by(now, column),
            Command::NextProblem => self.find_problem(state, false),
        }
        self.follow(state);
    }

    /// Goes to the first cell with a problem, or to the next one after the cursor.
    pub fn find_problem(&mut self, state: &State, is_first: bool) {
        let Some(open_plan) = &state.plan.open else { return };
        let rows = open_plan
            .marks
            .iter()
            .filter_map(|(number, marks)| Some((open_plan.grid().row_of(*number)?, marks)));
        let places = || {
            rows.clone().flat_map(|(row, marks)| marks.iter().map(move |it| (row, it.column.unwrap_or(0))))
        };
        let here = self.selection.row().filter(|_| !is_first).map(|row| (row, self.selection.cursor.1));
        if let Some((row, column)) =
            places().filter(|place| Some(*place) > here).min().or_else(|| places().min())
        {
            (self.typing, self.home) = (None, None);
            self.selection.find(open_plan.grid(), row, column);
        }
    }

    fn paste(&mut self, state: &mut State, text: &str) {
        self.typing = None;
        let selection = &mut self.selection;
        let (top, left) = (*selection.positions().start(), *selection.columns().start());
        let (end, mut filled) = (grid(state).map_or(0, Grid::height), None);
        change(state, |grid| {
            let rows = (selection.rows.get(top..).unwrap_or_default(), selection.selected().len());
            // With rows out of view, what is too long was most likely meant for those.
            filled = Some(grid.paste(rows, selection.columns(), text, selection.rows.len() == end)?);
            Ok(())
        });
        let Some(((height @ 1.., width @ 1..), grid)) = filled.zip(grid(state)) else { return };
        selection.admit(grid, end, selection.rows.len());
        selection.go((top, left));
        selection.corner = (top + height - 1, left + width - 1);
        state.tell(Tone::Good, text!("grid-pasted", rows = height, columns = width));
    }
}
