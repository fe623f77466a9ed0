//! The check on a sheet: the finding that led here, and today's dial.

use eframe::egui::Ui;
use pulseconf_core::{Input, Text, text};

use crate::language::say;
use crate::state::State;
use crate::theme::Tone;
use crate::widgets::{self, Control};

/// The dial's label, field and button, in any language.
const DIAL_WIDTH: f32 = 350.0;

/// The dial's verdict, or else what the site's table says of the input. Returns the words that it shows.
pub fn finding(ui: &mut Ui, state: &mut State, input: &Input) -> Option<Text> {
    let (opened, line) = (state.device.opened.as_ref()?, state.line_of(input));
    let verdict = opened.dials.get(&input.number).and_then(|dial| dial.verdict.as_ref());
    let open = line.and_then(|line| line.findings.iter().min_by_key(|finding| finding.remedy.is_empty()));
    let (tone, text, remedy) = match (verdict, open) {
        (Some(verdict), _) => (verdict.tone, verdict.text.clone(), Some(verdict.remedy)),
        (None, Some(open)) => (Tone::Warning, open.message.clone(), Some(open.remedy)),
        (None, None) => (Tone::Good, text!("findings-mended", kind = line?.mended.last()?.label()), None),
    };
    let remedy = remedy.filter(|remedy| !remedy.is_empty() && (verdict.is_some() || !opened.has_edits()));
    ui.add_space(2.0);
    ui.horizontal(|ui| {
        if let Some(remedy) = remedy
            && Control::new("dial-remedy").button(ui)
        {
            state.propose(input.number, remedy);
        }
        widgets::note(ui, tone, &say(&text));
    });
    Some(text)
}

/// At the end of a row.
pub fn dial(ui: &mut Ui, state: &mut State, number: u8) {
    let idle = state.is_idle();
    let Some(opened) = &mut state.device.opened else { return };
    let dial = opened.dials.entry(number).or_default();
    match ui.available_size_before_wrap().x - DIAL_WIDTH {
        room if room < 0.0 => ui.end_row(),
        room => ui.add_space(room),
    }
    let control = Control::new("dial");
    let field = control.caption(ui, 0.0).text_field(ui, &mut dial.typed, 120.0, &tr!("dial-hint"));
    if field.changed() {
        dial.verdict = None;
    }
    let is_ready = idle && !dial.typed.trim().is_empty();
    let entered = widgets::entered(ui, &field, &dial.typed);
    if Control::new("dial-compare").enabled(is_ready).button(ui) || (entered && is_ready) {
        state.compare_dial(number);
    }
}
