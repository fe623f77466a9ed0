//! What may be written under which name, and what becomes of a file that is in the way.

use std::fs;
use std::path::{Path, PathBuf};

use crate::text;
use crate::text::error::{Error, Result};

/// Endings that promise a format. Any other may be given to any file.
const PROMISING: &str = "csv doc docm docx fods gif gz htm html jpeg jpg json numbers ods odt ots pages pdf png ppt \
                         pptx ron rtf svg tsv xls xlsb xlsm xlsx xlt xltx xml xps yaml yml zip";
/// As many links as a system follows.
const MAX_LINKS: usize = 40;

/// A kind of file that Pulseconf writes for its user.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// A site plan to fill in.
    Plan,
    /// All devices' values.
    Readout,
    /// The commissioning report.
    Report,
    /// The hex log.
    Log,
    /// A device's settings.
    Backup,
    /// The rounds of a repeated readout, which are added to what the file holds.
    Rounds,
}

/// The form that a table is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Text with separators.
    Csv,
    /// A workbook.
    Xlsx,
    /// A document for scripts.
    Json,
}

impl Format {
    /// The one that the ending of `path` asks for, if it asks for any.
    pub fn of(path: &Path) -> Option<Self> {
        match ending(path).as_str() {
            "csv" => Some(Self::Csv),
            "xlsx" => Some(Self::Xlsx),
            "json" => Some(Self::Json),
            _ => None,
        }
    }
}

fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().trim().to_lowercase()
}

impl Output {
    /// The endings of the formats that it can have, the usual one first.
    pub fn endings(self) -> &'static [&'static str] {
        match self {
            Self::Plan => &["xlsx", "csv"],
            Self::Readout => &["csv", "xlsx", "json"],
            Self::Report => &["html", "htm"],
            Self::Log => &["txt", "log"],
            Self::Backup => &["ron"],
            Self::Rounds => &["csv"],
        }
    }

    /// Fails if `path` is one of the files `in_use`, under whatever name, or if its ending promises a format
    /// that this cannot have.
    pub fn check(self, path: &Path, in_use: &[PathBuf]) -> Result<()> {
        if let Some(other) = in_use.iter().find(|other| is_same(path, other)) {
            return Err(Error::invalid(text!("output-overwrites", path = path, other = other.as_path())));
        }
        let ending = ending(path);
        if self.endings().contains(&ending.as_str()) || !PROMISING.split(' ').any(|known| known == ending) {
            return Ok(());
        }
        let remedy = match self {
            Self::Plan => text!("output-way-plan"),
            Self::Readout => text!("output-way-readout"),
            Self::Report => text!("output-way-report"),
            Self::Log => text!("output-way-log"),
            Self::Backup => text!("output-way-backup"),
            Self::Rounds => text!("output-way-rounds"),
        };
        Err(Error::invalid(text!("output-ending", path = path, ending = ending, remedy = remedy)))
    }
}

/// Whether writing to one path would replace what the other holds, or is going to hold.
fn is_same(one: &Path, other: &Path) -> bool {
    match (one.metadata(), other.metadata()) {
        // A terminal or a pipe takes any number of outputs.
        (Ok(first), Ok(second)) => {
            first.is_file()
                && second.is_file()
                && same_file::is_same_file(one, other).unwrap_or_else(|_| resolve(one) == resolve(other))
        }
        _ if cfg!(any(windows, target_os = "macos")) => {
            resolve(one).to_string_lossy().to_lowercase() == resolve(other).to_string_lossy().to_lowercase()
        }
        _ => resolve(one) == resolve(other),
    }
}

/// The one spelling of a path that need not exist yet.
fn resolve(path: &Path) -> PathBuf {
    let mut path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    for _ in 0..MAX_LINKS {
        let Ok(target) = path.read_link() else { break };
        path.pop();
        path.push(target);
    }
    let from = |known: &Path| Some(known.canonicalize().ok()?.join(path.strip_prefix(known).ok()?));
    path.ancestors().find_map(from).unwrap_or(path)
}

/// Whether saving to `path` would replace something.
pub fn is_taken(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0)
}

/// Where [`keep`] puts the copy of `path`.
pub fn kept(path: &Path) -> PathBuf {
    path.with_added_extension("bak")
}

/// Copies the file, with its permissions, to `NAME.bak`. An earlier copy moves to the first free one of
/// `NAME.1.bak`, `NAME.2.bak` and so on.
pub fn keep(path: &Path) -> Result<()> {
    let (copy, is_free) = (kept(path), |path: &PathBuf| path.symlink_metadata().is_err());
    if !is_free(&copy) {
        let mut names = (1..u32::MAX).map(|number| path.with_added_extension(format!("{number}.bak")));
        let earlier = names.find(is_free).unwrap_or_default();
        fs::rename(&copy, &earlier).map_err(|cause| Error::writing(&earlier, cause))?;
    }
    super::folders::save_like(&copy, path, |out| std::io::copy(&mut fs::File::open(path)?, out).map(drop))
}
