//! A current transformer's ratio, by which a meter's pulses and its dial are multiplied.

use mbus_proto::Dimension;
use num_traits::{One, Zero};

use super::label::{Amount, ambiguity};
use super::number::{Exact, Number, decimal};
use crate::text;
use crate::text::Text;

/// What may stand before a ratio, in lower case. After one of these a bare factor will do.
const CAPTIONS: &[&str] = &["wandlerfaktor", "stromwandler", "wandler", "ratio", "ct", "×", "x", "*"];
const GAPS: [char; 8] = [' ', ',', ';', ':', '=', '(', ')', '+'];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Ratio(Exact);

impl Ratio {
    /// Reads `200/5 A`, `200 A / 5 A`, `200:5` or `40`.
    pub fn parse(typed: &str) -> Result<Self, Text> {
        let unreadable = || text!("assistant-no-ratio", typed = typed.trim());
        let lower = typed.to_lowercase();
        let bare = CAPTIONS.iter().fold(lower.trim_matches(GAPS), |rest, caption| {
            rest.strip_prefix(caption).unwrap_or(rest).trim_matches(GAPS)
        });
        // A lone current, as in `200 A`, is half of a ratio and no factor.
        let (primary, secondary) = match bare.split_once(['/', ':']) {
            Some((primary, secondary)) => {
                (primary.trim_end_matches(['a', ' ']), secondary.trim_end_matches(['a', ' ']))
            }
            None => (bare, "1"),
        };
        let number = |side: &str| match Number::parse(side.trim()).filter(|number| !number.value.is_zero()) {
            Some(number) if number.is_ambiguous => Err(ambiguity(typed, &number)),
            number => number.map(|number| number.value).ok_or_else(unreadable),
        };
        let factor = number(primary)? / number(secondary)?;
        if factor < Exact::one() { Err(unreadable()) } else { Ok(Self(factor)) }
    }

    /// A `label` without the ratio that stands before or after its pulse value, and that ratio.
    pub fn split_off(label: &str) -> (&str, Option<Self>) {
        let ratio = |part: &str| {
            let lower = part.trim_matches(GAPS).to_lowercase();
            let is_marked = CAPTIONS.iter().any(|caption| lower.starts_with(caption))
                || (lower.ends_with('a') && lower.contains(['/', ':']));
            Self::parse(part).ok().filter(|_| is_marked)
        };
        let gaps = || label.match_indices([' ', '(']).map(|(at, _)| label.split_at(at));
        let after = gaps().find_map(|(pulse, rest)| Some((pulse, ratio(rest)?)));
        let before = || gaps().rev().find_map(|(rest, pulse)| Some((pulse, ratio(rest)?)));
        after
            .or_else(before)
            .map_or((label, None), |(pulse, ratio)| (pulse.trim_matches([' ', ',', ';']), Some(ratio)))
    }

    /// `amount` as the meter has it, multiplied to what flows before the transformer.
    pub fn apply(&self, amount: &mut Amount) -> Result<(), Text> {
        if self.is_one() {
            return Ok(());
        }
        if amount.symbol.dimension != Dimension::WattHours {
            return Err(text!("assistant-ratio-not-electric"));
        }
        amount.value *= &self.0;
        amount.resolution *= &self.0;
        let result =
            text!("assistant-ratio", ratio = decimal(&self.0), result = amount.symbol.show(&amount.value));
        amount.words = Text::join([amount.words.clone(), result], " ");
        Ok(())
    }

    pub fn is_one(&self) -> bool {
        self.0.is_one()
    }
}
