//! Identify: the listed inputs are read in turn, to see whose counter moves.

use std::collections::BTreeMap;
use std::time::Duration;

use pulseconf_core::bus::Watch;
use pulseconf_core::{ErrorKind, Result, Session, Text, text};

use super::State;
use super::post::Post;
use super::work::Busy;
use crate::theme::Tone;

/// Between two rounds.
const PAUSE: Duration = Duration::from_millis(200);

/// What the latest Identify has seen.
#[derive(Default)]
pub struct Identify {
    pub is_running: bool,
    /// By the site's line.
    watches: BTreeMap<usize, Watch>,
    /// The line that was the last to begin moving.
    pub latest: Option<usize>,
}

impl State {
    /// Watches the pulse inputs among the site's lines `rows`, until the work is cancelled.
    pub(super) fn identify(&mut self, rows: &[usize]) {
        let watch = |row: &usize| Some((*row, Watch::on(self.site.listed(*row)?)?));
        let mut watches: Vec<(usize, Watch)> = rows.iter().filter_map(watch).collect();
        if watches.is_empty() {
            return self.tell(Tone::Warning, text!("identify-no-inputs"));
        }
        let work = move |session: &mut Session, post: &Post| -> Result<()> {
            let (inputs, mut rounds) = (watches.len(), 0u8);
            loop {
                let start = session.link().now();
                for ((row, watch), done) in watches.iter_mut().zip(1u16..) {
                    let before = watch.clone();
                    session.look(watch)?;
                    if *watch != before {
                        let (row, watch) = (*row, watch.clone());
                        post.send(move |state| {
                            state.site.identify.take(row, watch);
                            state.site.revision += 1;
                        });
                    }
                    if rounds == 0 {
                        post.progress(f32::from(done) / inputs as f32);
                    }
                }
                // The first round may be slower than the others.
                if rounds < 2 {
                    rounds += 1;
                    let seconds = (session.link().now() - start + PAUSE).as_secs() + 1;
                    let text = text!("busy-identify", inputs = inputs, seconds = seconds);
                    post.send(|state| state.work.busy = Some(Busy { text, progress: None }));
                }
                session.link().pause(PAUSE)?;
            }
        };
        let port = self.site.port.clone();
        let is_running = self.run(&port, text!("busy-identify-first"), work, |state, result| {
            state.site.identify.is_running = false;
            state.status = vec![state.site.identify.summary()];
            if let Some(error) = result.err().filter(|error| error.kind() != ErrorKind::Cancelled) {
                state.status.insert(0, (Tone::Bad, error.text().clone()));
            }
        });
        self.site.identify = Identify { is_running, ..Identify::default() };
        self.site.revision += 1;
    }
}

impl Identify {
    /// What was seen of the site's line `at`.
    pub fn of(&self, at: usize) -> Option<&Watch> {
        self.watches.get(&at)
    }

    fn take(&mut self, row: usize, watch: Watch) {
        if watch.moved.is_some() && self.watches.get(&row).is_none_or(|before| before.moved.is_none()) {
            self.latest = Some(row);
        }
        self.watches.insert(row, watch);
    }

    fn summary(&self) -> (Tone, Text) {
        let line =
            |watch: &Watch| Some(Text::join([watch.listed.id_or_address(), watch.moved.clone()?], " "));
        match self.watches.values().filter_map(line).collect::<Vec<_>>() {
            moved if moved.is_empty() => (Tone::Warning, text!("identify-none")),
            moved => {
                (Tone::Good, text!("identify-done", count = moved.len(), moved = Text::join(moved, "; ")))
            }
        }
    }
}
