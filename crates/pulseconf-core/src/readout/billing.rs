//! A readout as an office needs it: one reading per input, in the dial's units.

use chrono::{DateTime, Local};
use mbus_proto::{Date, Decimal, Id, Medium, Unit};

use super::{Readout, Visit};
use crate::bus::Listed;
use crate::device::Device;
use crate::device::finding::FindingKind;
use crate::device::input::Input;
use crate::device::registers::Register;
use crate::files::spreadsheet::Cell;
use crate::inspect;
use crate::text;
use crate::text::Text;
use crate::values::units;

/// What one input, or one register of another meter, showed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// Where its meter is, if a list says so.
    pub location: String,
    /// The number of its meter, from the list or else from the device.
    pub meter_number: String,
    /// Its ID, if that is known.
    pub id: Option<Id>,
    /// Which of a meter's counts it is, such as `tariff 1`; `None` for the input of an adapter.
    pub register: Option<Text>,
    /// When it was read.
    pub time: DateTime<Local>,
    /// An exact number in `unit`, with a decimal point. Without one, `note` says why.
    pub value: Option<String>,
    /// As on the dial, such as `m³`.
    pub unit: String,
    /// The day on which `due_value` was stored.
    pub due_date: Option<Date>,
    /// The reading of the last due date or freeze, as a number like `value`.
    pub due_value: Option<String>,
    /// Why a value is missing or in doubt.
    pub note: Option<Text>,
    /// The same for this input in each readout of one list, and for no other.
    pub key: (usize, usize),
    pub(crate) input: Option<u8>,
    tenant: String,
    calibration_year: String,
    medium: Option<Medium>,
    device: Text,
}

impl Reading {
    /// Its ID, or else what is known of its device.
    pub fn name(&self) -> Text {
        self.id.map_or_else(|| self.device.clone(), Text::from)
    }

    /// Its location and its register, as far as it has them.
    pub fn place(&self) -> Text {
        let location = (!self.location.is_empty()).then(|| Text::from(&self.location));
        Text::join(location.into_iter().chain(self.register.clone()), ", ")
    }

    /// `number` of its unit, with the decimals of its dial.
    #[doc(hidden)]
    pub fn amount(&self, number: impl std::fmt::Display) -> Text {
        let number = units::with_places_of(&number.to_string(), self.value.as_deref().unwrap_or_default());
        Text::join([Text::decimal(number), Text::from(&self.unit)], " ")
    }

    /// What was used since `earlier`, in `unit`. `None` if the two are not of one rising count.
    pub fn since(&self, earlier: &Self) -> Option<Decimal> {
        let [(now, ours), (then, theirs)] = [exact(self.value.as_ref()?)?, exact(earlier.value.as_ref()?)?];
        let places = ours.max(theirs);
        let widen = |digits: i128, own: u8| digits.checked_mul(10i128.checked_pow((places - own).into())?);
        let used = widen(now, ours)?.checked_sub(widen(then, theirs)?)?;
        (used >= 0 && (self.id, &self.register, &self.unit) == (earlier.id, &earlier.register, &earlier.unit))
            .then(|| Decimal::new(used, -i16::from(places)))
    }

    fn of(visit: &Visit, key: (usize, usize), input: Option<&Input>, register: Option<&Register>) -> Self {
        let place = visit.place.clone();
        let place_register = place.as_ref().and_then(|place| place.register);
        let (tenant, calibration_year) =
            place.clone().map(|place| (place.tenant, place.calibration_year)).unwrap_or_default();
        let (location, meter_number) =
            place.map(|place| (place.location, place.meter_number)).unwrap_or_default();
        let own_number = input.and_then(|input| input.meter_number).filter(|_| meter_number.is_empty());
        let listed =
            Listed { input: input.map(|input| input.number).or(visit.listed.input), ..visit.listed.clone() };
        let mut reading = Self {
            location,
            meter_number: own_number.map_or(meter_number, |number| number.to_string()),
            id: input.map_or(listed.id, |input| input.settings.id),
            register: place_register.or(register.map(|register| register.name)).map(|name| name.text()),
            time: visit.time,
            value: None,
            unit: String::new(),
            due_date: None,
            due_value: None,
            note: None,
            key,
            input: input.map(|input| input.number),
            tenant,
            calibration_year,
            // A meter does not say what its pulse inputs measure.
            medium: (input.map_or(listed.medium, |input| input.settings.medium))
                .filter(|_| register.is_none_or(|register| register.name.subunit == 0)),
            device: match visit.device {
                Some(_) => listed.name(),
                None => text!("billing-at", address = listed.address),
            },
        };
        let failure = visit.failure.as_ref().map(|error| error.text().clone());
        let Some(device) = &visit.device else {
            return Self { note: failure.map(|cause| text!("billing-not-read", cause = cause)), ..reading };
        };
        let caution =
            visit.cautions.iter().find(|(number, _)| input.is_some_and(|input| input.number == *number));
        let caution = caution.map(|(_, caution)| caution.clone()).unwrap_or_default();
        let gap = match input.filter(|_| !device.pulse_inputs().is_empty() && place_register.is_none()) {
            Some(input) => reading.take_counter(input, caution.due_unit),
            None if place_register.is_some() && register.is_none() => None,
            None if register.is_none() && device.has_registers() => Some(text!("billing-all-named")),
            None => {
                register.map_or(Some(text!("billing-unclear")), |register| reading.take_register(register))
            }
        };
        let is_first =
            register.map_or(device.pulse_inputs().is_empty() && !device.has_registers(), |_| key.1 == 0);
        let further = is_first.then(|| device.further_counts()).flatten();
        let clock = register.and(reading.due_date).and_then(|date| caution.on_due_date(date));
        let failure = failure.map(|cause| {
            if reading.value.is_some() { cause } else { text!("billing-not-read", cause = cause) }
        });
        let findings = input.into_iter().flat_map(|input| device.findings_of(input, None));
        let doubts = findings
            .filter(|finding| {
                matches!(finding.kind, FindingKind::Error | FindingKind::Unit | FindingKind::Stopped)
            })
            .map(|finding| finding.message);
        let notes: Vec<Text> = gap
            .into_iter()
            .chain(failure)
            .chain(further)
            .chain(clock)
            .chain(caution.notes)
            .chain(doubts)
            .collect();
        Self { note: (!notes.is_empty()).then(|| Text::join(notes, " ")), ..reading }
    }

    /// Takes the values of an adapter's input, whose due-date value may be in an earlier unit, and says what is missing.
    fn take_counter(&mut self, input: &Input, due_unit: Option<Unit>) -> Option<Text> {
        let dial = |count: Option<u64>| units::dial(count?, input.settings.unit?);
        let number = |count| dial(count).map(|(number, _)| number);
        self.unit = dial(Some(0)).map(|(_, symbol)| symbol.to_owned()).unwrap_or_default();
        self.value = number(input.settings.counter);
        // A 0 without a date was never stored.
        let stored = input.due_counter.filter(|count| *count > 0 || input.due_date.is_some());
        let stored = stored.and_then(|count| units::dial(count, due_unit.or(input.settings.unit)?));
        let stored = stored.filter(|(_, symbol)| *symbol == self.unit).map(|(number, _)| number);
        (self.due_date, self.due_value) = (input.due_date, stored);
        match (&self.value, self.due_date, &self.due_value) {
            (None, ..) => Some(text!("billing-unreadable")),
            _ if input.damage.due_counter => Some(text!("billing-due-unreadable")),
            (_, None, Some(_)) => Some(text!("billing-due-undated")),
            _ => None,
        }
    }

    /// Takes the values of a meter's register, and says what is missing.
    fn take_register(&mut self, register: &Register) -> Option<Text> {
        let (value, due) = (register.value.as_ref().ok(), register.due.as_ref());
        self.unit = value.or(due.map(|(due, _)| due)).map(|shown| shown.unit.clone()).unwrap_or_default();
        self.value = value.map(|value| value.number.clone());
        let note = match due {
            Some((due, _)) if due.unit != self.unit => {
                Some(text!("billing-due-other-unit", due = due.text()))
            }
            Some((due, date)) => {
                (self.due_value, self.due_date) = (Some(due.number.clone()), *date);
                None
            }
            None => None,
        };
        let notes: Vec<Text> =
            register.value.clone().err().into_iter().chain(note).chain(register.notes.clone()).collect();
        (!notes.is_empty()).then(|| Text::join(notes, " "))
    }

    pub(super) fn json(&self) -> serde_json::Value {
        serde_json::json!({
            "register": self.register.as_ref().map(Text::to_string),
            "id": self.id.map(|id| id.to_string()),
            "value": self.value,
            "unit": self.unit,
            "due_date": self.due_date.map(|date| date.to_string()),
            "due_value": self.due_value,
            "note": self.note.as_ref().map(Text::to_string),
        })
    }

    fn cells(self) -> Vec<Cell> {
        let number = |value: Option<String>| value.map_or(Cell::Empty, Cell::Number);
        vec![
            Cell::Label(self.location),
            Cell::Label(self.meter_number),
            self.id.map_or(Cell::Empty, |id| Cell::Code(id.to_string())),
            number(self.value),
            Cell::Text(self.unit.into()),
            self.due_date.map_or(Cell::Empty, Cell::Date),
            number(self.due_value),
            Cell::Time(self.time.naive_local()),
            self.note.map_or(Cell::Empty, Cell::Text),
            self.medium.map_or(Cell::Empty, |medium| Cell::Text(inspect::medium(medium))),
            Cell::Text(self.device),
            self.register.map_or(Cell::Empty, Cell::Text),
            Cell::Label(self.tenant),
            Cell::Label(self.calibration_year),
        ]
    }
}

/// The digits of a number, and how many of them are decimals.
fn exact(number: &str) -> Option<(i128, u8)> {
    let (whole, decimals) = number.split_once('.').unwrap_or((number, ""));
    Some((format!("{whole}{decimals}").parse().ok()?, decimals.len().try_into().ok()?))
}

impl Readout {
    /// One for each input, and for each register of another meter, whether it answered or not.
    pub fn readings(&self) -> Vec<Reading> {
        let mut readings = Vec::new();
        for (at, visit) in self.visits.iter().enumerate() {
            // An answer may hold an input that is listed on its own as well.
            let is_own = |input: &&Input| {
                let lists = |visit: &Visit| {
                    (visit.listed.id, visit.listed.input) == (input.settings.id, Some(input.number))
                };
                visit.is_for(input.number) && (lists(visit) || !self.visits.iter().any(lists))
            };
            let inputs = visit.device.iter().flat_map(|device| &device.inputs).filter(is_own);
            let rows: Vec<(Option<&Input>, Option<Register>)> = match &visit.device {
                Some(device) if device.pulse_inputs().is_empty() => self
                    .registers(visit, device)
                    .into_iter()
                    .map(|it| (device.inputs.first(), Some(it)))
                    .collect(),
                _ => inputs.map(|input| (Some(input), None)).collect(),
            };
            let first = visit
                .device
                .as_ref()
                .filter(|it| it.pulse_inputs().is_empty())
                .and_then(|it| it.inputs.first());
            let rows = if rows.is_empty() { vec![(first, None)] } else { rows };
            let reading = |(nth, (input, register)): (usize, (_, Option<Register>))| {
                Reading::of(visit, (at, nth), input, register.as_ref())
            };
            readings.extend(rows.into_iter().enumerate().map(reading));
        }
        readings
    }

    /// The register that the row of `visit` names, or else all that no other row does.
    pub(super) fn registers(&self, visit: &Visit, device: &Device) -> Vec<Register> {
        let name = |visit: &Visit| visit.place.as_ref()?.register;
        if let Some(name) = name(visit) {
            return Vec::from_iter(device.register(&name).ok());
        }
        let peers = self
            .visits
            .iter()
            .filter(|other| other.device.as_ref().is_some_and(|other| other.is_same(device)));
        let named: Vec<_> = peers.filter_map(name).collect();
        device
            .registers()
            .into_iter()
            .filter(|register| !named.iter().any(|name| register.is_called(name)))
            .collect()
    }

    /// The first sheet of a workbook.
    pub(super) fn billing_rows(&self) -> Vec<Vec<Cell>> {
        let header = [
            "report-location",
            "state-meter-number",
            "setting-id",
            "report-reading",
            "setting-unit",
            "billing-due-date",
            "billing-due-reading",
            "billing-time",
            "bus-note",
            "setting-medium",
            "billing-device",
            "billing-register",
            "column-tenant",
            "column-calibration-year",
        ];
        let note = header.iter().position(|id| *id == "bus-note").unwrap_or_default();
        let problem = |text: &Text| [vec![Cell::Empty; note], vec![Cell::Text(text.clone())]].concat();
        let mut rows = vec![header.map(|id| Cell::Text(Text::new(id))).to_vec()];
        rows.extend(self.readings().into_iter().map(Reading::cells));
        rows.extend(self.problems.iter().map(problem));
        rows
    }
}
