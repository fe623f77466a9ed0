//! A plan as the list of a site: finding each row's input, whether or not the plan has been applied.

pub(crate) mod item;
pub(crate) mod locate;
pub(crate) mod record;
pub(crate) mod rule;

use mbus_proto::{Address, Baud, Id, Selection};

use crate::device::Device;
use crate::device::input::Input;
use crate::plan::Plan;
use crate::plan::row::Row;
use crate::session::Session;
use crate::session::journal::Entry;
use crate::site::record::History;
use crate::text;
use crate::text::error::{Error, ErrorKind, Result};

/// One row of a list, and what answered for it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reached {
    /// The row, as a spreadsheet numbers it.
    pub row: usize,
    /// Where its meter is, in the user's words.
    pub location: String,
    /// The number of its meter, likewise.
    pub meter_number: String,
    /// Where its input should be once the plan is applied.
    pub address: Address,
    /// The input that the row names.
    pub input: Option<u8>,
    /// Its device, or why there is none.
    pub device: Result<Device>,
    /// The addresses at which several devices answered on the way.
    pub crowded: Vec<Address>,
}

impl Reached {
    /// The inputs of its device that the row is for: the one named, or else all that the address reaches.
    pub fn inputs(&self) -> impl Iterator<Item = &Input> {
        let inputs = self.device.iter().flat_map(|device| &device.inputs);
        inputs.filter(|input| self.input.is_none_or(|number| number == input.number))
    }
}

impl Plan {
    /// Reads the input of each row, without a scan and without writing. `progress` gets the rows done and
    /// their number. Fails only if the port does, or on cancel.
    pub fn visit(
        &self,
        session: &mut Session,
        baud: Option<Baud>,
        progress: impl FnMut(usize, usize),
    ) -> Result<Vec<Reached>> {
        self.visit_with(session, baud, Session::read_quickly, progress)
    }

    pub(crate) fn visit_with(
        &self,
        session: &mut Session,
        baud: Option<Baud>,
        mut read: impl FnMut(&mut Session, Address, Option<Baud>) -> Result<Device>,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Vec<Reached>> {
        let journal = Self::writes(Some(self), session)?;
        let history = History::new(self, &journal);
        let (mut reached, mut rate) = (Vec::<Reached>::new(), baud.unwrap_or(Baud::B2400));
        for row in &self.rows {
            progress(reached.len(), self.rows.len());
            let search = Search::new(self, row, &history);
            let mut found = search.run(|address| read(session, address, Some(rate)))?;
            // Other rates are only tried for an input that is silent at the usual one.
            if baud.is_none() && found.device.as_ref().is_err_and(|error| error.kind() == ErrorKind::Silence)
            {
                found = search.run(|address| session.read(address, None))?;
            }
            rate = found.device.as_ref().map_or(rate, |device| device.baud);
            reached.push(found);
        }
        progress(reached.len(), self.rows.len());
        Ok(reached)
    }

    /// The rows that are for inputs of `device`, as far as that can be told without the bus.
    pub(crate) fn rows_of(&self, device: &Device, journal: &[Entry]) -> Vec<Reached> {
        let history = History::new(self, journal);
        let answer = |address: Address| {
            let is_there = |input: &Input| match address {
                Address::Primary(primary) => input.settings.primary == Some(primary),
                Address::Secondary(selection) => selection.matches(&input.header.secondary),
                Address::Any => true,
            };
            let inputs: Vec<Input> = device.inputs.iter().copied().filter(is_there).collect();
            if inputs.is_empty() {
                Err(mbus_link::Error::Silence.into())
            } else {
                Ok(Device { inputs, ..device.clone() })
            }
        };
        let reached = self.rows.iter().filter_map(|row| Search::new(self, row, &history).run(answer).ok());
        reached.filter(|reached| reached.device.is_ok()).collect()
    }
}

struct Search<'a> {
    row: &'a Row,
    /// The IDs by which the input is known; none if the row has only primary addresses.
    ids: Vec<Id>,
    /// Where to look, in order.
    places: Vec<Address>,
}

impl<'a> Search<'a> {
    fn new(plan: &Plan, row: &'a Row, history: &History<'_>) -> Self {
        let own = if let Address::Secondary(selection) = row.address { Some(selection.0.id) } else { None };
        let ids: Vec<Id> = row.settings.id.into_iter().chain(own).collect();
        let followed = history.present_ids(row);
        // The inputs behind one primary address move together, whichever row says so.
        let moves = plan.rows.iter().filter(|other| other.address == row.address).find_map(Row::destination);
        // A primary address is the quickest to ask, and the answer's ID shows whether it is the right input.
        let primary = row.settings.primary.filter(|primary| primary.get() != 0).map(Address::Primary);
        let by_id = |id: &Id| Address::Secondary(Selection::by_id(*id));
        let candidates = primary
            .into_iter()
            .chain(row.destination().or(moves))
            .chain([row.address])
            .chain(ids.iter().chain(&followed).map(by_id));
        let mut places = Vec::new();
        for place in candidates {
            if !places.contains(&place) {
                places.push(place);
            }
        }
        let ids = if ids.is_empty() { ids } else { [ids, followed].concat() };
        Self { row, ids, places }
    }

    fn run(&self, mut read: impl FnMut(Address) -> Result<Device>) -> Result<Reached> {
        let Row { number, location, meter_number, input, .. } = self.row.clone();
        let address = self.row.destination().unwrap_or(self.row.address);
        let silence = Err(mbus_link::Error::Silence.into());
        let mut reached = Reached {
            row: number,
            location,
            meter_number,
            address,
            input,
            device: silence,
            crowded: Vec::new(),
        };
        for place in &self.places {
            match read(*place) {
                Ok(device) => match self.input_on(&device) {
                    Some(input) => return Ok(Reached { input, device: Ok(device), ..reached }),
                    None => {
                        let text = text!("list-other-device", address = *place, device = device.name());
                        reached.device = Err(Error::new(ErrorKind::OtherDevice, text));
                    }
                },
                Err(error) if error.kind() == ErrorKind::Silence => {}
                Err(error) if error.is_no_answer() => {
                    reached.crowded.extend((error.kind() == ErrorKind::Collision).then_some(*place));
                    reached.device = Err(error);
                }
                Err(error) => return Err(error),
            }
        }
        Ok(reached)
    }

    /// The number of the row's input, or none for all, if `device` is the row's.
    fn input_on(&self, device: &Device) -> Option<Option<u8>> {
        let has_number = |input: &&Input| self.row.input.is_none_or(|number| number == input.number);
        let mut inputs = device.inputs.iter().filter(has_number);
        match self.ids.is_empty() {
            true => (self.row.input.is_none() || inputs.next().is_some()).then_some(self.row.input),
            false => inputs
                .find(|input| input.settings.id.is_some_and(|id| self.ids.contains(&id)))
                .map(|input| Some(input.number)),
        }
    }
}
