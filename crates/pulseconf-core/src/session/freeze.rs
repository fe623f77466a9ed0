//! Freezing: storing the present counts over the due-date values, which the journal has first.

use mbus_proto::{Address, Baud, Request};

use super::commands::held;
use super::{Done, Session};
use crate::device::Device;
use crate::device::input::Input;
use crate::session::journal::{Intent, Operation};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, Result};

/// A device that a broadcast was meant to freeze, and the key of its open entry in the journal.
pub(crate) struct Freezing {
    pub before: Device,
    key: String,
}

impl Session {
    /// What to ask before [`Self::freeze`]. A freeze acts on all ports, so this looks for those that the
    /// address does not reach, and says which were found and which were not.
    pub fn freeze_question(&mut self, known: &Device) -> Result<Text> {
        let siblings = self.ports_to_freeze(known)?;
        let found = siblings.iter().map(|sibling| text!("confirm-freeze-sibling", device = sibling.name()));
        let missing =
            missing_ports(known, &siblings).map(|input| text!("confirm-freeze-unfound", input = input));
        let question = text!("confirm-freeze", device = known.name());
        Ok(Text::join([question].into_iter().chain(found).chain(missing), "\n"))
    }

    /// Stores the present counts of all ports as their due-date values. The earlier ones go to the journal,
    /// as far as the ports can be found. Ask the user first.
    pub fn freeze(&mut self, known: &Device) -> Result<Done> {
        let siblings = self.ports_to_freeze(known)?;
        let before = self.read_again(known)?;
        let whole = before.joined(&siblings);

        let telegram = Request::Freeze.emit(before.address.field());
        let mut done = self.command(Operation::Freeze, &whole, telegram, |session, _| {
            frozen(&before, session.read_again(&before).map_err(Error::after_sending)?)
        })?;
        done.notes
            .extend(missing_ports(known, &siblings).map(|input| text!("note-freeze-unfound", input = input)));
        for sibling in &siblings {
            // A neighbour that did not freeze belongs to another device, and the real port was missed.
            if self.read_again(sibling).and_then(|after| frozen(sibling, after)).is_err() {
                done.notes.push(text!("note-freeze-not-sibling", device = sibling.name()));
            }
        }
        Ok(done)
    }

    fn ports_to_freeze(&mut self, known: &Device) -> Result<Vec<Device>> {
        match known.model.can_freeze() {
            true => self.siblings(known),
            false => Err(Error::invalid(text!("error-cannot-freeze", model = known.model.label()))),
        }
    }

    /// Freezes every device on the bus at once. None answers, so nothing is verified. Ask the user first.
    pub fn freeze_all(&mut self, baud: Baud) -> Result<()> {
        self.link.set_baud(baud)?;
        let telegram = Request::Freeze.emit(Address::BROADCAST);
        self.unverified(Operation::Freeze, &telegram, |session| Ok(session.link.broadcast(&telegram)?))
    }

    /// Journals the devices read as `before`, then freezes all at each of the `bauds`.
    pub(crate) fn begin_freeze(
        &mut self,
        before: Vec<Device>,
        bauds: impl IntoIterator<Item = Baud>,
    ) -> Result<Vec<Freezing>> {
        let begin = |before: Device| {
            let telegrams = vec![Request::Freeze.emit(Address::BROADCAST).to_string()];
            let intent = Intent::new(Operation::Freeze, Some(&before), telegrams);
            Ok(Freezing { key: self.journal.begin(&self.port, &intent)?, before })
        };
        let freezing = before.into_iter().map(begin).collect::<Result<_>>()?;
        bauds.into_iter().try_for_each(|baud| self.freeze_all(baud))?;
        Ok(freezing)
    }

    /// Checks one device of [`Self::begin_freeze`] against its read afterwards.
    pub(crate) fn end_freeze(&mut self, freezing: Freezing, after: &Result<Device>) -> Result<Done> {
        let result = after.clone().and_then(|after| frozen(&freezing.before, after));
        self.conclude(&freezing.key, result)
    }
}

/// The numbers of the ports that neither `device` nor its `siblings` show.
fn missing_ports(device: &Device, siblings: &[Device]) -> impl Iterator<Item = u8> {
    let is_missing =
        move |number: &u8| siblings.iter().chain([device]).all(|part| part.input(*number).is_err());
    (1..=device.model.inputs).filter(is_missing)
}

fn frozen(before: &Device, after: Device) -> Result<Done> {
    let all = before.is_same(&after)
        && before.inputs.iter().zip(&after.inputs).all(|(before, after)| is_frozen(before, after));
    held(all, before, after, text!("done-frozen"), text!("error-not-frozen"))
}

/// Whether the stored count and date are from between the two reads.
fn is_frozen(before: &Input, after: &Input) -> bool {
    let (from, to, stored) = (before.settings.counter, after.settings.counter, after.due_counter);
    let counted = if from <= to { (from..=to).contains(&stored) } else { stored >= from || stored <= to };
    let today = |input: &Input| input.settings.clock.is_none_or(|clock| Some(clock.date()) == after.due_date);
    counted && (today(before) || today(after))
}
