//! The rule for counters: from facts to a ruling with its reason. It is pure, and docs/technician/counters.md says the
//! same in words.
//!
//! A list starts an input, and does not correct one. So once an input has counted for a row, its count changes without
//! a question only through an exchange or a replacement.

use std::cmp::Ordering;

use super::facts::{Dial, ExchangeFacts, Facts};
use super::reason::Reason;
use crate::device::assistant::figure::Figure;
use crate::plan::written::{Effect, Loss};

/// What becomes of a row's meter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ruling {
    Done,
    Write,
    /// A person is asked, and a script in a site's folder needs consent. Any other script is warned and goes on.
    Doubtful,
    /// It is written only with consent.
    Left,
}

/// `None` for a row without a reading whose values are simply made so.
pub(super) fn decide(facts: &Facts) -> Option<(Ruling, Reason)> {
    let has_dial_to_mend =
        facts.has_loss && matches!(facts.dial, Dial::Differs | Dial::Unmoved | Dial::Repeated);
    let Some(reading) = &facts.reading else {
        return match facts.overtaken_by {
            Some(_) => Some((Ruling::Left, Reason::Overtaken)),
            None => has_dial_to_mend.then_some((Ruling::Left, Reason::DialAfterLoss)),
        };
    };
    Some(match why_done(facts, reading) {
        _ if facts.is_forked && facts.dial != Dial::Agrees => (Ruling::Doubtful, Reason::DamagedHistory),
        Some(_) if has_dial_to_mend => (Ruling::Left, Reason::DialAfterLoss),
        Some(reason) => (Ruling::Done, reason),
        None if facts.predecessor.is_some() && facts.dial == Dial::Differs => (Ruling::Write, Reason::Spare),
        None if facts.is_begun => write(facts, Reason::Begun),
        None => match &facts.exchange {
            Some(exchange) => decide_exchange(facts, exchange),
            None => decide_start(facts, reading),
        },
    })
}

fn why_done(facts: &Facts, reading: &Figure) -> Option<Reason> {
    let (last, count) = (facts.last.as_ref(), facts.count.as_ref()?);
    let has_not_fallen = last.is_none_or(|last| *count >= last.reading);
    if facts.has_pulse && facts.has_shown_reading && has_not_fallen {
        if facts.other_meter.is_none() {
            return Some(Reason::CountedOn);
        }
        if facts.is_reading_telling {
            return Some(Reason::Renumbered);
        }
    }
    // The count that a replacement came with is no evidence, nor is one that other work has set for another meter.
    let is_anothers = last.is_some_and(|last| {
        (last.effect == Effect::Replaced && last.reading == *reading)
            || (!last.is_own && facts.other_meter.is_some())
    });
    let is_carried_forward = facts.is_due_value
        && count >= reading
        && facts.other_meter.is_none()
        && facts.exchange.as_ref().is_none_or(|exchange| exchange.is_made)
        && last
            .map_or(facts.is_reading_telling, |last| last.effect == Effect::Set && last.reading <= *reading);
    match facts.has_pulse && facts.has_id {
        true if count == reading && !is_anothers => Some(Reason::HoldsReading),
        true if facts.dial == Dial::Agrees => Some(Reason::DialAgrees),
        true if is_carried_forward => Some(Reason::DueValue),
        _ => None,
    }
}

fn decide_exchange(facts: &Facts, exchange: &ExchangeFacts) -> (Ruling, Reason) {
    let is_borne_out = exchange.is_borne_out && exchange.beyond.is_some() && facts.dial.can_be_written();
    let shows_old_meter = exchange.not_old_dial.is_none() || exchange.carries_over() || is_borne_out;
    let objections = [
        (exchange.is_made, Reason::ExchangeMade),
        (!shows_old_meter, Reason::NotOldDial),
        (exchange.is_renamed, Reason::ExchangeRenamed),
        (facts.other_meter.is_some(), Reason::ExchangeOfOtherMeter),
    ];
    match first(objections) {
        Some(reason) => (Ruling::Left, reason),
        None if exchange.is_borne_out && facts.dial.can_be_written() => (Ruling::Write, Reason::Exchange),
        None => write(facts, Reason::Exchange),
    }
}

/// The first of the `reasons` that holds.
fn first(reasons: impl IntoIterator<Item = (bool, Reason)>) -> Option<Reason> {
    reasons.into_iter().find_map(|(holds, reason)| holds.then_some(reason))
}

fn decide_start(facts: &Facts, reading: &Figure) -> (Ruling, Reason) {
    let has_passed = facts.highest.as_ref().is_some_and(|highest| highest >= reading);
    let is_unset = !facts.has_pulse
        || facts.is_from_the_factory
        || facts.count.as_ref().is_none_or(|count| count <= reading);
    let reason = match &facts.last {
        Some(last) if has_passed && last.effect == Effect::Replaced => Reason::Replaced,
        Some(_) if has_passed && facts.is_stopped => Reason::Stopped,
        Some(_) if has_passed && facts.lacks_old_dial && facts.other_meter.is_some() => Reason::NoOldDial,
        Some(_) if has_passed && has_fallen(facts) => Reason::Fallen,
        Some(_) if has_passed => Reason::Passed,
        _ if facts.overtaken_by.is_some() => Reason::BareCount,
        _ if is_unset => return write(facts, Reason::Unset),
        Some(last) if last.effect != Effect::Converted => Reason::SetLower,
        _ if facts.has_id => Reason::Unknown,
        _ => Reason::UnknownWithOtherId,
    };
    (Ruling::Left, reason)
}

fn has_fallen(facts: &Facts) -> bool {
    facts.has_shown_reading && facts.other_meter.is_none() && facts.has_pulse && facts.has_id
}

/// For a reading that nothing in the record speaks against.
fn write(facts: &Facts, reason: Reason) -> (Ruling, Reason) {
    // A dial from a later visit shows that the row's reading is an old one.
    if facts.dial != Dial::None {
        return (Ruling::Left, Reason::HasLaterDial);
    }
    if facts.has_pulse && facts.has_id && facts.count == facts.reading {
        return (Ruling::Done, Reason::HoldsReading);
    }
    let is_start = reason == Reason::Unset;
    let is_in_use = facts.count.as_ref().is_some_and(|count| !count.is_zero());
    let is_ahead = facts.exchange.as_ref().is_some_and(|exchange| exchange.date == Some(Ordering::Greater));
    let doubts = [
        (is_ahead, Reason::ExchangeAhead),
        (is_old_start(facts) && reason != Reason::Begun, Reason::OldStart),
        (is_start && facts.is_stopped, Reason::Stopped),
        (is_start && facts.is_tied && facts.counted.is_some() && !facts.reading_agrees, Reason::Drops),
        (is_start && facts.lacks_old_dial && is_in_use && !facts.reading_agrees, Reason::NoOldDial),
        (facts.damage.is_some() && is_in_use, Reason::DamagedHistory),
    ];
    first(doubts).map_or((Ruling::Write, reason), |doubt| (Ruling::Doubtful, doubt))
}

fn is_old_start(facts: &Facts) -> bool {
    facts.predecessor.as_ref().is_some_and(|predecessor| predecessor.had_this_reading)
}

/// What is lost if the row's reading is written as it stands, by the ruling or by consent.
pub(super) fn loss(facts: &Facts) -> Option<Loss> {
    facts.reading.as_ref()?;
    if is_old_start(facts) {
        return Some(Loss::Unknown);
    }
    if let Some(exchange) = facts.exchange.as_ref().filter(|exchange| !exchange.is_made) {
        let is_lost = exchange.is_well_beyond && exchange.date != Some(Ordering::Equal);
        return exchange.beyond.clone().filter(|_| is_lost).map(Loss::Counted);
    }
    let is_set_back = facts.has_shown_reading
        && facts.last.as_ref().is_some_and(|it| facts.count < Some(it.reading.clone()));
    let may_be_forgotten = facts.damage.is_some()
        && !facts.reading_agrees
        && facts.counted.is_none()
        && facts.count.as_ref().is_some_and(|count| !count.is_zero());
    if is_set_back || facts.is_stopped || may_be_forgotten {
        return Some(Loss::Unknown);
    }
    let counted = facts.counted.clone().filter(|_| facts.is_tied).map(Loss::Counted);
    // Writing an exchange once more does not make good what was lost since it was made.
    let is_unsure = facts.has_left_start || (facts.has_loss && facts.exchange.is_some());
    counted.or(is_unsure.then_some(Loss::Unknown)).filter(|_| !facts.reading_agrees)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::written::Setting;
    use crate::site::ledger::Predecessor;

    fn figure(cubic_metres: &str) -> Option<Figure> {
        Figure::parse(&format!("{cubic_metres} m³"))
    }

    /// A row with this `reading`, on an input that it has started at 45.12 m³ and that has counted 33.22 m³ since.
    fn in_service(reading: &str) -> Facts {
        Facts {
            count: figure("78.34"),
            reading: figure(reading),
            has_pulse: true,
            has_id: true,
            is_tied: true,
            is_reading_telling: true,
            last: figure("45.12").map(Setting::own_for_tests),
            has_shown_reading: reading == "45.12",
            counted: figure("33.22"),
            highest: figure("45.12"),
            ..Facts::default()
        }
    }

    fn exchange(facts: ExchangeFacts) -> Facts {
        let facts = ExchangeFacts { beyond: figure("1.54"), is_well_beyond: true, ..facts };
        Facts { exchange: Some(facts), ..in_service("0.03") }
    }

    #[test]
    fn a_row_that_has_counted_on_is_done() {
        assert_eq!(decide(&in_service("45.12")), Some((Ruling::Done, Reason::CountedOn)));
        let fallen = Facts { count: figure("2"), counted: None, ..in_service("45.12") };
        assert_eq!(
            (decide(&fallen), loss(&fallen)),
            (Some((Ruling::Left, Reason::Fallen)), Some(Loss::Unknown))
        );
    }

    #[test]
    fn a_corrected_start_is_doubtful_once_the_input_has_counted() {
        let corrected = in_service("145.12");
        assert_eq!(decide(&corrected), Some((Ruling::Doubtful, Reason::Drops)));
        assert_eq!(loss(&corrected), figure("33.22").map(Loss::Counted));
        let at_once = Facts { count: figure("45.12"), counted: None, ..corrected };
        assert_eq!((decide(&at_once), loss(&at_once)), (Some((Ruling::Write, Reason::Unset)), None));
    }

    #[test]
    fn only_a_telling_reading_makes_another_number_a_typo() {
        let renumbered = Facts { other_meter: Some("W-18".into()), ..in_service("45.12") };
        assert_eq!(decide(&renumbered), Some((Ruling::Done, Reason::Renumbered)));
        let new_meter = Facts { is_reading_telling: false, ..renumbered };
        assert_eq!(decide(&new_meter), Some((Ruling::Left, Reason::Passed)));
    }

    #[test]
    fn a_start_that_was_carried_forward_to_the_due_date_is_done() {
        assert_eq!(decide(&in_service("60")), Some((Ruling::Left, Reason::SetLower)));
        assert_eq!(
            decide(&Facts { is_due_value: true, ..in_service("60") }),
            Some((Ruling::Done, Reason::DueValue))
        );
    }

    #[test]
    fn a_late_exchange_loses_pulses_unless_its_date_says_whose_they_are() {
        let undated = exchange(ExchangeFacts::default());
        assert_eq!(decide(&undated), Some((Ruling::Write, Reason::Exchange)));
        assert_eq!(loss(&undated), figure("1.54").map(Loss::Counted));
        let dated = |date| ExchangeFacts { date: Some(date), ..ExchangeFacts::default() };
        assert!(exchange(dated(Ordering::Less)).exchange.unwrap().carries_over());
        assert_eq!(loss(&exchange(dated(Ordering::Equal))), None);
        assert_eq!(
            decide(&exchange(dated(Ordering::Greater))),
            Some((Ruling::Doubtful, Reason::ExchangeAhead))
        );
    }

    #[test]
    fn an_exchange_that_is_written_again_keeps_an_earlier_loss_open() {
        let made = exchange(ExchangeFacts { is_made: true, ..ExchangeFacts::default() });
        assert_eq!(loss(&Facts { has_loss: true, counted: None, ..made }), Some(Loss::Unknown));
    }

    #[test]
    fn a_spare_needs_todays_dial() {
        let predecessor = Some(Predecessor { had_this_reading: true, dials: Vec::new() });
        let spare = Facts { count: figure("0"), reading: figure("45.12"), predecessor, ..Facts::default() };
        assert_eq!(decide(&spare), Some((Ruling::Doubtful, Reason::OldStart)));
        assert_eq!(decide(&Facts { dial: Dial::Differs, ..spare }), Some((Ruling::Write, Reason::Spare)));
    }

    #[test]
    fn damaged_history_makes_a_write_to_a_counting_input_doubtful() {
        let damaged = Facts { reading: figure("45.12"), damage: Some("line 7".into()), ..Facts::default() };
        let with_count = |count| decide(&Facts { count: figure(count), ..damaged.clone() });
        assert_eq!(with_count("3"), Some((Ruling::Doubtful, Reason::DamagedHistory)));
        assert_eq!(with_count("0"), Some((Ruling::Write, Reason::Unset)));
    }

    #[test]
    fn a_dial_that_differs_is_offered_for_writing_only_after_a_loss() {
        let differs = Facts { dial: Dial::Differs, ..in_service("45.12") };
        assert_eq!(decide(&differs), Some((Ruling::Done, Reason::CountedOn)));
        assert_eq!(decide(&Facts { has_loss: true, ..differs }), Some((Ruling::Left, Reason::DialAfterLoss)));
    }
}
