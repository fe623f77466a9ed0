//! Calendar dates (type G), with a time to the minute (F) or second (I), and times of day (J).
//!
//! Dates carry a two-digit year. The standard reads 00 to 80 as 2000 to 2080 and the rest as 19xx, so
//! only [`Date::YEARS`] reads back as it was written.

use core::fmt;
use core::ops::RangeInclusive;

/// A day that exists. Displays as `2026-03-14`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date {
    year: u16,
    month: u8,
    day: u8,
}

impl Date {
    /// The years that may be written to a device.
    pub const YEARS: RangeInclusive<u16> = 2000..=2080;
    /// 2000-01-01.
    pub const EPOCH: Self = Self { year: 2000, month: 1, day: 1 };

    /// `None` for a day that the calendar lacks.
    pub fn new(year: u16, month: u8, day: u8) -> Option<Self> {
        let leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let days = match month {
            2 => 28 + u8::from(leap),
            4 | 6 | 9 | 11 => 30,
            1..=12 => 31,
            _ => 0,
        };
        (1..=days).contains(&day).then_some(Self { year, month, day })
    }

    /// The year, with its century.
    pub fn year(self) -> u16 {
        self.year
    }

    /// 1 to 12.
    pub fn month(self) -> u8 {
        self.month
    }

    /// 1 to 31.
    pub fn day(self) -> u8 {
        self.day
    }

    /// The day after.
    pub fn next_day(self) -> Self {
        Self::new(self.year, self.month, self.day + 1)
            .or_else(|| Self::new(self.year, self.month + 1, 1))
            .unwrap_or(Self { year: self.year.saturating_add(1), month: 1, day: 1 })
    }

    /// The same day a year later; 29 February becomes the 28th.
    pub fn next_year(self) -> Self {
        let year = self.year.saturating_add(1);
        Self::new(year, self.month, self.day).unwrap_or(Self { year, month: 2, day: 28 })
    }

    /// Reads type G; `None` if it names no day.
    pub fn parse(bytes: [u8; 2]) -> Option<Self> {
        Self::parse_in_century(bytes, 0)
    }

    /// Month and day of a type G whose year is 127, which stands for every year.
    pub(crate) fn parse_yearly([low, high]: [u8; 2]) -> Option<(u8, u8)> {
        let date = Self::new(Self::EPOCH.year, high & 15, low & 31)?;
        (low >> 5 == 7 && high >> 4 == 15).then_some((date.month, date.day))
    }

    /// Type G.
    pub fn emit(self) -> [u8; 2] {
        let year = (self.year % 100) as u8;
        [(year << 5) | self.day, ((year >> 3) << 4) | self.month]
    }

    /// Type G, or the zeros that stand for a date that is not set.
    pub(crate) fn emit_or_zeros(date: Option<Self>) -> [u8; 2] {
        date.map_or([0, 0], Self::emit)
    }

    fn parse_in_century([low, high]: [u8; 2], centuries: u8) -> Option<Self> {
        Self::in_century(centuries, (low >> 5) | ((high >> 4) << 3), high & 15, low & 31)
    }

    fn in_century(centuries: u8, year: u8, month: u8, day: u8) -> Option<Self> {
        let century = match (centuries, year) {
            (_, 100..) => return None,
            // The bits for 21xx and 22xx are set only by meters that misuse them.
            (1, _) | (_, 0..=80) => 2000,
            _ => 1900,
        };
        Self::new(century + u16::from(year), month, day)
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

/// A minute that exists, in the device's local time. Displays as `2026-03-14T09:30`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DateTime {
    date: Date,
    hour: u8,
    minute: u8,
}

impl DateTime {
    /// 2000-01-01 00:00.
    pub const EPOCH: Self = Self { date: Date::EPOCH, hour: 0, minute: 0 };

    const INVALID: u8 = 0x80;

    /// `None` past 23:59.
    pub fn new(date: Date, hour: u8, minute: u8) -> Option<Self> {
        (hour < 24 && minute < 60).then_some(Self { date, hour, minute })
    }

    /// The day.
    pub fn date(self) -> Date {
        self.date
    }

    /// 0 to 23.
    pub fn hour(self) -> u8 {
        self.hour
    }

    /// 0 to 59.
    pub fn minute(self) -> u8 {
        self.minute
    }

    /// One minute later.
    pub fn next_minute(self) -> Self {
        Self::new(self.date, self.hour, self.minute + 1)
            .or_else(|| Self::new(self.date, self.hour + 1, 0))
            .unwrap_or_else(|| Self { date: self.date.next_day(), hour: 0, minute: 0 })
    }

    /// Reads type F; `None` if it is flagged as invalid or names no minute.
    pub fn parse([minute, hour, low, high]: [u8; 4]) -> Option<Self> {
        let date = Date::parse_in_century([low, high], (hour >> 5) & 3)?;
        Self::new(date, hour & 31, minute & 63).filter(|_| minute & Self::INVALID == 0)
    }

    /// Type F, without the century bits, which older devices do not know.
    pub fn emit(self) -> [u8; 4] {
        let [low, high] = self.date.emit();
        [self.minute, self.hour, low, high]
    }

    /// Type F for a clock that may not have been set.
    pub(crate) fn emit_or_invalid(time: Option<Self>) -> [u8; 4] {
        let [_, hour, low, high] = Self::EPOCH.emit();
        time.map_or([Self::INVALID, hour, low, high], Self::emit)
    }
}

impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}T{:02}:{:02}", self.date, self.hour, self.minute)
    }
}

/// A second of the day. Displays as `09:30:05`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time {
    hour: u8,
    minute: u8,
    second: u8,
}

impl Time {
    /// Reads type J; `None` past 23:59:59.
    pub(crate) fn parse([second, minute, hour]: [u8; 3]) -> Option<Self> {
        Self { hour: hour & 31, minute: minute & 63, second: second & 63 }.existing()
    }

    /// Reads type I; `None` if it is flagged as invalid or names no second.
    pub(crate) fn parse_with_date([second, minute, hour, low, high, _week]: [u8; 6]) -> Option<(Date, Self)> {
        let time = Self::parse([second, minute, hour]).filter(|_| minute & DateTime::INVALID == 0);
        Date::parse([low, high]).zip(time)
    }

    /// Reads twelve BCD digits, the second first and the year last; `None` if they name no second.
    pub(crate) fn parse_bcd_with_date(bytes: [u8; 6]) -> Option<(Date, Self)> {
        let [second, minute, hour, day, month, year] =
            bytes.map(|byte| crate::Bcd::parse([byte]).map(|pair| pair.get() as u8));
        let time = Self { hour: hour?, minute: minute?, second: second? };
        Date::in_century(0, year?, month?, day?).zip(time.existing())
    }

    /// Hour, minute and second.
    pub(crate) fn parts(self) -> [u8; 3] {
        [self.hour, self.minute, self.second]
    }

    fn existing(self) -> Option<Self> {
        (self.hour < 24 && self.minute < 60 && self.second < 60).then_some(self)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02}:{:02}:{:02}", self.hour, self.minute, self.second)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_writable_day_reads_back() {
        let days = core::iter::successors(Some(Date::EPOCH), |day| Some(day.next_day()));
        let days: Vec<_> = days.take_while(|day| Date::YEARS.contains(&day.year())).collect();
        assert_eq!(days.len(), 81 * 365 + 21);
        assert!(days.into_iter().all(|day| Date::parse(day.emit()) == Some(day)));
    }

    #[test]
    fn invalid_times_are_none() {
        assert_eq!(DateTime::parse([0x1E, 0x09, 0x4E, 0x33]).unwrap().to_string(), "2026-03-14T09:30");
        assert_eq!(DateTime::parse([0x9E, 0x09, 0x4E, 0x33]), None);
        assert_eq!(DateTime::parse([0x3C, 0x09, 0x4E, 0x33]), None);
        assert_eq!(Date::parse([0, 0]), None);
        assert_eq!(Date::parse([0xFF, 0xFF]), None);
    }

    #[test]
    fn the_calendar_turns_over() {
        let last = DateTime::new(Date::new(2027, 12, 31).unwrap(), 23, 59).unwrap();
        assert_eq!(last.next_minute().to_string(), "2028-01-01T00:00");
        assert_eq!(Date::new(2028, 2, 29).unwrap().next_year().to_string(), "2029-02-28");
    }
}
