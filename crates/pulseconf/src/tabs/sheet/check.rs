//! The check on a sheet: the finding that led here, and today's dial.

use eframe::egui::Ui;
use pulseconf_core::{Input, Text};

use crate::language::say;
use crate::state::State;
use crate::state::tab::Tab;
use crate::theme::Tone;
use crate::widgets::{self, Control};

/// The dial's label, field and button, in any language.
const DIAL_WIDTH: f32 = 350.0;

/// The dial's verdict or else the finding that was opened, and the way back to the list. Returns its words.
pub fn finding(ui: &mut Ui, state: &mut State, input: &Input) -> Option<Text> {
    let opened = state.opened.as_ref()?;
    let findings = state.findings.as_ref().filter(|findings| findings.port == opened.port);
    let line = findings.and_then(|findings| findings.shown_on(input));
    let verdict = opened.dials.get(&input.number).and_then(|dial| dial.verdict.as_ref());
    let (tone, text) = match (verdict, line) {
        (Some(verdict), _) => (verdict.tone, verdict.text.clone()),
        (None, Some(line)) if line.is_mended => {
            (Tone::Good, Text::join([line.finding.kind.label(), Text::new("findings-mended")], ": "))
        }
        (None, Some(line)) => (Tone::Warning, line.finding.message.clone()),
        (None, None) => return None,
    };
    let remedy = verdict.map(|verdict| verdict.remedy).filter(|remedy| !remedy.is_empty());
    let has_list = line.is_some();
    ui.add_space(2.0);
    ui.horizontal(|ui| {
        if has_list && Control::new("findings-back").button(ui) {
            state.tab = Tab::Findings;
        }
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
    let Some(opened) = &mut state.opened else { return };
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
