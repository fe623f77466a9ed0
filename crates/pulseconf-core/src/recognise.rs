//! What a file that is in the way holds. Only the jobs that write such files can tell, and `files` lies below them.

use std::path::Path;

use crate::backup::Backup;
use crate::files::overwrite::OverwritePolicy;
use crate::plan::Plan;
use crate::readout::Readout;
use crate::session::journal::Journal;

impl OverwritePolicy {
    /// For a program with this `journal`, whose settings are in the file `settings`.
    pub fn new(journal: &Journal, settings: &Path) -> Self {
        Self {
            own: vec![journal.path().to_owned(), settings.to_owned()],
            is_single_readout: |path| Readout::is_in(path) && !Readout::has_rounds_in(path),
            is_plan_or_backup: |path| {
                Backup::load(path).is_ok() || Plan::load(path).is_ok_and(|plan| plan.problems().is_empty())
            },
        }
    }
}
