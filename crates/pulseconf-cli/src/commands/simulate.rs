//! `simulate`: a demo bus for other programs.

use std::io;
use std::time::Duration;

use mbus_link::{Optical, PortErrorKind};
use mbus_proto::{Baud, Request};
use mbus_sim::{Fault, Pace, Server, Slave};
use pulseconf_core::Result;
use serde_json::json;

use crate::context::Context;

#[derive(clap::Args)]
#[command(after_help = "The bus runs at the rate that the master sets, or always at --baud. \
    With --optical its devices are under a head. Ctrl+C ends it.")]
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
    /// Be a gateway in Telnet mode
    #[arg(long, conflicts_with = "udp")]
    telnet: bool,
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
    /// Lose or damage so many in a hundred frames
    #[arg(long, value_name = "PERCENT", value_parser = clap::value_parser!(u8).range(..=100))]
    loss: Option<u8>,
    /// Send a stray byte at random, on average once in this time
    #[arg(long, value_name = "MS", value_parser = clap::value_parser!(u64).range(10..=3_600_000))]
    noise: Option<u64>,
    /// Let a second master read the addresses 1 to 20 in turn, one in this time
    #[arg(long, value_name = "MS", value_parser = clap::value_parser!(u64).range(100..=3_600_000))]
    logger: Option<u64>,
    /// Delay each answer by a further 100 to 400 ms
    #[arg(long, conflicts_with = "instant")]
    varying_delay: bool,
    /// Let the first device lose half its answers
    #[arg(long)]
    loose_terminal: bool,
    /// Take every other device off the bus for 4 s in 10
    #[arg(long)]
    dropouts: bool,
    /// The seed of all faults that come by chance
    #[arg(long, value_name = "N", default_value = "0")]
    seed: u64,
}

impl Args {
    fn faults(&self) -> impl Iterator<Item = Fault> {
        let ms = Duration::from_millis;
        let readings = || (1..=20).map(|address| Request::Read.emit(address)).collect();
        let faults = [
            self.echo.then_some(Fault::EchoInPieces),
            self.stray.then_some(Fault::AfterRequest(0x00)),
            self.lose_ack.then_some(Fault::LoseNextWriteAck),
            self.ignore_writes.then_some(Fault::IgnoreWrites),
            self.loss.map(Fault::Loss),
            self.noise.map(|every| Fault::StrayBytes(ms(every))),
            self.logger.map(|every| Fault::Logger(ms(every), readings())),
            self.varying_delay.then_some(Fault::VaryingDelay(ms(100), ms(400))),
        ];
        faults.into_iter().flatten()
    }

    /// Slave number `index`, as these options connect it to the bus.
    fn connect(&self, index: usize, mut slave: Slave, optical: Option<Optical>) -> Slave {
        if self.loose_terminal && index == 0 {
            slave = slave.losing(50);
        }
        if self.dropouts && index.is_multiple_of(2) {
            slave =
                slave.dropping_out(Duration::from_secs(3), Duration::from_secs(4), Duration::from_secs(10));
        }
        match optical {
            Some(Optical::Nul) => slave.optical(Optical::Nul).rolling(Duration::from_millis(100)),
            Some(mode) => slave.optical(mode),
            None => slave,
        }
    }
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let name = if args.demo.starts_with("demo") { args.demo.clone() } else { format!("demo:{}", args.demo) };
    let bus =
        mbus_sim::demo(&name, if args.instant { Pace::Instant } else { Pace::RealTime })?.seeded(args.seed);
    bus.change_slaves(|index, slave| args.connect(index, slave, context.optical()));
    if let Some(delay) = args.delay {
        bus.set_delay(Duration::from_millis(delay));
    }
    for fault in args.faults() {
        bus.inject(fault);
    }

    let server = serve(args, context.baud(), std::env::consts::OS)?;
    match context.wants_json() {
        true => context.output(|out| writeln!(out, "{}", json!({ "port": server.name() }))),
        false => context.print(&server.name().into()),
    }
    Ok(server.serve(&bus).map_err(|error| failure(server.name(), error))?)
}

/// Where to serve on the system `os`. On macOS `serialport` cannot open a pseudo-terminal.
fn serve(args: &Args, baud: Option<Baud>, os: &str) -> mbus_link::Result<Server> {
    match (args.udp, args.tcp.or((os == "macos" || args.telnet).then_some(0))) {
        (Some(port), _) => Server::udp(port, baud).map_err(|error| failure(&format!("UDP {port}"), error)),
        #[cfg(unix)]
        (None, None) => Server::pty(baud).map_err(|error| failure(&args.demo, error)),
        (None, port) => {
            let port = port.unwrap_or(0);
            let server = if args.telnet { Server::telnet(port, baud) } else { Server::tcp(port, baud) };
            server.map_err(|error| failure(&format!("TCP {port}"), error))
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
