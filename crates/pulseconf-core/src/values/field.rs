//! The things that can be set on an input, and their values.

use mbus_proto::{Date, DateTime, Id, Medium, PrimaryAddress, Unit};

use super::medium;
use crate::text;
use crate::text::Text;
use crate::values::units;

/// Something that can be set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "described on Value")]
pub enum Field {
    Primary,
    Id,
    Medium,
    Unit,
    Numerator,
    Denominator,
    Counter,
    Clock,
    NextDueDate,
    Tariff,
    LongSampling,
    LongAnswer,
}

impl Field {
    /// Every field, in the order of a sheet.
    pub const ALL: &[Self] = &[
        Self::Primary,
        Self::Id,
        Self::Medium,
        Self::Unit,
        Self::Numerator,
        Self::Denominator,
        Self::Counter,
        Self::Clock,
        Self::NextDueDate,
        Self::Tariff,
        Self::LongSampling,
        Self::LongAnswer,
    ];

    /// The name in JSON and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Primary => "primary",
            Self::Id => "id",
            Self::Medium => "medium",
            Self::Unit => "unit",
            Self::Numerator => "numerator",
            Self::Denominator => "denominator",
            Self::Counter => "counter",
            Self::Clock => "clock",
            Self::NextDueDate => "next_due_date",
            Self::Tariff => "tariff",
            Self::LongSampling => "long_sampling",
            Self::LongAnswer => "long_answer",
        }
    }

    /// The name for people.
    pub fn label(self) -> Text {
        Text::new(format!("setting-{}", self.name()))
    }
}

/// The value of one field. Whether a model takes it is checked by [`crate::Device::prepare`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// The primary address.
    Primary(PrimaryAddress),
    /// The ID of the secondary address.
    Id(Id),
    /// What is measured.
    Medium(Medium),
    /// The unit of the counter and of the pulse value.
    Unit(Unit),
    /// The pulse value's multiplier.
    Numerator(u16),
    /// The pulse value's divisor.
    Denominator(u16),
    /// The count, in the unit, as the device shows it.
    Counter(u64),
    /// The device's clock.
    Clock(DateTime),
    /// The day on which the count is stored next.
    NextDueDate(Date),
    /// Whether the second port of a pair switches the tariff of the first.
    Tariff(bool),
    /// Whether contacts are charged longer before they are sampled.
    LongSampling(bool),
    /// Whether the input's answer holds its monthly values too.
    LongAnswer(bool),
}

impl Value {
    /// The field that this is a value of.
    pub fn field(self) -> Field {
        match self {
            Self::Primary(_) => Field::Primary,
            Self::Id(_) => Field::Id,
            Self::Medium(_) => Field::Medium,
            Self::Unit(_) => Field::Unit,
            Self::Numerator(_) => Field::Numerator,
            Self::Denominator(_) => Field::Denominator,
            Self::Counter(_) => Field::Counter,
            Self::Clock(_) => Field::Clock,
            Self::NextDueDate(_) => Field::NextDueDate,
            Self::Tariff(_) => Field::Tariff,
            Self::LongSampling(_) => Field::LongSampling,
            Self::LongAnswer(_) => Field::LongAnswer,
        }
    }

    /// The value for people. In any language, [`Field::parse`] reads it back.
    pub fn text(self) -> Text {
        match self {
            Self::Primary(primary) => primary.into(),
            Self::Id(id) => id.into(),
            Self::Medium(medium) => medium::name(medium),
            Self::Unit(unit) => Text::verbatim(units::name(unit)),
            Self::Numerator(number) | Self::Denominator(number) => number.into(),
            Self::Counter(count) => count.into(),
            Self::Clock(time) => time.into(),
            Self::NextDueDate(date) => date.into(),
            Self::Tariff(true) | Self::LongSampling(true) | Self::LongAnswer(true) => text!("value-on"),
            Self::Tariff(false) | Self::LongSampling(false) | Self::LongAnswer(false) => text!("value-off"),
        }
    }

    /// The value for people, or that there is none.
    pub fn text_or_unset(value: Option<Self>) -> Text {
        value.map_or_else(|| text!("value-unset"), Self::text)
    }
}
