//! What the checked plan would change, with its ticks, and later what it has changed.

use eframe::egui::{Ui, vec2};
use pulseconf_core::report::Item;

use crate::language::say;
use crate::state::plan::OpenPlan;
use crate::theme::{self, Tone};
use crate::widgets::{self, Control, Line, List, item};

#[derive(Default)]
pub struct Changes {
    pub list: List<u64>,
    /// Until one is chosen, the first row that needs a second look is shown.
    selected: Option<usize>,
}

impl Changes {
    pub fn update(&mut self, open_plan: &OpenPlan) {
        // The ticks take the room of the pulse value, which the card beside the table has too.
        let has_ticks = !open_plan.offers.is_empty();
        let middle = match has_ticks {
            true => [("report-reading", 2.4), ("plan-tick-title", 3.8)],
            false => [("report-pulse", 1.9), ("report-reading", 2.6)],
        };
        let columns = [
            ("plan-row", 1.1),
            ("report-location", if has_ticks { 2.2 } else { 3.4 }),
            ("setting-id", 1.9),
            middle[0],
            middle[1],
            ("report-state", 3.9),
        ];
        self.list.update(open_plan.item_changes, &columns, || {
            (0..open_plan.items.len()).map(|at| line(open_plan, at)).collect()
        });
    }

    /// Returns the tick that was changed, if any.
    pub fn ui(&mut self, ui: &mut Ui, open_plan: &OpenPlan) -> Option<(usize, bool)> {
        let in_use = open_plan.items.iter().filter(|item| item::is_in_use(item)).count();
        if in_use > 0 {
            widgets::note(ui, Tone::Warning, &tr!("plan-in-use-heading", count = in_use));
        }
        let is_open = |(index, item): (usize, &Item)| {
            open_plan.offers.contains_key(&index) || item.doubt.is_some() || item::is_in_use(item)
        };
        let selected = self.selected.filter(|index| *index < open_plan.items.len());
        let selected = selected.or_else(|| open_plan.items.iter().enumerate().position(is_open)).unwrap_or(0);
        let (size, mut ticked) = (ui.available_size(), None);
        ui.horizontal_top(|ui| {
            ui.allocate_ui(vec2(size.x * 0.68, size.y), |ui| {
                ui.vertical(|ui| ticked = self.table(ui, open_plan, selected))
            });
            ui.vertical(|ui| widgets::scroll(ui, "item", |ui| details(ui, open_plan, selected)));
        });
        ticked
    }

    fn table(&mut self, ui: &mut Ui, open_plan: &OpenPlan, selected: usize) -> Option<(usize, bool)> {
        let mut ticked = None;
        self.list.show(ui, "rows", |row, index, line| {
            if row.cell(|ui| Control::labelled("plan-row", &line.cells[0]).tab(ui, index == selected)) {
                self.selected = Some(index);
            }
            if !open_plan.offers.contains_key(&index) {
                return line.draw(row, 1);
            }
            line.cells[1..4].iter().for_each(|cell| row.text(cell));
            let mut is_given = open_plan.has_consent(index);
            if row.cell(|ui| Control::labelled("plan-tick", &line.cells[4]).checkbox(ui, &mut is_given)) {
                (self.selected, ticked) = (Some(index), Some((index, is_given)));
            }
            line.draw(row, 5);
        });
        ticked
    }
}

fn line(open_plan: &OpenPlan, index: usize) -> Line {
    let item = &open_plan.items[index];
    let [pulse, reading] =
        [item.after.pulse(), item.after.reading()].map(|it| it.as_ref().map(say).unwrap_or_default());
    let [first, second] = match open_plan.offers.get(&index) {
        Some(offer) => [say(&offer.count), tr!("plan-tick", target = offer.target.clone())],
        None if open_plan.offers.is_empty() => [pulse, reading],
        None => [reading, String::new()],
    };
    let id = item.after.id.or(item.before.id).map_or_else(|| item.address.to_string(), |id| id.to_string());
    let state = if item::is_in_use(item) { tr!("plan-row-in-use") } else { say(&item.state.label()) };
    let number = item.row.unwrap_or(index + 1).to_string();
    Line { cells: vec![number, item.location.clone(), id, first, second, state], tone: item::tone(item) }
}

fn details(ui: &mut Ui, open_plan: &OpenPlan, index: usize) {
    if let Some(offer) = open_plan.offers.get(&index) {
        let (count, target) = (offer.count.clone(), offer.target.clone());
        ui.label(theme::bold(tr!("plan-tick-loses", count = count, target = target)));
    }
    item::card(ui, &open_plan.items[index]);
    // Once ticked, the item itself has no doubt left.
    if let Some(offer) = open_plan.offers.get(&index).filter(|_| open_plan.has_consent(index)) {
        ui.weak(tr!("plan-tick-withdrawn", doubt = offer.doubt.clone()));
    }
}
