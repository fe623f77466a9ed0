//! How far a device's clock is off.

use chrono::{NaiveDate, NaiveDateTime};
use mbus_proto::{Date, DateTime};

use super::typed::now;

/// No device knows summer time, which puts it an hour off. The rest is for drift.
const TOLERATED_MINUTES: u64 = 75;

/// How many minutes lie between two times, whichever is the earlier.
pub(crate) fn minutes_between(one: DateTime, other: DateTime) -> u64 {
    let calendar = |time: DateTime| -> Option<NaiveDateTime> {
        let date = time.date();
        NaiveDate::from_ymd_opt(date.year().into(), date.month().into(), date.day().into())?.and_hms_opt(
            time.hour().into(),
            time.minute().into(),
            0,
        )
    };
    calendar(one)
        .zip(calendar(other))
        .map_or(u64::MAX, |(one, other)| (one - other).num_minutes().unsigned_abs())
}

/// How many days ago `date` was; `None` if it is still to come.
pub(crate) fn days_since(date: Date) -> Option<u64> {
    let (then, now) = (DateTime::new(date, 0, 0)?, now()?);
    (date <= now.date()).then(|| minutes_between(then, now) / (24 * 60))
}

/// Whether `clock` is further from this computer's time than summer time explains.
pub(crate) fn is_far_off(clock: DateTime) -> bool {
    now().is_some_and(|now| minutes_between(clock, now) > TOLERATED_MINUTES)
}
