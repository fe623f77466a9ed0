//! A plan lowers a count only on evidence, or by a tick.

use mbus_sim::Model;

use super::site::open_plan;
use super::{Window, water};

const LOWER: &str = "address,reading\n5,45.12 m³";
const TICK: &str = "set to 45.120 m³";

fn planned(litres: u64, plan: &str) -> Window {
    let mut window = Window::among([water(Model::PadPulsM2, 0x1001, 5, litres)], "5");
    open_plan(&mut window, plan);
    window
}

fn apply(window: &mut Window) {
    window.press("Write plan…");
    window.press("Write");
}

#[test]
fn a_lower_reading_is_written_only_with_a_tick_and_only_once() {
    let mut window = planned(50_000, LOWER);
    for words in ["⚠ counter to be checked", "old_reading", "replaces the count 50.000 m³ with 45.120 m³"]
    {
        window.assert_shows(words);
    }
    apply(&mut window);
    window.assert_shows("1 row cannot be decided");
    window.assert_hides("✓");
    assert_eq!(window.count(), 50_000);

    window.press("Preview changes");
    window.press(TICK);
    window.press("Write plan…");
    window.assert_shows("1 counter goes down by your consent");
    window.press("Write");
    assert_eq!(window.count(), 45_120);

    window.count_to(45_620);
    window.press("Preview changes");
    window.assert_hides(TICK);
    apply(&mut window);
    assert_eq!(window.count(), 45_620);
}

#[test]
fn a_tick_ends_with_its_survey() {
    let mut window = planned(50_000, LOWER);
    window.press(TICK);
    window.press("Preview changes");
    apply(&mut window);
    assert_eq!(window.count(), 50_000);

    window.press("Preview changes");
    window.press(TICK);
    window.press("Port 1");
    window.fill("Counter", "60000");
    window.press("Write");
    window.press("Plan");
    assert!(!window.is_enabled("Write plan…"));

    window.press("Preview changes");
    window.press(TICK);
    std::fs::remove_file(window.path("plan.csv")).unwrap();
    window.press("Preview changes");
    assert!(!window.is_enabled("Write plan…"));
}

#[test]
fn a_count_that_was_set_by_hand_since_outlasts_the_plan() {
    let mut window = planned(0, "address,pulse_value,reading\n5,10 l,45.12 m³");
    apply(&mut window);
    window.press("Port 1");
    window.press("Read");
    window.fill("Counter", "3");
    window.press("Write");
    window.count_to(203);
    window.press("Plan");
    window.press("Preview changes");
    apply(&mut window);
    assert_eq!(window.count(), 203);
}

#[test]
fn a_corrected_medium_keeps_the_count_and_the_input_is_set_apart() {
    let mut window = planned(45_620, "address,medium,reading\n5,gas,45.12 m³");
    window.assert_shows("⚠ in other use");
    window.press("Write plan…");
    window.assert_shows("Row 2: PadPuls M2 00001001, input 1: Already in use for something else");
    window.press("Write");
    window.assert_hides("✓");
    assert_eq!((window.firmware().inputs()[0].medium.0, window.count()), (3, 45_620));
}

#[test]
fn a_row_that_needs_no_write_is_noted_and_is_no_write_in_the_journal() {
    let mut window = planned(45_120, LOWER);
    apply(&mut window);
    window.press("Journal");
    window.assert_shows("Plan row noted");
    window.assert_hides("Put earlier values");
    window.count_to(46_000);
    window.press("Plan");
    window.press("Preview changes");
    window.assert_hides("cannot be decided");
    assert_eq!(window.writes(), 0);
}

#[test]
fn a_stranger_at_the_new_address_is_no_success() {
    for plan in ["address,primary\n4,5", "address,primary,medium\n4,5,gas"] {
        let mut window = planned(100, plan);
        window.assert_hides("✓");
        apply(&mut window);
        window.assert_hides("✓");
        assert_eq!(window.writes(), 0);
    }
}

#[test]
fn an_exchange_in_a_plan_shows_its_figures() {
    let mut window = planned(65_100, "address,old_reading,reading\n5,65.12 m³,0.25 m³");
    window.assert_shows("Difference\n-0.02 m³");
    apply(&mut window);
    assert_eq!(window.count(), 250);
}

#[test]
fn the_plan_of_another_site_is_refused() {
    let mut window = planned(0, LOWER);
    apply(&mut window);
    window.bus.swap(0, water(Model::PadPulsM1, 0x4001, 5, 783));
    window.press("Preview changes");
    window.assert_shows("Check that this is the plan’s site");
    assert!(!window.is_enabled("Write plan…"));
}

#[test]
fn a_row_with_only_a_pulse_value_keeps_the_reading() {
    let mut window = Window::among([water(Model::HydroPort, 0x1001, 5, 77_000)], "5");
    open_plan(&mut window, "address,input,pulse_value\n5,1,100 l");
    apply(&mut window);
    window.assert_shows("1 verified");
    window.assert_shows("1 pulse = 100 l, meter reads 77");
}

#[test]
fn a_plan_that_is_saved_after_its_run_holds_what_was_written() {
    let mut window = planned(7, LOWER);
    apply(&mut window);
    window.assert_shows("Save the plan");
    window.press("Save");
    let saved = std::fs::read_to_string(window.path("plan.csv")).unwrap();
    assert!(
        saved.contains("5,45.12 m³,ID 00001001 | address 5 | pulse 1 l | reading 45.120 m³ | set 20"),
        "{saved}"
    );
}
