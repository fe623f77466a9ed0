//! The devices on the bus.

use eframe::egui::Ui;
use mbus_link::{Link, ScanMethod, ScanOptions};
use pulseconf_core::{Text, inspect, text};

use crate::language::say;
use crate::state::State;
use crate::state::bus::Export;
use crate::state::dialog::{Dialog, Question};
use crate::state::findings::Scope;
use crate::theme::Tone;
use crate::widgets::{self, Control, Table};

#[derive(Default)]
pub struct BusTab {
    method: ScanMethod,
    all_bauds: bool,
    thorough: bool,
}

impl BusTab {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        ui.horizontal_wrapped(|ui| self.search(ui, state));
        if !state.bus.listing.devices.is_empty() {
            ui.horizontal_wrapped(|ui| actions(ui, state));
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
            list(ui, state);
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
    ui.add_space(8.0);
    ui.weak(tr!("bus-save"));
    for (id, export) in [("bus-csv", Export::Csv), ("bus-json", Export::Json), ("bus-plan", Export::Plan)] {
        if Control::new(id).enabled(idle).button(ui) {
            state.export(export);
        }
    }
}

fn list(ui: &mut Ui, state: &mut State) {
    let titles = [
        ("setting-id", 2.0),
        ("bus-address", 1.3),
        ("bus-model", 4.2),
        ("state-maker", 1.5),
        ("setting-medium", 2.0),
        ("bus-baud", 1.1),
        ("report-pulse", 2.0),
        ("report-reading", 3.0),
        ("bus-note", 3.2),
    ];
    let columns = titles.map(|(id, share)| (say(&Text::new(id)), share));
    let (listing, idle, mut opened) = (&state.bus.listing, state.is_idle(), None);
    Table(&columns).show(ui, "devices", listing.devices.len(), None, |row, index| {
        let listed = &listing.devices[index];
        let visit = state.bus.readout.as_ref().and_then(|readout| readout.visits.get(index));
        let id = listed.id.map_or_else(|| listed.address.to_string(), |id| id.to_string());
        if row.cell(|ui| Control::labelled("bus-open", &id).enabled(idle).button(ui)) {
            opened = Some(listed.clone());
        }
        row.text(say(&listed.primary_text()));
        row.text(say(&listed.name()));
        row.text(listed.manufacturer.map(|maker| maker.to_string()).unwrap_or_default());
        row.text(listed.medium.map(|medium| say(&inspect::medium(medium))).unwrap_or_default());
        row.text(listed.baud.to_string());
        let read = visit.and_then(|visit| visit.device.as_ref()?.inputs.first());
        let settings = read.map_or(listed.settings, |input| input.settings);
        [settings.pulse(), settings.reading()].iter().for_each(|text| row.text_if_any(text.as_ref()));
        match visit.map(|visit| &visit.failure) {
            Some(Some(error)) => row.note(Tone::Bad, &say(error.text())),
            _ if listing.is_duplicate(listed) => row.note(Tone::Warning, &tr!("bus-duplicate")),
            Some(None) => row.note(Tone::Good, &tr!("bus-read")),
            None => {}
        }
    });
    if let Some(listed) = opened {
        state.open_listed(&listed);
    }
}
