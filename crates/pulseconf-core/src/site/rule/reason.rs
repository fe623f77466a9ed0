//! Why a row's meter is ruled as it is. Jobs go by the reason itself; for people it becomes a headline, the evidence,
//! and the next step.

use super::Ruling;
use super::facts::{Dial, Facts};
use crate::device::assistant::figure::Figure;
use crate::plan::column::Column;
use crate::plan::row::Row;
use crate::plan::written::{Loss, Setting};
use crate::text;
use crate::text::Text;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    // Done
    /// The present meter has shown the reading, and the count has not fallen since.
    CountedOn,
    /// The same, and the row's meter number has been corrected.
    Renumbered,
    HoldsReading,
    DialAgrees,
    /// The reading is the input's own due-date value.
    DueValue,

    // Written
    /// The input cannot have started at the reading.
    Unset,
    /// An earlier run sent the reading, and the input did not take it.
    Begun,
    Exchange,
    /// The adapter was replaced, and the row has today's dial.
    Spare,

    // Doubtful
    /// The input has counted since the row was written, and that would be dropped.
    Drops,
    /// The adapter was replaced, and the reading is the one that the old adapter started at.
    OldStart,
    /// The multiplier is 0, so the input has missed what the meter has counted. This and the next can also be left.
    Stopped,
    /// The row names an old meter without its last dial, so the exchange may not have been made.
    NoOldDial,
    /// The date of the exchange is still to come.
    ExchangeAhead,
    DamagedHistory,

    // Left
    /// The row has a dial that disagrees with the count, so its reading is an old one.
    HasLaterDial,
    /// Something was dropped from the count, and today's dial shows that.
    DialAfterLoss,
    ExchangeMade,
    NotOldDial,
    /// The input has the new meter's ID.
    ExchangeRenamed,
    ExchangeOfOtherMeter,
    /// Another adapter has taken over the ID.
    Replaced,
    /// The count is below the reading that it was set to.
    Fallen,
    /// The input has been at or above the reading before.
    Passed,
    /// It was set to less than the reading, and has passed that since.
    SetLower,
    /// The count has no unit, and other work has set the input since.
    BareCount,
    /// The row has no reading, and its pulse value or ID may be those of a meter that has gone.
    Overtaken,
    /// Nothing speaks for the reading or against it, as on an input that other software has set up.
    Unknown,
    /// The same on an input that lacks the row's ID.
    UnknownWithOtherId,
}

fn words(figure: Option<&Figure>) -> Text {
    figure.map_or_else(|| text!("value-unreadable"), |figure| figure.text.clone())
}

/// What the user's file calls the column for today's dial.
fn dial_column(row: Option<&Row>) -> Text {
    row.and_then(|row| row.dial_header.as_ref()).map_or_else(|| Column::CheckReading.text(), Text::from)
}

impl Reason {
    /// For a meter that is doubtful or left.
    pub(super) fn explain(self, ruling: Ruling, facts: &Facts, row: &Row) -> Text {
        let setting =
            facts.overtaken_by.as_ref().filter(|_| matches!(self, Self::Overtaken | Self::BareCount));
        let day = setting.or(facts.last.as_ref()).map_or_else(|| "".into(), Setting::day);
        let headline = match self {
            Self::Overtaken => return text!("plan-counter-overtaken", day = day),
            _ if ruling == Ruling::Doubtful => text!("plan-counter-doubtful"),
            _ => text!("plan-counter-left"),
        };
        let fill = |text: Text| {
            text.with("count", words(facts.count.as_ref()))
                .with("target", words(facts.reading.as_ref()))
                .with("column", dial_column(Some(row)))
        };
        let evidence = self.evidence(facts).map(|evidence| evidence.with("day", day));
        let parts = [Some(headline), evidence, facts.other_meter.clone(), Some(self.next_step(facts))];
        Text::join(parts.into_iter().flatten().map(fill), " ")
    }

    fn evidence(self, facts: &Facts) -> Option<Text> {
        let last = words(facts.last.as_ref().map(|last| &last.reading));
        Some(match self {
            Self::Drops => {
                let start = words(facts.last.as_ref().map(Setting::start));
                text!("plan-counter-drops", start = start, counted = words(facts.counted.as_ref()))
            }
            Self::OldStart => text!("plan-counter-old-start"),
            Self::NoOldDial => text!("plan-counter-no-old-dial"),
            Self::Stopped => text!("plan-counter-stopped"),
            Self::DamagedHistory => text!("plan-counter-damaged", damage = facts.damage.clone()?),
            Self::HasLaterDial => text!("plan-counter-checked"),
            Self::DialAfterLoss => text!("plan-counter-after-loss"),
            Self::ExchangeMade => text!("plan-exchange-made"),
            Self::ExchangeAhead => text!("plan-exchange-ahead"),
            Self::NotOldDial => facts.exchange.as_ref()?.not_old_dial.clone()?,
            Self::ExchangeRenamed => text!("plan-exchange-renamed"),
            Self::ExchangeOfOtherMeter => text!("plan-exchange-other-meter"),
            Self::Replaced => text!("plan-counter-replaced"),
            Self::Fallen => text!("plan-counter-fallen"),
            Self::Passed => {
                text!("plan-counter-passed", highest = words(facts.highest.as_ref()), last = last)
            }
            Self::SetLower => text!("plan-counter-set-lower", last = last),
            Self::BareCount => text!("plan-counter-bare"),
            Self::Unknown | Self::UnknownWithOtherId => text!("plan-counter-unknown"),
            _ => return None,
        })
    }

    fn next_step(self, facts: &Facts) -> Text {
        match self {
            Self::ExchangeAhead => text!("plan-exchange-ahead-settle"),
            _ if matches!(facts.dial, Dial::Unmoved | Dial::Repeated) => text!("plan-counter-used-dial"),
            _ if facts.dial.can_be_written() => text!("plan-counter-write-dial"),
            _ if facts.dial == Dial::Unfit => text!("plan-counter-unfit-dial"),
            Self::OldStart => text!("plan-counter-spare-settle"),
            Self::Drops | Self::Stopped | Self::NoOldDial | Self::DamagedHistory => {
                text!("plan-counter-settle")
            }
            _ if facts.exchange.is_some() => text!("plan-exchange-left"),
            _ if facts.has_pulse => text!("plan-counter-settle"),
            _ => text!("plan-counter-settle-pulse"),
        }
    }
}

/// That a count lacks `loss` since `day`, and what settles that for its `row`.
pub(crate) fn loss_text(loss: &Loss, day: Text, row: Option<&Row>) -> Text {
    let what = match loss {
        Loss::Counted(amount) => text!("loss-counted", amount = amount.text.clone()),
        Loss::Unknown => text!("loss-unknown"),
    };
    let remedy = match row {
        Some(_) => text!("loss-settle-row", column = dial_column(row)),
        None => text!("loss-settle"),
    };
    Text::join([what.with("day", day), remedy], " ")
}
