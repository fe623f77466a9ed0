//! Finds the telegrams in a file or in pasted text.
//!
//! Each line gives up its bytes (see [`scan`]), and the bytes of all lines are then cut into frames.

mod line;
mod markup;
mod scan;
mod structure;
mod word;
mod work;

use std::collections::HashSet;
use std::ops::Range;

use mbus_proto::{Frame, FrameError};

use self::scan::Scanner;
use super::{hex, log, summary, words};
use crate::text;
use crate::text::Text;

/// A frame, or bytes that should have been one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Found {
    /// Where it starts, from 1.
    pub line: usize,
    /// The bytes, as far as they could be read.
    pub bytes: Vec<u8>,
    /// Why the bytes are no frame.
    pub problem: Option<Text>,
    /// Whether it is from our own log, where a broken frame is what the bus did and no fault of the file.
    pub recorded: bool,
}

/// The telegrams in hex, whatever prefix, markup or prose surrounds them. Wake-up runs are passed over.
pub fn find_telegrams(text: &str) -> Vec<Found> {
    let format = hex::lines(text).next().and_then(|line| line.strip_prefix(log::TITLE)?.trim().parse().ok());
    if let Some(format) = format.filter(|&format: &u32| format > log::FORMAT) {
        let problem = Some(text!("decode-newer-log", format = format));
        return vec![Found { line: 1, bytes: Vec::new(), problem, recorded: false }];
    }
    let text = markup::plain(text);
    let Scanner { stream, runs, started, .. } = Scanner::scan(&text);
    let mut found = Vec::new();
    let mut logged = HashSet::new();
    for stretch in stretches(&stream, |at| runs.get(&at).map(|run| run.logged)) {
        let bytes = &stream[stretch.clone()];
        let Some((_, run)) = runs.range(..=stretch.start).next_back() else { continue };
        if run.logged && !run.repeats {
            logged.insert(bytes);
        }
        let is_repeat = run.repeats && logged.contains(bytes);
        let is_meant = resembles_frame(bytes)
            || runs.range(stretch.clone()).any(|(_, run)| run.bare || run.typo.is_some());
        if summary::wake_up(bytes).is_none() && !is_repeat && (run.logged || is_meant && !is_number(bytes)) {
            // A typing error explains a broken frame better than the fault that it causes.
            let typo =
                runs.range(stretch.clone()).find_map(|(at, run)| Some((at - stretch.start, run.typo?)));
            let (bytes, problem) = match typo {
                Some((len, word)) => (&bytes[..len], Some(hex::not_hex(word))),
                None => (bytes, Frame::parse(bytes).err().map(words::frame_error)),
            };
            found.push(Found {
                line: run.line,
                bytes: bytes.to_vec(),
                problem,
                recorded: format.is_some() && typo.is_none(),
            });
        }
    }
    add_lost(&mut found, started, format.is_some());
    found
}

/// Adds the frames that have started and are not yet among the `found`.
fn add_lost(found: &mut Vec<Found>, started: Vec<(usize, Vec<u8>)>, recorded: bool) {
    if started.is_empty() {
        return;
    }
    // A line's problem stands for all that starts in it.
    let known: HashSet<_> =
        found.iter().map(|it| (it.line, it.problem.is_none().then(|| it.bytes.get(..4)))).collect();
    let mut lost = Vec::new();
    for (line, bytes) in started {
        if !known.contains(&(line, None)) && !known.contains(&(line, Some(bytes.get(..4)))) {
            let problem = Frame::parse(&bytes).err().map(words::frame_error);
            lost.push(Found { line, bytes, problem, recorded });
        }
    }
    if !lost.is_empty() {
        found.extend(lost);
        found.sort_by_key(|it| it.line);
    }
}

/// Whether bytes start or end as a frame does.
fn resembles_frame(bytes: &[u8]) -> bool {
    match *bytes {
        [0xE5] | [0x68, _, _, 0x68, ..] | [_, _, _, _, .., 0x16] => true,
        [0x68, first, second, ..] => first == second,
        [0x10, control, ..] => structure::is_short_request(control),
        _ => false,
    }
}

/// Whether bytes between frames are really a line number, an ID or a time.
fn is_number(bytes: &[u8]) -> bool {
    !matches!(bytes, [0x10 | 0x68, _, ..])
        && bytes.len() <= 4
        && bytes.iter().all(|byte| byte >> 4 < 10 && byte & 15 < 10)
}

/// Cuts `stream` into frames and the broken stretches between them.
///
/// `line_start` tells for a position whether a line starts there, and whether that is a log's entry.
/// Unlike a receiver, this does not take an E5 in the midst of a broken frame for an acknowledgement.
pub(super) fn stretches(stream: &[u8], line_start: impl Fn(usize) -> Option<bool>) -> Vec<Range<usize>> {
    let ends_line = |at: usize| at == stream.len() || line_start(at).is_some();
    let is_stray = |bytes: &[u8]| {
        bytes.iter().rev().inspect(|_| work::add(1)).all(|byte| matches!(byte, 0x00 | 0x55 | 0xFF))
    };
    let starts_anew = |from: usize, at: usize| match (&stream[at..], line_start(at)) {
        (_, Some(true)) => true,
        ([0x68, first, second, fourth, ..], Some(_)) if first == second || *fourth == 0x68 => true,
        ([0x10, _, _, _, stop, ..], Some(_)) if *stop == 0x16 || ends_line(at + 5) => true,
        ([0xE5, ..], start) => is_stray(&stream[from..at]) || start.is_some() && ends_line(at + 1),
        ([0x68, first, second, 0x68, ..], _) if first == second => true,
        (rest, _) => Frame::parse_prefix(rest).is_ok(),
    };
    let (mut all, mut start) = (Vec::new(), 0);
    while start < stream.len() {
        let rest = &stream[start..];
        let declared = match *rest {
            [0x68, length, _, 0x68, ..] => usize::from(length) + 6,
            _ => 5,
        };
        let len = match Frame::parse_prefix(rest) {
            Ok((_, len)) => len,
            Err(error) => {
                // With its stop byte in place, the frame's length is known.
                let known = matches!(error, FrameError::Checksum { .. });
                let limit = if known { declared } else { rest.len() };
                let next =
                    |len: &usize| (!known || ends_line(start + len)) && starts_anew(start, start + len);
                (1..limit).find(next).unwrap_or(limit)
            }
        };
        all.push(start..start + len);
        start += len;
    }
    all
}
