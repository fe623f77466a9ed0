//! The box that narrows a table to the rows with certain words.

use eframe::egui::{Key, KeyboardShortcut, Modifiers, Response, Ui};

use super::control::Control;

const FIND: KeyboardShortcut = KeyboardShortcut::new(Modifiers::COMMAND, Key::F);

#[derive(Default)]
pub struct Filter {
    text: String,
}

impl Filter {
    /// Draws the box, which Ctrl+F reaches. The response says whether it has changed.
    pub fn ui(&mut self, ui: &mut Ui) -> Response {
        let hint = tr!("table-filter-hint", mac = u8::from(ui.ctx().os().is_mac()));
        let reachable = ui.memory(|memory| memory.is_above_modal_layer(ui.layer_id()));
        let control = Control::new("table-filter");
        if reachable && ui.input_mut(|input| input.consume_shortcut(&FIND)) {
            let id = ui.make_persistent_id("table-filter");
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        control.text_field(ui, &mut self.text, 130.0, &hint)
    }

    pub fn is_empty(&self) -> bool {
        self.text.trim().is_empty()
    }

    /// Whether each word is somewhere in `cells`, whatever its case and decimal mark.
    pub fn admits(&self, cells: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
        if self.is_empty() {
            return true;
        }
        let plain = |text: &str| text.to_lowercase().replace(',', ".");
        let row: String = cells.into_iter().map(|cell| plain(cell.as_ref()) + "\n").collect();
        plain(&self.text).split_whitespace().all(|word| row.contains(word))
    }
}
