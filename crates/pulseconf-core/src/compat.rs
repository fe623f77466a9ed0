//! What released programs use and ours no longer do, and the paths under which they know items of a higher floor.

use mbus_proto::{Address, Baud};

use crate::device::Device;
use crate::device::input::Input;
use crate::plan::Plan;
use crate::session::Session;
use crate::site::reads::Reads;
use crate::site::{Point, Site};
use crate::text::error::Result;

pub(crate) mod plan {
    pub use crate::apply::Survey;
    pub use crate::apply::advisor::{Advisor, Hints};
    pub use crate::compat::Reached;
    pub use crate::readout::rounds::{Clock, Rounds};
    pub use crate::readout::rounds_file::RoundsFile;
    pub use crate::readout::source::Roster;
}

pub(crate) mod bus {
    pub use crate::readout::billing::Reading;
    pub use crate::readout::{Readout, Visit};
}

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
    #[deprecated = "use `Roster::read`, which also says when an input may not be its row's"]
    pub fn visit(
        &self,
        session: &mut Session,
        baud: Option<Baud>,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Vec<Reached>> {
        let mut reads = Reads::new(session, baud);
        let site = Site::of_plan(self, &mut reads, |done, _| progress(done, self.rows.len()))?.whole()?;
        let crowded = reads.heard.crowded();
        let reached = |Point { row, address, input, device, .. }: Point| {
            let row = row?;
            let is_own = |at: &Address| [row.address, address].contains(at) || row.gives(*at);
            let crowded = crowded.iter().copied().filter(is_own).collect();
            let (location, meter_number) = (row.location, row.meter_number);
            Some(Reached { row: row.number, location, meter_number, address, input, device, crowded })
        };
        Ok(site.points.into_iter().filter_map(reached).collect())
    }
}
