//! The keys that work on every tab.

use eframe::egui::{self, Event, Key, KeyboardShortcut, Modifiers};

use crate::state::State;
use crate::state::command::Command;
use crate::state::dialog::Dialog;
use crate::state::tab::Tab;
use crate::widgets;

pub struct Shortcut {
    pub keys: KeyboardShortcut,
    /// The id of the message that describes it under Help.
    pub description: &'static str,
    action: fn(&mut State),
}

const fn shortcut(
    modifiers: Modifiers,
    key: Key,
    description: &'static str,
    action: fn(&mut State),
) -> Shortcut {
    Shortcut { keys: KeyboardShortcut::new(modifiers, key), description, action }
}

pub const SHORTCUTS: &[Shortcut] = &[
    shortcut(Modifiers::COMMAND, Key::O, "key-connect", |state| {
        if state.is_idle() {
            state.connect();
        }
    }),
    shortcut(Modifiers::COMMAND, Key::R, "key-read", State::read),
    shortcut(Modifiers::COMMAND, Key::S, "key-write", |state| match state.tab() {
        Tab::Sheet(number) => state.write(number),
        Tab::Plan => state.obey(Command::SavePlan),
        Tab::Site => state.obey(Command::SaveReadout),
        _ => {}
    }),
    shortcut(Modifiers::COMMAND, Key::E, "key-export", State::export_log),
    shortcut(Modifiers::COMMAND, Key::PageDown, "key-next-tab", |state| turn(state, true)),
    shortcut(Modifiers::COMMAND, Key::PageUp, "key-previous-tab", |state| turn(state, false)),
    shortcut(Modifiers::COMMAND, Key::Comma, "key-settings", |state| state.show(Dialog::Options)),
    shortcut(Modifiers::NONE, Key::F1, "key-help", |state| state.show(Dialog::Help)),
];

fn turn(state: &mut State, forwards: bool) {
    let tabs = Tab::available(state);
    let at = tabs.iter().position(|tab| *tab == state.tab()).unwrap_or(0);
    state.obey(Command::Show(tabs[(at + if forwards { 1 } else { tabs.len() - 1 }) % tabs.len()]));
}

/// Call before drawing.
pub fn handle(ctx: &egui::Context, state: &mut State) {
    // X11 and Wayland type the letter of Alt+letter too, which would land in the field that has the focus.
    if widgets::has_mnemonics(ctx) {
        ctx.input_mut(|input| {
            let alt = |event: &Event| matches!(event, Event::Key { pressed: true, modifiers, .. } if modifiers.alt && !modifiers.ctrl);
            let mut after_alt = false;
            input.events.retain(|event| !(std::mem::replace(&mut after_alt, alt(event)) && matches!(event, Event::Text(_))));
        });
    }
    if state.dialog.is_some() {
        return;
    }
    if !state.is_idle() && !egui::Popup::is_any_open(ctx) && ctx.input(|input| input.key_pressed(Key::Escape))
    {
        state.cancel();
    }
    for shortcut in SHORTCUTS {
        if ctx.input_mut(|input| input.consume_shortcut(&shortcut.keys)) {
            (shortcut.action)(state);
        }
    }
}
