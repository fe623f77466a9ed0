//! Gateways that carry the bytes of the bus over TCP, as they are or in [Telnet](super::telnet).

use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

use mbus_proto::Baud;

use super::lock::Lock;
use super::network::{FIRST_WAIT, LATENCY, cause, host_and_port, poll};
use super::telnet::{self, Telnet};
use super::{Parity, Transport};
use crate::{Error, PortErrorKind, Result};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// A gateway with one socket needs a moment before it accepts again.
const RECONNECT_PAUSES: [Duration; 3] = [Duration::ZERO, Duration::from_millis(300), Duration::from_secs(1)];
/// How long a gateway is given, beyond the round trip, to greet or to say that it is taken.
const GREETING_WAIT: Duration = Duration::from_millis(50);
/// A gateway that is taken says so in a line or two.
const LONGEST_REFUSAL: usize = 500;

struct Connection {
    stream: TcpStream,
    telnet: Option<Telnet>,
    /// The first bytes that came, which show what kind of gateway this is.
    start: Vec<u8>,
}

impl Connection {
    /// Connects, and lets a greeting pass, so that the first request is already sent in the gateway's mode. Also
    /// returns the time of a round trip.
    fn open(address: &SocketAddr) -> io::Result<(Self, Duration)> {
        let dialled = Instant::now();
        let stream = TcpStream::connect_timeout(address, CONNECT_TIMEOUT)?;
        let round_trip = dialled.elapsed();
        stream.set_nodelay(true)?;
        stream.set_nonblocking(true)?;
        let mut connection = Self { stream, telnet: None, start: Vec::new() };
        let (connected, wait) = (Instant::now(), round_trip + GREETING_WAIT);
        while let Some(left) = wait.checked_sub(connected.elapsed()) {
            connection.read(&mut [0; LONGEST_REFUSAL], left).map_err(|error| {
                // Some gateways that are taken say nothing, and close at once.
                connection.explain(io::Error::new(ErrorKind::ResourceBusy, error))
            })?;
        }
        Ok((connection, round_trip))
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self.telnet {
            Some(_) => self.stream.write_all(&telnet::escape(bytes)),
            None => self.stream.write_all(bytes),
        }
    }

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let received = match poll(timeout, || self.stream.read(buffer))? {
            None => return Ok(0),
            Some(0) => return Err(io::Error::other("the gateway closed the connection")),
            Some(count) => &buffer[..count],
        };
        let known = self.start.len();
        self.start.extend(received.iter().take((LONGEST_REFUSAL + 1).saturating_sub(known)));
        if self.telnet.is_none() && telnet::is_greeting(&self.start) {
            // Up to two bytes of the greeting have come before, and have passed for noise.
            self.telnet.insert(Telnet::new()).data(&self.start[..known]);
        }
        let Some(telnet) = &mut self.telnet else { return Ok(received.len()) };
        let data = telnet.data(received);
        self.stream.write_all(&std::mem::take(&mut telnet.replies))?;
        buffer[..data.len()].copy_from_slice(&data);
        Ok(data.len())
    }

    /// The `error` that has ended the connection or, if the gateway has sent nothing but words, its refusal.
    fn explain(&self, error: io::Error) -> io::Error {
        let mut said =
            if self.telnet.is_some() { Telnet::new().data(&self.start) } else { self.start.clone() };
        said.pop_if(|last| *last == 0);
        let is_text = said.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
        if is_text && said.len() <= LONGEST_REFUSAL && said.iter().any(u8::is_ascii_alphabetic) {
            return io::Error::new(ErrorKind::ResourceBusy, String::from_utf8_lossy(&said).trim());
        }
        error
    }
}

enum State {
    Closed,
    Connecting(Receiver<io::Result<(Connection, Duration)>>),
    Connected(Connection),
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
                first_success(Lock::resolve(&lock, &host, port)?.iter().map(Connection::open))
            });
            sender.send(first_success(attempts)).ok();
        });
        self.state = State::Connecting(receiver);
    }

    /// Runs `action` on the connection, and closes that if it fails.
    fn with_connection<T>(&mut self, action: impl FnOnce(&mut Connection) -> io::Result<T>) -> Result<T> {
        let result = match &mut self.state {
            State::Connected(connection) => action(connection).map_err(|error| connection.explain(error)),
            _ => Err(ErrorKind::NotConnected.into()),
        };
        result.map_err(|error| match error.kind() {
            ErrorKind::ResourceBusy => self.close(PortErrorKind::Busy, error),
            _ => self.close(PortErrorKind::Lost, error),
        })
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
                Ok(Ok((connection, took))) => {
                    (self.state, self.round_trip) = (State::Connected(connection), took)
                }
                Ok(Err(error)) => return Err(self.close(cause(&error), error)),
                Err(RecvTimeoutError::Timeout) => return Ok(false),
                Err(error) => return Err(self.close(PortErrorKind::Other, error)),
            }
        }
        Ok(true)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.with_connection(|connection| connection.write(bytes))
    }

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize> {
        self.with_connection(|connection| connection.read(buffer, timeout))
    }

    fn now(&self) -> Duration {
        super::now()
    }

    fn latency(&self) -> Duration {
        LATENCY + 2 * self.round_trip
    }
}
