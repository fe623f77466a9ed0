//! The command line of Pulseconf: the window's operations, for scripts.

mod commands;
mod context;
mod show;
mod terminal;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};
use pulseconf_core::{Diagnosis, Error, ErrorKind, NextStep, Text, text};
use serde_json::json;

use crate::commands::Command;
use crate::context::{Context, Options};

/// Sets up and reads M-Bus pulse adapters and meters.
#[derive(Parser)]
#[command(name = "pulseconf-cli", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(flatten)]
    options: Options,
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Try it without hardware:
  pulseconf-cli --port demo read
  pulseconf-cli --port demo write --input 2 --primary 6 --unit \"10 l\" --counter 4512

Exit status:
  0  done
  1  other failure
  2  bad usage or value; nothing was written
  3  no usable answer: silence, noise, collision, or a line that is too bad
  4  the device is protected or does not hold what was written, or a plan's row cannot be decided
  5  check has findings, or line-test has found something that is not sound";

fn main() -> ExitCode {
    let matches = Cli::command().try_get_matches().unwrap_or_else(|error| spelled_out(error).exit());
    let Cli { options, command } = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let mut context = Context::new(options);
    let opened = context.open_folder(command.list(), &matches);
    let mut inputs = if matches!(command, Command::Backup { .. }) { Vec::new() } else { operands(&matches) };
    inputs.extend(command.named_input().map(PathBuf::from));
    inputs.extend(context.folder().and_then(|folder| folder.list().ok()));
    // Saving the empty log first finds a bad path before anything is sent.
    let ready = opened
        .and_then(|()| context.check_files(&inputs, command.outputs()))
        .and_then(|()| context.save_log());
    let result = ready.and_then(|()| {
        let result = command.run(&context);
        context.tell_line_notes();
        context.tell_history_warnings();
        match (result, context.save_log()) {
            (Err(error), Err(log_error)) => {
                context.tell(log_error.text());
                Err(error)
            }
            (result, saved) => result.and(saved),
        }
    });
    match result.and_then(|()| context.output_result()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            context.tell(error.text());
            let status = exit_status(&error);
            let mut document =
                json!({ "error": error.to_string(), "status": status, "device": error.device() });
            if let Some(diagnosis) = error.diagnosis() {
                option_for(diagnosis).iter().for_each(|option| context.tell(option));
                document["diagnosis"] = json!(diagnosis);
            }
            context.json(&document);
            ExitCode::from(status)
        }
    }
}

/// A usage error quotes the arguments, so it is made again from harmless ones.
fn spelled_out(error: clap::Error) -> clap::Error {
    let arguments = std::env::args_os().map(|argument| terminal::spell_out(&argument.to_string_lossy()));
    Cli::command().try_get_matches_from(arguments).err().unwrap_or(error)
}

/// What follows the command without an option's name, which is how each command is given the file it reads.
fn operands(matches: &ArgMatches) -> Vec<PathBuf> {
    let cli = Cli::command();
    let Some((name, given)) = matches.subcommand() else { return Vec::new() };
    let positionals = cli.find_subcommand(name).into_iter().flat_map(clap::Command::get_positionals);
    let values = positionals.filter_map(|argument| given.get_raw(argument.get_id().as_str())).flatten();
    values.map(|value| if value == "-" { "/dev/stdin".into() } else { value.into() }).collect()
}

/// The next step after a failed connection, where an option takes it.
fn option_for(diagnosis: &Diagnosis) -> Option<Text> {
    let option = match diagnosis.next_step() {
        NextStep::TryOpticalHead => "--optical auto",
        NextStep::TryAllRates => "--baud auto",
        _ if diagnosis.wake_ups.len() > 1 => return Some(text!("cli-hydro-port-option")),
        _ => return None,
    };
    Some(text!("cli-next-step-option", option = option))
}

fn exit_status(error: &Error) -> u8 {
    match error.kind() {
        ErrorKind::Invalid => 2,
        ErrorKind::BadLine => 3,
        _ if error.is_no_answer() => 3,
        ErrorKind::Protected | ErrorKind::NotHeld => 4,
        ErrorKind::Findings => 5,
        _ => 1,
    }
}
