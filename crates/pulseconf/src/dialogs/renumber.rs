//! The new addresses for devices that share one, before they are written.

use eframe::egui::{Context, Ui};
use pulseconf_core::bus::Move;

use super::frame::{self, Flow};
use crate::language::say;
use crate::state::State;
use crate::theme::Tone;
use crate::widgets::{self, Control, Table};

pub fn show(ctx: &Context, state: &mut State, moves: &mut Vec<Move>) -> Flow {
    frame::show(ctx, &tr!("renumber-title"), 540.0, |ui| contents(ui, state, moves))
}

fn contents(ui: &mut Ui, state: &mut State, moves: &mut Vec<Move>) -> Flow {
    ui.label(if moves.is_empty() { tr!("renumber-stuck") } else { tr!("renumber-reason") });
    if !state.bus.listing.problems.is_empty() {
        widgets::note(ui, Tone::Warning, &tr!("renumber-list-incomplete"));
    }
    let columns = [(tr!("setting-id"), 1.0), (tr!("bus-model"), 2.4), (tr!("setting-primary"), 1.3)];
    Table(&columns).show(ui, "moves", moves.len(), Some(frame::list_height(ui)), |row, index| {
        let Move { listed, to, .. } = &moves[index];
        row.text(listed.id.map(|id| id.to_string()).unwrap_or_default());
        row.text(say(&listed.name()));
        row.text(format!("{} → {to}", listed.primary));
    });
    frame::buttons(ui, "cancel", |ui| {
        if !Control::new("confirm-write").enabled(!moves.is_empty()).main_button(ui) {
            return Flow::Stay;
        }
        state.renumber(std::mem::take(moves));
        Flow::Close
    })
}
