//! A telegram, byte by byte.

use std::ops::Range;

use eframe::egui::text::{LayoutJob, TextFormat};
use eframe::egui::{Frame, Label, RichText, Sense, TextStyle, Ui, UiBuilder};
use mbus_proto::Hex;
use pulseconf_core::inspect;

use super::layout;
use crate::language::say;

/// Bytes of a field that are shown beside its name; the block above has all of them.
const SHOWN_BYTES: usize = 4;

#[derive(Default)]
pub struct Inspector {
    /// The bytes of the field under the pointer, or with the focus.
    highlighted: Option<Range<usize>>,
}

impl Inspector {
    /// Fills the space left with the bytes, and a row for each field.
    pub fn ui(&mut self, ui: &mut Ui, bytes: &[u8]) {
        ui.add(Label::new(say(&inspect::summary(bytes))).wrap());
        let block = self.hex_block(ui, bytes);
        Frame::group(ui.style()).fill(ui.visuals().extreme_bg_color).show(ui, |ui| {
            ui.take_available_width();
            ui.add(Label::new(block).wrap());
        });

        let mut highlighted = None;
        layout::scroll(ui, "fields", |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for (index, field) in inspect::explain(bytes).into_iter().enumerate() {
                let lit = self.highlighted.as_ref() == Some(&field.range);
                let fill = match index % 2 {
                    _ if lit => ui.visuals().selection.bg_fill,
                    0 => ui.visuals().faint_bg_color,
                    _ => Default::default(),
                };
                let row = ui.scope_builder(UiBuilder::new().sense(Sense::focusable_noninteractive()), |ui| {
                    Frame::new()
                        .fill(fill)
                        .inner_margin(eframe::egui::Margin::symmetric(4, 2))
                        .show(ui, |ui| field_row(ui, bytes, &field));
                });
                if row.response.gained_focus() {
                    row.response.scroll_to_me(None);
                }
                if row.response.contains_pointer() || (row.response.has_focus() && highlighted.is_none()) {
                    highlighted = Some(field.range);
                }
            }
        });
        if std::mem::replace(&mut self.highlighted, highlighted) != self.highlighted {
            ui.ctx().request_repaint();
        }
    }

    fn hex_block(&self, ui: &Ui, bytes: &[u8]) -> LayoutJob {
        let plain = TextFormat::simple(TextStyle::Monospace.resolve(ui.style()), ui.visuals().text_color());
        let lit = TextFormat {
            background: ui.visuals().selection.bg_fill,
            underline: ui.visuals().selection.stroke,
            ..plain.clone()
        };
        let mut job = LayoutJob::default();
        for (index, byte) in bytes.iter().enumerate() {
            let format = if self.highlighted.as_ref().is_some_and(|range| range.contains(&index)) {
                &lit
            } else {
                &plain
            };
            job.append(&format!("{byte:02X}"), 0.0, format.clone());
            job.append(" ", 0.0, plain.clone());
        }
        job
    }
}

fn field_row(ui: &mut Ui, bytes: &[u8], field: &inspect::Field) {
    let bytes = bytes.get(field.range.clone()).unwrap_or_default();
    let (shown, rest) = bytes.split_at(bytes.len().min(SHOWN_BYTES));
    let hex = format!("{}{}", Hex(shown), if rest.is_empty() { "" } else { "…" });
    let name_width = ((ui.available_width() - 100.0) * 0.4).min(220.0);
    ui.take_available_width();
    ui.spacing_mut().interact_size.y = 0.0;
    ui.horizontal_top(|ui| {
        for (width, text) in
            [(90.0, RichText::new(hex).monospace()), (name_width, RichText::new(say(&field.name)).weak())]
        {
            ui.vertical(|ui| {
                ui.set_width(width);
                ui.add(Label::new(text).wrap());
            });
        }
        ui.vertical(|ui| ui.add(Label::new(say(&field.meaning)).wrap()));
    });
}
