//! Every value that the device sent, in words and units.

use eframe::egui::Ui;
use mbus_proto::FrameBuf;
use pulseconf_core::{Device, Record, Text};

use crate::language::say;
use crate::state::State;
use crate::theme::Tone;
use crate::widgets::{self, Control, Line, List};

#[derive(Default)]
pub struct RecordsTab {
    list: List<Vec<FrameBuf>>,
}

impl RecordsTab {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        let Some(device) = state.device.opened.as_ref().map(|opened| &opened.device) else { return };
        let telegrams = device.decoded();
        // A meter has no inputs, and the remarks on it name its telegrams.
        let group = if device.pulse_inputs().is_empty() { "records-telegram" } else { "records-input" };
        let columns = [(group, 1.3), ("records-quantity", 4.0), ("records-value", 4.0)];
        self.list.update(device.telegrams.clone(), &columns, || lines(device));
        let (hint, fits) = (device.hint(), device.fits());
        let takes_request = device.pulse_inputs().is_empty() && fits.is_empty();
        ui.horizontal(|ui| {
            if Control::new("read").enabled(state.is_idle()).button(ui) {
                state.read();
            }
            if let Some(opened) = state.device.opened.as_mut().filter(|_| takes_request) {
                Control::new("request").caption(ui, 0.0).text_field(ui, &mut opened.request, 70.0, "");
            }
            ui.weak(tr!("records-count", telegrams = telegrams.len()));
            ui.separator();
            if let Some(copied) = self.list.tools(ui) {
                state.tell(Tone::Good, copied);
            }
        });
        hint.iter().for_each(|hint| widgets::note(ui, Tone::Plain, &say(hint)));
        if !fits.is_empty() {
            ui.horizontal(|ui| {
                for model in fits {
                    let label = tr!("alias-treat", model = model.label());
                    if Control::labelled("alias-treat", &label).enabled(state.is_idle()).button(ui) {
                        state.treat_as(model);
                    }
                }
            });
        }
        for remark in telegrams.iter().zip(1..).filter_map(|(telegram, number)| telegram.remark(number)) {
            widgets::note(ui, Tone::Warning, &say(&remark));
        }
        self.list.show(ui, "records", |row, _, line| line.draw(row, 0));
    }
}

fn lines(device: &Device) -> Vec<Line> {
    let lines = |record: Record| {
        let group = match record.input.and_then(|number| device.input(number).ok()) {
            Some(input) => format!("{} ({})", input.number, input.header.secondary.id),
            None if device.pulse_inputs().is_empty() => record.telegram.to_string(),
            None => String::new(),
        };
        let value = |[name, value]: [Text; 2]| Line {
            cells: vec![group.clone(), say(&name), say(&value)],
            tone: Tone::Plain,
        };
        let line = Line {
            cells: vec![group.clone(), say(&record.name), say(&record.view.reading())],
            tone: if record.view.problem.is_some() { Tone::Warning } else { Tone::Plain },
        };
        [line].into_iter().chain(record.view.profile_rows().map(value)).collect::<Vec<_>>()
    };
    device.records().into_iter().flat_map(lines).collect()
}
