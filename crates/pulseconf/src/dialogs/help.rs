//! The keys, and what this program is.

use eframe::egui::{Context, Key, KeyboardShortcut, Ui};
use pulseconf_core::{Text, text};

use super::frame::{self, Flow};
use crate::shortcuts::SHORTCUTS;
use crate::state::State;
use crate::state::dialog::Dialog;
use crate::widgets::{self, Control};

pub fn show(ctx: &Context, state: &mut State) -> Flow {
    frame::show(ctx, &tr!("help"), 620.0, |ui| contents(ui, state))
}

fn contents(ui: &mut Ui, state: &mut State) -> Flow {
    let ctrl = if ui.ctx().os().is_mac() { "Cmd".into() } else { tr!("key-ctrl") };
    let name = |keys: KeyboardShortcut| {
        let key = match keys.logical_key {
            Key::PageDown => tr!("key-page-down"),
            Key::PageUp => tr!("key-page-up"),
            key => key.symbol_or_name().into(),
        };
        if keys.modifiers.is_none() { key } else { format!("{ctrl}+{key}") }
    };
    let shortcuts =
        SHORTCUTS.iter().map(|shortcut| [name(shortcut.keys).into(), Text::new(shortcut.description)]);
    let others = [
        ["F6".into(), text!("key-log")],
        [format!("{ctrl}+F").into(), text!("key-filter")],
        ["Esc".into(), text!("key-escape")],
        ["Tab".into(), text!("key-tab")],
        [text!("key-alt"), text!("key-mnemonic")],
        ["↑ ↓".into(), text!("key-arrows")],
        [format!("{ctrl} + / −").into(), text!("key-zoom")],
    ];
    widgets::facts(ui, "keys", shortcuts.chain(others));
    ui.separator();
    ui.label(tr!("about", version = env!("CARGO_PKG_VERSION"), journal = state.journal.path()));
    frame::buttons(ui, "close", |ui| {
        if Control::new("guide").main_button(ui) {
            state.show(Dialog::Guide);
        }
        Flow::Stay
    })
}
