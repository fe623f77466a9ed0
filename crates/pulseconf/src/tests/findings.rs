//! The return visit: checking a site, mending what is found, and today's dial.

use std::fs;

use eframe::egui::{Key, Modifiers};
use mbus_sim::{Fault, Model};

use super::site::open_plan;
use super::{Window, water};

pub(super) const LIST: &str = include_str!("../../../../docs/example-check.csv");

/// The demo's mistakes, checked against its list.
fn checked() -> Window {
    let mut window = Window::demo("demo:mistakes");
    open_list(&mut window, LIST);
    window.press("Findings only");
    window
}

pub(super) fn open_list(window: &mut Window, list: &str) {
    fs::write(window.path("list.csv"), list).unwrap();
    window.press("Site");
    window.press("Open list…");
    window.give_file("list.csv");
}

impl Window {
    /// Opens the sheet of a row, wherever it is in the table.
    pub(super) fn open_row(&mut self, id: &str) {
        self.press_id("tab-site");
        self.fill("Filter", id);
        self.press(id);
    }
}

fn open(window: &Window) -> Vec<String> {
    let findings = window.state().site.overview.findings().iter();
    findings.map(|finding| format!("{} {}", finding.id.unwrap(), finding.kind.name())).collect()
}

#[test]
fn a_check_lists_what_is_wrong_and_never_writes() {
    let mut window = checked();
    ["15 inputs checked: 11 findings.", "demo · list.csv", "⚠ 11 findings"]
        .iter()
        .for_each(|it| window.assert_shows(it));
    window.fill("Filter", "Flat 16");
    window.assert_shows("✗ Missing: Nothing answers");
    window.press("Scan");
    assert_eq!(open(&window)[11..], ["70000015 stranger"]);
    assert_eq!(window.state().site.lines().len(), 16);
    for name in ["Plan", "Close plan", "Site", "Read"] {
        window.press(name);
    }
    assert_eq!((open(&window).len(), window.writes()), (8, 0));
}

#[test]
fn a_sound_site_says_so_and_a_broken_plan_is_compared_as_far_as_it_can_be() {
    let mut window = Window::among([water(Model::PadPulsM1, 0x1001, 5, 100)], "5");
    open_list(&mut window, "address\n5");
    window.assert_shows("1 input checked: nothing is wrong.");
    assert!(!window.offers("Set all clocks…"));

    fs::write(window.path("list.csv"), "address,primary\n5,999").unwrap();
    window.press("Read");
    ["0.100 m³", "The plan has a problem"].iter().for_each(|words| window.assert_shows(words));
    window.assert_hides("nothing is wrong");
    window.press("Report…");
    window.press("Save…");
    assert!(fs::read_to_string(window.give_file("report.html")).unwrap().contains("The plan has a problem"));
    fs::write(window.path("list.csv"), "address\n5x").unwrap();
    window.press("Read");
    window.assert_shows("Row 2, column address");
}

#[test]
fn a_sheet_leads_to_the_next_row_that_the_table_shows() {
    let mut window = checked();
    window.press("70000001");
    assert_eq!(window.value("Clock"), "now");
    // A remedy that was only looked at is given up without a question.
    window.key(Modifiers::NONE, Key::F8);
    assert_eq!(window.value("ID"), "70000002");
    window.open_row("70000014");
    assert!(window.find("Next row").is_none());
    assert_eq!(window.writes(), 0);
}

#[test]
fn a_finding_opens_its_sheet_with_the_remedy_and_is_mended_by_writing_it() {
    let mut window = checked();
    window.open_row("70000013");
    window.assert_shows("1 pulse = 100 l, meter reads 47.");

    for id in ["70000001", "70000003", "70000012", "70000013", "70000014"] {
        window.open_row(id);
        window.press("Write");
        if window.state().dialog.is_some() {
            window.press("Write anyway");
        }
        window.assert_shows("Written, read back and verified.");
        window.assert_shows(match id {
            "70000013" => "without today’s dial",
            "70000014" => "One pulse is 100 l, not 10 l.",
            _ => ": Mended.",
        });
    }
    window.press("Site");
    window.assert_shows("5 mended");
    // The dial has shown that the plan's pulse value is wrong too.
    let left = open(&window);
    assert!(left.contains(&"70000014 differs".into()));
    window.press("Read");
    assert_eq!(open(&window), left);
}

#[test]
fn a_write_that_does_not_mend_leaves_the_finding_open_and_own_edits_are_asked_about() {
    let mut window = checked();
    window.open_row("70000008");
    assert!(!window.is_enabled("Write"));
    window.fill("Counter", "50000");
    window.press("Write");
    window.assert_shows("Written, read back and verified.");
    assert!(open(&window).contains(&"70000008 stopped".into()));
    window.fill("Multiplier", "10");
    window.open_row("70000001");
    window.assert_shows("They will be lost.");
}

#[test]
fn no_remedy_is_offered_for_what_was_mended_elsewhere() {
    let mut window = checked();
    window.bus.with_adapter(8, |adapter| adapter.preset(0, |input| input.numerator = 100)).unwrap().unwrap();
    window.open_row("70000013");
    window.assert_shows("Differs from plan: Mended.");
    assert!(!window.is_enabled("Write"));
}

#[test]
fn the_clocks_are_set_after_a_question_and_the_report_has_what_is_left() {
    let mut window = checked();
    window.press("Set all clocks…");
    window.assert_shows("1 clock is wrong");
    window.press("Cancel");
    assert_eq!(window.writes(), 0);
    window.press("Set all clocks…");
    window.press("Write");
    window.assert_shows("Clocks set and verified: 1 of 1.");
    let left = open(&window);
    window.press("Report…");
    window.press("Save…");
    let report = fs::read_to_string(window.give_file("report.html")).unwrap();
    assert!(["Site check", "10 findings", "Flat 16, 70000016"].iter().all(|part| report.contains(part)));
    window.press("Read");
    assert_eq!((left.len(), open(&window)), (10, left));
}

#[test]
fn a_written_plan_outdates_the_findings() {
    let mut window = Window::among([water(Model::PadPulsM1, 0x1001, 5, 100)], "5");
    open_plan(&mut window, "address,primary\n1001,6");
    for name in ["Site", "Read", "Plan", "Write plan…", "Write", "Site"] {
        window.press(name);
    }
    window.assert_shows("Devices have been written since");
    assert!(!window.offers("Report…"));
    window.key(Modifiers::COMMAND, Key::S);
    assert!(window.is_enabled("Save the earlier values"));
    window.press("Cancel");
    window.press("Read");
    window.assert_shows("nothing is wrong");
}

#[test]
fn the_header_names_the_list_that_was_read_and_not_a_plan_that_was_opened_since() {
    let mut window = Window::among([water(Model::PadPulsM1, 0x1001, 5, 100)], "5");
    open_list(&mut window, "address\n5");
    open_plan(&mut window, "address\n5\n6");
    for tab in ["Plan", "Site"] {
        window.press(tab);
        window.assert_shows("demo · list.csv");
    }
    for name in ["Plan", "Close plan", "Site", "Scan"] {
        window.press(name);
    }
    open_plan(&mut window, "address\n5\n6");
    window.assert_hides("demo · ");
}

#[test]
fn a_row_that_was_read_before_the_port_was_lost_can_be_opened_and_mended() {
    let mut window = checked();
    window.bus.inject(Fault::VanishAfter(8));
    window.press("Read");
    window.assert_shows("not fully checked");
    window.open_row("70000001");
    window.press("Write");
    ["Written, read back and verified.", "Clock: Mended."]
        .iter()
        .for_each(|words| window.assert_shows(words));
    window.press("Site");
    window.assert_shows("not fully checked");
}

#[test]
fn setting_all_clocks_keeps_the_open_sheet_and_shows_its_new_time() {
    let mut window = checked();
    window.open_row("70000001");
    window.fill("Today’s dial", "47.12 m3");
    for name in ["Site", "Set all clocks…", "Write", "Port 1"] {
        window.press(name);
    }
    assert!(window.value("Clock").starts_with(&chrono::Local::now().format("%Y-").to_string()));
    assert_eq!((window.value("Today’s dial").as_str(), window.is_enabled("Write")), ("47.12 m3", false));
}

#[test]
fn a_new_dial_replaces_the_remedy_of_an_old_one_and_its_count_comes_with_its_unit() {
    let mut window = checked();
    window.open_row("70000014");
    window.fill("Today’s dial", "47.500 m³");
    window.press("Compare");
    window.assert_shows("were lost");
    assert!(!window.is_enabled("Write"));
    window.choose("Unit", "100 l");
    window.press("Fill in remedy");
    window.assert_shows("1 pulse = 10 l, meter reads 47.500 m³");
}

#[test]
fn todays_dial_gets_a_verdict_and_its_remedy_can_be_filled_in() {
    let mut window = Window::among([water(Model::PadPulsM1, 0x1001, 5, 0)], "5");
    window.fill("Counter", "45120");
    window.press("Write");
    window.press("Site");
    window.press("Scan");
    window.press("Port 1");
    window.count_to(47_120);
    let writes = window.writes();
    for (dial, verdict) in [("47.120 m³", "The dial agrees"), ("65.120 m³", "should be 10 l, not 1 l")] {
        window.fill("Today’s dial", dial);
        window.assert_hides("The dial agrees");
        window.key(Modifiers::NONE, Key::Enter);
        window.assert_shows(verdict);
    }
    assert_eq!(open(&window), ["00001001 reading"]);
    window.press("Fill in remedy");
    window.assert_shows("1 pulse = 10 l, meter reads 65.12");
    assert_eq!(window.writes(), writes);
    window.press("Write");
    window.assert_hides("should be 10 l");
    assert_eq!(open(&window), [""; 0]);

    window.fill("Today’s dial", "much");
    window.press("Compare");
    assert_eq!(window.state().status[0].0, crate::theme::Tone::Bad);
}

#[test]
fn a_count_that_is_set_is_held_against_its_dial_each_time() {
    let mut window = Window::among([water(Model::PadPulsM1, 0x1001, 5, 100)], "5");
    open_list(&mut window, "address,location\n5,Cellar");
    window.open_row("00001001");
    window.fill("Today’s dial", "100 l");
    window.press("Compare");
    for (count, findings) in [("900", 1), ("100", 0), ("7000", 1)] {
        window.fill("Counter", count);
        window.press("Write");
        assert_eq!(open(&window).len(), findings, "{count}");
    }
    assert_eq!(window.state().site.overview.mended(), 0);
}

#[test]
fn a_divisor_that_rescales_the_count_is_held_against_the_dial() {
    let mut window = Window::among([water(Model::HydroPort, 0x1001, 5, 1000)], "5");
    open_list(&mut window, "address,input,check_reading\n5,1,1000 l");
    assert_eq!(open(&window), [""; 0]);
    window.open_row("00001001");
    window.fill("Divisor", "4");
    window.press("Write");
    if window.state().dialog.is_some() {
        window.press("Write anyway");
    }
    assert_eq!(open(&window), ["00001001 reading"]);
}

#[test]
fn the_table_keeps_only_what_devices_have_answered() {
    let mut window = checked();
    window.bus.inject(mbus_sim::Fault::IgnoreWrites);
    window.harness.state_mut().state.preferences.automatic_readout = false;
    window.open_row("70000008");
    window.fill("Multiplier", "10");
    window.press("Write");
    assert!(open(&window).contains(&"70000008 stopped".into()));

    for name in ["Site", "Freeze and read…", "Freeze"] {
        window.press(name);
    }
    let unfrozen = |window: &Window| window.state().site.overview.readout().unwrap().failure();
    let (before, findings) = (unfrozen(&window).unwrap().to_string(), open(&window));
    window.open_row("70000012");
    assert!(before.contains("70000004") && unfrozen(&window).unwrap().to_string() == before, "{before}");

    window.press("Site");
    window.fill("Port", "demo:none");
    window.press("Read");
    assert_eq!((open(&window), window.state().site.overview.mended()), (findings, 0));
}
