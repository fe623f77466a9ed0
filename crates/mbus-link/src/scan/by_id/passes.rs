//! The passes for slaves that the search misses: slow ones, resting ones, those with a digit A to E, those whose
//! answer is hidden in another's, and those whose acknowledgement was lost.

use mbus_proto::{Address, Id};

use super::{HEX, Search};
use crate::scan::digits::{Mask, UNITS, neighbours};
use crate::scan::scanner::SOUGHT;
use crate::scan::select::select_request;
use crate::scan::{ProblemKind, Span};
use crate::{Habit, Result};

/// Up to this many slaves, the passes that a thorough scan adds take only seconds.
const SMALL_BUS: usize = 16;
/// The hundreds and the thousands, in which the devices of one delivery differ.
const LOW_POSITIONS: [u32; 2] = [2, 3];
/// How often a slave is asked for of which there is only a hint.
const HOLE_CHECKS: usize = 4;

impl Search<'_, '_> {
    /// Makes the passes, and again for as long as they find anybody.
    pub(super) fn try_further(&mut self, span: &Span) -> Result<()> {
        let (mut checked, mut may_wait_longer, still) = (0, true, span.part(0.0..0.0));
        let (mut checks, mut checking_since) = (0, self.scanner.link.now());
        loop {
            self.revisit_signs(&still)?;
            // A slave that just misses the answer window seems absent, and its answer disturbs the next selection.
            if std::mem::take(&mut self.scanner.unexplained) && std::mem::take(&mut may_wait_longer) {
                self.scanner.wait_longer();
                self.ask_again(self.silent.clone(), true, &still)?;
            }
            self.try_hex_digits(&still)?;
            self.follow_leads(&still)?;
            self.scanner.done(&span.part(0.0..0.5));
            let known = self.alone.len();
            if checks == 0 {
                checking_since = self.scanner.link.now();
            }
            // A find shows that the acknowledgement for a whole group of slaves was lost.
            // A small group may have been a resting meter instead, which is not read again.
            let may_rest = self.scanner.link.may_rest();
            let is_refuted = |mask: &Mask| {
                (mask.is_open(UNITS) || !may_rest) && self.alone.iter().any(|(_, id)| mask.matches(*id))
            };
            for mask in self.silent.iter().copied().filter(is_refuted).collect::<Vec<_>>() {
                self.search_again(mask, &still)?;
                self.silent.retain(|silent| *silent != mask);
            }
            self.ask_again(self.gaps(), true, &still)?;
            if checks == 0 {
                for _ in 0..HOLE_CHECKS {
                    self.ask_again(self.holes(), false, &still)?;
                }
            }
            let mut masks = [self.silent.clone(), self.hiding_places(checked)].concat();
            let is_patient = self.scanner.thorough || self.scanner.link.may_rest();
            if is_patient {
                masks.extend(self.resting_places()?);
            }
            self.ask_again(masks, is_patient, &still)?;
            checks = if self.alone.len() == known { checks + 1 } else { 0 };
            let is_open = (may_wait_longer && self.scanner.unexplained)
                || (self.has_unplaced() && checks < HOLE_CHECKS);
            if checks > 0 && !is_open && !self.scanner.checks_again(checks, checking_since) {
                break;
            }
            checked = known;
        }
        self.revisit_signs(&still)?;
        self.follow_leads(&still)?;
        self.give_up_leads()?;
        if self.has_unplaced() {
            self.scanner.problem(ProblemKind::Unreadable, Address::Secondary(Mask::ALL.selection()));
        }
        self.scanner.scan.skipped_hex_digits |= !self.decimal_only.is_empty();
        Ok(())
    }

    /// Whether a slave has answered in a row that nothing explains.
    fn has_unplaced(&self) -> bool {
        let is_found =
            |masks: &Vec<Mask>| self.alone.iter().any(|(_, id)| masks.iter().any(|mask| mask.matches(*id)));
        self.scanner.scan.problems.is_empty() && !self.unplaced.iter().all(is_found)
    }

    /// The IDs that are missing between two finds. A device with a loose terminal can miss both
    /// the search and the cross-check, and leave no other trace.
    fn holes(&self) -> Vec<Mask> {
        let is_hole = |id: &Id| {
            let reaches_a_find =
                |next: Id| self.is_known(next) || neighbours(next).any(|it| it != *id && self.is_known(it));
            !self.is_known(*id) && neighbours(*id).all(reaches_a_find)
        };
        let mut holes: Vec<Id> =
            self.alone.iter().flat_map(|(_, id)| neighbours(*id)).filter(is_hole).collect();
        holes.sort();
        holes.dedup();
        holes.into_iter().take(SMALL_BUS).map(Mask::of).collect()
    }

    fn is_thorough(&self) -> bool {
        let mut ids = self.ids_since(0);
        ids.sort();
        ids.dedup();
        self.scanner.thorough || ids.len() <= SMALL_BUS
    }

    /// Tries the digits A to E where only 0 to 9 were tried.
    fn try_hex_digits(&mut self, span: &Span) -> Result<()> {
        while !self.decimal_only.is_empty()
            && (self.is_thorough() || self.alone.iter().any(|(_, id)| !id.is_decimal()))
        {
            let places = std::mem::take(&mut self.decimal_only).into_iter();
            let masks = places.flat_map(|(mask, position)| HEX.map(move |digit| mask.with(position, digit)));
            let masks: Vec<Mask> =
                masks.filter(|mask| !self.alone.iter().any(|(_, id)| mask.matches(*id))).collect();
            self.silent.extend(&masks);
            self.ask_again(masks, true, span)?;
        }
        Ok(())
    }

    /// The parts of `mask`, by the digit at each of `positions`, that match no slave that was found.
    fn others(&self, mask: Mask, positions: impl Iterator<Item = u32>) -> Vec<Mask> {
        let parts = positions.flat_map(|position| (0..=9).map(move |digit| mask.with(position, digit)));
        parts.filter(|part| !self.alone.iter().any(|(_, id)| part.matches(*id))).collect()
    }

    /// The IDs next to a find that a slave could have without having been heard: another's answer has stood for it.
    fn gaps(&self) -> Vec<Mask> {
        let is_covered = |id: &Id| {
            !self.is_known(*id)
                && !self.silent.iter().any(|mask| mask.matches(*id))
                && self.alone.iter().any(|(mask, _)| mask.matches(*id))
        };
        self.alone.iter().flat_map(|(_, id)| neighbours(*id)).filter(is_covered).map(Mask::of).collect()
    }

    /// Where a slave may hide behind one of the finds from `first` on.
    ///
    /// On the bus a 0 bit wins. So of two slaves that answer in step, one goes unheard if its frame has a 1
    /// wherever the other frame has one. Only slaves that were not set up yet are likely to send data so alike.
    fn hiding_places(&self, first: usize) -> Vec<Mask> {
        let (thorough, finds) =
            (self.scanner.thorough, if self.is_thorough() { &self.alone[first..] } else { &[] });
        let behind = |(mask, id): &(Mask, Id)| {
            let positions = mask.open().filter(|position| thorough || LOW_POSITIONS.contains(position));
            let mut parts = self.others(*mask, positions);
            parts.retain(|part| part.selection().0.id.0 & id.0 == id.0);
            parts
        };
        finds.iter().filter(|(_, id)| thorough || self.looks_new(*id)).flat_map(behind).collect()
    }

    /// Whether the slave is on a factory address or shares its address.
    fn looks_new(&self, id: Id) -> bool {
        let devices = &self.scanner.scan.devices;
        devices.iter().filter(|found| found.secondary.is_some_and(|it| it.id == id)).any(|found| {
            found.primary <= 1 || devices.iter().filter(|other| other.primary == found.primary).count() > 1
        })
    }

    /// Where a third slave may rest after a collision that two others explain. Waits until it would hear again.
    fn resting_places(&mut self) -> Result<Vec<Mask>> {
        let crowds = std::mem::take(&mut self.crowds);
        if !crowds.is_empty() {
            self.scanner.wait_until(Habit::Rest, self.rested_at)?;
        }
        // Each of its digits may be that of some find, so it is also sought under each find's own mask.
        let is_in_crowd = |mask: &Mask| crowds.iter().any(|crowd| crowd.covers(*mask));
        let finds = if self.is_thorough() { &self.alone[..] } else { &[] };
        let masks = crowds.iter().copied().chain(finds.iter().map(|(mask, _)| *mask).filter(is_in_crowd));
        Ok(masks.flat_map(|mask| self.others(mask, mask.open())).collect())
    }

    /// Asks `masks` with as few selections as match no slave that was found, and searches those that are answered.
    /// Unless each gets its `whole` window, they go out in a row.
    fn ask_again(&mut self, mut masks: Vec<Mask>, whole: bool, span: &Span) -> Result<()> {
        let (known, mut wide) = (self.ids_since(0), Vec::<Mask>::new());
        masks.retain(|mask| !known.iter().any(|id| mask.matches(*id)));
        for mask in &masks {
            if !wide.iter().any(|wide| wide.covers(*mask)) {
                wide.push(mask.widened(&known));
            }
        }
        if whole {
            return self.search_answered(&wide, &masks, span).map(drop);
        }
        let gap = self.scanner.selector.slowest;
        let mut parts = self.scanner.recheck(&wide, |mask| select_request(mask.selection()), gap)?;
        // A slave that has answered in a row and not since has a loose terminal, so it is asked again and again.
        let mut until = None;
        while !parts.is_empty() && until.is_none_or(|until| self.scanner.link.now() < until) {
            for part in std::mem::take(&mut parts) {
                if self.search_answered(&part.places, &masks, span)? < part.answered {
                    parts.push(part);
                }
            }
            until.get_or_insert(self.scanner.link.now() + SOUGHT);
        }
        // A late answer may have been to an earlier request.
        if !self.scanner.link.is_patient() {
            self.unplaced.extend(parts.into_iter().filter(|part| part.is_certain).map(|part| part.places));
        }
        Ok(())
    }

    /// Asks each of the `wide` masks, and searches the `masks` under one that is answered. Returns how many were.
    fn search_answered(&mut self, wide: &[Mask], masks: &[Mask], span: &Span) -> Result<usize> {
        let mut answered = 0;
        for wide in wide {
            let has_find = self.alone.iter().any(|(_, id)| wide.matches(*id));
            let is_answered = self.scanner.is_answered(wide.selection())?;
            // A meter that was just found under another of them may be resting.
            answered += usize::from(is_answered || has_find);
            if is_answered {
                for mask in masks.iter().filter(|mask| wide.covers(**mask)) {
                    if !self.alone.iter().any(|(_, id)| mask.matches(*id)) {
                        self.search_again(*mask, span)?;
                    }
                }
            }
        }
        Ok(answered)
    }
}
