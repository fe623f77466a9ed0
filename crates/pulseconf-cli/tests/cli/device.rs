//! `read`, `write` and the commands to one device, with their exit statuses.

use mbus_proto::Id;
use mbus_sim::{Adapter, Bus, Fault, Model, Pace};
use serde_json::json;

use crate::Bench;

#[test]
fn what_is_written_is_read_in_the_agreed_json() {
    let bench = Bench::with(Model::PadPulsM2);
    let (status, json, messages) = bench.run(
        "write --input 2 --primary 6 --id 12345678 --medium water --unit 0x13 --numerator 25 --denominator 256 \
         --counter 45120 --due-date 2027-01-01 --tariff off --sampling long",
    );
    assert_eq!((status, &json["outcome"]), (0, &json!("verified")), "{messages}");
    let (_, json, _) = bench.run("read --address 6");
    assert_eq!((&json["model"], &json["baud"]), (&json!("padpuls-m2"), &json!(2400)));
    let expected = json!({
        "input": 2, "primary": 6, "id": "12345678", "medium": 7, "vif": 19, "counter": 45120, "numerator": 25,
        "denominator": 256, "write_protected": false, "clock": null, "due_date": null, "due_counter": 0,
        "next_due_date": "2027-01-01", "tariff": false, "long_sampling": true,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(json["inputs"][0].get(key), Some(value), "{key}");
    }
    let record = &json["telegrams"][0]["records"][0];
    assert_eq!((&record["value"], &record["unit"]), (&json!("45.12"), &json!("m³")));
}

#[test]
fn every_demo_is_recognised() {
    for model in ["padpuls-m1", "padpuls-m4", "hydro-port", "izar-port", "hri"] {
        let (status, json, _) = Bench::demo(&format!("demo:{model}")).run("write --input 1 --primary 9");
        assert_eq!((status, &json["model"], &json["inputs"][0]["primary"]), (0, &json!(model), &json!(9)));
    }
    let (_, json, _) = Bench::demo("demo:meter").run("read");
    assert_eq!((&json["model"], &json["inputs"]), (&json!("generic"), &json!([])));
}

#[test]
fn bad_usage_and_dry_runs_write_nothing() {
    let bench = Bench::with(Model::PadPulsM2);
    for (arguments, expected, words) in [
        ("write", 2, "Nothing to write"),
        ("write --input 1 --primary 251", 2, "0 to 250"),
        ("write --input 1 --numerator 100", 2, "0 to 99"),
        ("write --input 1 --counter -1", 2, "no count"),
        ("write --input 1 --unit kWh", 2, "needs the counter"),
        ("write --input 3 --primary 5", 2, "does not reach input 3"),
        ("write --primary 5", 2, "--input"),
        ("protect", 2, "sealed housing"),
        ("freeze", 2, "--yes"),
        ("freeze --all", 2, "--yes"),
        ("set-baud 9600", 2, "300, 2400"),
        ("write --input 1 --primary 5 --dry-run", 0, "01 7A 05 0F"),
    ] {
        let (status, _, messages) = bench.run(arguments);
        assert_eq!(status, expected, "{arguments}: {messages}");
        assert!(messages.contains(words), "{arguments}: {messages}");
    }
    assert!(!bench.folder.path().join("journal.jsonl").exists());
    assert_eq!(bench.inputs(), [(0, 0); 2]);
}

#[test]
fn no_usable_answer_is_3_and_the_log_is_still_written() {
    let bench = Bench::new(Bus::new(Pace::Instant));
    assert_eq!(bench.run("read --log log.txt").0, 3);
    assert!(bench.load("log.txt").contains("TX 10 40 FE 3E 16"));

    bench.bus.add(Adapter::new(Model::PadPulsM1, Id(0x1001)));
    bench.bus.add(Adapter::new(Model::PadPulsM1, Id(0x2002)));
    let (status, json, _) = bench.run("write --primary 5");
    assert_eq!((status, bench.inputs()), (3, vec![(0, 0); 2]));
    assert!(json["error"].as_str().unwrap().contains("More than one device answers"));
}

#[test]
fn a_device_that_ignores_a_write_or_is_protected_is_4() {
    let bench = Bench::with(Model::PadPulsM1);
    bench.bus.inject(Fault::IgnoreWrites);
    assert_eq!(bench.run("write --primary 5").0, 4);
    assert_eq!(bench.run("protect --yes").0, 4);
    bench.bus.heal();
    assert_eq!(bench.run("protect --yes").0, 0);
    assert_eq!((bench.run("write --primary 5").0, bench.inputs()), (4, vec![(0, 0)]));
}

#[test]
fn freeze_reset_and_set_baud_are_verified() {
    let bench = Bench::demo("demo");
    let (_, json, _) = bench.run("freeze --yes");
    assert!(json["inputs"][0]["due_counter"].as_u64() >= Some(45_120));
    assert_eq!(bench.run("set-baud 300").1["baud"], 300);
    assert_eq!(Bench::demo("demo:hri").run("reset").0, 0);
}

#[test]
fn a_port_that_is_not_there_is_1() {
    let folder = tempfile::tempdir().unwrap();
    let (status, _, messages) =
        Bench::on(Bus::new(Pace::Virtual), folder.path().join("tty").to_str().unwrap()).run("read");
    assert_eq!(status, 1);
    assert!(messages.contains("does not exist"), "{messages}");
}

#[test]
fn a_meter_that_ignores_its_new_time_is_status_4() {
    let write = "write --address 5 --clock now";
    let (status, document, _) = Bench::demo("demo:meters").run(write);
    assert_eq!((status, &document["outcome"]), (0, &json!("verified")));
    let bus = mbus_sim::demo("demo:meters", mbus_sim::Pace::Instant).unwrap();
    bus.inject(mbus_sim::Fault::IgnoreWrites);
    assert_eq!(Bench::new(bus).run(write).0, 4);
}
