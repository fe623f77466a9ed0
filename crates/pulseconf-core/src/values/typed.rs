//! Words, numbers and dates as people type them, whatever field they are for.

use std::str::FromStr;

use chrono::{Datelike, FixedOffset, Local, NaiveDate, NaiveDateTime, TimeZone, Timelike, Utc};
use mbus_proto::{Date, DateTime};

pub(crate) fn means_now(typed: &str) -> bool {
    ["now", "jetzt"].contains(&fold(typed).as_str())
}

/// This computer's local time.
pub(crate) fn now() -> Option<DateTime> {
    to_the_minute(Local::now().naive_local())
}

pub(crate) fn today() -> Option<Date> {
    now().map(|now| now.date())
}

/// The same without summer time.
pub(crate) fn now_in_standard_time() -> Option<DateTime> {
    let now = Utc::now().naive_utc();
    to_the_minute(standard_time(now, |time| Local.offset_from_utc_datetime(&time))?)
}

/// The time `utc` in a zone that has these `offsets`. Summer time is ahead, in January or in July.
fn standard_time(
    utc: NaiveDateTime,
    offsets: impl Fn(NaiveDateTime) -> FixedOffset,
) -> Option<NaiveDateTime> {
    let offset_in = |month: u32| Some(offsets(NaiveDate::from_ymd_opt(utc.year(), month, 15)?.into()));
    let standard = [offset_in(1)?, offset_in(7)?].into_iter().min_by_key(FixedOffset::local_minus_utc)?;
    utc.checked_add_offset(standard)
}

fn to_the_minute(time: NaiveDateTime) -> Option<DateTime> {
    let date = Date::new(time.year().try_into().ok()?, time.month() as u8, time.day() as u8)?;
    DateTime::new(date, time.hour() as u8, time.minute() as u8)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn standard_time_has_no_summer_in_either_hemisphere() {
        let noon = |month| NaiveDate::from_ymd_opt(2027, month, 1).unwrap().and_hms_opt(12, 0, 0).unwrap();
        for (january, july, standard) in [(1, 2, 13), (11, 10, 22), (0, 0, 12)] {
            let offsets = |time: NaiveDateTime| {
                FixedOffset::east_opt(3600 * if (4..=9).contains(&time.month()) { july } else { january })
                    .unwrap()
            };
            assert_eq!(
                [1, 7].map(|month| standard_time(noon(month), offsets).unwrap().hour()),
                [standard; 2]
            );
        }
    }
}
