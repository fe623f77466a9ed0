//! The clock and the months of another maker's meter.

use super::Window;

fn connected(address: &str) -> Window {
    let mut window = Window::on(mbus_sim::demo("demo:meters", mbus_sim::Pace::Virtual).unwrap());
    window.fill("Address", address);
    window.press("Connect");
    window
}

#[test]
fn a_profile_fills_the_months() {
    let mut window = connected("3");
    window.press("Monthly values");
    window.assert_shows("28410 kWh");
    window.assert_shows("1480 kWh");
    window.assert_hides("Erase");
}

#[test]
fn the_sheet_sets_the_clock() {
    let mut window = connected("5");
    window.assert_hides("Monthly values");
    window.press("Addresses and clock (1)");
    window.assert_hides("unreadable");
    window.fill("Clock", "2026-03-14 09:30");
    assert!(window.write_as_previewed()[0].contains("51 04 6D 1E 29 4E 33"));
    assert_eq!(window.input(1).settings.clock.unwrap().to_string(), "2026-03-14T09:30");
}
