//! One driver per device family: its [`Model`]s, and the way between its telegrams and [`Settings`].

mod alias;
mod hydro;
mod m1;
mod m2;
mod standard;

use mbus_proto::family::Damage;
use mbus_proto::{FrameBuf, Header, PulseValue, Response, Selection, Unit};

use crate::device::input::Input;
use crate::device::model::{Model, PulseLimits};
use crate::inspect::frame::header_fields;
use crate::values::field::Field;
use crate::values::settings::Settings;
pub(crate) use alias::resembled;
pub(crate) use standard::GENERIC;

/// The status bits that, in the fixed structure, say how and when the counters were stored.
const FIXED_FORMAT: u8 = 0x03;

/// The first model whose driver reads an answer is the one that sent it.
static MODELS: &[&Model] =
    &[&m2::M2, &m2::M4, &m1::M1, &hydro::HYDRO_PORT, &hydro::IZAR_PORT, &standard::HRI, &GENERIC];

/// Versions that can do more than the model of the same name in [`MODELS`]. They are tried first.
static LATER_VERSIONS: &[&Model] = &[&m2::M2_42, &m2::M2_MONTHLY, &m2::M4_MONTHLY];

impl Model {
    /// Every model in its first version, `generic` last. A device's own [`model`](crate::Device::model) is
    /// equal to one of these, and can do more if the device is of a later version.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        MODELS.iter().copied()
    }

    /// Every model in each of its versions, the later ones first.
    pub fn versions() -> impl Iterator<Item = &'static Self> {
        LATER_VERSIONS.iter().copied().chain(Self::all())
    }

    /// The model with this [`name`](Self::name).
    pub fn named(name: &str) -> Option<&'static Self> {
        Self::all().find(|model| model.name == name)
    }

    /// The model that sent `response`, and the inputs in it.
    fn recognise(response: &Response<'_>) -> (&'static Self, Vec<Input>) {
        let read = |model: &'static Self| Some((model, model.driver.read(response)?));
        Self::versions().find_map(read).unwrap_or((&GENERIC, Vec::new()))
    }
}

/// The model that sent `frame`, and the inputs in it.
pub(crate) fn identify(frame: &FrameBuf) -> (&'static Model, Vec<Input>) {
    if let Some(response) = Response::parse(&frame.frame()) {
        return Model::recognise(&response);
    }
    // The fixed structure has an ID but no maker, which is enough to verify a new address or ID.
    let data = header_fields(frame);
    let input = data.id.zip(frame.frame().control_and_address()).map(|(id, (_, primary))| {
        let (secondary, status) = (Selection::by_id(id).0, data.status.unwrap_or(0) & !FIXED_FORMAT);
        let input = Input::new(1, Header { primary, secondary, access: 0, status, signature: 0 });
        Input { settings: Settings { medium: data.medium, ..input.settings }, ..input }
    });
    (&GENERIC, input.into_iter().collect())
}

/// The same for a device that may be a `model` under another name.
pub(crate) fn identify_as(frame: &FrameBuf, model: Option<&Model>) -> (&'static Model, Vec<Input>) {
    let own = identify(frame);
    model.filter(|_| own.0.inputs == 0).and_then(|model| alias::fit(frame, model)).unwrap_or(own)
}

/// The limits that a family's pulse value carries in its type.
const fn limits<const MIN: u16, const MAX: u16, const DENOMINATOR: u16>(
    _: PulseValue<MIN, MAX, DENOMINATOR>,
    scales_on_reading: bool,
) -> Option<PulseLimits> {
    Some(PulseLimits { numerators: MIN..=MAX, denominators: 1..=DENOMINATOR, scales_on_reading })
}

/// The pulse value of `settings`, or the field that keeps it from being one of the family's.
fn pulse_value<const MIN: u16, const MAX: u16, const DENOMINATOR: u16>(
    settings: &Settings,
) -> Result<PulseValue<MIN, MAX, DENOMINATOR>, Field> {
    let numerator = settings.numerator.ok_or(Field::Numerator)?;
    PulseValue::new(numerator, settings.denominator.ok_or(Field::Denominator)?).ok_or(Field::Denominator)
}

impl Input {
    /// This input with what it counts, as far as `damage` has left that readable.
    fn counting<const MIN: u16, const MAX: u16, const DENOMINATOR: u16>(
        mut self,
        unit: Unit,
        counter: u64,
        pulse_value: PulseValue<MIN, MAX, DENOMINATOR>,
        damage: Damage,
    ) -> Self {
        self.settings.unit = (!damage.unit).then_some(unit);
        self.settings.counter = (!damage.counter).then_some(counter);
        self.settings.numerator = (!damage.numerator).then_some(pulse_value.numerator());
        self.settings.denominator = (!damage.denominator).then_some(pulse_value.denominator());
        self.damage = damage;
        self
    }
}

impl Settings {
    pub(crate) fn has_pulse_value(&self) -> bool {
        self.numerator.is_some() || self.denominator.is_some()
    }

    fn has_secondary(&self) -> bool {
        self.id.is_some() || self.medium.is_some()
    }
}
