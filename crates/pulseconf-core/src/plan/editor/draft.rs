//! The file in which unsaved edits outlast the program.

use std::cmp::Ordering;
use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::spelling::{Dialect, Spelling};
use super::{Body, Grid, GridLine, Origin, unique_name};
use crate::files::folders;
use crate::files::sheet::{MAX_COLUMNS, Shown};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, Result};

const FORMAT: u32 = 1;
const FOLDER: &str = "plan-drafts";
const MAX_MEGABYTES: u64 = 100;
/// Beyond the last row of any spreadsheet.
const MAX_NUMBER: usize = 1 << 25;

/// Where one grid is kept while it has unsaved edits. Each has its own, so that two windows lose nothing.
/// Nobody can recover it until this and all its copies are dropped, or the program has ended.
#[derive(Clone, Debug)]
pub struct Draft {
    path: PathBuf,
    /// Held while there is a file.
    lock: Arc<Mutex<Option<Lock>>>,
}

/// A locked file beside a draft. The draft's own would not do, as each save replaces it.
#[derive(Debug)]
struct Lock {
    path: PathBuf,
    _file: File,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    format: u32,
    name: String,
    file: Option<StoredFile>,
    /// The number of the row that is the header.
    header: usize,
    rows: Vec<StoredRow>,
    file_width: usize,
    sheet: Option<String>,
    hidden_columns: Vec<usize>,
    epoch: Option<String>,
    separator: Option<char>,
    #[serde(default)]
    dialect: Dialect,
}

#[derive(Serialize, Deserialize)]
struct StoredFile {
    path: String,
    checksum: String,
    plain: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredRow {
    number: usize,
    cells: Vec<StoredCell>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    spellings: Vec<Spelling>,
    hidden: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    struck: bool,
    overlong: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredCell {
    Text(String),
    Number { number: String },
    Doubtful { doubtful: String },
}

impl Draft {
    /// A new one below the `data` folder. Nothing is written yet.
    pub fn new(data: &Path) -> Self {
        Self { path: data.join(FOLDER).join(format!("{}.json", unique_name())), lock: Arc::default() }
    }

    /// Takes over the latest draft below the `data` folder that is nobody's any more. One that cannot be used is
    /// set aside, and the error says where.
    pub fn recover(data: &Path) -> Result<Option<(Self, Grid)>> {
        let files = fs::read_dir(data.join(FOLDER)).into_iter().flatten().flatten().map(|entry| entry.path());
        let is_draft = |path: &PathBuf| path.extension().is_some_and(|ending| ending == "json");
        let mut paths: Vec<PathBuf> = files.filter(is_draft).collect();
        paths.sort();
        for path in paths.iter().rev() {
            // Another window may have taken it over since the folder was listed.
            if let Some(_lock) = Lock::beside(path)?.filter(|_| path.exists()) {
                return Self::take_over(data, path).map(Some);
            }
        }
        Ok(None)
    }

    fn take_over(data: &Path, path: &Path) -> Result<(Self, Grid)> {
        let stored = serde_json::from_slice::<Stored>(&folders::load(path, MAX_MEGABYTES)?);
        let rename = |new: &Path| fs::rename(path, new).map_err(|cause| Error::writing(new, cause));
        let Some(grid) = stored.ok().and_then(Stored::into_grid) else {
            let aside = path.with_extension("damaged");
            rename(&aside)?;
            return Err(Error::invalid(text!("grid-draft-damaged", path = aside.as_path())));
        };
        let draft = Self::new(data);
        draft.claim()?;
        rename(&draft.path)?;
        Ok((draft, grid))
    }

    /// Writes `grid`, and waits for the disk.
    pub fn keep(&self, grid: &Grid) -> Result<()> {
        let made = self.path.parent().map_or(Ok(()), fs::create_dir_all);
        made.map_err(|cause| Error::writing(&self.path, cause))?;
        self.claim()?;
        folders::save(&self.path, |out| Ok(serde_json::to_writer(out, &Stored::of(grid))?))
    }

    /// Removes the file, if there is one.
    pub fn remove(&self) -> Result<()> {
        match fs::remove_file(&self.path) {
            Err(cause) if cause.kind() != io::ErrorKind::NotFound && self.path.exists() => {
                Err(Error::writing(&self.path, cause))
            }
            _ => {
                *self.lock() = None;
                Ok(())
            }
        }
    }

    fn claim(&self) -> Result<()> {
        let mut lock = self.lock();
        if lock.is_none() {
            let taken = || Error::writing(&self.path, io::Error::from(io::ErrorKind::ResourceBusy));
            *lock = Some(Lock::beside(&self.path)?.ok_or_else(taken)?);
        }
        Ok(())
    }

    fn lock(&self) -> MutexGuard<'_, Option<Lock>> {
        self.lock.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl PartialEq for Draft {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}

impl Eq for Draft {}

impl PartialOrd for Draft {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Draft {
    fn cmp(&self, other: &Self) -> Ordering {
        self.path.cmp(&other.path)
    }
}

impl Lock {
    /// `None` if `draft` is somebody else's.
    fn beside(draft: &Path) -> Result<Option<Self>> {
        let path = draft.with_extension("lock");
        let file = File::options().write(true).create(true).truncate(false).open(&path);
        let file = file.map_err(|cause| Error::writing(&path, cause))?;
        // A drive that knows no locks still keeps drafts.
        let is_taken = matches!(file.try_lock(), Err(TryLockError::WouldBlock));
        Ok((!is_taken).then(|| Self { path, _file: file }))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // One that stays is no longer locked, and in nobody's way.
        drop(fs::remove_file(&self.path));
    }
}

impl Stored {
    fn of(grid: &Grid) -> Self {
        let cell = |cell: &Shown| match cell.clone() {
            Shown::Text(text) => StoredCell::Text(text),
            Shown::Number(number) => StoredCell::Number { number },
            Shown::Misshown(doubtful, _) => StoredCell::Doubtful { doubtful },
        };
        let row = |record: &GridLine| StoredRow {
            number: record.number,
            cells: record.cells.iter().map(cell).collect(),
            spellings: record.spellings.to_vec(),
            hidden: record.is_hidden,
            struck: record.is_struck,
            overlong: record.is_overlong,
        };
        let file = |origin: &Origin| StoredFile {
            path: origin.path.display().to_string(),
            checksum: format!("{:016x}", origin.checksum),
            plain: origin.is_plain,
        };
        Self {
            format: FORMAT,
            name: grid.name.clone(),
            file: grid.origin.as_ref().map(file),
            header: grid.body.header.number,
            rows: grid.titles.iter().chain([&grid.body.header]).chain(&grid.body.rows).map(row).collect(),
            file_width: grid.file_width,
            sheet: grid.sheet.clone(),
            hidden_columns: grid.hidden_columns.clone(),
            epoch: grid.epoch.map(|day| day.to_string()),
            separator: grid.separator.map(char::from),
            dialect: grid.dialect.clone(),
        }
    }

    fn into_grid(self) -> Option<Grid> {
        let fits = |row: &StoredRow| (1..MAX_NUMBER).contains(&row.number) && row.cells.len() <= MAX_COLUMNS;
        let is_sound =
            self.rows.iter().all(fits) && self.rows.is_sorted_by(|one, next| one.number < next.number);
        let at = self.rows.iter().position(|row| row.number == self.header && !row.cells.is_empty());
        let at = at.filter(|_| is_sound && self.format <= FORMAT)?;
        let cell = |cell: StoredCell| match cell {
            StoredCell::Text(text) => Shown::Text(text),
            StoredCell::Number { number } => Shown::Number(number),
            StoredCell::Doubtful { doubtful } => Shown::Misshown(doubtful, Text::new("grid-doubtful")),
        };
        let record = |row: StoredRow| GridLine {
            number: row.number,
            cells: Arc::new(row.cells.into_iter().map(cell).collect()),
            spellings: Arc::new(row.spellings),
            is_hidden: row.hidden,
            is_struck: row.struck,
            is_overlong: row.overlong,
        };
        let origin = |file: StoredFile| Origin {
            path: file.path.into(),
            checksum: u64::from_str_radix(&file.checksum, 16).unwrap_or_default(),
            is_plain: file.plain,
        };
        let mut titles: Vec<GridLine> = self.rows.into_iter().map(record).collect();
        let (rows, header) = (titles.split_off(at + 1), titles.pop()?);
        let mut grid = Grid {
            name: self.name,
            origin: self.file.map(origin),
            titles,
            body: Body { header, rows },
            file_width: self.file_width,
            sheet: self.sheet,
            hidden_columns: self.hidden_columns,
            epoch: self.epoch.map(|day| day.parse()).transpose().ok()?,
            separator: self.separator.map(u8::try_from).transpose().ok()?,
            dialect: self.dialect,
            ..Grid::default()
        };
        grid.choose(Vec::new());
        Some(grid)
    }
}
