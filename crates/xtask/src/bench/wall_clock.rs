//! Our scan and readout and those of libmbus, each through a pseudo-terminal on a bus that keeps wire time.

use std::process::Command;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use mbus_link::{Link, ScanOptions};
use mbus_proto::Baud;
use mbus_sim::{Bus, Pace, Server};

use super::buses::Oddity;
use super::{GOAL_SIZE, Ids, Options, seconds, site};
use crate::output;

/// How many buses of each kind the times are a mean of.
const BUSES: u32 = 5;

/// What one master made of one bus.
struct Run {
    time: Duration,
    telegrams: usize,
    found: usize,
    /// Of the device that was read most.
    readings: usize,
}

pub fn run(options: &Options) -> Result<()> {
    crate::run(&mut Command::new("crates/xtask/peers/install"))?;
    readouts()?;
    // A missed goal fails the run, but only after all tables are printed.
    let ideal = if options.site { Ok(()) } else { ideal_buses() };
    let odd = if options.all { odd_buses() } else { Ok(()) };
    ideal.and(odd)
}

fn readouts() -> Result<()> {
    println!(
        "\nWall-clock time to read a list of {GOAL_SIZE} addresses\n\n| Master | Time | Telegrams |\n|---|--:|--:|"
    );
    let list = site::plan(&Ids::Consecutive.bus(GOAL_SIZE, 0, Pace::Virtual)?, site::BY_PRIMARY)?;
    let addresses: Vec<String> = (1..=GOAL_SIZE).map(|address| address.to_string()).collect();
    let masters: [(&str, Master<'_>); 3] = [
        ("Pulseconf", &|port| site::read_list(link(port)?, &list)),
        ("libmbus", &|port| libmbus(port, "read", &addresses)),
        ("libmbus without resets", &|port| libmbus(port, "poll", &addresses)),
    ];
    for (name, master) in masters {
        let run = time(Ids::Consecutive.bus(GOAL_SIZE, 0, Pace::RealTime)?, master)?;
        println!("| {name} | {} | {} |", seconds(run.time), run.telegrams);
        ensure!(run.found == GOAL_SIZE, "only {} were read", run.found);
    }
    Ok(())
}

fn ideal_buses() -> Result<()> {
    println!("\nWall-clock time of a scan by ID of {GOAL_SIZE} ideal devices: the mean of {BUSES} buses\n");
    println!("| IDs | Pulseconf | Missed | libmbus | Missed | Ratio | Goal |\n|---|--:|--:|--:|--:|--:|--:|");
    let goals = [(Ids::Consecutive, 3.8), (Ids::Mixed, 4.0), (Ids::Random, 1.2)];
    let buses =
        goals.map(|(ids, _)| (0..BUSES).map(move |seed| move || ids.bus(GOAL_SIZE, seed, Pace::RealTime)));
    let (runs, mut is_met) = (side_by_side(buses.into_iter().flatten())?, true);
    for ((ids, goal), runs) in goals.into_iter().zip(runs.chunks(BUSES as usize)) {
        let mean = |master: usize| runs.iter().map(|runs| runs[master].time).sum::<Duration>() / BUSES;
        let missed =
            |master: usize| runs.iter().map(|runs| GOAL_SIZE.abs_diff(runs[master].found)).sum::<usize>();
        let ratio = mean(1).div_duration_f64(mean(0));
        println!(
            "| {ids:?} | {} | {} | {} | {} | {ratio:.1} | {goal:.1} |",
            seconds(mean(0)),
            missed(0),
            seconds(mean(1)),
            missed(1)
        );
        is_met &= ratio >= goal && missed(0) == 0;
    }
    ensure!(is_met, "a goal is missed");
    Ok(())
}

fn odd_buses() -> Result<()> {
    println!("\nWall-clock time of a scan by ID with one odd meter, and the most readings of any device\n");
    println!(
        "| Meter | Others | Pulseconf | Missed | Readings | libmbus | Missed | Readings |\n|---|--:|--:|--:|--:|--:|--:|--:|"
    );
    let cases = Oddity::ALL.map(|oddity| [0, 1, GOAL_SIZE].map(|others| (oddity, others))).concat();
    let runs = side_by_side(
        cases.iter().map(|(oddity, others)| move || Ok(oddity.bus(*others, Pace::RealTime)?.0)),
    )?;
    let mut is_complete = true;
    for ((oddity, others), runs) in cases.iter().zip(runs) {
        let present = oddity.bus(*others, Pace::Virtual)?.1;
        let cells =
            |run: &Run| format!("{} | {} | {}", seconds(run.time), present.abs_diff(run.found), run.readings);
        println!("| {oddity:?} | {others} | {} | {} |", cells(&runs[0]), cells(&runs[1]));
        is_complete &= runs[0].found == present;
    }
    ensure!(is_complete, "a device was missed");
    Ok(())
}

/// Our scan and that of libmbus, each on its own copy of each bus. They mostly wait, so all run at once.
fn side_by_side(buses: impl Iterator<Item = impl Fn() -> Result<Bus>>) -> Result<Vec<[Run; 2]>> {
    let masters: [Master<'_>; 2] =
        [&|port| Ok(link(port)?.scan(&ScanOptions::default(), |_| ()).devices.len()), &|port| {
            libmbus(port, "scan", &[])
        }];
    thread::scope(|scope| {
        let start = |bus: Result<Bus>, master| {
            // Node.js takes a moment of the processor to start.
            thread::sleep(Duration::from_millis(200));
            scope.spawn(move || time(bus?, master))
        };
        let threads: Vec<_> = buses.map(|bus| masters.map(|master| start(bus(), master))).collect();
        let join = |thread: thread::ScopedJoinHandle<'_, Result<Run>>| {
            thread.join().map_err(|_| anyhow!("a run has panicked"))?
        };
        threads.into_iter().map(|[ours, theirs]| Ok([join(ours)?, join(theirs)?])).collect()
    })
}

/// Does a job on the port of this name, and returns how many addresses it has found.
type Master<'a> = &'a (dyn Fn(&str) -> Result<usize> + Sync);

fn time(bus: Bus, master: Master<'_>) -> Result<Run> {
    let server = Server::pty(Some(Baud::B2400))?;
    let (port, served) = (server.name().to_owned(), bus.clone());
    thread::spawn(move || server.serve(&served));
    let (start, found) = (Instant::now(), master(&port)?);
    let readings = bus.readings().into_iter().max().unwrap_or(0);
    Ok(Run { time: start.elapsed(), telegrams: bus.sent().len(), found, readings })
}

fn link(port: &str) -> Result<Link> {
    let (options, log, cancel) = Default::default();
    Ok(Link::new(mbus_link::open(port)?, options, log, cancel))
}

fn libmbus(port: &str, command: &str, addresses: &[String]) -> Result<usize> {
    let found =
        output(Command::new("node").args(["target/peers/libmbus.js", port, command]).args(addresses))?;
    Ok(found.lines().count())
}
