//! The readout of a known site, from its plan or from a scan.

use std::collections::BTreeSet;

use chrono::SubsecRound;
use mbus_proto::{Address, Baud, PrimaryAddress};

use crate::bus::{Listed, Listing};
use crate::device::driver::GENERIC;
use crate::device::input::Input;
use crate::inspect::frame::header_fields;
use crate::plan::Plan;
use crate::plan::row::Row;
use crate::readout::cautions::Caution;
use crate::readout::{Place, Readout, Visit};
use crate::session::Session;
use crate::site::reads::Answers;
use crate::site::{Point, Site};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::values::request::ReadRequest;
use crate::values::settings::Settings;

/// The inputs that a readout reads.
#[derive(Clone, Debug, PartialEq)]
pub struct Roster(Source, Option<ReadRequest>);

#[derive(Clone, Debug, PartialEq)]
enum Source {
    List(Plan, Option<Baud>),
    Scan(Listing),
}

impl From<Listing> for Roster {
    fn from(listing: Listing) -> Self {
        Self(Source::Scan(listing), None)
    }
}

impl Roster {
    /// The rows of `plan`, at `baud` or else at any rate. Fails if it does not say where each input is.
    pub fn of_plan(plan: Plan, baud: Option<Baud>) -> Result<Self> {
        let plan = plan.for_readout();
        match (plan.problems(), &plan.rows[..]) {
            ([], []) => Err(Error::invalid(text!("readout-list-empty"))),
            ([], _) => Ok(Self(Source::List(plan, baud), None)),
            (problems, _) => Err(problems.into()),
        }
    }

    /// With a request for each meter whose row names none. Adapters are left out.
    #[doc(hidden)]
    #[must_use]
    pub fn with_request(self, request: Option<ReadRequest>) -> Self {
        Self(self.0, request)
    }

    pub(crate) fn is_list(&self) -> bool {
        matches!(self.0, Source::List(..))
    }

    /// Reads them all, without a scan. One that fails does not stop the rest; after a cancel or a lost port, the
    /// rest are marked as not read.
    ///
    /// With `freeze`, all devices first store their counts at one moment, listed or not; ask the user first. The
    /// values that this overwrites are read into the journal before, and nothing is frozen if that fails.
    pub fn read(
        &self,
        session: &mut Session,
        freeze: bool,
        mut progress: impl FnMut(f32),
    ) -> Result<Readout> {
        if !freeze {
            let site = self.site(session, progress)?.after_requests(session, self.1);
            site.record_readings(session);
            return Ok(self.readout(&site));
        }
        // Other makers' meters are spared a second reading, where a scan has shown which they are.
        let mut freezable = self.clone();
        let mut bauds = BTreeSet::new();
        if let Source::Scan(listing) = &mut freezable.0 {
            bauds.extend(listing.devices.iter().map(|listed| listed.baud));
            listing.devices.retain(|listed| listed.model.can_freeze());
        }
        drop(session.take_scanned());
        let before = freezable.site(session, |fraction| progress(fraction / 2.0))?.whole()?.devices();
        bauds.extend(before.iter().map(|(device, _)| device.baud));
        let before = before.into_iter().map(|(device, _)| device).filter(|device| device.model.can_freeze());
        let mut freezing = session.begin_freeze(before.collect(), bauds)?;

        let site =
            self.site(session, |fraction| progress(0.5 + fraction / 2.0)).map_err(Error::after_sending)?;
        let site = site.after_requests(session, self.1);
        site.record_readings(session);
        let (mut readout, mut judged) = (self.readout(&site), Vec::new());
        for visit in &mut readout.visits {
            let Some(device) = visit.device.as_ref().filter(|device| device.model.can_freeze()) else {
                continue;
            };
            if let Some(at) = freezing.iter().position(|freezing| freezing.before.is_same(device)) {
                let failure = session.end_freeze(freezing.swap_remove(at), &Ok(device.clone())).err();
                judged.push((device.clone(), failure));
            }
            // Several rows may share one answer.
            let failure = match judged.iter().rfind(|(other, _)| other.is_same(device)) {
                Some((_, failure)) => failure.clone(),
                None => Some(unchecked_freeze()),
            };
            visit.failure = failure.or(visit.failure.take());
        }
        let unread = Err(site.interruption().unwrap_or_else(|| mbus_link::Error::Silence.into()));
        freezing.into_iter().for_each(|freezing| drop(session.end_freeze(freezing, &unread)));
        Ok(readout)
    }

    fn site(&self, session: &mut Session, mut progress: impl FnMut(f32)) -> Result<Site> {
        let (plan, scan, baud) = self.parts();
        let mut heard = Answers::of(scan.map(|_| session.take_scanned()).unwrap_or_default());
        Site::of_both(plan, scan, session, baud, &mut heard, |part, _| progress(part))
    }

    fn parts(&self) -> (Option<&Plan>, Option<&Listing>, Option<Baud>) {
        match &self.0 {
            Source::List(plan, baud) => (Some(plan), None, *baud),
            Source::Scan(listing) => (None, Some(listing), None),
        }
    }

    /// The readout in which none could be read, because of `error`.
    pub(crate) fn unread(&self, error: &Error) -> Readout {
        let point = |address| Point::new(address, Err(error.clone()));
        let points = match &self.0 {
            Source::List(plan, _) => (plan.rows.iter())
                .map(|row| Point {
                    row: Some(row.clone()),
                    input: row.input,
                    ..point(row.destination().unwrap_or(row.address))
                })
                .collect(),
            Source::Scan(listing) => (listing.devices.iter())
                .map(|listed| Point { listed: Some(listed.clone()), ..point(listed.address) })
                .collect(),
        };
        self.readout(&Site { points, ..Site::default() })
    }

    fn readout(&self, site: &Site) -> Readout {
        let (plan, scan, baud) = self.parts();
        Readout::of_site(site, plan, scan, baud)
    }
}

/// Of a device that was not read both before and after a freeze.
pub(crate) fn unchecked_freeze() -> Error {
    Error::new(ErrorKind::NotHeld, text!("readout-freeze-unchecked"))
}

impl Readout {
    /// A silent row is listed at `baud`. What the `plan` or the `scan` has left open is open here too.
    pub(crate) fn of_site(
        site: &Site,
        plan: Option<&Plan>,
        scan: Option<&Listing>,
        baud: Option<Baud>,
    ) -> Self {
        let unplaced = plan.map(|plan| plan.unplaced.clone()).unwrap_or_default();
        let lacking = (!unplaced.is_empty())
            .then(|| Error::new(ErrorKind::Silence, Text::join(unplaced.clone(), "\n")));
        let problems = scan.iter().flat_map(|scan| scan.problems.clone()).chain(unplaced).collect();
        let doubt = scan.and_then(Listing::doubt).or(lacking);
        let visit = |point: &Point| {
            let (row, device) = (point.row.as_ref(), point.device.as_ref().ok());
            // A doubt about a meter is one about each of its registers.
            let leads = |other: &&Point| {
                other
                    .row
                    .as_ref()
                    .zip(row)
                    .is_some_and(|(other, row)| other.address == row.address && !other.is_passive())
            };
            let main = row.filter(|row| row.is_passive()).and_then(|_| site.points.iter().find(leads));
            let caution = |input: &Input| {
                Some((input.number, Caution::of(site, main.unwrap_or(point), device?, input)))
            };
            let register =
                row.and_then(|row| row.register).zip(device).map(|(name, device)| device.register(&name));
            let absent = register.and_then(Result::err).map(|text| Error::new(ErrorKind::OtherDevice, text));
            Some(Visit {
                listed: point
                    .listed
                    .clone()
                    .map(|listed| Listed {
                        primary: point.inputs().next().map_or(listed.primary, |it| it.header.primary),
                        ..listed
                    })
                    .or_else(|| found(point))
                    .or(row.map(|row| row.listed(point.address, baud)))?,
                time: point.time.trunc_subsecs(0),
                device: device.cloned(),
                failure: point.device.as_ref().err().cloned().or(absent),
                place: row.map(|row| row.place(point.input)),
                cautions: point.inputs().filter_map(caution).collect(),
            })
        };
        Readout { visits: site.points.iter().filter_map(visit).collect(), problems, doubt }
    }
}

impl Session {
    /// Reads every device of `listing`, as [`Roster::read`] does.
    pub fn readout(&mut self, listing: &Listing, freeze: bool, progress: impl FnMut(f32)) -> Result<Readout> {
        drop(self.take_scanned());
        self.readout_after_scan(listing, freeze, progress)
    }

    /// The same straight after the [`Self::scan`] that made `listing`. An adapter that the scan has read
    /// alone is not read again, unless with `freeze`, or if the bus was used or seconds have passed since.
    pub fn readout_after_scan(
        &mut self,
        listing: &Listing,
        freeze: bool,
        progress: impl FnMut(f32),
    ) -> Result<Readout> {
        Roster::from(listing.clone()).read(self, freeze, progress)
    }
}

/// What answered for a row, as a scan would list it.
fn found(point: &Point) -> Option<Listed> {
    let (device, input) = (point.device.as_ref().ok()?, point.inputs().next());
    let header = header_fields(device.telegrams.first()?);
    let settings = input.map(|input| input.settings).unwrap_or_default();
    let asked = if let Address::Primary(primary) = device.address { primary.get() } else { NO_PRIMARY };
    Some(Listed {
        address: device.address,
        baud: device.baud,
        primary: input.map_or(asked, |input| input.header.primary),
        id: settings.id.or(header.id),
        manufacturer: header.manufacturer,
        version: header.version,
        medium: settings.medium.or(header.medium),
        model: device.model,
        input: input.filter(|_| device.model.inputs > 0).map(|input| input.number),
        settings,
        protected: device.is_protected(),
        is_confirmed: true,
    })
}

/// What [`Listed::primary`] is for a device without one.
const NO_PRIMARY: u8 = 0xFD;

impl Row {
    fn place(&self, input: Option<u8>) -> Place {
        Place {
            row: self.number,
            location: self.location.clone(),
            meter_number: self.meter_number.clone(),
            tenant: self.tenant.clone(),
            calibration_year: self.calibration_year.clone(),
            register: self.register,
            input,
        }
    }

    /// As much as the row says of an input that has not answered.
    fn listed(&self, address: Address, baud: Option<Baud>) -> Listed {
        let (primary, id) = match address {
            Address::Primary(primary) => (Some(primary), None),
            Address::Secondary(selection) => (None, Some(selection.0.id)),
            Address::Any => (None, None),
        };
        Listed {
            address,
            baud: baud.unwrap_or(Baud::B2400),
            primary: self.settings.primary.or(primary).map_or(NO_PRIMARY, PrimaryAddress::get),
            id: self.settings.id.or(id),
            manufacturer: None,
            version: None,
            medium: self.settings.medium,
            model: self.model.unwrap_or(&GENERIC),
            input: self.input,
            settings: Settings::default(),
            protected: false,
            is_confirmed: true,
        }
    }
}
