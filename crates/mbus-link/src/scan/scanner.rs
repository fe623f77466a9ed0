//! What both methods share: the growing result, the time that a scan may take, and reading and confirming a find.

use std::ops::Range;
use std::time::Duration;

use mbus_proto::{Address, Baud, FrameBuf, Request, Response, SecondaryAddress, Selection};

use super::select::Selector;
use super::{Found, Problem, ProblemKind, Scan, ScanEvent, Span};
use crate::heard::Heard;
use crate::line::{Reception, Until};
use crate::link::{DROPOUT, POLL};
use crate::{Error, Habit, Link, Result};

/// How much longer the scan waits where a slave seems to have missed the window.
pub(super) const EXTRA_WAIT: Duration = Duration::from_millis(300);
/// A scan ends if its line is found hopeless in this time. One that has come further is likely to finish, and is only
/// judged again at long intervals.
const FIRST_VERDICTS: Range<Duration> = Duration::from_secs(45)..Duration::from_secs(56);
const NEXT_VERDICT: Duration = Duration::from_secs(600);
/// How long a slave is sought that was heard, and has no reason to rest.
pub(super) const SOUGHT: Duration = Duration::from_secs(3 * DROPOUT.as_secs());
/// How often a request is sent while another master disturbs it.
pub(super) const MOST_DISTURBED: usize = 12;
/// How often the empty places are asked again on a line that has spoilt a telegram: at least, and at most.
const CHECKS_ON_A_BAD_LINE: (usize, usize) = (2, 10);
/// They are asked until the chance that a device has missed all requests is below this.
const ACCEPTED_RISK: f64 = 2e-4;
/// How long a search at one rate may take, and how much longer for each find. Both grow with the answer window.
const LIMIT: Duration = Duration::from_secs(20 * 60);
const LIMIT_PER_FIND: Duration = Duration::from_secs(30);
const USUAL_WINDOW: Duration = Duration::from_millis(210);
/// No level converter drives more slaves.
const MOST_FINDS: usize = 500;

pub(super) struct Scanner<'a> {
    pub link: &'a mut Link,
    report: &'a mut dyn FnMut(ScanEvent<'_>),
    pub scan: Scan,
    pub thorough: bool,
    /// What is being searched, and at which rate.
    pub at: Address,
    pub baud: Baud,
    /// When the scan began, when the search at this rate did, and when the line is judged next.
    pub began: Duration,
    pub started: Duration,
    next_verdict: Duration,
    progress: f32,
    pub selector: Selector,
    /// Something was heard that may be the belated answer to the request before.
    pub unexplained: bool,
    /// A slave has answered in the cross-check, so the line may lose more than the tally has seen.
    pub has_missed_somebody: bool,
    /// Where stray bytes first came.
    pub first_noise: Option<Address>,
}

impl<'a> Scanner<'a> {
    pub fn new(link: &'a mut Link, thorough: bool, report: &'a mut dyn FnMut(ScanEvent<'_>)) -> Self {
        let (baud, began) = (link.baud(), link.now());
        Self {
            link,
            report,
            scan: Scan::default(),
            thorough,
            at: Address::Any,
            baud,
            began,
            started: began,
            next_verdict: began + FIRST_VERDICTS.start,
            progress: 0.0,
            selector: Selector::default(),
            unexplained: false,
            has_missed_somebody: false,
            first_noise: None,
        }
    }

    pub fn begin(&mut self, at: Address) {
        (self.at, self.baud) = (at, self.link.baud());
    }

    pub fn done(&mut self, span: &Span) {
        if span.0.end > self.progress {
            self.progress = span.0.end;
            (self.report)(ScanEvent::Progress(self.progress));
        }
    }

    pub fn add(&mut self, found: Found) {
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

    pub fn problem(&mut self, kind: ProblemKind, at: Address) {
        let is_same = |known: &Problem| known.kind == kind && (known.at == at || kind == ProblemKind::Noise);
        if !self.scan.problems.iter().any(is_same) {
            self.scan.problems.push(Problem { kind, at, baud: self.baud });
        }
    }

    /// Waits longer for each answer, until the scan ends.
    pub fn wait_longer(&mut self) {
        let trial = self.link.replace_trial(Duration::ZERO);
        self.link.replace_trial(trial + EXTRA_WAIT);
        self.selector.is_brisk = false;
    }

    /// Waits until `time`, by which a meter with `habit` hears again.
    pub fn wait_until(&mut self, habit: Habit, time: Duration) -> Result<()> {
        self.announce_wait(habit, time);
        while self.link.now() < time {
            self.check_time()?;
            self.link.pause(POLL.min(time.saturating_sub(self.link.now())))?;
        }
        Ok(())
    }

    /// Tells the user of such a wait, unless the line is the likelier reason for it.
    pub fn announce_wait(&self, habit: Habit, time: Duration) {
        if !self.is_line_hopeless() {
            self.link.announce_wait(habit, time.saturating_sub(self.link.now()));
        }
    }

    fn is_line_hopeless(&self) -> bool {
        !self.thorough
            && self.link.caution().has_fault
            && self.link.habits().tally_since(self.began).is_hopeless()
    }

    /// Fails if the scan has to end, because it has taken too long for any bus, or for a line as bad as this.
    pub fn check_time(&mut self) -> Result<()> {
        let limit = LIMIT + LIMIT_PER_FIND * self.scan.devices.len().min(MOST_FINDS) as u32;
        let limit = limit.mul_f64(self.link.window().div_duration_f64(USUAL_WINDOW).max(1.0));
        self.scan.ran_out_of_time |= self.link.now() > self.started + limit;
        if self.link.now() >= self.next_verdict {
            let is_early = self.link.now() < self.began + FIRST_VERDICTS.end;
            self.next_verdict = self.link.now() + if is_early { POLL } else { NEXT_VERDICT };
            self.scan.gave_up |= self.is_line_hopeless();
        }
        if self.scan.ran_out_of_time || self.scan.gave_up { Err(Error::Noise) } else { Ok(()) }
    }

    /// Whether the empty places are asked once more, after so many `checks` have found nobody `since` then.
    pub fn checks_again(&self, checks: usize, since: Duration) -> bool {
        let (caution, (least, most)) = (self.link.caution(), CHECKS_ON_A_BAD_LINE);
        if caution.loss == 0.0 && !self.has_missed_somebody {
            return caution.damages && checks < least;
        }
        let needed = (ACCEPTED_RISK.ln() / caution.loss.ln()) as usize;
        checks < needed.clamp(least, most) || self.link.now() < since + DROPOUT
    }

    /// One request. It is sent again while another master disturbs it.
    pub fn exchange(&mut self, frame: &FrameBuf, until: Until) -> Result<Reception> {
        for _ in 0..MOST_DISTURBED {
            self.check_time()?;
            let reception = self.link.exchange(frame, until)?;
            match reception.verdict() {
                Heard::Babble => break,
                Heard::Disturbed => continue,
                Heard::Stray | Heard::Scrap => drop(self.first_noise.get_or_insert(self.at)),
                _ => {}
            }
            return Ok(reception);
        }
        Err(Error::Noise)
    }

    /// Asks the A field `address` for data. A slave that may be pausing after its E5 is asked twice.
    pub fn read(&mut self, address: u8) -> Result<Reception> {
        let was_early = self.link.is_early();
        let reception = self.exchange(&read_request(address), Until::WindowEnds)?;
        if !was_early || !reception.verdict().is_next_to_nothing() {
            return Ok(reception);
        }
        self.link.calm()?;
        self.exchange(&read_request(address), Until::WindowEnds)
    }

    /// `heard`, if its sender answers to the name that it gave. Colliding frames can add up to a valid one.
    pub fn confirm(&mut self, heard: &Found) -> Result<Option<Found>> {
        let Some(secondary) = heard.secondary else { return Ok(None) };
        let confirmed = |address| Found { address, is_confirmed: true, ..heard.clone() };
        if self.select_due(Selection(secondary))? == Heard::Ack {
            return Ok(Some(confirmed(secondary.into())));
        }
        // Some meters answer under another version or medium than they are selected by.
        let by_id = Selection::by_id(secondary.id);
        if self.select(by_id)? == Heard::Silence {
            return Ok(None);
        }
        // It may only just have woken, or come back to the bus.
        if self.select_due(Selection(secondary))? == Heard::Ack {
            return Ok(Some(confirmed(secondary.into())));
        }
        let is_there = self.open(by_id)? != Heard::Silence
            && matches!(self.read(Address::SELECTED)?.verdict(), Heard::Data(again) if sender(&again.first) == Some(secondary));
        Ok(is_there.then(|| confirmed(Address::Secondary(by_id))))
    }

    /// The sender of `frame`, as yet unconfirmed.
    pub fn heard(&self, frame: &FrameBuf, address: Address) -> Found {
        let primary = frame.frame().control_and_address().map_or(0, |(_, primary)| primary);
        let (secondary, baud, frame) = (sender(frame), self.link.baud(), frame.clone());
        Found { address, primary, secondary, baud, frame, is_confirmed: false, asked: self.at }
    }
}

/// The frame count bit never changes, so no slave moves on to another telegram.
pub(super) fn read_request(address: u8) -> FrameBuf {
    Request::Read.emit(address).with_frame_count_bit(true)
}

pub(super) fn sender(frame: &FrameBuf) -> Option<SecondaryAddress> {
    Response::parse(&frame.frame()).map(|response| response.header.secondary)
}
