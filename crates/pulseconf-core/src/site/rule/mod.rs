//! What a row asks of its input, and whether its meter is done, to be written, doubtful or left.
//!
//! A row's meter is its pulse value, reading, old reading, meter number and ID. These are written together or not at
//! all. `facts` gathers what is known, `decide` turns that into a ruling with its reason, and `reason` puts the reason
//! into words. This module turns the ruling into the writes that `apply` makes, with and without consent.

mod decide;
mod facts;
mod reason;

use mbus_proto::Date;

use super::ledger::Record;
use super::{Doubt, Point};
use crate::device::assistant::figure::Figure;
use crate::device::assistant::label::Amount;
use crate::device::input::Input;
use crate::device::model::Model;
use crate::plan::row::{CellProblem, Row};
use crate::plan::written::{Loss, Setting};
use crate::session::journal::RowStamp;
use crate::session::order::Order;
use crate::text;
use crate::text::Text;
use crate::values::settings::Settings;
pub(crate) use decide::Ruling;
use facts::{Dial, Facts};
pub(crate) use reason::{Reason, loss_text};

#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    /// All of the row, with its meter.
    pub order: Order,
    /// `None` for a row without a reading whose values are simply made so.
    pub ruling: Option<(Ruling, Reason)>,
    /// For a meter that is doubtful or left: why, and what would settle it.
    pub explanation: Option<Text>,
    /// The write of the meter, by the ruling or by consent.
    pub write: MeterWrite,
    /// The setting that did the row, if the record has that.
    pub setting: Option<Setting>,
    /// Today's dial, if the row has one that has not been used, and it agrees with the count.
    pub agreed_dial: Option<Figure>,
    /// For a row that is done: today's dial, if the count is behind it. A dial that is lower may be an old one.
    pub dial_ahead: Option<Figure>,
    /// Why the input may be a stranger, unless it has the row's ID or reading.
    pub doubt: Option<Text>,
    /// That the input counts for another meter, unless the row's is done or to be written.
    pub other_meter: Option<Text>,
}

/// What is sent if the row's meter is written, and what the journal has to keep of that.
#[derive(Clone, Debug)]
pub(crate) struct MeterWrite {
    pub order: Order,
    /// Today's dial, if that is written in place of the row's reading.
    pub dial: Option<Figure>,
    pub loss: Option<Loss>,
}

impl Verdict {
    /// Judges `row` on the day `today`, which is `None` if the computer's clock is beyond what a meter can have.
    pub fn of(
        point: &Point,
        row: &Row,
        (model, input): (&Model, &Input),
        record: &Record,
        today: Option<Date>,
    ) -> Result<Self, CellProblem> {
        let held = &input.settings;
        let order = whole_order(row, model, input, record)?;
        let facts = Facts::gather(row, input, &order, record, today);
        let ruling = decide::decide(&facts);
        let kind = ruling.map(|(ruling, _)| ruling);
        // Any unused input stands at 0.
        let is_told_apart =
            row.settings.id.is_some() || (kind == Some(Ruling::Done) && held.counter > Some(0));
        let doubt = match &point.doubt {
            Some(Doubt::Unconfirmed(doubt)) if !is_told_apart => Some(doubt.clone()),
            _ => None,
        };
        let is_open = |(ruling, _): &(Ruling, Reason)| matches!(ruling, Ruling::Doubtful | Ruling::Left);
        let dial = row.check_reading.as_ref();
        let dial_order = dial
            .filter(|_| facts.dial.can_be_written())
            .and_then(|dial| whole_order(&with_reading(row, dial), model, input, record).ok());
        let counts_on = matches!(ruling, Some((_, Reason::CountedOn | Reason::Renumbered)));
        Ok(Self {
            explanation: ruling.filter(is_open).map(|(ruling, reason)| reason.explain(ruling, &facts, row)),
            write: MeterWrite::of(&facts, ruling, order.clone(), dial_order.zip(dial)),
            setting: record.last().filter(|_| counts_on).cloned(),
            agreed_dial: dial.filter(|_| facts.dial == Dial::Agrees).map(Figure::from),
            dial_ahead: dial.map(Figure::from).filter(|dial| {
                kind == Some(Ruling::Done) && facts.dial == Dial::Differs && facts.count.as_ref() < Some(dial)
            }),
            other_meter: facts.other_meter.filter(|_| matches!(kind, None | Some(Ruling::Left))),
            order,
            ruling,
            doubt,
        })
    }

    pub fn is(&self, ruling: Ruling) -> bool {
        self.ruling.is_some_and(|(own, _)| own == ruling)
    }

    /// That the input counts for another meter, with its remedy, for a row without a ruling to give one.
    pub fn other_meter_to_settle(&self) -> Option<Text> {
        let other = self.other_meter.clone().filter(|_| self.ruling.is_none())?;
        Some(Text::join([other, text!("plan-other-meter-settle")], " "))
    }

    /// What is written to an input that holds `held` if the row's meter is not.
    pub fn without_meter(&self, row: &Row, model: &Model, held: &Settings) -> Order {
        if self.ruling.is_none() {
            return self.order.clone();
        }
        // Some models take the ID in a telegram of its own, which may not have arrived.
        let id = self.order.settings.id.filter(|_| self.is(Ruling::Done));
        let settings = Settings { counter: None, id, ..self.order.settings };
        let order = Order { keeps_reading: true, ..settings.into() };
        // The row may spell out another unit and ratio for the same pulse, which the reading has to survive.
        let is_respelt = self.is(Ruling::Done)
            && !row.settings.scale().is_empty()
            && order.resolve(model, held).1.is_none();
        if is_respelt { order } else { Order { settings: settings.without_scale(), ..order } }
    }

    /// What the record lacks of a row that is right as it is, as the row's `stamp` for the journal: that its meter has
    /// shown its reading, what the meter's number is, and that a dial has agreed.
    pub fn news(&self, stamp: RowStamp, held: &Settings) -> Option<RowStamp> {
        let dial = self.agreed_dial.as_ref().map(|dial| dial.text.to_string());
        let has_new_number =
            |setting: &Setting| !stamp.meter_number.is_empty() && setting.meter_number != stamp.meter_number;
        if self.is(Ruling::Done) && self.setting.as_ref().is_none_or(has_new_number) {
            let found = held.with(self.order.settings).reading().map(|reading| reading.to_string());
            return Some(RowStamp { sets_reading: true, found, dial, ..stamp });
        }
        (dial.is_some() && (self.is(Ruling::Done) || self.ruling.is_none()))
            .then_some(RowStamp { dial, ..stamp })
    }
}

impl MeterWrite {
    /// `order` sets the row's reading, and `by_dial` today's dial.
    fn of(
        facts: &Facts,
        ruling: Option<(Ruling, Reason)>,
        mut order: Order,
        by_dial: Option<(Order, &Amount)>,
    ) -> Self {
        let reason = ruling.map(|(_, reason)| reason);
        if let Some((mut order, dial)) = by_dial {
            order.is_forced = true;
            if facts.predecessor.is_some() {
                order.exchange = order.exchange.map(|exchange| exchange.on_another_adapter());
            }
            let loss = (facts.dial == Dial::Repeated).then_some(Loss::Unknown);
            return Self { order, dial: Some(dial.into()), loss };
        }
        let carries_over = facts.exchange.as_ref().is_some_and(facts::ExchangeFacts::carries_over);
        if carries_over {
            order.exchange = order.exchange.map(|exchange| exchange.carrying_over());
        }
        order.is_forced = carries_over || reason == Some(Reason::Begun);
        order.only_raises = order.exchange.is_none() && facts.has_pulse && !facts.is_from_the_factory;
        Self { order, dial: None, loss: decide::loss(facts).filter(|_| !carries_over) }
    }

    /// The write, with the row's `stamp` for the journal. `reading` is the row's.
    pub fn stamped(&self, stamp: RowStamp, reading: Option<Text>) -> Order {
        let is_later = self.dial.is_some() || self.order.exchange.as_ref().is_some_and(|it| it.carries_over);
        let stamp = RowStamp {
            sets_reading: true,
            found: reading.filter(|_| is_later).map(|reading| reading.to_string()),
            dial: self.dial.as_ref().map(|dial| dial.text.to_string()),
            dropped: self.loss.as_ref().map(|loss| loss.text().to_string()),
            ..stamp
        };
        Order { row: Some(stamp), ..self.order.clone() }
    }
}

/// All that `row` asks of `input`.
fn whole_order(row: &Row, model: &Model, input: &Input, record: &Record) -> Result<Order, CellProblem> {
    let mut order = row.order(model, &input.settings)?;
    order.settings.next_due_date.take_if(|due| has_fallen_due(input, *due));
    if order.settings.counter.is_none()
        && has_pulse(&input.settings, &order)
        && row.settings.scale().is_empty()
    {
        order.settings = order.settings.without_scale();
    }
    let made = record.taken().filter_map(|setting| setting.exchange.as_ref());
    order.exchange = order.exchange.map(|exchange| exchange.after(made));
    Ok(order)
}

fn with_reading(row: &Row, dial: &Amount) -> Row {
    let mut row = row.clone();
    (row.meter.reading, row.settings.counter) = (Some(dial.clone()), None);
    row
}

fn has_pulse(held: &Settings, order: &Order) -> bool {
    Figure::pulse(held).is_some() && Figure::pulse(held) == Figure::pulse(&held.with(order.settings))
}

/// Whether the device has passed `due`, and moved it on by whole years.
fn has_fallen_due(input: &Input, due: Date) -> bool {
    let (Some(next), Some(clock)) = (input.settings.next_due_date, input.settings.clock) else {
        return false;
    };
    let mut years = std::iter::successors(Some(due), |date| Some(date.next_year()));
    due <= clock.date() && years.find(|date| *date >= next) == Some(next)
}
