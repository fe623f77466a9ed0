//! A meter's optical interface: which light wakes it, and for how long.

use std::ops::RangeInclusive;
use std::time::Duration;

use mbus_link::{Optical, Parity};
use mbus_proto::Baud;

/// How long an interface that was woken by 55 listens after a telegram.
const AWAKE: Duration = Duration::from_secs(4);
const SHORTEST_ZVEI: Duration = Duration::from_millis(2100);
/// The pause that an Itron or Allmess meter is given. Its limits are assumed.
const LONG_PAUSE: RangeInclusive<Duration> = Duration::from_millis(300)..=Duration::from_millis(500);
/// 240 characters at 2400 baud.
const SHORTEST_ZEROS: Duration = Duration::from_millis(1095);

/// One character repeated without a gap, and the pause between it and a request.
#[derive(Clone, Copy)]
pub(crate) struct Light {
    pub(crate) byte: u8,
    pub(crate) parity: Parity,
    pub(crate) length: Duration,
    pub(crate) pause: Duration,
}

#[derive(Clone, Debug)]
pub(crate) struct Eye {
    mode: Optical,
    /// How long a wake-up has to be, if longer than usual.
    pub(crate) needs: Option<Duration>,
    awake_until: Duration,
}

impl Eye {
    pub(crate) fn new(mode: Optical) -> Self {
        Self { mode, needs: None, awake_until: Duration::ZERO }
    }

    /// Whether it hears a request that ends at `now`, after `light`.
    pub(crate) fn hears(&mut self, now: Duration, baud: Baud, light: Option<Light>) -> bool {
        match self.mode {
            Optical::HydroPort => true,
            Optical::Nul => light.is_some_and(|light| {
                (light.byte, light.parity) == (0x00, Parity::Even)
                    && light.length >= self.needs.unwrap_or(SHORTEST_ZEROS)
                    && light.pause < baud.bits(11)
            }),
            Optical::Zvei => {
                let pause = if self.needs.is_some() { LONG_PAUSE } else { baud.bits(33)..=baud.bits(330) };
                let is_woken = light.is_some_and(|light| {
                    (light.byte, light.parity) == (0x55, Parity::None)
                        && light.length >= self.needs.unwrap_or(SHORTEST_ZVEI)
                        && pause.contains(&light.pause)
                });
                let is_awake = is_woken || now < self.awake_until;
                if is_awake {
                    self.awake_until = now + AWAKE;
                }
                is_awake
            }
        }
    }
}
