//! What carries the bytes: a serial port, a gateway, or a simulated bus.

mod format;
mod lock;
mod network;
mod serial;
mod tcp;
mod telnet;
mod udp;

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use mbus_proto::Baud;

use crate::{PortErrorKind, Result};
pub use network::is_gateway;
pub use serial::{PortInfo, ports};

/// The parity of a character with eight data bits and one stop bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    /// For telegrams.
    Even,
    /// For the optical wake-up.
    None,
}

impl Parity {
    /// The bits of one character on the wire.
    pub const fn character_bits(self) -> u32 {
        match self {
            Self::Even => 11,
            Self::None => 10,
        }
    }
}

/// A byte stream and its clock. A new one is at 2400 baud with even parity.
pub trait Transport: Send {
    /// The name that it was opened by.
    fn name(&self) -> &str;

    /// Sets the format of the following characters.
    fn configure(&mut self, baud: Baud, parity: Parity) -> Result<()>;

    /// Waits up to `timeout` for the connection, making it anew if it broke and can be. An error is final.
    fn ready(&mut self, timeout: Duration) -> Result<bool>;

    /// Queues all of `bytes`, once. It may return before they have left.
    fn write(&mut self, bytes: &[u8]) -> Result<()>;

    /// Takes what has arrived, waiting up to `timeout` for the first byte; 0 if none came.
    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize>;

    /// The time since any fixed moment.
    fn now(&self) -> Duration;

    /// How much later than on the wire an answer may arrive. The default is for a USB adapter, which
    /// holds bytes back for up to 16 ms and takes a millisecond each way.
    fn latency(&self) -> Duration {
        Duration::from_millis(18)
    }
}

/// The clock of all real ports, so that what was learnt of a bus holds when its port is opened anew.
fn now() -> Duration {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}

/// Opens a serial port, a pseudo-terminal, or the gateway at `tcp://host:port` or `udp://host:port`.
///
/// The port is locked against other masters on this computer until it is dropped.
///
/// A gateway that is slow to accept is connected to in the background, so that the wait can be cancelled:
/// the link's first operation then reports the outcome.
pub fn open(name: &str) -> Result<Box<dyn Transport>> {
    let name = name.trim();
    match name.split_once("://") {
        Some((scheme, address)) if scheme.eq_ignore_ascii_case("tcp") => {
            Ok(Box::new(tcp::Gateway::open(name, address)?))
        }
        Some((scheme, address)) if scheme.eq_ignore_ascii_case("udp") => {
            Ok(Box::new(udp::Gateway::open(name, address)?))
        }
        None if !name.is_empty() => Ok(Box::new(serial::Serial::open(name)?)),
        _ => {
            Err(PortErrorKind::BadName.at(name, "expected a serial port, tcp://host:port or udp://host:port"))
        }
    }
}
