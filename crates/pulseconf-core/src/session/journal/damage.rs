//! What a journal or a site's history no longer tells for certain.

use std::path::PathBuf;

use chrono::{DateTime, FixedOffset};
use mbus_proto::Id;

use crate::text;
use crate::text::Text;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Damage {
    pub file: PathBuf,
    pub kind: DamageKind,
    /// The time of the first readable line after it. All that was lost is older. `None` if there is no such line.
    pub until: Option<DateTime<FixedOffset>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum DamageKind {
    /// These lines cannot be read, or end an operation whose beginning is lost.
    Lines { first: usize, last: usize },
    /// This line follows an entry that is in no file of the history.
    Gap { line: usize },
    /// Two copies of the folder have each set the count of the input with this ID, without knowing of the other.
    Fork { id: Id, line: usize, other_file: PathBuf, other_line: usize },
}

impl Damage {
    /// Names the file and the lines.
    pub fn text(&self) -> Text {
        let text = match &self.kind {
            DamageKind::Lines { first, last } if first == last => {
                text!("history-damaged-line", line = *first)
            }
            DamageKind::Lines { first, last } => text!("history-damaged-lines", first = *first, last = *last),
            DamageKind::Gap { line } => text!("history-gap", line = *line),
            DamageKind::Fork { id, line, other_file, other_line } => text!(
                "history-fork",
                id = *id,
                line = *line,
                other = other_file.as_path(),
                other_line = *other_line
            ),
        };
        text.with("path", self.file.as_path())
    }

    /// The ID of the only input that it concerns. `None` if it may concern any.
    pub fn only_id(&self) -> Option<Id> {
        match self.kind {
            DamageKind::Fork { id, .. } => Some(id),
            DamageKind::Lines { .. } | DamageKind::Gap { .. } => None,
        }
    }
}
