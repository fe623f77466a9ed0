//! Events that arrive within one frame do what they do when typed slowly.

use eframe::egui::{Event, Key, Modifiers, PointerButton};
use mbus_proto::Id;

use super::Window;

/// The events of a keyboard, for steps separated by `|`: a key such as `Tab` or `alt+P`, `paste TEXT`, or text.
fn events(steps: &str) -> Vec<Event> {
    let stroke = |modifiers: Modifiers, key: Option<Key>, text: Option<String>| {
        let key = |pressed| {
            key.map(|key| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers })
        };
        let [down, up] = [modifiers, Modifiers::NONE].map(|held| Some(Event::ModifiersChanged(held)));
        [down, key(true), text.map(Event::Text), key(false), up].into_iter().flatten().collect::<Vec<_>>()
    };
    let step = |step: &str| match step.split_once(['+', ' ']) {
        Some(("alt", key)) => stroke(Modifiers::ALT, Key::from_name(key), Some(key.to_lowercase())),
        Some(("ctrl", key)) => stroke(Modifiers::COMMAND, Key::from_name(key), None),
        Some(("shift", key)) => stroke(Modifiers::SHIFT, Key::from_name(key), None),
        Some(("paste", text)) => vec![Event::Paste(text.into())],
        None if ["Tab", "Enter", "Down", "Left", "Escape"].contains(&step) => {
            stroke(Modifiers::NONE, Key::from_name(step), None)
        }
        _ => {
            let letters = step.chars().map(String::from);
            letters
                .flat_map(|letter| stroke(Modifiers::NONE, Key::from_name(&letter), Some(letter)))
                .collect()
        }
    };
    steps.split('|').flat_map(step).collect()
}

impl Window {
    /// Sends the `steps` of [`events`] in one frame.
    pub(super) fn burst(&mut self, steps: &str) {
        self.harness.input_mut().events.extend(events(steps));
        self.settle();
    }

    /// Whether anything was sent that changes a device, since all of that is in the journal.
    pub(super) fn has_written(&self) -> bool {
        std::fs::metadata(self.state().journal.path()).is_ok_and(|file| file.len() > 0)
    }

    /// Adds a click on the control to the next frame.
    fn add_click(&mut self, name: &str) {
        let (pos, button) = (self.control(name).rect().center(), PointerButton::Primary);
        let button = |pressed| Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE };
        self.harness.input_mut().events.extend([Event::PointerMoved(pos), button(true), button(false)]);
    }
}

#[test]
fn each_field_gets_its_own_text() {
    let mut window = Window::m2();
    window.burst("alt+P|17|Tab|00990011|alt+L|1|Tab|0");
    let values = ["Primary address", "ID", "Multiplier", "Divisor"].map(|field| window.value(field));
    assert_eq!(values, ["17", "00990011", "1", "0"]);
}

#[test]
fn a_burst_ends_as_slow_typing_does() {
    for steps in [
        "alt+N|500|shift+Tab|4|shift+Tab|paste 25|Left|1|shift+Tab|Down|Down|shift+Tab|g|Tab|Tab|Tab|2",
        "alt+2|alt+I|11112222|Enter|33334444|Enter|Tab|w|ctrl+PageUp|alt+P|9",
        "alt+S|10 l|Escape|alt+U|Enter|Down|Escape|alt+V|8",
    ] {
        let (mut fast, mut slow) = (Window::m2(), Window::m2());
        fast.burst(steps);
        steps.split('|').for_each(|step| slow.burst(step));
        let sheets = |window: &Window| window.state().device.opened.as_ref().unwrap().sheets.clone();
        assert!(fast.state().has_edits(), "{steps}");
        assert_eq!((sheets(&fast), fast.state().tab()), (sheets(&slow), slow.state().tab()), "{steps}");
    }
}

#[test]
fn typing_follows_a_click_and_tab_selects_under_the_pointer_too() {
    let mut window = Window::m2();
    window.add_click("Multiplier");
    window.harness.input_mut().events.extend(events("ctrl+A|25"));
    window.add_click("Divisor");
    window.burst("shift+Tab|Tab|4");
    assert_eq!([window.value("Multiplier"), window.value("Divisor")], ["25", "4"]);
}

#[test]
fn a_burst_waits_for_the_work_that_it_starts() {
    let mut window = Window::demo("demo");
    window.burst("ctrl+O|alt+P|17|Tab|00990011|ctrl+S|alt+2|alt+P|18|ctrl+S");
    let firmware = window.firmware();
    let [first, second] = [0, 1].map(|index| firmware.inputs()[index]);
    assert_eq!((first.primary.get(), first.id, second.primary.get()), (17, Id(0x0099_0011), 18));
}

#[test]
fn enter_takes_the_assistants_exact_proposal() {
    let mut window = Window::m2();
    window.burst("alt+S|64 imp/kWh|Tab|78346 kWh|Enter");
    let values = ["Multiplier", "Divisor", "Counter"].map(|field| window.value(field));
    assert_eq!((values, window.has_written()), (["25", "16", "7834600"].map(String::from), false));
}

#[test]
fn enter_does_not_write_a_meter_exchange() {
    let mut window = Window::connected_to(super::water(mbus_sim::Model::PadPulsM2, 0x1234_5678, 1, 45_120));
    window.press("Meter exchange…");
    window.burst("45120 l|Tab|111|Enter|Tab|5 l|Enter|Tab|222|Enter");
    let form = &window.state().device.opened.as_ref().unwrap().exchanges[&1];
    assert_eq!(
        [&form.old_reading, &form.old_meter, &form.reading, &form.new_meter],
        ["45120 l", "111", "5 l", "222"]
    );
    assert!(window.state().dialog.is_some() && !window.has_written());
}

#[test]
fn keys_that_come_before_a_question_do_not_answer_it() {
    for steps in
        ["alt+E|Enter", "alt+E|shift+Tab|Enter", "alt+E|shift+Tab| ", "alt+F|alt+F", "alt+F|Tab|Enter"]
    {
        let mut window = Window::m2();
        window.burst(steps);
        assert!(window.state().dialog.is_some() && !window.has_written(), "{steps}");
    }
}

#[test]
fn enter_keeps_edits_once_the_question_is_seen() {
    let mut window = Window::m2();
    window.burst("alt+P|17|alt+A|254|Enter|Enter");
    window.assert_shows("Unwritten edits");
    let jobs = window.state().work.done;
    window.burst("Enter");
    assert_eq!((window.state().work.done, window.value("Primary address")), (jobs + 1, "17".into()));
}
