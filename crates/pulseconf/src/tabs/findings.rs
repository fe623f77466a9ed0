//! What the last check of the site has found.

use eframe::egui::{Align, Frame, Label, Layout, Margin, Ui, vec2};
use pulseconf_core::Text;

use crate::language::say;
use crate::state::State;
use crate::state::dialog::Dialog;
use crate::state::findings::{Findings, Line};
use crate::theme::{self, Tone};
use crate::widgets::{self, Control};

/// The widths of the columns before the message, which takes the rest.
const WIDTHS: [f32; 3] = [120.0, 88.0, 148.0];
const TITLES: [&str; 4] = ["report-location", "setting-id", "findings-kind", "findings-message"];

pub fn ui(ui: &mut Ui, state: &mut State) {
    ui.horizontal_wrapped(|ui| actions(ui, state));
    let Some(findings) = &state.findings else { return };
    if findings.is_outdated {
        widgets::note(ui, Tone::Warning, &tr!("findings-outdated"));
    }
    if !findings.problems().is_empty() {
        widgets::scroll_beyond(ui, "problems", 56.0, |ui| {
            findings.problems().iter().for_each(|problem| widgets::note(ui, Tone::Warning, &say(problem)));
        });
    }
    if let Some(index) = list(ui, findings, state.is_idle()) {
        state.open_finding(index);
    }
}

fn actions(ui: &mut Ui, state: &mut State) {
    let Some(findings) = &state.findings else { return };
    let (idle, (tone, verdict)) = (state.is_idle(), findings.verdict());
    let is_current = idle && !findings.is_outdated;
    let again = Control::new("check-again").enabled(idle).button(ui).then(|| findings.scope.clone());
    let clocks = Control::new("clocks").enabled(is_current && findings.wrong_clocks() > 0).button(ui);
    let report = Control::new("report").enabled(is_current).button(ui).then(|| findings.report());
    ui.add_space(8.0);
    ui.label(theme::bold(format!("{}{}", tone.sign(), say(&verdict))).color(tone.colour(ui.visuals())));
    let mended = findings.lines.len() - findings.open().len();
    if mended > 0 {
        ui.weak(tr!("findings-mended-count", count = mended));
    }
    if let Some(scope) = again {
        state.check_site(scope);
    } else if let Some(report) = report {
        state.show(Dialog::Report(report));
    } else if clocks {
        state.confirm_clocks();
    }
}

/// Returns the line whose sheet is asked for.
fn list(ui: &mut Ui, findings: &Findings, idle: bool) -> Option<usize> {
    if findings.lines.is_empty() {
        return None;
    }
    let mut opened = None;
    ui.spacing_mut().item_spacing.y = 0.0;
    row(ui, false, |ui, column| drop(ui.label(theme::bold(say(&Text::new(TITLES[column]))))));
    widgets::scroll(ui, "findings", |ui| {
        for (index, line) in findings.lines.iter().enumerate() {
            ui.push_id(index, |ui| {
                row(ui, index % 2 == 0, |ui, column| {
                    if cell(ui, line, column, idle) {
                        opened = Some(index);
                    }
                });
            });
        }
    });
    opened
}

/// Returns whether it was pressed.
fn cell(ui: &mut Ui, line: &Line, column: usize, idle: bool) -> bool {
    let finding = &line.finding;
    let id = || finding.id.map_or_else(|| finding.address.to_string(), |id| id.to_string());
    if column == 1 && line.has_sheet() {
        return Control::labelled("findings-open", &id()).enabled(idle).button(ui);
    }
    // Level with the words on the button.
    ui.add_space(4.0);
    match (column, line.is_mended) {
        (0, _) => drop(ui.add(Label::new(&finding.location).wrap())),
        (1, _) => drop(ui.add(Label::new(id()).wrap())),
        (2, false) => widgets::note(ui, Tone::Warning, &say(&finding.kind.label())),
        (2, true) => widgets::note(ui, Tone::Good, &say(&finding.kind.label())),
        (_, false) => widgets::note(ui, Tone::Plain, &say(&finding.message)),
        (_, true) => widgets::note(ui, Tone::Good, &tr!("findings-mended")),
    }
    false
}

/// A row as high as its message, which is never cut since it ends with the remedy.
fn row(ui: &mut Ui, shaded: bool, mut cell: impl FnMut(&mut Ui, usize)) {
    let frame = Frame::NONE.inner_margin(Margin::symmetric(4, 2)).corner_radius(2);
    let frame = if shaded { frame.fill(ui.visuals().faint_bg_color) } else { frame };
    frame.show(ui, |ui| {
        ui.horizontal_top(|ui| {
            for column in 0..TITLES.len() {
                let width = WIDTHS.get(column).copied().unwrap_or(ui.available_width().max(WIDTHS[0]));
                ui.allocate_ui_with_layout(vec2(width, 0.0), Layout::top_down(Align::Min), |ui| {
                    ui.set_width(width);
                    cell(ui, column);
                });
            }
        });
    });
}
