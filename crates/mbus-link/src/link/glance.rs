//! Reading with the fewest telegrams. An answer to REQ_UD2 lasts about as long as the answer window, so
//! hearing that window out for a second slave costs next to nothing.

use mbus_proto::{Address, FrameBuf, Request};

use super::{Link, data, more_follows};
use crate::heard::Heard;
use crate::line::{Reception, Until};
use crate::{Error, Result};

impl Link {
    /// One telegram from `address`, without a reset: a slave that counts frames may send any of its own.
    ///
    /// `None` unless the first try brings one clean answer; [`Self::open`] then finds out why. Fails with
    /// [`Error::Silence`] after as many unanswered tries as that makes.
    pub fn glance(&mut self, address: Address) -> Result<Option<FrameBuf>> {
        let (field, start) = (address.field(), self.now());
        let (first, then) = match address {
            Address::Secondary(selection) => {
                let select = Request::Select(selection).emit(field);
                let reception = self.exchange(&select, Until::FirstAnswer)?;
                if reception.verdict() == Heard::Ack {
                    return self.glance_again(address);
                }
                (reception, [select.clone(), select])
            }
            _ => {
                let request = self.read_request(field);
                let reception = self.exchange(&request, Until::WireIsFree)?;
                if let Some(frame) = self.take_clean(&reception, field) {
                    return Ok(Some(frame));
                }
                (reception, [Request::Initialize.emit(field), request])
            }
        };
        if first.verdict() != Heard::Silence || self.excuse(Some(address), start).is_some() {
            return Ok(None);
        }
        let retries = usize::from(self.options.retries.max(1));
        for (request, left) in then.iter().cycle().zip((0..retries).rev()) {
            // An answer at the last moment is heard during the next try, if there is one.
            let until = if left > 0 { Until::WireIsFree } else { Until::AllQuiet };
            let reception = self.exchange(request, until)?;
            if reception.verdict() != Heard::Silence || reception.after_leftovers {
                return Ok(None);
            }
        }
        Err(Error::Silence)
    }

    /// The same without a retry, at an `address` that is still open.
    pub fn glance_again(&mut self, address: Address) -> Result<Option<FrameBuf>> {
        let (request, mut reception) = (self.read_request(address.field()), Reception::default());
        self.insist(&request, |link| {
            reception = link.exchange(&request, Until::WindowEnds)?;
            Ok(reception.verdict())
        })?;
        Ok(self.take_clean(&reception, address.field()))
    }

    fn take_clean(&mut self, reception: &Reception, field: u8) -> Option<FrameBuf> {
        let frame = data(&reception.verdict(), field)?;
        // As in `open`: a slave with more telegrams is to repeat this one.
        self.frame_count[usize::from(field)] ^= !more_follows(&frame);
        Some(frame).filter(|_| !reception.after_leftovers)
    }
}
