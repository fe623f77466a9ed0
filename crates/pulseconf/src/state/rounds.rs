//! Core's rounds, run on a thread of their own. They leave each wait and each reading to the window.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use chrono::{DateTime, Local};
use pulseconf_core::bus::Readout;
use pulseconf_core::output::Output;
use pulseconf_core::plan::{Clock, Rounds, RoundsFile};
use pulseconf_core::{Result, Session, Text, text};

use super::State;
use super::dialog::Dialog;
use super::files::NewFile;
use super::post::Post;
use super::readout::{Readouts, Source, Target};
use crate::theme::Tone;

/// Rounds that are under way.
pub struct Series {
    target: Target,
    pub warning: Text,
    pub phase: Phase,
    is_stopped: bool,
}

/// What the rounds wait for. Dropping a sender ends them.
pub enum Phase {
    /// Until this time, or until the alarm is sent.
    Resting {
        until: DateTime<Local>,
        #[cfg_attr(not(test), expect(dead_code))]
        alarm: Sender<()>,
    },
    /// A round begins as soon as the user's own work leaves room for it.
    Due(Sender<Result<Readout>>),
    Reading,
    /// For nothing: their thread is at work, as when it saves a round. Only then is it a background job.
    Running,
}

/// The window, as the thread of the rounds sees it.
#[derive(Clone)]
struct Window {
    post: Post,
    start: Instant,
}

impl Window {
    fn ask<T>(&self, phase: impl FnOnce(Sender<T>) -> Phase) -> Receiver<T> {
        let (sender, answer) = mpsc::channel();
        let phase = phase(sender);
        self.post.send(|state| drop(state.enter_phase(phase)));
        answer
    }

    fn read(&self) -> Result<Readout> {
        self.ask(Phase::Due).recv().unwrap_or_else(|_| Err(mbus_link::Error::Cancelled.into()))
    }

    fn show(&self, target: Target, readout: Readout, news: Text) {
        let tone = if readout.failure().is_some() { Tone::Bad } else { Tone::Good };
        self.post.send(move |state| {
            state.readouts.news = Some((tone, news));
            state.readouts.take(&target, readout);
        });
    }
}

impl Clock for Window {
    fn now(&self) -> Duration {
        self.start.elapsed()
    }

    fn wait(&mut self, time: Duration) -> bool {
        let until = Local::now() + time + Duration::from_millis(500);
        let alarm = self.ask(|alarm| Phase::Resting { until, alarm });
        alarm.recv_timeout(time) != Err(RecvTimeoutError::Disconnected)
    }
}

impl State {
    /// Asks for the file that the rounds are added to, and begins them.
    pub fn start_rounds(&mut self, source: Source, rounds: Rounds) {
        self.with_target(source, |state, target| {
            if target.0.trim().is_empty() {
                return state.tell(Tone::Bad, text!("status-no-port"));
            }
            let begin =
                move |state: &mut Self, path: PathBuf| {
                    let (own, language) = (target.clone(), state.language());
                    state.in_background(
                        move || RoundsFile::new(&path, &own.1, language),
                        |state, file| {
                            // A port that is not there at the start is more likely mistyped than unplugged.
                            let work = |session: &mut Session, _: &Post| session.await_port();
                            state.run(&target.0.clone(), text!("busy-readout"), work, |state, result| {
                                match result {
                                    Ok(()) => state.run_rounds(rounds, target, file),
                                    Err(error) => state.fail(&error),
                                }
                            });
                        },
                    );
                };
            state.choose_new_file(
                NewFile::new(Output::Rounds, text!("rounds-file"), "rounds"),
                Box::new(begin),
            );
        });
    }

    fn run_rounds(&mut self, mut rounds: Rounds, target: Target, file: RoundsFile) {
        if self.series.is_some() {
            return;
        }
        let (warning, phase) = (rounds.warning(), Phase::Running);
        self.series = Some(Series { target: target.clone(), warning, phase, is_stopped: false });
        self.readouts = Readouts::default();
        self.status.clear();
        let window = Window { post: self.post.clone(), start: Instant::now() };
        let work = move || {
            let mut mended = None;
            let keep = |readout: Readout, news| {
                window.show(target.clone(), readout.clone(), news);
                if let Some(note) = file.add(&readout)? {
                    mended = Some((Tone::Warning, note.clone()));
                    window.post.send(|state| state.status.push((Tone::Warning, note)));
                }
                Ok(())
            };
            let saved = rounds.run_with(&target.1, &mut window.clone(), || window.read(), keep);
            Ok((saved.map(|()| rounds.verdict()), mended))
        };
        self.in_background(work, |state, (ended, mended)| {
            state.series = None;
            if let Err(unsaved) = &ended {
                state.readouts.news = Some((Tone::Bad, unsaved.text().clone()));
            }
            match ended.and_then(|verdict| verdict) {
                Ok(summary) => state.tell(Tone::Good, summary),
                Err(error) => state.fail(&error),
            }
            state.status.extend(mended);
        });
    }

    /// Returns the phase that ends. Rounds that are stopped are left nothing to wait for.
    fn enter_phase(&mut self, phase: Phase) -> Option<Phase> {
        let series = self.series.as_mut()?;
        let phase = if series.is_stopped { Phase::Running } else { phase };
        let jobs = |phase: &Phase| usize::from(matches!(phase, Phase::Running));
        self.background_jobs = self.background_jobs + jobs(&phase) - jobs(&series.phase);
        Some(std::mem::replace(&mut series.phase, phase))
    }

    /// Ends the rounds. One that is being read is dropped, and one that is being saved is finished.
    pub fn stop_rounds(&mut self) {
        let Some(series) = &mut self.series else { return };
        series.is_stopped = true;
        match series.phase {
            Phase::Reading => self.cancel(),
            _ => drop(self.enter_phase(Phase::Running)),
        }
    }

    /// A question that is open, or a file that is being loaded, may lead to work that needs the bus at once.
    pub(super) fn begin_due_round(&mut self) {
        let is_asking = !matches!(self.dialog, None | Some(Dialog::Help | Dialog::Options));
        let has_room = self.is_idle() && self.background_jobs == 0 && !is_asking && !self.closing;
        let due = self.series.as_ref().filter(|series| matches!(series.phase, Phase::Due(_)) && has_room);
        let Some(target) = due.map(|series| series.target.clone()) else { return };
        let Some(Phase::Due(answer)) = self.enter_phase(Phase::Reading) else { return };
        // The outcome of the user's own work outlasts the round.
        let status = std::mem::take(&mut self.status);
        self.read_target(&target, false, move |state, result| {
            state.status = status;
            state.enter_phase(Phase::Running);
            // A user who has cancelled just as the round ended has meant the series.
            if state.worker.cancel.is_cancelled() {
                state.stop_rounds();
            }
            drop(answer.send(result));
        });
    }

    /// Ends the rest before the next round.
    #[cfg(test)]
    pub fn wake_rounds(&mut self) {
        if let Some(Phase::Resting { alarm, .. }) = self.enter_phase(Phase::Running) {
            alarm.send(()).unwrap();
        }
    }
}
