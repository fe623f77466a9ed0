//! The pictures in the docs.

use std::fs;
use std::process::Command;

use anyhow::Result;

use super::Desktop;
use crate::run;

/// A picture's name, the window's settings, and the steps to it. The window comes to rest after each group.
const PICTURES: [(&str, &str, &[&str]); 9] = [
    ("start", "", &[]),
    ("sheet", r#"port: "demo""#, &["ctrl+o", "alt+p | type 5 | alt+n | type 52340"]),
    ("assistant", r#"port: "demo""#, &["ctrl+o", "alt+2 alt+s | type 64 imp/kWh | Tab | type 78346 kWh"]),
    ("pulse-check", r#"port: "demo""#, &["ctrl+o", "ctrl+Next ctrl+Next ctrl+Next alt+s | wait 14 | Escape"]),
    ("months", r#"port: "demo:padpuls-m2-42""#, &["ctrl+o", "ctrl+Next ctrl+Next alt+s"]),
    ("bus", r#"port: "demo:bus""#, &["ctrl+Next alt+s"]),
    (
        "plan",
        r#"port: "demo:site""#,
        &["ctrl+Next ctrl+Next alt+e | wait 1 | ctrl+a | type docs/example-plan.csv | Return"],
    ),
    (
        "findings",
        r#"port: "demo:mistakes", baud: Some(2400)"#,
        &["ctrl+Next ctrl+Next alt+e | wait 1 | ctrl+a | type docs/example-check.csv | Return", "alt+k"],
    ),
    ("inspector", r#"port: "demo:hydro-port", language: Some(German), look: Dark"#, &["ctrl+o", "F6 End"]),
];

pub fn take() -> Result<()> {
    run(Command::new("cargo").args(["build", "--locked", "--workspace"]))?;
    fs::create_dir_all("docs/images")?;
    for (name, settings, steps) in PICTURES {
        let desktop = Desktop::new(settings)?;
        let _window = desktop.open(&mut desktop.without_file_dialogs("target/debug/pulseconf"))?;
        steps.iter().try_for_each(|steps| desktop.work(steps).and_then(|()| desktop.settle()))?;
        let path = format!("docs/images/{name}.png");
        fs::write(&path, desktop.capture("png24")?)?;
        println!("{path}");
    }
    Ok(())
}
