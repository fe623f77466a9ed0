//! Reading every device that a scan has listed.

use std::collections::BTreeSet;

use chrono::{Local, SubsecRound};

use super::{Readout, Visit};
use crate::bus::{Listed, Listing};
use crate::device::Device;
use crate::session::Session;
use crate::session::glance::Dated;
use crate::text;
use crate::text::error::{Error, ErrorKind, Result};

impl Session {
    /// Reads every device of `listing`. One that fails does not stop the rest; after a cancel or a lost
    /// port, the rest are marked as not read.
    ///
    /// With `freeze`, all devices first store their counts at one moment; ask the user first. The values
    /// that this overwrites are read into the journal before, and nothing is frozen if that fails.
    pub fn readout(&mut self, listing: &Listing, freeze: bool, progress: impl FnMut(f32)) -> Result<Readout> {
        let read =
            |session: &mut Self, listed: &Listed| session.read(listed.address, Some(listed.baud)).map(now);
        self.read_listed(listing, freeze, read, progress)
    }

    /// The same straight after the [`Self::scan`] that made `listing`. An adapter that the scan has read
    /// alone is not read again, unless with `freeze`, or if the bus was used or seconds have passed since.
    pub fn readout_after_scan(
        &mut self,
        listing: &Listing,
        freeze: bool,
        progress: impl FnMut(f32),
    ) -> Result<Readout> {
        if freeze {
            return self.readout(listing, freeze, progress);
        }
        let scanned = self.take_scanned();
        let read = |session: &mut Self, listed: &Listed| match scanned
            .iter()
            .find(|(device, _)| (device.address, device.baud) == (listed.address, listed.baud))
        {
            Some(read) => Ok(read.clone()),
            None => session.read_quickly(listed.address, Some(listed.baud)).map(now),
        };
        self.read_listed(listing, false, read, progress)
    }

    fn read_listed(
        &mut self,
        listing: &Listing,
        freeze: bool,
        mut read: impl FnMut(&mut Self, &Listed) -> Result<Dated>,
        mut progress: impl FnMut(f32),
    ) -> Result<Readout> {
        let to_freeze: Vec<&Listed> =
            listing.devices.iter().filter(|listed| freeze && listed.model.can_freeze()).collect();
        let (steps, mut done) = (to_freeze.len() + listing.devices.len(), 0);
        let mut step = || {
            done += 1;
            progress(done as f32 / steps as f32);
        };

        let mut frozen = Vec::new();
        for listed in to_freeze {
            match self.read(listed.address, Some(listed.baud)) {
                Ok(before) => frozen.push(before),
                Err(error) if error.is_no_answer() => {}
                Err(error) => return Err(error),
            }
            step();
        }
        let bauds: BTreeSet<_> =
            listing.devices.iter().filter(|_| freeze).map(|listed| listed.baud).collect();
        let mut freezing = self.begin_freeze(frozen, bauds)?;

        let (mut visits, mut fatal) = (Vec::new(), None::<Error>);
        for listed in &listing.devices {
            let result = fatal.clone().map_or_else(|| read(self, listed), Err);
            let time = result.as_ref().map_or_else(|_| Local::now(), |(_, time)| *time);
            let result = result.map(|(device, _)| device);
            fatal = result.as_ref().err().filter(|error| !error.is_no_answer()).cloned();
            let not_frozen = match freezing.iter().position(|freeze| freeze.before.address == listed.address)
            {
                Some(at) => self.end_freeze(freezing.swap_remove(at), &result).err(),
                None if freeze && listed.model.can_freeze() => {
                    Some(Error::new(ErrorKind::NotHeld, text!("readout-freeze-unchecked")))
                }
                None => None,
            };
            let failure = result.as_ref().err().cloned().or(not_frozen);
            visits.push(Visit {
                listed: listed.clone(),
                time: time.trunc_subsecs(0),
                device: result.ok(),
                failure,
                place: None,
            });
            step();
        }
        Ok(Readout { visits, problems: listing.problems.clone() })
    }
}

fn now(device: Device) -> Dated {
    (device, Local::now())
}
