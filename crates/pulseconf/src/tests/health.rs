//! The sheet says what is wrong before it is asked.

use egui_kittest::kittest::NodeT;
use mbus_proto::Medium;
use mbus_sim::{Bus, Model, Pace};
use pulseconf_core::{Language, Text};
use tempfile::TempDir;

use super::{Window, adapter};

#[test]
fn a_new_adapter_shows_its_findings_until_they_are_mended() {
    let mut window = Window::m2();
    window.fill("Clock", "2020-03-14 09:30");
    window.press("Write");
    for words in ["There is no due date", "The clock says 2020-03-14", "Port 2: Address", "3 findings"] {
        window.assert_shows(words);
    }
    window.press("Write protect…");
    window.assert_shows("cannot be mended under write protection");
    window.assert_shows("Port 2: The primary address 0 is shared");
    window.press("Cancel");
    window.press("Port 2");
    window.assert_shows("The clock says");
    window.press("Take from PC");
    window.press("Write");
    window.assert_hides("The clock says");
}

#[test]
fn a_sound_device_has_no_findings_and_its_counts_have_units() {
    let mut window = Window::demo("demo");
    window.press("Connect");
    window.assert_shows("\n× 1 l\n");
    window.assert_shows("39480 × 1 l");
    // Against the count on the due date, this one would seem to run over within months.
    window.fill("Counter", "80000000");
    window.press("Write");
    window.assert_hides("finding");
    window.press("Write protect…");
    window.assert_hides("finding");
}

#[test]
fn the_assistant_changes_the_medium_only_if_asked() {
    for (steps, medium) in [("", Medium::WATER), ("alt+M|", Medium::ELECTRICITY)] {
        let mut window = Window::connected_to(super::water(Model::PadPulsM2, 0x1234_5678, 1, 0));
        window.burst("alt+S|10 l");
        window.assert_hides("Set the medium");
        window.burst("ctrl+A|100 imp/kWh|Tab|5 kWh");
        window.assert_shows("Set the medium to Electricity");
        window.burst(&format!("{steps}alt+T|ctrl+S"));
        let input = window.firmware().inputs()[0];
        assert_eq!((input.medium, input.counter > 0), (medium, true));
    }
}

#[test]
fn the_findings_of_a_new_adapter_leave_its_fields_in_view() {
    for (language, &model) in
        Language::ALL.into_iter().flat_map(|one| Model::ALL.iter().map(move |it| (one, it)))
    {
        let bus = Bus::new(Pace::Virtual).with(adapter(model, 0x1234_5678));
        let mut window = Window::start(bus, language, TempDir::new().unwrap());
        window.burst("alt+O|demo|Enter");
        let rect = |id: &'static str| window.control(&Text::new(id).render(language).replace('&', "")).rect();
        let is_finding =
            |node: &egui_kittest::Node<'_>| node.value().is_some_and(|text| text.starts_with('⚠'));
        let findings = window.harness.root().children_recursive().filter(is_finding).map(|node| node.rect());
        for finding in findings.filter(|finding| finding.top() > rect("sheet-primary").top()) {
            assert!(finding.top() >= rect("sheet-assistant").bottom(), "{language:?}, {model:?}");
            assert!(
                finding.right() <= 1024.0 && finding.bottom() <= rect("dial").top(),
                "{language:?}, {model:?}"
            );
        }
        assert!(rect("dial").top() >= rect("sheet-assistant").bottom(), "{language:?}, {model:?}");
    }
}
