//! What the bytes that follow a request amount to.

use mbus_proto::{Deframer, Frame, FrameBuf, FrameError, Piece, Pieces};

/// The bytes that a converter makes up when the line changes state.
const STRAY: [u8; 2] = [0x00, 0xFF];
/// Up to this many stray bytes come from a line that is settling. More than that are taken for damaged
/// characters, which also read as 00.
const MAX_STRAY: usize = 16;
/// Up to this many other bytes beside a valid long frame are ignored. A second slave would have sent more.
const MAX_JUNK: usize = 4;
/// How far into the received bytes an echo may start.
const MAX_ECHO_OFFSET: usize = 16;

/// The verdict on one answer window.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Heard {
    Silence,
    /// One E5.
    Ack,
    /// One long frame from a slave.
    Data(Box<FrameBuf>),
    /// Several valid answers, one after the other.
    Several,
    /// What overlapping answers look like, but interference can look the same.
    Garbled,
    /// A few 00 or FF, and nothing else.
    Stray,
    /// An answer, or the connection, broke off.
    Broken,
    /// Bytes kept coming, and the line never went quiet.
    Babble,
}

impl Heard {
    /// Judges bytes from which the echo was removed.
    pub(crate) fn judge(bytes: &[u8]) -> Self {
        let (mut acks, mut frames, mut junk, mut stray) = (0, Vec::new(), 0, 0);
        for piece in Pieces::new(bytes) {
            match piece {
                Piece::Frame(Frame::Ack, _) => acks += 1,
                Piece::Frame(frame, _) if is_request(&frame) => {}
                Piece::Frame(Frame::Long { .. }, bytes) => frames.extend(FrameBuf::parse(bytes)),
                _ => {
                    let strays = piece.bytes().iter().filter(|byte| STRAY.contains(byte)).count();
                    (stray, junk) = (stray + strays, junk + piece.bytes().len() - strays);
                }
            }
        }
        match (acks, frames.as_slice(), junk) {
            (0, [frame], 0..=MAX_JUNK) if stray <= MAX_STRAY => Self::Data(Box::new(frame.clone())),
            (_, [_, _, ..], _) | (2.., [], 0) => Self::Several,
            (1, [], 0) if stray <= MAX_STRAY => Self::Ack,
            (0, [], 0) if stray == 0 => Self::Silence,
            (0, [], 0) if stray <= MAX_STRAY => Self::Stray,
            _ if broke_off(bytes) => Self::Broken,
            _ => Self::Garbled,
        }
    }

    /// Whether this is what one slave sends.
    pub(crate) fn is_answer(&self) -> bool {
        matches!(self, Self::Ack | Self::Data(_))
    }
}

/// Whether `bytes` are empty or hold nothing but [`STRAY`] bytes.
pub(crate) fn is_stray(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| STRAY.contains(byte))
}

/// Whether `bytes` are more than the line makes up by itself during so many `requests`.
pub(crate) fn is_sign(bytes: &[u8], requests: usize) -> bool {
    !is_stray(bytes) || bytes.len() > MAX_STRAY + 2 * requests
}

/// A master's frame among the answers is the belated echo of an earlier request.
fn is_request(frame: &Frame<'_>) -> bool {
    frame.control_and_address().is_some_and(|(control, _)| control.is_request())
}

/// Whether `bytes` are a long frame that starts correctly and then stops short. Colliding frames can come
/// out too short as well, but they still end in the stop byte 16.
fn broke_off(bytes: &[u8]) -> bool {
    let start = bytes.iter().position(|byte| !STRAY.contains(byte)).unwrap_or_default();
    matches!(Frame::parse_prefix(&bytes[start..]), Err(FrameError::Truncated { have: 4.., .. }))
        && bytes.last() != Some(&0x16)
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
    !deframer.is_empty() && noise <= MAX_STRAY + MAX_JUNK
}

/// Takes the echo of `sent` out of `received`, and says whether there was one.
pub(crate) fn remove_echo(received: &mut Vec<u8>, sent: &[u8]) -> bool {
    let mut starts = 0..received.len().min(MAX_ECHO_OFFSET);
    let start = starts.find(|at| !sent.is_empty() && received[*at..].starts_with(sent));
    start.map(|at| received.drain(at..at + sent.len())).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    const DATA: &str = "68 04 04 68 08 05 70 E5 62 16";

    fn hex(text: &str) -> Vec<u8> {
        text.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
    }

    #[test]
    fn each_kind_of_reception_gets_its_verdict() {
        let data = Heard::Data(Box::new(FrameBuf::parse(&hex(DATA)).unwrap()));
        for (text, verdict) in [
            ("", Heard::Silence),
            ("10 40 FF 3F 16", Heard::Silence),
            ("00 FF E5 00", Heard::Ack),
            (&format!("00 FE {DATA} FF"), data),
            ("E5 00 E5", Heard::Several),
            (&format!("{DATA} {DATA}"), Heard::Several),
            ("FD", Heard::Garbled),
            ("A5 E5", Heard::Garbled),
            (&format!("E5 {DATA}"), Heard::Garbled),
            (&format!("{DATA} 12 34 56 78 16"), Heard::Garbled),
            ("68 04 04 68 08 05 70 E5 60 16", Heard::Garbled),
            (&"00 ".repeat(17), Heard::Garbled),
            (&format!("E5 {}", "00 ".repeat(17)), Heard::Garbled),
            (&format!("{} {DATA}", "00 ".repeat(17)), Heard::Garbled),
            ("00 FF", Heard::Stray),
            ("00 68 04 04 68 08 05 70 E5", Heard::Broken),
        ] {
            assert_eq!(Heard::judge(&hex(text)), verdict, "{text}");
        }
    }
}
