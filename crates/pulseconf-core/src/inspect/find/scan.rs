//! Tells the bytes in a text from the timestamps, labels and prose around them.
//!
//! Whole frames are found by their [`structure`]. What remains is searched for acknowledgements, noise
//! and broken frames, which have none to go by.

use std::collections::{BTreeMap, VecDeque};

use mbus_proto::Frame;

use super::line::Line;
use super::{markup, structure};
use crate::inspect::hex;

/// The words behind which a log's entry has its bytes.
const DIRECTIONS: [&str; 4] = ["TX", "RX", "SEND", "RECV"];
/// What libmbus's second print of a frame starts with.
const REPEAT: &str = "mbus_frame_print";
/// Stands in the stream for a word that is not hex, so that the word has a place to be reported at.
const UNREADABLE: u8 = 0xFF;

/// Where some bytes of the stream come from.
pub(super) struct Run<'a> {
    pub line: usize,
    /// The line is an entry of a log, so it does not continue a broken frame.
    pub logged: bool,
    /// The line is libmbus's second print of a frame.
    pub repeats: bool,
    /// The line has nothing but bytes that stand apart, so they are no ID, hash or word.
    pub bare: bool,
    /// The word that was meant to be hex, if this run only stands for it.
    pub typo: Option<&'a str>,
}

/// A word and the bytes that it spells.
type Word<'a> = (&'a str, Option<Vec<u8>>);

#[derive(Default)]
pub(super) struct Scanner<'a> {
    /// The bytes of all lines.
    pub stream: Vec<u8>,
    /// The runs that they consist of, by position.
    pub runs: BTreeMap<usize, Run<'a>>,
    /// The line and bytes of each frame that starts and is not whole.
    pub started: Vec<(usize, Vec<u8>)>,
    /// The last line, whose last byte the next one may complete.
    held: Option<(usize, Vec<Word<'a>>)>,
    /// Where in the stream the hex dump with offsets began.
    dump: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn scan(text: &'a str) -> Self {
        let mut scanner = Self::default();
        let mut lines = hex::lines(text).map(markup::before_comment).map(Line::new);
        let mut ahead: VecDeque<_> = lines.by_ref().take(structure::MOST_LINES).collect();
        let mut advance = |ahead: &mut VecDeque<Line<'a>>| {
            ahead.extend(lines.next());
            ahead.pop_front()
        };
        // The lines up to `broken` belong to a broken frame, whose data may look like anything.
        let (mut number, mut broken) = (0, 0);
        while let Some(mut line) = advance(&mut ahead) {
            number += 1;
            let repeats = line.text.contains(REPEAT);
            let (mut done, mut from) = (0, 0);
            while let Some(at) = structure::starts(line.text, from).next() {
                from = at + 1;
                let Some(frame) = structure::frame_at(&line, at, &ahead) else { continue };
                if !frame.is_sound() {
                    if number > broken
                        || matches!(frame.bytes[..], [0x68, first, second, ..] if first == second)
                    {
                        broken = broken.max(number + frame.lines);
                        scanner.started.push((number, frame.bytes));
                    }
                } else {
                    scanner.beside(number, &line.text[done..at]);
                    scanner.push(
                        Run { line: number, logged: true, repeats, bare: false, typo: None },
                        frame.bytes,
                    );
                    line = (0..frame.lines).filter_map(|_| advance(&mut ahead)).last().unwrap_or(line);
                    (number, done, from) = (number + frame.lines, frame.end, frame.end);
                }
            }
            if done > 0 {
                scanner.beside(number, &line.text[done..]);
            } else {
                let mut words = line_words(line.text);
                if number > broken {
                    keep_lone_ack(&mut words);
                }
                if let Some((_, held)) = &mut scanner.held {
                    rejoin(held, &mut words);
                }
                scanner.release();
                scanner.held = Some((number, words));
            }
        }
        scanner.release();
        scanner
    }

    fn release(&mut self) {
        if let Some((line, words)) = self.held.take() {
            self.line(line, &words);
        }
    }

    /// What shares a line with a whole frame counts only if it looks like a frame too.
    fn beside(&mut self, line: usize, text: &'a str) {
        self.release();
        let mut words = line_words(text.trim_matches(|c: char| !c.is_alphanumeric() && c != '\\'));
        keep_lone_ack(&mut words);
        for run in words.split(|(_, bytes)| bytes.is_none()) {
            let bytes: Vec<_> = spelled(run).collect();
            let whole = match bytes[..] {
                [0x10, control, _, ..] if structure::is_short_request(control) => true,
                [_, _, _, _, .., 0x16] => run.iter().all(|(word, _)| word.len() == run[0].0.len()),
                _ => !bytes.is_empty() && bytes.iter().all(|&byte| byte == 0xE5),
            };
            let starts = |&skip: &usize| {
                starts_frame(&run[skip..], skip == 0 && bytes.len() != 5 || skip + 1 == run.len())
            };
            if let Some(start) = whole.then_some(0).or_else(|| (0..run.len()).find(starts)) {
                self.push(
                    Run { line, logged: false, repeats: false, bare: false, typo: None },
                    spelled(&run[start..]),
                );
            }
        }
    }

    fn line(&mut self, line: usize, words: &[Word<'a>]) {
        let repeats = words.iter().any(|(word, _)| word.starts_with(REPEAT));
        let (words, logged) = match behind_direction(words) {
            Some(words) => (words, true),
            None => (self.behind_offset(words), false),
        };
        let mostly_hex = 2 * words.iter().filter(|(_, bytes)| bytes.is_some()).count() > words.len();
        let bare = words.len() > 1
            && words.iter().all(|(_, bytes)| bytes.as_ref().is_some_and(|it| it.len() == 1))
            && words.iter().any(|(word, _)| word.len() > 1);
        let mut word_before = None;
        for part in words.split_inclusive(|(_, bytes)| bytes.is_none()) {
            let word_behind = part.last().filter(|(_, bytes)| bytes.is_none()).map(|(word, _)| *word);
            let run = &part[..part.len() - usize::from(word_behind.is_some())];
            let leads = word_before.is_none();
            let start = if leads && (logged || word_behind.is_none() || run.len() > 2) {
                Some(0)
            } else {
                (0..run.len()).find(|&skip| starts_frame(&run[skip..], skip == 0))
            };
            if let Some(start) = start {
                self.push(
                    Run { line, logged: logged && leads, repeats, bare, typo: None },
                    spelled(&run[start..]),
                );
            }
            let is_slip = |word: &str| {
                let signs =
                    [word.len() <= 3, word.contains(char::is_numeric), spelled(run).last() == Some(0x16)];
                signs.into_iter().filter(|&sign| sign).count() >= 2
            };
            let cut_off = start.is_none()
                && mostly_hex
                && run.len() > 1 + usize::from(word_behind.is_some())
                && word_before.is_some_and(is_slip);
            if let Some(word) =
                word_before.filter(|_| cut_off).or(word_behind.filter(|word| is_mostly_hex(word)))
            {
                self.push(Run { line, logged: false, repeats, bare, typo: Some(word) }, [UNREADABLE]);
            }
            word_before = word_behind;
        }
    }

    fn push(&mut self, run: Run<'a>, bytes: impl IntoIterator<Item = u8>) {
        self.runs.insert(self.stream.len(), run);
        self.stream.extend(bytes);
    }

    /// Drops the offset that starts each line of a hex dump.
    fn behind_offset<'w>(&mut self, words: &'w [Word<'a>]) -> &'w [Word<'a>] {
        let Some(((first, _), rest)) = words.split_first() else { return words };
        let digits = first.trim_end_matches(':').trim_start_matches("0x");
        let offset = usize::from_str_radix(digits, 16).ok().filter(|_| digits.len() >= 4);
        let narrower = rest.first().is_some_and(|(word, bytes)| bytes.is_some() && word.len() < first.len());
        match offset {
            Some(0) if narrower => self.dump = self.stream.len(),
            Some(offset)
                if offset == self.stream.len() - self.dump && offset > 0 && (narrower || rest.is_empty()) => {
            }
            _ => return words,
        }
        // The column of characters follows the bytes.
        &rest
            [..rest.iter().take_while(|(word, bytes)| bytes.is_some() && matches!(word.len(), 2 | 4)).count()]
    }
}

fn line_words(line: &str) -> Vec<Word<'_>> {
    let mut words: Vec<_> = hex::words(line).map(|word| (word, hex::bytes(word))).collect();
    if words.len() > 1 {
        let stamps = words.iter().take_while(|(word, _)| is_timestamp(word)).count();
        words.drain(..stamps);
        for (word, bytes) in &mut words {
            let is_label = word.strip_suffix(':').is_some_and(|rest| !rest.contains(':'));
            bytes.take_if(|_| is_label || is_timestamp(word));
        }
    }
    words
}

/// Drops the offsets and counts around an E5 that has no other bytes beside it.
fn keep_lone_ack(words: &mut Vec<Word<'_>>) {
    let is_ack = |word: &Word<'_>| word.1.as_deref() == Some(&[0xE5]);
    let is_count = |(word, _): &Word<'_>| word.len() > 2 || word.bytes().all(|digit| digit.is_ascii_digit());
    let is_lone = |run: &[Word<'_>]| {
        let short = run.iter().filter(|(word, _)| word.len() == 2).count();
        run.iter().any(is_ack)
            && short <= 3
            && run.iter().all(|word| is_ack(word) || is_count(word) && !word.0.contains("0x"))
    };
    let runs = || words.split(|(_, bytes)| bytes.is_none());
    if runs().any(is_lone) && !runs().any(|run| starts_frame(run, false)) {
        words.retain(is_ack);
    }
}

/// Whether `word` is a date or a time of day, and not bytes with separators, of which a frame has more.
fn is_timestamp(word: &str) -> bool {
    let groups: Vec<_> =
        word.split(['-', ':', '.', '/', 'T', 'Z', '+']).filter(|group| !group.is_empty()).collect();
    let decimal = groups.iter().all(|group| group.bytes().all(|digit| digit.is_ascii_digit()));
    decimal && groups.len() > 1 && (groups.len() <= 3 || groups.iter().any(|group| group.len() > 2))
}

/// The words behind `TX`, `RX:` or `SEND (005):`, unless they are prose, as in "send a request".
fn behind_direction<'w, 'a>(words: &'w [Word<'a>]) -> Option<&'w [Word<'a>]> {
    let at = words.iter().position(|(word, _)| DIRECTIONS.contains(&word.to_ascii_uppercase().as_str()))?;
    let rest = match &words[at + 1..] {
        [(count, _), rest @ ..] if count.len() == 3 && count.parse::<u16>().is_ok() => rest,
        rest => rest,
    };
    let run = rest.iter().take_while(|(word, bytes)| bytes.is_some() && word.len() > 1).count();
    (run > 2 || run == rest.len() && !words[at].0.eq("send")).then_some(rest)
}

/// Whether bytes in the midst of other words look like a frame. Short ones have to stand `alone`.
fn starts_frame(run: &[Word<'_>], alone: bool) -> bool {
    match spelled(run).take(6).collect::<Vec<_>>()[..] {
        [0x68, _, _, 0x68, ..] => true,
        [0x10, _, _, _, _] | [0xE5] if alone => true,
        ref bytes => Frame::parse_prefix(bytes).is_ok_and(|(frame, _)| frame != Frame::Ack),
    }
}

fn spelled<'w>(run: &'w [Word<'_>]) -> impl Iterator<Item = u8> + 'w {
    run.iter().flat_map(|(_, bytes)| bytes.iter().flatten().copied())
}

/// Whether `word` is a whole frame with a slip in it.
fn is_mostly_hex(word: &str) -> bool {
    let others = word.chars().filter(|c| c.is_alphanumeric() && !c.is_ascii_hexdigit() && *c != 'x').count();
    let starts = ["68", "10", "0x68"].iter().any(|start| word.starts_with(start));
    starts && word.len() >= 9 && others <= 2 && word.parse::<u64>().is_err() && !is_timestamp(word)
}

/// Mends a byte whose two digits a line wrap has parted.
fn rejoin(line: &mut [Word<'_>], next: &mut [Word<'_>]) {
    let ([before @ .., (last, last_bytes)], [(first, first_bytes), after @ ..]) = (line, next) else {
        return;
    };
    let is_digit = |c: char| c.is_ascii_hexdigit();
    let is_odd = |word: &str, rest: &str| (word.len() - rest.len()) % 2 == 1 && !rest.starts_with(['x', 'X']);
    let parted =
        is_odd(last, last.trim_end_matches(is_digit)) && is_odd(first, first.trim_start_matches(is_digit));
    // Where other bytes have one digit too, leading zeros were left out.
    let mut inner = before.iter().chain(after.iter().rev().skip(1));
    if !parted || inner.any(|(word, _)| word.len() == 1) {
        return;
    }
    let (digit, rest) = first.split_at(1);
    if let Some(bytes) = hex::bytes(&format!("{last}{digit}")) {
        *last_bytes = Some(bytes);
        *first = rest;
        *first_bytes = if rest.contains(is_digit) { hex::bytes(rest) } else { Some(Vec::new()) };
    }
}
