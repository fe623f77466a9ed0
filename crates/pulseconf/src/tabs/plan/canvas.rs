//! Draws those cells of the grid that are in view, below their titles and beside their row numbers.

use eframe::egui::{
    Color32, Painter, Pos2, Rangef, Rect, StrokeKind, TextStyle, Ui, Vec2, WidgetText, pos2, vec2,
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
/// Beside a present value, there is room for this many.
const ROOM_BESIDE: usize = 9;
/// The columns whose values stand on the right.
const NUMBERS: [&str; 10] = [
    "input",
    "primary",
    "numerator",
    "denominator",
    "counter",
    "pulse_value",
    "ratio",
    "reading",
    "old_reading",
    "check_reading",
];

/// Where the cells are, from the top left of the whole grid.
pub struct Canvas {
    titles: Vec<String>,
    /// The left edge of each column, and the right one of the last.
    edges: Vec<f32>,
    /// How much of each column, from its left, the present values take.
    presents: Vec<f32>,
    /// How many columns stay in view.
    pinned: usize,
    rows: usize,
    /// The part that is seen.
    pub view: Rect,
}

/// Our own headers are for programs, and the window has words for them.
pub fn title(open_plan: &OpenPlan, column: usize) -> String {
    match open_plan.grid().header(column) {
        "" => format!("#{}", column + 1),
        header if open_plan.columns.name(column) == Some(header) => say(&Meaning::label(header)),
        header => header.replace('\n', " "),
    }
}

impl Canvas {
    pub fn new(open_plan: &OpenPlan, editing: &Editing, view: Rect) -> Self {
        let titles: Vec<_> = (0..editing.selection.width).map(|column| title(open_plan, column)).collect();
        let is = |column: usize, name: &str| open_plan.columns.name(column) == Some(name);
        let width = |letters: usize| letters as f32 * LETTER + 2.0 * PADDING;
        let (mut edges, mut presents) = (vec![GUTTER], Vec::new());
        for (column, title) in titles.iter().enumerate() {
            let (present, letters) = match open_plan.lengths.get(column).copied().unwrap_or_default() {
                (longest, 0) => (0.0, longest.max(if is(column, "input") { 0 } else { ROOM })),
                (longest, present) => (width(present.min(ROOM + ROOM_BESIDE) + 1), longest.max(ROOM_BESIDE)),
            };
            let own = width(letters).max(width(title.chars().count()) - present);
            edges.push(edges[column] + present + own.clamp(WIDTHS.0, WIDTHS.1));
            presents.push(present);
        }
        let last = (0..titles.len()).find(|column| is(*column, "location")).unwrap_or(0);
        let fits = |edge: &&f32| **edge - GUTTER <= view.width() / 3.0;
        let pinned = edges.iter().skip(1).take(last + 1).take_while(fits).count();
        Self { titles, edges, presents, pinned, rows: editing.selection.rows.len(), view }
    }

    pub fn size(&self) -> Vec2 {
        vec2(self.edges[self.titles.len()], (self.rows + 1) as f32 * ROW)
    }

    fn cell(&self, (position, column): Place) -> Rect {
        let shift = if column < self.pinned { self.view.left() } else { 0.0 };
        let edge = |at: usize| self.edges[at.min(self.titles.len())] + shift;
        let top = (position + 1) as f32 * ROW;
        Rect::from_x_y_ranges(edge(column)..=edge(column + 1), top..=top + ROW)
    }

    /// The part of a cell that its present value leaves to what is typed.
    pub fn entry(&self, place: Place) -> Rect {
        let cell = self.cell(place);
        cell.with_min_x(cell.left() + self.presents.get(place.1).unwrap_or(&0.0))
    }

    /// The nearest cell to `point`.
    pub fn place(&self, point: Pos2) -> Place {
        let is_pinned = self.pinned > 0 && point.x < self.room(self.pinned).left();
        let across = if is_pinned { point.x - self.view.left() } else { point.x };
        let column = self.edges.partition_point(|edge| *edge <= across).saturating_sub(1);
        (((point.y / ROW) as usize).saturating_sub(1), column.min(self.titles.len().saturating_sub(1)))
    }

    /// The part of `view` that titles and row numbers leave to the cells.
    pub fn body(view: Rect) -> Rect {
        Rect::from_min_max(view.min + vec2(GUTTER, ROW), view.max)
    }

    /// The part of the view in which cells of `column` are seen.
    pub fn room(&self, column: usize) -> Rect {
        let covered = self.edges[if column < self.pinned { 0 } else { self.pinned }];
        Self::body(self.view).with_min_x(self.view.left() + covered)
    }

    /// How far to scroll so that `place` is seen.
    pub fn offset_for(&self, place: Place) -> Vec2 {
        let (cell, room) = (self.cell(place), self.room(place.1));
        let shift = |cell: Rangef, room: Rangef| (cell.max - room.max).max(0.0).min(cell.min - room.min);
        let shift = vec2(shift(cell.x_range(), room.x_range()), shift(cell.y_range(), room.y_range()));
        (self.view.min + shift).to_vec2().max(Vec2::ZERO)
    }

    /// Paints what is seen of a grid whose top left is at `origin` on the screen.
    pub fn paint(&self, ui: &Ui, origin: Vec2, open_plan: &OpenPlan, editing: &Editing) {
        let (visuals, selection, screen) = (ui.visuals(), &editing.selection, self.view.translate(origin));
        let (first, last) = (self.place(self.room(self.pinned).min), self.place(self.view.max));
        let columns = || (0..self.pinned).chain(first.1.max(self.pinned)..=last.1);
        let (body, line) = (Self::body(screen), visuals.widgets.noninteractive.bg_stroke);
        let within = |rect: Rect| ui.painter().with_clip_rect(rect);
        let is_number =
            |column: usize| open_plan.columns.name(column).is_some_and(|name| NUMBERS.contains(&name));
        let font = TextStyle::Body.resolve(ui.style());
        let words = |painter: &Painter, rect: Rect, text: &str, colour: Color32, is_number: bool| {
            let text =
                text.chars().take(MAX_SHOWN).map(|it| if it.is_control() { ' ' } else { it }).collect();
            let galley = painter.layout_no_wrap(text, font.clone(), colour);
            let written = align(rect, galley.size(), is_number);
            painter.with_clip_rect(rect.shrink(1.0)).galley(written.min, galley, colour);
            written
        };
        within(body).rect_filled(body, 0, visuals.extreme_bg_color);
        for (position, row) in selection.rows.iter().enumerate().take(last.0 + 1).skip(first.0) {
            let number = open_plan.grid().number(*row);
            let marks = open_plan.marks.get(&number).map_or(&[][..], Vec::as_slice);
            for column in columns() {
                let (place, cells) = ((position, column), within(self.room(column).translate(origin)));
                let [rect, entry] = [self.cell(place), self.entry(place)].map(|rect| rect.translate(origin));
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
                if let Some(present) = open_plan.present(*row, column) {
                    let beside = rect.with_max_x(entry.left());
                    words(&cells, beside, &say(&present), visuals.weak_text_color(), is_number(column));
                }
                let text = format!("{}{}", tone.sign(), open_plan.grid().text(*row, column));
                let written = words(&cells, entry, &text, tone.colour(visuals), is_number(column));
                if selection.cursor == place {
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
            let down = self.cell((position, 0)).translate(origin).y_range();
            let gutter = Rect::from_x_y_ranges(screen.left()..=body.left(), down);
            words(
                &within(screen.with_min_y(body.top())),
                gutter,
                &format!("{}{number}", tone.sign()),
                colour,
                true,
            );
        }
        for (column, title) in columns().filter_map(|column| Some((column, self.titles.get(column)?))) {
            let across = self.cell((0, column)).translate(origin).x_range();
            let sort = selection.sort.filter(|sort| sort.column == column);
            let arrow = sort.map_or("", |sort| if sort.descending { "↓ " } else { "↑ " });
            let text = WidgetText::from(theme::bold(format!("{arrow}{title}")));
            let wrap = Some(eframe::egui::TextWrapMode::Truncate);
            let galley = text.into_galley(ui, wrap, across.span() - PADDING, TextStyle::Body);
            let rect = Rect::from_x_y_ranges(across, screen.top()..=body.top());
            let at = align(rect, galley.size(), is_number(column)).min;
            within(self.room(column).translate(origin).with_min_y(screen.top())).galley(
                at,
                galley,
                visuals.text_color(),
            );
        }
        if self.view.left() > 0.0 {
            let edge = self.room(self.pinned).left() + origin.x;
            within(screen).vline(edge, screen.y_range(), (1.0, visuals.weak_text_color()));
        }
    }
}

/// Where words of `size` stand in `cell`. A number that is too long keeps its first digits in view.
fn align(cell: Rect, size: Vec2, is_number: bool) -> Rect {
    let spare = if is_number { (cell.width() - 2.0 * PADDING - size.x).max(0.0) } else { 0.0 };
    Rect::from_min_size(pos2(cell.left() + PADDING + spare, cell.center().y - size.y / 2.0), size)
}
