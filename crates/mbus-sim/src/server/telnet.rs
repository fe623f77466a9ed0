//! A gateway's side of Telnet (RFC 854). It shares no code with the master's side, so that each tests the other.

use std::io::{self, Read, Write};
use std::net::TcpStream;

const IAC: u8 = 0xFF;
/// WILL suppress go-ahead, WILL echo, DONT echo and DO binary.
const GREETING: [u8; 12] = [IAC, 0xFB, 3, IAC, 0xFB, 1, IAC, 0xFE, 1, IAC, 0xFD, 0];

pub(super) struct Client(TcpStream);

impl Client {
    pub(super) fn greet(mut stream: TcpStream) -> io::Result<Self> {
        stream.set_nodelay(true)?;
        stream.write_all(&GREETING)?;
        Ok(Self(stream))
    }

    fn next_byte(&self) -> io::Result<u8> {
        let mut byte = [0];
        (&self.0).read_exact(&mut byte)?;
        Ok(byte[0])
    }
}

impl Read for &Client {
    /// Gives one byte at a time. An FF that is not doubled starts a command, and never reaches the bus.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(slot) = buffer.first_mut() else { return Ok(0) };
        loop {
            *slot = self.next_byte()?;
            if *slot != IAC {
                return Ok(1);
            }
            match self.next_byte()? {
                IAC => return Ok(1),
                // WILL, WONT, DO and DONT name an option.
                0xFB..=0xFE => drop(self.next_byte()?),
                _ => {}
            }
        }
    }
}

impl Write for &Client {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let doubled = bytes.iter().flat_map(|byte| vec![*byte; if *byte == IAC { 2 } else { 1 }]);
        (&self.0).write_all(&doubled.collect::<Vec<u8>>())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
