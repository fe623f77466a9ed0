//! From what a meter's label and dial say to unit, multiplier, divisor and counter.

use eframe::egui::{Context, Frame, Ui};
use mbus_proto::Medium;
use pulseconf_core::assistant::{self, Proposal};
use pulseconf_core::{Field, Settings, Value, text};

use super::frame::{self, Flow};
use crate::language::{self, say};
use crate::state::State;
use crate::state::dialog::{AssistantForm, takes_ratio};
use crate::theme::{self, Tone};
use crate::widgets::{self, Control};

pub fn show(ctx: &Context, state: &mut State, form: &mut AssistantForm) -> Flow {
    frame::show(ctx, &tr!("assistant-title", input = form.input), 700.0, |ui| contents(ui, state, form))
}

fn contents(ui: &mut Ui, state: &mut State, form: &mut AssistantForm) -> Flow {
    let Some(opened) = &mut state.device.opened else { return Flow::Close };
    let Ok(input) = opened.device.input(form.input) else { return Flow::Close };
    let (model, held) = (opened.device.model, input.settings.with(opened.review(input).change));
    let on_sheet = held.medium;
    let held = held.with(Settings::from_iter(form.medium.map(Value::Medium)));

    let mut is_entered = false;
    let mut field = |ui: &mut Ui, id: &'static str, text: &mut String, hint: String| {
        let row = ui.horizontal(|ui| Control::new(id).caption(ui, 200.0).text_field(ui, text, 320.0, &hint));
        is_entered |= widgets::entered(ui, &row.inner, text);
        frame::focus_if_free(ui, row.inner.id);
    };
    if model.pulse_limits.is_some() {
        field(ui, "assistant-label", &mut form.pulse_value, tr!("assistant-label-hint"));
    }
    field(ui, "assistant-dial", &mut form.reading, tr!("assistant-dial-hint"));
    if takes_ratio(model, &held) {
        field(ui, "assistant-ct", &mut form.ratio, tr!("assistant-ct-hint"));
    } else {
        form.ratio.clear();
    }
    let mut media = assistant::fitting_media(on_sheet, &form.pulse_value, &form.reading);
    media.retain(|_| model.has(Field::Medium));
    offer_media(ui, &media, &mut form.medium);

    let advice = match (form.pulse_value.trim(), form.reading.trim()) {
        ("", _) if !form.ratio.trim().is_empty() => Err(text!("assistant-ct-alone")),
        ("", reading) if !reading.is_empty() && model.pulse_limits.is_some() => {
            assistant::advise_reading(model, &held, reading)
        }
        (pulse_value, reading) => assistant::behind_transformer(pulse_value, &form.ratio)
            .and_then(|label| assistant::advise(model, held.medium, &label, reading)),
    };
    let mut taken = None;
    frame::shorter_list(ui, 27.0, |ui| match &advice {
        _ if form.pulse_value.is_empty() && form.reading.is_empty() => drop(ui.weak(tr!("assistant-intro"))),
        Ok(advice) => {
            advice.understood.iter().for_each(|text| drop(ui.label(theme::bold(say(text)))));
            advice.notes.iter().for_each(|text| widgets::note(ui, Tone::Warning, &say(text)));
            for (index, proposal) in advice.proposals.iter().enumerate() {
                let is_default = index == 0 && proposal.is_exact;
                if offer(ui, proposal, is_default) || (is_default && is_entered) {
                    taken = Some(proposal.settings.with(Settings::from_iter(form.medium.map(Value::Medium))));
                }
            }
        }
        Err(problem) => widgets::note(ui, Tone::Bad, &say(problem)),
    });
    let flow = frame::buttons(ui, "cancel", |_| Flow::Stay);
    let Some(settings) = taken else { return flow };
    opened.fill(form.input, settings, language::current());
    Flow::Close
}

/// A row with a tick for each of the `media`, of which at most one is `chosen`.
fn offer_media(ui: &mut Ui, media: &[Medium], chosen: &mut Option<Medium>) {
    chosen.take_if(|medium| !media.contains(medium));
    ui.horizontal(|ui| {
        ui.add_space(208.0);
        for (index, medium) in media.iter().enumerate() {
            let name = Value::Medium(*medium).text();
            let label = match index {
                0 => tr!("assistant-medium", medium = name),
                _ => tr!("assistant-medium-or", medium = name),
            };
            let mut is_chosen = *chosen == Some(*medium);
            if Control::labelled("assistant-medium", &label).checkbox(ui, &mut is_chosen) {
                *chosen = is_chosen.then_some(*medium);
            }
        }
    });
}

/// Returns whether the proposal was taken.
fn offer(ui: &mut Ui, proposal: &Proposal, is_default: bool) -> bool {
    let row = Frame::group(ui.style()).show(ui, |ui| {
        ui.take_available_width();
        ui.horizontal(|ui| {
            let taken = match is_default {
                true => Control::new("assistant-take-best").main_button(ui),
                false => Control::new("assistant-take").button(ui),
            };
            ui.vertical(|ui| {
                ui.spacing_mut().item_spacing.y = 1.0;
                let (tone, verdict) = if proposal.is_exact {
                    (Tone::Good, tr!("assistant-exact"))
                } else {
                    (Tone::Bad, tr!("assistant-inexact"))
                };
                widgets::note(ui, tone, &format!("{verdict}: {}", say(&proposal.summary)));
                proposal.errors.iter().for_each(|error| widgets::note(ui, Tone::Plain, &say(error)));
                widgets::note(
                    ui,
                    if proposal.has_room { Tone::Plain } else { Tone::Warning },
                    &say(&proposal.range),
                );
            });
            taken
        })
    });
    row.inner.inner
}
