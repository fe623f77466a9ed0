//! Which tabs there are.

use super::State;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tab {
    Info,
    /// The sheet of this input.
    Sheet(u8),
    Months,
    Records,
    PulseCheck,
    Site,
    Plan,
    Journal,
    Console,
}

impl Tab {
    pub fn available(state: &State) -> Vec<Self> {
        let mut tabs = vec![Self::Info];
        if let Some(opened) = &state.device.opened {
            tabs.extend(opened.device.inputs.iter().map(|input| Self::Sheet(input.number)));
            let has_months = !opened.months.is_empty()
                || opened.device.inputs.iter().any(|input| opened.device.stores_months(input.number));
            tabs.extend(has_months.then_some(Self::Months));
            tabs.push(Self::Records);
            tabs.extend((!opened.device.pulse_inputs().is_empty()).then_some(Self::PulseCheck));
        }
        tabs.extend([Self::Site, Self::Plan, Self::Journal, Self::Console]);
        tabs
    }

    /// Whether it is about the open device.
    pub fn is_of_device(self) -> bool {
        !matches!(self, Self::Site | Self::Plan | Self::Journal | Self::Console)
    }
}

impl State {
    /// The one that is shown.
    pub fn tab(&self) -> Tab {
        Some(self.tab).filter(|tab| Tab::available(self).contains(tab)).unwrap_or(Tab::Info)
    }
}
