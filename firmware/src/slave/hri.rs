//! Sensus HRI.

use mbus_proto::family::hri::Answer;
use mbus_proto::family::standard::Command;
use mbus_proto::{Bcd, FrameBuf, Header, Id};

use crate::{Adapter, Input};

pub(super) fn answer(header: Header, input: &Input, meter_number: Id) -> FrameBuf {
    Answer { header, meter_number, unit: input.unit, index: Bcd::wrapping(input.counter) }.emit()
}

pub(super) fn obey(adapter: &mut Adapter, data: &[u8]) {
    let Some(command) = Command::parse(data) else { return };
    adapter.configure(0, |input, damage| match command {
        Command::SetPrimary(primary) => input.primary = primary,
        Command::SetId(id) => input.id = id,
        Command::SetIndex(unit, index) => {
            (input.unit, input.counter) = (unit, index.get());
            (damage.unit, damage.counter) = (false, false);
        }
    });
}
