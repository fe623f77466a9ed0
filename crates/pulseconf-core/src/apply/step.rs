//! The write that a row's verdict comes to, and how the table of changes shows it.

use crate::apply::job::{Job, Step};
use crate::device::assistant::figure::Figure;
use crate::device::prepare::Prepared;
use crate::plan::row::{CellProblem, misfit};
use crate::session::journal::RowStamp;
use crate::session::order::Order;
use crate::site::item::{Item, State};
use crate::site::record::Record;
use crate::site::rule::{Ruling, Verdict};
use crate::site::tie::History;
use crate::site::{Doubt, Point};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind};
use crate::values::clock;
use crate::values::field::{Field, Value};
use crate::values::remark::Remark;
use crate::values::settings::Settings;

impl Job {
    /// Works out what the row does to the input that was found at `point`, into `item`.
    pub(crate) fn describe(
        &mut self,
        point: &Point,
        history: &History,
        item: &mut Item,
    ) -> Result<(), Vec<CellProblem>> {
        let (row, model, held) = (&self.row.clone(), self.device.model, self.input.settings);
        *item = Item { address: item.address, ..Item::of_input(&self.device, &self.input).in_row(point) };
        let record = Record::of(history, Some(row), model, &self.input);
        let verdict =
            Verdict::of(point, row, model, &self.input, &record).map_err(|problem| vec![problem])?;
        self.wanted = verdict.order.settings;
        item.notes
            .extend(row.meter.pulse.iter().chain(&row.meter.reading).map(|amount| amount.words.clone()));
        let other_meter = record.other_meter(row).filter(|_| verdict.ruling == Some(Ruling::Write));
        item.in_use = self.other_use().filter(|_| !record.is_known).or(other_meter);
        item.notes.extend(verdict.other_meter_to_settle());
        if let Some(Doubt::Swapped(doubt)) = &point.doubt {
            item.notes.push(doubt.clone());
        }

        let stamp = |sets_reading| Some(RowStamp { sets_reading, ..history.stamp(row) });
        let [count, target] = [held, held.with(self.wanted)].map(|settings| Figure::count(&settings));
        let (is_at_reading, has_reached) = (count == target, count >= target);
        match (&verdict.ruling, count.zip(target)) {
            (Some(Ruling::Left(doubt) | Ruling::Unknown(doubt)), _) => {
                let consented = Order { is_forced: true, row: stamp(true), ..verdict.order.clone() };
                self.alternative = self.step(consented, item.clone()).ok();
                item.notes.push(doubt.clone());
                item.doubt = Some(doubt.clone());
            }
            (Some(Ruling::Done(_)), Some((count, target))) if !is_at_reading => {
                item.notes.push(text!("plan-counter-kept", count = count.text, target = target.text));
            }
            _ => {}
        }
        let order =
            Order { row: stamp(verdict.ruling == Some(Ruling::Write)), ..verdict.granted(row, model, &held) };
        Step { order: self.order, item: *item } = self.step(order, item.clone())?;

        let earlier = match &verdict.ruling {
            Some(Ruling::Done(Some(setting))) => {
                let exchange = verdict
                    .order
                    .exchange
                    .as_ref()
                    .map(|it| it.record(&Settings::default(), &Settings::default()));
                let exchange = setting.exchange.clone().filter(|it| it.difference.is_some()).or(exchange);
                Some((setting.time, setting.before.unwrap_or(held), exchange))
                    .filter(|_| setting.before.is_some() || !record.is_journalled)
            }
            None => record.last_write.map(|(time, before)| (time, before, None)),
            _ => None,
        };
        if let Some((time, before, exchange)) = earlier.filter(|_| item.state == State::Unchanged) {
            (item.before, item.state, item.exchange) = (before, State::WrittenEarlier(time), exchange);
        }
        if verdict.ruling == Some(Ruling::Done(None)) && has_reached {
            let found = held.with(self.wanted).reading().map(|reading| reading.to_string());
            self.unrecorded = stamp(true).map(|stamp| RowStamp { found, ..stamp });
        } else if (item.state == State::Unchanged && !record.is_known)
            || (item.state.is_settled() && history.is_from_another_file(row))
        {
            self.unrecorded = stamp(false);
        }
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
