//! The write that a row's verdict comes to, and how the table of changes shows it.

use chrono::Local;

use crate::apply::job::{Job, Step};
use crate::device::assistant::figure::Figure;
use crate::device::prepare::Prepared;
use crate::plan::row::{CellProblem, Row, misfit};
use crate::plan::written::{Loss, day_of};
use crate::session::order::Order;
use crate::site::item::{Item, State};
use crate::site::ledger::Record;
use crate::site::rule::{Ruling, Verdict, loss_text};
use crate::site::tie::History;
use crate::site::{Doubt, Point};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind};
use crate::values::field::{Field, Value};
use crate::values::remark::Remark;
use crate::values::settings::Settings;
use crate::values::{clock, typed};

impl Job {
    /// Works out what the row does to the input that was found at `point`, into `item`. If it `asks`, a doubtful
    /// meter waits for consent.
    pub(crate) fn describe(
        &mut self,
        point: &Point,
        history: &History,
        asks: bool,
        item: &mut Item,
    ) -> Result<(), Vec<CellProblem>> {
        let (row, model, held) = (&self.row.clone(), self.device.model, self.input.settings);
        *item = Item { address: item.address, ..Item::of_input(&self.device, &self.input).in_row(point) };
        let record = Record::of(history, Some(row), model, &self.input);
        let verdict = Verdict::of(point, row, (model, &self.input), &record, typed::today());
        let verdict = verdict.map_err(|problem| vec![problem])?;
        let writes_meter = verdict.is(Ruling::Write) || (verdict.is(Ruling::Doubtful) && !asks);
        self.wanted = verdict.order.settings;
        item.notes
            .extend(row.meter.pulse.iter().chain(&row.meter.reading).map(|amount| amount.words.clone()));
        let other_meter = record.other_meter(row).filter(|_| writes_meter);
        item.in_use = self.other_use().filter(|_| !record.is_known).or(other_meter);
        item.notes.extend(verdict.other_meter_to_settle());
        if let Some(Doubt::Swapped(doubt)) = &point.doubt {
            item.notes.push(doubt.clone());
        }

        let (stamp, reading) =
            (history.stamp(row), self.wanted.counter.and(held.with(self.wanted).reading()));
        let with_meter = verdict.write.stamped(stamp.clone(), reading.clone());
        item.is_doubtful = verdict.is(Ruling::Doubtful);
        if writes_meter {
            item.warn(verdict.explanation.clone());
            note_loss(&verdict, row, item);
            Step { order: self.order, item: *item } = self.step(with_meter, item.clone())?;
        } else {
            let offer = verdict.dial_ahead.as_ref().filter(|_| verdict.write.dial.is_some());
            if verdict.explanation.is_some() || offer.is_some() {
                let mut consented = item.clone();
                note_loss(&verdict, row, &mut consented);
                self.alternative = self.step(Order { is_forced: true, ..with_meter }, consented).ok();
            }
            item.warn(offer.map(|dial| text!("plan-counter-behind", dial = dial.text.clone())));
            item.notes.extend(verdict.explanation.clone());
            item.doubt.clone_from(&verdict.explanation);
            let is_kept =
                verdict.is(Ruling::Done) && Figure::count(&held) != Figure::count(&held.with(self.wanted));
            if let Some((count, target)) = held.reading().zip(reading).filter(|_| is_kept) {
                item.notes.push(text!("plan-counter-kept", count = count, target = target));
            }
            if verdict.agreed_dial.is_none() {
                item.warn(record.losses.iter().map(|(time, loss)| loss_text(loss, day_of(*time), Some(row))));
            }
            let order = Order { row: Some(stamp.clone()), ..verdict.without_meter(row, model, &held) };
            Step { order: self.order, item: *item } = self.step(order, item.clone())?;
            if held.counter > Some(0) && Figure::pulse(&held) != Figure::pulse(&item.after) {
                item.warn([loss_text(&Loss::Unknown, day_of(Local::now().into()), Some(row))]);
            }
        }

        let earlier = match (&verdict.setting, verdict.ruling) {
            (Some(setting), _) => {
                let listed = verdict.order.exchange.as_ref();
                let listed = listed.map(|it| it.record(&Settings::default(), &Settings::default()));
                let made = setting.exchange.clone().filter(|it| it.difference.is_some());
                let exchange = made.map(|made| made.with_numbers(&row.old_meter_number, &row.meter_number));
                Some((setting.time, setting.before.unwrap_or(held), exchange.or(listed)))
                    .filter(|_| setting.before.is_some() || !record.is_journalled)
            }
            (_, None) => record.last_write.map(|(time, before)| (time, before, None)),
            _ => None,
        };
        if let Some((time, before, exchange)) = earlier.filter(|_| item.state == State::Unchanged) {
            (item.before, item.state, item.exchange) = (before, State::WrittenEarlier(time), exchange);
        }
        let is_untied = (item.state == State::Unchanged && !record.is_known)
            || (item.state.is_settled() && history.is_from_another_file(row));
        self.unrecorded = verdict.news(stamp.clone(), &held).or(is_untied.then_some(stamp));
        if let Some(Doubt::Unconfirmed(doubt)) = &point.doubt {
            self.distrust(doubt, verdict.doubt.is_some(), item);
        }
        Ok(())
    }

    fn step(&self, mut order: Order, mut item: Item) -> Result<Step, Vec<CellProblem>> {
        let (row, model, held) = (&self.row, self.device.model, self.input.settings);
        let problems = |remarks: Vec<Remark>| -> Vec<CellProblem> {
            remarks.into_iter().map(|remark| (row.source(remark.field), remark.text)).collect()
        };
        let Prepared { change, target, .. } =
            self.device.prepare(&self.input, &order.resolve(model, &held).0).map_err(problems)?;
        // The row is judged with its meter, whether or not that is written.
        let whole = target.with(self.wanted.scale());
        if let Some((_, text)) = misfit(&whole).filter(|_| whole.unit != held.unit || change.medium.is_some())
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
        (item.change, item.after, item.state) = (change, target, State::Pending);
        item.exchange = order.exchange.as_ref().map(|exchange| exchange.record(&held, &change));
        item.notes.extend(order.left_over.clone());
        if let Some((count, target)) = held.reading().zip(target.reading()).filter(|_| item.lowers_count()) {
            item.notes.push(text!("plan-counter-lowered", count = count, target = target));
        }
        if change.is_empty() {
            item.state = if item.doubt.is_some() { State::CounterLeft } else { State::Unchanged };
        } else if self.device.is_protected() {
            item.after = held;
            item.state = State::Failed(Error::new(ErrorKind::Protected, text!("error-protected")));
        }
        Ok(Step { order, item })
    }

    /// The input is at the row's new address, and may be a stranger that has always been there.
    fn distrust(&mut self, doubt: &Text, is_open: bool, item: &mut Item) {
        let held = self.input.settings;
        let is_needed =
            |value: &Value| value.field() != Field::Clock || held.clock.is_none_or(clock::is_far_off);
        let needs_write = !item.change.filter(is_needed).is_empty();
        (item.change, item.after, self.alternative) = (Settings::default(), held, None);
        // A row that passes for settled is tied, so that it stays so.
        self.unrecorded.take_if(|_| is_open || needs_write);
        item.state = match item.doubt {
            _ if needs_write => State::Failed(Error::new(ErrorKind::Silence, doubt.clone())),
            Some(_) => State::CounterLeft,
            None if is_open => State::Unconfirmed,
            None => State::Unchanged,
        };
        if is_open && !needs_write {
            item.notes.push(doubt.clone());
            item.doubt = Some(Text::join([doubt.clone()].into_iter().chain(item.doubt.take()), " "));
        }
    }

    /// That the input is counting something else than the row describes.
    fn other_use(&self) -> Option<Text> {
        let (held, target) = (self.input.settings, self.input.settings.with(self.wanted));
        let quantity = |settings: &Settings| settings.unit?.size().map(|size| size.0);
        let differs = held.medium != target.medium
            || quantity(&held) != quantity(&target)
            || self.row.model.is_some_and(|model| model != self.device.model);
        let medium = Value::text_or_unset(held.get(Field::Medium));
        let reading = held.reading().filter(|_| differs && held.counter > Some(0))?;
        Some(text!("plan-in-use", model = self.device.model.label(), medium = medium, reading = reading))
    }
}

/// Says what the write of the row's meter takes from today's dial, or drops.
fn note_loss(verdict: &Verdict, row: &Row, item: &mut Item) {
    item.notes.extend(
        verdict.write.dial.iter().map(|dial| text!("plan-counter-from-dial", dial = dial.text.clone())),
    );
    if verdict.write.order.exchange.as_ref().is_some_and(|exchange| exchange.carries_over) {
        item.notes.push(text!("plan-exchange-carried"));
    }
    if let Some(Err(cell)) = row.exchange_date.as_ref().filter(|_| row.old_reading.is_some()) {
        item.warn([text!("plan-no-exchange-date", typed = cell)]);
    }
    item.warn(verdict.write.loss.iter().map(|loss| loss_text(loss, day_of(Local::now().into()), Some(row))));
}
