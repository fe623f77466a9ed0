//! What gateways over TCP and UDP have in common.

use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

use crate::{PortErrorKind, Result};

/// How long opening waits for the connection. A refusal on the local network is reported within this time,
/// and the wait is too short to need cancelling.
pub(super) const FIRST_WAIT: Duration = Duration::from_millis(200);
/// Allows for a gateway that collects bytes before it sends a packet. The network's round trips come on
/// top.
pub(super) const LATENCY: Duration = Duration::from_millis(200);

/// How often a socket is looked at while an answer is awaited.
const POLL: Duration = Duration::from_millis(1);

/// Whether the port of this name is a gateway. A gateway has its own setting for the baud rate, which the
/// master cannot change.
pub fn is_gateway(name: &str) -> bool {
    name.contains("://")
}

/// Splits the `address` behind the scheme of the port `name`.
pub(super) fn host_and_port(name: &str, address: &str) -> Result<(String, u16)> {
    address
        .trim_end_matches('/')
        .rsplit_once(':')
        .and_then(|(host, port)| Some((host.trim_matches(['[', ']']).to_owned(), port.parse().ok()?)))
        .filter(|(host, port)| !host.is_empty() && *port != 0)
        .ok_or_else(|| PortErrorKind::BadName.at(name, "expected host:port"))
}

/// Why a gateway could not be opened.
pub(super) fn cause(error: &io::Error) -> PortErrorKind {
    if error.kind() == ErrorKind::ResourceBusy { PortErrorKind::Busy } else { PortErrorKind::Unreachable }
}

/// Tries `receive` on a socket that does not block, until it brings something or `timeout` has passed. The socket's
/// own timeout is no use: after one, Windows calls its state indeterminate.
pub(super) fn poll(
    timeout: Duration,
    mut receive: impl FnMut() -> io::Result<usize>,
) -> io::Result<Option<usize>> {
    let start = Instant::now();
    loop {
        match receive() {
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
            outcome => return outcome.map(Some),
        }
        match timeout.saturating_sub(start.elapsed()) {
            Duration::ZERO => return Ok(None),
            left => std::thread::sleep(left.min(POLL)),
        }
    }
}
