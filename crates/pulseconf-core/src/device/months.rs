//! The counts that an input or a meter stored in past months.

use std::iter::successors;

use mbus_proto::family::m2::{Counter, Long};
use mbus_proto::record::Point;
use mbus_proto::{Date, Decimal, Unit};

use crate::device::Device;
use crate::device::input::Input;
use crate::device::registers::Shown;
use crate::inspect::profile::ProfileView;
use crate::text;
use crate::text::Text;
use crate::values::month::Month;
use crate::values::{clock, units};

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
        MonthTable::of_input(self).map_or(Vec::new(), |table| table.rows())
    }

    /// Whether the answer holds monthly values, and all of them are 0.
    pub(crate) fn has_blank_months(&self) -> bool {
        self.months().is_some_and(|months| months.iter().all(|month| month.counter == Some(0)))
    }
}

/// What one count of a table is.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Scale {
    /// `None` if the unit is unreadable.
    Input(Option<Unit>),
    /// `10^exponent` of `unit`, on a meter whose last digit is worth `step`.
    Profile { exponent: i16, unit: String, step: Decimal },
}

/// The monthly values of one count, as the table and the chart show them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MonthTable {
    /// What a meter counts in it; `None` for an adapter's input.
    pub name: Option<Text>,
    /// Oldest first, and never empty.
    months: Vec<Month>,
    scale: Scale,
}

impl MonthTable {
    /// `None` unless the input's answer holds a stored month.
    pub fn of_input(input: &Input) -> Option<Self> {
        let months = input.months().filter(|months| !months.is_empty())?;
        Some(Self { name: None, months, scale: Scale::Input(input.settings.unit) })
    }

    /// One for each count of which `device` sends a monthly compact profile with dates.
    pub fn of_meter(device: &Device) -> Vec<Self> {
        let telegrams = if device.pulse_inputs().is_empty() { device.decoded() } else { Vec::new() };
        let records = telegrams.iter().flat_map(|telegram| telegram.records());
        records.filter_map(|record| Self::of_profile(record.profile.as_ref()?)).collect()
    }

    fn of_profile(profile: &ProfileView) -> Option<Self> {
        let mut points: Vec<Point> = [profile.base].into_iter().chain(profile.points.clone()).collect();
        points.sort_by_key(Point::date);
        // No count is known of a day that is yet to come.
        points.retain(|point| point.date().is_none_or(|date| clock::days_since(date).is_some()));
        let is_known = |point: &Point| profile.is_months && point.time.is_some() && point.value.is_some();
        let points = &points[points.iter().position(is_known)?..=points.iter().rposition(is_known)?];
        let exponent = points.iter().filter_map(|point| point.value).map(|it| it.parts().1).min()?;
        let count = |value: Decimal| {
            value.checked_mul(Decimal::new(1, exponent.checked_neg()?))?.to_integer()?.try_into().ok()
        };
        let month = |point: &Point| Month { date: point.date(), counter: point.value.and_then(count) };
        let scale = Scale::Profile { exponent, unit: profile.unit.clone(), step: profile.step };
        Some(Self { name: Some(profile.name()), months: points.iter().map(month).collect(), scale })
    }

    /// `count` with its unit.
    pub fn amount(&self, count: u64) -> Text {
        match &self.scale {
            Scale::Input(unit) => unit.map_or(count.into(), |unit| units::reading(count, unit)),
            Scale::Profile { exponent, unit, step } => {
                Shown::new(Decimal::new(count.into(), *exponent), unit, *step)
                    .map_or_else(|| text!("value-unreadable"), |shown| shown.text())
            }
        }
    }

    /// Whether the counts are stored in the second half of their months, and so end them.
    fn is_at_ends(&self) -> bool {
        self.months.iter().all(|month| month.date.is_some_and(|date| date.day() > 15))
    }

    /// For each month between two counts: a day in it, and what was used in it if that is known.
    pub fn consumption(&self) -> Vec<(Option<Date>, Option<u64>)> {
        let is_at_ends = self.is_at_ends();
        let used = |(start, end): (&Month, &Month)| {
            (if is_at_ends { end.date } else { start.date }, start.consumption(end))
        };
        self.months.iter().zip(self.months.iter().skip(1)).map(used).collect()
    }

    /// Date, reading, and what was used in that date's month.
    pub fn rows(&self) -> Vec<[Text; 3]> {
        let used = self.consumption().into_iter().map(|(_, used)| used);
        let used = self.is_at_ends().then_some(None).into_iter().chain(used).chain([None]);
        let row = |(month, used): (&Month, Option<u64>)| {
            let stored = match (month.counter, &self.scale) {
                (None, _) => text!("value-unreadable"),
                (Some(0), Scale::Input(_)) => text!("months-not-stored"),
                (Some(count), _) => self.amount(count),
            };
            let date = month.date.map_or_else(|| text!("value-unset"), Text::from);
            [date, stored, used.map_or("".into(), |count| self.amount(count))]
        };
        self.months.iter().zip(used).map(row).collect()
    }
}
