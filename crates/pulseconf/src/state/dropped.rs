//! A file that is dropped on the window: a plan, a backup or a log, as its content says.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use pulseconf_core::backup::{Backup, Choice};
use pulseconf_core::inspect::{self, Found};
use pulseconf_core::plan::Plan;
use pulseconf_core::{Result, encoding, folders, text};

use super::State;
use super::dialog::Dialog;
use super::tab::Tab;
use crate::theme::Tone;

const MAX_MEGABYTES: u64 = 50;
/// The console's list holds no more than this.
const MAX_TELEGRAMS: usize = 2000;
/// A file with such a name is taken for a plan even if its headers say nothing: their meaning can be chosen.
const TABLE_ENDINGS: [&str; 5] = ["csv", "tsv", "xlsx", "ods", "xls"];

/// The telegrams of a file, which the console explains.
#[derive(PartialEq, Eq)]
pub struct LogFile {
    pub path: PathBuf,
    /// The last of them.
    pub telegrams: Vec<Found>,
    pub total: usize,
}

enum Content {
    Plan,
    Backup(Backup),
    Log(Vec<Found>),
    Unknown,
}

impl Content {
    fn of(path: &Path) -> Result<Self> {
        let bytes = folders::load(path, MAX_MEGABYTES)?;
        let text = encoding::decode(&bytes);
        let first = text
            .lines()
            .map(str::trim)
            .find(|line| !line.is_empty() && ["#", "//"].iter().all(|comment| !line.starts_with(comment)));
        match Backup::load(path) {
            Ok(backup) => return Ok(Self::Backup(backup)),
            Err(error) if first.is_some_and(|line| line.starts_with("Backup(")) => return Err(error),
            Err(_) => {}
        }
        let plan = Plan::parse(&bytes);
        let known = plan.iter().flat_map(Plan::headings).filter(|heading| heading.name.is_some()).count();
        if plan.is_err() && Plan::sheets(path)?.len() > 1 {
            return Ok(Self::Plan);
        }
        let telegrams = if text.contains('\0') { Vec::new() } else { inspect::find_telegrams(&text) };
        // A lone acknowledgement may as well be the name of a flat.
        let is_frame = |found: &Found| found.problem.is_none() && found.bytes.len() > 1;
        let ending = path.extension().unwrap_or_default();
        Ok(match known {
            _ if telegrams.iter().any(|found| found.recorded) => Self::Log(telegrams),
            2.. => Self::Plan,
            _ if telegrams.iter().any(is_frame) => Self::Log(telegrams),
            _ if TABLE_ENDINGS.iter().any(|table| ending.eq_ignore_ascii_case(table)) => {
                plan.map(|_| Self::Plan)?
            }
            _ => Self::Unknown,
        })
    }
}

impl State {
    /// Opens what was dropped on the window. Nothing is written to a device.
    pub fn open_dropped(&mut self, paths: Vec<PathBuf>) {
        let Ok([path]) = <[PathBuf; 1]>::try_from(paths) else {
            return self.tell(Tone::Bad, text!("drop-several"));
        };
        let work = move || Ok((Content::of(&path)?, path));
        self.in_background(work, |state, (content, path)| {
            let refuse = |state: &mut Self, text: pulseconf_core::Text| {
                state.tell(Tone::Bad, text.with("path", path.as_path()))
            };
            match content {
                Content::Unknown => refuse(state, text!("drop-unknown")),
                _ if state.dialog.is_some() || !state.is_idle() => refuse(state, text!("drop-later")),
                Content::Backup(_) if state.device.opened.is_none() => refuse(state, text!("drop-no-device")),
                Content::Backup(backup) => state.show(Dialog::Restore(backup, Choice::default())),
                Content::Plan if state.tab == Tab::Site => state.open_plan(path, Self::read_list),
                Content::Plan => state.open_plan(path, Self::preview),
                Content::Log(mut telegrams) => {
                    let total = telegrams.len();
                    telegrams.drain(..total.saturating_sub(MAX_TELEGRAMS));
                    state.console.log_file = Some(Arc::new(LogFile { path, telegrams, total }));
                    state.tab = Tab::Console;
                    state.status.clear();
                }
            }
        });
    }
}
