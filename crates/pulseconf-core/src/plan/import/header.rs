//! Which column each cell of a table's header names, and in which unit.

use crate::plan::Problem;
use crate::plan::column::{Column, Name};
use crate::plan::import::answers;
use crate::plan::import::certainty::is_readout;
pub(crate) use crate::plan::import::columns::{Columns, Purpose, Used, filled};
use crate::plan::import::meaning::{beginnings, begins_with_digit, header_unit, is_unit, understand};
use crate::plan::import::table::{ID_DIGITS, Line, Table};
use crate::plan::row::{Row, model_named};
use crate::text;
use crate::text::{Language, Text};
use crate::values::field::Field;
use crate::values::typed::fold;

/// What the user has said of a column: its header or `#3` for the third, and the name of what it holds.
/// The name may have a unit, as in `reading (m³)`; `note` leaves the column unused.
pub type Choice = (String, String);

/// A column of a file, for the user to check and to name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Heading {
    /// From 0.
    pub position: usize,
    /// As the file has it.
    pub header: String,
    /// The name of the column that it is read as; `None` if it is not known.
    pub name: Option<&'static str>,
    /// The unit of its bare numbers, if its header or the user's choice gives one.
    pub unit: Option<String>,
    /// Its first few filled cells.
    pub samples: Vec<String>,
}

/// The name of every column that a plan can have, with its usual header in `language`.
pub fn columns(language: Language) -> impl Iterator<Item = (&'static str, &'static str)> {
    Column::all().map(move |column| (column.name(), column.header(language)))
}

pub(crate) fn choice<'a>(choices: &'a [Choice], at: usize, header: &str) -> Option<&'a Choice> {
    choices
        .iter()
        .rfind(|(key, _)| *key == format!("#{}", at + 1) || (!header.is_empty() && same_header(key, header)))
}

fn same_header(typed: &str, header: &str) -> bool {
    typed.trim() == header
        || (!fold(header).is_empty() && !typed.starts_with('#') && fold(typed) == fold(header))
}

/// How many columns `line` names, if it can be the header: they say where an input is, or what it reads.
pub(crate) fn score(line: &Line, choices: &[Choice]) -> Option<usize> {
    let column = |(_, cell): &(usize, String)| {
        let (cell, answer) = answers::split(cell);
        let chosen = choices.iter().find(|(header, _)| same_header(header, cell));
        understand(chosen.map(|(_, name)| name.as_str()).or(answer).unwrap_or(cell))
            .map(|(name, _)| name.column)
    };
    let columns: Vec<Column> = line.cells.iter().filter_map(column).collect();
    let has_amounts = columns.len() > 1 && columns.iter().any(|column| column.is_amount());
    (columns.iter().any(|column| column.locates()) || has_amounts).then_some(columns.len())
}

/// Tells what each column is. Values never go unused without a word.
pub(crate) fn identify(table: &Table, choices: &[Choice], purpose: Purpose) -> Columns {
    let (mut columns, mut unknown) = (Columns::default(), Vec::new());
    let positions = positions(table);
    for (key, _) in choices {
        if !positions
            .iter()
            .any(|at| choice(&[(key.clone(), String::new())], *at, table.header.cell(*at)).is_some())
        {
            let headers = Text::join(table.header.cells.iter().map(|(_, header)| header.into()), ", ");
            columns.refuse(table, None, text!("plan-choice-no-header", header = key, headers = headers));
        }
    }
    for at in positions {
        let header = table.header.cell(at);
        let chosen = choice(choices, at, header).or(choice(&table.answers, at, header)).map(|(_, name)| name);
        // "Zähler" is German for a numerator as well as for a meter.
        let is_numerator = fold(header) == "zaehler" && fold(table.header.cell(at + 1)) == "nenner";
        let meant = if is_numerator { "numerator" } else { header };
        match (understand(chosen.map_or(meant, String::as_str)), chosen) {
            (Some((name, unit)), chosen) => {
                // A choice names the column, and must not cost it the unit in its header.
                let unit = unit.or_else(|| chosen.and(header_unit(header, name.column)));
                columns.used.push(Used { at, column: name.column, unit, name, is_chosen: chosen.is_some() });
            }
            (None, Some(name)) => {
                let names = Text::join(Column::all().map(Column::text), ", ");
                columns.refuse(table, Some(at), text!("plan-choice-no-name", name = name, names = names));
            }
            (None, None) => unknown.push(at),
        }
    }
    if is_readout(table) {
        // Its values are what was read, and were never meant to be written.
        columns.used.retain(|used| used.is_chosen || !used.column.is_value() || used.column.locates());
        columns.used.retain(|used| used.is_chosen || used.column != Column::Model);
        unknown.clear();
        if purpose == Purpose::Write && choices.is_empty() && table.answers.is_empty() {
            columns.refuse(table, None, text!("plan-is-readout"));
        }
    }
    columns.is_foreign = columns.is_foreign(table, None);
    // Only to us is a "Zählerstand" a bare count of the adapter's units.
    for used in columns.used.iter_mut().filter(|used| columns.is_foreign && !used.is_chosen) {
        if used.column == Column::Field(Field::Counter) {
            used.column = Column::Reading;
        }
    }
    columns.find_successors(table);
    columns.find_last_dial(table, &mut unknown);
    unknown.extend(columns.drop_misfits(table, purpose));
    columns.find_address(table, purpose);
    columns.refuse_second_address(table);
    if columns.find(Column::Address).is_some() && !is_readout(table) {
        columns.ask(table, purpose);
    }
    columns.refuse_doubles(table, purpose);
    unknown.sort_unstable();
    let is_id = |cell: &str| cell.len() >= ID_DIGITS && cell.chars().all(|it| it.is_ascii_digit());
    let is_by_id = (columns.find(Column::Address))
        .is_some_and(|used| used.name.column != Column::Address && filled(table, used.at).all(is_id));
    let sure = columns.problems.len();
    unknown.iter().for_each(|at| columns.explain_unknown(table, *at, purpose));
    if purpose == Purpose::Read {
        // Only a column of what may be IDs could have mattered, or one whose header says that it does.
        let is_needed = |name: &Name| matches!(name.column, Column::Input | Column::Request);
        let ids = unknown.iter().filter(|at| {
            filled(table, **at).any(is_id) || Name::of(table.header.cell(**at)).is_some_and(is_needed)
        });
        columns.notes = ids.map(|at| text!("plan-column-unused", header = table.header.cell(*at))).collect();
        // In somebody else's list, an ID needs no further column to find its input.
        if is_by_id {
            columns.notes.extend(columns.problems.split_off(sure).iter().map(Problem::labelled));
        }
        return columns;
    }
    for used in
        columns.used.iter().filter(|used| used.column.is_value() && table.hidden_columns.contains(&used.at))
    {
        columns.notes.push(text!("plan-column-hidden", header = table.header.cell(used.at)));
    }
    columns
}

/// The positions that have a header or a filled cell.
fn positions(table: &Table) -> Vec<usize> {
    let lines = table.lines.iter().filter(|line| !line.is_overlong).chain([&table.header]);
    let positions: std::collections::BTreeSet<usize> =
        lines.flat_map(|line| &line.cells).map(|(at, _)| *at).collect();
    positions.into_iter().collect()
}

impl Columns {
    pub fn headings(&self, table: &Table) -> Vec<Heading> {
        let heading = |position: usize| {
            let used = self.used.iter().find(|used| used.at == position);
            Heading {
                position,
                header: table.header.cell(position).to_owned(),
                name: used.map(|used| used.column.name()),
                unit: used.and_then(|used| used.unit.clone()),
                samples: filled(table, position).take(3).map(str::to_owned).collect(),
            }
        };
        positions(table).into_iter().map(heading).collect()
    }

    /// Takes out the columns whose header of the trade means something else in this file, and returns them.
    fn drop_misfits(&mut self, table: &Table, purpose: Purpose) -> Vec<usize> {
        let slot =
            |column: Column| if column == Column::Field(Field::Counter) { Column::Reading } else { column };
        let is_misfit = |used: &Used| {
            let is_filled = |used: &Used| filled(table, used.at).next().is_some();
            // Of two dials in somebody else's list, neither is the likelier for its header.
            let is_ranked = !(self.is_foreign && used.column.is_amount());
            let is_outranked = |other: &Used| {
                let is_ours = is_ranked && used.name.is_trade && !other.name.is_trade;
                slot(other.column) == slot(used.column)
                    && self.is_successor(other) == self.is_successor(used)
                    && is_filled(other)
                    && (other.is_chosen || is_ours || (!is_filled(used) && used.column.is_amount()))
            };
            match used.column {
                // Of these there can be several, and a user's new ID leaves the old one to find the input by.
                _ if used.is_chosen => false,
                Column::Location | Column::Note | Column::Field(Field::Unit | Field::Id) => false,
                column if column.is_for_billing() => false,
                _ if self.used.iter().any(is_outranked) => true,
                // An office's list names the meter's model.
                Column::Model => {
                    table.header.cell(used.at) != used.column.name()
                        && filled(table, used.at).next().is_some()
                        && filled(table, used.at).all(|cell| model_named(cell, 2).is_none())
                }
                // Beside IDs, "Eingang" may be a house's and "Port" a gateway's. A letter may name an input.
                Column::Input | Column::Request if purpose == Purpose::Read => {
                    let is_ours = |cell: &str| {
                        cell.len() == 1 || Row::parse(0, [(used.column, cell)].into_iter(), None).1.is_empty()
                    };
                    self.is_foreign
                        && self.used.iter().any(|other| other.holds_ids(table))
                        && is_filled(used)
                        && !filled(table, used.at).any(is_ours)
                }
                // "Type" heads a product as often as a medium.
                Column::Field(Field::Medium) => {
                    used.name.is_trade
                        && filled(table, used.at).all(|cell| Field::Medium.parse(cell).is_err())
                }
                _ => false,
            }
        };
        let misfits: Vec<usize> =
            self.used.iter().filter(|used| is_misfit(used)).map(|used| used.at).collect();
        self.used.retain(|used| !misfits.contains(&used.at));
        misfits
    }

    /// In a meter list, the ID or else the primary address says where an input is. "Address" is there a street.
    fn find_address(&mut self, table: &Table, purpose: Purpose) {
        let (id, primary) = (Column::Field(Field::Id), Column::Field(Field::Primary));
        let first = |fits: &dyn Fn(&Used) -> bool| {
            let is_free = |used: &Used| !used.is_chosen && filled(table, used.at).next().is_some();
            self.used.iter().position(|used| is_free(used) && fits(used))
        };
        // To a write, our names `id` and `primary` always mean a new value.
        let is_read = purpose == Purpose::Read || is_readout(table);
        let stand_in = first(&|used| used.column == id && !used.name.is_canonical())
            .or_else(|| first(&|used| is_read && used.holds_ids(table)))
            .or_else(|| first(&|used| used.column == primary && (is_read || !used.name.is_canonical())))
            .or_else(|| first(&|used| is_read && used.column == id));
        let is_street =
            |cell: &str| cell.contains(|letter: char| letter.is_alphabetic() && !letter.is_ascii_hexdigit());
        // Beside streets, 4 is a house number.
        let has_ids = self.is_foreign && stand_in.is_some_and(|index| self.used[index].holds_ids(table));
        for used in self.used.iter_mut().filter(|used| used.column == Column::Address && !used.is_chosen) {
            let cells = || filled(table, used.at);
            if stand_in.is_some() && cells().any(is_street) && (has_ids || cells().all(is_street)) {
                used.column = Column::Location;
            }
        }
        match (self.find(Column::Address), stand_in) {
            (Some(_), _) => {}
            (None, Some(index)) => self.used[index].column = Column::Address,
            (None, None) => self.refuse(table, None, text!("plan-no-address-column")),
        }
    }

    /// The same header again is another input beside the first, and no new address for it.
    fn refuse_second_address(&mut self, table: &Table) {
        let Some(first) = self.find(Column::Address).filter(|first| !first.is_chosen).cloned() else {
            return;
        };
        let is_second = |used: &mut Used| {
            let differs = |line: &Line| !["", line.cell(first.at)].contains(&line.cell(used.at));
            !used.is_chosen && std::ptr::eq(used.name, first.name) && table.lines.iter().any(differs)
        };
        for Used { at, .. } in Vec::from_iter(self.used.extract_if(.., is_second)) {
            self.refuse(table, Some(at), text!("plan-column-second-address", position = at + 1));
        }
    }

    fn refuse_doubles(&mut self, table: &Table, purpose: Purpose) {
        if purpose == Purpose::Read && self.used.iter().any(|used| used.holds_ids(table)) {
            self.used.retain(|used| used.column != Column::Field(Field::Id) || used.holds_ids(table));
        }
        // A unit right after a number belongs to it, so there can be one for each.
        let follows_amount =
            |used: &Used| self.used.iter().any(|other| other.at + 1 == used.at && other.column.is_amount());
        let units_are_apart =
            self.used.iter().filter(|used| used.column == Column::Field(Field::Unit)).all(follows_amount);
        let is_double = |used: &&Used| match used.column {
            Column::Location | Column::Note | Column::Model => false,
            Column::Field(Field::Unit) if units_are_apart => false,
            column if column.is_for_billing() => false,
            _ => self.used.iter().any(|earlier| earlier.at < used.at && self.are_rivals(earlier, used)),
        };
        let doubles: Vec<(usize, Column)> =
            self.used.iter().filter(is_double).map(|used| (used.at, used.column)).collect();
        for (at, column) in doubles {
            let is_needed = purpose == Purpose::Write || column.is_read();
            self.used.retain(|used| if is_needed { used.at != at } else { used.column != column });
            self.doubt(
                table,
                at,
                column,
                text!("plan-column-twice", name = column.text(), position = at + 1),
                purpose,
            );
        }
    }

    /// Uses a column without a known header where its neighbour says what it is, refuses one that looks as if
    /// it were meant to be written, and notes the rest.
    fn explain_unknown(&mut self, table: &Table, at: usize, purpose: Purpose) {
        let header = table.header.cell(at);
        let follows_amount = self.used.iter().any(|used| used.at + 1 == at && used.column.is_amount());
        if fold(header).is_empty()
            && follows_amount
            && filled(table, at).all(is_unit)
            && let Some(name) = Name::of("unit")
        {
            return self.used.push(Used { at, column: name.column, unit: None, name, is_chosen: false });
        }
        let Some(line) = table.lines.iter().find(|line| !line.cell(at).is_empty()) else { return };
        let is_lacking = |column: &Column| {
            let is_new_reading =
                |column: Column| matches!(column, Column::Reading | Column::Field(Field::Counter));
            !self.used.iter().any(|used| {
                used.column == *column || (is_new_reading(used.column) && is_new_reading(*column))
            })
        };
        let is_numeric = filled(table, at).any(begins_with_digit);
        let extended =
            beginnings(header).map(|(name, _)| name.column).find(|column| column.is_value() && is_numeric);
        let stem = header.split(['(', '[']).next().unwrap_or(header);
        let doubtful = extended
            .or(Column::misspelt_as(stem))
            .or((fold(header) == "zaehler").then_some(Column::Field(Field::Numerator)));
        match doubtful.filter(is_lacking) {
            // Only a header that has nothing but a name can be renamed without loss.
            Some(column)
                if extended.is_none() && Column::misspelt_as(header).is_some() && !column.is_amount() =>
            {
                let text = text!("plan-column-misspelt", name = column.text(), header = header);
                self.doubt(table, at, column, text, purpose);
            }
            Some(column) if column.locates() => {
                let text = match is_lacking(&Column::Address) {
                    true => text!("plan-column-misspelt", name = Column::Address.text(), header = header),
                    false => text!("plan-column-second-address", position = at + 1),
                };
                self.doubt(table, at, column, text, purpose);
            }
            Some(column) => {
                let unit = header_unit(header, Column::Reading);
                let text = match column {
                    Column::PulseValue => {
                        text!("plan-column-doubtful-pulse", unit = unit.as_deref().unwrap_or("l"))
                    }
                    _ if column.is_reading() => {
                        text!("plan-column-doubtful", unit = unit.as_deref().unwrap_or("m³"))
                    }
                    _ => text!("plan-column-misspelt"),
                };
                let text = text.with("name", column.text()).with("header", header);
                self.doubt(table, at, column, text, purpose);
            }
            None if header.is_empty() => {
                self.notes.push(text!("plan-column-headless", row = line.number, cell = line.cell(at)));
                self.unused.push(format!("#{}", at + 1));
            }
            None => {
                self.notes.push(text!("plan-column-unused", header = header));
                self.unused.push(header.to_owned());
            }
        }
    }
}
