//! Whether a row's reading is written. A reading is a fact about one moment, and is written once.

use crate::device::assistant::fitting::{amount, worth};
use crate::session::order::Order;
use crate::site::record::Fate;
use crate::text;
use crate::text::Text;
use crate::values::settings::Settings;

/// What to do about the counter of a row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Counter {
    /// There is evidence that the reading is still to be written.
    Set,
    /// There is none, and none is needed as long as the count does not go down.
    Raise,
    /// The reading has been written, and the input has counted on from it.
    Keep,
    /// The count stays, for this reason. The user's consent would set it.
    Undecided(Text),
    /// The reading has been written, and the input no longer fits it. Only a new reading helps.
    Spent(Text),
}

/// Decides on the counter of `order`, for an input that holds `held`.
pub(crate) fn decide(held: &Settings, order: &Order, fate: &Fate<'_>) -> Counter {
    let (wanted, target) = (&order.settings, held.with(order.settings));
    let identity = Settings { primary: wanted.primary, id: wanted.id, ..wanted.scale() };
    let is_unfinished = !held.holds(&identity);
    let is_at_reading = amount(held).is_some() && amount(held) == amount(&target);
    let [count, reading] =
        [held, &target].map(|settings| settings.reading().unwrap_or_else(|| text!("value-unreadable")));
    let left = |why: Text| {
        Text::join(
            [text!("plan-counter-left", count = count.clone()), why.with("target", reading.clone())],
            " ",
        )
    };
    match fate {
        Fate::Written(_) | Fate::Undone | Fate::Doubtful if is_at_reading => Counter::Keep,
        Fate::Written(_) => {
            let has_counted_on = worth(held) == worth(&target)
                && amount(held).zip(amount(&target)).is_some_and(|(now, then)| now.1 > then.1);
            match held.counter.is_some() && (!is_unfinished || has_counted_on) {
                true => Counter::Keep,
                false => Counter::Spent(left(text!("plan-counter-spent"))),
            }
        }
        Fate::Undone => Counter::Spent(left(text!("plan-counter-spent"))),
        Fate::Doubtful => Counter::Undecided(left(text!("plan-counter-used"))),
        Fate::NotTaken => Counter::Set,
        Fate::Unused if is_at_reading && !is_unfinished => Counter::Keep,
        Fate::Unused if order.exchange.is_some() => match order.doubt(held) {
            Some(doubt) => Counter::Undecided(Text::join([doubt, text!("plan-exchange-left")], " ")),
            None => Counter::Set,
        },
        Fate::Unused if is_unfinished => Counter::Set,
        Fate::Unused if held.counter <= wanted.counter => Counter::Raise,
        Fate::Unused => Counter::Undecided(left(text!("plan-counter-unknown"))),
    }
}

/// Whether the device has passed the due date that `wanted` names, and moved it on by whole years.
pub(crate) fn has_fallen_due(input: &crate::device::input::Input, wanted: &Settings) -> bool {
    let (Some(due), Some(next), Some(clock)) =
        (wanted.next_due_date, input.settings.next_due_date, input.settings.clock)
    else {
        return false;
    };
    let mut years = std::iter::successors(Some(due), |date| Some(date.next_year()));
    due <= clock.date() && years.find(|date| *date >= next) == Some(next)
}
