//! Windows that hold up the rest until they are answered.
//!
//! A dialog is a variant of [`Dialog`], a file here, and an arm in [`show`]. One that only asks needs none of
//! these: see [`State::ask`].

mod assistant;
mod exchange;
mod frame;
mod guide;
mod help;
mod options;
mod path_prompt;
mod question;
mod renumber;
mod replace;
mod report;
mod reset;
mod restore;
mod sheet;

use eframe::egui::Context;

use crate::state::State;
use crate::state::dialog::Dialog;
use frame::Flow;

/// Draws the open dialog, if there is one.
pub fn show(ctx: &Context, state: &mut State) {
    let Some(mut dialog) = state.dialog.take() else { return };
    let flow = match &mut dialog {
        Dialog::Assistant(form) => assistant::show(ctx, state, form),
        Dialog::Exchange(number) => exchange::show(ctx, state, *number),
        Dialog::Guide => guide::show(ctx),
        Dialog::Help => help::show(ctx, state),
        Dialog::Options => options::show(ctx, state),
        Dialog::Path(form) => path_prompt::show(ctx, state, form),
        Dialog::Question(question) => question::show(ctx, state, question),
        Dialog::Renumber(moves) => renumber::show(ctx, state, moves),
        Dialog::Replace(form) => replace::show(ctx, state, form),
        Dialog::Report(report) => report::show(ctx, state, report),
        Dialog::Sheet(form) => sheet::show(ctx, state, form),
        Dialog::Reset(form) => reset::show(ctx, state, form),
        Dialog::Restore(backup, choice) => restore::show(ctx, state, backup, choice),
    };
    match flow {
        // A dialog that was opened meanwhile takes its place.
        Flow::Stay => state.dialog = state.dialog.take().or(Some(dialog)),
        Flow::Close => {
            // The next dialog may have the same title, and another control with the same id.
            ctx.memory_mut(|memory| memory.focused().inspect(|id| memory.surrender_focus(*id)));
            ctx.request_repaint();
        }
    }
}
