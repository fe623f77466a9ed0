//! What all dialogs share: the box, the list in its middle and the buttons at its foot.

use eframe::egui::{self, Frame, Id, Key, Modal, Modifiers, Ui};

use crate::widgets::{self, Control};

/// The width of a dialog with a few fields or sentences.
pub const NARROW: f32 = 460.0;

/// Whether a dialog goes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Stay,
    Close,
}

/// Draws `contents` in a box above the rest of the window. Esc closes it.
pub fn show(ctx: &egui::Context, title: &str, width: f32, contents: impl FnOnce(&mut Ui) -> Flow) -> Flow {
    let had_popup = egui::Popup::is_any_open(ctx);
    let modal = Modal::new(Id::unique(title)).frame(Frame::window(&ctx.global_style()).inner_margin(14));
    let flow = modal.show(ctx, |ui| {
        ui.set_width(width.min(ctx.content_rect().width() - 60.0));
        ui.heading(title);
        ui.add_space(4.0);
        contents(ui)
    });
    let escaped = !had_popup && ctx.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
    if escaped { Flow::Close } else { flow.inner }
}

/// The row of buttons at the foot of a dialog, which ends with the one named `leave`. That one has the
/// focus unless another control has, so that a stray Enter does no harm.
pub fn buttons(ui: &mut Ui, leave: &'static str, others: impl FnOnce(&mut Ui) -> Flow) -> Flow {
    ui.add_space(8.0);
    let row = ui.horizontal_wrapped(|ui| {
        let flow = others(ui);
        let next = ui.next_auto_id();
        let left = Control::new(leave).button(ui);
        focus_if_free(ui, next);
        if left { Flow::Close } else { flow }
    });
    row.inner
}

/// The height of a dialog's list. It is fixed, so that the dialog does not jump as the list changes.
pub fn list_height(ui: &Ui) -> f32 {
    (ui.ctx().content_rect().height() - 250.0).clamp(120.0, 400.0)
}

/// The scrolling middle of a dialog.
pub fn list(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    shorter_list(ui, 0.0, contents);
}

/// The same, in a dialog that needs `less` of that height for other things.
pub fn shorter_list(ui: &mut Ui, less: f32, contents: impl FnOnce(&mut Ui)) {
    ui.separator();
    ui.allocate_ui([ui.available_width(), list_height(ui) - less].into(), |ui| {
        widgets::scroll(ui, "list", contents)
    });
}

/// Gives `id` the focus unless something in this dialog has it.
pub fn focus_if_free(ui: &Ui, id: Id) {
    let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.ctx().read_response(id));
    let is_behind = |response: egui::Response| response.layer_id.order < ui.layer_id().order;
    if focused.is_none_or(is_behind) && ui.is_enabled() && !ui.input(|input| input.pointer.any_down()) {
        ui.memory_mut(|memory| memory.request_focus(id));
    }
}
