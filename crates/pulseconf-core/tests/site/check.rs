//! The return visit.

use chrono::Datelike;
use mbus_link::ScanOptions;
use mbus_proto::{Baud, Date, Id, SecondaryAddress};
use mbus_sim::{Meter, Model, Pace};
use pulseconf_core::check::Check;
use pulseconf_core::plan::{self, Plan};
use pulseconf_core::report::Report;
use pulseconf_core::{Finding, FindingKind, Language, Order, Value, Verify};

use crate::{Site, adapter, adapter_at};

const LIST: &str = include_str!("../../../../docs/example-check.csv");

fn demo(name: &str) -> Site {
    Site::on(mbus_sim::demo(name, Pace::Virtual).unwrap())
}

fn check(site: &Site, list: Option<&str>, scans: bool) -> Check {
    let (plan, scan) =
        (list.map(|list| Plan::parse(list.as_bytes()).unwrap()), scans.then(ScanOptions::default));
    Check::site(&mut site.session(), plan.as_ref(), scan.as_ref(), Some(Baud::B2400), |_| {}).unwrap()
}

fn found(check: &Check) -> Vec<String> {
    let line = |finding: &Finding| {
        format!(
            "{} {}",
            finding.id.map_or(finding.address.to_string(), |id| id.to_string()),
            finding.kind.name()
        )
    };
    check.findings.iter().map(line).collect()
}

fn page(report: &Report) -> String {
    let mut page = Vec::new();
    report.write([], Language::English, &mut page).unwrap();
    String::from_utf8(page).unwrap()
}

#[test]
fn one_planted_mistake_of_each_kind_gives_exactly_those_findings() {
    let site = demo("demo:mistakes");
    let all = [
        "70000001 clock",
        "70000003 due-date",
        "70000006 tariff",
        "70000007 roll-over",
        "70000008 stopped",
        "70000009 error",
        "70000010 unit",
        "70000012 address",
        "70000013 differs",
        "70000014 reading",
        "70000016 missing",
        "70000015 stranger",
    ];
    assert_eq!(found(&check(&site, Some(LIST), true)), all);
    assert_eq!(found(&check(&site, Some(LIST), false)), all[..11]);
    assert_eq!(found(&check(&site, None, true)), all[..8]);
    assert!(
        site.bus.sent().iter().all(|frame| frame.get(6).is_none_or(|ci| *ci == 0x52)),
        "a check never writes"
    );
}

#[test]
fn each_remedy_that_is_known_mends_its_finding() {
    let site = demo("demo:mistakes");
    let (mut before, mut session) = (check(&site, Some(LIST), false), site.session());
    assert!(before.set_clocks(&mut session, |_| {}).iter().all(|(_, result)| result.is_ok()));
    for finding in before.findings.iter().filter(|finding| !finding.remedy.is_empty()) {
        let (device, mut order) = (session.open(finding).unwrap(), Order::from(finding.remedy));
        order.keeps_reading = true;
        session.fulfil(&device, finding.input.unwrap(), &order, Verify::Always).unwrap();
    }
    // A pulse value that is mended needs a dial, and a dial has shown that the plan's pulse value was wrong too.
    let left = [
        "70000006 tariff",
        "70000007 roll-over",
        "70000008 stopped",
        "70000009 error",
        "70000010 unit",
        "70000013 dropped",
        "70000014 differs",
        "70000016 missing",
    ];
    assert_eq!(found(&check(&site, Some(LIST), false)), left);
}

#[test]
fn a_site_after_a_full_plan_has_no_findings() {
    let site = demo("demo:site");
    let (mut plan, due) = (
        "address,primary,id,pulse_value,reading,medium,clock,due_date\n".to_owned(),
        chrono::Local::now().year() + 1,
    );
    for (slave, adapter) in site.adapters().enumerate() {
        for (index, input) in adapter.inputs().iter().enumerate() {
            let primary = 2 + 4 * slave + if input.primary.get() == 0 { index } else { 0 };
            let cells = match adapter.model() {
                Model::Hri => ",45.12 m³,,,".to_owned(),
                Model::PadPulsM2 | Model::PadPulsM4 => {
                    format!("64 imp/kWh,78346 kWh,electricity,now,{due}-01-01")
                }
                _ => "10 l,45.12 m³,water,,".to_owned(),
            };
            plan += &format!("{},{primary},7{:06}{index},{cells}\n", input.id, slave);
        }
    }
    let items = site.try_apply(&plan).unwrap();
    assert_eq!(Report::new("demo", items).findings, []);
    (0..30).for_each(|slave| site.pulse(slave, 0, 40));
    let sound = check(&site, Some(&plan), true);
    assert_eq!(
        (found(&sound), sound.verdict().unwrap().to_string()),
        (Vec::new(), "100 inputs checked: nothing is wrong.".into())
    );
    // Without journal and as-built file, nothing speaks against the 30 inputs which have counted on.
    assert_eq!(found(&check(&site.on_another_laptop(), Some(&plan), false)), [""; 0]);
}

#[test]
fn an_exported_scan_is_a_list() {
    let site = demo("demo:bus");
    let (mut session, mut list) = (site.session(), Vec::new());
    let listing = session.scan(&ScanOptions::default(), |_| {});
    plan::template(&session.readout(&listing, false, |_| {}).unwrap().devices(), Language::German, &mut list)
        .unwrap();
    let list = String::from_utf8(list).unwrap();
    let known = ["12345690 clock", "12345690 due-date", "12345691 address", "55443322 address"];
    assert_eq!(found(&check(&site, Some(&list), true)), known);
    site.bus.swap(3, adapter_at(Model::PadPulsM1, 4711, &[9]));
    assert_eq!(
        found(&check(&site, Some(&list), false))
            .iter()
            .filter(|line| !known.contains(&line.as_str()))
            .collect::<Vec<_>>(),
        ["30551912 missing"]
    );
}

#[test]
fn addresses_that_are_shared_with_unlisted_devices_are_found() {
    let site =
        Site::new([adapter_at(Model::PadPulsM1, 1001, &[5]), adapter_at(Model::PadPulsM1, 2002, &[5])]);
    assert_eq!(found(&check(&site, Some("address,primary\n1001,5"), false)), ["00001001 address"]);
    assert_eq!(found(&check(&site, Some("address\n5"), false)), ["5 address"]);
    site.bus.swap(1, adapter_at(Model::PadPulsM1, 1001, &[6]));
    assert_eq!(found(&check(&site, Some("address\n5\n6"), false)), ["00001001 address"]);
    assert_eq!(found(&check(&site, None, true)), ["00001001 address"]);
}

#[test]
fn a_reading_that_was_never_written_differs() {
    let site = Site::new([adapter_at(Model::PadPulsM1, 1001, &[5])]);
    let plan = "address,reading\n5,45.12 m³";
    assert_eq!(found(&check(&site, Some(plan), false)), ["00001001 differs"]);
    site.apply(plan);
    assert_eq!(
        found(&check(&site, Some("address,old_reading,reading\n5,45.12 m³,0 m³"), false)),
        ["00001001 differs"]
    );
    site.write("5", Value::Counter(3));
    assert_eq!(found(&check(&site, Some(plan), false)), ["00001001 differs"]);
}

#[test]
fn a_dial_tells_a_wrong_pulse_value_from_lost_pulses() {
    let plan = "address,pulse_value,reading\n5,10 l,45.12 m³";
    for (pulses, dial, said) in [
        (2000, "65.12 m³", None),
        (2000, "65.137 m³", None),
        (2040, "65 m³", None),
        (2040, "65.00 m³", Some("too many were counted")),
        (200, "65.12 m³", Some("factor of 10. The pulse value should be 100 l, not 10 l")),
        (200, "65.19 m³", Some("should be 100 l")),
        (20_000, "65.12 m³", Some("should be 1 l")),
        (8000, "65.12 m³", Some("should be 2.5 l")),
        (200, "105.12 m³", Some("should be 300 l")),
        (1950, "65.12 m³", Some("about 50 pulses (0.5 m³) were lost")),
        (1300, "65.12 m³", Some("about 700 pulses (7 m³) were lost")),
        (0, "65.12 m³", Some("No pulse has arrived")),
        (10, "3 m³", Some("the meter was exchanged")),
        (10, "65 kWh", Some("cannot be compared")),
    ] {
        let site = Site::new([adapter_at(Model::PadPulsM1, 1001, &[5])]);
        site.apply(plan);
        site.pulse(0, 0, pulses);
        let listed = Plan::parse(plan.as_bytes()).unwrap();
        for (laptop, plan) in [(&site, None), (&site.on_another_laptop(), Some(&listed))] {
            let check = Check::device(&mut laptop.session(), &site.read("5"), Some((1, dial)), plan).unwrap();
            let messages: String = check.findings.iter().map(|finding| finding.message.to_string()).collect();
            assert!(
                said.map_or(messages.is_empty(), |said| messages.contains(said)),
                "{pulses}, {dial}: {messages}"
            );
        }
    }
}

#[test]
fn without_the_reading_once_set_no_cause_is_guessed() {
    let site = demo("demo:mistakes");
    let check = Check::device(&mut site.session(), &site.read("14"), Some((1, "65.12 m³")), None).unwrap();
    assert!(check.findings[0].message.to_string().contains("so the cause is not either"));
}

#[test]
fn a_roll_over_is_foreseen_from_the_present_rate_and_not_from_a_count_that_was_set() {
    let new = |due_counter: u64, counter: u64| {
        let mut m2 = adapter_at(Model::PadPulsM2, 1001, &[1, 2]);
        let year = chrono::Local::now().year() as u16;
        m2.set_clock(mbus_proto::DateTime::new(Date::new(year - 2, 12, 31).unwrap(), 23, 59).unwrap());
        m2.set_next_due_date(Date::new(year - 1, 1, 1).unwrap());
        m2.advance(std::time::Duration::from_secs(60));
        m2.preset(0, |input| (input.due_counter, input.counter) = (due_counter, counter)).unwrap();
        Site::new([m2])
    };
    let rolls = |site: &Site| {
        check(site, Some("address\n1"), false)
            .findings
            .iter()
            .any(|finding| finding.kind == FindingKind::RollOver)
    };
    assert!(rolls(&new(10_000_000, 60_000_000)) && rolls(&new(0, 95_000_000)));
    assert!(!rolls(&new(94_000_000, 95_000_000)) && !rolls(&new(0, 60_000_000)));
    let site = new(10, 20);
    site.write("1", Value::Counter(60_000_000));
    assert!(!rolls(&site));
}

#[test]
fn any_meter_can_report_an_error_and_a_new_adapter_has_the_factorys_unit() {
    let meter = |flags: u8| {
        let address = SecondaryAddress {
            id: Id(0x5000 + u32::from(flags)),
            ..SecondaryAddress::parse([0, 0, 0, 0, 0x2D, 0x2C, 1, 4])
        };
        Meter::new(3 + flags, address, &[&[0x04, 0x06, 1, 0, 0, 0, 0x01, 0xFD, 0x17, flags]])
    };
    let site = Site::new([]);
    [0, 4].into_iter().for_each(|flags| site.bus.add(meter(flags)));
    assert_eq!(found(&check(&site, None, true)), ["00005004 error"]);

    let new = Site::new([adapter(Model::PadPulsM2V42, 12_345_601)]).read("254").findings();
    let count = |kind: FindingKind| new.iter().filter(|finding| finding.kind == kind).count();
    assert_eq!([FindingKind::Unit, FindingKind::Clock].map(count), [2, 1]);
}

#[test]
fn a_report_has_findings_and_warnings_above_the_signatures() {
    let site = Site::new([adapter_at(Model::PadPulsM2, 1001, &[1, 2])]);
    site.write("1", pulseconf_core::Field::Clock.parse("2015-03-14 09:30").unwrap());
    let page = page(&Report::new("demo", site.try_apply("address,due_date\n1,2040-01-01").unwrap()));
    let overview = page.split("class=\"signatures\"").next().unwrap();
    assert!(overview.contains("summary open\">1 input: 1 verified; 1 finding; 1 warning"), "{overview}");
    assert!(overview.contains("<td class=\"open\">verified; Clock</td>"));
    assert!(overview.contains("2015-03-14") && overview.contains("stored on the wrong day"));

    // The second row sets the clock of both.
    let items = site.try_apply("address,clock,medium\n1,,gas\n2,now,").unwrap();
    assert_eq!(Report::new("demo", items).findings, []);
}

#[test]
fn applying_the_list_of_a_return_visit_sets_no_old_reading() {
    let site = demo("demo:mistakes");
    assert_eq!(
        site.apply("address,pulse_value,reading,check_reading\n14,10 l,45.12 m³,65.12 m³"),
        ["counter-left"]
    );
    assert_eq!(site.read("14").inputs[0].settings.counter, Some(47_120));
}
