//! The plain facts about one row and its input, from which the ruling follows. Nothing is decided here.

use std::cmp::Ordering;

use mbus_proto::{Date, Dimension};
use num_traits::Zero;

use super::has_pulse;
use crate::device::assistant::Exchange;
use crate::device::assistant::figure::Figure;
use crate::device::assistant::fitting::dial_agrees;
use crate::device::assistant::label::Amount;
use crate::device::assistant::number::exact;
use crate::device::input::Input;
use crate::plan::row::Row;
use crate::plan::written::{Effect, Setting};
use crate::session::order::Order;
use crate::site::ledger::{Predecessor, Record};
use crate::text::Text;
use crate::values::settings::Settings;

/// New meters come from the test bench with up to so many pulses, so many of them share such a reading.
const PULSES_OF_A_NEW_METER: u8 = 100;
/// The same for a water meter, whose pulse may be a single litre.
const VOLUME_OF_A_NEW_METER: &str = "1 m³";

#[derive(Clone, Debug, Default)]
pub(super) struct Facts {
    /// What the input shows, and the row's reading.
    pub count: Option<Figure>,
    pub reading: Option<Figure>,
    pub has_pulse: bool,
    pub has_id: bool,
    /// The input has a count, and its multiplier is 0.
    pub is_stopped: bool,
    /// It has address 0, and the row gives it another.
    pub is_from_the_factory: bool,
    /// The row's reading is within a few pulses of the count.
    pub reading_agrees: bool,
    /// The reading is too high for a new meter's, and so identifies its meter.
    pub is_reading_telling: bool,
    /// The reading is what the input has stored on its last due date, since its count was last set.
    pub is_due_value: bool,
    pub dial: Dial,
    pub exchange: Option<ExchangeFacts>,
    /// The row names an old meter, and lacks its last dial.
    pub lacks_old_dial: bool,

    /// The row, or in a folder any of the site's lists, has been written to this input before.
    pub is_tied: bool,
    /// The last setting of the count by any job.
    pub last: Option<Setting>,
    /// The meter of that setting is known to have shown the row's reading, with the row's pulse value.
    pub has_shown_reading: bool,
    /// That the setting was for a meter with another number.
    pub other_meter: Option<Text>,
    /// What that meter has counted since its start.
    pub counted: Option<Figure>,
    /// The highest count that it is known to have had.
    pub highest: Option<Figure>,
    /// The row has started the input at this reading, and other work has set it since.
    pub has_left_start: bool,
    /// A write of this reading was begun, and the input has not taken it.
    pub is_begun: bool,
    /// The last write of other work, if the row has a count without a unit, or no reading and an outdated meter.
    pub overtaken_by: Option<Setting>,
    /// The row was written to another input, and this one has never been set.
    pub predecessor: Option<Predecessor>,
    /// Something was dropped from the count, and no dial has agreed since.
    pub has_loss: bool,
    /// What cannot be read of the history, as far as it is later than that setting.
    pub damage: Option<Text>,
    /// That is two settings of this input which do not know of each other.
    pub is_forked: bool,
}

/// The row's `check_reading`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Dial {
    /// It has none, or one that was used, and that the count has gone beyond.
    #[default]
    None,
    Agrees,
    Differs,
    /// It was used, and the count still agrees with it. Only the user knows whether the meter has stood still.
    Unmoved,
    /// The same, and the count is below it.
    Repeated,
    /// It differs, and cannot be a later dial of the meter that has shown the row's reading.
    Unfit,
}

impl Dial {
    pub fn can_be_written(self) -> bool {
        matches!(self, Self::Agrees | Self::Differs | Self::Unmoved | Self::Repeated)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct ExchangeFacts {
    /// That the input does not show the old dial, if so.
    pub not_old_dial: Option<Text>,
    /// The record has this exchange.
    pub is_made: bool,
    /// The input has the new meter's ID, and nothing says where it got that.
    pub is_renamed: bool,
    /// Its date, compared with today.
    pub date: Option<Ordering>,
    /// What the input has counted beyond the old dial, and whether that is more than a dial may be off by.
    pub beyond: Option<Figure>,
    pub is_well_beyond: bool,
    /// The record shows that the input was counting the old meter.
    pub was_on_old_meter: bool,
    /// Today's dial is the new meter's start with those pulses.
    pub is_borne_out: bool,
}

impl ExchangeFacts {
    /// Whether the pulses beyond the old dial are the new meter's.
    pub fn carries_over(&self) -> bool {
        self.date == Some(Ordering::Less)
            && !self.is_made
            && self.beyond.is_some()
            && (self.not_old_dial.is_none() || self.was_on_old_meter)
    }
}

impl Facts {
    /// `order` is all that `row` asks of `input`.
    pub fn gather(row: &Row, input: &Input, order: &Order, record: &Record, today: Option<Date>) -> Self {
        let (held, target) = (&input.settings, input.settings.with(order.settings));
        let (count, reading) = (Figure::count(held), order.settings.counter.and(Figure::count(&target)));
        let (last, has_id, has_pulse) = (record.last(), held.id == target.id, has_pulse(held, order));
        let exchange =
            order.exchange.as_ref().map(|it| exchange_facts(it, row, (held, &target), record, today));

        let has_shown = |setting: &Setting| {
            let Some(reading) = &reading else { return false };
            let is_rows = match &order.exchange {
                Some(exchange) => setting.exchange.as_ref().is_some_and(|made| exchange.is(made)),
                None => setting.is_own || setting.shown.contains(reading),
            };
            setting.effect == Effect::Set
                && is_rows
                && setting.has_shown(reading)
                && (has_id || setting.id == target.id)
                && (!row.has_pulse() || setting.pulse == Figure::pulse(&target))
        };
        let is_begun = |setting: &Setting| {
            setting.effect == Effect::Untaken
                && setting.is_own
                && reading.as_ref().is_some_and(|reading| setting.has_shown(reading))
        };
        let overtaken_by = match reading {
            Some(_) => record.taken().next_back().filter(|_| row.has_bare_count()),
            None => last.filter(|last| {
                (!has_id || Figure::pulse(held) != Figure::pulse(&target))
                    && record.last_write.is_none_or(|(time, _)| time <= last.time)
            }),
        };
        let due_value = input.due_counter.filter(|_| input.due_date.is_some());
        let is_due_current =
            record.outdated_due(input).is_none_or(|stored| stored.is_kept && held.unit == Some(stored.unit));
        Self {
            has_pulse,
            has_id,
            is_stopped: held.numerator == Some(0) && held.counter > Some(0),
            is_from_the_factory: held.primary.is_some_and(|it| it.get() == 0)
                && held.primary != target.primary,
            reading_agrees: row
                .meter
                .reading
                .as_ref()
                .is_some_and(|reading| dial_agrees(held, reading, None)),
            is_reading_telling: reading.as_ref().is_some_and(|reading| is_telling(reading, &target)),
            is_due_value: is_due_current
                && reading.is_some()
                && reading == Figure::count(&Settings { counter: due_value, ..*held }),
            dial: row.check_reading.as_ref().map_or(Dial::None, |dial| {
                judge_dial(
                    dial,
                    held,
                    reading.as_ref(),
                    record,
                    order.exchange.as_ref().zip(exchange.as_ref()),
                )
            }),
            exchange,
            lacks_old_dial: !row.old_meter_number.is_empty() && row.old_reading.is_none(),
            is_tied: record.is_started,
            last: last.or(record.taken().next_back()).cloned(),
            has_shown_reading: last.is_some_and(has_shown),
            other_meter: record.other_meter(row),
            counted: last.and_then(|last| count.as_ref()?.beyond(last.start(), held)),
            highest: reading.as_ref().and_then(|reading| record.highest(reading)).cloned(),
            has_left_start: last.is_some_and(|last| !last.is_own)
                && record
                    .taken()
                    .any(|it| it.is_own && reading.as_ref().is_some_and(|reading| it.has_shown(reading))),
            is_begun: record.settings.iter().rfind(|it| it.effect != Effect::Converted).is_some_and(is_begun),
            overtaken_by: overtaken_by.filter(|setting| !setting.is_own && record.is_known).cloned(),
            predecessor: record.predecessor.clone().filter(|_| record.taken().next().is_none()),
            has_loss: !record.losses.is_empty(),
            damage: record.damage.as_ref().map(|damage| damage.text()),
            is_forked: record.damage.as_ref().is_some_and(|damage| damage.only_id().is_some()),
            count,
            reading,
        }
    }
}

fn is_telling(reading: &Figure, target: &Settings) -> bool {
    let is_little_water = reading.dimension == Some(Dimension::Volume)
        && Some(reading) < Figure::parse(VOLUME_OF_A_NEW_METER).as_ref();
    let is_beyond_bench = |pulse: Figure| reading.value > pulse.value * exact(PULSES_OF_A_NEW_METER);
    !is_little_water && Figure::pulse(target).is_some_and(is_beyond_bench)
}

fn exchange_facts(
    exchange: &Exchange,
    row: &Row,
    (held, target): (&Settings, &Settings),
    record: &Record,
    today: Option<Date>,
) -> ExchangeFacts {
    let old = Figure::from(&exchange.old);
    let beyond = Figure::count(held).and_then(|count| count.beyond(&old, held));
    let carried = Settings { counter: exchange.carried_count(held, target), ..*target };
    ExchangeFacts {
        not_old_dial: exchange.doubt(held, target),
        is_made: record
            .taken()
            .any(|setting| setting.exchange.as_ref().is_some_and(|made| exchange.is(made))),
        // An ID that the input had at an earlier setting says nothing of this exchange.
        is_renamed: row.settings.id.is_some()
            && held.id == target.id
            && record.taken().next().is_none()
            && !row.is_by_its_id(),
        date: row.exchange_date.clone().and_then(Result::ok).zip(today).map(|(date, today)| date.cmp(&today)),
        is_well_beyond: beyond.is_some() && !dial_agrees(held, &exchange.old, None),
        beyond,
        was_on_old_meter: record.is_known
            && record.start(held).is_some_and(|it| it.is_own && it.reading <= old),
        is_borne_out: row.check_reading.as_ref().is_some_and(|dial| dial_agrees(&carried, dial, None)),
    }
}

fn judge_dial(
    dial: &Amount,
    held: &Settings,
    reading: Option<&Figure>,
    record: &Record,
    exchange: Option<(&Exchange, &ExchangeFacts)>,
) -> Dial {
    let shown = Figure::from(dial);
    if record.is_spent(dial, held) {
        return Dial::None;
    }
    // The old meter's count can look like the new dial after a roll-over.
    let shows_old_dial = exchange.is_some_and(|(_, facts)| facts.not_old_dial.is_none() && !facts.is_made);
    let (agrees, is_used) = (dial_agrees(held, dial, reading) && !shows_old_dial, record.has_used(dial));
    if agrees && !is_used {
        return Dial::Agrees;
    }
    // A dial that was left in the row from the old meter is far from anything that the new one can show yet.
    let may_be_old_meters = exchange.is_some_and(|(exchange, facts)| {
        let beyond = facts.beyond.as_ref().map_or_else(Zero::zero, |beyond| beyond.value.clone());
        let furthest = reading.map(|start| &start.value + beyond + exchange.tolerance(&start.value));
        !facts.is_made
            && (Figure::count(held).as_ref() >= Some(&shown) || dial_agrees(held, dial, None))
            && !facts.is_borne_out
            && record.predecessor.is_none()
            && furthest < Some(shown.value.clone())
    });
    let can_follow = !may_be_old_meters && reading.is_none_or(|reading| *reading <= shown);
    match (can_follow, is_used) {
        (false, false) => Dial::Unfit,
        (false, true) => Dial::None,
        (true, false) => Dial::Differs,
        (true, true) if agrees => Dial::Unmoved,
        (true, true) => Dial::Repeated,
    }
}
