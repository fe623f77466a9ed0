//! `apply`, and the tables and the report that `restore` shares with it.

use std::path::{Path, PathBuf};

use indicatif::ProgressBar;
use mbus_proto::Address;
use pulseconf_core::internal::{Awake, Run};
use pulseconf_core::output::Output;
use pulseconf_core::plan::{Choice, Grid, Plan, Problem, Survey};
use pulseconf_core::report::{self, Item, Report};
use pulseconf_core::{Error, ErrorKind, Result, Text, text};
use serde_json::json;

use crate::context::Context;
use crate::show;

const FEW_ROWS: usize = 3;

#[derive(clap::Args)]
pub struct Args {
    /// A CSV, XLSX, ODS or XLS file with one row per input; the default is the list of --folder
    pub plan: Option<PathBuf>,
    /// Read the devices, check the plan and show the changes, but write nothing
    #[arg(long)]
    dry_run: bool,
    /// Also set the counters of the rows that are doubtful or left, to today's dial if the row has one. --yes does not
    #[arg(long)]
    set_counters: bool,
    /// Only this row, as the spreadsheet numbers it; may be repeated. --address limits a run too
    #[arg(long, value_name = "N", value_delimiter = ',')]
    row: Vec<usize>,
    /// Afterwards, save the plan with the column `written`, by which any computer knows it as done. FILE may be the plan
    #[arg(long, value_name = "FILE", conflicts_with = "dry_run")]
    as_built: Option<PathBuf>,
    #[command(flatten)]
    columns: ColumnArgs,
    #[command(flatten)]
    report: ReportArgs,
}

impl Args {
    pub fn outputs(&self) -> Vec<(Output, &Path)> {
        self.as_built
            .as_deref()
            .map(|path| (Output::Plan, path))
            .into_iter()
            .chain(self.report.output())
            .collect()
    }
}

#[derive(clap::Args)]
pub struct ColumnArgs {
    /// Say what a column holds, such as "Wert=reading (m³)", "#3=address" or "Zählernummer=id"; note leaves it unused
    #[arg(long, value_name = "HEADER=NAME", value_parser = choice)]
    column: Vec<Choice>,
    /// The sheet of a workbook that has several with inputs
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

fn choice(typed: &str) -> Result<Choice, &'static str> {
    let (header, name) =
        typed.rsplit_once('=').ok_or("write the header, = and a column's name, such as \"Wert=reading\"")?;
    Ok((header.trim().to_owned(), name.trim().to_owned()))
}

impl ColumnArgs {
    pub fn are_given(&self) -> bool {
        !self.column.is_empty() || self.sheet.is_some()
    }

    /// Loads a plan, and passes on its warnings.
    pub fn load(&self, context: &Context, path: &Path) -> Result<Plan> {
        self.load_as(context, path, Plan::clone)
    }

    /// The same for what a job `takes` of it.
    pub fn load_as(&self, context: &Context, path: &Path, takes: fn(&Plan) -> Plan) -> Result<Plan> {
        let plan = takes(&Plan::load_sheet(path, self.sheet.as_deref(), &self.column)?);
        plan.sheet_note().iter().for_each(|note| context.tell(note));
        plan.notes().iter().for_each(|note| context.tell(&text!("cli-warning", warning = note.clone())));
        Ok(plan)
    }
}

#[derive(clap::Args)]
pub struct ReportArgs {
    /// Write the commissioning report as an HTML page, also when inputs fail
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// The site's name in the report
    #[arg(long, value_name = "NAME", default_value = "", hide_default_value = true)]
    site: String,
    /// The technician's name in the report
    #[arg(long, value_name = "NAME", default_value = "", hide_default_value = true)]
    technician: String,
}

impl ReportArgs {
    pub fn output(&self) -> Option<(Output, &Path)> {
        Some((Output::Report, self.report.as_deref()?))
    }

    /// Writes the report, if one is asked for, and passes on the `result` of the work.
    pub fn save(&self, context: &Context, mut report: Report, result: Result<()>) -> Result<()> {
        let Some(path) = &self.report else { return result };
        (report.site, report.technician) = (self.site.clone(), self.technician.clone());
        let saved = context.save(path, |out| report.write(context.log.iter(), context.language, out));
        match &saved {
            Ok(()) => context.tell(&text!("report-saved", path = path.as_path())),
            Err(error) if result.is_err() => context.tell(error.text()),
            Err(_) => {}
        }
        result.and(saved)
    }
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let list = context.needed_list(args.plan.as_deref())?;
    let plan = args.columns.load(context, &list)?;
    let notes: Vec<String> = plan.notes().iter().map(Text::to_string).collect();
    let print_json = |items: &[Item], problems: &[Problem]| {
        context
            .json(&json!({ "dry_run": args.dry_run, "rows": items, "problems": problems, "notes": notes }));
    };
    if !plan.problems().is_empty() {
        print_json(&[], plan.problems());
        return Err(plan.problems().into());
    }
    context.tell(plan.summary());
    // The cells are taken now, in case the file is edited during the run.
    let mut as_built = args
        .as_built
        .as_deref()
        .map(|path| {
            Ok::<_, Error>((
                path,
                Grid::load_sheet(&list, args.columns.sheet.as_deref(), &args.columns.column)?,
            ))
        })
        .transpose()?;
    if !args.dry_run {
        context.can_confirm(&text!("plan-needs-yes"))?;
    }

    let mut session = context.session()?;
    let bar = context.progress(0).with_message(text!("plan-reading-devices").render(context.language));
    let run = Run {
        has_person: context.has_person(),
        rows: args.row.clone(),
        address: Some(context.address()).filter(|address| *address != Address::Any),
    };
    let mut survey =
        plan.survey_for(&run, &mut session, context.baud(), |done, total| advance(&bar, done, total))?;
    drop(bar);
    // Consent to a swap of addresses takes its problems away.
    (0..survey.items().len()).for_each(|index| survey.set_consent(index, args.set_counters));
    if !survey.problems().is_empty() {
        survey
            .items()
            .iter()
            .filter(|item| item.failure().is_some())
            .for_each(|item| show_result(context, item));
        print_json(survey.items(), survey.problems());
        return Err(survey.problems().into());
    }
    show_changes(context, survey.items());
    // Above the rows it has scrolled away by now.
    if survey.items().len() > FEW_ROWS {
        context.tell(plan.summary());
    }
    show_in_use(context, survey.items());
    if run.has_person && !args.dry_run {
        ask_doubtful(context, &mut survey);
    }
    show_losses(context, survey.items());

    let items = if args.dry_run {
        context.tell(&text!("cli-dry-run"));
        survey.items().to_vec()
    } else {
        if survey.pending() > 0 {
            context.confirm(&text!("plan-confirm", count = survey.pending()))?;
        }
        let (_awake, bar) = (Awake::keep(), context.progress(survey.pending() as u64));
        survey.apply(&mut session, |done, total, item| {
            bar.suspend(|| show_result(context, item));
            advance(&bar, done, total);
        })?
    };
    print_json(&items, &[]);
    let mut result = outcome(context, &items);
    if let Some((path, grid)) = &mut as_built {
        let saved =
            grid.record(&items).map_err(Error::invalid).and_then(|()| grid.save(path, session.journal()));
        match &saved {
            Ok(kept) => kept
                .iter()
                .chain([&text!("plan-as-built-saved", path = *path)])
                .for_each(|line| context.tell(line)),
            Err(error) if result.is_err() => context.tell(error.text()),
            // Status 2 would say that nothing was written.
            Err(error) => result = Err(Error::new(ErrorKind::File, error.text().clone())),
        }
    }
    if items.iter().any(|item| item.failure().is_some()) && !args.dry_run {
        context.tell(&text!("plan-run-again"));
    }
    args.report.save(context, Report::new(session.port(), items), result)
}

fn advance(bar: &ProgressBar, done: usize, total: usize) {
    bar.set_length(total as u64);
    bar.set_position(done as u64);
}

/// Row, location and name, then `words`.
fn headed(item: &Item, words: Text) -> Text {
    let location = (!item.location.is_empty()).then(|| Text::from(&item.location));
    let name = Text::join(location.into_iter().chain([item.name()]), ", ");
    let line = Text::join([name, words], ": ");
    item.row.map_or(line.clone(), |row| text!("plan-at-row", row = row, text = line))
}

/// The table of changes.
pub fn show_changes(context: &Context, items: &[Item]) {
    for item in items {
        context.print(&headed(item, item.state.label()));
        show::change(context, &item.before, &item.change);
        show::table(context, item.exchange.iter().flat_map(|exchange| exchange.rows()));
        let failure = item.failure().map(|error| error.text().clone());
        for line in item.after.meaning().into_iter().chain(item.notes.iter().cloned()).chain(failure) {
            context.print(&Text::join(["  ".into(), line], ""));
        }
        context.print(&"".into());
    }
}

/// Sets apart the inputs that suggest the plan of another site, just above the question.
fn show_in_use(context: &Context, items: &[Item]) {
    let lines: Vec<Text> = items.iter().filter_map(|item| Some(headed(item, item.in_use.clone()?))).collect();
    if !lines.is_empty() {
        let heading = text!("cli-warning", warning = text!("plan-in-use-heading", count = lines.len()));
        context.tell(&Text::join([heading].into_iter().chain(lines), "\n  "));
    }
}

/// Asks for each row whose counter is doubtful, and has no consent yet.
fn ask_doubtful(context: &Context, survey: &mut Survey) {
    for index in 0..survey.items().len() {
        let item = &survey.items()[index];
        let Some(doubt) = item.doubt.clone().filter(|_| item.is_doubtful) else { continue };
        let question = Text::join([headed(item, doubt), text!("plan-ask-doubtful")], "\n");
        survey.set_consent(index, context.confirm(&question).is_ok());
    }
}

/// Sets apart the doubtful rows that are written all the same, and the counts that go down.
fn show_losses(context: &Context, items: &[Item]) {
    for item in items.iter().filter(|item| item.is_doubtful && item.doubt.is_none()) {
        if let Some(warning) = item.warnings.first() {
            context.tell(&text!("cli-warning", warning = headed(item, warning.clone())));
        }
    }
    let lowered = items.iter().filter(|item| item.lowers_count()).filter_map(|item| {
        Some(headed(item, Text::join([item.before.reading()?, item.after.reading()?], " → ")))
    });
    let lines: Vec<Text> = lowered.collect();
    if !lines.is_empty() {
        context.tell(&Text::join([text!("plan-lowered-heading")].into_iter().chain(lines), "\n  "));
    }
}

pub fn show_result(context: &Context, item: &Item) {
    context.print(&headed(item, item.state.label()));
}

/// Sums up, and fails with every failure and doubt. The kind is that of the failure that ended the run, or
/// else of the first.
pub fn outcome(context: &Context, items: &[Item]) -> Result<()> {
    context.print(&report::summary(items));
    let failures = items.iter().filter_map(|item| Some((item, item.failure()?.clone())));
    let doubts =
        items.iter().filter_map(|item| Some((item, Error::new(ErrorKind::NotHeld, item.doubt.clone()?))));
    let open: Vec<(&Item, Error)> = failures.chain(doubts).collect();
    let kind =
        match open.iter().map(|(_, error)| error).min_by_key(|error| !error.ends_job()).map(Error::kind) {
            None => return Ok(()),
            // That would say that nothing was written.
            Some(ErrorKind::Invalid) => ErrorKind::OtherDevice,
            Some(kind) => kind,
        };
    Err(Error::new(
        kind,
        Text::join(open.iter().map(|(item, error)| headed(item, error.text().clone())), "\n"),
    ))
}
