//! A building's folder: `site.ron`, the list, the history and the visits.
//!
//! The folder holds all that is known of the building, so the same folder and bus give the same result on every computer.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use chrono::Local;
use mbus_proto::{Address, Baud};

use super::events::Events;
use super::take_over;
use crate::device::Device;
use crate::files::site_file::{self, SiteBus, SiteFile};
use crate::files::{folders, output};
use crate::plan::{Plan, names};
use crate::session::Session;
use crate::session::journal::Journal;
use crate::session::journal::history::{self, SiteHistory};
use crate::text;
use crate::text::error::{Error, Result};
use crate::text::{Language, Text};

/// The list keeps the kind of file that it came as.
const LISTS: [&str; 4] = ["list.csv", "list.xlsx", "list.ods", "list.xls"];
const VISITS: &str = "visits";
const MAX_LIST_MEGABYTES: u64 = 50;

/// An open folder.
#[derive(Clone, Debug)]
pub struct Folder {
    path: PathBuf,
    site: SiteFile,
    journal: Journal,
}

/// What a new folder is made of.
pub struct NewSite<'a> {
    /// The building's name; the folder's if `None`.
    pub name: Option<&'a str>,
    /// The port of its bus.
    pub port: Option<&'a str>,
    /// The rate of its bus.
    pub baud: Option<Baud>,
    /// Its list.
    pub list: NewList<'a>,
}

/// Where the list of a new folder comes from.
pub enum NewList<'a> {
    /// The office's file, and what was read from it.
    File(&'a Path, &'a Plan),
    /// A scan as CSV, and the devices that answered.
    Scan(&'a [u8], &'a [Device]),
}

impl Folder {
    /// Fails if `path` is a site already, or has a list that is not `source`.
    pub fn check_free(path: &Path, source: Option<&Path>) -> Result<()> {
        if output::is_taken(&path.join(site_file::NAME)) {
            return Err(Error::invalid(text!("folder-exists", path = path)));
        }
        let is_source =
            |list: &Path| source.is_some_and(|it| same_file::is_same_file(it, list).unwrap_or(false));
        match lists(path).iter().find(|list| !is_source(list)) {
            Some(list) => Err(Error::invalid(text!("folder-has-list", path = list.as_path()))),
            None => Ok(()),
        }
    }

    /// Makes the folder, with what `journal` knows of the list's inputs. Nothing is overwritten.
    pub fn create(path: &Path, new: &NewSite<'_>, journal: &Journal) -> Result<Self> {
        let (source, bytes) = match new.list {
            NewList::File(source, _) => (Some(source), folders::load(source, MAX_LIST_MEGABYTES)?),
            NewList::Scan(csv, _) => (None, csv.to_vec()),
        };
        Self::check_free(path, source)?;
        for part in [history::FOLDER, VISITS].map(|part| path.join(part)) {
            fs::create_dir_all(&part).map_err(|cause| Error::writing(&part, cause))?;
        }
        if lists(path).is_empty() {
            let list = path.join(list_name(source, &bytes));
            let written = fs::File::create_new(&list)
                .and_then(|mut file| file.write_all(&bytes).and_then(|()| file.sync_all()));
            written.map_err(|cause| Error::writing(&list, cause))?;
        }
        let whole = path.canonicalize().map_err(|cause| Error::reading(path, cause))?;
        let own_name = whole.file_name().unwrap_or_default().to_string_lossy();
        let bus = SiteBus { port: new.port.map(str::to_owned), baud: new.baud.map(Baud::rate) };
        let mut site = SiteFile::new(new.name.unwrap_or(&own_name), vec![bus]);
        site.lost = journal.lost_lines()?;
        if let NewList::File(_, plan) = new.list {
            (site.sheet, site.columns) = plan.answers();
            let cells = plan.rows.iter().filter_map(|row| row.written.as_ref());
            site.written = cells.map(|cell| cell.cell(Language::English)).collect();
        }
        let folder = Self::of(path, site, journal);
        match new.list {
            NewList::File(_, plan) => take_over::run(&folder.journal, Some(plan), plan.file.as_deref())?,
            NewList::Scan(csv, devices) => {
                let now = Vec::from_iter(devices.iter().map(|device| (device.clone(), Local::now())));
                folder.journal.add_readings(new.port.unwrap_or_default(), &now);
                take_over::run(&folder.journal, Plan::parse(csv).ok().as_ref(), None)?;
            }
        }
        // This comes last, so that a folder which has it is whole.
        folder.site.create(path)?;
        Ok(folder)
    }

    /// Opens the folder, and takes over what `journal` knows of its inputs.
    pub fn open(path: &Path, journal: &Journal) -> Result<Self> {
        let folder = Self::of(path, SiteFile::load(path)?, journal);
        if let Some(rate) = folder.rate().filter(|rate| Baud::new(*rate).is_none()) {
            let file = path.join(site_file::NAME);
            return Err(Error::invalid(text!("folder-bad-baud", path = file.as_path(), baud = rate)));
        }
        // A list that cannot be read is refused by the jobs that need it.
        let list = folder.list().ok();
        let plan = list.as_deref().and_then(|list| Plan::load(list).ok());
        let former = list.as_deref().map(names::path_name);
        if let Err(error) = take_over::run(&folder.journal, plan.as_ref(), former.as_deref()) {
            folder.journal.warn(&error);
        }
        Ok(folder)
    }

    fn of(path: &Path, site: SiteFile, journal: &Journal) -> Self {
        Self { path: path.to_owned(), journal: journal.in_site(SiteHistory::new(path, site.clone())), site }
    }

    /// The folder that the file `list` lies in, if that is a site's.
    pub fn around(list: &Path) -> Option<&Path> {
        site_file::folder_of(list)
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The building's name.
    pub fn name(&self) -> &str {
        &self.site.name
    }

    /// The port of its first bus.
    pub fn port(&self) -> Option<&str> {
        self.site.port()
    }

    /// The rate of that bus; `None` if it is to be probed.
    pub fn baud(&self) -> Option<Baud> {
        Baud::new(self.rate()?)
    }

    fn rate(&self) -> Option<u32> {
        self.site.buses.first()?.baud
    }

    /// Its list. Fails unless there is exactly one.
    pub fn list(&self) -> Result<PathBuf> {
        match &lists(&self.path)[..] {
            [list] => Ok(list.clone()),
            [] => Err(Error::invalid(text!("folder-no-list", path = self.path()))),
            [one, other, ..] => {
                Err(Error::invalid(text!("folder-two-lists", one = one.as_path(), other = other.as_path())))
            }
        }
    }

    /// The files that no output may replace.
    pub fn own_files(&self) -> Vec<PathBuf> {
        let history = fs::read_dir(self.path.join(history::FOLDER)).into_iter().flatten().flatten();
        history.map(|file| file.path()).chain([self.path.join(site_file::NAME)]).collect()
    }

    /// The journal for sessions in this site.
    pub fn journal(&self) -> &Journal {
        &self.journal
    }

    /// What happened: to the input at `address`, or to all for [`Address::Any`].
    pub fn events(&self, address: Address) -> Result<Events> {
        let happenings = self.journal.history().map(SiteHistory::happenings).transpose()?;
        let (happenings, damage) = happenings.unwrap_or_default();
        Ok(Events::of(&happenings, &damage, address))
    }

    /// Puts what `device` has just answered into the history, if `session` works in a site.
    pub fn record_reading(session: &Session, device: &Device) {
        session.journal().add_readings(session.port(), &[(device.clone(), Local::now())]);
    }

    /// Has `session` record in `journal` from now on.
    pub fn move_session(session: &mut Session, journal: &Journal) {
        session.set_journal(journal.clone());
    }

    /// The damage that was met in `journal` or its site's history, and what could not be recorded.
    pub fn warnings(journal: &Journal) -> Vec<Text> {
        journal.warnings()
    }
}

fn lists(folder: &Path) -> Vec<PathBuf> {
    LISTS.iter().map(|name| folder.join(name)).filter(|list| output::is_taken(list)).collect()
}

/// The name for a copy of `source`, which holds `bytes`.
fn list_name(source: Option<&Path>, bytes: &[u8]) -> &'static str {
    let extension = source.and_then(Path::extension).unwrap_or_default().to_ascii_lowercase();
    let same_kind = LISTS.into_iter().find(|name| Path::new(name).extension() == Some(&extension));
    same_kind.unwrap_or(if bytes.starts_with(b"PK") { "list.xlsx" } else { "list.csv" })
}
