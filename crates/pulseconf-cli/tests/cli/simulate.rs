//! One process serves the simulator, and others are its masters.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

#[test]
fn what_one_master_writes_the_next_one_reads() {
    let home = tempfile::tempdir().unwrap();
    let cli = |arguments: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pulseconf-cli"));
        command.args(arguments.split(' ')).env("PULSECONF_HOME", home.path());
        command
    };
    for options in ["hri --instant --echo", "padpuls-m1 --instant --lose-ack --tcp", "hri --instant --udp"] {
        let mut simulator = cli(&format!("simulate {options}")).stdout(Stdio::piped()).spawn().unwrap();
        let port = BufReader::new(simulator.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let [write, read] = ["write --primary 9", "read --address 9"]
            .map(|job| cli(&format!("{job} --extra-wait 50 --port {port}")).output().unwrap());
        simulator.kill().and_then(|()| simulator.wait()).unwrap();
        assert!(write.status.success() && read.status.success(), "{options}: {write:?} {read:?}");
    }
}
