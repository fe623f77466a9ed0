//! The search by ID.
//!
//! A reading may leave a meter deaf, so slaves are first sorted by their last two digits with selections alone.
//! Only then are they read. Where several answer, one more digit is fixed, and each of its values is selected in
//! turn. What a reading leaves unexplained is a [lead](leads), and the further [`passes`] look for slaves that
//! have given no sign.

mod leads;
mod look;
mod passes;
mod twins;

use std::ops::RangeInclusive;
use std::time::Duration;

use mbus_proto::{Address, Id, SecondaryAddress};

use super::digits::{FEW, Mask, TENS, UNITS, neighbours};
use super::scanner::Scanner;
use super::{Found, ProblemKind, Span};
use crate::Result;
use leads::Lead;

const DECIMAL: RangeInclusive<u32> = 0..=9;
const HEX: RangeInclusive<u32> = 0xA..=0xE;

/// Who matches a selection.
enum Matched {
    Nobody,
    /// One that is not confirmed has fallen silent since.
    One(Box<Found>),
    Several,
    /// A valid frame came, but the slave that it names does not match or does not answer to that name.
    /// Colliding frames can add up to such a frame.
    Phantom,
    /// Something answers, but does not say who it is.
    Unreadable,
}

struct Search<'a, 'b> {
    scanner: &'a mut Scanner<'b>,
    /// Each slave heard at this rate, and the mask that it seemed alone under.
    alone: Vec<(Mask, Id)>,
    /// Masks and positions where only 0 to 9 were tried.
    decimal_only: Vec<(Mask, u32)>,
    /// The masks that were already done when the search restarted at a better digit position. They are not
    /// searched again.
    finished: Vec<Mask>,
    /// Masks that nobody answered.
    silent: Vec<Mask>,
    /// Masks for any units digit that were answered.
    occupied: Vec<Mask>,
    /// Whether two slaves with consecutive IDs were found.
    has_runs: bool,
    leads: Vec<Lead>,
    /// The masks under which a reading has collided.
    crowds: Vec<Mask>,
    /// When all slaves can hear again that were read without being found.
    rested_at: Duration,
    /// The masks of each row in which a slave has answered that could not be found then.
    unplaced: Vec<Vec<Mask>>,
}

pub(super) fn scan(scanner: &mut Scanner<'_>, span: Span) -> Result<()> {
    if scanner.greet()? {
        let mut search = Search {
            scanner,
            alone: Vec::new(),
            decimal_only: Vec::new(),
            finished: Vec::new(),
            silent: Vec::new(),
            occupied: Vec::new(),
            has_runs: false,
            leads: Vec::new(),
            crowds: Vec::new(),
            rested_at: Duration::ZERO,
            unplaced: Vec::new(),
        };
        let outcome = search.sort_out(Mask::ALL, &span.part(0.0..0.9)).and_then(|_| {
            search.finished.clear();
            search.try_further(&span.part(0.9..1.0))
        });
        search.list_unconfirmed();
        outcome?;
    }
    scanner.done(&span);
    Ok(())
}

impl Search<'_, '_> {
    fn is_answered(&mut self, mask: Mask) -> Result<bool> {
        let is_answered = self.scanner.is_answered(mask.selection())?;
        self.silent.retain(|silent| *silent != mask);
        self.silent.extend((!is_answered).then_some(mask));
        Ok(is_answered)
    }

    /// The parts of `mask` with a decimal digit at `position` that are answered or, if none is, with a hex digit.
    fn answered_parts(&mut self, mask: Mask, position: u32) -> Result<Vec<Mask>> {
        let mut parts = Vec::new();
        for part in (0..0xF).map(|digit| mask.with(position, digit)) {
            if !part.has_digit_in(position, DECIMAL) && !parts.is_empty() {
                break;
            }
            if self.is_finished(part) || self.is_answered(part)? {
                parts.push(part);
            }
        }
        Ok(parts)
    }

    fn is_finished(&self, mask: Mask) -> bool {
        self.finished.iter().any(|finished| finished.covers(mask))
    }

    /// Finds the slaves under `mask`, and returns how many there are at least.
    fn search(&mut self, mask: Mask, next_door: &[Id], span: &Span) -> Result<usize> {
        let count = if self.is_finished(mask) {
            self.alone.iter().filter(|(_, id)| mask.matches(*id)).count()
        } else if self.is_empty_for_any_units(mask)? {
            0
        } else if mask.is_open(TENS) || mask.is_open(UNITS) {
            if self.is_answered(mask)? { self.sort_out(mask, span)? } else { 0 }
        } else {
            let matched = self.look(mask.selection())?;
            self.resolve(mask, matched, next_door, span)?
        };
        self.scanner.done(span);
        Ok(count)
    }

    /// The same for a mask that was answered, and leaves one of the last two digits open.
    fn sort_out(&mut self, mask: Mask, span: &Span) -> Result<usize> {
        if !mask.is_open(TENS) {
            return self.sort_by_units(mask, mask, span);
        }
        let tens = self.answered_parts(mask, TENS)?;
        match tens[..] {
            [] => {
                return self
                    .look(mask.selection())
                    .and_then(|matched| self.resolve(mask, matched, &[], span));
            }
            [only] if !self.is_finished(only) => return self.sort_by_units(only, mask, span),
            _ => self.decimal_only.push((mask, TENS)),
        }
        let (mut count, mut crowds) = (0, 0);
        for (at, part) in span.parts(tens.len()).enumerate() {
            let before = self.alone.len();
            count += match self.is_finished(tens[at]) {
                true => self.search(tens[at], &[], &part)?,
                false => self.sort_by_units(tens[at], tens[at], &part)?,
            };
            // More than ten slaves under each of several tens digits suggest long runs of consecutive IDs.
            // Restarting at the position that separates the runs takes fewer selections.
            let ids = self.ids_since(before);
            crowds += usize::from(ids.len() > FEW);
            let may_restart =
                mask == Mask::ALL && self.finished.is_empty() && crowds > 1 && at + 1 < tens.len();
            if let Some(better) = mask.run_position(&ids).filter(|_| may_restart) {
                self.finished = [&tens[..=at], &self.silent[..]].concat();
                return self.explain(mask, better, &Span(part.0.end..span.0.end));
            }
        }
        Ok(count)
    }

    /// If only one units digit is answered, the reading is made under `whole`, of which `mask` is the only part
    /// that was. It then also shows a slave with a digit that was not asked for.
    fn sort_by_units(&mut self, mask: Mask, whole: Mask, span: &Span) -> Result<usize> {
        let (mut count, only) = self.split(mask, UNITS, span)?;
        if count == 0 {
            match (self.look(whole.selection())?, only) {
                // Only their acknowledgements have shown several, so nobody rests, and one may have missed its digit.
                (Matched::Several, Some(only)) if !self.was_read_in_a_crowd(whole) => {
                    count = self.search(only, &[], span)?
                }
                (Matched::Several | Matched::Phantom, Some(only)) => {
                    // The others may be elsewhere, and must not stand for the one that has answered here.
                    self.note_lead(Lead::of(only, 1, self.rested_at));
                    count = self.resolve(only, Matched::Several, &[], span)?
                }
                (matched, _) => return self.resolve(whole, matched, &[], span),
            }
        }
        self.decimal_only.extend([(mask, UNITS)].into_iter().chain((whole != mask).then_some((whole, TENS))));
        Ok(count)
    }

    fn ids_since(&self, start: usize) -> Vec<Id> {
        self.alone[start..].iter().map(|(_, id)| *id).collect()
    }

    /// Where runs of IDs overlap, the same digits are empty under one units digit after another. So
    /// they are asked for all units digits at once.
    fn is_empty_for_any_units(&mut self, mask: Mask) -> Result<bool> {
        let Some(wide) = mask.for_any_units().filter(|_| self.has_runs) else { return Ok(false) };
        let runs_into = |id: Id| neighbours(id).chain([id]).any(|id| wide.matches(id));
        if self.occupied.contains(&wide) || self.alone.iter().any(|(_, id)| runs_into(*id)) {
            return Ok(false);
        }
        let is_empty = self.silent.contains(&wide) || !self.is_answered(wide)?;
        self.occupied.extend((!is_empty).then_some(wide));
        Ok(is_empty)
    }

    /// Searches a mask again that seemed empty.
    fn search_again(&mut self, mask: Mask, span: &Span) -> Result<usize> {
        self.silent.retain(|silent| *silent != mask && Some(*silent) != mask.for_any_units());
        self.search(mask, &[], span)
    }

    /// Records what `matched` under `mask`, or searches deeper. Returns how many slaves there are at least.
    fn resolve(&mut self, mask: Mask, matched: Matched, next_door: &[Id], span: &Span) -> Result<usize> {
        Ok(match (matched, mask.best_position(next_door)) {
            (Matched::Nobody, _) => {
                self.silent.push(mask);
                0
            }
            (Matched::One(found), _) => {
                if let Some(SecondaryAddress { id, .. }) = found.secondary {
                    self.has_runs = self.has_runs || neighbours(id).any(|neighbour| self.is_known(neighbour));
                    self.alone.push((mask, id));
                }
                found.is_confirmed.then(|| self.scanner.add(*found));
                1
            }
            (Matched::Unreadable, _) => {
                self.scanner.problem(ProblemKind::Unreadable, Address::Secondary(mask.selection()));
                1
            }
            (Matched::Several | Matched::Phantom, Some(position)) => self.explain(mask, position, span)?,
            (Matched::Several | Matched::Phantom, None) => self.last_resort(mask, span)?,
        })
    }

    /// Looks for the two or more slaves behind a collision. While one digit has them all, none is read again,
    /// unless that happens twice: then the garbage was more likely one damaged answer. If fewer turn up, the collision's
    /// lead is still open.
    fn explain(&mut self, mask: Mask, position: u32, span: &Span) -> Result<usize> {
        self.decimal_only.push((mask, position));
        match self.split(mask, position, span)? {
            (_, Some(only)) => {
                let is_second = self.crowds.last().is_some_and(|crowd| {
                    crowd.covers(only) && crowd.open().count() == only.open().count() + 2
                });
                let matched = if is_second { self.look(only.selection())? } else { Matched::Several };
                self.resolve(only, matched, &[], span)
            }
            (count, None) => Ok(count),
        }
    }

    /// Searches under `mask` with each decimal digit at `position`, and returns how many slaves there are at least.
    /// If only one digit is answered, it returns that part instead, unread.
    fn split(&mut self, mask: Mask, position: u32, span: &Span) -> Result<(usize, Option<Mask>)> {
        // The IDs found under an earlier digit are a guess at what the next digit hides.
        let (mut first, mut count, mut next_door) = (None, 0, Vec::new());
        for (digit, span) in DECIMAL.zip(span.part(0.0..0.9).parts(DECIMAL.count())) {
            let (part, before) = (mask.with(position, digit), self.alone.len());
            if first.is_some() {
                count += self.search(part, &next_door, &span)?;
            } else if self.is_finished(part)
                || (!self.is_empty_for_any_units(part)? && self.is_answered(part)?)
            {
                first = Some(part);
            }
            next_door = Some(self.ids_since(before)).filter(|ids| ids.len() > 1).unwrap_or(next_door);
        }
        match first {
            Some(first) if count > 0 => Ok((count + self.search(first, &next_door, span)?, None)),
            only => Ok((0, only)),
        }
    }

    /// Whether a reading has collided that reached all slaves under `mask`.
    fn was_read_in_a_crowd(&self, mask: Mask) -> bool {
        self.crowds.iter().any(|crowd| crowd.covers(mask))
    }

    fn is_known(&self, id: Id) -> bool {
        self.alone.iter().any(|(_, known)| *known == id)
    }
}
