//! The window, used as a technician would, against the firmware on a simulated bus.

mod bursts;
mod bus;
mod checks;
mod counters;
mod damage;
mod dropping;
mod exchange;
mod faults;
mod findings;
mod folder;
mod foreign;
mod grid;
mod guide;
mod health;
mod keyboard;
mod lists;
mod log;
mod other_meters;
mod ratio;
mod readout;
mod reset;
mod screens;
mod settings;
mod sheet;
mod site;
mod tables;
mod version_42;
mod wire;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use eframe::egui::accesskit::Role;
use eframe::egui::{Event, Key, Modifiers, ViewportEvent, ViewportId};
use egui_kittest::kittest::NodeT;
use egui_kittest::{Harness, Node};
use mbus_proto::{Hex, Id, Medium, PrimaryAddress, Unit};
use mbus_sim::{Adapter, Bus, Model, Pace, Ports, Slave};
use pulseconf_core::Language;
use tempfile::TempDir;

use crate::app::App;
use crate::state::{Environment, State};

/// Only ends a test that would otherwise hang.
const PATIENCE: Duration = Duration::from_secs(300);

struct Window {
    harness: Harness<'static, App>,
    bus: Bus,
    folder: TempDir,
}

fn adapter(model: Model, id: u32) -> Slave {
    Adapter::new(model, Id(id)).into()
}

/// An adapter whose first input is at `primary`, and has counted `litres` of water.
fn water(model: Model, id: u32, primary: u8, litres: u64) -> Slave {
    let mut adapter = Adapter::new(model, Id(id));
    let preset = adapter.preset(0, |input| {
        (input.primary, input.counter) = (PrimaryAddress::new(primary).unwrap(), litres);
        (input.medium, input.unit) = (Medium::WATER, Unit::LITRE);
    });
    preset.unwrap();
    adapter.into()
}

impl Window {
    /// Connected to `address` on a bus of `slaves`.
    fn among(slaves: impl IntoIterator<Item = Slave>, address: &str) -> Self {
        let mut window = Self::on(slaves.into_iter().fold(Bus::new(Pace::Virtual), Bus::with));
        window.fill("Address", address);
        window.press("Connect");
        window
    }

    /// The counter of the first slave's first input.
    fn count(&self) -> u64 {
        let firmware = self.firmware();
        firmware.shown(&firmware.inputs()[0])
    }

    /// Lets that input count on to `count`, unseen by the window.
    fn count_to(&self, count: u64) {
        self.bus
            .with_adapter(0, |adapter| adapter.preset(0, |input| input.counter = count))
            .unwrap()
            .unwrap();
    }

    /// How many telegrams with values have been sent.
    fn writes(&self) -> usize {
        self.bus.sent().iter().filter(|frame| frame.get(6) == Some(&0x51)).count()
    }

    /// A window of 1024 by 600 whose port `demo` is `bus`, and whose files are in `folder`.
    fn start(bus: Bus, language: Language, folder: TempDir) -> Self {
        let mut ports = Ports::new(Pace::Virtual);
        ports.insert("demo", bus.clone());
        let environment = Environment {
            config: folder.path().into(),
            data: folder.path().into(),
            language,
            open_port: Box::new(move |name| ports.open(name)),
            list_ports: Vec::new,
            native_dialogs: false,
        };
        let harness = Harness::builder()
            .with_size([1024.0, 600.0])
            .with_max_steps(20)
            .build_eframe(|creation| App::new(&creation.egui_ctx, environment));
        Self { harness, bus, folder }
    }

    fn on(bus: Bus) -> Self {
        let mut window = Self::start(bus, Language::English, TempDir::new().unwrap());
        window.fill("Port", "demo");
        window
    }

    fn demo(name: &str) -> Self {
        Self::on(mbus_sim::demo(name, Pace::Virtual).unwrap())
    }

    fn connected_to(slave: Slave) -> Self {
        let mut window = Self::on(Bus::new(Pace::Virtual).with(slave));
        window.press("Connect");
        window
    }

    /// Connected to a new PadPuls M2.
    fn m2() -> Self {
        Self::connected_to(adapter(Model::PadPulsM2, 0x1234_5678))
    }

    fn state(&self) -> &State {
        &self.harness.state().state
    }

    /// The firmware of the first slave.
    fn firmware(&self) -> Adapter {
        self.bus.with_adapter(0, |adapter| adapter.clone()).unwrap()
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn draw_until(&mut self, done: impl Fn(&State) -> bool) {
        let start = Instant::now();
        self.harness.step();
        while !done(self.state()) || !crate::input::is_delivered(&self.harness.ctx) {
            assert!(start.elapsed() < PATIENCE, "{}", self.text());
            if !done(self.state()) {
                std::thread::sleep(Duration::from_millis(5));
            }
            self.harness.step();
        }
    }

    /// Draws until all work has ended. Fails if the window then goes on repainting, if a control has no
    /// accessible name, or if the fonts lack a glyph.
    fn settle(&mut self) {
        let at_rest = |state: &State| state.is_idle() && state.work.beside == 0;
        for _ in 0..2 {
            self.draw_until(at_rest);
        }
        self.harness.run();
    }

    /// The control of that name; in a dialog, the dialog's.
    #[track_caller]
    fn control(&self, name: &str) -> Node<'_> {
        self.find(name).unwrap_or_else(|| panic!("no control is called {name:?} in:\n{}", self.text()))
    }

    fn find(&self, name: &str) -> Option<Node<'_>> {
        let is_it = |node: &Node<'_>| {
            let node = node.accesskit_node();
            node.role() != Role::Label && node.label().as_deref() == Some(name)
        };
        self.harness.root().children_recursive().filter(is_it).last()
    }

    /// Opens the view's menu, unless the control of that name is in sight.
    fn reach(&mut self, name: &str) {
        let menu = pulseconf_core::Text::new("site-more").render(self.state().language()).replace('&', "");
        if self.find(name).is_none() && self.find(&menu).is_some() {
            self.press(&menu);
        }
    }

    /// Whether the menu's item of that name is enabled.
    fn offers(&mut self, name: &str) -> bool {
        self.reach(name);
        let is_enabled = self.is_enabled(name);
        self.key(Modifiers::NONE, Key::Escape);
        is_enabled
    }

    fn is_enabled(&self, name: &str) -> bool {
        !self.control(name).accesskit_node().is_disabled()
    }

    fn value(&self, name: &str) -> String {
        self.control(name).value().unwrap_or_default()
    }

    #[track_caller]
    fn press(&mut self, name: &str) {
        self.reach(name);
        assert!(self.is_enabled(name), "{name} is disabled in:\n{}", self.text());
        self.control(name).click_accesskit();
        self.settle();
    }

    #[track_caller]
    fn fill(&mut self, name: &str, text: &str) {
        self.control(name).focus();
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.type_text(text);
    }

    #[track_caller]
    fn choose(&mut self, list: &str, option: &str) {
        self.press(list);
        self.press(option);
    }

    fn type_text(&mut self, text: &str) {
        self.harness.event(Event::Text(text.into()));
        self.settle();
    }

    fn key(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle();
    }

    /// As the desktop does for the window's close button. No frame is drawn.
    fn request_close(&mut self) {
        let viewport = self.harness.input_mut().viewports.entry(ViewportId::ROOT).or_default();
        viewport.events.push(ViewportEvent::Close);
    }

    /// Answers the question for a file with one in the test's folder.
    fn give_file(&mut self, name: &str) -> PathBuf {
        let path = self.path(name);
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.type_text(path.to_str().unwrap());
        self.key(Modifiers::NONE, Key::Enter);
        path
    }

    /// All words on the screen, a line for each label or control.
    fn text(&self) -> String {
        let nodes = self.harness.root().children_recursive().map(|node| node.accesskit_node());
        let words =
            nodes.filter(|node| node.role() != Role::TextRun).flat_map(|node| [node.label(), node.value()]);
        words.flatten().map(|words| words + "\n").collect()
    }

    /// Presses Write, and checks that the bytes of the preview went out.
    #[track_caller]
    fn write_as_previewed(&mut self) -> Vec<String> {
        let text = self.text();
        let lines = text.split_once("Write sends\n").unwrap().1.lines();
        let previewed: Vec<String> =
            lines.take_while(|line| line.starts_with("68")).map(String::from).collect();
        self.press("Write");
        self.assert_shows("Written, read back and verified.");
        let logged = self.logged();
        assert!(
            !previewed.is_empty() && previewed.iter().all(|bytes| logged.contains(bytes)),
            "{text}{logged:#?}"
        );
        previewed
    }

    fn logged(&self) -> Vec<String> {
        self.state().log.iter().map(|entry| Hex(&entry.bytes).to_string()).collect()
    }

    #[track_caller]
    fn assert_hides(&self, words: &str) {
        assert!(!self.text().contains(words), "{words:?} is in:\n{}", self.text());
    }

    #[track_caller]
    fn assert_shows(&self, words: &str) {
        assert!(self.text().contains(words), "{words:?} is not in:\n{}", self.text());
    }
}
