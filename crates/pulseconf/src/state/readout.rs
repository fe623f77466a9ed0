//! The readout of a known site, and what each input has used since an earlier one.

use std::collections::BTreeMap;
use std::sync::Arc;

use mbus_proto::Decimal;
use pulseconf_core::bus::{Reading, Readout};
use pulseconf_core::output::{Format, Output};
use pulseconf_core::plan::Roster;
use pulseconf_core::{Result, Session, Text, text};

use super::State;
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
pub(super) type Target = Arc<(String, Roster)>;

#[derive(Default)]
pub struct Readouts {
    target: Option<Target>,
    pub last: Option<Readout>,
    pub readings: Vec<Reading>,
    /// By the key of their readings.
    pub curves: BTreeMap<(usize, usize), Curve>,
    /// How the last round went.
    pub news: Option<(Tone, Text)>,
}

impl Readouts {
    pub(super) fn take(&mut self, target: &Target, readout: Readout) {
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
    pub(super) fn with_target(
        &mut self,
        source: Source,
        then: impl FnOnce(&mut Self, Target) + Send + 'static,
    ) {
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
    pub(super) fn read_target(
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
                    let cautions = readout.cautions().len();
                    state.status.extend(
                        (cautions > 0).then(|| (Tone::Warning, text!("readout-cautions", count = cautions))),
                    );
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
}
