//! `decode`.

use std::io;
use std::path::PathBuf;

use pulseconf_core::inspect::{self, Found, Telegram};
use pulseconf_core::{Error, Result, Text, encoding, folders, text};
use serde_json::json;

use crate::context::Context;
use crate::show;

/// Above this a file is no log that anyone means to read, and may be a device that never ends.
const MAX_MEGABYTES: u64 = 270;

#[derive(clap::Args)]
pub struct Args {
    /// The file, or - for standard input
    file: PathBuf,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let path = args.file.as_path();
    let bytes = match path.to_str() {
        Some("-") => folders::load_from(io::stdin(), path, MAX_MEGABYTES)?,
        _ => folders::load(path, MAX_MEGABYTES)?,
    };
    let found = inspect::find_telegrams(&encoding::decode(&bytes));
    if found.is_empty() {
        return Err(Error::invalid(text!("cli-decode-empty", path = path)));
    }
    let (whole, broken): (Vec<&Found>, Vec<&Found>) = found.iter().partition(|found| found.problem.is_none());
    if context.wants_json() {
        let telegrams: Vec<Telegram> = whole.iter().map(|found| Telegram::new(&found.bytes)).collect();
        let problem = |found: &&Found| json!({ "line": found.line, "problem": found.problem.as_ref().map(ToString::to_string) });
        context.json(
            &json!({ "telegrams": telegrams, "problems": broken.iter().map(problem).collect::<Vec<_>>() }),
        );
    } else {
        for found in whole {
            context.print(&at_line(found, inspect::summary(&found.bytes)));
            show::telegram(context, &found.bytes);
            context.print(&"".into());
        }
    }
    let problems = broken.iter().filter_map(|found| Some(at_line(found, found.problem.clone()?)));
    if broken.iter().any(|found| !found.recorded) {
        return Err(Error::invalid(Text::join(problems, "\n")));
    }
    problems.for_each(|problem| context.tell(&problem));
    Ok(())
}

fn at_line(found: &Found, text: Text) -> Text {
    text!("cli-line", line = found.line, text = text)
}
