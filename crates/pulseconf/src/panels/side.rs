//! The side panel, which explains the selected line of the log.

use eframe::egui::{Key, Ui};

use super::log::LogPanel;
use crate::theme;
use crate::widgets::{Control, Inspector};

#[derive(Default)]
pub struct SidePanel {
    inspector: Inspector,
}

impl SidePanel {
    pub fn ui(&mut self, ui: &mut Ui, log: &mut LogPanel) {
        ui.add_space(4.0);
        let close = ui.horizontal(|ui| {
            ui.label(theme::bold(tr!("inspector")));
            Control::new("inspector-close").tab(ui, false)
        });
        match log.inspected() {
            _ if close.inner || ui.input(|input| input.key_pressed(Key::Escape)) => log.stop_inspecting(),
            Some([]) | None => drop(ui.weak(tr!("inspector-no-bytes"))),
            Some(bytes) => self.inspector.ui(ui, bytes),
        }
    }
}
