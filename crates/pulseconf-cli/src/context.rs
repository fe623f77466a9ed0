//! What every command shares: the options, the port, and the two output streams.

use std::cell::{Cell, RefCell};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ArgMatches;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use indicatif::{ProgressBar, ProgressStyle};
use mbus_link::{Cancel, Habits, Link, Log, News, Optical};
use mbus_proto::{Address, Baud};
use pulseconf_core::internal::{Folder, InTheWay, OverwritePolicy, ReadRequest, line_notes};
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
    /// Work in this site's folder: take the port and the list from there, and record there
    #[arg(long, global = true, value_name = "FOLDER")]
    folder: Option<PathBuf>,
    /// auto (2400, then 300, then 9600), or a rate
    #[arg(long, global = true, default_value = "auto", value_parser = baud_or_auto)]
    baud: Rate,
    /// 0 to 250, 254 for the only device on the cable, an ID of 8 digits, or all 16 hex digits
    #[arg(long, global = true, default_value = "254", value_parser = address)]
    address: Address,
    /// Treat a device of an unknown maker or version as this adapter, if its records fit. For assist: ask no device
    #[arg(long, global = true, value_name = "NAME", value_parser = models())]
    model: Option<&'static Model>,
    /// For an optical head: auto (tries zvei and nul, and says which worked), zvei, nul or hydro-port
    #[arg(long, global = true, value_name = "MODE", value_parser = head)]
    optical: Option<Head>,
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

/// The mode of an optical head, or `None` to find it out.
#[derive(Clone, Copy)]
struct Head(Option<Optical>);

fn head(typed: &str) -> Result<Head, &'static str> {
    match typed.eq_ignore_ascii_case("auto") {
        true => Ok(Head(None)),
        false => typed.parse().map(Some).map(Head).map_err(|_| "use auto, zvei, nul or hydro-port"),
    }
}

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
    /// The computer's journal, which is read once however often the port is opened.
    journal: Journal,
    folder: Option<Folder>,
    pub language: Language,
    pub log: Log,
    /// Set by Ctrl+C.
    pub cancel: Cancel,
    /// What the port has shown, which outlasts its opening anew.
    habits: Habits,
    /// The wake-up and the rate that `--optical auto` has found.
    wake_up: Cell<Option<(Optical, Baud)>>,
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
        Self {
            options,
            journal: Journal::default(),
            folder: None,
            language,
            log,
            cancel,
            habits: Habits::default(),
            wake_up: Cell::new(None),
            ports,
            in_the_way,
            printed_json,
            output_failure,
        }
    }

    /// Opens the folder that `--folder` names, or else the one that the command's `list` lies in. Its port and rate
    /// stand in for those that the command line does not give.
    pub fn open_folder(&mut self, list: Option<&Path>, matches: &ArgMatches) -> Result<()> {
        let around = list.and_then(Folder::around);
        let Some(path) = self.options.folder.as_deref().or(around) else { return Ok(()) };
        let folder = Folder::open(path, &self.journal)?;
        if let Some(other) = around.filter(|other| other.canonicalize().ok() != path.canonicalize().ok()) {
            return Err(Error::invalid(text!("folder-other-site", path = path, other = other)));
        }
        let is_typed = |option| matches.value_source(option) == Some(ValueSource::CommandLine);
        if let Some(port) = folder.port().filter(|_| !is_typed("port")) {
            self.options.port = Some(port.to_owned());
        }
        if !is_typed("baud") {
            self.options.baud = Rate(folder.baud());
        }
        self.folder = Some(folder);
        Ok(())
    }

    pub fn folder(&self) -> Option<&Folder> {
        self.folder.as_ref()
    }

    /// The list that the command names, or else the folder's.
    pub fn list(&self, named: Option<&Path>) -> Result<Option<PathBuf>> {
        match named {
            Some(path) => Ok(Some(path.to_owned())),
            None => self.folder().map(Folder::list).transpose(),
        }
    }

    /// The same for a command that cannot do without.
    pub fn needed_list(&self, named: Option<&Path>) -> Result<PathBuf> {
        self.list(named)?.ok_or_else(|| Error::invalid(text!("folder-or-list")))
    }

    pub fn journal(&self) -> &Journal {
        self.folder().map_or(&self.journal, Folder::journal)
    }

    /// Names the damage that was met in the journal or the history, and what could not be recorded.
    pub fn tell_history_warnings(&self) {
        for warning in Folder::warnings(self.journal()) {
            self.tell(&text!("cli-warning", warning = warning));
        }
    }

    pub fn port(&self) -> Option<&str> {
        self.options.port.as_deref()
    }

    pub fn address(&self) -> Address {
        self.options.address
    }

    /// `None` if the rate is to be probed.
    pub fn baud(&self) -> Option<Baud> {
        self.options.baud.0.or(self.wake_up.get().map(|(_, baud)| baud))
    }

    /// The mode of the optical head, if one is given or has been found.
    pub fn optical(&self) -> Option<Optical> {
        self.options.optical.and_then(|head| head.0).or(self.wake_up.get().map(|(mode, _)| mode))
    }

    pub fn has_optical_head(&self) -> bool {
        self.options.optical.is_some()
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
        let port = self.port().ok_or_else(|| Error::invalid(text!("cli-no-port")))?;
        let mut options = mbus_link::Options::default();
        options.optical = self.optical();
        options.retries = self.options.retries.unwrap_or(options.retries);
        options.extra_wait = self.options.extra_wait.map_or(options.extra_wait, Duration::from_millis);
        let cancel = self.cancel.clone();
        let mut link =
            Link::new(self.ports.borrow_mut().open(port)?, options, self.log.clone(), cancel.clone());
        link.set_habits(self.habits.clone());
        self.tell_news(false);
        // Without the handler Ctrl+C still ends the program, only abruptly, as a second press does.
        drop(ctrlc::set_handler(
            move || if cancel.is_cancelled() { std::process::exit(1) } else { cancel.cancel() },
        ));
        let mut session = Session::new(link, port, self.journal().clone());
        if self.options.optical.is_some() && self.optical().is_none() {
            let (mode, baud) = self.while_trying(|| session.find_wake_up(self.address(), self.baud()))?;
            self.wake_up.set(Some((mode, baud)));
            let found = text!("wake-up-found", mode = Text::verbatim(mode), baud = baud);
            self.tell(&Text::join(
                [found, text!("cli-wake-up-option", option = format!("--optical {mode}"))],
                " ",
            ));
        }
        Ok(session)
    }

    /// Has long waits told as they begin, and if `tells_attempts` also each attempt after the first.
    fn tell_news(&self, tells_attempts: bool) {
        let (language, has_tried) = (self.language, Cell::new(false));
        self.habits.on_news(move |news| {
            let note = match news {
                News::Waiting(..) => Session::habit_note(news),
                News::Trying(attempt) if tells_attempts && has_tried.replace(true) => {
                    Some(Session::attempt_note(attempt))
                }
                _ => None,
            };
            if let Some(note) = note {
                drop(writeln!(io::stderr(), "{}", note.render(language)));
            }
        });
    }

    /// Runs a search for a device, and says what is being tried as it goes.
    fn while_trying<T>(&self, search: impl FnOnce() -> T) -> T {
        self.tell_news(true);
        let found = search();
        self.tell_news(false);
        found
    }

    /// Tells what the line has shown, as far as the command has not.
    pub fn tell_line_notes(&self) {
        for note in line_notes(&self.habits) {
            self.tell(&note);
        }
    }

    /// Opens the port and reads the device at `--address`.
    pub fn connect(&self) -> Result<(Session, Device)> {
        let mut session = self.open()?;
        let mut device = self.while_trying(|| session.connect(self.address(), self.baud()))?;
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

    /// Whether somebody is at the terminal who has not confirmed everything in advance.
    pub fn has_person(&self) -> bool {
        !self.options.yes && io::stdin().is_terminal()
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
        let policy = OverwritePolicy::new(&self.journal, &folders::config().join("settings.ron"))
            .sparing(self.folder().map(Folder::own_files).unwrap_or_default());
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
