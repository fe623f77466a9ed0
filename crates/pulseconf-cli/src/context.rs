//! What every command shares: the options, the port, and the two output streams.

use std::cell::{Cell, RefCell};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressStyle};
use mbus_link::{Cancel, Link, Log, Optical};
use mbus_proto::{Address, Baud};
use pulseconf_core::internal::{InTheWay, OverwritePolicy, ReadRequest};
use pulseconf_core::journal::Journal;
use pulseconf_core::output::Output;
use pulseconf_core::{
    Device, Error, ErrorKind, Language, Model, Result, Session, Text, folders, inspect, text,
};
use serde::Serialize;

use crate::terminal::{self, Inert};

#[derive(clap::Args)]
#[command(next_help_heading = "Options for all commands")]
pub struct Options {
    /// COM3, /dev/ttyUSB0, a pseudo-terminal, tcp://host:port, udp://host:port, or demo
    #[arg(long, global = true, env = "PULSECONF_PORT")]
    port: Option<String>,
    /// auto (2400, then 300, then 9600), or a rate
    #[arg(long, global = true, default_value = "auto", value_parser = baud_or_auto)]
    baud: Rate,
    /// 0 to 250, 254 for the only device on the cable, an ID of 8 digits, or all 16 hex digits
    #[arg(long, global = true, default_value = "254", value_parser = address)]
    address: Address,
    /// Treat a device of an unknown maker or version as this adapter, if its records fit. For assist: ask no device
    #[arg(long, global = true, value_name = "NAME", value_parser = models())]
    model: Option<&'static Model>,
    /// For an optical head: zvei, nul or hydro-port
    #[arg(long, global = true, value_name = "MODE")]
    optical: Option<Optical>,
    /// Wait this much longer for each answer than the standard says
    #[arg(long, global = true, value_name = "MS", value_parser = clap::value_parser!(u64).range(..=60_000))]
    extra_wait: Option<u64>,
    /// How often an unanswered request is repeated
    #[arg(long, global = true, value_name = "N")]
    retries: Option<u8>,
    /// On a demo port, skip the waits that a cable would take
    #[arg(long, global = true)]
    fast_demo: bool,
    /// Write the hex log, also when the command fails
    #[arg(long, global = true, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Print one JSON document; messages go to standard error
    #[arg(long, global = true)]
    json: bool,
    /// Confirm whatever the command would ask about
    #[arg(long, global = true)]
    yes: bool,
    /// en or de; the default follows the system
    #[arg(long, global = true, value_parser = language)]
    language: Option<Language>,
}

/// A baud rate, or `None` for the probe.
#[derive(Clone, Copy)]
struct Rate(Option<Baud>);

fn baud_or_auto(typed: &str) -> Result<Rate, String> {
    if typed.eq_ignore_ascii_case("auto") { Ok(Rate(None)) } else { baud(typed).map(Some).map(Rate) }
}

pub fn baud(typed: &str) -> Result<Baud, String> {
    let rates = || Baud::ALL.map(|baud| baud.to_string()).join(", ");
    typed.parse().ok().and_then(Baud::new).ok_or_else(|| format!("M-Bus has these rates: {}", rates()))
}

fn address(typed: &str) -> Result<Address, String> {
    pulseconf_core::parse_address(typed).map_err(|problem| problem.to_string())
}

fn models() -> impl TypedValueParser<Value = &'static Model> {
    let names = Model::all().filter(|model| model.inputs > 0).map(|model| model.name);
    PossibleValuesParser::new(names).try_map(|name| Model::named(&name).ok_or("no such model"))
}

pub fn request(typed: &str) -> Result<ReadRequest, String> {
    ReadRequest::parse(typed).map_err(|problem| problem.to_string())
}

fn language(typed: &str) -> Result<Language, &'static str> {
    Language::ALL.into_iter().find(|language| language.code() == typed).ok_or("use en or de")
}

pub struct Context {
    options: Options,
    pub language: Language,
    pub log: Log,
    /// Set by Ctrl+C.
    pub cancel: Cancel,
    ports: RefCell<mbus_sim::Ports>,
    /// The files of which nobody has said that they may go.
    in_the_way: RefCell<InTheWay>,
    printed_json: Cell<bool>,
    output_failure: RefCell<Option<io::Error>>,
}

impl Context {
    pub fn new(options: Options) -> Self {
        let language = options.language.unwrap_or_else(Language::system);
        let pace = if options.fast_demo { mbus_sim::Pace::Virtual } else { mbus_sim::Pace::RealTime };
        let ports = RefCell::new(mbus_sim::Ports::new(pace));
        let (log, cancel, in_the_way, printed_json, output_failure) = Default::default();
        Self { options, language, log, cancel, ports, in_the_way, printed_json, output_failure }
    }

    pub fn address(&self) -> Address {
        self.options.address
    }

    /// `None` if the rate is to be probed.
    pub fn baud(&self) -> Option<Baud> {
        self.options.baud.0
    }

    pub fn model(&self) -> Option<&'static Model> {
        self.options.model
    }

    pub fn wants_json(&self) -> bool {
        self.options.json
    }

    /// Opens the port for work that is not on one device.
    pub fn session(&self) -> Result<Session> {
        self.model().map_or_else(|| self.open(), |_| Err(Error::invalid(text!("alias-one-device"))))
    }

    /// From here on Ctrl+C cancels, so that log and journal are still finished.
    fn open(&self) -> Result<Session> {
        let port = self.options.port.as_deref().ok_or_else(|| Error::invalid(text!("cli-no-port")))?;
        let mut options = mbus_link::Options::default();
        options.optical = self.options.optical;
        options.retries = self.options.retries.unwrap_or(options.retries);
        options.extra_wait = self.options.extra_wait.map_or(options.extra_wait, Duration::from_millis);
        let cancel = self.cancel.clone();
        let mut link =
            Link::new(self.ports.borrow_mut().open(port)?, options, self.log.clone(), cancel.clone());
        let late = Session::late_answer_note().render(self.language);
        link.on_late_answer(move || drop(writeln!(io::stderr(), "{late}")));
        let language = self.language;
        link.habits().on_news(move |news| {
            Session::habit_note(news)
                .iter()
                .for_each(|note| drop(writeln!(io::stderr(), "{}", note.render(language))));
        });
        // Without the handler Ctrl+C still ends the program, only abruptly, as a second press does.
        drop(ctrlc::set_handler(
            move || if cancel.is_cancelled() { std::process::exit(1) } else { cancel.cancel() },
        ));
        Ok(Session::new(link, port, Journal::default()))
    }

    /// Opens the port and reads the device at `--address`.
    pub fn connect(&self) -> Result<(Session, Device)> {
        let mut session = self.open()?;
        let mut device = session.connect(self.address(), self.baud())?;
        if let Some(model) = self.model() {
            device = session.treat_as(&device, model)?;
        }
        if device.is_model_by_user() || !device.fits().is_empty() {
            device.hint().iter().for_each(|hint| self.tell(hint));
        }
        Ok((session, device))
    }

    /// Fails if [`Self::confirm`] could not ask, so that a command can stop before it opens the port.
    pub fn can_confirm(&self, reason: &Text) -> Result<()> {
        match self.options.yes || io::stdin().is_terminal() {
            true => Ok(()),
            false => Err(Error::invalid(Text::join([reason.clone(), text!("cli-needs-yes")], "\n"))),
        }
    }

    /// Asks a person at a terminal. A script has been warned, and goes on.
    pub fn ask_if_possible(&self, reason: &Text) -> Result<()> {
        if self.can_confirm(reason).is_ok() { self.confirm(reason) } else { Ok(()) }
    }

    /// Says why this needs a confirmation, and fails unless it is given.
    pub fn confirm(&self, reason: &Text) -> Result<()> {
        self.can_confirm(reason)?;
        if self.options.yes {
            return Ok(());
        }
        self.tell(reason);
        drop(write!(io::stderr(), "{} ", text!("cli-ask").render(self.language)));
        let answer = io::stdin().lines().next().and_then(Result::ok).unwrap_or_default();
        match answer.trim().to_lowercase().as_str() {
            "y" | "yes" | "j" | "ja" => Ok(()),
            _ => Err(Error::new(ErrorKind::Cancelled, text!("cli-declined"))),
        }
    }

    /// A message, on standard error.
    pub fn tell(&self, text: &Text) {
        drop(writeln!(io::stderr(), "{}", terminal::spell_out(&text.render(self.language))));
    }

    /// A line of the result for people: on standard output, unless that is taken by JSON.
    pub fn print(&self, text: &Text) {
        match self.options.json {
            true => self.tell(text),
            false => self.output(|out| writeln!(out, "{}", text.render(self.language))),
        }
    }

    /// The result for scripts, if `--json` is given. Only the first document is printed.
    pub fn json(&self, document: &impl Serialize) {
        if self.options.json && !self.printed_json.replace(true) {
            self.output(|out| {
                serde_json::to_writer_pretty(&mut *out, document)
                    .map_err(Into::into)
                    .and_then(|()| writeln!(out))
            });
        }
    }

    /// Writes to standard output. A failure is kept for the end, so that work on a device is finished.
    pub fn output(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        let mut out = Inert(io::BufWriter::new(io::stdout().lock()));
        if let Err(failure) = write(&mut out).and_then(|()| out.flush()) {
            self.output_failure.borrow_mut().get_or_insert(failure);
        }
    }

    /// Fails if output was lost, other than to a reader that had seen enough.
    pub fn output_result(&self) -> Result<()> {
        let failure =
            self.output_failure.take().filter(|failure| failure.kind() != io::ErrorKind::BrokenPipe);
        failure.map_or(Ok(()), |failure| Err(Error::writing(Path::new("stdout"), failure)))
    }

    /// A bar of `length` steps on standard error, drawn only on a terminal.
    pub fn progress(&self, length: u64) -> ProgressBar {
        let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed} {wide_msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        ProgressBar::new(length).with_style(style).with_finish(indicatif::ProgressFinish::AndClear)
    }

    /// Checks the names of the command's `outputs` and of the log, and asks about files that are in the way.
    pub fn check_files(&self, inputs: &[PathBuf], outputs: Vec<(Output, &Path)>) -> Result<()> {
        let log = self.options.log.as_deref().map(|path| (Output::Log, path));
        let policy = OverwritePolicy::new(&Journal::default(), &folders::config().join("settings.ron"));
        let in_the_way = policy.check(inputs, &Vec::from_iter(log.into_iter().chain(outputs)))?;
        match in_the_way.question().filter(|_| !self.options.yes && io::stdin().is_terminal()) {
            Some(question) => self.confirm(&question)?,
            None => *self.in_the_way.borrow_mut() = in_the_way,
        }
        Ok(())
    }

    /// Keeps a copy of a plan or backup at `path` that nobody was asked about.
    pub fn make_way(&self, path: &Path) -> Result<()> {
        self.in_the_way.borrow_mut().make_way(path)?.iter().for_each(|kept| self.tell(kept));
        Ok(())
    }

    /// Writes one of the checked files.
    pub fn save(&self, path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.make_way(path)?;
        folders::save(path, write)
    }

    pub fn save_log(&self) -> Result<()> {
        let Some(path) = &self.options.log else { return Ok(()) };
        self.save(path, |out| inspect::write_log(&self.log, 0..self.log.len(), self.language, out))
    }
}
