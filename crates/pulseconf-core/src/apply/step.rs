//! What a row does to the input that was found for it.

use crate::apply::job::{Job, Step};
use crate::device::assistant::fitting::{amount, worth};
use crate::device::prepare::Prepared;
use crate::plan::column::Column;
use crate::plan::row::{CellProblem, Row, misfit};
use crate::session::input_history;
use crate::session::journal::RowStamp;
use crate::session::order::Order;
use crate::site::item::{Item, State};
use crate::site::locate::Moved;
use crate::site::record::{Fate, History};
use crate::site::rule::{self, Counter, has_fallen_due};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind};
use crate::values::clock;
use crate::values::field::{Field, Value};
use crate::values::remark::Remark;
use crate::values::settings::Settings;

impl Job {
    /// Works out what `row` does to the job's input, into `item`.
    pub(crate) fn describe(
        &mut self,
        row: &Row,
        moved: Moved,
        history: &History<'_>,
        item: &mut Item,
    ) -> Result<(), Vec<CellProblem>> {
        let (model, held) = (self.device.model, self.input.settings);
        let order = row.order(model, &held).map_err(|fault| vec![fault])?;
        self.wanted = order.settings;
        item.notes
            .extend(row.meter.pulse.iter().chain(&row.meter.reading).map(|amount| amount.words.clone()));
        let is_new = history.last_of(row).is_none();
        item.in_use = self.other_use(row).filter(|_| is_new);

        let mut order = Order { row: Some(history.mark(row)), ..order };
        order.settings.next_due_date.take_if(|_| has_fallen_due(&self.input, &self.wanted));
        let fate = if self.wanted.counter.is_some() {
            history.fate(row, &order, model, &self.input)
        } else {
            Fate::Unused
        };
        let counter = self.wanted.counter.map(|_| rule::decide(&held, &order, &fate));
        let counter = match counter {
            // A dial from a later visit shows that the row's reading is an old one.
            Some(Counter::Set | Counter::Raise) if row.check_reading.is_some() => {
                Some(Counter::Undecided(text!("plan-counter-checked")))
            }
            counter => counter,
        };
        if matches!(counter, Some(Counter::Undecided(_))) && moved != Moved::Seemingly {
            self.alternative = self
                .step(row, Order { is_forced: true, ..order.clone() }, Some(Counter::Set), item.clone())
                .ok();
        }
        let is_begun = matches!(fate, Fate::NotTaken);
        let Step { order, item: described } =
            self.step(row, Order { is_forced: is_begun, ..order }, counter, item.clone())?;
        (self.order, *item) = (order, described);

        let earlier = match fate {
            Fate::Written(entry) => Some(entry),
            _ => history
                .last_of(row)
                .filter(|entry| self.wanted.counter.is_none() && !entry.telegrams.is_empty()),
        };
        if let Some(entry) =
            earlier.filter(|entry| item.state == State::Unchanged && !entry.telegrams.is_empty())
        {
            (item.before, item.state) = (input_history::before(entry), State::WrittenEarlier(entry.time));
            item.exchange.clone_from(&entry.exchange);
        }
        self.is_unrecorded = is_new && item.state == State::Unchanged;
        if moved == Moved::Seemingly {
            self.distrust(row, item);
        }
        Ok(())
    }

    /// The write for `order`, with its `counter` decided.
    fn step(
        &self,
        row: &Row,
        mut order: Order,
        counter: Option<Counter>,
        mut item: Item,
    ) -> Result<Step, Vec<CellProblem>> {
        let (model, held) = (self.device.model, self.input.settings);
        let [count, target] =
            [held, held.with(self.wanted)].map(|settings| settings.reading().unwrap_or_else(|| "?".into()));
        let is_at_reading = amount(&held) == amount(&held.with(self.wanted));
        let sets_reading =
            matches!(counter, Some(Counter::Set | Counter::Raise)) || (is_at_reading && counter.is_some());
        order.row = order.row.map(|mark| RowStamp { sets_reading, ..mark });
        match counter {
            None => {}
            Some(Counter::Raise) => order.only_raises = true,
            Some(Counter::Set) => {
                let is_lowered = amount(&held)
                    .zip(amount(&held.with(self.wanted)))
                    .is_some_and(|(old, new)| old.0 == new.0 && old.1 > new.1);
                item.notes.extend(
                    is_lowered.then(|| text!("plan-counter-lowered", count = count, target = target)),
                );
            }
            Some(Counter::Keep) => {
                item.notes.extend(
                    (!is_at_reading).then(|| text!("plan-counter-kept", count = count, target = target)),
                );
                order = self.without_counter(order, false);
            }
            Some(Counter::Undecided(doubt) | Counter::Spent(doubt)) => {
                item.notes.push(doubt.clone());
                item.doubt = Some(doubt);
                order = self.without_counter(order, true);
            }
        }

        let faults = |remarks: Vec<Remark>| -> Vec<CellProblem> {
            remarks.into_iter().map(|remark| (row.source(remark.field), remark.text)).collect()
        };
        let Prepared { change, target, .. } =
            self.device.prepare(&self.input, &order.resolve(model, &held).0).map_err(faults)?;
        if let Some((_, text)) = misfit(&target).filter(|_| change.unit.is_some() || change.medium.is_some())
        {
            let field = if self.wanted.medium.is_some() { Field::Medium } else { Field::Unit };
            // With both in the row, the file's check has said so.
            let is_known = row.settings.medium.is_some()
                && (row.settings.unit.is_some() || row.meter.check(row.settings.medium).is_err());
            return Err(if is_known { Vec::new() } else { vec![(row.source(field), text)] });
        }
        if change.counter.is_none() && order.exchange.is_none() {
            // A count that is right already must not be set back by the time that the row's turn comes.
            order.settings.counter = None;
        }

        (item.change, item.after) = (change, target);
        item.exchange = order.exchange.as_ref().map(|exchange| exchange.record(&held, &change));
        if change.is_empty() {
            item.state = if item.doubt.is_some() { State::CounterLeft } else { State::Unchanged };
        } else if self.device.is_protected() {
            item.after = held;
            item.state = State::Failed(Error::new(ErrorKind::Protected, text!("error-protected")));
        }
        Ok(Step { order, item })
    }

    /// `order` for an input that keeps its reading. It keeps its scale too if a pulse is worth the same
    /// anyway, or if the reading would not survive the new one. An exchange `in_doubt` may be meant for
    /// another input, which must not get the new meter's scale or ID.
    fn without_counter(&self, order: Order, in_doubt: bool) -> Order {
        let (model, held) = (self.device.model, self.input.settings);
        let is_held_back = in_doubt && order.exchange.is_some();
        let settings =
            Settings { counter: None, id: order.settings.id.filter(|_| !is_held_back), ..order.settings };
        let mut order = Order { settings, keeps_reading: true, exchange: None, ..order };
        if is_held_back
            || worth(&held) == worth(&held.with(settings))
            || order.resolve(model, &held).1.is_some()
        {
            order.settings = Settings { unit: None, numerator: None, denominator: None, ..settings };
        }
        order
    }

    /// The input is at the row's new address, and may be a stranger that has always been there.
    fn distrust(&mut self, row: &Row, item: &mut Item) {
        let (held, id) = (self.input.settings, self.input.header.secondary.id);
        let doubt = text!(
            "plan-unconfirmed",
            old = row.address,
            new = self.device.address,
            device = self.device.name(),
            id = id
        );
        let is_needed =
            |value: &Value| value.field() != Field::Clock || held.clock.is_none_or(clock::is_far_off);
        let is_told_apart =
            row.settings.id.is_some() || (self.wanted.counter.is_some() && item.doubt.is_none());
        let needs_write = !item.change.filter(is_needed).is_empty();
        (item.change, item.after, self.is_unrecorded) = (Settings::default(), held, false);
        item.state = match item.doubt {
            _ if needs_write => State::Failed(Error::new(ErrorKind::Silence, doubt)),
            Some(_) => State::CounterLeft,
            None if is_told_apart => State::Unchanged,
            None => {
                item.notes.push(doubt.clone());
                item.doubt = Some(doubt);
                State::Unconfirmed
            }
        };
    }

    /// That the input is counting something else than `row` describes.
    fn other_use(&self, row: &Row) -> Option<Text> {
        let (held, target) = (self.input.settings, self.input.settings.with(self.wanted));
        let quantity = |settings: &Settings| settings.unit?.size().map(|size| size.0);
        let differs = held.medium != target.medium
            || quantity(&held) != quantity(&target)
            || row.model.is_some_and(|model| model != self.device.model);
        let medium = Value::text_or_unset(held.get(Field::Medium));
        let reading = held.reading().filter(|_| differs && held.counter > Some(0))?;
        Some(text!("plan-in-use", model = self.device.model.label(), medium = medium, reading = reading))
    }

    /// The fault of a row that this computer has applied to another device. An address for new or single
    /// devices names none, so such a row may serve one after another unless it has a meter's reading.
    pub(crate) fn other_site(&self, row: &Row, history: &History<'_>) -> Option<CellProblem> {
        let is_pattern =
            [0, mbus_proto::Address::ANY].contains(&row.address.field()) && row.reading().is_none();
        let entry = history.other_device(row, self.device.model, &self.input).filter(|_| !is_pattern)?;
        let known = Value::text_or_unset(input_history::before(entry).get(Field::Id));
        let text = text!(
            "plan-other-device",
            known = known,
            found = self.device.name(),
            id = self.input.header.secondary.id
        );
        Some((Column::Address, text))
    }
}
