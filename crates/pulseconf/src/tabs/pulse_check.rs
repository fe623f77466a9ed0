//! Plots one input's counter and contact, to see whether pulses arrive.

use std::time::Duration;

use eframe::egui::Ui;
use egui_plot::Line;
use pulseconf_core::{Input, Model, units};

use crate::language;
use crate::state::State;
use crate::state::pulses::Trace;
use crate::theme::Tone;
use crate::widgets::{self, Control};

#[derive(Default)]
pub struct PulseCheck {
    input: u8,
}

impl PulseCheck {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        let Some(opened) = &state.device.opened else { return };
        let model = opened.device.model;
        let device = opened.device.clone();
        ui.horizontal_wrapped(|ui| {
            let control = Control::new("pulses-input").enabled(state.is_idle());
            control.caption(ui, 0.0).select_input(ui, &device, &mut self.input);
            if state.is_checking_pulses() {
                if Control::new("pulses-stop").main_button(ui) {
                    state.cancel();
                }
            } else if Control::new("pulses-start").enabled(state.is_idle()).main_button(ui) {
                state.check_pulses(self.input);
            }
            match &state.device.trace {
                Some(trace) => verdict(ui, model, trace),
                None => drop(ui.weak(tr!("pulses-intro"))),
            }
        });
        plots(ui, model, state.device.trace.as_ref());
    }
}

/// How far the counter has moved since the first reading, also across a roll-over.
fn moved(model: &Model, trace: &Trace, input: &Input) -> Option<u64> {
    let (first, now) = (trace.first.settings.counter?, input.settings.counter?);
    Some(now.checked_sub(first).unwrap_or_else(|| (now + model.max_counter + 1).saturating_sub(first)))
}

fn verdict(ui: &mut Ui, model: &Model, trace: &Trace) {
    let Some((time, last)) = trace.samples.back() else { return };
    if let Some(damage) = last.damage() {
        return widgets::note(ui, Tone::Warning, &language::say(&damage));
    }
    let (Some(unit), Some(count)) = (last.settings.unit, last.settings.counter) else { return };
    let Some(moved) = moved(model, trace, last) else { return };
    let (seconds, reading) = (time.as_secs(), units::reading(count, unit));
    match moved {
        0 if last.settings.pulse_value().is_some_and(|(up, down)| up < down) => {
            widgets::note(
                ui,
                Tone::Warning,
                &tr!("pulses-none-fraction", seconds = seconds, reading = reading),
            );
        }
        0 => widgets::note(ui, Tone::Warning, &tr!("pulses-none", seconds = seconds, reading = reading)),
        moved => widgets::note(
            ui,
            Tone::Good,
            &tr!(
                "pulses-arriving",
                moved = units::reading(moved, unit),
                seconds = seconds,
                reading = reading
            ),
        ),
    }
}

fn plots(ui: &mut Ui, model: &Model, trace: Option<&Trace>) {
    let steps = |value: &dyn Fn(&Trace, &Input) -> Option<f64>| {
        let point = |(time, input): &(Duration, Input)| Some([time.as_secs_f64(), value(trace?, input)?]);
        staircase(trace.iter().flat_map(|trace| &trace.samples).filter_map(point))
    };
    let counts = steps(&|trace, input| Some(moved(model, trace, input)? as f64));
    let contact = steps(&|_, input| input.contact_closed(input.number).map(f64::from));
    let unit = trace.and_then(|trace| trace.first.settings.unit).map(units::name).unwrap_or_default();

    let (colour, visuals) = (Tone::Edited.colour(ui.visuals()), ui.visuals().clone());
    // As a band, the default, each step would be a wedge.
    let line = |points: Vec<[f64; 2]>| Line::new("", points).color(colour).width(2.0).allow_band(false);
    let plot = |id: &'static str| {
        let seconds = |mark: egui_plot::GridMark, _: &_| {
            language::current().decimal(&format!("{} s", mark.value as f32))
        };
        widgets::plot(&visuals, id)
            .include_x(0)
            .include_x(10)
            .include_y(0)
            .include_y(1)
            .y_axis_min_width(92.0)
            .x_axis_formatter(seconds)
    };
    let contact_height = if contact.is_empty() { 0.0 } else { 74.0 };
    let name = if unit.is_empty() { tr!("setting-counter") } else { tr!("pulses-counted", unit = unit) };
    ui.weak(&name);
    let top = counts.last().map_or(1.0, |[_, count]| count.max(1.0));
    let counter = widgets::up_to(plot("counter"), top, 1.0)
        .height((ui.available_height() - contact_height).max(60.0))
        .y_axis_formatter(|mark, _| mark.value.to_string());
    counter.show(ui, |plot| plot.line(line(counts))).response.accessible_name(name);
    if !contact.is_empty() {
        let level = |mark: egui_plot::GridMark, _: &_| {
            if mark.value > 0.5 { tr!("state-contact-closed") } else { tr!("state-contact-open") }
        };
        let plot = plot("contact")
            .height(contact_height - 8.0)
            .include_y(-0.3)
            .include_y(1.3)
            .show_axes([false, true]);
        let shown = plot
            .y_grid_spacer(widgets::marks(vec![0.0, 1.0], 1.0))
            .y_axis_formatter(level)
            .show(ui, |plot| plot.line(line(contact)));
        shown
            .response
            .accessible_name(tr!("state-contact", input = trace.map_or(1, |trace| trace.first.number)));
    }
}

/// The line on which each value holds until the next.
fn staircase(readings: impl Iterator<Item = [f64; 2]>) -> Vec<[f64; 2]> {
    let mut points: Vec<[f64; 2]> = Vec::new();
    for [time, value] in readings {
        points.extend(points.last().map(|[_, held]| [time, *held]));
        points.push([time, value]);
    }
    points
}
