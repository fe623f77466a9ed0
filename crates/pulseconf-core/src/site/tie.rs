//! Which input a row was written to, by this computer's journal or by the plan's own column.

use std::collections::HashSet;

use mbus_proto::{Address, Id};

use crate::device::Device;
use crate::files::checksum;
use crate::plan::row::Row;
use crate::plan::written::Written;
use crate::plan::{Plan, names};
use crate::session::Session;
use crate::session::input_history::{before, is_verified, new_id};
use crate::session::journal::damage::Damage;
use crate::session::journal::wanted::Wanted;
use crate::session::journal::{Entry, Journal, RowStamp};
use crate::text::error::Result;

/// The journal's writes on this bus, as one plan sees them.
#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    /// Oldest first. Of a computer's journal, only those of the plan, of its rows and of the devices that answered.
    pub entries: Vec<Entry>,
    /// What the journal, or the site's history, no longer tells for certain.
    pub damage: Vec<Damage>,
    wanted: Wanted,
    /// The journal and the port that the entries are from.
    source: Option<(Journal, String)>,
    /// The plan's stamp, before it is filled in for a row.
    blank: RowStamp,
    /// The places and the readings of its rows.
    marks: HashSet<String>,
    /// The cells `written` that the site's first list came with.
    pub first_cells: Vec<Written>,
    /// The addresses and inputs of its rows.
    listed: HashSet<(String, Option<u8>)>,
}

pub(super) struct Tie {
    /// The IDs that the input can have now, the likeliest first.
    pub ids: Vec<Id>,
    pub input: Option<u8>,
    /// A loose tie may be another site's, so it counts only if nothing else is at the row's address.
    pub is_loose: bool,
    /// Whether the row asks for something else than when it was tied.
    pub is_edited: bool,
    /// Whether it has another address too, as a row has that was copied with its column `written`.
    pub is_readdressed: bool,
}

fn hex(text: &str) -> String {
    format!("{:016x}", checksum(text.as_bytes()))
}

/// Empty for a row without location and meter number.
fn place(row: &Row) -> String {
    let words = [row.location.as_str(), &row.meter_number];
    if words == ["", ""] { String::new() } else { hex(&words.join("\n")) }
}

/// The ID that `address` selects, if it is a secondary one.
pub(super) fn id_of(address: Address) -> Option<Id> {
    match address {
        Address::Secondary(selection) => Some(selection.0.id),
        _ => None,
    }
}

/// The IDs that the input of `row` has had, as far as the row itself says.
pub(super) fn ids_of(row: &Row) -> impl Iterator<Item = Id> + use<> {
    id_of(row.address).into_iter().chain(row.written.as_ref().map(|written| written.id))
}

impl History {
    pub fn of(plan: Option<&Plan>, session: &Session) -> Result<Self> {
        Self::unread(plan).reread(session)
    }

    /// Without any entries yet.
    pub(super) fn unread(plan: Option<&Plan>) -> Self {
        let rows = plan.map_or(&[][..], |plan| &plan.rows);
        let mut values: Vec<String> = rows.iter().map(|row| hex(&row.values())).collect();
        values.sort();
        let file = plan.and_then(|plan| plan.file.clone());
        let blank = RowStamp { file, rows: rows.len(), plan: hex(&values.concat()), ..RowStamp::default() };
        let marks = rows.iter().map(place).chain(rows.iter().filter_map(Row::reading)).collect();
        let listed = rows.iter().map(|row| (row.address.to_string(), row.input)).collect();
        let mut history = Self { blank, marks, listed, ..Self::default() };
        for row in rows {
            let stamp = history.stamp(row);
            history.wanted.add_row(&stamp);
            for id in ids_of(row) {
                history.wanted.add_id(id);
            }
            if let Some(Address::Primary(primary)) = row.destination() {
                history.wanted.add_destination(primary.get());
            }
        }
        history
    }

    pub(super) fn wanted(&self) -> &Wanted {
        &self.wanted
    }

    pub fn of_entries(entries: Vec<Entry>) -> Self {
        Self { entries, ..Self::default() }
    }

    /// With all that the journal has by now.
    pub fn reread(mut self, session: &Session) -> Result<Self> {
        self.source = Some((session.journal().clone(), session.port().to_owned()));
        self.read().map(|()| self)
    }

    /// Adds the past of `devices`. An input at a primary address has one by its ID, which only its answer tells.
    pub fn add_devices<'a>(&mut self, devices: impl IntoIterator<Item = &'a Device>) -> Result<()> {
        let known = self.wanted.clone();
        for device in devices {
            self.wanted.add_device(device);
        }
        if self.wanted == known { Ok(()) } else { self.read() }
    }

    fn read(&mut self) -> Result<()> {
        if let Some((journal, port)) = &self.source {
            let past = names::past(self.blank.file.as_deref(), journal, port, &self.wanted)?;
            (self.entries, self.damage) = (past.writes, past.damage);
            self.first_cells = past.written.iter().filter_map(|cell| Written::parse(cell).ok()?).collect();
        }
        Ok(())
    }

    /// Whether it is one building's, so that every entry is about the site's own inputs.
    pub fn is_of_site(&self) -> bool {
        self.source.as_ref().is_some_and(|(journal, _)| journal.is_site())
    }

    /// What the journal is to say of a write for `row`.
    pub fn stamp(&self, row: &Row) -> RowStamp {
        RowStamp {
            address: row.address.to_string(),
            input: row.input,
            values: hex(&row.values()),
            reading: row.reading(),
            place: Some(place(row)),
            meter_number: row.meter_number.clone(),
            first_id: row.written.as_ref().and_then(|written| written.first_id).map(|id| id.to_string()),
            ..self.blank.clone()
        }
    }

    /// Whether a write to the row's input that is stamped `theirs` was made by this plan, or by the same row in
    /// another. A stamp without a place is from a release that noted none.
    pub(super) fn is_own(ours: &RowStamp, theirs: &RowStamp) -> bool {
        theirs.file == ours.file
            || match theirs.place {
                Some(_) => (&theirs.values, &theirs.place) == (&ours.values, &ours.place),
                None => {
                    (&theirs.address, theirs.input, &theirs.reading)
                        == (&ours.address, ours.input, &ours.reading)
                }
            }
    }

    /// The position of the last entry for the row that is stamped `ours`.
    pub(super) fn last_of(&self, ours: &RowStamp) -> Option<usize> {
        let is_row = |theirs: &RowStamp, has_moved: bool| {
            // Once addresses are brought up to date after a chain of moves, a row has the one that another had.
            let is_anothers = |theirs: &Option<String>, ours: &Option<String>| {
                theirs != ours
                    && theirs.as_ref().is_some_and(|mark| !mark.is_empty() && self.marks.contains(mark))
            };
            let has_place = theirs.place == ours.place && ours.place.as_deref() != Some("");
            (&theirs.address, theirs.input) == (&ours.address, ours.input)
                && Self::is_own(ours, theirs)
                && (has_place
                    || !(is_anothers(&theirs.place, &ours.place)
                        || (has_moved && is_anothers(&theirs.reading, &ours.reading))))
        };
        let moves = |entry: &Entry| {
            entry.change.is_some_and(|change| change.primary.is_some() || change.id.is_some())
        };
        self.entries
            .iter()
            .rposition(|entry| entry.row.as_ref().is_some_and(|theirs| is_row(theirs, moves(entry))))
    }

    /// Whether the plan still has a row where `theirs` was, and that is not the one stamped `ours`.
    pub(super) fn is_another_rows(&self, theirs: &RowStamp, ours: &RowStamp) -> bool {
        (&theirs.address, theirs.input) != (&ours.address, ours.input)
            && self.listed.contains(&(theirs.address.clone(), theirs.input))
    }

    /// Whether the journal knows `row` only as the same row of another file, and so would lose it with an edit.
    pub fn is_from_another_file(&self, row: &Row) -> bool {
        let theirs = self.last_of(&self.stamp(row)).and_then(|at| self.entries[at].row.as_ref());
        self.blank.file.is_some() && theirs.is_some_and(|theirs| theirs.file != self.blank.file)
    }

    /// The later of the journal's tie and the plan's. `destination` is where the plan moves the row's device.
    pub(super) fn tie(&self, row: &Row, destination: Option<Address>) -> Option<Tie> {
        if row.address == Address::Any {
            return None;
        }
        let ours = self.stamp(row);
        // New devices come to address 0 one after another, and only a reading is one meter's.
        let is_pattern = row.address.field() == 0 && ours.reading.is_none();
        let last = self.last_of(&ours).map(|at| (at, &self.entries[at]));
        if let Some(written) = &row.written {
            let setting = written.setting.as_ref();
            let is_overtaken = |(_, entry): (usize, &Entry)| {
                setting.is_none_or(|setting| setting.time < entry.time)
                    && before(entry).id != Some(written.id)
            };
            if !last.is_some_and(is_overtaken) {
                let is_readdressed = written.address != row.address;
                let is_edited = is_readdressed
                    || row.meter.reading.as_ref().is_some_and(|reading| {
                        setting.is_none_or(|setting| setting.reading != reading.into())
                    });
                // Whoever had the ID before the input got it is another one.
                let is_earlier = |entry: &Entry| {
                    new_id(entry) == Some(written.id)
                        || setting.is_some_and(|setting| entry.time < setting.time)
                };
                let start = self.entries.iter().rposition(is_earlier).map_or(0, |at| at + 1);
                let ids = self.follow(written.id, row.input, start);
                return Some(Tie { ids, input: None, is_loose: is_pattern, is_edited, is_readdressed });
            }
        }
        let (at, id, input, theirs) = match last {
            Some((at, entry)) => (at, before(entry).id?, entry.input, entry.row.as_ref()),
            // The first release stamped no rows, and the inputs of some devices move together.
            None => self.entries.iter().enumerate().rev().find_map(|(at, entry)| {
                let moved =
                    entry.before.iter().find(|input| Some(input.input) == row.input.or(entry.input))?;
                let step = [moved.settings.primary?, entry.change?.primary?].map(Address::Primary);
                (step == [row.address, destination?]).then_some((
                    at,
                    moved.settings.id?,
                    Some(moved.input),
                    None,
                ))
            })?,
        };
        let is_firm = |theirs: &RowStamp| {
            (theirs.file.is_some() && theirs.file == ours.file)
                || (theirs.place.is_some() && theirs.values == ours.values)
        };
        Some(Tie {
            ids: self.follow(id, input, at),
            input,
            is_loose: is_pattern || !theirs.is_some_and(is_firm),
            is_edited: theirs.is_none_or(|theirs| theirs.values != ours.values),
            is_readdressed: false,
        })
    }

    /// What the entries from `start` on have made of `id`.
    fn follow(&self, id: Id, input: Option<u8>, start: usize) -> Vec<Id> {
        let mut ids = vec![id];
        for entry in self.entries[start..].iter().filter(|entry| input.is_none() || entry.input == input) {
            if let Some(new) =
                new_id(entry).filter(|_| before(entry).id.is_some_and(|old| ids.contains(&old)))
            {
                ids.retain(|_| !is_verified(entry));
                ids.insert(0, new);
            }
        }
        ids
    }
}
