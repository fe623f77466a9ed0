//! What the edits on a sheet come to.

use std::collections::{BTreeMap, BTreeSet};

use super::order::Order;
use crate::device::Device;
use crate::device::input::Input;
use crate::device::sheet::{Review, Sheet};
use crate::text;
use crate::text::{Language, Text};
use crate::values::field::{Field, Value};
use crate::values::remark::Remark;
use crate::values::settings::Settings;

/// A device that was read, and what was typed over its values.
#[derive(Clone, Debug)]
pub struct Edits {
    /// As it was last read.
    pub device: Device,
    /// An input that the address does not reach, but that a write has to repeat values of.
    pub hidden: Option<Input>,
    /// By their input's number.
    pub sheets: BTreeMap<u8, Sheet>,
    /// The inputs whose reading is carried over to the sheet's unit and pulse value, unless a count is typed.
    carried: BTreeSet<u8>,
    /// The sheet that holds nothing but a finding's remedy, as it was filled in.
    proposed: Option<(u8, Sheet)>,
}

impl Edits {
    /// With nothing typed yet.
    pub fn new(device: Device, hidden: Option<Input>) -> Self {
        Self { device, hidden, sheets: BTreeMap::new(), carried: BTreeSet::new(), proposed: None }
    }

    /// Whether any sheet differs from its input.
    pub fn has_edits(&self) -> bool {
        self.device.inputs.iter().any(|input| self.review(input).has_edits())
    }

    /// Whether `device` is this one, perhaps with an ID whose write was never confirmed.
    pub fn is(&self, device: &Device) -> bool {
        let has_edited_id = |input: &Input| {
            let edited = self.review(input).change.id;
            edited.is_some() && device.input(input.number).is_ok_and(|found| found.settings.id == edited)
        };
        self.device.is_same(device)
            || (self.device.model == device.model && self.device.inputs.iter().any(has_edited_id))
    }

    /// Puts a newer read under the edits.
    pub fn rest_on(&mut self, device: Device) {
        for input in &self.device.inputs {
            self.sheets.entry(input.number).or_default().settle(&self.device, input);
        }
        self.device = device;
    }

    /// `input`, with what a write has to repeat of the one that the address does not reach.
    pub(super) fn whole(&self, input: &Input) -> Input {
        self.hidden.iter().fold(*input, Input::beside)
    }

    /// What is typed for input `number`.
    pub fn sheet(&self, number: u8) -> Sheet {
        self.sheets.get(&number).cloned().unwrap_or_default()
    }

    /// The sheet's write, with a carried count as it follows from the last read.
    pub fn review(&self, input: &Input) -> Review {
        let (mut sheet, carried) = (self.sheet(input.number), self.carried_count(input));
        carried.iter().for_each(|(count, _)| sheet.set(Value::Counter(*count), Language::English));
        let mut review = sheet.review(&self.device, &self.whole(input));
        if let Some((_, Some(loss))) = carried {
            let loss = Remark::new(Field::Counter, Text::join([loss, text!("reading-needed")], " "));
            review.write = Err(review.write.err().into_iter().flatten().chain([loss]).collect());
        }
        review
    }

    /// The count that keeps the reading under the sheet's unit and pulse value, if it is left to the write to
    /// work that out, and what it would lose.
    pub fn carried_count(&self, input: &Input) -> Option<(u64, Option<Text>)> {
        let order = self.carried.contains(&input.number).then(|| self.order(input))?;
        let (settings, loss) = order.resolve(self.device.model, &input.settings);
        Some((settings.counter.filter(|_| order.keeps_reading)?, loss))
    }

    /// What the sheet asks for. A carried count is no part of it, since it is stale by the time of the write.
    pub fn order(&self, input: &Input) -> Order {
        let typed = self.sheet(input.number).review(&self.device, &self.whole(input));
        let clock = self.sheet(input.number).text(input, Field::Clock, Language::English);
        let mut order = Order::from(typed.change).with_clock_as(&clock);
        if typed.change.unit.is_some() {
            // The sheet shows the pulse value beside the new unit, and has warned if it was left alone.
            let Settings { numerator, denominator, .. } = input.settings.with(typed.change);
            (order.settings.numerator, order.settings.denominator) = (numerator, denominator);
        }
        order.keeps_reading = self.carried.contains(&input.number) && !typed.is_edited(Field::Counter);
        order
    }

    /// Puts `settings` on the sheet of input `number`. Without a counter among them, it keeps its reading.
    pub fn fill(&mut self, number: u8, settings: Settings, language: Language) {
        let Ok(input) = self.device.input(number) else { return };
        let unit = self.review(input).change.unit.or(input.settings.unit);
        let sheet = self.sheets.entry(number).or_default();
        if settings.unit.is_some_and(|new| Some(new) != unit) {
            // A count that was typed for another unit would be wrong in this one.
            let mut stale = Sheet::default();
            stale.edit(Field::Counter, sheet.text(input, Field::Counter, language));
            sheet.forget(&stale);
        }
        settings.values().for_each(|value| sheet.set(value, language));
        if settings.counter.is_none() {
            self.carried.insert(number);
        }
    }

    /// Puts a finding's `remedy` on the sheet of input `number`. A clock is set to the time of writing.
    pub fn propose(&mut self, number: u8, remedy: Settings, language: Language) {
        let was_edited = self.has_own_edits();
        let mut values = remedy.filter(|value| value.field() != Field::Clock);
        if let (Ok(input), Some(_)) = (self.device.input(number), remedy.counter) {
            // The count is meant for the input's own scale, whatever has been typed over that.
            let scale = [Field::Unit, Field::Numerator, Field::Denominator];
            let is_scale =
                |value: &Value| scale.contains(&value.field()) && self.device.model.has(value.field());
            values = input.settings.filter(is_scale).with(values);
        }
        if !values.is_empty() {
            self.fill(number, values, language);
        }
        if remedy.clock.is_some() {
            self.sheets.entry(number).or_default().edit(Field::Clock, text!("sheet-now").render(language));
        }
        self.proposed = (!was_edited).then(|| (number, self.sheet(number)));
    }

    fn is_as_proposed(&self, number: u8) -> bool {
        self.proposed == Some((number, self.sheet(number)))
    }

    /// Whether there are edits besides a remedy that was filled in.
    pub fn has_own_edits(&self) -> bool {
        let mut inputs = self.device.inputs.iter();
        inputs.any(|input| self.review(input).has_edits() && !self.is_as_proposed(input.number))
    }

    /// Takes a remedy off its sheet, unless the user has added to it.
    pub fn drop_proposal(&mut self) {
        let number = self.proposed.as_ref().map(|(number, _)| *number);
        number
            .filter(|number| self.is_as_proposed(*number))
            .into_iter()
            .for_each(|number| self.discard(number));
    }

    /// Takes what was `sent`, and has been written, off the sheet of input `number`. What was typed since stays.
    pub fn forget(&mut self, number: u8, sent: &Sheet) {
        if self.sheet(number) == *sent {
            self.carried.remove(&number);
        }
        self.sheets.entry(number).or_default().forget(sent);
    }

    /// Empties all sheets.
    pub fn discard_all(&mut self) {
        self.sheets.clear();
        self.carried.clear();
    }

    /// Empties the sheet of input `number`.
    pub fn discard(&mut self, number: u8) {
        self.sheets.remove(&number);
        self.carried.remove(&number);
    }
}
