//! HYDRO-PORT Pulse and IZAR PORT PULSE MINI.

use mbus_proto::family::hydro::{
    Answer, Config, Counter, IZAR_SIGNATURE, InputConfig, PulseValue, Reading, SECOND_INPUT,
};
use mbus_proto::{Address, FrameBuf, Header};

use crate::{Adapter, Input, Interface, Model};

pub(super) fn answer(adapter: &Adapter, mut header: Header, index: usize, address: u8) -> Option<FrameBuf> {
    let reading = |input: &Input| {
        let pulse_value = PulseValue::new(input.numerator, input.denominator)?;
        Some(Reading { unit: input.unit, counter: Counter::new(adapter.shown(input))?, pulse_value })
    };
    if index == 1 {
        header.status |= SECOND_INPUT;
    }
    if adapter.model == Model::IzarPort {
        header.signature = IZAR_SIGNATURE;
    }
    let second = adapter.inputs().get(1).filter(|_| address != Address::SELECTED);
    let second = second.and_then(|input| Some((adapter.secondary(input), reading(input)?)));
    Some(Answer { header, first: reading(adapter.inputs().get(index)?)?, second }.emit())
}

/// Whether the model's manual shows this form. A HYDRO-PORT needs the records of both inputs. An IZAR also
/// takes those of one, but needs real values: its manual has no markers for "unchanged".
fn is_documented(config: &Config, model: Model) -> bool {
    let is_real =
        |input: &InputConfig| input.secondary.is_some() && input.pulse_value.is_some() && input.raw.is_some();
    match model {
        Model::IzarPort => config.primary.is_some() && config.inputs.iter().flatten().all(is_real),
        _ => !config.inputs.contains(&None),
    }
}

pub(super) fn obey(adapter: &mut Adapter, data: &[u8], interface: Interface) {
    let Some(config) = Config::parse(data) else { return };
    if !is_documented(&config, adapter.model) {
        return;
    }
    // A configuration of nothing but "unchanged" markers is the manual's command to turn on the optical
    // diode. Its VIFs are ignored.
    let is_marker = |input: &InputConfig| *input == InputConfig::unchanged(input.unit);
    if config.primary.is_none() && config.inputs.iter().flatten().all(is_marker) {
        adapter.session.diode |= interface == Interface::Optical;
        return;
    }
    for (index, new) in config.inputs.into_iter().enumerate() {
        let Some(new) = new else { continue };
        adapter.configure(index, |input, damage| {
            // There is no "unchanged" marker for a VIF, so the unit is always taken.
            (input.unit, damage.unit) = (new.unit, false);
            input.primary = config.primary.unwrap_or(input.primary);
            if let Some(address) = new.secondary {
                input.identify_as(address);
            }
            if let Some(value) = new.pulse_value {
                (input.numerator, input.denominator) = (value.numerator(), value.denominator());
                (damage.numerator, damage.denominator) = (false, false);
            }
            if let Some(raw) = new.raw {
                (input.counter, damage.counter) = (raw.get(), false);
            }
        });
    }
}
