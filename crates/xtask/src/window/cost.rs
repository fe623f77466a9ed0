//! What the window costs: its start, its rest, a long log and a long plan. Reads Linux's `/proc`.

use std::process::Command;
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::{Context, Result, ensure};

use super::{Desktop, Process};
use crate::run;

const PROGRAM: &str = "target/bench/dist/pulseconf";
const STARTS: usize = 11;
const REST: Duration = Duration::from_secs(10);
const PAGES: u32 = 200;
const PLAN_ROWS: u32 = 1000;
/// Fewer than it takes to reach the plan's end.
const PLAN_STEPS: u32 = 100;

pub fn measure() -> Result<()> {
    run(Command::new("cargo").args([
        "build",
        "--locked",
        "--profile=dist",
        "--target-dir=target/bench",
        "-p",
        "pulseconf",
        "--features",
        "bench",
    ]))?;
    let desktop = Desktop::new("")?;
    let start = |_| {
        let begun = Instant::now();
        desktop.start(&mut desktop.command(PROGRAM)).map(|_running| begun.elapsed())
    };
    let mut starts = (0..STARTS).map(start).collect::<Result<Vec<_>>>()?;
    starts.sort();
    println!("From the start to the first frame, median of {STARTS}: {} ms", starts[STARTS / 2].as_millis());

    println!(
        "\n| Log lines | Memory | Work in {REST:?} of rest | Work per page scrolled | Export |\n|--:|--:|--:|--:|--:|"
    );
    for lines in [10_000, 1_000_000] {
        let mut command = desktop.without_file_dialogs(PROGRAM);
        let window = desktop.open(command.args(["--port", "demo", "--log-lines", &lines.to_string()]))?;
        let rest = work_during(&window, || {
            thread::sleep(REST);
            Ok(())
        })?;
        desktop.work("F6")?;
        let scrolling = work_during(&window, || {
            desktop.xdotool(&["key", "--delay", "100", "--repeat", &PAGES.to_string(), "Prior"])
        })?;

        let file = desktop.home.path().join(format!("{lines}.txt"));
        desktop.work(&format!("ctrl+e | wait 1 | ctrl+a | type {}", file.display()))?;
        let begun = Instant::now();
        desktop.xdotool(&["key", "Return"])?;
        while !file.exists() && begun.elapsed() < super::PATIENCE {
            thread::sleep(Duration::from_millis(10));
        }
        let (export, exported) = (begun.elapsed(), fs::read_to_string(file)?.lines().count());
        let (memory, page) = (peak_megabytes(&window)?, scrolling / PAGES);
        println!("| {lines} | {memory} MB | {rest:.1?} | {page:.1?} | {exported} lines in {export:.1?} |");
    }
    measure_plan(&desktop)
}

fn measure_plan(desktop: &Desktop) -> Result<()> {
    let file = desktop.home.path().join("plan.csv");
    let row = |row: u32| format!("{},1,10 l,{row}.25 m³,Flat {row}\n", 10_000_000 + row);
    let rows: String = (0..PLAN_ROWS).map(row).collect();
    fs::write(&file, format!("address,input,pulse_value,reading,location\n{rows}"))?;
    // Without a port the plan is not held against a bus, and stays in the grid.
    fs::write(desktop.home.path().join("settings.ron"), "()")?;
    let window = desktop.open(&mut desktop.without_file_dialogs(PROGRAM))?;
    desktop
        .work(&format!("ctrl+Next ctrl+Next alt+e | wait 1 | ctrl+a | type {} | Return", file.display()))?;
    desktop.settle()?;
    desktop.work("alt+r End")?;
    let steps = PLAN_STEPS.to_string();
    let each = |keys: &[&str]| {
        let repeated = [&["key", "--delay", "100", "--repeat", &steps], keys].concat();
        work_during(&window, || desktop.xdotool(&repeated)).map(|work| work / PLAN_STEPS)
    };
    let (page, cell) = (each(&["Next"])?, each(&["7", "Return"])?);
    let drafts = fs::read_dir(desktop.home.path().join("plan-drafts")).map_or(0, Iterator::count);
    ensure!(drafts > 0, "the keys have not reached the grid");
    println!("\nA plan of {PLAN_ROWS} rows: {page:.1?} per page, {cell:.1?} per cell typed and entered");
    Ok(())
}

/// The processor time of the thread that lays the window out and draws it.
fn work_during(window: &Process, action: impl FnOnce() -> Result<()>) -> Result<Duration> {
    let work = || number_in(window, "schedstat", "").map(Duration::from_nanos);
    let before = work()?;
    action()?;
    Ok(work()? - before)
}

fn peak_megabytes(window: &Process) -> Result<u64> {
    Ok(number_in(window, "status", "VmHWM:")? * 1024 / 1_000_000)
}

/// The first number after `key` in one of the process's files.
fn number_in(window: &Process, file: &str, key: &str) -> Result<u64> {
    let text = fs::read_to_string(format!("/proc/{}/{file}", window.0.id()))?;
    let word = text.split_once(key).and_then(|(_, rest)| rest.split_whitespace().next());
    Ok(word.with_context(|| format!("{file} lacks {key}"))?.parse()?)
}
