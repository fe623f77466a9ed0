//! Serial ports and pseudo-terminals.

use std::io::{self, Read, Write};
use std::path::Path;
use std::time::Duration;

use mbus_proto::Baud;
use serialport::{ErrorKind, SerialPort, SerialPortType};

use super::format::{Format, power};
use super::{Parity, Transport};
use crate::{Error, PortErrorKind, Result};

/// Windows counts whole milliseconds, and does not define what a timeout of 0 does.
const SHORTEST_TIMEOUT: Duration = Duration::from_millis(if cfg!(windows) { 1 } else { 0 });
/// Windows may block a write until it has left, which takes the longest frame 9.6 s at 300 baud.
const WRITE_TIMEOUT: Duration = Duration::from_secs(12);

/// A serial port of this computer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PortInfo {
    /// What [`crate::open`] takes.
    pub name: String,
    /// The USB adapter's own name.
    pub description: Option<String>,
}

/// The serial ports, USB adapters first. Empty if the system cannot list them.
pub fn ports() -> Vec<PortInfo> {
    // Without this directory, as in some containers, serialport panics.
    if cfg!(target_os = "linux") && Path::new("/sys/class/tty").read_dir().is_err() {
        return Vec::new();
    }
    arrange(serialport::available_ports().unwrap_or_default().into_iter().map(|port| PortInfo {
        name: port.port_name,
        description: match port.port_type {
            SerialPortType::UsbPort(usb) => {
                usb.product.or(usb.manufacturer).or(Some(format!("USB {:04x}:{:04x}", usb.vid, usb.pid)))
            }
            _ => None,
        },
    }))
}

/// Sorts COM9 before COM10, and drops the dial-in twin that macOS lists beside each `/dev/cu.` port.
fn arrange(ports: impl Iterator<Item = PortInfo>) -> Vec<PortInfo> {
    let mut ports: Vec<_> = ports.filter(|port| !port.name.starts_with("/dev/tty.")).collect();
    ports.sort_by_key(|port| (port.description.is_none(), port.name.len(), port.name.clone()));
    ports
}

#[cfg(unix)]
type NativePort = serialport::TTYPort;
#[cfg(windows)]
type NativePort = serialport::COMPort;

/// Has a character with a wrong parity delivered as it was received, as Windows does. Linux would deliver 00, and its
/// FTDI driver marks a whole USB packet for one such character, so a glitch would wipe out the good frame beside it.
/// `serialport` turns the check on again with each change of parity. A port that refuses keeps its check.
#[cfg(target_os = "linux")]
fn deliver_as_received(port: &NativePort) {
    use std::os::fd::AsRawFd;

    use nix::sys::termios::{InputFlags, SetArg, tcgetattr, tcsetattr};

    if let Ok(mut settings) = tcgetattr(port.as_raw_fd()) {
        settings.input_flags.remove(InputFlags::INPCK);
        tcsetattr(port.as_raw_fd(), SetArg::TCSANOW, &settings).ok();
    }
}

#[cfg(not(target_os = "linux"))]
fn deliver_as_received(_: &NativePort) {}

pub(super) struct Serial {
    name: String,
    port: NativePort,
    format: Format,
}

impl Serial {
    pub(super) fn open(name: &str) -> Result<Self> {
        let mut port = serialport::new(name, Baud::B2400.rate())
            .parity(serialport::Parity::Even)
            .dtr_on_open(true)
            .open_native()
            .map_err(|error| cause(name, &error).at(name, error))?;
        power(|call| call.make(&mut port));
        deliver_as_received(&port);
        let format = Format(Baud::B2400, Parity::Even);
        Ok(Self { name: name.to_owned(), port, format })
    }

    fn lost(&self, error: impl std::fmt::Display) -> Error {
        PortErrorKind::Lost.at(&self.name, error)
    }
}

fn cause(name: &str, error: &serialport::Error) -> PortErrorKind {
    let listed =
        || ports().iter().any(|port| port.name.eq_ignore_ascii_case(name.trim_start_matches(r"\\.\")));
    match error.kind() {
        // Windows gives this kind for a missing port as well as for a busy one.
        ErrorKind::NoDevice if cfg!(windows) && !listed() => PortErrorKind::Missing,
        ErrorKind::NoDevice => PortErrorKind::Busy,
        ErrorKind::Io(io::ErrorKind::NotFound) => PortErrorKind::Missing,
        ErrorKind::Io(io::ErrorKind::PermissionDenied) => PortErrorKind::NotPermitted,
        _ if Path::new(name).metadata().is_ok_and(|it| it.is_file() || it.is_dir()) => PortErrorKind::BadName,
        _ => PortErrorKind::Other,
    }
}

impl Transport for Serial {
    fn name(&self) -> &str {
        &self.name
    }

    fn configure(&mut self, baud: Baud, parity: Parity) -> Result<()> {
        self.ready(Duration::ZERO)?;
        self.format
            .change(baud, parity, |call| call.make(&mut self.port))
            .map_err(|error| PortErrorKind::Other.at(&self.name, error))?;
        deliver_as_received(&self.port);
        Ok(())
    }

    fn ready(&mut self, _: Duration) -> Result<bool> {
        self.port.bytes_to_read().map(|_| true).map_err(|error| self.lost(error))
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.port.set_timeout(WRITE_TIMEOUT).map_err(|error| self.lost(error))?;
        self.port.write_all(bytes).map_err(|error| self.lost(error))
    }

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize> {
        self.port.set_timeout(timeout.max(SHORTEST_TIMEOUT)).map_err(|error| self.lost(error))?;
        match self.port.read(buffer) {
            Ok(0) => Err(self.lost("end of file")),
            Ok(count) => Ok(count),
            Err(error) if matches!(error.kind(), io::ErrorKind::TimedOut | io::ErrorKind::Interrupted) => {
                Ok(0)
            }
            Err(error) => Err(self.lost(error)),
        }
    }

    fn now(&self) -> Duration {
        super::now()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(target_os = "linux")]
    #[test]
    fn linux_does_not_blank_characters_for_their_parity_and_keeps_the_rate() {
        use std::os::fd::AsRawFd;

        use nix::sys::termios::{InputFlags, tcgetattr};

        let (_master, slave) = NativePort::pair().unwrap();
        let mut serial = Serial::open(&slave.name().unwrap()).unwrap();
        let checks = |serial: &Serial| {
            tcgetattr(serial.port.as_raw_fd()).unwrap().input_flags.contains(InputFlags::INPCK)
        };
        assert!(!checks(&serial));
        for (baud, parity) in [(Baud::B300, Parity::None), (Baud::B9600, Parity::Even)] {
            serial.configure(baud, parity).unwrap();
            assert_eq!((checks(&serial), serial.port.baud_rate().unwrap()), (false, baud.rate()));
        }
    }

    #[test]
    fn usb_adapters_come_first_numbers_in_order_and_twins_once() {
        let listed = [("COM10", false), ("COM9", false), ("/dev/tty.usb", true), ("/dev/cu.usb", true)]
            .map(|(name, usb)| PortInfo { name: name.into(), description: usb.then(|| "FT232R".into()) });
        let names: Vec<_> = arrange(listed.into_iter()).into_iter().map(|port| port.name).collect();
        assert_eq!(names, ["/dev/cu.usb", "COM9", "COM10"]);
    }
}
