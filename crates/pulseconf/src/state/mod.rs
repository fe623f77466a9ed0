//! All that the window knows, and how it starts work. It holds data, never a view.

mod billing;
pub mod bus;
pub mod cells;
mod check;
pub mod columns;
mod console;
pub mod device;
mod dial;
pub mod dialog;
pub mod dropped;
mod exchange;
pub mod files;
pub mod findings;
mod grid;
mod health;
mod identify;
pub mod plan;
mod plan_file;
pub mod post;
pub mod pulses;
pub mod readout;
pub mod rounds;
mod sheet;
mod site;
pub mod tab;
mod write;

use std::path::PathBuf;
use std::sync::mpsc::Receiver;
use std::thread;
use std::time::Duration;

use eframe::egui;
use mbus_link::News;
use mbus_link::{Log, PortInfo};
use pulseconf_core::journal::{self, Journal};
use pulseconf_core::{Error, ErrorKind, Language, Result, Session, Text};

use crate::preferences::Preferences;
use crate::theme::Tone;
use crate::worker::{OpenPort, Worker};
use device::Opened;
use dialog::Dialog;
use plan::Site;
use post::{Post, Update};
use pulses::Trace;
use tab::Tab;

const PORT_POLL: Duration = Duration::from_millis(1500);

/// The world outside the window, which tests replace.
pub struct Environment {
    pub config: PathBuf,
    pub data: PathBuf,
    pub language: Language,
    pub open_port: OpenPort,
    pub list_ports: fn() -> Vec<PortInfo>,
    pub native_dialogs: bool,
}

/// Work on the bus that is under way. There is at most one.
pub struct Busy {
    pub text: Text,
    pub progress: Option<f32>,
}

pub struct State {
    pub preferences: Preferences,
    /// The address as typed in the top bar.
    pub address: String,
    pub ports: Vec<PortInfo>,
    pub log: Log,
    pub journal: Journal,
    pub tab: Tab,
    pub dialog: Option<Dialog>,
    /// The outcome of the last thing done.
    pub status: Vec<(Tone, Text)>,
    pub busy: Option<Busy>,
    /// How many jobs on the bus have ended, so that a view can tell when to look again.
    pub jobs_done: u64,
    /// How many jobs beside the bus are under way.
    pub background_jobs: usize,
    pub opened: Option<Opened>,
    pub bus: bus::Bus,
    pub site: Option<Site>,
    pub findings: Option<findings::Findings>,
    pub trace: Option<Trace>,
    pub readouts: readout::Readouts,
    pub series: Option<rounds::Series>,
    /// The journal, as it was when its tab last read it.
    pub history: journal::Contents,
    /// What came back to the console's last telegram.
    pub raw_answer: Option<Vec<u8>>,
    /// The log that was dropped on the window, while the console explains it.
    pub log_file: Option<std::sync::Arc<dropped::LogFile>>,
    /// Whether the user has agreed to close the window.
    pub closing: bool,
    /// How often the plan has been edited or replaced. Work on an earlier revision is not taken.
    pub plan_revision: u64,
    is_parsing: bool,
    drafts: plan_file::Drafts,
    system_language: Language,
    native_dialogs: bool,
    preferences_path: PathBuf,
    saved_preferences: Preferences,
    worker: Worker,
    post: Post,
    inbox: Receiver<Update>,
}

impl State {
    pub fn new(ctx: &egui::Context, environment: Environment) -> Self {
        let preferences_path = Preferences::path(&environment.config);
        let (preferences, status) = match Preferences::load(&preferences_path) {
            Ok(preferences) => (preferences, Vec::new()),
            Err(problem) => (Preferences::default(), vec![(Tone::Warning, problem)]),
        };
        let (post, inbox) = Post::new(ctx);
        let (log, journal) = (Log::default(), Journal::in_folder(&environment.data));
        let repaint = ctx.clone();
        log.on_change(move || repaint.request_repaint());
        watch_ports(environment.list_ports, post.clone());
        Self {
            saved_preferences: preferences.clone(),
            preferences,
            address: mbus_proto::Address::Any.to_string(),
            ports: Vec::new(),
            worker: Worker::spawn(environment.open_port, log.clone(), journal.clone()),
            log,
            journal,
            tab: Tab::Info,
            dialog: None,
            status,
            busy: None,
            jobs_done: 0,
            background_jobs: 0,
            opened: None,
            bus: Default::default(),
            site: None,
            findings: None,
            trace: None,
            readouts: Default::default(),
            series: None,
            history: Default::default(),
            raw_answer: None,
            log_file: None,
            closing: false,
            plan_revision: 0,
            is_parsing: false,
            drafts: Default::default(),
            system_language: environment.language,
            native_dialogs: environment.native_dialogs,
            preferences_path,
            post,
            inbox,
        }
    }

    pub fn language(&self) -> Language {
        self.preferences.language.unwrap_or(self.system_language)
    }

    /// Takes in what other threads have finished.
    pub fn receive(&mut self) {
        while let Ok(update) = self.inbox.try_recv() {
            update(self);
        }
        self.consult_journal();
        self.tend_drafts();
        self.check_written();
        self.begin_due_round();
    }

    pub fn save_preferences(&mut self) {
        if self.preferences != self.saved_preferences {
            self.saved_preferences = self.preferences.clone();
            if let Err(error) = self.preferences.save(&self.preferences_path) {
                self.status.push((Tone::Warning, error.text().clone()));
            }
        }
    }

    pub fn is_idle(&self) -> bool {
        self.busy.is_none()
    }

    pub fn cancel(&self) {
        self.worker.cancel.cancel();
    }

    pub fn tell(&mut self, tone: Tone, text: Text) {
        self.status = vec![(tone, text)];
    }

    pub fn fail(&mut self, error: &Error) {
        self.tell(
            if error.kind() == ErrorKind::Cancelled { Tone::Warning } else { Tone::Bad },
            error.text().clone(),
        );
    }

    /// Starts `work` on `port`, unless other work is under way. `then` gets its result.
    pub fn run<T: Send + 'static>(
        &mut self,
        port: &str,
        text: Text,
        work: impl FnOnce(&mut Session, &Post) -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Self, Result<T>) + Send + 'static,
    ) {
        if !self.is_idle() {
            return;
        }
        if port.trim().is_empty() {
            return self.tell(Tone::Bad, pulseconf_core::text!("status-no-port"));
        }
        self.status.clear();
        self.busy = Some(Busy { text, progress: None });
        let (during, after) = (self.post.clone(), self.post.clone());
        let (used, (learnt, notes)) = (port.trim().to_owned(), std::sync::mpsc::channel());
        let finish = move |result: Result<T>, became_patient: bool| {
            let notes: Vec<Text> =
                notes.try_iter().chain(became_patient.then(Session::late_answer_note)).collect();
            after.send(move |state| {
                state.busy = None;
                state.jobs_done += 1;
                if result.is_ok() {
                    state.preferences.note_port(&used);
                }
                then(state, result);
                state.status.extend(notes.into_iter().map(|note| (Tone::Warning, note)));
            });
        };
        self.worker.run(
            port.trim().into(),
            self.preferences.link_options(),
            move |session| {
                let (post, learnt) = (during.clone(), learnt.clone());
                session.link().habits().on_news(move |news| {
                    let Some(note) = Session::habit_note(news) else { return };
                    match news {
                        News::Waiting(..) => drop(post.send(|state| state.tell(Tone::Warning, note))),
                        _ => drop(learnt.send(note)),
                    }
                });
                work(session, &during)
            },
            finish,
        );
    }

    /// Starts `work` on a thread of its own. `then` gets its result; a failure is reported.
    pub fn in_background<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Self, T) + Send + 'static,
    ) {
        self.background_jobs += 1;
        let post = self.post.clone();
        thread::spawn(move || {
            let result = work();
            post.send(|state| {
                state.background_jobs -= 1;
                match result {
                    Ok(value) => then(state, value),
                    Err(error) => state.fail(&error),
                }
            });
        });
    }
}

/// Keeps the list of ports current, without waking the window unless it changes.
fn watch_ports(list: fn() -> Vec<PortInfo>, post: Post) {
    thread::spawn(move || {
        let mut known = Vec::new();
        loop {
            let ports = list();
            if ports != known {
                known.clone_from(&ports);
                let delivered = post.send(|state| {
                    // A converter that was just plugged in is the one that the technician wants.
                    let plugged_in =
                        ports.iter().find(|port| port.description.is_some() && !state.ports.contains(port));
                    if let Some(port) = plugged_in.filter(|_| state.preferences.port.is_empty()) {
                        state.preferences.port.clone_from(&port.name);
                    }
                    state.ports = ports;
                });
                if !delivered {
                    return;
                }
            }
            thread::sleep(PORT_POLL);
        }
    });
}
