//! What is going on, or how the last thing went.

use eframe::egui::{ProgressBar, ScrollArea, Ui, accesskit};

use crate::language::say;
use crate::state::State;
use crate::widgets::{self, Control};

pub fn ui(ui: &mut Ui, state: &mut State) {
    let Some(busy) = &state.work.busy else { return outcome(ui, state) };
    let mut cancels = false;
    ui.horizontal(|ui| {
        match busy.progress {
            Some(fraction) => ui.add(ProgressBar::new(fraction).desired_width(200.0).show_percentage()),
            None => ui.spinner(),
        };
        ui.label(say(&busy.text));
        if Control::new("cancel-work").button(ui) {
            cancels = true;
        }
        // Such as the reason for a long wait.
        state.status.last().into_iter().for_each(|(tone, text)| widgets::note(ui, *tone, &say(text)));
    });
    if cancels {
        state.cancel();
    }
}

fn outcome(ui: &mut Ui, state: &State) {
    ui.set_min_height(ui.spacing().interact_size.y);
    // A screen reader speaks the outcome without the focus being here.
    ui.ctx().accesskit_node_builder(ui.unique_id(), |node| node.set_live(accesskit::Live::Polite));
    ScrollArea::vertical().max_height(100.0).min_scrolled_height(100.0).auto_shrink([false, true]).show(
        ui,
        |ui| {
            ui.add_space(3.0);
            for (tone, text) in &state.status {
                widgets::note(ui, *tone, &say(text));
            }
            if state.status.is_empty() {
                ui.weak(tr!("status-ready"));
            }
        },
    );
}
