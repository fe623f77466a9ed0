//! `simulate`: a demo bus for other programs.

use std::io;
use std::time::Duration;

use mbus_link::PortErrorKind;
use mbus_proto::Baud;
use mbus_sim::{Fault, Pace, Server};
use pulseconf_core::Result;
use serde_json::json;

use crate::context::Context;

#[derive(clap::Args)]
#[command(after_help = "The bus runs at the rate that the master sets, or always at --baud. Ctrl+C ends it.")]
pub struct Args {
    /// Which bus: demo is one PadPuls M2, and `ports` lists the others
    #[arg(default_value = "demo", value_name = "BUS")]
    demo: String,
    /// Be a gateway on 127.0.0.1 instead of a pseudo-terminal, as always on Windows and macOS; without PORT on a free one
    #[arg(long, value_name = "PORT", num_args = 0..=1, default_missing_value = "0")]
    tcp: Option<u16>,
    /// The same over UDP
    #[arg(long, value_name = "PORT", num_args = 0..=1, default_missing_value = "0", conflicts_with = "tcp")]
    udp: Option<u16>,
    /// Let every device answer this long after a request
    #[arg(long, value_name = "MS", value_parser = clap::value_parser!(u64).range(..=60_000))]
    delay: Option<u64>,
    /// Answer at once, without wire time
    #[arg(long, conflicts_with = "delay")]
    instant: bool,
    /// Send each request back, as many converters and all optical heads do
    #[arg(long)]
    echo: bool,
    /// Send a stray 00 after each request
    #[arg(long)]
    stray: bool,
    /// Lose the acknowledgement of the first write
    #[arg(long)]
    lose_ack: bool,
    /// Acknowledge writes, but ignore them
    #[arg(long)]
    ignore_writes: bool,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let name = if args.demo.starts_with("demo") { args.demo.clone() } else { format!("demo:{}", args.demo) };
    let bus = mbus_sim::demo(&name, if args.instant { Pace::Instant } else { Pace::RealTime })?;
    if let Some(delay) = args.delay {
        bus.set_delay(Duration::from_millis(delay));
    }
    let faults = [
        (args.echo, Fault::EchoInPieces),
        (args.stray, Fault::AfterRequest(0x00)),
        (args.lose_ack, Fault::LoseNextWriteAck),
        (args.ignore_writes, Fault::IgnoreWrites),
    ];
    faults.into_iter().filter(|(wanted, _)| *wanted).for_each(|(_, fault)| bus.inject(fault));

    let server = serve(args, context.baud(), std::env::consts::OS)?;
    match context.wants_json() {
        true => context.output(|out| writeln!(out, "{}", json!({ "port": server.name() }))),
        false => context.print(&server.name().into()),
    }
    Ok(server.serve(&bus).map_err(|error| failure(server.name(), error))?)
}

/// Where to serve on the system `os`. On macOS `serialport` cannot open a pseudo-terminal.
fn serve(args: &Args, baud: Option<Baud>, os: &str) -> mbus_link::Result<Server> {
    match (args.udp, args.tcp.or((os == "macos").then_some(0))) {
        (Some(port), _) => Server::udp(port, baud).map_err(|error| failure(&format!("UDP {port}"), error)),
        #[cfg(unix)]
        (None, None) => Server::pty(baud).map_err(|error| failure(&args.demo, error)),
        (None, port) => {
            let port = port.unwrap_or(0);
            Server::tcp(port, baud).map_err(|error| failure(&format!("TCP {port}"), error))
        }
    }
}

fn failure(place: &str, error: io::Error) -> mbus_link::Error {
    let kind =
        if error.kind() == io::ErrorKind::AddrInUse { PortErrorKind::Busy } else { PortErrorKind::Other };
    kind.at(place, error)
}

#[cfg(test)]
mod tests {
    use clap::{Args as _, FromArgMatches};

    use super::*;

    #[test]
    fn macos_gets_a_gateway() {
        let matches = Args::augment_args(clap::Command::new("simulate")).get_matches_from(["simulate"]);
        let args = Args::from_arg_matches(&matches).unwrap();
        let is_tcp = |os| serve(&args, None, os).unwrap().name().starts_with("tcp://127.0.0.1:");
        assert_eq!([is_tcp("macos"), is_tcp("linux")], [true, !cfg!(unix)]);
    }
}
