//! Has a built window configure a demo M2, as a technician would.

use std::fs;

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value as Json, json};

use super::Desktop;

#[derive(clap::Args)]
pub struct Options {
    /// Where the demo M2 is: `demo`, or what `pulseconf-cli simulate` printed
    #[arg(long, default_value = "demo")]
    port: String,
    /// For a version 42: connect there, and give that input the next larger unit, these values and the long
    /// answer. Prints what the window read back, as a line of JSON. May be repeated
    #[arg(long, value_name = "ADDRESS,INPUT,COUNTER,DUE_DATE")]
    sheet: Vec<String>,
    /// The command that starts the window, such as `wine pulseconf.exe`
    #[arg(required = true, trailing_var_arg = true)]
    command: Vec<String>,
}

/// No pulse counts with multiplier 0, so every later reading is the same.
const STOP_COUNTING: &str = "alt+l | type 0";

pub fn run(options: &Options) -> Result<()> {
    let desktop = Desktop::new("")?;
    let (program, arguments) = options.command.split_first().context("no command is given")?;
    let _window = desktop.open(desktop.command(program).args(arguments).args(["--port", &options.port]))?;
    if !options.sheet.is_empty() {
        return options.sheet.iter().try_for_each(|sheet| fill_version_42(&desktop, sheet));
    }
    desktop.work(&format!("alt+p | type 5 | Tab | type 11223344 | {STOP_COUNTING} | alt+n | type 4512"))?;
    write(&desktop, 1, &[("primary", json!(5)), ("id", json!("11223344")), ("counter", json!(4512))])?;
    println!("The window wrote and verified address 5, ID 11223344 and counter 4512 on {}.", options.port);
    Ok(())
}

fn fill_version_42(desktop: &Desktop, sheet: &str) -> Result<()> {
    let [address, input, counter, due_date] = sheet.split(',').collect::<Vec<_>>()[..] else {
        bail!("--sheet takes four values, not {sheet}");
    };
    desktop.work(&format!("alt+a | type {address} | Return"))?;
    desktop.settle()?;
    desktop.work(&format!(
        "alt+{input} alt+u Down {STOP_COUNTING} | alt+n | type {counter} | alt+x | type {due_date} | alt+y"
    ))?;
    let wanted = [
        ("counter", json!(counter.parse::<u64>()?)),
        ("next_due_date", json!(due_date)),
        ("long_answer", json!(true)),
    ];
    println!("{}", write(desktop, input.parse()?, &wanted)?);
    Ok(())
}

/// Presses Write, and returns `input` as it was read back. Fails unless that is verified and as `wanted`.
fn write(desktop: &Desktop, input: u8, wanted: &[(&str, Json)]) -> Result<Json> {
    desktop.work("ctrl+s")?;
    desktop.settle()?;
    let journal =
        fs::read_to_string(desktop.home.path().join("journal.jsonl")).context("nothing was written")?;
    let end: Json = serde_json::from_str(journal.lines().last().unwrap_or_default())?;
    let mut after = end["after"].as_array().into_iter().flatten();
    let held = after.find(|held| held["input"] == input).cloned().unwrap_or_default();
    ensure!(
        end["outcome"] == "verified" && wanted.iter().all(|(key, value)| held[key] == *value),
        "the journal ends with {end}"
    );
    Ok(held)
}
