//! The devices that the firmware can be, and the figures in which they differ.

use core::time::Duration;

use mbus_proto::family::{hri, hydro, m1, m2};
use mbus_proto::{Baud, Bcd, Manufacturer};

use crate::Input;

/// A personality of the firmware.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// Relay PadPuls M2: two ports, each a slave of its own.
    PadPulsM2,
    /// Relay PadPuls M4: the same with four ports.
    PadPulsM4,
    /// Relay PadPuls M1: one input.
    PadPulsM1,
    /// HYDRO-PORT Pulse: two inputs behind one primary address, and an optical interface.
    HydroPort,
    /// IZAR PORT PULSE MINI: its successor, without the optical interface.
    IzarPort,
    /// Sensus HRI: a water meter's pick-up.
    Hri,
    /// Relay PadPuls M2 of version 42: with monthly values, a due date per port and 9600 baud.
    PadPulsM2V42,
}

/// The models that share their telegrams.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    M2,
    M1,
    Hydro,
    Hri,
}

impl Model {
    /// Every model.
    pub const ALL: &[Self] = &[
        Self::PadPulsM2,
        Self::PadPulsM4,
        Self::PadPulsM1,
        Self::HydroPort,
        Self::IzarPort,
        Self::Hri,
        Self::PadPulsM2V42,
    ];

    /// The name on the command line, such as `padpuls-m2`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::PadPulsM2 => "padpuls-m2",
            Self::PadPulsM4 => "padpuls-m4",
            Self::PadPulsM1 => "padpuls-m1",
            Self::HydroPort => "hydro-port",
            Self::IzarPort => "izar-port",
            Self::Hri => "hri",
            Self::PadPulsM2V42 => "padpuls-m2-42",
        }
    }

    /// How many pulse inputs it has.
    pub const fn inputs(self) -> usize {
        match self {
            Self::PadPulsM1 | Self::Hri => 1,
            Self::PadPulsM2 | Self::PadPulsM2V42 | Self::HydroPort | Self::IzarPort => 2,
            Self::PadPulsM4 => 4,
        }
    }

    /// The rates that it detects by itself, slowest first. It is deaf at all others.
    pub const fn bauds(self) -> &'static [Baud] {
        match self {
            Self::PadPulsM1 | Self::PadPulsM2V42 => &[Baud::B300, Baud::B2400, Baud::B9600],
            _ => &[Baud::B300, Baud::B2400],
        }
    }

    pub(crate) const fn family(self) -> Family {
        match self {
            Self::PadPulsM2 | Self::PadPulsM2V42 | Self::PadPulsM4 => Family::M2,
            Self::PadPulsM1 => Family::M1,
            Self::HydroPort | Self::IzarPort => Family::Hydro,
            Self::Hri => Family::Hri,
        }
    }

    pub(crate) const fn manufacturer(self) -> Manufacturer {
        match self.family() {
            Family::M2 | Family::M1 => Manufacturer::REL,
            Family::Hydro => Manufacturer::HYD,
            Family::Hri => Manufacturer::SPX,
        }
    }

    pub(crate) const fn version(self) -> u8 {
        match self {
            Self::PadPulsM2 => 0x41,
            Self::PadPulsM2V42 => m2::VERSION_42,
            Self::PadPulsM4 => 0x12,
            Self::PadPulsM1 => 0x08,
            Self::HydroPort | Self::IzarPort => hydro::VERSION,
            Self::Hri => hri::VERSION,
        }
    }

    pub(crate) const fn is_version_42(self) -> bool {
        matches!(self, Self::PadPulsM2V42)
    }

    /// The count after which a counter starts again at 0.
    pub(crate) const fn max_counter(self) -> u64 {
        match self.family() {
            Family::M2 => m2::Counter::MAX,
            Family::M1 => m1::Counter::MAX,
            Family::Hydro => hydro::Counter::MAX,
            Family::Hri => Bcd::<6>::MAX,
        }
    }

    /// How long the unprotect button has to be held.
    pub(crate) const fn unprotect_time(self) -> Duration {
        match self.family() {
            Family::M2 => Duration::from_secs(4),
            _ => Duration::ZERO,
        }
    }

    /// Whether an input of this model can hold these values.
    pub(crate) fn holds(self, input: &Input) -> bool {
        let Input { numerator, denominator, .. } = *input;
        let scale_fits = match self.family() {
            Family::M2 => m2::PulseValue::new(numerator, denominator).is_some(),
            Family::M1 => m1::PulseValue::new(numerator, denominator).is_some(),
            Family::Hydro => hydro::PulseValue::new(numerator, denominator).is_some(),
            Family::Hri => (numerator, denominator) == (1, 1) && hri::VIFS.contains(&input.unit.vif()),
        };
        scale_fits && input.counter.max(input.due_counter) <= self.max_counter()
    }
}
