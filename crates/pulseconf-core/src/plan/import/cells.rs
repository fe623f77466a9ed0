//! From the lines of a meter list to cells that each say all they mean: with their unit, and in one spelling.

use crate::device::assistant::label;
use crate::device::assistant::number::{Exact, Number};
use crate::plan::column::{Column, Name};
use crate::plan::import::decimal_mark::DecimalMark;
use crate::plan::import::header::{Columns, Used, filled};
use crate::plan::import::meaning::is_rate;
use crate::plan::import::table::{Line, Table};
use crate::plan::row::{CellProblem, padded_id};
use crate::text;
use crate::text::{Language, Text};
use crate::values::field::Field;

const UNIT: Column = Column::Field(Field::Unit);
const COUNTER: Column = Column::Field(Field::Counter);

pub(crate) struct Reader<'a> {
    pub table: &'a Table,
    pub columns: &'a Columns,
    pub marks: DecimalMark,
    /// The positions of the columns that have a number without a unit.
    with_bare_numbers: Vec<usize>,
    /// The counter column has numbers with decimals, which no count has. So all of them are readings.
    counter_has_decimals: bool,
}

fn is_bare(cell: &str) -> bool {
    Number::parse(cell).is_some()
}

/// Whether the file's language has a decimal comma.
pub(crate) fn is_german(table: &Table, columns: &Columns) -> bool {
    table.separator == Some(b';') || columns.used.iter().any(|used| used.name.language == Language::German)
}

impl<'a> Reader<'a> {
    pub fn new(table: &'a Table, columns: &'a Columns) -> Self {
        let holds_amounts = |at: usize| {
            columns.used.iter().any(|used| used.at == at && (used.column.is_amount() || used.column == UNIT))
        };
        let texts = table.lines.iter().flat_map(|line| {
            line.cells.iter().filter(|(at, _)| !line.is_number(*at) && line.misshown(*at).is_none())
        });
        let marks = DecimalMark::new(
            is_german(table, columns),
            texts.filter(|(at, _)| holds_amounts(*at)).map(|(_, cell)| cell.as_str()),
        );
        let with_bare_numbers =
            columns.used.iter().map(|used| used.at).filter(|at| filled(table, *at).any(is_bare)).collect();
        let mut reader = Self { table, columns, marks, with_bare_numbers, counter_has_decimals: false };
        reader.counter_has_decimals = columns.find(COUNTER).is_some_and(|used| {
            let has_decimals =
                |line: &Line| reader.number(line, used).is_none_or(|number| !number.is_integer());
            table.lines.iter().filter(|line| is_bare(line.cell(used.at))).any(has_decimals)
        });
        reader
    }

    /// The bare number in a cell, unless the file leaves it open.
    fn number(&self, line: &Line, used: &Used) -> Option<Exact> {
        let number = Number::parse(&self.settled(line, used, line.cell(used.at)).ok()?)?;
        (!number.is_ambiguous).then_some(number.value)
    }

    pub(super) fn settled(&self, line: &Line, used: &Used, cell: &str) -> Result<String, Text> {
        if line.is_number(used.at) {
            Ok(DecimalMark::number(cell))
        } else {
            self.marks.settle(cell, used.column.is_reading())
        }
    }

    /// The cells of `line` by column, and the faults of those that had to be left out.
    pub fn cells(&self, line: &Line) -> (Vec<(Column, String)>, Vec<CellProblem>) {
        let (mut cells, mut faults, mut spent) = (Vec::new(), Vec::new(), Vec::new());
        for used in
            self.columns.used.iter().filter(|used| used.column != UNIT && used.column != Column::Location)
        {
            let Some(column) = self.column_in(line, used) else { continue };
            let cell = line.cell(used.at);
            let headed = Name::of(self.table.header.cell(used.at)).map(|name| name.column);
            let result = match used.column {
                column
                    if let Some(cause) = line.misshown(used.at)
                        && (column.is_value() || column <= Column::Input) =>
                {
                    Err(cause.clone())
                }
                Column::Address if matches!(headed, Some(Column::Field(Field::Id) | Column::MeterNumber)) => {
                    padded_id(cell)
                }
                // In an export, these say that it has none.
                Column::Field(Field::Primary)
                    if self.columns.is_foreign
                        && !used.is_chosen
                        && matches!(cell.parse(), Ok(0 | 253_u8)) =>
                {
                    continue;
                }
                Column::Ratio => self.settled(line, used, cell),
                column if column.is_amount() => {
                    self.with_unit(line, used, &mut spent).and_then(|cell| self.settled(line, used, &cell))
                }
                _ => Ok(cell.to_owned()),
            };
            match result {
                Ok(cell) => cells.push((column, cell)),
                Err(text) => faults.push((column, text)),
            }
            // The user has made the meter's number its ID, and the report is still to have it.
            if used.column == Column::Field(Field::Id) && headed == Some(Column::MeterNumber) {
                cells.push((Column::MeterNumber, cell.to_owned()));
            }
        }
        if let Some(fault) = self.two_starts(line) {
            cells.retain(|(column, _)| *column != fault.0);
            faults.push(fault);
        }
        // A unit that no number has taken is the adapter's, unless it stands in a list of dials' units.
        let is_adapters =
            |used: &&Used| used.column == UNIT && !spent.contains(&used.at) && !self.is_of_dials(used, line);
        cells.extend(
            self.columns.used.iter().filter(is_adapters).map(|used| (UNIT, line.cell(used.at).to_owned())),
        );
        cells.push((Column::Location, self.location(line)));
        (cells, faults)
    }

    /// Whether the bare units in this column serve bare numbers in some row, or cannot be the adapter's.
    fn is_of_dials(&self, unit: &Used, line: &Line) -> bool {
        let serves = |used: &Used| {
            used.column.is_amount()
                && (used.column != COUNTER || self.counter_has_decimals || used.unit.is_some())
                && self.unit_column(used).is_some_and(|own| own.at == unit.at)
                && self.with_bare_numbers.contains(&used.at)
        };
        label::bare_symbol(line.cell(unit.at)).is_some() && !self.may_be_adapters(unit, line)
            || !line.cell(unit.at).starts_with(|first: char| first.is_ascii_digit())
                && self.columns.used.iter().any(serves)
    }

    /// Whether the column has one of our own headers, and the cell a unit that an adapter can count in.
    fn may_be_adapters(&self, unit: &Used, line: &Line) -> bool {
        !unit.name.is_trade
            && (unit.is_chosen || !self.columns.is_foreign || self.columns.find(COUNTER).is_some())
            && !self.table.header.cell(unit.at).is_empty()
            && Field::Unit.parse(line.cell(unit.at)).is_ok()
    }

    /// The column that gives the bare numbers of `used` their unit: the next one or, for a dial, the only one.
    fn unit_column(&self, used: &Used) -> Option<&'a Used> {
        let units = || self.columns.used.iter().filter(|unit| unit.column == UNIT);
        let is_of_pulses = |unit: &&Used| {
            self.columns.find(Column::PulseValue).is_some_and(|pulse| {
                pulse.at + 1 == unit.at && pulse.unit.is_none() && self.with_bare_numbers.contains(&pulse.at)
            })
        };
        let mut free = units().filter(|unit| !is_of_pulses(unit));
        let only = free.next().filter(|_| used.column.is_reading() && free.next().is_none());
        units().find(|unit| unit.at == used.at + 1).or(only)
    }

    /// The cell, with the unit from its header or its unit column if it is a bare number. A unit cell that is
    /// used for that is `spent`.
    fn with_unit(&self, line: &Line, used: &Used, spent: &mut Vec<usize>) -> Result<String, Text> {
        let cell = line.cell(used.at);
        if !is_bare(cell) {
            return Ok(cell.to_owned());
        }
        let header = self.table.header.cell(used.at);
        let is_two_way = used.column == Column::PulseValue && Name::of(header).is_some_and(is_rate);
        let fits = |unit: &&Used| match used.column {
            Column::PulseValue => {
                (used.unit.is_none() || is_two_way)
                    && !line.cell(unit.at).starts_with(|first: char| first.is_ascii_digit())
            }
            // A whole number of units is a count, and the unit then the adapter's.
            COUNTER
                if !self.counter_has_decimals && used.unit.is_none() && self.may_be_adapters(unit, line) =>
            {
                false
            }
            _ => label::bare_symbol(line.cell(unit.at)).is_some(),
        };
        let beside = self.unit_column(used).filter(|unit| !line.cell(unit.at).is_empty()).filter(fits);
        spent.extend(beside.map(|unit| unit.at));
        let size = |unit: &str| label::bare_symbol(unit).map(|(symbol, _)| (symbol.dimension, symbol.size));
        let agree = |above: &str, beside: &str| {
            above == beside
                || (size(beside).is_some() && above.split('/').any(|part| size(part) == size(beside)))
        };
        match (used.unit.as_deref(), beside.map(|unit| line.cell(unit.at))) {
            (Some(above), Some(beside)) if !agree(above, beside) => {
                Err(text!("plan-two-units", header = above, cell = beside))
            }
            (None, Some(unit)) if size(unit).is_some() && is_two_way => {
                Err(text!("plan-pulse-either-way", typed = cell, unit = unit, header = header))
            }
            (Some(unit), _) | (_, Some(unit)) => Ok(format!("{cell} {unit}")),
            (None, None) if used.column == Column::Reading && self.columns.is_foreign => {
                Err(text!("plan-needs-unit", typed = cell, header = header))
            }
            (None, None) => Ok(cell.to_owned()),
        }
    }

    /// All that says where the meter is. A bare number says little without its header.
    fn location(&self, line: &Line) -> String {
        let part = |used: &Used| match line.cell(used.at) {
            "" => None,
            cell if used.name.is_trade && is_bare(cell) => {
                Some(format!("{} {cell}", self.table.header.cell(used.at)))
            }
            cell => Some(cell.to_owned()),
        };
        self.columns
            .used
            .iter()
            .filter(|used| used.column == Column::Location)
            .filter_map(part)
            .collect::<Vec<_>>()
            .join(", ")
    }
}
