//! Selections: how quickly they can follow each other on this bus, and what an answer to one shows.
//!
//! An E5 always shows a device. Silence shows an empty place, unless a device has answered there before. Any other bytes
//! may be several E5 that overlap, or noise, so on a line that has any noise they have to come again.

use std::time::Duration;

use mbus_proto::{Address, FrameBuf, Id, Request, Selection};

use super::scanner::{EXTRA_WAIT, MOST_DISTURBED, Scanner};
use crate::heard::{Heard, is_stray};
use crate::line::{Reception, Until};
use crate::link::NOBODY;
use crate::tally::STEADY;
use crate::tally::evidence::Step;
use crate::{Error, Habit, Result};

/// Acknowledgements that end within this many bit times of the first are all in before the next request.
const TOGETHER_BITS: u32 = 44;
/// The test for a pause and a reading may be timed this much apart, by a USB adapter.
const JITTER: Duration = Duration::from_millis(20);
/// How often in a row bytes have to follow a selection, where they could also be noise.
const TELLING_GARBAGE: usize = 3;
/// How often all slaves are selected before the bus counts as empty. Some sleep through their first request.
const GREETINGS: usize = 3;

/// A selection by ID that was answered. Later silence does not take that back.
#[derive(Clone, Copy)]
pub(super) struct Sign {
    pub id: Id,
    /// It was an E5, or garbage that has come again on a quiet line.
    pub is_certain: bool,
    /// The answer window at the time.
    pub window: Duration,
}

/// What the selections at one rate have shown.
#[derive(Default)]
pub(super) struct Selector {
    pub signs: Vec<Sign>,
    /// The longest that an answer has taken.
    pub slowest: Duration,
    /// Whether the last selection was answered, and the last that was.
    pub is_anyone_selected: bool,
    answered: Option<Selection>,
    /// All slaves acknowledge early and together and none pauses, so the next request can follow at once.
    pub is_brisk: bool,
}

/// The result of one test for a pause.
enum Stayed {
    Nobody,
    Somebody,
    /// A telegram was lost, or what came may have been noise.
    Unclear,
    /// Bytes follow even the selection of nobody.
    Untestable,
}

impl Scanner<'_> {
    /// Begins the search at the link's rate: wakes all slaves, and finds out at what pace they can be asked. Says
    /// whether any can be selected. No slave is read or reset for this, since either may leave it deaf.
    pub fn greet(&mut self) -> Result<bool> {
        self.begin(Address::Secondary(Selection::ALL));
        (self.started, self.selector) = (self.link.now(), Selector::default());
        self.link.await_rested()?;
        let (all, was_missed) = self.select_all()?;
        if all.verdict() == Heard::Silence {
            return Ok(false);
        }
        let (delay, spread) = (all.delay().unwrap_or_default(), all.spread());
        // Earlier acknowledgements keep the link listening, so it may have heard one that alone is too late.
        let is_late = self.link.calm()? || delay + spread.unwrap_or_default() > self.link.window();
        let is_in_doubt = was_missed || delay > self.link.window() / 3;
        if is_late || (is_in_doubt && self.is_unsteady()?) {
            self.wait_longer();
        } else if spread.is_some_and(|spread| spread <= self.baud.bits(TOGETHER_BITS))
            && delay < self.link.window() / 2
        {
            self.selector.is_brisk = !self.thorough && !self.may_pause() && self.nobody_pauses()?;
        }
        if !self.selector.is_brisk {
            self.link.calm()?;
            self.learn_usual_bytes()?;
        }
        match all.verdict() {
            _ if !self.link.is_usual(&all) => {
                self.note_sign(Selection::ALL, matches!(all.verdict(), Heard::Ack | Heard::Several));
                Ok(true)
            }
            _ if is_stray(&all.bytes) => Ok(false),
            _ => Err(Error::Noise),
        }
    }

    /// The answer to a selection of all slaves, and whether that had to be repeated.
    fn select_all(&mut self) -> Result<(Reception, bool)> {
        let mut all = self.exchange(&select_request(Selection::ALL), Until::WindowEnds)?;
        let was_missed = all.verdict().is_silence_after(Step::Select);
        for _ in 1..GREETINGS {
            if all.verdict().is_silence_after(Step::Select) {
                all = self.exchange(&select_request(Selection::ALL), Until::WindowEnds)?;
            }
        }
        Ok((all, was_missed))
    }

    /// Times the answer to all slaves a few times in a longer window, and says whether it is late or varies, as behind a
    /// busy gateway. Some answers would then be taken for those to the next request.
    fn is_unsteady(&mut self) -> Result<bool> {
        let (window, trial) = (self.link.window(), self.link.replace_trial(EXTRA_WAIT));
        let mut delays = Vec::new();
        self.link.pause(self.link.window())?;
        for _ in 0..GREETINGS {
            delays.extend(self.exchange(&select_request(Selection::ALL), Until::WindowEnds)?.delay());
            self.link.calm()?;
        }
        self.link.replace_trial(trial);
        let (shortest, longest) = (delays.iter().min(), delays.iter().max());
        Ok(shortest
            .zip(longest)
            .is_some_and(|(shortest, longest)| *longest > window || *longest - *shortest > STEADY))
    }

    /// Tests whether any slave pauses after its E5.
    fn nobody_pauses(&mut self) -> Result<bool> {
        for _ in 0..TELLING_GARBAGE {
            match self.who_stays_selected()? {
                Stayed::Nobody => return Ok(true),
                Stayed::Unclear => {}
                Stayed::Untestable => break,
                Stayed::Somebody => {
                    // The reset may have left it busy. Meanwhile the test is made again, for the tally.
                    let ready = self.link.now() + Habit::Busy.longest();
                    self.link.calm()?;
                    self.who_stays_selected()?;
                    self.link.habits().set_somebody_pauses(true);
                    self.link.pause(ready.saturating_sub(self.link.now()))?;
                    break;
                }
            }
        }
        Ok(false)
    }

    /// Selects all slaves, and at once none. Whoever then acknowledges a reset to 253 has not heard that.
    fn who_stays_selected(&mut self) -> Result<Stayed> {
        if self.exchange(&select_request(Selection::ALL), Until::FirstSign)?.verdict() == Heard::Silence {
            return Ok(Stayed::Unclear);
        }
        let nobody = self.exchange(&select_request(NOBODY), Until::WindowEnds)?;
        if nobody.verdict().is_from_slaves() {
            return Ok(Stayed::Untestable);
        }
        self.link.calm()?;
        let left = self.exchange(&Request::Initialize.emit(Address::SELECTED), Until::WindowEnds)?;
        Ok(match left.verdict() {
            Heard::Silence => Stayed::Nobody,
            _ if left.bytes == nobody.bytes => Stayed::Untestable,
            Heard::Stray => Stayed::Unclear,
            Heard::Scrap if self.link.caution().is_noisy => Stayed::Unclear,
            _ => Stayed::Somebody,
        })
    }

    /// Selects nobody, to see whether the same bytes follow every request. Fails if they could drown an answer.
    fn learn_usual_bytes(&mut self) -> Result<()> {
        let nobody = self.exchange(&select_request(NOBODY), Until::WindowEnds)?;
        match nobody.verdict() {
            Heard::Stray | Heard::Scrap => drop(self.link.is_garbage_after(&select_request(NOBODY))?),
            Heard::Garbled(_) if self.link.is_noisy()? => return Err(Error::Noise),
            _ => {}
        }
        Ok(())
    }

    fn may_pause(&self) -> bool {
        self.link.habits().may_have(Address::Any, Habit::Pause)
    }

    fn is_brisk(&self) -> bool {
        self.selector.is_brisk && !self.may_pause()
    }

    /// Sends a selection until its answer shows something: [`Heard::Silence`] for nobody, [`Heard::Ack`],
    /// [`Heard::Several`], or [`Heard::Scrap`] for acknowledgements that may overlap.
    pub fn select(&mut self, selection: Selection) -> Result<Heard> {
        let is_due = self
            .selector
            .signs
            .iter()
            .any(|sign| sign.is_certain && selection.matches(&Selection::by_id(sign.id).0));
        self.select_until_clear(selection, is_due)
    }

    /// The same where a device is expected, so that a silence may be a lost telegram.
    pub fn select_due(&mut self, selection: Selection) -> Result<Heard> {
        self.select_until_clear(selection, true)
    }

    fn select_until_clear(&mut self, selection: Selection, is_due: bool) -> Result<Heard> {
        let (start, mut silences, mut belated, mut garbage) = (self.link.now(), 0, 0, Vec::new());
        let heard = loop {
            let reception = self.select_once(selection)?;
            match reception.verdict() {
                _ if reception.bytes.is_empty() || self.link.is_usual(&reception) => {
                    silences += 1;
                    garbage.clear();
                    if !is_due || !self.link.tries_again(silences, start) {
                        break Heard::Silence;
                    }
                }
                // Only an echo of ours has come.
                Heard::Silence => break Heard::Silence,
                heard @ (Heard::Ack | Heard::Several) => break heard,
                Heard::Data(_) if belated < MOST_DISTURBED => {
                    (belated, self.unexplained) = (belated + 1, true)
                }
                heard => {
                    garbage.push(reception.bytes);
                    let may_be_noise = heard == Heard::Stray || self.link.caution().makes_up_bytes();
                    if garbage.len() >= TELLING_GARBAGE && self.is_chance(&garbage) {
                        break Heard::Silence;
                    }
                    if !may_be_noise || garbage.len() >= TELLING_GARBAGE {
                        break Heard::Scrap;
                    }
                    if matches!(&garbage[..], [one, other] if one == other) && heard == Heard::Stray {
                        self.learn_usual_bytes()?;
                    }
                }
            }
        };
        self.selector.is_anyone_selected = heard != Heard::Silence;
        if heard != Heard::Silence {
            self.note_sign(selection, heard != Heard::Scrap);
        }
        Ok(heard)
    }

    /// Whether all that has followed a selection is glitches that differ each time, on a line that has such.
    fn is_chance(&self, garbage: &[Vec<u8>]) -> bool {
        garbage.iter().all(|bytes| is_stray(bytes))
            && garbage.iter().any(|bytes| Some(bytes) != garbage.first())
            && self.link.caution().is_noisy
    }

    /// Sends a selection at a time when all that it may match can hear it.
    fn select_once(&mut self, selection: Selection) -> Result<Reception> {
        let is_brisk = self.is_brisk();
        if !is_brisk && self.selector.answered.is_some_and(|last| may_share(last.0.id, selection.0.id)) {
            self.unexplained |= self.link.calm()?;
        }
        // Only one slave has a whole address, and a slower second one shows in its reading.
        let until = match selection.0.id.is_decimal() {
            _ if is_brisk => Until::SignOrFreeWire,
            true if !self.link.caution().is_noisy => Until::FirstSign,
            true => Until::FirstAnswer,
            false => Until::WindowEnds,
        };
        let reception = self.exchange(&select_request(selection), until)?;
        self.unexplained |= reception.after_leftovers;
        let heard = reception.verdict();
        if heard.is_from_slaves() || (heard == Heard::Scrap && !self.link.caution().is_noisy) {
            self.selector.slowest = self.selector.slowest.max(reception.delay().unwrap_or_default());
        }
        if heard != Heard::Silence && !self.link.is_usual(&reception) {
            self.selector.answered = Some(selection);
        }
        Ok(reception)
    }

    fn note_sign(&mut self, selection: Selection, is_ack: bool) {
        let (id, window) = (selection.0.id, self.link.window());
        if selection != Selection::by_id(id) {
            return;
        }
        let is_quiet = !self.link.caution().is_noisy;
        match self.selector.signs.iter_mut().find(|sign| sign.id == id) {
            Some(sign) => *sign = Sign { id, window, is_certain: sign.is_certain || is_ack || is_quiet },
            None => self.selector.signs.push(Sign { id, window, is_certain: is_ack }),
        }
    }

    pub fn is_answered(&mut self, selection: Selection) -> Result<bool> {
        self.begin(Address::Secondary(selection));
        Ok(self.select(selection)? != Heard::Silence)
    }

    /// Selects for a reading: afterwards all that match can hear, and no other is still selected.
    pub fn open(&mut self, selection: Selection) -> Result<Heard> {
        let was_early = self.link.is_early() && !self.is_brisk() && !self.may_pause();
        let mut heard = self.select(selection)?;
        // One damaged E5 looks like several.
        if (was_early && heard != Heard::Silence) || heard == Heard::Scrap {
            heard = self.select(selection)?;
        }
        match heard {
            Heard::Silence => {}
            _ if self.is_brisk() => self.link.pause(JITTER)?,
            _ if self.link.calm()? => return Ok(Heard::Several),
            _ => {}
        }
        Ok(heard)
    }

    pub fn deselect(&mut self) -> Result<()> {
        if self.selector.is_anyone_selected {
            self.link.calm()?;
            self.select_once(NOBODY)?;
        }
        Ok(())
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
