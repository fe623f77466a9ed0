//! Cargo for another target, also where rustup cannot add one.

use std::env;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::output;

/// One for all targets, so that they share their macros and build scripts.
pub const FOLDER: &str = "target/packages";
/// Where Debian's `rustc-web`, `cargo-web` and `rust-web-clippy` install their programs.
const DEBIAN_BIN: &str = "/usr/bin";
/// Where `rust-web-src` installs the source of the standard library.
const DEBIAN_SOURCE: &str = "/usr/lib/rustlib/src/rust/library";

#[derive(clap::Args)]
pub struct Options {
    /// Such as `test`
    subcommand: String,
    /// Such as `x86_64-pc-windows-gnu`
    target: String,
    /// Passed on to cargo
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<String>,
}

pub fn run(options: &Options) -> Result<()> {
    crate::run(cargo_with_std(&options.subcommand, &options.target)?.args(&options.arguments))
}

/// [`cargo`] for a target with an operating system, building in [`FOLDER`].
pub fn cargo_with_std(subcommand: &str, target: &str) -> Result<Command> {
    let mut command = cargo(subcommand, target, "std,panic_abort")?;
    command.args(["--locked", "--target-dir", FOLDER]);
    Ok(command)
}

/// `cargo SUBCOMMAND --target TARGET`, to which further arguments can be added.
///
/// If the target's standard library is not installed, this is Debian's cargo, which builds the crates
/// `build_std` (such as `core`, or `std,panic_abort`) from source.
pub fn cargo(subcommand: &str, target: &str, build_std: &str) -> Result<Command> {
    let library =
        |target: &[&str]| output(Command::new("rustc").args(["--print", "target-libdir"]).args(target));
    if Path::new(&library(&["--target", target])?).exists() {
        let mut command = Command::new("cargo");
        command.args([subcommand, "--target", target]);
        return Ok(command);
    }

    let debian = Path::new(DEBIAN_BIN);
    ensure!(
        debian.join("cargo").exists() && Path::new(DEBIAN_SOURCE).exists(),
        "the target {target} is not installed: run `rustup target add {target}`, \
         or install Debian's rustc-web, cargo-web and rust-web-src"
    );
    // Debian's tools go before rustup's. Its compiler lacks rust-lld, which sits beside our own library.
    let linkers = Path::new(&library(&[])?).with_file_name("bin");
    let inherited = env::var_os("PATH").context("PATH is not set")?;
    let path = env::join_paths([debian.into(), linkers].into_iter().chain(env::split_paths(&inherited)))?;
    let mut command = Command::new(debian.join("cargo"));
    command.args([subcommand, "--target", target, &format!("-Zbuild-std={build_std}")]);
    command
        .env("PATH", path)
        .env("RUSTC", debian.join("rustc"))
        .env("RUSTC_BOOTSTRAP", "1")
        .env_remove("CARGO");
    Ok(command)
}
