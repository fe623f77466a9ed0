//! The next hex digits in a line, with what stands around them.

use super::work;

/// No frame has more digits than this.
const LONGEST: usize = 1024;
/// No two words of a frame are further apart in a line.
const FURTHEST: usize = 1024;

/// The part of `line` in which a frame's next word from `at` on starts.
pub(super) fn within_reach(line: &[u8], at: usize) -> impl Iterator<Item = usize> {
    (at..line.len()).take(FURTHEST).inspect(|_| work::add(1))
}

/// What parts a word from the one before it.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Gap {
    /// Its first byte that is no white space.
    pub mark: Option<u8>,
    pub spaces: usize,
}

pub(super) struct Word<'a> {
    pub gap: Gap,
    /// Where the digits start, behind a `0x` or `\x`.
    pub start: usize,
    pub digits: &'a [u8],
    /// Where it ends, behind an `h` or `u`.
    pub end: usize,
    pub behind: &'a [u8],
    /// No other letters are glued to its end.
    pub is_whole: bool,
}

impl<'a> Word<'a> {
    /// The first word from `at` on, if it starts with hex digits.
    pub(super) fn at(line: &'a [u8], at: usize) -> Option<Self> {
        let (gap, rest) =
            line[at..].split_at(within_reach(line, at).position(|at| line[at].is_ascii_alphanumeric())?);
        let prefix = match rest {
            [b'0', b'x' | b'X', ..] => 2,
            [b'x' | b'X', ..] if gap.ends_with(b"\\") => 1,
            _ => 0,
        };
        let start = at + gap.len() + prefix;
        let count = line[start..].iter().take(LONGEST).take_while(|byte| byte.is_ascii_hexdigit()).count();
        work::add(count);
        let end =
            start + count + usize::from(matches!(line.get(start + count), Some(b'h' | b'H' | b'u' | b'U')));
        let spaces = gap.iter().filter(|byte| byte.is_ascii_whitespace()).count();
        (count > 0).then(|| Self {
            gap: Gap { mark: gap.trim_ascii().first().copied(), spaces },
            start,
            digits: &line[start..start + count],
            end,
            behind: &line[end..],
            is_whole: !line.get(end).is_some_and(u8::is_ascii_alphanumeric),
        })
    }

    /// Whether it goes on as a date, time or decimal does, by another mark than the one `between` bytes.
    pub(super) fn in_number(&self, between: Option<u8>) -> bool {
        matches!(*self.behind, [mark @ (b':' | b'.' | b'/' | b'-'), b'0'..=b'9', ..] if Some(mark) != between)
    }
}
