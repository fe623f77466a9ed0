//! `set-baud`, which can put a device out of reach.

use std::io::{self, IsTerminal};

use mbus_proto::Baud;
use pulseconf_core::Result;

use crate::context::Context;
use crate::show;

pub fn run(context: &Context, baud: Baud) -> Result<()> {
    let (mut session, device) = context.connect()?;
    // On a serial port the result is verified, so a script needs no --yes there.
    if let Some(question) = device.baud_question(session.port(), baud)?
        && (mbus_link::is_gateway(session.port()) || io::stdin().is_terminal())
    {
        context.confirm(&question)?;
    }
    session.set_baud(&device, baud).map(|done| show::done(context, &done))
}
