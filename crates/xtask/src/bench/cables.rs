//! The scan and the jobs at a site on bad cables: the worst of many seeds, on the virtual clock.

use std::time::Duration;

use anyhow::{Result, ensure};
use mbus_link::ScanOptions;
use mbus_proto::Request;
use mbus_sim::{Bus, Fault, Pace};
use pulseconf_core::Session;
use pulseconf_core::check::Check;
use pulseconf_core::internal::line_notes;
use pulseconf_core::plan::Roster;

use super::site::{EXPORTED, NEW_ADDRESSES, in_session, plan};
use super::{GOAL_SIZE, Ids, seconds};

const SEEDS: u32 = 50;
/// On a poor cable, a scan may take this many times as long as on a sound one.
const SLOWDOWN: f64 = 3.0;
/// On a hopeless one, a job that fails has to end within this time.
const STOP: Duration = Duration::from_secs(60);

/// A job on a bus. It gives all that it has said if it fails.
type Job = fn(&Bus, &mut Session) -> Result<Option<String>>;

pub fn run() -> Result<()> {
    poor_cables()?;
    hopeless_cables()
}

fn bus(seed: u32, fault: Option<&Fault>) -> Result<Bus> {
    let bus = Ids::Consecutive.bus(GOAL_SIZE, seed, Pace::Virtual)?.seeded(seed.into());
    if let Some(fault) = fault {
        bus.inject(fault.clone());
    }
    Ok(bus)
}

fn poor_cables() -> Result<()> {
    println!("\nA scan of {GOAL_SIZE} M2 ports on a poor cable: the worst of {SEEDS} seeds\n");
    println!("| Cable | Time | On a sound cable | Ratio | Goal |\n|---|--:|--:|--:|--:|");
    let time = |seed: u32, fault: Option<&Fault>| -> Result<Duration> {
        let bus = bus(seed, fault)?;
        let failure = in_session(bus.link(), |session| scan(&bus, session))?;
        ensure!(failure.is_none(), "the scan with {fault:?} and seed {seed} is incomplete: {failure:?}");
        Ok(bus.now())
    };
    for (name, fault) in
        [("2 % loss", Fault::Loss(2)), ("A stray byte in 2 s", Fault::StrayBytes(Duration::from_secs(2)))]
    {
        let (mut ratio, mut bad, mut sound) = (0.0, Duration::ZERO, Duration::ZERO);
        for seed in 0..SEEDS {
            let (with, without) = (time(seed, Some(&fault))?, time(seed, None)?);
            if with.div_duration_f64(without) > ratio {
                (ratio, bad, sound) = (with.div_duration_f64(without), with, without);
            }
        }
        println!("| {name} | {} | {} | {ratio:.2} | {SLOWDOWN:.2} |", seconds(bad), seconds(sound));
        ensure!(ratio <= SLOWDOWN, "the goal of {SLOWDOWN} times a clean scan is missed");
    }
    Ok(())
}

fn hopeless_cables() -> Result<()> {
    println!(
        "\nJobs on a hopeless cable, with {SEEDS} seeds: a failure has to name the cause within {}\n",
        seconds(STOP)
    );
    println!(
        "| Cable | Job | Succeeded | Slowest success | Stopped | Latest stop |\n|---|---|--:|--:|--:|--:|"
    );
    let readings = (1..=GOAL_SIZE as u8).map(|address| Request::Read.emit(address)).collect();
    let cables = [
        ("20 % loss", Fault::Loss(20), "bad contact"),
        ("Two stray bytes a second", Fault::StrayBytes(Duration::from_millis(500)), "noise"),
        ("A logger every 3 s", Fault::Logger(Duration::from_secs(3), readings), "another master"),
    ];
    let jobs: [(&str, Job); 4] = [("Scan", scan), ("Readout", readout), ("Check", check), ("Plan", apply)];
    let mut misses = Vec::new();
    for (cable, fault, cause) in &cables {
        for (name, job) in jobs {
            let (mut successes, mut stops) = (Vec::new(), Vec::new());
            for seed in 0..SEEDS {
                let bus = bus(seed, Some(fault))?;
                let Some(said) = in_session(bus.link(), |session| job(&bus, session))? else {
                    successes.push(bus.now());
                    continue;
                };
                stops.push(bus.now());
                if bus.now() > STOP || !said.to_lowercase().contains(cause) {
                    misses
                        .push(format!("{name}, {cable}, seed {seed}, after {}: {said}", seconds(bus.now())));
                }
            }
            let worst =
                |times: &[Duration]| times.iter().max().map_or_else(String::new, |time| seconds(*time));
            let (succeeded, stopped) = (successes.len(), stops.len());
            println!(
                "| {cable} | {name} | {succeeded} | {} | {stopped} | {} |",
                worst(&successes),
                worst(&stops)
            );
        }
    }
    ensure!(
        misses.is_empty(),
        "these jobs have stopped late, or not named the cause:\n{}",
        misses.join("\n")
    );
    Ok(())
}

/// `failures` and the notes on the line, as the programs show them after a job that is not `done`.
fn said(session: &mut Session, done: bool, failures: impl IntoIterator<Item = String>) -> Option<String> {
    let notes = line_notes(session.link().habits()).into_iter().map(|note| note.to_string());
    (!done).then(|| Vec::from_iter(failures.into_iter().chain(notes)).join(" "))
}

fn scan(_: &Bus, session: &mut Session) -> Result<Option<String>> {
    let listing = session.scan(&ScanOptions::default(), |_| {});
    let is_complete = listing.doubt().is_none();
    ensure!(
        !is_complete || listing.devices.len() == GOAL_SIZE,
        "a scan has missed a device without saying so"
    );
    Ok(said(session, is_complete, listing.problems.iter().chain(&listing.notes).map(ToString::to_string)))
}

fn readout(bus: &Bus, session: &mut Session) -> Result<Option<String>> {
    let readout = Roster::of_plan(plan(bus, EXPORTED)?, None)?.read(session, false, |_| {})?;
    Ok(said(session, readout.devices().len() == GOAL_SIZE, readout.failure().map(|error| error.to_string())))
}

fn check(bus: &Bus, session: &mut Session) -> Result<Option<String>> {
    let check = Check::site(session, Some(&plan(bus, EXPORTED)?), None, None, |_| {})?;
    let failures = Vec::from_iter(check.items.iter().filter_map(|item| Some(item.failure()?.to_string())));
    Ok(said(session, failures.is_empty(), failures))
}

fn apply(bus: &Bus, session: &mut Session) -> Result<Option<String>> {
    let survey = plan(bus, NEW_ADDRESSES)?.survey(session, None, |_, _| {});
    let failures = match survey.and_then(|survey| survey.apply(session, |_, _, _| {})) {
        Ok(items) => Vec::from_iter(items.iter().filter_map(|item| Some(item.failure()?.to_string()))),
        Err(error) => vec![error.to_string()],
    };
    Ok(said(session, failures.is_empty(), failures))
}
