//! The line test, a failed connection, and `--optical auto`.

use mbus_link::Optical;
use mbus_proto::SecondaryAddress;
use mbus_sim::{Bus, Fault, Meter, Pace, Slave};

use crate::Bench;

#[test]
fn the_line_test_exits_with_5_unless_all_is_sound() {
    let bench = Bench::demo("demo:full");
    let (status, json, messages) = Bench::demo("demo").run("line-test --rounds 3");
    assert_eq!((status, &json["sound"], &json["rounds"]), (0, &true.into(), &3.into()), "{messages}");
    let first = &json["devices"][0];
    assert!(
        first["id"].is_string() && first["verdict"] == "sound" && first["answers"] == first["tries"],
        "{first}"
    );
    assert!(messages.contains("Listening") && messages.contains("Round 3 of 3"), "{messages}");

    bench.save("list.csv", "address,location\n7,Cellar\n99999999,Roof");
    let (status, json, messages) = bench.run("line-test --list list.csv");
    let devices = json["devices"].as_array().unwrap();
    let verdicts = Vec::from_iter(
        devices.iter().map(|it| [&it["location"], &it["verdict"]].map(|it| it.as_str().unwrap())),
    );
    assert_eq!((status, verdicts), (5, vec![["Cellar", "sound"], ["Roof", "silent"]]), "{messages}");
}

#[test]
fn a_failed_connection_says_what_it_tries_and_gives_its_diagnosis_as_data() {
    let (status, json, messages) = Bench::demo("demo").run("read --address 9");
    assert_eq!((status, &json["diagnosis"]["next_step"]), (3, &"try-any-address".into()), "{messages}");
    assert!(messages.contains("Not one byte came back"), "{messages}");
}

#[test]
fn optical_auto_says_which_wake_up_has_worked() {
    let secondary = SecondaryAddress::parse([1, 0, 0, 0, 0x2D, 0x2C, 0x01, 0x04]);
    let slave = Slave::from(Meter::new(1, secondary, &[&[0x01, 0x13, 7]])).optical(Optical::Nul);
    let bench = Bench::new(Bus::new(Pace::RealTime).with(slave));
    bench.bus.inject(Fault::EchoInPieces);
    let (status, json, messages) = bench.run("read --optical auto");
    assert_eq!((status, &json["model"]), (0, &"generic".into()), "{messages}");
    assert!(messages.contains("--optical nul"), "{messages}");
}
