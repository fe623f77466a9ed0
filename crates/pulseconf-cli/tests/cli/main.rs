//! The command line, run as a script would against a simulated gateway.
#![cfg(test)]

mod bus;
mod check;
mod counters;
mod device;
mod files;
mod folder;
mod foreign;
mod line;
mod months;
mod readout;
mod simulate;
mod site;
mod telegrams;
mod wire;

use std::fs;
use std::process::{Command, Stdio};

use mbus_proto::Id;
use mbus_sim::{Adapter, Bus, Model, Pace, Server};
use serde_json::Value as Json;
use tempfile::TempDir;

struct Bench {
    bus: Bus,
    port: String,
    folder: TempDir,
}

impl Bench {
    fn new(bus: Bus) -> Self {
        let (server, served) = (Server::tcp(0, None).unwrap(), bus.clone());
        let port = server.name().to_owned();
        std::thread::spawn(move || server.serve(&served));
        Self::on(bus, &port)
    }

    fn on(bus: Bus, port: &str) -> Self {
        Self { bus, port: port.to_owned(), folder: TempDir::new().unwrap() }
    }

    /// A demo bus of the program's own, made anew for each run, on a virtual clock.
    fn demo(port: &str) -> Self {
        Self::on(mbus_sim::demo(port, Pace::Virtual).unwrap(), port)
    }

    fn with(model: Model) -> Self {
        Self::new(Bus::new(Pace::Instant).with(Adapter::new(model, Id(0x1001))))
    }

    /// The exit status, the JSON and the messages.
    fn run(&self, arguments: &str) -> (i32, Json, String) {
        let output = Command::new(env!("CARGO_BIN_EXE_pulseconf-cli"))
            .args(["--port", &self.port, "--baud", "2400", "--retries", "0", "--json", "--language", "en"])
            .arg("--fast-demo")
            .args(arguments.split(' '))
            .current_dir(&self.folder)
            .env("PULSECONF_HOME", self.folder.path())
            .stdin(Stdio::null())
            .output()
            .unwrap();
        let messages = String::from_utf8(output.stderr).unwrap();
        (output.status.code().unwrap(), serde_json::from_slice(&output.stdout).expect(&messages), messages)
    }

    fn save(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
    }

    fn load(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    /// Primary address and count of each input in the firmware.
    fn inputs(&self) -> Vec<(u8, u64)> {
        let inputs = |adapter: &mut Adapter| -> Vec<_> {
            adapter.inputs().iter().map(|input| (input.primary.get(), adapter.shown(input))).collect()
        };
        (0..).map_while(|index| self.bus.with_adapter(index, inputs)).flatten().collect()
    }
}
