//! The site, filled by a scan.

use std::fs;

use eframe::egui::{Key, Modifiers};
use mbus_sim::{Bus, Pace};
use pulseconf_core::Session;
use pulseconf_core::journal::Journal;

use super::Window;
use crate::state::State;

fn scanned(demo: &str) -> Window {
    let mut window = Window::demo(demo);
    window.press("Site");
    window.press("Scan");
    window
}

#[test]
fn a_click_on_a_found_device_opens_its_sheet() {
    let mut window = scanned("demo:bus");
    window.assert_shows("20 inputs");
    window.press("12345679");
    assert_eq!((window.value("Primary address"), window.value("Divisor")), ("2".into(), "64".into()));
}

#[test]
fn duplicate_addresses_are_marked_and_fixed_after_a_preview() {
    let mut window = scanned("demo:bus");
    let primary =
        |window: &Window, slave| window.bus.with_adapter(slave, |adapter| adapter.inputs()[0].primary);
    window.press("Findings only");
    window.assert_shows("⚠ Address: ");
    window.press("Fix duplicate addresses…");
    window.assert_shows("12 → ");
    assert_eq!(primary(&window, 6), primary(&window, 7));
    window.press("Write");
    assert_ne!(primary(&window, 6), primary(&window, 7));
    assert!(!window.offers("Fix duplicate addresses…"));
    window.assert_shows("Address: Mended.");
}

#[test]
fn a_silent_device_does_not_stop_the_readout() {
    let mut window = scanned("demo:bus");
    window.bus.remove(3);
    window.press("Read");
    window.fill("Filter", "30551912");
    window.assert_shows("NOT READ");
    window.press("Save…");
    let csv = fs::read_to_string(window.give_file("readout.csv")).unwrap();
    assert!(["30551912", "No answer", "66104218"].iter().all(|part| csv.contains(part)), "{csv}");
}

#[test]
fn of_250_devices_only_those_in_view_are_drawn() {
    let mut window = scanned("demo:full");
    window.assert_shows("250 inputs");
    window.assert_shows("scan thoroughly");
    assert!((3..20).contains(&window.text().matches("PadPuls M1, ").count()));
    (0..60).for_each(|_| window.harness.key_press(Key::PageDown));
    window.settle();
    window.press("66104250");
    window.press("Records");
    window.assert_shows("3 telegrams");
}

#[test]
fn a_scan_can_be_cancelled_and_says_that_it_is_incomplete() {
    let mut window = Window::on(Bus::new(Pace::RealTime));
    window.press("Site");
    window.press("Scan options");
    window.choose("Scan by", "Primary address");
    window.control("Scan").click_accesskit();
    window.draw_until(|state| !state.is_idle());
    window.key(Modifiers::NONE, Key::Escape);
    window.assert_shows("The scan is incomplete");
}

#[test]
fn a_plan_is_saved_as_a_workbook_and_replaces_another_only_by_choice() {
    let mut window = scanned("demo");
    fs::write(window.path("plan.xlsx"), "earlier").unwrap();
    window.press("Start plan");
    window.press("Save");
    assert!(!window.give_file("plan.pdf").exists());
    window.assert_shows("in .xlsx or .csv");
    window.press("Another name…");
    let path = window.give_file("plan.xlsx");
    assert_eq!(fs::read(&path).unwrap(), b"earlier");
    window.press("Replace");
    assert!(fs::read(&path).unwrap().starts_with(b"PK"));
}

impl Window {
    /// Presses Identify, and waits until each counter has been noted.
    fn identify(&mut self) {
        self.reach("Identify");
        self.control("Identify").click_accesskit();
        self.draw_until(|state| {
            state.work.busy.as_ref().is_some_and(|busy| busy.text.to_string().contains("now"))
        });
    }

    fn wait_for_moves(&mut self, count: usize) {
        let moved =
            |state: &State| (0..30).filter_map(|row| state.site.identify.of(row)?.moved.as_ref()).count();
        self.draw_until(|state| moved(state) >= count);
        self.harness.step();
    }
}

#[test]
fn identify_shows_the_rows_that_move_despite_a_silent_device_and_writes_nothing() {
    let mut window = scanned("demo:tap");
    window.assert_hides("30551913");
    window.bus.remove(8);
    window.identify();
    window.wait_for_moves(1);
    ["30551913", "● moved +", "no clear answer"].iter().for_each(|words| window.assert_shows(words));

    window.bus.with_adapter(0, |adapter| (0..3).for_each(|_| adapter.pulse(0))).unwrap();
    window.wait_for_moves(2);
    window.assert_shows("● moved +0.030 m³");
    window.key(Modifiers::NONE, Key::Escape);
    window.assert_shows("2 counters moved: 12345678 +0.030 m³; 30551913 +");
    assert_eq!(window.writes(), 0);
    window.press("Read");
    window.assert_hides("● moved");
}

#[test]
fn identify_watches_what_the_filter_shows_and_each_input_of_a_shared_address() {
    let mut window = Window::demo("demo:tap");
    window.press("Site");
    window.press("Scan options");
    window.choose("Scan by", "Primary address");
    window.press("Scan");
    window.fill("Filter", "66104217");
    window.press("Identify");
    window.assert_shows("no pulse input");
    window.fill("Filter", "1799995");
    window.identify();
    window.bus.with_adapter(4, |adapter| adapter.pulse(1)).unwrap();
    window.wait_for_moves(1);
    window.key(Modifiers::NONE, Key::Escape);
    window.assert_shows("One counter moved: 17999955 +1 m³");
}

#[test]
fn scan_findings_plan_and_readings_take_one_scan_and_at_most_one_more_reading_of_each_device() {
    for demo in ["demo:mistakes", "demo:meters"] {
        let bus = mbus_sim::demo(demo, Pace::Virtual).unwrap();
        let folder = tempfile::TempDir::new().unwrap();
        let mut session = Session::new(bus.link(), "demo", Journal::in_folder(folder.path()));
        let (found, scan) = (session.scan(&Default::default(), drop).devices.len(), bus.sent());

        let mut window = scanned(demo);
        let sent = window.bus.sent();
        let readings =
            sent[scan.len()..].iter().filter(|frame| frame[0] == 0x10 && frame[1] & 0x4F == 0x4B).count();
        assert!(sent.starts_with(&scan) && readings <= found, "{demo}: {readings} of {found}");
        for name in ["Findings only", "Start plan", "Site", "Save…"] {
            window.press(name);
        }
        assert!(window.give_file("readings.xlsx").exists() && window.state().plan.open.is_some());
        assert_eq!(window.bus.sent(), sent);
    }
}

#[test]
fn the_table_fills_as_answers_come_and_a_second_job_is_refused_in_words() {
    let mut window = Window::on(mbus_sim::demo("demo:mistakes", Pace::RealTime).unwrap());
    fs::write(window.path("list.csv"), super::findings::LIST).unwrap();
    window.press("Site");
    window.press("Open list…");
    window.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
    window.type_text(window.path("list.csv").to_str().unwrap());
    window.harness.key_press(Key::Enter);
    window.draw_until(|state| !state.site.lines().is_empty());
    window.harness.state_mut().state.connect();
    window.harness.step();
    window.assert_shows("Other work is under way");
    window.key(Modifiers::NONE, Key::Escape);
    ["Flat 1", "Cancelled"].iter().for_each(|words| window.assert_shows(words));
    window.assert_shows("not fully checked");
    assert!(!window.offers("Report…"));
    assert!(window.is_enabled("Save…") && window.state().site.lines()[0].count().is_some());
}
