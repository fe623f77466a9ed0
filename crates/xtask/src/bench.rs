//! Measures the scan and the jobs at a site: in bus time on a virtual clock, and in wall-clock time beside libmbus. Also `decode`.

mod buses;
mod cables;
mod decode;
mod site;
#[cfg(unix)]
mod wall_clock;

use std::time::Duration;

use anyhow::{Result, ensure};
use mbus_link::{Link, ScanMethod, ScanOptions};
use mbus_proto::{Address, Frame, Id, Request, Selection};
use mbus_sim::Pace;

use buses::Ids;

/// The bus size that the goals are set for.
const GOAL_SIZE: usize = 20;

#[derive(clap::Args)]
pub struct Options {
    /// Leave out `decode`, which needs a release build, and the wall-clock run, which takes five minutes and needs Node.js and a C++ compiler
    #[arg(long, conflicts_with = "all")]
    quick: bool,
    /// Make the wall-clock run with meters that pause, rest or share an ID too
    #[arg(long)]
    all: bool,
    /// Measure only the time and memory of `decode`
    #[arg(long, conflicts_with_all = ["quick", "all"])]
    decode: bool,
    /// Make only the wall-clock run
    #[arg(long, conflicts_with_all = ["quick", "decode"])]
    wall_clock: bool,
    /// Measure only the readouts, the checks and the plan
    #[arg(long, conflicts_with_all = ["decode", "all"])]
    site: bool,
    /// Measure only the bad cables
    #[arg(long, conflicts_with_all = ["decode", "all", "site", "wall_clock"])]
    cables: bool,
}

/// What a search took on several buses.
struct Figures {
    mean: Duration,
    worst: Duration,
    telegrams: usize,
    /// How often an address was read, on average.
    readings: f64,
    /// The addresses that were not found, on all buses together.
    missed: usize,
}

impl Figures {
    fn check(&self, goal: Duration) -> Result<()> {
        ensure!(self.missed == 0, "{} addresses were not found", self.missed);
        ensure!(self.worst <= goal, "the goal of {} is missed", seconds(goal));
        Ok(())
    }
}

pub fn run(options: &Options) -> Result<()> {
    #[cfg(unix)]
    if options.wall_clock {
        return wall_clock::run(options);
    }
    if options.cables {
        return cables::run();
    }
    if !options.quick && !options.site {
        decode::run()?;
    }
    if options.decode {
        return Ok(());
    }
    if !options.site {
        scans()?;
        cables::run()?;
    }
    site::run()?;
    match options.quick {
        true => Ok(()),
        #[cfg(unix)]
        false => wall_clock::run(options),
        #[cfg(not(unix))]
        false => anyhow::bail!("the wall-clock run needs pseudo-terminals: use --quick"),
    }
}

fn scans() -> Result<()> {
    println!(
        "Bus time at 2400 baud with answers after 20 ms: mean and worst of several buses, and telegrams sent\n"
    );
    println!(
        "| IDs | Addresses | Buses | By ID | Worst | Telegrams | Readings | Leading digit first | Readings | Missed |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
    for (ids, goal) in [(Ids::Consecutive, 19), (Ids::Mixed, 40), (Ids::Random, 69)] {
        for (size, buses) in [(1, 10), (GOAL_SIZE, 50), (250, 3)] {
            let ours = measure(ids, size, buses, |link| scan(link, ScanMethod::ById))?;
            let fixed = measure(ids, size, buses, |link| leading_digit_first(link, u32::MAX, 8))?;
            println!(
                "| {ids:?} | {size} | {buses} | {} | {} | {} | {:.1} | {} | {:.1} | {} |",
                seconds(ours.mean),
                seconds(ours.worst),
                ours.telegrams,
                ours.readings,
                seconds(fixed.mean),
                fixed.readings,
                fixed.missed
            );
            let goal = if size == GOAL_SIZE { Duration::from_secs(goal) } else { Duration::MAX };
            ours.check(goal)?;
        }
    }
    println!("\n| Addresses in use | By primary address | Telegrams | Goal |\n|--:|--:|--:|--:|");
    for (size, goal) in [(0, 60), (1, 71), (GOAL_SIZE, 74), (250, 116)] {
        let ours = measure(Ids::Consecutive, size, 1, |link| scan(link, ScanMethod::ByPrimary))?;
        let goal = Duration::from_secs(goal);
        println!("| {size} | {} | {} | {} |", seconds(ours.mean), ours.telegrams, seconds(goal));
        ours.check(goal)?;
    }
    Ok(())
}

/// `search` returns how many addresses it found.
fn measure(
    ids: Ids,
    size: usize,
    buses: u32,
    search: impl Fn(&mut Link) -> Result<usize>,
) -> Result<Figures> {
    let (mut total, mut worst, mut telegrams, mut missed) = (Duration::ZERO, Duration::ZERO, 0, 0);
    let mut readings = 0;
    for seed in 0..buses {
        let bus = ids.bus(size, seed, Pace::Virtual)?;
        missed += size.abs_diff(search(&mut bus.link())?);
        readings += bus.readings().into_iter().sum::<usize>();
        (total, worst, telegrams) = (total + bus.now(), worst.max(bus.now()), telegrams + bus.sent().len());
    }
    Ok(Figures {
        mean: total / buses,
        worst,
        telegrams: telegrams / buses as usize,
        readings: readings as f64 / (size.max(1) as f64 * f64::from(buses)),
        missed,
    })
}

fn seconds(time: Duration) -> String {
    format!("{:.1} s", time.as_secs_f64())
}

fn scan(link: &mut Link, method: ScanMethod) -> Result<usize> {
    let scan = link.scan(&ScanOptions { method, ..ScanOptions::default() }, |_| ());
    ensure!(scan.problems.is_empty(), "the scan is incomplete: {:?}", scan.problems);
    Ok(scan.devices.len())
}

/// The usual search: always the leftmost open digit, and no confirmation. Returns how many it found.
fn leading_digit_first(link: &mut Link, id: u32, open_digits: u32) -> Result<usize> {
    let ack = link.raw(&Request::Select(Selection::by_id(Id(id))).emit(Address::SELECTED))?;
    if ack.is_empty() {
        return Ok(0);
    }
    let alone = Frame::parse(&ack).is_ok()
        && Frame::parse(&link.raw(&Request::Read.emit(Address::SELECTED))?).is_ok();
    let Some(position) = open_digits.checked_sub(1).filter(|_| !alone) else { return Ok(1) };
    let with = |digit: u32| id & !(0xF << (4 * position)) | digit << (4 * position);
    (0..10).map(|digit| leading_digit_first(link, with(digit), position)).sum()
}
