//! The clock of a PadPuls M2 or M4, and what each port stores on which day.

use mbus_proto::family::m2::MONTHS;
use mbus_proto::{Date, DateTime};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Calendar {
    /// `None` until the clock is first set.
    pub now: Option<DateTime>,
    /// The clock stood still during a power cut. It runs on, but is reported as not set.
    pub interrupted: bool,
}

impl Calendar {
    /// Moves on a minute, and returns the day if it has just begun.
    pub fn next_minute(&mut self) -> Option<Date> {
        self.now = self.now.map(DateTime::next_minute);
        self.now.filter(|now| (now.hour(), now.minute()) == (0, 0)).map(DateTime::date)
    }
}

/// One port's dates and monthly values. Before version 42 all ports have the same dates, and no months.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Archive {
    pub due_date: Option<Date>,
    pub next_due_date: Option<Date>,
    /// Oldest first.
    pub months: [u32; MONTHS],
    /// The day of the last of `months`.
    pub newest: Option<Date>,
    /// Whether the port's answer holds the months.
    pub long_answer: bool,
}

impl Archive {
    /// Says whether `today` is the due date, and moves the next one past it.
    ///
    /// A due date in the past, left behind by setting the clock, falls due on its next anniversary.
    pub fn falls_due(&mut self, today: Date) -> bool {
        let Some(due) = &mut self.next_due_date else { return false };
        let mut is_due = false;
        // The last year of the calendar has no next one to move on to.
        while *due <= today && due.year() < u16::MAX {
            is_due = *due == today;
            *due = due.next_year();
        }
        is_due
    }

    /// Drops the oldest month for a new one.
    pub fn store_month(&mut self, today: Date, count: u32) {
        let [_, kept @ ..] = self.months;
        self.months = core::array::from_fn(|month| kept.get(month).copied().unwrap_or(count));
        self.newest = Some(today);
    }
}
