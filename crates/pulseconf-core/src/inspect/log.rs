//! The traffic log as text: time, direction and hex, then the meaning as a comment.

use std::io::{self, BufWriter, Write};
use std::ops::Range;

use chrono::SecondsFormat;
use mbus_link::{Direction, Entry, Log, Note};
use mbus_proto::Hex;

use super::summary::summary;
use super::words;
use crate::text;
use crate::text::{Language, Text};

/// What the first line starts with, and the version that follows.
pub(crate) const TITLE: &str = "# Pulseconf log, format ";
pub(super) const FORMAT: u32 = 1;
/// How many entries are held in memory at a time.
const BATCH: usize = 1024;

/// Writes the entries in `range` as a file that [`find_telegrams`](super::find_telegrams) reads back.
pub fn write_log(log: &Log, range: Range<usize>, language: Language, out: impl Write) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    writeln!(out, "{TITLE}{FORMAT}\n# Written by Pulseconf {}", env!("CARGO_PKG_VERSION"))?;
    let end = range.end.min(log.len());
    for entry in (range.start..end).step_by(BATCH).flat_map(|start| log.range(start..end.min(start + BATCH)))
    {
        writeln!(out, "{}", log_line(&entry, language))?;
    }
    out.flush()
}

/// One line of that file. The bytes of a note are part of its comment, for they are no telegram.
pub fn log_line(entry: &Entry, language: Language) -> String {
    let time = entry.time.to_rfc3339_opts(SecondsFormat::Millis, false);
    let (hex, meaning) = (Hex(&entry.bytes), words::printable(&entry_meaning(entry).render(language)));
    match entry.direction {
        Direction::Sent => format!("{time} TX {hex}  # {meaning}"),
        Direction::Received => format!("{time} RX {hex}  # {meaning}"),
        Direction::Note(_) if entry.bytes.is_empty() => format!("{time} --  # {meaning}"),
        Direction::Note(_) => format!("{time} --  # {meaning}: {hex}"),
    }
}

/// What an entry means, in one line.
pub fn entry_meaning(entry: &Entry) -> Text {
    let Direction::Note(note) = &entry.direction else { return summary(&entry.bytes) };
    match note {
        Note::Opened(port) => text!("decode-log-opened", port = words::printable(port)),
        Note::Lost => text!("decode-log-lost"),
        Note::Baud(baud) => text!("decode-log-baud", baud = *baud),
        Note::WakeUp(byte) => text!("decode-log-wake-up", byte = words::byte(*byte)),
        Note::NoAnswer if !entry.bytes.is_empty() => text!("decode-log-cancelled"),
        Note::NoAnswer => text!("decode-log-no-answer"),
        Note::Echo => text!("decode-log-echo"),
        Note::Noise => text!("decode-log-noise"),
        Note::Collision => text!("decode-log-collision"),
    }
}
