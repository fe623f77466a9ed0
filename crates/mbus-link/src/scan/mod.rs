//! Finds the slaves on a bus.
//!
//! The list has to be complete or say that it is not. So whatever only a slave can have sent is followed up until a find
//! explains it, and a collision's bytes never name a device. How often a silent place is asked, and when a bad line
//! ends the scan, goes by the line's [tally](crate::tally).

mod by_id;
mod by_primary;
mod digits;
mod recheck;
mod scanner;
mod select;

use std::ops::Range;
use std::time::Duration;

use mbus_proto::{Address, Baud, FrameBuf, SecondaryAddress, Selection};

use crate::{Cause, Error, Habit, Link};
use scanner::Scanner;

/// How to search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ScanMethod {
    /// By selections with wildcards, which also finds slaves that share a primary address.
    #[default]
    ById,
    /// At each of the addresses 0 to 250, which also finds slaves that cannot be selected.
    ByPrimary,
}

/// What to search for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ScanOptions {
    /// How to search.
    pub method: ScanMethod,
    /// The rates to search at, in order; none means the link's own.
    pub bauds: Vec<Baud>,
    /// Tries the ID digits A to E everywhere, even on a large bus that shows no sign of them. Also
    /// looks behind every answer for a hidden one, waits for resting slaves after any collision, and gives each
    /// request its whole window.
    pub thorough: bool,
}

/// A slave that is there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Found {
    /// Where it is known to answer alone: its secondary address, unless it cannot be selected.
    pub address: Address,
    /// Its primary address, which others may share.
    pub primary: u8,
    /// `None` if its telegram has no header, as with the fixed data structure.
    pub secondary: Option<SecondaryAddress>,
    /// The first rate at which it answered.
    pub baud: Baud,
    /// The telegram that it answered with.
    pub frame: FrameBuf,
    /// `false` if it sent that one telegram, and never answered again.
    pub is_confirmed: bool,
    /// What was being searched when that telegram came.
    asked: Address,
}

/// A place where the list may be incomplete.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// What is wrong.
    pub kind: ProblemKind,
    /// The primary address, or the selection with F for each unknown digit.
    pub at: Address,
    /// The rate being searched.
    pub baud: Baud,
}

/// What kept a scan from being sure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ProblemKind {
    /// The line is noisy. The scan went on; only the first place is reported.
    Noise,
    /// Several slaves answer here, and could not be told apart.
    Collision,
    /// Several slaves have this ID. Those that differ in medium, maker or version are listed too.
    DuplicateId,
    /// Something answers here, or has answered, but does not say who it is.
    Unreadable,
    /// The scan ended here: it was cancelled, the port failed, or the line is too bad.
    Stopped(Error),
}

/// What a scan has learnt.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scan {
    /// In the order in which they were found, each once.
    pub devices: Vec<Found>,
    /// Empty if the list is complete.
    pub problems: Vec<Problem>,
    /// The bus is large and showed no ID with A to E, so only [`ScanOptions::thorough`] would try those everywhere.
    pub skipped_hex_digits: bool,
    /// It [stopped](Self::stopped) because it had taken longer than any sound bus needs.
    pub ran_out_of_time: bool,
    /// It [stopped](Self::stopped) because the line is [hopeless](crate::Tally::is_hopeless).
    pub gave_up: bool,
    /// The line has damaged telegrams, so those of the finds are not to be billed from.
    is_damaging: bool,
    /// A reading had collided just before. A meter that rests from it is missing, though none is known to rest.
    pub follows_collision: bool,
}

impl Scan {
    /// Whether the telegram of `found` can be used as a reading. Where others were asked too, it may be the
    /// sum of several. So the selection must have had the ID's last two digits, and match no other find.
    pub fn was_alone(&self, found: &Found) -> bool {
        let Address::Secondary(asked) = found.asked else { return false };
        let asked = Selection::by_id(asked.0.id);
        let matching =
            self.devices.iter().filter(|other| other.secondary.is_some_and(|it| asked.matches(&it)));
        self.problems.is_empty()
            && !self.is_damaging
            && digits::has_last_digits(asked.0.id)
            && matching.count() == 1
    }

    /// Why the scan ended early, if it did.
    pub fn stopped(&self) -> Option<&Error> {
        match &self.problems.last()?.kind {
            ProblemKind::Stopped(error) => Some(error),
            _ => None,
        }
    }
}

/// News from a running scan.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ScanEvent<'a> {
    /// A slave that will be in the result.
    Found(&'a Found),
    /// How far the scan is, from 0 to 1. It never goes back.
    Progress(f32),
}

impl Link {
    /// Searches the bus. Whatever ends the scan, the result holds all that was found until then, and the link
    /// is back at its rate.
    pub fn scan(&mut self, options: &ScanOptions, mut report: impl FnMut(ScanEvent<'_>)) -> Scan {
        let (before, began) = (self.baud(), self.now());
        let bauds = if options.bauds.is_empty() { &[before] } else { options.bauds.as_slice() };
        self.log().set_in_search(true);
        let crowd_until = self.habits().replace_crowd_until(Duration::ZERO);
        let mut scanner = Scanner::new(self, options.thorough, &mut report);
        let mut follows_collision = false;
        let outcome = bauds.iter().zip(Span(0.0..1.0).parts(bauds.len())).try_for_each(|(baud, span)| {
            scanner.link.set_baud(*baud)?;
            let search = match options.method {
                ScanMethod::ById => by_id::scan,
                ScanMethod::ByPrimary => by_primary::scan,
            };
            let read = scanner.link.just_read();
            if crowd_until > scanner.link.now() && (options.thorough || scanner.link.may_rest()) {
                scanner.wait_until(Habit::Rest, crowd_until)?;
            }
            follows_collision |= crowd_until > scanner.link.now();
            search(&mut scanner, span.clone())?;
            // A meter may have rested through the search, from a reading just before it.
            if scanner.scan.problems.iter().all(|problem| problem.kind == ProblemKind::Noise)
                && scanner.link.has_missed(&read, &scanner.scan.devices, options.method)?
            {
                search(&mut scanner, span)?;
            }
            scanner.deselect()
        });
        let is_damaging = scanner.link.caution().damages;
        if let Err(error) = outcome.and(scanner.link.set_baud(before)) {
            scanner.problem(ProblemKind::Stopped(error), scanner.at);
        } else if is_damaging && scanner.link.habits().tally_since(began).causes().contains(&Cause::Noise) {
            scanner.problem(ProblemKind::Noise, scanner.first_noise.unwrap_or(Address::Any));
        }
        // Adapters do not pause, so the test for that has lost a telegram.
        if scanner.scan.devices.iter().all(|found| scanner.link.is_tireless(&found.frame)) {
            scanner.link.habits().set_somebody_pauses(false);
        }
        scanner.link.replace_trial(Duration::ZERO);
        scanner.link.log().set_in_search(false);
        // The scan has followed up its own collisions.
        scanner.link.habits().replace_crowd_until(crowd_until);
        Scan { follows_collision, is_damaging, ..scanner.scan }
    }
}

/// The share of the whole scan that some step takes.
#[derive(Clone)]
struct Span(Range<f32>);

impl Span {
    fn part(&self, shares: Range<f32>) -> Self {
        let at = |share: f32| self.0.start * (1.0 - share) + self.0.end * share;
        Self(at(shares.start)..at(shares.end))
    }

    fn parts(&self, count: usize) -> impl Iterator<Item = Self> {
        (0..count).map(move |index| self.part(index as f32 / count as f32..(index + 1) as f32 / count as f32))
    }
}
