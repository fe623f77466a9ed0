//! The rounds of a readout: how often, how the last one went, and what an input has used.

use std::num::NonZeroU32;

use chrono::{TimeDelta, Timelike};
use eframe::egui::{Label, RichText, Ui};
use egui_plot::{GridMark, Line, Points};
use pulseconf_core::plan::Rounds;
use pulseconf_core::{Language, Text, text};

use crate::language::say;
use crate::state::State;
use crate::state::command::Command;
use crate::state::rounds::Phase;
use crate::state::site::Pass;
use crate::theme::{self, Tone};
use crate::widgets::{self, Control};

/// The steps of the time axis, in seconds.
const STEPS: [u32; 12] = [1, 5, 15, 30, 60, 300, 900, 1800, 3600, 10_800, 21_600, DAY];
const DAY: u32 = 86_400;

pub struct RoundsForm {
    interval: String,
    count: String,
}

impl Default for RoundsForm {
    fn default() -> Self {
        Self { interval: "15 min".into(), count: String::new() }
    }
}

impl RoundsForm {
    fn rounds(&self) -> Result<Rounds, Text> {
        let typed = Some(self.count.trim()).filter(|typed| !typed.is_empty());
        let count = typed.map(str::parse::<NonZeroU32>).transpose().map_err(|_| text!("rounds-bad-count"))?;
        Ok(Rounds::new(Rounds::parse_interval(&self.interval)?, count))
    }

    pub fn ui(&mut self, ui: &mut Ui, state: &State, pass: Pass) -> Option<Command> {
        let series = state.site.rounds.series.as_ref();
        let form = |ui: &mut Ui| {
            let every = Control::new("rounds-every").enabled(series.is_none());
            every.caption(ui, 0.0).text_field(ui, &mut self.interval, 55.0, "");
            let count = Control::new("rounds-count").enabled(series.is_none());
            count.caption(ui, 0.0).text_field(ui, &mut self.count, 60.0, &tr!("rounds-endless"));
            let start = Control::new("rounds-start")
                .enabled(state.is_idle() && state.knows_inputs() && self.rounds().is_ok());
            let command = match series {
                Some(_) => Control::new("rounds-stop").main_button(ui).then_some(Command::StopRounds),
                None => start
                    .main_button(ui)
                    .then(|| Some(Command::StartRounds(pass, self.rounds().ok()?)))
                    .flatten(),
            };
            progress(ui, state);
            command
        };
        let command = ui.horizontal(form).inner;
        match (self.rounds(), series) {
            (_, Some(series)) => {
                let words = [&series.warning].into_iter().chain(&state.site.rounds.note);
                words.for_each(|words| widgets::note(ui, Tone::Warning, &say(words)));
            }
            (Err(problem), None) => widgets::note(ui, Tone::Bad, &say(&problem)),
            (Ok(_), None) => {}
        }
        command
    }
}

/// When the next round is, and how the last one went.
fn progress(ui: &mut Ui, state: &State) {
    match state.site.rounds.series.as_ref().map(|series| &series.phase) {
        Some(Phase::Resting { until, .. }) => {
            ui.label(tr!("rounds-next", time = until.format("%H:%M:%S").to_string()));
        }
        Some(Phase::Due(_)) => drop(ui.label(tr!("rounds-due"))),
        Some(Phase::Reading | Phase::Running) => drop(ui.label(tr!("rounds-reading"))),
        None => {}
    }
    if let Some((tone, news)) = &state.site.rounds.news {
        let words = RichText::new(format!("{}{}", tone.sign(), say(news).replace('\n', " ")));
        ui.add(Label::new(words.color(tone.colour(ui.visuals()))).truncate());
    }
}

/// What the site's line `at` has used since its first reading, over the time of day.
pub fn plot(ui: &mut Ui, state: &State, at: usize) {
    let Some(curve) = state.site.lines().get(at).and_then(|line| state.site.rounds.curve(line)) else {
        return drop(ui.weak(tr!("readout-no-curve")));
    };
    let (first, [span, top]) = (&curve.first, curve.points.last().copied().unwrap_or_default());
    let name =
        tr!("readout-curve", place = if first.location.is_empty() { first.name() } else { first.place() });
    ui.add(Label::new(theme::bold(&name)).truncate());

    let fitting = STEPS.into_iter().map(f64::from).find(|step| span / step <= 2.5);
    let step = fitting.unwrap_or((span / 4.0 / f64::from(DAY)).ceil() * f64::from(DAY));
    let offset = (step - f64::from(first.time.num_seconds_from_midnight()) % step) % step;
    let times = (0..5).map(|nth| offset + f64::from(nth) * step).filter(|time| *time <= span).collect();
    let time = |mark: GridMark, _: &_| {
        let format = match step as u32 {
            ..60 => "%H:%M:%S",
            60..DAY => "%H:%M",
            _ if state.language() == Language::German => "%d.%m.",
            _ => "%m-%d",
        };
        (first.time + TimeDelta::seconds(mark.value as i64)).format(format).to_string()
    };
    let colour = Tone::Edited.colour(ui.visuals());
    let plot = widgets::up_to(widgets::plot(ui.visuals(), "rounds"), top, 0.0)
        .include_x(-span * 0.08)
        .include_x(span.max(1.0) * 1.08)
        .x_grid_spacer(widgets::marks(times, step))
        .x_axis_formatter(time)
        .y_axis_formatter(|mark, _| say(&first.amount(mark.value as f32)))
        .y_axis_min_width(70.0);
    let drawn = plot.show(ui, |plot| {
        plot.line(Line::new("", curve.points.clone()).color(colour).width(2.0).allow_hover(false));
        plot.points(Points::new("", curve.points.clone()).color(colour).radius(2.5).allow_hover(false));
    });
    drawn.response.accessible_name(name);
}
