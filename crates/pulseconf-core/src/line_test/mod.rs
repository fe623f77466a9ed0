//! The line test: is the bus itself sound? It listens first, and then asks each device again and again, so that a
//! technician can wiggle a terminal and watch. It never writes.
//!
//! It counts nothing by itself. Its figures are those of the link's tally, as are the causes that it names.
//!
//! ```
//! use mbus_sim::{Pace, demo};
//! use pulseconf_core::line_test::{Devices, LineTest, Verdict};
//! use pulseconf_core::{Session, journal::Journal};
//!
//! # let folder = tempfile::tempdir()?;
//! # let bus = demo("demo", Pace::Virtual)?;
//! let mut session = Session::new(bus.link(), "demo", Journal::in_folder(folder.path()));
//! let test = LineTest::run(&mut session, Devices::Scanned(&Default::default()), 5, |_| {})?;
//! assert_eq!(Vec::from_iter(test.devices.iter().map(|device| device.verdict)), [Verdict::Sound; 2]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod targets;
mod verdict;

use std::time::Duration;

use mbus_link::{Cause, Habit, ScanOptions, Tally};
use mbus_proto::{Address, Baud, Id};
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::bus::english;
use crate::plan::Plan;
use crate::session::{Session, line};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};
pub use verdict::{Figures, Verdict};

/// How long the test only listens, and in which steps.
const LISTENING: Duration = Duration::from_secs(5);
const LISTENING_STEP: Duration = Duration::from_millis(250);
/// An adapter has no battery to spare, and is also read in every so many rounds: a long frame is damaged sooner.
const READ_EVERY: u32 = 3;

/// Which devices to ask.
#[derive(Clone, Copy)]
pub enum Devices<'a> {
    /// Those that this scan finds.
    Scanned(&'a ScanOptions),
    /// Those of a list, at this rate or else at the one they answer at.
    Listed(&'a Plan, Option<Baud>),
}

/// What a test is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// It sends nothing, and listens for other masters and noise.
    #[default]
    Listening,
    /// It looks for the devices.
    Searching,
    /// It asks them, in this round from 1.
    Asking(u32),
}

/// One device in a test. Serialises as a device in the JSON of `pulseconf-cli line-test`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tested {
    /// Where it is asked.
    pub address: Address,
    /// Its ID, if that is known.
    pub id: Option<Id>,
    /// Where it is, in the list's words.
    pub location: String,
    /// What has become of the requests to it.
    pub figures: Figures,
    /// What that amounts to so far.
    pub verdict: Verdict,
    baud: Baud,
    is_adapter: bool,
    /// The requests and rounds so far. The tally knows nothing of a device that has never answered.
    sent: usize,
    rounds: usize,
}

/// A line test, while it runs and when it has ended. Serialises as the JSON of `pulseconf-cli line-test`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LineTest {
    /// How far it has come.
    pub stage: Stage,
    /// In the order of the list or the scan.
    pub devices: Vec<Tested>,
    /// What the whole port has shown since the test began.
    pub tally: Tally,
    /// Why there may be more devices than were asked.
    pub problems: Vec<Text>,
}

impl Tested {
    fn at(address: Address, baud: Baud) -> Self {
        Self {
            address,
            id: if let Address::Secondary(selection) = address { Some(selection.0.id) } else { None },
            location: String::new(),
            figures: Figures::default(),
            verdict: Verdict::Silent,
            baud,
            is_adapter: false,
            sent: 0,
            rounds: 0,
        }
    }

    /// Its ID, or else its address.
    pub fn name(&self) -> Text {
        self.id.map_or_else(|| self.address.into(), Text::from)
    }

    fn update(&mut self, tally: &Tally, has_other_master: bool) {
        let milliseconds = |time: Duration| time.as_millis() as u64;
        self.figures = match tally.device(self.address) {
            Some(own) => Figures {
                tries: own.requests,
                answers: own.answers,
                repeats: own.repeats,
                damaged: own.damaged + own.garbled,
                delay_ms: own
                    .delay
                    .map(|(shortest, longest)| (milliseconds(shortest), milliseconds(longest))),
                late: own.late,
                has_missed: own.missed > 0 || own.is_gone,
            },
            None => Figures { tries: self.sent, repeats: self.sent - self.rounds, ..Figures::default() },
        };
        self.verdict = Verdict::of(&self.figures, has_other_master);
    }
}

impl LineTest {
    /// Listens, finds the `devices`, and asks each once in each of so many `rounds`. `show` gets the test after each step.
    ///
    /// A cancel during the rounds ends the test with what it has. It fails on an earlier cancel, and if the port does.
    pub fn run(
        session: &mut Session,
        devices: Devices<'_>,
        rounds: u32,
        mut show: impl FnMut(&Self),
    ) -> Result<Self> {
        let (mut test, began) = (Self::default(), session.link().now());
        let baud = match devices {
            Devices::Scanned(options) => options.bauds.first().copied(),
            Devices::Listed(_, baud) => baud,
        };
        session.link().set_baud(baud.unwrap_or(Baud::B2400))?;
        while session.link().now() < began + LISTENING {
            show(&test);
            session.link().pause(LISTENING_STEP)?;
            test.tally = session.link().habits().tally_since(began);
        }

        test.stage = Stage::Searching;
        show(&test);
        (test.devices, test.problems) = match devices {
            Devices::Scanned(options) => targets::of_scan(session, options)?,
            Devices::Listed(list, baud) => (targets::of_list(session, list, baud)?, Vec::new()),
        };

        let outcome = test.ask(session, began, rounds, show);
        test.tally = session.link().habits().tally_since(began);
        // The test names its own causes, so no note has to.
        session.link().habits().take_report();
        match outcome {
            Err(error)
                if error.kind() == ErrorKind::Cancelled && test.devices.iter().all(|it| it.rounds > 0) =>
            {
                Ok(test)
            }
            outcome => outcome.map(|()| test),
        }
    }

    fn ask(
        &mut self,
        session: &mut Session,
        began: Duration,
        rounds: u32,
        mut show: impl FnMut(&Self),
    ) -> Result<()> {
        let link = session.link();
        let start = link.now();
        for round in 1..=rounds {
            self.stage = Stage::Asking(round);
            // A meter may hear nothing for a moment after its answer.
            link.pause(Habit::Pause.longest())?;
            self.tally = link.habits().tally_since(began);
            for index in 0..self.devices.len() {
                let device = &mut self.devices[index];
                link.set_baud(device.baud)?;
                let ping = link.ping(device.address, device.is_adapter && round % READ_EVERY == 0)?;
                (device.sent, device.rounds) = (device.sent + ping.requests, device.rounds + 1);
                device
                    .update(&link.habits().tally_at(device.address, start), self.tally.foreign_requests > 0);
                show(self);
            }
        }
        Ok(())
    }

    /// What is wrong with the line as a whole, and what its meters' habits are: each with its evidence and next step.
    pub fn notes(&self) -> Vec<Text> {
        self.tally.causes().iter().filter_map(|cause| line::describe(cause, &self.tally)).collect()
    }

    /// That some devices were only selected, so that the test says nothing of their long answers.
    pub fn caveat(&self) -> Option<Text> {
        let is_unread =
            |device: &&Tested| matches!(device.address, Address::Secondary(_)) && !device.is_adapter;
        let count = self.devices.iter().filter(is_unread).count();
        (count > 0).then(|| text!("line-test-only-selected", count = count))
    }

    /// Whether the line and all its devices are sound.
    pub fn is_sound(&self) -> bool {
        !self.devices.is_empty()
            && self.problems.is_empty()
            && self.devices.iter().all(|device| device.verdict == Verdict::Sound)
            && !self.tally.causes().iter().any(Cause::is_fault)
    }

    /// Says that the line is sound, or fails with how many devices are not.
    pub fn verdict(&self) -> Result<Text> {
        let devices = self.devices.len();
        let text = match self.devices.iter().filter(|device| device.verdict != Verdict::Sound).count() {
            _ if self.is_sound() => return Ok(text!("line-test-sound", devices = devices)),
            _ if devices == 0 => text!("line-test-nobody"),
            0 => text!("line-test-line-unsound"),
            count => text!("line-test-unsound", count = count, devices = devices),
        };
        Err(Error::new(ErrorKind::Findings, text))
    }
}

impl Serialize for Tested {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        json!({
            "id": self.id.map(|id| id.to_string()),
            "address": self.address.to_string(),
            "location": self.location,
            "tries": self.figures.tries,
            "answers": self.figures.answers,
            "repeats": self.figures.repeats,
            "damaged": self.figures.damaged,
            "delay_ms": self.figures.delay_ms.map(|(min, max)| json!({ "min": min, "max": max })),
            "verdict": self.verdict.name(),
        })
        .serialize(serializer)
    }
}

impl Serialize for LineTest {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let name = |cause: &Cause| match cause {
            Cause::OtherMaster => Some("other-master"),
            Cause::Noise => Some("noise"),
            Cause::BadContact(_) => Some("bad-contact"),
            Cause::Damage(_) => Some("damage"),
            Cause::Late(_) => Some("late"),
            _ => None,
        };
        json!({
            "sound": self.is_sound(),
            "rounds": if let Stage::Asking(round) = self.stage { round } else { 0 },
            "devices": self.devices,
            "stray_bytes": self.tally.stray_bytes,
            "foreign_requests": self.tally.foreign_requests,
            "causes": Vec::from_iter(self.tally.causes().iter().filter_map(name)),
            "notes": english(&self.notes()),
            "problems": english(&self.problems),
        })
        .serialize(serializer)
    }
}
