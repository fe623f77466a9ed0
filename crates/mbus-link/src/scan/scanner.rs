//! What both methods share: the telegrams and their pace, and the growing result.

use std::time::Duration;

use mbus_proto::{
    Address, Baud, FrameBuf, Id, Manufacturer, Medium, Request, Response, SecondaryAddress, Selection,
};

use super::{Found, Problem, ProblemKind, Scan, ScanEvent, Span};
use crate::heard::Heard;
use crate::line::{Reception, Until};
use crate::{Error, Habit, Link, Options, Result};

/// How much longer the scan waits where a slave seems to have missed the window.
const EXTRA_WAIT: Duration = Duration::from_millis(300);
/// Acknowledgements that end within this many bit times of the first are all in before the next request.
const TOGETHER_BITS: u32 = 44;
/// The test for a pause and a reading may be timed this much apart, by a USB adapter.
const JITTER: Duration = Duration::from_millis(20);
/// How long a search at one rate may take, and how much longer for each find. Both grow with the answer window.
const LIMIT: Duration = Duration::from_secs(20 * 60);
const LIMIT_PER_FIND: Duration = Duration::from_secs(30);
const USUAL_WINDOW: Duration = Duration::from_millis(210);
/// No level converter drives more slaves.
const MOST_FINDS: usize = 500;

/// Matches no slave: the maker's code has no letters.
pub(super) const NOBODY: Selection = Selection(SecondaryAddress {
    id: Id(0xEEEE_EEEE),
    manufacturer: Manufacturer(0),
    version: 0,
    medium: Medium(0),
});

pub(super) struct Scanner<'a> {
    pub link: &'a mut Link,
    report: &'a mut dyn FnMut(ScanEvent<'_>),
    pub scan: Scan,
    pub thorough: bool,
    /// The longest that the answer to a selection has taken.
    pub slowest: Duration,
    /// What is being searched, and at which rate.
    pub at: Address,
    pub baud: Baud,
    started: Duration,
    progress: f32,
    /// The last selection, if it was answered, and the last that was.
    pub selected: Option<Selection>,
    answered: Selection,
    /// All slaves acknowledge early and together and none pauses, so the next request can follow at once.
    is_brisk: bool,
    /// How many stray bytes follow a request that nobody answers.
    strays: usize,
    /// Something was heard that may be the belated answer to the request before.
    pub unexplained: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(link: &'a mut Link, thorough: bool, report: &'a mut dyn FnMut(ScanEvent<'_>)) -> Self {
        let (baud, started) = (link.baud(), link.now());
        let (scan, slowest, progress, selected, is_brisk, strays, unexplained) = Default::default();
        let (at, answered) = (Address::Any, NOBODY);
        Self {
            link,
            report,
            scan,
            thorough,
            slowest,
            at,
            baud,
            started,
            progress,
            selected,
            answered,
            is_brisk,
            strays,
            unexplained,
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

    /// Waits longer from now on.
    pub fn wait_longer(&mut self) {
        let options = self.link.options();
        self.link
            .set_options(Options { extra_wait: options.extra_wait.saturating_add(EXTRA_WAIT), ..options });
        self.is_brisk = false;
    }

    /// Waits until `time`, by which a meter with `habit` hears again.
    pub fn wait_until(&mut self, habit: Habit, time: Duration) -> Result<()> {
        let left = time.saturating_sub(self.link.now());
        self.link.habits().announce(habit, left);
        self.link.pause(left)
    }

    pub fn exchange(&mut self, frame: &FrameBuf, until: Until) -> Result<Reception> {
        let limit = LIMIT + LIMIT_PER_FIND * self.scan.devices.len().min(MOST_FINDS) as u32;
        let limit = limit.mul_f64(self.link.window().div_duration_f64(USUAL_WINDOW).max(1.0));
        self.scan.ran_out_of_time |= self.link.now() > self.started + limit;
        let reception =
            if self.scan.ran_out_of_time { Err(Error::Noise) } else { self.link.exchange(frame, until) }?;
        if reception.verdict() == Heard::Babble { Err(Error::Noise) } else { Ok(reception) }
    }

    /// Begins the search at the link's rate: wakes all slaves, and finds out at what pace they can be asked. Says
    /// whether any can be selected. No slave is read or reset for this, since either may leave it deaf.
    pub fn greet(&mut self) -> Result<bool> {
        self.begin(Address::Secondary(Selection::ALL));
        (self.started, self.is_brisk, self.strays) = (self.link.now(), false, 0);
        self.link.await_rested()?;
        // A slave may sleep through its first request.
        let mut all = self.exchange(&select_request(Selection::ALL), Until::WindowEnds)?;
        if all.verdict() == Heard::Silence {
            all = self.exchange(&select_request(Selection::ALL), Until::WindowEnds)?;
        }
        if all.verdict() == Heard::Silence {
            return Ok(false);
        }
        let spread = all.began.map_or(Duration::ZERO, |began| all.last.saturating_sub(began));
        let is_together = all.began.is_some() && spread <= self.baud.bits(TOGETHER_BITS);
        // Earlier acknowledgements keep the link listening, so it may have heard one that alone is too late.
        if self.link.calm()? || all.delay + spread > self.link.window() {
            self.wait_longer();
        } else if is_together && all.delay < self.link.window() / 2 {
            self.is_brisk =
                !self.thorough && !self.link.habits().has(Habit::Pause) && self.nobody_pauses()?;
        }
        if self.is_brisk {
            return Ok(true);
        }
        self.link.calm()?;
        let nobody = self.exchange(&select_request(NOBODY), Until::WindowEnds)?;
        match nobody.verdict() {
            Heard::Stray => {
                self.strays = nobody.bytes.len();
                self.problem(ProblemKind::Noise, self.at);
            }
            Heard::Garbled if self.link.is_noisy()? => return Err(Error::Noise),
            _ => {}
        }
        Ok(all.bytes.len() > self.strays)
    }

    /// Selects all slaves, and at once none. Whoever is then still selected has not heard that.
    fn nobody_pauses(&mut self) -> Result<bool> {
        let all = self.exchange(&select_request(Selection::ALL), Until::FirstSign)?.verdict();
        if all == Heard::Silence
            || self.exchange(&select_request(NOBODY), Until::WindowEnds)?.verdict() != Heard::Silence
        {
            return Ok(false);
        }
        self.link.calm()?;
        let left = self.exchange(&Request::Initialize.emit(Address::SELECTED), Until::WindowEnds)?.verdict();
        if left != Heard::Silence {
            self.link.habits().learn(Habit::Pause);
            self.link.pause(Habit::Busy.longest())?;
        }
        Ok(left == Heard::Silence)
    }

    /// Sends a selection at a time when all that it may match can hear it.
    pub fn select(&mut self, selection: Selection) -> Result<Heard> {
        if !self.is_brisk && may_share(self.answered.0.id, selection.0.id) {
            self.unexplained |= self.link.calm()?;
        }
        // Only one slave has a whole address, and a slower second one shows in its reading.
        let until = match selection.0.id.is_decimal() {
            _ if self.is_brisk => Until::SignOrFreeWire,
            true => Until::FirstSign,
            false => Until::WindowEnds,
        };
        let reception = self.exchange(&select_request(selection), until)?;
        self.slowest = self.slowest.max(reception.delay);
        self.unexplained |= reception.after_leftovers;
        let heard = match reception.verdict() {
            Heard::Stray if reception.bytes.len() <= self.strays => Heard::Silence,
            heard => heard,
        };
        self.selected = (heard != Heard::Silence).then_some(selection);
        self.answered = self.selected.unwrap_or(self.answered);
        Ok(heard)
    }

    pub fn is_answered(&mut self, selection: Selection) -> Result<bool> {
        self.begin(Address::Secondary(selection));
        Ok(self.select(selection)? != Heard::Silence)
    }

    /// Selects for a reading: afterwards all that match can hear, and no other is still selected.
    pub fn open(&mut self, selection: Selection) -> Result<Heard> {
        let was_early = self.link.is_early() && !self.is_brisk && !self.link.habits().has(Habit::Pause);
        let mut heard = self.select(selection)?;
        if was_early && heard != Heard::Silence {
            heard = self.select(selection)?;
        }
        match heard {
            Heard::Silence => {}
            _ if self.is_brisk => self.link.pause(JITTER)?,
            _ if self.link.calm()? => return Ok(Heard::Several),
            _ => {}
        }
        Ok(heard)
    }

    pub fn deselect(&mut self) -> Result<()> {
        if self.selected.is_some() {
            self.link.calm()?;
            self.select(NOBODY)?;
        }
        Ok(())
    }

    pub fn read(&mut self, address: u8) -> Result<Reception> {
        let was_early = self.link.is_early();
        let reception = self.exchange(&read_request(address), Until::WindowEnds)?;
        if !was_early || reception.verdict() != Heard::Silence {
            return Ok(reception);
        }
        self.link.calm()?;
        self.is_brisk = false;
        self.exchange(&read_request(address), Until::WindowEnds)
    }

    /// `heard`, if its sender answers to the name that it gave. Colliding frames can add up to a valid one.
    pub fn confirm(&mut self, heard: &Found) -> Result<Option<Found>> {
        let Some(secondary) = heard.secondary else { return Ok(None) };
        let confirmed = |address| Found { address, is_confirmed: true, ..heard.clone() };
        if self.select(Selection(secondary))? == Heard::Ack {
            return Ok(Some(confirmed(secondary.into())));
        }
        // Some meters answer under another version or medium than they are selected by.
        let by_id = Selection::by_id(secondary.id);
        let is_there = !matches!(self.open(by_id)?, Heard::Silence | Heard::Stray)
            && matches!(self.read(Address::SELECTED)?.verdict(), Heard::Data(again) if sender(&again) == Some(secondary));
        Ok(is_there.then(|| confirmed(Address::Secondary(by_id))))
    }

    /// The sender of `frame`, as yet unconfirmed.
    pub fn heard(&self, frame: &FrameBuf, address: Address) -> Found {
        let primary = frame.frame().control_and_address().map_or(0, |(_, primary)| primary);
        let (secondary, baud, frame) = (sender(frame), self.link.baud(), frame.clone());
        Found { address, primary, secondary, baud, frame, is_confirmed: false, asked: self.at }
    }
}

/// Whether one slave can match both.
fn may_share(one: Id, other: Id) -> bool {
    let digits = |id: Id| (0..8).map(move |position| id.0 >> (4 * position) & 0xF);
    digits(one).zip(digits(other)).all(|(one, other)| one == other || one == 0xF || other == 0xF)
}

pub(super) fn select_request(selection: Selection) -> FrameBuf {
    Request::Select(selection).emit(Address::SELECTED)
}

/// The frame count bit never changes, so no slave moves on to another telegram.
pub(super) fn read_request(address: u8) -> FrameBuf {
    Request::Read.emit(address).with_frame_count_bit(true)
}

pub(super) fn sender(frame: &FrameBuf) -> Option<SecondaryAddress> {
    Response::parse(&frame.frame()).map(|response| response.header.secondary)
}
