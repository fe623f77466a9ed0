//! The site's readings, and its rounds.

use std::fs;

use mbus_sim::{Bus, Model, Pace};

use super::{Window, water};

fn with_list(rows: &str) -> Window {
    let mut window = Window::on(Bus::new(Pace::Virtual).with(water(Model::PadPulsM2, 0x1001, 1, 45120)));
    window.press("Site");
    assert!(!window.is_enabled("Read"));
    super::findings::open_list(&mut window, &format!("address,location\n1,Kitchen\n{rows}"));
    window.press("Rounds");
    window
}

impl Window {
    /// Lets the rest between two rounds be over.
    fn next_round(&mut self) {
        self.harness.state_mut().state.wake_rounds();
        self.settle();
    }
}

#[test]
fn a_list_is_read_with_its_locations_and_saved_as_a_workbook() {
    let mut window = with_list("77777777,Attic\n");
    window.press("Read");
    for words in ["Kitchen", "45.120 m³", "Attic", "Missing"] {
        window.assert_shows(words);
    }
    window.press("Save…");
    assert!(fs::read(window.give_file("bill.xlsx")).unwrap().starts_with(b"PK"));
}

#[test]
fn rounds_are_saved_and_plotted_and_leave_the_window_at_rest_between_them() {
    let mut window = with_list("");
    window.fill("Every", "15");
    assert!(!window.is_enabled("Start…"));
    window.fill("Every", "1h");
    window.fill("Rounds", "3");
    window.press("Start…");
    let path = window.give_file("rounds.csv");
    for words in ["Round 1: 1 device read.", "Next round at", "battery"] {
        window.assert_shows(words);
    }
    assert!(window.is_enabled("Connect"));

    window.count_to(45150);
    window.bus.unplug();
    window.next_round();
    for words in ["Round 2: 1 device read.", "0.030 m³", "Consumption: Kitchen"] {
        window.assert_shows(words);
    }
    window.next_round();
    window.assert_shows("3 rounds, without a problem.");
    let csv = fs::read_to_string(path).unwrap();
    assert_eq!(["time,primary", ",45.12,", ",45.15,"].map(|part| csv.matches(part).count()), [1, 1, 2]);
}

#[test]
fn a_round_waits_for_an_open_question_and_for_a_file_that_cannot_be_written() {
    let mut window = with_list("");
    window.press("Start…");
    let path = window.give_file("rounds.csv");
    window.press("Clear…");
    window.next_round();
    window.assert_shows("waits for other work");
    let (aside, waiting) = (window.path("aside.csv"), window.path("rounds.waiting-1.csv"));
    fs::rename(&path, &aside).unwrap();
    fs::create_dir(&path).unwrap();
    window.press("Clear");
    window.next_round();
    window.assert_shows("2 rounds are kept in");
    assert_eq!(fs::read_to_string(&waiting).unwrap().matches(",45.12,").count(), 2);

    fs::remove_dir(&path).unwrap();
    fs::rename(&aside, &path).unwrap();
    window.next_round();
    window.assert_shows("can be written again");
    window.press("Stop");
    window.assert_shows("4 rounds, without a problem.");
    assert_eq!((fs::read_to_string(path).unwrap().matches(",45.12,").count(), waiting.exists()), (4, false));
}

#[test]
fn a_round_that_fails_whole_does_not_repeat_the_one_before() {
    let mut window = with_list("77777777,Attic\n");
    window.press("Start…");
    let path = window.give_file("rounds.csv");
    fs::create_dir(window.path("journal.jsonl")).unwrap();
    window.next_round();
    assert_eq!(fs::read_to_string(path).unwrap().matches(",45.12,").count(), 1);
    window.assert_shows("journal.jsonl");
}

#[test]
fn a_freeze_is_not_taken_for_granted_on_an_adapter_that_the_list_lacks() {
    let mut window = with_list("");
    window.bus.add(water(Model::PadPulsM2, 0x2001, 7, 10));
    for name in ["Scan", "Freeze and read…"] {
        window.press(name);
    }
    window.press_id("confirm-freeze-yes");
    let visits = &window.state().site.overview.readout().unwrap().visits;
    let failure = |primary| visits.iter().find(|it| it.listed.primary == primary).unwrap().failure.clone();
    assert!(failure(1).is_none() && failure(7).unwrap().to_string().contains("not verified"));
}

#[test]
fn rounds_of_a_scan_go_on_until_they_are_stopped() {
    let mut window = Window::demo("demo");
    for name in ["Site", "Scan", "Rounds", "Start…"] {
        window.press(name);
    }
    window.give_file("rounds.csv");
    window.next_round();
    window.request_close();
    window.settle();
    window.assert_shows("Closing ends the rounds");
    window.press("Cancel");
    window.press("Stop");
    window.assert_shows("2 rounds, without a problem.");
}

#[test]
fn a_round_that_is_due_is_dropped_by_a_stop_and_new_rounds_can_begin() {
    let mut window = with_list("");
    window.press("Start…");
    let path = window.give_file("rounds.csv");
    window.press("Clear…");
    window.next_round();
    window.harness.state_mut().state.stop_rounds();
    window.press("Cancel");
    window.assert_shows("1 round, without a problem.");

    window.fill("Every", "1s");
    window.fill("Rounds", "2");
    window.press("Start…");
    window.give_file("rounds.csv");
    window.draw_until(|state| state.site.rounds.series.is_none());
    window.assert_shows("2 rounds, without a problem.");
    assert_eq!(fs::read_to_string(path).unwrap().matches(",45.12,").count(), 3);
}

#[test]
fn rounds_of_a_list_leave_the_strangers_of_a_scan_alone() {
    let mut window = Window::demo("demo:meters");
    super::findings::open_list(&mut window, "address\n1");
    for name in ["Scan", "Rounds", "Start…"] {
        window.press(name);
    }
    let path = window.give_file("rounds.csv");
    window.assert_shows("Round 1: 1 device read.");
    assert!(!fs::read_to_string(path).unwrap().contains("66104301"));
}
