//! `replace`: a new adapter takes the place of an old one.

use std::path::PathBuf;

use pulseconf_core::backup::Backup;
use pulseconf_core::internal::Replacement;
use pulseconf_core::{Result, text};

use super::apply::ReportArgs;
use super::backup::carry_out;
use crate::context::Context;

#[derive(clap::Args)]
pub struct Args {
    /// The ID of any input of the old adapter
    old_id: String,
    /// Today's dial of the meter on an input, such as "1=78.34 m³"; once for each input in use
    #[arg(long, value_name = "N=DIAL", value_parser = dial)]
    reading: Vec<(u8, String)>,
    /// Take the old adapter's settings from this backup, not from the journal
    #[arg(long, value_name = "FILE")]
    pub backup: Option<PathBuf>,
    /// Read the new adapter and show the changes, but write nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    pub report: ReportArgs,
}

fn dial(typed: &str) -> Result<(u8, String), String> {
    let parts =
        typed.split_once('=').and_then(|(input, dial)| Some((input.trim().parse().ok()?, dial.into())));
    parts.ok_or_else(|| "give the input's number and its dial, such as \"1=78.34 m³\"".into())
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let backup = args.backup.as_deref().map(Backup::load).transpose()?;
    let replacement = Replacement { old_id: args.old_id.clone(), dials: args.reading.clone(), backup };
    let (mut session, device) = context.connect()?;
    let restore = replacement.prepare(&mut session, &device)?;
    let reason = text!("replace-confirm", device = device.name(), id = args.old_id.clone());
    carry_out(context, &mut session, &device, restore, reason, args.dry_run, &args.report)
}
