//! `--request` and `--model`.

use mbus_proto::{Id, Manufacturer, Medium, SecondaryAddress};
use mbus_sim::{Adapter, Bus, Meter, Model, Pace};
use serde_json::json;

use super::Bench;

fn meter() -> Bench {
    let manufacturer = Manufacturer::from_code("IST").unwrap();
    let own = SecondaryAddress { id: Id(0x4711), manufacturer, version: 1, medium: Medium::WATER };
    let meter =
        Meter::new(9, own, &[&[0x02, 0x5A, 200, 0]]).wanting(&[0xB1], &[0x0C, 0x13, 0x21, 0x43, 0, 0]);
    Bench::new(Bus::new(Pace::Instant).with(meter))
}

#[test]
fn a_meter_without_a_total_names_the_request_that_read_and_rounds_take() {
    let bench = meter();
    assert!(bench.run("read").2.contains("A request before the reading may bring it"));
    let (status, json, messages) = bench.run("read --request B1");
    assert!(
        status == 0 && json.to_string().contains("4.321") && !messages.contains("may bring"),
        "{messages}"
    );
    assert_eq!(bench.run("read --model padpuls-m1").0, 2);

    bench.save("list.csv", "address\n9\n");
    let (status, _, messages) =
        bench.run("readout --list list.csv --request B1 --every 1s --count 2 -o out.csv");
    assert_eq!((status, bench.load("out.csv").matches("4.321").count()), (0, 2), "{messages}");
}

#[test]
fn an_adapter_under_another_name_is_written_only_on_the_users_word() {
    let adapter =
        Adapter::new(Model::PadPulsM1, Id(0x1001)).with_manufacturer(Manufacturer::from_code("ABC").unwrap());
    let bench = Bench::new(Bus::new(Pace::Instant).with(adapter));
    let (_, json, messages) = bench.run("read");
    assert_eq!((&json["model"], &json["fits"]), (&json!("generic"), &json!(["padpuls-m1"])));
    assert!(messages.contains("--model"), "{messages}");
    for refused in [
        "write --counter 7",
        "write --counter 7 --model padpuls-m2",
        "read --request reset",
        "scan --model hri",
    ] {
        assert_eq!(bench.run(refused).0, 2, "{refused}");
    }
    let (status, json, messages) = bench.run("--model padpuls-m1 write --counter 7");
    assert_eq!((status, &json["model_by_user"], bench.inputs()), (0, &json!(true), vec![(0, 7)]));
    assert!(messages.contains("on your word: the device calls itself ABC"), "{messages}");
}
