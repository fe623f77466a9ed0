//! The file that rounds are added to, and where they wait while it cannot be written.

use std::path::{Path, PathBuf};

use crate::files::append;
use crate::files::spreadsheet::Cell;
use crate::readout::source::Roster;
use crate::readout::{self, Readout};
use crate::text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::text::{Language, Text};

/// The CSV file that rounds are added to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RoundsFile {
    path: PathBuf,
    language: Language,
    header: Vec<Cell>,
}

impl RoundsFile {
    /// Fails unless `path` is new or holds the columns of a readout of `roster`, written for `language`.
    pub fn new(path: &Path, roster: &Roster, language: Language) -> Result<Self> {
        let mut header = readout::header(roster.is_list());
        if let Err(refusal) = append::check(path, &header, language) {
            // A file of an earlier release lacks the last column, and goes on without it.
            header.pop();
            let is_about_columns = *refusal.text() == text!("rounds-other-columns", path = path);
            append::check(path, &header, language)
                .map_err(|older| if is_about_columns { older } else { refusal })?;
        }
        Ok(Self { path: path.to_owned(), language, header })
    }

    /// Adds the whole round and waits for the disk, or adds nothing. Says so if an interrupted line was removed.
    pub fn add(&self, round: &Readout) -> Result<Option<Text>> {
        let failed = |error: Error| {
            Error::new(ErrorKind::File, text!("rounds-not-saved", cause = error.text().clone()))
        };
        self.append(&self.path, &self.rows(round)).map_err(failed)
    }

    /// The names for a spare file: beside this one, and where a full disk or a pulled stick does not matter.
    fn places(&self) -> impl Iterator<Item = impl Iterator<Item = PathBuf>> {
        let elsewhere = self.path.file_name().map(|name| std::env::temp_dir().join(name));
        let names = |path: PathBuf| {
            (1..u32::MAX).map(move |number| path.with_extension(format!("waiting-{number}.csv")))
        };
        [self.path.clone()].into_iter().chain(elsewhere).map(names)
    }

    fn rows(&self, round: &Readout) -> Vec<Vec<Cell>> {
        let mut rows = round.rows().split_off(1);
        rows.iter_mut().for_each(|row| row.truncate(self.header.len()));
        rows
    }

    fn append(&self, path: &Path, rows: &[Vec<Cell>]) -> Result<Option<Text>> {
        let was_mended = append::append(path, &self.header, rows, self.language)?;
        Ok(was_mended.then(|| text!("rounds-mended", path = path)))
    }
}

/// Adds rounds to their file. While that cannot be written, they wait in memory and in a spare file.
pub struct RoundsKeeper {
    file: RoundsFile,
    waiting: Vec<Vec<Cell>>,
    rounds: usize,
    /// The spare file, and how many of the waiting rows that has.
    spare: Option<(PathBuf, usize)>,
    /// What an earlier series has left behind. It is said with the first round, and again at the end.
    remains: Vec<Text>,
    has_begun: bool,
}

impl From<RoundsFile> for RoundsKeeper {
    fn from(file: RoundsFile) -> Self {
        let left_over = file.places().flat_map(|names| names.take(9)).filter(|name| name.is_file());
        let remains = left_over.map(|path| text!("rounds-left-over", path = path.as_path())).collect();
        Self { file, waiting: Vec::new(), rounds: 0, spare: None, remains, has_begun: false }
    }
}

impl RoundsKeeper {
    /// Returns what the user has to know.
    pub fn add(&mut self, round: &Readout) -> Option<Text> {
        let earlier = self.rounds;
        self.waiting.extend(self.file.rows(round));
        self.rounds += 1;
        let note = match self.flush() {
            Ok(()) => (earlier > 0)
                .then(|| text!("rounds-caught-up", count = earlier, path = self.file.path.as_path())),
            Err(state) => Some(Text::join([state, text!("rounds-go-on")], " ")),
        };
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        let remains = self.remains.iter().filter(|_| is_first).cloned();
        note.into_iter().chain(remains).reduce(|first, second| Text::join([first, second], " "))
    }

    /// Tries once more. Returns the series' `verdict`, made a failure if rounds are still waiting.
    pub fn finish(mut self, verdict: Result<Text>) -> Result<Text> {
        let state = (self.rounds > 0).then(|| self.flush().err()).flatten();
        let failure = state.as_ref().map(|_| ErrorKind::File).or(verdict.as_ref().err().map(Error::kind));
        let summary = verdict.unwrap_or_else(|error| error.text().clone());
        let text = Text::join([summary].into_iter().chain(state).chain(self.remains), " ");
        failure.map_or(Ok(text.clone()), |kind| Err(Error::new(kind, text)))
    }

    /// Fails with the cause, and with where the rounds are.
    fn flush(&mut self) -> Result<(), Text> {
        let refusal = match self.file.append(&self.file.path, &self.waiting) {
            Ok(mended) => {
                self.spare.take().into_iter().for_each(|(path, _)| drop(std::fs::remove_file(path)));
                (self.waiting, self.rounds) = (Vec::new(), 0);
                self.remains.extend(mended);
                return Ok(());
            }
            Err(refusal) => refusal.text().clone(),
        };
        let state = match self.keep_aside() {
            Some(path) => text!("rounds-waiting", path = path.as_path()),
            None => text!("rounds-unkept"),
        };
        Err(Text::join([refusal, state.with("count", self.rounds)], " "))
    }

    /// Brings the spare file up to date, or else makes a new one with all that waits.
    fn keep_aside(&mut self) -> Option<PathBuf> {
        let known = self.spare.clone().filter(|(path, _)| path.is_file());
        let new =
            self.file.places().filter_map(|mut names| names.find(|name| name.symlink_metadata().is_err()));
        let (path, _) = known.into_iter().chain(new.map(|path| (path, 0))).find(|(path, saved)| {
            let was_there = path.exists();
            let is_kept = self.file.append(path, self.waiting.get(*saved..).unwrap_or_default()).is_ok();
            if !is_kept && !was_there {
                drop(std::fs::remove_file(path));
            }
            is_kept
        })?;
        let former = self.spare.replace((path.clone(), self.waiting.len()));
        former
            .into_iter()
            .filter(|(old, _)| *old != path)
            .for_each(|(old, _)| drop(std::fs::remove_file(old)));
        Some(path)
    }
}
