//! The order of a table's rows: numbers as numbers, dates as dates, and words as in a directory.

/// Numbers are compared to this many decimals.
const SCALE: f64 = 1e12;

/// Where a cell belongs in its column. It is made from the cell's text, in the notation of either language.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SortKey(Start, Vec<Part>);

/// What a cell begins with.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Start {
    Number(i128),
    /// Year, month and day.
    Date([u16; 3]),
    Words,
    Nothing,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Digits(u128),
    Letter(char),
}

impl SortKey {
    pub fn of(cell: &str) -> Self {
        let cell = cell.trim();
        let other = if cell.is_empty() { Start::Nothing } else { Start::Words };
        let (start, rest) = date(cell).or_else(|| number(cell)).unwrap_or((other, cell));
        Self(start, parts(rest))
    }
}

/// `2027-12-31` or `31.12.2027`, and what follows.
fn date(cell: &str) -> Option<(Start, &str)> {
    let (date, rest) = cell.split_once([' ', 'T']).unwrap_or((cell, ""));
    let split = |mark: char| <[&str; 3]>::try_from(date.split(mark).collect::<Vec<_>>()).ok();
    match (split('-'), split('.')) {
        (Some([year, month, day]), _) | (_, Some([day, month, year])) if year.len() == 4 => {
            Some((Start::Date([year.parse().ok()?, month.parse().ok()?, day.parse().ok()?]), rest))
        }
        _ => None,
    }
}

/// `-4.5`, `1.234,5` or `1/64`, and what follows.
fn number(cell: &str) -> Option<(Start, &str)> {
    let sign = if cell.starts_with(['-', '−']) { -1.0 } else { 1.0 };
    let (above, rest) = decimal(cell.strip_prefix(['-', '−', '+']).unwrap_or(cell))?;
    let below = rest.strip_prefix('/').and_then(decimal).filter(|(below, _)| *below > 0.0);
    let (below, rest) = below.unwrap_or((1.0, rest));
    Some((Start::Number((sign * above / below * SCALE).round() as i128), rest))
}

/// The last point or comma is the decimal mark, unless the number has several of its kind.
fn decimal(text: &str) -> Option<(f64, &str)> {
    let end = text.find(|letter: char| !letter.is_ascii_digit() && !".,".contains(letter));
    let (number, rest) = text.split_at(end.unwrap_or(text.len()));
    let mark = number.chars().rfind(|letter| !letter.is_ascii_digit());
    let mark = mark.filter(|mark| number.matches(*mark).count() == 1);
    let (whole, decimals) = mark.and_then(|mark| number.split_once(mark)).unwrap_or((number, ""));
    Some((format!("{}.{decimals}", whole.replace(['.', ','], "")).parse().ok()?, rest))
}

/// Letters without case or umlaut, and each run of digits as one number, so that flat 2 comes before flat 10.
fn parts(text: &str) -> Vec<Part> {
    let mut parts = Vec::new();
    for letter in text.trim().to_lowercase().replace('ß', "ss").chars() {
        match (letter.to_digit(10).map(u128::from), parts.last_mut()) {
            (Some(digit), Some(Part::Digits(run))) => *run = run.saturating_mul(10).saturating_add(digit),
            (Some(digit), _) => parts.push(Part::Digits(digit)),
            (None, _) => parts.push(Part::Letter(match letter {
                'ä' => 'a',
                'ö' => 'o',
                'ü' => 'u',
                other => other,
            })),
        }
    }
    parts
}

/// The column that a table is sorted by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sort {
    pub column: usize,
    pub descending: bool,
}

impl Sort {
    /// What a press on the title of `column` makes of `sort`: ascending, descending, then not sorted.
    pub fn pressed(sort: Option<Self>, column: usize) -> Option<Self> {
        match sort.filter(|sort| sort.column == column) {
            None => Some(Self { column, descending: false }),
            Some(sort) => (!sort.descending).then_some(Self { column, descending: true }),
        }
    }

    /// Sorts `rows` by the `key` of each. Equal ones keep their order, and empty ones come last.
    pub fn apply(self, rows: &mut [usize], key: impl Fn(usize) -> SortKey) {
        rows.sort_by_cached_key(|row| match key(*row) {
            key if self.descending => (key.0 == Start::Nothing, None, Some(std::cmp::Reverse(key))),
            key => (false, Some(key), None),
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_rise_by_what_they_mean() {
        for cells in [
            &["-12,5 °C", "-3", "1/64 kWh", "0.5 l", "2", "9,75", "10 l", "1.234,5", "1,234.75", "1.000.000"]
                [..],
            &["31.12.2025", "2026-01-02 09:00:00", "02.01.2026 10:00:00", "1.2.2026", "2026-11-01"],
            &["00990011", "12345678", "Ärztehaus", "flat 2", "Flat 10", "none", ""],
        ] {
            assert!(cells.is_sorted_by(|a, b| SortKey::of(a) < SortKey::of(b)), "{cells:?}");
        }
    }

    #[test]
    fn either_way_equal_cells_keep_their_order_and_empty_ones_come_last() {
        let cells = ["", "45,120", "7", "45.12"];
        for (descending, sorted) in [(false, [2, 1, 3, 0]), (true, [1, 3, 2, 0])] {
            let mut rows = [0, 1, 2, 3];
            Sort { column: 0, descending }.apply(&mut rows, |row| SortKey::of(cells[row]));
            assert_eq!(rows, sorted);
        }
    }
}
