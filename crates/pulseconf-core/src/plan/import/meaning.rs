//! What the words of one header say: a column, and the unit of its numbers.

use std::sync::LazyLock;

use crate::device::assistant::label;
use crate::plan::column::{Column, Name};
use crate::values::field::Field;
use crate::values::typed::{fold, trade_lines};

/// A known header, and the unit behind it.
pub(crate) type Meaning = (&'static Name, Option<String>);

/// Which meter of an exchange a header is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Age {
    Old,
    New,
}

/// Whether `word` is one of those that the trade has for `kind`.
pub(crate) fn is_word(kind: &str, word: &str) -> bool {
    static WORDS: LazyLock<Vec<(&str, String)>> = LazyLock::new(|| {
        let lines = trade_lines(include_str!("../../../../../assets/trade/words.txt"));
        let lines = lines.filter_map(|line| line.split_once(" = "));
        lines.flat_map(|(kind, words)| words.split(',').map(move |word| (kind, fold(word)))).collect()
    });
    let word = fold(word);
    WORDS.iter().any(|(other, known)| *other == kind && *known == word)
}

fn age_of(word: &str) -> Option<Age> {
    [("old", Age::Old), ("new", Age::New)]
        .into_iter()
        .find(|(kind, _)| is_word(kind, word))
        .map(|(_, age)| age)
}

/// Whether `cell` says no more than "old" or "new meter".
pub(crate) fn is_age(cell: &str) -> bool {
    let mut words = cell.split(' ').filter(|word| !is_word("meter", word));
    words.next().and_then(age_of).is_some() && words.next().is_none()
}

/// The meaning of a header such as `Zählerstand (m³)`, `Wertigkeit in l/Imp` or `Alter Zähler Nummer`.
pub(crate) fn understand(header: &str) -> Option<Meaning> {
    plain(header).or_else(|| aged(header))
}

fn plain(header: &str) -> Option<Meaning> {
    let with_unit = |(name, rest): (&'static Name, &str)| {
        let unit = unit_in(rest);
        let is_symbol = |text: &str| label::bare_symbol(text).is_some();
        match name.column {
            Column::PulseValue if is_unit(unit) => {
                // "/kWh" may be "in kWh" or "per kWh".
                let is_open = is_symbol(unit) && (is_rate(name) || header.contains('/'));
                (!is_open).then(|| (name, Some(unit.to_owned())))
            }
            column if column.is_reading() && is_symbol(unit) => Some((name, Some(unit.to_owned()))),
            // A list of several media says "m³/kWh", and each row has to say which.
            column if column.is_reading() && unit.split(['/', ',']).all(is_symbol) => Some((name, None)),
            _ => None,
        }
    };
    Name::of(header).map(|name| (name, None)).or_else(|| beginnings(header).find_map(with_unit))
}

/// Whether the trade heads pulses per unit so, as well as units per pulse.
pub(crate) fn is_rate(name: &Name) -> bool {
    is_word("rate", &name.folded)
}

fn aged(header: &str) -> Option<Meaning> {
    let (ages, words): (Vec<&str>, Vec<&str>) = header.split(' ').partition(|word| age_of(word).is_some());
    let age = age_of(ages.first()?).filter(|age| ages.iter().all(|word| age_of(word) == Some(*age)))?;
    let bare: Vec<&str> = words.iter().copied().filter(|word| !is_word("meter", word)).collect();
    let (name, unit) = plain(&words.join(" ")).or_else(|| plain(&bare.join(" ")))?;
    let column = match (age, name.column) {
        (Age::Old, Column::Reading | Column::OldReading | Column::Field(Field::Counter)) => {
            Column::OldReading
        }
        (Age::Old, Column::MeterNumber) => Column::OldMeterNumber,
        (Age::New, Column::Reading | Column::Field(Field::Counter)) => Column::Reading,
        (
            Age::New,
            Column::MeterNumber
            | Column::PulseValue
            | Column::Ratio
            | Column::CalibrationYear
            | Column::Field(Field::Medium),
        ) => name.column,
        _ => return None,
    };
    Some((Name::of(column.name())?, unit))
}

/// `text` without the brackets and words around a unit.
pub(crate) fn unit_in(text: &str) -> &str {
    let unit = text.trim_matches([' ', '(', ')', '[', ']', '/', ',', '_', '-', ':']);
    ["in ", "In ", "IN "].iter().find_map(|word| unit.strip_prefix(word)).unwrap_or(unit)
}

/// Whether it is the unit of a dial or of a pulse value, without a number.
pub(crate) fn is_unit(text: &str) -> bool {
    !begins_with_digit(text) && label::pulse_value(&format!("1 {text}")).is_ok()
}

pub(crate) fn begins_with_digit(cell: &str) -> bool {
    cell.starts_with(|first: char| first.is_ascii_digit())
}

/// The known names that `header` begins with, the longest first, and what follows each.
pub(crate) fn beginnings(header: &str) -> impl Iterator<Item = (&'static Name, &str)> {
    let ends = header.rmatch_indices([' ', '(', '[', '/', ',', '_', ':']).map(|(at, _)| header.split_at(at));
    ends.filter_map(|(name, rest)| Some((Name::of(name)?, rest)))
}

/// The unit at the end of any `header`, as if it headed `column`. Of a pulse value it has to say which way round it
/// is, unless the whole header is understood.
pub(crate) fn header_unit(header: &str, column: Column) -> Option<String> {
    let unit_of = |header: &str| plain(header).filter(|(name, _)| name.column == column)?.1;
    let mut ends = header.match_indices([' ', '(', '[']).map(|(at, _)| &header[at..]);
    let unit = ends.find_map(|end| unit_of(&format!("{}{end}", column.name())));
    let is_open = |unit: &String| column == Column::PulseValue && label::bare_symbol(unit).is_some();
    unit.filter(|unit| !is_open(unit)).or_else(|| unit_of(header))
}
