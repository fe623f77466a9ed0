//! A site's history for people and scripts: one event for each input that was written or read.

use std::collections::HashMap;

use chrono::{DateTime, FixedOffset};
use mbus_proto::{Address, Id};
use serde::Serialize;

use crate::session::journal::damage::Damage;
use crate::session::journal::history::{Happening, Heard};
use crate::session::journal::{Entry, Operation, Outcome, Snapshot};
use crate::text;
use crate::text::Text;
use crate::values::exchanged::Exchanged;
use crate::values::field::Field;
use crate::values::settings::Settings;

/// What happened in a site.
#[derive(Clone, Debug, Default)]
pub struct Events {
    /// Oldest first.
    pub events: Vec<Event>,
    /// What cannot be read, in words.
    pub damage: Vec<Text>,
}

/// What happened to one input, or to the whole bus.
#[derive(Clone, Debug, Serialize)]
pub struct Event {
    time: DateTime<FixedOffset>,
    kind: Kind,
    operation: Option<Operation>,
    outcome: Option<Outcome>,
    port: String,
    model: Option<String>,
    input: Option<u8>,
    /// What the input held before.
    held: Option<Settings>,
    change: Option<Settings>,
    exchange: Option<Exchanged>,
    meter_number: Option<String>,
    /// Today's dial, if it was written or has agreed with the count.
    dial: Option<String>,
    /// What was sent or, for a reading, what was answered.
    telegrams: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    Operation,
    /// A row was found to need no write.
    Note,
    Reading,
}

impl Event {
    fn of_entry(entry: &Entry, found: Option<&Snapshot>) -> Self {
        let is_note = entry.operation == Operation::Write && entry.telegrams.is_empty();
        let stamp = entry.row.as_ref();
        Self {
            time: entry.time,
            kind: if is_note { Kind::Note } else { Kind::Operation },
            operation: Some(entry.operation),
            outcome: entry.end.as_ref().map(|end| end.outcome),
            port: entry.port.clone(),
            model: entry.model.clone(),
            input: found.map(|found| found.input),
            held: found.map(|found| found.settings),
            change: entry.change.filter(|_| !is_note),
            exchange: entry.exchange.clone(),
            meter_number: stamp.map(|stamp| stamp.meter_number.clone()).filter(|it| !it.is_empty()),
            dial: stamp.and_then(|stamp| stamp.dial.clone()),
            telegrams: entry.telegrams.clone(),
        }
    }

    fn of_reading(heard: &Heard, found: Option<&Snapshot>) -> Self {
        Self {
            time: heard.time,
            kind: Kind::Reading,
            operation: None,
            outcome: None,
            port: heard.port.clone(),
            model: Some(heard.model.clone()),
            input: found.map(|found| found.input),
            held: found.map(|found| found.settings),
            change: None,
            exchange: None,
            meter_number: None,
            dial: None,
            telegrams: heard.answers.clone(),
        }
    }

    /// What the input is taken to have held afterwards.
    fn left(&self) -> Option<Settings> {
        let change = self.change.filter(|_| self.outcome != Some(Outcome::Failed));
        Some(self.held?.with(change.unwrap_or_default()))
    }

    /// The titles of [`Self::cells`].
    pub fn titles() -> [Text; 5] {
        [
            text!("journal-time"),
            Field::Id.label(),
            text!("journal-operation"),
            text!("journal-result"),
            text!("history-values"),
        ]
    }

    /// Its line in a table.
    pub fn cells(&self) -> [Text; 5] {
        let id = self.held.and_then(|held| held.id).map_or_else(|| "-".into(), Text::from);
        let what = match (self.kind, self.operation) {
            (Kind::Note, _) => text!("journal-note"),
            _ if self.exchange.is_some() => text!("journal-exchange"),
            (_, Some(operation)) => operation.label(),
            (_, None) => text!("history-reading"),
        };
        let result = match self.kind {
            Kind::Operation => self.outcome.map_or_else(|| text!("journal-interrupted"), Outcome::label),
            Kind::Note | Kind::Reading => "".into(),
        };
        [Text::verbatim(self.time.format("%Y-%m-%d %H:%M")), id, what, result, self.values()]
    }

    fn values(&self) -> Text {
        let (held, change) = (self.held.unwrap_or_default(), self.change.unwrap_or_default());
        let after = held.with(change);
        let step = |from: Option<Text>, to: Option<Text>| Text::join(from.into_iter().chain(to), " → ");
        let mut parts = Vec::new();
        match change.counter.is_some() || !change.scale().is_empty() {
            true => parts.push(step(held.reading(), after.meaning())),
            false => parts.extend(held.reading()),
        }
        parts.extend(change.id.map(|id| text!("history-new-id", id = id)));
        parts.extend(change.primary.map(|primary| text!("history-new-primary", primary = primary.get())));
        parts.extend(self.meter_number.as_ref().map(|number| text!("history-meter", number = number)));
        Text::join(parts, "; ")
    }
}

impl Events {
    pub(super) fn of(happenings: &[Happening], damage: &[Damage], address: Address) -> Self {
        let mut events = Vec::new();
        for happening in happenings {
            match happening {
                Happening::Operation(entry) => {
                    events.extend(inputs(&entry.before, entry.input).map(|it| Event::of_entry(entry, it)));
                }
                Happening::Reading(heard) => {
                    events.extend(inputs(&heard.inputs, None).map(|it| Event::of_reading(heard, it)));
                }
            }
        }
        if address == Address::Any {
            return Self { events, damage: damage.iter().map(Damage::text).collect() };
        }
        let events = at_address(events, address);
        let concerns = |damage: &&Damage| {
            damage
                .only_id()
                .is_none_or(|id| events.iter().any(|it| it.left().and_then(|it| it.id) == Some(id)))
        };
        Self { damage: damage.iter().filter(concerns).map(Damage::text).collect(), events }
    }
}

/// The input with the number `only`, or else all. A broadcast has found none, and gives one `None`.
fn inputs(found: &[Snapshot], only: Option<u8>) -> impl Iterator<Item = Option<&Snapshot>> {
    let inputs = found.iter().filter(move |found| only.is_none_or(|number| number == found.input));
    inputs.map(Some).chain(found.is_empty().then_some(None))
}

/// The events of the inputs that are at `address` now or, if none is, of those that once were.
fn at_address(events: Vec<Event>, address: Address) -> Vec<Event> {
    // Each input is known by the position of its first event.
    let mut by_id = HashMap::<(Option<u8>, Option<Id>), usize>::new();
    let (mut owners, mut present) = (Vec::new(), HashMap::new());
    for (at, event) in events.iter().enumerate() {
        let (held, left) = (event.held.unwrap_or_default(), event.left().unwrap_or_default());
        let owner = by_id.remove(&(event.input, held.id)).unwrap_or(at);
        // A spare that is given the ID of the adapter which it replaces continues that one's history.
        let replaced = by_id.insert((event.input, left.id), owner);
        if let Some(replaced) = replaced {
            owners.iter_mut().filter(|it| **it == replaced).for_each(|it| *it = owner);
            present.remove(&replaced);
        }
        owners.push(owner);
        present.insert(owner, left);
    }
    let is_at = |held: &Settings| match address {
        Address::Primary(primary) => held.primary == Some(primary),
        _ => held.id.is_some() && held.id == super::tie::id_of(address),
    };
    let mut chosen: Vec<usize> = present.iter().filter(|(_, held)| is_at(held)).map(|(it, _)| *it).collect();
    if chosen.is_empty() {
        let once = events.iter().zip(&owners).filter(|(event, _)| event.held.as_ref().is_some_and(is_at));
        chosen.extend(once.map(|(_, owner)| *owner));
    }
    events
        .into_iter()
        .zip(owners)
        .filter(|(_, owner)| chosen.contains(owner))
        .map(|(event, _)| event)
        .collect()
}
