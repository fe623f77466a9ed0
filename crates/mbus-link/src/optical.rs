//! What a meter needs before it answers through an optical head.

use std::fmt;
use std::str::FromStr;

/// The ways to make an optical interface answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Optical {
    /// 2.2 s or more of 55 without parity, whenever the meter may be asleep.
    Zvei,
    /// 1.1 s or more of 00 with parity, directly before every request.
    Nul,
    /// No wake-up, but a telegram that turns on the transmit diode.
    HydroPort,
}

impl Optical {
    /// Every mode.
    pub const ALL: [Self; 3] = [Self::Zvei, Self::Nul, Self::HydroPort];

    /// The byte that the wake-up repeats.
    pub const fn wake_up_byte(self) -> Option<u8> {
        match self {
            Self::Zvei => Some(0x55),
            Self::Nul => Some(0x00),
            Self::HydroPort => None,
        }
    }
}

impl fmt::Display for Optical {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Zvei => "zvei",
            Self::Nul => "nul",
            Self::HydroPort => "hydro-port",
        })
    }
}

/// Text that names no optical mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the optical modes are zvei, nul and hydro-port")]
pub struct BadOptical;

impl FromStr for Optical {
    type Err = BadOptical;

    fn from_str(text: &str) -> Result<Self, BadOptical> {
        Self::ALL.into_iter().find(|mode| mode.to_string().eq_ignore_ascii_case(text)).ok_or(BadOptical)
    }
}
