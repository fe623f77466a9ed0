//! Words, numbers and dates as people type them, whatever field they are for.

use std::str::FromStr;

use chrono::{Datelike, Timelike};
use mbus_proto::{Date, DateTime};

pub(crate) fn means_now(typed: &str) -> bool {
    ["now", "jetzt"].contains(&fold(typed).as_str())
}

/// This computer's local time.
pub(crate) fn now() -> Option<DateTime> {
    let now = chrono::Local::now();
    let date = Date::new(now.year().try_into().ok()?, now.month() as u8, now.day() as u8)?;
    DateTime::new(date, now.hour() as u8, now.minute() as u8)
}

/// Lower case, umlauts spelt out, and nothing but letters and digits.
pub(crate) fn fold(text: &str) -> String {
    let spelt =
        text.to_lowercase().replace('ä', "ae").replace('ö', "oe").replace('ü', "ue").replace('ß', "ss");
    spelt.chars().filter(|character| character.is_alphanumeric()).collect()
}

/// The lines of a list in `assets/trade`, without its comments.
pub(crate) fn trade_lines(list: &'static str) -> impl Iterator<Item = &'static str> {
    list.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// A number of digits alone: a sign or separator may mean something that we would get wrong.
pub(crate) fn whole<T: FromStr>(typed: &str) -> Option<T> {
    typed.bytes().all(|digit| digit.is_ascii_digit()).then(|| typed.parse().ok())?
}

/// A byte written as `0x07` or `$07`.
pub(crate) fn code(typed: &str) -> Option<u8> {
    let digits = ["0x", "0X", "$"].iter().find_map(|prefix| typed.strip_prefix(prefix))?;
    digits.bytes().all(|digit| digit.is_ascii_hexdigit()).then(|| u8::from_str_radix(digits, 16).ok())?
}

/// `2027-12-31`, `31.12.2027` or `31.12.27`. Slashes are refused: their order depends on the country.
pub(crate) fn date(typed: &str) -> Option<Date> {
    let parts = |separator: char| <[&str; 3]>::try_from(typed.split(separator).collect::<Vec<_>>()).ok();
    let (year, month, day) = match (parts('-'), parts('.')) {
        (Some([year, month, day]), _) | (_, Some([day, month, year])) if year.len() == 4 => {
            (whole(year)?, month, day)
        }
        (_, Some([day, month, year])) if year.len() == 2 => (2000 + whole::<u16>(year)?, month, day),
        _ => return None,
    };
    Date::new(year, whole(month)?, whole(day)?)
}

/// A date, `T` or a space, and `09:30`. Seconds are dropped, as no device takes them.
pub(crate) fn date_time(typed: &str) -> Option<DateTime> {
    let (day, time) = typed.split_once(['T', 't', ' '])?;
    let parts: Vec<u8> = time.trim().split(':').map(whole).collect::<Option<_>>()?;
    let (&[hour, minute] | &[hour, minute, 0..60]) = parts.as_slice() else { return None };
    DateTime::new(date(day)?, hour, minute)
}
