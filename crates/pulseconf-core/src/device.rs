//! A device as it was read.

use mbus_proto::family::Damage;
use mbus_proto::family::m2::Long;
use mbus_proto::{
    Address, Baud, Date, FrameBuf, Header, Id, PrimaryAddress, SecondaryAddress, Selection, Unit,
};
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::inspect::{self, Telegram};
use crate::{Error, Field, Model, Month, Result, Scope, Settings, Text, Value, text};

/// One input of an adapter, or the addresses of any other meter. `None` is what the model lacks.
///
/// Serialises as the command line's INPUT.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Input {
    /// From 1.
    pub number: u8,
    /// The header of its answer, with its own secondary address.
    pub header: Header,
    /// What can be written.
    pub settings: Settings,
    /// Whether the device refuses writes.
    pub write_protected: Option<bool>,
    /// Whether the device found its EEPROM damaged.
    pub storage_error: Option<bool>,
    /// The day on which `due_counter` was stored.
    pub due_date: Option<Date>,
    /// The count on the last due date or freeze.
    pub due_counter: Option<u64>,
    /// One bit per input of the device, set while its contact is closed.
    pub(crate) contacts: Option<u8>,
    /// The number of the meter under a pick-up.
    pub meter_number: Option<Id>,
    /// The tariff mode of an M4's other pair of ports, which each write has to repeat.
    pub(crate) other_tariff: bool,
    /// The unit of a HYDRO-PORT's other input, which each write has to repeat too.
    pub(crate) other_unit: Option<Unit>,
    /// What a PadPuls adds in its long answer.
    pub(crate) long: Option<Long>,
    /// The values that were out of range, and are therefore `None`.
    pub(crate) damage: Damage,
}

impl Input {
    /// An input of which only the addresses are known.
    pub(crate) fn new(number: u8, header: Header) -> Self {
        Self {
            number,
            header,
            settings: Settings {
                primary: PrimaryAddress::new(header.primary),
                id: Some(header.secondary.id),
                medium: Some(header.secondary.medium),
                ..Settings::default()
            },
            write_protected: None,
            storage_error: None,
            due_date: None,
            due_counter: None,
            contacts: None,
            meter_number: None,
            other_tariff: false,
            other_unit: None,
            long: None,
            damage: Damage::default(),
        }
    }

    /// Whether the device answered with a value for `field` that is out of range. Writing it repairs that.
    pub fn is_unreadable(&self, field: Field) -> bool {
        match field {
            Field::Unit => self.damage.unit,
            Field::Numerator => self.damage.numerator,
            Field::Denominator => self.damage.denominator,
            Field::Counter => self.damage.counter,
            _ => false,
        }
    }

    /// The value of `field` for people, or that it is not set or unreadable.
    pub fn shown(&self, field: Field) -> Text {
        match self.is_unreadable(field) {
            true => text!("value-unreadable"),
            false => Value::text_or_unset(self.settings.get(field)),
        }
    }

    /// Names the unreadable fields and the remedy; `None` if there are none.
    pub fn damage(&self) -> Option<Text> {
        let fields: Vec<Text> = self.unreadable().map(Field::label).collect();
        (!fields.is_empty())
            .then(|| text!("note-damaged", input = self.number, fields = Text::join(fields, ", ")))
    }

    fn unreadable(&self) -> impl Iterator<Item = Field> {
        Field::ALL.iter().copied().filter(|field| self.is_unreadable(*field))
    }

    /// The adapter's serial number, which only its long answer holds.
    pub fn fabrication_number(&self) -> Option<Id> {
        self.long?.fabrication_number
    }

    /// The firmware's version from the long answer, such as `1.2.3`.
    pub fn firmware(&self) -> Option<String> {
        Some(self.long?.firmware?.escape_ascii().to_string())
    }

    /// The long answer's bits for EEPROM errors in due-date and monthly values; 0 is none.
    pub fn error_flags(&self) -> Option<u8> {
        self.long?.error_flags
    }

    /// Whether the contact of the device's input `number` was closed.
    pub fn contact_closed(&self, number: u8) -> Option<bool> {
        Some(self.contacts?.checked_shr(number.checked_sub(1)?.into())? & 1 != 0)
    }

    /// Names and values of what can only be read, as far as `model` has it.
    pub fn state(&self, model: &Model) -> Vec<[Text; 2]> {
        let flag = |set: bool| if set { text!("value-yes") } else { text!("value-no") };
        let due_date = self.due_date.map_or_else(|| text!("value-none"), Text::from);
        let contact =
            |closed: bool| if closed { text!("state-contact-closed") } else { text!("state-contact-open") };
        let unreadable = self.damage.due_counter.then(|| text!("value-unreadable"));
        let flags = |bits: u8| if bits == 0 { text!("value-none") } else { format!("0x{bits:02X}").into() };
        let rows = [
            (text!("state-meter-number"), self.meter_number.map(Text::from)),
            (text!("state-due-date"), model.can_freeze().then_some(due_date)),
            (text!("state-due-counter"), self.due_counter.map(Text::from).or(unreadable)),
            (text!("state-contact", input = self.number), self.contact_closed(self.number).map(contact)),
            (text!("state-protected"), self.write_protected.map(flag)),
            (text!("state-storage-error"), self.storage_error.map(flag)),
            (text!("state-error-flags"), self.error_flags().map(flags)),
            (text!("state-fabrication-number"), self.fabrication_number().map(Text::from)),
            (text!("state-firmware"), self.firmware().map(Text::from)),
        ];
        rows.into_iter().filter_map(|(name, value)| Some([name, value?])).collect()
    }

    /// Names and values of the maker, the generation and the state.
    pub fn identity(&self) -> Vec<[Text; 2]> {
        let SecondaryAddress { manufacturer, version, .. } = self.header.secondary;
        let maker = inspect::maker(manufacturer)
            .map_or_else(|| manufacturer.to_string(), |name| format!("{manufacturer} ({name})"));
        let named = [
            [text!("state-maker"), maker.into()],
            [text!("state-generation"), format!("0x{version:02X}").into()],
        ];
        let named = named.into_iter().filter(|_| manufacturer != Selection::ALL.0.manufacturer);
        named.chain([[text!("state-status"), inspect::status(&self.header)]]).collect()
    }

    /// The secondary address that it has once `change` is written.
    pub(crate) fn secondary_after(&self, change: &Settings) -> SecondaryAddress {
        let now = self.header.secondary;
        SecondaryAddress {
            id: change.id.unwrap_or(now.id),
            medium: change.medium.unwrap_or(now.medium),
            ..now
        }
    }
}

impl Serialize for Input {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Json {
            input: u8,
            #[serde(flatten)]
            settings: Settings,
            write_protected: Option<bool>,
            due_date: Option<String>,
            due_counter: Option<u64>,
            eeprom_error: Option<bool>,
            contact_closed: Option<bool>,
            meter_number: Option<String>,
            fabrication_number: Option<String>,
            firmware: Option<String>,
            error_flags: Option<u8>,
            months: Option<Vec<Month>>,
            unreadable: Vec<&'static str>,
        }
        let json = Json {
            input: self.number,
            settings: self.settings,
            write_protected: self.write_protected,
            due_date: self.due_date.map(|date| date.to_string()),
            due_counter: self.due_counter,
            eeprom_error: self.storage_error,
            contact_closed: self.contact_closed(self.number),
            meter_number: self.meter_number.map(|number| number.to_string()),
            fabrication_number: self.fabrication_number().map(|number| number.to_string()),
            firmware: self.firmware(),
            error_flags: self.error_flags(),
            months: self.months(),
            unreadable: self.unreadable().map(Field::name).collect(),
        };
        json.serialize(serializer)
    }
}

/// What answered at one address. Serialises as the JSON of `pulseconf-cli read`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Device {
    /// What it is.
    pub model: &'static Model,
    /// Where it answered.
    pub address: Address,
    /// The rate at which it answered.
    pub baud: Baud,
    /// The inputs that the address reaches, in order. A `generic` meter has one that holds its
    /// addresses, or none if its answer does not name them.
    pub inputs: Vec<Input>,
    /// Its answers.
    pub telegrams: Vec<FrameBuf>,
    /// Whether it announced more telegrams without end.
    pub cut_off: bool,
}

impl Device {
    /// Input `number`, from 1.
    pub fn input(&self, number: u8) -> Result<&Input> {
        self.inputs.iter().find(|input| input.number == number).ok_or_else(|| {
            Error::invalid(match self.inputs.is_empty() {
                true => text!("error-no-identity"),
                false => text!(
                    "error-no-such-input",
                    input = number,
                    address = self.address,
                    inputs = self.numbers()
                ),
            })
        })
    }

    /// The input that `change` is for: the one named, or else the only one that it can mean.
    pub fn input_for(&self, named: Option<u8>, change: &Settings) -> Result<&Input> {
        let of_one = |field: &Field| matches!(self.model.scope(*field), Some(Scope::Input | Scope::Pair));
        match (named, change.values().map(|value| value.field()).find(of_one)) {
            (Some(number), _) => self.input(number),
            (None, Some(field)) => self.only_input(field.label()),
            (None, None) => self.input(self.inputs.first().map_or(1, |input| input.number)),
        }
    }

    /// The input whose `subject` is meant although none is named: the only one that the address reaches.
    pub fn only_input(&self, subject: Text) -> Result<&Input> {
        match &self.inputs[..] {
            [_, _, ..] => {
                Err(Error::invalid(text!("error-which-input", field = subject, inputs = self.numbers())))
            }
            inputs => self.input(inputs.first().map_or(1, |input| input.number)),
        }
    }

    /// Whether input `number` is known to store monthly values, whether or not its answer holds them.
    pub fn stores_months(&self, number: u8) -> bool {
        self.model.has(Field::LongAnswer) || self.input(number).is_ok_and(|input| input.long.is_some())
    }

    /// Whether it refuses writes.
    pub fn is_protected(&self) -> bool {
        self.inputs.iter().any(|input| input.write_protected == Some(true))
    }

    /// Whether both are reads of one device: the same model, with an input in common.
    pub fn is_same(&self, other: &Self) -> bool {
        let identities = |device: &Self| -> Vec<_> {
            device.inputs.iter().map(|input| (input.number, input.header.secondary)).collect()
        };
        let (ours, theirs) = (identities(self), identities(other));
        self.model == other.model && (ours == theirs || ours.iter().any(|identity| theirs.contains(identity)))
    }

    /// Its answers, decoded.
    pub fn decoded(&self) -> Vec<Telegram> {
        self.telegrams.iter().map(|frame| Telegram::new(frame)).collect()
    }

    /// Model and IDs: "PadPuls M2 12345678, 12345679".
    pub fn name(&self) -> Text {
        let ids = self.inputs.iter().map(|input| input.header.secondary.id.into());
        Text::join([self.model.label(), Text::join(ids, ", ")], " ")
    }

    /// The inputs that count pulses, which a `generic` meter has none of.
    pub fn pulse_inputs(&self) -> &[Input] {
        if self.model.inputs == 0 { &[] } else { &self.inputs }
    }

    fn numbers(&self) -> Text {
        Text::join(self.inputs.iter().map(|input| input.number.into()), ", ")
    }
}

impl Serialize for Device {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        json!({
            "model": self.model.name,
            "baud": self.baud.rate(),
            "address": self.address.to_string(),
            "inputs": self.pulse_inputs(),
            "telegrams": self.decoded(),
            "cut_off": self.cut_off,
        })
        .serialize(serializer)
    }
}
