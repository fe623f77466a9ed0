//! Which files an output may replace.

use std::fs;

use pulseconf_core::internal::OverwritePolicy;
use pulseconf_core::journal::Journal;
use pulseconf_core::output::Output;
use tempfile::TempDir;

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
