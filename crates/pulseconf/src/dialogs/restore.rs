//! What a backup would do to the open device, before it is written.

use eframe::egui::{Context, Ui};
use pulseconf_core::backup::{Backup, Choice, Restore};
use pulseconf_core::report;

use super::frame::{self, Flow};
use crate::language::say;
use crate::state::State;
use crate::theme::Tone;
use crate::widgets::{self, Control, item};

pub fn show(ctx: &Context, state: &mut State, backup: &Backup, choice: &mut Choice) -> Flow {
    frame::show(ctx, &tr!("restore-title"), 720.0, |ui| contents(ui, state, backup, choice))
}

/// What each input is to get, and the notes on it.
pub fn preview(ui: &mut Ui, restore: &Restore) {
    widgets::columns(ui, &vec![300.0; restore.items.len()], |ui, index| {
        item::card(ui, &restore.items[index])
    });
    restore.notes.iter().for_each(|note| widgets::note(ui, Tone::Plain, &say(note)));
}

fn contents(ui: &mut Ui, state: &mut State, backup: &Backup, choice: &mut Choice) -> Flow {
    let Some(device) = state.device.opened.as_ref().map(|opened| &opened.device) else { return Flow::Close };
    ui.label(tr!("backup-confirm", backup = backup.name(), device = device.name()));
    ui.horizontal_wrapped(|ui| {
        let pairs =
            backup.inputs().iter().flat_map(|(from, _)| device.inputs.iter().map(|to| (*from, to.number)));
        let pairs = pairs.map(|(from, to)| (Some((from, to)), tr!("restore-one", from = from, to = to)));
        let options: Vec<_> = [(None, tr!("restore-all"))].into_iter().chain(pairs).collect();
        Control::new("restore-inputs").caption(ui, 0.0).select(ui, 280.0, &mut choice.only, &options);
        Control::new("restore-counters").checkbox(ui, &mut choice.counters);
    });

    let restore = backup.restore_to(device, *choice);
    frame::list(ui, |ui| match &restore {
        Ok(restore) => preview(ui, restore),
        Err(error) => widgets::note(ui, Tone::Bad, &say(error.text())),
    });
    let restore =
        restore.ok().filter(|restore| restore.items.iter().any(|item| item.state == report::State::Pending));
    frame::buttons(ui, "cancel", |ui| {
        let pressed =
            Control::new("confirm-write").enabled(restore.is_some() && state.is_idle()).main_button(ui);
        let Some(restore) = restore.filter(|_| pressed) else { return Flow::Stay };
        state.restore(restore);
        Flow::Close
    })
}
