//! Sorting, filtering and copying, and what Records makes of stored values.

use eframe::egui::{Event, Key, Modifiers, OutputCommand};
use mbus_proto::{Id, Manufacturer, Medium, SecondaryAddress};
use mbus_sim::Meter;

use super::Window;

impl Window {
    /// What the next frames put on the clipboard.
    fn clipboard(&mut self) -> Vec<Vec<String>> {
        for _ in 0..3 {
            self.harness.step();
            if let [OutputCommand::CopyText(text)] = &self.harness.output().platform_output.commands[..] {
                return text.lines().map(|line| line.split('\t').map(String::from).collect()).collect();
            }
        }
        panic!("nothing was copied")
    }

    fn copy_table(&mut self) -> Vec<Vec<String>> {
        self.reach("Copy table");
        self.control("Copy table").click_accesskit();
        self.clipboard()
    }
}

fn scanned() -> Window {
    let mut window = Window::demo("demo:bus");
    window.press("Site");
    window.press("Scan");
    window
}

#[test]
fn a_sorted_and_filtered_row_opens_its_own_device() {
    let mut window = scanned();
    window.press("Sort by Address");
    window.press("Sort by Address");
    let addresses: Vec<u8> = window.copy_table()[1..].iter().map(|row| row[3].parse().unwrap()).collect();
    assert!(
        addresses.len() == window.state().site.lines().len() && addresses.is_sorted_by(|a, b| a >= b),
        "{addresses:?}"
    );
    window.fill("Filter", "nothing like it");
    window.assert_shows("No row has all these words.");
    window.fill("Filter", "m4 ELECTR");
    window.assert_shows("2 of 20");
    window.press("20417304");
    assert_eq!(window.value("Primary address"), "8");
}

#[test]
fn a_table_is_filtered_sorted_and_copied_by_keyboard() {
    let mut window = scanned();
    window.key(Modifiers::COMMAND, Key::F);
    window.type_text("m1");
    [Key::Enter, Key::Tab, Key::Tab, Key::Enter, Key::Enter]
        .into_iter()
        .for_each(|key| window.key(Modifiers::NONE, key));
    window.harness.event(Event::Copy);
    let first: Vec<_> = window.clipboard().into_iter().map(|row| row[2].clone()).collect();
    assert_eq!(first, ["ID", "30551913", "30551912"]);
}

#[test]
fn a_devices_text_is_copied_as_text() {
    let address =
        SecondaryAddress { id: Id(7), manufacturer: Manufacturer(0x2C2D), version: 1, medium: Medium::WATER };
    let text = |text: &str| {
        [&[0x0D, 0xFD, 0x11, text.len() as u8][..], &Vec::from_iter(text.bytes().rev())].concat()
    };
    let records = [text("=1+1"), text("\"=2\""), text("a\tb")].concat();
    let mut window = Window::connected_to(Meter::new(1, address, &[&records]).into());
    let rows = window.copy_table();
    assert!(rows.iter().all(|row| row.len() == 3), "{rows:?}");
    assert_eq!([&rows[1][2], &rows[2][2]], ["'=1+1", r#""""=2""""#]);
}

#[test]
fn the_journal_shows_the_details_of_a_row_that_is_shown() {
    let mut window = Window::m2();
    for id in ["11110000", "22220000", "33330000"] {
        window.fill("ID", id);
        window.press("Write");
    }
    window.press("Journal");
    window.assert_shows("22220000 → 33330000");
    window.fill("Filter", "11110000");
    window.assert_shows("11110000 → 22220000");
    window.fill("Filter", "nothing like it");
    window.assert_hides("Put earlier values");
}

#[test]
fn records_are_grouped_by_input_and_stored_values_have_their_dates() {
    let mut window = Window::demo("demo:hydro-port");
    window.press("Connect");
    window.press("Records");
    let rows = window.copy_table();
    assert_eq!([&rows[1][..2], &rows[3][..2]], [["1 (12345678)", "Energy"], ["2 (12345679)", "Volume"]]);

    let mut window = Window::demo("demo:padpuls-m2-42");
    window.press("Connect");
    window.press_id("tab-months");
    window.press_id("months-switch");
    window.press("Records");
    window.fill("Filter", "volume -01");
    let input = window.state().device.opened.as_ref().unwrap().device.inputs[0];
    let months = input.month_rows().into_iter().map(|[date, ..]| format!("Volume on {date}"));
    let rows = window.copy_table();
    assert_eq!(rows[1][1], format!("Volume on {}", input.due_date.unwrap()));
    assert!(rows[2..].iter().map(|row| row[1].clone()).eq(months), "{rows:?}");
}
