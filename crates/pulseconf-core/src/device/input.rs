//! One input as it was read.

use mbus_proto::family::Damage;
use mbus_proto::family::m2::Long;
use mbus_proto::{Address, Bcd, Date, Header, Id, PrimaryAddress, SecondaryAddress, Unit};
use serde::{Serialize, Serializer};

use crate::text;
use crate::text::Text;
use crate::values::field::{Field, Value};
use crate::values::month::Month;
use crate::values::settings::Settings;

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

    /// Whether both are reads of one input.
    pub(crate) fn is(&self, other: &Self) -> bool {
        let identity = |input: &Self| (input.number, input.header.secondary, input.header.primary);
        identity(self) == identity(other)
    }

    pub(crate) fn answers_to(&self, address: Address) -> bool {
        match address {
            Address::Primary(primary) => self.settings.primary == Some(primary),
            Address::Secondary(selection) => selection.matches(&self.header.secondary),
            Address::Any => true,
        }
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

/// The same number for all inputs of a device whose IDs count up with its inputs, as from the factory.
pub(crate) fn serial(id: Option<Id>, number: u8) -> Option<u64> {
    Some(Bcd::parse(id?.0.to_le_bytes())?.get().wrapping_sub(number.into()))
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
