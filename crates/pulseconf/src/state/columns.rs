//! What the columns of a plan's file are read as, and the user's say in it.

use pulseconf_core::plan::{Choice, Grid, Heading, Problem};
use pulseconf_core::{Text, text};

use crate::preferences::{ColumnChoices, Meaning};

/// As much of a header as the settings keep.
const MAX_HEADER: usize = 200;

#[derive(Default)]
pub struct Columns {
    /// As they are read now.
    pub headings: Vec<Heading>,
    /// The same columns as their headers alone would have them.
    unaided: Vec<Heading>,
    /// What each is remembered by.
    keys: Vec<String>,
    choices: ColumnChoices,
}

/// The header, with its position where it does not tell the column from the others.
fn keys(headings: &[Heading]) -> Vec<String> {
    let short = |heading: &Heading| heading.header.chars().take(MAX_HEADER).collect::<String>();
    let headers: Vec<String> = headings.iter().map(short).collect();
    let key = |(header, heading): (&String, &Heading)| {
        let is_telling = !header.is_empty() && headers.iter().filter(|other| *other == header).count() == 1;
        if is_telling { header.clone() } else { format!("{header}#{}", heading.position + 1) }
    };
    headers.iter().zip(headings).map(key).collect()
}

impl Columns {
    /// Gives `grid` the `current` choices, or else those `remembered` for its headers, in whatever order they stand.
    pub fn of(grid: &mut Grid, current: Option<&ColumnChoices>, remembered: &[ColumnChoices]) -> Self {
        let unaided = grid.choose(Vec::new());
        let keys = keys(&unaided);
        // A plan stays the same list when a run adds its record.
        let own = keys.iter().zip(&unaided).filter(|(_, heading)| heading.name != Some("written"));
        let headers = own.map(|(key, _)| key.clone()).collect();
        // What the file says of itself goes before what was said of another.
        let remembered = remembered.iter().find(|known| known.headers == headers && !grid.has_answers());
        let known = current.or(remembered);
        let meanings = known.map(|known| known.meanings.clone()).unwrap_or_default();
        let choices = ColumnChoices { headers, meanings };
        let choice = |(key, heading): (&String, &Heading)| {
            Some((format!("#{}", heading.position + 1), choices.meanings.get(key)?.to_string()))
        };
        let said: Vec<Choice> = keys.iter().zip(&unaided).filter_map(choice).collect();
        let headings = if said.is_empty() { unaided.clone() } else { grid.choose(said) };
        Self { headings, unaided, keys, choices }
    }

    pub fn choices(&self) -> &ColumnChoices {
        &self.choices
    }

    /// What the grid's column at `position` is read as.
    pub fn name(&self, position: usize) -> Option<&'static str> {
        self.headings.iter().find(|heading| heading.position == position)?.name
    }

    /// What the user has said of the column at `index`.
    pub fn chosen(&self, index: usize) -> Option<&Meaning> {
        self.choices.meanings.get(self.keys.get(index)?)
    }

    pub fn choose(&mut self, index: usize, meaning: Meaning) {
        let (Some(key), Some(unaided)) = (self.keys.get(index), self.unaided.get(index)) else { return };
        // A known header says more than its column's name, such as that its addresses are IDs.
        if meaning.unit.is_none() && unaided.name == Some(&meaning.name) {
            self.choices.meanings.remove(key);
        } else {
            self.choices.meanings.insert(key.clone(), meaning);
        }
    }

    pub fn forget(&mut self) {
        self.choices.meanings.clear();
    }

    /// Whether a column is unknown, or a choice may mend one of the `problems`.
    pub fn need_a_look(&self, problems: &[Problem]) -> bool {
        let is_open = |heading: &Heading| {
            let has_problem = problems.iter().any(|problem| problem.column.as_ref() == Some(&heading.header));
            match heading.name {
                None => has_problem || !heading.samples.is_empty(),
                Some(name) => has_problem && heading.unit.is_none() && !Meaning::units(name).is_empty(),
            }
        };
        self.headings.iter().any(is_open)
            || self.headings.iter().all(|heading| heading.name != Some("address"))
    }

    /// Names the choices, if there are any.
    pub fn in_force(&self) -> Option<Text> {
        let line = |(index, key): (usize, &String)| {
            Some(Text::join([key.into(), self.chosen(index)?.text()], " → "))
        };
        let lines: Vec<Text> = self.keys.iter().enumerate().filter_map(line).collect();
        (!lines.is_empty()).then(|| text!("columns-in-force", choices = Text::join(lines, "; ")))
    }
}
