//! The long answer, `erase-months` and `reset --subcode`.

use serde_json::json;

use crate::Bench;

#[test]
fn the_long_answer_brings_the_monthly_values() {
    let bench = Bench::demo("demo:padpuls-m2-42");
    assert_eq!(bench.run("read").1["inputs"][1]["months"], json!(null));
    for command in ["write --input 2 --answer long", "reset --input 2 --subcode 30"] {
        let (status, document, _) = bench.run(command);
        let input = &document["inputs"][1];
        assert_eq!(
            (status, &document["model"], &input["long_answer"]),
            (0, &json!("padpuls-m2"), &json!(true))
        );
        assert_eq!(input["months"].as_array().unwrap().len(), 15);
    }
}

#[test]
fn erasing_needs_a_yes_and_an_input_under_either_name() {
    let bench = Bench::demo("demo:padpuls-m2-42");
    for command in ["erase-months", "reset --subcode 80"] {
        let (status, _, messages) = bench.run(&format!("{command} --input 1"));
        assert!(status == 2 && messages.contains("--yes"), "{messages}");
        let (status, _, messages) = bench.run(&format!("{command} --yes"));
        assert!(status == 2 && messages.contains("--input"), "{messages}");
        assert_eq!(bench.run(&format!("{command} --input 1 --yes")).1["outcome"], "verified");
    }
}

#[test]
fn any_meter_takes_a_subcode() {
    let (status, document, _) = Bench::demo("demo:meter").run("reset --subcode 80");
    assert_eq!((status, &document["sent"]), (0, &json!(["68 04 04 68 73 FE 50 80 41 16"])));
}
