//! `scan`, `renumber` and `readout`.

use mbus_sim::{Bus, Pace};
use serde_json::json;

use crate::Bench;

#[test]
fn a_scan_lists_the_bus_in_the_agreed_json() {
    let (status, json, _) = Bench::demo("demo:bus").run("scan");
    let devices = json["devices"].as_array().unwrap();
    assert_eq!((status, devices.len(), &json["problems"]), (0, 20, &json!([])));
    let device = devices.iter().find(|device| device["id"] == "12345678").unwrap();
    let fields = ["primary", "manufacturer", "version", "medium", "model"].map(|key| &device[key]);
    assert_eq!(json!(fields), json!([1, "REL", 65, 7, "padpuls-m2"]));
}

#[test]
fn a_scan_says_where_it_is_incomplete() {
    let (_, json, _) = Bench::demo("demo:bus").run("scan --primary");
    assert!(json["problems"].to_string().contains("More than one device answers at address 12"));
    let (status, _, messages) = Bench::new(Bus::new(Pace::Instant)).run("scan");
    assert_eq!(status, 3);
    assert!(messages.contains("Check the wiring"), "{messages}");
}

#[test]
fn a_scan_saved_as_a_plan_changes_nothing() {
    let bench = Bench::demo("demo:padpuls-m4");
    assert_eq!(bench.run("scan --plan plan.csv").0, 0);
    let (status, json, _) = bench.run("apply plan.csv --yes");
    let states: Vec<_> = json["rows"].as_array().unwrap().iter().map(|row| &row["state"]).collect();
    assert_eq!((status, json!(states)), (0, json!(vec!["unchanged"; 4])));
}

#[test]
fn renumbering_needs_a_yes() {
    let bench = Bench::demo("demo:bus");
    assert_eq!(bench.run("renumber").0, 2);
    let (status, json, _) = bench.run("renumber --yes");
    let moves = json["moves"].as_array().unwrap();
    assert!(status == 0 && moves.len() >= 2 && moves.iter().all(|step| step["verified"] == true), "{json}");
}

#[test]
fn a_readout_goes_to_csv_and_json() {
    let bench = Bench::demo("demo:bus");
    assert_eq!(bench.run("readout --freeze").0, 2);
    let (status, json, messages) = bench.run("readout --freeze --yes --output readout.csv");
    assert_eq!((status, json["devices"].as_array().unwrap().len()), (0, 20), "{messages}");
    assert!(bench.load("readout.csv").contains("68.4"));
}

#[test]
fn meters_that_are_deaf_for_a_while_are_listed_read_and_mentioned() {
    let bench = Bench::demo("demo:habits");
    let (status, scan, messages) = bench.run("scan");
    assert_eq!((status, scan["devices"].as_array().unwrap().len()), (0, 7), "{messages}");
    assert!(messages.contains("has the ID 40001150"), "{messages}");
    let (status, _, messages) = bench.run("read --address 66104217");
    assert!(status == 0 && messages.contains("66104217 hears nothing for a moment"), "{messages}");
    let (status, readout, messages) = bench.run("readout");
    assert_eq!((status, readout["devices"].as_array().unwrap().len()), (0, 7), "{messages}");
    assert!(messages.contains("may be busy"), "{messages}");
    let (status, _, messages) = bench.run("--address 4 write --primary 9");
    assert!(status == 0 && messages.contains("rests after each reading"), "{messages}");
    assert_eq!(bench.run("--address 66104433 write --primary 9").0, 0);
    assert_eq!(bench.run("--address 5 write --primary 9").0, 0);
}

#[test]
fn a_scan_that_leaves_devices_unlisted_does_not_end_with_0() {
    let bench = Bench::demo("demo:bus");
    for command in ["scan --primary", "readout --primary"] {
        let (status, document, messages) = bench.run(command);
        assert!(
            status == 3 && messages.contains("could not list") && !messages.contains("wiring"),
            "{messages}"
        );
        assert!(document["devices"].as_array().unwrap().len() > 10);
    }
}
