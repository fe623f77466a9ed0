//! One input's changes, before or after they are written.

use eframe::egui::Ui;
use pulseconf_core::Text;
use pulseconf_core::report::{Item, State};

use super::layout;
use crate::language::say;
use crate::theme::Tone;

pub fn tone(item: &Item) -> Tone {
    match item.state {
        State::Pending => Tone::Edited,
        State::Failed(_) => Tone::Bad,
        _ if item.state.is_settled() => Tone::Good,
        _ => Tone::Warning,
    }
}

pub fn card(ui: &mut Ui, item: &Item) {
    let name = say(&item.name());
    layout::card(ui, &name, |ui| {
        layout::note(ui, tone(item), &say(&item.state.label()));
        let changes = item
            .change
            .changes_from(&item.before)
            .into_iter()
            .map(|[field, old, new]| [field, Text::join([old, new], " → ")]);
        layout::facts(ui, &name, changes);
        item.after.meaning().iter().for_each(|meaning| layout::note(ui, Tone::Plain, &say(meaning)));
        item.notes.iter().for_each(|note| drop(ui.weak(say(note))));
        item.failure().iter().for_each(|error| layout::note(ui, Tone::Bad, &say(error.text())));
    });
}
