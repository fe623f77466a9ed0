//! A site plan: its problems, its table of changes, and its results.

use eframe::egui::{Ui, vec2};
use pulseconf_core::report::{Item, Report};
use pulseconf_core::{Text, text};

use crate::language::say;
use crate::state::State;
use crate::state::dialog::{Dialog, Question};
use crate::state::site::Site;
use crate::theme::Tone;
use crate::widgets::{self, Control, Table, item};

#[derive(Default)]
pub struct PlanTab {
    selected: usize,
}

impl PlanTab {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        ui.horizontal_wrapped(|ui| actions(ui, state));
        let Some(site) = &state.site else {
            ui.label(tr!("plan-intro"));
            ui.monospace("address, input, primary, id, medium, unit, numerator, denominator, counter, due_date, pulse_value, reading, location");
            return;
        };
        if site.problems.is_empty() && !site.items.is_empty() {
            self.items(ui, site);
        } else {
            widgets::scroll(ui, "problems", |ui| {
                site.problems
                    .iter()
                    .take(MAX_PROBLEMS)
                    .for_each(|problem| widgets::note(ui, Tone::Bad, &say(&problem.labelled())));
                if site.problems.len() > MAX_PROBLEMS {
                    ui.weak(tr!("plan-more-problems", count = site.problems.len() - MAX_PROBLEMS));
                }
                site.notes.iter().for_each(|note| widgets::note(ui, Tone::Warning, &say(note)));
            });
        }
    }

    fn items(&mut self, ui: &mut Ui, site: &Site) {
        site.notes.iter().take(3).for_each(|note| widgets::note(ui, Tone::Warning, &say(note)));
        let size = ui.available_size();
        ui.horizontal_top(|ui| {
            ui.allocate_ui(vec2(size.x * 0.68, size.y), |ui| ui.vertical(|ui| self.table(ui, &site.items)));
            if let Some(selected) = site.items.get(self.selected).or(site.items.first()) {
                ui.vertical(|ui| widgets::scroll(ui, "item", |ui| item::card(ui, selected)));
            }
        });
    }

    fn table(&mut self, ui: &mut Ui, items: &[Item]) {
        let titles = [
            ("plan-row", 1.0),
            ("report-location", 3.4),
            ("setting-id", 1.9),
            ("report-pulse", 1.9),
            ("report-reading", 2.6),
            ("report-state", 3.6),
        ];
        Table(&titles.map(|(id, share)| (say(&Text::new(id)), share))).show(
            ui,
            "rows",
            items.len(),
            None,
            |row, index| {
                let item = &items[index];
                let number = item.row.unwrap_or(index + 1).to_string();
                if row.cell(|ui| Control::labelled("plan-row", &number).tab(ui, index == self.selected)) {
                    self.selected = index;
                }
                row.text(&item.location);
                row.text(
                    item.after
                        .id
                        .or(item.before.id)
                        .map_or_else(|| item.address.to_string(), |id| id.to_string()),
                );
                [item.after.pulse(), item.after.reading()]
                    .iter()
                    .for_each(|text| row.text_if_any(text.as_ref()));
                row.note(item::tone(item), &say(&item.state.label()));
            },
        );
    }
}

/// A plan with more has one cause for most of them, and drawing all would slow the window.
const MAX_PROBLEMS: usize = 200;

fn actions(ui: &mut Ui, state: &mut State) {
    let idle = state.is_idle();
    let open = Control::new("plan-open").enabled(idle);
    if if state.site.is_none() { open.main_button(ui) } else { open.button(ui) } {
        state.choose_plan();
    }
    let Some(site) = &state.site else { return };
    let (path, pending) = (site.path.clone(), site.survey.as_ref().map(|survey| survey.pending()));
    let name = tr!(
        "plan-file",
        name = path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        rows = site.rows
    );

    let check = Control::new("plan-check").enabled(idle).button(ui);
    let apply = Control::new("plan-apply").enabled(idle && pending.is_some()).main_button(ui);
    if Control::new("report").enabled(idle && !site.items.is_empty()).button(ui) {
        let report = Report::new(&site.port, site.items.clone());
        state.show(Dialog::Report(report));
    }
    ui.weak(name);
    if check {
        state.check_plan(path);
    }
    if let Some(count) = pending.filter(|_| apply) {
        let question = Question::new(text!("tab-plan"), text!("plan-confirm", count = count));
        state.ask(question.answer("confirm-write", State::apply_plan));
    }
}
