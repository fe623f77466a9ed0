//! The cross-check. A lost request or answer looks like an empty place, so each is asked a second time.
//!
//! Nobody should answer, so these requests need no answer window each: they go out in a row, and share one.

use std::time::Duration;

use mbus_proto::FrameBuf;

use super::Scanner;
use crate::Result;

/// A row that was answered is sent again in parts this long, to narrow the answer down.
const PART: usize = 8;

impl Scanner<'_> {
    /// Those of the seemingly empty `places` that have to be searched again: all, in a thorough scan.
    pub(super) fn recheck<T: Copy>(
        &mut self,
        places: &[T],
        request: impl Fn(T) -> FrameBuf,
        gap: Duration,
    ) -> Result<Vec<T>> {
        if self.thorough || places.is_empty() {
            return Ok(places.to_vec());
        }
        let mut is_answered =
            |places: &[T]| self.link.send_row(&places.iter().copied().map(&request).collect::<Vec<_>>(), gap);
        let mut suspects = Vec::new();
        if is_answered(places)? {
            for part in places.chunks(PART) {
                if part.len() == places.len() || is_answered(part)? {
                    suspects.extend(part);
                }
            }
        }
        Ok(suspects)
    }
}
