//! What a record means: its place in the meter, its quantity, and its value in a base unit.

use core::fmt;

use super::extension::{Effect, Extensions};
use super::profile::is_profile;
use super::quantity::{self, IDENTIFICATION, Kind, MAKERS, Measure, RESERVED, Role};
use super::value::{self, Bytes, INTEGER_64, Problem, Value};
use super::{Count, Direction, Record, SplitError};
use crate::{Decimal, SecondaryAddress};

/// The most DIFEs, and the most VIFEs, that a record may have.
const MAX_EXTENSIONS: usize = 10;
/// The DIF's code for a real.
const REAL: u8 = 0x5;

/// What the CI field says about the records behind it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dialect {
    /// Mode 2: the most significant byte comes first.
    pub(crate) high_first: bool,
    /// The lowest VIFEs are actions, not errors.
    pub(crate) from_master: bool,
    /// A compact profile is read for what its elements mean, and has no value.
    pub(crate) in_profile: bool,
}

/// Which of a quantity's values a record holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    /// The value as it is, or as it was stored.
    Instantaneous,
    /// The highest.
    Maximum,
    /// The lowest.
    Minimum,
    /// The value during an error.
    Error,
}

impl Function {
    fn of(dif: u8) -> Self {
        match dif >> 4 & 3 {
            0 => Self::Instantaneous,
            1 => Self::Maximum,
            2 => Self::Minimum,
            _ => Self::Error,
        }
    }

    /// A stable name such as `maximum`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Instantaneous => "instantaneous",
            Self::Maximum => "maximum",
            Self::Minimum => "minimum",
            Self::Error => "error",
        }
    }
}

/// The unit of a reading. Displays as `m³`, `Wh/d`, the meter's own text, or nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Symbol<'a> {
    base: &'static str,
    text: Bytes<'a>,
    divisors: Extensions<'a>,
}

impl fmt::Display for Symbol<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.base)?;
        self.text.write_text(f)?;
        self.divisors.into_iter().try_for_each(|extension| match extension.effect {
            Effect::Per(divisor) => f.write_str(divisor),
            _ => Ok(()),
        })
    }
}

/// A decoded record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reading<'a> {
    /// Which of the quantity's values this is.
    pub function: Function,
    /// 0 for the present value, others for stored ones.
    pub storage: u64,
    /// 0 for the total.
    pub tariff: u32,
    /// 0 for the meter itself.
    pub subunit: u16,
    /// A stable name such as `flow-temperature`. It is only the whole truth without [`Self::qualifiers`].
    pub quantity: &'static str,
    /// The unit of a number.
    pub unit: Symbol<'a>,
    /// What one count of the data is in that unit.
    pub step: Decimal,
    /// The value, or why there is none.
    pub value: Result<Value<'a>, Problem<'a>>,
    /// The VIFEs that only the maker can explain.
    pub makers_code: &'a [u8],
    extensions: Extensions<'a>,
    flag: Option<u8>,
    identifier_digits: Option<u8>,
    pub(super) role: Role,
    is_real: bool,
}

impl<'a> Reading<'a> {
    /// The overflow, underflow or data error that the meter reports beside a value.
    pub fn flag(&self) -> Option<Problem<'a>> {
        self.flag.filter(|_| self.value.is_ok()).map(Problem::Reported)
    }

    /// For a number that names something, such as a serial number: to how many digits zeros fill it up.
    pub fn identifier_digits(&self) -> Option<usize> {
        self.identifier_digits.map(Into::into)
    }

    /// Stable names, such as `upper-limit`, of the VIFEs that change the quantity's meaning.
    pub fn qualifiers(&self) -> impl Iterator<Item = &'static str> + use<'a> {
        self.extensions.filter_map(|extension| extension.name)
    }

    /// What it counts, unless a VIFE makes it something else, such as a limit, a pulse value or the maker's own.
    pub fn count(&self) -> Option<(Count, Direction)> {
        let Role::Count(count) = self.role else { return None };
        let mut extensions = self.extensions;
        let direction = extensions.try_fold(Direction::Both, |direction, extension| match extension.effect {
            Effect::Flows(new) => (direction == Direction::Both).then_some(new),
            Effect::NonMetric | Effect::Unsigned => Some(direction),
            _ => extension.name.is_none_or(is_profile).then_some(direction),
        });
        Some((count, direction?))
    }

    /// Whether it would be a count but for a VIFE that only its maker can explain.
    pub fn is_makers_count(&self) -> bool {
        matches!(self.role, Role::Count(_)) && !self.makers_code.is_empty()
    }

    /// Whether it is a number without a unit, as which some meters send the count of a pulse input.
    pub fn is_bare_count(&self) -> bool {
        [quantity::DIMENSIONLESS, quantity::CUMULATION].contains(&self.quantity)
            && self.qualifiers().next().is_none()
    }

    /// Whether it is the clock or the date of its storage: not a future date, and not that of an event.
    pub fn is_date(&self) -> bool {
        self.role == Role::Day && self.qualifiers().next().is_none()
    }

    /// Whether it is marked as a value that is yet to come.
    pub fn is_future(&self) -> bool {
        self.extensions.into_iter().any(|extension| matches!(extension.effect, Effect::Future))
    }

    /// Whether it was sent as a real, which has about seven digits.
    pub fn is_real(&self) -> bool {
        self.is_real
    }

    /// A present value without qualifiers.
    pub(super) fn new(
        quantity: &'static str,
        unit: &'static str,
        value: Result<Value<'a>, Problem<'a>>,
    ) -> Self {
        Self {
            function: Function::Instantaneous,
            storage: 0,
            tariff: 0,
            subunit: 0,
            quantity,
            unit: Symbol { base: unit, ..Symbol::default() },
            step: Decimal::new(1, 0),
            value,
            makers_code: &[],
            extensions: Extensions::default(),
            flag: None,
            identifier_digits: None,
            role: Role::Other,
            is_real: false,
        }
    }

    /// Whether this has a value or the marker for none, and a meaning that the standard knows.
    pub(crate) fn is_sound(&self) -> bool {
        matches!(self.value, Ok(_) | Err(Problem::NotSet))
            && self.flag.is_none()
            && self.quantity != RESERVED
            && self.qualifiers().all(|name| name != RESERVED)
    }
}

/// What VIF and VIFEs say together.
struct Meaning<'a> {
    quantity: &'static str,
    measure: Measure,
    text: &'a [u8],
    extensions: Extensions<'a>,
    /// The extensions behind the last one that replaced the unit.
    divisors: Extensions<'a>,
    makers_code: &'a [u8],
    problem: Option<Problem<'static>>,
    flag: Option<u8>,
}

impl<'a> Meaning<'a> {
    #[inline]
    fn new(vif: u8, vifes: &'a [u8], text: &'a [u8], dialect: Dialect) -> Self {
        let (quantity, measure, rest) = quantity::of(vif, vifes);
        let (rest, makers_code) = if quantity == MAKERS { (&[][..], rest) } else { (rest, &[][..]) };
        let extensions = Extensions { rest, from_master: dialect.from_master };
        let mut meaning = Self {
            quantity,
            measure,
            text,
            extensions,
            divisors: extensions,
            makers_code,
            problem: None,
            flag: None,
        };
        let mut chain = extensions;
        while let [_, behind @ ..] = chain.rest
            && let Some(extension) = chain.next()
        {
            let measure = &mut meaning.measure;
            match extension.effect {
                Effect::Names | Effect::Per(_) | Effect::Flows(_) | Effect::Future => {}
                Effect::Ten(first) => {
                    let power = i16::from(first) + i16::from(extension.step);
                    measure.exponent = measure.exponent.saturating_add(power);
                }
                Effect::Becomes(_) if dialect.in_profile && extension.name.is_some_and(is_profile) => {}
                Effect::Becomes(scale) => {
                    (*measure, meaning.text, meaning.divisors) = (scale.at(extension.step), &[], chain);
                }
                Effect::NonMetric => match measure.unit {
                    "" => {}
                    "Wh" => measure.unit = "kBTU",
                    "m³" => (measure.unit, measure.exponent) = ("gal", measure.exponent.saturating_add(3)),
                    "°C" | "K" => measure.unit = "°F",
                    _ => meaning.problem = Some(Problem::Mismatch),
                },
                Effect::Error => meaning.problem = Some(Problem::Reported(extension.code)),
                Effect::Flag => meaning.flag = Some(extension.code),
                Effect::Unsigned if measure.kind == Kind::Signed => measure.kind = Kind::Unsigned,
                Effect::Unsigned => {}
                Effect::Makers => meaning.makers_code = behind,
            }
        }
        meaning
    }
}

/// Storage, tariff and subunit, of which each DIFE holds the next higher bits.
fn place(dif: u8, difes: &[u8]) -> (u64, u32, u16) {
    let (mut storage, mut tariff, mut subunit) = (u64::from(dif >> 6 & 1), 0, 0);
    for (index, dife) in difes.iter().take(MAX_EXTENSIONS).enumerate() {
        storage |= u64::from(dife & 15) << (1 + 4 * index);
        tariff |= u32::from(dife >> 4 & 3) << (2 * index);
        subunit |= u16::from(dife >> 6 & 1) << index;
    }
    (storage, tariff, subunit)
}

impl From<SplitError> for Reading<'_> {
    /// Stands for the bytes that cannot be cut into records.
    fn from(error: SplitError) -> Self {
        Self::new("unreadable", "", Err(Problem::Split(error)))
    }
}

impl<'a> Record<'a> {
    /// Decodes the record.
    pub fn read(&self, dialect: Dialect) -> Reading<'a> {
        let bytes = |sent| Bytes { sent, high_first: dialect.high_first };
        let (Some((&dif, difes)), Some((vif, vifes, text))) = (self.dib().split_first(), self.vib()) else {
            let data = Value::Bytes(Bytes { sent: self.data(), high_first: true });
            return match self.key() {
                [Self::GLOBAL_READOUT] => Reading::new("any", "", Err(Problem::NoData)),
                _ => Reading::new("manufacturer-data", "", Ok(data)),
            };
        };
        let Meaning { quantity, measure, text, extensions, divisors, makers_code, problem, flag } =
            Meaning::new(vif, vifes, text, dialect);
        let data = bytes(self.data());
        let value = match problem {
            _ if difes.len().max(vifes.len()) > MAX_EXTENSIONS => Err(Problem::TooManyExtensions),
            Some(problem) => Err(problem),
            None if dialect.in_profile => Err(if measure.kind == Kind::Signed && flag.is_none() {
                Problem::NoData
            } else {
                Problem::Mismatch
            }),
            None if dif & 0x0F == INTEGER_64 && quantity == IDENTIFICATION => {
                data.array().map(SecondaryAddress::parse).map(Value::Address).ok_or(Problem::Mismatch)
            }
            None => {
                value::read(dif, data, measure).map_err(|problem| flag.map_or(problem, Problem::Reported))
            }
        };
        let identifier_digits = (measure.kind == Kind::Identifier && matches!(value, Ok(Value::Number(_))))
            .then(|| value::digits(dif, data.sent).and_then(|count| count.try_into().ok()).unwrap_or(1));
        // A number too long to be scaled is not in the base unit.
        let base = if matches!(value, Ok(Value::Bytes(_))) { "" } else { measure.unit };
        let (storage, tariff, subunit) = place(dif, difes);
        Reading {
            function: Function::of(dif),
            storage,
            tariff,
            subunit,
            quantity,
            unit: Symbol { base, text: bytes(text), divisors },
            step: measure.step(),
            value,
            makers_code,
            extensions,
            flag,
            identifier_digits,
            role: measure.role,
            is_real: dif & 0x0F == REAL,
        }
    }
}
