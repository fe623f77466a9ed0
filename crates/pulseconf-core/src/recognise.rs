//! What a file that is in the way holds. Only the jobs that write such files can tell, and `files` lies below them.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::files::overwrite::OverwritePolicy;
use crate::inspect::LOG_TITLE;
use crate::readout::saved::Saved;
use crate::session::journal::Journal;

/// What the head of a report has.
const GENERATOR: &str = "<meta name=\"generator\" content=\"Pulseconf ";
/// How far into a file a log or a report has said what it is.
const HEAD: u64 = 1024;

impl OverwritePolicy {
    /// For a program with this `journal`, whose settings are in the file `settings`.
    pub fn new(journal: &Journal, settings: &Path) -> Self {
        Self {
            own: vec![journal.path().to_owned(), settings.to_owned()],
            is_replaceable: |path| is_log_or_report(path) || Saved::at(path) == Some(Saved::AsWritten),
        }
    }

    /// The same, which also keeps every output off `files`.
    #[must_use]
    pub fn sparing(mut self, files: Vec<PathBuf>) -> Self {
        self.own.extend(files);
        self
    }
}

fn is_log_or_report(path: &Path) -> bool {
    let mut head = Vec::new();
    let is_read = File::open(path).and_then(|file| file.take(HEAD).read_to_end(&mut head)).is_ok();
    let head = String::from_utf8_lossy(&head);
    is_read
        && (head.starts_with(LOG_TITLE) || head.starts_with("<!DOCTYPE html>") && head.contains(GENERATOR))
}
