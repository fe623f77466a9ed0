//! The slaves' side of the cable, bit by bit. A 0 bit (space) from any slave overrides the 1 bits (mark) of
//! the others, and the master's UART reads the result.

use std::time::Duration;

use mbus_proto::Baud;

const CHARACTER_BITS: u32 = 11;

/// Characters that one slave sends without a pause.
struct Burst {
    start: Duration,
    bit: Duration,
    bytes: Vec<u8>,
}

impl Burst {
    fn bits(&self) -> u32 {
        self.bytes.len() as u32 * CHARACTER_BITS
    }

    /// Whether bit `index` is a 1. Each character is a start bit, eight data bits, even parity and a stop
    /// bit. After the last one the line rests at 1.
    fn is_mark(&self, index: u32) -> bool {
        self.bytes.get((index / CHARACTER_BITS) as usize).is_none_or(|byte| match index % CHARACTER_BITS {
            0 => false,
            bit @ 1..=8 => byte >> (bit - 1) & 1 == 1,
            9 => byte.count_ones() % 2 == 1,
            _ => true,
        })
    }

    fn index(&self, time: Duration) -> Option<u32> {
        let bits = time.checked_sub(self.start)?.as_nanos() / self.bit.as_nanos();
        Some(bits.try_into().unwrap_or(u32::MAX))
    }

    fn first_space(&self, from: Duration) -> Option<Duration> {
        let index = (self.index(from).unwrap_or(0)..self.bits()).find(|index| !self.is_mark(*index))?;
        Some(from.max(self.start + self.bit * index))
    }
}

/// What the master's UART makes of eleven bit times.
pub(crate) struct Character {
    /// When the stop bit is sampled.
    pub(crate) end: Duration,
    pub(crate) byte: u8,
    /// The parity or the stop bit is wrong.
    pub(crate) damaged: bool,
}

#[derive(Default)]
pub(crate) struct Wire {
    bursts: Vec<Burst>,
    /// From when the UART looks for a start bit.
    idle_from: Duration,
}

impl Wire {
    pub(crate) fn send(&mut self, start: Duration, baud: Baud, bytes: Vec<u8>) {
        self.bursts.push(Burst { start, bit: baud.bits(1), bytes });
    }

    /// The next character, without taking it. It can still change if another slave is made to send before
    /// it ends.
    pub(crate) fn peek(&self, baud: Baud) -> Option<Character> {
        let start = self.bursts.iter().filter_map(|burst| burst.first_space(self.idle_from)).min()?;
        let middle = |index: u32| start + baud.bits(2 * index + 1) / 2;
        let is_mark = |index: u32| {
            self.bursts.iter().all(|burst| burst.index(middle(index)).is_none_or(|at| burst.is_mark(at)))
        };
        let byte = (1..=8).rev().fold(0, |byte: u8, index| byte << 1 | u8::from(is_mark(index)));
        let damaged = is_mark(9) != (byte.count_ones() % 2 == 1) || !is_mark(10);
        Some(Character { end: middle(10), byte, damaged })
    }

    /// Moves on behind a character that was peeked.
    pub(crate) fn take(&mut self, character: &Character) {
        self.idle_from = character.end;
        self.bursts.retain(|burst| burst.start + burst.bit * burst.bits() > character.end);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What is read of two bursts that start `apart` half bits from each other.
    fn mixed(first: &[u8], second: &[u8], apart: u32) -> Vec<(u8, bool)> {
        let (mut wire, baud) = (Wire::default(), Baud::B2400);
        wire.send(Duration::ZERO, baud, first.to_vec());
        wire.send(baud.bits(apart) / 2, baud, second.to_vec());
        std::iter::from_fn(|| wire.peek(baud).inspect(|character| wire.take(character)))
            .map(|character| (character.byte, character.damaged))
            .collect()
    }

    #[test]
    fn overlapping_characters_mix_as_on_a_cable() {
        assert_eq!(mixed(&[0xE5], &[0xE5], 0), [(0xE5, false)]);
        assert_eq!(mixed(&[0xE5], &[0xE5], 22), [(0xE5, false), (0xE5, false)]);
        assert_eq!(mixed(&[0x0F, 0x16], &[0x3D], 0), [(0x0D, true), (0x16, false)]);
        assert_eq!(mixed(&[0xE5], &[0xE5], 4), [(0x85, false)]);
    }
}
