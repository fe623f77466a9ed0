//! Sheet, restore, write-back and renumbering warn and refuse alike, before anything is sent.

use eframe::egui::{Key, Modifiers};
use mbus_sim::{Fault, Model};

use super::{Window, water};

/// Connected to port 1 of an M2 on address 5, beside an M1 on 9.
fn beside_an_m1() -> Window {
    Window::among([water(Model::PadPulsM2, 0x1001, 5, 45_120), water(Model::PadPulsM1, 0x4001, 9, 0)], "5")
}

fn restore(window: &mut Window) {
    window.press("Info");
    window.press("Restore…");
    window.give_file("backup.ron");
    window.press("Write");
}

fn back_up(window: &mut Window) {
    window.press("Info");
    window.press("Back up…");
    window.give_file("backup.ron");
}

#[test]
fn an_address_or_id_of_another_device_is_asked_about() {
    for (field, text) in [("Primary address", "9"), ("ID", "00004001")] {
        let mut window = beside_an_m1();
        window.fill(field, text);
        window.press("Write");
        window.assert_shows("already used on the bus, by PadPuls M1 00004001");
        window.key(Modifiers::NONE, Key::Enter);
        assert_eq!((window.writes(), window.value(field)), (0, text.into()));
        window.press("Write");
        window.press("Write anyway");
        assert!(window.writes() > 0);
    }
}

#[test]
fn a_twin_is_refused_on_the_sheet_and_in_a_restore() {
    let mut window = beside_an_m1();
    window.fill("Primary address", "9");
    window.fill("ID", "00004001");
    window.press("Write");
    window.assert_shows("has the same primary address and the same ID");
    window.press("Discard edits");
    for address in ["9", "5"] {
        window.fill("Address", address);
        window.press("Connect");
        if address == "9" { back_up(&mut window) } else { restore(&mut window) }
    }
    window.assert_shows("has the same primary address and the same ID");
    assert_eq!(window.writes(), 0);
}

#[test]
fn a_restore_and_a_write_back_ask_about_an_address_that_was_taken_since() {
    let mut window = beside_an_m1();
    back_up(&mut window);
    window.press("Port 1");
    window.fill("Primary address", "6");
    window.press("Write");
    window.bus.add(water(Model::PadPulsM1, 0x4002, 5, 0));
    let writes = window.writes();

    window.press("Journal");
    window.press("Put earlier values on the sheet");
    window.press("Write");
    window.assert_shows("by PadPuls M1 00004002");
    window.press("Cancel");
    restore(&mut window);
    window.assert_shows("by PadPuls M1 00004002");
    assert_eq!(window.writes(), writes);
    window.press("Write anyway");
    assert_eq!(window.firmware().inputs()[0].primary.get(), 5);
}

#[test]
fn a_warning_that_only_the_bus_shows_comes_before_the_write() {
    let mut window = Window::among([water(Model::PadPulsM2, 0x1001, 5, 0)], "00001001");
    window.fill("Multiplier", "10");
    window.press("Tariff mode");
    window.assert_shows("Tariff mode takes over both inputs");
    window.press("Write");
    window.assert_shows("their units or pulse values differ");
    assert!(!window.firmware().tariff()[0]);
}

#[test]
fn the_sheet_warns_of_a_new_unit_and_of_a_due_date_without_a_clock() {
    let mut window = beside_an_m1();
    window
        .bus
        .with_adapter(0, |adapter| adapter.preset(0, |input| input.due_counter = 40_000))
        .unwrap()
        .unwrap();
    window.press("Read");
    window.choose("Unit", "10 l");
    window.fill("Counter", "4512");
    window.fill("Next due date", "2040-01-01");
    for words in ["from 1 l to 10 l", "40.000 m³ will read as 400.00 m³", "⚠ The clock"] {
        window.assert_shows(words);
    }
}

#[test]
fn renumbering_says_which_devices_can_lose_a_pulse() {
    let mut window = Window::among([0x4001, 0x4002].map(|id| water(Model::PadPulsM1, id, 9, 0)), "00004001");
    for button in ["Site", "Scan", "Fix duplicate addresses…"] {
        window.press(button);
    }
    window.assert_shows(&pulseconf_core::text!("warn-counter-rewritten").to_string());
}

#[test]
fn a_write_back_converts_the_count_of_the_last_read() {
    let mut window = beside_an_m1();
    window.choose("Unit", "10 l");
    window.fill("Counter", "4512");
    window.press("Write");
    window.press("Journal");
    window.press("Put earlier values on the sheet");
    window.assert_shows("The reading is kept");
    window.count_to(4_600);
    window.press("Write");
    assert_eq!(window.count(), 46_000);
    assert!(!window.state().has_edits());
}

#[test]
fn the_assistant_without_a_dial_keeps_the_reading_of_the_last_read() {
    for model in [Model::PadPulsM2, Model::HydroPort] {
        let mut window = Window::among([water(model, 0x1001, 5, 77_000)], "5");
        window.press("Pulse assistant…");
        window.type_text("100 l");
        window.key(Modifiers::ALT, Key::T);
        window.count_to(78_000);
        window.press("Write");
        window.assert_shows("1 pulse = 100 l, meter reads 78");
    }
}

#[test]
fn a_reading_that_a_new_unit_would_round_is_asked_for() {
    let mut window = Window::among([water(Model::PadPulsM2, 0x1001, 5, 45_123)], "5");
    window.press("Pulse assistant…");
    window.type_text("1000 l");
    window.key(Modifiers::ALT, Key::T);
    window.assert_shows("Give the meter’s reading too.");
    assert!(!window.is_enabled("Write"));
}

#[test]
fn a_write_by_id_that_is_not_held_may_have_been_diverted() {
    let mut window = Window::among([water(Model::PadPulsM2, 0x1001, 5, 0)], "00001001");
    window.bus.inject(Fault::IgnoreWrites);
    window.fill("Multiplier", "10");
    window.press("Write");
    window.assert_shows("If another master uses this bus");
}

#[test]
fn a_restore_from_another_model_asks_before_two_ports_get_one_address() {
    let mut window = Window::connected_to(water(Model::HydroPort, 0x1001, 7, 0));
    back_up(&mut window);
    window.bus.swap(0, water(Model::PadPulsM2, 0x2001, 1, 0));
    window.press("Connect");
    restore(&mut window);
    assert_eq!(window.firmware().inputs()[0].primary.get(), 1);
    window.assert_shows("Primary address: Input 1 has this value too");
    window.press("Write anyway");
    assert!(window.firmware().inputs().iter().all(|input| input.primary.get() == 7));
}
