//! Builds both programs for a system, and packs them the way that system expects.

mod debian;
mod macos;
mod notices;
mod windows;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};

use crate::{cross, output, root, run};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const WINDOW: &str = "pulseconf";
const CLI: &str = "pulseconf-cli";

#[derive(clap::Args)]
pub struct Options {
    /// The packages to make
    #[arg(value_enum, default_values = ["deb", "windows"])]
    packages: Vec<Package>,
    /// Pack the two programs in this folder instead of building them
    #[arg(long, value_name = "FOLDER", requires = "packages")]
    from: Option<PathBuf>,
    /// Where the packages go
    #[arg(long, value_name = "FOLDER", default_value = "target/dist")]
    out: PathBuf,
    /// Only run `cargo check` for each package's system, which needs no linker
    #[arg(long, conflicts_with_all = ["from", "out"])]
    check: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Package {
    /// For Debian and Ubuntu, on this computer's architecture
    Deb,
    /// A portable zip for 64-bit Windows
    Windows,
    /// An app for Apple silicon; only a Mac can link its programs
    Macos,
}

impl Package {
    fn target(self) -> Result<String> {
        match self {
            Self::Deb => output(Command::new("rustc").args(["--print", "host-tuple"])),
            Self::Windows => Ok("x86_64-pc-windows-gnu".into()),
            Self::Macos => Ok("aarch64-apple-darwin".into()),
        }
    }

    /// Fails, before any long build, if this computer cannot make the package.
    fn require_tools(self, links: bool) -> Result<()> {
        match self {
            Self::Deb => require("dpkg-shlibdeps", "dpkg-dev"),
            Self::Windows if links => {
                require("x86_64-w64-mingw32-gcc", "gcc-mingw-w64-x86-64").and(require("zip", "zip"))
            }
            Self::Macos if links && !cfg!(target_os = "macos") => {
                bail!("only a Mac can link the macOS programs: run this there, or use --from or --check")
            }
            Self::Windows | Self::Macos => require("zip", "zip"),
        }
    }
}

/// What a package is made from.
struct Job {
    /// The folder of the built programs.
    programs: PathBuf,
    /// An empty folder in which to lay the package out.
    stage: PathBuf,
    /// Our licence, and those of all that the programs contain.
    licences: String,
}

pub fn build(options: &Options) -> Result<()> {
    if options.check {
        return options.packages.iter().try_for_each(|package| cargo("check", &package.target()?).map(drop));
    }
    options.packages.iter().try_for_each(|package| package.require_tools(options.from.is_none()))?;
    fs::create_dir_all(&options.out).with_context(|| format!("cannot create {}", options.out.display()))?;
    for package in &options.packages {
        let target = package.target()?;
        let programs = options.from.clone().map_or_else(|| cargo("build", &target), Ok)?;
        let stage = tempfile::tempdir_in(&options.out)?;
        let job = Job { programs, stage: stage.path().to_owned(), licences: notices::collect(&target)? };
        let name = match package {
            Package::Deb => debian::pack(&job),
            Package::Windows => windows::pack(&job),
            Package::Macos => macos::pack(&job),
        }?;
        let file = options.out.join(&name);
        fs::rename(job.stage.join(name), &file)?;
        println!("{} ({:.1} MB)", file.display(), file.metadata()?.len() as f64 / 1e6);
    }
    Ok(())
}

/// Builds or checks both programs, and returns the folder that a build leaves them in.
fn cargo(subcommand: &str, target: &str) -> Result<PathBuf> {
    // Panic messages name source files, and should not tell where the builder keeps them.
    let home = env::home_dir().context("there is no home folder")?;
    let remap = |from: &Path, to: &str| format!("--remap-path-prefix={}={to}", from.display());
    let mut command = cross::cargo_with_std(subcommand, target)?;
    command
        .args(["--profile", "dist", "-p", WINDOW, "-p", CLI])
        .env("CARGO_ENCODED_RUSTFLAGS", [remap(&home, "~"), remap(root(), ".")].join("\x1f"));
    run(&mut command)?;
    Ok(Path::new(cross::FOLDER).join(target).join("dist"))
}

fn require(tool: &str, package: &str) -> Result<()> {
    let path = env::var_os("PATH").unwrap_or_default();
    let found = env::split_paths(&path).any(|folder| folder.join(tool).is_file());
    ensure!(found, "{tool} is missing: on Debian and Ubuntu, the package {package} brings it");
    Ok(())
}

/// A file of `assets/packaging`, with the version filled in.
fn template(name: &str) -> Result<String> {
    Ok(String::from_utf8(read(Path::new("assets/packaging").join(name))?)?.replace("@VERSION@", VERSION))
}

fn read(path: impl AsRef<Path>) -> Result<Vec<u8>> {
    fs::read(&path).with_context(|| format!("cannot read {}", path.as_ref().display()))
}

/// Writes a file, and makes its folder first.
fn write(path: impl AsRef<Path>, content: impl AsRef<[u8]>) -> Result<()> {
    let path = path.as_ref();
    let written = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, content));
    written.with_context(|| format!("cannot write {}", path.display()))
}

/// Copies a file with its permissions, or a folder with all in it.
fn copy(from: impl AsRef<Path>, to: impl AsRef<Path>) -> Result<()> {
    let (from, to) = (from.as_ref(), to.as_ref());
    if from.is_dir() {
        return from.read_dir()?.try_for_each(|entry| {
            let name = entry?.file_name();
            copy(from.join(&name), to.join(&name))
        });
    }
    write(to, read(from)?)?;
    Ok(fs::set_permissions(to, from.metadata()?.permissions())?)
}

/// Packs a folder of the stage into a zip beside it.
fn zip(job: &Job, folder: &str, name: &str) -> Result<()> {
    run(Command::new("zip").current_dir(&job.stage).args(["-qrX9", name, folder]))
}
