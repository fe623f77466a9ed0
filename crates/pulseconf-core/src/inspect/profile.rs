//! A compact profile's values, for scripts and for people.

use mbus_proto::Decimal;
use mbus_proto::record::{Function, Point, Profile};
use serde::{Serialize, Serializer};
use serde_json::json;

use super::phrase::{amount, moment, place_words, qualified};
use crate::text;
use crate::text::Text;

/// Serialises as a record's `profile`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ProfileView {
    what: Text,
    /// Function, tariff and subunit.
    place: Vec<Text>,
    pub unit: String,
    pub step: Decimal,
    pub base: Point,
    /// In the order sent.
    pub points: Vec<Point>,
    /// Whether it holds a count, month by month.
    pub is_months: bool,
}

impl ProfileView {
    pub(super) fn new(profile: &Profile<'_>) -> Self {
        let meaning = profile.meaning();
        Self {
            what: qualified(meaning, profile.qualifiers()),
            place: place_words(meaning.function.name(), 0, meaning.tariff, meaning.subunit).collect(),
            unit: meaning.unit.to_string(),
            step: meaning.step,
            base: profile.base(),
            points: profile.points().collect(),
            is_months: profile.is_monthly()
                && meaning.function == Function::Instantaneous
                && meaning.count().is_some(),
        }
    }

    /// What the values are of: "Volume, subunit 1".
    pub fn name(&self) -> Text {
        self.placed(self.what.clone())
    }

    fn placed(&self, what: Text) -> Text {
        Text::join([what].into_iter().chain(self.place.iter().cloned()), ", ")
    }

    /// How many values there are, and what they lack.
    pub(super) fn summary(&self) -> Text {
        let count = self.points.len();
        let is_unknown = self.base.value.is_none() && self.points.iter().all(|point| point.value.is_none());
        match self.points.iter().any(|point| point.time.is_none()) {
            _ if is_unknown && count > 0 => text!("decode-profile-no-base", count = count),
            true => text!("decode-profile-undated", count = count),
            false => text!("decode-profile", count = count),
        }
    }

    /// Name and reading of each value, in the order sent.
    pub(super) fn rows(&self) -> impl Iterator<Item = [Text; 2]> {
        self.points.iter().zip(1_usize..).map(|(point, number)| {
            let name = match point.time.and_then(moment) {
                Some(date) => text!("decode-on-date", what = self.what.clone(), date = date),
                None => text!("decode-profile-element", what = self.what.clone(), number = number),
            };
            let reading = point.value.map(|value| amount(value, &self.unit));
            [self.placed(name), reading.unwrap_or_else(|| text!("decode-profile-unknown"))]
        })
    }
}

impl Serialize for ProfileView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let point = |point: &Point| {
            let (time, value) = (point.time.map(|it| it.to_string()), point.value.map(|it| it.to_string()));
            json!({ "time": time, "value": value })
        };
        let values: Vec<_> = self.points.iter().map(point).collect();
        json!({ "unit": self.unit, "values": values }).serialize(serializer)
    }
}
