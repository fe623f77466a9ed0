//! Counters on the command line: consent, exchanges, and the checks before a write.

use serde_json::json;

use crate::Bench;

#[test]
fn only_set_counters_lowers_a_count_and_a_demo_bus_has_no_past() {
    let bench = Bench::demo("demo:padpuls-m1");
    bench.save("plan.csv", "address,reading\n1,2 m3");
    for options in ["--yes", "--dry-run"] {
        let (status, json, messages) = bench.run(&format!("apply plan.csv {options}"));
        assert_eq!((status, &json["rows"][0]["state"]), (4, &json!("counter-left")));
        assert!(messages.contains("old_reading") && messages.contains("--set-counters"), "{messages}");
    }
    for _ in 0..2 {
        let (status, json, _) = bench.run("apply plan.csv --yes --set-counters");
        assert_eq!((status, &json["rows"][0]["change"]["counter"]), (0, &json!(2000)));
    }
}

#[test]
fn write_takes_a_label_and_a_dial() {
    let bench = Bench::demo("demo:hydro-port");
    let after = |options: &str| bench.run(&format!("write --input 2 --dry-run {options}")).1["after"].clone();
    let set = after("--pulse-value 10l --reading 45.12m3");
    assert_eq!(json!([set["vif"], set["numerator"], set["counter"]]), json!([0x14, 1, 4512]));
    let kept = after("--pulse-value 100l");
    assert_eq!(json!([kept["denominator"], kept["counter"]]), json!([10, 78346]));
    // Less than one pulse of the dial may be left over.
    let (status, _, messages) = bench.run("write --input 2 --reading 45.5m3 --dry-run");
    assert!(status == 0 && messages.contains("0.5 m3 too little"), "{messages}");
    for options in ["--reading 45m3", "--input 2 --reading= --primary 4", "--input 2 --old-reading 5m3"] {
        assert_eq!(bench.run(&format!("write {options}")).0, 2, "{options}");
    }
}

#[test]
fn an_exchange_by_hand_needs_the_old_meters_count() {
    let bench = Bench::demo("demo:padpuls-m1");
    let exchange =
        |old: &str| bench.run(&format!("write --reading 0m3 --meter-number W-42 --old-reading {old}"));
    let (status, json, _) = exchange("45.2m3");
    assert_eq!((status, &json["exchange"]["new_meter"]), (0, &json!("W-42")));
    assert_eq!((exchange("80m3").0, exchange("80m3 --set-counters").0), (4, 0));
}

#[test]
fn a_script_is_warned_of_a_shared_address_and_refused_a_twin() {
    let bench = Bench::demo("demo:bus");
    for options in ["--dry-run", "--yes"] {
        let (status, _, messages) = bench.run(&format!("--address 1 write --primary 9 {options}"));
        assert!(status == 0 && messages.contains("9 is already used on the bus"), "{messages}");
        assert_eq!(bench.run(&format!("--address 1 write --primary 9 --id 30551912 {options}")).0, 2);
    }
    assert_eq!(bench.run("--address 9 backup old.ron").0, 0);
    assert_eq!(bench.run("--address 30551913 restore old.ron --dry-run").0, 2);
}

#[test]
fn the_as_built_file_is_done_for_all_three_commands_on_another_laptop() {
    let bench = Bench::with(mbus_sim::Model::PadPulsM1);
    bench.save("plan.csv", "Adresse;Primäradresse;Wert;Einbauort\n0;5;45,12;Keller\n");
    let column = "--column Wert=reading(m³)";
    assert_eq!(bench.run(&format!("apply plan.csv --yes --as-built done.xlsx {column}")).0, 0);
    assert_eq!(bench.run(&format!("apply plan.csv --yes --as-built plan.csv {column}")).0, 0);
    let saved = bench.load("plan.csv");
    assert!(saved.contains(";5;45,12;Keller;ID 00001001 | Adresse 00001001 | Puls 1 l"), "{saved}");
    assert!(bench.load("plan.csv").contains(";Wert [Pulseconf: reading(m³)];"));
    assert_eq!(bench.run(&format!("apply plan.csv --yes --as-built plan.csv {column}")).0, 0);
    bench.bus.with_adapter(0, |adapter| (0..500).for_each(|_| adapter.pulse(0)));

    for name in ["plan.csv", "done.xlsx"] {
        let other = Bench::on(bench.bus.clone(), &bench.port);
        std::fs::copy(bench.folder.path().join(name), other.folder.path().join(name)).unwrap();
        for command in ["apply --yes --set-counters", "check", "readout --list"] {
            let (status, _, messages) = other.run(&format!("{command} {name}"));
            assert!(status == 0 && !messages.contains("Warning"), "{command} {name}: {messages}");
        }
    }
    assert_eq!(bench.inputs(), [(5, 45_620)]);
}
