//! Serves a bus to other programs.

#[cfg(unix)]
mod pty;
mod telnet;
mod udp;

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, TcpListener, UdpSocket};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use mbus_link::{Parity, Transport};
use mbus_proto::{Baud, Frame};

use crate::Bus;
use crate::port::Port;

/// How soon the answering thread notices that the client has gone.
const POLL: Duration = Duration::from_millis(20);

enum Endpoint {
    Tcp(TcpListener, Baud),
    Telnet(TcpListener, Baud),
    Udp(udp::Datagrams, Baud),
    #[cfg(unix)]
    Pty(pty::Pty),
}

/// A place where one master after another can reach a bus.
pub struct Server {
    endpoint: Endpoint,
    name: String,
}

impl Server {
    /// A gateway on the loopback address, whose bus runs at `baud` or else 2400. Port 0 takes a free one.
    pub fn tcp(port: u16, baud: Option<Baud>) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let name = format!("tcp://{}", listener.local_addr()?);
        Ok(Self { name, endpoint: Endpoint::Tcp(listener, baud.unwrap_or(Baud::B2400)) })
    }

    /// The same as [`Self::tcp`], in Telnet mode.
    pub fn telnet(port: u16, baud: Option<Baud>) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let name = format!("tcp://{}", listener.local_addr()?);
        Ok(Self { name, endpoint: Endpoint::Telnet(listener, baud.unwrap_or(Baud::B2400)) })
    }

    /// The same as [`Self::tcp`], over UDP.
    pub fn udp(port: u16, baud: Option<Baud>) -> io::Result<Self> {
        let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, port))?;
        let name = format!("udp://{}", socket.local_addr()?);
        Ok(Self { name, endpoint: Endpoint::Udp(udp::Datagrams::new(socket), baud.unwrap_or(Baud::B2400)) })
    }

    /// A pseudo-terminal, whose bus runs at the `fixed` rate, or else at the one that the master sets.
    #[cfg(unix)]
    pub fn pty(fixed: Option<Baud>) -> io::Result<Self> {
        let (pty, name) = pty::Pty::open(fixed)?;
        Ok(Self { name, endpoint: Endpoint::Pty(pty) })
    }

    /// What a master has to open.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Serves `bus`, whose pace must not be virtual, until the system fails.
    pub fn serve(&self, bus: &Bus) -> io::Result<()> {
        match &self.endpoint {
            Endpoint::Tcp(listener, baud) => loop {
                let (client, _) = listener.accept()?;
                // Whatever goes wrong with one client, the next one is served.
                client.set_nodelay(true).and_then(|()| relay(bus, &client, || Ok(Some(*baud)))).ok();
            },
            Endpoint::Telnet(listener, baud) => loop {
                let client = telnet::Client::greet(listener.accept()?.0);
                client.and_then(|client| relay(bus, &client, || Ok(Some(*baud)))).ok();
            },
            Endpoint::Udp(datagrams, baud) => relay(bus, datagrams, || Ok(Some(*baud))),
            #[cfg(unix)]
            Endpoint::Pty(pty) => relay(bus, &pty.master, || pty.on_request()),
        }
    }
}

/// Carries bytes both ways until the client ends. Bytes at no M-Bus rate reach no slave.
fn relay<S: Sync>(bus: &Bus, stream: &S, baud: impl Fn() -> io::Result<Option<Baud>>) -> io::Result<()>
where
    for<'a> &'a S: Read + Write,
{
    let (port, ended) = (Port::open(bus, "server"), AtomicBool::new(false));
    let answer = |mut port: Port, mut stream: &S| -> io::Result<()> {
        let mut buffer = [0; Frame::MAX_LEN];
        while !ended.load(Ordering::Relaxed) {
            let count = port.read(&mut buffer, POLL).map_err(io::Error::other)?;
            stream.write_all(&buffer[..count])?;
        }
        Ok(())
    };
    let listen = |mut port: Port, mut stream: &S| -> io::Result<()> {
        let mut buffer = [0; Frame::MAX_LEN];
        while let count @ 1.. = stream.read(&mut buffer)? {
            if let Some(baud) = baud()? {
                // Neither a socket nor a pseudo-terminal carries parity. Only a wake-up is a long run of 55.
                let is_wake_up = count > 1 && buffer[..count].iter().all(|byte| *byte == 0x55);
                let parity = if is_wake_up { Parity::None } else { Parity::Even };
                let sent = port.configure(baud, parity).and_then(|()| port.write(&buffer[..count]));
                sent.map_err(io::Error::other)?;
            }
        }
        Ok(())
    };
    thread::scope(|scope| {
        scope.spawn(|| answer(port.clone(), stream));
        let outcome = listen(port.clone(), stream);
        ended.store(true, Ordering::Relaxed);
        outcome
    })
}
