//! What gateways over TCP and UDP have in common.

use std::io::{self, ErrorKind};
use std::time::Duration;

use crate::{PortErrorKind, Result};

/// Long enough to report a refusal on the local network at once, short enough to need no cancelling.
pub(super) const FIRST_WAIT: Duration = Duration::from_millis(200);
/// For the gateway's packing timer. The network's round trips come on top.
pub(super) const LATENCY: Duration = Duration::from_millis(200);

/// Whether the port of this name is a gateway, in which the bus's rate is set and not by the master.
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

/// `timeout` as a socket takes it: a socket refuses a timeout of zero.
pub(super) fn read_timeout(timeout: Duration) -> Option<Duration> {
    Some(timeout.max(Duration::from_millis(1)))
}

pub(super) fn is_timeout(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted)
}
