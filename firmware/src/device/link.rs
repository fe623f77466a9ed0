//! The slave's end of the line: characters to frames, and replies to characters, each at its time.

use mbus_proto::{Baud, Deframer, Frame, FrameBuf, FrameError, Piece};

use super::{Board, Micros, Received, SECOND};
use crate::Reply;

/// A reply starts this many bits after the request; the standard wants 11 at least.
const REPLY_BITS: u32 = 13;
/// This many bits without a new character end a frame. Between frames there are 33 idle bits, and
/// then 11 more until the first character is complete.
const IDLE_BITS: u32 = 33;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Listening,
    /// The rest of a damaged frame may look like a request, and is ignored.
    Discarding,
    /// A reply waits for its time.
    Pausing,
    /// This many characters of the reply have gone out.
    Sending(usize),
}

pub(super) struct Link {
    phase: Phase,
    bit: Micros,
    last_heard: Micros,
    deframer: Deframer,
    reply: heapless::Vec<u8, { Frame::MAX_LEN }>,
}

impl Default for Link {
    fn default() -> Self {
        let (deframer, reply) = Default::default();
        Self { phase: Phase::Listening, bit: bit_time(Baud::B2400), last_heard: 0, deframer, reply }
    }
}

fn bit_time(baud: Baud) -> Micros {
    SECOND.checked_div(baud.rate()).unwrap_or(SECOND)
}

impl Link {
    pub fn is_sending(&self) -> bool {
        matches!(self.phase, Phase::Sending(_))
    }

    /// Moves the reply on.
    pub fn transmit(&mut self, now: Micros, board: &mut impl Board) {
        if self.phase == Phase::Pausing && now.wrapping_sub(self.last_heard) >= REPLY_BITS * self.bit {
            self.phase = Phase::Sending(0);
        }
        if let Phase::Sending(sent) = self.phase
            && self.reply.get(sent).is_some_and(|&byte| board.transmit(byte))
        {
            self.phase =
                if sent + 1 < self.reply.len() { Phase::Sending(sent + 1) } else { Phase::Listening };
        }
    }

    /// Fetches what has come in, and has each intact frame handled.
    pub fn receive(&mut self, board: &mut impl Board, mut handle: impl FnMut(&Frame<'_>) -> Reply) {
        while let Some(received) = board.receive() {
            match (received, self.phase) {
                (Received::Retuned(baud, byte), _) => {
                    (self.bit, self.phase) = (bit_time(baud), Phase::Listening);
                    self.deframer.clear();
                    self.deframer.push(byte);
                }
                // The line is half duplex: this is the reply's echo, or noise.
                (_, Phase::Pausing | Phase::Sending(_)) => continue,
                (Received::Byte(byte), Phase::Listening) => self.deframer.push(byte),
                _ => self.phase = Phase::Discarding,
            }
            self.last_heard = board.now();
            self.take_frames(&mut handle);
        }
        if board.now().wrapping_sub(self.last_heard) >= IDLE_BITS * self.bit {
            self.deframer.clear();
            if self.phase == Phase::Discarding {
                self.phase = Phase::Listening;
            }
        }
    }

    fn take_frames(&mut self, handle: &mut impl FnMut(&Frame<'_>) -> Reply) {
        while self.phase == Phase::Listening
            && let Some(piece) = self.deframer.pop()
        {
            match piece {
                Piece::Frame(frame, _) => {
                    self.reply = on_one_line(handle(&frame));
                    if !self.reply.is_empty() {
                        self.phase = Phase::Pausing;
                    }
                }
                Piece::Noise(FrameError::Start(_), _) => {}
                Piece::Noise(..) => self.phase = Phase::Discarding,
            }
        }
    }
}

/// A reply as one transmitter can send it.
fn on_one_line(reply: Reply) -> heapless::Vec<u8, { Frame::MAX_LEN }> {
    match reply {
        Reply::Silence => heapless::Vec::new(),
        Reply::Frame(frame) => frame.iter().copied().collect(),
        Reply::DoubleAck => FrameBuf::ack().iter().copied().cycle().take(2).collect(),
        Reply::Collision(frames) => {
            // As on the bus, a 0 bit wins. If the mix happens to be a valid frame, its checksum is spoilt,
            // so that no master takes it for a reading.
            let column = |at| frames.iter().filter_map(|frame| frame.get(at).copied()).reduce(|a, b| a & b);
            let mut bytes: heapless::Vec<_, _> = (0..Frame::MAX_LEN).map_while(column).collect();
            if Frame::parse(&bytes).is_ok()
                && let [.., checksum, _] = bytes.as_mut_slice()
            {
                *checksum = !*checksum;
            }
            bytes
        }
    }
}
