//! A list's due date is a day of each year. An input stores its count on that day only if it has the next such
//! date, and a clock.

use mbus_proto::Date;

use crate::device::model::Model;
use crate::values::field::Field;
use crate::values::settings::Settings;
use crate::values::typed;

/// `wanted` with its due date brought up to today, and with the clock if the input has never been given one.
pub(super) fn made_reachable(mut wanted: Settings, model: &Model, held: &Settings) -> Settings {
    let (Some(listed), Some(now)) = (wanted.next_due_date, typed::now()) else { return wanted };
    if !model.has(Field::NextDueDate) {
        return wanted;
    }
    wanted.next_due_date = Some(next(listed, held.next_due_date, now.date()));
    // A clock that nobody has set runs from the first year that M-Bus has.
    let is_unset = held.clock.is_none_or(|clock| clock.date().year() <= *Date::YEARS.start());
    if is_unset && model.has(Field::Clock) {
        wanted.clock = Some(now);
    }
    wanted
}

/// `listed` if it is still to come, and else that day in a later year: the one that is `held`, if that will do.
fn next(listed: Date, held: Option<Date>, today: Date) -> Date {
    if listed > today {
        return listed;
    }
    let years = || std::iter::successors(Some(listed), |date| Some(date.next_year())).take(Date::YEARS.len());
    let kept = years().find(|date| Some(*date) == held && *date >= today);
    kept.or(years().find(|date| *date > today)).unwrap_or(listed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_day_that_has_passed_comes_again() {
        let day = |text: &str| typed::date(text).unwrap();
        for (listed, held, wanted) in [
            ("2031-01-01", "2028-01-01", "2031-01-01"),
            ("2020-01-01", "2026-01-01", "2027-01-01"),
            ("2020-12-31", "2027-01-01", "2026-12-31"),
            ("2026-06-30", "2027-01-01", "2027-06-30"),
            // The input may not have stored today's value yet.
            ("2026-06-30", "2026-06-30", "2026-06-30"),
            ("2026-01-01", "2029-01-01", "2029-01-01"),
        ] {
            assert_eq!(next(day(listed), Some(day(held)), day("2026-06-30")), day(wanted), "{listed}");
        }
    }
}
