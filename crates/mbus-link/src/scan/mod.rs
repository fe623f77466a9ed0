//! Finds the slaves on a bus. A collision is only taken to mean "more than one slave": its bytes are not
//! used.

mod by_id;
mod by_primary;
mod digits;
mod recheck;

use std::ops::Range;
use std::time::Duration;

use mbus_proto::{Address, Baud, FrameBuf, Request, Response, SecondaryAddress, Selection};

use crate::heard::Heard;
use crate::line::{Reception, Until};
use crate::{Error, Link, Options, Result};

/// How much longer the scan waits where a slave seems to have missed the window.
const EXTRA_WAIT: Duration = Duration::from_millis(300);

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
    /// looks behind every answer for a hidden one, and gives each repeated request its whole window.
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
    /// Bytes came where no slave is. The scan went on; only the first place is reported.
    Noise,
    /// Several slaves answer here, and could not be told apart.
    Collision,
    /// Several slaves have this ID. Those that differ in their medium are listed too.
    DuplicateId,
    /// Something answers here, but does not say who it is.
    Unreadable,
    /// The scan ended here: it was cancelled, the port failed, or noise drowns everything.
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
}

impl Scan {
    /// Whether the telegram of `found` can be used as a reading. Where others were asked too, it may be the
    /// sum of several. So the selection must have had the ID's last two digits, and match no other find.
    pub fn was_alone(&self, found: &Found) -> bool {
        let Address::Secondary(asked) = found.asked else { return false };
        let asked = Selection::by_id(asked.0.id);
        let matching =
            self.devices.iter().filter(|other| other.secondary.is_some_and(|it| asked.matches(&it)));
        self.problems.is_empty() && digits::has_last_digits(asked.0.id) && matching.count() == 1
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
        let (before, link_options) = (self.baud(), self.options());
        let bauds = if options.bauds.is_empty() { &[before] } else { options.bauds.as_slice() };
        self.log().set_in_search(true);
        let mut scanner = Scanner::new(self, options.thorough, &mut report);
        let outcome = bauds.iter().zip(Span(0.0..1.0).parts(bauds.len())).try_for_each(|(baud, span)| {
            scanner.link.set_baud(*baud)?;
            match options.method {
                ScanMethod::ById => by_id::scan(&mut scanner, span)?,
                ScanMethod::ByPrimary => by_primary::scan(&mut scanner, span)?,
            }
            scanner.deselect()
        });
        if let Err(error) = outcome.and(scanner.link.set_baud(before)) {
            scanner.problem(ProblemKind::Stopped(error), scanner.at);
        }
        scanner.link.set_options(link_options);
        scanner.link.log().set_in_search(false);
        scanner.scan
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

/// What both methods share: the telegrams, and the growing result.
struct Scanner<'a> {
    link: &'a mut Link,
    report: &'a mut dyn FnMut(ScanEvent<'_>),
    scan: Scan,
    thorough: bool,
    /// The longest that the answer to a selection has taken.
    slowest: Duration,
    /// What is being searched, and at which rate.
    at: Address,
    baud: Baud,
    progress: f32,
    /// Whether the last selection was answered.
    selected: bool,
    /// Something was heard that may be the belated answer to the request before.
    unexplained: bool,
}

impl<'a> Scanner<'a> {
    fn new(link: &'a mut Link, thorough: bool, report: &'a mut dyn FnMut(ScanEvent<'_>)) -> Self {
        let (scan, baud) = (Scan::default(), link.baud());
        Self {
            link,
            report,
            scan,
            thorough,
            slowest: Duration::ZERO,
            at: Address::Any,
            baud,
            progress: 0.0,
            selected: false,
            unexplained: false,
        }
    }

    fn begin(&mut self, at: Address) {
        (self.at, self.baud) = (at, self.link.baud());
    }

    fn done(&mut self, span: &Span) {
        if span.0.end > self.progress {
            self.progress = span.0.end;
            (self.report)(ScanEvent::Progress(self.progress));
        }
    }

    fn add(&mut self, found: Found) {
        if self
            .scan
            .devices
            .iter()
            .all(|known| (known.secondary, known.primary) != (found.secondary, found.primary))
        {
            (self.report)(ScanEvent::Found(&found));
            self.scan.devices.push(found);
        }
    }

    fn problem(&mut self, kind: ProblemKind, at: Address) {
        let is_same = |known: &Problem| known.kind == kind && (known.at == at || kind == ProblemKind::Noise);
        if !self.scan.problems.iter().any(is_same) {
            self.scan.problems.push(Problem { kind, at, baud: self.baud });
        }
    }

    /// Waits longer from now on.
    fn wait_longer(&mut self) {
        let options = self.link.options();
        self.link
            .set_options(Options { extra_wait: options.extra_wait.saturating_add(EXTRA_WAIT), ..options });
    }

    fn exchange(&mut self, frame: &FrameBuf, until: Until) -> Result<Reception> {
        let reception = self.link.exchange(frame, until)?;
        if reception.verdict() == Heard::Babble { Err(Error::Noise) } else { Ok(reception) }
    }

    /// Sends a selection, and stops listening at the first answer. A slower second slave shows up in the
    /// read that follows.
    fn select(&mut self, selection: Selection) -> Result<Heard> {
        let reception = self.exchange(&select_request(selection), Until::FirstSign)?;
        self.slowest = self.slowest.max(reception.delay);
        let heard = reception.verdict();
        self.unexplained |= reception.after_leftovers;
        self.selected = heard != Heard::Silence;
        Ok(heard)
    }

    fn deselect(&mut self) -> Result<()> {
        if std::mem::take(&mut self.selected) {
            self.exchange(&Request::Initialize.emit(Address::SELECTED), Until::FirstAnswer)?;
        }
        Ok(())
    }

    fn read(&mut self, address: u8) -> Result<Reception> {
        self.exchange(&read_request(address), Until::WindowEnds)
    }

    /// The slave that `frame` names, if it answers to that name. Colliding frames can add up to a valid one.
    fn confirm(&mut self, frame: &FrameBuf) -> Result<Option<Found>> {
        let Some(secondary) = sender(frame) else { return Ok(None) };
        if self.select(Selection(secondary))? == Heard::Ack {
            return Ok(Some(self.found(frame, secondary.into())));
        }
        // Some meters answer under another version or medium than they are selected by.
        let by_id = Selection::by_id(secondary.id);
        let is_there = !matches!(self.select(by_id)?, Heard::Silence | Heard::Stray)
            && matches!(self.read(Address::SELECTED)?.verdict(), Heard::Data(again) if sender(&again) == Some(secondary));
        Ok(is_there.then(|| self.found(frame, Address::Secondary(by_id))))
    }

    fn found(&self, frame: &FrameBuf, address: Address) -> Found {
        let primary = frame.frame().control_and_address().map_or(0, |(_, primary)| primary);
        Found {
            address,
            primary,
            secondary: sender(frame),
            baud: self.link.baud(),
            frame: frame.clone(),
            asked: self.at,
        }
    }
}

fn select_request(selection: Selection) -> FrameBuf {
    Request::Select(selection).emit(Address::SELECTED)
}

/// The frame count bit never changes, so every slave keeps to its first telegram.
fn read_request(address: u8) -> FrameBuf {
    Request::Read.emit(address).with_frame_count_bit(true)
}

fn sender(frame: &FrameBuf) -> Option<SecondaryAddress> {
    Response::parse(&frame.frame()).map(|response| response.header.secondary)
}
