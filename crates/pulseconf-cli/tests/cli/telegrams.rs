//! `raw` and `decode`.

use mbus_sim::Model;
use serde_json::json;

use crate::Bench;

#[test]
fn raw_sends_and_explains() {
    let bench = Bench::with(Model::PadPulsM1);
    for arguments in ["raw 10 5B FE 59 16", "raw --complete 5bfe"] {
        assert_eq!(bench.run(arguments).1["telegrams"][0]["id"], "00001001");
    }
    assert_eq!([bench.run("raw 105BFE5816").0, bench.run("raw 10 5G").0], [3, 2]);
}

#[test]
fn decode_gives_a_broken_frame_its_line_and_keeps_the_rest() {
    let bench = Bench::demo("demo");
    bench.save("hex.txt", "0x10,0x5B,0xFE,0x59,0x16\n10 5B FE 58 16\ne5\n");
    let (status, json, messages) = bench.run("decode hex.txt");
    assert_eq!((status, json["telegrams"].as_array().unwrap().len()), (2, 2));
    assert_eq!(json["problems"][0]["line"], 2);
    assert!(messages.contains("checksum"), "{messages}");
}

#[test]
fn decode_takes_hex_as_its_argument() {
    let bench = Bench::demo("demo");
    for arguments in ["decode 10 5B FE 59 16", "decode 105bfe5916"] {
        let (status, json, _) = bench.run(arguments);
        assert_eq!((status, &json["telegrams"][0]["hex"]), (0, &json!("10 5B FE 59 16")));
    }
    assert_eq!(bench.run("decode 10 5B FE 58 16").0, 2);
    assert!(bench.run("decode missing.log").2.contains("missing.log"));
}

#[test]
fn decode_prints_a_long_log_in_its_order() {
    let bench = Bench::demo("demo");
    bench.save("hex.txt", &"E5\n".repeat(3000));
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_pulseconf-cli"));
    let output =
        command.args(["decode", "hex.txt", "--language", "en"]).current_dir(&bench.folder).output().unwrap();
    let each = |line| format!("Line {line}: Acknowledgement\n  E5  Single character  Acknowledgement\n\n");
    assert!(String::from_utf8(output.stdout).unwrap() == (1..=3000).map(each).collect::<String>());
}

#[test]
fn decode_reads_our_log_even_with_collisions_in_it() {
    let bench = Bench::demo("demo:bus");
    assert_eq!(bench.run("scan --log log.txt").0, 0);
    let (status, json, _) = bench.run("decode log.txt");
    assert_eq!(status, 0);
    assert_ne!(json["problems"], json!([]));
    assert!(json["telegrams"].as_array().unwrap().iter().any(|telegram| telegram["id"] == "66104218"));
}
