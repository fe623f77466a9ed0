//! `readout`.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::time::Duration;

use mbus_link::Cancel;
use pulseconf_core::bus::Readout;
use pulseconf_core::internal::{Awake, ReadRequest, RoundsKeeper, Stopwatch};
use pulseconf_core::output::{Format, Output};
use pulseconf_core::plan::{Clock, Roster, Rounds, RoundsFile};
use pulseconf_core::{Error, Result, Session, Text, text};
use serde_json::json;

use super::apply::ColumnArgs;
use super::bus::{self, STEPS, Search};
use crate::context::{self, Context};

/// How soon Ctrl+C is noticed between two rounds.
const GLANCE: Duration = Duration::from_millis(100);

#[derive(clap::Args)]
pub struct Args {
    /// Write to this file, as CSV unless its name ends in .xlsx or .json; the default is standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Read the inputs of this plan or exported scan, without a scan
    #[arg(long, value_name = "FILE", conflicts_with_all = ["primary", "all_bauds", "thorough"])]
    pub list: Option<PathBuf>,
    /// Send each meter this before its reading, unless its row names another: reset, "reset HH" or B1. Never to adapters
    #[arg(long, value_parser = context::request)]
    request: Option<ReadRequest>,
    /// Freeze all devices first, so that their due-date values are of one moment
    #[arg(long, conflicts_with = "every")]
    freeze: bool,
    /// Read again at this interval, such as 30s, 15m, 1h or 1d, and add each round to the CSV
    #[arg(long, value_name = "TIME", value_parser = interval)]
    every: Option<Duration>,
    /// End after so many rounds, instead of at Ctrl+C
    #[arg(long, value_name = "N", requires = "every")]
    count: Option<NonZeroU32>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    columns: ColumnArgs,
}

fn interval(typed: &str) -> Result<Duration, String> {
    Rounds::parse_interval(typed).map_err(|problem| problem.to_string())
}

impl Args {
    pub fn output(&self) -> Option<(Output, &Path)> {
        Some((if self.every.is_some() { Output::Rounds } else { Output::Readout }, self.output.as_deref()?))
    }

    fn scan(&self, context: &Context, session: &mut Session) -> Result<Roster> {
        let listing = self.search.run(context, session);
        bus::failure(&listing)?;
        Ok(listing.into())
    }
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let list = args.search.list(context, args.list.as_deref(), &args.columns)?;
    let list = list.map(|plan| Roster::of_plan(plan, context.baud())).transpose()?;
    match args.every {
        Some(interval) => repeat(context, args, list, Rounds::new(interval, args.count)),
        None => once(context, args, list),
    }
}

fn once(context: &Context, args: &Args, list: Option<Roster>) -> Result<()> {
    if args.freeze {
        list.iter()
            .for_each(|_| context.tell(&text!("cli-warning", warning = text!("readout-freeze-unlisted"))));
        context.confirm(&text!("confirm-freeze-all"))?;
    }
    let mut session = context.session()?;
    let roster = list.map_or_else(|| args.scan(context, &mut session), Ok)?.with_request(args.request);
    let bar = context.progress(STEPS as u64);
    let readout =
        roster.read(&mut session, args.freeze, |fraction| bar.set_position((fraction * STEPS) as u64))?;
    drop(bar);

    context.json(&readout);
    match &args.output {
        Some(path) => {
            context.save(path, |out| {
                readout.write(Format::of(path).unwrap_or(Format::Csv), context.language, out)
            })?;
        }
        None if !context.wants_json() => context.output(|out| readout.write_csv(context.language, out)),
        None => {}
    }
    tell_cautions(context, &readout);
    readout.failure().map_or(Ok(()), Err)?;
    context.tell(&text!("readout-done", devices = readout.visits.len()));
    Ok(())
}

fn tell_cautions(context: &Context, readout: &Readout) {
    readout.cautions().into_iter().for_each(|caution| context.tell(&text!("cli-warning", warning = caution)));
}

fn repeat(context: &Context, args: &Args, list: Option<Roster>, mut rounds: Rounds) -> Result<()> {
    if context.wants_json() && args.output.is_none() {
        return Err(Error::invalid(text!("rounds-need-file")));
    }
    // The columns of a scan do not depend on what it finds, so the file is refused before any is made.
    let columns = list.clone().unwrap_or_else(|| pulseconf_core::bus::Listing::default().into());
    let file = args.output.as_deref().map(|path| RoundsFile::new(path, &columns, context.language));
    let mut file = file.transpose()?.map(RoundsKeeper::from);
    // A port that is not there at the start is more likely mistyped than unplugged.
    let mut session = context.session()?;
    session.await_port()?;
    let awake = Awake::keep();
    for warning in [rounds.warning()].into_iter().chain(awake.warning()) {
        context.tell(&text!("cli-warning", warning = warning));
    }
    let roster = list.map_or_else(|| args.scan(context, &mut session), Ok)?.with_request(args.request);

    let (mut first, mut last) = (Some(session), None::<Readout>);
    let keep = |readout: Readout, news: Text| {
        match &mut file {
            Some(file) => file.add(&readout).iter().for_each(|note| context.tell(note)),
            None => print(context, &readout, last.is_none()),
        }
        context.tell(&news);
        last = Some(readout);
        Ok(())
    };
    let mut clock = SystemClock { start: Stopwatch::start(), cancel: context.cancel.clone() };
    rounds.run(&roster, &mut clock, || first.take().map_or_else(|| context.session(), Ok), keep)?;

    if let Some(last) = &last {
        tell_cautions(context, last);
        let mut document = json!(last);
        (document["rounds"], document["incomplete_rounds"]) =
            (rounds.done().into(), rounds.incomplete().into());
        context.json(&document);
    }
    let verdict = match file {
        Some(file) => file.finish(rounds.verdict()),
        None => rounds.verdict(),
    };
    verdict.map(|summary| context.tell(&summary))
}

/// Prints a round, and ends the series once nothing takes its output.
fn print(context: &Context, round: &Readout, is_first: bool) {
    context.output(|out| {
        let written = match is_first {
            true => round.write_csv(context.language, out),
            false => round.continue_csv(context.language, out),
        };
        written.and_then(|()| out.flush()).inspect_err(|_| context.cancel.cancel())
    });
}

struct SystemClock {
    start: Stopwatch,
    cancel: Cancel,
}

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        self.start.elapsed()
    }

    fn wait(&mut self, time: Duration) -> bool {
        let end = self.now() + time;
        while !self.cancel.is_cancelled() && self.now() < end {
            std::thread::sleep(end.saturating_sub(self.now()).min(GLANCE));
        }
        !self.cancel.is_cancelled()
    }
}
