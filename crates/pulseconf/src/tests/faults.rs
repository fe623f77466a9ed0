//! Whatever goes wrong, the message is true and the edits stay on the sheet.

use eframe::egui::{Event, Key, Modifiers, ViewportCommand, ViewportId};
use mbus_proto::Address;
use mbus_proto::family::m2;
use mbus_sim::{Bus, Fault, Model};

use super::{Window, adapter};

/// Edits the primary address, lets `mishap` happen, and writes.
fn write_after(mishap: impl FnOnce(&Bus)) -> Window {
    let mut window = Window::m2();
    window.fill("Primary address", "7");
    mishap(&window.bus);
    window.press("Write");
    window
}

fn primary(window: &Window) -> u8 {
    window.firmware().inputs()[0].primary.get()
}

#[test]
fn a_write_that_fails_says_why_and_keeps_the_edit() {
    type Mishap = fn(&Bus);
    let mishaps: [(Mishap, &str); 5] = [
        (
            |bus| bus.link().send(&m2::Command::Protect.emit(Address::ANY)).unwrap(),
            "is write-protected. Nothing was written",
        ),
        (|bus| bus.inject(Fault::IgnoreWrites), "Primary address: is 0, should be 7"),
        (|bus| bus.add(adapter(Model::PadPulsM1, 0x2222_2222)), "More than one device answers"),
        (|bus| drop(bus.swap(0, adapter(Model::PadPulsM2, 0x3333_3333))), "Another device answers"),
        (Bus::unplug, "The port demo is gone"),
    ];
    for (mishap, message) in mishaps {
        let window = write_after(mishap);
        window.assert_shows(message);
        assert_eq!((primary(&window), window.value("Primary address")), (0, "7".into()), "{message}");
    }
}

#[test]
fn a_lost_acknowledgement_is_resolved() {
    let window = write_after(|bus| bus.inject(Fault::LoseNextWriteAck));
    window.assert_shows("The acknowledgement was lost, but the device holds the new values.");
    assert_eq!(primary(&window), 7);
}

#[test]
fn after_the_port_vanished_in_a_write_a_reconnect_keeps_the_edit() {
    let mut window = write_after(|bus| bus.inject(Fault::VanishAfter(3)));
    window.assert_shows("is gone");
    window.press("Connect");
    window.press("Keep edits");
    window.press("Write");
    assert_eq!(primary(&window), 7);
}

#[test]
fn a_value_out_of_range_says_why_and_cannot_be_sent() {
    let mut window = Window::m2();
    let sent = window.bus.sent().len();
    window.fill("Multiplier", "100");
    window.assert_shows("PadPuls M2 takes 0 to 99, not 100.");
    assert!(!window.is_enabled("Write"));
    window.key(eframe::egui::Modifiers::COMMAND, eframe::egui::Key::S);
    assert_eq!((window.bus.sent().len(), window.value("Multiplier")), (sent, "100".into()));
}

#[test]
fn without_automatic_readout_a_write_is_not_called_verified() {
    let mut window = Window::m2();
    window.press("Automatic readout");
    window.bus.inject(Fault::IgnoreWrites);
    window.fill("Primary address", "7");
    window.press("Write");
    window.assert_shows("Sent, not verified.");
    window.press("Read");
    assert_eq!(window.value("Primary address"), "0");
}

#[test]
fn edits_are_not_put_on_another_device() {
    let mut window = Window::m2();
    window.fill("Counter", "4512");
    window.bus.swap(0, adapter(Model::PadPulsM2, 0x3333_3333));
    window.press("Read");
    window.assert_shows("Your edits are kept");
    window.press("Connect");
    window.press("Discard edits");
    assert_eq!((window.value("ID"), window.value("Counter")), ("33333333".into(), "0".into()));
}

#[test]
fn closing_asks_only_when_there_are_edits() {
    let is_held_back = |window: &mut Window| {
        window.request_close();
        window.harness.step();
        window.harness.output().viewport_output[&ViewportId::ROOT]
            .commands
            .contains(&ViewportCommand::CancelClose)
    };
    let mut window = Window::m2();
    assert!(!is_held_back(&mut window));
    window.fill("Counter", "4512");
    assert!(is_held_back(&mut window));
    window.settle();
    window.assert_shows("They will be lost.");
    window.press("Cancel");
    assert_eq!((window.state().work.is_closing, window.value("Counter")), (false, "4512".into()));
}

#[test]
fn cmd_q_asks_to_close_as_the_close_button_does() {
    let mut window = Window::m2();
    window.fill("Counter", "4512");
    let modifiers = Modifiers::MAC_CMD | Modifiers::COMMAND;
    let key = Event::Key { key: Key::Q, physical_key: None, pressed: true, repeat: false, modifiers };
    window.harness.input_mut().events.push(key);
    window.harness.step();
    let commands = &window.harness.output().viewport_output[&ViewportId::ROOT].commands;
    assert!(commands.contains(&ViewportCommand::Close), "{commands:?}");
    // eframe turns that command into this request.
    window.request_close();
    window.settle();
    window.assert_shows("They will be lost.");
    assert_eq!((window.state().work.is_closing, window.value("Counter")), (false, "4512".into()));
}

#[test]
fn a_wrong_port_or_address_names_the_remedy() {
    let mut window = Window::on(Bus::new(mbus_sim::Pace::Virtual));
    for (field, text, message) in [
        ("Address", "254", "Check that the converter has power"),
        ("Port", "demo:nothing", "is no port"),
        ("Port", " ", "No port is chosen"),
        ("Address", "251", "is no address"),
    ] {
        window.fill(field, text);
        window.press("Connect");
        window.assert_shows(message);
    }
}
