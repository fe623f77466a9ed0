//! The search by ID.
//!
//! It starts with a selection in which every digit is a wildcard. Where several slaves answer, one more
//! digit is fixed, and each of its values is selected in turn, until every slave answers alone. The
//! further [`passes`] look for slaves that this misses.

mod passes;

use std::ops::RangeInclusive;

use mbus_proto::{Address, Id, Manufacturer, Medium, SecondaryAddress, Selection};

use super::digits::{FEW, Mask, has_last_digits, neighbours};
use super::{Found, ProblemKind, Scanner, Span, select_request, sender};
use crate::heard::Heard;
use crate::line::Until;
use crate::{Error, Result};

const DECIMAL: RangeInclusive<u32> = 0..=9;
const HEX: RangeInclusive<u32> = 0xA..=0xE;
/// The media that are tried for slaves with one ID: those that meters have.
const MEDIA: RangeInclusive<u8> = 0x00..=0x19;
/// Matches no slave: the maker's code has no letters.
const NOBODY: Selection = Selection(SecondaryAddress {
    id: Id(0xEEEE_EEEE),
    manufacturer: Manufacturer(0),
    version: 0,
    medium: Medium(0),
});

/// Who matches a selection.
enum Matched {
    Nobody,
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
    /// Each slave found at this rate, and the mask that it seemed alone under.
    alone: Vec<(Mask, Id)>,
    /// Masks and positions where only 0 to 9 were tried.
    decimal_only: Vec<(Mask, u32)>,
    /// The masks that were already done when the search restarted at a better digit position. They are not
    /// searched again.
    finished: Vec<Mask>,
    /// The latest mask that nobody answered.
    last_empty: Option<Mask>,
    /// Masks that seemed empty, but were followed by bytes that may have been a late answer.
    doubted: Vec<Mask>,
    /// Masks that nobody answered, asked once.
    silent: Vec<Mask>,
    /// Masks for any units digit that were answered.
    occupied: Vec<Mask>,
    /// Whether two slaves with consecutive IDs were found.
    has_runs: bool,
}

pub(super) fn scan(scanner: &mut Scanner<'_>, span: Span) -> Result<()> {
    scanner.link.reset_all()?;
    let mut search = Search {
        scanner,
        alone: Vec::new(),
        decimal_only: Vec::new(),
        finished: Vec::new(),
        last_empty: None,
        doubted: Vec::new(),
        silent: Vec::new(),
        occupied: Vec::new(),
        has_runs: false,
    };
    // A slave may sleep through its first request, so only a collision is believed at once.
    let matched = match search.look(Selection::ALL)? {
        Matched::Several => Matched::Several,
        _ => search.look(Selection::ALL)?,
    };
    search.resolve(Mask::ALL, matched, &[], span.part(0.0..0.9))?;
    search.finished.clear();
    search.try_further(span.part(0.9..1.0))?;
    scanner.done(&span);
    Ok(())
}

impl Search<'_, '_> {
    /// Sends the selection and reads from it, to learn who matches.
    fn look(&mut self, selection: Selection) -> Result<Matched> {
        let (scanner, mut matched) = (&mut *self.scanner, Matched::Unreadable);
        scanner.begin(Address::Secondary(selection));
        for _ in 0..scanner.link.tries() {
            let ack = scanner.select(selection)?;
            if ack == Heard::Silence {
                return Ok(Matched::Nobody);
            }
            // The acknowledgement proves little: colliding E5 look like noise, and several E5 in step look
            // like one. Reading the data tells these cases apart.
            let data = scanner.read(Address::SELECTED)?;
            let unclean = ack == Heard::Garbled && Mask::exactly(selection.0.id).has_wildcard();
            matched = match (&ack, data.verdict()) {
                (Heard::Several, _) | (_, Heard::Several | Heard::Garbled) => return Ok(Matched::Several),
                (_, Heard::Data(_)) if unclean || data.after_leftovers => return Ok(Matched::Several),
                (_, Heard::Data(frame)) if sender(&frame).is_none() => return Ok(Matched::Unreadable),
                (_, Heard::Data(frame)) => {
                    let fits = sender(&frame).is_some_and(|it| Selection::by_id(selection.0.id).matches(&it));
                    let found = match sender(&frame).filter(|_| fits) {
                        Some(it) if has_last_digits(selection.0.id) && continues_run(scanner, it) => {
                            Some(scanner.found(&frame, it.into()))
                        }
                        Some(_) => scanner.confirm(&frame)?,
                        None => None,
                    };
                    return Ok(found.map_or(Matched::Phantom, |found| Matched::One(Box::new(found))));
                }
                (Heard::Stray, Heard::Silence | Heard::Stray) => {
                    scanner.problem(ProblemKind::Noise, scanner.at);
                    return Ok(Matched::Nobody);
                }
                (Heard::Garbled, _) | (_, Heard::Broken) => Matched::Several,
                _ => Matched::Unreadable,
            };
            scanner.unexplained = true;
        }
        Ok(matched)
    }

    /// Finds the slaves under `mask`, and returns how many there are at least.
    fn search(&mut self, mask: Mask, next_door: &[Id], span: Span) -> Result<usize> {
        if self.finished.iter().any(|finished| finished.covers(mask)) {
            return Ok(self.alone.iter().filter(|(_, id)| mask.matches(*id)).count());
        }
        if self.is_empty_for_any_units(mask)? {
            self.scanner.done(&span);
            return Ok(0);
        }
        let matched = self.look(mask.selection())?;
        if std::mem::take(&mut self.scanner.unexplained) {
            self.doubted.extend(self.last_empty.take());
        }
        if matches!(matched, Matched::Nobody) {
            self.last_empty = Some(mask);
        }
        self.resolve(mask, matched, next_door, span)
    }

    /// Where runs of IDs overlap, the same digits are empty under one units digit after another. So
    /// they are asked for all units digits at once.
    fn is_empty_for_any_units(&mut self, mask: Mask) -> Result<bool> {
        let Some(wide) = mask.for_any_units().filter(|_| self.has_runs) else { return Ok(false) };
        if self.silent.contains(&wide) {
            return Ok(true);
        }
        let runs_into = |id: Id| neighbours(id).chain([id]).any(|id| wide.matches(id));
        if self.occupied.contains(&wide) || self.alone.iter().any(|(_, id)| runs_into(*id)) {
            return Ok(false);
        }
        let reception = self.scanner.exchange(&select_request(wide.selection()), Until::WindowEnds)?;
        let is_empty = reception.verdict() == Heard::Silence && !reception.after_leftovers;
        if is_empty {
            self.silent.push(wide);
            self.last_empty = Some(wide);
        } else {
            self.occupied.push(wide);
        }
        Ok(is_empty)
    }

    /// Searches a mask again that seemed empty.
    fn search_again(&mut self, mask: Mask, span: Span) -> Result<usize> {
        self.silent.retain(|silent| *silent != mask);
        self.search(mask, &[], span)
    }

    /// Records what `matched` under `mask`, or searches deeper. Returns how many slaves there are at least.
    fn resolve(&mut self, mask: Mask, matched: Matched, next_door: &[Id], span: Span) -> Result<usize> {
        let count = match (matched, mask.best_position(next_door)) {
            (Matched::Nobody, _) => {
                self.silent.push(mask);
                0
            }
            (Matched::One(found), _) => {
                if let Some(SecondaryAddress { id, .. }) = found.secondary {
                    self.has_runs = self.has_runs || neighbours(id).any(|neighbour| self.is_known(neighbour));
                    self.alone.push((mask, id));
                }
                self.scanner.add(*found);
                1
            }
            (Matched::Unreadable, _) => {
                self.scanner.problem(ProblemKind::Unreadable, Address::Secondary(mask.selection()));
                1
            }
            (Matched::Several | Matched::Phantom, Some(position)) => self.explain(mask, position, &span)?,
            (Matched::Several | Matched::Phantom, None) => self.last_resort(mask, &span)?,
        };
        self.scanner.done(&span);
        Ok(count)
    }

    /// Looks for the two or more slaves behind a collision.
    fn explain(&mut self, mask: Mask, position: u32, span: &Span) -> Result<usize> {
        let empty_before = self.last_empty;
        let mut count = self.split(mask, position, DECIMAL, span)?;
        if count >= 2 {
            self.decimal_only.push((mask, position));
            return Ok(count);
        }
        match self.look(mask.selection())? {
            Matched::Several | Matched::Phantom => {}
            // It was interference, or a belated answer.
            matched => {
                self.doubted.extend(empty_before);
                return self.resolve(mask, matched, &[], span.clone());
            }
        }
        // An acknowledgement may have been lost.
        for part in DECIMAL.map(|digit| mask.with(position, digit)) {
            if count < 2 && self.silent.contains(&part) {
                count += self.search_again(part, span.clone())?;
            }
        }
        if count >= 2 {
            self.decimal_only.push((mask, position));
            return Ok(count);
        }
        count += self.split(mask, position, HEX, span)?;
        // The missing slave may have the digit F here, which cannot be selected because F is the wildcard.
        // Leave this position open, and tell the slaves apart by the other positions.
        if count >= 2 { Ok(count) } else { self.search(mask.with(position, 0xF), &[], span.clone()) }
    }

    /// Searches under `mask` with each of `digits` at `position`. Returns how many slaves there are at least.
    ///
    /// `next_door` holds the IDs found under an earlier digit, as a guess at what the next digit hides.
    fn split(
        &mut self,
        mask: Mask,
        position: u32,
        digits: RangeInclusive<u32>,
        span: &Span,
    ) -> Result<usize> {
        let (mut count, mut next_door, mut crowds) = (0, Vec::new(), 0);
        for (digit, part) in digits.clone().zip(span.parts(digits.count())) {
            let before = self.alone.len();
            count += self.search(mask.with(position, digit), &next_door, part.clone())?;
            if let ids @ [_, _, ..] = &self.alone[before..] {
                next_door = ids.iter().map(|(_, id)| *id).collect();
                crowds += usize::from(ids.len() > FEW);
            }
            // More than ten slaves under each of several tens digits suggest long runs of consecutive IDs.
            // Restarting at the position that separates the runs takes fewer selections.
            let may_restart = mask == Mask::ALL && self.finished.is_empty() && crowds > 1 && digit < 9;
            if let Some(better) = mask.run_position(&next_door).filter(|_| may_restart) {
                self.finished = (0..=digit).map(|digit| mask.with(position, digit)).collect();
                return self.explain(mask, better, &Span(part.0.end..span.0.end));
            }
        }
        Ok(count)
    }

    /// All digits are settled, and there is still a collision. Unless it is noise, this reports it and
    /// tries to tell the slaves apart by their medium.
    fn last_resort(&mut self, mask: Mask, span: &Span) -> Result<usize> {
        if !matches!(self.look(NOBODY)?, Matched::Nobody) {
            self.scanner.begin(Address::Secondary(mask.selection()));
            return Err(Error::Noise);
        }
        let kind = match self.look(mask.selection())? {
            Matched::Several if !mask.has_wildcard() => ProblemKind::DuplicateId,
            Matched::Several | Matched::Phantom => ProblemKind::Collision,
            matched => return self.resolve(mask, matched, &[], span.clone()),
        };
        self.scanner.problem(kind, Address::Secondary(mask.selection()));
        for medium in MEDIA.map(Medium) {
            if let Matched::One(found) =
                self.look(Selection(SecondaryAddress { medium, ..mask.selection().0 }))?
            {
                self.scanner.add(*found);
            }
        }
        Ok(2)
    }

    fn is_known(&self, id: Id) -> bool {
        self.alone.iter().any(|(_, known)| *known == id)
    }
}

/// Whether a slave like `secondary` was found with the ID next to it. Frames that agree in the last two
/// digits do not add up to just that by chance, so such a find needs no confirmation.
fn continues_run(scanner: &Scanner<'_>, secondary: SecondaryAddress) -> bool {
    neighbours(secondary.id).any(|id| {
        let neighbour = Address::from(SecondaryAddress { id, ..secondary });
        scanner.scan.devices.iter().any(|found| found.address == neighbour)
    })
}
