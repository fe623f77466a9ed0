//! A write, always: check, read again, journal, send what changed, read back and compare.

use std::time::Duration;

use mbus_link::Habit;
use mbus_proto::Address;

use super::checks::resolved;
use super::input_history::{is_verified, writes_to};
use super::order::Order;
use super::{Done, Session};
use crate::device::Device;
use crate::device::compare::Comparison;
use crate::device::input::Input;
use crate::device::model::Scope;
use crate::device::prepare::Prepared;
use crate::session::journal::{Intent, Operation, Outcome};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::values::field::{Field, Value};
use crate::values::settings::Settings;

/// Whether a write is read back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verify {
    /// Read back and compare.
    Always,
    /// Only if the acknowledgement is missing; the outcome is otherwise unverified.
    IfUnacknowledged,
}

/// A write under way.
struct Write<'a> {
    before: &'a Device,
    input: &'a Input,
    prepared: &'a Prepared,
    /// The inputs that the telegram reaches although the address does not show them.
    hidden: &'a [Input],
    started: Duration,
    /// The device has been opened for the first telegram.
    is_open: bool,
}

impl Write<'_> {
    fn comparison(&self, now: Duration) -> Comparison<'_> {
        let elapsed = now.saturating_sub(self.started);
        Comparison { model: self.before.model, written: self.input, prepared: self.prepared, elapsed }
    }

    /// The address in use, as the write moves it.
    fn new_address(&self) -> Address {
        self.prepared.change.address_after(self.before.address)
    }

    /// The device as it is if it took the write.
    fn assumed(&self) -> Device {
        let comparison = self.comparison(self.started);
        let assume = |input: &Input| {
            let mut assumed = Input { settings: comparison.expected(input), ..*input };
            assumed.header.secondary = input.secondary_after(&assumed.settings);
            assumed
        };
        let inputs = self.before.inputs.iter().map(assume).collect();
        Device { address: self.new_address(), inputs, ..self.before.clone() }
    }
}

impl Session {
    /// Writes `wanted` to input `number` of the device that was read as `known`.
    ///
    /// Fails without writing if a value is invalid, if another device or several answer, if the device
    /// was changed since it was read, if it is protected, or if it would become another's twin. After a
    /// failed comparison the error holds the device as it is now.
    pub fn write(&mut self, known: &Device, number: u8, wanted: &Settings, verify: Verify) -> Result<Done> {
        self.fulfil(known, number, &Order::from(*wanted), verify)
    }

    /// The same for an `order`. What that takes from the input's count comes from the last read before the
    /// telegram.
    pub fn fulfil(&mut self, known: &Device, number: u8, order: &Order, verify: Verify) -> Result<Done> {
        let known_input = known.input(number)?;
        let change = known.prepare(known_input, &order.resolve(known.model, &known_input.settings).0)?.change;
        self.refuse_twin(known, known_input, &change)?;

        let started = self.link.now();
        let hidden = self.hidden_inputs(known, number)?.0;
        let other = self.unit_holder(known, known_input, &hidden)?;
        let before = self.read_again(known)?;
        let input = &other.iter().fold(*before.input(number)?, Input::beside);
        if let Some(field) = changed_setting(known_input, input) {
            let text = text!("error-changed", field = field.label());
            return Err(Error::new(ErrorKind::OtherDevice, text).with_device(before));
        }
        // The time is taken after all waits, and nothing then comes between that and the telegram.
        let is_open = order.has_clock_of_now() && self.open_for_writing(&before)?;
        let (wanted, loss) = resolved(order, &before, input)?;
        let prepared = before.prepare(input, &wanted)?;
        if prepared.telegrams.is_empty() {
            return Ok(Done::new(Outcome::Unchanged, &before, before.clone(), text!("done-unchanged")));
        }
        if before.is_protected() {
            return Err(Error::new(ErrorKind::Protected, text!("error-protected")).with_device(before));
        }

        let exchange = order.exchange.clone().map(|exchange| {
            let journal = self.journal.writes_near(&self.port, &before).unwrap_or_default();
            let earlier =
                writes_to(&journal, before.model, input).into_iter().filter(|entry| is_verified(entry));
            exchange
                .after(earlier.filter_map(|entry| entry.exchange.as_ref()))
                .record(&input.settings, &prepared.change)
        });
        let intent = Intent {
            change: Some((number, prepared.change)),
            exchange: exchange.clone(),
            row: order.row.clone(),
            source: order.row.is_none().then_some(order.source),
            ..Intent::new(
                Operation::Write,
                Some(&before),
                prepared.telegrams.iter().map(ToString::to_string).collect(),
            )
        };
        self.forget_silence(&prepared.change);
        let write = Write { before: &before, input, prepared: &prepared, hidden: &hidden, started, is_open };
        let mut done = self.journalled(&intent, |session| session.carry_out(&write, verify))?;
        done.notes.extend(loss);
        Ok(Done { change: prepared.change, telegrams: prepared.telegrams, exchange, ..done })
    }

    /// The input of `known` that its address does not reach but its telegrams do. [`Input::beside`] it,
    /// [`Device::prepare`] builds what [`Self::preview`] does, without the bus.
    pub fn hidden_input(&mut self, known: &Device) -> Result<Option<Input>> {
        let Some(input) = known.inputs.first() else { return Ok(None) };
        let hidden = self.hidden_inputs(known, input.number)?.0;
        self.unit_holder(known, input, &hidden)
    }

    /// The input whose unit a write to `input` has to repeat, if the address does not show it.
    fn unit_holder(&mut self, known: &Device, input: &Input, hidden: &[Input]) -> Result<Option<Input>> {
        match hidden.first() {
            None if known.model.driver.repeats_other_unit() && known.inputs.len() == 1 => {
                self.like_sibling(known, input).map(Some)
            }
            other => Ok(other.copied()),
        }
    }

    fn carry_out(&mut self, write: &Write<'_>, verify: Verify) -> Result<Done> {
        let acknowledged = self.send_all(write).map_err(Error::after_sending)?;
        if acknowledged && verify == Verify::IfUnacknowledged {
            return Ok(Done::new(
                Outcome::Unverified,
                write.before,
                write.assumed(),
                text!("done-unverified"),
            ));
        }

        let mut notes = Vec::new();
        let after = self.find_again(write, &mut notes).map_err(Error::after_sending)?;
        let written = *after.input(write.input.number)?;
        let (hidden, doubt) = self.hidden_inputs(&after, written.number).map_err(Error::after_sending)?;
        let is_new = write.hidden.len() < hidden.len();
        notes.extend(doubt.or(is_new.then(|| text!("note-other-input-unchecked"))));

        let comparison = write.comparison(self.link.now());
        let mut mismatches = Vec::new();
        for now in after.inputs.iter().chain(&hidden) {
            let mut earlier = write.before.inputs.iter().chain(write.hidden);
            if let Some(earlier) = earlier.find(|earlier| earlier.number == now.number) {
                mismatches.extend(comparison.mismatches(earlier, now));
            }
        }
        if !mismatches.is_empty() {
            let headline =
                if acknowledged { text!("error-not-held") } else { text!("error-not-held-unacknowledged") };
            let by_id = matches!(write.before.address, Address::Secondary(_));
            let remedies = by_id
                .then(|| text!("error-not-held-diverted"))
                .into_iter()
                .chain([text!("error-not-held-remedy")]);
            let lines = [headline].into_iter().chain(mismatches).chain(remedies);
            let fault = self.line_fault().filter(|_| !acknowledged);
            return Err(
                Error::new(ErrorKind::NotHeld, Text::join(lines.chain(fault), "\n")).with_device(after)
            );
        }

        if !acknowledged {
            notes.push(text!("note-acknowledgement-lost"));
        }
        if let (Some(set), Some(now)) = (write.prepared.change.counter, written.settings.counter)
            && set != now
        {
            notes.push(text!("note-counter-moved", set = set, now = now));
        }
        Ok(Done { notes, ..Done::new(Outcome::Verified, write.before, after, text!("done-written")) })
    }

    /// Sends each telegram once: a repeat could set a counter back, or reach the next owner of an address.
    fn send_all(&mut self, write: &Write<'_>) -> Result<bool> {
        let mut acknowledged = true;
        let (model, number) = (write.before.model, write.input.number);
        for (telegram, index) in write.prepared.telegrams.iter().zip(0..) {
            if model.driver.select(number).contains(telegram) {
                // What follows would reach another port if this one were not really chosen.
                self.request_port(model, number)?;
                continue;
            }
            if index > 0 || !write.is_open {
                self.open_for_writing(write.before)?;
            }
            acknowledged &= self.send_tolerantly(telegram)?;
        }
        Ok(acknowledged)
    }

    /// Waits until `device` can hear a telegram, and says whether it was opened for that. A meter that has just been read
    /// may rest, and opening it waits for that.
    fn open_for_writing(&mut self, device: &Device) -> Result<bool> {
        let may_rest =
            self.link.habits().may_have(device.address, Habit::Rest) && device.address != Address::Any;
        let opens = device.model.driver.counts_frames() || may_rest;
        if opens {
            self.link.open(device.address).map_err(|error| self.explain(error))?;
        }
        self.link.await_ear(device.address)?;
        Ok(opens)
    }

    /// Looks for the written input where it should be now, then where it was.
    fn find_again(&mut self, write: &Write<'_>, notes: &mut Vec<Text>) -> Result<Device> {
        let (old, new) = (write.input.header.secondary, write.input.secondary_after(&write.prepared.change));
        let (old_address, new_address) = (write.before.address, write.new_address());
        let mut places = vec![new_address];
        for place in [old_address, new.into(), old.into()] {
            if !places.contains(&place) {
                places.push(place);
            }
        }

        let (mut first_failure, mut stranger) = (None, None);
        if let Some(needs_reset) = self.experience.needs_reset.get(&old_address).copied() {
            self.experience.needs_reset.insert(new_address, needs_reset);
        }
        for place in places {
            let read = match place == old_address && place == new_address && old == new {
                true => self.read_opened(write.before),
                false => self.read(place, Some(write.before.baud)),
            };
            let device = match read {
                Ok(device) => device,
                Err(error) if error.is_no_answer() => {
                    first_failure.get_or_insert(error);
                    continue;
                }
                Err(error) => return Err(error),
            };
            match device.input(write.input.number).map(|input| input.header.secondary) {
                Ok(found)
                    if found.manufacturer == old.manufacturer && [old.id, new.id].contains(&found.id) =>
                {
                    if first_failure.is_some_and(|error| error.kind() == ErrorKind::Collision) {
                        notes.push(text!("note-address-shared", address = new_address));
                    }
                    return Ok(device);
                }
                // It may be ours with a garbled ID, which the comparison then reports.
                Ok(_) if place == old_address => stranger = Some(device),
                _ => {}
            }
        }
        stranger.ok_or_else(|| first_failure.unwrap_or_else(|| mbus_link::Error::Silence.into()))
    }

    /// The inputs that a telegram to input `number` reaches although the address does not show them, and
    /// what to say if they cannot be told for certain.
    fn hidden_inputs(&mut self, device: &Device, number: u8) -> Result<(Vec<Input>, Option<Text>)> {
        let model = device.model;
        if model.scope(Field::Primary) != Some(Scope::Device)
            || device.inputs.len() == usize::from(model.inputs)
        {
            return Ok((Vec::new(), None));
        }
        let found = self.siblings(device)?;
        let doubt = match found.first() {
            None => Some(text!("note-other-input-unchecked")),
            Some(neighbour) if !neighbour.is_same(device) => {
                Some(text!("note-other-input-guessed", device = neighbour.name()))
            }
            Some(_) => None,
        };
        let inputs = found.into_iter().flat_map(|found| found.inputs);
        Ok((inputs.filter(|other| other.number != number).collect(), doubt))
    }
}

/// A setting that differs between two reads although it does not move by itself.
fn changed_setting(known: &Input, fresh: &Input) -> Option<Field> {
    let differs = |value: &Value| fresh.settings.get(value.field()) != Some(*value);
    known.settings.fixed().values().find(differs).map(Value::field)
}
