//! The application reset and its subcodes.

use super::Window;

const ERASE: &str = "80: installation and start-up (PadPuls: erase the monthly values)";

fn choose_subcode(window: &mut Window, name: &str) {
    window.press("Info");
    window.press("Application reset…");
    window.choose("Subcode", name);
}

#[test]
fn any_meter_is_sent_the_chosen_subcode_or_none() {
    let mut window = Window::demo("demo:meter");
    window.press("Connect");
    choose_subcode(&mut window, "50: present values");
    window.choose("Telegram", "2");
    window.press("Send");
    window.assert_shows("acknowledged the application reset");
    window.press("Application reset…");
    window.press("Send");
    let logged = window.logged();
    let sent =
        |start: &str, data: &str| logged.iter().any(|line| line.starts_with(start) && line.contains(data));
    assert!(sent("68 04 04 68", "FE 50 52") && sent("68 03 03 68", "FE 50"), "{logged:#?}");
}

#[test]
fn on_a_padpuls_a_subcode_switches_the_answer_of_the_chosen_port() {
    let mut window = Window::version_42();
    choose_subcode(&mut window, "30: enhanced billing (PadPuls: long answer)");
    window.choose("Input", "2");
    window.press("Send");
    window.assert_shows("verified");
    assert_eq!([1, 2].map(|number| window.input(number).settings.long_answer), [Some(false), Some(true)]);
}

#[test]
fn on_a_padpuls_80_asks_and_records_even_the_months_of_a_short_answer() {
    let mut window = Window::version_42();
    choose_subcode(&mut window, ERASE);
    window.press("Send");
    window.assert_shows("15 monthly values of input 1");
    window.press("Erase");
    window.assert_shows("The monthly values are erased");
    assert_eq!(window.input(1).settings.long_answer, Some(false));
    let entries = window.state().journal.read().unwrap().entries;
    let erased = entries.iter().find(|entry| entry.change.is_none()).unwrap();
    assert_eq!(erased.before[0].months.as_ref().map(Vec::len), Some(15));
}
