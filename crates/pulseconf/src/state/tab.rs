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
    Bus,
    Plan,
    Findings,
    Readout,
    Journal,
    Console,
}

impl Tab {
    pub fn available(state: &State) -> Vec<Self> {
        let mut tabs = vec![Self::Info];
        if let Some(opened) = &state.opened {
            tabs.extend(opened.device.inputs.iter().map(|input| Self::Sheet(input.number)));
            let has_months = !opened.months.is_empty()
                || opened.device.inputs.iter().any(|input| opened.device.stores_months(input.number));
            tabs.extend(has_months.then_some(Self::Months));
            tabs.push(Self::Records);
            tabs.extend((!opened.device.pulse_inputs().is_empty()).then_some(Self::PulseCheck));
        }
        tabs.extend([Self::Bus, Self::Plan]);
        tabs.extend(state.findings.is_some().then_some(Self::Findings));
        tabs.extend([Self::Readout, Self::Journal, Self::Console]);
        tabs
    }
}
