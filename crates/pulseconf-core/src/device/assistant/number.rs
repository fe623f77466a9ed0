//! Exact numbers, from and to the digits that people write.

use num_bigint::BigUint;
use num_traits::{Pow, Zero};

use crate::text::Text;

/// A fraction of any size, so that nothing typed can overflow.
pub(crate) type Exact = num_rational::Ratio<BigUint>;

/// What stands between groups of three digits, and is never a decimal mark.
pub(crate) const SPACERS: [char; 6] = [' ', '\u{A0}', '\u{2009}', '\u{202F}', '\'', '’'];
const MAX_LENGTH: usize = 40;

pub(crate) fn exact(number: impl Into<BigUint>) -> Exact {
    Exact::from_integer(number.into())
}

pub(crate) fn power_of_ten(exponent: i32) -> Exact {
    exact(10u8).pow(exponent)
}

pub(crate) fn distance(one: &Exact, other: &Exact) -> Exact {
    if one > other { one - other } else { other - one }
}

/// A number as it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Number {
    /// With a lone point or comma taken as the decimal mark.
    pub value: Exact,
    /// How many digits follow that mark.
    pub decimals: i32,
    /// Whether that mark could also separate thousands, as in `1.000`.
    pub is_ambiguous: bool,
}

impl Number {
    /// Reads `45120`, `0,01`, `1.234,5`, `1,234,567` or `45 120`.
    pub(crate) fn parse(typed: &str) -> Option<Self> {
        let is_lone = |at: &usize| typed.matches(&typed[*at..=*at]).count() == 1;
        let (whole, fraction) = match typed.rfind(['.', ',']).filter(is_lone) {
            Some(mark) => (&typed[..mark], &typed[mark + 1..]),
            None => (typed, ""),
        };
        let groups: Vec<&str> = whole.split(|mark| SPACERS.contains(&mark) || ".,".contains(mark)).collect();
        let (first, further) = groups.split_first()?;
        let can_lead = (1..=3).contains(&first.len()) && !first.starts_with('0');
        let is_grouped = further.is_empty() || (can_lead && further.iter().all(|group| group.len() == 3));
        let digits = groups.concat() + fraction;
        if !is_grouped || digits.len() > MAX_LENGTH || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            return None;
        }
        Some(Self {
            value: exact(digits.parse::<BigUint>().ok()?) / power_of_ten(fraction.len() as i32),
            decimals: fraction.len() as i32,
            is_ambiguous: can_lead && further.is_empty() && fraction.len() == 3,
        })
    }
}

/// `value` in decimals. One that does not end within twelve is cut to six digits, and marked with `≈`.
pub(crate) fn decimal(value: &Exact) -> Text {
    let scaled = |places: usize| value * power_of_ten(places as i32);
    let ends = (0..=12).find(|places| scaled(*places).is_integer());
    let significant = || (0..).find(|places| value.is_zero() || scaled(*places) >= exact(100_000u32));
    let places = ends.or_else(significant).unwrap_or_default();
    let digits = format!("{:0>width$}", scaled(places).round().to_integer().to_string(), width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let (sign, mark) = (if ends.is_some() { "" } else { "≈" }, if places == 0 { "" } else { "." });
    Text::decimal(format_args!("{sign}{whole}{mark}{fraction}"))
}
