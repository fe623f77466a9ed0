//! Asks for a file's path on a desktop that has no file dialog.

use std::path::PathBuf;

use eframe::egui::{Context, Ui};

use super::frame::{self, Flow};
use crate::language::say;
use crate::state::State;
use crate::state::dialog::PathForm;
use crate::theme::Tone;
use crate::widgets::{self, Control};

pub fn show(ctx: &Context, state: &mut State, form: &mut PathForm) -> Flow {
    frame::show(ctx, &say(&form.title), frame::NARROW, |ui| contents(ui, state, form))
}

fn contents(ui: &mut Ui, state: &mut State, form: &mut PathForm) -> Flow {
    let field = Control::new("path").caption(ui, 0.0).text_field(ui, &mut form.path, f32::INFINITY, "");
    let entered = widgets::entered(ui, &field, &form.path);
    frame::focus_if_free(ui, field.id);
    let path = PathBuf::from(form.path.trim());
    if form.saves && path.is_file() {
        widgets::note(ui, Tone::Warning, &tr!("path-exists"));
    }
    frame::buttons(ui, "cancel", |ui| {
        let confirmed =
            Control::new(if form.saves { "path-save" } else { "path-open" }).main_button(ui) || entered;
        let Some(then) = form.then.take_if(|_| confirmed) else { return Flow::Stay };
        then(state, path);
        Flow::Close
    })
}
