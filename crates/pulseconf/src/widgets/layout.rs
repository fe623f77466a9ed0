//! Cards, columns and notes.

use eframe::egui::{
    Align, Frame, Grid, Id, Key, Label, Layout, Panel, Rect, RichText, ScrollArea, Ui, UiBuilder, vec2,
};
use pulseconf_core::Text;

use crate::language::say;
use crate::theme::{self, Tone};

/// A titled box as wide as its column.
pub fn card(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) {
    let frame = Frame::group(ui.style()).fill(ui.visuals().window_fill).inner_margin(8).corner_radius(6);
    frame.show(ui, |ui| {
        ui.take_available_width();
        ui.label(theme::bold(title));
        contents(ui);
    });
}

/// Lays items out side by side, in as many rows as it takes to give each its width. They share what is left.
pub fn columns(ui: &mut Ui, widths: &[f32], mut item: impl FnMut(&mut Ui, usize)) {
    let (gap, total, count) = (ui.spacing().item_spacing.x, ui.available_width(), widths.len());
    let mean = widths.iter().sum::<f32>() / count.max(1) as f32;
    let fitting = (((total + gap) / (mean + gap)) as usize).clamp(1, count.max(1));
    let per_row = count.div_ceil(count.div_ceil(fitting).max(1)).max(1);
    let width = (total + gap) / per_row as f32 - gap;
    for first in (0..count).step_by(per_row) {
        ui.horizontal_top(|ui| {
            for (index, own) in widths.iter().enumerate().skip(first).take(per_row) {
                let width = if per_row == count { width + own - mean } else { width };
                ui.allocate_ui_with_layout(vec2(width, 0.0), Layout::top_down(Align::Min), |ui| {
                    ui.set_width(width);
                    item(ui, index);
                });
            }
        });
        ui.add_space(gap - ui.spacing().item_spacing.y);
    }
}

/// Words with the sign and colour of their tone, wrapped.
pub fn note(ui: &mut Ui, tone: Tone, text: &str) {
    ui.add(
        Label::new(RichText::new(format!("{}{text}", tone.sign())).color(tone.colour(ui.visuals()))).wrap(),
    );
}

/// Names and values in two columns.
pub fn facts(ui: &mut Ui, id: &str, rows: impl IntoIterator<Item = [Text; 2]>) {
    Grid::new(id).num_columns(2).min_row_height(0.0).show(ui, |ui| {
        for [name, value] in rows {
            ui.weak(say(&name));
            ui.add(Label::new(say(&value)).wrap());
            ui.end_row();
        }
    });
}

/// Scrolls what does not fit the space left, also by Page Up and Page Down.
pub fn scroll(ui: &mut Ui, id: &str, contents: impl FnOnce(&mut Ui)) {
    let page = ui.available_height() * 0.8;
    ScrollArea::vertical().id_salt(id).auto_shrink(false).show(ui, |ui| {
        contents(ui);
        page_keys(ui, page);
    });
}

/// Takes the height of its contents, and scrolls what goes beyond `height`.
pub fn scroll_beyond(ui: &mut Ui, id: &str, height: f32, contents: impl FnOnce(&mut Ui)) {
    let area = ScrollArea::vertical().id_salt(id).max_height(height).min_scrolled_height(height);
    area.auto_shrink([false, true]).show(ui, |ui| {
        contents(ui);
        page_keys(ui, height * 0.8);
    });
}

/// Marks a control that takes Page Up and Page Down for itself.
#[derive(Clone)]
struct PagesItself;

/// Keeps Page Up and Page Down from all scroll areas whenever the control `id` has the focus.
pub fn claim_page_keys(ui: &Ui, id: Id) {
    ui.data_mut(|data| {
        data.insert_temp(id, PagesItself);
    });
}

/// Lets Page Up and Page Down move the scroll area that `ui` is in.
pub(super) fn page_keys(ui: &Ui, page: f32) {
    let focused = ui.memory(|memory| memory.focused());
    let claimed = focused.is_some_and(|id| ui.data(|data| data.get_temp::<PagesItself>(id).is_some()));
    if ui.memory(|memory| memory.is_above_modal_layer(ui.layer_id())) && !claimed {
        let pages =
            ui.input(|input| input.num_presses(Key::PageUp) as f32 - input.num_presses(Key::PageDown) as f32);
        if pages != 0.0 {
            ui.scroll_with_delta(vec2(0.0, pages * page));
        }
    }
}

/// Takes a panel's space, for [`fill`] to draw into later.
pub fn reserve(ui: &mut Ui, panel: Panel) -> Rect {
    let take = |ui: &mut Ui| ui.allocate_space(ui.available_size()).1;
    panel.show(ui, take).inner
}

pub fn fill(ui: &mut Ui, id: &str, rect: Rect, contents: impl FnOnce(&mut Ui)) {
    let mut child = ui.new_child(UiBuilder::new().id_salt(id).max_rect(rect));
    child.set_clip_rect(rect.expand(3.0));
    contents(&mut child);
}
