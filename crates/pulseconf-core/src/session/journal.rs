//! The append-only record of everything that was sent to change a device.
//!
//! The file holds one JSON object per line. Each operation has a `before` line, which is on the disk
//! before its first telegram leaves, and an `after` line with the same `key`. In a site's folder, the same
//! lines also go into the site's history, and only that is asked about the past.

pub(crate) mod damage;
pub(crate) mod history;
mod index;
mod merge;
pub(crate) mod past;
pub(crate) mod wanted;

use std::collections::HashMap;
use std::fmt;
use std::fs::{self, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use chrono::{DateTime, FixedOffset, Local, SubsecRound};
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use crate::device::Device;
use crate::device::input::Input;
use crate::files::folders;
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::values::exchanged::Exchanged;
use crate::values::month::Month;
use crate::values::settings::Settings;
use damage::Damage;
use history::SiteHistory;
use index::Index;

const FORMAT: u32 = 1;

/// What was done.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Operation {
    /// Settings were written.
    Write,
    /// Counters were stored as due-date values.
    Freeze,
    /// Write protection was turned on.
    Protect,
    /// An application reset.
    Reset,
    /// The baud rate was switched.
    SetBaud,
    /// A typed telegram was sent.
    Raw,
    /// The monthly values were erased.
    EraseMonths,
}

impl Operation {
    /// The name for people.
    pub fn label(self) -> Text {
        match self {
            Self::Write => text!("operation-write"),
            Self::Freeze => text!("operation-freeze"),
            Self::Protect => text!("operation-protect"),
            Self::Reset => text!("operation-reset"),
            Self::SetBaud => text!("operation-set-baud"),
            Self::Raw => text!("operation-raw"),
            Self::EraseMonths => text!("operation-erase-months"),
        }
    }
}

/// How an operation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Outcome {
    /// The device was read back, and holds what it should.
    Verified,
    /// The telegram went out, and nothing proves that it was taken.
    Unverified,
    /// The device already held it, so nothing was sent.
    Unchanged,
    /// It failed. Only the journal has this: an operation returns an [`Error`].
    Failed,
}

impl Outcome {
    /// The name for people.
    pub fn label(self) -> Text {
        match self {
            Self::Verified => text!("outcome-verified"),
            Self::Unverified => text!("outcome-unverified"),
            Self::Unchanged => text!("outcome-unchanged"),
            Self::Failed => text!("outcome-failed"),
        }
    }
}

/// One input's values at one time.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Snapshot {
    /// The input, from 1.
    pub input: u8,
    /// What it held.
    #[serde(flatten)]
    pub settings: Settings,
    /// The day of `due_counter`, as `2026-01-01`.
    pub due_date: Option<String>,
    /// The count on the last due date.
    pub due_counter: Option<u64>,
    /// Its monthly values, if its answer held them.
    pub months: Option<Vec<Month>>,
    /// The [names](crate::Field::name) of the fields that were unreadable.
    #[serde(default)]
    pub unreadable: Vec<String>,
}

impl Snapshot {
    /// The values that are worth writing back: not the clock, which has moved on, and the counter only
    /// when asked for.
    pub fn restorable(&self, with_counter: bool) -> Settings {
        Settings { clock: None, counter: self.settings.counter.filter(|_| with_counter), ..self.settings }
    }
}

/// One operation, put together from its two lines.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Entry {
    /// When it began.
    pub time: DateTime<FixedOffset>,
    /// What was done.
    pub operation: Operation,
    /// The port.
    pub port: String,
    /// The model's name; `None` for a broadcast or a typed telegram.
    pub model: Option<String>,
    /// Whether only the user said that the device is of that model.
    #[serde(default)]
    pub model_by_user: bool,
    /// The input that was written.
    pub input: Option<u8>,
    /// The values that were to change.
    pub change: Option<Settings>,
    /// The inputs before.
    pub before: Vec<Snapshot>,
    /// The telegrams, in hex.
    pub telegrams: Vec<String>,
    /// The meter exchange that this write was for.
    pub exchange: Option<Exchanged>,
    /// The row of a plan that this write was for.
    pub(crate) row: Option<RowStamp>,
    /// Where the count of a write without a row came from. Releases up to 0.3 did not write it.
    pub(crate) source: Option<CountSource>,
    /// Tells one start of the program from another. The first release did not write it.
    pub(crate) run: Option<String>,
    /// The end; `None` if the program did not live to see it.
    #[serde(skip)]
    pub end: Option<End>,
}

impl Entry {
    /// The input of `device` that this entry wrote to, known by its ID from before or after.
    pub fn input_on<'a>(&self, device: &'a Device) -> Option<&'a Input> {
        let input = device.input(self.input?).ok()?;
        let before = self.before.iter().find(|snapshot| snapshot.input == input.number)?;
        let ids = [before.settings.id, self.change?.id];
        (self.model.as_deref() == Some(device.model.name) && ids.contains(&input.settings.id))
            .then_some(input)
    }
}

/// Where a count came from, if not from a row of a plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum CountSource {
    /// The user has read it off the dial.
    #[default]
    Dial,
    /// It is as old as the backup that held it.
    Backup,
    /// The user has read it off the dial, for an adapter that takes the place of another.
    Replacement,
}

/// What tells a row of a plan, and the plan, when they are applied again.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct RowStamp {
    /// The plan's file, its number of rows, and a checksum of their values.
    pub file: Option<String>,
    pub rows: usize,
    pub plan: String,
    /// The row's address and input, and a checksum of its values.
    pub address: String,
    pub input: Option<u8>,
    pub values: String,
    /// The row's reading, in a form that does not depend on how it was typed.
    pub reading: Option<String>,
    /// Whether the input was to show that reading afterwards, rather than keep its count.
    pub sets_reading: bool,
    /// A checksum of its location and meter number, and that number. Older entries lack both.
    pub place: Option<String>,
    #[serde(default)]
    pub meter_number: String,
    /// The row's reading, if the input was found to have counted on from it, or was set to a later count of that meter.
    pub found: Option<String>,
    /// Today's dial, if it was written or has agreed with the count.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dial: Option<String>,
    /// What the write has dropped from the count, or `?` if the amount is not known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dropped: Option<String>,
    /// The ID that the input had before the row gave it one, if the plan says so. Two buildings may give the same.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub first_id: Option<String>,
}

/// The end of an operation.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct End {
    pub(crate) time: Option<DateTime<FixedOffset>>,
    /// How it ended.
    pub outcome: Outcome,
    /// Why it failed, in English.
    pub message: Option<String>,
    /// The inputs afterwards, as far as they were read.
    pub after: Vec<Snapshot>,
}

/// The journal's contents.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contents {
    /// The operations, oldest first.
    pub entries: Vec<Entry>,
    /// The numbers of the lines that are damaged, or of a newer format.
    pub unreadable: Vec<usize>,
}

/// What the `before` line says.
pub(crate) struct Intent<'a> {
    pub operation: Operation,
    pub device: Option<&'a Device>,
    pub change: Option<(u8, Settings)>,
    pub telegrams: Vec<String>,
    pub exchange: Option<Exchanged>,
    pub row: Option<RowStamp>,
    pub source: Option<CountSource>,
}

impl<'a> Intent<'a> {
    pub fn new(operation: Operation, device: Option<&'a Device>, telegrams: Vec<String>) -> Self {
        Self { operation, device, change: None, telegrams, exchange: None, row: None, source: None }
    }
}

/// This start of the program.
static RUN: LazyLock<String> =
    LazyLock::new(|| format!("{}-{}", Local::now().timestamp_millis(), std::process::id()));

/// The journal file.
#[derive(Clone)]
pub struct Journal {
    path: PathBuf,
    /// Shared by all clones, so that the file is read once.
    index: Arc<Mutex<Index>>,
    history: Option<Arc<SiteHistory>>,
    /// What could not be recorded, where that was no reason to fail a job.
    failures: Arc<Mutex<Vec<Text>>>,
}

impl PartialEq for Journal {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path && self.history().map(|it| &it.folder) == other.history().map(|it| &it.folder)
    }
}

impl Eq for Journal {}

impl fmt::Debug for Journal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Journal").field("path", &self.path).finish_non_exhaustive()
    }
}

impl Default for Journal {
    /// The journal in the user's data folder.
    fn default() -> Self {
        Self::in_folder(&folders::data())
    }
}

impl Journal {
    /// The journal in `folder`, which is made when it is first needed.
    pub fn in_folder(folder: &Path) -> Self {
        let path = folder.join("journal.jsonl");
        Self { index: Arc::new(Mutex::new(Index::new(&path))), path, history: None, failures: Arc::default() }
    }

    /// The same journal for work in the site that has this `history`.
    pub(crate) fn in_site(&self, history: SiteHistory) -> Self {
        Self { history: Some(Arc::new(history)), ..self.clone() }
    }

    /// The same for work on `port`, which is outside a real site if it is a demo.
    pub(crate) fn on_port(mut self, port: &str) -> Self {
        self.history.take_if(|history| !history.takes(port));
        self
    }

    /// Whether it records in a site's folder.
    pub(crate) fn is_site(&self) -> bool {
        self.history.is_some()
    }

    pub(crate) fn history(&self) -> Option<&SiteHistory> {
        self.history.as_deref()
    }

    fn history_on(&self, port: &str) -> Option<&SiteHistory> {
        self.history().filter(|history| history.takes(port))
    }

    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Reads all entries. A line that cannot be read costs no other.
    pub fn read(&self) -> Result<Contents> {
        #[derive(Deserialize)]
        struct Line {
            format: u32,
            key: String,
            #[serde(flatten)]
            half: Half,
        }
        #[derive(Deserialize)]
        #[serde(tag = "stage", rename_all = "kebab-case")]
        enum Half {
            Before(Box<Entry>),
            After(End),
        }

        let bytes = match fs::read(&self.path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Vec::new(),
            result => result.map_err(|cause| Error::reading(&self.path, cause))?,
        };
        let (mut contents, mut begun) = (Contents::default(), HashMap::new());
        let lines =
            bytes.split(|byte| *byte == b'\n').zip(1..).filter(|(line, _)| !line.trim_ascii().is_empty());
        for (line, number) in lines {
            match serde_json::from_slice(line) {
                Ok(Line { format: FORMAT, key, half: Half::Before(entry) }) => {
                    begun.insert(key, contents.entries.len());
                    contents.entries.push(*entry);
                }
                Ok(Line { format: FORMAT, key, half: Half::After(end) })
                    if let Some(index) = begun.remove(&key) =>
                {
                    contents.entries[index].end = Some(end);
                }
                _ => contents.unreadable.push(number),
            }
        }
        Ok(contents)
    }

    /// Puts what `devices` have answered into the site's history. The computer's journal keeps no readings.
    pub(crate) fn add_readings(&self, port: &str, devices: &[(Device, DateTime<Local>)]) {
        if let Some(Err(error)) = self.history_on(port).map(|history| history.add_readings(port, devices)) {
            self.warn(&error);
        }
    }

    /// Keeps `error` for [`Self::warnings`].
    pub(crate) fn warn(&self, error: &Error) {
        let warning = text!("history-not-recorded", cause = error.text().clone());
        let mut failures = lock(&self.failures);
        if !failures.contains(&warning) {
            failures.push(warning);
        }
    }

    /// The damage of the site's history or, outside a site, what has been met in the journal. Then what could not
    /// be recorded since the last call.
    pub(crate) fn warnings(&self) -> Vec<Text> {
        let damage = self.history().map_or_else(|| self.own_damage(), SiteHistory::damage);
        let mut warnings = match damage {
            Ok(damage) => damage.iter().map(Damage::text).collect(),
            Err(error) => vec![error.text().clone()],
        };
        warnings.append(&mut lock(&self.failures));
        warnings
    }

    /// Writes the `before` line, and returns the key for [`Self::end`].
    pub(crate) fn begin(&self, port: &str, intent: &Intent<'_>) -> Result<String> {
        let key = new_key();
        let mut line = json!({
            "format": FORMAT,
            "key": key,
            "stage": "before",
            "time": Local::now().trunc_subsecs(3),
            "operation": intent.operation,
            "port": port,
            "address": intent.device.map(|device| device.address.to_string()),
            "model": intent.device.map(|device| device.model.name),
            "model_by_user": intent.device.is_some_and(Device::is_model_by_user),
            "input": intent.change.map(|(input, _)| input),
            "change": intent.change.map(|(_, change)| change),
            "before": intent.device.map_or(&[][..], |device| &device.inputs),
            "answers": answers(intent.device),
            "telegrams": intent.telegrams,
            "exchange": intent.exchange,
            "row": intent.row,
            "source": intent.source,
            "run": *RUN,
        });
        if let Some(history) = self.history() {
            history.place(intent, &mut line)?;
        }
        let lines = [line];
        append(&self.path, &lines).map_err(|cause| {
            Error::new(ErrorKind::File, text!("error-journal", path = self.path(), cause = cause.to_string()))
        })?;
        if let Some(Err(error)) = self.history().map(|history| history.append(&lines)) {
            // Nothing will be sent, so the input is as it was.
            drop(self.end(&key, Outcome::Failed, Some(&error), intent.device));
            return Err(error);
        }
        Ok(key)
    }

    /// Writes the `after` line.
    pub(crate) fn end(
        &self,
        key: &str,
        outcome: Outcome,
        failure: Option<&Error>,
        device: Option<&Device>,
    ) -> Result<()> {
        let line = json!({
            "format": FORMAT,
            "key": key,
            "stage": "after",
            "time": Local::now().trunc_subsecs(0),
            "outcome": outcome,
            "message": failure.map(Error::to_string),
            "after": device.map_or(&[][..], |device| &device.inputs),
            "answers": answers(device),
        });
        let lines = [line];
        let in_history = self.history().map_or(Ok(()), |history| history.append(&lines));
        append(&self.path, &lines).map_err(|cause| Error::writing(&self.path, cause)).and(in_history)
    }
}

fn is_demo(port: &str) -> bool {
    port.trim().split(':').next() == Some("demo")
}

fn new_key() -> String {
    static SEQUENCE: AtomicU64 = AtomicU64::new(0);
    let sequence = SEQUENCE.fetch_add(1, Ordering::Relaxed);
    format!("{}-{}-{sequence}", Local::now().timestamp_millis(), std::process::id())
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Adds `lines` to the file at `path`, and waits for the disk. Without any, no file is made.
fn append(path: &Path, lines: &[Json]) -> io::Result<()> {
    if lines.is_empty() {
        return Ok(());
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut file = OpenOptions::new().read(true).append(true).create(true).open(path)?;
    // A power cut may have left half a line, which must not swallow the next one.
    let mut last = [b'\n'];
    if file.seek(SeekFrom::End(-1)).is_ok() {
        file.read_exact(&mut last)?;
    }
    let mut text = String::from(if last == [b'\n'] { "" } else { "\n" });
    for line in lines {
        text += &format!("{line}\n");
    }
    file.write_all(text.as_bytes())?;
    file.sync_data()
}

fn answers(device: Option<&Device>) -> Vec<String> {
    device.iter().flat_map(|device| &device.telegrams).map(ToString::to_string).collect()
}
