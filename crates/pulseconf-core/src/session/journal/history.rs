//! A site's history: the folder `history`, with a file in the journal's format for each run of a program.
//!
//! No run touches another's file, so two copies of a site are merged by copying one over the other.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use chrono::{DateTime, FixedOffset, Local, SubsecRound};
use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::damage::{Damage, DamageKind};
use super::index::Index;
use super::merge::{Filed, Merged};
use super::{Entry, FORMAT, Intent, RUN, Snapshot, answers, append, is_demo, lock, new_key};
use crate::device::Device;
use crate::files::site_file::{SiteFile, random_name};
use crate::text::error::{Error, Result};

pub(crate) const FOLDER: &str = "history";
const EXTENSION: &str = "jsonl";

/// What a device answered when it was read.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Heard {
    pub time: DateTime<FixedOffset>,
    pub port: String,
    pub model: String,
    pub inputs: Vec<Snapshot>,
    /// The telegrams, in hex.
    pub answers: Vec<String>,
}

/// One thing that happened.
#[derive(Clone, Debug)]
pub(crate) enum Happening {
    Operation(Box<Entry>),
    Reading(Heard),
}

#[derive(Debug)]
pub(crate) struct SiteHistory {
    pub site: SiteFile,
    pub folder: PathBuf,
    /// This run's file, which is made with its first line.
    own_file: PathBuf,
    files: Mutex<Vec<Index>>,
}

impl SiteHistory {
    pub fn new(site_folder: &Path, site: SiteFile) -> Self {
        let folder = site_folder.join(FOLDER);
        Self { site, own_file: new_file(&folder), folder, files: Mutex::default() }
    }

    /// Whether work on `port` belongs here. Work on a demo bus does only if the site is a demo too.
    pub fn takes(&self, port: &str) -> bool {
        !is_demo(port) || self.site.port().is_some_and(is_demo)
    }

    /// Runs `work` on the files as they are now.
    pub(super) fn read<T>(&self, work: impl FnOnce(&Merged<'_>) -> io::Result<T>) -> Result<T> {
        let mut paths = self.paths().map_err(|cause| Error::reading(&self.folder, cause))?;
        let mut files = lock(&self.files);
        files.retain(|file| paths.remove(&file.path));
        files.extend(paths.iter().map(|path| Index::new(path)));
        files.sort_by(|one, other| one.path.cmp(&other.path));
        for file in files.iter_mut() {
            file.update().map_err(|cause| Error::reading(&file.path, cause))?;
            file.doubt_if_empty();
        }
        work(&Merged::of(&files)).map_err(|cause| Error::reading(&self.folder, cause))
    }

    fn paths(&self) -> io::Result<HashSet<PathBuf>> {
        let listing = match fs::read_dir(&self.folder) {
            // Some ways of copying leave an empty folder out.
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(HashSet::new()),
            listing => listing?,
        };
        let mut paths = HashSet::new();
        for found in listing {
            let found = found?;
            // macOS puts a hidden `._NAME` beside each file on a memory stick.
            let is_hidden = found.file_name().to_string_lossy().starts_with('.');
            if !is_hidden && found.path().extension().is_some_and(|it| it.eq_ignore_ascii_case(EXTENSION)) {
                paths.insert(found.path());
            }
        }
        Ok(paths)
    }

    /// Adds to the `before` line of `intent` the site's key, and what its history has so far.
    pub(super) fn place(&self, intent: &Intent<'_>, line: &mut Json) -> Result<()> {
        line["site"] = json!(self.site.key);
        let Some((device, (input, change))) = intent.device.zip(intent.change) else { return Ok(()) };
        let ids = [device.input(input).ok().and_then(|held| held.settings.id), change.id];
        self.read(|merged| {
            let mut latest = merged.latest();
            let writes = ids.into_iter().flatten().filter_map(|id| latest.remove(&(input, id))).flatten();
            line["follows"] = writes.map(|write| &*write.item.key).collect();
            let is_open = |it: &Damage| it.until.is_none() && matches!(it.kind, DamageKind::Lines { .. });
            let damage = merged.damage().into_iter().filter(is_open);
            let names =
                Vec::from_iter(damage.filter_map(|it| Some(it.file.file_name()?.to_str()?.to_owned())));
            if !names.is_empty() {
                line["damaged"] = json!(names);
            }
            Ok(())
        })
    }

    pub(super) fn append(&self, lines: &[Json]) -> Result<()> {
        append(&self.own_file, lines).map_err(|cause| Error::writing(&self.own_file, cause))
    }

    /// Adds older `lines` in a file of their own, since a file's order is the order of events.
    pub fn add_older(&self, lines: &[Json]) -> Result<()> {
        let path = new_file(&self.folder);
        append(&path, lines).map_err(|cause| Error::writing(&path, cause))
    }

    pub(super) fn add_readings(&self, port: &str, devices: &[(Device, DateTime<Local>)]) -> Result<()> {
        // Several rows may share one answer.
        let mut recorded = HashSet::new();
        let mut lines = Vec::new();
        for (device, time) in devices.iter().filter(|(device, _)| recorded.insert(answers(Some(device)))) {
            lines.push(json!({
                "format": FORMAT,
                "key": new_key(),
                "stage": "reading",
                "time": time.trunc_subsecs(3),
                "port": port,
                "address": device.address.to_string(),
                "model": device.model.name,
                "inputs": device.inputs,
                "answers": answers(Some(device)),
                "run": *RUN,
            }));
        }
        self.append(&lines)
    }

    /// All that happened, oldest first, and the damage.
    pub fn happenings(&self) -> Result<(Vec<Happening>, Vec<Damage>)> {
        self.read(|merged| {
            let (mut all, mut damage) = (Vec::new(), merged.damage());
            for entry in &merged.entries {
                all.extend(happening(*entry, &mut damage)?);
            }
            Ok((all, damage))
        })
    }

    /// The operations and the first reading of each input, oldest first.
    pub fn landmarks(&self) -> Result<Vec<Happening>> {
        self.read(|merged| {
            let (mut landmarks, mut read) = (Vec::new(), HashSet::new());
            for entry in &merged.entries {
                let known = read.len();
                read.extend(entry.item.sightings.iter().map(|seen| (seen.input, seen.id)));
                if entry.item.operation.is_some() || read.len() > known {
                    landmarks.extend(happening(*entry, &mut Vec::new())?);
                }
            }
            Ok(landmarks)
        })
    }

    pub fn damage(&self) -> Result<Vec<Damage>> {
        self.read(|merged| Ok(merged.damage()))
    }
}

fn happening(Filed { file, item }: Filed<'_>, damage: &mut Vec<Damage>) -> io::Result<Option<Happening>> {
    Ok(match item.operation {
        Some(_) => file.entry(item, damage)?.map(|entry| Happening::Operation(Box::new(entry))),
        None => file.parse(item.start)?.map_err(|found| damage.push(found)).ok().map(Happening::Reading),
    })
}

fn new_file(folder: &Path) -> PathBuf {
    folder.join(random_name()).with_extension(EXTENSION)
}
