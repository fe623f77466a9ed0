//! One row: its cells as values, and what they ask of an input.

use chrono::{Days, NaiveDate};
use mbus_proto::{Address, PrimaryAddress};

use super::FORMAT;
use super::column::Column;
use super::due_date;
use super::written::Written;
use crate::device::Device;
use crate::device::assistant::exchange::has_old_dial;
use crate::device::assistant::fitting::{Subject, amount, worth};
use crate::device::assistant::label::{self, Amount, Symbol};
use crate::device::assistant::number::Number;
use crate::device::assistant::ratio::Ratio;
use crate::device::assistant::{Exchange, Meter};
use crate::device::input::Input;
use crate::device::model::{Model, Scope};
use crate::session::order::Order;
use crate::text;
use crate::text::{Language, Text};
use crate::values::exchanged::Exchanged;
use crate::values::field::{Field, Value};
use crate::values::parse::parse_address;
use crate::values::register::RegisterName;
use crate::values::request::ReadRequest;
use crate::values::settings::Settings;
use crate::values::typed::{fold, means_now};
use crate::values::units;

const ID_DIGITS: usize = 8;
/// A spreadsheet keeps no more digits of a number.
const SPREADSHEET_DIGITS: usize = 15;

/// What is wrong with a cell.
pub(crate) type CellProblem = (Column, Text);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Row {
    pub number: usize,
    pub address: Address,
    pub input: Option<u8>,
    pub settings: Settings,
    pub meter: Meter,
    /// The symbol in the unit column, if it has no number: it may be the dial's unit and not the adapter's.
    pub(super) bare_unit: Option<(Symbol, bool)>,
    /// What the meter's amounts have been multiplied by.
    pub ratio: Option<Ratio>,
    pub old_reading: Option<Amount>,
    pub check_reading: Option<Amount>,
    /// What the file calls that column, if it has it.
    pub dial_header: Option<String>,
    /// A cell that is no date stops no job, since offices also write "open" there.
    pub exchange_date: Option<Result<mbus_proto::Date, String>>,
    pub meter_number: String,
    pub old_meter_number: String,
    /// The model that the row expects.
    pub model: Option<&'static Model>,
    /// What it says instead, if that is no model.
    pub unknown_model: Option<String>,
    pub location: String,
    pub tenant: String,
    pub calibration_year: String,
    pub written: Option<Written>,
    pub register: Option<RegisterName>,
    pub request: Option<ReadRequest>,
    pub passed_over: PassedOver,
}

/// What is left of a row's meter, where a readout cannot use all of its cells.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct PassedOver {
    pub is_exchange: bool,
    pub old_reading: Option<Amount>,
    pub reading: Option<Amount>,
}

impl Row {
    /// The row, if its address and input can be read, and all that is wrong with it on any model.
    pub fn parse<'a>(
        number: usize,
        cells: impl Iterator<Item = (Column, &'a str)>,
        epoch: Option<NaiveDate>,
    ) -> (Option<Self>, Vec<CellProblem>) {
        let (settings, meter, old_reading, meter_number, old_meter_number, model, location) =
            Default::default();
        let (bare_unit, ratio, check_reading) = (None, None, None);
        let mut row = Self {
            number,
            address: Address::Any,
            input: None,
            settings,
            meter,
            bare_unit,
            ratio,
            check_reading,
            old_reading,
            meter_number,
            old_meter_number,
            model,
            location,
            tenant: String::new(),
            calibration_year: String::new(),
            unknown_model: None,
            dial_header: None,
            exchange_date: None,
            written: None,
            register: None,
            request: None,
            passed_over: PassedOver::default(),
        };
        let mut faults: Vec<CellProblem> =
            cells.filter_map(|(column, cell)| Some((column, row.take(column, cell, epoch).err()?))).collect();
        let is_placed = !faults.iter().any(|(column, _)| matches!(column, Column::Address | Column::Input));

        faults.extend(row.apply_ratio().err().map(|text| (Column::Ratio, text)));
        let Settings { unit, medium, counter, .. } = row.settings;
        faults.extend(row.meter.check(medium).err().map(|text| (row.meter_column(), text)));
        faults.extend(misfit(&row.settings));
        if faults.is_empty() && unit.is_none() && counter.is_some() && row.meter.pulse.is_some() {
            faults.push((Column::Field(Field::Counter), text!("plan-counter-needs-unit")));
        }
        if faults.is_empty() && row.old_reading.is_some() && row.reading().is_none() {
            faults.push((Column::Reading, text!("exchange-needs-reading")));
        }
        (is_placed.then_some(row), faults)
    }

    fn take(&mut self, column: Column, cell: &str, epoch: Option<NaiveDate>) -> Result<(), Text> {
        match column {
            Column::Address => self.address = address(cell)?,
            _ if cell.is_empty() => {}
            Column::Input => {
                let is_known = |number: &u8| Model::all().any(|model| (1..=model.inputs).contains(number));
                // Lists also say "Kanal 2" or "K2".
                let number =
                    plain(cell.trim_start_matches(|first: char| first.is_alphabetic() || first == ' '))?;
                let number = number.parse().ok().filter(is_known);
                self.input = Some(number.ok_or_else(|| text!("plan-no-input", typed = cell))?);
            }
            // "Zählerstand" heads a count as well as a reading, and only a reading has a unit.
            Column::Field(Field::Counter)
                if self.meter.reading.is_none()
                    && let Ok(reading) = label::reading(cell) =>
            {
                self.meter.reading = Some(reading);
            }
            Column::Field(Field::Counter) if cell.contains(char::is_alphabetic) && plain(cell)? == cell => {
                return Err(label::reading(cell).err().unwrap_or_else(|| text!("plan-two-readings")));
            }
            Column::Field(Field::Unit) => {
                self.bare_unit = label::bare_symbol(cell);
                self.settings.set(value(Field::Unit, cell, epoch)?);
            }
            Column::Field(field) => self.settings.set(value(field, cell, epoch)?),
            Column::Ratio => self.set_ratio(Ratio::parse(cell)?)?,
            Column::PulseValue => {
                let (label, ratio) = Ratio::split_off(cell);
                self.meter.pulse = Some(label::pulse_value(label)?);
                ratio.map_or(Ok(()), |ratio| self.set_ratio(ratio))?;
            }
            Column::Reading if self.meter.reading.is_some() => return Err(text!("plan-two-readings")),
            Column::Reading => self.meter.reading = Some(label::reading(cell)?),
            Column::OldReading => self.old_reading = Some(label::reading(cell)?),
            Column::CheckReading => self.check_reading = Some(label::reading(cell)?),
            Column::ExchangeDate => {
                let date = day(cell, epoch).ok().and_then(|day| crate::values::typed::date(&day));
                self.exchange_date = Some(date.ok_or_else(|| cell.to_owned()));
            }
            Column::MeterNumber => self.meter_number = cell.to_owned(),
            Column::OldMeterNumber => self.old_meter_number = cell.to_owned(),
            Column::Model => {
                self.model = model_named(cell, 0);
                self.unknown_model = self.model.is_none().then(|| cell.to_owned());
            }
            Column::Register => self.register = Some(RegisterName::parse(cell)?),
            Column::Request => self.request = Some(ReadRequest::parse(cell)?),
            Column::Written => self.written = Written::parse(cell)?,
            Column::Location => self.location = cell.to_owned(),
            Column::Tenant => append(&mut self.tenant, cell),
            Column::CalibrationYear => append(&mut self.calibration_year, cell),
            Column::Format if plain(cell)?.parse().is_ok_and(|format: u32| format > FORMAT) => {
                return Err(text!("file-newer", format = cell, known = FORMAT));
            }
            Column::Format | Column::Note => {}
        }
        Ok(())
    }

    fn set_ratio(&mut self, ratio: Ratio) -> Result<(), Text> {
        match self.ratio.replace(ratio.clone()) {
            Some(other) if other != ratio => Err(text!("assistant-two-ratios")),
            _ => Ok(()),
        }
    }

    fn apply_ratio(&mut self) -> Result<(), Text> {
        let Some(ratio) = self.ratio.clone().filter(|ratio| !ratio.is_one()) else { return Ok(()) };
        if self.settings.counter.is_some() || self.settings.has_pulse_value() {
            return Err(text!("plan-ratio-needs-units"));
        }
        let amounts = self.meter.pulse.iter_mut().chain(&mut self.meter.reading).chain(&mut self.old_reading);
        amounts.chain(&mut self.check_reading).try_for_each(|amount| ratio.apply(amount))
    }

    /// The fault of a unit that was probably meant as the dial's, and would silently change the pulse value.
    fn doubt_unit(&self, model: &Model, held: &Settings) -> Option<CellProblem> {
        let (_, is_dial) = self
            .bare_unit
            .as_ref()
            .filter(|_| self.meter.pulse.is_none() && !self.settings.has_pulse_value())?;
        let target = held.with(self.settings);
        let is_doubtful = model.has(Field::Numerator)
            && worth(held) != worth(&target)
            && (*is_dial || held.counter > Some(0));
        let text = text!(
            "plan-bare-unit",
            from = held.pulse()?,
            to = target.pulse()?,
            unit = Value::Unit(target.unit?).text()
        );
        // A unit that does not fit the medium has a fault of its own.
        (is_doubtful && misfit(&self.settings).is_none()).then_some((Column::Field(Field::Unit), text))
    }

    fn meter_column(&self) -> Column {
        if self.meter.pulse.is_some() { Column::PulseValue } else { Column::Reading }
    }

    /// The column to name for a problem with `field`.
    pub fn source(&self, field: Field) -> Column {
        match field {
            _ if self.settings.get(field).is_some() => Column::Field(field),
            Field::Counter if self.meter != Meter::default() => Column::Reading,
            Field::Unit | Field::Numerator | Field::Denominator if self.meter.pulse.is_some() => {
                Column::PulseValue
            }
            _ => Column::Field(field),
        }
    }

    /// What `address` becomes once the row is written, if that is something else.
    pub fn destination(&self) -> Option<Address> {
        let moved = self.settings.address_after(self.address);
        (moved != self.address).then_some(moved)
    }

    /// Whether the row gives its input `address`.
    pub fn gives(&self, address: Address) -> bool {
        match address {
            Address::Primary(primary) => self.settings.primary == Some(primary),
            Address::Secondary(selection) => self.settings.id == Some(selection.0.id),
            Address::Any => false,
        }
    }

    /// Whether its `id` only repeats its address.
    pub fn is_by_its_id(&self) -> bool {
        matches!(self.address, Address::Secondary(_)) && self.gives(self.address)
    }

    /// Whether it says what a pulse is worth.
    pub fn has_pulse(&self) -> bool {
        self.meter.pulse.is_some() || !self.settings.scale().is_empty()
    }

    /// Whether its count means whatever the input's unit makes of it.
    pub fn has_bare_count(&self) -> bool {
        self.settings.counter.is_some() && self.settings.unit.is_none()
    }

    /// Whether its old dial is that of the exchange that was `made`.
    pub fn has_exchange(&self, made: &Exchanged) -> bool {
        let old = self.old_reading.as_ref().or(self.passed_over.old_reading.as_ref());
        old.is_some_and(|old| has_old_dial(made, old)) && made.takes_out(&self.old_meter_number)
    }

    /// That its `model` is none, if so.
    pub fn model_problem(&self) -> Option<CellProblem> {
        let names = Text::join(Model::all().map(|model| model.name.into()), ", ");
        Some((Column::Model, text!("plan-no-model", typed = self.unknown_model.as_ref()?, names = names)))
    }

    /// That its `model` is not the one that was `found`, if so.
    pub fn other_model(&self, found: &Model) -> Option<Text> {
        let wanted = self.model.filter(|wanted| *wanted != found)?;
        Some(text!("finding-other-model", found = found.label(), wanted = wanted.label()))
    }

    /// That its `model` is an adapter which `device`, under another name, is not taken for.
    pub fn alias_problem(&self, device: &Device) -> Option<CellProblem> {
        let model =
            self.model.filter(|model| model.inputs > 0 && *model != device.model && device.is_foreign())?;
        Some((Column::Model, device.misfit(model)))
    }

    /// The input of `device` that the row is for, which is `number` if that is known by its ID.
    pub fn input_of(&self, device: &Device, number: Option<u8>) -> Result<Input, CellProblem> {
        let number = number.or(self.input);
        let is_shared = |value: Value| device.model.scope(value.field()) == Some(Scope::Device);
        let suits_any = self.meter == Meter::default() && self.settings.values().all(is_shared);
        if number.is_none() && device.inputs.len() > 1 && !suits_any {
            return Err((Column::Input, text!("plan-which-input", device = device.name())));
        }
        let input = device.input_for(number, &Settings::default());
        input.copied().map_err(|error| (Column::Input, error.text().clone()))
    }

    /// The row's values for an input of `model` that holds `held`, with pulse value and reading worked out.
    pub fn order(&self, model: &Model, held: &Settings) -> Result<Order, CellProblem> {
        let undescribed = self.without_description(model, held);
        let row = undescribed.as_ref().unwrap_or(self);
        if let Some(fault) = row.doubt_unit(model, held) {
            return Err(fault);
        }
        row.as_written(model, held).or_else(|fault| row.as_dial().ok_or(fault)?.as_written(model, held))
    }

    /// The row with its bare unit taken as the dial's, for a pulse value that the adapter cannot count in it.
    fn as_dial(&self) -> Option<Self> {
        let (symbol, _) = self.bare_unit.as_ref().filter(|_| self.meter.pulse.is_some())?;
        let counted =
            self.settings.counter.and_then(|count| label::reading(&format!("{count} {}", symbol.name)).ok());
        let meter = Meter { reading: self.meter.reading.clone().or(counted), ..self.meter.clone() };
        Some(Self {
            settings: Settings { unit: None, counter: None, ..self.settings },
            meter,
            ..self.clone()
        })
    }

    fn as_written(&self, model: &Model, held: &Settings) -> Result<Order, CellProblem> {
        let column = |subject: Subject| match subject {
            Subject::PulseValue => Column::PulseValue,
            Subject::Reading => Column::Reading,
            Subject::Field(field) => Column::Field(field),
        };
        let (settings, left_over) = self
            .meter
            .settings(model, held, due_date::made_reachable(self.settings, model, held))
            .map_err(|(subject, text)| (column(subject), text))?;
        // A unit of its own column changes what a pulse is worth, and so needs a counter.
        let keeps_reading =
            self.meter.pulse.is_some() || settings.unit.is_none_or(|unit| held.unit == Some(unit));
        let order = Order { keeps_reading, exchange: self.exchange(), left_over, ..settings.into() };
        match order.resolve(model, held) {
            (_, Some(loss)) => Err((Column::Reading, Text::join([loss, text!("reading-needed")], " "))),
            _ => Ok(order),
        }
    }

    pub fn exchange(&self) -> Option<Exchange> {
        let (old_meter, new_meter) = (self.old_meter_number.clone(), self.meter_number.clone());
        Some(Exchange {
            old: self.old_reading.clone()?,
            old_meter,
            new_meter,
            first: None,
            carries_over: false,
        })
    }

    /// The reading, with the old one of an exchange, in a form that does not depend on how it was typed.
    pub fn reading(&self) -> Option<String> {
        let new = match (&self.meter.reading, amount(&self.settings)) {
            (Some(reading), _) => reading.value.to_string(),
            (None, Some((_, value))) => value.to_string(),
            (None, None) => format!("count {}", self.settings.counter?),
        };
        Some(self.old_reading.as_ref().map_or(new.clone(), |old| format!("{} to {new}", old.value)))
    }

    /// All that the row asks for, likewise. The journal keeps a checksum of this, so it must stay as it is.
    pub fn values(&self) -> String {
        let values = Settings { clock: None, ..self.settings }.values();
        let code = |value: Value| match value {
            Value::Medium(medium) => medium.0.to_string(),
            Value::Unit(unit) => unit.vif().to_string(),
            Value::Tariff(on) | Value::LongSampling(on) | Value::LongAnswer(on) => on.to_string(),
            _ => value.text().to_string(),
        };
        let values: Vec<_> =
            values.map(|value| format!("{}={}", value.field().name(), code(value))).collect();
        let pulse = self.meter.pulse.as_ref().map(|pulse| pulse.value.to_string());
        let input = self.input.unwrap_or(0);
        format!(
            "{};{input};{};{};{}",
            self.address,
            values.join(","),
            pulse.unwrap_or_default(),
            self.reading().unwrap_or_default()
        )
    }
}

/// The fault of a unit that does not fit the medium.
pub(crate) fn misfit(settings: &Settings) -> Option<CellProblem> {
    let (unit, medium) =
        settings.unit.zip(settings.medium).filter(|(unit, medium)| !units::fits(*unit, *medium))?;
    let text =
        text!("warn-unit-medium", unit = Value::Unit(unit).text(), medium = Value::Medium(medium).text());
    Some((Column::Field(Field::Unit), text))
}

/// The model that `cell` names, with so many `slips` of the keys at most.
pub(crate) fn model_named(cell: &str, slips: usize) -> Option<&'static Model> {
    let is_near = |name: String| strsim::osa_distance(&fold(&name), &fold(cell)) <= slips.min(name.len() / 3);
    let labels = |model: &Model| Language::ALL.map(|language| model.label().render(language));
    Model::all().find(|model| is_near(model.name.into()) || labels(model).into_iter().any(is_near))
}

fn append(words: &mut String, cell: &str) {
    if !words.is_empty() {
        words.push_str(", ");
    }
    words.push_str(cell);
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|digit| digit.is_ascii_digit())
}

/// A whole number without what a number format added: `4512,00`, `1.234.567` and `4.512E+03` become
/// digits alone. `4.5E+03` is refused, as it may have been rounded.
fn plain(cell: &str) -> Result<String, Text> {
    if let Some((mantissa, exponent)) = cell.split_once(['E', 'e'])
        && cell.contains(['.', ',', '+'])
        && cell.replace(',', ".").parse::<f64>().is_ok()
    {
        let digits = mantissa.replace(['.', ','], "");
        let is_whole =
            exponent.parse() == Ok(digits.len() - 1) && mantissa.find(['.', ',']).is_none_or(|at| at == 1);
        let is_exact = is_whole && digits.len() <= SPREADSHEET_DIGITS;
        return if is_exact { Ok(digits) } else { Err(text!("plan-rounded", typed = cell)) };
    }
    match Number::parse(cell).filter(|_| !is_digits(cell)) {
        Some(number) if number.is_ambiguous => Err(label::ambiguity(cell, &number)),
        Some(number) if number.value.is_integer() => Ok(number.value.to_integer().to_string()),
        _ => Ok(cell.to_owned()),
    }
}

/// Digits with the leading zeros that a spreadsheet drops from an ID.
fn padded(digits: String) -> String {
    if is_digits(&digits) { format!("{digits:0>ID_DIGITS$}") } else { digits }
}

/// A cell that is known to hold an ID, with all eight digits.
pub(crate) fn padded_id(cell: &str) -> Result<String, Text> {
    plain(cell).map(padded)
}

pub(crate) fn address(cell: &str) -> Result<Address, Text> {
    let plain = plain(cell)?;
    match plain.parse::<u8>().ok().filter(|_| plain.len() < ID_DIGITS) {
        _ if cell.is_empty() => Err(text!("plan-no-address")),
        Some(number @ (..=PrimaryAddress::MAX | Address::ANY)) => parse_address(&number.to_string()),
        Some(Address::SELECTED | Address::BROADCAST) => {
            Err(text!("plan-reserved-address", typed = cell, id = padded(plain)))
        }

        _ => parse_address(&padded(plain)),
    }
}

/// Reads a cell, and refuses a value that no model takes.
fn value(field: Field, cell: &str, epoch: Option<NaiveDate>) -> Result<Value, Text> {
    let typed = match field {
        Field::Id => padded(plain(cell)?),
        Field::Primary | Field::Medium | Field::Numerator | Field::Denominator | Field::Counter => {
            plain(cell)?
        }
        Field::NextDueDate => day(cell, epoch)?,
        Field::Clock if !means_now(cell) => {
            return Err(text!("plan-clock", typed = cell));
        }
        _ => cell.to_owned(),
    };
    let value = field.parse(&typed)?;
    let mut verdicts = Model::versions().filter(|model| model.has(field)).map(|model| model.check(value));
    match verdicts.next() {
        Some(Err(text)) if verdicts.all(|verdict| verdict.is_err()) => Err(text),
        _ => Ok(value),
    }
}

/// A date without what spreadsheets do to it: a time of midnight, slashes, or a workbook's count of days.
fn day(cell: &str, epoch: Option<NaiveDate>) -> Result<String, Text> {
    let is_midnight = |time: &str| time.contains(':') && time.chars().all(|digit| "0:.Z".contains(digit));
    let cell = cell.split_once([' ', 'T']).filter(|(_, time)| is_midnight(time)).map_or(cell, |(day, _)| day);
    let counted =
        epoch.zip(cell.parse().ok()).and_then(|(epoch, days)| epoch.checked_add_days(Days::new(days)));
    let parts: Option<Vec<u16>> = cell.split('/').map(|part| part.parse().ok()).collect();
    Ok(match (counted, parts.as_deref()) {
        (Some(date), _) => date.to_string(),
        (
            _,
            Some(
                &[year @ (1000..), month, day]
                | &[day @ (13..), month, year @ (1000..)]
                | &[month, day @ (13..), year @ (1000..)],
            ),
        ) => {
            format!("{year}-{month}-{day}")
        }
        (_, Some(&[day, month, year @ (1000..)])) if day == month => format!("{year}-{month}-{day}"),
        (_, Some([_, _, _])) => return Err(text!("plan-ambiguous-date", typed = cell)),
        _ => cell.to_owned(),
    })
}
