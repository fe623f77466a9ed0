//! On which day a meter has stored a value.

use mbus_proto::record::{Function, Problem, Reading, Value};
use mbus_proto::{Date, Medium};

use super::Device;
use crate::inspect::frame::header_fields;
use crate::text::Text;
use crate::values::typed;

/// A record, and which of its device's telegrams has it, from 1.
#[derive(Clone, Copy)]
pub(crate) struct Sent<'a> {
    pub telegram: usize,
    pub reading: Reading<'a>,
    pub medium: Option<Medium>,
    /// A meter's year 0 stands for every year, and an adapter's for a clock that was never set.
    has_yearly_dates: bool,
}

impl Device {
    /// Its records, in the order of [`Telegram::records`](crate::inspect::Telegram::records).
    pub(crate) fn sent(&self) -> Vec<Sent<'_>> {
        let has_yearly_dates = self.model.inputs == 0;
        let telegrams = self.telegrams.iter().map(header_fields).zip(1..);
        let records = telegrams.flat_map(|(data, telegram)| {
            data.readings().map(move |reading| Sent {
                telegram,
                reading,
                medium: data.medium,
                has_yearly_dates,
            })
        });
        records.collect()
    }
}

impl Sent<'_> {
    /// The day that it names, if it is a date and no more, and the date in words. A yearly one is the last up to `today`.
    fn day(&self, today: Date) -> Option<(Date, Text)> {
        let last = |month: u8, day: u8| {
            let mut days = (today.year().saturating_sub(8)..=today.year())
                .rev()
                .filter_map(|year| Date::new(year, month, day));
            days.find(|date| *date <= today)
                .filter(|date| *date != Date::EPOCH)
                .map(|date| (date, date.into()))
        };
        let is_date = self.reading.is_date() && self.reading.function == Function::Instantaneous;
        let (date, words) = match self.reading.value {
            _ if !is_date || self.reading.flag().is_some() => return None,
            Err(Problem::Yearly { month, day }) => return last(month, day),
            Ok(Value::Date(date)) => (date, date.into()),
            Ok(Value::DateTime(time)) => (time.date(), time.into()),
            Ok(Value::Timestamp(date, time)) => (date, Text::join([date.into(), Text::verbatim(time)], " ")),
            _ => return None,
        };
        let is_yearly =
            self.has_yearly_dates && self.reading.storage > 0 && date.year() == Date::EPOCH.year();
        if is_yearly { last(date.month(), date.day()) } else { Some((date, words)) }
    }
}

/// The day that the meter takes for today, if it says.
fn clock(all: &[Sent<'_>], now: Date) -> Option<Date> {
    let present = all.iter().filter(|it| (it.reading.storage, it.reading.subunit) == (0, 0));
    let (clocks, days): (Vec<&Sent<'_>>, _) =
        present.partition(|it| !matches!(it.reading.value, Ok(Value::Date(_))));
    clocks.into_iter().chain(days).find_map(|it| it.day(now)).map(|(day, _)| day)
}

/// When `value` was stored, if the records of its meter or input leave no doubt.
pub(crate) fn date_of(value: &Sent<'_>, all: &[Sent<'_>]) -> Option<(Date, Text)> {
    let Reading { storage, tariff, subunit, function, .. } = value.reading;
    // A maximum was not reached on the day on which it was stored.
    if storage == 0 || function != Function::Instantaneous || value.reading.is_future() {
        return None;
    }
    // Not every meter marks its next due date as future.
    let now = typed::now()?.date();
    let today = clock(all, now).map_or(now, |clock| clock.min(now));

    // A date holds for its whole storage, unless a tariff or a subunit has its own.
    let dates = all.iter().filter(|it| it.reading.storage == storage && it.reading.is_date());
    let places = [(tariff, subunit), (0, subunit), (0, 0)];
    let nearness = |it: &Sent<'_>| {
        let place = places.iter().position(|place| *place == (it.reading.tariff, it.reading.subunit))?;
        // Some meters use a storage number again in each telegram, with another date.
        Some((place, it.telegram != value.telegram))
    };
    let nearest = dates.clone().filter_map(nearness).min()?;
    let dates = dates.filter(|it| nearness(it) == Some(nearest));
    let past: Vec<(Date, Text)> =
        dates.filter_map(|it| it.day(today)).filter(|(day, _)| *day <= today).collect();
    let contradicts = |other: &Sent<'_>| {
        let [ours, theirs] = [value, other].map(|it| Reading::clone(&it.reading));
        let place = |it: &Reading<'_>| {
            (it.storage, it.tariff, it.subunit, it.function, it.quantity, it.step, it.is_real())
        };
        (nearest.1 || other.telegram == value.telegram)
            && place(&ours) == place(&theirs)
            && ours.qualifiers().eq(theirs.qualifiers())
            && (ours.makers_code, ours.unit) == (theirs.makers_code, theirs.unit)
            && ours.value != theirs.value
    };
    let first = past.first()?;
    (past.iter().all(|other| other.0 == first.0) && !all.iter().any(contradicts)).then(|| first.clone())
}
