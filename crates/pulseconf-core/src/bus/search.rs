//! A scan, and what it has found and left open, in words.

use chrono::Local;
use mbus_link::{Cause, Found, Problem, ProblemKind, Scan, ScanEvent, ScanMethod, ScanOptions};
use mbus_proto::{Address, Selection};

use super::{Listed, Listing, Progress};
use crate::device::Device;
use crate::session::{Session, line};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind};

impl Session {
    /// Searches the bus. However the scan ends, the listing holds all that was found until then.
    pub fn scan(&mut self, options: &ScanOptions, mut report: impl FnMut(Progress)) -> Listing {
        let mut times = Vec::new();
        let (scan, is_answered) = self.scan_patiently(options, |event| match event {
            ScanEvent::Found(found) => {
                times.push((found.clone(), Local::now()));
                report(Progress::Found(found.into()));
            }
            ScanEvent::Progress(fraction) => report(Progress::Fraction(fraction)),
        });
        // On a bus with late answers, a telegram may have answered another request.
        times.retain(|(found, _)| !self.link().is_patient() && scan.was_alone(found));
        let read =
            |(found, time): (Found, _)| Some((Device::in_one(found.frame, found.address, found.baud)?, time));
        self.keep_scanned(times.into_iter().filter_map(read).collect());

        let (tally, causes) = self.link().habits().take_report();
        let mut notes: Vec<Text> = causes.iter().filter_map(|cause| line::describe(cause, &tally)).collect();
        let has_fault = causes.first().is_some_and(Cause::is_fault);
        // A fault that has ended the scan is told with that, and noise is among the problems.
        let is_noise_told = causes.first() == Some(&Cause::Noise)
            && scan.problems.iter().any(|it| it.kind == ProblemKind::Noise);
        let is_told = is_noise_told || scan.stopped() == Some(&mbus_link::Error::Noise);
        let fault = (has_fault && is_told).then(|| notes.remove(0));
        notes.extend(scan.skipped_hex_digits.then(|| text!("scan-not-thorough")));
        notes.extend(scan.follows_collision.then(|| text!("scan-after-collision")));

        let is_crowd =
            |problem: &&Problem| matches!(problem.kind, ProblemKind::DuplicateId | ProblemKind::Collision);
        let unconfirmed = scan.devices.iter().filter(|found| !found.is_confirmed);
        let unconfirmed: Vec<Text> = unconfirmed
            .map(|found| text!("scan-unconfirmed", id = Listed::from(found).id_or_address()))
            .collect();
        let mut listing = Listing {
            devices: scan.devices.iter().map(Listed::from).collect(),
            has_unlisted: !unconfirmed.is_empty()
                || scan.problems.iter().any(|problem| hides_devices(problem, &scan)),
            problems: unconfirmed
                .into_iter()
                .chain(scan.problems.iter().map(|it| {
                    describe(
                        it,
                        &scan,
                        has_fault || tally.devices.iter().any(|it| it.is_gone),
                        fault.as_ref(),
                    )
                }))
                .collect(),
            notes,
            failure: scan.stopped().cloned().map(Error::from),
            crowded: scan.problems.iter().filter(is_crowd).map(|problem| problem.at).collect(),
            unsettled: Vec::new(),
        };
        if options.method == ScanMethod::ByPrimary && listing.failure.is_none() {
            self.list_sharing_inputs(&mut listing, report);
        }
        listing.sort();
        if let Some((failure, problem)) = listing.failure.as_mut().zip(listing.problems.last())
            && failure.kind() == ErrorKind::Noise
        {
            *failure = Error::new(ErrorKind::Noise, problem.clone());
        }
        if listing.devices.is_empty() && listing.failure.is_none() {
            let advice = match options.method {
                _ if listing.has_unlisted => text!("scan-nothing-listed"),
                _ if is_answered => text!("scan-nothing-selectable"),
                ScanMethod::ById => text!("scan-nothing-by-id"),
                ScanMethod::ByPrimary => text!("scan-nothing-by-primary"),
            };
            listing.problems.push(advice.clone());
            listing.failure = Some(Error::new(ErrorKind::Silence, advice));
        }
        listing
    }

    /// Late answers pass for an empty bus, for noise or for collisions. If there are any, searches again. Also says
    /// whether anything has answered the test for them.
    fn scan_patiently(
        &mut self,
        options: &ScanOptions,
        mut report: impl FnMut(ScanEvent<'_>),
    ) -> (Scan, bool) {
        let link = self.link();
        let (patience, first) = (link.patience(), link.scan(options, &mut report));
        let ended = first.ran_out_of_time
            || first.gave_up
            || first.stopped().is_some_and(|cause| *cause != mbus_link::Error::Noise);
        let is_complete = first.problems.iter().all(|problem| problem.kind == ProblemKind::Noise);
        if ended || (is_complete && !first.devices.is_empty()) {
            return (first, false);
        }
        let bauds = if options.bauds.is_empty() { vec![link.baud()] } else { options.bauds.clone() };
        // A request to 254 reads every meter, so it is only for a bus that has shown none by ID.
        let is_selectable = first.devices.iter().any(|found| matches!(found.address, Address::Secondary(_)));
        let everybody = if is_selectable { Address::Secondary(Selection::ALL) } else { Address::Any };
        if let Ok(is_answered) = link.try_patiently(everybody, &bauds)
            && !(link.is_patient() && link.patience() > patience)
        {
            // An empty search by ID is short, and a bad line may have lost all of it.
            if !(is_answered && first.problems.is_empty() && options.method == ScanMethod::ById) {
                return (first, is_answered);
            }
        }
        // After a cancel or a lost port this ends at once, and names the cause.
        let is_new = |found: &Found, known: &[Found]| {
            known.iter().all(|known| (known.secondary, known.primary) != (found.secondary, found.primary))
        };
        let mut second = link.scan(options, |event| match event {
            ScanEvent::Found(found) if !is_new(found, &first.devices) => {}
            event => report(event),
        });
        let earlier: Vec<_> =
            first.devices.into_iter().filter(|found| is_new(found, &second.devices)).collect();
        second.devices.extend(earlier);
        (second, true)
    }
}

/// Whether devices were heard there that are not listed.
fn hides_devices(problem: &Problem, scan: &Scan) -> bool {
    match (&problem.kind, problem.at) {
        (ProblemKind::Noise, _) => false,
        (ProblemKind::DuplicateId, Address::Secondary(at)) => {
            scan.devices.iter().filter(|found| found.secondary.is_some_and(|it| at.matches(&it))).count() < 2
        }
        _ => true,
    }
}

/// `fault` describes what is wrong with the line, if that is to be told here.
fn describe(problem: &Problem, scan: &Scan, has_fault: bool, fault: Option<&Text>) -> Text {
    let message = match (&problem.kind, problem.at) {
        (ProblemKind::Noise, _) if scan.devices.is_empty() => text!("scan-noise"),
        (ProblemKind::Noise, _) => text!("scan-noise-beside"),
        (ProblemKind::Collision, Address::Primary(_)) => text!("scan-collision-primary"),
        (ProblemKind::Collision, _) => text!("scan-collision-id"),
        (ProblemKind::DuplicateId, _) => text!("scan-duplicate-id"),
        (ProblemKind::Unreadable, _) if has_fault => text!("scan-lost"),
        (ProblemKind::Unreadable, _) => text!("scan-unreadable"),
        (ProblemKind::Stopped(cause), _) => {
            let cause = match cause {
                mbus_link::Error::Noise if let Some(fault) = fault => fault.clone(),
                _ if scan.ran_out_of_time => text!("scan-out-of-time"),
                mbus_link::Error::Noise if !scan.devices.is_empty() => text!("scan-drowned"),
                cause => Error::from(cause.clone()).text().clone(),
            };
            text!("scan-stopped", cause = cause)
        }
    };
    message.with("at", problem.at).with("baud", problem.baud)
}
