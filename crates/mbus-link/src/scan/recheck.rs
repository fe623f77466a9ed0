//! The cross-check. A lost request or answer looks like an empty place, so each is asked a second time.
//!
//! Nobody should answer, so these requests need no answer window each: they go out in a row, and share one.
//! That is sooner than the standard allows, so each place has had a whole window before, and this only adds finds.

use std::time::Duration;

use mbus_proto::FrameBuf;

use super::scanner::Scanner;
use crate::Result;

/// A row that was answered is sent again in parts this long, to narrow the answer down.
const PART: usize = 8;

impl Scanner<'_> {
    /// Those of the seemingly empty `places` that have to be searched again: all, in a thorough scan. `None` if
    /// nothing was heard.
    pub(super) fn recheck<T: Copy>(
        &mut self,
        places: &[T],
        request: impl Fn(T) -> FrameBuf,
        gap: Duration,
    ) -> Result<Option<Vec<T>>> {
        if self.thorough || places.is_empty() {
            return Ok(Some(places.to_vec()).filter(|places| !places.is_empty()));
        }
        self.link.calm()?;
        self.selected = None;
        let mut is_answered =
            |places: &[T]| self.link.send_row(&places.iter().copied().map(&request).collect::<Vec<_>>(), gap);
        if !is_answered(places)? {
            return Ok(None);
        }
        let mut suspects = Vec::new();
        for part in places.chunks(PART) {
            if part.len() == places.len() || is_answered(part)? {
                suspects.extend(part);
            }
        }
        Ok(Some(suspects))
    }
}
