//! The readout of a known site, from its plan or from a scan.

use std::collections::BTreeSet;

use chrono::{DateTime, Local, SubsecRound};
use mbus_proto::{Address, Baud, PrimaryAddress};

use crate::bus::{Listed, Listing};
use crate::device::driver::GENERIC;
use crate::inspect::frame::header_fields;
use crate::plan::Plan;
use crate::plan::row::Row;
use crate::readout::{Place, Readout, Visit};
use crate::session::Session;
use crate::site::Reached;
use crate::text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::values::settings::Settings;

/// The inputs that a readout reads.
#[derive(Clone, Debug, PartialEq)]
pub struct Roster(Source);

#[derive(Clone, Debug, PartialEq)]
enum Source {
    List(Plan, Option<Baud>),
    Scan(Listing),
}

impl From<Listing> for Roster {
    fn from(listing: Listing) -> Self {
        Self(Source::Scan(listing))
    }
}

impl Roster {
    /// The rows of `plan`, at `baud` or else at any rate. Fails if it has problems, as rows might be left out.
    pub fn of_plan(plan: Plan, baud: Option<Baud>) -> Result<Self> {
        match (plan.problems(), &plan.rows[..]) {
            ([], []) => Err(Error::invalid(text!("readout-list-empty"))),
            ([], _) => Ok(Self(Source::List(plan, baud))),
            (problems, _) => Err(problems.into()),
        }
    }

    pub(crate) fn is_list(&self) -> bool {
        matches!(self.0, Source::List(..))
    }

    /// Reads them all, without a scan. One that fails does not stop the rest. `freeze` is as in
    /// [`Session::readout`], and reaches devices that are not listed too.
    pub fn read(&self, session: &mut Session, freeze: bool, progress: impl FnMut(f32)) -> Result<Readout> {
        let visits = match &self.0 {
            Source::Scan(listing) => return session.readout_after_scan(listing, freeze, progress),
            Source::List(plan, baud) if freeze => plan.freeze_and_read(session, *baud, progress)?,
            Source::List(plan, baud) => plan.read(session, *baud, progress)?,
        };
        Ok(Readout { visits, problems: Vec::new() })
    }

    /// The readout in which none could be read, because of `error`.
    pub(crate) fn unread(&self, error: &Error) -> Readout {
        let unread = |listed: Listed, place| Visit {
            listed,
            time: now(),
            device: None,
            failure: Some(error.clone()),
            place,
        };
        match &self.0 {
            Source::List(plan, baud) => Readout {
                visits: plan
                    .rows
                    .iter()
                    .map(|row| unread(row.listed(*baud), Some(row.place(row.input))))
                    .collect(),
                problems: Vec::new(),
            },
            Source::Scan(listing) => Readout {
                visits: listing.devices.iter().map(|listed| unread(listed.clone(), None)).collect(),
                problems: listing.problems.clone(),
            },
        }
    }
}

fn now() -> DateTime<Local> {
    Local::now().trunc_subsecs(0)
}

impl Plan {
    fn read(
        &self,
        session: &mut Session,
        baud: Option<Baud>,
        mut progress: impl FnMut(f32),
    ) -> Result<Vec<Visit>> {
        let mut times = Vec::new();
        let reached = self.visit(session, baud, |done, total| {
            times.resize(done, now());
            progress(done as f32 / total.max(1) as f32);
        })?;
        times.resize(reached.len(), now());
        let visit = |((row, reached), time): ((&Row, Reached), _)| Visit {
            listed: found(&reached).unwrap_or_else(|| row.listed(baud)),
            time,
            place: Some(row.place(reached.input)),
            failure: reached.device.as_ref().err().cloned(),
            device: reached.device.ok(),
        };
        Ok(self.rows.iter().zip(reached).zip(times).map(visit).collect())
    }

    fn freeze_and_read(
        &self,
        session: &mut Session,
        baud: Option<Baud>,
        mut progress: impl FnMut(f32),
    ) -> Result<Vec<Visit>> {
        let before = self.read(session, baud, |fraction| progress(fraction / 2.0))?;
        let answered = before.into_iter().enumerate().filter_map(|(at, visit)| Some((at, visit.device?)));
        let bauds: BTreeSet<Baud> = answered.clone().map(|(_, device)| device.baud).collect();
        let (rows, devices): (Vec<_>, Vec<_>) =
            answered.filter(|(_, device)| device.model.can_freeze()).unzip();
        let freezing = session.begin_freeze(devices, bauds)?;

        let mut after = self.read(session, baud, |fraction| progress(0.5 + fraction / 2.0));
        for (at, freezing) in rows.iter().zip(freezing) {
            let read = after.as_ref().map_err(Error::clone).and_then(|visits| {
                let Visit { device, failure, .. } = visits[*at].clone();
                device.ok_or_else(|| failure.unwrap_or_else(|| mbus_link::Error::Silence.into()))
            });
            let failure = session.end_freeze(freezing, &read).err();
            after.iter_mut().for_each(|visits| visits[*at].failure = failure.clone());
        }
        let mut visits = after.map_err(Error::after_sending)?;
        for (_, visit) in visits.iter_mut().enumerate().filter(|(at, _)| !rows.contains(at)) {
            if visit.device.as_ref().is_some_and(|device| device.model.can_freeze()) {
                visit.failure = Some(Error::new(ErrorKind::NotHeld, text!("readout-freeze-unchecked")));
            }
        }
        Ok(visits)
    }
}

/// What answered for a row, as a scan would list it.
fn found(reached: &Reached) -> Option<Listed> {
    let (device, input) = (reached.device.as_ref().ok()?, reached.inputs().next());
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
            input,
        }
    }

    /// As much as the row says of an input that has not answered.
    fn listed(&self, baud: Option<Baud>) -> Listed {
        let address = self.destination().unwrap_or(self.address);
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
        }
    }
}
