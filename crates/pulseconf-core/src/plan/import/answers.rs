//! The user's answers on a list's columns, as a saved plan carries them in its headers.
//!
//! ```text
//! Stand [Pulseconf: reading (m³)]
//! ```

use crate::files::sheet::Shown;
use crate::plan::import::table::Table;

const OPENING: &str = "[Pulseconf: ";

/// The header that `cell` had, and the answer behind it.
pub(crate) fn split(cell: &str) -> (&str, Option<&str>) {
    let parts = cell.strip_suffix(']').and_then(|rest| rest.rsplit_once(OPENING));
    parts.map_or((cell, None), |(header, answer)| (header.trim_end(), Some(answer)))
}

/// `cell` with `answer` in place of any earlier one.
pub(crate) fn with(cell: &str, answer: &str) -> String {
    format!("{} {OPENING}{answer}]", split(cell).0).trim_start().to_owned()
}

impl Table {
    /// Moves the answers out of its header, which is then as it was when they were given.
    pub(super) fn take_answers(&mut self) {
        for (at, cell) in self.header.cells.clone() {
            let (header, Some(answer)) = split(&cell) else { continue };
            self.answers.push((format!("#{}", at + 1), answer.to_owned()));
            self.header.clear(&(at..=at));
            self.header.set(at, &Shown::Text(header.to_owned()));
        }
    }
}
