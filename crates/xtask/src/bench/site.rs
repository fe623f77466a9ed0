//! The jobs of a visit to a site: reading it from a list, reading it with a scan, checking it, and giving it addresses.

use std::time::Duration;

use anyhow::{Result, ensure};
use mbus_link::{Link, ScanOptions};
use mbus_proto::{Address, Baud, Request};
use mbus_sim::{Bus, Pace};
use pulseconf_core::Session;
use pulseconf_core::check::Check;
use pulseconf_core::journal::Journal;
use pulseconf_core::plan::{Plan, Roster};
use tempfile::TempDir;

use super::{GOAL_SIZE, Ids, seconds};

const BUSES: u32 = 10;
const ANSWER_DELAY: Duration = Duration::from_millis(20);
const PLAN_GOAL: Duration = Duration::from_secs(45);

/// The columns of a list, and its row for an ID and a primary address.
type List = (&'static str, fn(&str, u8) -> String);

pub const BY_PRIMARY: List = ("address", |_, primary| primary.to_string());
const BY_ID: List = ("address", |id, _| id.to_owned());
pub const EXPORTED: List = ("address,primary", |id, primary| format!("{id},{primary}"));
pub const NEW_ADDRESSES: List = ("address,primary", |id, primary| format!("{id},{}", primary + 100));

/// What a job took, and what it is held against.
type Times = (Duration, Duration);

pub fn run() -> Result<()> {
    println!("\nBus time for {GOAL_SIZE} M2 ports: the worst of {BUSES} buses\n");
    println!("| Job | Time | Compared with | Ratio | Goal |\n|---|--:|---|--:|--:|");
    row("Readout from an exported scan", "the wire", Some(1.3), |bus| from_list(bus, EXPORTED))?;
    row("Readout from primary addresses", "the wire", Some(1.3), |bus| from_list(bus, BY_PRIMARY))?;
    row("Readout from IDs alone", "the wire", None, |bus| from_list(bus, BY_ID))?;
    row("Readout with a scan", "the scan", Some(1.15), with_scan)?;
    row("Check of an exported scan", "the wire", Some(1.3), |bus| check_list(bus, EXPORTED))?;
    row("Check of primary addresses", "the wire", Some(1.3), |bus| check_list(bus, BY_PRIMARY))?;
    row("Check of a list, with a scan", "the scan", Some(1.15), check_with_scan)?;
    row("A plan by ID with new addresses", "the goal", Some(1.0), new_addresses)
}

fn row(job: &str, base: &str, goal: Option<f64>, work: impl Fn(&Bus) -> Result<Times>) -> Result<()> {
    let ratio = |(time, base): &Times| time.div_duration_f64(*base);
    let mut worst = (Duration::ZERO, Duration::MAX);
    for seed in 0..BUSES {
        let times = work(&Ids::Consecutive.bus(GOAL_SIZE, seed, Pace::Virtual)?)?;
        worst = if ratio(&times) > ratio(&worst) { times } else { worst };
    }
    let limit = goal.map_or("none".to_owned(), |goal| format!("{goal:.2}"));
    println!(
        "| {job} | {} | {base}, {} | {:.2} | {limit} |",
        seconds(worst.0),
        seconds(worst.1),
        ratio(&worst)
    );
    ensure!(goal.is_none_or(|goal| ratio(&worst) <= goal), "the goal of {limit} times {base} is missed");
    Ok(())
}

pub fn plan(bus: &Bus, (header, row): List) -> Result<Plan> {
    let adapters = (0..).map_while(|index| bus.with_adapter(index, |adapter| adapter.inputs().to_vec()));
    let rows = adapters.flatten().map(|input| row(&input.id.to_string(), input.primary.get()));
    let lines: Vec<String> = [header.to_owned()].into_iter().chain(rows).collect();
    Ok(Plan::parse(lines.join("\n").as_bytes())?)
}

pub fn in_session<T>(link: Link, work: impl FnOnce(&mut Session) -> Result<T>) -> Result<T> {
    let folder = TempDir::new()?;
    work(&mut Session::new(link, "demo", Journal::in_folder(folder.path())))
}

/// Returns how many rows were read.
pub fn read_list(link: Link, list: &Plan) -> Result<usize> {
    in_session(link, |session| {
        Ok(Roster::of_plan(list.clone(), None)?.read(session, false, |_| {})?.devices().len())
    })
}

fn check(bus: &Bus, list: List, scan: Option<&ScanOptions>) -> Result<()> {
    let list = plan(bus, list)?;
    let check = in_session(bus.link(), |session| Ok(Check::site(session, Some(&list), scan, None, |_| {})?))?;
    let read = check.items.iter().filter(|item| item.failure().is_none()).count();
    ensure!(read == GOAL_SIZE, "only {read} were checked");
    Ok(())
}

fn check_list(bus: &Bus, list: List) -> Result<Times> {
    check(bus, list, None)?;
    Ok((bus.now(), wire(bus)?))
}

fn check_with_scan(bus: &Bus) -> Result<Times> {
    check(bus, EXPORTED, Some(&ScanOptions::default()))?;
    let checked = bus.now();
    in_session(bus.link(), |session| Ok(session.scan(&ScanOptions::default(), |_| {})))?;
    Ok((checked, bus.now() - checked))
}

fn from_list(bus: &Bus, list: List) -> Result<Times> {
    let read = read_list(bus.link(), &plan(bus, list)?)?;
    ensure!(read == GOAL_SIZE, "only {read} were read");
    Ok((bus.now(), wire(bus)?))
}

/// One request to each primary address, the delay, and the answer.
fn wire(bus: &Bus) -> Result<Duration> {
    let (mut link, request) = (bus.link(), Request::Read.emit(Address::ANY));
    let read = |address| {
        let characters = request.len() + link.request(address)?.len();
        Ok(Baud::B2400.bits(11 * characters as u32) + ANSWER_DELAY)
    };
    (1..=GOAL_SIZE as u8).map(read).sum()
}

fn with_scan(bus: &Bus) -> Result<Times> {
    in_session(bus.link(), |session| {
        let listing = session.scan(&ScanOptions::default(), |_| {});
        let scan = bus.now();
        let read = session.readout_after_scan(&listing, false, |_| {})?.devices().len();
        ensure!(read == GOAL_SIZE, "only {read} were read");
        Ok((bus.now(), scan))
    })
}

fn new_addresses(bus: &Bus) -> Result<Times> {
    let plan = plan(bus, NEW_ADDRESSES)?;
    let items = in_session(bus.link(), |session| {
        Ok(plan.survey(session, None, |_, _| {})?.apply(session, |_, _, _| {})?)
    })?;
    let is_moved = |primary: mbus_proto::PrimaryAddress| primary.get() > 100;
    let moved =
        items.iter().filter(|item| item.failure().is_none() && item.after.primary.is_some_and(is_moved));
    ensure!(moved.count() == GOAL_SIZE, "not every row was written");
    Ok((bus.now(), PLAN_GOAL))
}
