//! The application reset, with the subcode that tells a meter what to send.

use eframe::egui::{Context, Ui};
use pulseconf_core::Subcode;

use super::frame::{self, Flow};
use crate::state::State;
use crate::state::dialog::ResetForm;
use crate::widgets::Control;

/// The high digits of the subcodes that are meant for the field, not for the factory.
const KINDS: [u8; 8] = [0, 1, 2, 3, 4, 5, 6, 8];
const CAPTION_WIDTH: f32 = 80.0;

pub fn show(ctx: &Context, state: &mut State, form: &mut ResetForm) -> Flow {
    frame::show(ctx, &tr!("operation-reset"), 600.0, |ui| contents(ui, state, form))
}

fn contents(ui: &mut Ui, state: &mut State, form: &mut ResetForm) -> Flow {
    let Some(opened) = &state.device.opened else { return Flow::Close };
    ui.label(tr!("reset-intro"));

    let named = KINDS.map(|kind| (Some(kind), format!("{kind}0: {}", tr!("decode-subcode", kind = kind))));
    let kinds = [&[(None, tr!("reset-no-subcode"))][..], &named].concat();
    ui.horizontal(|ui| {
        Control::new("reset-subcode").caption(ui, CAPTION_WIDTH).select(ui, 490.0, &mut form.kind, &kinds)
    });

    // What acts on one input has no telegrams to choose from.
    let for_input = form.kind.is_some_and(|kind| opened.device.subcode(kind << 4) != Subcode::Other);
    ui.horizontal(|ui| {
        if for_input {
            let control = Control::new("reset-input");
            control.caption(ui, CAPTION_WIDTH).select_input(ui, &opened.device, &mut form.input);
        } else {
            let name = |number: u8| if number == 0 { tr!("reset-all") } else { number.to_string() };
            let numbers: Vec<_> = (0..16).map(|number| (number, name(number))).collect();
            let control = Control::new("reset-telegram").enabled(form.kind.is_some());
            control.caption(ui, CAPTION_WIDTH).select(ui, 80.0, &mut form.telegram, &numbers);
        }
    });
    let subcode = form.kind.map(|kind| kind << 4 | if for_input { 0 } else { form.telegram });
    frame::buttons(ui, "cancel", |ui| {
        if !Control::new("reset-send").main_button(ui) {
            return Flow::Stay;
        }
        state.reset(subcode, form.input);
        Flow::Close
    })
}
