//! Identify: the listed inputs are read in turn, to see whose counter moves.

use std::collections::BTreeMap;
use std::time::Duration;

use pulseconf_core::bus::Watch;
use pulseconf_core::{ErrorKind, Result, Session, Text, text};

use super::State;
use super::post::Post;
use crate::theme::Tone;

/// Between two rounds.
const PAUSE: Duration = Duration::from_millis(200);

/// What the latest Identify has seen.
#[derive(Default)]
pub struct Identify {
    pub is_running: bool,
    /// By the index in the listing.
    watches: BTreeMap<usize, Watch>,
    /// Counts the changes to `watches`, so that a view can tell when to look again.
    pub changes: u64,
    /// The row that has just begun to move, until a view has scrolled to it.
    pub news: Option<usize>,
}

impl State {
    /// What was seen of the listed device at `index`, unless that has been changed since.
    pub fn watched(&self, index: usize) -> Option<&Watch> {
        let listed = self.bus.listing.devices.get(index)?;
        self.bus.identify.watches.get(&index).filter(|watch| watch.listed == *listed)
    }

    /// Watches the pulse inputs among the listed devices at `rows`, until the work is cancelled.
    pub fn identify(&mut self, rows: &[usize]) {
        let watch = |row: &usize| Some((*row, self.bus.listing.watch(*row)?));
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
                        post.send(move |state| state.bus.identify.take(row, watch));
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
                    post.send(|state| state.busy = Some(super::Busy { text, progress: None }));
                }
                session.link().pause(PAUSE)?;
            }
        };
        let port = self.bus.port.clone();
        self.run(&port, text!("busy-identify-first"), work, |state, result| {
            state.bus.identify.is_running = false;
            state.status = vec![state.bus.identify.summary()];
            if let Some(error) = result.err().filter(|error| error.kind() != ErrorKind::Cancelled) {
                state.status.insert(0, (Tone::Bad, error.text().clone()));
            }
        });
        self.bus.identify.forget();
        self.bus.identify.is_running = !self.is_idle();
    }
}

impl Identify {
    pub(super) fn forget(&mut self) {
        self.watches.clear();
        self.changes += 1;
    }

    fn take(&mut self, row: usize, watch: Watch) {
        if watch.moved.is_some() && self.watches.get(&row).is_none_or(|before| before.moved.is_none()) {
            self.news = Some(row);
        }
        self.watches.insert(row, watch);
        self.changes += 1;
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
