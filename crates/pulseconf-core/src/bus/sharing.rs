//! The inputs that share their adapter's primary address, of which a scan by that address hears only the first.

use mbus_proto::Address;

use super::{Listed, Listing, Progress};
use crate::device::input::Input;
use crate::device::model::Scope;
use crate::session::Session;
use crate::text;
use crate::values::field::Field;

impl Session {
    /// Adds the other inputs of each such adapter in `listing`, or a problem where they cannot be read.
    pub(super) fn list_sharing_inputs(&mut self, listing: &mut Listing, mut report: impl FnMut(Progress)) {
        let shares = |listed: &&Listed| {
            listed.model.inputs > 1 && listed.model.scope(Field::Primary) == Some(Scope::Device)
        };
        for first in listing.devices.iter().filter(shares).cloned().collect::<Vec<_>>() {
            let Some(at) = first.primary_address().map(Address::Primary) else { continue };
            let is_listed = |input: &Input| {
                let is_it =
                    |listed: &Listed| (listed.primary, listed.input) == (first.primary, Some(input.number));
                listing.devices.iter().any(is_it)
            };
            match self.read_quickly(at, Some(first.baud)) {
                Ok(device) => {
                    let others: Vec<Listed> = (device.inputs.iter().filter(|input| !is_listed(input)))
                        .map(|input| Listed {
                            address: input.header.secondary.into(),
                            ..first.for_input(input)
                        })
                        .collect();
                    others.iter().cloned().map(Progress::Found).for_each(&mut report);
                    listing.devices.extend(others);
                }
                Err(error) => {
                    listing.problems.push(text!("scan-inputs-unread", at = at, cause = error.text().clone()));
                    listing.has_unlisted = true;
                }
            }
        }
    }
}
