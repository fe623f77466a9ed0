//! The cross-check. A lost request or answer looks like an empty place, so each is asked a second time.
//!
//! Nobody should answer, so these requests need no answer window each: they go out in a row, and share one.
//! That is sooner than the standard allows, so each place has had a whole window before, and this only adds finds.

use std::time::Duration;

use mbus_proto::FrameBuf;

use super::scanner::Scanner;
use crate::Result;
use crate::heard::{is_glitch, is_stray};

/// A row that was answered is sent again in parts this long, to narrow the answer down.
const PART: usize = 8;
/// The line may make up so many bytes, and two more after each request.
const MOST_GLITCHES: usize = 16;

/// Places that have to be searched again.
pub(super) struct Suspects<T> {
    pub places: Vec<T>,
    /// How many of them seem to have been answered in a row.
    pub answered: usize,
    /// One was answered for certain. Later silence does not take that back.
    pub is_certain: bool,
}

impl Scanner<'_> {
    /// Asks the seemingly empty `places` again. In a thorough scan all are suspects.
    pub(super) fn recheck<T: Copy>(
        &mut self,
        places: &[T],
        request: impl Fn(T) -> FrameBuf,
        gap: Duration,
    ) -> Result<Vec<Suspects<T>>> {
        if self.thorough || places.is_empty() {
            return Ok(vec![Suspects { places: places.to_vec(), answered: 0, is_certain: false }]);
        }
        self.link.calm()?;
        self.selector.is_anyone_selected = false;
        let Some(all) = self.send_row(places, &request, gap)? else { return Ok(Vec::new()) };
        if places.len() <= PART {
            return Ok(vec![all]);
        }
        let mut parts = Vec::new();
        for part in places.chunks(PART) {
            parts.extend(self.send_row(part, &request, gap)?);
        }
        if all.answered > 0 && parts.iter().all(|part| part.answered == 0) {
            parts.push(all);
        }
        Ok(parts)
    }

    /// `None` if nothing came that a slave could have sent.
    fn send_row<T: Copy>(
        &mut self,
        places: &[T],
        request: impl Fn(T) -> FrameBuf,
        gap: Duration,
    ) -> Result<Option<Suspects<T>>> {
        self.check_time()?;
        let heard = self.link.send_row(&Vec::from_iter(places.iter().copied().map(request)), gap)?;
        let mut suspects = Suspects { places: places.to_vec(), answered: 0, is_certain: false };
        if let Some(bytes) = heard {
            let acks = bytes.iter().filter(|byte| **byte == 0xE5).count();
            let has_data = bytes.windows(4).any(|head| head[0] == 0x68 && head[3] == 0x68);
            let is_long = bytes.len() > MOST_GLITCHES + 2 * places.len();
            if is_stray(&bytes) && !is_long {
                return Ok(None);
            }
            // On a quiet line, other bytes are acknowledgements that overlap.
            let may_overlap =
                bytes.iter().any(|byte| !is_glitch(*byte)) && !self.link.caution().makes_up_bytes();
            suspects.is_certain = acks > 0 || has_data;
            suspects.answered = if has_data { 1 } else { acks.clamp(usize::from(may_overlap), places.len()) };
        }
        // The answer may still be coming.
        self.link.pause_after_row()?;
        self.has_missed_somebody |= suspects.answered > 0;
        Ok(Some(suspects))
    }
}
