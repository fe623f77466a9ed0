//! `read`, and the commands to a device that carry no values.

use mbus_proto::Baud;
use pulseconf_core::internal::{Folder, ReadRequest};
use pulseconf_core::journal::Outcome;
use pulseconf_core::{Device, Done, Result, Session, Text, text};
use serde_json::json;

use crate::context::Context;
use crate::show;

pub fn read(context: &Context, request: Option<ReadRequest>) -> Result<()> {
    let (mut session, mut device) = context.connect()?;
    if let Some(request) = request {
        device = session.read_after(&device, request)?;
    }
    Folder::record_reading(&session, &device);
    match context.wants_json() {
        true => context.json(&device),
        false => show::device(context, &device),
    }
    // Connecting has told what it may be.
    if !device.is_model_by_user() && device.fits().is_empty() {
        device.hint().iter().for_each(|hint| context.tell(hint));
    }
    if device.cut_off {
        context.tell(&text!("note-cut-off"));
    }
    Ok(())
}

pub fn freeze(context: &Context) -> Result<()> {
    confirmed(context, text!("confirm-freeze"), Session::freeze_question, Session::freeze)
}

pub fn protect(context: &Context) -> Result<()> {
    let question = |_: &mut Session, device: &Device| Ok(text!("confirm-protect", device = device.name()));
    confirmed(context, text!("confirm-protect"), question, Session::protect)
}

pub fn freeze_all(context: &Context) -> Result<()> {
    context.confirm(&text!("confirm-freeze-all"))?;
    context.session()?.freeze_all(context.baud().unwrap_or(Baud::B2400))?;
    context.print(&text!("done-frozen-all"));
    context.json(&json!({ "outcome": Outcome::Unverified }));
    Ok(())
}

/// Runs `command` once the user has agreed to `question`. Where nobody can be asked, `reason` says why not.
fn confirmed(
    context: &Context,
    reason: Text,
    question: fn(&mut Session, &Device) -> Result<Text>,
    command: fn(&mut Session, &Device) -> Result<Done>,
) -> Result<()> {
    context.can_confirm(&reason.with("device", text!("cli-the-device")))?;
    let (mut session, device) = context.connect()?;
    context.confirm(&question(&mut session, &device)?)?;
    command(&mut session, &device).map(|done| show::done(context, &done))
}
