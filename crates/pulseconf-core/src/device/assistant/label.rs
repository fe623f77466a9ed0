//! What a meter's label and dial say, in English or German.

use mbus_proto::Dimension;
use num_traits::{One, Zero};

use super::number::{Exact, Number, SPACERS, decimal, exact, power_of_ten};
use crate::text;
use crate::text::Text;
use crate::values::units::{self, Size};

const PULSE_WORDS: &[&str] = &["imp", "impuls", "impulse", "impulses", "puls", "pulse", "pulses", "p", "i"];
/// What labels print before a pulse value.
const CAPTIONS: &[&str] = &[
    "iw",
    "impulswert",
    "impulswertigkeit",
    "pulswertigkeit",
    "k",
    "r",
    "ra",
    "rl",
    "cp",
    "s0",
    "so",
    "reed",
];
/// Other ways of printing what the tokens know, replaced in this order.
const SPELLINGS: &[(&[&str], &str)] = &[
    (&["W·h", "W⋅h", "W•h", "W*h", "W-h", "W.h", "W h"], "Wh"),
    (&["^=", "=^", "≙", "≜", "≘", "≡", "entspricht"], "="),
    (&["S0-", "S0"], "SO "),
    (&["(", ")", "[", "]"], " "),
];
/// Units that M-Bus lacks, and that cannot be converted without knowing more.
const FOREIGN_UNITS: &[&str] =
    &["gal", "gals", "gallon", "gallons", "usg", "ft", "ft³", "cuft", "cf", "ccf", "mcf", "feet", "foot"];
/// No label has this many words and numbers.
const MAX_TOKENS: usize = 12;

/// A unit symbol as it was typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Symbol {
    pub name: String,
    pub dimension: Dimension,
    pub size: Exact,
}

impl Symbol {
    /// `value`, which is in base units, written with this symbol.
    pub(crate) fn show(&self, value: &Exact) -> Text {
        Text::join([decimal(&(value / &self.size)), Text::from(&self.name)], " ")
    }
}

/// A pulse's worth or a reading.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Amount {
    /// In base units.
    pub value: Exact,
    pub symbol: Symbol,
    /// What the last digit of a reading is worth, in base units.
    pub resolution: Exact,
    /// How the text was understood.
    pub words: Text,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Token {
    Number(Number),
    Symbol(Symbol),
    Pulses,
    Per,
    Equals,
    Caption,
}

/// A size in base units.
pub(crate) fn base_units((_, factor, exponent): Size) -> Exact {
    exact(factor) * power_of_ten(exponent.into())
}

/// What the whole digits of a dial usually count: kWh, GJ, m³, t or h.
pub(super) fn dial_unit(dimension: Dimension) -> Exact {
    exact(match dimension {
        Dimension::WattHours | Dimension::Mass => 1000u32,
        Dimension::Joules => 1_000_000_000,
        Dimension::Time => 3600,
        Dimension::Volume | Dimension::Allocation => 1,
    })
}

/// Why `typed` is refused, if its unit is the cause; else `otherwise`.
fn refusal(typed: &str, otherwise: Text) -> Text {
    let words =
        || typed.split(|next: char| !next.is_alphabetic() && next != '³').filter(|word| !word.is_empty());
    let is_doubtful =
        |word: &&str| units::symbol(word).is_none() && units::symbol(&word.to_lowercase()).is_some();
    let is_unitless = |tokens: Vec<Token>| {
        matches!(
            tokens[..],
            [Token::Caption, Token::Equals, Token::Number(_)] | [Token::Caption, Token::Number(_)]
        )
    };
    let text = match words().find(is_doubtful) {
        Some(symbol) => text!("assistant-doubtful-unit", symbol = symbol),
        None if words().any(|word| FOREIGN_UNITS.contains(&word.to_lowercase().as_str())) => {
            text!("assistant-foreign-unit")
        }
        None if tokens(typed).is_some_and(is_unitless) => text!("assistant-no-unit"),
        None => otherwise,
    };
    text.with("typed", typed)
}

fn tokens(typed: &str) -> Option<Vec<Token>> {
    let spellings = SPELLINGS.iter().flat_map(|(others, ours)| others.iter().map(move |other| (other, ours)));
    let typed = spellings.fold(typed.to_owned(), |text, (other, ours)| text.replace(other, ours));
    let (mut rest, mut tokens) = (typed.trim(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let run = |is_part: fn(char) -> bool| &rest[..rest.find(|next| !is_part(next)).unwrap_or(rest.len())];
        let (length, token) = match first {
            '/' => (1, Token::Per),
            '=' | ':' => (first.len_utf8(), Token::Equals),
            '0'..='9' | '.' | ',' => {
                let digits =
                    run(|next| next.is_ascii_digit() || ".,".contains(next) || SPACERS.contains(&next));
                (digits.len(), Token::Number(Number::parse(digits.trim_end())?))
            }
            _ => {
                let letters = run(|next| next.is_alphabetic() || "³^.".contains(next));
                let cubed = rest.get(..=letters.len()).filter(|name| name.ends_with('3'));
                let name = cubed.filter(|name| units::symbol(name).is_some()).unwrap_or(letters);
                (name.len(), word(name.trim_end_matches('.'))?)
            }
        };
        tokens.push(token);
        rest = rest[length..].trim_start();
        if tokens.len() > MAX_TOKENS {
            return None;
        }
    }
    Some(tokens)
}

fn word(name: &str) -> Option<Token> {
    Some(match name.to_lowercase().as_str() {
        "per" | "pro" | "je" => Token::Per,
        lower if PULSE_WORDS.contains(&lower) => Token::Pulses,
        lower if CAPTIONS.contains(&lower) => Token::Caption,
        _ => {
            let size = units::symbol(name)?;
            Token::Symbol(Symbol { name: name.to_owned(), dimension: size.0, size: base_units(size) })
        }
    })
}

/// `10 l`, `kWh` or `1/64 kWh`, in base units.
fn quantity(tokens: &[Token]) -> Option<(Exact, &Symbol)> {
    let (Token::Symbol(symbol), count) = tokens.split_last()? else { return None };
    let count = match count {
        [] => Exact::one(),
        [Token::Number(count)] => count.value.clone(),
        [Token::Number(up), Token::Per, Token::Number(down)] if !down.value.is_zero() => {
            &up.value / &down.value
        }
        _ => return None,
    };
    Some((count * &symbol.size, symbol))
}

/// `imp` or `64 imp`.
fn pulses(tokens: &[Token]) -> Option<Exact> {
    match tokens {
        [Token::Pulses] => Some(Exact::one()),
        [Token::Number(count), Token::Pulses] if !count.value.is_zero() => Some(count.value.clone()),
        _ => None,
    }
}

/// The worth of one pulse, from a quantity alone or from a quantity and its pulses in either order.
fn worth(tokens: &[Token]) -> Option<(Exact, &Symbol)> {
    let ratio = |quantity_side, pulse_side| {
        quantity(quantity_side)
            .zip(pulses(pulse_side))
            .map(|((value, symbol), count)| (value / count, symbol))
    };
    let marks = tokens.iter().enumerate().filter(|(_, token)| matches!(token, Token::Per | Token::Equals));
    let mut sides = marks.map(|(at, _)| (&tokens[..at], &tokens[at + 1..]));
    quantity(tokens)
        .or_else(|| sides.find_map(|(left, right)| ratio(left, right).or_else(|| ratio(right, left))))
}

/// Why `number` is refused, with both of its meanings spelt so that they are not.
pub(crate) fn ambiguity(typed: &str, number: &Number) -> Text {
    let thousandths = (&number.value * exact(1000u16)).to_integer();
    let small = format!("{}.{:0>3}0", &thousandths / 1000u16, (&thousandths % 1000u16).to_string());
    text!("assistant-ambiguous", typed = typed, large = thousandths.to_string(), small = Text::decimal(small))
}

/// The symbol that `typed` is, and whether dials count in it with decimals, as in m³ or kWh.
pub(crate) fn bare_symbol(typed: &str) -> Option<(Symbol, bool)> {
    let [Token::Symbol(symbol)] = <[Token; 1]>::try_from(tokens(typed)?).ok()? else { return None };
    let is_dial = symbol.size >= dial_unit(symbol.dimension);
    Some((symbol, is_dial))
}

/// Reads a pulse value such as `10 l`, `64 imp/kWh` or `1 Imp = 0,01 m³`.
pub(crate) fn pulse_value(typed: &str) -> Result<Amount, Text> {
    let unreadable = || refusal(typed, text!("assistant-no-pulse-value"));
    let tokens = tokens(typed).ok_or_else(unreadable)?;
    let mut tokens = &tokens[..];
    while let [Token::Caption, Token::Equals, rest @ ..]
    | [Token::Caption, rest @ ..]
    | [rest @ .., Token::Caption] = tokens
    {
        tokens = rest;
    }
    let numbers = || {
        tokens.iter().filter_map(|token| if let Token::Number(number) = token { Some(number) } else { None })
    };
    let (value, symbol) = worth(tokens)
        .filter(|(value, _)| !value.is_zero() && numbers().count() > 0)
        .ok_or_else(unreadable)?;
    if let Some(number) = numbers().find(|number| number.is_ambiguous) {
        return Err(ambiguity(typed, number));
    }
    let per_symbol = &symbol.size / &value;
    let words = match per_symbol > Exact::one() {
        true => text!("assistant-pulse-rate", count = decimal(&per_symbol), symbol = &symbol.name),
        false => text!("assistant-pulse"),
    };
    Ok(Amount {
        words: words.with("pulse", symbol.show(&value)),
        value,
        resolution: Exact::zero(),
        symbol: symbol.clone(),
    })
}

/// Reads a dial such as `45,120 m³`. Dials in m³ or kWh have three decimals and no thousands mark; dials
/// in litres or Wh have no such decimals, so there the same digits are refused.
pub(crate) fn reading(typed: &str) -> Result<Amount, Text> {
    let tokens = tokens(typed).unwrap_or_default();
    let [Token::Number(number), Token::Symbol(symbol)] = &tokens[..] else {
        return Err(refusal(typed, text!("assistant-no-reading")));
    };
    let value = &number.value * &symbol.size;
    let words = match number.is_ambiguous {
        true if symbol.size < dial_unit(symbol.dimension) => return Err(ambiguity(typed, number)),
        true => text!("assistant-reading-decimals", large = symbol.show(&(&value * exact(1000u16)))),
        false => text!("assistant-reading"),
    };
    Ok(Amount {
        words: words.with("reading", symbol.show(&value)),
        value,
        resolution: &symbol.size / power_of_ten(number.decimals),
        symbol: symbol.clone(),
    })
}
