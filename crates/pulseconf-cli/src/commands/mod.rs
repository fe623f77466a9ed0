//! The commands. Those with options of their own have a module each.

mod apply;
mod assist;
mod backup;
mod baud;
mod bus;
mod check;
mod decode;
mod device;
mod line_test;
mod raw;
mod readout;
mod replace;
mod reset;
mod simulate;
mod site;
mod write;

use std::path::Path;

use clap::CommandFactory;
use mbus_proto::Baud;
use pulseconf_core::internal::ReadRequest;
use pulseconf_core::output::Output;
use pulseconf_core::{Result, Text, text};
use serde_json::json;

use crate::context::{self, Context};
use crate::{Cli, show};

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the serial ports
    Ports,
    /// Identify and read a device: every input that the address reaches
    Read {
        /// Send a meter this first: reset, "reset HH" or B1. A pulse adapter is never sent one
        #[arg(long, value_parser = context::request)]
        request: Option<ReadRequest>,
    },
    /// Change settings, then read them back and compare
    Write(Box<write::Args>),
    /// Store the present counts as the due-date values
    Freeze {
        /// Every device on the bus at once, unverified
        #[arg(long)]
        all: bool,
    },
    /// Turn on write protection, which only the button in the housing undoes
    Protect,
    /// Send the application reset; its subcode tells many meters what to send
    Reset(reset::Args),
    /// Erase one input's monthly values, once the journal has them
    EraseMonths {
        /// The input, from 1; needed when the address reaches several
        #[arg(long, value_name = "N")]
        input: Option<u8>,
    },
    /// Switch the device to another baud rate; behind a gateway unverified, and only with --yes
    SetBaud {
        /// 300, 2400, 9600, or another rate that the device has
        #[arg(value_parser = context::baud)]
        rate: Baud,
    },
    /// Send a telegram and explain the answer
    Raw(raw::Args),
    /// Explain the telegrams in a file: hex in any usual spelling, our log, or a libmbus debug log
    Decode(decode::Args),
    /// Work out unit, multiplier, divisor and counter from a meter's label and dial
    Assist(assist::Args),
    /// Save a device's settings to a file
    Backup { file: std::path::PathBuf },
    /// Write saved settings to the device, or to its replacement
    Restore(backup::RestoreArgs),
    /// Give a new adapter the settings and addresses of an old one, with today's dials as its counts
    Replace(replace::Args),
    /// Check a site plan, then write and verify each row
    Apply(apply::Args),
    /// Check a site: is everything there, and is it right? Never writes
    Check(check::Args),
    /// Test the wiring: listen for noise and other masters, then ask each device repeatedly. Never writes
    LineTest(line_test::Args),
    /// Serve a simulated bus, and print where on the first line
    Simulate(simulate::Args),
    /// List the devices on the bus, by ID unless told otherwise
    Scan(bus::ScanArgs),
    /// Give free primary addresses to the devices that share one
    Renumber {
        /// Show the new addresses, but write nothing
        #[arg(long)]
        dry_run: bool,
    },
    /// Read all devices, or those of a list, to CSV, XLSX or JSON; once or at intervals
    Readout(readout::Args),
    /// Make a building's folder, which holds its list and its history
    #[command(subcommand)]
    Site(site::Command),
    /// Print what happened in the site of --folder, or to its input at --address. Needs no bus
    History,
    /// Print the completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    #[command(hide = true)]
    Manual,
}

impl Command {
    /// The files that it is to write, beside the log.
    pub fn outputs(&self) -> Vec<(Output, &Path)> {
        match self {
            Self::Backup { file } => vec![(Output::Backup, file)],
            Self::Restore(args) => Vec::from_iter(args.report.output()),
            Self::Replace(args) => Vec::from_iter(args.report.output()),
            Self::Apply(args) => args.outputs(),
            Self::Check(args) => Vec::from_iter(args.report.output()),
            Self::Scan(args) => Vec::from_iter(args.plan.as_deref().map(|path| (Output::Plan, path))),
            Self::Readout(args) => Vec::from_iter(args.output()),
            _ => Vec::new(),
        }
    }

    /// The file that it reads, if an option names that.
    pub fn named_input(&self) -> Option<&Path> {
        match self {
            Self::Readout(args) => args.list.as_deref(),
            Self::LineTest(args) => args.list.as_deref(),
            Self::Replace(args) => args.backup.as_deref(),
            Self::Site(site::Command::New(args)) => args.list.as_deref(),
            _ => None,
        }
    }

    /// The list that it is to work on, if it names one.
    pub fn list(&self) -> Option<&Path> {
        match self {
            Self::Apply(args) => args.plan.as_deref(),
            Self::Check(args) => args.plan.as_deref(),
            Self::Readout(_) | Self::LineTest(_) => self.named_input(),
            _ => None,
        }
    }

    pub fn run(&self, context: &Context) -> Result<()> {
        match self {
            Self::Ports => ports(context),
            Self::Read { request } => device::read(context, *request)?,
            Self::Write(args) => write::run(context, args)?,
            Self::Freeze { all: false } => device::freeze(context)?,
            Self::Freeze { all: true } => device::freeze_all(context)?,
            Self::Protect => device::protect(context)?,
            Self::Reset(args) => reset::run(context, args)?,
            Self::EraseMonths { input } => reset::erase_months(context, *input)?,
            Self::SetBaud { rate } => baud::run(context, *rate)?,
            Self::Raw(args) => raw::run(context, args)?,
            Self::Decode(args) => decode::run(context, args)?,
            Self::Assist(args) => assist::run(context, args)?,
            Self::Backup { file } => backup::backup(context, file)?,
            Self::Restore(args) => backup::restore(context, args)?,
            Self::Replace(args) => replace::run(context, args)?,
            Self::Apply(args) => apply::run(context, args)?,
            Self::Check(args) => check::run(context, args)?,
            Self::LineTest(args) => line_test::run(context, args)?,
            Self::Simulate(args) => simulate::run(context, args)?,
            Self::Scan(args) => bus::scan(context, args)?,
            Self::Renumber { dry_run } => bus::renumber(context, *dry_run)?,
            Self::Readout(args) => readout::run(context, args)?,
            Self::Site(site::Command::New(args)) => site::new(context, args)?,
            Self::History => site::history(context)?,
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Cli::command(), "pulseconf-cli", &mut script);
                context.output(|out| out.write_all(&script));
            }
            Self::Manual => context.output(|out| clap_mangen::Man::new(Cli::command()).render(out)),
        }
        Ok(())
    }
}

fn ports(context: &Context) {
    let ports = mbus_link::ports();
    if context.wants_json() {
        let ports: Vec<_> =
            ports.iter().map(|port| json!({ "name": port.name, "description": port.description })).collect();
        return context.json(&json!({ "ports": ports, "demos": mbus_sim::DEMOS }));
    }
    if ports.is_empty() {
        context.tell(&text!("cli-no-ports"));
    }
    let real = ports.into_iter().map(|port| [port.name.into(), port.description.unwrap_or_default().into()]);
    show::table(
        context,
        real.chain(mbus_sim::DEMOS.iter().map(|name| [Text::from(*name), text!("cli-demo-port")])),
    );
}
