//! What is asked of one input, as far as it depends on the count at the moment of writing.

use super::journal::{CountSource, RowStamp};
use crate::device::assistant::figure::Figure;
use crate::device::assistant::fitting::keeping_the_reading;
use crate::device::assistant::{Exchange, Meter};
use crate::device::model::Model;
use crate::text;
use crate::text::Text;
use crate::values::settings::Settings;
use crate::values::typed;

/// The values for an input, and what is to become of its count. Settings alone convert into one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Order {
    /// The values.
    pub settings: Settings,
    /// Without a counter among them, the reading is carried over to a new unit or pulse value.
    pub keeps_reading: bool,
    /// The counter is that of a new meter. It is set only while the input still shows the old one's count.
    pub exchange: Option<Exchange>,
    /// The user has agreed that the counter is set whatever the input shows.
    pub is_forced: bool,
    /// The counter is set only while that does not lower it.
    pub(crate) only_raises: bool,
    /// That less than one pulse of the dial is left over.
    pub(crate) left_over: Option<Text>,
    pub(crate) row: Option<RowStamp>,
    /// Where the counter comes from, if there is no row.
    pub(crate) source: CountSource,
    /// The clock among the values stands for the time at which it is sent.
    pub(crate) is_clock_now: bool,
}

impl From<Settings> for Order {
    fn from(settings: Settings) -> Self {
        Self { settings, ..Self::default() }
    }
}

impl Order {
    /// `given`, with the settings for a meter whose label says `pulse_value` and whose dial says `reading`, on
    /// an input that holds `held`. Either may be empty, and then stays. What is not exact is refused,
    /// except for less than one pulse of the reading.
    pub fn for_meter(
        model: &Model,
        held: &Settings,
        given: Settings,
        pulse_value: &str,
        reading: &str,
    ) -> Result<Self, Text> {
        let meter = Meter::parse(pulse_value, reading)?;
        meter.check(None)?;
        if meter.pulse.is_some() && given.counter.is_some() && given.unit.is_none() {
            return Err(text!("plan-counter-needs-unit"));
        }
        let (settings, left_over) = meter.settings(model, held, given).map_err(|(_, text)| text)?;
        let order = Self { keeps_reading: meter.pulse.is_some(), left_over, ..settings.into() };
        match order.resolve(model, held) {
            (_, Some(loss)) => Err(Text::join([loss, text!("reading-needed")], " ")),
            _ => Ok(order),
        }
    }

    /// The values for an input that holds `held`, and what becomes of a reading that cannot be kept exactly.
    pub fn resolve(&self, model: &Model, held: &Settings) -> (Settings, Option<Text>) {
        let mut settings = self.settings;
        if self.has_clock_of_now() {
            // Another maker's meter keeps standard time all year.
            settings.clock = if model.inputs == 0 { typed::now_in_standard_time() } else { typed::now() };
        }
        if let Some(exchange) = self.exchange.as_ref().filter(|exchange| exchange.carries_over) {
            settings.counter = exchange.carried_count(held, &held.with(settings)).or(settings.counter);
        }
        if self.keeps_reading { keeping_the_reading(model, held, settings) } else { (settings, None) }
    }

    /// The order that sets the clock to the time of writing, and nothing else.
    pub(crate) fn for_clock() -> Self {
        Self { is_clock_now: true, ..Settings { clock: typed::now(), ..Settings::default() }.into() }
    }

    /// The order with its clock as the user has `typed` it. If that is "now", the time is taken when it is sent.
    #[must_use]
    pub fn with_clock_as(self, typed: &str) -> Self {
        Self { is_clock_now: typed::means_now(typed), ..self }
    }

    pub(crate) fn has_clock_of_now(&self) -> bool {
        self.is_clock_now && self.settings.clock.is_some()
    }

    /// Why the counter of an input that holds `held` is not set unless the order [is forced](Self::is_forced).
    pub fn doubt(&self, held: &Settings) -> Option<Text> {
        let target = held.with(self.settings);
        match &self.exchange {
            _ if self.is_forced => None,
            Some(exchange) => exchange.doubt(held, &target),
            None if self.only_raises && Figure::count(held) > Figure::count(&target) => {
                Some(text!("error-counted-past", count = held.reading()?, target = target.reading()?))
            }
            None => None,
        }
    }
}
