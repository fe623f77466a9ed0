//! Where the input of each row is now: at the row's address, or where an earlier run has moved it.

use std::collections::HashMap;

use mbus_proto::{Address, Baud, Selection};

use crate::device::Device;
use crate::device::model::Scope;
use crate::plan::row::Row;
use crate::session::Session;
use crate::site::record::History;
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::values::field::Field;
use crate::values::settings::Settings;

/// Whether an earlier run has moved an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Moved {
    No,
    Yes,
    /// The bus looks that way, but so it would with the input gone and a stranger at its new address.
    Seemingly,
    /// Rows swap addresses, and the bus looks the same before and after.
    Unknown,
}

/// Reads each address once.
pub(crate) struct Finder<'a> {
    pub session: &'a mut Session,
    rows: &'a [Row],
    history: &'a History<'a>,
    /// `None` while no rate is given and nothing has answered.
    rate: Option<Baud>,
    may_probe: bool,
    reads: HashMap<Address, Result<Device>>,
}

impl<'a> Finder<'a> {
    pub fn new(
        session: &'a mut Session,
        rows: &'a [Row],
        history: &'a History<'a>,
        baud: Option<Baud>,
    ) -> Self {
        Self { session, rows, history, rate: baud, may_probe: baud.is_none(), reads: HashMap::new() }
    }

    /// What answers at `address`. The outer error ends the survey; the inner is only this address's.
    pub fn read(&mut self, address: Address) -> Result<Result<Device>> {
        match self.reads.get(&address) {
            Some(known) => Ok(known.clone()),
            None => self.read_at(address, Some(self.rate.unwrap_or(Baud::B2400))),
        }
    }

    fn read_at(&mut self, address: Address, baud: Option<Baud>) -> Result<Result<Device>> {
        let answer = match self.session.read_quickly(address, baud) {
            Err(error) if !error.is_no_answer() => return Err(error),
            answer => answer,
        };
        if let (None, Ok(device)) = (self.rate, &answer) {
            self.rate = Some(device.baud);
            // What was silent so far was asked at 2400 baud.
            self.reads.retain(|_, _| device.baud == Baud::B2400);
        }
        self.reads.insert(address, answer.clone());
        Ok(answer)
    }

    /// The device of `row`. Other rates are only tried when it is nowhere at the usual one.
    pub fn locate(&mut self, row: &Row) -> Result<Result<(Device, Moved)>> {
        let found = self.search(row)?;
        if !self.may_probe
            || !found
                .as_ref()
                .is_err_and(|error| matches!(error.kind(), ErrorKind::Silence | ErrorKind::Noise))
        {
            return Ok(found);
        }
        for address in [row.address].into_iter().chain(self.mover(row.address).and_then(Row::destination)) {
            if self.read_at(address, None)?.is_ok() {
                return self.search(row);
            }
        }
        Ok(found)
    }

    fn search(&mut self, row: &Row) -> Result<Result<(Device, Moved)>> {
        // An input that the plan does not move is only followed once it has left its address.
        let has_left = self.mover(row.address).is_some() || self.read(row.address)?.is_err();
        if has_left && let Some(device) = self.as_last_applied(row)? {
            return Ok(Ok((device, Moved::Yes)));
        }
        if let Some(found) = self.by_journal(row)? {
            return Ok(Ok(found));
        }
        let Some((mover, destination)) =
            self.mover(row.address).and_then(|mover| Some((mover, mover.destination()?)))
        else {
            return Ok(self.read(row.address)?.map(|device| (device, Moved::No)));
        };
        Ok(match (self.moved(mover)?, self.read(destination)?) {
            (moved @ (Moved::Yes | Moved::Seemingly), Ok(there))
                if mover == row || there.model.scope(Field::Primary) == Some(Scope::Device) =>
            {
                Ok((there, moved))
            }
            (moved, there) => match (self.read(row.address)?, there) {
                (Ok(here), _) => Ok((here, if moved == Moved::Unknown { moved } else { Moved::No })),
                (Err(error), Ok(there)) if error.kind() == ErrorKind::Silence => {
                    let hint = text!("plan-stranger", address = destination, device = there.name());
                    Err(Error::new(error.kind(), Text::join([error.text().clone(), hint], " ")))
                }
                (Err(_), Err(there)) if there.kind() == ErrorKind::Collision => Err(there),
                (Err(error), _) => Err(error),
            },
        })
    }

    /// The first row that moves a device away from `address`.
    fn mover(&self, address: Address) -> Option<&'a Row> {
        self.rows.iter().find(|row| row.address == address && row.destination().is_some())
    }

    /// The input that `row` was applied to before, under the ID that the journal has followed it to.
    fn as_last_applied(&mut self, row: &Row) -> Result<Option<Device>> {
        let Some(entry) = self.history.last_of(row) else { return Ok(None) };
        for id in self.history.present_ids(row) {
            if let Ok(device) = self.read(Address::Secondary(Selection::by_id(id)))?
                && entry.model.as_deref() == Some(device.model.name)
                && entry.input.is_some_and(|number| device.input(number).is_ok())
            {
                return Ok(Some(device));
            }
        }
        Ok(None)
    }

    /// The input whose move from this primary address is in the journal, reached by its ID.
    fn by_journal(&mut self, row: &Row) -> Result<Option<(Device, Moved)>> {
        let (Address::Primary(old), Some(mover)) = (row.address, self.mover(row.address)) else {
            return Ok(None);
        };
        let new = mover.settings.primary;
        let mut moves = self
            .history
            .entries
            .iter()
            .rev()
            .filter(|entry| entry.change.is_some_and(|change| change.primary == new));
        let Some((entry, snapshot)) = moves.find_map(|entry| {
            let snapshot =
                entry.before.iter().find(|snapshot| Some(snapshot.input) == row.input.or(entry.input))?;
            (snapshot.settings.primary == Some(old)).then_some((entry, snapshot))
        }) else {
            return Ok(None);
        };
        for id in [snapshot.settings.id, row.settings.id].into_iter().flatten() {
            if let Ok(device) = self.read(Address::Secondary(Selection::by_id(id)))?
                && entry.model.as_deref() == Some(device.model.name)
                && let Ok(input) = device.input(snapshot.input)
                && [Some(old), new].contains(&input.settings.primary)
            {
                let moved = if input.settings.primary == new { Moved::Yes } else { Moved::No };
                return Ok(Some((device, moved)));
            }
        }
        Ok(None)
    }

    /// What the bus alone says. A row is written only after the row that frees its new address, so it has
    /// moved only if all along that chain have.
    fn moved(&mut self, first: &'a Row) -> Result<Moved> {
        let (mut chain, mut next) = (Vec::<&Row>::new(), Some(first));
        while let Some(row) = next.filter(|row| chain.iter().all(|seen| seen.number != row.number)) {
            let Some(destination) = row.destination() else { break };
            if !self.is_finished_at(row, destination)? || !self.has_left(row)? {
                return Ok(Moved::No);
            }
            chain.push(row);
            next = self.mover(destination);
        }
        if next != Some(first) {
            // A stranger will not have both the new primary address and the new ID.
            let is_certain = matches!(first.address, Address::Primary(_)) && first.settings.id.is_some();
            return Ok(if is_certain { Moved::Yes } else { Moved::Seemingly });
        }
        for row in chain {
            let others = |wanted: &Settings| Settings { primary: None, ..wanted.fixed() };
            if !self.compare(row, row.address, |held, wanted| held.holds(&others(wanted)))? {
                return Ok(Moved::Yes);
            }
        }
        Ok(Moved::Unknown)
    }

    /// Whether the row's address is silent, or taken by a row that moves there.
    fn has_left(&mut self, row: &Row) -> Result<bool> {
        let Err(error) = self.read(row.address)? else {
            let successor = self.rows.iter().find(|other| other.destination() == Some(row.address));
            return successor.map_or(Ok(false), |successor| self.is_finished_at(successor, row.address));
        };
        Ok(error.kind() != ErrorKind::Collision)
    }

    fn is_finished_at(&mut self, row: &Row, address: Address) -> Result<bool> {
        self.compare(row, address, |held, wanted| {
            held.holds(&wanted.fixed()) && held.counter >= wanted.counter
        })
    }

    /// Whether an input for `row` is at `address`, and `test` holds for its values and the row's.
    fn compare(
        &mut self,
        row: &Row,
        address: Address,
        test: impl Fn(&Settings, &Settings) -> bool,
    ) -> Result<bool> {
        let Ok(device) = self.read(address)? else { return Ok(false) };
        let Ok(input) = row.input_of(&device) else { return Ok(false) };
        Ok(row.order(device.model, &input.settings).is_ok_and(|order| test(&input.settings, &order.settings)))
    }
}
