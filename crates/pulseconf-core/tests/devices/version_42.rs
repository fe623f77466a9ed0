//! The PadPuls M2 from version 42: due dates per port, the long answer and its monthly values.

use std::time::Duration;

use mbus_proto::{FrameBuf, Id};
use mbus_sim::{Adapter, Fault, Meter, Model};
use pulseconf_core::backup::{Backup, Choice};
use pulseconf_core::journal::{Operation, Outcome};
use pulseconf_core::plan::Plan;
use pulseconf_core::{ErrorKind, inspect};
use serde_json::json;

use crate::{Bench, assert_says};

const LONG: &str = "68 BA BA 68 08 06 72 78 56 34 12 AC 48 42 07 01 00 00 00 0C 13 07 00 00 00 04 6D 1E 09 4E 33 42 \
    6C 41 31 4C 13 00 00 00 00 42 EC 7E 61 31 0C 78 56 34 12 00 89 04 FD 22 15 89 04 FD 28 01 82 0B 6C 41 33 8C 04 \
    13 00 01 00 00 CC 04 13 00 02 00 00 8C 05 13 00 03 00 00 CC 05 13 00 04 00 00 8C 06 13 00 05 00 00 CC 06 13 00 \
    06 00 00 8C 07 13 00 07 00 00 CC 07 13 00 08 00 00 8C 08 13 00 09 00 00 CC 08 13 00 10 00 00 8C 09 13 00 11 00 \
    00 CC 09 13 00 12 00 00 8C 0A 13 00 13 00 00 CC 0A 13 00 14 00 00 8C 0B 13 00 15 00 00 0D FD 0F 05 33 2E 32 2E \
    31 01 FD 17 00 0F C1 25 00 0C 0F 16";

/// Ports on addresses 5 and 6, which showed 500 and 600 on 1 April.
fn in_service() -> Bench {
    let mut bench = Bench::new([Adapter::new(Model::PadPulsM2V42, Id(0x1234_5601)).into()]);
    bench.write("254", 1, "primary=5, medium=water, unit=1 l, counter=500, clock=2026-03-31T23:58").unwrap();
    bench.write("254", 2, "primary=6, medium=water, unit=1 l, counter=600").unwrap();
    bench.bus.advance(Duration::from_secs(300));
    bench
}

fn newest_month(bench: &mut Bench, address: &str, input: u8) -> Option<u64> {
    let device = bench.write(address, input, "long_answer=long").unwrap().device;
    device.input(input).unwrap().months().unwrap().last().and_then(|month| month.counter)
}

#[test]
fn a_counter_begins_at_position_24_at_every_address() {
    for model in [Model::PadPulsM2, Model::PadPulsM2V42, Model::PadPulsM4] {
        let mut bench = Bench::with(model);
        bench.write("254", 2, "primary=6, id=87654321").unwrap();
        for (address, count) in [("254", 7), ("6", 8), ("87654321", 9)] {
            bench.write(address, 2, &format!("counter={count}")).unwrap();
            let sent = bench.bus.sent().into_iter().rfind(|frame| frame.len() > 30).unwrap();
            assert_eq!(
                (sent[23], sent[25], bench.firmware().inputs()[1].counter),
                (0x0C, count, count.into())
            );
        }
    }
}

#[test]
fn the_worked_telegrams_are_sent() {
    let mut bench = in_service();
    bench.write("6", 2, "id=12345678, numerator=25, denominator=256").unwrap();
    let earlier = bench.writes().len();
    for values in ["counter=7", "long_answer=long", "long_answer=short"] {
        bench.write("6", 2, values).unwrap();
    }
    assert_eq!(
        bench.writes()[earlier..],
        [
            "68 1D 1D 68 53 06 51 01 7F 01 01 7A 06 07 79 78 56 34 12 AC 48 42 07 0C 13 07 00 00 00 0F 41 25 00 18 16",
            "68 04 04 68 53 06 50 30 D9 16",
            "68 04 04 68 53 06 50 20 C9 16",
        ]
    );
}

#[test]
fn the_worked_long_answer_is_read_whatever_the_version() {
    for (version, model) in [(0x42, "padpuls-m2"), (0x41, "padpuls-m2"), (0x13, "padpuls-m4")] {
        let mut bytes = inspect::parse_hex(LONG).unwrap();
        bytes[13] = version;
        let frame: FrameBuf = inspect::complete(&bytes[4..bytes.len() - 2]).unwrap();
        let device = json!(Bench::new([Meter::replaying([frame]).into()]).read("6"));
        let input = &device["inputs"][0];
        assert_eq!(
            json!([device["model"], input["long_answer"], input["fabrication_number"], input["firmware"]]),
            json!([model, true, "00123456", "1.2.3"])
        );
        assert_eq!(input["months"][0], json!({ "date": "2025-01-01", "counter": 100 }));
        assert_eq!(input["months"][14], json!({ "date": "2026-03-01", "counter": 1500 }));
    }
}

#[test]
fn each_port_has_its_own_due_date_and_answer() {
    for address in ["254", "6", "12345602"] {
        let mut bench = in_service();
        bench.write("254", 1, "next_due_date=2027-01-01").unwrap();
        let done = bench.write(address, 2, "next_due_date=2026-07-01, long_answer=long, primary=9").unwrap();
        assert_eq!(done.outcome, Outcome::Verified);
        let inputs = json!(bench.read("254").inputs);
        let [first, second] =
            [0, 1].map(|at| json!([inputs[at]["next_due_date"], inputs[at]["long_answer"]]));
        assert_eq!([first, second], [json!(["2027-01-01", false]), json!(["2026-07-01", true])]);
    }
}

#[test]
fn plans_and_backups_carry_both_per_port() {
    let mut bench = in_service();
    let plan = Plan::parse(b"address,input,due_date,answer\n254,1,2077-01-01,long\n254,2,2076-07-01,short\n")
        .unwrap();
    let survey = plan.survey(&mut bench.session, None, |_, _| {}).unwrap();
    assert!(
        survey.apply(&mut bench.session, |_, _, _| {}).unwrap().iter().all(|item| item.state.is_settled())
    );
    let (original, path) = (bench.read("254"), bench.folder.path().join("backup.ron"));
    Backup::of(&original).unwrap().save(&path).unwrap();

    let mut other = in_service();
    let restore = Backup::load(&path).unwrap().restore_to(&other.read("254"), Choice::default()).unwrap();
    assert!(restore.carry_out(&mut other.session).iter().all(|(_, result)| result.is_ok()));
    let held = |input: &pulseconf_core::Input| {
        (input.settings.next_due_date.unwrap().to_string(), input.settings.long_answer)
    };
    assert_eq!(
        other.read("254").inputs.iter().map(held).collect::<Vec<_>>(),
        [("2077-01-01".into(), Some(true)), ("2076-07-01".into(), Some(false))]
    );
}

#[test]
fn erased_months_are_in_the_journal_although_the_port_answers_short() {
    for address in ["254", "6", "12345602"] {
        let mut bench = in_service();
        let device = bench.read(address);
        let done = bench.session.erase_months(&device, 2).unwrap();
        assert_eq!(
            (done.outcome, done.device.input(2).unwrap().settings.long_answer),
            (Outcome::Verified, Some(false))
        );

        let entries = bench.session.journal().read().unwrap().entries;
        let entry = entries.iter().find(|entry| entry.operation == Operation::EraseMonths).unwrap();
        let months = entry.before.iter().find(|input| input.input == 2).unwrap().months.as_ref().unwrap();
        assert_eq!(json!(months.last()), json!({ "date": "2026-04-01", "counter": 600 }));
        assert_eq!(newest_month(&mut bench, "5", 1), Some(500));
        assert_eq!(newest_month(&mut bench, "6", 2).unwrap_or(0), 0);
    }
}

#[test]
fn months_are_not_erased_unseen_or_said_to_be_when_they_are_not() {
    let mut bench = in_service();
    let short = bench.read("6");
    assert_eq!(bench.session.reset_with(&short, 0x80).unwrap_err().kind(), ErrorKind::Invalid);
    bench.bus.inject(Fault::LoseNextWrite);
    assert_eq!(bench.session.erase_months(&short, 2).unwrap_err().kind(), ErrorKind::NotHeld);
    assert_eq!(newest_month(&mut bench, "6", 2), Some(600));

    let long = bench.read("6");
    bench.bus.inject(Fault::IgnoreWrites);
    assert_says(bench.session.erase_months(&long, 2).unwrap_err(), "still there");
}

#[test]
fn an_older_version_has_none_of_this() {
    let mut bench = Bench::with(Model::PadPulsM2);
    assert_says(bench.write("254", 1, "long_answer=long").unwrap_err(), "cannot be set on this model");
    let device = bench.read("254");
    assert_says(bench.session.erase_months(&device, 1).unwrap_err(), "no monthly values");
    assert_eq!(json!(device.inputs[0])["long_answer"], json!(null));
    assert!(bench.writes().is_empty());
}
