//! What a report needs that no device knows.

use eframe::egui::{Context, Ui};
use pulseconf_core::report::{self, Report};

use super::frame::{self, Flow};
use crate::language::say;
use crate::state::State;
use crate::widgets::{self, Control};

pub fn show(ctx: &Context, state: &mut State, report: &mut Report) -> Flow {
    frame::show(ctx, &tr!("report-title"), frame::NARROW, |ui| contents(ui, state, report))
}

fn contents(ui: &mut Ui, state: &mut State, report: &mut Report) -> Flow {
    let mut is_entered = false;
    let mut row = |ui: &mut Ui, control: Control, text: &mut String| {
        let field =
            ui.horizontal(|ui| control.caption(ui, 140.0).text_field(ui, text, f32::INFINITY, "")).inner;
        is_entered |= widgets::entered(ui, &field, text);
        field
    };
    ui.label(say(&report::summary(&report.items)));
    let site = row(ui, Control::new("form-site"), &mut state.preferences.site);
    frame::focus_if_free(ui, site.id);
    row(ui, Control::new("form-technician"), &mut state.preferences.technician);
    // A plan brings its own locations, and a checked bus has too many to ask for.
    for item in
        report.items.iter_mut().filter(|item| item.row.is_none() && item.state != report::State::Checked)
    {
        let label = tr!("form-location", input = item.input.unwrap_or(1));
        ui.push_id(item.input, |ui| row(ui, Control::labelled("form-location", &label), &mut item.location));
    }
    frame::buttons(ui, "cancel", |ui| {
        if !Control::new("form-save").main_button(ui) && !is_entered {
            return Flow::Stay;
        }
        state.save_report(report.clone());
        Flow::Close
    })
}
