//! The log, the inspector and the console.

use std::fs;

use eframe::egui::{Event, Key, Modifiers, OutputCommand};
use mbus_link::{Direction, Entry};
use pulseconf_core::inspect;

use super::Window;

#[test]
fn a_selected_line_is_explained_and_copied() {
    let mut window = Window::m2();
    window.key(Modifiers::NONE, Key::F6);
    window.key(Modifiers::NONE, Key::End);
    window.assert_shows("Checksum");
    window.key(Modifiers::SHIFT, Key::ArrowUp);
    window.harness.event(Event::Copy);
    window.harness.step();
    let [OutputCommand::CopyText(copied)] = &window.harness.output().platform_output.commands[..] else {
        panic!("nothing was copied")
    };
    let directions: Vec<_> = copied.lines().filter_map(|line| line.split(' ').nth(1)).collect();
    assert_eq!(directions, ["TX", "RX"]);
}

#[test]
fn a_long_log_is_reached_at_both_ends_and_exported_whole() {
    let mut window = Window::m2();
    let before = window.state().log.len();
    for address in (0..=250).cycle().take(30_000) {
        window.state().log.push(Entry::now(Direction::Sent, &[0x10, 0x00, address, address, 0x16]));
    }
    window.key(Modifiers::NONE, Key::F6);
    window.assert_shows("10 00 82 82 16");
    window.key(Modifiers::NONE, Key::Home);
    window.assert_shows("10 40 FE 3E 16");

    window.key(Modifiers::COMMAND, Key::E);
    let exported = fs::read_to_string(window.give_file("log.txt")).unwrap();
    assert_eq!(exported.lines().count(), 2 + before + 30_000);
    let start: Vec<&str> = exported.lines().take(before + 2).collect();
    assert_eq!(inspect::find_telegrams(&start.join("\n"))[0].bytes, *window.bus.sent()[0]);
}

#[test]
fn clearing_asks_and_recording_goes_on() {
    let mut window = Window::m2();
    window.press("Clear…");
    assert!(!window.state().log.is_empty());
    window.press("Clear");
    assert!(window.state().log.is_empty());
    window.press("Read");
    window.assert_shows("RX ←");
}

#[test]
fn the_console_completes_sends_and_explains() {
    let mut window = Window::m2();
    window.press("Console");
    window.fill("Hex", "10 5B FE 58 16");
    window.assert_shows("checksum");
    window.press("Fill in length and checksum");
    window.fill("Hex", "$5b, $fe");
    window.press("Send");
    assert_eq!(window.bus.sent().last().unwrap().to_string(), "10 5B FE 59 16");
    window.assert_shows("ID 12345679");
}

#[test]
fn all_but_writes_and_problems_can_be_hidden_and_are_still_exported() {
    let mut window = Window::m2();
    window.press("Only writes and problems");
    window.assert_shows("No writes and no problems so far.");
    window.fill("Primary address", "9");
    window.press("Write");
    window.assert_shows("2 shown. Export saves all lines.");
    window.key(Modifiers::COMMAND, Key::E);
    let exported = fs::read_to_string(window.give_file("log.txt")).unwrap();
    assert_eq!(exported.lines().count(), 2 + window.state().log.len());

    let write = window.state().log.notable(0..1).remove(0).1.bytes;
    window.key(Modifiers::NONE, Key::F6);
    window.key(Modifiers::NONE, Key::Home);
    window.press("Only writes and problems");
    window.assert_shows(&format!("TX →\n{}\n", mbus_proto::Hex(&write)));
}
