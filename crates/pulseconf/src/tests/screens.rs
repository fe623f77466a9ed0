//! Every screen, in both languages, fits the smallest laptop and can be worked by keyboard.

use std::collections::BTreeSet;

use eframe::egui::accessibility::is_input;
use eframe::egui::accesskit::Role;
use eframe::egui::{Key, Modifiers};
use egui_kittest::kittest::NodeT;
use mbus_sim::{Bus, Pace};
use pulseconf_core::{Language, Text};
use tempfile::TempDir;

use super::Window;
use crate::preferences::Meaning;
use crate::state::tab::Tab;

impl Window {
    /// Presses the control with the message `id`, whatever the language.
    pub(super) fn press_id(&mut self, id: &'static str) {
        self.press(&Text::new(id).render(self.state().language()).replace('&', ""));
    }

    fn check_screen(&self) {
        let screen = format!("{:?}, {:?}", self.state().language(), self.state().tab());
        let mut letters = BTreeSet::new();
        for control in self.harness.root().children_recursive() {
            let node = control.accesskit_node();
            if let Some(name) =
                node.label().filter(|_| is_input(node.role()) && node.role() != Role::Splitter)
            {
                assert!(control.rect().right() <= 1024.0, "{screen}: {name} is cut off");
                // Behind a dialog no letter works, so there they may repeat.
                if let Some(letter) = node.data().access_key().filter(|_| self.state().dialog.is_none()) {
                    assert!(letters.insert(letter.to_owned()), "{screen}: Alt+{letter} of {name} is taken");
                }
                assert!(
                    node.description().is_some_and(|tip| !tip.is_empty()),
                    "{screen}: {name} has no tooltip"
                );
            }
        }
        assert!(self.state().dialog.is_some() || letters.len() > 4, "{screen}");
    }

    fn check_every_tab(&mut self) {
        for _ in Tab::available(self.state()) {
            self.key(Modifiers::COMMAND, Key::PageDown);
            self.check_screen();
        }
    }
}

fn started(demo: &str, language: Language) -> Window {
    started_on(mbus_sim::demo(demo, Pace::Virtual).unwrap(), language)
}

fn started_on(bus: Bus, language: Language) -> Window {
    let mut window = Window::start(bus, language, TempDir::new().unwrap());
    window.check_screen();
    window.press_id("start-demo");
    window
}

#[test]
fn the_tabs_of_every_family() {
    for language in Language::ALL {
        for model in mbus_sim::Model::ALL {
            let mut window =
                started_on(Bus::new(Pace::Virtual).with(super::adapter(*model, 0x1234_5678)), language);
            assert!(window.state().device.opened.is_some(), "{model:?}");
            window.check_every_tab();
        }
    }
}

#[test]
fn the_tabs_with_a_bus_a_plan_and_a_journal() {
    for language in Language::ALL {
        let mut window = started("demo:bus", language);
        for id in ["tab-site", "bus-scan", "bus-renumber"] {
            window.press_id(id);
        }
        window.check_screen();
        window.press_id("confirm-write");
        window.open_row("12345678");
        std::fs::write(window.path("plan.csv"), "address,primary\n12345678,99").unwrap();
        window.press_id("tab-plan");
        window.press_id("plan-open");
        window.give_file("plan.csv");
        window.press_id("columns");
        let note = Meaning { name: "note".into(), unit: None };
        window.harness.state_mut().state.change_columns(|columns| columns.choose(1, note));
        window.settle();
        window.check_screen();
        window.press_id("columns-forget");
        window.press_id("plan-preview");
        window.press_id("tab-site");
        window.press_id("readout-once");
        for id in ["site-options", "site-rounds", "site-more"] {
            window.press_id(id);
            window.check_screen();
        }
        window.key(Modifiers::NONE, Key::Escape);
        window.check_every_tab();
    }
}

#[test]
fn the_tabs_with_findings() {
    for language in Language::ALL {
        let mut window = started("demo:mistakes", language);
        std::fs::write(window.path("plan.csv"), super::findings::LIST).unwrap();
        window.press_id("tab-site");
        window.press_id("site-list");
        window.give_file("plan.csv");
        window.open_row("70000014");
        window.check_every_tab();
    }
}

#[test]
fn the_tabs_with_a_long_answer() {
    for language in Language::ALL {
        let mut window = started("demo:padpuls-m2-42", language);
        window.press_id("tab-months");
        window.press_id("months-switch");
        window.check_every_tab();
    }
}

#[test]
fn the_dialogs() {
    for language in Language::ALL {
        let mut window = started("demo", language);
        for id in [
            "sheet-assistant",
            "exchange",
            "freeze",
            "protect",
            "settings",
            "help",
            "log-clear",
            "tab-info",
            "reset",
            "report",
        ] {
            window.press_id(id);
            window.check_screen();
            window.key(Modifiers::NONE, Key::Escape);
            assert!(window.state().dialog.is_none(), "{id}");
        }
    }
}

#[test]
fn german_has_the_terms_of_the_trade_and_local_numbers() {
    let window = started("demo", Language::German);
    for words in ["Primäradresse", "Stichtag", "Pulswertigkeit", "Schreibschutz", "45,1", "01.01.20"] {
        window.assert_shows(words);
    }
}
