//! Asks before something that cannot be undone, and says why.

use eframe::egui::{Context, Ui};

use super::frame::{self, Flow};
use crate::language::say;
use crate::state::State;
use crate::state::dialog::Question;
use crate::widgets::{self, Control};

/// A reason with more lines is a list, and gets a wider box so that it fits the screen.
const MANY_LINES: usize = 4;
const WIDE: f32 = 900.0;

pub fn show(ctx: &Context, state: &mut State, question: &mut Question) -> Flow {
    let width = if say(&question.reason).lines().count() > MANY_LINES { WIDE } else { frame::NARROW };
    frame::show(ctx, &say(&question.title), width, |ui| contents(ui, state, question))
}

fn contents(ui: &mut Ui, state: &mut State, question: &mut Question) -> Flow {
    let height = ui.ctx().content_rect().height() - 140.0;
    widgets::scroll_beyond(ui, "reason", height, |ui| drop(ui.label(say(&question.reason))));
    frame::buttons(ui, "cancel", |ui| {
        let mut button = |label: &'static str| {
            if question.default != Some(label) {
                return Control::new(label).button(ui);
            }
            let id = ui.next_auto_id();
            let is_pressed = Control::new(label).main_button(ui);
            frame::focus_if_free(ui, id);
            is_pressed
        };
        let pressed: Vec<bool> = question.answers.iter().map(|(label, _)| button(label)).collect();
        let Some(index) = pressed.iter().position(|pressed| *pressed) else { return Flow::Stay };
        question.answers.swap_remove(index).1(state);
        Flow::Close
    })
}
