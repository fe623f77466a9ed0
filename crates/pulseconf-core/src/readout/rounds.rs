//! A readout that is repeated: when each round is due, and how they went.

use std::io::{self, Write};
use std::num::NonZeroU32;
use std::time::{Duration, Instant, SystemTime};

use chrono::Local;

use crate::files::spreadsheet;
use crate::readout::Readout;
use crate::readout::source::Roster;
use crate::session::Session;
use crate::text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::text::{Language, Text};

const DAY: u64 = 24 * 60 * 60;

/// The time that rounds go by.
pub trait Clock {
    /// The time since some fixed moment.
    fn now(&self) -> Duration;
    /// Lets `time` pass. Returns false as soon as the user has cancelled.
    fn wait(&mut self, time: Duration) -> bool;
}

/// Time that goes on while the computer sleeps, and does not go back with its clock.
#[derive(Clone, Copy)]
pub struct Stopwatch(Instant, SystemTime);

impl Stopwatch {
    /// From now.
    pub fn start() -> Self {
        Self(Instant::now(), SystemTime::now())
    }

    /// The time since then.
    pub fn elapsed(&self) -> Duration {
        self.0.elapsed().max(self.1.elapsed().unwrap_or_default())
    }
}

/// A series of rounds. Each is due a whole number of intervals after the first, so that no delay adds up.
#[derive(Clone, Debug, PartialEq)]
pub struct Rounds {
    interval: Duration,
    count: Option<NonZeroU32>,
    /// When the round that is next or under way is due, from the start of the first.
    due: Duration,
    done: u32,
    incomplete: u32,
    left_out: u64,
    first_failure: Option<ErrorKind>,
}

impl Rounds {
    /// A round at each `interval`, which is at least a second: `count` of them, or without end.
    pub fn new(interval: Duration, count: Option<NonZeroU32>) -> Self {
        let interval = interval.max(Duration::from_secs(1));
        Self {
            interval,
            count,
            due: Duration::ZERO,
            done: 0,
            incomplete: 0,
            left_out: 0,
            first_failure: None,
        }
    }

    /// Reads `30s`, `15m`, `15 min`, `1h` or `1d`.
    pub fn parse_interval(typed: &str) -> Result<Duration, Text> {
        let seconds = || {
            let (number, unit) = typed.split_at(typed.find(char::is_alphabetic)?);
            let size = match unit.trim().to_lowercase().as_str() {
                "s" => 1,
                "m" | "min" => 60,
                "h" => 3600,
                "d" => DAY,
                _ => return None,
            };
            number.trim().parse::<u64>().ok()?.checked_mul(size).filter(|time| (1..=366 * DAY).contains(time))
        };
        seconds().map(Duration::from_secs).ok_or_else(|| text!("rounds-bad-interval", typed = typed))
    }

    /// What to tell the user before the first round.
    pub fn warning(&self) -> Text {
        text!("rounds-battery", readings = DAY.div_ceil(self.interval.as_secs()))
    }

    /// How many rounds have been made.
    pub fn done(&self) -> u32 {
        self.done
    }

    /// How many of them had a problem.
    pub fn incomplete(&self) -> u32 {
        self.incomplete
    }

    /// Makes the rounds, each on a port that `open` has just opened, and hands each to `keep` with what there is to
    /// say of it. Ends early on cancel, which drops the round under way, and fails only if `keep` does.
    pub fn run(
        &mut self,
        roster: &Roster,
        clock: &mut impl Clock,
        mut open: impl FnMut() -> Result<Session>,
        keep: impl FnMut(Readout, Text) -> Result<()>,
    ) -> Result<()> {
        let mut habits = None;
        let read = || {
            let mut session = open()?;
            let link = session.link();
            let known = habits.get_or_insert_with(|| link.habits().clone()).clone();
            link.set_habits(known);
            roster.read(&mut session, false, |_| {})
        };
        self.run_with(roster, clock, read, keep)
    }

    /// The same for a program whose port belongs to another thread: `read` has `roster` read there.
    #[doc(hidden)]
    pub fn run_with(
        &mut self,
        roster: &Roster,
        clock: &mut impl Clock,
        mut read: impl FnMut() -> Result<Readout>,
        mut keep: impl FnMut(Readout, Text) -> Result<()>,
    ) -> Result<()> {
        let start = clock.now();
        loop {
            let Some(readout) = roster.round(read()) else { return Ok(()) };
            let news = self.record(&readout, clock.now().saturating_sub(start));
            keep(readout, news)?;
            if !self.pause(clock.now().saturating_sub(start)).is_some_and(|pause| clock.wait(pause)) {
                return Ok(());
            }
        }
    }

    /// Counts a round that ended when `elapsed` had passed since the first began, and says how it went.
    pub fn record(&mut self, readout: &Readout, elapsed: Duration) -> Text {
        let failure = readout.failure();
        self.done = self.done.saturating_add(1);
        self.incomplete = self.incomplete.saturating_add(failure.is_some().into());
        self.first_failure = self.first_failure.or(failure.as_ref().map(Error::kind));
        let mut skipped = 0u64;
        self.due += self.interval;
        let first = self.due;
        while self.due < elapsed {
            (self.due, skipped) = (self.due + self.interval, skipped + 1);
        }

        let mut failures = readout.visits.iter().filter_map(|visit| visit.failure.as_ref());
        let outcome = match (failures.find(|error| error.kind() == ErrorKind::Port), failure) {
            (Some(lost), _) => text!("rounds-no-port", cause = lost.text().clone()),
            (None, Some(failure)) => failure.text().clone(),
            (None, None) => text!("readout-done", devices = readout.visits.len()),
        };
        let skipped = if self.is_complete() { 0 } else { skipped };
        self.left_out += skipped;
        let time = |due: Duration| {
            (Local::now() - elapsed.saturating_sub(due)).format("%Y-%m-%d %H:%M:%S").to_string()
        };
        let late = (skipped > 0).then(|| {
            text!("rounds-skipped", count = skipped, from = time(first), to = time(self.due - self.interval))
        });
        Text::join(
            [text!("rounds-round", round = self.done, outcome = outcome)].into_iter().chain(late),
            "\n",
        )
    }

    /// How long it is from `elapsed` to the next round; `None` after the last.
    pub fn pause(&self, elapsed: Duration) -> Option<Duration> {
        (!self.is_complete()).then(|| self.due.saturating_sub(elapsed))
    }

    fn is_complete(&self) -> bool {
        self.count.is_some_and(|count| self.done >= count.get())
    }

    /// How the series went, now that it has ended: well if every round that was asked for has read every input.
    pub fn verdict(&self) -> Result<Text> {
        let summary = text!("rounds-summary", rounds = self.done, incomplete = self.incomplete);
        let left_out = (self.left_out > 0).then(|| text!("rounds-left-out", count = self.left_out));
        let summary = Text::join([summary].into_iter().chain(left_out), " ");
        let is_cut_short = self.done == 0 || (self.count.is_some() && !self.is_complete());
        match self.first_failure {
            _ if is_cut_short => {
                Err(Error::new(ErrorKind::Cancelled, text!("rounds-stopped", summary = summary)))
            }
            Some(kind) => Err(Error::new(kind, summary)),
            None => Ok(summary),
        }
    }
}

impl Roster {
    /// The round that `result` of [`Self::read`] makes, in which a lost port is each input's problem. `None` if it
    /// was cancelled.
    pub fn round(&self, result: Result<Readout>) -> Option<Readout> {
        let readout = result.unwrap_or_else(|error| self.unread(&error));
        let mut failures = readout.visits.iter().filter_map(|visit| visit.failure.as_ref());
        let is_cancelled = failures.any(|error| error.kind() == ErrorKind::Cancelled);
        (!is_cancelled).then_some(readout)
    }
}

impl Readout {
    /// What follows an earlier round's [`Self::write_csv`]: the rows without the header.
    pub fn continue_csv(&self, language: Language, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&spreadsheet::lines(self.rows().into_iter().skip(1), language)?)
    }
}
