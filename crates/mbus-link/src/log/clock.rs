//! The local time of the log's lines.

use std::cell::Cell;

use chrono::{DateTime, Local, Utc};

pub(crate) fn now() -> DateTime<Local> {
    local(Utc::now())
}

/// Asks the system for its zone once for each second, since Windows looks it up in the registry every time.
pub(super) fn local(time: DateTime<Utc>) -> DateTime<Local> {
    thread_local!(static LAST: Cell<Option<DateTime<Local>>> = const { Cell::new(None) });
    let known = LAST.get().filter(|last| last.timestamp() == time.timestamp());
    let known = known.unwrap_or_else(|| time.with_timezone(&Local));
    LAST.set(Some(known));
    DateTime::from_naive_utc_and_offset(time.naive_utc(), *known.offset())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_time_is_what_the_system_makes_of_it() {
        // Around the end of Europe's summer time in 2026.
        for millis in [-1000, -1, 0, 1, 999, -1] {
            let time = DateTime::from_timestamp_millis(1_792_890_000_000 + millis).unwrap();
            assert_eq!(local(time).to_rfc3339(), time.with_timezone(&Local).to_rfc3339());
        }
    }
}
