//! Watching the counters of listed inputs, to find the one that a meter is wired to.

use super::{Listed, Listing};
use crate::device::Device;
use crate::device::input::Input;
use crate::session::Session;
use crate::text;
use crate::text::Text;
use crate::text::error::Result;
use crate::values::settings::Settings;
use crate::values::units;

/// What has been seen of one listed input since it was first looked at.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Watch {
    /// What is watched.
    pub listed: Listed,
    /// What it held when it last answered.
    pub settings: Option<Settings>,
    /// How far its counter has moved, such as "+0.030 m³".
    pub moved: Option<Text>,
    /// Why the latest look did not show its counter.
    pub problem: Option<Text>,
    /// The input when it was first read in its present unit.
    first: Option<Settings>,
}

impl Listing {
    /// A watch on the device at `index`. `None` unless that is a pulse adapter: another meter is wired to
    /// nothing, and may allow only a few readings a day.
    pub fn watch(&self, index: usize) -> Option<Watch> {
        Watch::on(self.devices.get(index)?)
    }
}

impl Watch {
    /// As [`Listing::watch`].
    #[doc(hidden)]
    pub fn on(listed: &Listed) -> Option<Self> {
        let watch =
            || Self { listed: listed.clone(), settings: None, moved: None, problem: None, first: None };
        (listed.model.inputs > 0).then(watch)
    }

    fn take(&mut self, device: &Device) {
        let Listed { model, id, input: number, .. } = self.listed;
        let is_own =
            |input: &&Input| (device.model, input.settings.id, Some(input.number)) == (model, id, number);
        let Some(own) = device.inputs.iter().find(is_own) else {
            self.problem = Some(text!("watch-other-device"));
            return;
        };
        self.settings = Some(own.settings);
        self.problem = own.settings.counter.is_none().then(|| text!("watch-unreadable"));
        self.first = self.first.filter(|first| first.unit == own.settings.unit);
        self.first = self.first.or(own.settings.counter.map(|_| own.settings));
        self.moved = self.first.and_then(|first| distance(&first, &own.settings, model.max_counter));
    }
}

/// The shorter way from one count to the other, on a counter that rolls over after `max`.
fn distance(first: &Settings, now: &Settings, max: u64) -> Option<Text> {
    let (from, to) = (first.counter?, now.counter?);
    let direct = from.abs_diff(to);
    let around = max.saturating_add(1).saturating_sub(direct);
    let (count, is_forwards) = if direct <= around { (direct, to > from) } else { (around, to < from) };
    let amount = now.unit.map_or(count.into(), |unit| units::reading(count, unit));
    (count > 0).then(|| Text::join([if is_forwards { "+" } else { "−" }.into(), amount], ""))
}

impl Session {
    /// Reads the watched input once more, and writes nothing. A device that does not answer is no failure.
    pub fn look(&mut self, watch: &mut Watch) -> Result<()> {
        match self.read_quickly(watch.listed.address, Some(watch.listed.baud)) {
            Ok(device) => watch.take(&device),
            Err(error) if error.is_no_answer() => watch.problem = Some(text!("watch-no-answer")),
            Err(error) => return Err(error),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_roll_over_is_a_step_forwards_and_a_step_back_is_no_roll_over() {
        let at = |count| Settings { counter: Some(count), ..Settings::default() };
        let moved = |from, to| distance(&at(from), &at(to), 9999).map(|text| text.to_string());
        for (from, to, text) in [(5, 5, None), (5, 8, Some("+3")), (9998, 1, Some("+3")), (8, 5, Some("−3"))]
        {
            assert_eq!(moved(from, to).as_deref(), text);
        }
    }
}
