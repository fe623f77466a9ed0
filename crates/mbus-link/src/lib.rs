//! The M-Bus master: ports, timing, retries, the optical head, the scan, the line's tally and the traffic log.
//!
//! A [`Link`] takes its time from its [`Transport`], so all of it runs on a virtual clock in tests.

mod cancel;
mod error;
mod heard;
mod line;
mod link;
mod log;
mod optical;
mod scan;
mod tally;
mod transport;

pub use cancel::Cancel;
pub use error::{Error, PortError, PortErrorKind, Result};
pub use link::{Attempt, Habit, Habits, Link, News, Options, Ping, Telegrams};
pub use log::{Direction, Entry, Log, Note};
pub use optical::{BadOptical, Optical};
pub use scan::{Found, Problem, ProblemKind, Scan, ScanEvent, ScanMethod, ScanOptions};
pub use tally::{Cause, DeviceTally, Tally};
pub use transport::{Parity, PortInfo, Transport, is_gateway, open, ports};
