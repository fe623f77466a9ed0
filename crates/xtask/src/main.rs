//! Jobs around the code: `cargo xtask --help` lists them.

mod bench;
mod cross;
mod dist;
mod firmware;
mod window;

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about)]
enum Task {
    /// Measures the scan on simulated buses and beside libmbus, and `decode` on a large log
    Bench(bench::Options),
    /// Runs cargo for another system, also where rustup cannot add its target
    Cross(cross::Options),
    /// Builds the Debian package, the Windows zip or the macOS app into target/dist
    Dist(dist::Options),
    /// Builds the firmware images into target/firmware and checks their size
    Firmware(firmware::Options),
    /// Takes the pictures in docs/images from the real window
    Screenshots,
    /// Has a built window configure a demo device by keyboard
    TryWindow(window::trial::Options),
    /// Measures the window's start, its rest, and a log of a million lines
    WindowCost,
}

fn main() -> Result<()> {
    std::env::set_current_dir(root())?;
    match Task::parse() {
        Task::Bench(options) => bench::run(&options),
        Task::Cross(options) => cross::run(&options),
        Task::Dist(options) => dist::build(&options),
        Task::Firmware(options) => firmware::build(&options),
        Task::Screenshots => window::screenshots::take(),
        Task::TryWindow(options) => window::trial::run(&options),
        Task::WindowCost => window::cost::measure(),
    }
}

/// The repository, which is also every task's working directory.
fn root() -> &'static Path {
    let manifest = Path::new(env!("CARGO_MANIFEST_DIR"));
    manifest.ancestors().nth(2).unwrap_or(manifest)
}

/// Runs a command to its end, and fails if it does.
fn run(command: &mut Command) -> Result<()> {
    output(command.stdout(Stdio::inherit())).map(drop)
}

/// Like [`run`], but returns what the command printed, trimmed.
fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output =
        command.stderr(Stdio::inherit()).output().with_context(|| format!("cannot start {program}"))?;
    ensure!(output.status.success(), "{program} failed ({})", output.status);
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
