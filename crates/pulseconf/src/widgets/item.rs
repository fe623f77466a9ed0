//! One input's changes, before or after they are written.

use eframe::egui::Ui;
use pulseconf_core::Text;
use pulseconf_core::report::{Item, State};

use super::layout;
use crate::language::say;
use crate::theme::Tone;

/// Whether the write that is to come would take the input from another use.
pub fn is_in_use(item: &Item) -> bool {
    item.state == State::Pending && item.in_use.is_some()
}

pub fn tone(item: &Item) -> Tone {
    match item.state {
        State::Failed(_) => Tone::Bad,
        _ if item.doubt.is_some() || is_in_use(item) => Tone::Warning,
        State::Pending => Tone::Edited,
        _ if item.state.is_settled() => Tone::Good,
        _ => Tone::Warning,
    }
}

pub fn card(ui: &mut Ui, item: &Item) {
    let name = say(&item.name());
    layout::card(ui, &name, |ui| {
        layout::note(ui, tone(item), &say(&item.state.label()));
        let in_use = item.in_use.iter().filter(|_| is_in_use(item));
        in_use.chain(&item.doubt).for_each(|text| layout::note(ui, Tone::Warning, &say(text)));
        let changes = item
            .change
            .changes_from(&item.before)
            .into_iter()
            .map(|[field, old, new]| [field, Text::join([old, new], " → ")]);
        let exchange = item.exchange.iter().flat_map(|exchange| exchange.rows());
        layout::facts(ui, &name, changes.chain(exchange));
        item.after.meaning().iter().for_each(|meaning| layout::note(ui, Tone::Plain, &say(meaning)));
        let notes = item.notes.iter().filter(|note| item.doubt.as_ref() != Some(note));
        notes.for_each(|note| drop(ui.weak(say(note))));
        item.failure().iter().for_each(|error| layout::note(ui, Tone::Bad, &say(error.text())));
    });
}
