//! The traffic log.
//!
//! It scrolls by line numbers of its own: a `ScrollArea` keeps its offset in an `f32`, which cannot
//! place the millionth line.

use std::ops::Range;

use eframe::egui::{
    Align, Event, EventFilter, Id, Key, Label, Layout, Modifiers, Rect, Response, RichText, Sense, Ui,
    UiBuilder, WidgetInfo, accesskit, pos2, vec2,
};
use mbus_link::{Direction, Entry, Log};
use mbus_proto::Hex;
use pulseconf_core::{inspect, text};

use crate::language::{self, say};
use crate::state::State;
use crate::state::dialog::Question;
use crate::theme::{self, Tone};
use crate::widgets::{self, Control};

const LINE_HEIGHT: f32 = 17.0;
const BAR_WIDTH: f32 = 12.0;
/// More lines than this go to a file, not to the clipboard.
const MAX_COPIED: usize = 20_000;

#[derive(Default)]
pub struct LogPanel {
    /// Whether only writes and problems are shown. The lines below are counted among those shown.
    only_notable: bool,
    /// The first line in view; `None` follows the end.
    top: Option<f64>,
    /// Where the selection began, and the line that it was extended to.
    selection: Option<(usize, usize)>,
    inspected: Option<Vec<u8>>,
}

impl LogPanel {
    fn id() -> Id {
        Id::unique("log-lines")
    }

    /// The bytes of the selected line, while they are to be explained.
    pub fn inspected(&self) -> Option<&[u8]> {
        self.inspected.as_deref()
    }

    pub fn stop_inspecting(&mut self) {
        self.inspected = None;
    }

    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        let (all, lines) = (state.log.len(), self.len(&state.log));
        if self.selected().is_some_and(|selected| selected.end > lines) {
            *self = Self { only_notable: self.only_notable, ..Self::default() };
        }
        ui.add_space(2.0);
        ui.horizontal(|ui| {
            ui.label(theme::bold(tr!("log")));
            ui.weak(tr!("log-count", lines = all));
            if Control::new("log-copy").enabled(lines > 0).tab(ui, false) {
                self.copy(ui, state);
            }
            if Control::new("log-clear").enabled(all > 0).tab(ui, false) {
                let question = Question::new(text!("log-clear-title"), text!("log-clear-reason"));
                state.ask(question.answer("log-clear-yes", |state| state.log.clear()));
            }
            if Control::new("log-export").enabled(all > 0).tab(ui, false) {
                state.export_log();
            }
            if Control::new("log-notable").checkbox(ui, &mut self.only_notable) {
                self.keep_place(&state.log);
            }
            if self.only_notable {
                let shown = tr!("log-notable-count", lines = state.log.notable_len());
                ui.add(Label::new(RichText::new(shown).weak()).truncate());
            }
        });
        let lines = self.len(&state.log);

        let rect = ui.available_rect_before_wrap();
        let (list, bar) = rect.split_left_right_at_x(rect.right() - BAR_WIDTH);
        ui.painter().rect_filled(rect, 4, ui.visuals().extreme_bg_color);
        let response = ui.interact(list, Self::id(), Sense::click_and_drag());
        widgets::claim_page_keys(ui, response.id);
        response.widget_info(|| WidgetInfo::labeled(accesskit::Role::List, true, tr!("log")));
        if ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::F6)) {
            response.request_focus();
        }

        let page = f64::from(list.height() / LINE_HEIGHT);
        let last_top = (lines as f64 - page).max(0.0);
        let mut top = self.top.unwrap_or(last_top);
        if ui.rect_contains_pointer(rect) {
            top -= f64::from(ui.input(|input| input.smooth_scroll_delta().y) / LINE_HEIGHT);
        }
        if let Some(line) = self.select(ui, &response, state, top, page) {
            top = top.min(line as f64).max(line as f64 + 1.0 - page);
        }
        top = scroll_bar(ui, bar, top.clamp(0.0, last_top), page, last_top);
        self.top = (top < last_top).then_some(top);
        self.draw_lines(ui, list, &state.log, top);
    }

    fn len(&self, log: &Log) -> usize {
        if self.only_notable { log.notable_len() } else { log.len() }
    }

    fn entries(&self, log: &Log, range: Range<usize>) -> Vec<Entry> {
        match self.only_notable {
            true => log.notable(range).into_iter().map(|(_, entry)| entry).collect(),
            false => log.range(range),
        }
    }

    /// After the other lines have come back, shows the selected one among them.
    fn keep_place(&mut self, log: &Log) {
        let cursor = self.selection.filter(|_| !self.only_notable).map(|(_, cursor)| cursor);
        let line = cursor.and_then(|cursor| log.notable(cursor..cursor + 1).pop()).map(|(line, _)| line);
        self.selection = line.map(|line| (line, line));
        self.top = line.map(|line| line.saturating_sub(2) as f64);
    }

    fn selected(&self) -> Option<Range<usize>> {
        self.selection.map(|(anchor, cursor)| anchor.min(cursor)..anchor.max(cursor) + 1)
    }

    /// Follows pointer and keys, and returns the line that the selection moved to.
    fn select(&mut self, ui: &Ui, list: &Response, state: &mut State, top: f64, page: f64) -> Option<usize> {
        let last = self.len(&state.log).checked_sub(1)?;
        let mut moved = None;
        if let Some(pointer) = list.interact_pointer_pos() {
            list.request_focus();
            let line = top + f64::from((pointer.y - list.rect.top()) / LINE_HEIGHT);
            let extends = ui.input(|input| input.modifiers.shift) || list.dragged() || list.drag_stopped();
            moved = Some((line as usize, extends));
        }
        if list.has_focus() {
            let arrows = EventFilter { vertical_arrows: true, ..Default::default() };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(list.id, arrows));
            for event in ui.input(|input| input.events.clone()) {
                let cursor = moved
                    .map(|(line, _)| line)
                    .or(self.selection.map(|(_, cursor)| cursor))
                    .unwrap_or(last + 1);
                match event {
                    Event::Copy => self.copy(ui, state),
                    Event::Key { key: Key::A, pressed: true, modifiers, .. } if modifiers.command => {
                        self.selection = Some((0, last))
                    }
                    Event::Key { key, pressed: true, modifiers, .. } => {
                        let line = match key {
                            Key::ArrowUp => cursor.saturating_sub(1),
                            Key::ArrowDown => cursor + 1,
                            Key::PageUp => cursor.saturating_sub(page as usize),
                            Key::PageDown => cursor + page as usize,
                            Key::Home => 0,
                            Key::End => last,
                            _ => continue,
                        };
                        moved = Some((line, modifiers.shift));
                    }
                    _ => {}
                }
            }
        }
        let (line, extends) = moved.map(|(line, extends)| (line.min(last), extends))?;
        let anchor = self.selection.filter(|_| extends).map_or(line, |(anchor, _)| anchor);
        self.selection = Some((anchor, line));
        let bytes =
            self.entries(&state.log, line..line + 1).pop().map(|entry| entry.bytes).unwrap_or_default();
        if !extends && (!bytes.is_empty() || self.inspected.is_some()) {
            self.inspected = Some(bytes);
        }
        Some(line)
    }

    /// Copies the selection, or else all lines that are shown.
    fn copy(&self, ui: &Ui, state: &mut State) {
        let range = self.selected().unwrap_or(0..self.len(&state.log));
        if range.len() > MAX_COPIED {
            return state.tell(Tone::Warning, text!("log-too-long", max = MAX_COPIED));
        }
        let lines = self
            .entries(&state.log, range.clone())
            .into_iter()
            .map(|entry| inspect::log_line(&entry, language::current()) + "\n");
        ui.ctx().copy_text(lines.collect());
        state.tell(Tone::Good, text!("log-copied", lines = range.len()));
    }

    fn draw_lines(&self, ui: &mut Ui, list: Rect, log: &Log, top: f64) {
        let first = top as usize;
        let entries = self.entries(log, first..first + (list.height() / LINE_HEIGHT) as usize + 2);
        let mut ui = ui.new_child(UiBuilder::new().max_rect(list));
        ui.set_clip_rect(list);
        if entries.is_empty() {
            let hint = if self.only_notable { tr!("log-notable-none") } else { tr!("log-empty") };
            ui.put(list, Label::new(RichText::new(hint).weak()).selectable(false));
        }
        for (entry, line) in entries.iter().zip(first..) {
            let y = list.top() + (line as f64 - top) as f32 * LINE_HEIGHT;
            let row = Rect::from_min_size(pos2(list.left(), y), vec2(list.width(), LINE_HEIGHT));
            if self.selected().is_some_and(|selected| selected.contains(&line)) {
                ui.painter().rect_filled(row, 0, ui.visuals().selection.bg_fill);
            }
            draw_line(&mut ui, row, entry);
        }
    }
}

fn draw_line(ui: &mut Ui, row: Rect, entry: &Entry) {
    let (direction, colour) = match entry.direction {
        Direction::Sent => ("TX →", Tone::Edited.colour(ui.visuals())),
        Direction::Received => ("RX ←", Tone::Good.colour(ui.visuals())),
        _ => ("", ui.visuals().weak_text_color()),
    };
    let hex_width = (row.width() - 150.0) * 0.52;
    let cells = [
        (6.0, 96.0, RichText::new(entry.time.format("%H:%M:%S%.3f").to_string()).monospace().weak()),
        (104.0, 40.0, RichText::new(direction).monospace().color(colour)),
        (146.0, hex_width, RichText::new(Hex(&entry.bytes).to_string()).monospace().color(colour)),
        (
            158.0 + hex_width,
            row.width() - hex_width - 160.0,
            RichText::new(say(&inspect::entry_meaning(entry))).small(),
        ),
    ];
    for (left, width, text) in cells {
        let cell = Rect::from_min_size(row.min + vec2(left, 0.0), vec2(width.max(0.0), LINE_HEIGHT));
        let mut ui =
            ui.new_child(UiBuilder::new().max_rect(cell).layout(Layout::left_to_right(Align::Center)));
        ui.add(Label::new(text).selectable(false).truncate());
    }
}

/// Draws the bar, and returns the first line after any drag of it.
fn scroll_bar(ui: &Ui, bar: Rect, mut top: f64, page: f64, last_top: f64) -> f64 {
    if last_top <= 0.0 {
        return top;
    }
    let handle = (bar.height() * (page / (last_top + page)) as f32).max(20.0);
    let travel = (bar.height() - handle).max(1.0);
    let response = ui.interact(bar, LogPanel::id().with("bar"), Sense::DRAG);
    if let Some(pointer) = response.interact_pointer_pos() {
        top = f64::from(((pointer.y - bar.top() - handle / 2.0) / travel).clamp(0.0, 1.0)) * last_top;
    }
    let rect =
        Rect::from_min_size(bar.min + vec2(0.0, (top / last_top) as f32 * travel), vec2(bar.width(), handle));
    ui.painter().rect_filled(rect.shrink(3.0), 3, ui.style().interact(&response).bg_stroke.color);
    top
}
