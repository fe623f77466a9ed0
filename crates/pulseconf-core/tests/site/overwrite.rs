//! Which files an output may replace.

use std::fs;
use std::io::{self, Cursor, Write};

use mbus_sim::Model;
use pulseconf_core::Language;
use pulseconf_core::bus::Readout;
use pulseconf_core::internal::OverwritePolicy;
use pulseconf_core::journal::Journal;
use pulseconf_core::output::{Format, Output};
use pulseconf_core::plan::{Plan, Roster};
use tempfile::TempDir;

use crate::{Site, adapter_at};

const PLAN: &str = "address,primary\n1,7\n";

#[test]
fn only_a_plan_may_replace_the_plan_in_use_and_that_is_kept_once() {
    let folder = TempDir::new().unwrap();
    let [plan, report, settings] =
        ["plan.txt", "report.html", "settings"].map(|name| folder.path().join(name));
    fs::write(&plan, PLAN).unwrap();
    let (policy, inputs) =
        (OverwritePolicy::new(&Journal::in_folder(folder.path()), &settings), [plan.clone()]);
    for outputs in [
        &[(Output::Report, plan.as_path())][..],
        &[(Output::Plan, &plan), (Output::Report, &plan)],
        &[(Output::Plan, &report), (Output::Report, &report)],
        &[(Output::Plan, &settings)],
    ] {
        let refusal = policy.check(&inputs, outputs).unwrap_err().to_string();
        assert!(refusal.contains("would overwrite"), "{refusal}");
    }

    let mut in_the_way = policy.check(&inputs, &[(Output::Report, &report), (Output::Plan, &plan)]).unwrap();
    assert!(in_the_way.question().unwrap().to_string().contains("plan.txt exists already"));
    let kept = [&report, &plan, &plan].map(|path| in_the_way.make_way(path).unwrap().is_some());
    assert_eq!(kept, [false, true, false]);
    assert_eq!(fs::read_to_string(folder.path().join("plan.txt.bak")).unwrap(), PLAN);
}

#[test]
fn only_our_own_log_or_report_is_replaced_without_a_question() {
    let folder = TempDir::new().unwrap();
    let policy = OverwritePolicy::new(&Journal::in_folder(folder.path()), &folder.path().join("settings"));
    let path = folder.path().join("plan.txt");
    for (text, is_asked) in [
        ("address,primary\n1,seven\n", true),
        ("Ring the caretaker first.", true),
        ("<!DOCTYPE html>\n<title>Pulseconf</title>", true),
        (include_str!("../samples/log-1.txt"), false),
        (include_str!("../../../../assets/report.html"), false),
    ] {
        fs::write(&path, text).unwrap();
        for kind in [Output::Log, Output::Report, Output::Readout] {
            assert_eq!(policy.check(&[], &[(kind, &path)]).unwrap().question().is_some(), is_asked, "{text}");
        }
    }
}

fn is_asked_about(bytes: &[u8]) -> bool {
    let folder = TempDir::new().unwrap();
    let policy = OverwritePolicy::new(&Journal::in_folder(folder.path()), &folder.path().join("settings"));
    let path = folder.path().join("readout");
    fs::write(&path, bytes).unwrap();
    assert!(Readout::is_in(&path) && !Readout::has_rounds_in(&path));
    policy.check(&[], &[(Output::Readout, &path)]).unwrap().question().is_some()
}

fn readout(format: Format, language: Language) -> Vec<u8> {
    let site = Site::new([adapter_at(Model::PadPulsM2, 1001, &[1, 2])]);
    let list = Plan::parse(b"address,location\n1,\"Flat 1; left, top\"\n2,Flat 2").unwrap();
    let read = Roster::of_plan(list, None).unwrap().read(&mut site.session(), false, |_| {});
    let mut bytes = Vec::new();
    read.unwrap().write(format, language, &mut bytes).unwrap();
    bytes
}

/// The workbook with its parts passed through `change`, and with `comment` as plain bytes at its end.
fn repacked(workbook: &[u8], comment: &str, change: impl Fn(String) -> String) -> Vec<u8> {
    let mut old = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..old.len() {
        let part = old.by_index(index).unwrap();
        new.start_file(part.name().unwrap(), zip::write::SimpleFileOptions::default()).unwrap();
        new.write_all(change(io::read_to_string(part).unwrap()).as_bytes()).unwrap();
    }
    new.set_comment(comment).unwrap();
    new.finish().unwrap().into_inner()
}

#[test]
fn our_own_readout_is_replaced_whatever_its_packed_bytes_look_like() {
    for language in Language::ALL {
        for format in [Format::Csv, Format::Xlsx, Format::Json] {
            assert!(!is_asked_about(&readout(format, language)), "{format:?} {language:?}");
        }
    }
    let like_rounds = "\n1,a\n2,a\n";
    assert!(!is_asked_about(&repacked(&readout(Format::Xlsx, Language::English), like_rounds, |part| part)));
}

#[test]
fn a_readout_that_someone_has_worked_in_is_asked_about() {
    let saved_again = |part: String| match part.split_once("<dcterms:modified") {
        Some((head, tail)) => format!("{head}<dcterms:modified{}", tail.replacen(">2", ">3", 1)),
        None => part,
    };
    assert!(is_asked_about(&repacked(&readout(Format::Xlsx, Language::English), "", saved_again)));

    let csv = String::from_utf8(readout(Format::Csv, Language::German)).unwrap();
    let retimed = |line: &str| match line.starts_with(char::is_numeric) {
        true => format!("20.12.2026 08:57{}\r\n", &line[19..]),
        false => format!("{line}\r\n"),
    };
    for edited in [
        csv.replace("\r\n", ";seen\r\n"),
        format!("{csv}Ring the caretaker"),
        csv.lines().map(retimed).collect(),
    ] {
        assert!(is_asked_about(edited.as_bytes()), "{edited}");
    }
}

#[cfg(unix)]
#[test]
fn a_replaced_file_and_its_copy_keep_the_permissions() {
    use std::os::unix::fs::PermissionsExt;

    use pulseconf_core::{folders, output};

    let folder = TempDir::new().unwrap();
    let path = folder.path().join("plan.csv");
    for mode in [0o600, 0o664] {
        fs::write(&path, PLAN).unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(mode)).unwrap();
        output::keep(&path).unwrap();
        folders::save(&path, |out| out.write_all(b"new")).unwrap();
        let modes = [&path, &output::kept(&path)].map(|file| file.metadata().unwrap().permissions().mode());
        assert_eq!(modes.map(|found| found & 0o777), [mode; 2]);
    }
}
