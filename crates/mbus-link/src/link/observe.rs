//! Every byte that the link sends or receives passes here, and becomes evidence for the tally.

use std::time::Duration;

use mbus_proto::{
    Address, Frame, FrameBuf, Id, Manufacturer, Medium, PrimaryAddress, Request, SecondaryAddress, Selection,
};

use super::Link;
use super::memory::RECENT;
use crate::heard::{Heard, more_follows};
use crate::line::{Reception, Until};
use crate::log::is_write;
use crate::tally::evidence::{Answer, Observation, Sender, Step, Try};
use crate::tally::likeness::{Likeness, likeness};
use crate::tally::{Caution, STEADY};
use crate::{Habit, Result};

/// Matches no slave: the maker's code has no letters.
pub(crate) const NOBODY: Selection = Selection(SecondaryAddress {
    id: Id(0xEEEE_EEEE),
    manufacturer: Manufacturer(0),
    version: 0,
    medium: Medium(0),
});

impl Link {
    /// One try, with whatever a pausing meter or the optical head needs before it.
    pub(crate) fn exchange(&mut self, bytes: &[u8], until: Until) -> Result<Reception> {
        if self.acknowledged.is_some_and(|place| self.habits.may_have(place, Habit::Pause)) {
            self.calm()?;
        }
        self.wake()?;
        self.held = None;
        let reception = self.line.exchange(bytes, until)?;
        self.observe_overheard();
        let heard = reception.verdict();
        let (place, step) = self.place_and_step(bytes);
        self.observe_try(place, step, &reception, &heard);
        if let Some(place) = place.filter(|_| !self.is_usual(&reception)) {
            self.track_deafness(place, step, &heard, reception.last);
        }
        if place.is_some() && (heard.is_silence_after(step) || self.is_usual(&reception)) {
            self.note_silence();
        }
        if let Some(Request::Select(selection)) = Frame::parse(bytes).ok().as_ref().and_then(Request::parse) {
            (self.selection, self.is_selection_stale) = (Some(selection), reception.foreign_at.is_some());
        }
        self.babbles = heard == Heard::Babble;
        self.head.track(bytes, heard.is_answer().then_some(&reception));
        Ok(reception)
    }

    /// Whether nothing has come but the bytes that this converter makes up after every request.
    pub(crate) fn is_usual(&self, reception: &Reception) -> bool {
        !self.usual_bytes.is_empty() && reception.bytes == self.usual_bytes
    }

    /// Waits, and says what came meanwhile.
    pub(crate) fn listen(&mut self, time: Duration) -> Result<Heard> {
        let heard = self.line.pause(time)?;
        self.observe_overheard();
        Ok(heard)
    }

    /// Sends requests that nobody should answer, `gap` apart, and returns what came. `None` if another master or a broken
    /// connection has disturbed that.
    pub(crate) fn send_row(&mut self, frames: &[FrameBuf], gap: Duration) -> Result<Option<Vec<u8>>> {
        if self.options.optical.is_some() {
            let mut bytes = Vec::new();
            for frame in frames {
                bytes.extend(self.exchange(frame, Until::WindowEnds)?.bytes);
            }
            return Ok(Some(bytes));
        }
        let row = self.line.send_row(frames, gap)?;
        self.observe_overheard();
        if row.foreign_at.is_some() {
            self.observe_foreign();
        }
        Ok((row.foreign_at.is_none() && row.verdict() != Heard::Disturbed).then_some(row.bytes))
    }

    /// Lets the rest of an answer in a row pass. It was asked for, so it is no evidence against the line.
    pub(crate) fn pause_after_row(&mut self) -> Result<()> {
        self.line.pause(self.window())?;
        self.line.overheard.retain(|reception| reception.foreign_at.is_some());
        self.observe_overheard();
        Ok(())
    }

    /// Whether the port's recent tally shows a [fault](crate::Cause::is_fault). This is quicker than counting it anew.
    pub fn has_fault(&self) -> bool {
        self.caution().has_fault
    }

    /// What the port's recent tally calls for.
    pub(crate) fn caution(&self) -> Caution {
        self.habits.caution(self.now())
    }

    /// The garbage that the latest readings with `frame` have brought, and that no clean answer has explained.
    pub(super) fn open_garbage(&self, frame: &FrameBuf) -> Vec<Heard> {
        let (place, Step::Read) = self.place_and_step(frame) else { return Vec::new() };
        let memory = self.habits.memory();
        let tries = memory.evidence.tries_back_to(self.now().saturating_sub(RECENT));
        let mut readings = tries
            .take_while(|it| it.step != Step::Write)
            .filter(|it| (it.place, it.step) == (place, Step::Read));
        match readings.find(|it| it.is_answered()).map(|it| &it.answer) {
            Some(Answer::Garbled(bytes)) => vec![Heard::Garbled(bytes.clone())],
            _ => Vec::new(),
        }
    }

    /// Whether the latest telegram from `place` was that of a known adapter.
    pub(super) fn is_tireless_at(&self, place: Address) -> bool {
        let memory = self.habits.memory();
        let mut tries = memory.evidence.tries_back_to(self.now().saturating_sub(RECENT));
        let sender = tries.find_map(|it| match it.answer {
            Answer::Data { sender, .. } if sender.is_at(place) => Some(sender),
            _ => None,
        });
        crate::tally::evidence::is_exact(place) && sender.is_some_and(|sender| sender.is_tireless)
    }

    /// Whom `bytes` are for, and what they ask.
    pub(super) fn place_and_step(&self, bytes: &[u8]) -> (Option<Address>, Step) {
        let frame = Frame::parse(bytes).ok();
        let request = frame.as_ref().and_then(Request::parse);
        let selected = |selection: Selection| (selection != NOBODY).then_some(Address::Secondary(selection));
        let place = match (request, frame.and_then(|frame| frame.control_and_address())) {
            (Some(Request::Select(selection)), _) => selected(selection),
            (_, Some((_, Address::SELECTED))) => self.selection.and_then(selected),
            (_, Some((_, Address::ANY))) => Some(Address::Any),
            (_, Some((_, primary))) => PrimaryAddress::new(primary).map(Address::Primary),
            (_, None) => None,
        };
        let step = match request {
            Some(Request::Select(_)) => Step::Select,
            Some(Request::Initialize) => Step::Reset,
            Some(Request::Read) => Step::Read,
            request if request.is_none_or(is_write) => Step::Write,
            _ => Step::Other,
        };
        (place, step)
    }

    fn observe_try(&mut self, place: Option<Address>, step: Step, reception: &Reception, heard: &Heard) {
        let one = Try {
            start: reception.sent.start,
            end: reception.sent.end,
            last: reception.last.max(reception.sent.end),
            place,
            step,
            baud: self.baud(),
            window: self.line.usual_window(),
            patience: self.line.patience,
            is_optical: self.options.optical.is_some(),
            has_echo: reception.has_echo,
            answer: self.answer(heard),
            delay: reception.delay(),
            loose_bytes: reception.loose_bytes().count(),
            first_loose_byte: reception.loose_bytes().next(),
        };
        let (line, since) = (self.caution(), self.now().saturating_sub(RECENT));
        let mut memory = self.habits.memory();
        let mut is_odd = is_odd(&one, memory.evidence.tries_back_to(since));
        if let (Heard::Data(roll), Answer::Data { sender, .. }) = (heard, &one.answer) {
            let is_damaged_copy = |garbage: &[u8]| likeness(garbage, &roll.first, &line) == Likeness::Damaged;
            is_odd |= memory.evidence.mark_damaged(since, sender, is_damaged_copy);
        }
        memory.evidence.push(Observation::Try(one));
        memory.caution.take_if(|_| is_odd);
        drop(memory);
        if reception.foreign_at.is_some() {
            self.observe_foreign();
        }
        self.review_patience();
    }

    fn observe_overheard(&mut self) {
        for reception in std::mem::take(&mut self.line.overheard) {
            if reception.foreign_at.is_some() {
                self.observe_foreign_at(reception.last);
                continue;
            }
            let time = reception.began().unwrap_or(reception.last);
            let (answer, loose_bytes) = (self.answer(&reception.verdict()), reception.loose_bytes().count());
            self.observe(Observation::Unasked { time, answer, loose_bytes });
            self.review_patience();
        }
    }

    fn observe_foreign(&mut self) {
        self.observe_foreign_at(self.now());
    }

    fn observe_foreign_at(&mut self, time: Duration) {
        self.is_selection_stale = true;
        self.observe(Observation::Foreign { time });
    }

    fn observe(&self, oddity: Observation) {
        let mut memory = self.habits.memory();
        memory.evidence.push(oddity);
        memory.caution = None;
    }

    fn answer(&self, heard: &Heard) -> Answer {
        match heard {
            Heard::Silence => Answer::Silence,
            Heard::Ack => Answer::Ack,
            Heard::Data(roll) => Answer::Data {
                sender: Sender::of(&roll.first, (self.is_tireless)(&roll.first)),
                is_last: !more_follows(roll.unasked.last().unwrap_or(&roll.first)),
            },
            Heard::Several => Answer::Several,
            Heard::Stray => Answer::Stray,
            Heard::Scrap => Answer::Scrap,
            Heard::Garbled(bytes) => Answer::Garbled(bytes.clone()),
            Heard::Disturbed => Answer::Disturbed,
            Heard::Babble => Answer::Babble,
        }
    }
}

/// Whether `one` may change the tally's verdict, given the `earlier` tries from the latest back. Counting the tally
/// after each of a large scan's thousands of plain tries would take seconds.
fn is_odd<'a>(one: &Try, earlier: impl Iterator<Item = &'a Try>) -> bool {
    let mut earlier = earlier.peekable();
    let is_late = one.delay.is_some_and(|delay| delay > one.window);
    let is_odd = match one.answer {
        Answer::Silence => false,
        Answer::Ack => one.loose_bytes > 0,
        Answer::Data { sender, .. } => {
            one.loose_bytes > 0
                || one.step != Step::Read
                || !one.place.is_some_and(|place| sender.is_at(place))
        }
        // What these mean is only shown by what follows.
        Answer::Garbled(_) | Answer::Several => one.place.is_none(),
        Answer::Scrap => one.place.is_none() || one.step == Step::Read,
        _ => true,
    };
    let settles_the_last = earlier.peek().is_some_and(|last| last.is_like(one) && last.answer != one.answer);
    if is_odd || is_late || settles_the_last {
        return true;
    }
    let differs = |other: &Try| match (one.delay, other.delay) {
        (Some(own), Some(theirs)) => own.abs_diff(theirs) > STEADY,
        (own, theirs) => own.is_some() != theirs.is_some(),
    };
    earlier.filter(|other| other.is_like(one)).any(differs)
}
