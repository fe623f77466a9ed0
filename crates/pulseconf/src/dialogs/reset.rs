//! The application reset, with the subcode that tells a meter what to send.

use eframe::egui::Ui;
use pulseconf_core::Subcode;

use super::{Dialog, Flow};
use crate::state::State;
use crate::widgets::Control;

/// The high digits of the subcodes that are meant for the field, not for the factory.
const KINDS: [u8; 8] = [0, 1, 2, 3, 4, 5, 6, 8];
const CAPTION_WIDTH: f32 = 80.0;

#[derive(Default)]
pub struct ResetForm {
    /// The subcode's high digit; `None` sends no subcode.
    kind: Option<u8>,
    /// Its low digit.
    telegram: u8,
    input: u8,
}

impl Dialog for ResetForm {
    fn title(&self) -> String {
        tr!("operation-reset")
    }

    fn width(&self) -> f32 {
        600.0
    }

    fn ui(&mut self, ui: &mut Ui, state: &mut State) -> Flow {
        let Some(opened) = &state.opened else { return Flow::Close };
        ui.label(tr!("reset-intro"));

        let named =
            KINDS.map(|kind| (Some(kind), format!("{kind}0: {}", tr!("decode-subcode", kind = kind))));
        let kinds = [&[(None, tr!("reset-no-subcode"))][..], &named].concat();
        ui.horizontal(|ui| {
            Control::new("reset-subcode").caption(ui, CAPTION_WIDTH).select(ui, 490.0, &mut self.kind, &kinds)
        });

        // What acts on one input has no telegrams to choose from.
        let for_input = self.kind.is_some_and(|kind| opened.device.subcode(kind << 4) != Subcode::Other);
        ui.horizontal(|ui| {
            if for_input {
                let control = Control::new("reset-input");
                control.caption(ui, CAPTION_WIDTH).select_input(ui, &opened.device, &mut self.input);
            } else {
                let name = |number: u8| if number == 0 { tr!("reset-all") } else { number.to_string() };
                let numbers: Vec<_> = (0..16).map(|number| (number, name(number))).collect();
                let control = Control::new("reset-telegram").enabled(self.kind.is_some());
                control.caption(ui, CAPTION_WIDTH).select(ui, 80.0, &mut self.telegram, &numbers);
            }
        });
        let subcode = self.kind.map(|kind| kind << 4 | if for_input { 0 } else { self.telegram });
        super::buttons(ui, "cancel", |ui| {
            if !Control::new("reset-send").main_button(ui) {
                return Flow::Stay;
            }
            state.reset(subcode, self.input);
            Flow::Close
        })
    }
}
