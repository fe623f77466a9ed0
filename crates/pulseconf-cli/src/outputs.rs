//! The files that a command writes: checked before it starts, and never in place of someone's work.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use pulseconf_core::backup::Backup;
use pulseconf_core::bus::Readout;
use pulseconf_core::journal::Journal;
use pulseconf_core::output::{self, Output};
use pulseconf_core::plan::Plan;
use pulseconf_core::{Result, Text, folders, text};

/// The files that are in the way, and of which nobody has said that they may go.
#[derive(Default)]
pub struct Outputs(RefCell<Vec<PathBuf>>);

impl Outputs {
    /// Fails unless all `outputs` can be written without harm to each other, the `inputs` or Pulseconf's own
    /// files. `ask` says whether a person has agreed to lose a file.
    pub fn check(
        &self,
        inputs: &[PathBuf],
        outputs: &[(Output, &Path)],
        ask: impl Fn(&Text) -> Result<bool>,
    ) -> Result<()> {
        let own = [Journal::default().path().to_owned(), folders::config().join("settings.ron")];
        for (index, (kind, path)) in outputs.iter().enumerate() {
            let others = outputs.iter().enumerate().filter(|(other, _)| *other != index);
            let others = others.flat_map(|(_, (_, other))| [other.to_path_buf(), output::kept(other)]);
            kind.check(path, &inputs.iter().chain(&own).cloned().chain(others).collect::<Vec<_>>())?;
        }
        outputs.iter().try_for_each(|(_, path)| folders::check_writable(path))?;
        for (_, path) in outputs.iter().filter(|(kind, path)| replaces_work(*kind, path)) {
            if !ask(&text!("output-exists", path = *path))? {
                self.0.borrow_mut().push(path.to_path_buf());
            }
        }
        Ok(())
    }

    /// Keeps a copy of the file at `path`, if it is one of those, and says so.
    pub fn make_way(&self, path: &Path) -> Result<Option<Text>> {
        if self.0.borrow_mut().extract_if(.., |taken| taken == path).count() == 0 {
            return Ok(None);
        }
        output::keep(path)?;
        Ok(Some(text!("output-kept", path = path, copy = output::kept(path).as_path())))
    }
}

/// Whether a plan, a backup or rounds may be at `path`. An earlier readout, report or log is simply replaced.
fn replaces_work(kind: Output, path: &Path) -> bool {
    output::is_taken(path)
        && match kind {
            Output::Readout => !Readout::is_in(path) || Readout::has_rounds_in(path),
            Output::Rounds => false,
            Output::Report | Output::Log => {
                Backup::load(path).is_ok() || Plan::load(path).is_ok_and(|plan| plan.problems().is_empty())
            }
            _ => true,
        }
}
