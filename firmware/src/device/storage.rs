//! A ring of records in flash, which a power cut at any moment leaves with the old state or the new.
//!
//! Each save goes into the next blank slot, so all pages wear alike. The intact record with the highest
//! sequence number is the newest. An image that fills several records is valid once its last record is
//! written.
//!
//! A page is erased before the last slot of the previous page is written. So there is always a blank slot
//! after the newest record. Only the slots up to that blank one are checked for damage, which keeps the
//! remains of an interrupted erase from being reported as a lost record.

use embedded_storage::nor_flash::NorFlash;

use super::image::Image;
use super::record::{Part, Record};
use crate::Adapter;

pub(super) struct Storage<F> {
    flash: F,
    /// The sequence number and the slot of the newest record.
    newest: Option<(u32, usize)>,
}

/// The newest complete image, and what was written after it.
#[derive(Default)]
struct Found {
    image: Option<Image>,
    /// There are records of a newer image that is incomplete.
    leftovers: bool,
    /// That newer image has its last record, so it was once complete and has been damaged since.
    damaged: bool,
}

impl<F: NorFlash> Storage<F> {
    const SLOTS_A_PAGE: usize = F::ERASE_SIZE / Record::LEN;

    /// Gives `adapter` the newest state that is intact, and the error flag if a newer one is lost.
    pub fn open(flash: F, adapter: &mut Adapter) -> Self {
        let mut storage = Self { flash, newest: None };
        storage.newest =
            storage.ring().filter_map(|slot| Some((storage.read(slot).part()?.sequence, slot))).max();
        let found = storage.find();
        match found.image.map(|image| image.state(adapter.model)) {
            Some(Some(state)) => adapter.state = state,
            Some(None) => adapter.flag_storage_error(),
            None => {}
        }
        let lost = found.damaged || storage.has_lost_a_record();
        if lost {
            adapter.flag_storage_error();
        }
        // Save before erasing. Erasing removes the evidence of a loss, so the error flag has to be in the
        // flash first. It may also remove the last complete image, if leftovers have pushed that out of the
        // spared pages.
        if lost || found.leftovers {
            storage.save(adapter);
        }
        storage.erase_stale_pages();
        storage
    }

    /// Appends the adapter's state unless it is there already. Raises its error flag if that fails.
    pub fn save(&mut self, adapter: &mut Adapter) {
        let (image, found) = (Image::new(adapter), self.find());
        if found.image.as_ref() == Some(&image) && !found.leftovers {
            return;
        }
        for (index, &bytes) in (0..Image::records(image.format).unwrap_or(0)).zip(&image.parts) {
            let sequence = self.newest.map_or(0, |(sequence, _)| sequence.wrapping_add(1));
            if !self.append(&Part { sequence, format: image.format, bytes, index }) {
                return adapter.flag_storage_error();
            }
        }
    }

    fn append(&mut self, part: &Part) -> bool {
        let record = Record::new(part);
        for slot in self.ring().take(2 * Self::SLOTS_A_PAGE) {
            if (slot + 1) % Self::SLOTS_A_PAGE == 0 {
                self.erase(self.wrap(slot + 1));
            }
            if self.read(slot) == Record::BLANK && self.write(slot, &record) {
                self.newest = Some((part.sequence, slot));
                return true;
            }
        }
        false
    }

    /// Goes back from the newest record until it has all parts of one image.
    fn find(&mut self) -> Found {
        let mut found = Found::default();
        if self.newest.is_none() {
            return found;
        }
        let mut image = Image::empty(0);
        // The sequence number and index of the part that comes before those in `image`.
        let mut wanted = None;
        for part in self.ring().rev().filter_map(|slot| self.read(slot).part()) {
            let Some(records) = Image::records(part.format) else {
                return Found { image: Some(Image::empty(part.format)), ..found };
            };
            if wanted != Some((part.sequence, part.index)) {
                found.damaged |= wanted.take().is_some();
                found.leftovers |= found.damaged;
                if part.index != records - 1 {
                    found.leftovers = true;
                    continue;
                }
                image = Image::empty(part.format);
            }
            if let Some(place) = image.parts.get_mut(usize::from(part.index)) {
                *place = part.bytes;
            }
            let Some(index) = part.index.checked_sub(1) else { return Found { image: Some(image), ..found } };
            wanted = Some((part.sequence.wrapping_sub(1), index));
        }
        Found { damaged: found.damaged || wanted.is_some(), ..found }
    }

    /// Whether a record newer than the newest intact one was once written whole, and is now unreadable.
    fn has_lost_a_record(&mut self) -> bool {
        let is_empty = self.newest.is_none();
        let records = self.ring().map(|slot| self.read(slot));
        if is_empty {
            // An emulator's flash starts out as zeros.
            records.filter(|record| *record != Record::ZEROS).any(|record| record.is_sealed())
        } else {
            records.take_while(|record| *record != Record::BLANK).any(|record| record.is_sealed())
        }
    }

    /// Spares the newest record's page, and the one before it as a fallback.
    fn erase_stale_pages(&mut self) {
        let spared = if self.newest.is_some() { 2 } else { 0 };
        let stale = (self.slots() / Self::SLOTS_A_PAGE).saturating_sub(spared);
        self.ring()
            .filter(|slot| slot % Self::SLOTS_A_PAGE == 0)
            .take(stale)
            .for_each(|slot| self.erase(slot));
    }

    fn slots(&self) -> usize {
        self.flash.capacity() / Record::LEN
    }

    fn wrap(&self, slot: usize) -> usize {
        if slot < self.slots() { slot } else { 0 }
    }

    /// All slots, beginning behind the newest record.
    fn ring(&self) -> impl DoubleEndedIterator<Item = usize> + use<F> {
        let first = self.newest.map_or(0, |(_, slot)| slot + 1);
        (first..self.slots()).chain(0..first)
    }

    /// A slot that cannot be read holds nothing intact, and is not blank.
    fn read(&mut self, slot: usize) -> Record {
        let mut record = Record::BLANK;
        self.flash.read(offset(slot), &mut record.0).map_or(Record::ZEROS, |()| record)
    }

    fn write(&mut self, slot: usize, record: &Record) -> bool {
        let (content, seal) = record.0.split_at(Record::SEAL);
        self.flash.write(offset(slot), content).is_ok()
            && self.read(slot).0.starts_with(content)
            && self.flash.write(offset(slot) + Record::SEAL as u32, seal).is_ok()
    }

    /// Erases the page that starts at `first`, unless it is blank.
    fn erase(&mut self, first: usize) {
        let end = first + Self::SLOTS_A_PAGE;
        if (first..end).any(|slot| self.read(slot) != Record::BLANK) {
            // If this fails the slots are not blank, and a save passes them over.
            _ = self.flash.erase(offset(first), offset(end));
        }
    }
}

fn offset(slot: usize) -> u32 {
    (slot * Record::LEN) as u32
}
