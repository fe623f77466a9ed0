//! `site new`, `--folder` and `history`.

use std::process::{Command, Stdio};

use mbus_sim::Model;
use serde_json::{Value as Json, json};

use super::Bench;

const LIST: &str = "address,primary,id,pulse_value,reading\n00001001,5,00000077,10 l,45.12 m³\n";

/// Runs a command that is given no port. Returns its status and all that it prints.
fn without_port(bench: &Bench, arguments: &str) -> (i32, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_pulseconf-cli"))
        .args(["--language", "en"])
        .args(arguments.split(' '))
        .current_dir(&bench.folder)
        .env("PULSECONF_HOME", bench.folder.path())
        .env("PULSECONF_PORT", "no-such-port")
        .stdin(Stdio::null())
        .output()
        .unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

fn kinds(bench: &Bench, address: &str) -> Vec<Json> {
    let (status, history, messages) = bench.run(&format!("--folder mill --address {address} history"));
    assert_eq!(status, 0, "{messages}");
    history["events"].as_array().unwrap().iter().map(|event| event["kind"].clone()).collect()
}

#[test]
fn a_folder_gives_commands_their_port_and_list_and_records_them() {
    let bench = Bench::with(Model::PadPulsM2);
    bench.save("office.csv", LIST);
    let (status, made, _) = bench.run("site new mill --list office.csv --name Mühlweg");
    assert_eq!((status, &made["name"]), (0, &json!("Mühlweg")));
    assert_eq!(bench.load("mill/list.csv"), LIST);
    assert!(bench.folder.path().join("mill/visits").is_dir());

    for command in [
        "--folder mill apply --yes",
        "readout --folder mill",
        "check mill/list.csv",
        "--folder mill --address 5 read",
        "--folder mill line-test --rounds 1",
    ] {
        let (status, printed) = without_port(&bench, command);
        // The list sets no clock, which is a finding.
        assert_eq!(status, if command.starts_with("check") { 5 } else { 0 }, "{command}: {printed}");
    }
    for address in ["5", "00001001", "00000077"] {
        assert_eq!(kinds(&bench, address), ["operation", "reading", "reading", "reading"]);
    }
    assert!(kinds(&bench, "9").is_empty());
    assert!(!bench.load("journal.jsonl").contains("\"stage\":\"reading\""));
    let (_, printed) = without_port(&bench, "--folder mill history");
    assert!(printed.contains("new ID 00000077") && printed.contains("45.12"), "{printed}");
}

#[test]
fn a_folder_is_made_from_a_scan_and_never_overwritten() {
    let bench = Bench::with(Model::PadPulsM2);
    assert_eq!(bench.run("site new mill").0, 0);
    assert!(bench.load("mill/list.csv").contains("00001002"));
    assert_eq!(kinds(&bench, "00001002"), ["reading"]);

    let site = bench.load("mill/site.ron");
    let (status, _, messages) = bench.run("site new mill --name Other");
    assert!(status == 2 && messages.contains("is a site already"), "{messages}");
    assert_eq!(bench.run("--folder mill --log mill/site.ron read").0, 2);
    assert_eq!(bench.load("mill/site.ron"), site);
}

#[test]
fn a_wrong_folder_is_refused_with_its_cause() {
    let bench = Bench::with(Model::PadPulsM2);
    bench.save("office.csv", LIST);
    let refused = |arguments: &str, cause: &str| {
        let (status, _, messages) = bench.run(arguments);
        assert!(status == 2 && messages.contains(cause), "{arguments}: {messages}");
    };
    refused("--folder mill check", "has no site.ron");
    refused("history", "--folder");
    refused("apply --yes", "No list is given");
    bench.run("site new mill --list office.csv");
    bench.run("site new quay --list office.csv");
    refused("--folder mill check quay/list.csv", "belongs to the site quay");
    bench.save("mill/list.xlsx", LIST);
    refused("--folder mill check", "two lists");
    bench.save("mill/site.ron", "(format: 2)");
    refused("check mill/list.csv", "newer Pulseconf");
    bench.save("mill/site.ron", "(format: 1,");
    refused("--folder mill history", "cannot be read");
}
