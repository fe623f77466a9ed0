//! The guide behind Help.

use eframe::egui::accesskit::Role;
use eframe::egui::{Key, Modifiers};
use egui_kittest::kittest::NodeT;
use mbus_sim::{Bus, Pace};
use pulseconf_core::{Language, Text};
use tempfile::TempDir;

use super::Window;
use crate::manual::{self, Block, Place, Span, Style};

fn reading(language: Language) -> Window {
    let mut window = Window::start(Bus::new(Pace::Virtual), language, TempDir::new().unwrap());
    window.key(Modifiers::NONE, Key::F1);
    window.press(&Text::new("guide").render(language).replace('&', ""));
    window
}

fn spans(block: &Block) -> Vec<&Span> {
    match block {
        Block::Paragraph(spans) | Block::Item(_, spans) => spans.iter().collect(),
        Block::Table(rows) => rows.iter().flatten().flatten().collect(),
        _ => Vec::new(),
    }
}

fn blocks(place: Place) -> impl Iterator<Item = &'static Block> {
    place.sections().iter().flat_map(|section| &section.blocks)
}

#[test]
fn every_section_is_shown_with_its_pictures_in_the_windows_language() {
    for (language, folder) in [(Language::English, "images"), (Language::German, "images/de")] {
        let mut window = reading(language);
        for section in Place::guide(language).sections() {
            window.press(&section.title);
            let text = window.text();
            assert!(section.blocks.iter().flat_map(spans).all(|span| text.contains(&span.words)), "{text}");
            for block in &section.blocks {
                let Block::Picture { path, description } = block else { continue };
                assert_eq!(path.rsplit_once('/').unwrap().0, folder);
                assert_eq!(window.control(description).accesskit_node().role(), Role::Image);
            }
        }
    }
}

#[test]
fn a_link_is_followed_and_the_place_is_kept() {
    let mut window = reading(Language::English);
    window.press("Finish");
    window.press("backups");
    window.assert_shows("Commissioning report");
    window.key(Modifiers::NONE, Key::Escape);
    window.key(Modifiers::NONE, Key::F1);
    window.key(Modifiers::ALT, Key::G);
    window.press("Back");
    window.assert_shows("Lock a PadPuls");
}

#[test]
fn every_technicians_page_that_a_link_leads_to_is_built_in() {
    let mut places = Language::ALL.map(Place::guide).to_vec();
    for index in 0.. {
        let Some(place) = places.get(index) else { break };
        for block in blocks(*place) {
            if let Block::Picture { path, .. } = block {
                assert!(manual::picture(path).is_some(), "{path}");
            }
            for span in spans(block) {
                let Style::Link(target) = &span.style else { continue };
                assert_eq!(Place::of(target).is_some(), target.starts_with("technician/"), "{target}");
                let page = Place::of(target).map(|place| place.with_section(0));
                places.extend(page.filter(|page| !places.contains(page)));
            }
        }
    }
    assert!(places.len() > 12, "{places:?}");
}

#[test]
fn the_german_guide_has_all_that_the_english_one_has() {
    let outline = |language| blocks(Place::guide(language)).map(std::mem::discriminant).collect::<Vec<_>>();
    assert_eq!(outline(Language::German), outline(Language::English));
}

#[test]
fn the_guides_call_each_control_what_the_window_calls_it() {
    let locales = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../assets/locales");
    for language in Language::ALL {
        let files = std::fs::read_dir(locales.join(language.code())).unwrap();
        let messages: String =
            files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
        let messages = messages.replace(['&', '…'], "").replace('’', "'");
        let is_name = |span: &&Span| matches!(span.style, Style::Bold) && !span.words.ends_with(':');
        let names =
            blocks(Place::guide(language)).flat_map(spans).filter(is_name).map(|span| span.words.trim());
        let is_known = |name: &&str| messages.contains(&format!("= {name}"));
        assert_eq!(names.filter(|name| !is_known(name)).collect::<Vec<_>>(), [""; 0]);
    }
}
