//! The media that a meter's label points to.

use mbus_proto::{Dimension, Medium};

use super::Meter;

/// The usual media of a meter whose label says `pulse_value` and whose dial says `reading`, the likeliest
/// first. There are none if the medium that is `held` names something that such a meter can count.
///
/// A unit never proves a medium, so these are to be offered and not set.
pub fn fitting_media(held: Option<Medium>, pulse_value: &str, reading: &str) -> Vec<Medium> {
    let Ok(meter) = Meter::parse(pulse_value, reading) else { return Vec::new() };
    let is_telling = !matches!(held.and_then(Medium::name), None | Some("other" | "unknown"));
    if meter.check(None).is_err() || (is_telling && meter.check(held).is_ok()) {
        return Vec::new();
    }
    let names: &[&str] = match meter.amounts().next().map(|amount| amount.symbol.dimension) {
        Some(Dimension::WattHours) => &["electricity", "heat"],
        Some(Dimension::Joules) => &["heat"],
        Some(Dimension::Volume) => &["water", "warm-water", "gas"],
        Some(Dimension::Mass) => &["steam", "oil"],
        Some(Dimension::Allocation) => &["heat-cost-allocator"],
        Some(Dimension::Time) | None => &[],
    };
    names.iter().filter_map(|name| Medium::all().find(|medium| medium.name() == Some(name))).collect()
}
