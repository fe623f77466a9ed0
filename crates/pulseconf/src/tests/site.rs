//! Plans, backups and reports.

use std::fmt::Write;
use std::fs;

use mbus_sim::Model;

use super::{Window, adapter};

pub(super) fn open_plan(window: &mut Window, plan: &str) {
    fs::write(window.path("plan.csv"), plan).unwrap();
    window.press("Plan");
    window.press("Open plan…");
    window.give_file("plan.csv");
}

#[test]
fn a_hundred_inputs_on_factory_addresses_are_commissioned_and_reported() {
    let mut window = Window::demo("demo:site");
    let held = |window: &Window| -> Vec<_> {
        let inputs = |slave| window.bus.with_adapter(slave, |adapter| adapter.inputs().to_vec());
        (0..)
            .map_while(inputs)
            .zip(0..)
            .flat_map(|(inputs, slave)| {
                inputs.into_iter().zip(0..).map(move |(input, index)| (slave, index, input))
            })
            .collect()
    };
    let (mut plan, mut wanted) =
        ("Adresse;Primäradresse;Medium;Einheit;Zählerstand\n".to_owned(), Vec::new());
    for (slave, index, input) in held(&window) {
        // The inputs of a HYDRO-PORT or IZAR share the address, which is 1 from the factory.
        let primary: u8 = 2 + 4 * slave + if input.primary.get() == 0 { index } else { 0 };
        writeln!(plan, "{};{primary};Wasser;l;{primary}00", input.id).unwrap();
        wanted.push((primary, u64::from(primary) * 100));
    }
    open_plan(&mut window, &plan);
    window.press("Write plan…");
    window.press("Write");
    window.assert_shows("100 inputs: 100 verified");
    let found = held(&window).into_iter().map(|(_, _, input)| (input.primary.get(), input.counter));
    assert_eq!(found.collect::<Vec<_>>(), wanted);

    window.press("Report…");
    window.type_text("Mill <Lane> 4");
    window.press("Save…");
    let report = fs::read_to_string(window.give_file("report.html")).unwrap();
    assert!(["Mill &lt;Lane&gt; 4", "100 verified", "TX 68"].iter().all(|part| report.contains(part)));
}

#[test]
fn a_plan_with_a_mistake_cannot_be_written() {
    let mut window = Window::demo("demo:site");
    open_plan(&mut window, "address,primary\n30000001,5\n30000002,5");
    window.assert_shows("Row 3, column primary");
    assert!(!window.is_enabled("Write plan…"));
}

#[test]
fn a_backup_goes_to_a_replacement_and_its_counters_only_by_choice() {
    let mut window = Window::demo("demo:padpuls-m1");
    window.press("Connect");
    window.press("Info");
    window.press("Back up…");
    window.give_file("backup.ron");
    window.bus.swap(0, adapter(Model::PadPulsM1, 0x9999_0000));
    window.press("Connect");
    window.press("Info");
    for with_counters in [false, true] {
        window.press("Restore…");
        window.give_file("backup.ron");
        if with_counters {
            window.press("Restore the counters too");
        }
        window.press("Write");
        let input = window.firmware().inputs()[0];
        assert_eq!((input.id.0, input.numerator, input.counter >= 45_120), (0x1234_5678, 10, with_counters));
    }
}

#[test]
fn a_new_adapter_takes_the_place_of_a_dead_one_with_todays_dials() {
    let mut window = Window::connected_to(super::water(Model::PadPulsM2, 0x1001, 5, 45_120));
    window.fill("Counter", "50000");
    window.press("Write");
    window.bus.swap(0, adapter(Model::PadPulsM2, 0x9001));
    window.bus.add(adapter(Model::PadPulsM1, 0x3001));
    window.fill("Address", "00009001");
    window.press("Connect");
    window.press("Info");
    window.press("Replace an adapter…");
    window.fill("ID of the old adapter", "00001001");
    window.press("Preview");
    window.assert_shows("Input 1 was in use");
    window.fill("Today’s dial, input 1", "78.34 m³");
    window.fill("Today’s dial, input 2", "0");
    window.press("Preview");
    window.press("Write");
    let held: Vec<_> = window.firmware().inputs().iter().map(|input| (input.id.0, input.counter)).collect();
    assert_eq!(held, [(0x1001, 78_340), (0x1002, 0)]);
}

#[test]
fn a_single_device_gets_a_report() {
    let mut window = Window::m2();
    window.fill("Counter", "4512");
    window.press("Write");
    window.press("Info");
    window.press("Report…");
    window.fill("Location of input 1", "Boiler room");
    window.press("Save…");
    let report = fs::read_to_string(window.give_file("report.html")).unwrap();
    assert!(["Boiler room", "4512", "1 verified"].iter().all(|part| report.contains(part)));
}

#[test]
fn a_log_replaces_an_earlier_log_at_once_and_a_plan_only_by_choice() {
    let mut window = Window::m2();
    let export = |window: &mut Window, name: &str| {
        window.harness.state_mut().state.export_log();
        window.settle();
        fs::read_to_string(window.give_file(name)).unwrap_or_default()
    };
    let first = export(&mut window, "log.txt");
    window.press("Read");
    assert!(export(&mut window, "log.txt").len() > first.len());

    let plan = "address,primary\n1,7\n";
    fs::write(window.path("plan.txt"), plan).unwrap();
    assert_eq!(export(&mut window, "plan.txt"), plan);
    window.press("Replace");
    assert!(fs::read_to_string(window.path("plan.txt")).unwrap().contains("TX"));

    assert_eq!(export(&mut window, "no-such-folder/log.txt"), "");
    assert!(window.is_enabled("Another name…"));
}
