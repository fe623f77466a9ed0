//! The data field of a record: integers, BCD, reals, dates and text.

use core::fmt::{self, Write};

use super::SplitError;
use super::quantity::{Kind, Measure};
use crate::{Date, DateTime, Decimal, SecondaryAddress, Time};

/// Bytes of a telegram, which are sent in either order. Displays as hex, most significant first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bytes<'a> {
    pub(crate) sent: &'a [u8],
    pub(crate) high_first: bool,
}

impl Bytes<'_> {
    /// Most significant first, which for text is the order of reading.
    fn iter(self) -> impl DoubleEndedIterator<Item = u8> {
        let (forward, backward) = if self.high_first { (self.sent, &[][..]) } else { (&[][..], self.sent) };
        forward.iter().chain(backward.iter().rev()).copied()
    }

    /// Least significant first, if there are `N`.
    pub(crate) fn array<const N: usize>(self) -> Option<[u8; N]> {
        let mut bytes: [u8; N] = self.sent.try_into().ok()?;
        if self.high_first {
            bytes.reverse();
        }
        Some(bytes)
    }

    /// As ISO 8859-1, without the NULs that pad it.
    pub(super) fn write_text(self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().filter(|&byte| byte != 0).try_for_each(|byte| f.write_char(byte.into()))
    }

    /// Whether these are characters that print, apart from the NULs that pad them.
    fn is_text(self) -> bool {
        let mut rest = self
            .sent
            .iter()
            .skip_while(|&&byte| byte == 0)
            .skip_while(|&&byte| !char::from(byte).is_control());
        rest.all(|&byte| byte == 0)
    }

    /// Whether this is the most negative integer of its width, which type B keeps for "invalid".
    fn is_invalid_marker(self) -> bool {
        let mut bytes = self.iter();
        bytes.next() == Some(0x80) && bytes.all(|byte| byte == 0)
    }

    /// Types B and C, of up to 15 bytes.
    fn integer(self, signed: bool) -> i128 {
        let negative = signed && self.iter().next().is_some_and(|high| high >= 0x80);
        self.iter().fold(-i128::from(negative), |number, byte| number << 8 | i128::from(byte))
    }

    /// Type A, of up to 15 bytes. A leading F is a minus sign.
    fn bcd(self) -> Option<i128> {
        let pair = |byte: u8| (byte < 0xA0 && byte & 15 < 10).then(|| i128::from(byte - 6 * (byte >> 4)));
        let mut bytes = self.iter();
        let high = bytes.next()?;
        let (sign, high) = if high >= 0xF0 { (-1, high & 15) } else { (1, high) };
        Some(sign * bytes.try_fold(pair(high)?, |number, byte| Some(number * 100 + pair(byte)?))?)
    }
}

impl fmt::Display for Bytes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut bytes = self.iter();
        bytes.next().map_or(Ok(()), |first| write!(f, "{first:02X}"))?;
        bytes.try_for_each(|byte| write!(f, " {byte:02X}"))
    }
}

/// What a record holds. Displays as a plain decimal, an ISO date, text or hex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// In the reading's unit.
    Number(Decimal),
    /// Type G.
    Date(Date),
    /// Type F.
    DateTime(DateTime),
    /// Type I, or twelve BCD digits.
    Timestamp(Date, Time),
    /// Type J.
    Time(Time),
    /// A whole secondary address.
    Address(SecondaryAddress),
    /// Characters of ISO 8859-1, without control characters.
    Text(Bytes<'a>),
    /// Manufacturer data, a container, text with control characters, or a number of more than 120 bits.
    Bytes(Bytes<'a>),
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Date(date) => date.fmt(f),
            Self::DateTime(time) => time.fmt(f),
            Self::Timestamp(date, time) => write!(f, "{date}T{time}"),
            Self::Time(time) => time.fmt(f),
            Self::Address(address) => address.fmt(f),
            Self::Text(text) => text.write_text(f),
            Self::Bytes(bytes) => bytes.fmt(f),
        }
    }
}

/// Why a record has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages say it")]
pub enum Problem<'a> {
    #[error("the record has no data")]
    NoData,
    #[error("the digits {0} are not decimal")]
    ErrorDigits(Bytes<'a>),
    #[error("the number is infinite, undefined or too large")]
    NotANumber,
    #[error("the date is not set or not valid")]
    InvalidDate,
    #[error("the date has no year: it is day {day} of month {month} in every year")]
    Yearly { month: u8, day: u8 },
    #[error("the meter reports record error {0:02X}")]
    Reported(u8),
    #[error("the record has more than ten DIFEs or VIFEs")]
    TooManyExtensions,
    #[error("the data's type or unit does not fit the quantity")]
    Mismatch,
    #[error(transparent)]
    Split(SplitError),
    #[error("the value is not set")]
    NotSet,
}

/// The DIF's code for an integer of four bytes.
pub(super) const INTEGER_32: u8 = 0x4;
/// The DIF's code for an integer of eight bytes.
pub(super) const INTEGER_64: u8 = 0x7;
/// The DIF's code for eight BCD digits.
pub(super) const BCD_8: u8 = 0xC;

/// Reads `data` in the coding that the low four bits of `dif` name.
#[inline]
pub(super) fn read<'a>(dif: u8, data: Bytes<'a>, measure: Measure) -> Result<Value<'a>, Problem<'a>> {
    let (lvar, data) = match (dif & 0x0F, data.sent) {
        (0xD, [lvar, sent @ ..]) => (Some(*lvar), Bytes { sent, ..data }),
        _ => (None, data),
    };
    let bcd = |sign: i128| Ok(Decimal::new(sign * data.bcd().ok_or(Problem::ErrorDigits(data))?, 0));
    let number = match (dif & 0x0F, lvar) {
        _ if measure.kind == Kind::Opaque => return Ok(Value::Bytes(Bytes { high_first: true, ..data })),
        (_, Some(0x00..=0xBF)) if data.is_text() => return Ok(Value::Text(data)),
        (_, Some(0x00..=0xBF)) => return Ok(Value::Bytes(Bytes { high_first: true, ..data })),
        _ if data.sent.is_empty() => return Err(Problem::NoData),
        (0x2..=0x4 | 0x6, _) if measure.kind == Kind::Date => return date(data),
        (0xE, _) | (_, Some(0xC6)) if measure.kind == Kind::Date => {
            let (date, time) =
                data.array().and_then(Time::parse_bcd_with_date).ok_or(Problem::InvalidDate)?;
            return Ok(Value::Timestamp(date, time));
        }
        _ if measure.kind == Kind::Date => return Err(Problem::Mismatch),
        (_, Some(0xF0..)) => return Ok(Value::Bytes(data)),
        (_, Some(0xD0..=0xDF)) => bcd(-1)?,
        (_, Some(0xC0..=0xCF)) | (0x9.., None) => bcd(1)?,
        (0x5, _) => {
            data.array().map(f32::from_le_bytes).and_then(Decimal::from_real).ok_or(Problem::NotANumber)?
        }
        _ if measure.kind == Kind::Signed && data.is_invalid_marker() => return Err(Problem::NotSet),
        _ => Decimal::new(data.integer(measure.kind == Kind::Signed), 0),
    };
    number.checked_mul(measure.step()).map(Value::Number).ok_or(Problem::NotANumber)
}

/// How many digits `data` has, if it is BCD without a sign of its own.
pub(super) fn digits(dif: u8, data: &[u8]) -> Option<usize> {
    match (dif & 0x0F, data) {
        (0xD, [0xC0..=0xCF, digits @ ..]) | (0x9..=0xC | 0xE, digits) => Some(2 * digits.len()),
        _ => None,
    }
}

fn date(data: Bytes<'_>) -> Result<Value<'static>, Problem<'static>> {
    let value = match data.sent.len() {
        2 => data.array().and_then(Date::parse).map(Value::Date),
        3 => data.array().and_then(Time::parse).map(Value::Time),
        4 => data.array().and_then(DateTime::parse).map(Value::DateTime),
        _ => data.array().and_then(Time::parse_with_date).map(|(date, time)| Value::Timestamp(date, time)),
    };
    value.ok_or_else(|| {
        let day = data.array().or_else(|| data.array().map(|[_, _, low, high]| [low, high]));
        day.and_then(Date::parse_yearly)
            .map_or(Problem::InvalidDate, |(month, day)| Problem::Yearly { month, day })
    })
}
