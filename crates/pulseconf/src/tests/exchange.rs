//! The meter exchange on the sheet.

use mbus_proto::Id;
use mbus_sim::Model;

use super::{Window, water};

const FORCE: &str = "Exchange although the count differs";

fn typed(litres: u64) -> Window {
    let mut window = Window::among([water(Model::PadPulsM2, 0x1001, 5, 0)], "5");
    window.count_to(litres);
    window.press("Meter exchange…");
    window.fill("Old meter’s dial", "65.12 m³");
    assert!(!window.is_enabled("Write exchange"));
    window.fill("New meter’s dial", "0.25 m³");
    window
}

#[test]
fn journal_and_report_have_the_count_at_the_moment_of_the_exchange() {
    let mut window = typed(65_100);
    window.assert_shows("Difference\n-0.02 m³");
    window.fill("Old meter’s number", "A-17");
    window.fill("New meter’s number", "20260042");
    window.press("The new number becomes the ID");
    window.fill("New pulse value", "10 l");
    window.count_to(65_110);
    window.press("Write exchange");
    window.assert_shows("meter reads 0.25");
    window.assert_shows("1 pulse = 10 l");
    assert_eq!(window.firmware().inputs()[0].id, Id(0x2026_0042));

    window.press("Journal");
    window.assert_shows("Adapter’s count\n65.11 m³");
    window.press("Info");
    window.press("Report…");
    window.press("Save…");
    let report = std::fs::read_to_string(window.give_file("report.html")).unwrap();
    for part in ["A-17", "20260042", "65.12 m³", "65.11 m³", "-0.01 m³"] {
        assert!(report.contains(part), "{part}");
    }
}

#[test]
fn a_count_that_is_not_the_old_meters_needs_a_tick_for_these_figures() {
    let mut window = typed(900);
    window.assert_shows("not the old meter’s 65.12 m³");
    window.press(FORCE);
    window.fill("Old meter’s dial", "66.12 m³");
    assert!(!window.is_enabled("Write exchange"));
    window.press(FORCE);
    window.press("Write exchange");
    assert_eq!(window.count(), 250);
}

#[test]
fn an_exchange_that_was_made_meanwhile_is_not_repeated_and_the_form_is_kept() {
    let mut window = typed(65_100);
    window.count_to(300);
    window.press("Write exchange");
    window.assert_shows("Nothing was written");
    window.press("Meter exchange…");
    assert_eq!((window.count(), window.value("New meter’s dial")), (300, "0.25 m³".into()));
    assert!(!window.is_enabled("Write exchange"));
}
