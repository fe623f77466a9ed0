//! Devices that are set up with the standard's records: the Sensus HRI, and any other meter.

use mbus_proto::family::hri;
use mbus_proto::family::standard::{ClockForm, Command};
use mbus_proto::{Address, Baud, Bcd, FrameBuf, Manufacturer, Response, Unit};

use crate::device::Device;
use crate::device::input::Input;
use crate::device::model::{Driver, Model, Scope, Wiring};
use crate::inspect::frame::header_fields;
use crate::values::field::Field;
use crate::values::settings::Settings;

const FIELDS: &[(Field, Scope)] = &[
    (Field::Primary, Scope::Input),
    (Field::Id, Scope::Input),
    (Field::Unit, Scope::Input),
    (Field::Counter, Scope::Input),
];

pub(super) static HRI: Model = Model {
    name: "hri",
    title: Some("Sensus HRI"),
    inputs: 1,
    fields: FIELDS,
    pulse_limits: None,
    max_counter: Bcd::<4>::MAX,
    // Assumed: 50 l/s is more than the meters that take an HRI pass.
    max_frequency: 50,
    bauds: &[Baud::B300, Baud::B2400],
    terminals: &[(Wiring::Bus, ["DATA", "GND"])],
    driver: &Standard { identity: Some((Manufacturer::SPX, hri::VERSION)), inputs: hri_inputs, clock: None },
};

const METER_FIELDS: &[(Field, Scope)] =
    &[(Field::Primary, Scope::Input), (Field::Id, Scope::Input), (Field::Clock, Scope::Input)];

pub(crate) static GENERIC: Model = meter(&Standard { identity: None, inputs: meter_inputs, clock: None });
/// The same model, for a meter that sends a clock.
static WITH_CLOCK: Model =
    meter(&Standard { identity: None, inputs: meter_inputs, clock: Some(ClockForm::TypeF) });
static WITH_BCD_CLOCK: Model =
    meter(&Standard { identity: None, inputs: meter_inputs, clock: Some(ClockForm::Bcd) });

const fn meter(driver: &'static Standard) -> Model {
    Model {
        name: "generic",
        title: None,
        inputs: 0,
        fields: if driver.clock.is_some() { METER_FIELDS } else { METER_FIELDS.split_at(2).0 },
        pulse_limits: None,
        max_counter: 0,
        max_frequency: 0,
        bauds: &Baud::ALL,
        terminals: &[],
        driver,
    }
}

impl Device {
    /// Gives a `generic` meter the first clock that its telegrams hold, and the model that can set it.
    pub(crate) fn with_clock(mut self) -> Self {
        // An adapter takes its clock in another form.
        if let (None, [input]) = (self.possible_adapter(), &mut self.inputs[..])
            && let Some((form, time)) =
                self.telegrams.iter().find_map(|frame| ClockForm::sent(&header_fields(frame)))
        {
            input.settings.clock = time;
            self.model = match form {
                ClockForm::TypeF => &WITH_CLOCK,
                ClockForm::Bcd => &WITH_BCD_CLOCK,
            };
        }
        self
    }
}

fn meter_inputs(response: &Response<'_>) -> Option<Vec<Input>> {
    Some(vec![Input::new(1, response.header)])
}

fn hri_inputs(response: &Response<'_>) -> Option<Vec<Input>> {
    let (answer, damage) = hri::Answer::salvage(response)?;
    let input = Input::new(1, answer.header);
    let (unit, counter) =
        ((!damage.unit).then_some(answer.unit), (!damage.counter).then_some(answer.index.get()));
    let settings = Settings { unit, counter, ..input.settings };
    Some(vec![Input { settings, meter_number: Some(answer.meter_number), damage, ..input }])
}

struct Standard {
    identity: Option<(Manufacturer, u8)>,
    inputs: fn(&Response<'_>) -> Option<Vec<Input>>,
    clock: Option<ClockForm>,
}

impl Driver for Standard {
    fn read(&self, response: &Response<'_>) -> Option<Vec<Input>> {
        (self.inputs)(response)
    }

    fn identity(&self) -> Option<(Manufacturer, u8)> {
        self.identity
    }

    fn rebuild(&self, response: &Response<'_>) -> Option<FrameBuf> {
        Some(hri::Answer::parse(response)?.emit())
    }

    fn write(&self, address: Address, input: &Input, change: &Settings) -> Result<Vec<FrameBuf>, Field> {
        let index = match change.counter {
            Some(count) => Some(Command::SetIndex(
                change.unit.or(input.settings.unit).ok_or(Field::Unit)?,
                Bcd::new(count).ok_or(Field::Counter)?,
            )),
            None => None,
        };
        let (id, primary) = (change.id.map(Command::SetId), change.primary.map(Command::SetPrimary));
        // The address in use changes last, so that every telegram reaches the device.
        let commands = match address {
            Address::Secondary(_) => [index, primary, id],
            _ => [index, id, primary],
        };
        let clock = self.clock.zip(change.clock).map(|(form, time)| form.emit(time, address.field()));
        let commands = commands.iter().flatten().map(|command| command.emit(address.field()));
        Ok(clock.into_iter().chain(commands).map(|frame| frame.with_frame_count_bit(true)).collect())
    }

    fn takes(&self, unit: Unit) -> bool {
        hri::VIFS.contains(&unit.vif())
    }

    fn travels_with_counter(&self, field: Field) -> bool {
        field == Field::Unit
    }

    fn counts_frames(&self) -> bool {
        true
    }
}
