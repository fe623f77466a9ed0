//! The grid as one control: its keys, its mouse, its text field and its tools.

use eframe::egui::accesskit::Role;
use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{
    Event, EventFilter, FocusDirection, Id, Key, Rect, Response, ScrollArea, Sense, TextEdit, Ui, UiBuilder,
    Vec2, ViewportCommand, WidgetInfo, vec2,
};
use pulseconf_core::plan::Grid;

use super::canvas::{self, Canvas, ROW};
use super::editing::{Command, Editing};
use super::selection::Place;
use crate::language::say;
use crate::state::State;
use crate::widgets::{self, Control};

const ALL_KEYS: EventFilter =
    EventFilter { tab: true, horizontal_arrows: true, vertical_arrows: true, escape: true };

#[derive(Default)]
pub struct Cells {
    pub editing: Editing,
    pub wants_focus: bool,
    /// The part of the grid that was last seen.
    view: Option<Rect>,
    /// The cell that the last frame has scrolled to.
    sought: Option<Place>,
    had_field: bool,
}

fn id() -> Id {
    Id::unique("plan-cells")
}

fn field_id() -> Id {
    id().with("field")
}

/// Whether `event` ends the text field, and is the grid's again.
fn ends_field(event: &Event) -> bool {
    match event {
        Event::Key { key, pressed: true, .. } => {
            matches!(key, Key::Enter | Key::Tab | Key::Escape | Key::ArrowUp | Key::ArrowDown)
        }
        Event::Paste(text) => text.trim_end().contains(['\t', '\n', '\r']),
        _ => false,
    }
}

impl Cells {
    fn has_field(&self) -> bool {
        self.editing.typing.as_ref().is_some_and(|typing| typing.is_field)
    }

    /// Takes this frame's keys if the grid has the focus. Call before any button that acts on the cells.
    pub fn keys(&mut self, ui: &Ui, state: &mut State) {
        self.editing.follow(state);
        let has_focus = |id: Id| state.dialog.is_none() && ui.memory(|memory| memory.has_focus(id));
        let (in_grid, in_field) = (has_focus(id()), has_focus(field_id()));
        if in_grid || in_field {
            // The lock on Tab and the arrows only holds from the second frame with the focus.
            ui.memory_mut(|memory| memory.move_focus(FocusDirection::None));
        } else if !self.wants_focus {
            self.editing.typing = None;
        }
        if in_grid {
            let events = ui.input_mut(|input| std::mem::take(&mut input.events));
            self.take(ui, state, events);
        }
    }

    /// What the grid has no use for is handed on.
    fn take(&mut self, ui: &Ui, state: &mut State, mut events: Vec<Event>) {
        events.retain(|event| {
            self.has_field() && !ends_field(event) || !self.editing.take(ui.ctx(), state, event)
        });
        if events.iter().any(|event| matches!(event, Event::Key { key: Key::Escape, pressed: true, .. })) {
            ui.memory_mut(|memory| memory.surrender_focus(id()));
        }
        ui.input_mut(|input| input.events.extend(events));
    }

    pub fn run(&mut self, ui: &Ui, state: &mut State, command: Command) {
        self.editing.run(ui.ctx(), state, command);
        self.wants_focus = true;
    }

    pub fn tools(&mut self, ui: &mut Ui, state: &mut State) {
        let Some(open_plan) = &state.plan.open else { return };
        let (is_free, (can_undo, can_redo)) = (!open_plan.is_writing, open_plan.editor.steps());
        let has_rows = !self.editing.selection.rows.is_empty();
        for (control, is_possible, command) in [
            (Control::new("grid-undo"), can_undo, Command::Undo),
            (Control::new("grid-redo"), can_redo, Command::Redo),
            (Control::new("grid-fill"), has_rows, Command::FillDown),
            (Control::new("grid-number"), has_rows, Command::Number),
            (Control::new("grid-add-row"), true, Command::AddRow),
            (Control::new("grid-delete-rows"), has_rows, Command::DeleteRows),
        ] {
            if control.enabled(is_free && is_possible).button(ui) {
                self.run(ui, state, command);
            }
        }
        let filter = self.editing.selection.filter.ui(ui);
        if let Some(open_plan) = state.plan.open.as_ref().filter(|_| filter.changed()) {
            self.editing.point((0, self.editing.selection.cursor.1), false);
            self.editing.selection.arrange(open_plan.grid());
        }
        self.wants_focus |= filter.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    }

    /// Takes `height` of the space left.
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State, height: f32) {
        self.editing.follow(state);
        let Some(open_plan) = &state.plan.open else { return };
        let mut area = ScrollArea::both().id_salt("cells").auto_shrink(false).max_height(height);
        let view =
            self.view.unwrap_or(Rect::from_min_size(Default::default(), vec2(ui.available_width(), height)));
        let mut canvas = Canvas::new(open_plan, &self.editing, view);
        // A scroll goes by the sizes of the frame before, so it is made once more with those that it has led to.
        let wanted = self.editing.selection.wanted.take();
        if let Some(place) = wanted.or(std::mem::replace(&mut self.sought, wanted)) {
            area = area.scroll_offset(canvas.offset_for(place));
        }
        area.min_scrolled_height(2.0 * ROW).show_viewport(ui, |ui, view| {
            let origin = ui.allocate_space(canvas.size()).1.min.to_vec2();
            (self.view, self.editing.page) =
                (Some(view), ((view.height() / ROW) as usize).saturating_sub(2).max(1));
            canvas.view = view;
            let response = ui.interact(view.translate(origin), id(), Sense::click_and_drag());
            widgets::claim_page_keys(ui, id());
            self.mouse(ui, state, &response, &canvas, origin);
            if let Some(open_plan) = &state.plan.open {
                canvas.paint(ui, origin, open_plan, &self.editing);
            }
            self.field(ui, state, &canvas, origin);
            self.describe(state, &response, &canvas, origin);
            // The focus comes back from a dialog, as from a tool.
            self.wants_focus |= state.dialog.is_some();
            if state.dialog.is_none() && self.wants_focus {
                let wanted = if self.has_field() { field_id() } else { id() };
                ui.memory_mut(|memory| memory.request_focus(wanted));
                // A click on anything else takes the focus away again, until its frame has ended.
                self.wants_focus = ui.input(|input| input.pointer.any_click() || input.pointer.any_pressed());
            }
            ui.memory_mut(|memory| memory.set_focus_lock_filter(id(), ALL_KEYS));
        });
        if self.editing.selection.wanted.or(self.sought).is_some()
            || self.wants_focus && state.dialog.is_none()
        {
            ui.ctx().request_repaint();
        }
    }

    fn mouse(&mut self, ui: &Ui, state: &mut State, response: &Response, canvas: &Canvas, origin: Vec2) {
        response.context_menu(|ui| self.menu(ui, state));
        let Some(point) = response.interact_pointer_pos() else { return };
        let (body, place) = (Canvas::body(response.rect), canvas.place(point - origin));
        let (is_pressed, start, shift) = ui.input(|input| {
            (input.pointer.any_pressed(), input.pointer.press_origin(), input.modifiers.shift)
        });
        let start = start.unwrap_or(point);
        let selection = &self.editing.selection;
        let is_selected = selection.positions().contains(&place.0) && selection.columns().contains(&place.1);
        let is_secondary = ui.input(|input| input.pointer.secondary_down()) || response.secondary_clicked();
        self.wants_focus = true;
        if start.y < body.top() {
            if response.clicked() && point.x >= body.left() {
                self.run(ui, state, Command::Sort(place.1));
            }
            return;
        }
        if is_secondary && is_selected || !(is_pressed || response.dragged() || response.double_clicked()) {
            return;
        }
        let extends = shift || !is_pressed && response.dragged();
        if start.x < body.left() {
            self.editing.point((place.0, 0), extends);
            self.editing.selection.corner.1 = self.editing.selection.width.saturating_sub(1);
            self.editing.selection.wanted = None;
        } else {
            let is_same = self.editing.selection.cursor == place;
            self.editing.point(place, extends);
            if response.double_clicked() && is_same {
                self.editing.begin(state, true);
            }
        }
    }

    fn menu(&mut self, ui: &mut Ui, state: &mut State) {
        for (control, command) in [
            (Control::new("grid-cut"), Some(Command::Cut)),
            (Control::new("grid-copy"), Some(Command::Copy)),
            (Control::new("grid-paste"), None),
            (Control::new("grid-clear"), Some(Command::Clear)),
        ] {
            if control.button(ui) {
                match command {
                    Some(command) => self.run(ui, state, command),
                    None => ui.ctx().send_viewport_cmd(ViewportCommand::RequestPaste),
                }
                self.wants_focus = true;
                ui.close();
            }
        }
    }

    /// The text field over the cursor's cell, if there is one.
    fn field(&mut self, ui: &mut Ui, state: &mut State, canvas: &Canvas, origin: Vec2) {
        let had_field = std::mem::replace(&mut self.had_field, false);
        let Some(typing) = self.editing.typing.as_mut().filter(|typing| typing.is_field) else {
            self.wants_focus |=
                had_field && ui.memory(|memory| memory.focused().is_none_or(|it| it == field_id()));
            return;
        };
        if !had_field {
            let mut field = TextEdit::load_state(ui.ctx(), field_id()).unwrap_or_default();
            field.cursor.set_char_range(Some(CCursorRange::one(CCursor::new(typing.text.chars().count()))));
            field.clear_undoer();
            TextEdit::store_state(ui.ctx(), field_id(), field);
            ui.memory_mut(|memory| memory.request_focus(field_id()));
        }
        let later = ui.input_mut(|input| {
            let end = input.events.iter().position(ends_field).unwrap_or(input.events.len());
            input.events.split_off(end)
        });
        let cursor = self.editing.selection.cursor;
        let [entry, room] = [canvas.entry(cursor), canvas.room(cursor.1)].map(|rect| rect.translate(origin));
        let rect = entry.with_max_x((entry.left() + 200.0).min(room.right()).max(entry.right()));
        let edit = TextEdit::singleline(&mut typing.text).id(field_id()).event_filter(ALL_KEYS);
        let mut over = ui.new_child(UiBuilder::new().max_rect(rect));
        over.shrink_clip_rect(room);
        let response = over.add_sized(rect.size(), edit);
        Control::new("grid-field").finish(ui, &response);
        if response.changed() {
            self.editing.enter(state);
        }
        self.take(ui, state, later);
        self.had_field = self.has_field();
        if !self.had_field {
            self.wants_focus = true;
            ui.ctx().request_repaint();
        }
    }

    /// Tells a screen reader of the cursor's cell, and the mouse of the problem or the whole text below it.
    fn describe(&self, state: &State, response: &Response, canvas: &Canvas, origin: Vec2) {
        let (Some(open_plan), selection) = (&state.plan.open, &self.editing.selection) else { return };
        let grid: &Grid = open_plan.grid();
        response.widget_info(|| WidgetInfo::labeled(Role::Grid, true, tr!("grid")));
        let here = selection.row().map(|row| {
            let (column, text) =
                (canvas::title(open_plan, selection.cursor.1), grid.text(row, selection.cursor.1));
            let cell = tr!("plan-at-cell", row = grid.number(row), column = column, text = &*text);
            match open_plan.present(row, selection.cursor.1) {
                Some(value) => tr!("plan-cell-present", cell = cell.trim_end(), value = value),
                None => cell,
            }
        });
        response.ctx.accesskit_node_builder(response.id, |node| {
            node.set_value(here.unwrap_or_default());
            node.set_description(tr!("grid-tip"));
        });
        let Some(point) = response.hover_pos().filter(|point| Canvas::body(response.rect).contains(*point))
        else {
            return;
        };
        let (position, column) = canvas.place(point - origin);
        let marks = selection.rows.get(position).and_then(|row| open_plan.marks.get(&grid.number(*row)));
        if let Some(mark) = marks.and_then(|marks| marks.iter().find(|mark| mark.column == Some(column))) {
            response.clone().on_hover_text_at_pointer(say(&mark.text));
        }
    }
}
