//! The counts that an input or a meter stored in past months, and what was used in each.

use eframe::egui::{Align, Grid, Layout, TextStyle, Ui, vec2};
use egui_plot::{Bar, BarChart, GridMark};
use pulseconf_core::Value;
use pulseconf_core::internal::MonthTable;

use crate::language::say;
use crate::state::State;
use crate::theme::{self, Tone};
use crate::widgets::{self, Control};

const TABLE_WIDTH: f32 = 430.0;

#[derive(Default)]
pub struct Months {
    input: u8,
    /// Which of a meter's tables is shown.
    count: usize,
}

impl Months {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        if state.device.opened.as_ref().is_some_and(|opened| !opened.months.is_empty()) {
            return self.meter(ui, state);
        }
        let Some(device) = state.device.opened.as_ref().map(|opened| opened.device.clone()) else { return };
        let can_write = state.is_idle() && !device.is_protected();
        ui.horizontal_wrapped(|ui| {
            Control::new("months-input").caption(ui, 0.0).select_input(ui, &device, &mut self.input);
            if Control::new("read").enabled(state.is_idle()).button(ui) {
                state.read();
            }
            if Control::new("months-erase").enabled(can_write).button(ui) {
                state.erase_months(self.input);
            }
            if device.is_protected() {
                widgets::note(ui, Tone::Warning, &tr!("months-locked"));
            }
        });
        let Ok(input) = device.input(self.input) else { return };
        if let Some(bits) = input.error_flags().filter(|bits| *bits != 0) {
            widgets::note(ui, Tone::Bad, &tr!("months-flagged", flags = format!("0x{bits:02X}")));
        }
        match MonthTable::of_input(input) {
            Some(months) => show(ui, &months),
            None if input.months().is_some() => drop(ui.label(tr!("months-empty"))),
            None => {
                ui.label(tr!("months-short"));
                if Control::new("months-switch").enabled(can_write).main_button(ui) {
                    state.set(input.number, Value::LongAnswer(true));
                }
            }
        }
    }

    fn meter(&mut self, ui: &mut Ui, state: &mut State) {
        let tables = state.device.opened.as_ref().map(|opened| opened.months.clone()).unwrap_or_default();
        let names: Vec<_> =
            tables.iter().map(|table| table.name.as_ref().map(say).unwrap_or_default()).enumerate().collect();
        self.count = if self.count < tables.len() { self.count } else { 0 };
        let Some((months, (_, name))) = tables.get(self.count).zip(names.get(self.count)) else { return };
        ui.horizontal_wrapped(|ui| {
            let chosen =
                Control::new("months-count").caption(ui, 0.0).choice(ui, 260.0, &self.count, name, &names);
            self.count = chosen.unwrap_or(self.count);
            if Control::new("read").enabled(state.is_idle()).button(ui) {
                state.read();
            }
        });
        show(ui, months);
    }
}

fn show(ui: &mut Ui, months: &MonthTable) {
    let size = ui.available_size();
    ui.horizontal_top(|ui| {
        ui.allocate_ui(vec2(TABLE_WIDTH, size.y), |ui| {
            ui.vertical(|ui| widgets::scroll(ui, "months", |ui| table(ui, months)))
        });
        ui.vertical(|ui| chart(ui, months));
    });
}

/// Its rows are close, so that all months fit the smallest window.
fn table(ui: &mut Ui, months: &MonthTable) {
    Grid::new("months").striped(true).min_row_height(0.0).spacing([18.0, 2.0]).show(ui, |ui| {
        let titles = [tr!("months-date"), tr!("months-reading"), tr!("months-consumption")].map(theme::bold);
        let rows = months.rows().into_iter().map(|row| row.map(|cell| say(&cell).into()));
        for [date, reading, used] in [titles].into_iter().chain(rows) {
            ui.label(date);
            for (number, width) in [(reading, 110.0), (used, 170.0)] {
                let size = vec2(width, ui.text_style_height(&TextStyle::Body));
                ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
                    ui.set_min_size(size);
                    ui.label(number);
                });
            }
            ui.end_row();
        }
    });
}

/// A bar for each month whose start and end are both stored.
fn chart(ui: &mut Ui, table: &MonthTable) {
    let months = table.consumption();
    let colour = Tone::Edited.colour(ui.visuals());
    let bar = |(at, (_, used)): (usize, &(_, Option<u64>))| {
        Some(Bar::new(at as f64, (*used)? as f64).fill(colour).width(0.7))
    };
    let bars: Vec<Bar> = months.iter().enumerate().filter_map(bar).collect();
    if bars.is_empty() {
        ui.weak(tr!("months-no-consumption"));
        return;
    }
    let month = |mark: GridMark, _: &_| {
        let date = months.get(mark.value as usize).and_then(|(date, _)| *date);
        date.map(|date| format!("{:02}/{:02}", date.month(), date.year() % 100)).unwrap_or_default()
    };
    let amount = |mark: GridMark, _: &_| say(&table.amount(mark.value as u64));
    let (last, top) = (months.len() - 1, bars.iter().fold(1.0, |top, bar| bar.value.max(top)));
    let every_other = (0..=last).rev().step_by(2).map(|at| at as f64).collect();

    let name = tr!("months-consumption");
    ui.label(theme::bold(&name));
    let plot = widgets::up_to(widgets::plot(ui.visuals(), "consumption"), top, 1.0)
        .include_x(-0.5)
        .include_x(last as f64 + 0.5)
        .show_grid([false, true])
        .x_grid_spacer(widgets::marks(every_other, 1.0))
        .x_axis_formatter(month)
        .y_axis_formatter(amount)
        .y_axis_min_width(80.0);
    plot.show(ui, |plot| plot.bar_chart(BarChart::new("", bars).allow_hover(false)))
        .response
        .accessible_name(name);
}
