//! What one input has used since its first reading.

use mbus_proto::Decimal;
use pulseconf_core::bus::Reading;

/// A curve that reaches this many points keeps every other one.
const MAX_POINTS: usize = 4000;

pub struct Curve {
    pub first: Reading,
    latest: Reading,
    pub used: Decimal,
    /// Seconds since the first reading, and what was used until then.
    pub points: Vec<[f64; 2]>,
}

impl Curve {
    pub(super) fn new(first: &Reading) -> Self {
        Self { first: first.clone(), latest: first.clone(), used: Decimal::default(), points: vec![[0.0; 2]] }
    }

    /// Begins anew where the count has gone down, or is another input's or in another unit.
    pub(super) fn add(&mut self, reading: &Reading) {
        let Some(used) = reading.since(&self.latest).and(reading.since(&self.first)) else {
            return *self = Self::new(reading);
        };
        if self.points.len() == MAX_POINTS {
            self.points = self.points.iter().step_by(2).copied().collect();
        }
        let seconds = (reading.time - self.first.time).as_seconds_f64();
        self.points.push([seconds, used.to_string().parse().unwrap_or_default()]);
        (self.latest, self.used) = (reading.clone(), used);
    }
}
