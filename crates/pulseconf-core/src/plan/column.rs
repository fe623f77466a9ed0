//! The columns of a plan, and the headers that people give them.

use std::sync::LazyLock;

use crate::text::{Language, Text};
use crate::values::field::Field;
use crate::values::typed::{fold, trade_lines};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Column {
    Address,
    Input,
    Field(Field),
    PulseValue,
    Ratio,
    Reading,
    OldReading,
    /// Today's dial, which is compared. It is written only with consent, or where an exchange or a spare needs it.
    CheckReading,
    /// The day on which the old meter was taken out.
    ExchangeDate,
    MeterNumber,
    OldMeterNumber,
    Model,
    /// One of the counts of a meter that has several.
    Register,
    /// What a meter is sent before each reading.
    Request,
    /// There may be several, which are joined.
    Location,
    /// These two only go to the billing sheet. There may be several of each, which are joined.
    Tenant,
    CalibrationYear,
    /// For people only; there may be several.
    Note,
    Format,
    /// What was written, in words that Pulseconf reads back.
    Written,
}

/// A header that is known.
pub(crate) struct Name {
    pub column: Column,
    pub language: Language,
    /// Whether it is the trade's, and not one of our own.
    pub is_trade: bool,
    spelt: &'static str,
    pub folded: String,
}

static NAMES: LazyLock<Vec<Name>> = LazyLock::new(|| {
    let names = |line: &'static str| {
        let (key, headers) = line.split_once(" = ")?;
        let (name, code) = key.split_once(' ')?;
        let column = Column::all().find(|column| column.name() == name)?;
        let language = Language::ALL.into_iter().find(|language| language.code() == code)?;
        let kinds = headers.split("; ").zip([false, true]);
        Some(kinds.flat_map(move |(headers, is_trade)| {
            headers.split(", ").map(move |spelt| Name {
                column,
                language,
                // Whatever it is called, such a column shows that the list is an office's.
                is_trade: is_trade || column.is_for_billing(),
                spelt,
                folded: fold(spelt),
            })
        }))
    };
    trade_lines(include_str!("../../../../assets/trade/headers.txt")).filter_map(names).flatten().collect()
});

impl Name {
    pub fn of(header: &str) -> Option<&'static Self> {
        let header = fold(header);
        NAMES.iter().find(|name| name.folded == header)
    }

    /// Whether this is the name in the files that we write.
    pub fn is_canonical(&self) -> bool {
        self.spelt == self.column.name()
    }
}

impl Column {
    pub fn all() -> impl Iterator<Item = Self> {
        let rest = [
            Self::PulseValue,
            Self::Ratio,
            Self::Reading,
            Self::OldReading,
            Self::CheckReading,
            Self::ExchangeDate,
            Self::MeterNumber,
            Self::OldMeterNumber,
            Self::Model,
            Self::Register,
            Self::Request,
            Self::Location,
            Self::Tenant,
            Self::CalibrationYear,
            Self::Note,
            Self::Format,
            Self::Written,
        ];
        [Self::Address, Self::Input]
            .into_iter()
            .chain(Field::ALL.iter().copied().map(Self::Field))
            .chain(rest)
    }

    /// The header in the files that we write.
    pub fn name(self) -> &'static str {
        match self {
            Self::Address => "address",
            Self::Input => "input",
            Self::Field(Field::NextDueDate) => "due_date",
            Self::Field(Field::LongSampling) => "sampling",
            Self::Field(Field::LongAnswer) => "answer",
            Self::Field(field) => field.name(),
            Self::PulseValue => "pulse_value",
            Self::Ratio => "ratio",
            Self::Reading => "reading",
            Self::OldReading => "old_reading",
            Self::CheckReading => "check_reading",
            Self::ExchangeDate => "exchange_date",
            Self::MeterNumber => "meter_number",
            Self::OldMeterNumber => "old_meter_number",
            Self::Model => "model",
            Self::Register => "register",
            Self::Request => "request",
            Self::Location => "location",
            Self::Tenant => "tenant",
            Self::CalibrationYear => "calibration_year",
            Self::Note => "note",
            Self::Format => "format",
            Self::Written => "written",
        }
    }

    /// Its usual header in `language`.
    pub fn header(self, language: Language) -> &'static str {
        NAMES
            .iter()
            .find(|name| (name.column, name.language) == (self, language))
            .map_or(self.name(), |name| name.spelt)
    }

    /// How a message names it: by a header that a file may use.
    pub fn text(self) -> Text {
        Text::spelt(|language| self.header(language))
    }

    /// What it means, in words.
    pub fn label(self) -> Text {
        Text::new(format!("column-{}", self.name().replace('_', "-")))
    }

    /// Whether it can say where an input is.
    pub fn locates(self) -> bool {
        matches!(self, Self::Address | Self::Field(Field::Id | Field::Primary))
    }

    /// Whether its text is only passed on to the billing sheet.
    pub fn is_for_billing(self) -> bool {
        matches!(self, Self::Tenant | Self::CalibrationYear)
    }

    /// Whether it holds a dial's reading, or may.
    pub fn is_reading(self) -> bool {
        matches!(self, Self::Field(Field::Counter) | Self::Reading | Self::OldReading | Self::CheckReading)
    }

    /// Whether its numbers go with a unit.
    pub fn is_amount(self) -> bool {
        self.is_reading() || self == Self::PulseValue
    }

    /// Whether it decides what is written to an input.
    pub fn is_value(self) -> bool {
        self.is_amount() || matches!(self, Self::Field(_) | Self::Ratio)
    }

    /// The column with values that `header` is a slip of the keys away from.
    pub fn misspelt_as(header: &str) -> Option<Self> {
        let header = fold(header);
        let is_close = |name: &&Name| {
            !name.is_trade
                && name.folded.len() > 4
                && strsim::osa_distance(&name.folded, &header) <= (name.folded.len() / 4).min(2)
        };
        NAMES
            .iter()
            .find(is_close)
            .map(|name| name.column)
            .filter(|column| column.is_value() || *column <= Self::Input)
    }
}
