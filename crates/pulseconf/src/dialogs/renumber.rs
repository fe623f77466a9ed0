//! The new addresses for devices that share one, before they are written.

use eframe::egui::{Context, Ui};
use pulseconf_core::Text;
use pulseconf_core::bus::Move;

use super::frame::{self, Flow};
use crate::language::say;
use crate::state::State;
use crate::theme::Tone;
use crate::widgets::{self, Control, Table};

/// How many devices are named before a warning that they share.
const MAX_NAMED: usize = 6;

pub fn show(ctx: &Context, state: &mut State, moves: &mut Vec<Move>) -> Flow {
    frame::show(ctx, &tr!("renumber-title"), 540.0, |ui| contents(ui, state, moves))
}

fn contents(ui: &mut Ui, state: &mut State, moves: &mut Vec<Move>) -> Flow {
    ui.label(if moves.is_empty() { tr!("renumber-stuck") } else { tr!("renumber-reason") });
    if state.site.overview.listing().is_some_and(|scan| !scan.problems.is_empty()) {
        widgets::note(ui, Tone::Warning, &tr!("renumber-list-incomplete"));
    }
    let mut warnings: Vec<(Text, Vec<String>)> = Vec::new();
    for step in moves.iter() {
        let name = step.listed.id_or_address().to_string();
        for warning in step.warnings() {
            match warnings.iter_mut().find(|(known, _)| *known == warning) {
                Some((_, names)) => names.push(name.clone()),
                None => warnings.push((warning, vec![name.clone()])),
            }
        }
    }
    let top = ui.cursor().top();
    for (warning, mut names) in warnings {
        if names.len() > MAX_NAMED {
            names.truncate(MAX_NAMED);
            names.push("…".into());
        }
        widgets::note(ui, Tone::Warning, &format!("{}: {}", names.join(", "), say(&warning)));
    }
    let height = frame::list_height(ui) - (ui.cursor().top() - top);
    let columns = [("setting-id", 1.0), ("bus-model", 2.4), ("setting-primary", 1.3)];
    Table(&columns).show(ui, "moves", moves.len(), Some(height), |row, index| {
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
