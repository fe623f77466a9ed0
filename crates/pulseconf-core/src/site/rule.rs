//! What a row asks of its input, and whether its meter is done, to be written or left.
//!
//! A row's meter is its pulse value, reading, old reading, meter number and ID. These are written together or not
//! at all. `decide` follows the table in docs/technician/plans.md, line by line.

use super::record::Record;
use super::{Doubt, Point};
use crate::device::assistant::figure::Figure;
use crate::device::assistant::fitting::dial_agrees;
use crate::device::input::Input;
use crate::device::model::Model;
use crate::plan::row::{CellProblem, Row};
use crate::plan::written::{Effect, Setting};
use crate::session::order::Order;
use crate::text;
use crate::text::Text;
use crate::values::settings::Settings;

/// What becomes of the meter of a row with a reading.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ruling {
    /// With the setting that did it, if the record has that.
    Done(Option<Box<Setting>>),
    Write,
    /// The record or the input speaks against the reading. The text says what would settle it.
    Left(Text),
    /// Left too, since nothing speaks for the reading or against it.
    Unknown(Text),
}

#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    /// All of the row, with its meter.
    pub order: Order,
    /// `None` for a row without a reading whose values are simply made so.
    pub ruling: Option<Ruling>,
    /// Why the input may be a stranger, unless it has the row's ID or reading.
    pub doubt: Option<Text>,
    /// That the input counts for another meter, unless the row's is done or to be written.
    pub other_meter: Option<Text>,
}

impl Verdict {
    pub fn of(
        point: &Point,
        row: &Row,
        model: &Model,
        input: &Input,
        record: &Record,
    ) -> Result<Self, CellProblem> {
        let held = &input.settings;
        let mut order = row.order(model, held)?;
        order.settings.next_due_date.take_if(|due| has_fallen_due(input, *due));
        if order.settings.counter.is_none() && has_pulse(held, &order) && row.settings.scale().is_empty() {
            order.settings = order.settings.without_scale();
        }
        let first = record.taken().filter_map(|setting| setting.exchange.as_ref());
        order.exchange = order.exchange.map(|exchange| exchange.after(first));
        let ruling = match order.settings.counter {
            Some(_) => Some(decide(row, held, &mut order, record)),
            None => overtaken(held, &order, record),
        };
        // Any unused input stands at 0.
        let is_told_apart =
            row.settings.id.is_some() || (matches!(ruling, Some(Ruling::Done(_))) && held.counter > Some(0));
        let doubt = match &point.doubt {
            Some(Doubt::Unconfirmed(doubt)) if !is_told_apart => Some(doubt.clone()),
            _ => None,
        };
        let other_meter =
            record.other_meter(row).filter(|_| !matches!(ruling, Some(Ruling::Write | Ruling::Done(_))));
        Ok(Self { order, ruling, doubt, other_meter })
    }

    /// That with its remedy, for a row without a ruling to give one.
    pub fn other_meter_to_settle(&self) -> Option<Text> {
        let other = self.other_meter.clone().filter(|_| self.ruling.is_none())?;
        Some(Text::join([other, text!("plan-other-meter-settle")], " "))
    }

    /// What is written without the user's consent to an input that holds `held`.
    pub fn granted(&self, row: &Row, model: &Model, held: &Settings) -> Order {
        let Some(ruling) = self.ruling.as_ref().filter(|ruling| **ruling != Ruling::Write) else {
            return self.order.clone();
        };
        // Some models take the ID in a telegram of its own, which may not have arrived.
        let id = self.order.settings.id.filter(|_| matches!(ruling, Ruling::Done(_)));
        let settings = Settings { counter: None, id, ..self.order.settings };
        let order = Order { keeps_reading: true, ..settings.into() };
        // The row may spell out another unit and ratio for the same pulse, which the reading has to survive.
        let is_respelt = matches!(ruling, Ruling::Done(_))
            && !row.settings.scale().is_empty()
            && order.resolve(model, held).1.is_none();
        if is_respelt { order } else { Order { settings: settings.without_scale(), ..order } }
    }
}

fn has_pulse(held: &Settings, order: &Order) -> bool {
    Figure::pulse(held).is_some() && Figure::pulse(held) == Figure::pulse(&held.with(order.settings))
}

/// A row that has lost its reading must not bring back the pulse value or ID of a meter that has gone since.
fn overtaken(held: &Settings, order: &Order, record: &Record) -> Option<Ruling> {
    let target = held.with(order.settings);
    let differs = held.id != target.id || Figure::pulse(held) != Figure::pulse(&target);
    let is_later =
        |last: &&Setting| !last.is_own && record.last_write.is_none_or(|(time, _)| time <= last.time);
    let last = record.last().filter(is_later).filter(|_| differs && record.is_known)?;
    Some(Ruling::Left(text!("plan-counter-overtaken", day = last.day())))
}

/// Rules on `order`, and notes in it how far the count may move before the write.
fn decide(row: &Row, held: &Settings, order: &mut Order, record: &Record) -> Ruling {
    let target = held.with(order.settings);
    let (count, Some(reading)) = (Figure::count(held), Figure::count(&target)) else { return Ruling::Write };
    let has_id = held.id == target.id;
    let is_set_up = has_pulse(held, order) && has_id;
    let is_exchange_in =
        |setting: &Setting| setting.exchange.as_ref().is_some_and(|made| row.has_exchange(made));
    let is_this = |setting: &Setting| {
        (if order.exchange.is_some() { is_exchange_in(setting) } else { setting.is_own })
            && setting.reading == reading
            && (has_id || setting.id == target.id)
            && (!row.has_pulse() || setting.pulse == Figure::pulse(&target))
            && setting.may_be_for(&row.meter_number)
    };
    let last = record.last();
    let made = last.filter(|last| last.effect == Effect::Set && is_this(last));
    if has_pulse(held, order) && made.is_some() && count.as_ref().is_some_and(|count| *count >= reading) {
        return Ruling::Done(made.cloned().map(Box::new));
    }
    let is_at_reading = count.as_ref() == Some(&reading);
    // The count that a replacement came with is no evidence, nor is one that other work has set for another meter.
    let is_anothers = |last: &Setting| {
        (last.effect == Effect::Replaced && last.reading == reading)
            || (!last.is_own && record.other_meter(row).is_some())
    };
    let is_exact = is_at_reading && !last.is_some_and(is_anothers);
    let agrees = row.check_reading.as_ref().is_some_and(|dial| dial_agrees(held, dial, Some(&reading)));
    // The old meter's count can look like the new dial after a roll-over.
    let shows_old_dial = order.exchange.as_ref().is_some_and(|old| old.doubt(held, &target).is_none());
    if is_set_up && (is_exact || (agrees && !shows_old_dial)) {
        return Ruling::Done(None);
    }

    let shown = count.as_ref().map_or_else(|| text!("value-unreadable"), |count| count.text.clone());
    let left = |why: Text| {
        let remedy = match order.exchange {
            Some(_) => text!("plan-exchange-left"),
            None if has_pulse(held, order) => text!("plan-counter-settle"),
            None => text!("plan-counter-settle-pulse"),
        };
        let why = [why.with("target", reading.text.clone())].into_iter().chain(record.other_meter(row));
        Text::join([text!("plan-counter-left", count = shown.clone()), Text::join(why, " "), remedy], " ")
    };
    // A dial from a later visit shows that the row's reading is an old one.
    let write = || match row.check_reading {
        Some(_) => Ruling::Left(Text::join(
            [text!("plan-counter-left", count = shown.clone()), text!("plan-counter-checked")],
            " ",
        )),
        None if is_set_up && is_at_reading => Ruling::Done(None),
        None => Ruling::Write,
    };
    let begun = record.settings.iter().rfind(|setting| setting.effect != Effect::Converted);
    let is_begun =
        |begun: &Setting| begun.effect == Effect::Untaken && begun.is_own && begun.reading == reading;
    if begun.is_some_and(is_begun) {
        let ruling = write();
        order.is_forced = true;
        return ruling;
    }
    if order.exchange.is_some() {
        // An ID that the input had at an earlier setting says nothing of this exchange.
        let is_renamed =
            row.settings.id.is_some() && has_id && record.taken().next().is_none() && !row.is_by_its_id();
        return match order.doubt(held) {
            _ if record.taken().any(is_exchange_in) => Ruling::Left(left(text!("plan-exchange-made"))),
            Some(doubt) => Ruling::Left(left(doubt)),
            None if is_renamed => Ruling::Left(left(text!("plan-exchange-renamed"))),
            None if record.other_meter(row).is_some() => {
                Ruling::Left(left(text!("plan-exchange-other-meter")))
            }
            None => write(),
        };
    }
    if let Some((highest, last)) = record
        .highest(&reading)
        .filter(|highest| **highest >= reading)
        .zip(last.or(record.taken().next_back()))
    {
        let why = match made {
            _ if last.effect == Effect::Replaced => text!("plan-counter-replaced"),
            Some(_) if is_set_up => text!("plan-counter-fallen"),
            _ => {
                text!("plan-counter-passed", highest = highest.text.clone(), last = last.reading.text.clone())
            }
        };
        return Ruling::Left(left(why.with("day", last.day())));
    }
    if let Some(later) =
        record.taken().next_back().filter(|it| !it.is_own && record.is_known && row.has_bare_count())
    {
        return Ruling::Left(left(text!("plan-counter-bare", day = later.day())));
    }
    let is_new = held.primary.is_some_and(|primary| primary.get() == 0) && held.primary != target.primary;
    if !has_pulse(held, order) || is_new || count.is_none_or(|count| count <= reading) {
        let ruling = write();
        order.only_raises = has_pulse(held, order) && !is_new;
        return ruling;
    }
    match last {
        Some(last) => Ruling::Left(left(text!(
            "plan-counter-set-lower",
            last = last.reading.text.clone(),
            day = last.day()
        ))),
        None if has_id => Ruling::Unknown(left(text!("plan-counter-unknown"))),
        None => Ruling::Left(left(text!("plan-counter-unknown"))),
    }
}

/// Whether the device has passed `due`, and moved it on by whole years.
fn has_fallen_due(input: &Input, due: mbus_proto::Date) -> bool {
    let (Some(next), Some(clock)) = (input.settings.next_due_date, input.settings.clock) else {
        return false;
    };
    let mut years = std::iter::successors(Some(due), |date| Some(date.next_year()));
    due <= clock.date() && years.find(|date| *date >= next) == Some(next)
}
