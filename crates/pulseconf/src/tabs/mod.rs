//! The middle of the window.

mod bus;
mod console;
mod info;
mod journal;
mod months;
mod plan;
mod pulse_check;
mod records;
mod sheet;
mod terminals;

use eframe::egui::{Separator, Ui};

use crate::state::State;
use crate::widgets::Control;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tab {
    Info,
    /// The sheet of this input.
    Sheet(u8),
    Months,
    Records,
    PulseCheck,
    Bus,
    Plan,
    Journal,
    Console,
}

impl Tab {
    pub fn available(state: &State) -> Vec<Self> {
        let mut tabs = vec![Self::Info];
        if let Some(opened) = &state.opened {
            tabs.extend(opened.device.inputs.iter().map(|input| Self::Sheet(input.number)));
            let has_months =
                opened.device.inputs.iter().any(|input| opened.device.stores_months(input.number));
            tabs.extend(has_months.then_some(Self::Months));
            tabs.push(Self::Records);
            tabs.extend((!opened.device.pulse_inputs().is_empty()).then_some(Self::PulseCheck));
        }
        tabs.extend([Self::Bus, Self::Plan, Self::Journal, Self::Console]);
        tabs
    }

    fn control(self, state: &State) -> Control {
        match (self, &state.opened) {
            (Self::Sheet(number), Some(opened)) => {
                let edited = opened.device.input(number).is_ok_and(|input| opened.review(input).has_edits());
                let name = if opened.device.pulse_inputs().is_empty() {
                    tr!("tab-addresses")
                } else {
                    tr!("tab-sheet", number = number)
                };
                Control::labelled("tab-sheet", &format!("{name}{}", if edited { " ●" } else { "" }))
            }
            (Self::Info | Self::Sheet(_), _) => Control::new("tab-info"),
            (Self::Months, _) => Control::new("tab-months"),
            (Self::Records, _) => Control::new("tab-records"),
            (Self::PulseCheck, _) => Control::new("tab-pulse-check"),
            (Self::Bus, _) => Control::new("tab-bus"),
            (Self::Plan, _) => Control::new("tab-plan"),
            (Self::Journal, _) => Control::new("tab-journal"),
            (Self::Console, _) => Control::new("tab-console"),
        }
    }
}

#[derive(Default)]
pub struct Tabs {
    info: info::Info,
    months: months::Months,
    pulse_check: pulse_check::PulseCheck,
    bus: bus::BusTab,
    plan: plan::PlanTab,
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
                if tab.control(state).tab(ui, state.tab == tab) {
                    state.tab = tab;
                }
            }
        });
        ui.add_space(2.0);
        ui.push_id(state.tab, |ui| match state.tab {
            Tab::Info => self.info.ui(ui, state),
            Tab::Sheet(number) => sheet::ui(ui, state, number),
            Tab::Months => self.months.ui(ui, state),
            Tab::Records => records::ui(ui, state),
            Tab::PulseCheck => self.pulse_check.ui(ui, state),
            Tab::Bus => self.bus.ui(ui, state),
            Tab::Plan => self.plan.ui(ui, state),
            Tab::Journal => self.journal.ui(ui, state),
            Tab::Console => self.console.ui(ui, state),
        });
    }
}
