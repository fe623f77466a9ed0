//! The thread that owns the link.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};
use std::thread;

use mbus_link::{Cancel, Habits, Link, Log, Options, Transport};
use pulseconf_core::internal::{Folder, line_notes};
use pulseconf_core::journal::Journal;
use pulseconf_core::{ErrorKind, Result, Session, Text};

pub type OpenPort = Box<dyn FnMut(&str) -> mbus_link::Result<Box<dyn Transport>> + Send>;
type Job = Box<dyn FnOnce(&mut Line) + Send>;

/// What the worker thread owns.
struct Line {
    open_port: OpenPort,
    session: Option<Session>,
    log: Log,
    cancel: Cancel,
    journal: Journal,
    /// The file of the open plan, and the site's folder that was last opened for one.
    list: Option<PathBuf>,
    folder: Option<Folder>,
    /// The warnings about the journal and the history that the user has had.
    told: Vec<Text>,
    /// What each port's meters have shown, which outlasts its closing.
    habits: HashMap<String, Habits>,
}

impl Line {
    /// The journal of the site that the open plan lies in, or else the computer's.
    fn journal(&mut self) -> Result<Journal> {
        let path = self.list.as_deref().and_then(Folder::around);
        if self.folder.as_ref().map(Folder::path) != path {
            self.folder = path.map(|path| Folder::open(path, &self.journal)).transpose()?;
        }
        Ok(self.folder.as_ref().map_or(&self.journal, Folder::journal).clone())
    }

    /// The warnings about the journal or the history that the user has not had yet.
    fn new_warnings(&mut self) -> Vec<Text> {
        let mut warnings = Folder::warnings(self.folder.as_ref().map_or(&self.journal, Folder::journal));
        warnings.retain(|warning| !self.told.contains(warning));
        self.told.extend(warnings.clone());
        warnings
    }

    /// Runs `work` on `port`, which is opened if need be, and closed if it fails.
    fn with_session<T>(
        &mut self,
        port: &str,
        options: Options,
        work: impl FnOnce(&mut Session) -> Result<T>,
    ) -> Result<T> {
        let journal = self.journal()?;
        let mut session = match self.session.take().filter(|session| session.port() == port) {
            Some(session) => session,
            None => {
                let mut link =
                    Link::new((self.open_port)(port)?, options, self.log.clone(), self.cancel.clone());
                link.set_habits(self.habits.entry(port.to_owned()).or_default().clone());
                Session::new(link, port, self.journal.clone())
            }
        };
        Folder::move_session(&mut session, &journal);
        session.link().set_options(options);
        let result = work(&mut session);
        if !result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Port) {
            self.session = Some(session);
        }
        result
    }
}

pub struct Worker {
    jobs: Sender<Job>,
    pub cancel: Cancel,
}

impl Worker {
    pub fn spawn(open_port: OpenPort, log: Log, journal: Journal) -> Self {
        let (jobs, queue) = mpsc::channel::<Job>();
        let cancel = Cancel::default();
        let mut line = Line {
            open_port,
            session: None,
            log,
            cancel: cancel.clone(),
            journal,
            list: None,
            folder: None,
            told: Vec::new(),
            habits: HashMap::new(),
        };
        thread::spawn(move || queue.into_iter().for_each(|job| job(&mut line)));
        Self { jobs, cancel }
    }

    /// Runs `work` on `port`, then `finish`, both on the worker thread. That also gets the notes on what the line
    /// has shown meanwhile.
    pub fn run<T>(
        &self,
        port: String,
        options: Options,
        work: impl FnOnce(&mut Session) -> Result<T> + Send + 'static,
        finish: impl FnOnce(Result<T>, Vec<Text>) + Send + 'static,
    ) {
        self.cancel.reset();
        drop(self.jobs.send(Box::new(move |line| {
            let result = line.with_session(&port, options, work);
            let mut notes = line.habits.get(&port).map(line_notes).unwrap_or_default();
            notes.extend(line.new_warnings());
            finish(result, notes);
        })));
    }

    /// Says which plan is open. If it lies in a site's folder, the jobs that follow are recorded there.
    pub fn work_for(&self, list: Option<PathBuf>) {
        drop(self.jobs.send(Box::new(|line| line.list = list)));
    }

    /// Frees the port for other programs.
    pub fn close_port(&self) {
        drop(self.jobs.send(Box::new(|line| line.session = None)));
    }
}
