//! Answers that the list does not explain. Later silence never takes one back, so each is followed until a find explains
//! it, or else reported.
//!
//! A slave that has only acknowledged is sought for as long as a loose terminal may keep it away. One that was read may
//! hear nothing for minutes, so it is sought until that time has passed, and by selections alone until it is known to
//! answer by itself.

use std::time::Duration;

use mbus_proto::{Address, Id};

use super::{Matched, Search};
use crate::link::{DROPOUT, POLL};
use crate::scan::digits::Mask;
use crate::scan::scanner::SOUGHT;
use crate::scan::{Found, ProblemKind, Span};
use crate::tally::likeness::{Likeness, likeness};
use crate::{Habit, Result};

/// At least `count` slaves have answered under `mask`.
#[derive(Clone)]
pub(super) struct Lead {
    mask: Mask,
    count: usize,
    /// When they can all hear again.
    until: Duration,
    /// The sender of a valid frame, who has been silent since.
    heard: Option<Found>,
    /// The garbage that was taken for two slaves.
    garbage: Option<Vec<u8>>,
    is_from_reading: bool,
    /// The answer window in which acknowledgements were heard. If that turns out too short, they were to other requests.
    window: Duration,
    /// It was followed until its time was up. Only a find of the cross-check can still explain it.
    is_spent: bool,
    /// `false` if all that was heard could have been noise.
    is_certain: bool,
}

impl Lead {
    pub(super) fn of(mask: Mask, count: usize, until: Duration) -> Self {
        Self {
            mask,
            count,
            until,
            heard: None,
            garbage: None,
            is_from_reading: false,
            window: Duration::MAX,
            is_spent: false,
            is_certain: true,
        }
    }

    pub(super) fn is_collision(&self) -> bool {
        self.count > 1
    }
}

impl Search<'_, '_> {
    /// Notes that slaves were just read which are not known, and may rest now.
    pub(super) fn note_rest(&mut self) {
        self.rested_at = self.scanner.link.now() + Habit::Rest.longest();
    }

    /// Notes that several have acknowledged `mask`. Unless that `is_certain`, it may have been noise.
    pub(super) fn note_acknowledgements(&mut self, mask: Mask, is_certain: bool) {
        let window = self.scanner.link.window();
        let away = if is_certain && self.scanner.link.caution().damages { SOUGHT } else { Duration::ZERO };
        self.note_lead(Lead { is_certain, window, ..Lead::of(mask, 2, self.scanner.link.now() + away) });
    }

    pub(super) fn note_reading(&mut self, mask: Mask, count: usize, garbage: Option<&[u8]>) {
        self.note_rest();
        if count > 1 {
            self.crowds.retain(|crowd| *crowd != mask);
            self.crowds.push(mask);
        }
        self.note_lead(Lead {
            garbage: garbage.map(Vec::from),
            is_from_reading: true,
            ..Lead::of(mask, count, self.rested_at)
        });
    }

    /// Notes that `found` has sent one telegram, and has been silent since.
    pub(super) fn note_silent_find(&mut self, mask: Mask, found: &Found) {
        let mut until = self.scanner.link.now() + SOUGHT;
        if !self.scanner.link.is_tireless(&found.frame) {
            self.note_rest();
            until = self.rested_at;
        }
        self.note_lead(Lead {
            heard: Some(found.clone()),
            is_from_reading: true,
            ..Lead::of(mask, 1, until)
        });
    }

    pub(super) fn note_lead(&mut self, mut new: Lead) {
        let is_replaced = |old: &mut Lead| {
            (old.mask, old.count, &old.garbage) == (new.mask, new.count, &new.garbage)
                && (old.heard.is_none() || new.heard.is_some())
        };
        let until = self.leads.extract_if(.., is_replaced).map(|old| old.until).max();
        new.until = new.until.max(until.unwrap_or_default());
        self.leads.push(new);
    }

    /// Whether enough slaves were found under its mask, or a problem there says why not.
    fn is_explained(&self, lead: &Lead) -> bool {
        let scan = &self.scanner.scan;
        let pending =
            self.leads.iter().filter_map(|other| other.heard.as_ref()).filter(|_| lead.heard.is_none());
        // Those that were found at another rate explain nothing.
        let is_under = |found: &&Found| {
            found.secondary.is_some_and(|it| lead.mask.matches(it.id) && self.is_known(it.id))
        };
        let mut found: Vec<&Found> = scan.devices.iter().chain(pending).filter(is_under).collect();
        found.sort_by_key(|found| found.secondary.map(|secondary| secondary.emit()));
        found.dedup_by_key(|found| found.secondary);
        let is_reported = scan.problems.iter().any(|problem| {
            problem.kind != ProblemKind::Noise
                && problem.baud == self.scanner.baud
                && matches!(problem.at, Address::Secondary(at) if lead.mask.matches(at.0.id))
        });
        match (&lead.heard, &lead.garbage, &found[..]) {
            // Two others show that the frame was their sum.
            (Some(heard), ..) => {
                found.iter().any(|found| found.secondary == heard.secondary) || found.len() > 1
            }
            _ if found.len() >= lead.count || is_reported => true,
            _ if self.scanner.link.is_patient() && lead.window < self.scanner.link.window() => true,
            (None, Some(garbage), [only]) => {
                likeness(garbage, &only.frame, &self.scanner.link.caution()) != Likeness::Other
            }
            _ => false,
        }
    }

    /// The leads that are not explained, without those that a narrower one stands for.
    fn open_leads(&mut self) -> Vec<Lead> {
        self.leads = self.leads.iter().filter(|lead| !self.is_explained(lead)).cloned().collect();
        let stands_for = |narrow: &Lead, wide: &Lead| {
            wide.heard.is_none()
                && narrow.count >= wide.count
                && (narrow.is_certain || !wide.is_certain)
                && wide.mask != narrow.mask
                && wide.mask.covers(narrow.mask)
        };
        let mut open = Vec::<Lead>::new();
        for lead in self.leads.iter().filter(|lead| !self.leads.iter().any(|other| stands_for(other, lead))) {
            let is_twin = |other: &Lead| {
                (other.mask, other.count) == (lead.mask, lead.count) && other.heard == lead.heard
            };
            if !open.iter().any(is_twin) {
                open.push(lead.clone());
            }
        }
        open
    }

    /// The selections that were answered although no find matches them, as leads.
    fn open_signs(&self) -> Vec<Lead> {
        let until = self.scanner.link.now() + SOUGHT;
        let signs = self.scanner.selector.signs.iter();
        let leads = signs.map(|sign| Lead {
            is_certain: sign.is_certain,
            window: sign.window,
            ..Lead::of(Mask::of(sign.id), 1, until)
        });
        leads
            .filter(|lead| {
                !self.alone.iter().any(|(_, id)| lead.mask.matches(*id)) && !self.is_explained(lead)
            })
            .collect()
    }

    /// Searches once more under each of those. What does not answer again may have been a late answer to the request
    /// before.
    pub(super) fn revisit_signs(&mut self, span: &Span) -> Result<()> {
        for sign in self.open_signs().iter().rev() {
            if !self.is_explained(sign) && !self.may_rest_under(sign.mask) {
                self.search_again(sign.mask, span)?;
                self.scanner.unexplained |= sign.is_certain && !self.is_explained(sign);
            }
        }
        if self.scanner.link.caution().is_noisy {
            self.scanner.selector.signs.retain(|sign| sign.is_certain);
        }
        Ok(())
    }

    /// Whether a reading under `mask` could reach meters that have collided, and put them to rest again.
    fn may_rest_under(&self, mask: Mask) -> bool {
        let overlaps = |lead: &&Lead| lead.mask.covers(mask) || mask.covers(lead.mask);
        self.leads.iter().filter(overlaps).any(|lead| lead.is_collision() && !self.is_explained(lead))
    }

    /// Follows all leads until none is left, or every slave has had its time.
    pub(super) fn follow_leads(&mut self, span: &Span) -> Result<()> {
        let (start, mut is_announced) = (self.scanner.link.now(), false);
        for sign in self.open_signs() {
            if !self.leads.iter().any(|lead| lead.is_spent && lead.mask == sign.mask) {
                self.note_lead(sign);
            }
        }
        loop {
            let (mut leads, now) = (self.open_leads(), self.scanner.link.now());
            leads.retain(|lead| !lead.is_spent);
            let Some(until) = self.last_chance().filter(|_| !leads.is_empty()) else { return Ok(()) };
            let may_rest =
                until > now + SOUGHT && (now >= start + DROPOUT || !self.scanner.link.caution().has_fault);
            if may_rest && now > start && !std::mem::replace(&mut is_announced, true) {
                self.scanner.announce_wait(Habit::Rest, until);
            }
            for lead in &leads {
                self.follow(lead, now >= until, span)?;
            }
            let is_open = !self.open_leads().is_empty();
            if self.last_chance().is_some_and(|until| now >= until) {
                for lead in &mut self.leads {
                    lead.is_spent = true;
                }
            } else if is_open {
                self.scanner.link.pause(POLL)?;
            }
        }
    }

    /// When the slaves of all leads can hear again. The ports of one meter rest together, so once any meter is known to
    /// rest, each reading puts that off.
    fn last_chance(&self) -> Option<Duration> {
        let until = |lead: &Lead| match lead.is_collision() && self.was_read_in_a_crowd(lead.mask) {
            true => lead.until.max(self.rested_at),
            false => lead.until,
        };
        let own = self.leads.iter().filter(|lead| !lead.is_spent).map(until).max()?;
        Some(own.max(self.scanner.link.rested_at()))
    }

    /// Reports what the leads have left unexplained.
    pub(super) fn give_up_leads(&mut self) -> Result<()> {
        for lead in self.open_leads() {
            if !self.is_explained(&lead) {
                self.give_up(&lead)?;
            }
        }
        self.leads.clear();
        Ok(())
    }

    fn follow(&mut self, lead: &Lead, is_last: bool, span: &Span) -> Result<()> {
        if let Some(heard) = &lead.heard
            && let Some(found) = self.scanner.confirm(heard)?
        {
            self.scanner.add(found);
        }
        if self.is_explained(lead) || !self.scanner.is_answered(lead.mask.selection())? {
            return Ok(());
        }
        if lead.heard.is_some() && self.scanner.link.caution().has_fault && !is_last {
            // It has just come back, and the next round confirms it.
            return Ok(());
        }
        if lead.heard.is_none() && !lead.is_collision() && !self.may_rest_under(lead.mask) {
            self.search_again(lead.mask, span)?;
        }
        if !self.is_explained(lead) {
            self.hunt(lead, span)?;
        }
        let twin = self.ids_since(0).into_iter().find(|id| lead.mask.matches(*id));
        match twin {
            Some(id) if is_last && !self.is_explained(lead) => self.tell_apart(Mask::of(id), false),
            _ => Ok(()),
        }
    }

    /// Asks each open digit for the values that no slave found under the mask has.
    fn hunt(&mut self, lead: &Lead, span: &Span) -> Result<()> {
        let is_heard =
            |id: &Id| lead.heard.as_ref().and_then(|heard| heard.secondary).is_some_and(|it| it.id == *id);
        for position in lead.mask.open() {
            for part in (0..0xF).map(|digit| lead.mask.with(position, digit)) {
                let is_new = self.alone.iter().all(|(_, id)| is_heard(id) || !part.matches(*id));
                if is_new && self.scanner.is_answered(part.selection())? {
                    // Without a reading nobody rests, and the usual search is quicker.
                    if !lead.is_from_reading && !self.was_read_in_a_crowd(lead.mask) {
                        self.search_again(part, span)?;
                    } else {
                        self.descend(part, span)?;
                    }
                }
            }
            if self.is_explained(lead) {
                return Ok(());
            }
        }
        if lead.mask.open().next().is_none() && !self.alone.iter().any(|(_, id)| lead.mask.matches(*id)) {
            self.descend(lead.mask, span)?;
        }
        Ok(())
    }

    /// Settles every digit of the slaves under `mask`, which was answered, and only then reads each.
    fn descend(&mut self, mask: Mask, span: &Span) -> Result<()> {
        let Some(position) = mask.open().next() else {
            let matched = self.look(mask.selection())?;
            return self.resolve(mask, matched, &[], span).map(drop);
        };
        let mut parts = self.answered_parts(mask, position)?;
        if parts.is_empty() && self.is_answered(mask)? {
            parts.push(mask.with(position, 0xF));
        }
        parts.into_iter().try_for_each(|part| self.descend(part, span))
    }

    /// Says what a lead has left unexplained. A collision that one slave does not repeat was interference.
    fn give_up(&mut self, lead: &Lead) -> Result<()> {
        self.scanner.link.await_rested()?;
        self.scanner.link.calm()?;
        let kind = match (self.look(lead.mask.selection())?, &lead.heard) {
            (Matched::One(found), _) => {
                self.scanner.add(*found);
                // A slave that drops off the bus stays selected, and answers some later reading when it is back.
                let has_dropouts =
                    self.scanner.link.habits().tally_since(self.scanner.began).caution().has_dropouts;
                if !has_dropouts || lead.garbage.is_none() || self.is_explained(lead) {
                    return Ok(());
                }
                ProblemKind::Unreadable
            }
            (Matched::Nobody, Some(heard)) => {
                self.scanner.add(heard.clone());
                return Ok(());
            }
            (Matched::Nobody, None) if !lead.is_certain => return Ok(()),
            // They could be told apart, if the line let the requests through.
            (Matched::Several | Matched::Phantom, _) if self.scanner.link.caution().loss > 0.0 => {
                ProblemKind::Unreadable
            }
            (Matched::Several | Matched::Phantom, _) => ProblemKind::Collision,
            (Matched::Nobody | Matched::Unreadable, _) => ProblemKind::Unreadable,
        };
        self.scanner.problem(kind, Address::Secondary(lead.mask.selection()));
        Ok(())
    }

    /// Lists those that were heard and still awaited when the scan ended early.
    pub(super) fn list_unconfirmed(&mut self) {
        self.open_leads().into_iter().filter_map(|lead| lead.heard).for_each(|heard| self.scanner.add(heard));
    }
}
