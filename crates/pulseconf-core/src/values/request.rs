//! What a meter can be sent before each reading.

use mbus_proto::{FrameBuf, Request};

use crate::text;
use crate::text::Text;
use crate::values::typed::code;

/// A request that makes a meter send other or fresher values. There are no others, as they might change it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReadRequest {
    /// The application reset, perhaps with a subcode.
    Reset(Option<u8>),
    /// The control frame with CI B1.
    B1,
}

impl ReadRequest {
    /// Reads `reset`, `reset HH` or `B1`.
    pub fn parse(typed: &str) -> Result<Self, Text> {
        let lower = typed.to_lowercase();
        let subcode = |word: &str| {
            let digits = word.strip_prefix("0x").unwrap_or(word);
            code(&format!("0x{digits}")).filter(|_| digits.len() == 2)
        };
        match lower.split_whitespace().collect::<Vec<_>>()[..] {
            ["b1"] => Ok(Self::B1),
            ["reset"] => Ok(Self::Reset(None)),
            ["reset", word] if let Some(subcode) = subcode(word) => Ok(Self::Reset(Some(subcode))),
            _ => Err(text!("request-unknown", typed = typed)),
        }
    }

    pub(crate) fn text(self) -> Text {
        match self {
            Self::Reset(None) => "reset".into(),
            Self::Reset(Some(subcode)) => format!("reset {subcode:02X}").into(),
            Self::B1 => "B1".into(),
        }
    }

    /// The frame for an address that has just been opened, in the form that ista and Eastron show.
    pub(crate) fn emit(self, address: u8) -> FrameBuf {
        match self {
            Self::Reset(subcode) => {
                let reset = subcode.map_or(Request::ApplicationReset, Request::ApplicationResetWith);
                reset.emit(address).with_frame_count_bit(true)
            }
            Self::B1 => Request::emit_b1(address),
        }
    }
}
