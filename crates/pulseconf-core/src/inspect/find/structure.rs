//! Finds whole frames by their structure: start, both lengths, checksum and stop.
//!
//! A frame may start anywhere in a line. Where it goes on in further lines, all of them are read by the
//! same rule. Few rules are tried, because each is a chance for a broken frame to pass the checksum.

use mbus_proto::{Control, Frame, FrameError};

/// How many lines without bytes may stand inside a frame.
const LONGEST_GAP: usize = 8;
/// The most words that a line's prefix is taken to have.
const LONGEST_PREFIX: usize = 32;

/// Where a frame goes on in its further lines.
#[derive(Clone, Copy)]
enum Prefix {
    /// Behind this many words.
    Words(usize),
    /// At this byte of the line.
    Column(usize),
    /// Behind the last mark that may end a label.
    Label,
}

/// How words make bytes.
#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    /// Two digits make a byte, wherever they are parted.
    Pairs,
    /// A digit on its own is a byte.
    Unpadded,
    /// A line's bytes end at a bar, or at a word that is not as wide as the first.
    Columns,
}

const SPELLINGS: [Spelling; 3] = [Spelling::Pairs, Spelling::Unpadded, Spelling::Columns];

/// The bytes from a frame's start on, as far as one rule reads them.
#[derive(Clone, Default)]
pub(super) struct Attempt {
    pub bytes: Vec<u8>,
    /// How many further lines were read.
    pub lines: usize,
    /// Where it ends in the last of them.
    pub end: usize,
    half: Option<u8>,
}

impl Attempt {
    pub(super) fn is_sound(&self) -> bool {
        Frame::parse(&self.bytes).is_ok()
    }

    /// Whether there are all bytes that the start announces, or enough to know that it is none.
    fn is_over(&self) -> bool {
        match self.bytes[..] {
            [] | [0x10] | [0x68] | [0x68, _] | [0x68, _, _] | [0x68, _, _, 0x68] => false,
            [0x10, control, ..] if is_short_request(control) => self.bytes.len() == 5,
            [0x68, first, second, 0x68, ..] if first == second => self.bytes.len() == usize::from(first) + 6,
            _ => true,
        }
    }

    /// Whether this was surely meant as a frame. A short one has to stand `apart` from other digits.
    fn has_started(&self, apart: bool) -> bool {
        match self.bytes[..] {
            [0x68, first, second, 0x68, ..] if first == second && first >= 3 && first != 0x68 => true,
            [0x68, _, _, 0x68, control, ..] => {
                [Control::RSP_UD, Control::SND_UD].into_iter().any(|it| Control(control).is(it))
            }
            [0x10, _, _, _, 0x16] => apart,
            _ => false,
        }
    }

    /// Takes the digits in `line` from `at` on, up to the first other word. Returns whether there were any.
    fn read(&mut self, line: &str, mut at: usize, spelling: Spelling) -> bool {
        let (text, mut width) = (line.as_bytes(), None);
        let count =
            |at: usize, test: fn(&u8) -> bool| text[at..].iter().take_while(|byte| test(byte)).count();
        while !self.is_over() {
            let gap = &text[at..at + count(at, |byte| !byte.is_ascii_alphanumeric())];
            at += gap.len();
            at += match text[at..] {
                [b'0', b'x' | b'X', ..] => 2,
                [b'x' | b'X', ..] if gap.ends_with(b"\\") => 1,
                _ => 0,
            };
            // Of a longer word, no frame needs more.
            let digits = text[at..].iter().take(1024).take_while(|byte| byte.is_ascii_hexdigit()).count();
            let end = at + digits;
            let suffix = usize::from(matches!(text.get(end), Some(b'h' | b'H' | b'u' | b'U')));
            let is_whole = !text.get(end + suffix).is_some_and(u8::is_ascii_alphanumeric);
            let in_column = spelling != Spelling::Columns
                || width.is_none_or(|width| width == digits && !gap.contains(&b'|'));
            let before = (self.bytes.len(), self.half, self.end);
            if digits == 1 && spelling == Spelling::Unpadded {
                self.half.get_or_insert(0);
            }
            for digit in text[at..end].iter().filter_map(|&digit| char::from(digit).to_digit(16)) {
                match self.half.take() {
                    Some(high) => self.bytes.push(high << 4 | digit as u8),
                    None => self.half = Some(digit as u8),
                }
                at += 1;
                self.end = at;
                if self.half.is_none() && self.is_over() {
                    break;
                }
            }
            // Only a frame's last digits may have something glued to them.
            if digits == 0 || !(is_whole && in_column || self.is_sound()) {
                self.bytes.truncate(before.0);
                (self.half, self.end) = (before.1, before.2);
                break;
            }
            (at, width) = (end + suffix, Some(digits));
        }
        width.is_some()
    }

    fn go_on<'a>(mut self, lines: impl Iterator<Item = &'a str>, prefix: Prefix, spelling: Spelling) -> Self {
        for (line, number) in lines.zip(1..) {
            let mut next = self.clone();
            let at = prefix.end(line);
            // Another frame is never taken for the rest of this one, nor passed over.
            if at.is_some_and(|at| next.read(line, at, spelling)) {
                if starts(line, 0).any(|start| Some(start) <= first_word(line, at) && is_frame(line, start)) {
                    break;
                }
                self = Self { lines: number, ..next };
            } else if number > self.lines + LONGEST_GAP || starts(line, 0).any(|at| is_frame(line, at)) {
                break;
            }
            if self.is_over() {
                break;
            }
        }
        self
    }
}

impl Prefix {
    fn end(self, line: &str) -> Option<usize> {
        match self {
            Self::Words(0) => Some(0),
            Self::Words(count) => word_ends(line).nth(count - 1),
            Self::Column(column) => line.is_char_boundary(column).then_some(column),
            Self::Label => line.rfind([':', '|', '>', ']', '=']),
        }
    }
}

/// Whether a short frame may have this C field.
pub(super) fn is_short_request(control: u8) -> bool {
    [Control::SND_NKE, Control::REQ_UD1, Control::REQ_UD2].into_iter().any(|it| Control(control).is(it))
}

fn word_ends(line: &str) -> impl Iterator<Item = usize> {
    let in_word = |at: usize| line.as_bytes().get(at).is_some_and(u8::is_ascii_alphanumeric);
    (1..=line.len()).filter(move |&at| in_word(at - 1) && !in_word(at))
}

/// Where the digits of the first word from `at` on are at the latest, allowing for a `0x`.
fn first_word(line: &str, at: Option<usize>) -> Option<usize> {
    let start = at? + line.as_bytes()[at?..].iter().position(u8::is_ascii_alphanumeric)?;
    Some(start + if line[start..].starts_with("0x") { 2 } else { 0 })
}

/// Where `line` has the digits of a start byte, from `from` on.
pub(super) fn starts(line: &str, from: usize) -> impl Iterator<Item = usize> {
    (from..line.len()).filter(|&at| matches!(line.as_bytes()[at..], [b'6', b'8', ..] | [b'1', b'0', ..]))
}

/// Whether a frame plainly starts at `at`, judged by this line alone.
fn is_frame(line: &str, at: usize) -> bool {
    let mut attempt = Attempt::default();
    attempt.read(line, at, Spelling::Pairs);
    attempt.has_started(false) || attempt.is_sound()
}

/// The frame that starts at `at`: a sound one, or else the best reading of one that surely starts there.
pub(super) fn frame_at<'a>(
    line: &str,
    at: usize,
    further: &(impl Iterator<Item = &'a str> + Clone),
) -> Option<Attempt> {
    let (before, behind) = (&line[..at], &line[at + 2..]);
    let is_digit = |c: char| c.is_ascii_hexdigit();
    let apart = !before.ends_with(is_digit) && !behind.starts_with(is_digit);
    let mut firsts = Vec::new();
    for spelling in SPELLINGS {
        let mut attempt = Attempt::default();
        attempt.read(line, at, spelling);
        if attempt.is_sound() {
            return Some(attempt);
        }
        firsts.push((attempt, spelling));
    }
    let ends_line =
        |attempt: &Attempt| !line.as_bytes()[attempt.end..].iter().skip(1).any(u8::is_ascii_alphanumeric);
    // A 10 on its own is in too many timestamps to be followed up each time.
    let is_likely = |attempt: &Attempt| {
        matches!(attempt.bytes[..], [0x68, _, _, 0x68, ..])
            || apart && attempt.bytes != [0x10]
            || ends_line(attempt)
    };
    let goes_on = |attempt: &Attempt| !attempt.is_over() && !attempt.bytes.is_empty() && is_likely(attempt);
    let mut attempts = Vec::new();
    for (first, spelling) in firsts {
        if goes_on(&first) {
            let words = (0..=word_ends(before).take(LONGEST_PREFIX).count() + 1).rev().map(Prefix::Words);
            for prefix in words.chain([Prefix::Column(at), Prefix::Label]) {
                let attempt = first.clone().go_on(further.clone(), prefix, spelling);
                if attempt.is_sound() {
                    return Some(attempt);
                }
                attempts.push(attempt);
            }
        }
        attempts.push(first);
    }
    let is_whole =
        |attempt: &Attempt| matches!(Frame::parse(&attempt.bytes), Err(FrameError::Checksum { .. }));
    let started = attempts.into_iter().filter(|attempt| attempt.has_started(apart));
    started.max_by_key(|attempt| (is_whole(attempt), !attempt.is_over(), attempt.bytes.len()))
}
