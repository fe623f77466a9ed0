//! All that the window knows, and how it starts work. It holds data, never a view.

mod backup;
mod billing;
pub mod cells;
pub mod columns;
pub mod command;
mod console;
mod curve;
pub mod device;
mod dial;
pub mod dialog;
pub mod dropped;
mod exchange;
pub mod files;
mod grid;
mod health;
mod identify;
mod mend;
pub mod plan;
mod plan_file;
pub mod post;
pub mod pulses;
pub mod rounds;
pub mod site;
pub mod tab;
mod work;
mod write;

use std::path::PathBuf;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use eframe::egui;
use mbus_link::{Log, PortInfo};
use pulseconf_core::journal::{self, Journal};
use pulseconf_core::{Error, ErrorKind, Language, Text};

use crate::preferences::Preferences;
use crate::theme::Tone;
use crate::worker::{OpenPort, Worker};
use dialog::Dialog;
use post::Post;
use tab::Tab;
use work::Work;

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

/// What the window keeps of its [`Environment`].
struct Desktop {
    language: Language,
    has_dialogs: bool,
    /// The file of the preferences, and what it holds.
    settings: PathBuf,
    saved: Preferences,
}

/// The one device that has its tabs.
#[derive(Default)]
pub struct OneDevice {
    /// As typed in the top bar.
    pub address: String,
    pub opened: Option<device::Opened>,
    pub trace: Option<pulses::Trace>,
}

/// The one plan, and what outlasts it.
#[derive(Default)]
pub struct Planning {
    pub open: Option<plan::OpenPlan>,
    /// How often it has been edited or replaced. Work on an earlier revision is not taken.
    pub revision: u64,
    is_parsing: bool,
    drafts: plan_file::Drafts,
}

#[derive(Default)]
pub struct Console {
    /// What came back to its last telegram.
    pub answer: Option<Vec<u8>>,
    /// The log that was dropped on the window, while it is explained.
    pub log_file: Option<Arc<dropped::LogFile>>,
}

pub struct State {
    pub device: OneDevice,
    pub site: site::Site,
    pub plan: Planning,
    pub console: Console,
    pub work: Work,
    pub preferences: Preferences,
    pub ports: Vec<PortInfo>,
    pub log: Log,
    pub journal: Journal,
    /// The journal, as it was when its tab last read it.
    pub history: journal::Contents,
    tab: Tab,
    pub dialog: Option<Dialog>,
    /// The outcome of the last thing done.
    pub status: Vec<(Tone, Text)>,
    desktop: Desktop,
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
        let worker = Worker::spawn(environment.open_port, log.clone(), journal.clone());
        let (language, has_dialogs) = (environment.language, environment.native_dialogs);
        Self {
            device: OneDevice { address: mbus_proto::Address::Any.to_string(), ..Default::default() },
            site: Default::default(),
            plan: Default::default(),
            console: Default::default(),
            work: Work { busy: None, done: 0, beside: 0, is_closing: false, worker, post, inbox },
            desktop: Desktop {
                language,
                has_dialogs,
                settings: preferences_path,
                saved: preferences.clone(),
            },
            preferences,
            ports: Vec::new(),
            log,
            journal,
            history: Default::default(),
            tab: Tab::Info,
            dialog: None,
            status,
        }
    }

    pub fn language(&self) -> Language {
        self.preferences.language.unwrap_or(self.desktop.language)
    }

    /// Takes in what other threads have finished.
    pub fn receive(&mut self) {
        while let Ok(update) = self.work.inbox.try_recv() {
            update(self);
        }
        self.consult_journal();
        self.tend_drafts();
        self.follow_writes();
        self.begin_due_round();
    }

    pub fn save_preferences(&mut self) {
        if self.preferences != self.desktop.saved {
            self.desktop.saved = self.preferences.clone();
            if let Err(error) = self.preferences.save(&self.desktop.settings) {
                self.status.push((Tone::Warning, error.text().clone()));
            }
        }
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
