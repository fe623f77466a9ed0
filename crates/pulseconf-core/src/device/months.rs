//! The counts that an input stored at the start of past months.

use std::iter::successors;

use mbus_proto::Date;
use mbus_proto::family::m2::{Counter, Long};

use crate::device::input::Input;
use crate::text;
use crate::text::Text;
use crate::values::month::Month;
use crate::values::units;

impl Input {
    /// The monthly values, oldest first. `None` if the answer does not hold them, and empty while none is
    /// stored.
    pub fn months(&self) -> Option<Vec<Month>> {
        let Long { newest, months, .. } = self.long?;
        let month_before = |date: &Date| match date.month() {
            1 => Date::new(date.year().checked_sub(1)?, 12, 1),
            month => Date::new(date.year(), month - 1, 1),
        };
        let mut dates = successors(newest, month_before);
        let month = |count: &Option<_>| Month { date: dates.next(), counter: count.map(Counter::get) };
        let mut months: Vec<Month> = months.iter().rev().map(month).collect();
        months.reverse();
        if months.iter().all(|month| *month == Month { date: None, counter: Some(0) }) {
            months.clear();
        }
        Some(months)
    }

    /// The monthly values for people: date, reading, and what was counted until the next one.
    pub fn month_rows(&self) -> Vec<[Text; 3]> {
        let months = self.months().unwrap_or_default();
        let reading =
            |count: u64| self.settings.unit.map_or(count.into(), |unit| units::reading(count, unit));
        let row = |(at, month): (usize, &Month)| {
            let stored = match month.counter {
                None => text!("value-unreadable"),
                Some(0) => text!("months-not-stored"),
                Some(count) => reading(count),
            };
            let consumption = months.get(at + 1).and_then(|next| month.consumption(next));
            [
                month.date.map_or_else(|| text!("value-unset"), Text::from),
                stored,
                consumption.map_or("".into(), reading),
            ]
        };
        months.iter().enumerate().map(row).collect()
    }

    /// Whether the answer holds monthly values, and all of them are 0.
    pub(crate) fn has_blank_months(&self) -> bool {
        self.months().is_some_and(|months| months.iter().all(|month| month.counter == Some(0)))
    }
}
