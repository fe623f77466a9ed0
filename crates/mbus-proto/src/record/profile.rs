//! Compact profiles (EN 13757-3, annex F): many values of one quantity in one record, evenly spaced in time.
//!
//! The data is a control byte, a spacing byte and the elements. They count on from a base time and a base
//! value, which are records of their own with the profile's storage number.

use super::quantity::{PLAIN, Scale};
use super::value::{self, Bytes, Problem, Value};
use super::{Dialect, EXTENSION, Function, Reading, Record};
use crate::{Date, DateTime, Decimal, Time, UserData};

const INVERSE: &str = "inverse-compact-profile";
const VIFES: [u8; 3] = [0x13, 0x1E, 0x1F];
const DAY: i32 = 86_400;

/// Whether the qualifier `name` makes its record a profile.
pub(super) fn is_profile(name: &str) -> bool {
    matches!(name, INVERSE | "compact-profile" | "compact-profile-with-registers")
}

/// What an element is. A difference is always the younger value minus the older.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    Absolute,
    Increment,
    Decrement,
    Difference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Spacing {
    Seconds(i32),
    HalfMonth,
    Months(i32),
}

impl Spacing {
    /// `None` for a reserved code, and for an array, whose elements are not spaced in time.
    fn parse(unit: u8, count: u8) -> Option<Self> {
        match (unit, count) {
            (_, 1..=250) => {
                Some(Self::Seconds([1, 60, 3600, DAY].get(usize::from(unit))? * i32::from(count)))
            }
            (3, 253) => Some(Self::HalfMonth),
            (1, 254) => Some(Self::Months(6)),
            (2, 254) => Some(Self::Months(3)),
            (3, 254) => Some(Self::Months(1)),
            _ => None,
        }
    }
}

/// One value of a profile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Point {
    /// A date, with a time of day if the base time or the spacing has one. `None` without a valid base time.
    pub time: Option<Value<'static>>,
    /// In the profile's unit. `None` if it is not set, or is counted on from a value that is not.
    pub value: Option<Decimal>,
}

impl Point {
    /// The day of its time.
    pub fn date(&self) -> Option<Date> {
        Some(split(self.time?)?.0)
    }
}

/// A record that holds a compact profile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Profile<'a> {
    meaning: Reading<'a>,
    base: Point,
    mode: Mode,
    spacing: Spacing,
    /// 1 if each element is younger than the one before it, and else -1.
    direction: i32,
    /// As in a DIF.
    coding: u8,
    width: usize,
    elements: &'a [u8],
}

impl<'a> Profile<'a> {
    /// Reads `record`, which is one of `telegram`'s. `None` unless it is a sound profile of amounts over time.
    pub fn read(record: &Record<'a>, telegram: &UserData<'a>) -> Option<Self> {
        let (0xD, &[0x00..=0xBF, control, count, ref elements @ ..]) =
            (record.dib().first()? & 15, record.data())
        else {
            return None;
        };
        let meaning = record.read(Dialect { in_profile: true, ..telegram.dialect });
        let kind = meaning.qualifiers().find(|name| is_profile(name))?;
        let coding = control & 15;
        let width = match coding {
            0x0 | 0x8 | 0xD | 0xF => return None,
            0x5 => 4,
            0x7 => 8,
            _ => usize::from(coding & 7),
        };
        let is_sound = meaning.value == Err(Problem::NoData) && elements.len().is_multiple_of(width);
        if !is_sound || telegram.dialect.high_first {
            return None;
        }
        let modes = [Mode::Absolute, Mode::Increment, Mode::Decrement, Mode::Difference];
        Some(Self {
            meaning,
            base: Point {
                time: base_time(&meaning, telegram),
                value: base_value(record, &meaning, telegram),
            },
            mode: *modes.get(usize::from(control >> 6))?,
            spacing: Spacing::parse(control >> 4 & 3, count)?,
            direction: if kind == INVERSE { -1 } else { 1 },
            coding,
            width,
            elements,
        })
    }

    /// Quantity, place, unit and step of the values. It has no value of its own.
    pub fn meaning(&self) -> &Reading<'a> {
        &self.meaning
    }

    /// The qualifiers of the values, without the one that says "profile".
    pub fn qualifiers(&self) -> impl Iterator<Item = &'static str> + use<'a> {
        self.meaning.qualifiers().filter(|name| !is_profile(name))
    }

    /// Whether the values are one month apart.
    pub fn is_monthly(&self) -> bool {
        self.spacing == Spacing::Months(1)
    }

    /// How many bytes each element has. The elements are the end of the record.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Base time and base value, which are one spacing before the first element in the order sent.
    pub fn base(&self) -> Point {
        self.base
    }

    /// One point for each element, in the order sent.
    pub fn points(&self) -> impl Iterator<Item = Point> + use<'a> {
        let profile = *self;
        let sign = if self.mode == Mode::Decrement { -self.direction } else { self.direction };
        let add = move |(last, step): (Decimal, Decimal)| {
            sum(last, step.checked_mul(Decimal::new(sign.into(), 0))?)
        };
        let elements = self.elements.chunks_exact(self.width).zip(1..);
        elements.scan(self.base.value, move |last, (sent, number)| {
            *last = match (profile.mode, profile.element(sent)) {
                (Mode::Absolute, value) => value,
                (_, step) => last.zip(step).and_then(add),
            };
            Some(Point { time: profile.time(number * profile.direction), value: *last })
        })
    }

    fn element(&self, sent: &[u8]) -> Option<Decimal> {
        let is_unsigned = matches!(self.mode, Mode::Increment | Mode::Decrement);
        if (is_unsigned || self.mode == Mode::Absolute) && sent.iter().all(|byte| *byte == 0xFF) {
            return None;
        }
        let measure = if is_unsigned { Scale::Unsigned } else { PLAIN }.at(0);
        match value::read(self.coding, Bytes { sent, high_first: false }, measure) {
            Ok(Value::Number(number)) if !is_unsigned || number.parts().0 >= 0 => {
                number.checked_mul(self.meaning.step)
            }
            _ => None,
        }
    }

    /// The time that lies `steps` spacings after the base time.
    fn time(&self, steps: i32) -> Option<Value<'static>> {
        let base = self.base.time?;
        let (date, second) = split(base)?;
        let (date, second, spacing) = match self.spacing {
            Spacing::Months(months) => (months_on(date, months * steps)?, second, DAY),
            Spacing::HalfMonth => {
                let halves = [1, 16].iter().position(|day| *day == date.day())? as i32 + steps;
                let month = months_on(date, halves.div_euclid(2))?;
                (Date::new(month.year(), month.month(), 1 + 15 * halves.rem_euclid(2) as u8)?, second, DAY)
            }
            Spacing::Seconds(spacing) => {
                let total = i64::from(second) + i64::from(spacing) * i64::from(steps);
                let (days, second) = (total.div_euclid(DAY.into()), total.rem_euclid(DAY.into()));
                (days_on(date, days.try_into().ok()?)?, second as i32, spacing)
            }
        };
        let [hour, minute, second] = [second / 3600, second / 60 % 60, second % 60].map(|part| part as u8);
        match base {
            Value::Date(_) if spacing % DAY == 0 => Some(Value::Date(date)),
            Value::Date(_) | Value::DateTime(_) if spacing % 60 == 0 => {
                DateTime::new(date, hour, minute).map(Value::DateTime)
            }
            _ => Some(Value::Timestamp(date, Time::parse([second, minute, hour])?)),
        }
    }
}

/// The date in the profile's storage; `None` if there are two that differ.
fn base_time(profile: &Reading<'_>, telegram: &UserData<'_>) -> Option<Value<'static>> {
    let at = |tariff: u32, subunit: u16| {
        let place = (Function::Instantaneous, profile.storage, tariff, subunit);
        telegram
            .readings()
            .filter(move |it| it.is_date() && (it.function, it.storage, it.tariff, it.subunit) == place)
    };
    let has_own = at(profile.tariff, profile.subunit).next().is_some();
    let times = if has_own { at(profile.tariff, profile.subunit) } else { at(0, 0) };
    agreed(times.map(|reading| match reading.value.ok().filter(|_| reading.flag().is_none())? {
        Value::Date(date) => Some(Value::Date(date)),
        Value::DateTime(time) => Some(Value::DateTime(time)),
        Value::Timestamp(date, time) => Some(Value::Timestamp(date, time)),
        _ => None,
    }))
}

/// The value with the profile's place, VIF and other VIFEs; `None` if there are two that differ.
fn base_value(record: &Record<'_>, profile: &Reading<'_>, telegram: &UserData<'_>) -> Option<Decimal> {
    fn codes<'a>(record: &Record<'a>) -> impl Iterator<Item = u8> + use<'a> {
        let (vif, vifes, text) = record.vib().unwrap_or_default();
        // 00 only says "no error".
        let vifes =
            vifes.iter().map(|code| code & !EXTENSION).filter(|code| *code != 0 && !VIFES.contains(code));
        [vif & !EXTENSION].into_iter().chain(vifes).chain(text.iter().copied())
    }
    let place = |it: &Reading<'_>| (it.quantity, it.function, it.storage, it.tariff, it.subunit);
    let alike = telegram.records().flatten().filter(|other| codes(other).eq(codes(record)));
    let bases = alike.map(|other| other.read(telegram.dialect)).filter(|other| {
        (place(other), other.makers_code) == (place(profile), profile.makers_code)
            && other.qualifiers().eq(profile.qualifiers().filter(|name| !is_profile(name)))
    });
    agreed(bases.map(|base| match base.value {
        Ok(Value::Number(number)) if base.flag().is_none() => Some(number),
        _ => None,
    }))
}

fn agreed<T: PartialEq>(mut values: impl Iterator<Item = Option<T>>) -> Option<T> {
    let first = values.next()?;
    if values.all(|other| other == first) { first } else { None }
}

fn sum(one: Decimal, other: Decimal) -> Option<Decimal> {
    let (one, other) = (one.parts(), other.parts());
    let lowest = one.1.min(other.1);
    let scaled = |(mantissa, exponent): (i128, i16)| {
        mantissa.checked_mul(10i128.checked_pow(exponent.abs_diff(lowest).into())?)
    };
    Some(Decimal::new(scaled(one)?.checked_add(scaled(other)?)?, lowest))
}

/// The day, and the second of it.
fn split(time: Value<'_>) -> Option<(Date, i32)> {
    let (date, [hour, minute, second]) = match time {
        Value::Date(date) => (date, [0; 3]),
        Value::DateTime(time) => (time.date(), [time.hour(), time.minute(), 0]),
        Value::Timestamp(date, time) => (date, time.parts()),
        _ => return None,
    };
    Some((date, i32::from(hour) * 3600 + i32::from(minute) * 60 + i32::from(second)))
}

/// The same day in another month. A month's last day stays the last.
fn months_on(date: Date, months: i32) -> Option<Date> {
    let month = i32::from(date.year()) * 12 + i32::from(date.month()) - 1 + months;
    let (year, month) = (month.div_euclid(12).try_into().ok()?, month.rem_euclid(12) as u8 + 1);
    let day = if date.next_day().day() == 1 { 31 } else { date.day() };
    (1..=day).rev().find_map(|day| Date::new(year, month, day))
}

fn days_on(date: Date, days: i32) -> Option<Date> {
    let length =
        |first: Date| (28..=31).rev().find(|day| Date::new(first.year(), first.month(), *day).is_some());
    let (mut first, mut days) = (Date::new(date.year(), date.month(), 1)?, days + i32::from(date.day()) - 1);
    while days < 0 {
        first = months_on(first, -1)?;
        days += i32::from(length(first)?);
    }
    while days >= i32::from(length(first)?) {
        days -= i32::from(length(first)?);
        first = months_on(first, 1)?;
    }
    Date::new(first.year(), first.month(), days as u8 + 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hex;

    const HEADER: &str = "78 56 34 12 2D 2C 01 07 00 00 00 00";
    /// 31 March 2024, and 1 m³, in storage 8.
    const BASE: &str = "82 04 6C 1F 33 84 04 13 E8 03 00 00";

    /// The points of the last record.
    fn points(records: &str) -> Option<String> {
        let bytes = hex(&format!("{HEADER} {records}"));
        let telegram = UserData::parse(0x72, &bytes).unwrap();
        let profile = Profile::read(&telegram.records().last()?.ok()?, &telegram)?;
        let shown = |point: Point| {
            let (time, value) = (point.time.map(|it| it.to_string()), point.value.map(|it| it.to_string()));
            [time, value].map(|part| part.unwrap_or("?".into())).join(" ")
        };
        Some(profile.points().map(shown).collect::<Vec<_>>().join(", "))
    }

    #[test]
    fn the_standards_examples_hold() {
        assert_eq!(
            points("84 04 6D 00 20 41 11 8B 04 15 00 30 12 8D 04 95 1F 05 69 01 03 02 11").unwrap(),
            "2010-01-01T01:00 12300.3, 2010-01-01T02:00 12300.5, 2010-01-01T03:00 12301.6"
        );
        assert_eq!(
            points("84 04 6D 00 23 41 11 8B 04 15 16 30 12 8D 04 95 13 05 69 01 11 02 03").unwrap(),
            "2010-01-01T02:00 12300.5, 2010-01-01T01:00 12300.3, 2010-01-01T00:00 12300"
        );
    }

    #[test]
    fn each_mode_and_spacing_counts_on_from_the_base() {
        for (profile, expected) in [
            ("13 04 71 FE 0A C8", "2024-02-29 0.99, 2024-01-31 0.79"),
            ("1E 04 71 FE 0A C8", "2024-04-30 1.01, 2024-05-31 1.21"),
            ("1F 04 A1 FE 0A 01", "2024-06-30 0.99, 2024-09-30 0.989"),
            ("13 04 D1 FE FF 02", "2023-09-30 1.001, 2023-03-31 0.999"),
            ("13 05 31 1F 05 80 07", "2024-02-29 0.005, 2024-01-29 ?, 2023-12-29 0.007"),
            ("1F 05 71 01 01 FF 01", "2024-04-01 1.001, 2024-04-02 ?, 2024-04-03 ?"),
            ("13 03 41 08 01", "2024-03-30T23:59:52 0.999"),
            ("1F 03 71 FD 01", "? 1.001"),
        ] {
            assert_eq!(points(&format!("{BASE} 8D 04 93 {profile}")).unwrap(), expected, "{profile}");
        }
        let halves = points("82 04 6C 01 31 8D 04 93 13 04 31 FD 02 01").unwrap();
        assert_eq!(halves, "2023-12-16 0.002, 2023-12-01 0.001");
    }

    #[test]
    fn no_base_is_taken_that_is_anothers_or_in_doubt() {
        for (records, expected) in [
            ("8D 05 93 1F", "? ?"),
            ("8D 14 93 1F", "2024-04-30 ?"),
            ("8D 04 93 BC 1F", "2024-04-30 ?"),
            ("84 04 93 3C 05 00 00 00 8D 04 93 9F 3C", "2024-04-30 0.006"),
            ("84 04 13 05 00 00 00 8D 04 93 1F", "2024-04-30 ?"),
            ("82 04 6C 01 31 8D 04 93 1F", "? 1.001"),
        ] {
            assert_eq!(points(&format!("{BASE} {records} 03 71 FE 01")).unwrap(), expected, "{records}");
        }
    }

    #[test]
    fn what_is_no_series_of_amounts_is_no_profile() {
        for record in [
            "93 1F 03 71 00 01",
            "93 1F 03 72 FE 01",
            "93 1F 01 71",
            "EC 1F 04 32 FE 01 31",
            "13 03 71 FE 01",
        ] {
            assert_eq!(points(&format!("{BASE} 8D 04 {record}")), None, "{record}");
        }
    }

    #[test]
    fn every_control_byte_gives_a_point_per_element_or_no_profile() {
        for (control, spacing) in
            (0..=255).flat_map(|it| [0, 250, 253, 254, 255].map(|spacing| (it, spacing)))
        {
            for (vife, fill) in [("13", "7F "), ("1F", "FE "), ("1F", "99 ")] {
                let data = fill.repeat(24);
                let points = points(&format!("{BASE} 8D 04 93 {vife} 1A {control:02X} {spacing:02X} {data}"));
                assert!(points.is_none_or(|points| 24 % points.split(", ").count() == 0));
            }
        }
        let longest = points(&format!("{BASE} 8D 04 93 13 BF 71 FA {}", "00 ".repeat(189))).unwrap();
        assert!(longest.ends_with("1894-11-18 1"), "{longest}");
    }
}
