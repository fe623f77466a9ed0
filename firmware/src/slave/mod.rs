//! The M-Bus slave: which inputs a frame reaches, and what they reply. Data records are left to one
//! module per family. A telegram in a form that the manual does not show is acknowledged and ignored.

pub(crate) mod damage;
mod hri;
mod hydro;
mod m1;
mod m2;

use mbus_proto::family::{Damage, WRITE_PROTECTED};
use mbus_proto::record::Records;
use mbus_proto::{Address, Control, Frame, FrameBuf, Header, Request, Selection};

use crate::adapter::MAX_INPUTS;
use crate::model::Family;
use crate::{Adapter, Input, Model};

/// The way a frame comes in, and its reply goes out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interface {
    /// The two-wire bus.
    Bus,
    /// A reading head, which an M1 and an IZAR lack. Waking the device is the link layer's business.
    Optical,
}

/// What an adapter sends after a frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(clippy::large_enum_variant, reason = "there is no heap")]
pub enum Reply {
    /// Nothing.
    Silence,
    /// One frame.
    Frame(FrameBuf),
    /// Two or more of its slaves send at the same time.
    Collision(heapless::Vec<FrameBuf, MAX_INPUTS>),
    /// Two E5, one after the other: how a HYDRO-PORT or IZAR imitates a collision.
    DoubleAck,
}

impl FromIterator<FrameBuf> for Reply {
    fn from_iter<I: IntoIterator<Item = FrameBuf>>(frames: I) -> Self {
        let mut frames: heapless::Vec<_, MAX_INPUTS> = frames.into_iter().take(MAX_INPUTS).collect();
        if frames.len() > 1 {
            Self::Collision(frames)
        } else {
            frames.pop().map_or(Self::Silence, Self::Frame)
        }
    }
}

/// What the slave remembers between frames, but not over a power cut.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Session {
    /// The inputs that answer at 253.
    selected: Inputs,
    /// The port that answers at 254.
    port: usize,
    /// Whether a HYDRO-PORT's transmit diode is on.
    diode: bool,
    access: [u8; MAX_INPUTS],
}

/// A set of inputs, one bit each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Inputs(u8);

impl Inputs {
    const NONE: Self = Self(0);

    fn only(index: usize) -> Self {
        Self(1 << index)
    }

    fn iter(self) -> impl Iterator<Item = usize> {
        (0..MAX_INPUTS).filter(move |index| self.0 >> index & 1 == 1)
    }
}

/// Whether the frame holds bytes that are no part of the request: fillers, or data behind a bare command.
fn is_padded(frame: &Frame<'_>, request: Request<'_>) -> bool {
    match (*frame, request) {
        (Frame::Long { data, .. }, Request::Data(_)) => records_len(data) != data.len(),
        (Frame::Long { data, .. }, Request::Freeze | Request::ApplicationReset) => !data.is_empty(),
        _ => false,
    }
}

/// How many of the bytes belong to whole records.
fn records_len(data: &[u8]) -> usize {
    Records::new(data).flatten().map(|record| record.key().len() + record.data().len()).sum()
}

impl Adapter {
    /// Acts on a frame that was received without error, at one of [`Model::bauds`].
    pub fn handle(&mut self, frame: &Frame<'_>, interface: Interface) -> Reply {
        let optical = interface == Interface::Optical;
        let deaf = optical && matches!(self.model, Model::PadPulsM1 | Model::IzarPort);
        let Some((control, address)) = frame.control_and_address().filter(|_| !deaf) else {
            return Reply::Silence;
        };
        let reached = self.reached(address);
        let reply = match Request::parse(frame) {
            Some(Request::Select(selection)) if address == Address::SELECTED => self.select(selection),
            Some(Request::Initialize) if address == Address::SELECTED => {
                self.deselect();
                self.acknowledge(reached)
            }
            _ if reached == Inputs::NONE => Reply::Silence,
            Some(Request::Read) if address == Address::BROADCAST => Reply::Silence,
            Some(Request::Read) => reached.iter().filter_map(|index| self.answer(index, address)).collect(),
            Some(Request::SetBaud(baud))
                if !self.model.bauds().contains(&baud) && self.model.family() != Family::Hydro =>
            {
                Reply::Silence
            }
            Some(request) => {
                if !is_padded(frame, request) {
                    self.obey(request, reached, address, interface);
                }
                self.acknowledge(reached)
            }
            // An acknowledgement only says that the frame arrived, not that it was understood.
            None if control.is(Control::SND_UD) && matches!(frame, Frame::Long { .. }) => {
                self.acknowledge(reached)
            }
            None => Reply::Silence,
        };
        let dark = optical && self.model == Model::HydroPort && !self.session.diode;
        if dark || address == Address::BROADCAST { Reply::Silence } else { reply }
    }

    /// The inputs that take this A field for their own.
    fn reached(&self, address: u8) -> Inputs {
        match address {
            Address::SELECTED => self.session.selected,
            Address::ANY | Address::BROADCAST => Inputs::only(self.session.port),
            _ => self.as_slaves(self.matching(|input| input.primary.get() == address)),
        }
    }

    fn matching(&self, test: impl Fn(&Input) -> bool) -> Inputs {
        Inputs(self.inputs().iter().rev().fold(0, |bits, input| bits << 1 | u8::from(test(input))))
    }

    /// The inputs of a HYDRO-PORT or IZAR are one slave, for which the first one speaks.
    fn as_slaves(&self, inputs: Inputs) -> Inputs {
        if self.model.family() == Family::Hydro && inputs != Inputs::NONE { Inputs::only(0) } else { inputs }
    }

    fn acknowledge(&self, inputs: Inputs) -> Reply {
        self.as_slaves(inputs).iter().map(|_| FrameBuf::ack()).collect()
    }

    fn select(&mut self, selection: Selection) -> Reply {
        self.session.selected = self.matching(|input| selection.matches(&self.secondary(input)));
        match self.session.selected.iter().count() {
            0 => self.deselect(),
            2 if self.model.family() == Family::Hydro => return Reply::DoubleAck,
            _ => {}
        }
        self.acknowledge(self.session.selected)
    }

    fn deselect(&mut self) {
        (self.session.selected, self.session.diode) = (Inputs::NONE, false);
    }

    fn obey(&mut self, request: Request<'_>, reached: Inputs, address: u8, interface: Interface) {
        match (request, self.model.family()) {
            (Request::Initialize, _) => self.session.diode = false,
            (Request::Freeze, Family::M2) => self.freeze(),
            (Request::ApplicationReset, Family::Hri) => self.session.access = Default::default(),
            (Request::ApplicationResetWith(subcode), Family::M2) => m2::reset(self, subcode, reached),
            (Request::Data(data), Family::M2) => m2::obey(self, data.bytes(), reached, address),
            (Request::Data(data), Family::M1) => m1::obey(self, data.bytes()),
            (Request::Data(data), Family::Hydro) => hydro::obey(self, data.bytes(), interface),
            (Request::Data(data), Family::Hri) => hri::obey(self, data.bytes()),
            _ => {}
        }
    }

    /// Changes an input for the master, which mends a storage error. `change` clears the damage of the
    /// fields that it supplies.
    fn configure(&mut self, index: usize, change: impl FnOnce(&mut Input, &mut Damage)) {
        let mut damage = self.damage;
        let Some(its_damage) = damage.get_mut(index) else { return };
        if self.preset(index, |input| change(input, its_damage)).is_ok() {
            (self.state.storage_error, self.damage) = (false, damage);
        }
    }

    fn answer(&mut self, index: usize, address: u8) -> Option<FrameBuf> {
        let input = self.state.inputs.get(index)?;
        let access = self.session.access.get_mut(index)?;
        *access = access.wrapping_add(1);
        let flag = |set: bool, bit: u8| if set { bit } else { 0 };
        let header = Header {
            access: *access,
            primary: input.primary.get(),
            secondary: self.secondary(input),
            status: flag(self.state.protected, WRITE_PROTECTED)
                | flag(self.state.storage_error, Header::PERMANENT_ERROR),
            signature: 0,
        };
        let answer = match self.model.family() {
            Family::M2 => m2::answer(self, header, index),
            Family::M1 => m1::answer(header, input),
            Family::Hydro => hydro::answer(self, header, index, address),
            Family::Hri => Some(hri::answer(header, input, self.serial)),
        }?;
        let [_, second, ..] = self.damage;
        damage::spoil(&answer, [*self.damage.get(index)?, second])
    }
}
