//! What is remembered between starts.

use std::fs;
use std::path::PathBuf;

use eframe::egui::{Key, Modifiers};
use mbus_sim::{Bus, Pace};
use pulseconf_core::Language;
use tempfile::TempDir;

use super::Window;
use crate::preferences::{Look, Preferences, WindowSize};

fn started_with(settings: &[u8]) -> Window {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("settings.ron"), settings).unwrap();
    Window::start(Bus::new(Pace::Virtual), Language::English, folder)
}

#[test]
fn settings_outlive_the_window() {
    let mut window = Window::m2();
    window.choose("Baud", "300");
    window.key(Modifiers::COMMAND, Key::Comma);
    window.choose("Language", "Deutsch");
    let window = Window::start(window.bus, Language::English, window.folder);
    window.assert_shows("Verbinden");
    assert_eq!((window.value("Port"), window.value("Baud")), ("demo".into(), "300".into()));
}

#[test]
fn format_1_opens_whole() {
    let window = started_with(include_bytes!("samples/settings-1.ron"));
    let stored = &window.state().preferences;
    assert_eq!((&*stored.port, stored.baud, stored.optical.as_deref()), ("COM12", Some(300), Some("zvei")));
    assert_eq!((stored.automatic_readout, stored.extra_wait_ms, stored.retries), (false, 250, 1));
    assert_eq!((stored.language, stored.look), (Some(Language::German), Look::Dark));
    assert_eq!((&*stored.site, &*stored.technician), ("Mühlenweg 4", "Team 2"));
}

#[test]
fn a_file_that_cannot_be_used_is_set_aside_with_a_message() {
    for settings in [&b"(format: 1, port: \"COM"[..], b"\xFF\x00\x01", b"(format: 2)"] {
        let window = started_with(settings);
        window.assert_shows("settings.damaged-1.ron");
        assert_eq!(fs::read(window.path("settings.damaged-1.ron")).unwrap(), settings);
    }
}

#[test]
fn the_size_and_what_was_used_last_open_whole() {
    let mut window = started_with(include_bytes!("samples/settings-1-recent.ron"));
    let stored = &window.state().preferences;
    assert_eq!(stored.window, WindowSize { width: 1300, height: 800, is_maximized: true });
    assert_eq!(stored.recent_plans, [PathBuf::from("C:\\Anlagen\\Mühlenweg 4.xlsx")]);
    window.choose("Known ports", "COM7 – used before");
    assert_eq!(window.value("Port"), "COM7");
}

#[test]
fn the_size_and_the_ports_that_worked_are_stored() {
    let mut window = Window::m2();
    window.fill("Port", "demo:nothing");
    window.press("Connect");
    window.harness.set_size([900.0, 560.0].into());
    window.draw_until(|state| state.preferences.window.width == 900);
    window.settle();
    let path = window.path("settings.ron");
    assert_eq!(WindowSize::stored(&path), WindowSize { width: 900, height: 560, is_maximized: false });
    assert_eq!(Preferences::load(&path).unwrap().recent_ports, ["demo"]);
}

#[test]
fn a_window_that_is_too_large_for_its_screen_is_fitted_to_it_at_the_start() {
    use eframe::egui::{Context, RawInput, Rect, ViewportCommand, ViewportId, vec2};
    let fitted = |screen| {
        let mut input = RawInput {
            screen_rect: Some(Rect::from_min_size(Default::default(), vec2(1180.0, 720.0))),
            ..Default::default()
        };
        input.viewports.entry(ViewportId::ROOT).or_default().monitor_size = Some(screen);
        let mut watch = crate::window_size::SizeWatch::default();
        let mut output =
            Context::default().run_ui(input, |ui| _ = watch.observe(ui.ctx(), &mut Default::default()));
        output.textures_delta.clear();
        let commands = &output.viewport_output[&ViewportId::ROOT].commands;
        commands
            .iter()
            .find_map(|it| if let ViewportCommand::InnerSize(size) = it { Some(*size) } else { None })
    };
    assert_eq!([vec2(1280.0, 720.0), vec2(1920.0, 1080.0)].map(fitted), [Some(vec2(1180.0, 630.0)), None]);
}
