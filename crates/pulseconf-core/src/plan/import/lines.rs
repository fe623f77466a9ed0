//! Which lines of a list are inputs. The others are section titles, blank rows of a form, totals and signatures.

use crate::device::assistant::label;
use crate::device::assistant::number::{Exact, Number};
use crate::plan::column::Column;
use crate::plan::import::cells::Reader;
use crate::plan::import::header::{self, Used};
use crate::plan::import::meaning::{begins_with_digit, is_unit, is_word, understand, unit_in};
use crate::plan::import::table::{Line, begins_with_id};
use crate::plan::row;
use crate::text;
use crate::text::Text;
use crate::values::field::Field;
use crate::values::typed;

/// How many lines a subtotal may be of.
const MAX_SECTION: usize = 200;
/// No meter's cells count up this far by chance.
const SURE_NUMBERING: usize = 4;
/// How many of the lines that are left out a note names.
const MAX_NAMED: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Input,
    /// It looks like a row of totals, and has a sign of being an input.
    InputLikeTotal,
    /// It is labelled as a total and names an input, and nothing else tells which it is.
    Either,
    /// It may only number the columns.
    Numbering,
    /// It gives the amounts other units or names than the header does.
    Units,
    /// It heads a table whose other columns differ from the header's.
    Header,
    Other,
}

/// Whether `cell` is an address, or one that is mistyped.
pub(crate) fn names_input(cell: &str) -> bool {
    row::address(cell).is_ok() || begins_with_id(cell) || (is_code(cell) && typed::date(cell).is_none())
}

impl Reader<'_> {
    pub fn kind(&self, index: usize) -> Kind {
        self.kind_of_heading(index).unwrap_or_else(|| self.kind_of_row(index))
    }

    /// `None` unless the line is about the columns.
    fn kind_of_heading(&self, index: usize) -> Option<Kind> {
        let (line, header) = (&self.table.lines[index], &self.table.header);
        let counts_up = line.cells.iter().zip(1..).all(|((_, cell), number)| cell.parse() == Ok(number));
        if index == 0 && self.columns.is_foreign && counts_up && line.cells.len() >= SURE_NUMBERING - 1 {
            return Some(if line.cells.len() < SURE_NUMBERING { Kind::Numbering } else { Kind::Other });
        }
        let is_input = self.columns.find(Column::Address).is_some_and(|used| names_input(line.cell(used.at)));
        let is_header = !is_input && line.is_all_words() && header::score(line, &[]) > Some(1);
        let column = |cell: &str| understand(cell).map(|(name, _)| name.column);
        let used = |at: usize| self.columns.used.iter().find(|used| used.at == at).map(|used| used.column);
        let change = |(at, cell): &(usize, String)| {
            let (own, named) = (header.cell(*at), column(cell));
            let is_new_name = is_header && named != column(own);
            let finds = |it: Column| it.locates() || matches!(it, Column::Input | Column::Register);
            let is_label = |it: Column| !it.is_value() && it != Column::Note && !it.is_for_billing();
            let is_amount = is_header || named.is_some_and(Column::is_amount) || is_unit(unit_in(cell));
            match used(*at) {
                _ if is_input || format!(" {own} ").contains(&format!(" {cell} ")) => None,
                Some(it) if is_new_name && (finds(it) || is_label(it)) => Some(Kind::Header),
                _ if is_new_name && named.is_some_and(finds) => Some(Kind::Header),
                Some(it) if it.is_amount() && is_amount => Some(Kind::Units),
                it => {
                    (is_new_name && it.into_iter().chain(named).any(Column::is_value)).then_some(Kind::Units)
                }
            }
        };
        let changes = Vec::from_iter(line.cells.iter().filter_map(change));
        let has_address = |line: &Line| line.cells.iter().any(|(_, cell)| row::address(cell).is_ok());
        // A legend at the end has such names too.
        if changes.contains(&Kind::Header) && self.table.lines[index..].iter().any(has_address) {
            return Some(Kind::Header);
        }
        changes.contains(&Kind::Units).then_some(Kind::Units).or(is_header.then_some(Kind::Other))
    }

    fn kind_of_row(&self, index: usize) -> Kind {
        let line = &self.table.lines[index];
        let cell = |column: Column| self.columns.find(column).map_or("", |used| line.cell(used.at));
        let address = self.columns.find(Column::Address).filter(|used| names_input(line.cell(used.at)));
        let is_free_text = |at: usize| {
            let mut own = self.columns.used.iter().filter(|used| used.at == at).map(|used| used.column);
            own.all(|column| {
                column <= Column::MeterNumber || column == Column::Location || column.is_for_billing()
            })
        };
        // A place may have such a word in its name.
        let reach = if address.is_some() { 1 } else { usize::MAX };
        let texts = line.cells.iter().filter(|(at, _)| is_free_text(*at));
        let says_total = |reach: usize| {
            let mut words = texts.clone().flat_map(|(_, cell)| cell.split([' ', ':']).take(reach));
            words.any(|word| is_word("total", word))
        };
        let is_labelled = says_total(reach);
        let filled = || self.columns.used.iter().filter(|used| !line.cell(used.at).is_empty());
        let mut readings = filled().filter(|used| used.column.is_reading());
        let is_sum = |used: &Used| self.adds_up(index, used, false);
        let is_last_sum = index + 1 == self.table.lines.len() && readings.clone().any(is_sum);
        // A total has none of these, although a main meter may be called "Total" too.
        let is_meter = Field::Medium.parse(cell(Column::Field(Field::Medium))).is_ok()
            || filled().any(|used| {
                let is_its_own =
                    used.column.is_value() || matches!(used.column, Column::Input | Column::MeterNumber);
                is_its_own
                    && !used.column.is_reading()
                    && (begins_with_digit(line.cell(used.at)) || is_code(line.cell(used.at)))
                    && !((is_labelled || is_last_sum) && self.adds_up(index, used, true))
            });

        let Some(address) = address else {
            let is_filled = |column: Column| !cell(column).is_empty();
            let is_placed = is_filled(Column::Location) || is_filled(Column::MeterNumber);
            let is_figure =
                |cell: &str| cell.contains(|it: char| it.is_ascii_digit()) && typed::date(cell).is_none();
            let has_reading = readings.any(|used| is_figure(line.cell(used.at)));
            let is_signature = |(_, cell): &(usize, String)| {
                cell.ends_with(':')
                    || typed::date(cell).is_some()
                    || cell.split(' ').any(|word| is_word("signature", word))
            };
            let is_as_full = || self.first_input().is_some_and(|first| line.cells.len() >= first.cells.len());
            let counts = |used: &&Used| used.column.is_value() || used.column <= Column::Input;
            return match filled().filter(counts).count() {
                _ if is_meter && (is_placed || has_reading) => Kind::Input,
                _ if is_labelled || (is_last_sum && !is_placed) => Kind::Other,
                _ if has_reading => Kind::Input,
                _ if !is_meter && line.cells.iter().any(is_signature) => Kind::Other,
                // A title is one cell, and a form's blank row may have a medium and a pulse value printed in it.
                1.. if line.cells.len() > 1
                    && is_filled(Column::Address)
                    && (is_placed || is_meter || is_as_full()) =>
                {
                    Kind::Input
                }
                1.. if !self.columns.is_foreign && (line.cells.len() > 1 || !is_filled(Column::Address)) => {
                    Kind::Input
                }
                _ => Kind::Other,
            };
        };
        if !says_total(usize::MAX) {
            return if is_last_sum { Kind::InputLikeTotal } else { Kind::Input };
        }
        let is_counted = self.adds_up(index, address, true);
        match line.cell(address.at).len() {
            ..8 if !is_labelled && is_counted && !is_meter => Kind::Either,
            _ if !is_labelled && is_last_sum => Kind::InputLikeTotal,
            _ if !is_labelled => Kind::Input,
            _ if is_meter => Kind::InputLikeTotal,
            // The sum of two primary addresses is all too often the third.
            length
                if is_counted
                    && (length >= 8 || readings.clone().next().is_some())
                    && readings.all(is_sum) =>
            {
                Kind::Other
            }
            8.. => Kind::InputLikeTotal,
            _ => Kind::Either,
        }
    }

    fn first_input(&self) -> Option<&Line> {
        let at = self.columns.find(Column::Address)?.at;
        self.table.lines.iter().take(MAX_SECTION).find(|line| row::address(line.cell(at)).is_ok())
    }

    /// Whether the cell is the sum of several just above it, or with `or_count` their number.
    fn adds_up(&self, index: usize, used: &Used, or_count: bool) -> bool {
        let amount = |line: &Line| {
            let cell = self.settled(line, used, line.cell(used.at)).ok()?;
            Number::parse(&cell)
                .map(|number| number.value)
                .or_else(|| Some(label::reading(&cell).ok()?.value))
        };
        let Some(total) = amount(&self.table.lines[index]) else { return false };
        let reach = if index + 1 == self.table.lines.len() { index } else { MAX_SECTION };
        let parts = self.table.lines[..index].iter().rev().take(reach).filter_map(amount);
        let (mut sum, mut count) = (Exact::default(), 0_u32);
        parts.filter(|part| *part != Exact::default()).any(|part| {
            (sum, count) = (&sum + part, count + 1);
            count > 1 && (sum == total || (or_count && total == Exact::from_integer(count.into())))
        })
    }
}

/// Such as the meter number `W-17`.
fn is_code(cell: &str) -> bool {
    cell.contains(|it: char| it.is_ascii_digit()) && !cell.contains(' ')
}

/// Names the `lines` that are no inputs, each by its first words.
pub(crate) fn left_out(lines: &[&Line]) -> Option<Text> {
    let named = |line: &&Line| {
        let words = line.cells.iter().find(|(_, cell)| cell.contains(char::is_alphabetic));
        let words = words.map(|(_, cell)| format!(" ({})", cell.chars().take(30).collect::<String>()));
        Text::from(&format!("{}{}", line.number, words.unwrap_or_default()))
    };
    let rows = lines.iter().take(MAX_NAMED).map(named).chain((lines.len() > MAX_NAMED).then(|| "…".into()));
    (!lines.is_empty())
        .then(|| text!("plan-rows-left-out", count = lines.len(), rows = Text::join(rows, ", ")))
}
