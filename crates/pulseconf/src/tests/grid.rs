//! The plan as a grid, from a scan to the report.

use std::fs;

use eframe::egui::{Event, Key, Modifiers, OutputCommand, PointerButton, vec2};
use mbus_sim::{Bus, Model, Pace};
use pulseconf_core::Language;

use super::site::open_plan;
use super::{Window, water};

const CELLS: &str = "Cells of the plan";
const NONE: Modifiers = Modifiers::NONE;

/// The grid of `plan`, which has been checked against one input at address 5 that has counted `litres`.
fn editing(litres: u64, plan: &str) -> Window {
    let mut window = Window::on(Bus::new(Pace::Virtual).with(water(Model::PadPulsM2, 0x1001, 5, litres)));
    open_plan(&mut window, plan);
    window.press("Grid");
    window
}

impl Window {
    /// Sends all of `keys` in one frame: text, with tabs and line breaks for Tab and Enter, and arrows for theirs.
    fn type_fast(&mut self, keys: &str) {
        for letter in keys.chars() {
            let named = [('\t', Key::Tab), ('\n', Key::Enter), ('↓', Key::ArrowDown), ('→', Key::ArrowRight)];
            let events = &mut self.harness.input_mut().events;
            match named.into_iter().find(|(sign, _)| *sign == letter) {
                Some((_, key)) => events.extend([true, false].map(|pressed| Event::Key {
                    key,
                    physical_key: None,
                    pressed,
                    repeat: false,
                    modifiers: NONE,
                })),
                None => events.push(Event::Text(letter.into())),
            }
        }
        self.harness.run_steps(3 * keys.len());
        self.settle();
    }

    fn paste(&mut self, text: &str) {
        self.harness.event(Event::Paste(text.into()));
        self.settle();
    }

    /// The cells of one column, in the order of the file.
    fn column(&self, column: usize) -> String {
        let grid = self.state().plan.open.as_ref().unwrap().grid();
        (0..grid.height()).map(|row| grid.text(row, column)).collect::<Vec<_>>().join("|")
    }

    /// Clicks `count` times on the first cell in view.
    fn click_top_left(&mut self, count: usize) {
        let (pos, button) = (self.control(CELLS).rect().min + vec2(70.0, 33.0), PointerButton::Primary);
        let presses = [true, false].repeat(count).into_iter();
        let clicks = presses.map(|pressed| Event::PointerButton { pos, button, pressed, modifiers: NONE });
        self.harness.input_mut().events.extend([Event::PointerMoved(pos)].into_iter().chain(clicks));
    }

    fn restarted(self) -> Self {
        drop(self.harness);
        let mut window = Self::start(self.bus, Language::English, self.folder);
        window.settle();
        window
    }
}

#[test]
fn the_demo_bus_is_commissioned_from_scan_to_report_by_keyboard() {
    let mut window = Window::demo("demo:bus");
    window.press("Plan");
    window.key(Modifiers::ALT, Key::S);
    assert!(window.column(0).starts_with("12345690|12345691|"), "{}", window.column(0));
    window.type_fast("→→Flat 1\t31\twater\t10 l\t45.12 m³\nFlat 2\t32\twater\t2.5 l\t7.5 m³\n");
    window.key(NONE, Key::ArrowUp);
    window.assert_shows("Row 3: One pulse is 2.5 l. The meter reads 7.5 m³. PadPuls M2: Unit");
    window.key(Modifiers::ALT, Key::N);
    window.key(Modifiers::ALT, Key::W);
    window.key(Modifiers::ALT, Key::W);
    window.assert_shows("2 verified");
    let inputs =
        (0..20).filter_map(|slave| window.bus.with_adapter(slave, |adapter| adapter.inputs().to_vec()));
    let input = inputs.flatten().find(|input| input.id.0 == 0x1234_5690).unwrap();
    assert_eq!((input.primary.get(), input.counter), (31, 4512));

    window.key(Modifiers::ALT, Key::P);
    window.key(Modifiers::ALT, Key::S);
    let report = fs::read_to_string(window.give_file("report.html")).unwrap();
    assert!(["Flat 2", "2 verified"].iter().all(|part| report.contains(part)));
    window.key(Modifiers::COMMAND, Key::S);
    window.give_file("site.xlsx");
    let mut window = window.restarted();
    for name in ["Plan", "site.xlsx"] {
        window.press(name);
    }
    assert!(window.column(6).starts_with("45.12 m³|7.5 m³|"));
}

#[test]
fn an_edit_ends_the_check_and_its_ticks_and_what_is_written_is_what_is_shown() {
    let mut window = editing(50_000, "address,reading\n5,45.12 m³");
    for name in ["Changes", "set to 45.120 m³", "Grid"] {
        window.press(name);
    }
    window.type_fast("→6x");
    assert!(!window.is_enabled("Write plan…") && !window.is_enabled("Changes"));
    window.assert_shows("✗ Row 2, column reading");
    window.key(NONE, Key::Escape);
    assert_eq!(window.value(CELLS), "Row 2, column Reading: 45.12 m³ (at present 50.000 m³)");
    window.press("Preview changes");
    assert!(!window.state().plan.open.as_ref().unwrap().has_consent(0));

    window.press("Grid");
    window.key(NONE, Key::F2);
    window.key(NONE, Key::Home);
    window.type_fast("1\n");
    for name in ["Preview changes", "Write plan…", "Write"] {
        window.press(name);
    }
    assert_eq!(window.count(), 145_120);
}

#[test]
fn a_check_that_an_edit_has_overtaken_cannot_be_written() {
    let mut window = editing(0, "address,reading\n5,45.12 m³");
    let state = &mut window.harness.state_mut().state;
    state.obey(crate::state::command::Command::Preview);
    while state.is_idle() && state.work.beside > 0 {
        state.receive();
    }
    state.edit_plan(|editor| editor.change(|grid| grid.insert_rows(0, 1)));
    window.settle();
    assert!(!window.is_enabled("Write plan…"));
}

#[test]
fn under_a_filter_and_an_order_only_the_rows_in_view_are_touched() {
    let mut window = editing(0, "address,primary,location\n5,,Hall\n6,,Roof\n7,,Hall\n8,,Hall");
    window.fill("Filter", "hall");
    window.key(NONE, Key::Enter);
    (0..2).for_each(|_| window.key(NONE, Key::F3));
    window.type_fast("→21");
    window.key(Modifiers::COMMAND | Modifiers::SHIFT, Key::ArrowDown);
    window.press("Number");
    assert_eq!(window.column(1), "23||22|21");
    window.harness.event(Event::Copy);
    window.harness.step();
    assert!(
        window
            .harness
            .output()
            .platform_output
            .commands
            .contains(&OutputCommand::CopyText("21\n22\n23".into()))
    );
    window.paste("1\r\n2\r\n3\r\n4\r\n");
    window.assert_shows("Nothing was pasted");
    window.paste("1\r\n\r\n3\r\n");
    assert_eq!(window.column(1), "3|||1");
    window.key(Modifiers::COMMAND, Key::D);
    assert_eq!(window.column(1), "1||1|1");
    window.press("Delete rows");
    assert_eq!(window.column(0), "6");
    (0..3).for_each(|_| window.key(Modifiers::COMMAND, Key::Z));
    assert_eq!(window.column(1), "23||22|21");
}

#[test]
fn a_row_and_a_column_are_added_and_a_double_click_opens_its_cell() {
    let mut window = editing(0, "address\n6");
    window.control("Add row").click();
    window.harness.run_steps(8);
    window.type_fast("5\n");
    window.press("Columns");
    window.choose("New column", "Reading");
    window.press("Add column");
    window.type_fast("2.5 m³\n");
    window.click_top_left(2);
    // Two clicks are a double one only on a clock that is faster than the tests'.
    window.harness.ctx.options_mut(|options| options.input_options.max_double_click_delay = 10.0);
    window.harness.run_steps(12);
    window.type_fast("0");
    assert_eq!(window.value(CELLS), "Row 2, column Present address: 60");
    for name in ["Delete rows", "Preview changes", "Write plan…", "Write"] {
        window.press(name);
    }
    assert_eq!(window.count(), 2500);
}

#[test]
fn the_first_columns_stay_below_the_mouse_when_the_grid_scrolls_sideways() {
    let others: String = (1..=12).map(|column| format!(",extra {column}")).collect();
    let mut window = editing(50_000, &format!("address,location,reading{others}\n5,Hall,60 m³"));
    window.key(NONE, Key::End);
    window.click_top_left(1);
    window.harness.run_steps(8);
    assert_eq!(window.value(CELLS), "Row 2, column Present address: 5");

    // The first column that scrolls comes out from below the location, and its text field with it.
    window.type_fast("→");
    window.key(NONE, Key::F2);
    let field = |window: &Window| window.control(&tr!("grid-field")).rect().left();
    let location = field(&window);
    for key in [Key::Escape, Key::End, Key::Home, Key::ArrowRight, Key::F2] {
        window.key(NONE, key);
    }
    assert_eq!(field(&window), location);
    window.type_fast("\t");
    assert_eq!(window.value(CELLS), "Row 2, column Reading: 60 m³ (at present 50.000 m³)");
    window.key(NONE, Key::F2);
    assert!(field(&window) > location + 90.0);
}

#[test]
fn unsaved_edits_outlast_a_crash_and_another_plan() {
    let mut window = editing(0, "address,reading,tenant\n5,1 m³,Ott");
    window.type_fast("→2.5 m³");
    let mut window = window.restarted();
    window.assert_shows("“plan.csv” is open again");
    assert_eq!(window.column(1), "2.5 m³");

    fs::write(window.path("other.csv"), "address\n9").unwrap();
    for answer in ["Cancel", "Save first"] {
        assert_eq!(window.column(1), "2.5 m³");
        window.press("Open plan…");
        window.give_file("other.csv");
        window.press(answer);
    }
    assert_eq!(window.column(0), "9");
    assert!(fs::read_to_string(window.path("plan.csv")).unwrap().contains("5,2.5 m³,Ott"));

    window.press("Grid");
    window.type_fast("8");
    window.press("Close plan");
    window.press("Discard edits");
    assert!(window.restarted().state().plan.open.is_none());
}

#[test]
fn the_users_own_workbook_is_not_replaced_without_a_question() {
    let mut window = Window::demo("demo:site");
    let list = include_bytes!("../../../pulseconf-core/tests/samples/tables/hidden-row.xlsx");
    fs::write(window.path("list.xlsx"), list).unwrap();
    window.press("Plan");
    window.press("Open plan…");
    window.give_file("list.xlsx");
    window.press("Grid");
    window.type_fast("→Gas\n");
    window.press("Save");
    window.assert_shows("formulas and formats");
    window.press("Another name…");
    window.give_file("mine.xlsx");
    window.assert_shows("mine.xlsx, 2 rows");
    assert_eq!(fs::read(window.path("list.xlsx")).unwrap(), list);
}

#[test]
fn the_last_of_a_thousand_rows_is_reached_and_its_problem_found() {
    let rows: String =
        (1..=1000).map(|row| format!("{},{}\n", 20_000_000 + row, 251 * (row / 1000))).collect();
    let mut window = editing(0, "address\n5");
    open_plan(&mut window, &format!("address,primary\n{rows}"));
    assert_eq!(window.value(CELLS), "Row 1001, column New primary address: 251");
    window.click_top_left(1);
    window.harness.run_steps(8);
    assert!(window.value(CELLS).starts_with("Row 99"), "{}", window.value(CELLS));
    window.key(NONE, Key::F8);
    window.type_fast("7\n");
    assert!(!window.is_enabled("Next problem"));
}
