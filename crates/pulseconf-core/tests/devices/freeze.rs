//! A freeze at one port's address, which overwrites the due-date values of all ports.

use mbus_sim::Model;
use pulseconf_core::journal::Operation;

use crate::{Bench, adapter, assert_says};

/// Port 1 on address 5, and port 2 with a due-date value of 600 and these `addresses`.
fn installed(addresses: &str, is_alone: bool) -> Bench {
    let mut bench = Bench::with(Model::PadPulsM2);
    bench.write("254", 1, "primary=5").unwrap();
    bench.write("254", 2, &format!("counter=700, {addresses}")).unwrap();
    bench.bus.with_adapter(0, |adapter| adapter.preset(1, |input| input.due_counter = 600).unwrap());
    if !is_alone {
        bench.bus.add(adapter(Model::Hri, 0x5500_0000));
    }
    bench
}

fn journalled(bench: &Bench) -> Vec<Option<u64>> {
    let entries = bench.session.journal().read().unwrap().entries;
    let freeze = entries.iter().find(|entry| entry.operation == Operation::Freeze).unwrap();
    freeze.before.iter().map(|input| input.due_counter).collect()
}

#[test]
fn the_sibling_is_found_and_journalled_first() {
    for (addresses, is_alone) in
        [("primary=77, id=99990000", true), ("primary=77", false), ("primary=6, id=99990000", false)]
    {
        let mut bench = installed(addresses, is_alone);
        let port = bench.read("5");
        assert_says(bench.session.freeze_question(&port).unwrap(), "freezes all ports");
        let done = bench.session.freeze(&port).unwrap();
        assert_eq!((journalled(&bench), done.notes), (vec![Some(0), Some(600)], Vec::new()), "{addresses}");
        assert_eq!(bench.firmware().inputs()[1].due_counter, 700);
    }
}

#[test]
fn the_question_names_a_port_that_cannot_be_found() {
    let mut bench = installed("primary=77, id=99990000", false);
    let port = bench.read("5");
    assert_says(
        bench.session.freeze_question(&port).unwrap(),
        "Port 2 of the same device is frozen too, but could not be found",
    );
    assert_says(&bench.session.freeze(&port).unwrap().notes[0], "in no journal");
}

#[test]
fn a_neighbour_of_another_device_is_found_out() {
    let mut bench = installed("primary=77, id=99990000", true);
    bench.bus.add(adapter(Model::PadPulsM2, 0x2000_0001));
    bench.write("20000002", 2, "primary=6, counter=9").unwrap();
    let port = bench.read("5");
    assert_says(
        &bench.session.freeze(&port).unwrap().notes[0],
        "20000002 was taken for a port of the same device",
    );
}
