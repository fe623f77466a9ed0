//! How long to listen. What has come so far decides how long to wait for more.

use std::time::Duration;

use mbus_proto::{Frame, Piece, Pieces, Request};

use super::{FRAME_GAP, Line, POLL, REST_BITS, Reception, Until};
use crate::heard::{Heard, find_echo, is_unfinished, more_follows, telegrams};
use crate::log::clock;
use crate::{Direction, Entry, Error, Note, PortErrorKind, Result, Telegrams};

/// Bytes that form no frame do not say how many will follow. They count as over after a pause this long.
const GARBAGE_GAP: Duration = Duration::from_millis(40);
/// A meter that sends its telegrams unasked may pause this long between two.
const ROLL_GAP: Duration = Duration::from_secs(1);
/// How long a USB adapter holds received bytes back.
const HELD_BACK: Duration = Duration::from_millis(16);
/// More bytes than an echo and two of the longest answers: the line is not going to go quiet.
const BABBLE_BYTES: usize = 4 * Frame::MAX_LEN;

/// When to give up on a line that does not go quiet. Each further valid telegram puts that off.
struct Limit {
    time: Duration,
    bytes: usize,
    telegrams: usize,
}

impl Line {
    /// Receives until `until` is met or the window closes at `end`, and takes out the echo of `sent`.
    pub(super) fn collect(
        &mut self,
        reception: &mut Reception,
        sent: &[u8],
        mut end: Duration,
        until: Until,
    ) -> Result<()> {
        let mut limit =
            Limit { time: end.saturating_add(self.longest_burst()), bytes: BABBLE_BYTES, telegrams: 0 };
        let mut deadline = Some(end.saturating_sub(self.head_start(until)).max(reception.goes_on_by));
        while let Some(time) = deadline
            && self.receive(reception, time)?
        {
            // One burst of bytes.
            loop {
                // A late echo shows that the request was late on the wire too.
                if self.take_out_echo(reception, sent) && end == self.busy_until {
                    end = end.max(reception.last + self.window() - self.allowance());
                }
                reception.endless = self.is_over(&mut limit, reception);
                if reception.endless
                    || !self.receive(reception, reception.last + self.baud.bits(REST_BITS))?
                {
                    break;
                }
            }
            reception.foreign_at = self.find_foreign(&reception.bytes);
            deadline = self.next_deadline(reception, end, until).filter(|_| !reception.endless);
        }
        Ok(())
    }

    /// Until when to wait for another burst; `None` if the listening is done.
    fn next_deadline(&self, reception: &Reception, end: Duration, until: Until) -> Option<Duration> {
        let quiet = reception.last + self.baud.bits(REST_BITS) + self.transport.latency() + self.extra_wait;
        let heard = Heard::judge(&reception.bytes);
        let stops_at_a_sign = matches!(until, Until::FirstSign | Until::SignOrFreeWire);
        Some(match heard {
            _ if self.may_roll_on(&heard, &reception.bytes) => {
                end.max(reception.last + self.allowance() + ROLL_GAP)
            }
            _ if is_unfinished(&reception.bytes) => end.max(reception.last + self.window() + FRAME_GAP),
            // The answer to another master's request has to pass too.
            _ if reception.foreign_at.is_some() && !reception.ends_with_answer() => {
                end.max(reception.last + self.window())
            }
            Heard::Silence => end.saturating_sub(self.head_start(until)),
            Heard::Ack | Heard::Data(_) if stops_at_a_sign || until == Until::FirstAnswer => return None,
            // Bytes behind the frame may be the first of another.
            Heard::Data(roll)
                if matches!(until, Until::WindowEnds | Until::WireIsFree)
                    && reception.bytes.ends_with(&roll.first) =>
            {
                end
            }
            Heard::Ack | Heard::Data(_) | Heard::Stray => end.max(quiet),
            _ if stops_at_a_sign => quiet,
            _ => end.max(quiet + GARBAGE_GAP),
        })
    }

    /// Whether a meter may be sending its telegrams unasked, and have more. Asking now would bring one from the middle.
    fn may_roll_on(&self, heard: &Heard, bytes: &[u8]) -> bool {
        match heard {
            Heard::Data(roll) => {
                (self.is_optical || !roll.unasked.is_empty())
                    && more_follows(roll.unasked.last().unwrap_or(&roll.first))
            }
            Heard::Garbled(_) => self.is_optical || telegrams(bytes).last().is_some_and(more_follows),
            _ => false,
        }
    }

    /// How much sooner than the window a silence may end.
    fn head_start(&self, until: Until) -> Duration {
        match until {
            Until::WireIsFree | Until::SignOrFreeWire => HELD_BACK + self.characters(1),
            _ => Duration::ZERO,
        }
    }

    fn longest_burst(&self) -> Duration {
        self.characters(Frame::MAX_LEN * 3 / 2) + 4 * FRAME_GAP + self.window()
    }

    fn is_over(&self, limit: &mut Limit, reception: &Reception) -> bool {
        if self.now() <= limit.time && reception.bytes.len() <= limit.bytes {
            return false;
        }
        let count = telegrams(&reception.bytes).len();
        if count <= limit.telegrams || count > 2 * Telegrams::MAX || reception.foreign_at.is_some() {
            return true;
        }
        let time = self.now() + self.longest_burst() + ROLL_GAP;
        *limit = Limit { time, bytes: reception.bytes.len() + BABBLE_BYTES, telegrams: count };
        false
    }

    /// Removes the echo of `sent` and of the zeros ahead of it, and says whether the echo has just become whole.
    fn take_out_echo(&mut self, reception: &mut Reception, sent: &[u8]) -> bool {
        if reception.has_echo || sent.is_empty() {
            return false;
        }
        // Stray light may have changed some of the zeros. They end where a frame can start.
        let starts_frame = |byte: &&u8| matches!(byte, 0x10 | 0x68 | 0xE5);
        let zeros =
            reception.bytes.iter().take(self.zeros_to_echo).take_while(|it| !starts_frame(it)).count();
        reception.remove(0..zeros);
        self.zeros_to_echo -= zeros;

        let Some(at) = find_echo(&reception.bytes, sent) else { return false };
        reception.remove(at..at + sent.len());
        self.log.push(Entry::now(Direction::Note(Note::Echo), sent));
        (reception.has_echo, reception.first) = (true, None);
        true
    }

    /// Where in `bytes` the first valid request starts that cannot be our own echo.
    pub(super) fn find_foreign(&self, bytes: &[u8]) -> Option<usize> {
        let is_ours = |frame: &[u8]| {
            self.recent.iter().any(|(_, sent)| sent.windows(frame.len()).any(|part| part == frame))
        };
        let mut at = 0;
        for piece in Pieces::new(bytes) {
            if matches!(piece, Piece::Frame(frame, bytes) if Request::parse(&frame).is_some() && !is_ours(bytes))
            {
                return Some(at);
            }
            at += piece.bytes().len();
        }
        None
    }

    /// Adds the next bytes to `reception`; `false` if none have come by `deadline`.
    pub(super) fn receive(&mut self, reception: &mut Reception, deadline: Duration) -> Result<bool> {
        let mut buffer = [0; Frame::MAX_LEN];
        loop {
            self.cancel.check()?;
            match self.transport.read(&mut buffer, deadline.saturating_sub(self.now()).min(POLL)) {
                Ok(0) if self.now() >= deadline => return Ok(false),
                Ok(0) => {}
                Ok(count) => {
                    reception.push(buffer.get(..count).unwrap_or(&buffer), self.now());
                    reception.first.get_or_insert_with(clock::now);
                    return Ok(true);
                }
                Err(Error::Port(error)) if error.kind == PortErrorKind::Lost && !reception.interrupted => {
                    self.note(Note::Lost);
                    self.connect().map_err(|again| match &again {
                        Error::Port(port) if port.kind != PortErrorKind::Busy => error.into(),
                        _ => again,
                    })?;
                    self.note(Note::Opened(self.transport.name().to_owned()));
                    reception.interrupted = true;
                }
                Err(error) => return Err(error),
            }
        }
    }
}
