//! The command line of Pulseconf: the window's operations, for scripts.

mod commands;
mod context;
mod show;

use std::process::ExitCode;

use clap::Parser;
use pulseconf_core::{Error, ErrorKind};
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
  3  no usable answer: silence, noise or collision
  4  the device is protected or does not hold what was written, or a plan's row cannot be decided";

fn main() -> ExitCode {
    let Cli { options, command } = Cli::parse();
    let context = Context::new(options);
    // Saving the empty log first finds a bad path before anything is sent.
    let result = context.save_log().and_then(|()| {
        let result = command.run(&context);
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
            context.json(&json!({ "error": error.to_string(), "status": status, "device": error.device() }));
            ExitCode::from(status)
        }
    }
}

fn exit_status(error: &Error) -> u8 {
    match error.kind() {
        ErrorKind::Invalid => 2,
        _ if error.is_no_answer() => 3,
        ErrorKind::Protected | ErrorKind::NotHeld => 4,
        _ => 1,
    }
}
