//! Core's rounds, run on a thread of their own. They leave each wait and each reading to the window.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use chrono::{DateTime, Local};
use pulseconf_core::bus::Readout;
use pulseconf_core::internal::{Awake, Line, Overview, RoundsKeeper, Stopwatch};
use pulseconf_core::output::Output;
use pulseconf_core::plan::{self, Clock, Roster, RoundsFile};
use pulseconf_core::{ErrorKind, Result, Session, Text, text};

use super::State;
use super::curve::Curve;
use super::dialog::Dialog;
use super::files::NewFile;
use super::post::Post;
use crate::theme::Tone;

#[derive(Default)]
pub struct Rounds {
    pub series: Option<Series>,
    /// How the last round went.
    pub news: Option<(Tone, Text)>,
    /// What there is to say of the file, or of the computer's sleep.
    pub note: Option<Text>,
    /// By the key of their readings.
    curves: BTreeMap<(usize, usize), Curve>,
}

impl Rounds {
    pub(super) fn take(&mut self, lines: &[Line]) {
        for reading in lines.iter().filter_map(|line| line.reading.as_ref()).filter(|it| it.value.is_some()) {
            let curve = self.curves.entry(reading.key);
            curve.and_modify(|curve| curve.add(reading)).or_insert_with(|| Curve::new(reading));
        }
    }

    /// What the input of `line` has used, once it has been read twice.
    pub fn curve(&self, line: &Line) -> Option<&Curve> {
        self.curves.get(&line.reading.as_ref()?.key).filter(|curve| curve.points.len() > 1)
    }
}

/// Rounds that are under way.
pub struct Series {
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
    start: Stopwatch,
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

    /// `note` is about the file.
    fn show(&self, readout: &Readout, news: Text, note: Option<Text>) {
        let tone = if readout.failure().is_some() { Tone::Bad } else { Tone::Good };
        self.post
            .send(move |state| (state.site.rounds.news, state.site.rounds.note) = (Some((tone, news)), note));
    }
}

impl Clock for Window {
    fn now(&self) -> Duration {
        self.start.elapsed()
    }

    fn wait(&mut self, time: Duration) -> bool {
        let until = Local::now() + time + Duration::from_millis(500);
        let alarm = self.ask(|alarm| Phase::Resting { until, alarm });
        // A timeout stands still while the computer sleeps.
        let end = self.now() + time;
        loop {
            match alarm.recv_timeout(end.saturating_sub(self.now()).min(Duration::from_secs(1))) {
                Err(RecvTimeoutError::Timeout) if self.now() < end => {}
                rung => return rung != Err(RecvTimeoutError::Disconnected),
            }
        }
    }
}

impl State {
    /// Asks for the file that the rounds are added to, and begins them.
    pub(super) fn start_rounds(&mut self, request: &str, rounds: plan::Rounds) {
        self.prepare_site(request, false, |state, overview, list| {
            let begin = move |state: &mut Self, path| state.begin_rounds(rounds, overview, list, path);
            state.choose_new_file(
                NewFile::new(Output::Rounds, text!("rounds-file"), "rounds"),
                Box::new(begin),
            );
        });
    }

    fn begin_rounds(
        &mut self,
        rounds: plan::Rounds,
        mut overview: Overview,
        list: Option<Text>,
        path: PathBuf,
    ) {
        let (port, language) = (self.preferences.port.clone(), self.language());
        overview.drop_strangers();
        let roster = overview.roster();
        let work = move |session: &mut Session, _: &Post| {
            let roster = roster?;
            let file = RoundsFile::new(&path, &roster, language)?;
            // A port that is not there at the start is more likely mistyped than unplugged.
            session.await_port().map(|()| (roster, file))
        };
        self.run(&port.clone(), text!("busy-readout"), work, |state, result| match result {
            Ok((roster, file)) => {
                state.site.adopt(port, list);
                state.site.overview = overview;
                state.run_rounds(rounds, roster, file);
            }
            Err(error) => state.fail(&error),
        });
    }

    fn run_rounds(&mut self, mut rounds: plan::Rounds, roster: Roster, file: RoundsFile) {
        if self.site.rounds.series.is_some() {
            return;
        }
        let series = Series { warning: rounds.warning(), phase: Phase::Running, is_stopped: false };
        self.site.rounds = Rounds { series: Some(series), ..Rounds::default() };
        let window = Window { post: self.work.post.clone(), start: Stopwatch::start() };
        let work = move || {
            let (awake, mut file) = (Awake::keep(), RoundsKeeper::from(file));
            let keep = |readout: Readout, news| {
                window.show(&readout, news, file.add(&readout).or(awake.warning()));
                Ok(())
            };
            let ended = rounds.run_with(&roster, &mut window.clone(), || window.read(), keep);
            Ok(file.finish(ended.and_then(|()| rounds.verdict())))
        };
        self.in_background(work, |state, ended| {
            (state.site.rounds.series, state.site.rounds.note) = (None, None);
            match ended {
                Ok(summary) => state.tell(Tone::Good, summary),
                Err(error) => state.fail(&error),
            }
        });
    }

    /// Returns the phase that ends. Rounds that are stopped are left nothing to wait for.
    fn enter_phase(&mut self, phase: Phase) -> Option<Phase> {
        let series = self.site.rounds.series.as_mut()?;
        let phase = if series.is_stopped { Phase::Running } else { phase };
        let jobs = |phase: &Phase| usize::from(matches!(phase, Phase::Running));
        self.work.beside = self.work.beside + jobs(&phase) - jobs(&series.phase);
        Some(std::mem::replace(&mut series.phase, phase))
    }

    /// Ends the rounds. One that is being read is dropped, and one that is being saved is finished.
    pub fn stop_rounds(&mut self) {
        let Some(series) = &mut self.site.rounds.series else { return };
        series.is_stopped = true;
        match series.phase {
            Phase::Reading => self.cancel(),
            _ => drop(self.enter_phase(Phase::Running)),
        }
    }

    /// A question that is open, or a file that is being loaded, may lead to work that needs the bus at once.
    pub(super) fn begin_due_round(&mut self) {
        let is_asking = !matches!(self.dialog, None | Some(Dialog::Help | Dialog::Options));
        let has_room = self.is_idle() && self.work.beside == 0 && !is_asking && !self.work.is_closing;
        if !has_room
            || !self.site.rounds.series.as_ref().is_some_and(|series| matches!(series.phase, Phase::Due(_)))
        {
            return;
        }
        let Some(Phase::Due(answer)) = self.enter_phase(Phase::Reading) else { return };
        // The outcome of the user's own work outlasts the round.
        let status = std::mem::take(&mut self.status);
        let work = |overview: &mut Overview, session: &mut Session, post: &Post| {
            let earlier = overview.clone();
            let result = overview.read(session, false, |news| post.news(news));
            // A port that is lost on the way costs only the rest, which the new readout says.
            let new = overview.readout().filter(|readout| Some(*readout) != earlier.readout());
            let round = match (result, new) {
                (Ok(()), Some(readout)) => Ok(readout.clone()),
                (Err(error), Some(readout))
                    if error.kind() != ErrorKind::Cancelled && readout.failure().is_some() =>
                {
                    Ok(readout.clone())
                }
                (result, _) => Err(result.err().unwrap_or_else(|| mbus_link::Error::Silence.into())),
            };
            round.inspect_err(|_| *overview = earlier)
        };
        // The port is opened for the round and then freed, so that a converter can come back under its name.
        self.work.worker.close_port();
        self.on_site(text!("busy-readout"), work, move |state, result| {
            state.work.worker.close_port();
            result.iter().for_each(|_| state.site.rounds.take(state.site.overview.lines()));
            state.status = status;
            state.enter_phase(Phase::Running);
            // A user who has cancelled just as the round ended has meant the series.
            if state.work.worker.cancel.is_cancelled() {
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
