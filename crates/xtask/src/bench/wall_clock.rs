//! Our scan and readout and those of libmbus, each through a pseudo-terminal on a bus that keeps wire time.

use std::process::Command;
use std::thread;
use std::time::Instant;

use anyhow::{Result, ensure};
use mbus_link::{Link, ScanMethod};
use mbus_proto::Baud;
use mbus_sim::{Pace, Server};

use super::{GOAL_SIZE, Ids, Options, scan, seconds, site};
use crate::output;

pub fn run(options: &Options) -> Result<()> {
    crate::run(&mut Command::new("crates/xtask/peers/install"))?;
    println!("\nWall-clock time for {GOAL_SIZE} addresses, and telegrams sent\n");
    println!("| Job | Master | Time | Telegrams |\n|---|---|--:|--:|");
    let list = site::plan(&Ids::Consecutive.bus(GOAL_SIZE, 0, Pace::Virtual)?, site::BY_PRIMARY)?;
    time(Ids::Consecutive, "readout from a list | Pulseconf", |port| site::read_list(link(port)?, &list))?;
    let addresses: Vec<String> = (1..=GOAL_SIZE).map(|address| address.to_string()).collect();
    time(Ids::Consecutive, "readout from a list | libmbus", |port| libmbus(port, "read", &addresses))?;
    time(Ids::Consecutive, "readout from a list | libmbus without resets", |port| {
        libmbus(port, "poll", &addresses)
    })?;
    if options.site {
        return Ok(());
    }
    for ids in &[Ids::Consecutive, Ids::Mixed][..if options.all { 2 } else { 1 }] {
        time(*ids, "by ID | Pulseconf", |port| ours(port, ScanMethod::ById))?;
        time(*ids, "by ID | libmbus", |port| libmbus(port, "scan", &[]))?;
    }
    if options.all {
        time(Ids::Consecutive, "by primary address | Pulseconf", |port| ours(port, ScanMethod::ByPrimary))?;
    }
    Ok(())
}

fn time(ids: Ids, label: &str, search: impl Fn(&str) -> Result<usize>) -> Result<()> {
    let (bus, server) = (ids.bus(GOAL_SIZE, 0, Pace::RealTime)?, Server::pty(Some(Baud::B2400))?);
    let (port, served) = (server.name().to_owned(), bus.clone());
    thread::spawn(move || server.serve(&served));
    let start = Instant::now();
    let found = search(&port)?;
    println!("| {ids:?}, {label} | {} | {} |", seconds(start.elapsed()), bus.sent().len());
    ensure!(found == GOAL_SIZE, "only {found} were found");
    Ok(())
}

fn link(port: &str) -> Result<Link> {
    let (options, log, cancel) = Default::default();
    Ok(Link::new(mbus_link::open(port)?, options, log, cancel))
}

fn ours(port: &str, method: ScanMethod) -> Result<usize> {
    scan(&mut link(port)?, method)
}

fn libmbus(port: &str, command: &str, addresses: &[String]) -> Result<usize> {
    let found =
        output(Command::new("node").args(["target/peers/libmbus.js", port, command]).args(addresses))?;
    Ok(found.lines().count())
}
