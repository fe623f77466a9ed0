//! Devices that are set up with the standard's records: the Sensus HRI, and any other meter.

use mbus_proto::family::hri;
use mbus_proto::family::standard::Command;
use mbus_proto::{Address, Baud, Bcd, FrameBuf, Response, Unit};

use crate::device::input::Input;
use crate::device::model::{Driver, Model, Scope, Wiring};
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
    driver: &Standard { inputs: hri_inputs },
};

pub(crate) static GENERIC: Model = Model {
    name: "generic",
    title: None,
    inputs: 0,
    fields: FIELDS.split_at(2).0,
    pulse_limits: None,
    max_counter: 0,
    max_frequency: 0,
    bauds: &Baud::ALL,
    terminals: &[],
    driver: &Standard { inputs: |response| Some(vec![Input::new(1, response.header)]) },
};

fn hri_inputs(response: &Response<'_>) -> Option<Vec<Input>> {
    let (answer, damage) = hri::Answer::salvage(response)?;
    let input = Input::new(1, answer.header);
    let (unit, counter) =
        ((!damage.unit).then_some(answer.unit), (!damage.counter).then_some(answer.index.get()));
    let settings = Settings { unit, counter, ..input.settings };
    Some(vec![Input { settings, meter_number: Some(answer.meter_number), damage, ..input }])
}

struct Standard {
    inputs: fn(&Response<'_>) -> Option<Vec<Input>>,
}

impl Driver for Standard {
    fn read(&self, response: &Response<'_>) -> Option<Vec<Input>> {
        (self.inputs)(response)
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
        Ok(commands
            .iter()
            .flatten()
            .map(|command| command.emit(address.field()).with_frame_count_bit(true))
            .collect())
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
