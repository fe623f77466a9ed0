//! Holds what a number cell shows against what it stores.

use crate::files::sheet::Shown;
use crate::text;
use crate::text::Text;

/// A spreadsheet keeps 15 digits, and hides what arithmetic leaves beyond them.
pub(super) fn kept(number: f64) -> f64 {
    format!("{number:.14e}").parse().unwrap_or(number)
}

/// The number as it shows without a format.
pub(super) fn plain(number: f64) -> String {
    if number.abs() >= 1e15 { format!("{number:E}") } else { kept(number).to_string() }
}

/// A cell that stores `number` and is seen as something else.
pub(super) fn doubtful(number: f64, seen: &str) -> Shown {
    let (stored, seen) = (plain(number), seen.trim());
    let cause = text!("workbook-shows-other", stored = Text::decimal(&stored), seen = seen);
    Shown::Misshown(format!("{} <> {stored}", if seen.is_empty() { "\"\"" } else { seen }), cause)
}

/// The cell that shows `digits`, which have a decimal point and no sign, between the words of its format.
pub(super) fn judge(number: f64, before: &str, digits: &str, after: &str) -> Shown {
    let is_mark = |character: char| matches!(character, '.' | ',');
    let is_figure = |character: char| character.is_ascii_digit() || is_mark(character);
    // Figures among the words, right beside the number, make it another one.
    let glued = &before[before.trim_end_matches(is_figure).len()..];
    let is_extended = !(glued.chars().all(is_mark) || glued.chars().all(|digit| digit == '0'))
        || after.trim_start().trim_start_matches(is_mark).starts_with(|first: char| first.is_ascii_digit());
    if is_extended || digits.parse().map(kept) != Ok(kept(number.abs())) {
        return doubtful(number, &format!("{before}{digits}{after}"));
    }
    let stored = plain(number.abs());
    let whole = |figure: &str| figure.bytes().take_while(u8::is_ascii_digit).count();
    let zeros = "0".repeat(whole(digits).saturating_sub(whole(&stored)));
    let sign = if number < 0.0 && !before.contains('-') { "-" } else { "" };
    let gap = if after.starts_with(". ") { "" } else { " " };
    Shown::Number(format!("{before}{sign}{zeros}{stored}{gap}{}", after.trim()).trim().to_owned())
}

/// The cell that a spreadsheet of any language has shown as `seen`.
pub(super) fn recognise(number: f64, seen: &str) -> Shown {
    if seen.contains('E') && seen.trim().replace(',', ".").parse().map(kept) == Ok(kept(number)) {
        return Shown::Number(plain(number));
    }
    let is_digit = |character: char| character.is_ascii_digit();
    let is_figure =
        |character: char| is_digit(character) || character.is_whitespace() || ".,'’".contains(character);
    let mut from = 0;
    while let Some(first) = seen[from..].find(is_digit).map(|at| from + at) {
        let run = seen[first..].split(|character| !is_figure(character)).next().unwrap_or_default();
        from = first + run.trim_end_matches(|character| !is_digit(character)).len();
        // A fraction may be shown without the zero before it.
        let bare = seen[..first].strip_suffix(['.', ',']).filter(|_| number.abs() < 1.0);
        let start = bare.map_or(first, str::len);
        for mark in ['.', ','] {
            let figures =
                seen[start..from].chars().filter(|character| is_digit(*character) || *character == mark);
            let digits = figures.collect::<String>().replace(',', ".");
            if let shown @ Shown::Number(_) = judge(number, &seen[..start], &digits, &seen[from..]) {
                return shown;
            }
        }
    }
    doubtful(number, seen)
}
