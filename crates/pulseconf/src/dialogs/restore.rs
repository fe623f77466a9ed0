//! What a backup would do to the open device, before it is written.

use eframe::egui::Ui;
use pulseconf_core::backup::{Backup, Choice};
use pulseconf_core::report;

use super::{Dialog, Flow};
use crate::language::say;
use crate::state::State;
use crate::theme::Tone;
use crate::widgets::{self, Control, item};

pub struct RestorePreview {
    backup: Backup,
    choice: Choice,
}

impl RestorePreview {
    pub fn new(backup: Backup) -> Self {
        Self { backup, choice: Choice::default() }
    }
}

impl Dialog for RestorePreview {
    fn title(&self) -> String {
        tr!("restore-title")
    }

    fn width(&self) -> f32 {
        720.0
    }

    fn ui(&mut self, ui: &mut Ui, state: &mut State) -> Flow {
        let Some(device) = state.opened.as_ref().map(|opened| &opened.device) else { return Flow::Close };
        ui.label(tr!("backup-confirm", backup = self.backup.name(), device = device.name()));
        ui.horizontal_wrapped(|ui| {
            let pairs = self
                .backup
                .inputs()
                .iter()
                .flat_map(|(from, _)| device.inputs.iter().map(|to| (*from, to.number)));
            let pairs = pairs.map(|(from, to)| (Some((from, to)), tr!("restore-one", from = from, to = to)));
            let options: Vec<_> = [(None, tr!("restore-all"))].into_iter().chain(pairs).collect();
            Control::new("restore-inputs").caption(ui, 0.0).select(
                ui,
                280.0,
                &mut self.choice.only,
                &options,
            );
            Control::new("restore-counters").checkbox(ui, &mut self.choice.counters);
        });

        let restore = self.backup.restore_to(device, self.choice);
        super::list(ui, |ui| match &restore {
            Ok(restore) => {
                widgets::columns(ui, &vec![300.0; restore.items.len()], |ui, index| {
                    item::card(ui, &restore.items[index])
                });
                restore.notes.iter().for_each(|note| widgets::note(ui, Tone::Plain, &say(note)));
            }
            Err(error) => widgets::note(ui, Tone::Bad, &say(error.text())),
        });
        let restore = restore
            .ok()
            .filter(|restore| restore.items.iter().any(|item| item.state == report::State::Pending));
        super::buttons(ui, "cancel", |ui| {
            let pressed =
                Control::new("confirm-write").enabled(restore.is_some() && state.is_idle()).main_button(ui);
            let Some(restore) = restore.filter(|_| pressed) else { return Flow::Stay };
            state.restore(restore);
            Flow::Close
        })
    }
}
