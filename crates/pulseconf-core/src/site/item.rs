//! What is to happen to one input, or has.

use chrono::{DateTime, FixedOffset};
use mbus_proto::Address;
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::device::Device;
use crate::device::assistant::figure::Figure;
use crate::device::finding::Finding;
use crate::device::input::Input;
use crate::device::model::Model;
use crate::plan::written::Written;
use crate::session::Done;
use crate::session::journal::Outcome;
use crate::site::Point;
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, Result};
use crate::values::exchanged::Exchanged;
use crate::values::settings::Settings;
use crate::values::typed;

/// How far an input has got.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum State {
    /// There is something to write, and it has not been tried.
    Pending,
    /// Written, read back and compared.
    Verified,
    /// Written at this time according to the journal, and read now with those values.
    WrittenEarlier(DateTime<FixedOffset>),
    /// Read, with nothing to write.
    Unchanged,
    /// It holds everything but the counter, which was left alone because it may have been set before.
    CounterLeft,
    /// Sent, and not read back.
    Unverified,
    /// Not reached, not written, or not held.
    Failed(Error),
    /// An input at the row's new address holds its values, and nothing shows that it is the row's.
    Unconfirmed,
    /// Read by a check, which never writes.
    Checked,
}

impl State {
    /// The name in JSON.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Pending => "pending",
            Self::Verified => "verified",
            Self::WrittenEarlier(_) => "written-earlier",
            Self::Unchanged => "unchanged",
            Self::CounterLeft => "counter-left",
            Self::Unverified => "unverified",
            Self::Failed(_) => "failed",
            Self::Unconfirmed => "unconfirmed",
            Self::Checked => "checked",
        }
    }

    /// The name for people.
    pub fn label(&self) -> Text {
        match self {
            Self::Pending => text!("report-pending"),
            Self::Verified => Outcome::Verified.label(),
            Self::WrittenEarlier(_) => text!("report-written-earlier"),
            Self::Unchanged => Outcome::Unchanged.label(),
            Self::CounterLeft => text!("report-counter-left"),
            Self::Unverified => Outcome::Unverified.label(),
            Self::Failed(_) => Outcome::Failed.label(),
            Self::Checked => text!("report-checked"),
            Self::Unconfirmed => text!("report-unconfirmed"),
        }
    }

    /// Whether the input is known to hold all that it should.
    pub fn is_settled(&self) -> bool {
        matches!(self, Self::Verified | Self::WrittenEarlier(_) | Self::Unchanged | Self::Checked)
    }
}

/// One input in a table of changes, a list of results or a report.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// Its row in a plan, as a spreadsheet numbers it.
    pub row: Option<usize>,
    /// Where its meter is, in the user's words.
    pub location: String,
    /// Where it was looked for.
    pub address: Address,
    /// `None` if it was not found.
    pub model: Option<&'static Model>,
    /// From 1.
    pub input: Option<u8>,
    /// What it held; empty if it was not found.
    pub before: Settings,
    /// What is to be written, or was.
    pub change: Settings,
    /// What it holds now or, while pending, is to hold; empty if that is not known.
    pub after: Settings,
    /// How far it has got.
    pub state: State,
    /// How its cells were understood, and warnings.
    pub notes: Vec<Text>,
    /// Those of the notes that warn.
    pub warnings: Vec<Text>,
    /// What was wrong with the input when it was last read.
    pub findings: Vec<Finding>,
    /// What could not be decided, and what would settle it. It is among the notes too.
    pub doubt: Option<Text>,
    /// That the input is already in use for something else than its row describes.
    pub in_use: Option<Text>,
    /// The number of its meter, in the user's words.
    pub meter_number: String,
    /// The exchange of its meter that is to be written, or was.
    pub exchange: Option<Exchanged>,
    /// Its cell in the plan's column `written`, after a run.
    pub(crate) written: Option<Written>,
    /// Writing its row's reading would drop counted pulses, or rest on a history that cannot be read.
    pub is_doubtful: bool,
}

impl Item {
    pub(crate) fn at(address: Address) -> Self {
        let (row, location, model, input, before, change, after, notes) = Default::default();
        let (warnings, findings, doubt, in_use, meter_number, exchange) = Default::default();
        let state = State::Pending;
        Self {
            row,
            location,
            address,
            model,
            input,
            before,
            change,
            after,
            state,
            notes,
            warnings,
            findings,
            doubt,
            in_use,
            meter_number,
            exchange,
            written: None,
            is_doubtful: false,
        }
    }

    /// For `point`, before anything is known of its input.
    pub(crate) fn of_point(point: &Point) -> Self {
        let state = point.device.as_ref().err().cloned().map_or(State::Pending, State::Failed);
        Self { input: point.input, state, ..Self::at(point.address) }.in_row(point)
    }

    /// With what the row of `point` says of it.
    pub(crate) fn in_row(self, point: &Point) -> Self {
        let Some(row) = point.row.clone() else { return self };
        Self { row: Some(row.number), location: row.location, meter_number: row.meter_number, ..self }
    }

    /// Whether its change sets the count to a lower reading.
    #[doc(hidden)]
    pub fn lowers_count(&self) -> bool {
        let [before, after] = [self.before, self.after].map(|settings| Figure::count(&settings));
        self.change.counter.is_some() && before.zip(after).is_some_and(|(before, after)| before > after)
    }

    pub(crate) fn of_input(device: &Device, input: &Input) -> Self {
        let (model, held) = (Some(device.model), input.settings);
        Self {
            model,
            input: Some(input.number),
            before: held,
            after: held,
            state: State::Unchanged,
            findings: device.findings_of(input, None),
            ..Self::at(device.address)
        }
    }

    /// One item per input of `device`, as it was last read, after `writes`: each with its input's number,
    /// oldest first. The state is that of an input's last write.
    pub fn of_device(device: &Device, writes: &[(u8, Result<Done>)]) -> Vec<Self> {
        let item = |input: &Input| {
            let mut item = Self::of_input(device, input);
            let own =
                || writes.iter().filter(|(number, _)| *number == input.number).map(|(_, result)| result);
            own().for_each(|result| item.record(result));
            let first = own().flatten().find_map(|done| done.before.input(input.number).ok());
            item.before = first.unwrap_or(input).settings;
            if item.failure().is_none() {
                item.after = input.settings;
            }
            item
        };
        device.inputs.iter().map(item).collect()
    }

    /// Takes the result of a write to this input.
    pub(crate) fn record(&mut self, result: &Result<Done>) {
        let number = self.input.unwrap_or(1);
        let held = |device: &Device| device.input(number).map(|input| input.settings).unwrap_or_default();
        let done = match result {
            Ok(done) => done,
            Err(error) => {
                self.exchange = None;
                (self.after, self.state) =
                    (error.device().map(held).unwrap_or_default(), State::Failed(error.clone()));
                return;
            }
        };
        self.state = match (done.outcome, &self.state) {
            (Outcome::Unverified, _) => State::Unverified,
            (Outcome::Unchanged, State::Unchanged) => State::Unchanged,
            _ => State::Verified,
        };
        // A value that the inputs share may have come with the write to another one.
        let own = done.change.with(Settings { counter: held(&done.before).counter, ..Settings::default() });
        self.before = self.before.with(held(&done.before).filter(|value| own.get(value.field()).is_some()));
        (self.change, self.after) = (self.change.with(done.change), held(&done.device));
        self.notes.retain(|note| !done.notes.contains(note));
        self.notes.extend(done.notes.iter().cloned());
        let last_set = typed::now().map(|now| now.date()).zip(done.change.counter);
        self.findings =
            done.device.input(number).map_or(Vec::new(), |input| done.device.findings_of(input, last_set));
        self.exchange = done.exchange.clone().or(self.exchange.take());
    }

    pub(crate) fn warn(&mut self, warnings: impl IntoIterator<Item = Text>) {
        for warning in warnings {
            self.notes.push(warning.clone());
            self.warnings.push(warning);
        }
    }

    /// Why it failed, if it did.
    pub fn failure(&self) -> Option<&Error> {
        if let State::Failed(error) = &self.state { Some(error) } else { None }
    }

    /// Model, ID and input: "PadPuls M2 12345678, input 2". The address, if it was not found.
    pub fn name(&self) -> Text {
        let device = match self.model.zip(self.before.id) {
            Some((model, id)) => Text::join([model.label(), id.into()], " "),
            None => text!("report-address", address = self.address),
        };
        let input = self.input.filter(|_| self.model.is_none_or(|model| model.inputs > 1));
        input.map_or(device.clone(), |input| text!("report-input", device = device, input = input))
    }
}

impl Serialize for Item {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let known = |settings: Settings| Some(settings).filter(|settings| !settings.is_empty());
        json!({
            "row": self.row,
            "location": self.location,
            "address": self.address.to_string(),
            "model": self.model.map(|model| model.name),
            "input": self.input,
            "state": self.state.name(),
            "before": known(self.before),
            "change": known(self.change),
            "after": known(self.after),
            "error": self.failure().map(Error::to_string),
            "notes": self.notes.iter().map(Text::to_string).collect::<Vec<_>>(),
            "findings": self.findings,
            "doubt": self.doubt.as_ref().map(Text::to_string),
            "doubtful": self.is_doubtful,
            "in_use": self.in_use.as_ref().map(Text::to_string),
            "meter_number": Some(&self.meter_number).filter(|number| !number.is_empty()),
            "exchange": self.exchange,
        })
        .serialize(serializer)
    }
}
