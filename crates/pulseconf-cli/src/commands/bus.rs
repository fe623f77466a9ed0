//! `scan` and `renumber`.

use std::path::{Path, PathBuf};

use mbus_link::{Link, ScanMethod, ScanOptions};
use pulseconf_core::bus::{Listed, Listing, Move, Progress};
use pulseconf_core::output::Format;
use pulseconf_core::plan::Plan;
use pulseconf_core::{Error, Result, Session, Text, inspect, text};
use serde_json::json;

use super::apply::ColumnArgs;
use crate::context::Context;
use crate::show;

pub const STEPS: f32 = 1000.0;

#[derive(clap::Args)]
pub struct Search {
    /// Try the primary addresses 0 to 250, instead of searching by ID
    #[arg(long)]
    primary: bool,
    /// Search at 2400, 300 and 9600 baud
    #[arg(long)]
    all_bauds: bool,
    /// Try the ID digits A to E everywhere and check every answer and silence again, which takes longer
    #[arg(long)]
    thorough: bool,
}

#[derive(clap::Args)]
pub struct ScanArgs {
    /// Also save the list as a site plan to fill in, as CSV or, if the name ends in .xlsx, as a workbook
    #[arg(long, value_name = "FILE")]
    pub plan: Option<PathBuf>,
    #[command(flatten)]
    search: Search,
}

impl Search {
    /// The list to read instead of scanning: the `named` one, or else the folder's unless an option asks for a scan.
    pub fn list(
        &self,
        context: &Context,
        named: Option<&Path>,
        columns: &ColumnArgs,
    ) -> Result<Option<Plan>> {
        let asks_for_scan = self.primary || self.all_bauds || self.thorough;
        let path = if asks_for_scan { None } else { context.list(named)? };
        if path.is_none() && columns.are_given() {
            return Err(Error::invalid(text!("folder-or-list-for-columns")));
        }
        path.map(|path| columns.load_as(context, &path, Plan::for_readout)).transpose()
    }

    pub fn options(&self, context: &Context) -> ScanOptions {
        ScanOptions {
            method: if self.primary { ScanMethod::ByPrimary } else { ScanMethod::ById },
            bauds: if self.all_bauds { Link::PROBED.into() } else { context.baud().into_iter().collect() },
            thorough: self.thorough,
        }
    }

    pub fn run(&self, context: &Context, session: &mut Session) -> Listing {
        let options = self.options(context);
        let (bar, mut found) = (context.progress(STEPS as u64), 0u32);
        let listing = session.scan(&options, |progress| match progress {
            Progress::Fraction(fraction) => bar.set_position((fraction * STEPS) as u64),
            Progress::Found(listed) => {
                found += 1;
                bar.set_message(
                    text!("cli-scan-found", count = found, last = id(&listed)).render(context.language),
                );
            }
        });
        bar.finish_and_clear();
        // A failure is the last problem, and is told when the command ends.
        let told = listing.problems.len() - usize::from(listing.failure.is_some());
        listing.problems[..told].iter().chain(&listing.notes).for_each(|problem| context.tell(problem));
        listing
    }
}

pub fn failure(listing: &Listing) -> Result<()> {
    listing.failure.as_ref().and(listing.doubt()).map_or(Ok(()), Err)
}

fn id(listed: &Listed) -> Text {
    listed.id.map_or_else(|| "-".into(), Text::from)
}

pub fn scan(context: &Context, args: &ScanArgs) -> Result<()> {
    let mut session = context.session()?;
    let listing = args.search.run(context, &mut session);
    context.json(&listing);
    if !context.wants_json() && !listing.devices.is_empty() {
        let titles = [
            "setting-primary",
            "setting-id",
            "state-maker",
            "setting-medium",
            "bus-model",
            "bus-baud",
            "bus-note",
        ];
        let row = |listed: &Listed| {
            [
                listed.primary_text(),
                id(listed),
                listed.manufacturer.map_or_else(|| "-".into(), Text::from),
                listed.medium.map_or_else(|| "-".into(), inspect::medium),
                listed.name(),
                listed.baud.into(),
                listing.remark(listed).unwrap_or_else(|| "".into()),
            ]
        };
        show::table(context, [titles.map(Text::new)].into_iter().chain(listing.devices.iter().map(row)));
        context.tell(&text!("scan-found", count = listing.devices.len()));
        if !listing.renumbering().is_empty() {
            context.tell(&text!("cli-scan-renumber"));
        }
    }
    failure(&listing)?;
    let Some(path) = &args.plan else { return listing.doubt().map_or(Ok(()), Err) };
    let bar = context.progress(STEPS as u64);
    let readout = session
        .readout_after_scan(&listing, false, |fraction| bar.set_position((fraction * STEPS) as u64))?;
    drop(bar);
    context.save(path, |out| {
        readout.write_plan(Format::of(path).unwrap_or(Format::Csv), context.language, out)
    })?;
    readout.failure().map_or(Ok(()), Err)
}

pub fn renumber(context: &Context, dry_run: bool) -> Result<()> {
    if !dry_run {
        context.can_confirm(&text!("renumber-reason"))?;
    }
    let mut session = context.session()?;
    let mut listing = Search { primary: false, all_bauds: false, thorough: false }.run(context, &mut session);
    failure(&listing)?;
    let moves = listing.renumbering();
    let row = |step: &Move| {
        [id(&step.listed), step.listed.name(), step.listed.primary.into(), "->".into(), step.to.into()]
    };
    show::table(context, moves.iter().map(row));
    for (step, warning) in
        moves.iter().flat_map(|step| step.warnings().into_iter().map(move |warning| (step, warning)))
    {
        context.tell(&text!("cli-warning", warning = Text::join([id(&step.listed), warning], ": ")));
    }

    let mut results = Vec::new();
    if !dry_run && !moves.is_empty() {
        context.confirm(&text!("renumber-reason"))?;
        let bar = context.progress(STEPS as u64);
        results =
            session.renumber(&mut listing, &moves, |fraction| bar.set_position((fraction * STEPS) as u64));
    }
    let entry = |(index, step): (usize, &Move)| {
        let result = results.get(index);
        let problem = result.and_then(|result| result.as_ref().err()).map(Error::to_string);
        json!({ "device": step.listed, "to": step.to.get(), "verified": result.is_some_and(Result::is_ok), "problem": problem })
    };
    context.json(&json!({ "moves": moves.iter().enumerate().map(entry).collect::<Vec<_>>() }));
    match dry_run {
        true => context.tell(&text!("cli-dry-run")),
        false => context.print(&listing.renumbered(&moves, &results)?),
    }
    Ok(())
}
