//! What jobs ask of the journal: the earlier writes on their bus. In a site, only its history answers.

use std::io;

use chrono::Local;
use serde_json::Value as Json;

use super::damage::{Damage, DamageKind};
use super::history::SiteHistory;
use super::index::{Index, Item, mark};
use super::wanted::Wanted;
use super::{Entry, Journal, Operation, RUN, is_demo, lock};
use crate::device::Device;
use crate::files::site_file::LostLines;
use crate::text::error::{Error, Result};

#[derive(Debug, Default)]
pub(crate) struct Past {
    /// Oldest first.
    pub writes: Vec<Entry>,
    pub damage: Vec<Damage>,
    /// The cells `written` that a site was made with.
    pub written: Vec<String>,
}

/// An operation that the computer's journal has, and a site's history lacks.
pub(crate) struct Unfiled {
    pub entry: Entry,
    /// The key of the site that it was done in.
    pub site: Option<String>,
    /// Its `before` line and, if it has one, its `after` line.
    pub lines: Vec<Json>,
}

/// Tells the entries that can have reached the devices on `port`. A demo bus is made anew with each start of the
/// program, and is no real one.
fn reaching(port: &str) -> impl Fn(&Item) -> bool + use<> {
    let demo = is_demo(port).then(|| (mark(port.trim()), Some(mark(&RUN))));
    move |item| demo.map_or(!item.is_demo, |demo| (item.port, item.run) == demo)
}

impl Journal {
    /// The writes that can have reached the devices on `port`, with at least those that are `wanted`.
    pub(crate) fn past(&self, port: &str, wanted: &Wanted) -> Result<Past> {
        let reaches = reaching(port);
        let is_write = |item: &Item| item.operation == Some(Operation::Write) && reaches(item);
        if let Some(history) = self.history_on(port) {
            return history.read(|merged| {
                let mut past = Past { damage: merged.damage(), ..Past::default() };
                past.written.clone_from(&history.site.written);
                past.damage.extend(history.site.lost.iter().map(|lost| Damage {
                    file: self.path.file_name().unwrap_or_default().into(),
                    kind: DamageKind::Lines { first: lost.first, last: lost.last },
                    until: Some(lost.until),
                }));
                for filed in merged.entries.iter().filter(|filed| is_write(filed.item)) {
                    past.writes.extend(filed.file.entry(filed.item, &mut past.damage)?);
                }
                Ok(past)
            });
        }
        self.indexed(|index| {
            let mut past = Past { damage: index.damage.clone(), ..Past::default() };
            for item in wanted.choose(index.items.iter().filter(|item| is_write(item)).collect()) {
                past.writes.extend(index.entry(item, &mut past.damage)?);
            }
            Ok(past)
        })
    }

    /// All writes that can have reached the devices on `port`.
    pub(crate) fn writes_on(&self, port: &str) -> Result<Vec<Entry>> {
        Ok(self.past(port, &Wanted::all())?.writes)
    }

    /// The same, but of a computer's journal only those that bear on `device`.
    pub(crate) fn writes_near(&self, port: &str, device: &Device) -> Result<Vec<Entry>> {
        if self.is_site() {
            return self.writes_on(port);
        }
        let mut wanted = Wanted::default();
        wanted.add_device(device);
        Ok(self.past(port, &wanted)?.writes)
    }

    /// The `wanted` operations of the computer's journal that `history` lacks, oldest first.
    pub(crate) fn unfiled(&self, history: &SiteHistory, wanted: &Wanted) -> Result<Vec<Unfiled>> {
        let reaches = reaching(history.site.port().unwrap_or_default());
        self.indexed(|index| {
            let items = index.items.iter().filter(|item| item.operation.is_some() && reaches(item));
            let items = wanted.choose(items.collect());
            Ok(history.read(|merged| {
                let items = items.into_iter().filter(|item| !merged.has(&item.key));
                items.filter_map(|item| unfiled(index, item).transpose()).collect()
            }))
        })?
    }

    /// What cannot be read of the computer's journal, for a new site to remember.
    pub(crate) fn lost_lines(&self) -> Result<Vec<LostLines>> {
        let lost = |damage: &Damage| match damage.kind {
            DamageKind::Lines { first, last } => {
                Some(LostLines { first, last, until: damage.until.unwrap_or(Local::now().into()) })
            }
            _ => None,
        };
        self.indexed(|index| Ok(index.damage.iter().filter_map(lost).collect()))
    }

    /// The damage of the computer's journal, if a job has asked that.
    pub(super) fn own_damage(&self) -> Result<Vec<Damage>> {
        lock(&self.index).known_damage().map_err(|cause| Error::reading(&self.path, cause))
    }

    fn indexed<T>(&self, work: impl FnOnce(&Index) -> io::Result<T>) -> Result<T> {
        let mut index = lock(&self.index);
        index.update().and_then(|()| work(&index)).map_err(|cause| Error::reading(&self.path, cause))
    }
}

fn unfiled(index: &Index, item: &Item) -> io::Result<Option<Unfiled>> {
    let Some(entry) = index.entry(item, &mut Vec::new())? else { return Ok(None) };
    let mut lines = Vec::new();
    for span in [item.start].into_iter().chain(item.end) {
        lines.extend(index.parse::<Json>(span)?.ok());
    }
    let site = lines.first().and_then(|line| line["site"].as_str()).map(str::to_owned);
    Ok(Some(Unfiled { entry, site, lines }))
}
