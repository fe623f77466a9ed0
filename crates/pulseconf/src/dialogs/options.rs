//! The settings that are seldom changed.

use eframe::egui::{Context, Ui};
use pulseconf_core::Language;

use super::frame::{self, Flow};
use crate::preferences::Look;
use crate::state::State;
use crate::widgets::Control;

const CAPTION: f32 = 190.0;
const FIELD: f32 = 180.0;

pub fn show(ctx: &Context, state: &mut State) -> Flow {
    frame::show(ctx, &tr!("settings"), frame::NARROW, |ui| contents(ui, state))
}

fn contents(ui: &mut Ui, state: &mut State) -> Flow {
    let preferences = &mut state.preferences;
    let languages = [
        (None, tr!("follow-system")),
        (Some(Language::English), "English".into()),
        (Some(Language::German), "Deutsch".into()),
    ];
    row(ui, "language", &mut preferences.language, &languages);
    let looks = [
        (Look::System, tr!("follow-system")),
        (Look::Light, tr!("look-light")),
        (Look::Dark, tr!("look-dark")),
    ];
    row(ui, "look", &mut preferences.look, &looks);
    let waits = [0, 50, 100, 250, 500, 1000, 2000, 5000].map(|wait: u16| (wait, format!("{wait} ms")));
    row(ui, "extra-wait", &mut preferences.extra_wait_ms, &waits);
    row(
        ui,
        "retries",
        &mut preferences.retries,
        &[0, 1, 2, 3, 5].map(|count: u8| (count, count.to_string())),
    );
    Control::new("automatic-readout").checkbox(ui, &mut preferences.automatic_readout);
    frame::buttons(ui, "close", |_| Flow::Stay)
}

fn row<T: PartialEq + Clone>(ui: &mut Ui, id: &'static str, value: &mut T, options: &[(T, String)]) {
    ui.horizontal(|ui| Control::new(id).caption(ui, CAPTION).select(ui, FIELD, value, options));
}
