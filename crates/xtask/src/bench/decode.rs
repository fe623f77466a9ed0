//! The time and memory that `pulseconf-cli decode` takes for a large log.

use std::fs;
use std::io::{BufWriter, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use mbus_proto::{Control, Frame};

use super::seconds;

const TELEGRAMS: u32 = 100_000;
const GOAL_TIME: Duration = Duration::from_secs(10);
const GOAL_MEGABYTES: u64 = 200;
/// DIF and VIF of a heat meter's records, each of which has a 32-bit integer.
const RECORDS: [[u8; 2]; 14] = [
    [0x04, 0x06],
    [0x04, 0x14],
    [0x04, 0x78],
    [0x04, 0x22],
    [0x04, 0x2D],
    [0x14, 0x2D],
    [0x04, 0x3B],
    [0x14, 0x3B],
    [0x04, 0x59],
    [0x04, 0x5D],
    [0x04, 0x61],
    [0x44, 0x06],
    [0x44, 0x14],
    [0x54, 0x2D],
];

pub fn run() -> Result<()> {
    crate::run(Command::new("cargo").args([
        "build",
        "--profile=dist",
        "--target-dir=target/bench",
        "-p",
        "pulseconf-cli",
    ]))?;
    let folder = tempfile::tempdir()?;
    let log = folder.path().join("answers.log");
    write_log(&log)?;
    println!(
        "`decode` on {TELEGRAMS} answers of {} records, {} MB\n",
        RECORDS.len(),
        log.metadata()?.len() / 1_000_000
    );
    println!("| Output | Time | Peak memory |\n|---|--:|--:|");
    let mut met = true;
    for (name, flags) in [("Text", &[][..]), ("JSON", &["--json"])] {
        let (time, peak) = measure(&log, flags)?;
        println!(
            "| {name} | {} | {} |",
            seconds(time),
            peak.map_or("not measured".into(), |it| format!("{it} MB"))
        );
        met &= time < GOAL_TIME && peak < Some(GOAL_MEGABYTES);
    }
    println!();
    ensure!(met, "the goal of {} and {GOAL_MEGABYTES} MB is missed", seconds(GOAL_TIME));
    Ok(())
}

/// No two answers are alike.
fn write_log(path: &Path) -> Result<()> {
    let (mut out, mut random) = (BufWriter::new(fs::File::create(path)?), fastrand::Rng::with_seed(0));
    for _ in 0..TELEGRAMS {
        let mut data = vec![0x78, 0x56, 0x34, 0x12, 0x2D, 0x2C, 1, 4, random.u8(..), 0, 0, 0];
        for key in RECORDS {
            data.extend(key.into_iter().chain(random.u32(..1_000_000).to_le_bytes()));
        }
        let frame =
            Frame::Long { control: Control::RSP_UD, address: random.u8(1..=250), ci: 0x72, data: &data };
        writeln!(out, "2026-03-14T09:30:00.046+01:00 RX {}", frame.emit()?)?;
    }
    Ok(out.flush()?)
}

/// The time until all output is read, and the peak memory where the system tells it.
fn measure(log: &Path, flags: &[&str]) -> Result<(Duration, Option<u64>)> {
    let start = Instant::now();
    let mut command = Command::new("target/bench/dist/pulseconf-cli");
    let mut child = command.arg("decode").arg(log).args(flags).stdout(Stdio::piped()).spawn()?;
    let mut output = child.stdout.take().context("decode has no output")?;
    let mut peak = None;
    while std::io::copy(&mut output.by_ref().take(1 << 20), &mut std::io::sink())? > 0 {
        peak = peak.max(peak_megabytes(child.id()));
    }
    ensure!(child.wait()?.success(), "decode failed");
    Ok((start.elapsed(), peak))
}

fn peak_megabytes(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes: u64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024 / 1_000_000)
}
