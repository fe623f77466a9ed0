//! `readout` with a list, and in rounds.

use serde_json::json;

use crate::Bench;

const LIST: &str = "Nr,location\n12345678,Kitchen\n";
const READ: &str = "readout --list list.csv --column Nr=address";

fn bench() -> Bench {
    let bench = Bench::demo("demo");
    bench.save("list.csv", LIST);
    bench
}

#[test]
fn a_list_is_read_with_its_locations_and_fails_for_a_silent_row() {
    let bench = bench();
    let (status, json, messages) = bench.run(READ);
    assert_eq!((status, &json["devices"][0]["location"]), (0, &json!("Kitchen")), "{messages}");
    bench.save("list.csv", &format!("{LIST}77777777,Attic\n"));
    let (status, _, messages) = bench.run(&format!("{READ} -o out.csv"));
    assert!(status == 3 && messages.contains("Attic, 77777777"), "{messages}");
    assert!(bench.load("out.csv").contains("Kitchen"));
}

#[test]
fn rounds_are_refused_what_they_would_harm() {
    let bench = bench();
    bench.save("other.csv", "a,b\n");
    for more in ["-o list.csv", "--every 1s -o other.csv", "--every 1s -o r.xlsx", "--every 1s"] {
        assert_eq!(bench.run(&format!("{READ} {more}")).0, 2, "{more}");
    }
    assert_eq!([bench.load("list.csv"), bench.load("other.csv")], [LIST, "a,b\n"]);
}

#[test]
fn rounds_are_added_to_the_file_and_a_single_readout_does_not_destroy_them() {
    let bench = bench();
    assert_eq!(bench.run(&format!("{READ} -o r.csv")).0, 0);
    let rows = bench.load("r.csv").lines().count() - 1;
    let (status, json, messages) = bench.run(&format!("{READ} -o r.csv --every 1s --count 2"));
    assert!(status == 0 && json["rounds"] == 2 && messages.contains("battery"), "{messages}");
    let rounds = bench.load("r.csv");
    assert_eq!(rounds.lines().count(), 1 + 3 * rows);
    assert_eq!(bench.run(&format!("{READ} -o r.csv")).0, 0);
    assert_eq!(bench.load("r.csv.bak"), rounds);
}

/// A limit on the size of files stands in for the disk.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_only_whole_rounds_and_is_status_1() {
    let bench = bench();
    assert_eq!(bench.run(&format!("{READ} -o r.csv")).0, 0);
    let first = bench.load("r.csv");
    let script = format!(
        "ulimit -f {}; exec \"$0\" --port demo --fast-demo --language en {READ} -o r.csv --every 1s --count 4",
        first.len() / 512 + 1
    );
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_pulseconf-cli")]).current_dir(&bench.folder);
    let output =
        shell.envs(["PULSECONF_HOME", "TMPDIR"].map(|name| (name, bench.folder.path()))).output().unwrap();
    assert_eq!(output.status.code(), Some(1), "{output:?}");
    let (after, rows) = (bench.load("r.csv"), first.lines().count() - 1);
    assert!(
        after.starts_with(&first)
            && after.ends_with("\r\n")
            && (after.lines().count() - 1).is_multiple_of(rows)
    );
}
