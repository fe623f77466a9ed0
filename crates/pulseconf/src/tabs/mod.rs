//! The middle of the window.
//!
//! A tab is a variant of [`Tab`] with a place in [`Tab::available`], a file here, and an arm in each
//! `match` below.

mod console;
mod info;
mod journal;
mod months;
mod plan;
mod pulse_check;
mod records;
mod sheet;
mod site;
mod terminals;

use eframe::egui::{Key, Modifiers, Separator, Ui};
use pulseconf_core::Field;

use crate::state::State;
use crate::state::command::Command;
use crate::state::tab::Tab;
use crate::widgets::Control;

#[derive(Default)]
pub struct Tabs {
    info: info::Info,
    months: months::Months,
    records: records::RecordsTab,
    pulse_check: pulse_check::PulseCheck,
    site: site::SiteTab,
    plan: plan::PlanTab,
    journal: journal::JournalTab,
    console: console::Console,
}

impl Tabs {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        let command = ui.horizontal_wrapped(|ui| strip(ui, state)).inner;
        command.into_iter().for_each(|command| state.obey(command));
        ui.add_space(2.0);
        let mut command = None;
        ui.push_id(state.tab(), |ui| match state.tab() {
            Tab::Info => self.info.ui(ui, state),
            Tab::Sheet(number) => sheet::ui(ui, state, number),
            Tab::Months => self.months.ui(ui, state),
            Tab::Records => self.records.ui(ui, state),
            Tab::PulseCheck => self.pulse_check.ui(ui, state),
            Tab::Site => command = self.site.ui(ui, state),
            Tab::Plan => command = self.plan.ui(ui, state),
            Tab::Journal => self.journal.ui(ui, state),
            Tab::Console => self.console.ui(ui, state),
        });
        if let Some(command) = command {
            state.obey(command);
            ui.ctx().request_repaint();
        }
    }
}

fn strip(ui: &mut Ui, state: &State) -> Option<Command> {
    let (shown, mut command) = (state.tab(), None);
    ui.spacing_mut().item_spacing.x = 2.0;
    for tab in Tab::available(state) {
        if tab == Tab::Site {
            ui.add(Separator::default().spacing(14.0));
        }
        command = control(tab, state).tab(ui, shown == tab).then_some(Command::Show(tab)).or(command);
    }
    let mut inputs = state.device.opened.iter().flat_map(|opened| &opened.device.inputs);
    if shown.is_of_device()
        && !state.site.next.is_empty()
        && inputs.any(|input| state.line_of(input).is_some())
    {
        ui.add_space(14.0);
        let by_key =
            state.dialog.is_none() && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::F8));
        if Control::new("site-next").enabled(state.is_idle()).button(ui) || by_key {
            command = Some(Command::OpenLines(state.site.next.clone()));
        }
    }
    command
}

/// The button that opens `tab`.
fn control(tab: Tab, state: &State) -> Control {
    match (tab, &state.device.opened) {
        (Tab::Sheet(number), Some(opened)) => {
            let edited = opened.device.input(number).is_ok_and(|input| opened.review(input).has_edits());
            let name = match opened.device.pulse_inputs() {
                [] if opened.device.model.has(Field::Clock) => tr!("tab-addresses-and-clock"),
                [] => tr!("tab-addresses"),
                _ => tr!("tab-sheet", number = number),
            };
            Control::labelled("tab-sheet", &format!("{name}{}", if edited { " ●" } else { "" }))
        }
        (Tab::Info | Tab::Sheet(_), _) => Control::new("tab-info"),
        (Tab::Months, _) => Control::new("tab-months"),
        (Tab::Records, _) => Control::new("tab-records"),
        (Tab::PulseCheck, _) => Control::new("tab-pulse-check"),
        (Tab::Plan, _) => Control::new("tab-plan"),
        (Tab::Site, _) => {
            let mark = if state.site.rounds.series.is_some() { " ●" } else { "" };
            Control::labelled("tab-site", &format!("{}{mark}", tr!("tab-site")))
        }
        (Tab::Journal, _) => Control::new("tab-journal"),
        (Tab::Console, _) => Control::new("tab-console"),
    }
}
