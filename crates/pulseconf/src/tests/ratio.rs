//! Electricity meters behind a current transformer.

use mbus_sim::Model;

use super::{Window, water};

const RATIO: &str = "Transformer ratio";

/// An input that the assistant has set to 4 Wh a pulse and 4938 kWh.
fn behind_a_transformer() -> Window {
    let mut window = Window::m2();
    window.choose("Medium", "Electricity");
    window.press("Pulse assistant…");
    window.fill("Reading on the dial", "123.45 kWh");
    window.fill(RATIO, "200/5 A");
    window.assert_shows("Give the pulse value too");
    window.fill("Pulse value on the label", "10000 imp/kWh");
    window.key(eframe::egui::Modifiers::ALT, eframe::egui::Key::T);
    window.press("Write");
    window.assert_shows("1 pulse = 4 Wh, meter reads 4938");
    window
}

#[test]
fn the_ratio_multiplies_pulse_value_and_both_dials() {
    for (pulse_value, ratio, worth) in
        [("", "40", "4 Wh"), ("5000 imp/kWh", "200/5 A", "8 Wh"), ("5000 imp/kWh 200/5 A", "", "8 Wh")]
    {
        let mut window = behind_a_transformer();
        window.press("Meter exchange…");
        window.fill("Old meter’s dial", "123.45 kWh");
        window.fill("New meter’s dial", "0.5 kWh");
        window.fill("New pulse value", pulse_value);
        window.fill(RATIO, ratio);
        window.assert_shows("that is 4938 kWh");
        window.press("Write exchange");
        window.assert_shows(&format!("1 pulse = {worth}, meter reads 20"));
    }
}

#[test]
fn a_water_meter_is_offered_none() {
    let mut window = Window::among([water(Model::PadPulsM2, 0x1001, 5, 0)], "5");
    for dialog in ["Pulse assistant…", "Meter exchange…"] {
        window.press(dialog);
        window.assert_hides(RATIO);
        window.press("Cancel");
    }
}
