//! `site new` and `history`: the commands that work on a building's folder itself.

use std::path::{Path, PathBuf};

use pulseconf_core::internal::{Event, Folder, NewList, NewSite};
use pulseconf_core::output::Format;
use pulseconf_core::plan::{Plan, Roster};
use pulseconf_core::{Error, Result, Text, text};
use serde_json::json;

use super::apply::ColumnArgs;
use super::bus::{self, STEPS, Search};
use crate::context::Context;
use crate::show;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Make a folder with the building's list and history. --port and --baud are stored in it
    New(NewArgs),
}

#[derive(clap::Args)]
#[command(mut_arg("column", |column| column.requires("list")), mut_arg("sheet", |sheet| sheet.requires("list")))]
pub struct NewArgs {
    /// The folder to make
    #[arg(value_name = "FOLDER")]
    path: PathBuf,
    /// The list to copy into it; without one, the bus is scanned
    #[arg(long, value_name = "FILE", conflicts_with_all = ["primary", "all_bauds", "thorough"])]
    pub list: Option<PathBuf>,
    /// The building's name; the default is the folder's
    #[arg(long, value_name = "TEXT")]
    name: Option<String>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    columns: ColumnArgs,
}

pub fn new(context: &Context, args: &NewArgs) -> Result<()> {
    Folder::check_free(&args.path, args.list.as_deref())?;
    let create = |list| {
        let site = NewSite { name: args.name.as_deref(), port: context.port(), baud: context.baud(), list };
        Folder::create(&args.path, &site, context.journal())
    };
    let (plan, mut csv, devices);
    let folder = match &args.list {
        Some(path) => {
            plan = args.columns.load_as(context, path, Plan::clone)?;
            // It has to say where its inputs are, as for a readout.
            Roster::of_plan(plan.clone(), None)?;
            create(NewList::File(path, &plan))?
        }
        None => {
            let mut session = context.session()?;
            let listing = args.search.run(context, &mut session);
            bus::failure(&listing)?;
            let bar = context.progress(STEPS as u64);
            let progress = |fraction: f32| bar.set_position((fraction * STEPS) as u64);
            let readout = session.readout_after_scan(&listing, false, progress)?;
            readout.failure().map_or(Ok(()), Err)?;
            csv = Vec::new();
            let written = readout.write_plan(Format::Csv, context.language, &mut csv);
            written.map_err(|cause| Error::writing(&args.path, cause))?;
            devices = Vec::from_iter(readout.visits.into_iter().filter_map(|visit| visit.device));
            create(NewList::Scan(&csv, &devices))?
        }
    };
    let list = folder.list()?;
    let shown = |path: &Path| path.display().to_string();
    context.json(&json!({
        "folder": shown(folder.path()),
        "name": folder.name(),
        "list": shown(&list),
        "port": folder.port(),
    }));
    context.print(&text!("folder-made", name = folder.name().to_owned(), path = list.as_path()));
    Ok(())
}

pub fn history(context: &Context) -> Result<()> {
    let folder = context.folder().ok_or_else(|| Error::invalid(text!("history-needs-folder")))?;
    let history = folder.events(context.address())?;
    let damage: Vec<String> = history.damage.iter().map(Text::to_string).collect();
    context.json(&json!({ "site": folder.name(), "events": history.events, "damage": damage }));
    if history.events.is_empty() {
        context.tell(&text!("history-empty"));
    } else if !context.wants_json() {
        show::table(context, [Event::titles()].into_iter().chain(history.events.iter().map(Event::cells)));
    }
    Ok(())
}
