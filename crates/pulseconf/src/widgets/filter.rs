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

    /// Whether each word is somewhere in `cells`, whatever its case and decimal mark. A time of day is found only by
    /// a word with a colon, or "Flat 12" would be every flat at noon.
    pub fn admits(&self, cells: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
        if self.is_empty() {
            return true;
        }
        let plain = |text: &str| text.to_lowercase().replace(',', ".");
        let row: String = cells.into_iter().map(|cell| plain(cell.as_ref()) + "\n").collect();
        let is_time = |part: &str| {
            part.contains(':') && part.split(':').all(|it| it.len() == 2 && it.parse::<u8>().is_ok())
        };
        let has = |word: &str| {
            row.split_whitespace().any(|part| part.contains(word) && (word.contains(':') || !is_time(part)))
        };
        plain(&self.text).split_whitespace().all(has)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_number_does_not_find_the_time_of_day() {
        let admits = |text: &str| super::Filter { text: text.into() }.admits(["Flat 3", "16:16:16"]);
        assert_eq!(["flat 3", "Flat 16", "flat 16:1"].map(admits), [true, false, true]);
    }
}
