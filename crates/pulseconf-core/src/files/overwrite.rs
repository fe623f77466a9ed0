//! The files that a job writes: checked before it starts, and never in place of someone's work.

use std::path::{Path, PathBuf};

use super::folders;
use super::output::{self, Output};
use crate::text;
use crate::text::Text;
use crate::text::error::Result;

/// Decides which files an output may replace, and which of them a person is asked about.
pub struct OverwritePolicy {
    /// Pulseconf's own files.
    pub(crate) own: Vec<PathBuf>,
    /// Whether a file is a log, a report or a single readout that Pulseconf has written.
    pub(crate) is_replaceable: fn(&Path) -> bool,
}

impl OverwritePolicy {
    /// Fails unless all `outputs` can be written without harm to each other, the `inputs` or Pulseconf's own
    /// files. Only a plan may replace an input, which is then the plan that it was made from.
    pub fn check(&self, inputs: &[PathBuf], outputs: &[(Output, &Path)]) -> Result<InTheWay> {
        for (index, (kind, path)) in outputs.iter().enumerate() {
            let inputs = inputs.iter().filter(|_| *kind != Output::Plan);
            let others = outputs.iter().enumerate().filter(|(other, _)| *other != index);
            let others = others.flat_map(|(_, (_, other))| [other.to_path_buf(), output::kept(other)]);
            kind.check(path, &inputs.chain(&self.own).cloned().chain(others).collect::<Vec<_>>())?;
        }
        outputs.iter().try_for_each(|(_, path)| folders::check_writable(path))?;
        let work = outputs.iter().filter(|(kind, path)| self.replaces_work(*kind, path));
        Ok(InTheWay(work.map(|(_, path)| path.to_path_buf()).collect()))
    }

    /// Whether someone's work may be at `path`, as it may in any file that is not known to be otherwise.
    fn replaces_work(&self, kind: Output, path: &Path) -> bool {
        output::is_taken(path)
            && match kind {
                Output::Plan | Output::Backup => true,
                Output::Readout | Output::Report | Output::Log => !(self.is_replaceable)(path),
                Output::Rounds => false,
            }
    }
}

/// The files that hold someone's work and are about to be replaced. Either a person agrees, or a copy is kept.
#[derive(Debug, Default)]
#[must_use]
pub struct InTheWay(Vec<PathBuf>);

impl InTheWay {
    /// What a person has to agree to, if any file is in the way.
    pub fn question(&self) -> Option<Text> {
        let lines = self.0.iter().map(|path| text!("output-exists", path = path.as_path()));
        (!self.0.is_empty()).then(|| Text::join(lines, "\n"))
    }

    /// Keeps a copy of the file at `path`, once and if it is one of these, and says so.
    pub fn make_way(&mut self, path: &Path) -> Result<Option<Text>> {
        if self.0.extract_if(.., |taken| taken == path).count() == 0 {
            return Ok(None);
        }
        output::keep(path)?;
        Ok(Some(text!("output-kept", path = path, copy = output::kept(path).as_path())))
    }
}
