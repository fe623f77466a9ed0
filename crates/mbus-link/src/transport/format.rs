//! Changes a serial port's rate and parity without leaving an optical head unpowered.
//!
//! Heads draw their power from DTR and RTS. On Windows, `serialport` applies settings in which both are
//! off whenever it changes one, so each change is followed by raising them, and none is made needlessly.

use mbus_proto::Baud;
use serialport::{Result, SerialPort};

use super::Parity;

/// One call to the driver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Call {
    Baud(Baud),
    Parity(Parity),
    RaiseDtr,
    RaiseRts,
}

impl Call {
    pub(super) fn make(self, port: &mut dyn SerialPort) -> Result<()> {
        match self {
            Self::Baud(baud) => port.set_baud_rate(baud.rate()),
            Self::Parity(Parity::Even) => port.set_parity(serialport::Parity::Even),
            Self::Parity(Parity::None) => port.set_parity(serialport::Parity::None),
            Self::RaiseDtr => port.write_data_terminal_ready(true),
            Self::RaiseRts => port.write_request_to_send(true),
        }
    }
}

/// What a port is set to.
pub(super) struct Format(pub(super) Baud, pub(super) Parity);

impl Format {
    pub(super) fn change(
        &mut self,
        baud: Baud,
        parity: Parity,
        mut driver: impl FnMut(Call) -> Result<()>,
    ) -> Result<()> {
        let mut apply = |call| {
            let outcome = driver(call);
            power(&mut driver);
            outcome
        };
        if baud != self.0 {
            apply(Call::Baud(baud))?;
            self.0 = baud;
        }
        if parity != self.1 {
            apply(Call::Parity(parity))?;
            self.1 = parity;
        }
        Ok(())
    }
}

/// Raises DTR and RTS. Errors are ignored, because a pseudo-terminal has neither line.
pub(super) fn power(mut driver: impl FnMut(Call) -> Result<()>) {
    driver(Call::RaiseDtr).ok();
    driver(Call::RaiseRts).ok();
}

#[cfg(test)]
mod tests {
    use super::Call::{RaiseDtr, RaiseRts};
    use super::*;

    /// The calls for one change on a driver that refuses some, and whether the change succeeded.
    fn calls(format: &mut Format, baud: Baud, parity: Parity, refused: &[Call]) -> (Vec<Call>, bool) {
        let mut calls = Vec::new();
        let outcome = format.change(baud, parity, |call| {
            calls.push(call);
            if refused.contains(&call) { Err(std::io::Error::other("refused").into()) } else { Ok(()) }
        });
        (calls, outcome.is_ok())
    }

    #[test]
    fn both_lines_are_raised_straight_after_each_setting_and_nothing_is_set_needlessly() {
        let mut format = Format(Baud::B2400, Parity::Even);
        for (baud, parity, settings) in [
            (Baud::B2400, Parity::None, &[Call::Parity(Parity::None)][..]),
            (Baud::B300, Parity::Even, &[Call::Baud(Baud::B300), Call::Parity(Parity::Even)]),
            (Baud::B300, Parity::Even, &[]),
            (Baud::B9600, Parity::Even, &[Call::Baud(Baud::B9600)]),
        ] {
            let expected = settings.iter().flat_map(|setting| [*setting, RaiseDtr, RaiseRts]).collect();
            assert_eq!(calls(&mut format, baud, parity, &[]), (expected, true));
        }
    }

    #[test]
    fn a_refused_rate_leaves_the_lines_up_and_a_port_without_lines_works() {
        let (mut format, slow) = (Format(Baud::B2400, Parity::Even), Call::Baud(Baud::B300));
        let expected = vec![slow, RaiseDtr, RaiseRts];
        assert_eq!(calls(&mut format, Baud::B300, Parity::Even, &[slow]), (expected.clone(), false));
        assert_eq!(calls(&mut format, Baud::B300, Parity::Even, &[RaiseDtr, RaiseRts]), (expected, true));
    }
}
