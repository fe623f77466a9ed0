//! Asking a device only to see whether it answers, for a test of the line. The tally counts what happens.

use mbus_proto::{Address, Request};

use super::Link;
use crate::heard::Heard;
use crate::line::Until;
use crate::{Habit, Result};

/// What came of a [`Link::ping`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ping {
    /// How many requests were sent.
    pub requests: usize,
    /// Whether the last got one clean answer.
    pub is_answered: bool,
}

impl Link {
    /// Asks `address` until one clean answer comes, at most as often as the options say.
    ///
    /// A secondary address is only selected, which costs a battery next to nothing, unless it `reads` too. Any other
    /// address can only be read. Nothing is changed or reset.
    pub fn ping(&mut self, address: Address, reads: bool) -> Result<Ping> {
        let read = self.read_request(address.field());
        let Address::Secondary(selection) = address else { return self.ping_with(&read) };
        if reads {
            // A meter that pauses would stay selected beside the one that is read.
            self.calm()?;
        }
        let selected = self.ping_with(&Request::Select(selection).emit(address.field()))?;
        if !(reads && selected.is_answered) {
            return Ok(selected);
        }
        self.ping_with(&read).map(|read| Ping { requests: selected.requests + read.requests, ..read })
    }

    fn ping_with(&mut self, request: &[u8]) -> Result<Ping> {
        let mut ping = Ping::default();
        while !ping.is_answered && ping.requests < self.tries().into() {
            let heard = self.exchange(request, Until::FirstAnswer)?.verdict();
            ping = Ping { requests: ping.requests + 1, is_answered: heard.is_answer() };
            if heard == Heard::Babble {
                break;
            }
            if !ping.is_answered {
                self.head.note_failure();
            }
            // After a failure, a late answer may still come, or the meter may pause after an E5 that was lost.
            if ping.requests > 1 || !ping.is_answered {
                self.pause(Habit::Pause.longest())?;
            }
        }
        Ok(ping)
    }
}
