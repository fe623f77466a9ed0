//! A table that draws only the rows in view.

use eframe::egui::{
    Align, Button, Label, Layout, Rect, Response, RichText, ScrollArea, StrokeKind, Ui, UiBuilder, vec2,
};
use pulseconf_core::Text;

use super::control::Control;
use super::order::Sort;
use crate::language::say;
use crate::theme::{self, Tone};

const ROW_HEIGHT: f32 = 25.0;

/// The titles of the columns whose numbers stand on the right.
const NUMBERS: [&str; 6] =
    ["bus-address", "plan-row", "readout-used", "report-pulse", "report-reading", "site-pulse"];

/// The messages of the column titles, each with its share of the width.
pub struct Table<'a>(pub &'a [(&'static str, f32)]);

/// One row, which is filled from left to right.
pub struct Row<'a> {
    ui: &'a mut Ui,
    rect: Rect,
    cells: std::vec::IntoIter<(Rect, bool)>,
}

impl Row<'_> {
    /// Fills and frames the row. Call before its cells.
    pub fn light_up(&self) {
        let visuals = self.ui.visuals();
        let frame = (2.0, visuals.hyperlink_color);
        self.ui.painter().rect(self.rect, 4, visuals.selection.bg_fill, frame, StrokeKind::Inside);
    }

    pub fn cell<R>(&mut self, contents: impl FnOnce(&mut Ui) -> R) -> R {
        let (rect, is_number) = self.cells.next().unwrap_or((Rect::NOTHING, false));
        let layout = if is_number { Layout::right_to_left } else { Layout::left_to_right };
        contents(&mut self.ui.new_child(UiBuilder::new().max_rect(rect).layout(layout(Align::Center))))
    }

    /// Whether the mouse or the focus is on it.
    pub fn is_pointed_at(&self) -> bool {
        let focused =
            self.ui.memory(|memory| memory.focused()).and_then(|id| self.ui.ctx().read_response(id));
        let has_focus = focused.is_some_and(|it| {
            it.layer_id == self.ui.layer_id() && self.rect.contains_rect(it.rect.shrink(4.0))
        });
        has_focus || self.ui.rect_contains_pointer(self.rect)
    }

    /// Text that is cut to the cell, and whole in a tooltip.
    pub fn text(&mut self, text: impl Into<RichText>) {
        self.cell(|ui| ui.add(Label::new(text.into()).truncate()));
    }

    pub fn note(&mut self, tone: Tone, text: &str) {
        let colour = tone.colour(self.ui.visuals());
        self.text(RichText::new(format!("{}{}", tone.sign(), text.replace('\n', " "))).color(colour));
    }
}

/// The rows below the titles.
struct Body<'a> {
    rows: usize,
    height: Option<f32>,
    wanted: Option<usize>,
    /// Which row is at a position.
    index: &'a dyn Fn(usize) -> usize,
}

fn width(ui: &Ui) -> f32 {
    ui.available_width() - ui.spacing().scroll.allocated_width()
}

impl Table<'_> {
    /// Fills the space left, or with a `height` no more than that.
    pub fn show(
        &self,
        ui: &mut Ui,
        id: &str,
        rows: usize,
        height: Option<f32>,
        fill: impl FnMut(&mut Row<'_>, usize),
    ) {
        self.titles(ui, |row| self.0.iter().for_each(|(id, _)| row.text(theme::bold(say(&Text::new(*id))))));
        self.body(ui, id, Body { rows, height, wanted: None, index: &|position| position }, fill);
    }

    /// Draws the titles as buttons, with an arrow at the one of `sort`.
    pub fn sorting_titles(&self, ui: &mut Ui, sort: Option<Sort>) -> Vec<Response> {
        let mut buttons = Vec::new();
        self.titles(ui, |row| {
            for (column, (id, _)) in self.0.iter().enumerate() {
                let title = &say(&Text::new(*id));
                let descending = sort.filter(|sort| sort.column == column).map(|sort| sort.descending);
                let arrow = descending.map_or("", |descending| if descending { "↓ " } else { "↑ " });
                buttons.push(row.cell(|ui| {
                    let button = Button::new(theme::bold(format!("{arrow}{title}"))).frame(false).truncate();
                    let response = ui.add(button);
                    Control::labelled("table-sort", &tr!("table-sort", title = title)).finish(ui, &response);
                    response
                }));
            }
        });
        buttons
    }

    /// Fills the space below the titles with the rows of `order`, and brings the one at position `wanted` into view.
    pub fn rows(
        &self,
        ui: &mut Ui,
        id: &str,
        order: &[usize],
        wanted: Option<usize>,
        fill: impl FnMut(&mut Row<'_>, usize),
    ) {
        self.body(ui, id, Body { rows: order.len(), height: None, wanted, index: &|at| order[at] }, fill);
    }

    fn titles(&self, ui: &mut Ui, fill: impl FnOnce(&mut Row<'_>)) {
        let gap = std::mem::take(&mut ui.spacing_mut().item_spacing.y);
        self.row(ui, width(ui), false, fill);
        ui.spacing_mut().item_spacing.y = gap;
    }

    fn body(&self, ui: &mut Ui, id: &str, body: Body<'_>, mut fill: impl FnMut(&mut Row<'_>, usize)) {
        let width = width(ui);
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let height = body.height.unwrap_or(ui.available_height());
            let mut area = ScrollArea::vertical()
                .id_salt(id)
                .max_height(height)
                .min_scrolled_height(ROW_HEIGHT)
                .auto_shrink([false, true]);
            if let Some(position) = body.wanted {
                let centred = (position as f32 + 0.5) * ROW_HEIGHT - height / 2.0;
                area =
                    area.vertical_scroll_offset(centred.min(body.rows as f32 * ROW_HEIGHT - height).max(0.0));
            }
            area.show_rows(ui, ROW_HEIGHT, body.rows, |ui, visible| {
                for position in visible {
                    // The focus, and a click that has begun, stay with their row when it moves.
                    let index = (body.index)(position);
                    ui.scope_builder(UiBuilder::new().scope_id(ui.scope_id().with(index)), |ui| {
                        self.row(ui, width, position % 2 == 0, |row| fill(row, index));
                    });
                }
                super::layout::page_keys(ui, height - ROW_HEIGHT);
            });
        });
    }

    fn row(&self, ui: &mut Ui, width: f32, shaded: bool, fill: impl FnOnce(&mut Row<'_>)) {
        let (_, rect) = ui.allocate_space(vec2(width, ROW_HEIGHT));
        if shaded {
            ui.painter().rect_filled(rect, 2, ui.visuals().faint_bg_color);
        }
        let total: f32 = self.0.iter().map(|(_, share)| share).sum();
        let mut left = rect.left();
        let cell = |(id, share): &(&str, f32)| {
            let from = left;
            left += width * share / total;
            (Rect::from_x_y_ranges(from + 4.0..=left - 4.0, rect.y_range()), NUMBERS.contains(id))
        };
        fill(&mut Row { cells: self.0.iter().map(cell).collect::<Vec<_>>().into_iter(), rect, ui });
    }
}
