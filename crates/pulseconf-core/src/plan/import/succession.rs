//! Lists that have the columns of two meters in one row: the first meter's, and those of one that replaces it.
//!
//! `Zählernummer;Anfangsstand;Ausbaustand;Einbaustand;Zählernummer neu` has two numbers and two start readings.
//! Most of its rows have no exchange, so which of each pair counts is decided row by row.

use crate::plan::column::{Column, Name};
use crate::plan::import::cells::Reader;
use crate::plan::import::columns::{Columns, Used};
use crate::plan::import::meaning::{header_unit, is_word};
use crate::plan::import::table::{Line, Table};
use crate::plan::row::CellProblem;
use crate::text;
use crate::text::Text;

/// What a list may say once for each of the two meters, beside their numbers.
const OF_EACH_METER: [Column; 4] =
    [Column::Reading, Column::PulseValue, Column::Ratio, Column::CalibrationYear];

/// Whether the header of `used` has one of the trade's words for `kind`.
fn says(table: &Table, used: &Used, kind: &str) -> bool {
    table.header.cell(used.at).split(|it: char| !it.is_alphanumeric()).any(|word| is_word(kind, word))
}

fn is_of_new_meter(table: &Table, used: &Used) -> bool {
    !says(table, used, "old") && (says(table, used, "new") || says(table, used, "installed"))
}

impl Columns {
    /// Finds the columns of the new meter that stand beside one of the same kind for the first meter.
    pub(super) fn find_successors(&mut self, table: &Table) {
        // Beside the old meter's last dial, "Anfangsstand alt" is where that meter once started.
        if let Some([one, other]) = self.pair(Column::OldReading)
            && says(table, one, "start") != says(table, other, "start")
        {
            let start = if says(table, one, "start") { one.at } else { other.at };
            for used in self.used.iter_mut().filter(|used| used.at == start) {
                used.column = Column::Reading;
            }
        }
        self.successors.extend(self.successor(table, Column::MeterNumber));
        // Without any other sign of exchanges, two dials may as well be today's and the first.
        let old = self.find(Column::OldReading).or(self.find(Column::OldMeterNumber));
        if old.is_some() || !self.successors.is_empty() {
            for column in OF_EACH_METER {
                self.successors.extend(self.successor(table, column));
            }
        }
        self.pair_old_number(table);
    }

    /// In a list with two start readings, "Zählernummer alt" is also the meter of a row without an exchange.
    fn pair_old_number(&mut self, table: &Table) {
        let has_two_starts = self.used.iter().any(|it| it.column == Column::Reading && self.is_successor(it));
        let numbers = Vec::from_iter(self.used.iter().filter(|used| used.column == Column::MeterNumber));
        let [new] = numbers[..] else { return };
        if has_two_starts && is_of_new_meter(table, new) {
            let at = new.at;
            if let Some(old) = self.used.iter_mut().find(|used| used.column == Column::OldMeterNumber) {
                old.column = Column::MeterNumber;
                self.successors.push(at);
            }
        }
    }

    /// Takes from the `unknown` columns one such as "Endstand", if only rows with a new meter's start have it. In
    /// other rows too, it would be the reading at the end of a year.
    pub(super) fn find_last_dial(&mut self, table: &Table, unknown: &mut Vec<usize>) {
        let new = self.used.iter().find(|it| it.column == Column::Reading && self.is_successor(it));
        if new.is_none() || self.find(Column::OldReading).is_some() {
            return;
        }
        let is_last_dial = |at: &usize| {
            let header = table.header.cell(*at);
            let words = header.split(['(', '[']).next().unwrap_or(header);
            is_word("end", words)
                && table.lines.iter().all(|line| line.cell(*at).is_empty() || is_filled(line, new))
        };
        let column = Column::OldReading;
        if let (Some(index), Some(name)) = (unknown.iter().position(is_last_dial), Name::of(column.name())) {
            let at = unknown.remove(index);
            let unit = header_unit(table.header.cell(at), column);
            self.used.push(Used { at, column, unit, name, is_chosen: false });
            self.used.sort_by_key(|used| used.at);
        }
    }

    /// The columns of this kind, if they are two and the user has named neither.
    fn pair(&self, column: Column) -> Option<[&Used; 2]> {
        let all = Vec::from_iter(self.used.iter().filter(|used| used.column == column));
        <[&Used; 2]>::try_from(all).ok().filter(|pair| pair.iter().all(|used| !used.is_chosen))
    }

    /// The position of the new meter's column in a pair.
    fn successor(&self, table: &Table, column: Column) -> Option<usize> {
        let [one, other] = self.pair(column)?;
        // "Einbaustand" is the new meter's beside "Anfangsstand", and the first one's beside "Einbaustand neu".
        let newness = |used: &Used| (is_of_new_meter(table, used), says(table, used, "new"));
        let (first, new) = if newness(one) < newness(other) { (one, other) } else { (other, one) };
        // In a plan of ours, `reading` is the new meter's already.
        let is_ours = !self.is_foreign && table.header.cell(first.at) == column.name();
        (newness(first) != newness(new) && is_of_new_meter(table, new) && !is_ours).then_some(new.at)
    }

    /// Whether `used` is the new meter's column of a pair.
    pub(super) fn is_successor(&self, used: &Used) -> bool {
        self.successors.contains(&used.at)
    }

    /// Whether two columns say the same of the same meter.
    pub(super) fn are_rivals(&self, one: &Used, other: &Used) -> bool {
        one.at != other.at && one.column == other.column && self.is_successor(one) == self.is_successor(other)
    }
}

impl Reader<'_> {
    fn successor(&self, column: Column) -> Option<&Used> {
        self.columns.used.iter().find(|used| used.column == column && self.columns.is_successor(used))
    }

    /// The first meter's column of a pair, or the only one of its kind.
    fn first(&self, column: Column) -> Option<&Used> {
        self.columns.used.iter().find(|used| used.column == column && !self.columns.is_successor(used))
    }

    /// Whether `line` has the old meter's last dial, or both the number and the dial of a new meter.
    fn has_exchange(&self, line: &Line) -> bool {
        let only_dial = self.first(Column::Reading).filter(|used| is_of_new_meter(self.table, used));
        let has_number = is_filled(line, self.successor(Column::MeterNumber))
            || is_filled(line, self.first(Column::OldMeterNumber));
        is_filled(line, self.first(Column::OldReading))
            || (has_number && is_filled(line, self.successor(Column::Reading).or(only_dial)))
    }

    /// What the cell of `used` is in this `line`; `None` if it is about a meter that the row does not mean.
    pub(crate) fn column_in(&self, line: &Line, used: &Used) -> Option<Column> {
        let Some(new) = self.successor(used.column) else { return Some(used.column) };
        let is_new = new.at == used.at;
        let takes_new = match (self.has_exchange(line), used.column) {
            (false, _) => !is_filled(line, self.first(used.column)) && is_filled(line, Some(new)),
            (true, Column::MeterNumber) if !is_new => {
                let is_given = is_filled(line, self.first(Column::OldMeterNumber));
                // Beside both numbers of an exchange, a third is the meter that is there now.
                return match is_given {
                    true => (!is_filled(line, Some(new))).then_some(Column::MeterNumber),
                    false => Some(Column::OldMeterNumber),
                };
            }
            // A list repeats these only if the new meter differs.
            (true, Column::PulseValue | Column::Ratio) => is_filled(line, Some(new)),
            (true, _) => true,
        };
        (is_new == takes_new).then_some(used.column)
    }

    /// The fault of a row with two start readings and no sign of an exchange.
    pub(super) fn two_starts(&self, line: &Line) -> Option<CellProblem> {
        let (first, new) = (self.first(Column::Reading)?, self.successor(Column::Reading)?);
        let cells = [first, new].map(|used| line.cell(used.at));
        let is_same = cells[0] == cells[1] && first.unit == new.unit;
        if cells.contains(&"") || is_same || self.has_exchange(line) {
            return None;
        }
        let [first, new] = [first, new].map(|used| self.table.header.cell(used.at));
        Some((Column::Reading, text!("plan-two-starts", first = first, new = new)))
    }

    /// That a row names a new meter without a dial of the exchange, and so still stands for the first meter.
    pub(crate) fn coming_exchange(&self, line: &Line) -> Option<Text> {
        let [first, new] = [self.first(Column::MeterNumber)?, self.successor(Column::MeterNumber)?]
            .map(|used| line.cell(used.at));
        (!first.is_empty() && !new.is_empty() && first != new && !self.has_exchange(line))
            .then(|| text!("plan-exchange-coming", row = line.number, first = first, new = new))
    }
}

fn is_filled(line: &Line, used: Option<&Used>) -> bool {
    used.is_some_and(|used| !line.cell(used.at).is_empty())
}
