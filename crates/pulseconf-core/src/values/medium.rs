//! Media in words.

use mbus_proto::Medium;

use super::typed::{code, fold, whole};
use crate::text::{Language, Text};

/// Further names of media, folded as [`fold`] does.
const MEDIA: &[(&str, u8)] =
    &[("elektrizitaet", 0x02), ("elektro", 0x02), ("heizoel", 0x01), ("hca", 0x08), ("hkv", 0x08)];

/// The medium's name, or its code if the standard has none.
pub fn name(medium: Medium) -> Text {
    match medium.name() {
        Some(name) => Text::new(format!("medium-{name}")),
        None => Text::verbatim(format_args!("0x{:02X}", medium.0)),
    }
}

/// Reads a name in any language, a code or a number.
pub(crate) fn parse(typed: &str) -> Option<Medium> {
    let folded = fold(typed);
    let named = |medium: &Medium| {
        medium.name().is_some_and(|known| fold(known) == folded)
            || Language::ALL.iter().any(|language| fold(&name(*medium).render(*language)) == folded)
    };
    // A bare number is decimal, as in our JSON. It has to be a named medium, which catches most hex codes.
    let numbered = whole(typed).map(Medium).filter(|medium| medium.name().is_some());
    (code(typed).map(Medium).or(numbered))
        .or_else(|| Medium::all().find(named))
        .or_else(|| MEDIA.iter().find(|(name, _)| *name == folded).map(|(_, code)| Medium(*code)))
}
