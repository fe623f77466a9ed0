//! Everything works without a mouse.

use eframe::egui::{Key, Modifiers};
use egui_kittest::kittest::NodeT;
use mbus_proto::Id;
use mbus_sim::{Bus, Model, Pace};
use pulseconf_core::Language;
use tempfile::TempDir;

use super::{Window, adapter};

#[test]
fn a_port_is_configured_by_keyboard_alone() {
    let bus = Bus::new(Pace::Virtual).with(adapter(Model::PadPulsM2, 0x1234_5678));
    let mut window = Window::start(bus, Language::English, TempDir::new().unwrap());
    window.key(Modifiers::NONE, Key::Tab);
    window.type_text("demo");
    window.key(Modifiers::COMMAND, Key::O);
    window.key(Modifiers::ALT, Key::Num2);
    window.key(Modifiers::ALT, Key::P);
    window.type_text("6");
    for text in ["87654321", "g", "", "25", "4", "45120"] {
        window.key(Modifiers::NONE, Key::Tab);
        text.chars().for_each(|letter| window.type_text(&letter.to_string()));
    }
    window.key(Modifiers::ALT, Key::U);
    window.key(Modifiers::NONE, Key::ArrowDown);
    let unit = window.firmware().inputs()[1].unit.vif();
    window.key(Modifiers::COMMAND, Key::S);

    window.assert_shows("Written, read back and verified.");
    let input = window.firmware().inputs()[1];
    assert_eq!((input.primary.get(), input.id, input.medium.0), (6, Id(0x8765_4321), 0x03));
    assert_eq!(
        (input.unit.vif(), input.numerator, input.denominator, input.counter),
        (unit + 1, 25, 4, 45_120)
    );
}

#[test]
fn tab_goes_through_a_sheet_in_reading_order() {
    let mut window = Window::m2();
    window.fill("Primary address", "6");
    let mut next = || {
        window.key(Modifiers::NONE, Key::Tab);
        let focused = window.harness.root().children_recursive().find(|node| node.is_focused());
        focused.and_then(|node| node.accesskit_node().label()).unwrap_or_default()
    };
    let order = "ID, Medium, Unit, Multiplier, Divisor, Counter, Pulse assistant…, Clock, Take from PC, \
        Next due date, Tariff mode, Long sampling, Today’s dial, Read, Write, Discard edits, Meter exchange…, Freeze…, \
        Write protect…, Automatic readout, Copy, Clear…, Export…, Only writes and problems, Log";
    assert_eq!(order.split(", ").map(|_| next()).collect::<Vec<_>>().join(", "), order);
}

#[test]
fn help_lists_the_shortcuts() {
    let mut window = Window::m2();
    window.key(Modifiers::NONE, Key::F1);
    for line in ["Ctrl+O\nConnect", "Ctrl+R\nRead", "Ctrl+S\nWrite", "Ctrl+E\nExport"] {
        window.assert_shows(line);
    }
}
