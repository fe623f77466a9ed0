//! A row together with its input.

use crate::device::Device;
use crate::device::input::Input;
use crate::device::kinship::Port;
use crate::device::model::Scope;
use crate::plan::row::{CellProblem, Row};
use crate::session::input_history::port;
use crate::session::journal::{Entry, RowStamp};
use crate::session::order::Order;
use crate::site::item::Item;
use crate::values::field::Field;
use crate::values::settings::Settings;

/// A row whose input was found.
#[derive(Clone, Debug)]
pub(crate) struct Job {
    /// The index of its row, and of its item.
    pub index: usize,
    pub row: Row,
    pub device: Device,
    pub input: Input,
    /// What was known of its adapter before anything was written.
    pub port: Port,
    /// All of the row's values, of which `order` has those that are still to be written.
    pub wanted: Settings,
    pub order: Order,
    /// For a row whose counter cannot be decided: the step with the user's consent or, once that is given,
    /// the one without.
    pub alternative: Option<Step>,
    pub has_consent: bool,
    /// What the journal is to say of a row that is found as it should be, since it is tied and its reading used.
    pub unrecorded: Option<RowStamp>,
}

/// A write, and how the table of changes shows it.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub order: Order,
    pub item: Item,
}

impl Job {
    /// For input `number` of `device`, or the only one that `row` can mean.
    pub fn new(index: usize, row: &Row, device: &Device, number: Option<u8>) -> Result<Self, CellProblem> {
        let (input, (order, alternative, has_consent, unrecorded)) =
            (row.input_of(device, number)?, Default::default());
        let port = Port::read(device, &input);
        let (row, device, wanted) = (row.clone(), device.clone(), row.settings);
        Ok(Self { index, row, device, input, port, wanted, order, alternative, has_consent, unrecorded })
    }

    /// Adds what the `journal` and the row know of the input's adapter.
    pub fn trace_adapter(&mut self, journal: &[Entry]) {
        self.port = port(journal, &self.device, &self.input, Some(self.row.address));
    }

    /// Whether both are of one model, and have different numbers.
    pub fn is_other_input(&self, other: &Self) -> bool {
        self.device.model == other.device.model && self.input.number != other.input.number
    }

    /// Whether both could be inputs of one device, for all that is known of their primary addresses.
    pub fn may_be_sibling(&self, other: &Self) -> bool {
        let is_apart = self.device.model.scope(Field::Primary) == Some(Scope::Device)
            && self.input.header.primary != other.input.header.primary;
        self.is_other_input(other) && !is_apart
    }

    /// Whether, as siblings, both would hold one value of `field`.
    pub fn may_share(&self, field: Field, other: &Self) -> bool {
        self.may_be_sibling(other) && self.device.model.shares(field, self.input.number, other.input.number)
    }
}
