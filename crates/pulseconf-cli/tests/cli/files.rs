//! The files that commands write, and what reaches the terminal.

use std::fs;
use std::process::{Command, Stdio};

use crate::Bench;

const PLAN: &str = "address,primary\n1,7\n";

#[test]
fn a_name_that_ends_in_xlsx_gets_a_workbook() {
    let bench = Bench::demo("demo");
    for command in ["scan --plan plan.XLSX", "readout -o readout.xlsx", "readout -o readout.xlsx"] {
        assert_eq!(bench.run(command).0, 0);
    }
    for name in ["plan.XLSX", "readout.xlsx"] {
        assert!(fs::read(bench.folder.path().join(name)).unwrap().starts_with(b"PK"));
    }
    assert!(!bench.folder.path().join("readout.xlsx.bak").exists());
    let (status, json, messages) = bench.run("apply plan.XLSX --dry-run");
    assert_eq!((status, json["rows"].as_array().unwrap().len()), (0, 2), "{messages}");
}

#[test]
fn a_name_that_would_mislead_or_destroy_is_refused_before_the_port_is_opened() {
    let bench = Bench { port: "demo:none-such".into(), ..Bench::demo("demo") };
    bench.save("p.txt", PLAN);
    fs::hard_link(bench.folder.path().join("p.txt"), bench.folder.path().join("link.txt")).unwrap();
    fs::create_dir(bench.folder.path().join("sub")).unwrap();
    for (command, cause) in [
        ("apply p.txt --yes --report r.pdf", "browser"),
        ("scan --plan p.ods", ".xlsx or .csv"),
        ("readout -o r.XLS", ".xlsx, .csv or .json"),
        ("read --log l.docx", ".txt"),
        ("backup b.xlsx", ".ron"),
        ("apply p.txt --yes --log p.txt", "overwrite"),
        ("apply p.txt --yes --log sub/../p.txt", "overwrite"),
        ("apply p.txt --yes --report link.txt", "overwrite"),
        ("restore p.txt --log ./p.txt", "overwrite"),
        ("decode p.txt --log p.txt", "overwrite"),
        ("readout -o new --log sub/../new", "overwrite"),
        ("scan --plan p.txt --log p.txt.bak", "overwrite"),
        ("read --log journal.jsonl", "overwrite"),
    ] {
        let (status, _, messages) = bench.run(command);
        assert!(status == 2 && messages.contains(cause), "{command}: {messages}");
    }
    assert_eq!((bench.load("p.txt").as_str(), fs::read_dir(&bench.folder).unwrap().count()), (PLAN, 3));
}

#[test]
fn a_script_keeps_every_plan_and_backup_that_it_replaces() {
    let bench = Bench::demo("demo");
    for (command, name) in
        [("scan --plan", "p.csv"), ("backup", "b.ron"), ("readout -o", "q.csv"), ("read --log", "p.txt")]
    {
        let earlier = ["1", "2", "3"].map(|address| PLAN.replace('1', address));
        for text in &earlier {
            bench.save(name, text);
            let (status, _, messages) = bench.run(&format!("{command} {name}"));
            assert!(status == 0 && messages.contains(&format!("{name}.bak")), "{messages}");
        }
        assert_eq!(["1.bak", "2.bak", "bak"].map(|ending| bench.load(&format!("{name}.{ending}"))), earlier);
    }
}

fn command(bench: &Bench, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pulseconf-cli"));
    command.args(["--port", "demo", "--fast-demo"]).args(arguments.split(' ')).stdin(Stdio::null());
    command.current_dir(&bench.folder).env("PULSECONF_HOME", bench.folder.path()).env("CLICOLOR_FORCE", "1");
    command
}

#[test]
fn no_escape_sequence_reaches_the_terminal() {
    let bench = Bench::demo("demo");
    let backup = include_str!("../../../pulseconf-core/tests/samples/escape.ron");
    bench.save("escape.ron", backup);
    bench.save("c1.ron", &backup.replace("{1b}[", "{9b}"));
    for (arguments, spelled) in [
        ("restore escape.ron --dry-run", "\\u001b[2J"),
        ("restore c1.ron --dry-run --json", "\\u009b2J"),
        ("apply \u{1b}[2J.csv", "\\u001b[2J"),
        ("read --address \u{1b}[2J", "\\u001b[2J"),
    ] {
        let output = command(&bench, arguments).output().unwrap();
        let all = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(all.contains(spelled) && !all.contains("\u{1b}[2J") && !all.contains('\u{9b}'), "{all:?}");
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let bench = Bench::demo("demo");
    let as_file = ["readout -o /dev/stdout", "read --log /dev/stdout"].into_iter().filter(|_| cfg!(unix));
    for arguments in ["readout", "readout --json", "read", "manual", "--help"].into_iter().chain(as_file) {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status = command(&bench, arguments).stdout(writer.try_clone().unwrap()).stderr(writer).status();
        assert!(status.unwrap().success(), "{arguments}");
    }
}
