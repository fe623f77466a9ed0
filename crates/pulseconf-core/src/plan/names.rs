//! The names that a plan had before it was saved under its present one. The journal's entries bear those.

use std::fs::{self, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::files::site_file::{self, SiteFile};
use crate::plan::import::table::Table;
use crate::session::journal::Journal;
use crate::session::journal::past::Past;
use crate::session::journal::wanted::Wanted;
use crate::text::error::{Error, Result};

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Renaming {
    format: u32,
    from: String,
    to: String,
}

fn file(journal: &Journal) -> PathBuf {
    journal.path().with_file_name("plan-names.jsonl")
}

/// What the journal calls the plan at `path`. The lists in a site's folder have the site's name, wherever that is.
pub(crate) fn name_of(path: &Path) -> String {
    let site = site_file::folder_of(path).and_then(|folder| SiteFile::load(folder).ok());
    site.map_or_else(|| path_name(path), |site| site.list_name())
}

/// What it calls a plan outside a site's folder.
pub(crate) fn path_name(path: &Path) -> String {
    path.canonicalize().unwrap_or_else(|_| path.to_owned()).display().to_string()
}

/// The same for its `table`. Each building may have a sheet of its own.
pub(crate) fn name_of_table(path: &Path, table: &Table) -> String {
    let sheet = table.sheet.as_ref().filter(|_| table.is_one_of_several);
    name_of(path) + &sheet.map(|sheet| sheet_suffix(sheet)).unwrap_or_default()
}

pub(crate) fn sheet_suffix(sheet: &str) -> String {
    format!(" [{sheet}]")
}

/// Notes that the plan called `from` was saved as `to`, and waits for the disk.
pub(crate) fn record(journal: &Journal, from: &str, to: &str) -> Result<()> {
    let path = file(journal);
    let append = || {
        let line = serde_json::to_string(&Renaming { format: FORMAT, from: from.into(), to: to.into() })?;
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let mut file = OpenOptions::new().create(true).append(true).open(&path)?;
        // The break comes first, so that a line that was cut short spoils no other.
        file.write_all(format!("\n{line}").as_bytes())?;
        file.sync_all()
    };
    if from == to { Ok(()) } else { append().map_err(|cause| Error::writing(&path, cause)) }
}

/// `name`, and all that the plan was called before.
pub(crate) fn names(journal: &Journal, name: &str) -> Vec<String> {
    let bytes = fs::read(file(journal)).unwrap_or_default();
    let lines = bytes.rsplit(|byte| *byte == b'\n');
    let mut names = vec![name.to_owned()];
    for renaming in lines.filter_map(|line| serde_json::from_slice::<Renaming>(line).ok()) {
        if names.contains(&renaming.to) && !names.contains(&renaming.from) {
            names.push(renaming.from);
        }
    }
    names
}

/// The `wanted` writes on `port`, and those of the plan called `name`. These bear it, whatever it was called then.
pub(crate) fn past(name: Option<&str>, journal: &Journal, port: &str, wanted: &Wanted) -> Result<Past> {
    let Some(name) = name else { return journal.past(port, wanted) };
    let (names, mut wanted) = (names(journal, name), wanted.clone());
    for name in &names {
        wanted.add_file(name);
    }
    let mut past = journal.past(port, &wanted)?;
    // In a site, what this computer remembers of names must not count. What was taken over bears no sheet's name.
    let site =
        journal.history().map(|history| history.site.list_name()).filter(|site| name.starts_with(site));
    for file in past.writes.iter_mut().filter_map(|entry| entry.row.as_mut()?.file.as_mut()) {
        if site.as_ref().map_or_else(|| names.contains(file), |site| file == site) {
            name.clone_into(file);
        }
    }
    Ok(past)
}
