//! `assist`, `backup`, `restore` and `apply`.

use std::fmt::Write;

use mbus_proto::Id;
use mbus_sim::{Adapter, Bus, Fault, Model, Pace};

use crate::Bench;

#[test]
fn assist_needs_no_device_when_it_is_told_the_model() {
    let bench = Bench::new(Bus::new(Pace::Instant));
    let (status, json, _) = bench.run("assist --model padpuls-m2 --pulse-value 10l --reading 45,120m³");
    let best = &json["proposals"][0];
    assert_eq!(
        (status, &best["vif"], &best["counter"], &best["exact"]),
        (0, &0x14.into(), &4512.into(), &true.into())
    );
    assert_eq!(bench.run("assist --model padpuls-m2 --pulse-value 1.000imp/kWh").0, 2);
}

#[test]
fn a_restore_sets_the_counter_only_when_told() {
    let bench = Bench::with(Model::PadPulsM1);
    assert_eq!(bench.run("write --primary 7 --counter 4512").0, 0);
    assert_eq!(bench.run("backup device.ron").0, 0);
    bench.bus.swap(0, Adapter::new(Model::PadPulsM1, Id(0x2002)));
    for (options, held) in
        [("--dry-run", (0, 0)), ("--yes", (7, 0)), ("--with-counter --report report.html", (7, 4512))]
    {
        assert_eq!((bench.run(&format!("restore device.ron {options}")).0, bench.inputs()), (0, vec![held]));
    }
    assert!(bench.load("report.html").contains("1 input: 1 verified"));
}

#[test]
fn a_replacement_needs_todays_dial_and_never_gets_the_old_count() {
    let bench = Bench::with(Model::PadPulsM1);
    assert_eq!(bench.run("write --id 00004711 --primary 7 --unit l --counter 4512").0, 0);
    bench.bus.swap(0, Adapter::new(Model::PadPulsM1, Id(0x2002)));
    for (options, status, held) in
        [("", 2, (0, 0)), ("--reading 1=7834l --dry-run", 0, (0, 0)), ("--reading 1=7834l", 0, (7, 7834))]
    {
        let (ended, _, messages) = bench.run(format!("replace 00004711 {options}").trim());
        assert_eq!((ended, bench.inputs()), (status, vec![held]), "{messages}");
    }
}

#[test]
fn apply_writes_nothing_until_all_is_in_order() {
    let bench = Bench::with(Model::PadPulsM1);
    bench.save("plan.csv", "address,primary,counter\n1001,5,100");
    bench.save("bad.csv", "address,primary,due_date\n1001,5,1.1.2030");
    for (arguments, expected, words) in [
        ("apply plan.csv", 2, "--yes"),
        ("apply plan.csv --dry-run", 0, "Primary address  0  ->  5"),
        ("apply bad.csv --yes", 2, "Row 2, column due_date"),
        ("apply missing.csv --yes", 1, "cannot be read"),
        ("apply plan.csv --yes --report plan.csv", 2, "overwrite"),
        ("apply plan.csv --yes --report nowhere/report.html", 1, "cannot be written"),
    ] {
        let (status, _, messages) = bench.run(arguments);
        assert_eq!((status, bench.inputs()), (expected, vec![(0, 0)]), "{messages}");
        assert!(messages.contains(words), "{messages}");
    }
}

#[test]
fn failed_rows_set_the_exit_status_and_are_in_the_report() {
    let bench = Bench::with(Model::PadPulsM1);
    bench.save("plan.csv", "address,primary,location\n7777,4,Roof\n1001,5,Cellar");
    let (status, json, _) =
        bench.run("apply plan.csv --yes --report report.html --site Mill --technician Team2");
    assert_eq!(
        (status, &json["rows"][0]["state"], &json["rows"][1]["state"]),
        (3, &"failed".into(), &"verified".into())
    );
    assert!(
        ["Mill", "Team2", "Roof", "1 verified, 1 failed", "TX 68"]
            .iter()
            .all(|part| bench.load("report.html").contains(part))
    );

    bench.save("plan.csv", "address,primary\n1001,6");
    bench.bus.inject(Fault::IgnoreWrites);
    assert_eq!(bench.run("apply plan.csv --yes").0, 4);
}

#[test]
fn a_hundred_inputs_on_factory_addresses_are_commissioned() {
    let bench = Bench::demo("demo:site");
    let mut plan = "address,primary,medium,unit,counter\n".to_owned();
    for slave in 0..55 {
        let inputs = bench.bus.with_adapter(slave, |adapter| adapter.inputs().to_vec()).unwrap();
        for (index, input) in inputs.iter().enumerate() {
            let primary = 2 + 4 * slave + if input.primary.get() == 0 { index } else { 0 };
            writeln!(plan, "{},{primary},water,l,{primary}00", input.id).unwrap();
        }
    }
    bench.save("plan.csv", &plan);
    let (status, json, messages) = bench.run("apply plan.csv --yes --report report.html");
    assert_eq!((status, &json["rows"][99]["after"]["counter"]), (0, &21_800.into()), "{messages}");
    assert!(bench.load("report.html").contains("100 inputs: 100 verified"));
}

#[test]
fn a_restore_from_another_model_warns_of_addresses_as_a_write_does() {
    let bench = Bench::with(Model::HydroPort);
    for command in ["write --primary 7", "backup hydro.ron"] {
        assert_eq!(bench.run(command).0, 0);
    }
    bench.bus.swap(0, Adapter::new(Model::PadPulsM2, Id(0x2001)));
    let (status, _, messages) = bench.run("restore hydro.ron --dry-run");
    assert!(status == 0 && messages.contains("Primary address: Input 1 has this value too"), "{messages}");

    assert_eq!(bench.run("write --input 1 --primary 3").0, 0);
    bench.bus.add(Adapter::new(Model::PadPulsM1, Id(0x1001)));
    for command in ["write --id 00001001", "restore hydro.ron"] {
        let (status, _, messages) = bench.run(&format!("{command} --address 00002001 --dry-run"));
        assert!(status == 0 && messages.contains("on the bus, by PadPuls M1 00001001"), "{messages}");
    }
}
