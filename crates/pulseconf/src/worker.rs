//! The thread that owns the link.

use std::collections::HashMap;
use std::sync::mpsc::{self, Sender};
use std::thread;

use mbus_link::{Cancel, Habits, Link, Log, Options, Transport};
use pulseconf_core::internal::line_notes;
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
    /// What each port's meters have shown, which outlasts its closing.
    habits: HashMap<String, Habits>,
}

impl Line {
    /// Runs `work` on `port`, which is opened if need be, and closed if it fails.
    fn with_session<T>(
        &mut self,
        port: &str,
        options: Options,
        work: impl FnOnce(&mut Session) -> Result<T>,
    ) -> Result<T> {
        let mut session = match self.session.take().filter(|session| session.port() == port) {
            Some(session) => session,
            None => {
                let mut link =
                    Link::new((self.open_port)(port)?, options, self.log.clone(), self.cancel.clone());
                link.set_habits(self.habits.entry(port.to_owned()).or_default().clone());
                Session::new(link, port, self.journal.clone())
            }
        };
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
        let mut line =
            Line { open_port, session: None, log, cancel: cancel.clone(), journal, habits: HashMap::new() };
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
            finish(result, line.habits.get(&port).map(line_notes).unwrap_or_default());
        })));
    }

    /// Frees the port for other programs.
    pub fn close_port(&self) {
        drop(self.jobs.send(Box::new(|line| line.session = None)));
    }
}
