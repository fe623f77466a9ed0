//! The middle of the window.
//!
//! A tab is a variant of [`Tab`] with a place in [`Tab::available`], a file here, and an arm in each
//! `match` below.

mod bus;
mod console;
mod findings;
mod info;
mod journal;
mod months;
mod plan;
mod pulse_check;
mod readout;
mod records;
mod sheet;
mod terminals;

use eframe::egui::{Separator, Ui};
use pulseconf_core::Field;

use crate::state::State;
use crate::state::tab::Tab;
use crate::widgets::Control;

#[derive(Default)]
pub struct Tabs {
    info: info::Info,
    months: months::Months,
    records: records::RecordsTab,
    pulse_check: pulse_check::PulseCheck,
    bus: bus::BusTab,
    plan: plan::PlanTab,
    readout: readout::ReadoutTab,
    journal: journal::JournalTab,
    console: console::Console,
}

impl Tabs {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        let tabs = Tab::available(state);
        if !tabs.contains(&state.tab) {
            state.tab = Tab::Info;
        }
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for tab in tabs {
                // The tabs before this one are about the open device.
                if tab == Tab::Bus {
                    ui.add(Separator::default().spacing(14.0));
                }
                if control(tab, state).tab(ui, state.tab == tab) {
                    state.tab = tab;
                }
            }
        });
        ui.add_space(2.0);
        ui.push_id(state.tab, |ui| match state.tab {
            Tab::Info => self.info.ui(ui, state),
            Tab::Sheet(number) => sheet::ui(ui, state, number),
            Tab::Months => self.months.ui(ui, state),
            Tab::Records => self.records.ui(ui, state),
            Tab::PulseCheck => self.pulse_check.ui(ui, state),
            Tab::Bus => self.bus.ui(ui, state),
            Tab::Plan => self.plan.ui(ui, state),
            Tab::Findings => findings::ui(ui, state),
            Tab::Readout => self.readout.ui(ui, state),
            Tab::Journal => self.journal.ui(ui, state),
            Tab::Console => self.console.ui(ui, state),
        });
    }
}

/// The button that opens `tab`.
fn control(tab: Tab, state: &State) -> Control {
    match (tab, &state.opened) {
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
        (Tab::Bus, _) => Control::new("tab-bus"),
        (Tab::Plan, _) => Control::new("tab-plan"),
        (Tab::Findings, _) => Control::new("tab-findings"),
        (Tab::Readout, _) => {
            let mark = if state.series.is_some() { " ●" } else { "" };
            Control::labelled("tab-readout", &format!("{}{mark}", tr!("tab-readout")))
        }
        (Tab::Journal, _) => Control::new("tab-journal"),
        (Tab::Console, _) => Control::new("tab-console"),
    }
}
