//! What a master can ask of any slave.

use crate::{Baud, Control, Frame, FrameBuf, SecondaryAddress, Selection, ci};

/// A request, without its address and frame count bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request<'a> {
    /// SND_NKE. At 253 it ends a selection.
    Initialize,
    /// REQ_UD1.
    ReadAlarms,
    /// REQ_UD2.
    Read,
    /// Selects the slaves that match, and deselects all others. Sent to 253.
    Select(Selection),
    /// Application reset.
    ApplicationReset,
    /// Stores the counters as due-date values.
    Freeze,
    /// Switches the baud rate, after acknowledging at the old one.
    SetBaud(Baud),
    /// SND_UD with data records, which a module of [`crate::family`] builds and reads.
    Data(Payload<'a>),
    /// Application reset with a subcode. Its high nibble chooses the kind of answer, the low one a telegram.
    ApplicationResetWith(u8),
}

/// The records of a received SND_UD. Only parsing makes one, so it always fits a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Payload<'a>(&'a [u8]);

impl<'a> Payload<'a> {
    /// The bytes behind the CI field.
    pub fn bytes(self) -> &'a [u8] {
        self.0
    }
}

impl<'a> Request<'a> {
    /// `None` for a frame that is not one of these requests.
    pub fn parse(frame: &Frame<'a>) -> Option<Self> {
        match *frame {
            Frame::Short { control, .. } if control.is(Control::SND_NKE) => Some(Self::Initialize),
            Frame::Short { control, .. } if control.is(Control::REQ_UD1) => Some(Self::ReadAlarms),
            Frame::Short { control, .. } if control.is(Control::REQ_UD2) => Some(Self::Read),
            Frame::Long { control, ci, data, .. } if control.is(Control::SND_UD) => match ci {
                ci::APPLICATION_RESET => Some(match *data {
                    [subcode] => Self::ApplicationResetWith(subcode),
                    _ => Self::ApplicationReset,
                }),
                ci::SEND_DATA => (data.len() <= Frame::MAX_DATA).then_some(Self::Data(Payload(data))),
                ci::SELECT => Some(Self::Select(Selection(SecondaryAddress::parse(data.try_into().ok()?)))),
                ci::FREEZE => Some(Self::Freeze),
                _ => Baud::from_ci(ci).map(Self::SetBaud),
            },
            _ => None,
        }
    }

    /// The control frame with CI B1, which some meters want before a reading.
    #[doc(hidden)]
    pub fn emit_b1(address: u8) -> FrameBuf {
        FrameBuf::long(Control::SND_UD, address, 0xB1, |_| {})
    }

    /// The frame for the A field `address`, with the frame count bit clear.
    pub fn emit(&self, address: u8) -> FrameBuf {
        let send = |ci: u8, data: &[u8]| FrameBuf::long(Control::SND_UD, address, ci, |out| out.put(data));
        match self {
            Self::Initialize => FrameBuf::short(Control::SND_NKE, address),
            Self::ReadAlarms => FrameBuf::short(Control::REQ_UD1, address),
            Self::Read => FrameBuf::short(Control::REQ_UD2, address),
            Self::Select(selection) => send(ci::SELECT, &selection.0.emit()),
            Self::ApplicationReset => send(ci::APPLICATION_RESET, &[]),
            Self::ApplicationResetWith(subcode) => send(ci::APPLICATION_RESET, &[*subcode]),
            Self::Freeze => send(ci::FREEZE, &[]),
            Self::SetBaud(baud) => send(baud.ci(), &[]),
            Self::Data(payload) => send(ci::SEND_DATA, payload.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::m2;
    use crate::{Id, hex};

    #[test]
    fn the_worked_telegrams_hold_in_both_directions() {
        let select = Request::Select(Selection::by_id(Id(0x1234_5678)));
        for (request, address, text) in [
            (Request::Initialize, 254, "10 40 FE 3E 16"),
            (Request::Read, 254, "10 5B FE 59 16"),
            (Request::Initialize, 253, "10 40 FD 3D 16"),
            (select, 253, "68 0B 0B 68 53 FD 52 78 56 34 12 FF FF FF FF B2 16"),
            (Request::ApplicationReset, 254, "68 03 03 68 53 FE 50 A1 16"),
            (Request::ApplicationResetWith(m2::SHORT_ANSWER), 6, "68 04 04 68 53 06 50 20 C9 16"),
            (Request::ApplicationResetWith(m2::LONG_ANSWER), 6, "68 04 04 68 53 06 50 30 D9 16"),
            (Request::ApplicationResetWith(m2::ERASE_MONTHS), 6, "68 04 04 68 53 06 50 80 29 16"),
            (Request::SetBaud(Baud::B9600), 7, "68 03 03 68 53 07 BD 17 16"),
            (Request::Freeze, 255, "68 03 03 68 53 FF 54 A6 16"),
        ] {
            assert_eq!(request.emit(address).to_string(), text);
            assert_eq!(Request::parse(&Frame::parse(&hex(text)).unwrap()), Some(request));
        }
    }
}
