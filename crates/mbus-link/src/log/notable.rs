//! Which lines of the log are writes and problems. That is settled as each line comes, and takes one bit.

use mbus_proto::family::{hydro, m2};
use mbus_proto::{Address, Frame, Request, ci};

use super::{Direction, Entry, Note};

const WORD: usize = u64::BITS as usize;

/// The latest telegram that was sent.
#[derive(Clone, Copy)]
struct Asked {
    line: usize,
    is_write: bool,
    expects_answer: bool,
}

#[derive(Default)]
pub(super) struct Notable {
    bits: Vec<u64>,
    len: usize,
    asked: Option<Asked>,
}

impl Notable {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// The numbers of the notable lines, from the `first` of them on.
    pub(super) fn lines(&self, mut first: usize) -> impl Iterator<Item = usize> {
        let mut words = self.bits.iter().enumerate().peekable();
        while let Some((_, bits)) = words.next_if(|(_, bits)| bits.count_ones() as usize <= first) {
            first -= bits.count_ones() as usize;
        }
        let set = |(word, bits): (usize, &u64)| {
            let bits = *bits;
            (0..WORD).filter(move |bit| bits >> bit & 1 == 1).map(move |bit| word * WORD + bit)
        };
        words.filter(|(_, bits)| **bits != 0).flat_map(set).skip(first)
    }

    /// Judges `entry`, which is `line`. In a search, silence and overlapping answers are how devices are found.
    pub(super) fn push(&mut self, line: usize, entry: &Entry, in_search: bool) {
        let frame = Frame::parse(&entry.bytes).ok();
        let is_problem = match &entry.direction {
            Direction::Sent => {
                let request = frame.as_ref().and_then(Request::parse);
                let address = frame.and_then(|frame| frame.control_and_address()).map(|(_, address)| address);
                let deselects = request == Some(Request::Initialize) && address == Some(Address::SELECTED);
                let expects_answer = !deselects && address != Some(Address::BROADCAST);
                self.asked = Some(Asked { line, is_write: request.is_none_or(is_write), expects_answer });
                false
            }
            Direction::Received => match frame {
                Some(frame) => matches!(frame, Frame::Long { ci: ci::APPLICATION_ERROR, .. }),
                None => !in_search,
            },
            Direction::Note(Note::NoAnswer) => {
                !in_search && entry.bytes.is_empty() && self.asked.is_some_and(|asked| asked.expects_answer)
            }
            Direction::Note(Note::Collision | Note::Noise) => !in_search,
            Direction::Note(Note::Lost) => true,
            Direction::Note(Note::Opened(_) | Note::Baud(_) | Note::WakeUp(_) | Note::Echo) => return,
        };
        if is_problem || self.asked.is_some_and(|asked| asked.is_write) {
            self.mark(self.asked.map_or(line, |asked| asked.line));
            self.mark(line);
        }
    }

    fn mark(&mut self, line: usize) {
        self.bits.resize(self.bits.len().max(line / WORD + 1), 0);
        let (word, bit) = (&mut self.bits[line / WORD], 1 << (line % WORD));
        self.len += usize::from(*word & bit == 0);
        *word |= bit;
    }
}

/// Whether `request` may change a device. Choosing a port and lighting the optical diode are part of reading.
pub(crate) fn is_write(request: Request<'_>) -> bool {
    match request {
        Request::Initialize | Request::ReadAlarms | Request::Read | Request::Select(_) => false,
        Request::Data(payload) => {
            let command = m2::Command::parse(payload.bytes());
            !matches!(command, Some(m2::Command::SelectPort(_) | m2::Command::SelectPortOld(_)))
                && hydro::Config::parse(payload.bytes()) != Some(hydro::Config::UNCHANGED)
        }
        _ => true,
    }
}
