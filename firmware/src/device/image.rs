//! The adapter's state as bytes, lowest first. A date that is not set is zeros.
//!
//! | Bytes | Content |
//! |---|---|
//! | 0 | the model's version, as in its answers |
//! | 1 | flags: tariff, long sampling, protection, storage error |
//! | 2–9 | clock (type F); the first port's due date and next due date (type G) |
//! | 10–49 | per input: address, ID (4), medium, VIF, counter (6), due-date counter (4), numerator, denominator − 1, remainder |
//! | 50–183 | per port: long answer, due date, next due date, date of the newest month, 15 months (4 each) |
//!
//! Format 1 ends after byte 49 and fills one record. Format 2, which only version 42 writes, fills four.

use mbus_proto::family::m2::Counter;
use mbus_proto::{Date, DateTime, Id, Medium, PrimaryAddress, Unit};

use super::record::Part;
use crate::adapter::State;
use crate::calendar::{Archive, Calendar};
use crate::{Adapter, Input, Model};

const BASIC: u8 = 1;
const WITH_MONTHS: u8 = 2;
const MAX_PARTS: usize = 4;

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Image {
    pub format: u8,
    pub parts: [[u8; Part::LEN]; MAX_PARTS],
}

impl Image {
    pub fn empty(format: u8) -> Self {
        Self { format, parts: [[0; Part::LEN]; MAX_PARTS] }
    }

    /// How many records an image fills; `None` for a format from the future.
    pub fn records(format: u8) -> Option<u8> {
        match format {
            BASIC => Some(1),
            WITH_MONTHS => Some(MAX_PARTS as u8),
            _ => None,
        }
    }

    pub fn new(adapter: &Adapter) -> Self {
        let has_months = adapter.model.is_version_42();
        let mut image = Self::empty(if has_months { WITH_MONTHS } else { BASIC });
        let mut free = image.parts.as_flattened_mut().iter_mut();
        let mut put = |bytes: &[u8]| bytes.iter().zip(&mut free).for_each(|(byte, place)| *place = *byte);
        let date = |date: Option<Date>| date.map_or([0; 2], Date::emit);

        let State {
            inputs,
            archives,
            calendar,
            tariff: [tariff, _],
            long_sampling,
            protected,
            storage_error,
        } = &adapter.state;
        let flags = [tariff, long_sampling, protected, storage_error];
        put(&[adapter.model.version(), flags.iter().rfold(0, |bits, &&set| bits << 1 | u8::from(set))]);
        put(&calendar.now.map_or([0; 4], DateTime::emit));
        put(&date(adapter.due_date()));
        put(&date(adapter.next_due_date()));
        for input in inputs {
            let [counter @ .., _, _] = input.counter.to_le_bytes();
            put(&[input.primary.get()]);
            put(&input.id.0.to_le_bytes());
            put(&[input.medium.0, input.unit.vif()]);
            put(&counter);
            put(&(input.due_counter as u32).to_le_bytes());
            put(&[input.numerator as u8, (input.denominator - 1) as u8, input.remainder as u8]);
        }
        for archive in archives.iter().filter(|_| has_months) {
            put(&[archive.long_answer.into()]);
            put([archive.due_date, archive.next_due_date, archive.newest].map(date).as_flattened());
            archive.months.iter().for_each(|count| put(&count.to_le_bytes()));
        }
        image
    }

    /// `None` for another format version or another model. Version 42 takes over from the older M2.
    pub fn state(&self, model: Model) -> Option<State> {
        let mut rest = Reader(self.parts.as_flattened());
        let [version, flags] = rest.take()?;
        let expected = match (self.format, model.is_version_42()) {
            (BASIC, true) => Model::PadPulsM2,
            (BASIC, false) | (WITH_MONTHS, true) => model,
            _ => return None,
        };
        let [tariff, long_sampling, protected, storage_error] = [0, 1, 2, 3].map(|bit| flags >> bit & 1 == 1);
        let calendar = Calendar { now: DateTime::parse(rest.take()?), interrupted: true };
        let shared = Archive { due_date: rest.date(), next_due_date: rest.date(), ..Archive::default() };
        let (mut inputs, mut archives) = (heapless::Vec::new(), heapless::Vec::new());
        for _ in 0..model.inputs() {
            inputs.push(rest.input().filter(|input| model.holds(input))?).ok()?;
        }
        for _ in 0..model.inputs() {
            archives.push(if self.format == WITH_MONTHS { rest.archive()? } else { shared }).ok()?;
        }
        let tariff = [tariff, false];
        let state = State { inputs, archives, calendar, tariff, long_sampling, protected, storage_error };
        (version == expected.version()).then_some(state)
    }
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.0.split_off(..N)?.try_into().ok()
    }

    fn date(&mut self) -> Option<Date> {
        Date::parse(self.take()?)
    }

    fn input(&mut self) -> Option<Input> {
        let [primary, id @ .., medium, vif] = self.take::<7>()?;
        let [a, b, c, d, e, f] = self.take()?;
        let [due_counter @ .., numerator, denominator, remainder] = self.take::<7>()?;
        Some(Input {
            primary: PrimaryAddress::new(primary)?,
            id: Id(u32::from_le_bytes(id)),
            medium: Medium(medium),
            unit: Unit::from_vif(vif)?,
            counter: u64::from_le_bytes([a, b, c, d, e, f, 0, 0]),
            due_counter: u32::from_le_bytes(due_counter).into(),
            numerator: numerator.into(),
            denominator: u16::from(denominator) + 1,
            remainder: remainder.into(),
        })
    }

    fn archive(&mut self) -> Option<Archive> {
        let mut archive = Archive {
            long_answer: self.take()? == [1],
            due_date: self.date(),
            next_due_date: self.date(),
            newest: self.date(),
            ..Archive::default()
        };
        for month in &mut archive.months {
            *month = Counter::new(u32::from_le_bytes(self.take()?).into())?.get() as u32;
        }
        Some(archive)
    }
}
