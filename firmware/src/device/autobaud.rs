//! Finds the master's baud rate in the first character of a frame.
//!
//! A request starts with 10 or 68. Each has its own rhythm of edges, which no character at a rate four
//! times higher or lower can imitate. Both end in a high parity bit, so the last edge comes two bits
//! before the next character: time enough to switch the serial port and lose nothing.

use mbus_proto::Baud;

use super::{Micros, SECOND};
use crate::Model;

/// Each start character, with the number of bits from one of its edges to the next, latest first.
const STARTS: [(u8, &[u32]); 2] = [(0x10, &[3, 1, 5]), (0x68, &[1, 2, 1, 1, 4])];
/// How far the time between two edges may be off, in millionths of a bit.
const TOLERANCE: u32 = 400_000;

/// Watches the edges on the receive pin.
#[derive(Clone, Debug)]
pub struct BaudDetector {
    rates: &'static [Baud],
    baud: Baud,
    last_edge: Micros,
    /// The times between the latest edges, the last one first.
    stretches: [u16; 5],
}

impl BaudDetector {
    /// A detector for the model's rates, for a port that is at 2400 baud.
    pub const fn new(model: Model) -> Self {
        Self { rates: model.bauds(), baud: Baud::B2400, last_edge: 0, stretches: [0; 5] }
    }

    /// Takes an edge. If it ends a start character at a new rate, the port has to be switched at once,
    /// and rate and character passed on as [`super::Received::Retuned`].
    pub fn edge(&mut self, now: Micros, rising: bool) -> Option<(Baud, u8)> {
        let [a, b, c, d, _] = self.stretches;
        self.stretches = [u16::try_from(now.wrapping_sub(self.last_edge)).unwrap_or(u16::MAX), a, b, c, d];
        self.last_edge = now;
        if !rising {
            return None;
        }
        let mut others = self.rates.iter().filter(|&&baud| baud != self.baud);
        let (baud, start) = others.find_map(|&baud| Some((baud, self.start_at(baud)?)))?;
        self.baud = baud;
        Some((baud, start))
    }

    fn start_at(&self, baud: Baud) -> Option<u8> {
        let fits =
            |(bits, &time): (&u32, &u16)| (u32::from(time) * baud.rate()).abs_diff(bits * SECOND) < TOLERANCE;
        STARTS.iter().find(|(_, bits)| bits.iter().zip(&self.stretches).all(fits)).map(|(start, _)| *start)
    }
}
