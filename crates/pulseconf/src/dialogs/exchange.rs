//! A meter exchange: both dials, held against the adapter's count.

use eframe::egui::{Context, Ui};
use pulseconf_core::internal::ExchangeForm;
use pulseconf_core::{Input, Model, Settings, Text, assistant, text};

use super::frame::{self, Flow};
use crate::language::say;
use crate::state::State;
use crate::state::dialog::takes_ratio;
use crate::theme::{self, Tone};
use crate::widgets::{self, Control};

pub fn show(ctx: &Context, state: &mut State, number: u8) -> Flow {
    frame::show(ctx, &tr!("exchange-heading", input = number), 820.0, |ui| contents(ui, state, number))
}

fn contents(ui: &mut Ui, state: &mut State, number: u8) -> Flow {
    let is_idle = state.is_idle();
    let Some(opened) = &mut state.device.opened else { return Flow::Close };
    // The form is gone if another device has answered.
    let (Ok(&input), Some(mut form)) = (opened.device.input(number), opened.exchanges.get(&number).cloned())
    else {
        return Flow::Close;
    };
    let model = opened.device.model;
    let has_ratio = takes_ratio(model, &input.settings);
    fields(ui, model, has_ratio, &mut form);

    let review = form.review(opened, &input);
    let doubt = review.as_ref().ok().and_then(|(order, _)| {
        let mut unforced = order.clone();
        unforced.is_forced = false;
        unforced.doubt(&input.settings)
    });
    frame::shorter_list(ui, if has_ratio { 77.0 } else { 50.0 }, |ui| {
        let failures = state.status.iter().filter(|(tone, _)| *tone == Tone::Bad);
        failures.for_each(|(tone, text)| widgets::note(ui, *tone, &say(text)));
        let change = review.as_ref().map(|(_, prepared)| prepared.change).unwrap_or_default();
        widgets::columns(ui, &[260.0, 480.0], |ui, column| match &review {
            _ if column == 0 => figures(ui, &form, &input, &change),
            Err(_) if form.old_reading.trim().is_empty() => drop(ui.weak(tr!("exchange-intro"))),
            Err(problem) if form.reading.is_empty() && form.exchange().is_ok() => drop(ui.weak(say(problem))),
            Err(problem) => widgets::note(ui, Tone::Bad, &say(problem)),
            Ok((_, prepared)) => {
                prepared.target.meaning().iter().for_each(|text| drop(ui.label(theme::bold(say(text)))));
                let edits = opened.review(&input).has_edits().then(|| text!("exchange-edits-stay"));
                let warnings = prepared.warnings.iter().map(|warning| warning.labelled());
                for warning in doubt.clone().into_iter().chain(warnings).chain(edits) {
                    widgets::note(ui, Tone::Warning, &say(&warning));
                }
                understood(model, &form).for_each(|text| drop(ui.weak(say(&text))));
            }
        });
    });

    let mut is_pressed = false;
    form.is_forced &= doubt.is_some();
    let flow = frame::buttons(ui, "cancel", |ui| {
        Control::new("exchange-force").enabled(doubt.is_some()).checkbox(ui, &mut form.is_forced);
        let is_ready = is_idle && review.is_ok() && (doubt.is_none() || form.is_forced);
        is_pressed = Control::new("exchange-write").enabled(is_ready).main_button(ui);
        if is_pressed { Flow::Close } else { Flow::Stay }
    });
    opened.exchanges.insert(number, form);
    if is_pressed {
        state.exchange(number);
    }
    flow
}

fn fields(ui: &mut Ui, model: &Model, has_ratio: bool, form: &mut ExchangeForm) {
    let field = |ui: &mut Ui, id: &'static str, text: &mut String, hint: &str| {
        let response = Control::new(id).caption(ui, 195.0).text_field(ui, text, 180.0, hint);
        // Enter writes no exchange, since that overwrites a reading.
        widgets::entered(ui, &response, text);
        frame::focus_if_free(ui, response.id);
        response.changed()
    };
    let (dial, mut is_changed) = (tr!("assistant-dial-hint"), false);
    ui.horizontal(|ui| {
        is_changed |= field(ui, "exchange-old-dial", &mut form.old_reading, &dial);
        field(ui, "exchange-old-number", &mut form.old_meter, "");
    });
    ui.horizontal(|ui| {
        is_changed |= field(ui, "exchange-new-dial", &mut form.reading, &tr!("exchange-new-dial-hint"));
        field(ui, "exchange-new-number", &mut form.new_meter, "");
    });
    ui.horizontal(|ui| {
        if model.pulse_limits.is_some() {
            is_changed |= field(ui, "exchange-pulse", &mut form.pulse_value, &tr!("exchange-pulse-hint"));
        }
        Control::new("exchange-takes-id").checkbox(ui, &mut form.takes_id);
    });
    if has_ratio {
        let hint = tr!("assistant-ct-hint");
        is_changed |= ui.horizontal(|ui| field(ui, "assistant-ct", &mut form.ratio, &hint)).inner;
    } else {
        form.ratio.clear();
    }
    // The tick was given for other figures.
    form.is_forced &= !is_changed;
}

/// The adapter's count and, once the old dial can be read, what the journal is to say.
fn figures(ui: &mut Ui, form: &ExchangeForm, input: &Input, change: &Settings) {
    let count = input.settings.reading().unwrap_or_else(|| text!("value-unreadable"));
    let rows = match form.exchange() {
        Ok(exchange) => exchange.record(&input.settings, change).rows(),
        Err(_) => vec![[text!("exchange-adapter-reading"), count]],
    };
    widgets::card(ui, &tr!("exchange-figures"), |ui| widgets::facts(ui, "figures", rows));
}

/// How each figure was read: a misread mark is a factor of a thousand.
fn understood(model: &Model, form: &ExchangeForm) -> impl Iterator<Item = Text> {
    let label = form.label().unwrap_or_default();
    let words =
        |label: &str, reading: &str| Some(assistant::advise(model, None, label, reading).ok()?.understood);
    // Of the label, only a transformer's ratio applies to the old meter.
    let old = words(&label, &form.old_reading).or_else(|| words("", &form.old_reading));
    let lines = [
        (text!("exchange-old-meter"), old.and_then(|mut words| words.pop())),
        (text!("exchange-new-meter"), words(&label, &form.reading).map(|words| Text::join(words, " "))),
    ];
    lines.into_iter().filter_map(|(meter, words)| Some(Text::join([meter, words?], ": ")))
}
