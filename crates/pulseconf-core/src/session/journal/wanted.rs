//! Chooses the entries of a journal that bear on a list and on the inputs that have answered.
//!
//! It may choose too many, since those who read the entries tell inputs apart themselves. It must not miss one.

use std::collections::{HashMap, HashSet};

use mbus_proto::Id;

use super::RowStamp;
use super::index::{Item, mark, row_mark};
use crate::device::Device;
use crate::device::input::serial;
use crate::device::model::Model;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Wanted {
    is_all: bool,
    files: HashSet<u64>,
    rows: HashSet<u64>,
    meter_numbers: HashSet<u64>,
    sites: HashSet<u64>,
    /// The primary addresses that rows move inputs to.
    destinations: HashSet<u8>,
    adapters: HashSet<u64>,
}

/// The same for the inputs of one adapter, as long as their IDs are consecutive.
fn adapter(input: u8, id: Option<Id>) -> u64 {
    serial(id, input).unwrap_or_else(|| id.map_or(u64::MAX / 2, |id| 1 << 32 | u64::from(id.0)))
}

fn adapters(item: &Item) -> impl Iterator<Item = u64> {
    let renamed = item.input.zip(item.new_id).map(|(input, id)| adapter(input, Some(id)));
    item.sightings.iter().map(|sighting| adapter(sighting.input, sighting.id)).chain(renamed)
}

impl Wanted {
    pub fn all() -> Self {
        Self { is_all: true, ..Self::default() }
    }

    /// All that the plan of this name has written.
    pub fn add_file(&mut self, name: &str) {
        self.files.insert(mark(name));
    }

    /// All that was done in the site with this key.
    pub fn add_site(&mut self, key: &str) {
        self.sites.insert(mark(key));
    }

    /// What the row with this stamp has written, from whichever file.
    pub fn add_row(&mut self, stamp: &RowStamp) {
        let places = [stamp.place.as_deref(), None];
        self.rows.extend(places.map(|place| row_mark(&stamp.values, place, &stamp.address)));
    }

    pub fn add_meter_number(&mut self, number: &str) {
        if !number.is_empty() {
            self.meter_numbers.insert(mark(number));
        }
    }

    /// The latest move from each other address to this one.
    pub fn add_destination(&mut self, primary: u8) {
        self.destinations.insert(primary);
    }

    /// The past of the input with this ID, whatever its number.
    pub fn add_id(&mut self, id: Id) {
        let most = Model::all().map(|model| model.inputs).max().unwrap_or(1);
        self.adapters.extend((1..=most).map(|input| adapter(input, Some(id))));
    }

    pub fn add_input(&mut self, number: u8, id: Option<Id>) {
        self.adapters.insert(adapter(number, id));
    }

    pub fn add_device(&mut self, device: &Device) {
        for input in &device.inputs {
            self.add_input(input.number, input.settings.id);
        }
    }

    fn names(&self, item: &Item) -> bool {
        item.site.is_some_and(|site| self.sites.contains(&site))
            || item.stamp.is_some_and(|stamp| {
                stamp.file.is_some_and(|file| self.files.contains(&file))
                    || self.rows.contains(&stamp.row)
                    || self.meter_numbers.contains(&stamp.meter_number)
            })
    }

    /// Those of `items` that are wanted, and all others of the same adapters under any of their IDs, in order.
    pub(super) fn choose<'a>(&self, items: Vec<&'a Item>) -> Vec<&'a Item> {
        if self.is_all {
            return items;
        }
        let mut by_adapter = HashMap::<u64, Vec<usize>>::new();
        let (mut due, mut moves) = (Vec::new(), HashSet::new());
        for (at, item) in items.iter().enumerate().rev() {
            for adapter in adapters(item) {
                by_adapter.entry(adapter).or_default().push(at);
            }
            let mut is_wanted = self.names(item);
            if let Some(to) = item.new_primary.filter(|to| self.destinations.contains(to)) {
                for seen in item.sightings.iter().filter(|seen| seen.id.is_some()) {
                    is_wanted |= moves.insert((item.input, seen.input, seen.primary, to));
                }
            }
            if is_wanted {
                due.push(at);
            }
        }
        due.extend(self.adapters.iter().filter_map(|adapter| by_adapter.remove(adapter)).flatten());
        let mut is_chosen = vec![false; items.len()];
        while let Some(at) = due.pop() {
            if !std::mem::replace(&mut is_chosen[at], true) {
                due.extend(adapters(items[at]).filter_map(|adapter| by_adapter.remove(&adapter)).flatten());
            }
        }
        items.into_iter().zip(is_chosen).filter_map(|(item, is_chosen)| is_chosen.then_some(item)).collect()
    }
}
