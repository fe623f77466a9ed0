//! A table that can be sorted, filtered and copied.

use eframe::egui::{Event, Key, Ui};
use pulseconf_core::spreadsheet::{self, Cell};
use pulseconf_core::{Language, Text, text};

use super::control::Control;
use super::filter::Filter;
use super::order::{Sort, SortKey};
use super::table::{Row, Table};
use crate::language;
use crate::theme::Tone;

/// The words of one row.
pub struct Line {
    pub cells: Vec<String>,
    /// That of the last cell.
    pub tone: Tone,
}

impl Line {
    /// Draws the cells from the one at `first` on.
    pub fn draw(&self, row: &mut Row<'_>, first: usize) {
        let Some((last, others)) = self.cells.split_last() else { return };
        others.iter().skip(first).for_each(|cell| row.text(cell));
        row.note(self.tone, last);
    }

    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// Keeps the lines and their order from frame to frame. A line is known by its index as it was given,
/// wherever it is shown.
#[derive(Default)]
pub struct List<Stamp> {
    /// What the lines were made from.
    source: Option<(Stamp, Language)>,
    columns: Vec<(&'static str, f32)>,
    lines: Vec<Line>,
    filter: Filter,
    sort: Option<Sort>,
    /// The lines that pass the filter, in order.
    shown: Vec<usize>,
    /// The position to scroll to.
    wanted: Option<usize>,
    focus_titles: bool,
    copy_asked: bool,
}

impl<Stamp: PartialEq> List<Stamp> {
    /// Takes the titles' messages with their shares of the width, and the `lines`, if `stamp` or the language
    /// has changed.
    pub fn update(
        &mut self,
        stamp: Stamp,
        columns: &[(&'static str, f32)],
        lines: impl FnOnce() -> Vec<Line>,
    ) {
        let source = Some((stamp, language::current()));
        if self.source != source {
            (self.source, self.columns, self.lines) = (source, columns.to_vec(), lines());
            self.arrange();
        }
    }

    pub fn shown(&self) -> &[usize] {
        &self.shown
    }

    pub fn scroll_to(&mut self, index: usize) {
        self.wanted = self.shown.iter().position(|shown| *shown == index);
    }

    /// Draws the filter and the copy button. After a copy, returns what to tell the user.
    pub fn tools(&mut self, ui: &mut Ui) -> Option<Text> {
        self.tools_with(ui, Control::new("table-copy"))
    }

    /// The same with another `copy` button, for a screen on which the usual one's Alt letter is taken.
    pub fn tools_with(&mut self, ui: &mut Ui, copy: Control) -> Option<Text> {
        let by_key = self.filter(ui);
        by_key.or(copy.enabled(!self.shown.is_empty()).button(ui).then(|| self.copy(ui)))
    }

    /// Draws the filter alone. Ctrl+C still copies.
    pub fn filter(&mut self, ui: &mut Ui) -> Option<Text> {
        let filter = self.filter.ui(ui);
        if filter.changed() {
            self.arrange();
            self.wanted = Some(0);
        }
        self.focus_titles = filter.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if !self.filter.is_empty() {
            ui.weak(tr!("table-shown", shown = self.shown.len(), all = self.lines.len()));
        }
        std::mem::take(&mut self.copy_asked).then(|| self.copy(ui))
    }

    /// Fills the space left. `fill` gets each line in view, with its index.
    pub fn show(&mut self, ui: &mut Ui, id: &str, mut fill: impl FnMut(&mut Row<'_>, usize, &Line)) {
        let area = ui.available_rect_before_wrap();
        let table = Table(&self.columns);
        let titles = table.sorting_titles(ui, self.sort);
        if let Some(first) = titles.first().filter(|_| self.focus_titles) {
            first.request_focus();
        }
        table
            .rows(ui, id, &self.shown, self.wanted.take(), |row, index| fill(row, index, &self.lines[index]));
        if self.shown.is_empty() && !self.lines.is_empty() {
            ui.weak(tr!("table-no-match"));
        }
        if let Some(column) = titles.iter().position(|title| title.clicked()) {
            (self.sort, self.wanted) = (Sort::pressed(self.sort, column), Some(0));
            self.arrange();
            ui.ctx().request_repaint();
        }
        let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.ctx().read_response(id));
        if focused.is_some_and(|it| it.layer_id == ui.layer_id() && area.contains(it.rect.center()))
            && ui.input(|input| input.events.contains(&Event::Copy))
        {
            self.copy_asked = true;
            ui.ctx().request_repaint();
        }
    }

    fn arrange(&mut self) {
        let lines = &self.lines;
        self.shown = (0..lines.len()).filter(|index| self.filter.admits(&lines[*index].cells)).collect();
        if let Some(sort) = self.sort {
            sort.apply(&mut self.shown, |index| SortKey::of(lines[index].cell(sort.column)));
        }
    }

    pub fn copy(&self, ui: &Ui) -> Text {
        let titles: Vec<_> = self.columns.iter().map(|(id, _)| Cell::Text(Text::new(*id))).collect();
        let line = |index: &usize| self.lines[*index].cells.iter().cloned().map(Cell::Code).collect();
        let rows = [titles].into_iter().chain(self.shown.iter().map(line));
        ui.ctx().copy_text(spreadsheet::for_clipboard(rows, language::current()));
        text!("table-copied", rows = self.shown.len())
    }
}
