//! Gateways in Telnet or RFC 2217 mode.
//!
//! Such a gateway greets with an offer or a request, and from then on FF starts a command in both directions. A data
//! byte FF is doubled. M-Bus is full of FF, so the master has to speak this much Telnet (RFC 854 and 856). It agrees to
//! binary transmission, and leaves the bus's rate to the gateway's own settings.

const IAC: u8 = 0xFF;
const DONT: u8 = 0xFE;
const DO: u8 = 0xFD;
const WONT: u8 = 0xFC;
const WILL: u8 = 0xFB;
/// The start and the end of an option's parameters.
const SB: u8 = 0xFA;
const SE: u8 = 0xF0;
const BINARY: u8 = 0;
const SUPPRESS_GO_AHEAD: u8 = 3;
/// RFC 2217's, the highest option that a gateway greets with.
const COM_PORT: u8 = 44;

/// Whether a connection whose first bytes are `start` speaks Telnet.
pub(super) fn is_greeting(start: &[u8]) -> bool {
    matches!(start, [IAC, WILL | DO, ..=COM_PORT, ..])
}

/// `bytes` as they are sent.
pub(super) fn escape(bytes: &[u8]) -> Vec<u8> {
    let mut escaped = Vec::with_capacity(bytes.len());
    for byte in bytes {
        escaped.push(*byte);
        if *byte == IAC {
            escaped.push(IAC);
        }
    }
    escaped
}

#[derive(Clone, Copy)]
enum Expecting {
    Data,
    Command,
    OptionOf(u8),
    Parameters,
    EndOfParameters,
}

/// Takes the commands out of what a gateway sends, which may be split anywhere.
pub(super) struct Telnet {
    expecting: Expecting,
    /// What the master has said. Saying each once keeps the two sides from answering each other for ever.
    said: Vec<[u8; 3]>,
    /// What is still to be sent to the gateway.
    pub(super) replies: Vec<u8>,
}

impl Telnet {
    pub(super) fn new() -> Self {
        let mut telnet = Self { expecting: Expecting::Data, said: Vec::new(), replies: Vec::new() };
        telnet.say(WILL, BINARY);
        telnet.say(DO, BINARY);
        telnet
    }

    /// The bus's bytes among those `received`.
    pub(super) fn data(&mut self, received: &[u8]) -> Vec<u8> {
        let mut data = Vec::new();
        for &byte in received {
            self.expecting = match (self.expecting, byte) {
                (Expecting::Data, IAC) => Expecting::Command,
                (Expecting::Data, _) | (Expecting::Command, IAC) => {
                    data.push(byte);
                    Expecting::Data
                }
                (Expecting::Command, WILL..=DONT) => Expecting::OptionOf(byte),
                (Expecting::Command, SB) => Expecting::Parameters,
                (Expecting::Command, _) | (Expecting::EndOfParameters, SE) => Expecting::Data,
                (Expecting::OptionOf(verb), option) => {
                    self.answer(verb, option);
                    Expecting::Data
                }
                (Expecting::Parameters, IAC) => Expecting::EndOfParameters,
                (Expecting::Parameters | Expecting::EndOfParameters, _) => Expecting::Parameters,
            };
        }
        data
    }

    fn answer(&mut self, verb: u8, option: u8) {
        let is_wanted = [BINARY, SUPPRESS_GO_AHEAD].contains(&option);
        match verb {
            WILL => self.say(if is_wanted { DO } else { DONT }, option),
            DO => self.say(if is_wanted { WILL } else { WONT }, option),
            _ => {}
        }
    }

    fn say(&mut self, verb: u8, option: u8) {
        let command = [IAC, verb, option];
        if !self.said.contains(&command) {
            self.said.push(command);
            self.replies.extend(command);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_are_taken_out_and_answered_once_wherever_the_stream_is_split() {
        let stream = [
            &[IAC, WILL, 1, IAC, DO, BINARY, 0x68, IAC, IAC][..],
            &[IAC, SB, COM_PORT, 107, IAC, IAC, IAC, SE, IAC, WILL, 1, 0x16],
        ]
        .concat();
        for split in 0..stream.len() {
            let mut telnet = Telnet::new();
            let data = [telnet.data(&stream[..split]), telnet.data(&stream[split..])].concat();
            assert_eq!(data, [0x68, 0xFF, 0x16]);
            assert_eq!(telnet.replies, [IAC, WILL, BINARY, IAC, DO, BINARY, IAC, DONT, 1]);
        }
    }

    #[test]
    fn stray_bytes_are_no_greeting() {
        assert!(is_greeting(&[IAC, DO, COM_PORT]));
        for start in [&[0xFF, 0xFE, 0x00][..], &[0xFF, 0xFD, 0xE5], &[0xFF], &[]] {
            assert!(!is_greeting(start), "{start:02X?}");
        }
    }
}
