//! Sending a telegram as it was typed.

use mbus_proto::Baud;
use pulseconf_core::{Text, inspect, text};

use super::State;
use crate::theme::Tone;

impl State {
    pub fn send_raw(&mut self, bytes: Vec<u8>) {
        let port = self.preferences.port.clone();
        let found =
            self.device.opened.as_ref().filter(|opened| opened.port == port).map(|opened| opened.device.baud);
        let baud = self.preferences.baud().or(found).unwrap_or(Baud::B2400);
        (self.console.answer, self.console.log_file) = (None, None);
        self.drop_survey();
        self.run(
            &port,
            text!("busy-command"),
            move |session, _| session.raw(&bytes, baud),
            move |state, result| match result {
                Ok(answer) if answer.is_empty() => {
                    state.tell(Tone::Warning, text!("console-silence", baud = baud))
                }
                Ok(answer) => {
                    state.tell(
                        Tone::Plain,
                        Text::join([text!("console-answer"), inspect::summary(&answer)], ": "),
                    );
                    state.console.answer = Some(answer);
                }
                Err(error) => state.fail(&error),
            },
        );
    }
}
