//! The devices on the bus.

use eframe::egui::Ui;
use mbus_link::{Link, ScanMethod, ScanOptions};
use pulseconf_core::bus::Listed;
use pulseconf_core::{Text, inspect, text};

use crate::language::say;
use crate::state::State;
use crate::state::bus::Export;
use crate::state::dialog::{Dialog, Question};
use crate::state::findings::Scope;
use crate::theme::Tone;
use crate::widgets::{self, Control, Line, List};

const COLUMNS: [(&str, f32); 9] = [
    ("setting-id", 2.0),
    ("bus-address", 1.7),
    ("bus-model", 4.5),
    ("state-maker", 1.7),
    ("setting-medium", 1.9),
    ("bus-baud", 1.3),
    ("report-pulse", 1.9),
    ("report-reading", 2.4),
    ("bus-note", 3.6),
];

#[derive(Default)]
pub struct BusTab {
    method: ScanMethod,
    all_bauds: bool,
    thorough: bool,
    /// Made anew when the devices change, when a job ends, and when Identify sees something.
    list: List<(Vec<Listed>, u64, u64)>,
}

impl BusTab {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        self.update(state);
        ui.horizontal_wrapped(|ui| {
            self.search(ui, state);
            if !state.bus.listing.devices.is_empty() {
                ui.separator();
                if let Some(copied) = self.list.tools(ui) {
                    state.tell(Tone::Good, copied);
                }
            }
        });
        if !state.bus.listing.devices.is_empty() {
            ui.horizontal_wrapped(|ui| {
                self.identify(ui, state);
                actions(ui, state);
            });
        }
        let listing = &state.bus.listing;
        if !listing.problems.is_empty() {
            eframe::egui::ScrollArea::vertical().max_height(56.0).show(ui, |ui| {
                listing.problems.iter().for_each(|problem| widgets::note(ui, Tone::Warning, &say(problem)));
            });
        }
        if listing.devices.is_empty() {
            ui.weak(tr!("bus-intro"));
        } else {
            self.table(ui, state);
        }
    }

    fn update(&mut self, state: &State) {
        let devices = &state.bus.listing.devices;
        let lines = || devices.iter().enumerate().map(|(index, listed)| line(state, index, listed)).collect();
        self.list.update((devices.clone(), state.jobs_done, state.bus.identify.changes), &COLUMNS, lines);
    }

    fn identify(&self, ui: &mut Ui, state: &mut State) {
        if state.bus.identify.is_running {
            if Control::new("identify-stop").main_button(ui) {
                state.cancel();
            }
        } else if Control::new("identify").enabled(state.is_idle()).button(ui) {
            state.identify(self.list.shown());
        }
    }

    fn table(&mut self, ui: &mut Ui, state: &mut State) {
        if let Some(index) = state.bus.identify.news.take() {
            self.list.scroll_to(index);
        }
        let mut opened = None;
        self.list.show(ui, "devices", |row, index, line| {
            if state.watched(index).is_some_and(|watch| watch.moved.is_some()) {
                row.light_up();
            }
            if row
                .cell(|ui| Control::labelled("bus-open", &line.cells[0]).enabled(state.is_idle()).button(ui))
            {
                opened = state.bus.listing.devices.get(index).cloned();
            }
            line.draw(row, 1);
        });
        if let Some(listed) = opened {
            state.open_listed(&listed);
        }
    }

    fn search(&mut self, ui: &mut Ui, state: &mut State) {
        if Control::new("bus-scan").enabled(state.is_idle()).main_button(ui) {
            state.scan(self.options(state));
        }
        let methods =
            [(ScanMethod::ById, tr!("setting-id")), (ScanMethod::ByPrimary, tr!("setting-primary"))];
        Control::new("bus-method").caption(ui, 0.0).select(ui, 140.0, &mut self.method, &methods);
        Control::new("bus-all-bauds").checkbox(ui, &mut self.all_bauds);
        Control::new("bus-thorough")
            .enabled(self.method == ScanMethod::ById)
            .checkbox(ui, &mut self.thorough);
        ui.separator();
        if Control::new("check-bus").enabled(state.is_idle()).button(ui) {
            state.check_site(Scope { plan: None, scan: Some(self.options(state)) });
        }
    }

    fn options(&self, state: &State) -> ScanOptions {
        let bauds = if self.all_bauds { Link::PROBED.into() } else { state.usual_scan().bauds };
        ScanOptions { method: self.method, bauds, thorough: self.thorough }
    }
}

fn actions(ui: &mut Ui, state: &mut State) {
    let (idle, listing) = (state.is_idle(), &state.bus.listing);
    let has_duplicates = listing.devices.iter().any(|listed| listing.is_duplicate(listed));
    if Control::new("bus-renumber").enabled(idle && has_duplicates).button(ui) {
        state.show(Dialog::Renumber(state.bus.listing.renumbering()));
    }
    if Control::new("bus-read-all").enabled(idle).button(ui) {
        state.read_all(false, None);
    }
    if Control::new("bus-freeze-all").enabled(idle).button(ui) {
        let question = Question::new(text!("operation-freeze"), text!("confirm-freeze-all"));
        state.ask(question.answer("confirm-freeze-yes", |state| state.read_all(true, None)));
    }
    if Control::new("bus-plan").enabled(idle).button(ui) {
        state.export(Export::Plan);
    }
    ui.add_space(8.0);
    ui.weak(tr!("bus-save"));
    for (id, export) in [("bus-csv", Export::Csv), ("bus-json", Export::Json)] {
        if Control::new(id).enabled(idle).button(ui) {
            state.export(export);
        }
    }
}

fn line(state: &State, index: usize, listed: &Listed) -> Line {
    let visit = state.bus.readout.as_ref().and_then(|readout| readout.visits.get(index));
    let watch = state.watched(index);
    let read = visit.and_then(|visit| Some(visit.device.as_ref()?.inputs.first()?.settings));
    let settings = watch.and_then(|watch| watch.settings).or(read).unwrap_or(listed.settings);
    let seen = watch.and_then(|watch| match (watch.moved.clone(), watch.problem.clone()) {
        (Some(moved), problem) => {
            let moved = text!("identify-moved", moved = moved);
            Some((Tone::Edited, Text::join([moved].into_iter().chain(problem), ", ")))
        }
        (None, problem) => Some((Tone::Warning, problem?)),
    });
    let (tone, note) = seen.unwrap_or_else(|| match visit.map(|visit| &visit.failure) {
        Some(Some(error)) => (Tone::Bad, error.text().clone()),
        _ if let Some(remark) = state.bus.listing.remark(listed) => (Tone::Warning, remark),
        Some(None) => (Tone::Good, text!("bus-read")),
        None => (Tone::Plain, "".into()),
    });
    let cells = [
        Some(listed.id_or_address()),
        Some(listed.primary_text()),
        Some(listed.name()),
        listed.manufacturer.map(Text::from),
        listed.medium.map(inspect::medium),
        Some(listed.baud.into()),
        settings.pulse(),
        settings.reading(),
        Some(note),
    ];
    Line { cells: cells.iter().map(|cell| cell.as_ref().map(say).unwrap_or_default()).collect(), tone }
}
