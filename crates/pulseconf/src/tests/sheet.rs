//! From a sheet into the firmware.

use std::time::Duration;

use eframe::egui::{Key, Modifiers};
use mbus_proto::{Date, Id, Medium};
use mbus_sim::{Bus, Model, Pace};

use super::{Window, adapter};

#[test]
fn every_field_of_port_2_reaches_the_firmware_as_previewed() {
    let mut window = Window::m2();
    let other_port = window.firmware().inputs()[0];
    window.press("Port 2");
    window.choose("Medium", "Gas");
    window.choose("Unit", "10 l");
    for (field, text) in [
        ("Primary address", "6"),
        ("ID", "87654321"),
        ("Multiplier", "25"),
        ("Divisor", "256"),
        ("Counter", "45120"),
        ("Clock", "2026-03-14 09:30"),
        ("Next due date", "31.12.2027"),
    ] {
        window.fill(field, text);
    }
    let sampled_long = window.firmware().long_sampling();
    window.press("Tariff mode");
    window.press("Long sampling");
    window.assert_shows("meter reads 451.20 m³");
    window.assert_shows("● was 12345679");
    assert!(window.write_as_previewed().iter().any(|telegram| telegram.starts_with("68 27 27 68")));
    let firmware = window.firmware();
    let input = firmware.inputs()[1];
    assert_eq!((input.primary.get(), input.id, input.medium), (6, Id(0x8765_4321), Medium(0x03)));
    assert_eq!(
        (input.unit.vif(), input.numerator, input.denominator, input.counter),
        (0x14, 25, 256, 45_120)
    );
    assert_eq!(firmware.clock().unwrap().to_string(), "2026-03-14T09:30");
    assert_eq!(firmware.next_due_date(), Date::new(2027, 12, 31));
    assert_eq!((firmware.tariff()[0], firmware.long_sampling()), (true, !sampled_long));
    assert_eq!(firmware.inputs()[0], other_port);
    assert!(!window.state().has_edits());
}

#[test]
fn every_model_takes_an_address_and_a_count() {
    for &model in Model::ALL {
        let mut window = Window::connected_to(adapter(model, 0x1234_5678));
        window.fill("Primary address", "17");
        window.fill("Counter", "4512");
        window.press("Write");
        let (firmware, input) = (window.firmware(), window.firmware().inputs()[0]);
        assert_eq!((input.primary.get(), firmware.shown(&input)), (17, 4512), "{model:?}");
        window.assert_shows("verified");
    }
}

#[test]
fn any_other_meter_shows_its_records_and_takes_an_address() {
    let mut window = Window::demo("demo:meter");
    window.press("Connect");
    window.assert_shows("3 telegrams");
    window.assert_shows("68.4 °C");
    window.press("Addresses (1)");
    window.fill("Primary address", "44");
    window.press("Write");
    window.fill("Address", "44");
    window.press("Connect");
    window.assert_shows("Read M-Bus meter 66104217");
}

#[test]
fn pulses_that_arrive_while_an_address_is_changed_are_kept() {
    let interval = Duration::from_millis(100);
    let mut window = Window::connected_to(adapter(Model::PadPulsM2, 0x1234_5678).pulses(0, interval));
    window.fill("Primary address", "9");
    window.bus.advance(Duration::from_secs(60));
    window.press("Write");
    let input = window.firmware().inputs()[0];
    assert_eq!((input.primary.get(), input.counter), (9, window.bus.now().div_duration_f64(interval) as u64));
}

#[test]
fn the_assistant_fills_the_sheet_from_label_and_dial() {
    let mut window = Window::m2();
    window.choose("Medium", "Electricity");
    window.press("Pulse assistant…");
    window.type_text("64 imp/kWh");
    window.fill("Reading on the dial", "78346 kWh");
    window.key(Modifiers::ALT, Key::T);
    window.press("Write");
    let input = window.firmware().inputs()[0];
    assert_eq!(
        (input.unit.vif(), input.numerator, input.denominator, input.counter),
        (0x04, 25, 16, 7_834_600)
    );
}

#[test]
fn the_clock_is_taken_from_the_pc() {
    let mut window = Window::m2();
    let now = || chrono::Local::now().format("%Y-%m-%dT%H:%M").to_string();
    let before = now();
    window.press("Take from PC");
    window.press("Write");
    assert!((before..=now()).contains(&window.firmware().clock().unwrap().to_string()));
}

#[test]
fn freeze_and_protect_ask_first_and_say_why() {
    let mut window = Window::demo("demo");
    window.press("Connect");
    let stored = window.firmware().inputs()[0].due_counter;
    window.press("Freeze…");
    window.assert_shows("stored for billing");
    window.key(Modifiers::NONE, Key::Enter);
    window.press("Write protect…");
    window.assert_shows("sealed housing");
    window.key(Modifiers::NONE, Key::Escape);
    assert_eq!(
        (window.firmware().inputs()[0].due_counter, window.firmware().is_protected()),
        (stored, false)
    );

    for (button, answer) in [("Freeze…", "Freeze"), ("Write protect…", "Protect")] {
        window.press(button);
        window.press(answer);
    }
    assert!(window.firmware().inputs()[0].due_counter >= 45_120 && window.firmware().is_protected());
}

#[test]
fn the_journal_puts_earlier_values_back_but_not_the_count() {
    let mut window = Window::m2();
    window.fill("Multiplier", "10");
    window.fill("Counter", "500");
    window.press("Write");
    window.press("Journal");
    window.assert_shows("0 → 500");
    window.press("Put earlier values on the sheet");
    window.press("Write");
    assert_eq!((window.firmware().inputs()[0].numerator, window.firmware().inputs()[0].counter), (1, 500));
}

#[test]
fn the_pulse_check_sees_pulses_arrive() {
    let flowing = adapter(Model::PadPulsM2, 0x1234_5678).pulses(0, Duration::from_millis(100));
    let mut window = Window::on(Bus::new(Pace::Virtual).with(flowing));
    window.press("Connect");
    window.press("Pulse check");
    window.control("Start").click_accesskit();
    window.draw_until(|state| state.device.trace.as_ref().is_some_and(|trace| trace.samples.len() > 3));
    window.key(Modifiers::NONE, Key::Escape);
    window.assert_shows("Pulses arrive");
    window.assert_shows("The pulse check has ended.");
}

#[test]
fn a_hydro_port_reached_by_id_previews_the_unit_of_its_other_input() {
    let mut window = Window::connected_to(adapter(Model::HydroPort, 0x1234_5678));
    window.press("Port 2");
    window.choose("Unit", "10 l");
    window.fill("Counter", "7");
    window.press("Write");
    let other = window.firmware().inputs()[1];
    window.press("Disconnect");
    window.fill("Address", "12345678");
    window.press("Connect");
    window.assert_hides("Port 2");
    for count in ["4512", "4513"] {
        window.fill("Counter", count);
        window.write_as_previewed();
    }
    assert_eq!(window.firmware().inputs()[1], other);
}

#[test]
fn a_freeze_at_one_port_names_the_other_and_the_journal_shows_both() {
    let mut window = Window::demo("demo");
    window.fill("Address", "1");
    window.press("Connect");
    let stored = window.firmware().inputs()[1].due_counter;
    window.press("Freeze…");
    window.assert_shows("freezes all ports of the device: PadPuls M2 12345678, 12345679");
    window.press("Freeze");
    window.press("Journal");
    for words in
        ["Input 1, ID 12345678, held before", "39.480 m³", "Input 2, ID 12345679", &format!("{stored} kWh")]
    {
        window.assert_shows(words);
    }
}

#[test]
fn a_freeze_says_which_port_it_cannot_find() {
    let mut window = Window::m2();
    window.fill("ID", "55555555");
    window.press("Write");
    window.bus.add(adapter(Model::PadPulsM1, 0x2222_2222));
    window.fill("Address", "55555555");
    window.press("Connect");
    window.press("Freeze…");
    window.assert_shows("Port 2 of the same device is frozen too, but could not be found");
}
