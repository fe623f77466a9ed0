//! The passes for slaves that the search misses: slow ones, those with a digit A to E, those whose answer is
//! hidden in another's, and those whose acknowledgement was lost.

use mbus_proto::{Address, Id, Selection};

use super::{HEX, Search};
use crate::Result;
use crate::heard::Heard;
use crate::scan::digits::{Mask, neighbours};
use crate::scan::{Span, select_request};

/// Up to this many slaves, the passes that a thorough scan adds take only seconds.
const SMALL_BUS: usize = 16;

impl Search<'_, '_> {
    pub(super) fn try_further(&mut self, span: Span) -> Result<()> {
        let end = span.part(1.0..1.0);
        self.try_doubted(span.part(0.0..0.0))?;
        self.try_hex_digits(span.part(0.0..0.5))?;
        self.try_neighbours(span.part(0.5..0.5))?;
        self.try_hidden(0, span.part(0.5..0.8))?;
        let known = self.alone.len();
        self.try_silent(span.part(0.8..1.0))?;
        if self.alone.len() > known {
            self.try_hex_digits(end.clone())?;
            self.try_neighbours(end.clone())?;
            self.try_hidden(known, end)?;
        }
        self.scanner.scan.skipped_hex_digits |= !self.decimal_only.is_empty();
        Ok(())
    }

    fn is_thorough(&self) -> bool {
        let mut ids: Vec<_> = self.alone.iter().map(|(_, id)| *id).collect();
        ids.sort();
        ids.dedup();
        self.scanner.thorough || ids.len() <= SMALL_BUS
    }

    /// Searches the doubted masks again, waiting longer. A slave that just misses the answer window seems
    /// absent, and its answer disturbs the next selection.
    fn try_doubted(&mut self, span: Span) -> Result<()> {
        let doubted = std::mem::take(&mut self.doubted);
        if !doubted.is_empty() {
            self.scanner.wait_longer();
        }
        doubted.into_iter().try_for_each(|mask| self.search_again(mask, span.clone()).map(drop))
    }

    /// Tries the digits A to E where only 0 to 9 were tried. The search takes a collision as explained once
    /// it has found two slaves, so it can miss a third with such a digit.
    fn try_hex_digits(&mut self, span: Span) -> Result<()> {
        let seen = self.alone.iter().any(|(_, id)| !id.is_decimal());
        if seen || self.is_thorough() {
            let mut parts = span.parts(self.decimal_only.len());
            while let Some((mask, position)) = self.decimal_only.pop() {
                self.split(mask, position, HEX, &parts.next().unwrap_or(span.clone()))?;
            }
        }
        Ok(())
    }

    /// Selects the IDs just before and after each find, if a slave with that ID could have gone unheard.
    ///
    /// On the bus a 0 bit wins. So of two slaves that answer in step, one goes unheard if its frame has a 1
    /// wherever the other frame has one. This happens with consecutive IDs and equal data, as on a new
    /// adapter with two ports.
    fn try_neighbours(&mut self, span: Span) -> Result<()> {
        let mut next = 0;
        while let Some(&(_, id)) = self.alone.get(next) {
            next += 1;
            for neighbour in neighbours(id) {
                let hides = |(mask, id): &(Mask, Id)| mask.matches(neighbour) && id.0 & neighbour.0 == id.0;
                if !self.is_known(neighbour) && self.alone.iter().any(hides) {
                    self.search(Mask::exactly(neighbour), &[], span.clone())?;
                }
            }
        }
        Ok(())
    }

    /// Looks behind each find, from the one at `first`, for a hidden slave with any ID. The slave found is
    /// read alone, which moves its access number on. The two frames then no longer add up to one.
    fn try_hidden(&mut self, first: usize, span: Span) -> Result<()> {
        let finds = if self.is_thorough() { self.alone[first..].to_vec() } else { Vec::new() };
        for (&(mask, id), part) in finds.iter().zip(span.parts(finds.len())) {
            if !mask.has_wildcard()
                || !(self.scanner.thorough || self.looks_new(id))
                || self.alone.iter().any(|(_, other)| *other != id && mask.matches(*other))
            {
                continue;
            }
            for _ in 0..self.scanner.link.tries() {
                if self.scanner.select(Selection::by_id(id))? != Heard::Silence
                    && self.scanner.read(Address::SELECTED)?.verdict().is_answer()
                {
                    break;
                }
            }
            self.search(mask, &[], part)?;
        }
        Ok(())
    }

    /// Whether the slave is on a factory address or shares its address. Only slaves that were not set up yet
    /// are likely to send data so alike that one hides the other.
    fn looks_new(&self, id: Id) -> bool {
        let devices = &self.scanner.scan.devices;
        devices.iter().filter(|found| found.secondary.is_some_and(|it| it.id == id)).any(|found| {
            found.primary <= 1 || devices.iter().filter(|other| other.primary == found.primary).count() > 1
        })
    }

    /// Asks again wherever nobody answered, with as few selections as match no slave that was found.
    fn try_silent(&mut self, span: Span) -> Result<()> {
        let known: Vec<_> = self.alone.iter().map(|(_, id)| *id).collect();
        let (silent, mut wide) = (std::mem::take(&mut self.silent), Vec::<Mask>::new());
        for mask in &silent {
            if !wide.iter().any(|wide| wide.covers(*mask)) {
                wide.push(mask.widened(&known));
            }
        }
        let gap = self.scanner.slowest;
        let suspects = self.scanner.recheck(&wide, |mask| select_request(mask.selection()), gap)?;
        for mask in silent.into_iter().filter(|mask| suspects.iter().any(|wide| wide.covers(*mask))) {
            self.search_again(mask, span.part(0.0..0.0))?;
        }
        Ok(())
    }
}
