//! Every value that the device sent, in words and units.

use eframe::egui::Ui;

use crate::language::say;
use crate::state::State;
use crate::theme::Tone;
use crate::widgets::{self, Control, Table};

pub fn ui(ui: &mut Ui, state: &mut State) {
    let Some(opened) = &state.opened else { return };
    let telegrams = opened.device.decoded();
    ui.horizontal(|ui| {
        if Control::new("read").enabled(state.is_idle()).button(ui) {
            state.read();
        }
        ui.weak(tr!("records-count", telegrams = telegrams.len()));
    });
    for remark in telegrams.iter().zip(1..).filter_map(|(telegram, number)| telegram.remark(number)) {
        widgets::note(ui, Tone::Warning, &say(&remark));
    }

    let numbered = telegrams.iter().zip(1u32..);
    let records: Vec<_> = numbered
        .flat_map(|(telegram, number)| telegram.records().iter().map(move |record| (number, record)))
        .collect();
    let columns =
        [(tr!("records-telegram"), 1.0), (tr!("records-quantity"), 4.0), (tr!("records-value"), 4.0)];
    Table(&columns).show(ui, "records", records.len(), None, |row, index| {
        let (number, record) = records[index];
        row.text(number.to_string());
        row.text(say(&record.name()));
        row.note(if record.problem.is_some() { Tone::Warning } else { Tone::Plain }, &say(&record.reading()));
    });
}
