//! `check`.

use serde_json::json;

use crate::Bench;

#[test]
fn findings_exit_with_5_and_stand_in_the_report() {
    let bench = Bench::demo("demo:mistakes");
    bench.save("plan.csv", include_str!("../../../../docs/example-check.csv"));
    let (status, json, _) = bench.run("check plan.csv --scan --report report.html");
    let findings = json["findings"].as_array().unwrap();
    assert_eq!(
        (status, findings.len(), &findings[0]["id"], &findings[0]["kind"]),
        (5, 12, &json!("70000001"), &json!("clock"))
    );
    assert!(bench.load("report.html").contains("The pulse value should be 100 l"));
    assert_eq!(bench.run("check plan.csv --report plan.csv").0, 2);
}

#[test]
fn a_sound_site_exits_with_0() {
    for demo in ["demo", "demo:padpuls-m2-42", "demo:padpuls-m4", "demo:izar-port", "demo:hri", "demo:meter"]
    {
        let (status, json, _) = Bench::demo(demo).run("check");
        assert_eq!((status, &json["findings"]), (0, &json!([])), "{demo}");
    }
}

#[test]
fn one_dial_is_checked_at_its_address() {
    let bench = Bench::demo("demo:mistakes");
    for (options, status) in [
        ("14 check --reading 47.12m3", 0),
        ("14 check --reading 65.12m3", 5),
        ("14 check --reading 65", 2),
        ("99 check --reading 1m3", 3),
    ] {
        assert_eq!(bench.run(&format!("--address {options}")).0, status, "{options}");
    }
}
