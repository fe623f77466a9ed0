//! What the bytes that follow one request amount to.
//!
//! This is only a description. Whether garbage is noise, damage or a second slave cannot be told from one reception,
//! and is left to those who see several: [`crate::link::weigh`] and the [tally](crate::tally).

use mbus_proto::{Deframer, Frame, FrameBuf, Piece, Pieces, Response};

use crate::tally::evidence::Step;

/// Up to this many glitches come from a line that is settling. More than that are taken for damaged characters.
const MAX_GLITCHES: usize = 16;
/// Up to this many other bytes beside a valid long frame are ignored. A second slave would have sent more.
const MAX_JUNK: usize = 4;
/// The same beside an E5. If a second slave has made them, the reading will show it.
const MAX_JUNK_BESIDE_ACK: usize = 2;
/// How far into the received bytes an echo may start.
const MAX_ECHO_OFFSET: usize = 16;

/// The description of one answer window.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Heard {
    Silence,
    /// One E5.
    Ack,
    /// One slave's data.
    Data(Box<Roll>),
    /// Several valid answers, one after the other.
    Several,
    /// A few [glitches](is_glitch), and nothing else.
    Stray,
    /// A few other bytes: noise, a damaged E5, or several E5 that overlap.
    Scrap,
    /// Enough bytes for a frame, which are none: a damaged answer, or several that overlap.
    Garbled(Vec<u8>),
    /// Another master has spoken, or the connection broke. What came says nothing about our request.
    Disturbed,
    /// Bytes kept coming, and the line never went quiet.
    Babble,
}

/// A telegram, and those that the same meter has sent after it without being asked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Roll {
    pub(crate) first: FrameBuf,
    pub(crate) unasked: Vec<FrameBuf>,
    /// One of the later telegrams was damaged, and is missing.
    pub(crate) has_gap: bool,
}

impl Roll {
    /// Whether a telegram may be missing: one was damaged, or the access numbers jump.
    pub(crate) fn may_lack_one(&self) -> bool {
        let frames = || [&self.first].into_iter().chain(&self.unasked);
        let access: Vec<u8> =
            frames().filter_map(|frame| Some(Response::parse(&frame.frame())?.header.access)).collect();
        self.has_gap || access.windows(2).any(|pair| pair[1].wrapping_sub(pair[0]) > 1)
    }

    /// Whether both begin with the same telegram, going by its length and its first record's kind.
    pub(crate) fn starts_like(&self, other: &Self) -> bool {
        self.first.len() == other.first.len()
            && records(&self.first).get(..2) == records(&other.first).get(..2)
    }
}

/// What some bytes are made of.
#[derive(Default)]
struct Parts {
    acks: usize,
    frames: Vec<FrameBuf>,
    glitches: usize,
    junk: usize,
    /// How many bytes that are no glitches stand before the first long frame.
    junk_ahead: usize,
}

impl Parts {
    fn of(bytes: &[u8]) -> Self {
        let mut parts = Self::default();
        for piece in Pieces::new(bytes) {
            match piece {
                Piece::Frame(Frame::Ack, _) => parts.acks += 1,
                // The belated echo of an earlier request.
                Piece::Frame(frame, _) if is_request(&frame) => {}
                Piece::Frame(Frame::Long { .. }, bytes) => parts.frames.extend(FrameBuf::parse(bytes)),
                _ => {
                    let glitches = piece.bytes().iter().filter(|byte| is_glitch(**byte)).count();
                    parts.glitches += glitches;
                    parts.junk += piece.bytes().len() - glitches;
                }
            }
            if parts.frames.is_empty() {
                parts.junk_ahead = parts.junk + parts.acks;
            }
        }
        parts
    }

    /// The frames, if they are different telegrams of one meter and the first announces more.
    fn roll(&self) -> Option<Roll> {
        let (first, unasked) = self.frames.split_first()?;
        let id = |frame: &FrameBuf| Response::parse(&frame.frame()).map(|it| it.header.secondary.id);
        let goes_on = |next: &FrameBuf| id(next) == id(first) && records(next) != records(first);
        let is_roll =
            self.junk_ahead <= MAX_JUNK && more_follows(first) && unasked.first().is_some_and(goes_on);
        let unasked: Vec<FrameBuf> = unasked.iter().filter(|next| id(next) == id(first)).cloned().collect();
        let has_gap = self.junk > MAX_JUNK;
        is_roll.then(|| Roll { first: first.clone(), unasked, has_gap })
    }
}

impl Heard {
    /// Describes bytes from which the echo was removed.
    pub(crate) fn judge(bytes: &[u8]) -> Self {
        let parts = Parts::of(bytes);
        if let Some(roll) = parts.roll() {
            return Self::Data(Box::new(roll));
        }
        match (parts.acks, parts.frames.as_slice(), parts.junk) {
            (_, [_, _, ..], _) if parts.junk_ahead <= MAX_JUNK => Self::Several,
            (2.., [], 0) => Self::Several,
            _ if parts.glitches > MAX_GLITCHES => Self::Garbled(bytes.to_vec()),
            (0, [frame], ..=MAX_JUNK) => {
                Self::Data(Box::new(Roll { first: frame.clone(), unasked: Vec::new(), has_gap: false }))
            }
            (1, [], ..=MAX_JUNK_BESIDE_ACK) => Self::Ack,
            (0, [], 0) if parts.glitches == 0 => Self::Silence,
            (0, [], 0) => Self::Stray,
            (_, [], ..=MAX_JUNK) if !starts_long_frame(bytes) => Self::Scrap,
            _ => Self::Garbled(bytes.to_vec()),
        }
    }

    /// Whether this is what one slave sends.
    pub(crate) fn is_answer(&self) -> bool {
        matches!(self, Self::Ack | Self::Data(_))
    }

    /// Whether only a slave can have sent this, and not a noisy line.
    pub(crate) fn is_from_slaves(&self) -> bool {
        matches!(self, Self::Ack | Self::Data(_) | Self::Several | Self::Garbled(_))
    }

    /// Whether nothing came that could be the answer to a request of this kind.
    pub(crate) fn is_silence_after(&self, step: Step) -> bool {
        self.is_next_to_nothing() && (*self != Self::Scrap || step == Step::Read)
    }

    /// Whether nothing came, or too little for an answer with data.
    pub(crate) fn is_next_to_nothing(&self) -> bool {
        matches!(self, Self::Silence | Self::Stray | Self::Scrap)
    }
}

/// Whether `bytes` are the start of a long frame that has broken off.
fn starts_long_frame(bytes: &[u8]) -> bool {
    matches!(*bytes, [0x68, _]) || matches!(*bytes, [0x68, length, again, ..] if length == again)
}

/// Whether `byte` is what a UART reads when the line drops for a moment: FF, FE, FC and so on down to 00.
pub(crate) fn is_glitch(byte: u8) -> bool {
    byte.leading_ones() + byte.trailing_zeros() >= u8::BITS
}

/// Whether `bytes` are empty or hold nothing but glitches.
pub(crate) fn is_stray(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| is_glitch(*byte))
}

pub(crate) fn is_request(frame: &Frame<'_>) -> bool {
    frame.control_and_address().is_some_and(|(control, _)| control.is_request())
}

pub(crate) fn more_follows(frame: &FrameBuf) -> bool {
    Response::parse(&frame.frame()).is_some_and(|response| response.more_follows())
}

/// A telegram without its header, whose access number differs even in a repetition.
pub(crate) fn records(frame: &FrameBuf) -> &[u8] {
    Response::parse(&frame.frame()).map_or(frame, |response| response.data)
}

/// The valid long frames that slaves have sent among `bytes`.
pub(crate) fn telegrams(bytes: &[u8]) -> Vec<FrameBuf> {
    Parts::of(bytes).frames
}

/// Whether `bytes` end inside what may yet become an acceptable frame.
pub(crate) fn is_unfinished(bytes: &[u8]) -> bool {
    let (mut deframer, mut noise) = (Deframer::default(), 0);
    for byte in bytes {
        deframer.push(*byte);
        while let Some(piece) = deframer.pop() {
            noise += if matches!(piece, Piece::Noise(..)) { piece.bytes().len() } else { 0 };
        }
    }
    !deframer.is_empty() && noise <= MAX_GLITCHES + MAX_JUNK
}

/// Where the echo of `sent` starts in `received`.
pub(crate) fn find_echo(received: &[u8], sent: &[u8]) -> Option<usize> {
    let mut starts = 0..received.len().min(MAX_ECHO_OFFSET);
    starts.find(|at| !sent.is_empty() && received[*at..].starts_with(sent))
}

#[cfg(test)]
mod tests {
    use super::*;

    const DATA: &str = "68 04 04 68 08 05 70 E5 62 16";

    fn hex(text: &str) -> Vec<u8> {
        text.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
    }

    #[test]
    fn each_kind_of_reception_gets_its_description() {
        let first = FrameBuf::parse(&hex(DATA)).unwrap();
        let data = Heard::Data(Box::new(Roll { first, unasked: Vec::new(), has_gap: false }));
        for (text, heard) in [
            ("", Heard::Silence),
            ("10 40 FF 3F 16", Heard::Silence),
            ("00 FF E5 00", Heard::Ack),
            ("FE E5", Heard::Ack),
            ("A5 E5", Heard::Ack),
            (&format!("00 FD {DATA} FF"), data),
            ("E5 00 E5", Heard::Several),
            (&format!("{DATA} {DATA}"), Heard::Several),
            ("00 FF FE F8", Heard::Stray),
            ("FD", Heard::Scrap),
        ] {
            assert_eq!(Heard::judge(&hex(text)), heard, "{text}");
        }
        for text in [
            &format!("E5 {DATA}"),
            &format!("{DATA} 12 34 56 78 16"),
            "68 04 04 68 08 05 70 E5 60 16",
            &"00 ".repeat(17),
            &format!("E5 {}", "00 ".repeat(17)),
            &format!("{} {DATA}", "00 ".repeat(17)),
            "00 68 04 04 68 08 05 70 E5",
        ] {
            assert_eq!(Heard::judge(&hex(text)), Heard::Garbled(hex(text)), "{text}");
        }
    }
}
