//! One input's sheet: its fields above, and below them what Write will do.

mod check;
mod form;
mod summary;

use eframe::egui::{Frame, Label, Panel, RichText, Ui};
use pulseconf_core::{Device, Field, Input, Review, Text};

use crate::language::say;
use crate::state::State;
use crate::state::dialog::{AssistantForm, Dialog};
use crate::theme::Tone;
use crate::widgets::{self, Control};
use form::Form;

pub fn ui(ui: &mut Ui, state: &mut State, number: u8) {
    let Some(opened) = &state.device.opened else { return };
    let Ok(&input) = opened.device.input(number) else { return };
    let (device, review) = (opened.device.clone(), opened.review(&input));

    let room_for_findings = ui.available_height() * 0.3;
    // The foot is drawn last for the order of Tab, so its height is that of the frame before.
    let id = ui.scope_id().with("foot");
    let height = ui.data(|data| data.get_temp(id)).unwrap_or(72.0);
    let foot = widgets::reserve(
        ui,
        Panel::bottom("foot").frame(Frame::NONE).show_separator_line(false).exact_size(height),
    );

    if let Some(opened) = &mut state.device.opened {
        let carried = opened.carried_count(&input).map(|(count, _)| count);
        let sheet = opened.sheets.entry(number).or_default();
        let mut form =
            Form { device: &device, input: &input, review: &review, sheet, carried, wants_assistant: false };
        widgets::scroll(ui, "form", |ui| form.ui(ui));
        if form.wants_assistant {
            state.show(Dialog::Assistant(AssistantForm::new(number)));
        }
    }
    widgets::fill(ui, "foot", foot, |ui| {
        let shown = check::finding(ui, state, &input);
        if let Some(opened) = &state.device.opened {
            ui.push_id("health", |ui| {
                summary::findings(ui, opened, &input, shown.as_ref(), room_for_findings)
            });
        }
        ui.horizontal_wrapped(|ui| {
            summary::meaning(ui, &input, &review);
            if device.model.has(Field::Counter) || device.has_registers() {
                check::dial(ui, state, number);
            }
        });
        preview(ui, &device, &review);
        actions(ui, state, &device, &input, &review);
        let needed = ui.min_rect().height();
        if (needed - height).abs() > 0.5 {
            ui.data_mut(|data| data.insert_temp(id, needed));
            ui.ctx().request_repaint();
        }
    });
}

/// The bytes that Write sends.
fn preview(ui: &mut Ui, device: &Device, review: &Review) {
    match &review.write {
        Err(_) => widgets::note(ui, Tone::Bad, &tr!("sheet-invalid")),
        Ok(prepared) if prepared.telegrams.is_empty() && device.is_protected() => {
            widgets::note(ui, Tone::Warning, &tr!("sheet-locked"))
        }
        Ok(prepared) if prepared.telegrams.is_empty() => drop(ui.weak(tr!("sheet-no-edits"))),
        Ok(prepared) => {
            let bytes = say(&Text::join(prepared.telegrams.iter().map(Text::verbatim), "\n"));
            ui.horizontal_top(|ui| {
                ui.spacing_mut().interact_size.y = 0.0;
                ui.weak(tr!("sheet-sends"));
                ui.add(Label::new(RichText::new(bytes).monospace()).wrap());
            });
        }
    }
}

fn actions(ui: &mut Ui, state: &mut State, device: &Device, input: &Input, review: &Review) {
    let idle = state.is_idle();
    ui.horizontal_wrapped(|ui| {
        if Control::new("read").enabled(idle).button(ui) {
            state.read();
        }
        if Control::new("write").enabled(idle && review.has_edits() && review.write.is_ok()).main_button(ui) {
            state.write(input.number);
        }
        if Control::new("discard").enabled(review.has_edits()).button(ui)
            && let Some(opened) = &mut state.device.opened
        {
            opened.discard(input.number);
        }
        ui.add_space(12.0);
        if device.model.has(Field::Counter) && Control::new("exchange").enabled(idle).button(ui) {
            state.begin_exchange(input.number);
        }
        if device.model.can_freeze() && Control::new("freeze").enabled(idle).button(ui) {
            state.freeze();
        }
        if device.model.can_protect()
            && Control::new("protect").enabled(idle && !device.is_protected()).button(ui)
        {
            state.protect();
        }
        ui.add_space(12.0);
        Control::new("automatic-readout").checkbox(ui, &mut state.preferences.automatic_readout);
    });
}
