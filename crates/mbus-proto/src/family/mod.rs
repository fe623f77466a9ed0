//! One module per device family, each with both directions of its telegrams.
//!
//! An `Answer` parses only if maker, version and records all fit the family. Records are found by
//! their DIF and VIF, so an answer may hold further ones. `parse` wants every value in range;
//! `salvage` takes a damaged answer too, and says which values it could not read.

mod damage;
pub mod hri;
pub mod hydro;
pub mod m1;
pub mod m2;
pub mod standard;

use crate::record::Record;
use crate::{FrameBuf, Response};
pub use damage::Damage;

/// DIF and VIF of a new primary address.
const PRIMARY: [u8; 2] = [0x01, 0x7A];
/// DIF and VIF of a whole secondary address.
const SECONDARY: [u8; 2] = [0x07, 0x79];
/// The DIF of Relay's tail of manufacturer data.
const TAIL: [u8; 1] = [Record::MANUFACTURER];
/// The tail that turns on a PadPuls's write protection.
const PROTECT: [u8; 2] = [Record::MANUFACTURER, 0x55];

/// The status bit of a write-protected PadPuls.
pub const WRITE_PROTECTED: u8 = 0x80;

/// The data of the first record that has this key.
fn find<const N: usize>(response: &Response<'_>, key: &[u8]) -> Option<[u8; N]> {
    response.records().flatten().find(|record| record.key() == key)?.array()
}

fn counter<const N: usize>(record: &Record<'_>, dib: &[u8]) -> Option<(crate::Unit, [u8; N])> {
    let &[vif] = record.key().strip_prefix(dib)? else { return None };
    Some((crate::Unit::from_vif(vif)?, record.array()?))
}

fn protect(address: u8) -> FrameBuf {
    FrameBuf::send_data(address, |out| out.put(&PROTECT))
}

#[cfg(test)]
mod check {
    use crate::{Frame, Request, Response, hex};

    /// The records of a SND_UD.
    pub fn data(text: &str) -> Vec<u8> {
        let bytes = hex(text);
        let Some(Request::Data(payload)) = Request::parse(&Frame::parse(&bytes).unwrap()) else { panic!() };
        payload.bytes().to_vec()
    }

    pub fn response(text: &str) -> Response<'static> {
        Response::parse(&Frame::parse(hex(text).leak()).unwrap()).unwrap()
    }
}
