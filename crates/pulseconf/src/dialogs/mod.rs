//! Windows that hold up the rest until they are answered. Esc closes each.

mod assistant;
mod help;
mod options;
mod path_prompt;
mod question;
mod renumber;
mod report;
mod reset;
mod restore;

use eframe::egui::{self, Frame, Id, Key, Modal, Modifiers, Ui};

use crate::state::State;
use crate::widgets::Control;
pub use assistant::Assistant;
pub use help::Help;
pub use options::Options;
pub use path_prompt::PathPrompt;
pub use question::Question;
pub use renumber::RenumberPreview;
pub use report::ReportForm;
pub use reset::ResetForm;
pub use restore::RestorePreview;

/// Whether a dialog goes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Stay,
    Close,
}

pub trait Dialog {
    fn title(&self) -> String;

    fn width(&self) -> f32 {
        460.0
    }

    fn ui(&mut self, ui: &mut Ui, state: &mut State) -> Flow;
}

/// Draws the open dialog, if there is one.
pub fn show(ctx: &egui::Context, state: &mut State) {
    let Some(mut dialog) = state.dialog.take() else { return };
    let (title, had_popup) = (dialog.title(), egui::Popup::is_any_open(ctx));
    let modal = Modal::new(Id::unique(&title)).frame(Frame::window(&ctx.global_style()).inner_margin(14));
    let flow = modal.show(ctx, |ui| {
        ui.set_width(dialog.width().min(ctx.content_rect().width() - 60.0));
        ui.heading(&title);
        ui.add_space(4.0);
        dialog.ui(ui, state)
    });
    let escaped = !had_popup && ctx.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
    if flow.inner == Flow::Stay && !escaped {
        state.dialog.get_or_insert(dialog);
    } else {
        ctx.request_repaint();
    }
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
    ui.separator();
    ui.allocate_ui([ui.available_width(), list_height(ui)].into(), |ui| {
        crate::widgets::scroll(ui, "list", contents)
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
