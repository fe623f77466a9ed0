//! A plan as a readout takes it: by where each input is, whatever else its cells hold.

use std::collections::{BTreeMap, HashSet};

use mbus_proto::Address;

use super::column::Column;
use super::import::cells::Reader;
use super::import::certainty::is_readout;
use super::import::header::Purpose;
use super::import::lines::names_input;
use super::import::table::Line;
use super::row::{self, PassedOver, Row};
use super::{Plan, Problem};
use crate::text;
use crate::text::{Language, Text};
use crate::values::field::Field;
use crate::values::settings::Settings;

impl Plan {
    /// The same file without what only a write needs. Its problems are those of the cells that a readout uses.
    #[doc(hidden)]
    #[must_use]
    pub fn for_readout(&self) -> Self {
        let mut plan = Self { file: self.file.clone(), ..Self::of_table(&self.source, Purpose::Read) };
        // A readout's own table has a line for each record.
        let mut seen = HashSet::new();
        let key = |row: &Row| {
            (row.address, row.input, row.register, row.location.clone(), row.meter_number.clone())
        };
        plan.rows.retain(|row| seen.insert(key(row)) || !is_readout(&self.source.0));
        if !plan.rows.is_empty() {
            let is_unplaced = |problem: &mut Problem| problem.text == text!("plan-no-address");
            let unplaced = Vec::from_iter(plan.problems.extract_if(.., is_unplaced));
            plan.unplaced = unplaced.iter().map(|problem| plan.unplaced_meter(problem)).collect();
        }
        plan
    }
}

impl Plan {
    /// That the meter of the row with this `problem` is not read, by its location and number.
    fn unplaced_meter(&self, problem: &Problem) -> Text {
        let line = self.source.0.lines.iter().find(|line| line.number == problem.row);
        let labels = [Column::Location, Column::MeterNumber].map(|column| Some(column.name()));
        let columns = self.headings.iter().filter(|heading| labels.contains(&heading.name));
        let cells =
            columns.filter_map(|heading| Some(line?.cell(heading.position)).filter(|it| !it.is_empty()));
        let name = cells.map(Text::from).reduce(|first, second| Text::join([first, second], ", "));
        text!("billing-not-read", cause = Text::join(name.into_iter().chain([problem.labelled()]), ": "))
    }

    /// Whether it is more than a readout's own table.
    pub(crate) fn is_to_be_written(&self) -> bool {
        !is_readout(&self.source.0)
    }
}

impl Row {
    /// Drops what its meter counts, if a part of that is among the `faulty` cells. A sound pulse value stays.
    pub(super) fn pass_over(&mut self, faulty: &[Column], is_exchange: bool) {
        let is_of_pulse = |column: &Column| {
            let of_scale = [Field::Unit, Field::Numerator, Field::Denominator].map(Column::Field);
            matches!(column, Column::PulseValue | Column::Ratio) || of_scale.contains(column)
        };
        let is_dial = |column: &Column| column.is_reading() && *column != Column::CheckReading;
        if faulty.iter().any(|column| is_of_pulse(column) || is_dial(column)) {
            let (old_reading, reading) = (self.old_reading.take(), self.meter.reading.take());
            self.passed_over = PassedOver { is_exchange, old_reading, reading };
            self.settings = Settings { counter: None, ..self.settings.without_scale() };
            self.meter.pulse.take_if(|_| faulty.iter().any(is_of_pulse));
            self.check_reading = None;
        }
    }
}

impl Column {
    /// Whether a readout cannot do without understanding it.
    pub(super) fn is_read(self) -> bool {
        !self.is_value() && !matches!(self, Self::MeterNumber | Self::OldMeterNumber | Self::ExchangeDate)
    }
}

/// How many lines have each pair of address and input.
pub(super) struct Uses<'a>(BTreeMap<[&'a str; 3], usize>);

impl<'a> Uses<'a> {
    pub fn of(reader: &Reader<'a>) -> Self {
        let mut uses = BTreeMap::new();
        reader.table.lines.iter().for_each(|line| *uses.entry(Self::key(reader, line)).or_default() += 1);
        Self(uses)
    }

    fn key(reader: &Reader<'_>, line: &'a Line) -> [&'a str; 3] {
        [Column::Address, Column::Input, Column::Register].map(|column| {
            reader.columns.find(column).map_or("", |used| line.cell(used.at).trim_start_matches('0'))
        })
    }

    /// What finds the input of `line` where its address does not: the ID before a primary address that is 0, 253 or
    /// repeated, and a primary address for want of an ID.
    pub fn better_address(&self, reader: &Reader<'_>, line: &'a Line) -> Option<String> {
        let cell =
            |column| reader.columns.find(column).map(|used| line.cell(used.at)).filter(|it| !it.is_empty());
        let id =
            || row::padded_id(cell(Column::Field(Field::Id))?).ok().filter(|id| row::address(id).is_ok());
        let is_single = |cell: &&str| matches!(row::address(cell), Ok(Address::Primary(it)) if it.get() > 0);
        match cell(Column::Address) {
            None => id()
                .or_else(|| cell(Column::Field(Field::Primary)).filter(is_single).map(str::to_owned))
                .or_else(|| silent_address(line)),
            Some(address) if is_single(&address) && self.0.get(&Self::key(reader, line)) == Some(&1) => None,
            Some(address) if address.parse::<u8>().is_ok() && address.len() < 8 => id(),
            // "missing" or "12345678 new" is no address, and that row alone is not read.
            Some(address) => {
                let has_words =
                    !names_input(address) || (address.contains(' ') && row::address(address).is_err());
                has_words.then(|| id().unwrap_or_default())
            }
        }
    }
}

/// The billing sheet has no ID for an input that was silent, and says where it was asked.
fn silent_address(line: &Line) -> Option<String> {
    let address = |(_, cell): &(usize, String)| {
        let (_, address) = cell.rsplit_once(' ')?;
        let says_so = |language| text!("billing-at", address = address).render(language) == *cell;
        (Language::ALL.into_iter().any(says_so) && row::address(address).is_ok()).then(|| address.to_owned())
    };
    line.cells.iter().find_map(address)
}
