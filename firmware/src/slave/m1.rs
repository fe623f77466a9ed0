//! PadPuls M1.

use mbus_proto::family::m1::{Answer, Command, Counter, PulseValue};
use mbus_proto::{FrameBuf, Header};

use crate::{Adapter, Input};

pub(super) fn answer(header: Header, input: &Input) -> Option<FrameBuf> {
    let pulse_value = PulseValue::new(input.numerator, input.denominator)?;
    Some(Answer { header, unit: input.unit, counter: Counter::new(input.counter)?, pulse_value }.emit())
}

pub(super) fn obey(adapter: &mut Adapter, data: &[u8]) {
    match Command::parse(data) {
        Some(Command::Protect) => adapter.state.protected = true,
        Some(Command::Configure(config)) if !adapter.is_protected() => {
            adapter.configure(0, |input, damage| {
                input.identify_as(config.secondary);
                (input.primary, input.unit, input.counter) =
                    (config.primary, config.unit, config.counter.get());
                (damage.unit, damage.counter) = (false, false);
                if let Some(value) = config.pulse_value {
                    (input.numerator, input.denominator) = (value.numerator(), value.denominator());
                    damage.denominator = false;
                }
            })
        }
        _ => {}
    }
}
