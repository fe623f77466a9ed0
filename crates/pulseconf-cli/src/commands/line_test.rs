//! `line-test`.

use std::num::NonZeroU32;
use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};
use mbus_proto::Address;
use pulseconf_core::line_test::{Devices, LineTest, Stage, Tested, Verdict};
use pulseconf_core::plan::{Plan, Roster};
use pulseconf_core::{Result, Text, text};

use super::apply::ColumnArgs;
use super::bus::Search;
use crate::context::Context;
use crate::show;

/// The live table has at most so many devices, to fit a terminal. Those that are not sound go first.
const LIVE_ROWS: usize = 20;

#[derive(clap::Args)]
pub struct Args {
    /// Ask the devices of this plan or exported scan; without one, the device at --address, or else all that a scan finds
    #[arg(long, value_name = "FILE", conflicts_with_all = ["primary", "all_bauds", "thorough"])]
    pub list: Option<PathBuf>,
    /// How often each device is asked. Ctrl+C ends the test sooner, with its result
    #[arg(long, value_name = "N", default_value = "10")]
    rounds: NonZeroU32,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    columns: ColumnArgs,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    // An optical head sits on one meter, so there is nothing to scan for.
    let is_one = context.address() != Address::Any || context.has_optical_head();
    let one =
        is_one.then(|| Plan::parse(format!("address\n{}", context.address()).as_bytes())).transpose()?;
    let list = match one {
        Some(one) if args.list.is_none() => Some(one),
        _ => args.search.list(context, args.list.as_deref(), &args.columns)?,
    };
    if let Some(list) = &list {
        // It has to say where its inputs are, as for a readout.
        Roster::of_plan(list.clone(), None)?;
    }
    let mut session = context.session()?;
    let scan = args.search.options(context);
    let devices = list.as_ref().map_or(Devices::Scanned(&scan), |list| Devices::Listed(list, context.baud()));

    let style = ProgressStyle::with_template("{msg}").unwrap_or_else(|_| ProgressStyle::default_spinner());
    let (screen, mut told) = (ProgressBar::no_length().with_style(style), None);
    let test = LineTest::run(&mut session, devices, args.rounds.get(), |test| {
        let status = status(test, args.rounds.get());
        if !screen.is_hidden() {
            screen.set_message(live(context, test, &status));
        } else if told.replace(test.stage) != Some(test.stage) {
            context.tell(&status);
        }
    });
    screen.finish_and_clear();
    let test = test?;

    context.json(&test);
    if !context.wants_json() && !test.devices.is_empty() {
        show::table(context, rows(&test.devices));
    }
    for note in test.problems.iter().chain(&test.notes()).chain(&test.caveat()) {
        context.tell(note);
    }
    test.verdict().map(|sound| context.print(&sound))
}

fn status(test: &LineTest, rounds: u32) -> Text {
    let heard =
        text!("line-test-heard", strays = test.tally.stray_bytes, foreign = test.tally.foreign_requests);
    match test.stage {
        Stage::Asking(round) => {
            Text::join([text!("line-test-round", round = round, rounds = rounds), heard], ". ")
        }
        Stage::Listening => text!("line-test-listening"),
        _ => Text::join([heard, text!("line-test-searching")], " "),
    }
}

/// What a terminal shows while the test runs.
fn live(context: &Context, test: &LineTest, status: &Text) -> String {
    let mut devices: Vec<Tested> =
        test.devices.iter().filter(|device| device.figures.tries > 0).cloned().collect();
    if devices.len() > LIVE_ROWS {
        devices.sort_by_key(|device| (device.verdict == Verdict::Sound, device.figures.repeats == 0));
        devices.truncate(LIVE_ROWS);
    }
    let mut lines = vec![status.render(context.language)];
    if !devices.is_empty() {
        lines.extend(show::aligned(context, rows(&devices)));
    }
    lines.join("\n")
}

fn rows(devices: &[Tested]) -> impl Iterator<Item = [Text; 7]> {
    let titles = [
        text!("setting-id"),
        text!("line-test-answers"),
        text!("line-test-repeats"),
        text!("line-test-damaged"),
        text!("line-test-delay"),
        text!("line-test-verdict"),
        if devices.iter().any(|device| !device.location.is_empty()) {
            text!("line-test-location")
        } else {
            "".into()
        },
    ];
    let row = |device: &Tested| {
        let figures = device.figures;
        let delay = match figures.delay_ms {
            None => "-".to_owned(),
            Some((shortest, longest)) if shortest == longest => format!("{longest} ms"),
            Some((shortest, longest)) => format!("{shortest}-{longest} ms"),
        };
        [
            device.name(),
            text!("line-test-out-of", answers = figures.answers, tries = figures.tries),
            figures.repeats.into(),
            figures.damaged.into(),
            delay.into(),
            device.verdict.label(),
            Text::from(&device.location),
        ]
    };
    [titles].into_iter().chain(devices.iter().map(row))
}
