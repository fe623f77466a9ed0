//! The file in which unsaved edits outlast the program.

use std::path::{Path, PathBuf};
use std::sync::Arc;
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
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Draft(PathBuf);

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
        Self(data.join(FOLDER).join(format!("{}.json", unique_name())))
    }

    /// Takes over the latest draft below the `data` folder. One that cannot be used is set aside, and the error
    /// says where.
    pub fn recover(data: &Path) -> Result<Option<(Self, Grid)>> {
        let files = fs::read_dir(data.join(FOLDER)).into_iter().flatten().flatten().map(|entry| entry.path());
        let is_draft = |path: &PathBuf| path.extension().is_some_and(|ending| ending == "json");
        let Some(path) = files.filter(is_draft).max() else { return Ok(None) };
        let stored = serde_json::from_slice::<Stored>(&folders::load(&path, MAX_MEGABYTES)?);
        let grid = stored.ok().and_then(Stored::into_grid);
        let new = if grid.is_some() { Self::new(data).0 } else { path.with_extension("damaged") };
        fs::rename(&path, &new).map_err(|cause| Error::writing(&new, cause))?;
        let grid = grid.ok_or_else(|| Error::invalid(text!("grid-draft-damaged", path = new.as_path())))?;
        Ok(Some((Self(new), grid)))
    }

    /// Writes `grid`, and waits for the disk.
    pub fn keep(&self, grid: &Grid) -> Result<()> {
        self.0.parent().map_or(Ok(()), fs::create_dir_all).map_err(|cause| Error::writing(&self.0, cause))?;
        folders::save(&self.0, |out| Ok(serde_json::to_writer(out, &Stored::of(grid))?))
    }

    /// Removes the file, if there is one.
    pub fn remove(&self) -> Result<()> {
        match fs::remove_file(&self.0) {
            Err(cause) if cause.kind() != io::ErrorKind::NotFound && self.0.exists() => {
                Err(Error::writing(&self.0, cause))
            }
            _ => Ok(()),
        }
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
