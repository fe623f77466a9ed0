//! Free primary addresses for devices that share one.

use std::collections::BTreeSet;

use mbus_proto::{Address, Baud, FrameBuf, PrimaryAddress};

use super::{Listed, Listing};
use crate::device::warnings::lost_pulses;
use crate::inspect::frame::header_fields;
use crate::session::checks::Occupant;
use crate::session::{Done, Session, Verify};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::values::field::Value;
use crate::values::settings::Settings;

/// A device, and the address that it is to get.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The device.
    pub listed: Listed,
    /// An address that no listed device has.
    pub to: PrimaryAddress,
}

impl Move {
    /// What the write can cost, as any other write to this model would say.
    pub fn warnings(&self) -> Vec<Text> {
        lost_pulses(self.listed.model, &self.listed.settings)
    }
}

impl Listing {
    /// The moves that leave no primary address shared, as far as free addresses last.
    ///
    /// One device keeps each address, a protected one if there is one, since it cannot be moved. None
    /// keeps 0, which is for devices that are new.
    pub fn renumbering(&self) -> Vec<Move> {
        let is_free =
            |address: &PrimaryAddress| self.devices.iter().all(|listed| listed.primary != address.get());
        let free = (1..=PrimaryAddress::MAX).filter_map(PrimaryAddress::new).filter(is_free);
        let stuck = |listed: &Listed| listed.protected || !matches!(listed.address, Address::Secondary(_));
        let keeper =
            |primary: u8| self.owners(primary).min_by_key(|listed| !stuck(listed)).filter(|_| primary != 0);
        let moves = |listed: &&Listed| {
            self.is_duplicate(listed)
                && !listed.follows_first_input()
                && !stuck(listed)
                && keeper(listed.primary) != Some(listed)
        };
        self.devices
            .iter()
            .filter(moves)
            .zip(free)
            .map(|(listed, to)| Move { listed: listed.clone(), to })
            .collect()
    }

    /// Sums up the `results` of [`Session::renumber`], and fails unless every address is now used once.
    pub fn renumbered(&self, moves: &[Move], results: &[Result<Done>]) -> Result<Text> {
        let count = results.iter().flatten().count();
        let failures =
            || moves.iter().zip(results).filter_map(|(step, result)| Some((step, result.as_ref().err()?)));
        let line = |(step, error): (&Move, &Error)| {
            Text::join([step.listed.address.into(), error.text().clone()], ": ")
        };
        let summary = [text!("renumber-incomplete", count = count, moves = moves.len())].into_iter();
        match failures().next() {
            Some((_, first)) => {
                Err(Error::new(first.kind(), Text::join(summary.chain(failures().map(line)), "\n")))
            }
            None if self.devices.iter().any(|listed| self.is_duplicate(listed)) => Err(Error::new(
                ErrorKind::Protected,
                Text::join(summary.chain([text!("renumber-stuck")]), "\n"),
            )),
            None if let Some(first) = self.unsettled.first() => {
                let lines = self.unsettled.iter().map(|error| error.text().clone());
                Err(Error::new(first.kind(), Text::join(summary.chain(lines), "\n")))
            }
            None if self.problems.is_empty() => Ok(text!("renumber-done", count = count)),
            None => {
                let text = Text::join(summary.filter(|_| count > 0).chain([text!("renumber-unsure")]), "\n");
                if self.has_unlisted { Err(Error::new(ErrorKind::Collision, text)) } else { Ok(text) }
            }
        }
    }
}

impl Session {
    /// Makes the `moves`, each reached by its ID and verified, and keeps `listing` up to date. Then
    /// reads the addresses that were shared, for [`Listing::renumbered`] to judge.
    ///
    /// Returns a result per move that was tried: a cancel or a lost port ends the work.
    pub fn renumber(
        &mut self,
        listing: &mut Listing,
        moves: &[Move],
        mut progress: impl FnMut(f32),
    ) -> Vec<Result<Done>> {
        let mut results = Vec::new();
        for step in moves {
            let result = self.make(step);
            if result.is_ok() {
                listing
                    .devices
                    .iter_mut()
                    .filter(|listed| **listed == step.listed)
                    .for_each(|listed| listed.move_to(step.to));
            }
            let fatal = result.as_ref().is_err_and(Error::ends_job);
            results.push(result);
            progress(results.len() as f32 / moves.len() as f32);
            if fatal {
                break;
            }
        }
        // A second input has moved with its first, and only a read tells which that was.
        let left = |listed: &&mut Listed| {
            listed.follows_first_input() && moves.iter().any(|step| step.listed.primary == listed.primary)
        };
        for listed in listing.devices.iter_mut().filter(left) {
            let device = self.read(listed.address, Some(listed.baud));
            if let Some(primary) = device.ok().and_then(|device| device.inputs.first()?.settings.primary) {
                listed.move_to(primary);
            }
        }
        listing.sort();
        let shared: BTreeSet<_> = moves
            .iter()
            .filter(|_| results.iter().all(Result::is_ok))
            .filter_map(|step| Some((step.listed.primary_address()?, step.listed.baud)))
            .collect();
        listing.unsettled = shared
            .into_iter()
            .filter_map(|(at, baud)| self.check_unshared(listing, at, baud).err())
            .collect();
        results
    }

    /// Fails if anybody answers at `address` but the device that has kept it.
    fn check_unshared(&mut self, listing: &Listing, address: PrimaryAddress, baud: Baud) -> Result<()> {
        let is_keeper = |frame: &FrameBuf| {
            let id = header_fields(frame).id;
            listing.devices.iter().any(|listed| (listed.primary, listed.id) == (address.get(), id))
        };
        match self.read(Address::Primary(address), Some(baud)) {
            Ok(device) if device.telegrams.first().is_some_and(is_keeper) => Ok(()),
            Err(error) if error.kind() == ErrorKind::Silence => Ok(()),
            Err(error) if error.kind() != ErrorKind::Collision => {
                let text = text!("renumber-unchecked", address = address, cause = error.text().clone());
                Err(Error::new(error.kind(), text))
            }
            _ => Err(Error::new(ErrorKind::Collision, text!("renumber-still-shared", address = address))),
        }
    }

    fn make(&mut self, Move { listed, to }: &Move) -> Result<Done> {
        // A scan by ID does not find a meter that knows only its primary address.
        if !matches!(self.occupant(Address::Primary(*to), listed.baud)?, Occupant::Nobody) {
            return Err(Error::new(ErrorKind::Collision, text!("renumber-taken", address = *to)));
        }
        let device = self.read(listed.address, Some(listed.baud))?;
        self.write(
            &device,
            listed.input.unwrap_or(1),
            &Settings::from_iter([Value::Primary(*to)]),
            Verify::Always,
        )
    }
}

impl Listed {
    fn move_to(&mut self, primary: PrimaryAddress) {
        self.primary = primary.get();
        self.settings.primary = Some(primary);
    }
}
