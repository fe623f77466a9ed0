//! An office's own meter list: its columns and its notes.

use std::fs;

use eframe::egui::{Key, Modifiers};
use mbus_proto::Id;
use mbus_sim::{Bus, Model, Pace};
use pulseconf_core::Language;

use super::site::open_plan;
use super::{Window, water};
use crate::preferences::{ColumnChoices, Meaning, Preferences};

const REMEMBERED: &str = "Remembered choices for these headers are in force: Wert → Reading (m³)";

fn with_list(list: &str) -> Window {
    let mut window = Window::on(Bus::new(Pace::Virtual).with(water(Model::PadPulsM2, 0x1001, 5, 0)));
    open_plan(&mut window, list);
    window
}

/// Picks from a list that may be longer than its box.
fn pick(window: &mut Window, list: &str, option: &str) {
    window.choose(list, option);
    assert_eq!(window.value(list), option);
}

fn write(window: &mut Window) {
    window.press("Preview changes");
    window.press("Write plan…");
    window.press("Write");
}

#[test]
fn an_unknown_column_is_named_and_remembered_for_the_same_headers_only() {
    let mut window = with_list("Adresse;Wert\n5;45,12");
    assert_eq!(window.value("Column Wert"), "Not known");
    window.assert_shows("45,12");
    assert!(!window.is_enabled("Write plan…"));
    pick(&mut window, "Column Wert", "Reading");
    pick(&mut window, "Unit of Wert", "m³");
    write(&mut window);
    assert_eq!(window.count(), 45_120);
    window.press("Save");
    let saved = pulseconf_core::plan::Plan::load(&window.path("plan.csv")).unwrap();
    assert_eq!((saved.headings()[1].name, saved.problems()), (Some("reading"), &[][..]));

    let mut window = Window::start(window.bus, Language::English, window.folder);
    open_plan(&mut window, "Wert;Adresse\n46,5;5");
    window.assert_shows(REMEMBERED);
    window.assert_hides("Column Wert");
    window.press("Write plan…");
    assert_eq!(window.text().matches(REMEMBERED).count(), 2);
    window.press("Write");
    assert_eq!(window.count(), 46_500);
    window.press("Save");

    open_plan(&mut window, "Adresse;Wert [Pulseconf: reading (l)]\n5;47500");
    window.assert_hides("Remembered");
    write(&mut window);
    assert_eq!(window.count(), 47_500);
    window.press("Save");

    open_plan(&mut window, "Adresse;Wert;Mieter\n5;47,5;A");
    window.assert_hides("Remembered");
    open_plan(&mut window, "Adresse;Wert\n5;47,5");
    window.press("Forget choices");
    assert_eq!(window.value("Column Wert"), "Not known");
    assert!(window.state().preferences.columns.is_empty());
}

#[test]
fn a_choice_ends_the_check_and_can_make_the_meters_number_the_id() {
    let mut window = with_list("Sekundäradresse;Zählernummer;Anfangsstand\n1001;20260042;1,5 m³");
    assert!(window.is_enabled("Write plan…"));
    window.press("Columns");
    assert_eq!(window.value("Column Zählernummer"), "Meter number");
    pick(&mut window, "Column Zählernummer", "New ID");
    assert!(!window.is_enabled("Write plan…"));
    // Back at what the header says, the column holds IDs again.
    pick(&mut window, "Column Sekundäradresse", "Location");
    pick(&mut window, "Column Sekundäradresse", "Present address");
    window.assert_hides("Sekundäradresse →");
    write(&mut window);
    assert_eq!((window.firmware().inputs()[0].id, window.count()), (Id(0x2026_0042), 1500));
}

#[test]
fn columns_without_a_known_or_a_distinct_header_are_chosen_by_keyboard() {
    let mut window = with_list("Wo;Wert;Wert\n5;7;2,5 m³");
    window.control("Column Wo").focus();
    window.key(Modifiers::NONE, Key::ArrowDown);
    pick(&mut window, "Column Wert", "Reading");
    write(&mut window);
    assert_eq!(window.count(), 2500);
}

#[test]
fn every_name_and_unit_on_offer_is_understood() {
    for (name, _) in pulseconf_core::plan::columns(Language::English) {
        Language::ALL
            .into_iter()
            .for_each(|language| assert_ne!(Meaning::label(name).render(language), name));
        for unit in Meaning::units(name).iter().map(|unit| Some(unit.to_string())).chain([None]) {
            let said = [("#2".into(), Meaning { name: name.into(), unit: unit.clone() }.to_string())];
            let plan = pulseconf_core::plan::Plan::parse_with(b"id;x\n5;1", &said).unwrap();
            let heading = &plan.headings()[1];
            // A second column of IDs is one too many.
            assert!(name == "id" || (heading.name, &heading.unit) == (Some(name), &unit), "{said:?}");
        }
    }
}

#[test]
fn only_the_latest_sets_of_headers_are_kept() {
    let mut preferences = Preferences::default();
    for number in 0..100 {
        let (header, meaning) = (number.to_string(), Meaning { name: "note".into(), unit: None });
        preferences.remember(&ColumnChoices {
            headers: [header.clone()].into(),
            meanings: [(header, meaning)].into(),
        });
    }
    assert_eq!(preferences.columns.len(), 30);
    assert!(preferences.columns[0].headers.contains("99"));
}

#[test]
fn all_notes_are_shown_and_the_confirmation_repeats_those_about_rows() {
    let mut window =
        with_list("Adresse;Wohnung;Anfangsstand;Q1;Q2;Q3;Q4\n5;WE 1;1,5 m³;a;b;c;d\n;Summe;1,5 m³;;;;");
    window.press("Write plan…");
    let count = |window: &Window, words: &str| window.text().matches(words).count();
    assert_eq!((count(&window, "Row 3 (Summe) is no input"), count(&window, "“Q4” is not known")), (2, 1));

    let mut window = Window::demo("demo:site");
    let list = include_bytes!("../../../pulseconf-core/tests/samples/tables/hidden-row.xlsx");
    fs::write(window.path("list.xlsx"), list).unwrap();
    window.press("Plan");
    window.press("Open plan…");
    window.give_file("list.xlsx");
    window.press("Write plan…");
    assert_eq!(count(&window, "Row 3 is hidden"), 2);
}

#[test]
fn the_user_chooses_among_sheets_and_is_told_what_the_columns_are_read_as() {
    let mut window = Window::demo("demo:site");
    let sample = include_bytes!("../../../pulseconf-core/tests/samples/office/two-houses.xlsx");
    std::fs::write(window.path("houses.xlsx"), sample).unwrap();
    window.press_id("tab-plan");
    window.press_id("plan-open");
    window.give_file("houses.xlsx");
    window.press("Haus B");
    window.assert_shows("10000002");
    window.press_id("plan-apply");
    window.assert_shows("Impulswertigkeit → Pulse value");
}
