//! A ring of records in flash, which a power cut at any moment leaves with the old state or the new.
//!
//! Each save goes into the next blank slot, so all pages wear alike, and the intact record with the
//! highest sequence number counts. A page is erased before the last slot in front of it is written. So a
//! blank slot always follows the newest record, and the debris of a broken-off erase lies beyond it,
//! where it is not taken for damage. An image of several records counts once its last one is there.

use embedded_storage::nor_flash::NorFlash;

use super::image::Image;
use super::record::{Part, Record};
use crate::Adapter;

pub(super) struct Storage<F> {
    flash: F,
    /// The sequence number and the slot of the newest record.
    newest: Option<(u32, usize)>,
}

/// The newest whole image, and what lies behind it.
#[derive(Default)]
struct Found {
    image: Option<Image>,
    /// The records of a newer image, which is not whole.
    leftovers: bool,
    /// That image was whole once.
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
        // The flag has to be safe before the evidence is erased, and the state in a page that is spared.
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
