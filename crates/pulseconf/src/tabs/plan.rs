//! A site plan: its problems, its table of changes, and its results.

use eframe::egui::{Ui, vec2};
use pulseconf_core::Text;
use pulseconf_core::report::{Item, Report};

use crate::language::say;
use crate::state::State;
use crate::state::columns::Columns;
use crate::state::dialog::Dialog;
use crate::state::findings::Scope;
use crate::state::plan::Site;
use crate::theme::{self, Tone};
use crate::widgets::{self, Chooser, Control, Table, item};

#[derive(Default)]
pub struct PlanTab {
    /// Until one is chosen, the first row that needs a second look is shown.
    selected: Option<usize>,
    /// Whether a check of the site also looks for inputs that the plan does not list.
    scans: bool,
}

impl PlanTab {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        ui.horizontal_wrapped(|ui| actions(ui, state, &mut self.scans));
        columns(ui, state);
        let Some(site) = &state.site else {
            ui.label(tr!("plan-intro"));
            ui.monospace("address, input, primary, id, medium, unit, numerator, denominator, counter, due_date, pulse_value, reading, old_reading, location");
            return;
        };
        notes(ui, site);
        if site.problems.is_empty() && !site.items.is_empty() {
            if let Some((index, is_given)) = self.items(ui, site) {
                state.set_consent(index, is_given);
            }
        } else {
            widgets::scroll(ui, "problems", |ui| {
                site.problems
                    .iter()
                    .take(MAX_PROBLEMS)
                    .for_each(|problem| widgets::note(ui, Tone::Bad, &say(&problem.labelled())));
                if site.problems.len() > MAX_PROBLEMS {
                    ui.weak(tr!("plan-more-problems", count = site.problems.len() - MAX_PROBLEMS));
                }
            });
        }
    }

    /// Returns the tick that was changed, if any.
    fn items(&mut self, ui: &mut Ui, site: &Site) -> Option<(usize, bool)> {
        let in_use = site.items.iter().filter(|item| item::is_in_use(item)).count();
        if in_use > 0 {
            widgets::note(ui, Tone::Warning, &tr!("plan-in-use-heading", count = in_use));
        }
        let is_open = |(index, item): (usize, &Item)| {
            site.offers.contains_key(&index) || item.doubt.is_some() || item::is_in_use(item)
        };
        let selected = self.selected.filter(|index| *index < site.items.len());
        let selected = selected.or_else(|| site.items.iter().enumerate().position(is_open)).unwrap_or(0);
        let (size, mut ticked) = (ui.available_size(), None);
        ui.horizontal_top(|ui| {
            ui.allocate_ui(vec2(size.x * 0.68, size.y), |ui| {
                ui.vertical(|ui| ticked = self.table(ui, site, selected))
            });
            ui.vertical(|ui| widgets::scroll(ui, "item", |ui| details(ui, site, selected)));
        });
        ticked
    }

    fn table(&mut self, ui: &mut Ui, site: &Site, selected: usize) -> Option<(usize, bool)> {
        // The ticks take the room of the pulse value, which the card beside the table has too.
        let has_ticks = !site.offers.is_empty();
        let middle = match has_ticks {
            true => [("report-reading", 2.4), ("plan-tick-title", 3.8)],
            false => [("report-pulse", 1.9), ("report-reading", 2.6)],
        };
        let titles = [
            ("plan-row", 1.0),
            ("report-location", if has_ticks { 2.2 } else { 3.4 }),
            ("setting-id", 1.9),
            middle[0],
            middle[1],
            ("report-state", 3.9),
        ];
        let mut ticked = None;
        Table(&titles.map(|(id, share)| (say(&Text::new(id)), share))).show(
            ui,
            "rows",
            site.items.len(),
            None,
            |row, index| {
                let item = &site.items[index];
                let number = item.row.unwrap_or(index + 1).to_string();
                if row.cell(|ui| Control::labelled("plan-row", &number).tab(ui, index == selected)) {
                    self.selected = Some(index);
                }
                row.text(&item.location);
                row.text(
                    item.after
                        .id
                        .or(item.before.id)
                        .map_or_else(|| item.address.to_string(), |id| id.to_string()),
                );
                if let Some(offer) = site.offers.get(&index) {
                    row.text(say(&offer.count));
                    let (label, mut is_given) =
                        (tr!("plan-tick", target = offer.target.clone()), site.has_consent(index));
                    if row.cell(|ui| Control::labelled("plan-tick", &label).checkbox(ui, &mut is_given)) {
                        (self.selected, ticked) = (Some(index), Some((index, is_given)));
                    }
                } else {
                    let (pulse, reading) = (item.after.pulse(), item.after.reading());
                    let cells = if has_ticks { [reading, None] } else { [pulse, reading] };
                    cells.iter().for_each(|text| row.text_if_any(text.as_ref()));
                }
                let state =
                    if item::is_in_use(item) { tr!("plan-row-in-use") } else { say(&item.state.label()) };
                row.note(item::tone(item), &state);
            },
        );
        ticked
    }
}

/// The choices that are in force and, while they are open, those above each column.
fn columns(ui: &mut Ui, state: &mut State) {
    let Some(site) = &state.site else { return };
    let (columns, idle, mut is_forgotten, mut changed) = (&site.columns, state.is_idle(), false, None);
    if site.shows_columns {
        let chooser = |(index, heading)| Chooser { heading, chosen: columns.chosen(index) };
        let choosers: Vec<_> = columns.headings.iter().enumerate().map(chooser).collect();
        changed = ui.add_enabled_ui(idle, |ui| Chooser::row(ui, &choosers)).inner;
        ui.separator();
    }
    if let Some(text) = columns.in_force() {
        ui.horizontal(|ui| {
            is_forgotten = Control::new("columns-forget").enabled(idle).button(ui);
            widgets::note(ui, Tone::Edited, &say(&text));
        });
    }
    if let Some((index, meaning)) = changed {
        state.change_columns(|columns| columns.choose(index, meaning));
    } else if is_forgotten {
        state.change_columns(Columns::forget);
    }
}

/// They leave most of the room to the rows.
fn notes(ui: &mut Ui, site: &Site) {
    let mut notes = site.row_notes.iter().chain(&site.other_notes).take(MAX_PROBLEMS).peekable();
    if notes.peek().is_some() {
        widgets::scroll_beyond(ui, "notes", ui.available_height() * 0.35, |ui| {
            notes.for_each(|note| widgets::note(ui, Tone::Warning, &say(note)));
        });
    }
}

fn details(ui: &mut Ui, site: &Site, index: usize) {
    if let Some(offer) = site.offers.get(&index) {
        let (count, target) = (offer.count.clone(), offer.target.clone());
        ui.label(theme::bold(tr!("plan-tick-loses", count = count, target = target)));
    }
    item::card(ui, &site.items[index]);
    // Once ticked, the item itself has no doubt left.
    if let Some(offer) = site.offers.get(&index).filter(|_| site.has_consent(index)) {
        ui.weak(tr!("plan-tick-withdrawn", doubt = offer.doubt.clone()));
    }
}

/// A plan with more has one cause for most of them, and drawing all would slow the window.
const MAX_PROBLEMS: usize = 200;

fn actions(ui: &mut Ui, state: &mut State, scans: &mut bool) {
    let idle = state.is_idle();
    let open = Control::new("plan-open").enabled(idle);
    if if state.site.is_none() { open.main_button(ui) } else { open.button(ui) } {
        state.choose_plan();
    }
    let Some(site) = &mut state.site else { return };
    let (path, is_checked) = (site.path.clone(), site.survey.is_some());
    let name = tr!(
        "plan-file",
        name = path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        rows = site.rows
    );

    site.shows_columns ^= Control::new("columns").tab(ui, site.shows_columns);
    let check = Control::new("plan-check").enabled(idle);
    let is_next = site.items.is_empty() && site.problems.is_empty();
    let check = if is_next { check.main_button(ui) } else { check.button(ui) };
    let apply = Control::new("plan-apply").enabled(idle && is_checked).main_button(ui);
    if Control::new("report").enabled(idle && !site.items.is_empty()).button(ui) {
        let report = Report::new(&site.port, site.items.clone());
        state.show(Dialog::Report(report));
    }
    ui.separator();
    let check_site = Control::new("check-plan").enabled(idle).button(ui);
    Control::new("check-strangers").checkbox(ui, scans);
    ui.separator();
    ui.weak(name);
    if check {
        state.check_plan(path);
    } else if check_site {
        state.check_site(Scope { plan: Some(path), scan: scans.then(|| state.usual_scan()) });
    }
    if apply {
        state.confirm_plan();
    }
}
