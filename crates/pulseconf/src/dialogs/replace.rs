//! The open adapter takes the place of an old one: its ID, today's dials, and a preview before the write.

use eframe::egui::{Context, Ui};

use super::frame::{self, Flow};
use super::restore::preview;
use crate::language::say;
use crate::state::State;
use crate::state::dialog::ReplaceForm;
use crate::theme::Tone;
use crate::widgets::{self, Control};

const CAPTION_WIDTH: f32 = 190.0;
const FIELD_WIDTH: f32 = 160.0;

pub fn show(ctx: &Context, state: &mut State, form: &mut ReplaceForm) -> Flow {
    frame::show(ctx, &tr!("replace-title"), 720.0, |ui| contents(ui, state, form))
}

fn contents(ui: &mut Ui, state: &mut State, form: &mut ReplaceForm) -> Flow {
    let Some(opened) = &state.device.opened else { return Flow::Close };
    let is_idle = state.is_idle();
    ui.label(tr!("replace-intro", device = opened.device.name()));
    match &form.preview {
        Some(Ok(restore)) => frame::list(ui, |ui| preview(ui, restore)),
        _ => fields(ui, state, form, is_idle),
    }
    if let Some(Err(error)) = &form.preview {
        widgets::note(ui, Tone::Bad, &say(error.text()));
    }
    frame::buttons(ui, "cancel", |ui| {
        let Some(Ok(restore)) = &form.preview else {
            if Control::new("replace-preview").enabled(is_idle).main_button(ui) {
                state.preview_replacement(form.asked());
            }
            return Flow::Stay;
        };
        if Control::new("confirm-write").enabled(is_idle).main_button(ui) {
            state.restore(restore.clone());
            return Flow::Close;
        }
        if Control::new("replace-back").button(ui) {
            form.preview = None;
        }
        Flow::Stay
    })
}

fn fields(ui: &mut Ui, state: &mut State, form: &mut ReplaceForm, is_idle: bool) {
    ui.horizontal(|ui| {
        let control = Control::new("replace-old-id").enabled(is_idle);
        control.caption(ui, CAPTION_WIDTH).text_field(ui, &mut form.typed.old_id, FIELD_WIDTH, "");
        if Control::new("replace-backup").enabled(is_idle).button(ui) {
            state.choose_backup_to_replace(form.typed.clone());
        }
    });
    if let Some(backup) = &form.typed.backup {
        ui.label(tr!("replace-source", backup = backup.name()));
    }
    for (number, dial) in &mut form.typed.dials {
        ui.push_id(*number, |ui| {
            ui.horizontal(|ui| {
                let control = Control::labelled("replace-dial", &tr!("replace-dial", input = *number));
                control.enabled(is_idle).caption(ui, CAPTION_WIDTH).text_field(ui, dial, FIELD_WIDTH, "");
            })
        });
    }
}
