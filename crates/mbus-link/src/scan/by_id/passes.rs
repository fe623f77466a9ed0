//! The passes for slaves that the search misses: slow ones, resting ones, those with a digit A to E, those whose
//! answer is hidden in another's, and those whose acknowledgement was lost.

use mbus_proto::Id;

use super::{HEX, Search};
use crate::scan::Span;
use crate::scan::digits::{Mask, UNITS, neighbours};
use crate::scan::scanner::select_request;
use crate::{Habit, Result};

/// Up to this many slaves, the passes that a thorough scan adds take only seconds.
const SMALL_BUS: usize = 16;
/// The hundreds and the thousands, in which the devices of one delivery differ.
const LOW_POSITIONS: [u32; 2] = [2, 3];

impl Search<'_, '_> {
    /// Makes the passes, and again for as long as they find anybody.
    pub(super) fn try_further(&mut self, span: &Span) -> Result<()> {
        let (mut checked, mut may_wait_longer, still) = (0, true, span.part(0.0..0.0));
        loop {
            // A slave that just misses the answer window seems absent, and its answer disturbs the next selection.
            if std::mem::take(&mut self.scanner.unexplained) && std::mem::take(&mut may_wait_longer) {
                self.scanner.wait_longer();
                self.ask_again(self.silent.clone(), true, &still)?;
            }
            self.try_hex_digits(&still)?;
            self.follow_leads(&still)?;
            self.scanner.done(&span.part(0.0..0.5));
            let known = self.alone.len();
            // A find shows that the acknowledgement for a whole group of slaves was lost.
            let is_refuted =
                |mask: &Mask| mask.is_open(UNITS) && self.alone.iter().any(|(_, id)| mask.matches(*id));
            for mask in self.silent.iter().copied().filter(is_refuted).collect::<Vec<_>>() {
                self.search_again(mask, &still)?;
                self.silent.retain(|silent| *silent != mask);
            }
            self.ask_again(self.gaps(), true, &still)?;
            let mut masks = [self.silent.clone(), self.hiding_places(checked)].concat();
            let is_patient = self.scanner.thorough || self.scanner.link.habits().has(Habit::Rest);
            if is_patient {
                masks.extend(self.resting_places()?);
            }
            self.ask_again(masks, is_patient, &still)?;
            if self.alone.len() == known && !(may_wait_longer && self.scanner.unexplained) {
                break;
            }
            checked = known;
        }
        self.follow_leads(&still)?;
        self.scanner.scan.skipped_hex_digits |= !self.decimal_only.is_empty();
        Ok(())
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
        if !whole {
            wide = self
                .scanner
                .recheck(&wide, |mask| select_request(mask.selection()), self.scanner.slowest)?
                .unwrap_or_default();
        }
        for wide in wide {
            if self.scanner.is_answered(wide.selection())? {
                for mask in masks.iter().filter(|mask| wide.covers(**mask)) {
                    if !self.alone.iter().any(|(_, id)| mask.matches(*id)) {
                        self.search_again(*mask, span)?;
                    }
                }
            }
        }
        Ok(())
    }
}
