//! The list of devices on the bus, and what is done with all of them.

use mbus_link::ScanOptions;
use pulseconf_core::bus::{Listed, Listing, Move, Progress, Readout};
use pulseconf_core::output::{Format, Output};
use pulseconf_core::{Session, text};

use super::State;
use super::files::NewFile;
use super::identify::Identify;
use super::post::Post;
use crate::theme::Tone;

#[derive(Default)]
pub struct Bus {
    /// The port that was scanned.
    pub port: String,
    pub listing: Listing,
    /// The last readout of the listed devices.
    pub readout: Option<Readout>,
    pub identify: Identify,
}

/// What a readout can be saved as.
#[derive(Clone, Copy)]
pub enum Export {
    Csv,
    Json,
    Plan,
}

impl State {
    pub fn scan(&mut self, options: ScanOptions) {
        self.scan_and(options, |_| {});
    }

    /// `then` follows a scan that has come to its end.
    pub(super) fn scan_and(&mut self, options: ScanOptions, then: fn(&mut Self)) {
        let port = self.preferences.port.clone();
        self.bus = Bus { port: port.clone(), ..Bus::default() };
        let work = move |session: &mut Session, post: &Post| {
            let listing = session.scan(&options, |progress| match progress {
                Progress::Found(listed) => drop(post.send(|state| state.bus.listing.devices.push(listed))),
                Progress::Fraction(fraction) => post.progress(fraction),
            });
            let failure = listing.failure.clone();
            post.send(|state| state.bus.listing = listing);
            failure.map_or(Ok(()), Err)
        };
        self.run(&port, text!("busy-scan"), work, move |state, result| match result {
            Ok(()) => {
                let listing = &state.bus.listing;
                let tone = if listing.problems.is_empty() { Tone::Good } else { Tone::Warning };
                let doubt = listing.doubt().map(|doubt| (Tone::Bad, doubt.text().clone()));
                state.tell(tone, text!("scan-found", count = listing.devices.len()));
                state.status.extend(doubt);
                state.status.extend(state.bus.listing.notes.iter().map(|note| (Tone::Plain, note.clone())));
                then(state);
            }
            Err(error) => state.fail(&error),
        });
    }

    pub fn open_listed(&mut self, listed: &Listed) {
        self.preferences.port.clone_from(&self.bus.port);
        self.connect_to(self.bus.port.clone(), listed.address, Some(listed.baud));
    }

    pub fn renumber(&mut self, moves: Vec<Move>) {
        let (port, mut listing) = (self.bus.port.clone(), self.bus.listing.clone());
        self.bus.readout = None;
        self.drop_survey();
        self.outdate_findings(&port);
        let work = move |session: &mut Session, post: &Post| {
            let results = session.renumber(&mut listing, &moves, |fraction| post.progress(fraction));
            let summary = listing.renumbered(&moves, &results);
            post.send(|state| state.bus.listing = listing);
            summary
        };
        self.run(&port, text!("busy-write"), work, |state, result| match result {
            Ok(summary) => state.tell(Tone::Good, summary),
            Err(error) => state.fail(&error),
        });
    }

    /// Reads all listed devices, and then saves the result if an `export` is given.
    pub fn read_all(&mut self, freeze: bool, export: Option<Export>) {
        let (port, listing) = (self.bus.port.clone(), self.bus.listing.clone());
        let work = move |session: &mut Session, post: &Post| {
            session.readout(&listing, freeze, |fraction| post.progress(fraction))
        };
        self.run(&port, text!("busy-readout"), work, move |state, result| match result {
            Ok(readout) => {
                match readout.failure() {
                    Some(error) => state.fail(&error),
                    None => state.tell(Tone::Good, text!("readout-done", devices = readout.visits.len())),
                }
                state.bus.readout = Some(readout);
                state.bus.identify.forget();
                if let Some(export) = export.filter(|_| !state.worker.cancel.is_cancelled()) {
                    state.export(export);
                }
            }
            Err(error) => state.fail(&error),
        });
    }

    /// Saves the last readout or opens it as a plan, after making one if there is none.
    pub fn export(&mut self, export: Export) {
        let Some(readout) = self.bus.readout.clone() else { return self.read_all(false, Some(export)) };
        let language = self.language();
        let mut file = NewFile::new(Output::Readout, text!("file-readout"), "readout");
        match export {
            Export::Csv => self.save_file(file, move |format, out| {
                readout.write(format.unwrap_or(Format::Csv), language, out)
            }),
            Export::Json => {
                file.kind.extensions = &["json"];
                self.save_file(file, move |format, out| {
                    readout.write(format.unwrap_or(Format::Json), language, out)
                });
            }
            Export::Plan => self.plan_devices(readout.devices()),
        }
    }
}
