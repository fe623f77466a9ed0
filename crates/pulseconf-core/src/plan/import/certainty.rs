//! Whose list a table is, and which of its columns have a meaning that can be relied on.

use crate::device::assistant::label;
use crate::device::assistant::number::Number;
use crate::plan::column::Column;
use crate::plan::import::columns::{Columns, Purpose, Used, filled};
use crate::plan::import::meaning::{begins_with_digit, is_unit};
use crate::plan::import::table::{ID_DIGITS, Line, Table};
use crate::text;
use crate::text::{Language, Text};
use crate::values::field::Field;
use crate::values::typed::fold;

const ID: Column = Column::Field(Field::Id);
const NUMERATOR: Column = Column::Field(Field::Numerator);
/// A word of no more letters means something else in every other list: Id, Index, Stand.
const SHORT: usize = 5;

/// Whether the table is one that a readout has written.
pub(crate) fn is_readout(table: &Table) -> bool {
    let has = |header: &str| table.header.cells.iter().any(|(_, cell)| cell == header);
    let is_billing = |language: Language| {
        ["billing-time", "billing-due-reading"].into_iter().all(|id| has(&Text::new(id).render(language)))
    };
    ["time", "telegram", "storage", "quantity"].into_iter().all(has)
        || Language::ALL.into_iter().any(is_billing)
}

impl Used {
    fn is_short(&self) -> bool {
        !self.is_chosen && self.name.folded.chars().count() <= SHORT
    }

    /// Whether its cells are IDs, by its header or by their length.
    pub(super) fn holds_ids(&self, table: &Table) -> bool {
        self.column == ID && (!self.is_short() || filled(table, self.at).any(|cell| cell.len() >= ID_DIGITS))
    }
}

impl Columns {
    /// Whether anything but the column at `but` shows that the list was not made as a plan of ours: it has no
    /// `address`, or a column under a header that is not ours. Only our plans have the `signs`.
    pub(super) fn is_foreign(&self, table: &Table, but: Option<usize>) -> bool {
        let header = |used: &Used| table.header.cell(used.at);
        let has_size = |cell: &str| begins_with_digit(cell) && cell.contains(char::is_alphabetic);
        let is_sign = |used: &Used| match used.column {
            Column::Format => filled(table, used.at).next().is_some_and(|cell| cell == "1"),
            Column::Field(Field::Denominator) => self.find(NUMERATOR).is_some(),
            Column::Field(Field::Unit) => {
                self.find(Column::Field(Field::Counter)).is_some() && filled(table, used.at).any(has_size)
            }
            Column::PulseValue | Column::OldReading | Column::CheckReading => {
                header(used) == used.column.name()
            }
            _ => false,
        };
        let is_ours = |at: usize| {
            self.used.iter().any(|used| {
                used.at == at && !used.is_chosen && (used.column == Column::Note || !used.name.is_trade)
            })
        };
        let is_other = |(at, _): &(usize, String)| {
            Some(*at) != but && !is_ours(*at) && filled(table, *at).next().is_some()
        };
        let has_address = self
            .used
            .iter()
            .any(|used| used.name.column == Column::Address && used.column == Column::Address);
        !has_address || (table.header.cells.iter().any(is_other) && !self.used.iter().any(is_sign))
    }

    /// Whether `used` is the only column for its dial or pulse value, and its numbers have a unit: in their cells,
    /// in the header or in a column of units. A running number or a date has none.
    fn is_plain_amount(&self, table: &Table, used: &Used) -> bool {
        let is_amount = |cell: &str| label::reading(cell).is_ok() || label::pulse_value(cell).is_ok();
        let has_unit = |line: &Line| {
            let mut units = self.used.iter().filter(|unit| unit.column == Column::Field(Field::Unit));
            let beside = line.cell(used.at + 1);
            used.unit.is_some()
                || (is_unit(beside) && fold(table.header.cell(used.at + 1)).is_empty())
                || units.any(|unit| is_unit(line.cell(unit.at)))
        };
        let is_plain = |line: &Line| {
            let cell = line.cell(used.at);
            is_amount(cell) || (Number::parse(cell).is_some() && has_unit(line))
        };
        used.column.is_amount()
            && table.lines.iter().any(is_plain)
            && !self.used.iter().any(|other| self.are_rivals(used, other))
    }

    /// Takes out the columns that somebody else's list may mean differently, and asks what they are.
    pub(super) fn ask(&mut self, table: &Table, purpose: Purpose) {
        let is_open = |used: &&Used| {
            // These are the adapter's inner numbers only in our words. An office's multiplier is a transformer's.
            let is_inner = matches!(
                used.column,
                Column::Field(
                    Field::Id | Field::Unit | Field::Numerator | Field::Denominator | Field::Tariff
                )
            );
            // An office has its own codes for the kinds of meter.
            let is_code = used.column == Column::Field(Field::Medium) && used.name.is_trade;
            // Words say themselves what they are.
            used.column.is_value()
                && !used.is_chosen
                && (is_inner || is_code || (used.is_short() && !self.is_plain_amount(table, used)))
                && filled(table, used.at).any(begins_with_digit)
                && self.is_foreign(table, Some(used.at))
                && !(purpose == Purpose::Read && used.holds_ids(table))
        };
        let open: Vec<Used> = self.used.iter().filter(is_open).cloned().collect();
        for used in open {
            self.used.retain(|other| other.at != used.at);
            let header = table.header.cell(used.at);
            let text = text!(
                "plan-column-uncertain",
                meaning = used.column.label(),
                name = used.column.text(),
                header = header
            );
            let finds = used.holds_ids(table).then(|| text!("plan-column-may-find", header = header));
            self.doubt(
                table,
                used.at,
                used.column,
                Text::join([text].into_iter().chain(finds), " "),
                purpose,
            );
        }
    }

    /// Which column is read as what, for all that find an input or decide what is written.
    pub fn summary(&self, table: &Table) -> Text {
        let line = |used: &Used| {
            let unit = used.unit.as_ref().map(|unit| Text::from(&format!("({unit})")));
            let whose = self.is_successor(used).then(|| text!("plan-column-of-new-meter"));
            let meaning = Text::join([used.column.label()].into_iter().chain(whose).chain(unit), " ");
            let header = table.header.cell(used.at);
            let header =
                if fold(header).is_empty() { format!("#{}", used.at + 1) } else { header.to_owned() };
            Text::join([Text::from(&header), meaning], " → ")
        };
        let counts = |used: &&Used| {
            (used.column.is_value() || used.column <= Column::Input)
                && filled(table, used.at).next().is_some()
        };
        text!("plan-columns-read", columns = Text::join(self.used.iter().filter(counts).map(line), "; "))
    }
}
