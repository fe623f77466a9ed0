//! A form as people lay it out, made into a table with one header row.

use crate::files::sheet::Shown;
use crate::plan::column::Column;
use crate::plan::import::answers;
use crate::plan::import::meaning::{begins_with_digit, is_age, is_word, understand};
use crate::plan::import::table::{Line, Table};
use crate::values::typed;

/// A second header row, and a row of units.
const MAX_BELOW: usize = 2;

impl Table {
    /// Joins the rows of its header, drops its repeats, and empties the cells that have a dash for nothing.
    pub fn flattened(mut self) -> Self {
        self.take_answers();
        // A repeat lacks what saving has added to the header since.
        let is_repeat = |line: &Line| {
            line.cells.len() >= self.header.cells.len().min(2)
                && line.cells.iter().all(|(at, cell)| answers::split(cell).0 == self.header.cell(*at))
        };
        self.lines.retain(|line| !is_repeat(line));
        let is_dash = |cell: &str| cell == "./." || cell.chars().all(|mark| "-–—‐−".contains(mark));
        self.lines.iter_mut().for_each(|line| line.cells.retain(|(_, cell)| !is_dash(cell)));
        self.lines.retain(|line| !line.cells.is_empty());
        let mut top = self.header.number;
        while let Some(above) =
            self.above.pop().filter(|above| top == self.header.number || above.number + 1 == top)
            && let Some(groups) = groups(above, &self.header, top)
        {
            (self.header, top) = (joined(&groups, &self.header, self.header.number), groups.number);
        }
        self.above.clear();
        for _ in 0..MAX_BELOW {
            let Some(lower) = self.lines.first().filter(|line| continues(&self.header, line)) else { break };
            self.header = joined(&self.header, lower, self.header.number);
            self.lines.remove(0);
        }
        self
    }
}

fn column_of(header: &str) -> Option<Column> {
    understand(header).map(|(name, _)| name.column)
}

/// The cells of the line `above` the header that name groups of its columns, if any do. The header begins in the
/// row `top`. A title begins at the left and leaves no room for a group, and a label with its value is none.
fn groups(mut above: Line, header: &Line, top: usize) -> Option<Line> {
    let is_label = |cell: &str| cell.contains(':') && !is_age(cell);
    if above.cells.len() > 1 || above.cells.iter().all(|(_, cell)| !cell.ends_with(':')) {
        // A value is the next cell after its label, and all that follow that one without a gap.
        let mut value = 0..0;
        above.cells.retain(|(at, cell)| {
            let is_value = value.contains(at);
            value = match is_label(cell) {
                true if cell.ends_with(':') => *at..usize::MAX,
                false if is_value => at + 1..at + 2,
                _ => 0..0,
            };
            is_age(cell) || !(is_value || is_label(cell))
        });
    }
    let ((first, text), (left, _)) = (above.cells.first()?, header.cells.first()?);
    let is_ours = |(_, cell): &(usize, String)| understand(cell).is_some_and(|(name, _)| !name.is_trade);
    let is_own_plan = header.cells.iter().all(is_ours)
        && header.cells.iter().any(|(_, cell)| column_of(cell) == Some(Column::Address));
    let second = above.cells.iter().find(|(_, other)| other != text);
    let has_room = first > left || second.is_some_and(|(at, _)| *at > first + 1 || first < left);
    let is_over_dial =
        |(at, _): &(usize, String)| column_of(header.cell(*at)).is_some_and(Column::is_reading);
    let is_placed_so = above.cells.iter().any(is_over_dial) || (has_room && above.number + 1 == top);
    let is_title = is_own_plan || (above.cells.len() > 1 && second.is_none() && first <= left);
    (above.cells.iter().any(|(_, cell)| is_age(cell)) || (is_placed_so && !is_title)).then_some(above)
}

/// Whether `line` says more about the columns of `header`, and is no row of the list.
fn continues(header: &Line, line: &Line) -> bool {
    let says_more = |(at, cell): &(usize, String)| {
        is_age(cell)
            || column_of(cell).is_some_and(|column| column.is_value() || column == Column::MeterNumber)
            || column_of(header.cell(*at)).is_some_and(Column::is_amount)
    };
    let names_input = |(at, cell): &(usize, String)| {
        column_of(header.cell(*at)).is_some_and(Column::locates)
            && (cell.chars().all(|it| it.is_ascii_hexdigit()) || begins_with_digit(cell))
    };
    // A day below a dial's header says which dial it is.
    let mut undated = line.clone();
    undated.cells.retain(|(_, cell)| typed::date(cell).is_none());
    undated.is_all_words() && line.cells.iter().any(says_more) && !line.cells.iter().any(names_input)
}

fn joined(upper: &Line, lower: &Line, number: usize) -> Line {
    // A merged cell stands above each of its columns. In a text file a group reaches to the next one.
    let is_merged = upper.cells.windows(2).any(|pair| pair[0].1 == pair[1].1);
    let mut line = Line::numbered(number);
    for (at, _) in upper.cells.iter().chain(&lower.cells) {
        let (own, below) = (upper.cell(*at), lower.cell(*at));
        let reaching = upper.cells.iter().rfind(|(other, _)| other < at).map_or("", |(_, cell)| cell);
        let is_grouped = column_of(below).is_some() || is_age(below) || is_age(reaching);
        let group = if own.is_empty() && !is_merged && is_grouped { reaching } else { own };
        line.set(*at, &Shown::Text(header_of(group, below)));
    }
    line
}

/// One header for a cell and the one below it. What is not understood stays in it wherever it may change what a
/// number means, so that the user is asked.
fn header_of(upper: &str, lower: &str) -> String {
    let (down, up) = (format!("{upper} {lower}"), format!("{lower} {upper}"));
    match (column_of(upper), column_of(lower)) {
        _ if upper.is_empty() || lower.is_empty() || column_of(&down).is_some() => down,
        _ if column_of(&up).is_some() => up,
        (_, Some(column)) if column.is_amount() && !is_word("meter", upper) => up,
        (_, Some(column)) if column.is_value() && is_age(upper) => up,
        (_, Some(_)) => lower.to_owned(),
        (Some(column), None) if !column.is_amount() && !is_age(lower) => upper.to_owned(),
        _ => down,
    }
}
