//! Puts the files of a site's history into one order.
//!
//! Computers' clocks differ, so time decides only what nothing else does. An entry comes after the one above it in
//! its file, and after those that it says it follows.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

use mbus_proto::Id;

use super::Operation;
use super::damage::{Damage, DamageKind};
use super::index::{Index, Item};

/// An entry, and the file that has it.
#[derive(Clone, Copy)]
pub(super) struct Filed<'a> {
    pub file: &'a Index,
    pub item: &'a Item,
}

impl<'a> Filed<'a> {
    fn follows(self) -> impl Iterator<Item = &'a str> {
        self.item.follows.iter().flatten().map(String::as_str)
    }
}

pub(super) struct Merged<'a> {
    files: &'a [Index],
    /// Each entry once, oldest first.
    pub entries: Vec<Filed<'a>>,
    by_key: HashMap<&'a str, Filed<'a>>,
}

impl<'a> Merged<'a> {
    pub fn of(files: &'a [Index]) -> Self {
        let (mut entries, mut places) = (Vec::<Filed<'a>>::new(), HashMap::<&str, usize>::new());
        let mut steps = Vec::new();
        for file in files {
            let mut above = None;
            for item in &file.items {
                let at = *places.entry(&item.key).or_insert(entries.len());
                match entries.get_mut(at) {
                    None => entries.push(Filed { file, item }),
                    // A copy that was made during the operation lacks its end.
                    Some(known) if known.item.end.is_none() => *known = Filed { file, item },
                    Some(_) => {}
                }
                steps.extend(above.replace(at).map(|above| (above, at)));
            }
        }
        for (at, entry) in entries.iter().enumerate() {
            steps.extend(entry.follows().filter_map(|key| places.get(key)).map(|earlier| (*earlier, at)));
        }
        let by_key = entries.iter().map(|entry| (&*entry.item.key, *entry)).collect();
        Self { files, entries: in_order(&entries, &steps), by_key }
    }

    pub fn has(&self, key: &str) -> bool {
        self.by_key.contains_key(key)
    }

    /// For each input, by its number and present ID, the writes that no other write follows.
    pub fn latest(&self) -> HashMap<(u8, Id), Vec<Filed<'a>>> {
        let followed: HashSet<&str> = self.entries.iter().flat_map(|entry| entry.follows()).collect();
        let mut latest = HashMap::<(u8, Id), Vec<Filed<'a>>>::new();
        for entry in self.entries.iter().filter(|entry| entry.item.operation == Some(Operation::Write)) {
            let item = entry.item;
            let Some((input, old)) = item.input.zip(item.old_id()) else { continue };
            let mut writes = latest.remove(&(input, old)).unwrap_or_default();
            if !followed.contains(&*item.key) {
                writes.push(*entry);
            }
            let new = item.new_id.unwrap_or(old);
            if new != old && !item.is_verified {
                latest.insert((input, old), writes.clone());
            }
            let known = latest.entry((input, new)).or_default();
            writes.retain(|write| known.iter().all(|other| other.item.key != write.item.key));
            known.extend(writes);
        }
        latest
    }

    /// The lines that cannot be read, the entries that are missing, and the settings that do not know of each other.
    pub fn damage(&self) -> Vec<Damage> {
        let mut damage: Vec<Damage> = self.files.iter().flat_map(|file| file.damage.clone()).collect();
        // No line will ever follow in the file of an earlier run, so the first entry that saw the damage stands in.
        for damage in damage.iter_mut().filter(|damage| damage.until.is_none()) {
            let knows =
                |entry: &&Filed<'_>| entry.item.damaged.iter().any(|name| damage.file.ends_with(name));
            damage.until = self.entries.iter().find(knows).map(|entry| entry.item.time);
        }
        for Filed { file, item } in self.entries.iter().filter(|it| it.follows().any(|key| !self.has(key))) {
            let kind = DamageKind::Gap { line: item.start.line };
            damage.push(Damage { file: file.path.clone(), kind, until: Some(item.time) });
        }
        let mut inputs = Vec::from_iter(self.latest());
        inputs.sort_by_key(|(input, _)| *input);
        damage.extend(inputs.iter().filter_map(|((_, id), writes)| self.fork(*id, writes)));
        damage
    }

    /// Whether two of an input's `latest` writes each rest on a setting that the other does not know.
    fn fork(&self, id: Id, latest: &[Filed<'a>]) -> Option<Damage> {
        let pasts: Vec<_> = latest.iter().map(|write| self.settings_up_to(*write)).collect();
        let unknown_to = |ours: &[Filed<'a>], theirs: &[Filed<'a>]| {
            ours.iter().copied().find(|it| theirs.iter().all(|other| other.item.key != it.item.key))
        };
        let mut pairs = pasts.iter().flat_map(|one| pasts.iter().map(move |other| (one, other)));
        let (one, other) =
            pairs.find_map(|(one, other)| unknown_to(one, other).zip(unknown_to(other, one)))?;
        let kind = DamageKind::Fork {
            id,
            line: one.item.start.line,
            other_file: other.file.path.clone(),
            other_line: other.item.start.line,
        };
        Some(Damage { file: one.file.path.clone(), kind, until: None })
    }

    /// The settings among `last` and all that it follows. Those made outside a folder could name nothing, and are left out.
    fn settings_up_to(&self, last: Filed<'a>) -> Vec<Filed<'a>> {
        let (mut due, mut seen, mut settings) = (vec![last], HashSet::new(), Vec::new());
        while let Some(entry) = due.pop() {
            if seen.insert(&entry.item.key) {
                settings.extend(Some(entry).filter(|it| it.item.sets_count && it.item.follows.is_some()));
                due.extend(entry.follows().filter_map(|key| self.by_key.get(key)));
            }
        }
        settings
    }
}

/// `entries` by their times, except that each of `steps` leads from an earlier one to a later one.
fn in_order<'a>(entries: &[Filed<'a>], steps: &[(usize, usize)]) -> Vec<Filed<'a>> {
    let (mut awaited, mut later) = (vec![0usize; entries.len()], vec![Vec::new(); entries.len()]);
    for (from, to) in steps.iter().copied().filter(|(from, to)| from != to) {
        awaited[to] += 1;
        later[from].push(to);
    }
    let rank = |at: usize| (entries[at].item.time, &entries[at].item.key, at);
    let mut ready: BinaryHeap<_> =
        (0..entries.len()).filter(|at| awaited[*at] == 0).map(|at| Reverse(rank(at))).collect();
    let mut order = Vec::new();
    while let Some(Reverse((.., at))) = ready.pop() {
        order.push(at);
        for next in later[at].iter().copied() {
            awaited[next] -= 1;
            if awaited[next] == 0 {
                ready.push(Reverse(rank(next)));
            }
        }
    }
    // Only edited files can go round in a circle.
    let mut circle: Vec<usize> = (0..entries.len()).filter(|at| awaited[*at] > 0).collect();
    circle.sort_by_key(|at| rank(*at));
    order.into_iter().chain(circle).map(|at| entries[at]).collect()
}
