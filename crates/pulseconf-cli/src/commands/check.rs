//! `check`.

use std::path::PathBuf;

use pulseconf_core::check::Check;
use pulseconf_core::internal::Folder;
use pulseconf_core::report::Report;
use pulseconf_core::{Field, Result, Text, text};

use super::apply::{ColumnArgs, ReportArgs};
use super::bus::{STEPS, Search};
use crate::context::Context;

#[derive(clap::Args)]
pub struct Args {
    /// The site's plan, or an exported scan; without one or --folder, the bus is scanned
    pub plan: Option<PathBuf>,
    /// With a plan, also scan for inputs that it does not list
    #[arg(long)]
    scan: bool,
    /// Today's dial, such as "65.12 m³". Only the device at --address is then checked
    #[arg(long, value_name = "TEXT", conflicts_with = "scan")]
    reading: Option<String>,
    /// The input that the dial belongs to, when the address reaches several
    #[arg(long, value_name = "N", requires = "reading")]
    input: Option<u8>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    columns: ColumnArgs,
    #[command(flatten)]
    pub report: ReportArgs,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let plan =
        context.list(args.plan.as_deref())?.map(|path| args.columns.load(context, &path)).transpose()?;
    if let Some(plan) = plan.as_ref().filter(|plan| !plan.problems().is_empty()) {
        return Err(plan.problems().into());
    }
    let (check, session) = match &args.reading {
        Some(dial) => {
            let (mut session, device) = context.connect()?;
            Folder::record_reading(&session, &device);
            let number = args
                .input
                .map_or_else(|| device.only_input(Field::Counter.label()).map(|input| input.number), Ok)?;
            (Check::device(&mut session, &device, Some((number, dial)), plan.as_ref())?, session)
        }
        None => {
            let mut session = context.session()?;
            let scan = (args.scan || plan.is_none()).then(|| args.search.options(context));
            let bar = context.progress(STEPS as u64);
            let progress = |fraction: f32| bar.set_position((fraction * STEPS) as u64);
            (Check::site(&mut session, plan.as_ref(), scan.as_ref(), context.baud(), progress)?, session)
        }
    };
    context.json(&check);
    for finding in &check.findings {
        let line = Text::join([finding.name(), finding.kind.label(), finding.message.clone()], ": ");
        context.print(&finding.row.map_or(line.clone(), |row| text!("plan-at-row", row = row, text = line)));
    }
    check.problems.iter().for_each(|problem| context.tell(problem));
    let result = check.verdict().map(|sound| context.print(&sound));
    let mut report = Report::new(session.port(), check.items);
    (report.findings, report.problems) = (check.findings, check.problems);
    args.report.save(context, report, result)
}
