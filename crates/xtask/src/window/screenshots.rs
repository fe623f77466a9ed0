//! The pictures in the docs, in both languages. They are built into the window, so they keep to 256 colours.

use std::process::Command;
use std::{fs, thread};

use anyhow::{Context, Result};
use pulseconf_core::{Language, Text};

use super::Desktop;
use crate::run;

/// A picture's name, the window's settings, and the steps to it. The window comes to rest after each group.
/// `{id}` presses Alt with the letter of that message.
const PICTURES: [(&str, &str, &[&str]); 10] = [
    ("start", "", &[]),
    ("sheet", r#"port: "demo""#, &["ctrl+o", "{sheet-primary} | type 5 | {sheet-counter} | type 52340"]),
    (
        "assistant",
        r#"port: "demo""#,
        &["ctrl+o", "alt+2 {sheet-assistant} | type 64 imp/kWh | Tab | type 78346 kWh"],
    ),
    (
        "pulse-check",
        r#"port: "demo""#,
        &["ctrl+o", "ctrl+Next ctrl+Next ctrl+Next {pulses-start} | wait 14 | Escape"],
    ),
    ("months", r#"port: "demo:padpuls-m2-42""#, &["ctrl+o", "ctrl+Next ctrl+Next {months-switch}"]),
    ("bus", r#"port: "demo:bus""#, &["ctrl+Next {bus-scan} | wait 45"]),
    (
        "plan",
        r#"port: "demo:site""#,
        &[
            "ctrl+Next ctrl+Next {plan-open} | wait 1 | ctrl+a | type docs/example-plan.csv | Return | wait 20",
        ],
    ),
    (
        "grid",
        r#"port: "demo:bus""#,
        &[
            "ctrl+Next ctrl+Next {grid-from-scan} | wait 50",
            "ctrl+Home Right Right | type 1.01 | Tab Tab Tab | type 10 l | Tab | type 45120 l | Return Up",
        ],
    ),
    (
        "findings",
        r#"port: "demo:mistakes", baud: Some(2400)"#,
        &[
            "ctrl+Next {site-list} | wait 1 | ctrl+a | type docs/example-check.csv | Return | wait 8",
            "{site-findings}",
        ],
    ),
    ("inspector", r#"port: "demo:hydro-port", look: Dark"#, &["ctrl+o", "F6 End"]),
];

const FOLDERS: [(Language, &str); 2] =
    [(Language::English, "docs/images"), (Language::German, "docs/images/de")];

pub fn take() -> Result<()> {
    run(Command::new("cargo").args(["build", "--locked", "--workspace"]))?;
    // Most of the time goes into waiting for the simulated bus, so the languages go side by side.
    thread::scope(|scope| {
        let runs = FOLDERS.map(|(language, folder)| scope.spawn(move || take_in(language, folder)));
        runs.into_iter().try_for_each(|run| run.join().ok().context("a run has panicked")?)
    })
}

fn take_in(language: Language, folder: &str) -> Result<()> {
    fs::create_dir_all(folder)?;
    for (name, settings, groups) in PICTURES {
        let desktop = Desktop::new(&format!("language: Some({language:?}), {settings}"))?;
        let _window = desktop.open(&mut desktop.without_file_dialogs("target/debug/pulseconf"))?;
        for steps in groups {
            desktop.work(&with_letters(steps, language)?)?;
            desktop.settle()?;
        }
        let path = format!("{folder}/{name}.png");
        fs::write(&path, desktop.capture(&["+dither", "-colors", "255", "png8:-"])?)?;
        println!("{path}");
    }
    Ok(())
}

fn with_letters(steps: &str, language: Language) -> Result<String> {
    let key = |word: &str| {
        let Some(id) = word.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) else {
            return Ok(word.to_owned());
        };
        let label = Text::new(id.to_owned()).render(language).to_lowercase();
        let letter = label.split_once('&').and_then(|(_, rest)| rest.chars().next());
        Ok(format!("alt+{}", letter.with_context(|| format!("{id} has no Alt letter"))?))
    };
    Ok(steps.split(' ').map(key).collect::<Result<Vec<_>>>()?.join(" "))
}
