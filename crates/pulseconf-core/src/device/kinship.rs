//! Whether two inputs are ports of one adapter.
//!
//! Most adapters answer port by port, and no telegram names the housing. So the question is decided here, once, from
//! whatever is known of both ports. Facts go first. Consecutive IDs come last, and only the IDs that the ports had at
//! first count: two adapters can be given consecutive meter numbers, and the ports of one can be given any.

use mbus_proto::Id;

use crate::device::Device;
use crate::device::input::{Input, serial};
use crate::device::model::Model;
use crate::values::clock::minutes_between;
use crate::values::field::{Field, Value};

/// One clock can differ this much between two reads, since a site's inputs may be read hours apart.
const CLOCK_SLACK_MINUTES: u64 = 24 * 60;

/// How two inputs are related.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kinship {
    /// A fact shows that they are ports of one adapter.
    Same,
    /// No fact decides it, and their first IDs count up with their numbers, as from the factory.
    Likely,
    /// A fact rules it out, or nothing speaks for it.
    Apart,
}

/// What is known of one input.
#[derive(Clone, Debug)]
pub(crate) struct Port {
    pub model: &'static Model,
    pub number: u8,
    /// The inputs in its answer, itself among them. Empty if it has not been read.
    answer: Vec<Input>,
    /// The ID that it had before any known write. A replacement also has that of the adapter which it replaced.
    pub first_ids: Vec<Id>,
    /// The other inputs that earlier answers held together with it, by number and ID.
    pub once_beside: Vec<(u8, Id)>,
}

impl Port {
    /// An input of which only the ID is known.
    pub fn named(model: &'static Model, number: u8, id: Option<Id>) -> Self {
        Self { model, number, answer: Vec::new(), first_ids: Vec::from_iter(id), once_beside: Vec::new() }
    }

    /// `input` as it was read with `device`.
    pub fn read(device: &Device, input: &Input) -> Self {
        let others = device.inputs.iter().filter(|other| other.number != input.number);
        let answer = others.chain([input]).copied().collect();
        Self { answer, ..Self::named(device.model, input.number, input.settings.id) }
    }

    /// Whether both are ports of one adapter, for certain or likely.
    pub fn is_sibling(&self, other: &Self) -> bool {
        kinship(self, other) != Kinship::Apart
    }

    /// Whether no fact rules that out, whatever their IDs are.
    pub fn may_be_sibling(&self, other: &Self) -> bool {
        by_facts(self, other) != Some(Kinship::Apart)
    }

    fn in_answer(&self, number: u8) -> Option<&Input> {
        self.answer.iter().find(|input| input.number == number)
    }

    fn was_beside(&self, other: &Self) -> bool {
        other.first_ids.iter().any(|id| self.once_beside.contains(&(other.number, *id)))
    }

    fn serials(&self) -> impl Iterator<Item = u64> {
        self.first_ids.iter().filter_map(|id| serial(Some(*id), self.number))
    }
}

/// How `one` and `other` are related. The order of the two makes no difference.
pub(crate) fn kinship(one: &Port, other: &Port) -> Kinship {
    match by_facts(one, other) {
        Some(kinship) => kinship,
        None if one.serials().any(|ours| other.serials().any(|theirs| ours == theirs)) => Kinship::Likely,
        None => Kinship::Apart,
    }
}

/// What the first fact that decides it says, if there is one.
fn by_facts(one: &Port, other: &Port) -> Option<Kinship> {
    let same_if = |is_same: bool| Some(if is_same { Kinship::Same } else { Kinship::Apart });
    if one.model != other.model || one.number == other.number {
        return Some(Kinship::Apart);
    }
    if let (Some(ours), Some(theirs)) = (one.in_answer(one.number), other.in_answer(other.number)) {
        // An answer that holds a port of that number shows which one it is.
        if let Some(port) = one.in_answer(other.number) {
            return same_if(port.is(theirs));
        }
        if let Some(port) = other.in_answer(one.number) {
            return same_if(port.is(ours));
        }
        if let (Some(ours), Some(theirs)) = (ours.fabrication_number(), theirs.fabrication_number()) {
            return same_if(ours == theirs);
        }
        if !agree_in_what_ports_share(one.model, ours, theirs) {
            return Some(Kinship::Apart);
        }
    }
    (one.was_beside(other) || other.was_beside(one)).then_some(Kinship::Same)
}

fn agree_in_what_ports_share(model: &Model, one: &Input, other: &Input) -> bool {
    let is_shared = |field: Field| model.shares(field, one.number, other.number);
    let agrees = |field: Field| match [one, other].map(|input| input.settings.get(field)) {
        [Some(Value::Clock(ours)), Some(Value::Clock(theirs))] => {
            minutes_between(ours, theirs) <= CLOCK_SLACK_MINUTES
        }
        [ours, theirs] => ours == theirs,
    };
    one.header.secondary.version == other.header.secondary.version
        && one.write_protected == other.write_protected
        && (!is_shared(Field::NextDueDate) || one.due_date == other.due_date)
        && Field::ALL.iter().all(|field| !is_shared(*field) || agrees(*field))
}

#[cfg(test)]
mod tests {
    use mbus_proto::Address;
    use mbus_proto::family::m2::Long;
    use mbus_sim::{Adapter, Bus, Pace};

    use super::*;
    use crate::session::Session;
    use crate::session::journal::Journal;
    use crate::values::typed;

    /// A new adapter whose IDs count up from `id`, read as a whole.
    fn adapter(model: mbus_sim::Model, id: u32) -> Device {
        let bus = Bus::new(Pace::Virtual).with(Adapter::new(model, Id(id)));
        let folder = tempfile::tempdir().unwrap();
        Session::new(bus.link(), "demo", Journal::in_folder(folder.path())).read(Address::Any, None).unwrap()
    }

    fn m2(id: u32) -> Device {
        adapter(mbus_sim::Model::PadPulsM2, id)
    }

    /// Input `number` of `device`, read by itself after `change`.
    fn alone(device: &Device, number: u8, change: impl Fn(&mut Input)) -> Port {
        let mut input = *device.input(number).unwrap();
        change(&mut input);
        Port::read(&Device { inputs: vec![input], ..device.clone() }, &input)
    }

    fn both_ways(one: &Port, other: &Port) -> Kinship {
        assert_eq!(kinship(one, other), kinship(other, one));
        kinship(one, other)
    }

    #[test]
    fn consecutive_ids_make_it_likely_among_different_ports_of_one_model() {
        let first = alone(&m2(0x11), 1, |_| {});
        let m4 = adapter(mbus_sim::Model::PadPulsM4, 0x11);
        assert_eq!(both_ways(&first, &alone(&m2(0x11), 2, |_| {})), Kinship::Likely);
        assert_eq!(both_ways(&first, &alone(&m4, 2, |_| {})), Kinship::Apart);
        assert_eq!(both_ways(&first, &first), Kinship::Apart);

        let unrelated = alone(&m2(0x51), 2, |_| {});
        assert_eq!(both_ways(&first, &unrelated), Kinship::Apart);
        assert!(first.may_be_sibling(&unrelated));
    }

    #[test]
    fn an_answer_with_both_ports_decides_whatever_the_ids_are() {
        let mut device = m2(0x11);
        device.inputs[1] = m2(0x51).inputs[1];
        let first = Port::read(&device, &device.inputs[0]);
        assert_eq!(both_ways(&first, &alone(&device, 2, |_| {})), Kinship::Same);
        assert_eq!(both_ways(&first, &alone(&m2(0x11), 2, |_| {})), Kinship::Apart);
    }

    #[test]
    fn fabrication_numbers_decide_whatever_the_ids_are() {
        let made = |id, number, fabrication| {
            let mut long = Long::default();
            long.fabrication_number = Some(Id(fabrication));
            alone(&m2(id), number, |it| it.long = Some(long))
        };
        assert_eq!(both_ways(&made(0x11, 1, 7), &made(0x51, 2, 7)), Kinship::Same);
        assert_eq!(both_ways(&made(0x11, 1, 7), &made(0x11, 2, 8)), Kinship::Apart);
    }

    #[test]
    fn a_shared_value_that_differs_goes_before_consecutive_ids() {
        let at = |number, time| alone(&m2(0x11), number, |it| it.settings.clock = typed::date_time(time));
        let first = at(1, "2026-03-01 23:59");
        assert_eq!(both_ways(&first, &at(2, "2026-03-02 00:01")), Kinship::Likely);
        assert_eq!(both_ways(&first, &at(2, "2026-03-05 23:59")), Kinship::Apart);

        let first = alone(&m2(0x11), 1, |_| {});
        let other_day = alone(&m2(0x11), 2, |it| it.settings.next_due_date = typed::date("2044-05-06"));
        let other_count = alone(&m2(0x11), 2, |it| it.settings.counter = Some(7));
        assert!(!first.may_be_sibling(&other_day));
        assert_eq!(both_ways(&first, &other_count), Kinship::Likely);
    }

    #[test]
    fn first_ids_and_earlier_answers_go_before_present_ids() {
        let device = m2(0x11);
        let once = |number, id| Port { first_ids: vec![Id(id)], ..alone(&device, number, |_| {}) };
        assert_eq!(both_ways(&once(1, 0x31), &once(2, 0x72)), Kinship::Apart);
        assert_eq!(both_ways(&once(1, 0x31), &once(2, 0x32)), Kinship::Likely);
        let witness = Port { once_beside: vec![(2, Id(0x72))], ..once(1, 0x31) };
        assert_eq!(both_ways(&witness, &once(2, 0x72)), Kinship::Same);
    }
}
