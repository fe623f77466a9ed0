//! Media in words.

use std::collections::HashMap;
use std::sync::LazyLock;

use mbus_proto::Medium;

use super::typed::{code, fold, trade_lines, whole};
use crate::text::{Language, Text};

/// The trade's names of media, folded.
static TRADE: LazyLock<HashMap<String, Medium>> = LazyLock::new(|| {
    let lines = trade_lines(include_str!("../../../../assets/trade/media.txt"));
    let lines = lines
        .filter_map(|line| line.split_once(" = "))
        .filter_map(|(medium, names)| Some((Medium(code(medium)?), names)));
    lines.flat_map(|(medium, names)| names.split(',').map(move |name| (fold(name), medium))).collect()
});

/// The medium's name, or its code if the standard has none.
pub fn name(medium: Medium) -> Text {
    match medium.name() {
        Some(name) => Text::new(format!("medium-{name}")),
        None => Text::verbatim(format_args!("0x{:02X}", medium.0)),
    }
}

/// Reads a name in any language, a code or a number.
pub(crate) fn parse(typed: &str) -> Option<Medium> {
    // A bare number is decimal, as in our JSON. It has to be a named medium, which catches most hex codes.
    let numbered = whole(typed).map(Medium).filter(|medium| medium.name().is_some());
    let folded = fold(typed);
    let of_meter = || ["zaehler", "meter"].iter().find_map(|meter| named(folded.strip_suffix(meter)?));
    code(typed).map(Medium).or(numbered).or_else(|| named(&folded)).or_else(of_meter)
}

fn named(folded: &str) -> Option<Medium> {
    static STANDARD: LazyLock<Vec<(String, Medium)>> = LazyLock::new(|| {
        let names = |medium: Medium| {
            let shown = Language::ALL.map(|language| name(medium).render(language));
            medium.name().map(str::to_owned).into_iter().chain(shown).map(move |name| (fold(&name), medium))
        };
        Medium::all().flat_map(names).collect()
    });
    STANDARD
        .iter()
        .find(|(name, _)| name == folded)
        .map(|(_, medium)| *medium)
        .or_else(|| TRADE.get(folded).copied())
}
