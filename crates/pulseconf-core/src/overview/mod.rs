//! A site as the window shows it: read and checked in one pass, and kept true while its devices are written.
//!
//! ```
//! use mbus_sim::{Pace, demo};
//! use pulseconf_core::internal::Overview;
//! use pulseconf_core::{Session, journal::Journal};
//!
//! # let folder = tempfile::tempdir()?;
//! # let bus = demo("demo:mistakes", Pace::Virtual)?;
//! let mut session = Session::new(bus.link(), "demo", Journal::in_folder(folder.path()));
//! let mut site = Overview::default();
//! site.scan(&mut session, &Default::default(), |_| {})?;
//! assert_eq!((site.lines().len(), site.findings().len()), (15, 8));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod follow;
mod line;

use std::time::Duration;

use chrono::{DateTime, Local};
use mbus_link::{ScanOptions, Tally};
use mbus_proto::{Address, Baud};

use crate::bus::{Listing, Progress};
use crate::check::{Check, Dial, SCAN_SHARE};
use crate::device::Device;
use crate::device::finding::Finding;
use crate::plan::Plan;
use crate::readout::Readout;
use crate::readout::source::{Roster, unchecked_freeze};
use crate::report::Report;
use crate::session::Session;
use crate::site::reads::Answers;
use crate::site::{Point, Site};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::values::request::ReadRequest;
pub use follow::Write;
pub use line::Line;

/// News from work on the bus.
pub enum News {
    /// How far it is, from 0 to 1.
    Fraction(f32),
    /// What has just answered, or has not. It is not judged yet.
    Line(Box<Line>),
}

/// A list, a scan or both, with what was last heard of them.
#[derive(Clone, Debug, Default)]
pub struct Overview {
    list: Option<Plan>,
    /// That some of the list's cells could not be compared.
    flaw: Option<Text>,
    scan: Option<Listing>,
    /// Where the scan could not tell devices apart.
    crowded: Vec<Address>,
    /// The rate of the list's inputs; `None` tries each.
    pub baud: Option<Baud>,
    /// What is sent to each meter whose row names no request.
    pub request: Option<ReadRequest>,
    answers: Answers,
    dials: Vec<Dial>,
    /// What the line has shown during the last reading.
    tally: Tally,
    /// If the last reading began with a freeze: the devices that answered after it, and why it may have failed.
    frozen: Option<Vec<(Device, Option<Error>)>>,
    check: Check,
    mended: Vec<Finding>,
    readout: Option<Readout>,
    lines: Vec<Line>,
    is_outdated: bool,
    /// Whether a cancel or a lost port has ended the last reading.
    is_partial: bool,
}

impl Overview {
    /// Takes `list` for the next reading. Fails, and leaves it without one, if that does not say where its inputs are.
    pub fn set_list(&mut self, list: Option<&Plan>) -> Result<()> {
        (self.list, self.flaw) = (None, None);
        let Some(plan) = list else { return Ok(()) };
        Roster::of_plan(plan.clone(), None)?;
        // What a plan has written since may have other IDs than the scan knew.
        if self.is_outdated {
            (self.scan, self.crowded) = Default::default();
        }
        let open = plan.problems().len();
        self.flaw = (open > 0 && plan.is_to_be_written()).then(|| text!("site-list-flawed", count = open));
        self.list = Some(plan.for_readout());
        Ok(())
    }

    /// Searches the bus, then reads and checks what is found and what is listed.
    pub fn scan(
        &mut self,
        session: &mut Session,
        options: &ScanOptions,
        mut news: impl FnMut(News),
    ) -> Result<()> {
        let start = Local::now();
        let began = session.link().now();
        let listing = session.scan(options, |progress| match progress {
            Progress::Found(listed) => news(News::Line(Line::of_listed(listed).into())),
            Progress::Fraction(fraction) => news(News::Fraction(SCAN_SHARE * fraction)),
        });
        let (failure, known) = (listing.failure.clone(), session.take_scanned());
        (self.answers, self.frozen) = (Answers::of(known), None);
        let is_ended = failure.as_ref().is_some_and(Error::ends_job);
        self.crowded = if is_ended { Vec::new() } else { Check::crowded(session, &listing)? };
        self.scan = Some(listing);
        self.answers.end = failure.clone().filter(Error::ends_job);
        let result =
            self.read_anew(session, (start, began), |part| SCAN_SHARE + (1.0 - SCAN_SHARE) * part, news);
        failure
            .filter(|failure| self.list.is_none() || failure.kind() != ErrorKind::Silence)
            .map_or(result, Err)
    }

    /// Reads and checks the same inputs again. With `freeze` they first store their counts, as in [`Roster::read`].
    /// After a cancel or a lost port, it holds what was read until then.
    pub fn read(&mut self, session: &mut Session, freeze: bool, mut news: impl FnMut(News)) -> Result<()> {
        (self.answers, self.frozen) = Default::default();
        let began = session.link().now();
        if !freeze {
            return self.read_anew(session, (Local::now(), began), |part| part, news);
        }
        let frozen = self.roster()?.read(session, true, |part| news(News::Fraction(part)))?;
        self.answers =
            Answers::of(frozen.visits.iter().filter_map(|it| Some((it.device.clone()?, it.time))).collect());
        self.answers.end = frozen.failure().filter(Error::ends_job);
        self.frozen =
            Some(frozen.visits.into_iter().filter_map(|it| Some((it.device?, it.failure))).collect());
        self.read_anew(session, (Local::now(), began), |_| 1.0, drop)
    }

    /// A meter that was read before `start` has had its request. The job `began` at that time of the link's clock.
    fn read_anew(
        &mut self,
        session: &mut Session,
        (start, began): (DateTime<Local>, Duration),
        scale: fn(f32) -> f32,
        mut news: impl FnMut(News),
    ) -> Result<()> {
        let (mut answers, baud) = (std::mem::take(&mut self.answers), self.baud);
        let step = |part: f32, point: &Point| {
            Line::of_point(point).into_iter().for_each(|line| news(News::Line(line.into())));
            news(News::Fraction(scale(part)));
        };
        let site = Site::of_both(self.list.as_ref(), self.scan.as_ref(), session, baud, &mut answers, step)?;
        let site = site.after_requests_since(session, self.request, start);
        site.devices().into_iter().rev().for_each(|dated| answers.note(dated));
        (self.answers, self.dials, self.mended) = (answers, Vec::new(), Vec::new());
        // A plan or another program may have given them other primary addresses since the scan.
        if let Some(scan) = &mut self.scan {
            site.devices().iter().for_each(|(device, _)| _ = scan.update(device, device));
        }
        self.tally = session.link().habits().tally_since(began);
        self.judge(session, site)?;
        self.make_lines();
        self.answers.end.take().map_or(Ok(()), Err)
    }

    fn judge(&mut self, session: &mut Session, mut site: Site) -> Result<()> {
        let (list, scan) = (self.list.as_ref(), self.scan.as_ref());
        let crowded = [self.crowded.clone(), self.answers.crowded()].concat();
        self.answers.end = site.interruption();
        let bus = self.answers.end.is_none().then_some(session);
        self.check =
            Check::of_site(bus, &site, list, scan, &crowded, &self.dials)?.with_contacts(&site, &self.tally);
        self.check.problems.extend(self.flaw.clone());
        (self.is_outdated, self.is_partial) = (false, self.answers.end.is_some());
        site.drop_repeats();
        for visit in &mut self.readout.insert(Readout::of_site(&site, list, scan, self.baud)).visits {
            let Some((device, frozen)) = visit.device.as_ref().zip(self.frozen.as_ref()) else { continue };
            let failure = match frozen.iter().find(|(other, _)| follow::overlaps(device, other)) {
                Some((_, failure)) => failure.clone(),
                None => device.model.can_freeze().then(unchecked_freeze),
            };
            visit.failure = visit.failure.take().or(failure);
        }
        Ok(())
    }

    fn make_lines(&mut self) {
        let readout = self.readout.as_ref();
        self.lines = readout
            .map(|it| Line::all(it, self.scan.as_ref(), self.findings(), &self.mended))
            .unwrap_or_default();
    }

    /// What rounds and a freeze read: the list, or else what the scan has found.
    pub fn roster(&self) -> Result<Roster> {
        let roster = match (&self.list, &self.scan) {
            (Some(list), _) => Roster::of_plan(list.clone(), self.baud)?,
            (None, scan) => scan.clone().unwrap_or_default().into(),
        };
        Ok(roster.with_request(self.request))
    }

    /// One for each input or register, listed or not, and one for each finding that is about none of them.
    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    /// The last scan, with all that was written since.
    pub fn listing(&self) -> Option<&Listing> {
        self.scan.as_ref().filter(|scan| !scan.devices.is_empty())
    }

    /// What there is to save.
    pub fn readout(&self) -> Option<&Readout> {
        self.readout.as_ref().filter(|readout| !readout.visits.is_empty())
    }

    /// All that answered, to start a plan from.
    pub fn devices(&self) -> Vec<Device> {
        self.readout().map(Readout::devices).unwrap_or_default()
    }

    /// Those that are open.
    pub fn findings(&self) -> &[Finding] {
        &self.check.findings
    }

    /// How many findings have gone since the site was last read.
    pub fn mended(&self) -> usize {
        self.mended.len()
    }

    /// Why it may not have everything.
    pub fn problems(&self) -> Vec<Text> {
        let of_scan = self.scan.iter().flat_map(|scan| &scan.problems);
        let unplaced = self.list.iter().flat_map(|list| &list.unplaced);
        let state = [(self.is_outdated, "findings-outdated"), (self.is_partial, "site-partial")];
        let state = state.into_iter().filter(|(holds, _)| *holds).map(|(_, id)| Text::new(id));
        state.chain(of_scan.chain(&self.flaw).chain(unplaced).cloned()).collect()
    }

    /// As [`Check::verdict`].
    pub fn verdict(&self) -> Result<Text> {
        self.check.verdict()
    }

    /// The report of the check, with the findings that are open.
    pub fn report(&self, port: &str) -> Report {
        let mut report = Report::new(port, self.check.items.clone());
        (report.findings, report.problems) = (self.findings().to_vec(), self.check.problems.clone());
        report
    }

    /// How many inputs were checked.
    pub fn inputs(&self) -> usize {
        self.check.items.len()
    }

    /// Whether everything was asked, and no device has been written since that it has not followed.
    pub fn is_current(&self) -> bool {
        !self.is_outdated && !self.is_partial && !self.lines.is_empty()
    }

    /// Whether devices have been written since, and it has not followed that.
    pub fn is_outdated(&self) -> bool {
        self.is_outdated
    }

    /// Leaves only the list for the next reading, if there is one.
    pub fn drop_strangers(&mut self) {
        if self.list.is_some() {
            (self.scan, self.crowded) = Default::default();
        }
    }

    /// Call before a plan is written.
    pub fn outdate(&mut self) {
        self.is_outdated = self.readout.is_some();
    }
}
