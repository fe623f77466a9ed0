//! An adapter with a value out of range keeps its sheet, and is repaired there.

use eframe::egui::{Key, Modifiers};
use mbus_proto::family::Damage;
use mbus_sim::{Bus, Model, Pace};

use super::{Window, adapter};
use crate::state::tab::Tab;

fn damaged(model: Model, spoil: impl FnOnce(&mut Damage)) -> Window {
    let mut damage = Damage::default();
    spoil(&mut damage);
    let mut window = Window::on(Bus::new(Pace::Virtual).with(adapter(model, 0x1234_5678)));
    window.bus.with_adapter(0, |adapter| adapter.damage(0, damage)).unwrap().unwrap();
    window.press("Connect");
    window
}

#[test]
fn the_field_is_marked_and_a_write_that_supplies_it_repairs_it() {
    let mut window = damaged(Model::PadPulsM2, |damage| damage.numerator = true);
    window.assert_shows("Input 1 is damaged. Unreadable: Multiplier.");
    window.assert_shows("⚠ Unreadable. Enter the right value.");
    window.fill("Primary address", "5");
    assert!(window.value("Multiplier").is_empty() && !window.is_enabled("Write"));
    window.fill("Multiplier", "10");
    window.assert_shows("● was unreadable");
    window.write_as_previewed();
    window.assert_hides("nreadable");
    assert_eq!(window.firmware().inputs()[0].numerator, 10);
    window.press("Journal");
    window.assert_shows("unreadable → 10");
}

#[test]
fn no_view_makes_up_a_value() {
    for &model in Model::ALL {
        let mut window = damaged(model, |damage| (damage.counter, damage.unit) = (true, true));
        window.assert_shows("This input is damaged.");
        window.assert_hides("eter reads");
        assert_eq!(window.value("Counter"), "", "{model:?}");
        for _ in Tab::available(window.state()) {
            window.key(Modifiers::COMMAND, Key::PageDown);
        }
        window.press("Pulse check");
        window.control("Start").click_accesskit();
        window.draw_until(|state| state.device.trace.is_some());
        window.key(Modifiers::NONE, Key::Escape);
        window.assert_shows("Input 1 is damaged.");
        window.assert_hides("has not moved");
    }
}

#[test]
fn an_unreadable_due_date_counter_is_said_to_be() {
    damaged(Model::PadPulsM2, |damage| damage.due_counter = true)
        .assert_shows("Due-date counter\n⚠ unreadable");
}

#[test]
fn error_flags_show_on_the_sheet_and_above_the_months() {
    let mut window = damaged(Model::PadPulsM2V42, |damage| damage.due_counter = true);
    window.press("Long answer (monthly values)");
    window.press("Write");
    window.assert_shows("Error flags\n✗ 0x01");
    window.press("Monthly values");
    window.assert_shows("reports memory errors (0x01)");
}
