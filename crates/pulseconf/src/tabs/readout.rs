//! The readings of a known site, and what its inputs use from round to round.

use std::num::NonZeroU32;

use chrono::{TimeDelta, Timelike};
use eframe::egui::{Label, RichText, Ui, vec2};
use egui_plot::{GridInput, GridMark, Line, Points};
use pulseconf_core::bus::Reading;
use pulseconf_core::plan::Rounds;
use pulseconf_core::{Language, Text, text};

use crate::language::say;
use crate::state::State;
use crate::state::dialog::Question;
use crate::state::readout::{Curve, Readouts, Source};
use crate::state::rounds::Phase;
use crate::theme::{self, Tone};
use crate::widgets::{self, Control, Table};

/// The table's share of the width.
const TABLE_SHARE: f32 = 0.66;
/// The steps of the time axis, in seconds.
const STEPS: [u32; 12] = [1, 5, 15, 30, 60, 300, 900, 1800, 3600, 10_800, 21_600, DAY];
const DAY: u32 = 86_400;

pub struct ReadoutTab {
    source: Source,
    interval: String,
    count: String,
    /// The key of the reading that is plotted.
    plotted: (usize, usize),
}

impl Default for ReadoutTab {
    fn default() -> Self {
        Self { source: Source::default(), interval: "15 min".into(), count: String::new(), plotted: (0, 0) }
    }
}

impl ReadoutTab {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        let sources = sources(state);
        if let Some((first, _)) = sources.first().filter(|_| sources.iter().all(|(it, _)| *it != self.source))
        {
            self.source = *first;
        }
        ui.horizontal_wrapped(|ui| self.actions(ui, state, &sources));
        let readouts = &state.readouts;
        match (self.rounds(), &state.series) {
            (_, Some(series)) => widgets::note(ui, Tone::Warning, &say(&series.warning)),
            (Err(problem), None) => widgets::note(ui, Tone::Bad, &say(&problem)),
            (Ok(_), None) if readouts.readings.is_empty() => {
                ui.weak(if sources.is_empty() { tr!("readout-no-list") } else { tr!("readout-intro") });
            }
            (Ok(_), None) => {}
        }
        if state.series.is_some() || readouts.news.is_some() {
            ui.horizontal(|ui| progress(ui, state));
        }
        if !readouts.readings.is_empty() {
            let size = ui.available_size();
            ui.horizontal_top(|ui| {
                ui.allocate_ui(vec2(size.x * TABLE_SHARE, size.y), |ui| {
                    ui.vertical(|ui| self.table(ui, readouts))
                });
                ui.vertical(|ui| {
                    match readouts.curves.get(&self.plotted).filter(|curve| curve.points.len() > 1) {
                        Some(curve) => chart(ui, curve, state.language()),
                        None => drop(ui.weak(tr!("readout-no-curve"))),
                    }
                });
            });
        }
    }

    fn rounds(&self) -> Result<Rounds, Text> {
        let count = match self.count.trim() {
            "" => None,
            typed => Some(typed.parse::<NonZeroU32>().map_err(|_| text!("rounds-bad-count"))?),
        };
        Ok(Rounds::new(Rounds::parse_interval(&self.interval)?, count))
    }

    fn actions(&mut self, ui: &mut Ui, state: &mut State, sources: &[(Source, String)]) {
        let is_running = state.series.is_some();
        let can_read = state.is_idle() && !is_running && !sources.is_empty();
        let list = Control::new("readout-list").enabled(!is_running && !sources.is_empty());
        list.caption(ui, 0.0).select(ui, 140.0, &mut self.source, sources);
        let source = self.source;
        if Control::new("readout-once").enabled(can_read).main_button(ui) {
            state.read_site(source, false);
        }
        if Control::new("readout-freeze").enabled(can_read).button(ui) {
            let unlisted = (source == Source::Plan).then(|| text!("readout-freeze-unlisted"));
            let reason = Text::join([text!("confirm-freeze-all")].into_iter().chain(unlisted), "\n\n");
            let question = Question::new(text!("operation-freeze"), reason);
            state.ask(question.answer("confirm-freeze-yes", move |state| state.read_site(source, true)));
        }
        if Control::new("readout-save").enabled(state.readouts.last.is_some()).button(ui) {
            state.save_readout();
        }
        ui.add_space(12.0);
        let every = Control::new("rounds-every").enabled(!is_running);
        every.caption(ui, 0.0).text_field(ui, &mut self.interval, 55.0, "");
        let count = Control::new("rounds-count").enabled(!is_running);
        count.caption(ui, 0.0).text_field(ui, &mut self.count, 60.0, &tr!("rounds-endless"));
        if is_running {
            if Control::new("rounds-stop").button(ui) {
                state.stop_rounds();
            }
        } else if Control::new("rounds-start").enabled(can_read && self.rounds().is_ok()).button(ui)
            && let Ok(rounds) = self.rounds()
        {
            state.start_rounds(source, rounds);
        }
    }

    fn table(&mut self, ui: &mut Ui, readouts: &Readouts) {
        let titles = [
            ("setting-id", 2.1),
            ("report-location", 3.0),
            ("report-reading", 2.9),
            ("readout-used", 2.2),
            ("bus-note", 3.0),
        ];
        let columns = titles.map(|(id, share)| (say(&Text::new(id)), share));
        Table(&columns).show(ui, "readings", readouts.readings.len(), None, |row, index| {
            let reading = &readouts.readings[index];
            let name = Control::labelled("readout-plot", &say(&reading.name()));
            if row.cell(|ui| name.tab(ui, self.plotted == reading.key)) {
                self.plotted = reading.key;
            }
            row.text(&say(&reading.place()));
            row.text_if_any(reading.value.as_ref().map(|value| amount(value, reading)).as_ref());
            let curve = readouts.curves.get(&reading.key).filter(|curve| curve.points.len() > 1);
            row.text_if_any(curve.map(|curve| amount(curve.used, &curve.first)).as_ref());
            if let Some(note) = &reading.note {
                row.note(if reading.value.is_some() { Tone::Warning } else { Tone::Bad }, &say(note));
            }
        });
    }
}

/// The lists that the other tabs have, with their names.
fn sources(state: &State) -> Vec<(Source, String)> {
    let plan = state.site.as_ref().map(|site| say(&site.name()));
    let found = state.bus.listing.devices.len();
    let scan = (found > 0).then(|| (Source::Scan, tr!("readout-scanned", count = found)));
    plan.map(|name| (Source::Plan, name)).into_iter().chain(scan).collect()
}

fn amount(number: impl std::fmt::Display, reading: &Reading) -> Text {
    Text::join([Text::decimal(number), Text::from(&reading.unit)], " ")
}

/// When the next round is, and on the same line how the last one went.
fn progress(ui: &mut Ui, state: &State) {
    match state.series.as_ref().map(|series| &series.phase) {
        Some(Phase::Resting { until, .. }) => {
            ui.label(tr!("rounds-next", time = until.format("%H:%M:%S").to_string()));
        }
        Some(Phase::Due(_)) => drop(ui.label(tr!("rounds-due"))),
        Some(Phase::Reading | Phase::Running) => drop(ui.label(tr!("rounds-reading"))),
        None => {}
    }
    if let Some((tone, news)) = &state.readouts.news {
        let words = RichText::new(format!("{}{}", tone.sign(), say(news).replace('\n', " ")));
        ui.add(Label::new(words.color(tone.colour(ui.visuals()))).truncate());
    }
}

/// What was used since the first reading, over the time of day.
fn chart(ui: &mut Ui, curve: &Curve, language: Language) {
    let (first, [span, top]) = (&curve.first, curve.points.last().copied().unwrap_or_default());
    let place = if first.location.is_empty() { first.name() } else { first.place() };
    let name = tr!("readout-curve", place = place);
    ui.add(Label::new(theme::bold(&name)).truncate());

    let fitting = STEPS.into_iter().map(f64::from).find(|step| span / step <= 4.0);
    let step = fitting.unwrap_or((span / 4.0 / f64::from(DAY)).ceil() * f64::from(DAY));
    let offset = (step - f64::from(first.time.num_seconds_from_midnight()) % step) % step;
    let times = (0..5).map(|nth| offset + f64::from(nth) * step).filter(|time| *time <= span).collect();
    let time = |mark: GridMark, _: &_| {
        let format = match step as u32 {
            ..60 => "%H:%M:%S",
            60..DAY => "%H:%M",
            _ if language == Language::German => "%d.%m.",
            _ => "%m-%d",
        };
        (first.time + TimeDelta::seconds(mark.value as i64)).format(format).to_string()
    };
    let used = |mark: GridMark, _: &_| say(&amount(mark.value, first));
    // A large step makes the plot label each mark.
    let marks = |values: Vec<f64>, step_size: f64| {
        move |_: GridInput| values.iter().map(|&value| GridMark { value, step_size }).collect()
    };
    let (height, colour) = (if top > 0.0 { top } else { 1.0 }, Tone::Edited.colour(ui.visuals()));
    let plot = widgets::plot(ui.visuals(), "rounds")
        .include_x(-span * 0.08)
        .include_x(span.max(1.0) * 1.08)
        .include_y(-height * 0.1)
        .include_y(height * 1.1)
        .x_grid_spacer(marks(times, step * 10.0))
        .x_axis_formatter(time)
        .y_grid_spacer(marks(vec![0.0, height], height * 10.0))
        .y_axis_formatter(used)
        .y_axis_min_width(70.0);
    let drawn = plot.show(ui, |plot| {
        plot.line(Line::new("", curve.points.clone()).color(colour).width(2.0).allow_hover(false));
        plot.points(Points::new("", curve.points.clone()).color(colour).radius(2.5).allow_hover(false));
    });
    drawn.response.accessible_name(name);
}
