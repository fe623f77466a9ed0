//! The readout of a known site, once or in rounds, and what each input has used meanwhile.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use chrono::{DateTime, Local};
use mbus_proto::Decimal;
use pulseconf_core::bus::{Reading, Readout};
use pulseconf_core::output::{Format, Output};
use pulseconf_core::plan::{Roster, Rounds, RoundsFile};
use pulseconf_core::{Result, Session, Text, folders, text};

use super::State;
use super::dialog::Dialog;
use super::files::NewFile;
use super::post::Post;
use crate::theme::Tone;

/// A curve that reaches this many points keeps every other one.
const MAX_POINTS: usize = 4000;

/// Where the list of inputs comes from.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Source {
    #[default]
    Plan,
    Scan,
}

/// What one input has used since its first reading.
pub struct Curve {
    pub first: Reading,
    latest: Reading,
    pub used: Decimal,
    /// Seconds since the first reading, and what was used until then.
    pub points: Vec<[f64; 2]>,
}

impl Curve {
    fn new(first: &Reading) -> Self {
        Self { first: first.clone(), latest: first.clone(), used: Decimal::default(), points: vec![[0.0; 2]] }
    }

    /// Begins anew where the count has gone down, or is another input's or in another unit.
    fn add(&mut self, reading: &Reading) {
        let Some(used) = reading.since(&self.latest).and(reading.since(&self.first)) else {
            return *self = Self::new(reading);
        };
        if self.points.len() == MAX_POINTS {
            self.points = self.points.iter().step_by(2).copied().collect();
        }
        let seconds = (reading.time - self.first.time).as_seconds_f64();
        self.points.push([seconds, used.to_string().parse().unwrap_or_default()]);
        (self.latest, self.used) = (reading.clone(), used);
    }
}

/// The port, and what is read on it.
type Target = Arc<(String, Roster)>;

/// Rounds that are under way.
pub struct Series {
    target: Target,
    file: RoundsFile,
    start: Instant,
    pub rounds: Rounds,
    pub phase: Phase,
}

pub enum Phase {
    /// Until this time. Dropping the sender ends the thread that waits for it.
    Resting {
        until: DateTime<Local>,
        _alarm: Sender<()>,
    },
    /// A round begins as soon as the user's own work leaves room for it.
    Due,
    Reading,
    Saving,
}

#[derive(Default)]
pub struct Readouts {
    target: Option<Target>,
    pub last: Option<Readout>,
    pub readings: Vec<Reading>,
    /// By the key of their readings.
    pub curves: BTreeMap<(usize, usize), Curve>,
    pub series: Option<Series>,
    /// How the last round went.
    pub news: Option<(Tone, Text)>,
}

impl Readouts {
    fn take(&mut self, target: &Target, readout: Readout) {
        if self.target.replace(target.clone()).as_ref() != Some(target) {
            self.curves.clear();
        }
        (self.readings, self.last) = (readout.readings(), Some(readout));
        for reading in self.readings.iter().filter(|reading| reading.value.is_some()) {
            let curve = self.curves.entry(reading.key);
            curve.and_modify(|curve| curve.add(reading)).or_insert_with(|| Curve::new(reading));
        }
    }
}

impl State {
    /// A plan is taken as it is now.
    fn with_target(&mut self, source: Source, then: impl FnOnce(&mut Self, Target) + Send + 'static) {
        if self.site.is_none() || source != Source::Plan {
            let target = Arc::new((self.bus.port.clone(), self.bus.listing.clone().into()));
            return then(self, target);
        }
        self.with_plan(|state, plan| match Roster::of_plan(plan, state.preferences.baud()) {
            Ok(roster) => then(state, Arc::new((state.preferences.port.clone(), roster))),
            Err(error) => state.fail(&error),
        });
    }

    /// Reads on a port that is opened for it and then freed, so that a converter can come back under its name.
    fn read_target(
        &mut self,
        target: &Target,
        freeze: bool,
        then: impl FnOnce(&mut Self, Result<Readout>) + Send + 'static,
    ) {
        let own = target.clone();
        let work =
            move |session: &mut Session, post: &Post| own.1.read(session, freeze, |part| post.progress(part));
        self.worker.close_port();
        self.run(&target.0, text!("busy-readout"), work, then);
        self.worker.close_port();
    }

    pub fn read_site(&mut self, source: Source, freeze: bool) {
        self.with_target(source, move |state, target| {
            state.read_target(&target.clone(), freeze, move |state, result| match result {
                Ok(readout) => {
                    match readout.failure() {
                        Some(error) => state.fail(&error),
                        None => state.tell(Tone::Good, text!("readout-done", devices = readout.visits.len())),
                    }
                    state.readouts.news = None;
                    state.readouts.take(&target, readout);
                }
                Err(error) => state.fail(&error),
            });
        });
    }

    pub fn save_readout(&mut self) {
        let (Some(readout), language) = (self.readouts.last.clone(), self.language()) else { return };
        let mut file = NewFile::new(Output::Readout, text!("file-readout"), "readout");
        file.kind.extensions = &["xlsx", "csv", "json"];
        self.save_file(file, move |format, out| readout.write(format.unwrap_or(Format::Csv), language, out));
    }

    /// Asks for the file that the rounds are added to, and begins them.
    pub fn start_rounds(&mut self, source: Source, rounds: Rounds) {
        self.with_target(source, |state, target| {
            if target.0.trim().is_empty() {
                return state.tell(Tone::Bad, text!("status-no-port"));
            }
            let begin = move |state: &mut Self, path: std::path::PathBuf| {
                let (own, language) = (target.clone(), state.language());
                let check = move || {
                    folders::check_writable(&path).and_then(|()| RoundsFile::new(&path, &own.1, language))
                };
                state.in_background(check, |state, file| {
                    let series = Series { target, file, start: Instant::now(), rounds, phase: Phase::Due };
                    state.readouts = Readouts { series: Some(series), ..Readouts::default() };
                    state.status.clear();
                });
            };
            state.choose_new_file(
                NewFile::new(Output::Rounds, text!("rounds-file"), "rounds"),
                Box::new(begin),
            );
        });
    }

    /// Ends the rounds. One that is being read is dropped, and one that is being saved is finished.
    pub fn stop_rounds(&mut self) {
        match self.readouts.series.as_ref().map(|series| &series.phase) {
            Some(Phase::Reading) => self.cancel(),
            _ => self.end_rounds(),
        }
    }

    fn end_rounds(&mut self) {
        match self.readouts.series.take().map(|series| series.rounds.verdict()) {
            Some(Ok(summary)) => self.tell(Tone::Good, summary),
            Some(Err(error)) => self.fail(&error),
            None => {}
        }
    }

    /// A question that is open, or a file that is being loaded, may lead to work that needs the bus at once.
    pub(super) fn begin_due_round(&mut self) {
        let is_asking = !matches!(self.dialog, None | Some(Dialog::Help | Dialog::Options));
        let has_room = self.is_idle() && self.background_jobs == 0 && !is_asking && !self.closing;
        let Some(series) =
            self.readouts.series.as_mut().filter(|series| matches!(series.phase, Phase::Due) && has_room)
        else {
            return;
        };
        series.phase = Phase::Reading;
        // The outcome of the user's own work outlasts the round.
        let (target, status) = (series.target.clone(), std::mem::take(&mut self.status));
        self.read_target(&target.clone(), false, move |state, result| {
            state.status = status;
            match target.1.round(result) {
                Some(readout) => state.save_round(readout),
                None => state.end_rounds(),
            }
        });
    }

    fn save_round(&mut self, readout: Readout) {
        let Some(series) = &mut self.readouts.series else { return };
        let tone = if readout.failure().is_some() { Tone::Bad } else { Tone::Good };
        let news = series.rounds.record(&readout, series.start.elapsed());
        let (target, file) = (series.target.clone(), series.file.clone());
        series.phase = Phase::Saving;
        self.readouts.news = Some((tone, news));
        self.readouts.take(&target, readout.clone());
        self.in_background(
            move || Ok(file.add(&readout)),
            |state, saved| match saved {
                Ok(mended) => {
                    state.rest();
                    state.status.extend(mended.map(|note| (Tone::Warning, note)));
                }
                Err(error) => {
                    state.readouts.series = None;
                    state.readouts.news = Some((Tone::Bad, error.text().clone()));
                    state.fail(&error);
                }
            },
        );
    }

    /// Waits for the next round on a thread that sleeps, so that the window does not have to look at the clock.
    fn rest(&mut self) {
        let Some(series) = &mut self.readouts.series else { return };
        let Some(pause) = series.rounds.pause(series.start.elapsed()) else { return self.end_rounds() };
        // A user who has cancelled just as the round ended has meant the series.
        if self.worker.cancel.is_cancelled() && self.busy.is_none() {
            return self.end_rounds();
        }
        let ((_alarm, ended), post) = (mpsc::channel(), self.post.clone());
        series.phase = Phase::Resting { until: Local::now() + pause + Duration::from_millis(500), _alarm };
        thread::spawn(move || {
            if ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                post.send(Self::wake_rounds);
            }
        });
    }

    /// Ends the rest before the next round.
    pub fn wake_rounds(&mut self) {
        let resting =
            self.readouts.series.iter_mut().filter(|series| matches!(series.phase, Phase::Resting { .. }));
        resting.for_each(|series| series.phase = Phase::Due);
    }
}
