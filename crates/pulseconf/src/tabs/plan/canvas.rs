//! Draws those cells of the grid that are in view, below their titles and beside their row numbers.

use eframe::egui::{
    Align2, Color32, Painter, Pos2, Rangef, Rect, StrokeKind, TextStyle, Ui, Vec2, WidgetText, pos2, vec2,
};

use super::editing::Editing;
use super::selection::Place;
use crate::language::say;
use crate::preferences::Meaning;
use crate::state::plan::OpenPlan;
use crate::theme::{self, Tone};

pub const ROW: f32 = 22.0;
const GUTTER: f32 = 52.0;
const PADDING: f32 = 5.0;
/// About the width of a character.
const LETTER: f32 = 7.4;
const WIDTHS: (f32, f32) = (56.0, 340.0);
/// A column has room for this many characters before any are typed.
const ROOM: usize = 12;
/// No cell shows more characters.
const MAX_SHOWN: usize = 120;

/// Where the cells are, from the top left of the whole grid.
pub struct Canvas {
    titles: Vec<String>,
    /// The left edge of each column, and the right one of the last.
    edges: Vec<f32>,
    rows: usize,
}

/// Our own headers are for programs, and the window has words for them.
pub fn title(open_plan: &OpenPlan, column: usize) -> String {
    match open_plan.grid().header(column) {
        "" => format!("#{}", column + 1),
        header => {
            let is_ours =
                open_plan.columns.headings.iter().any(|it| it.position == column && it.name == Some(header));
            if is_ours { say(&Meaning::label(header)) } else { header.replace('\n', " ") }
        }
    }
}

impl Canvas {
    pub fn new(open_plan: &OpenPlan, editing: &Editing) -> Self {
        let titles: Vec<_> = (0..editing.selection.width).map(|column| title(open_plan, column)).collect();
        let mut edges = vec![GUTTER];
        for (column, title) in titles.iter().enumerate() {
            let longest = open_plan.lengths.get(column).copied().unwrap_or(0);
            let is_input =
                open_plan.columns.headings.iter().any(|it| it.position == column && it.name == Some("input"));
            let letters = longest.max(title.chars().count()).max(if is_input { 0 } else { ROOM });
            edges.push(edges[column] + (letters as f32 * LETTER + 2.0 * PADDING).clamp(WIDTHS.0, WIDTHS.1));
        }
        Self { titles, edges, rows: editing.selection.rows.len() }
    }

    pub fn size(&self) -> Vec2 {
        vec2(self.edges[self.titles.len()], (self.rows + 1) as f32 * ROW)
    }

    pub fn cell(&self, (position, column): Place) -> Rect {
        let edge = |at: usize| self.edges[at.min(self.titles.len())];
        let top = (position + 1) as f32 * ROW;
        Rect::from_x_y_ranges(edge(column)..=edge(column + 1), top..=top + ROW)
    }

    /// The nearest cell to `point`.
    pub fn place(&self, point: Pos2) -> Place {
        let column = self.edges.partition_point(|edge| *edge <= point.x).saturating_sub(1);
        (((point.y / ROW) as usize).saturating_sub(1), column.min(self.titles.len().saturating_sub(1)))
    }

    /// The part of `view` that titles and row numbers leave to the cells.
    pub fn body(view: Rect) -> Rect {
        Rect::from_min_max(view.min + vec2(GUTTER, ROW), view.max)
    }

    /// How far to scroll so that `place` is seen, if `view` is seen now.
    pub fn offset_for(&self, place: Place, view: Rect) -> Vec2 {
        let (cell, body) = (self.cell(place), Self::body(view));
        let shift = |cell: Rangef, body: Rangef| (cell.max - body.max).max(0.0).min(cell.min - body.min);
        let offset =
            view.min + vec2(shift(cell.x_range(), body.x_range()), shift(cell.y_range(), body.y_range()));
        offset.to_vec2().max(Vec2::ZERO)
    }

    /// Paints the part `view` of a grid whose top left is at `origin` on the screen.
    pub fn paint(&self, ui: &Ui, origin: Vec2, view: Rect, open_plan: &OpenPlan, editing: &Editing) {
        let (visuals, selection, screen) = (ui.visuals(), &editing.selection, view.translate(origin));
        let (first, last) = (self.place(Self::body(view).min), self.place(view.max));
        let (body, line) = (Self::body(screen), visuals.widgets.noninteractive.bg_stroke);
        let within = |rect: Rect| ui.painter().with_clip_rect(rect);
        let (cells, numbers) = (within(body), within(screen.with_min_y(body.top())));
        let titles = within(screen.with_min_x(body.left()));
        let font = TextStyle::Body.resolve(ui.style());
        let words = |painter: &Painter, rect: Rect, text: &str, colour: Color32| {
            let text: String =
                text.chars().take(MAX_SHOWN).map(|it| if it.is_control() { ' ' } else { it }).collect();
            let at = rect.left_center() + vec2(PADDING, 0.0);
            painter.with_clip_rect(rect.shrink(1.0)).text(at, Align2::LEFT_CENTER, text, font.clone(), colour)
        };
        cells.rect_filled(body, 0, visuals.extreme_bg_color);
        for (position, row) in selection.rows.iter().enumerate().take(last.0 + 1).skip(first.0) {
            let number = open_plan.grid().number(*row);
            let marks = open_plan.marks.get(&number).map_or(&[][..], Vec::as_slice);
            let mut rect = Rect::NOTHING;
            for column in first.1..=last.1 {
                rect = self.cell((position, column)).translate(origin);
                if selection.positions().contains(&position) && selection.columns().contains(&column) {
                    cells.rect_filled(rect, 0, visuals.selection.bg_fill.gamma_multiply(0.6));
                }
                let tone =
                    marks.iter().find(|mark| mark.column == Some(column)).map_or(Tone::Plain, |it| it.tone);
                if tone != Tone::Plain {
                    cells.rect_filled(rect, 0, tone.colour(visuals).gamma_multiply(0.14));
                }
                cells.vline(rect.right(), rect.y_range(), line);
                cells.hline(rect.x_range(), rect.bottom(), line);
                let text = format!("{}{}", tone.sign(), open_plan.grid().text(*row, column));
                let written = words(&cells, rect, &text, tone.colour(visuals));
                if selection.cursor == (position, column) {
                    cells.rect_stroke(rect, 0, (2.0, visuals.hyperlink_color), StrokeKind::Inside);
                    if editing.typing.is_some() {
                        cells.vline(
                            written.right() + 1.0,
                            rect.shrink(4.0).y_range(),
                            visuals.text_cursor.stroke,
                        );
                    }
                }
            }
            let tone = marks.first().map_or(Tone::Plain, |mark| mark.tone);
            let colour = if marks.is_empty() { visuals.weak_text_color() } else { tone.colour(visuals) };
            let gutter = Rect::from_x_y_ranges(screen.left()..=body.left(), rect.y_range());
            words(&numbers, gutter, &format!("{}{number}", tone.sign()), colour);
        }
        for (column, title) in self.titles.iter().enumerate().take(last.1 + 1).skip(first.1) {
            let across = self.cell((0, column)).translate(origin).x_range();
            let sort = selection.sort.filter(|sort| sort.column == column);
            let arrow = sort.map_or("", |sort| if sort.descending { "↓ " } else { "↑ " });
            let text = WidgetText::from(theme::bold(format!("{arrow}{title}")));
            let wrap = Some(eframe::egui::TextWrapMode::Truncate);
            let galley = text.into_galley(ui, wrap, across.span() - PADDING, TextStyle::Body);
            let at = pos2(across.min + PADDING, screen.top() + (ROW - galley.size().y) / 2.0);
            titles.galley(at, galley, visuals.text_color());
        }
    }
}
