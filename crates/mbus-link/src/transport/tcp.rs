//! Transparent gateways: the bytes of the bus over TCP.

use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

use mbus_proto::Baud;

use super::lock::Lock;
use super::network::{FIRST_WAIT, LATENCY, cause, host_and_port, poll};
use super::{Parity, Transport};
use crate::{Error, PortErrorKind, Result};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// A gateway with one socket needs a moment before it accepts again.
const RECONNECT_PAUSES: [Duration; 3] = [Duration::ZERO, Duration::from_millis(300), Duration::from_secs(1)];

enum State {
    Closed,
    Connecting(Receiver<io::Result<(TcpStream, Duration)>>),
    Connected(TcpStream),
}

pub(super) struct Gateway {
    name: String,
    host: String,
    port: u16,
    state: State,
    /// Kept while a broken connection is made anew.
    lock: Arc<Lock>,
    round_trip: Duration,
}

impl Gateway {
    pub(super) fn open(name: &str, address: &str) -> Result<Self> {
        let (host, port) = host_and_port(name, address)?;
        let (state, round_trip) = (State::Closed, Duration::ZERO);
        let mut gateway = Self { name: name.to_owned(), host, port, state, lock: Arc::default(), round_trip };
        gateway.dial(&[Duration::ZERO]);
        gateway.ready(FIRST_WAIT)?;
        Ok(gateway)
    }

    /// Tries once after each pause, on a thread, since neither look-up nor connect can be interrupted.
    fn dial(&mut self, pauses: &'static [Duration]) {
        let ((sender, receiver), host, port) = (channel(), self.host.clone(), self.port);
        let lock = Arc::downgrade(&self.lock);
        thread::spawn(move || {
            let attempts = pauses.iter().map(|pause| {
                thread::sleep(*pause);
                first_success(Lock::resolve(&lock, &host, port)?.into_iter().map(|address| {
                    let start = Instant::now();
                    let stream = TcpStream::connect_timeout(&address, CONNECT_TIMEOUT)?;
                    stream.set_nodelay(true)?;
                    stream.set_nonblocking(true)?;
                    Ok((stream, start.elapsed()))
                }))
            });
            sender.send(first_success(attempts)).ok();
        });
        self.state = State::Connecting(receiver);
    }

    /// Runs `action` on the stream, and closes that if it fails.
    fn with_stream<T>(&mut self, action: impl FnOnce(&mut TcpStream) -> io::Result<T>) -> Result<T> {
        let result = match &mut self.state {
            State::Connected(stream) => action(stream),
            _ => Err(ErrorKind::NotConnected.into()),
        };
        result.map_err(|error| self.close(PortErrorKind::Lost, error))
    }

    fn close(&mut self, kind: PortErrorKind, error: impl std::fmt::Display) -> Error {
        self.state = State::Closed;
        kind.at(&self.name, error)
    }
}

fn first_success<T>(attempts: impl Iterator<Item = io::Result<T>>) -> io::Result<T> {
    let mut last = Err(ErrorKind::AddrNotAvailable.into());
    for attempt in attempts {
        last = attempt;
        if last.is_ok() {
            break;
        }
    }
    last
}

impl Transport for Gateway {
    fn name(&self) -> &str {
        &self.name
    }

    /// The bus side is set in the gateway itself, so the rate only tells the link how long to wait.
    fn configure(&mut self, _: Baud, _: Parity) -> Result<()> {
        Ok(())
    }

    fn ready(&mut self, timeout: Duration) -> Result<bool> {
        if matches!(self.state, State::Closed) {
            self.dial(&RECONNECT_PAUSES);
        }
        if let State::Connecting(receiver) = &self.state {
            match receiver.recv_timeout(timeout) {
                Ok(Ok((stream, took))) => (self.state, self.round_trip) = (State::Connected(stream), took),
                Ok(Err(error)) => return Err(self.close(cause(&error), error)),
                Err(RecvTimeoutError::Timeout) => return Ok(false),
                Err(error) => return Err(self.close(PortErrorKind::Other, error)),
            }
        }
        Ok(true)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.with_stream(|stream| stream.write_all(bytes))
    }

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize> {
        self.with_stream(|stream| match poll(timeout, || stream.read(buffer))? {
            Some(0) => Err(io::Error::other("the gateway closed the connection")),
            count => Ok(count.unwrap_or(0)),
        })
    }

    fn now(&self) -> Duration {
        super::now()
    }

    fn latency(&self) -> Duration {
        LATENCY + 2 * self.round_trip
    }
}
