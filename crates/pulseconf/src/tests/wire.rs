//! Late answers, and the question before a baud rate that may put a device out of reach.

use std::time::Duration;

use mbus_proto::Baud;
use mbus_sim::Model;

use super::{Window, adapter};

#[test]
fn a_late_answer_is_mentioned_and_the_allowance_lasts_for_the_write() {
    let mut window = Window::connected_to(adapter(Model::PadPulsM2, 1).delay(Duration::from_millis(1500)));
    window.assert_shows("An answer came late");
    window.fill("Primary address", "7");
    window.press("Write");
    assert_eq!(window.firmware().inputs()[0].primary.get(), 7);
    assert!(!window.text().contains("acknowledgement was lost"), "{}", window.text());
}

#[test]
fn only_a_rate_above_2400_is_asked_about() {
    let mut window = Window::connected_to(adapter(Model::PadPulsM1, 1).baud(Baud::B2400));
    window.press("Info");
    window.choose("New device baud rate", "300");
    window.press("Switch");
    window.assert_shows("now answers at 300 baud");

    let sent = window.bus.sent();
    window.choose("New device baud rate", "9600");
    window.press("Switch");
    window.assert_shows("out of reach");
    window.press("Cancel");
    assert_eq!(window.bus.sent(), sent);
    window.press("Switch");
    window.press("Switch the rate");
    window.assert_shows("now answers at 9600 baud");
}
