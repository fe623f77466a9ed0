//! What a run puts into its plan: each row's `written`, and an address that answers where the plan has moved the input.
//!
//! That address is the input's ID, also where the row had a primary address. After a swap, the new primary address
//! is the one by which a journal knows the other row.

use std::collections::HashMap;

use mbus_proto::{Address, Selection};

use crate::device::model::Scope;
use crate::plan::Grid;
use crate::plan::column::Column;
use crate::plan::row::Row;
use crate::plan::written::Written;
use crate::site::item::{Item, State};
use crate::text::Text;
use crate::values::field::Field;

impl Grid {
    /// Puts the `items` of a run into their rows.
    pub(super) fn note_run(&mut self, items: &[Item]) -> Result<(), Text> {
        let plan = self.plan();
        let by_number: HashMap<usize, &Item> = items.iter().filter_map(|it| Some((it.row?, it))).collect();
        let run =
            Vec::from_iter(plan.rows.iter().filter_map(|row| Some((row, *by_number.get(&row.number)?))));
        let mut addresses = HashMap::new();
        for (row, item) in run.iter().filter(|(row, _)| !row.is_passive()) {
            let Some(address) = new_address(row, item, &run) else { continue };
            addresses.insert(row.number, address);
            // The rows for a meter's registers are known by having its address.
            let registers = plan.rows.iter().filter(|it| it.is_passive() && it.address == row.address);
            addresses.extend(registers.map(|register| (register.number, address)));
        }
        if let Some(heading) = plan.headings().iter().find(|it| it.name == Some(Column::Address.name())) {
            for (number, address) in &addresses {
                if let Some(row) = self.row_of(*number) {
                    self.set(row, heading.position, &address.to_string());
                }
            }
        }
        let cell = |item: &Item| {
            let (number, written) = (item.row?, item.written.clone()?);
            Some((
                number,
                Written { address: *addresses.get(&number).unwrap_or(&written.address), ..written },
            ))
        };
        let cells = Vec::from_iter(items.iter().filter_map(cell));
        self.note_written(cells.iter().map(|(number, written)| (*number, written)))
    }
}

/// Whether the input is known to have left the row's address for the one that the row gives it.
fn has_moved(row: &Row, item: &Item) -> bool {
    let has_arrived = match row.destination() {
        Some(Address::Primary(primary)) => item.after.primary == Some(primary),
        Some(Address::Secondary(selection)) => item.after.id == Some(selection.0.id),
        _ => false,
    };
    has_arrived && (item.state.is_settled() || item.state == State::CounterLeft)
}

/// What `row` is to have as its address, if that changes.
fn new_address(row: &Row, item: &Item, run: &[(&Row, &Item)]) -> Option<Address> {
    let written = item.written.as_ref().filter(|written| written.id.is_decimal())?;
    let others = || run.iter().filter(|(other, _)| other.number != row.number && !other.is_passive());
    let address = match row.address {
        Address::Secondary(_) if row.new_meter_id() == Some(written.id) => {
            Address::Secondary(Selection::by_id(written.id))
        }
        Address::Secondary(_) => row.destination().filter(|_| has_moved(row, item))?,
        // A bench plan has to serve the next adapter too.
        Address::Primary(primary) if primary.get() == 0 && row.reading().is_none() => return None,
        Address::Primary(_) => {
            let goes_along = item.model?.scope(Field::Primary) == Some(Scope::Device)
                && others().any(|(other, theirs)| other.address == row.address && has_moved(other, theirs));
            let is_id_shared = others()
                .any(|(other, theirs)| other.address != row.address && theirs.after.id == Some(written.id));
            ((has_moved(row, item) || goes_along) && !is_id_shared)
                .then(|| Address::Secondary(Selection::by_id(written.id)))?
        }
        Address::Any => return None,
    };
    // The journal knows another row by that address, and only the time of a setting would tell the two apart.
    let is_taken = written.setting.is_none() && others().any(|(other, _)| other.address == address);
    (!is_taken).then_some(address)
}
