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
            append::check(path, &header, language).map_err(|_| refusal)?;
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

/// Adds rounds to their file. While that cannot be written, they wait in memory and in a file beside it.
pub struct RoundsKeeper {
    file: RoundsFile,
    waiting: Vec<Vec<Cell>>,
    rounds: usize,
    /// The file beside it, and how many of the waiting rows that has.
    spare: Option<(PathBuf, usize)>,
}

impl From<RoundsFile> for RoundsKeeper {
    fn from(file: RoundsFile) -> Self {
        Self { file, waiting: Vec::new(), rounds: 0, spare: None }
    }
}

impl RoundsKeeper {
    /// Returns what the user has to know.
    pub fn add(&mut self, round: &Readout) -> Option<Text> {
        let earlier = self.rounds;
        self.waiting.extend(self.file.rows(round));
        self.rounds += 1;
        match self.flush() {
            Ok(mended) if earlier == 0 => mended,
            Ok(_) => Some(text!("rounds-caught-up", count = earlier, path = self.file.path.as_path())),
            Err(state) => Some(Text::join([state, text!("rounds-go-on")], " ")),
        }
    }

    /// Tries once more, and fails if rounds are still waiting.
    pub fn finish(mut self) -> Result<()> {
        match self.rounds {
            0 => Ok(()),
            _ => self.flush().map(drop).map_err(|state| Error::new(ErrorKind::File, state)),
        }
    }

    /// Fails with the cause, and with where the rounds are.
    fn flush(&mut self) -> Result<Option<Text>, Text> {
        let refusal = match self.file.append(&self.file.path, &self.waiting) {
            Ok(mended) => {
                self.spare.take().into_iter().for_each(|(path, _)| drop(std::fs::remove_file(path)));
                (self.waiting, self.rounds) = (Vec::new(), 0);
                return Ok(mended);
            }
            Err(refusal) => refusal.text().clone(),
        };
        let mut names =
            (1..u32::MAX).map(|number| self.file.path.with_extension(format!("waiting-{number}.csv")));
        let free = || (names.find(|name| name.symlink_metadata().is_err()).unwrap_or_default(), 0);
        let (path, saved) = self.spare.get_or_insert_with(free);
        let state = match self.file.append(path, self.waiting.get(*saved..).unwrap_or_default()) {
            Ok(_) => {
                *saved = self.waiting.len();
                text!("rounds-waiting", path = path.as_path())
            }
            Err(_) => text!("rounds-unkept"),
        };
        Err(Text::join([refusal, state.with("count", self.rounds)], " "))
    }
}
