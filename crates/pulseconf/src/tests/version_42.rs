//! The PadPuls M2 from generation 0x42: its sheet, its monthly values and its terminals.

use pulseconf_core::{Input, Month};

use super::Window;

impl Window {
    pub(super) fn version_42() -> Self {
        let mut window = Self::on(mbus_sim::demo("demo:padpuls-m2-42", mbus_sim::Pace::Virtual).unwrap());
        window.press("Connect");
        window
    }

    /// Input `number`, as it was last read.
    pub(super) fn input(&self, number: u8) -> Input {
        *self.state().device.opened.as_ref().unwrap().device.input(number).unwrap()
    }

    fn open_months(&mut self, number: u8) -> Vec<Month> {
        self.press("Monthly values");
        self.choose("Input", &number.to_string());
        self.assert_shows("sends them only in the long answer");
        self.press("Switch to the long answer");
        self.input(number).months().unwrap()
    }
}

#[test]
fn it_is_in_the_list_of_ports() {
    let mut window = Window::demo("demo");
    window.press("Known ports");
    window.assert_shows("demo:padpuls-m2-42");
}

#[test]
fn each_port_has_its_own_due_date_and_answer() {
    let mut window = Window::version_42();
    let first = window.value("Next due date");
    window.press("Port 2");
    window.assert_hides("Fabrication no.");
    window.fill("Next due date", "2061-07-01");
    window.press("Long answer (monthly values)");
    window.assert_hides("shared");
    window.write_as_previewed();

    let input = window.input(2);
    window.assert_shows(&format!("Fabrication no.\n{}\n", input.fabrication_number().unwrap()));
    window.assert_shows(&format!("Firmware\n{}\n", input.firmware().unwrap()));
    window.assert_shows("Error flags\nnone\n");
    window.assert_shows("Terminals\nPort2\n");
    assert_eq!(window.value("Next due date"), "2061-07-01");
    window.press("Port 1");
    assert_eq!((window.value("Next due date"), window.input(1).settings.long_answer), (first, Some(false)));
}

#[test]
fn an_earlier_version_shares_its_due_date_and_has_no_months() {
    let mut window = Window::m2();
    window.fill("Next due date", "2061-07-01");
    window.assert_shows("shared with other inputs");
    window.assert_hides("Long answer");
    window.assert_hides("Monthly values");
}

#[test]
fn the_months_show_as_a_table_and_a_chart_and_edits_stay() {
    let mut window = Window::version_42();
    window.fill("Counter", "77");
    let months = window.open_months(2);
    assert_eq!(months.len(), 15);
    for pair in months.windows(2) {
        let [from, to] = [pair[0], pair[1]].map(|month| month.counter.unwrap());
        window.assert_shows(&format!("{}\n{from} kWh\n{} kWh\n", pair[0].date.unwrap(), to - from));
    }
    assert!(window.control("Consumption in the month").rect().right() <= 1024.0);
    window.press("Port 1 ●");
    assert_eq!(window.value("Counter"), "77");
}

#[test]
fn erasing_asks_first_and_the_journal_shows_what_went() {
    let mut window = Window::version_42();
    let (kept, months) = (window.open_months(1), window.open_months(2));
    window.press("Erase monthly values…");
    window.assert_shows("15 monthly values of input 2");
    window.press("Cancel");
    window.press("Read");
    assert_eq!(window.input(2).months().unwrap(), months);

    window.press("Erase monthly values…");
    window.press("Erase");
    window.assert_shows("The monthly values are erased");
    assert!(window.input(2).months().unwrap().iter().all(|month| month.counter == Some(0)));
    assert_eq!(window.input(1).months().unwrap(), kept);

    window.press("Journal");
    window.assert_shows("Input 2, ID 12345602, held before");
    window.assert_hides("Input 1, ID");
    for month in months {
        window.assert_shows(&format!("{}\n{} kWh\n", month.date.unwrap(), month.counter.unwrap()));
    }
}

#[test]
fn the_diagram_has_the_ports_before_the_bus() {
    let order = "-, +: Contact input 1; -, +: Contact input 2; -, +: M-Bus; -, +: M-Bus";
    let mut window = Window::version_42();
    window.press("Info");
    window.assert_shows(order);
    window.choose("Model", "PadPuls M2");
    window.assert_shows("up to 14 Hz");
    window.press("Disconnect");
    window.choose("Model", "PadPuls M2, from generation 0x42");
    for words in [order, "up to 18 Hz", "300, 2400, 9600"] {
        window.assert_shows(words);
    }
}
