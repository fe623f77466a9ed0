//! Where each entry of a journal file is, with the few facts by which entries are chosen.
//!
//! A journal holds years of work for all customers, and a job needs one building's. So the file is streamed once,
//! later only what has been added is read, and an entry is parsed in full when it is asked for.

use std::cell::Cell;
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use chrono::{DateTime, FixedOffset};
use mbus_proto::Id;
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::damage::{Damage, DamageKind};
use super::{End, Entry, FORMAT, Operation, Outcome};
use crate::files::checksum;

/// Where a line is in its file.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    start: u64,
    length: usize,
    pub line: usize,
}

/// An input as an entry found it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sighting {
    pub input: u8,
    pub id: Option<Id>,
    pub primary: Option<u8>,
}

/// Checksums of a row's stamp.
#[derive(Clone, Copy, Debug)]
pub(super) struct StampMarks {
    pub file: Option<u64>,
    pub row: u64,
    pub meter_number: u64,
}

/// One operation or reading.
#[derive(Debug)]
pub(super) struct Item {
    pub key: Box<str>,
    pub time: DateTime<FixedOffset>,
    /// `None` for a reading.
    pub operation: Option<Operation>,
    pub start: Span,
    pub end: Option<Span>,
    pub is_verified: bool,
    /// Checksums of the port, the run and the site's key.
    pub port: u64,
    pub run: Option<u64>,
    pub site: Option<u64>,
    pub is_demo: bool,
    pub input: Option<u8>,
    pub sightings: Box<[Sighting]>,
    pub new_id: Option<Id>,
    pub new_primary: Option<u8>,
    pub sets_count: bool,
    pub stamp: Option<StampMarks>,
    /// The keys of the input's latest entries when this one began. `None` if it was made outside a folder.
    pub follows: Option<Box<[String]>>,
    /// The names of the history's files that were damaged at their end by then.
    pub damaged: Box<[String]>,
}

impl Item {
    /// The ID that the written input had before.
    pub fn old_id(&self) -> Option<Id> {
        self.sightings.iter().find(|sighting| Some(sighting.input) == self.input)?.id
    }
}

pub(super) fn mark(text: &str) -> u64 {
    checksum(text.as_bytes())
}

/// What tells the same row in another file. Stamps without a place are from a release that went by the address.
pub(super) fn row_mark(values: &str, place: Option<&str>, address: &str) -> u64 {
    place.map_or_else(|| mark(address), |place| mark(&format!("{values} {place}")))
}

/// The parts of a line that the index needs.
#[derive(Deserialize)]
struct Outline {
    format: u32,
    key: String,
    stage: Stage,
    time: Option<DateTime<FixedOffset>>,
    operation: Option<Operation>,
    outcome: Option<Outcome>,
    #[serde(default)]
    port: String,
    run: Option<String>,
    site: Option<String>,
    input: Option<u8>,
    change: Option<OutlineValues>,
    #[serde(default, alias = "inputs")]
    before: Vec<OutlineValues>,
    #[serde(default)]
    telegrams: Vec<IgnoredAny>,
    row: Option<OutlineStamp>,
    follows: Option<Vec<String>>,
    #[serde(default)]
    damaged: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Stage {
    Before,
    After,
    Reading,
}

#[derive(Default, Deserialize)]
struct OutlineValues {
    #[serde(default)]
    input: u8,
    id: Option<String>,
    primary: Option<u8>,
    counter: Option<u64>,
}

impl OutlineValues {
    fn id(&self) -> Option<Id> {
        u32::from_str_radix(self.id.as_deref()?, 16).ok().map(Id)
    }
}

#[derive(Deserialize)]
struct OutlineStamp {
    file: Option<String>,
    address: String,
    values: String,
    place: Option<String>,
    #[serde(default)]
    meter_number: String,
}

impl Outline {
    /// `None` if it lacks what every beginning has.
    fn into_item(self, start: Span) -> Option<Item> {
        let change = self.change.unwrap_or_default();
        let sighting =
            |held: &OutlineValues| Sighting { input: held.input, id: held.id(), primary: held.primary };
        Some(Item {
            key: self.key.into(),
            time: self.time?,
            operation: if self.stage == Stage::Reading { None } else { Some(self.operation?) },
            start,
            end: None,
            is_verified: false,
            port: mark(self.port.trim()),
            run: self.run.as_deref().map(mark),
            site: self.site.as_deref().map(mark),
            is_demo: super::is_demo(&self.port),
            input: self.input,
            sightings: self.before.iter().map(sighting).collect(),
            new_id: change.id().filter(|_| !self.telegrams.is_empty()),
            new_primary: change.primary,
            sets_count: change.counter.is_some() && !self.telegrams.is_empty(),
            stamp: self.row.map(|stamp| StampMarks {
                file: stamp.file.as_deref().map(mark),
                row: row_mark(&stamp.values, stamp.place.as_deref(), &stamp.address),
                meter_number: mark(&stamp.meter_number),
            }),
            follows: self.follows.map(Into::into),
            damaged: self.damaged.into(),
        })
    }
}

#[derive(Debug, Default)]
pub(super) struct Index {
    pub path: PathBuf,
    /// In the order of the file.
    pub items: Vec<Item>,
    pub damage: Vec<Damage>,
    /// The operations that have no end yet, by their keys.
    open: HashMap<Box<str>, usize>,
    /// How many bytes and line breaks have been read.
    offset: u64,
    breaks: usize,
    /// The file's length and time when it was last read.
    seen: Option<(u64, Option<SystemTime>)>,
    /// Whether a line has turned out to have changed since.
    is_outdated: Cell<bool>,
}

impl Index {
    pub fn new(path: &Path) -> Self {
        Self { path: path.to_owned(), ..Self::default() }
    }

    /// Reads what has been added to the file, or all of it if it has changed in another way.
    pub fn update(&mut self) -> io::Result<()> {
        let metadata = match self.path.metadata() {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
                *self = Self::new(&self.path);
                return Ok(());
            }
            metadata => metadata?,
        };
        let now = (metadata.len(), metadata.modified().ok());
        match self.seen {
            _ if self.is_outdated.get() => *self = Self::new(&self.path),
            Some(seen) if seen == now => return Ok(()),
            Some((length, _)) if length >= now.0 => *self = Self::new(&self.path),
            _ => {}
        }
        let mut file = File::open(&self.path)?;
        file.seek(SeekFrom::Start(self.offset))?;
        // A device such as /dev/full has no length, and would be read for ever.
        let mut reader = BufReader::new(file.take(now.0.saturating_sub(self.offset)));
        let mut line = Vec::new();
        while reader.read_until(b'\n', &mut line)? > 0 {
            let (is_whole, text) = (line.ends_with(b"\n"), line.trim_ascii());
            let span = Span { start: self.offset, length: line.len(), line: self.breaks + 1 };
            match serde_json::from_slice::<Outline>(text) {
                Ok(outline) => self.add(outline, span),
                // Another program may still be writing it.
                Err(cause) if cause.is_eof() && !is_whole => break,
                // A line that a power cut has torn stood for nothing that was sent, or else for an unknown end.
                Err(cause) if cause.is_eof() => {}
                Err(_) => self.add_damage(span.line),
            }
            self.offset += line.len() as u64;
            self.breaks += usize::from(is_whole);
            line.clear();
        }
        self.seen = Some(now);
        Ok(())
    }

    /// The damage, if the file has been read at all.
    pub fn known_damage(&mut self) -> io::Result<Vec<Damage>> {
        if self.seen.is_some() {
            self.update()?;
        }
        Ok(self.damage.clone())
    }

    fn add(&mut self, outline: Outline, span: Span) {
        let time = outline.time;
        if outline.format != FORMAT {
            return self.add_damage(span.line);
        }
        if outline.stage == Stage::After {
            let Some(at) = self.open.remove(outline.key.as_str()) else { return self.add_damage(span.line) };
            self.items[at].end = Some(span);
            self.items[at].is_verified = outline.outcome == Some(Outcome::Verified);
        } else {
            let Some(item) = outline.into_item(span) else { return self.add_damage(span.line) };
            if item.operation.is_some() {
                self.open.insert(item.key.clone(), self.items.len());
            }
            self.items.push(item);
        }
        if let Some(damage) = self.damage.last_mut() {
            damage.until = damage.until.or(time);
        }
    }

    /// A history's file is made with its first line, so an empty one is what a failed copy has left.
    pub fn doubt_if_empty(&mut self) {
        if self.seen.is_some_and(|(length, _)| length == 0) {
            self.add_damage(1);
            self.is_outdated.set(true);
        }
    }

    fn add_damage(&mut self, line: usize) {
        match self.damage.last_mut() {
            Some(Damage { kind: DamageKind::Lines { last, .. }, until: None, .. }) => *last = line,
            _ => self.damage.push(self.damage_at(line, None)),
        }
    }

    fn damage_at(&self, line: usize, until: Option<DateTime<FixedOffset>>) -> Damage {
        Damage { file: self.path.clone(), kind: DamageKind::Lines { first: line, last: line }, until }
    }

    /// Parses one line in full. One that turns out not to be readable is damage.
    pub fn parse<T: DeserializeOwned>(&self, span: Span) -> io::Result<Result<T, Damage>> {
        let (mut file, mut bytes) = (File::open(&self.path)?, Vec::new());
        file.seek(SeekFrom::Start(span.start))?;
        file.take(span.length as u64).read_to_end(&mut bytes)?;
        Ok(serde_json::from_slice(&bytes).map_err(|_| {
            if serde_json::from_slice::<Outline>(&bytes).is_err() {
                self.is_outdated.set(true);
            }
            let next = self.items.iter().find(|item| item.start.line > span.line);
            self.damage_at(span.line, next.map(|item| item.time))
        }))
    }

    /// The operation `item` in full. What cannot be read of it is added to `damage`.
    pub fn entry(&self, item: &Item, damage: &mut Vec<Damage>) -> io::Result<Option<Entry>> {
        let mut entry = self.parse::<Entry>(item.start)?.map_err(|found| damage.push(found)).ok();
        if let (Some(entry), Some(span)) = (&mut entry, item.end) {
            entry.end = self.parse::<End>(span)?.map_err(|found| damage.push(found)).ok();
        }
        Ok(entry)
    }
}
