//! Readings that the list does not explain. A slave that was read may hear nothing for minutes, so it is sought
//! until that time has passed, and by selections alone until it is known to answer by itself.

use mbus_proto::{Address, Id};

use super::{Matched, Search};
use crate::link::POLL;
use crate::scan::digits::Mask;
use crate::scan::{Found, ProblemKind, Span};
use crate::{Habit, Result};

/// At least `count` slaves have answered under `mask`.
#[derive(Clone)]
pub(super) struct Lead {
    mask: Mask,
    count: usize,
    /// The sender of a valid frame, who has been silent since.
    heard: Option<Found>,
}

impl Lead {
    pub(super) fn is_collision(&self) -> bool {
        self.count > 1
    }
}

impl Search<'_, '_> {
    pub(super) fn note_reading(&mut self, mask: Mask, count: usize, heard: Option<&Found>) {
        self.rested_at = self.scanner.link.now() + Habit::Rest.longest();
        self.crowds.extend((count > 1 && !self.crowds.contains(&mask)).then_some(mask));
        self.note_lead(mask, count, heard);
    }

    pub(super) fn note_lead(&mut self, mask: Mask, count: usize, heard: Option<&Found>) {
        self.leads.retain(|lead| {
            (lead.mask, lead.count) != (mask, count) || (lead.heard.is_some() && heard.is_none())
        });
        self.leads.push(Lead { mask, count, heard: heard.cloned() });
    }

    /// Whether enough slaves were found under its mask, or a problem there says why not.
    fn is_explained(&self, lead: &Lead) -> bool {
        let scan = &self.scanner.scan;
        let pending =
            self.leads.iter().filter_map(|other| other.heard.as_ref()).filter(|_| lead.heard.is_none());
        let mut found: Vec<_> =
            scan.devices.iter().chain(pending).filter_map(|found| found.secondary).collect();
        // Those that were found at another rate explain nothing.
        found.retain(|found| lead.mask.matches(found.id) && self.is_known(found.id));
        found.sort_by_key(|found| found.emit());
        found.dedup();
        let is_reported = scan.problems.iter().any(|problem| {
            problem.kind != ProblemKind::Noise
                && problem.baud == self.scanner.baud
                && matches!(problem.at, Address::Secondary(at) if lead.mask.matches(at.0.id))
        });
        match lead.heard.as_ref().and_then(|heard| heard.secondary) {
            // Two others show that the frame was their sum.
            Some(heard) => found.contains(&heard) || found.len() > 1,
            None => found.len() >= lead.count || is_reported,
        }
    }

    /// The leads that are not explained, without those that a narrower one stands for.
    fn open_leads(&mut self) -> Vec<Lead> {
        self.leads = self.leads.iter().filter(|lead| !self.is_explained(lead)).cloned().collect();
        let is_wider = |lead: &Lead, other: &Lead| {
            lead.heard.is_none()
                && other.count >= lead.count
                && lead.mask != other.mask
                && lead.mask.covers(other.mask)
        };
        self.leads
            .iter()
            .filter(|lead| !self.leads.iter().any(|other| is_wider(lead, other)))
            .cloned()
            .collect()
    }

    /// Follows them until none is left, or every slave has had its rest.
    pub(super) fn follow_leads(&mut self, span: &Span) -> Result<()> {
        let mut is_first = true;
        loop {
            let (leads, rested_at, now) = (self.open_leads(), self.rested_at, self.scanner.link.now());
            if leads.is_empty() {
                return Ok(());
            }
            if std::mem::take(&mut is_first) {
                self.scanner.link.habits().announce(Habit::Rest, rested_at.saturating_sub(now));
            }
            for lead in &leads {
                self.follow(lead, now >= rested_at, span)?;
            }
            if now >= rested_at && rested_at == self.rested_at {
                return self
                    .open_leads()
                    .iter()
                    .try_for_each(|lead| self.give_up(lead))
                    .map(|()| self.leads.clear());
            }
            if !self.open_leads().is_empty() {
                self.scanner.link.pause(POLL)?;
            }
        }
    }

    fn follow(&mut self, lead: &Lead, is_last: bool, span: &Span) -> Result<()> {
        if let Some(heard) = &lead.heard
            && let Some(found) = self.scanner.confirm(heard)?
        {
            self.scanner.link.habits().learn(Habit::Rest);
            self.scanner.add(found);
        }
        if !self.is_explained(lead) && self.scanner.is_answered(lead.mask.selection())? {
            self.hunt(lead, span)?;
            let twins: Vec<Id> =
                self.ids_since(0).into_iter().filter(|id| is_last && lead.mask.matches(*id)).collect();
            for id in twins.into_iter().take(usize::from(!self.is_explained(lead))) {
                self.tell_apart(Mask::of(id), false)?;
            }
        }
        Ok(())
    }

    /// Asks each open digit for the values that no slave found under the mask has.
    fn hunt(&mut self, lead: &Lead, span: &Span) -> Result<()> {
        let is_heard =
            |id: &Id| lead.heard.as_ref().and_then(|heard| heard.secondary).is_some_and(|it| it.id == *id);
        for position in lead.mask.open() {
            for part in (0..0xF).map(|digit| lead.mask.with(position, digit)) {
                let is_new = self.alone.iter().all(|(_, id)| is_heard(id) || !part.matches(*id));
                if is_new && self.scanner.is_answered(part.selection())? {
                    self.descend(part, span)?;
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
                return Ok(());
            }
            (Matched::Nobody, Some(heard)) => {
                self.scanner.add(heard.clone());
                return Ok(());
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
