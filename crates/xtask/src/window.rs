//! The real window on a display of its own, worked by keyboard. Needs Xvfb, xdotool and ImageMagick.

pub mod cost;
pub mod screenshots;
pub mod trial;

use std::ffi::OsStr;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::{output, run};

/// The smallest screen that the window is made for.
const SIZE: [&str; 2] = ["1024", "600"];
/// Longer than any pause in the window's work, during which its spinner and log move.
const QUIET: Duration = Duration::from_millis(1500);
const PATIENCE: Duration = Duration::from_secs(120);

/// A process that ends with its owner.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        drop(self.0.kill().and_then(|()| self.0.wait()));
    }
}

/// An X server, and a folder for the window's settings and journal.
struct Desktop {
    display: String,
    home: TempDir,
    _server: Process,
}

impl Desktop {
    /// `settings` are the fields of `settings.ron`.
    fn new(settings: &str) -> Result<Self> {
        let screen = format!("{}x24", SIZE.join("x"));
        let mut xvfb = Command::new("Xvfb");
        xvfb.args(["-displayfd", "1", "-noreset", "-screen", "0", &screen]).stdout(Stdio::piped());
        let mut server = Process(xvfb.spawn().context("cannot start Xvfb")?);
        let number = BufReader::new(server.0.stdout.take().context("Xvfb has no output")?).lines().next();
        let home = TempDir::new()?;
        fs::write(home.path().join("settings.ron"), format!("({settings})"))?;
        Ok(Self { display: format!(":{}", number.context("Xvfb did not start")??), home, _server: server })
    }

    fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.env("DISPLAY", &self.display).env_remove("WAYLAND_DISPLAY");
        command.env("PULSECONF_HOME", self.home.path()).env("LANGUAGE", "en");
        command
    }

    /// A window that finds no desktop portal and no zenity, and so asks for a file's path itself.
    fn without_file_dialogs(&self, program: &str) -> Command {
        let mut command = self.command(program);
        command.env("DBUS_SESSION_BUS_ADDRESS", "disabled:").env("PATH", "");
        command
    }

    /// Starts the window, and returns as soon as it is visible, which is after its first frame.
    fn start(&self, window: &mut Command) -> Result<(Process, String)> {
        let mut process = Process(window.spawn().context("cannot start the window")?);
        let start = Instant::now();
        loop {
            let mut search = self.command("xdotool");
            if let Ok(ids) = output(search.args(["search", "--onlyvisible", "--name", "^Pulseconf$"])) {
                return Ok((process, ids.lines().last().unwrap_or_default().to_owned()));
            }
            ensure!(process.0.try_wait()?.is_none() && start.elapsed() < PATIENCE, "no window appeared");
        }
    }

    /// Starts the window, fills the screen with it, and waits until it is at rest.
    fn open(&self, window: &mut Command) -> Result<Process> {
        let (process, id) = self.start(window)?;
        // The window first fits itself to the screen, leaving room for bars that are not there.
        self.settle()?;
        self.xdotool(&["windowmove", &id, "0", "0", "windowsize", &id, SIZE[0], SIZE[1]])?;
        self.xdotool(&["mousemove", SIZE[0], SIZE[1], "windowfocus", &id])?;
        self.settle().map(|()| process)
    }

    fn xdotool(&self, arguments: &[&str]) -> Result<()> {
        run(self.command("xdotool").args(arguments))
    }

    /// Takes steps separated by ` | `: `type TEXT`, `wait SECONDS`, or keys such as `alt+2 Tab`.
    fn work(&self, steps: &str) -> Result<()> {
        for step in steps.split(" | ") {
            match step.split_once(' ') {
                Some(("type", text)) => self.xdotool(&["type", text])?,
                Some(("wait", seconds)) => thread::sleep(Duration::from_secs(seconds.parse()?)),
                _ => self
                    .xdotool(&[&["key", "--delay", "150"], &*step.split(' ').collect::<Vec<_>>()].concat())?,
            }
            thread::sleep(Duration::from_millis(300));
        }
        Ok(())
    }

    /// Waits until the screen stops changing.
    fn settle(&self) -> Result<()> {
        let (start, mut last) = (Instant::now(), Vec::new());
        loop {
            let now = self.capture(&["ppm:-"])?;
            if now == last {
                return Ok(());
            }
            ensure!(start.elapsed() < PATIENCE, "the window does not come to rest");
            last = now;
            thread::sleep(QUIET);
        }
    }

    /// The screen, as `import` writes it with `output` at the end of its arguments.
    fn capture(&self, output: &[&str]) -> Result<Vec<u8>> {
        let mut import = self.command("import");
        let image = import.args(["-window", "root", "-strip"]).args(output).output();
        let image = image.context("cannot start ImageMagick's import")?;
        ensure!(image.status.success(), "import failed: {}", String::from_utf8_lossy(&image.stderr));
        Ok(image.stdout)
    }
}
