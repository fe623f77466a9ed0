//! A cancel ends the listening, but not the answer. Its two parts are put together again, so that the log
//! calls only those frames broken that were broken on the wire.

use std::time::Duration;

use super::{FRAME_GAP, Line, Reception, Until};
use crate::heard::{is_stray, is_unfinished};
use crate::{Direction, Entry, Error, Note, Result};

/// What was under way when the listening was cancelled.
#[derive(Default)]
pub(super) struct Cut {
    /// The request, whose echo may still come.
    sent: Vec<u8>,
    /// The start of an unfinished frame.
    head: Vec<u8>,
    /// When the last of it came.
    last: Duration,
    /// The rest cannot be judged: it is the wake-up's own light, or the port's format has changed since.
    pub(super) is_spoilt: bool,
}

impl Cut {
    pub(super) fn spoilt() -> Self {
        Self { is_spoilt: true, ..Self::default() }
    }
}

impl Line {
    /// Logs what has come by a cancel, and keeps what [`Self::resume`] needs.
    pub(super) fn cut_short(&mut self, sent: &[u8], reception: &Reception, is_spoilt: bool) {
        let mut cut = Cut { sent: sent.to_vec(), head: Vec::new(), last: reception.last, is_spoilt };
        if is_spoilt || is_unfinished(&reception.bytes) {
            self.note_cut(&reception.bytes);
            cut.head.clone_from(&reception.bytes);
        } else {
            self.record(reception);
        }
        self.cut = Some(cut);
    }

    /// Listens until `end`, and to the end of what the cancel has `cut`.
    pub(super) fn resume(&mut self, cut: Cut, end: Duration) -> Result<Reception> {
        let mut reception = Reception::default();
        reception.push(&cut.head, cut.last);
        if !reception.bytes.is_empty() {
            reception.goes_on_by = cut.last + self.window() + FRAME_GAP;
        }
        let outcome = self.collect(&mut reception, &cut.sent, end, Until::WindowEnds);
        match outcome {
            Err(Error::Cancelled) => self.cut_short(&cut.sent, &reception, cut.is_spoilt),
            _ if cut.is_spoilt && !reception.verdict().is_answer() => self.note_cut(&reception.bytes),
            _ => self.record(&reception),
        }
        outcome.map(|()| reception)
    }

    fn note_cut(&self, bytes: &[u8]) {
        if !is_stray(bytes) {
            self.log.push(Entry::now(Direction::Note(Note::NoAnswer), bytes));
        }
    }
}
