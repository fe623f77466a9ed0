//! Keeps the log's lines in blocks, in a file without a name that goes when the program does.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use chrono::DateTime;
use mbus_proto::Baud;

use super::{Direction, Entry, Note, clock};

/// The lines in a block.
pub(super) const BLOCK: usize = 256;

enum Block {
    Filed {
        offset: u64,
        len: usize,
    },
    /// The file could not be made or written.
    Kept(Vec<u8>),
}

#[derive(Default)]
pub(super) struct Store {
    file: Option<File>,
    blocks: Vec<Block>,
    newest: Vec<Entry>,
}

impl Store {
    pub(super) fn len(&self) -> usize {
        self.blocks.len() * BLOCK + self.newest.len()
    }

    pub(super) fn push(&mut self, entry: Entry) {
        self.newest.push(entry);
        if self.newest.len() == BLOCK {
            let mut bytes = Vec::new();
            self.newest.drain(..).for_each(|entry| encode(&entry, &mut bytes));
            let block = self.file(&bytes).unwrap_or(Block::Kept(bytes));
            self.blocks.push(block);
        }
    }

    pub(super) fn range(&self, range: Range<usize>) -> Vec<Entry> {
        let lines = (range.start / BLOCK..=self.blocks.len()).flat_map(|index| self.block(index));
        lines.skip(range.start % BLOCK).take(range.len()).collect()
    }

    /// The `lines` with their numbers. Those that follow each other in a block are fetched together.
    pub(super) fn pick(&self, lines: impl Iterator<Item = usize>) -> Vec<(usize, Entry)> {
        let (lines, mut picked) = (Vec::from_iter(lines), Vec::new());
        for together in lines.chunk_by(|a, b| a / BLOCK == b / BLOCK) {
            let block = self.block(together[0] / BLOCK);
            picked.extend(together.iter().filter_map(|line| Some((*line, block.get(line % BLOCK)?.clone()))));
        }
        picked
    }

    fn file(&mut self, bytes: &[u8]) -> io::Result<Block> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        let offset = file.seek(SeekFrom::End(0))?;
        file.write_all(bytes)?;
        Ok(Block::Filed { offset, len: bytes.len() })
    }

    fn fetch(&self, offset: u64, len: usize) -> Option<Vec<u8>> {
        let (mut file, mut bytes) = (self.file.as_ref()?, vec![0; len]);
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(&mut bytes)).ok()?;
        Some(bytes)
    }

    fn block(&self, index: usize) -> Vec<Entry> {
        let bytes = match self.blocks.get(index) {
            Some(Block::Filed { offset, len }) => &self.fetch(*offset, *len).unwrap_or_default(),
            Some(Block::Kept(bytes)) => bytes,
            None => return self.newest.clone(),
        };
        let mut rest = bytes.as_slice();
        std::iter::from_fn(|| decode(&mut rest)).collect()
    }
}

fn encode(entry: &Entry, out: &mut Vec<u8>) {
    let (tag, argument): (u8, &[u8]) = match &entry.direction {
        Direction::Sent => (0, &[]),
        Direction::Received => (1, &[]),
        Direction::Note(Note::Opened(name)) => (2, name.as_bytes()),
        Direction::Note(Note::Lost) => (3, &[]),
        Direction::Note(Note::Baud(baud)) => (4, &baud.rate().to_le_bytes()),
        Direction::Note(Note::WakeUp(byte)) => (5, &[*byte]),
        Direction::Note(Note::NoAnswer) => (6, &[]),
        Direction::Note(Note::Echo) => (7, &[]),
        Direction::Note(Note::Noise) => (8, &[]),
        Direction::Note(Note::Collision) => (9, &[]),
    };
    out.push(tag);
    out.extend(entry.time.timestamp().to_le_bytes());
    out.extend(entry.time.timestamp_subsec_nanos().to_le_bytes());
    for field in [argument, &entry.bytes] {
        out.extend((field.len() as u32).to_le_bytes());
        out.extend(field);
    }
}

fn decode(rest: &mut &[u8]) -> Option<Entry> {
    let [tag] = take(rest)?;
    let time = DateTime::from_timestamp(i64::from_le_bytes(take(rest)?), u32::from_le_bytes(take(rest)?))?;
    let (mut argument, bytes) = (take_field(rest)?, take_field(rest)?);
    let direction = match tag {
        0 => Direction::Sent,
        1 => Direction::Received,
        2 => Direction::Note(Note::Opened(String::from_utf8_lossy(argument).into_owned())),
        3 => Direction::Note(Note::Lost),
        4 => Direction::Note(Note::Baud(Baud::new(u32::from_le_bytes(take(&mut argument)?))?)),
        5 => Direction::Note(Note::WakeUp(*argument.first()?)),
        6 => Direction::Note(Note::NoAnswer),
        7 => Direction::Note(Note::Echo),
        8 => Direction::Note(Note::Noise),
        _ => Direction::Note(Note::Collision),
    };
    Some(Entry { time: clock::local(time), direction, bytes: bytes.to_vec() })
}

fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
    rest.split_off(..N)?.try_into().ok()
}

fn take_field<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let len = u32::from_le_bytes(take(rest)?);
    rest.split_off(..len as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines() -> Vec<Entry> {
        let notes = [Note::Opened("COM3".into()), Note::Baud(Baud::B300), Note::WakeUp(0x55)]
            .into_iter()
            .chain([Note::Lost, Note::NoAnswer, Note::Echo, Note::Noise, Note::Collision]);
        let directions = notes.map(Direction::Note).chain([Direction::Sent, Direction::Received]).cycle();
        (0..3 * BLOCK + 7).zip(directions).map(|(at, kind)| Entry::now(kind, &at.to_le_bytes())).collect()
    }

    #[test]
    fn any_range_reads_back_from_the_file_or_from_memory_when_that_cannot_be_written() {
        let (lines, read_only) = (lines(), File::open(std::env::current_exe().unwrap()).unwrap());
        for (file, filed) in [(None, true), (Some(read_only), false)] {
            let mut store = Store { file, ..Store::default() };
            lines.iter().for_each(|line| store.push(line.clone()));
            assert!(store.blocks.iter().all(|block| matches!(block, Block::Filed { .. }) == filed));
            assert_eq!((store.len(), store.newest.len()), (lines.len(), 7));
            for range in [0..lines.len(), 5..6, BLOCK - 1..BLOCK + 1, 3 * BLOCK - 2..3 * BLOCK + 2] {
                assert_eq!(store.range(range.clone()), lines[range]);
            }
            assert_eq!(store.range(lines.len() - 1..usize::MAX).len(), 1);
            assert_eq!(store.range(9 * BLOCK..10 * BLOCK), []);
        }
    }
}
