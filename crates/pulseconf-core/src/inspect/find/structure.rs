//! Finds whole frames by their structure: start, both lengths, checksum and stop.
//!
//! A frame may start anywhere in a line. Where it goes on in further lines, all of them are read by the
//! same rule. Few rules are tried, because each is a chance for a broken frame to pass the checksum.

use std::collections::VecDeque;

use mbus_proto::{Control, Frame, FrameError};

use super::line::{LONGEST_PREFIX, Line};
use super::word::{Gap, Word, within_reach};
use super::work;

/// How many lines without bytes may stand inside a frame.
const LONGEST_GAP: usize = 8;
/// How many lines a frame can go on in, with one digit in each.
pub(super) const MOST_LINES: usize = 2 * (255 + 6) * (LONGEST_GAP + 1);

/// Where a frame goes on in its further lines.
#[derive(Clone, Copy)]
enum Prefix {
    /// Behind this many words.
    Words(usize),
    /// At this byte of the line, for a prefix that is glued to the digits.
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
    /// A line has at most this many bytes, in words of one width.
    Columns(usize),
    /// Only the digits behind `0x` count, whatever stands between them.
    Marked,
}

const SPELLINGS: [Spelling; 5] =
    [Spelling::Pairs, Spelling::Unpadded, Spelling::Columns(16), Spelling::Columns(256), Spelling::Marked];

/// The bytes from a frame's start on, as far as one rule reads them.
#[derive(Clone, Default)]
pub(super) struct Attempt {
    pub bytes: Vec<u8>,
    /// How many further lines were read.
    pub lines: usize,
    /// Where it ends in the last of them.
    pub end: usize,
    half: Option<u8>,
    /// How the first line parts its words, if it has several: the first gap, and their greatest width.
    gap: Option<Gap>,
    widest: usize,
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
        let (had, mut width) = (self.bytes.len(), None);
        while !self.is_over() {
            if spelling == Spelling::Marked && !self.bytes.is_empty() {
                let is_marked = |&at: &usize| line.as_bytes()[at..].starts_with(b"0x");
                let Some(mark) = within_reach(line.as_bytes(), at).find(is_marked) else { break };
                at = mark;
            }
            let Some(word) = Word::at(line.as_bytes(), at) else { break };
            // A further line's dates, times and counts are not spelled as the first line's bytes are.
            let in_number = had > 0 && word.in_number(self.gap.and_then(|gap| gap.mark));
            let is_wider =
                had > 0 && self.gap.is_some() && self.widest <= 4 && word.digits.len() > self.widest.max(2);
            let fits = word.is_whole
                && !in_number
                && !is_wider
                && width.is_none_or(|width| self.may_follow(&word, width, self.bytes.len() - had, spelling));
            let before = (self.bytes.len(), self.half, self.end);
            self.take(&word, spelling);
            // Only a frame's last digits may have something glued to them.
            if !fits && (in_number || !self.is_sound()) {
                self.bytes.truncate(before.0);
                (self.half, self.end) = (before.1, before.2);
                break;
            }
            if had == 0
                && let Some(width) = width
            {
                self.gap.get_or_insert(word.gap);
                self.widest = self.widest.max(width).max(word.digits.len());
            }
            (at, width) = (word.end, Some(word.digits.len()));
        }
        width.is_some()
    }

    /// Whether `word` belongs to the `count` bytes before it in the line, the last in a word of `width` digits.
    fn may_follow(&self, word: &Word<'_>, width: usize, count: usize, spelling: Spelling) -> bool {
        let digits = word.digits.len();
        // Behind another gap than usual, a dump's column of characters may start with digits.
        let is_usual = self.gap.map_or(word.gap.spaces < 2, |gap| gap == word.gap);
        let ends_cleanly =
            word.behind.first().is_none_or(|&next| next.is_ascii_whitespace() || Some(next) == word.gap.mark);
        let is_byte = is_usual || digits == width && ends_cleanly;
        match spelling {
            Spelling::Marked => true,
            Spelling::Columns(most) => is_byte && digits == width && count < most,
            Spelling::Pairs | Spelling::Unpadded => is_byte || digits.max(width) > 4,
        }
    }

    fn take(&mut self, word: &Word<'_>, spelling: Spelling) {
        if word.digits.len() == 1 && matches!(spelling, Spelling::Unpadded | Spelling::Marked) {
            self.half.get_or_insert(0);
        }
        self.end = word.start;
        for digit in word.digits.iter().filter_map(|&digit| char::from(digit).to_digit(16)) {
            match self.half.take() {
                Some(high) => self.bytes.push(high << 4 | digit as u8),
                None => self.half = Some(digit as u8),
            }
            self.end += 1;
            if self.half.is_none() && self.is_over() {
                break;
            }
        }
    }

    fn go_on(mut self, lines: &VecDeque<Line<'_>>, prefix: Prefix, spelling: Spelling) -> Self {
        for (line, number) in lines.iter().zip(1..) {
            let mut next = self.clone();
            let at = prefix.end(line);
            // Another frame is never taken for the rest of this one, nor passed over.
            if at.is_some_and(|at| next.read(line.text, at, spelling)) {
                let first = at.and_then(|at| Word::at(line.text.as_bytes(), at)).map_or(0, |word| word.start);
                if first_frame(line).is_some_and(|start| start <= first) {
                    break;
                }
                self = Self { lines: number, ..next };
            } else if number > self.lines + LONGEST_GAP || first_frame(line).is_some() {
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
    fn end(self, line: &Line<'_>) -> Option<usize> {
        match self {
            Self::Words(0) => Some(0),
            Self::Words(count) => line.word_ends().get(count - 1).copied(),
            Self::Column(column) => line.text.is_char_boundary(column).then_some(column),
            Self::Label => line.label_end(),
        }
    }
}

/// Whether a short frame may have this C field.
pub(super) fn is_short_request(control: u8) -> bool {
    [Control::SND_NKE, Control::REQ_UD1, Control::REQ_UD2].into_iter().any(|it| Control(control).is(it))
}

/// Where `line` has the digits of a start byte, from `from` on.
pub(super) fn starts(line: &str, from: usize) -> impl Iterator<Item = usize> {
    (from..line.len())
        .inspect(|_| work::add(1))
        .filter(|&at| matches!(line.as_bytes()[at..], [b'6', b'8', ..] | [b'1', b'0', ..]))
}

fn first_frame(line: &Line<'_>) -> Option<usize> {
    *line.first_frame.get_or_init(|| starts(line.text, 0).find(|&at| is_frame(line.text, at)))
}

/// Whether a frame plainly starts at `at`, judged by this line alone.
fn is_frame(line: &str, at: usize) -> bool {
    let mut attempt = Attempt::default();
    attempt.read(line, at, Spelling::Pairs);
    attempt.has_started(false) || attempt.is_sound()
}

/// The frame that starts at `at`: a sound one, or else the best reading of one that surely starts there.
pub(super) fn frame_at(whole: &Line<'_>, at: usize, further: &VecDeque<Line<'_>>) -> Option<Attempt> {
    let line = whole.text;
    let (before, behind) = (&line[..at], &line[at + 2..]);
    let is_digit = |c: char| c.is_ascii_hexdigit();
    let apart = !before.ends_with(is_digit) && !behind.starts_with(is_digit);
    let mut firsts = Vec::new();
    for spelling in SPELLINGS.into_iter().filter(|it| *it != Spelling::Marked || before.ends_with("0x")) {
        let mut attempt = Attempt::default();
        attempt.read(line, at, spelling);
        if attempt.is_sound() {
            return Some(attempt);
        }
        if attempt.is_over() && attempt.bytes.len() < 5 && spelling == Spelling::Pairs && !apart {
            return None;
        }
        firsts.push((attempt, spelling));
    }
    let ends_line =
        |attempt: &Attempt| !line.as_bytes()[attempt.end..].iter().skip(1).any(u8::is_ascii_alphanumeric);
    // A 10 on its own is in too many timestamps to be followed up there.
    let in_number = before.ends_with([':', '.', '-', '/']) || behind.starts_with([':', '.', '-', '/']);
    let is_likely = |attempt: &Attempt| match attempt.bytes[..] {
        [0x68, _, _, 0x68, ..] => true,
        [0x10] if in_number => ends_line(attempt),
        _ => apart || ends_line(attempt),
    };
    let goes_on = |attempt: &Attempt| !attempt.is_over() && !attempt.bytes.is_empty() && is_likely(attempt);
    let mut attempts = Vec::new();
    for (first, spelling) in firsts {
        if goes_on(&first) {
            let ended = whole.word_ends().partition_point(|&end| end <= at);
            let glued = usize::from(before.ends_with(|last: char| last.is_ascii_alphanumeric()));
            let words = (0..=(ended + glued).min(LONGEST_PREFIX) + 1).rev().map(Prefix::Words);
            let column = before.ends_with(char::is_alphanumeric).then_some(Prefix::Column(at));
            let label = whole.label_end().filter(|&end| end < at).map(|_| Prefix::Label);
            for prefix in words.chain(column).chain(label) {
                let attempt = first.clone().go_on(further, prefix, spelling);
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
