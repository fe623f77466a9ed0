//! The one owner of all that runs on other threads.

use std::sync::mpsc::Receiver;
use std::thread;

use mbus_link::News;
use pulseconf_core::{Result, Session, Text, text};

use super::State;
use super::post::{Post, Update};
use crate::theme::Tone;
use crate::worker::Worker;

/// Work on the bus that is under way. There is at most one.
pub struct Busy {
    pub text: Text,
    pub progress: Option<f32>,
}

pub struct Work {
    pub busy: Option<Busy>,
    /// How many jobs on the bus have ended, so that a view can tell when to look again.
    pub done: u64,
    /// How many jobs beside the bus are under way.
    pub beside: usize,
    /// Whether the user has agreed to close the window.
    pub is_closing: bool,
    pub(super) worker: Worker,
    pub(super) post: Post,
    pub(super) inbox: Receiver<Update>,
}

impl State {
    pub fn is_idle(&self) -> bool {
        self.work.busy.is_none()
    }

    pub fn cancel(&self) {
        self.work.worker.cancel.cancel();
    }

    /// Starts `work` on `port`, and `then` gets its result. Where it cannot begin, it says why and returns false.
    /// Nothing is queued, since a write must not be made later than it was seen.
    pub(super) fn run<T: Send + 'static>(
        &mut self,
        port: &str,
        text: Text,
        work: impl FnOnce(&mut Session, &Post) -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Self, Result<T>) + Send + 'static,
    ) -> bool {
        if !self.is_idle() || port.trim().is_empty() {
            self.tell(Tone::Bad, if self.is_idle() { text!("status-no-port") } else { text!("status-busy") });
            return false;
        }
        self.status.clear();
        self.work.busy = Some(Busy { text, progress: None });
        let (during, after) = (self.work.post.clone(), self.work.post.clone());
        let used = port.trim().to_owned();
        let finish = move |result: Result<T>, notes: Vec<Text>| {
            after.send(move |state| {
                (state.work.busy, state.work.done) = (None, state.work.done + 1);
                if result.is_ok() {
                    state.preferences.note_port(&used);
                }
                then(state, result);
                state.status.extend(notes.into_iter().map(|note| (Tone::Warning, note)));
            });
        };
        let work = move |session: &mut Session| {
            let post = during.clone();
            session.link().habits().on_news(move |news| {
                if let (News::Waiting(..), Some(note)) = (news, Session::habit_note(news)) {
                    post.send(|state| state.tell(Tone::Warning, note));
                }
            });
            work(session, &during)
        };
        self.work.worker.work_for(self.list_path());
        self.work.worker.run(port.trim().into(), self.preferences.link_options(), work, finish);
        true
    }

    /// Starts `work` on a thread of its own. `then` gets its result; a failure is reported.
    pub fn in_background<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Self, T) + Send + 'static,
    ) {
        self.work.beside += 1;
        let post = self.work.post.clone();
        thread::spawn(move || {
            let result = work();
            post.send(|state| {
                state.work.beside -= 1;
                match result {
                    Ok(value) => then(state, value),
                    Err(error) => state.fail(&error),
                }
            });
        });
    }
}
