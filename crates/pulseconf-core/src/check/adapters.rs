//! Which of a site's inputs are ports of one adapter, and which of those that no row lists are only spare ports.

use std::cmp::Reverse;
use std::collections::HashMap;

use mbus_proto::SecondaryAddress;

use super::Seen;
use crate::device::kinship::{Kinship, Port, kinship};
use crate::session::input_history::port;
use crate::session::journal::Entry;

/// An input's number and both of its addresses.
type Key = (u8, SecondaryAddress, u8);

/// What is known of each input's adapter, looked up in the journal once.
pub(super) struct Adapters {
    ports: HashMap<Key, Port>,
}

fn key(seen: &Seen<'_>) -> Key {
    (seen.input.number, seen.input.header.secondary, seen.input.header.primary)
}

fn port_of(seen: &Seen<'_>, journal: &[Entry]) -> Port {
    port(journal, seen.device, seen.input, seen.point.row.as_ref().map(|row| row.address))
}

impl Adapters {
    pub fn of(all: &[Seen<'_>], journal: &[Entry]) -> Self {
        Self { ports: all.iter().map(|seen| (key(seen), port_of(seen, journal))).collect() }
    }

    pub fn are_siblings(&self, one: &Seen<'_>, other: &Seen<'_>) -> bool {
        let ports = self.ports.get(&key(one)).zip(self.ports.get(&key(other)));
        ports.is_some_and(|(one, other)| one.is_sibling(other))
    }
}

/// Parts `all` into the unused ports of listed adapters, and the rest.
///
/// Every port answers a scan, and an adapter has each port once. So an input that shows no tie to a listed one is
/// taken for a spare port only while a listed adapter lacks that port, as one does whose ID was changed elsewhere.
pub(super) fn spare_and_used<'a>(all: &[Seen<'a>], journal: &[Entry]) -> (Vec<Seen<'a>>, Vec<Seen<'a>>) {
    let is_listed = |at: &usize| all[*at].point.row.is_some();
    let ports: Vec<Port> = all.iter().map(|seen| port_of(seen, journal)).collect();
    let (mut listed, mut unlisted): (Vec<_>, Vec<_>) =
        assemble(&ports).into_iter().partition(|adapter| adapter.iter().any(is_listed));
    // The more ports belong together, the fewer adapters have room for them.
    unlisted.sort_by_key(|adapter| Reverse(adapter.len()));
    for rest in unlisted {
        if let Some(adapter) = listed.iter_mut().find(|adapter| fit(&ports, adapter, &rest)) {
            adapter.extend(rest);
        }
    }
    let of_listed = listed.concat();
    let (mut spare, mut used) = (Vec::new(), Vec::new());
    for (at, seen) in all.iter().enumerate() {
        match !is_listed(&at) && seen.input.settings.counter == Some(0) && of_listed.contains(&at) {
            true => spare.push(*seen),
            false => used.push(*seen),
        }
    }
    (spare, used)
}

/// The positions in `ports`, grouped by adapter. What is certain is joined before what is likely.
fn assemble(ports: &[Port]) -> Vec<Vec<usize>> {
    let mut adapters: Vec<Vec<usize>> = (0..ports.len()).map(|at| vec![at]).collect();
    for tie in [Kinship::Same, Kinship::Likely] {
        for part in std::mem::take(&mut adapters) {
            let is_tied = |one: &usize| part.iter().any(|other| kinship(&ports[*one], &ports[*other]) == tie);
            match adapters.iter_mut().find(|it| it.iter().any(is_tied) && fit(ports, it, &part)) {
                Some(adapter) => adapter.extend(part),
                None => adapters.push(part),
            }
        }
    }
    adapters
}

/// Whether nothing rules out that both groups are parts of one adapter.
fn fit(ports: &[Port], one: &[usize], other: &[usize]) -> bool {
    one.iter().all(|one| other.iter().all(|other| ports[*one].may_be_sibling(&ports[*other])))
}
