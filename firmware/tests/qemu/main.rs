//! The images on an emulated nRF51822, set up and read by the real command line.
#![cfg(test)]

mod machine;

use machine::Machine;
use serde_json::{Value, json};

const INPUT_1: u8 = 3;
const INPUT_2: u8 = 2;
const POWER_FAIL: u8 = 1;
const BUTTON: u8 = 17;

#[track_caller]
fn succeed(machine: &Machine, arguments: &str) -> Value {
    let (status, json) = machine.cli(arguments);
    assert_eq!(status, 0, "{arguments}");
    json
}

/// Reads the device, and compares the fields that `expected` names for each input.
#[track_caller]
fn expect(machine: &Machine, model: &str, expected: &[Value]) {
    let read = succeed(machine, "read");
    assert_eq!(read["model"], model);
    assert_eq!(read["inputs"].as_array().unwrap().len(), expected.len());
    for (index, fields) in expected.iter().enumerate() {
        for (field, value) in fields.as_object().unwrap() {
            assert_eq!(&read["inputs"][index][field], value, "{field} of {}", read["inputs"][index]);
        }
    }
}

/// The RAM starts as zeros, so the lowest other word above the statics shows how deep the stack went.
fn check_stack(machine: &mut Machine) {
    let lowest = (0x2000_0800..0x2000_4000).step_by(4).find(|&address| machine.word(address) != 0).unwrap();
    let stack = 0x2000_4000 - lowest;
    println!("{stack} bytes of stack");
    assert!(stack < 12 * 1024);
}

#[test]
#[ignore = "needs QEMU, the images and pulseconf-cli: run .ci/steps/firmware"]
fn an_m2_is_configured_counts_and_keeps_it_all_over_a_reset() {
    let mut m2 = Machine::boot("padpuls-m2");
    succeed(&m2, "write --input 1 --primary 5 --numerator 10 --clock 2026-03-14T09:30 --due-date 2027-01-01");
    assert_eq!(m2.word(0x5000_0704) & 0xC, 0, "PIN_CNF[1] must give the TSS721's PF output no pull-up");
    succeed(&m2, "write --input 2 --primary 6 --id 87654321 --medium gas --unit 0x14 --counter 45120");
    succeed(&m2, "--address 6 write --numerator 5 --denominator 2");
    let inputs = |first: u32, second: u32| {
        [
            json!({"primary": 5, "counter": first, "numerator": 10, "next_due_date": "2027-01-01"}),
            json!({"primary": 6, "counter": second, "id": "87654321", "medium": 3, "vif": 0x14, "denominator": 2}),
        ]
    };
    m2.reset();
    expect(&m2, "padpuls-m2", &inputs(0, 45_120));

    (0..7).for_each(|_| m2.pull(&[INPUT_1, INPUT_2], 30));
    expect(&m2, "padpuls-m2", &inputs(70, 45_137));

    // The half unit that is left over comes back too.
    m2.pull(&[POWER_FAIL], 30);
    m2.reset();
    m2.pull(&[INPUT_2], 30);
    expect(&m2, "padpuls-m2", &inputs(70, 45_140));

    check_stack(&mut m2);
}

#[test]
#[ignore = "needs QEMU, the images and pulseconf-cli: run .ci/steps/firmware"]
fn a_version_42_keeps_its_due_dates_and_its_long_answer_over_a_reset() {
    let mut m2 = Machine::boot("padpuls-m2-42");
    succeed(
        &m2,
        "write --input 1 --primary 5 --unit 0x13 --counter 1500 --due-date 2027-01-01 --answer long",
    );
    succeed(&m2, "write --input 2 --primary 6 --due-date 2026-07-01");
    m2.reset();
    let first =
        json!({"counter": 1500, "next_due_date": "2027-01-01", "long_answer": true, "firmware": "1.0.0"});
    expect(&m2, "padpuls-m2", &[first, json!({"next_due_date": "2026-07-01", "long_answer": false})]);
    check_stack(&mut m2);
}

#[test]
#[ignore = "needs QEMU, the images and pulseconf-cli: run .ci/steps/firmware"]
fn an_image_with_another_makers_code_is_configured_on_the_users_word() {
    let mut m2 = Machine::boot("padpuls-m2-abc");
    let read = succeed(&m2, "read");
    assert_eq!((&read["model"], &read["fits"][0]), (&json!("generic"), &json!("padpuls-m2")));
    let write = "write --input 2 --primary 6 --unit 0x14 --numerator 5 --counter 45120";
    assert_eq!(m2.cli(write).0, 2);
    assert_eq!(m2.cli(&format!("--model padpuls-m1 {write}")).0, 2);
    succeed(&m2, &format!("--model padpuls-m2 {write}"));
    m2.reset();
    m2.pull(&[INPUT_2], 30);
    let read = succeed(&m2, "--model padpuls-m2 --address 6 read");
    assert_eq!((&read["model_by_user"], &read["inputs"][0]["counter"]), (&json!(true), &json!(45_125)));
}

#[test]
#[ignore = "needs QEMU, the images and pulseconf-cli: run .ci/steps/firmware"]
fn write_protection_holds_until_the_button_is_pressed() {
    let mut m2 = Machine::boot("padpuls-m2");
    succeed(&m2, "protect");
    m2.reset();
    m2.pull(&[BUTTON], 200);
    assert_eq!(m2.cli("write --input 1 --primary 9").0, 4);
    // The command line sends nothing to a protected device, so the firmware is asked directly too.
    succeed(&m2, "raw 680A0A6853FE51017A090F4001017716");
    expect(&m2, "padpuls-m2", &[json!({"primary": 0, "write_protected": true}), json!({"primary": 0})]);

    m2.pull(&[BUTTON], 4100);
    succeed(&m2, "write --input 1 --primary 9");
    expect(&m2, "padpuls-m2", &[json!({"primary": 9, "write_protected": false}), json!({"primary": 0})]);
}

#[test]
#[ignore = "needs QEMU, the images and pulseconf-cli: run .ci/steps/firmware"]
fn every_image_counts_and_says_nothing_until_it_is_read() {
    for (image, inputs) in
        [("padpuls-m2", 2), ("padpuls-m2-42", 2), ("padpuls-m1", 1), ("hydro-port", 2), ("izar-port", 2)]
    {
        let (mut machine, model) = (Machine::boot(image), image.trim_end_matches("-42"));
        machine.pull(&[INPUT_1, INPUT_2, BUTTON], 30);
        machine.pull(&[POWER_FAIL], 30);
        machine.reset();
        assert_eq!(machine.sent(), [0u8; 0], "{model}");
        expect(&machine, model, &vec![json!({"counter": 1}); inputs]);

        let answers = machine.sent();
        machine.run(300);
        assert!(!answers.is_empty() && machine.sent() == answers, "{model}");
    }
}
