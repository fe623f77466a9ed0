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
