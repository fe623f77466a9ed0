//! From the levels on the pins to pulses: debouncing, and the tariff signal.

use super::{INPUTS, Micros};
use crate::Model;

/// The tariff signal counts once it has been closed for this long, which every mains half-wave is.
const TARIFF_ATTACK: Micros = 2_000;
/// It then holds for this long: two cycles of 50 Hz and a margin.
const TARIFF_HOLD: Micros = 50_000;

/// One sample of the input pins.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pins {
    /// The two contacts.
    pub closed: [bool; INPUTS],
    /// Whether the unprotect button is down.
    pub button: bool,
    /// Whether the transceiver reports that the bus has no power.
    pub power_fail: bool,
}

/// What the samples since the last [`Sampler::take`] came to.
#[derive(Clone, Copy, Debug, Default)]
pub struct Signals {
    pub(super) pulses: [u16; INPUTS],
    pub(super) closed: [bool; INPUTS],
    /// The second contact, read as a static or alternating tariff signal.
    pub(super) tariff: bool,
    pub(super) button: bool,
    pub(super) power_fail: bool,
}

/// After an edge a contact is ignored for `bounce`. Then it has to keep the new level, or the edge was
/// interference.
#[derive(Clone, Copy, Debug)]
struct Timing {
    period: Micros,
    bounce: Micros,
    keep_closed: Micros,
    keep_open: Micros,
}

#[derive(Clone, Copy, Debug)]
struct Contact {
    closed: bool,
    edge_at: Option<Micros>,
}

impl Contact {
    /// `true` if this sample completes a pulse.
    fn sample(&mut self, now: Micros, closed: bool, timing: &Timing) -> bool {
        let changed = closed != self.closed;
        let Some(edge_at) = self.edge_at else {
            self.edge_at = changed.then_some(now);
            return false;
        };
        let Some(kept) = now.wrapping_sub(edge_at).checked_sub(timing.bounce) else { return false };
        if changed && kept < if closed { timing.keep_closed } else { timing.keep_open } {
            return false;
        }
        *self = Self { closed, edge_at: None };
        changed && closed
    }
}

/// Debounces the inputs as the model's manual says.
#[derive(Clone, Debug)]
pub struct Sampler {
    timing: Timing,
    contacts: [Contact; INPUTS],
    /// Whether the tariff signal is a plain contact, and never half-waves.
    static_tariff: bool,
    /// This and the next are counted in sampling periods, not by the clock. So the tariff does not drop out
    /// while the processor is halted for a flash write.
    tariff_closed_for: Micros,
    tariff_holds_for: Micros,
    signals: Signals,
}

impl Sampler {
    /// `None` for the M4 and the HRI, whose timing is not published.
    pub const fn new(model: Model) -> Option<Self> {
        let (period, bounce, keep_closed, keep_open) = match model {
            Model::PadPulsM2 | Model::PadPulsM2V42 => (500, 5_000, 1_000, 1_000),
            Model::PadPulsM1 => (500, 1_200, 1_000, 1_000),
            Model::HydroPort | Model::IzarPort => (256, 3_200, 1_600, 0),
            Model::PadPulsM4 | Model::Hri => return None,
        };
        Some(Self {
            timing: Timing { period, bounce, keep_closed, keep_open },
            // A contact that is closed at the start was counted before the power went.
            contacts: [Contact { closed: true, edge_at: None }; INPUTS],
            static_tariff: model.is_version_42(),
            tariff_closed_for: 0,
            tariff_holds_for: 0,
            signals: Signals {
                pulses: [0; INPUTS],
                closed: [false; INPUTS],
                tariff: false,
                button: false,
                power_fail: false,
            },
        })
    }

    /// How often [`Self::sample`] has to be called.
    pub const fn period(&self) -> Micros {
        self.timing.period
    }

    /// Takes a sample.
    pub fn sample(&mut self, now: Micros, pins: Pins) {
        for ((contact, pulses), closed) in
            self.contacts.iter_mut().zip(&mut self.signals.pulses).zip(pins.closed)
        {
            *pulses = pulses.saturating_add(contact.sample(now, closed, &self.timing).into());
        }
        let [_, tariff] = pins.closed;
        self.tariff_closed_for =
            if tariff { self.tariff_closed_for.saturating_add(self.period()) } else { 0 };
        self.tariff_holds_for = match self.tariff_closed_for {
            TARIFF_ATTACK.. => TARIFF_HOLD,
            _ => self.tariff_holds_for.saturating_sub(self.period()),
        };
        (self.signals.button, self.signals.power_fail) = (pins.button, pins.power_fail);
    }

    /// The present levels, and the pulses since the last call.
    pub fn take(&mut self) -> Signals {
        let closed @ [_, second] = self.contacts.map(|contact| contact.closed);
        Signals {
            pulses: core::mem::take(&mut self.signals.pulses),
            closed,
            tariff: if self.static_tariff { second } else { self.tariff_holds_for > 0 },
            ..self.signals
        }
    }
}
