//! Datagrams as a stream, answered to whoever asked last.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, UdpSocket};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub(super) struct Datagrams {
    socket: UdpSocket,
    master: Mutex<Option<SocketAddr>>,
}

impl Datagrams {
    pub(super) fn new(socket: UdpSocket) -> Self {
        Self { socket, master: Mutex::default() }
    }

    fn master(&self) -> MutexGuard<'_, Option<SocketAddr>> {
        self.master.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Read for &Datagrams {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.socket.recv_from(buffer) {
                Ok((0, _)) => {}
                Ok((count, from)) => {
                    *self.master() = Some(from);
                    return Ok(count);
                }
                // Windows reports here that an earlier master has gone.
                Err(error) if error.kind() == ErrorKind::ConnectionReset => {}
                Err(error) => return Err(error),
            }
        }
    }
}

impl Write for &Datagrams {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.master().map_or(Ok(bytes.len()), |master| self.socket.send_to(bytes, master))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
