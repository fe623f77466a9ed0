//! The name of one of a meter's counts.

use mbus_proto::record::{Count, Direction};

use crate::text;
use crate::text::{Language, Text};
use crate::values::typed::fold;

/// The words of a name, in English and German. A list holds them, so they are not in the catalogues.
type Word = [&'static str; 2];
const TOTAL: Word = ["total", "gesamt"];
const SUBUNIT: Word = ["subunit", "Untereinheit"];
const TARIFF: Word = ["tariff", "Tarif"];
const DIRECTIONS: [(Direction, Word); 4] = [
    (Direction::Forward, ["forward", "vorwärts"]),
    (Direction::Backward, ["backward", "rückwärts"]),
    (Direction::Corrected, ["corrected", "umgewertet"]),
    (Direction::Uncorrected, ["uncorrected", "unkorrigiert"]),
];
const COUNTS: [(Count, Word); 6] = [
    (Count::Energy, ["energy", "Energie"]),
    (Count::Volume, ["volume", "Volumen"]),
    (Count::Mass, ["mass", "Masse"]),
    (Count::Allocation, ["allocation", "Verbrauchseinheiten"]),
    (Count::ReactiveEnergy, ["reactive", "Blindenergie"]),
    (Count::ApparentEnergy, ["apparent", "Scheinenergie"]),
];

/// Such as `total`, `tariff 1` or `subunit 2, backward`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RegisterName {
    pub subunit: u16,
    pub tariff: u32,
    pub direction: Direction,
    /// Only for a second quantity in one place.
    pub count: Option<Count>,
}

impl RegisterName {
    pub const TOTAL: Self = Self { subunit: 0, tariff: 0, direction: Direction::Both, count: None };

    pub fn parse(typed: &str) -> Result<Self, Text> {
        let (mut name, mut rest) = (Self::TOTAL, fold(typed));
        let take = |rest: &mut String, word: Word| {
            let length =
                word.map(fold).into_iter().filter(|word| rest.starts_with(word)).map(|word| word.len()).max();
            length.map(|length| rest.drain(..length).count()).is_some()
        };
        let number = |rest: &mut String| {
            let digits = rest.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(rest.len());
            rest.drain(..digits).as_str().parse::<u32>().ok()
        };
        let unknown = || text!("register-unknown", typed = typed);
        // Without this, "tariff 1.2" would be tariff 12.
        let is_run_together = typed.split(char::is_alphabetic).any(|part| {
            part.trim_matches(|mark: char| !mark.is_ascii_digit())
                .contains(|mark: char| !mark.is_ascii_digit())
        });
        if rest.is_empty() || is_run_together {
            return Err(unknown());
        }
        while !rest.is_empty() {
            if name.subunit == 0 && take(&mut rest, SUBUNIT) {
                name.subunit =
                    number(&mut rest).and_then(|number| number.try_into().ok()).ok_or_else(unknown)?;
            } else if name.tariff == 0 && take(&mut rest, TARIFF) {
                name.tariff = number(&mut rest).ok_or_else(unknown)?;
            } else if let Some((direction, _)) = DIRECTIONS
                .into_iter()
                .find(|(_, word)| name.direction == Direction::Both && take(&mut rest, *word))
            {
                name.direction = direction;
            } else if let Some((count, _)) =
                COUNTS.into_iter().find(|(_, word)| name.count.is_none() && take(&mut rest, *word))
            {
                name.count = Some(count);
            } else if !take(&mut rest, TOTAL) {
                return Err(unknown());
            }
        }
        Ok(name)
    }

    pub fn text(&self) -> Text {
        let spelt = |word: Word| Text::spelt(move |language| word[usize::from(language == Language::German)]);
        let numbered =
            |word: Word, number: u32| (number > 0).then(|| Text::join([spelt(word), number.into()], " "));
        let parts = [
            numbered(SUBUNIT, self.subunit.into()),
            numbered(TARIFF, self.tariff),
            DIRECTIONS
                .into_iter()
                .find(|(direction, _)| *direction == self.direction)
                .map(|(_, word)| spelt(word)),
            COUNTS.into_iter().find(|(count, _)| Some(*count) == self.count).map(|(_, word)| spelt(word)),
        ];
        if *self == Self::TOTAL { spelt(TOTAL) } else { Text::join(parts.into_iter().flatten(), ", ") }
    }
}
