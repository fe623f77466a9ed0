//! `backup` and `restore`.

use std::path::{Path, PathBuf};

use pulseconf_core::backup::{Backup, Choice, Restore};
use pulseconf_core::report::{Item, Report, State};
use pulseconf_core::{Device, Input, Result, Session, Text, text};
use serde_json::json;

use super::apply::{ReportArgs, outcome, show_changes, show_result};
use crate::context::Context;

#[derive(clap::Args)]
pub struct RestoreArgs {
    /// A file that `backup` has written
    file: PathBuf,
    /// Also restore the counters, which lack all that was counted since the backup
    #[arg(long)]
    with_counter: bool,
    /// Only restore this input of the device
    #[arg(long, value_name = "N")]
    input: Option<u8>,
    /// Take its values from this input of the backup
    #[arg(long, value_name = "N", requires = "input")]
    from: Option<u8>,
    /// Read the device and show the changes, but write nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    pub report: ReportArgs,
}

pub fn backup(context: &Context, file: &Path) -> Result<()> {
    let (_, device) = context.connect()?;
    let backup = Backup::of(&device)?;
    context.make_way(file)?;
    backup.save(file)?;
    context.print(&text!("backup-saved", backup = backup.name(), path = file));
    if device.inputs.len() < device.model.inputs.into() {
        context.tell(&text!("backup-partial"));
    }
    device.inputs.iter().filter_map(Input::damage).for_each(|damage| context.tell(&damage));
    context.json(&device);
    Ok(())
}

pub fn restore(context: &Context, args: &RestoreArgs) -> Result<()> {
    let backup = Backup::load(&args.file)?;
    let (mut session, device) = context.connect()?;
    let mut choice = Choice::default();
    choice.counters = args.with_counter;
    choice.only = args.input.map(|input| (args.from.unwrap_or(input), input));
    let restore = backup.restore_to(&device, choice)?;
    let reason = text!("backup-confirm", backup = backup.name(), device = device.name());
    carry_out(context, &mut session, &device, restore, reason, args.dry_run, &args.report)
}

/// Checks `restore` on the bus and shows its changes. Unless it is a dry run, asks with `reason` and writes.
pub fn carry_out(
    context: &Context,
    session: &mut Session,
    device: &Device,
    mut restore: Restore,
    reason: Text,
    dry_run: bool,
    report: &ReportArgs,
) -> Result<()> {
    let question = restore.check(session)?;
    show_changes(context, &restore.items);
    restore.notes.iter().for_each(|note| context.tell(note));

    let items: Vec<Item> = if dry_run {
        context.tell(&text!("cli-dry-run"));
        restore.items.clone()
    } else {
        // Like a write, a restore needs no --yes in a script; a person is shown the preview first.
        if restore.items.iter().any(|item| item.state == State::Pending) {
            context.ask_if_possible(&Text::join(question.into_iter().chain([reason]), "\n"))?;
        }
        let items = restore.results(&restore.carry_out(session));
        items.iter().for_each(|item| show_result(context, item));
        items
    };
    let notes: Vec<String> = restore.notes.iter().map(Text::to_string).collect();
    context.json(&json!({ "model": device.model.name, "dry_run": dry_run, "inputs": items, "notes": notes }));
    let result = outcome(context, &items);
    report.save(context, Report::new(session.port(), items), result)
}
