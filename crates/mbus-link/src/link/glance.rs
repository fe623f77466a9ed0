//! Reading with the fewest telegrams. An answer to REQ_UD2 lasts about as long as the answer window, so
//! hearing that window out for a second slave costs next to nothing.

use mbus_proto::{Address, FrameBuf, Request};

use super::Link;
use super::weigh::is_from;
use crate::heard::{Heard, more_follows};
use crate::line::{Reception, Until};
use crate::{Error, Result};

impl Link {
    /// One telegram from `address`, without a reset: a slave that counts frames may send any of its own.
    ///
    /// `None` unless the first try brings one clean answer, on a line that corrupts none; [`Self::open`] then finds out why. Fails with
    /// [`Error::Silence`] after as many unanswered tries as that makes.
    pub fn glance(&mut self, address: Address) -> Result<Option<FrameBuf>> {
        let (field, start) = (address.field(), self.now());
        if self.caution().corrupts {
            return Ok(None);
        }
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
                if !self.open_garbage(&request).is_empty() {
                    return Ok(None);
                }
                let reception = self.exchange(&request, Until::WireIsFree)?;
                if let Some(frame) = self.take_clean(&reception, field) {
                    return Ok(Some(frame));
                }
                (reception, [Request::Initialize.emit(field), request])
            }
        };
        if !is_silent(&first) || self.excuse(Some(address), start).is_some() {
            return Ok(None);
        }
        let mut silences = 1;
        for request in then.iter().cycle() {
            silences += 1;
            // An answer at the last moment is heard during the next try, if there is one.
            let is_last = !self.tries_again(silences, start);
            let reception =
                self.exchange(request, if is_last { Until::AllQuiet } else { Until::WireIsFree })?;
            if !is_silent(&reception) || reception.after_leftovers {
                return Ok(None);
            }
            if is_last {
                break;
            }
        }
        Err(Error::Silence)
    }

    /// The same without a retry, at an `address` that is still open.
    pub fn glance_again(&mut self, address: Address) -> Result<Option<FrameBuf>> {
        let (request, mut reception) = (self.read_request(address.field()), Reception::default());
        if self.caution().corrupts || !self.open_garbage(&request).is_empty() {
            return Ok(None);
        }
        self.insist(&request, |link| {
            reception = link.exchange(&request, Until::WindowEnds)?;
            Ok(reception.verdict())
        })?;
        Ok(self.take_clean(&reception, address.field()))
    }

    fn take_clean(&mut self, reception: &Reception, field: u8) -> Option<FrameBuf> {
        let Heard::Data(roll) = reception.verdict() else { return None };
        let frame = Some(roll.first).filter(|frame| is_from(frame, field))?;
        // As in `open`: a slave with more telegrams is to repeat this one.
        self.frame_count[usize::from(field)] ^= !more_follows(&frame);
        Some(frame).filter(|_| !reception.after_leftovers)
    }
}

fn is_silent(reception: &Reception) -> bool {
    reception.verdict() == Heard::Silence
}
