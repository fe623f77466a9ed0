//! Transparent gateways: the bytes of the bus in UDP datagrams.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, UdpSocket};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Weak};
use std::thread;
use std::time::Duration;

use mbus_proto::Baud;

use super::lock::Lock;
use super::network::{FIRST_WAIT, LATENCY, cause, host_and_port, poll};
use super::{Parity, Transport};
use crate::{Error, PortErrorKind, Result};

pub(super) struct Gateway {
    name: String,
    /// From the thread that looks the host up, which cannot be interrupted.
    lookup: Receiver<io::Result<UdpSocket>>,
    socket: Option<UdpSocket>,
    /// Room for the longest datagram, since what does not fit is lost.
    datagram: Vec<u8>,
    unread: VecDeque<u8>,
    _lock: Arc<Lock>,
}

impl Gateway {
    pub(super) fn open(name: &str, address: &str) -> Result<Self> {
        let ((host, port), (sender, lookup)) = (host_and_port(name, address)?, channel());
        let lock = Arc::default();
        let weak = Arc::downgrade(&lock);
        thread::spawn(move || sender.send(connect(&weak, &host, port)).ok());
        let (datagram, unread) = (vec![0; u16::MAX.into()], VecDeque::new());
        let mut gateway = Self { name: name.to_owned(), lookup, socket: None, datagram, unread, _lock: lock };
        gateway.ready(FIRST_WAIT)?;
        Ok(gateway)
    }

    fn unreachable(&self, error: impl std::fmt::Display) -> Error {
        PortErrorKind::Unreachable.at(&self.name, error)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        if self.unread.is_empty() {
            let socket = self.socket.as_ref().ok_or(ErrorKind::NotConnected)?;
            let count = poll(timeout, || socket.recv(&mut self.datagram))?.unwrap_or(0);
            self.unread.extend(self.datagram.iter().take(count));
        }
        self.unread.read(buffer)
    }
}

/// A socket that receives from this gateway alone. UDP cannot tell which of a host's addresses is
/// listening, so an IPv4 address is preferred, which every gateway has.
fn connect(lock: &Weak<Lock>, host: &str, port: u16) -> io::Result<UdpSocket> {
    let address = Lock::resolve(lock, host, port)?.into_iter().min_by_key(SocketAddr::is_ipv6);
    let address = address.ok_or(ErrorKind::AddrNotAvailable)?;
    let own: IpAddr =
        if address.is_ipv6() { Ipv6Addr::UNSPECIFIED.into() } else { Ipv4Addr::UNSPECIFIED.into() };
    let socket = UdpSocket::bind((own, 0))?;
    socket.connect(address)?;
    socket.set_nonblocking(true)?;
    Ok(socket)
}

impl Transport for Gateway {
    fn name(&self) -> &str {
        &self.name
    }

    /// The bus side is set in the gateway itself.
    fn configure(&mut self, _: Baud, _: Parity) -> Result<()> {
        Ok(())
    }

    fn ready(&mut self, timeout: Duration) -> Result<bool> {
        if self.socket.is_none() {
            match self.lookup.recv_timeout(timeout) {
                Ok(socket) => {
                    self.socket = Some(socket.map_err(|error| cause(&error).at(&self.name, error))?)
                }
                Err(RecvTimeoutError::Timeout) => return Ok(false),
                Err(error) => return Err(self.unreachable(error)),
            }
        }
        Ok(true)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let socket = self.socket.as_ref().ok_or(ErrorKind::NotConnected.into());
        socket.and_then(|socket| socket.send(bytes)).map(drop).map_err(|error| self.unreachable(error))
    }

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize> {
        self.receive(buffer, timeout).map_err(|error| self.unreachable(error))
    }

    fn now(&self) -> Duration {
        super::now()
    }

    fn latency(&self) -> Duration {
        LATENCY
    }
}
