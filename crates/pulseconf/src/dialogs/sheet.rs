//! The choice among the sheets of a workbook.

use eframe::egui::Context;

use super::frame::{self, Flow};
use crate::state::State;
use crate::state::dialog::SheetForm;
use crate::widgets::{self, Control};

pub fn show(ctx: &Context, state: &mut State, form: &mut SheetForm) -> Flow {
    frame::show(ctx, &tr!("file-plan"), frame::NARROW, |ui| {
        ui.label(tr!("plan-choose-sheet"));
        let mut chosen = None;
        widgets::scroll_beyond(ui, "sheets", frame::list_height(ui), |ui| {
            let is_pressed =
                |name: &&String| Control::labelled("plan-choose-sheet", &name.replace('&', "+")).button(ui);
            chosen = form.names.iter().filter(is_pressed).last().cloned();
        });
        frame::buttons(ui, "cancel", |_| {
            let Some(then) = form.then.take_if(|_| chosen.is_some()) else { return Flow::Stay };
            then(state, chosen);
            Flow::Close
        })
    })
}
