//! What one device's figures in a line test amount to. This is pure.

use crate::text::Text;

/// One lost or damaged telegram can happen on any line.
const TELLING: usize = 2;

/// How a device has done in a line test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It answers, in time and clean.
    Sound,
    /// It has never answered.
    Silent,
    /// Every answer was garbage, as when several devices have this address.
    Shared,
    /// It misses requests now and then.
    BadContact,
    /// Its answers come damaged.
    Damaged,
    /// It answers later than the standard allows.
    Late,
    /// Another master was using the bus, so its failures say nothing about it.
    Disturbed,
}

/// What has become of the requests to one device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figures {
    /// The requests, including repeats.
    pub tries: usize,
    /// Those that got one clean answer.
    pub answers: usize,
    /// Those that followed one without a clean answer.
    pub repeats: usize,
    /// Those that got a damaged answer, or garbage.
    pub damaged: usize,
    /// The shortest and the longest delay of its answers, in milliseconds.
    pub delay_ms: Option<(u64, u64)>,
    /// The answers that came after the usual window.
    pub(super) late: usize,
    /// Whether no habit of the meter explains all its silences.
    pub(super) has_missed: bool,
}

impl Verdict {
    pub(super) fn of(figures: &Figures, has_other_master: bool) -> Self {
        let silent = if figures.has_missed { figures.tries - figures.answers - figures.damaged } else { 0 };
        match figures.answers {
            0 if figures.damaged > figures.tries / 2 => Self::Shared,
            0 => Self::Silent,
            _ if silent + figures.damaged < TELLING && figures.late >= TELLING => Self::Late,
            _ if silent + figures.damaged < TELLING => Self::Sound,
            _ if has_other_master => Self::Disturbed,
            _ if silent > 0 => Self::BadContact,
            _ => Self::Damaged,
        }
    }

    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sound => "sound",
            Self::Silent => "silent",
            Self::Shared => "shared",
            Self::BadContact => "bad-contact",
            Self::Damaged => "damaged",
            Self::Late => "late",
            Self::Disturbed => "disturbed",
        }
    }

    /// The name for people.
    pub fn label(self) -> Text {
        Text::new(format!("line-verdict-{}", self.name()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_figures_gets_its_verdict() {
        let figures = |answers, damaged| Figures {
            tries: 20,
            answers,
            damaged,
            has_missed: true,
            ..Figures::default()
        };
        for (figures, verdict) in [
            (figures(20, 0), Verdict::Sound),
            (figures(19, 0), Verdict::Sound),
            (figures(18, 1), Verdict::BadContact),
            (figures(17, 3), Verdict::Damaged),
            (figures(0, 0), Verdict::Silent),
            (figures(0, 20), Verdict::Shared),
            (Figures { late: 20, ..figures(20, 0) }, Verdict::Late),
            (Figures { has_missed: false, ..figures(5, 0) }, Verdict::Sound),
        ] {
            assert_eq!(Verdict::of(&figures, false), verdict, "{figures:?}");
        }
        assert_eq!(Verdict::of(&figures(17, 1), true), Verdict::Disturbed);
    }
}
