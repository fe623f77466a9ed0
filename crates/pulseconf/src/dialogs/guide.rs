//! The technician's guide, and the pages that it links to.

use eframe::egui::{
    Align, Button, ColorImage, Context, Id, Image, Label, Layout, RichText, ScrollArea, StrokeKind,
    TextStyle, TextureHandle, TextureOptions, Ui, vec2,
};

use super::frame::{self, Flow};
use crate::manual::{self, Block, Place, Span, Style};
use crate::widgets::{self, Control};
use crate::{language, theme};

const CONTENTS_WIDTH: f32 = 215.0;

/// Where the reader is. It outlasts the dialog, so that one can try a step and read on.
#[derive(Clone)]
struct Bookmark {
    place: Place,
    /// The places that links were followed from.
    trail: Vec<Place>,
    /// The section's pictures, by their paths.
    textures: Vec<(&'static str, TextureHandle)>,
}

pub fn show(ctx: &Context) -> Flow {
    let start = Place::guide(language::current());
    let id = Id::unique(("guide", start));
    let kept = ctx.data(|data| data.get_temp(id));
    let mut bookmark = kept.unwrap_or(Bookmark { place: start, trail: Vec::new(), textures: Vec::new() });
    let (before, title) = (bookmark.place, bookmark.place.sections().first());
    let flow = frame::show(ctx, title.map_or("", |first| &first.title), 1080.0, |ui| bookmark.ui(ui));
    if bookmark.place != before || flow == Flow::Close {
        bookmark.textures.clear();
        ctx.request_repaint();
    }
    ctx.data_mut(|data| {
        data.insert_temp(id, bookmark);
    });
    flow
}

impl Bookmark {
    fn ui(&mut self, ui: &mut Ui) -> Flow {
        let (place, height) = (self.place, (ui.ctx().content_rect().height() - 135.0).max(150.0));
        let down = Layout::top_down(Align::Min);
        ui.horizontal_top(|ui| {
            ui.allocate_ui_with_layout(vec2(CONTENTS_WIDTH, height), down.with_cross_justify(true), |ui| {
                ScrollArea::vertical()
                    .id_salt("contents")
                    .auto_shrink(false)
                    .show(ui, |ui| self.contents(ui));
            });
            ui.add_space(8.0);
            ui.allocate_ui_with_layout(vec2(ui.available_width(), height), down, |ui| {
                let blocks =
                    place.sections().get(place.section).into_iter().flat_map(|section| &section.blocks);
                widgets::scroll(ui, &format!("{place:?}"), |ui| {
                    blocks.for_each(|block| self.block(ui, block))
                });
            });
        });
        frame::buttons(ui, "close", |ui| {
            if Control::new("guide-back").enabled(!self.trail.is_empty()).button(ui) {
                self.place = self.trail.pop().unwrap_or(place);
            }
            if Control::new("guide-previous").enabled(place.section > 0).button(ui) {
                self.place = place.with_section(place.section.saturating_sub(1));
            }
            if Control::new("guide-next").enabled(place.section + 1 < place.sections().len()).button(ui) {
                self.place = place.with_section(place.section + 1);
            }
            Flow::Stay
        })
    }

    fn contents(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = 0.0;
        for (index, section) in self.place.sections().iter().enumerate() {
            if ui.add(Button::selectable(index == self.place.section, &section.title).truncate()).clicked() {
                self.place.section = index;
            }
        }
    }

    fn block(&mut self, ui: &mut Ui, block: &'static Block) {
        match block {
            Block::Heading(words) => drop(ui.label(theme::bold(words).size(17.0))),
            Block::Paragraph(spans) => self.spans(ui, spans, ui.available_width(), false),
            Block::Item(marker, spans) => {
                ui.horizontal_top(|ui| {
                    self.spans(ui, &[Span { words: marker.clone(), style: Style::Plain }], 20.0, false);
                    self.spans(ui, spans, ui.available_width(), false);
                });
            }
            Block::Code(code) => drop(ui.add(Label::new(RichText::new(code).monospace()).wrap())),
            Block::Table(rows) => self.table(ui, rows),
            Block::Picture { path, description } => self.picture(ui, path, description),
        }
        ui.add_space(4.0);
    }

    fn spans(&mut self, ui: &mut Ui, spans: &[Span], width: f32, is_bold: bool) {
        let line = ui.text_style_height(&TextStyle::Body);
        ui.allocate_ui_with_layout(
            vec2(width, line),
            Layout::left_to_right(Align::Min).with_main_wrap(true),
            |ui| {
                ui.set_width(width);
                ui.spacing_mut().item_spacing = vec2(0.0, 0.0);
                ui.set_row_height(line);
                for Span { words, style } in spans {
                    let text = match style {
                        Style::Link(target) if let Some(place) = Place::of(target) => {
                            if ui.link(words).clicked() {
                                self.trail.push(std::mem::replace(&mut self.place, place));
                            }
                            continue;
                        }
                        Style::Code => RichText::new(words).monospace(),
                        Style::Plain | Style::Link(_) if !is_bold => RichText::new(words),
                        _ => theme::bold(words),
                    };
                    ui.add(Label::new(text).wrap());
                }
            },
        );
    }

    /// A column's width grows with its longest cell, but more slowly, so that short columns are not crushed.
    fn table(&mut self, ui: &mut Ui, rows: &[Vec<Vec<Span>>]) {
        let length = |cell: &Vec<Span>| cell.iter().map(|span| span.words.len()).sum::<usize>();
        let longest = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(length).max();
        let shares: Vec<f32> =
            (0..).map_while(longest).map(|letters| (letters.max(4) as f32).sqrt()).collect();
        let free = ui.available_width() - shares.len() as f32 * ui.spacing().item_spacing.x;
        let unit = free / shares.iter().sum::<f32>();
        for (index, row) in rows.iter().enumerate() {
            ui.horizontal_top(|ui| {
                row.iter()
                    .zip(&shares)
                    .for_each(|(cell, share)| self.spans(ui, cell, share * unit, index == 0));
            });
            ui.separator();
        }
    }

    fn picture(&mut self, ui: &mut Ui, path: &'static str, description: &str) {
        if !self.textures.iter().any(|(own, _)| *own == path)
            && let Some(Ok(pixels)) = manual::picture(path).map(eframe::icon_data::from_png_bytes)
        {
            let size = [pixels.width, pixels.height].map(|side| side as usize);
            let image = ColorImage::from_rgba_unmultiplied(size, &pixels.rgba);
            self.textures.push((path, ui.ctx().load_texture(path, image, TextureOptions::LINEAR)));
        }
        if let Some((_, texture)) = self.textures.iter().find(|(own, _)| *own == path) {
            // The words below it stay in sight.
            let room = vec2(ui.available_width() - 8.0, ui.ctx().content_rect().height() * 0.6);
            let shown = ui.add(Image::new(texture).max_size(room).alt_text(description));
            let stroke = ui.visuals().window_stroke;
            ui.painter().rect_stroke(shown.rect, 0, stroke, StrokeKind::Inside);
        }
    }
}
