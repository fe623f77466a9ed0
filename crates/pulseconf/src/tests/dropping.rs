//! Files that are dropped on the window.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use eframe::egui::DroppedFile;
use pulseconf_core::backup::Backup;

use super::Window;
use crate::state::dialog::Dialog;
use crate::state::tab::Tab;

#[derive(Debug)]
struct Dropped(PathBuf);

impl DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|cause| cause.to_string())
    }
}

impl Window {
    fn drop_files(&mut self, names: &[&str]) {
        for name in names {
            let file = Arc::new(Dropped(self.path(name)));
            self.harness.input_mut().dropped_files.push(file);
        }
        self.settle();
    }
}

#[test]
fn content_decides_where_a_file_goes_and_edits_stay() {
    let mut window = Window::m2();
    let device = &window.state().device.opened.as_ref().unwrap().device;
    Backup::of(device).unwrap().save(&window.path("backup.csv")).unwrap();
    fs::write(window.path("plan.ron"), "address,primary\n12345678,99").unwrap();
    window.burst("ctrl+E");
    fs::rename(window.give_file("log.txt"), window.path("log.csv")).unwrap();
    window.fill("Primary address", "17");

    window.drop_files(&["log.csv"]);
    assert_eq!(window.state().tab(), Tab::Console);
    window.assert_shows("log.csv holds");
    assert!(window.value("Explain").starts_with("Line ") && !window.is_enabled("Send"), "{}", window.text());

    window.drop_files(&["backup.csv"]);
    window.drop_files(&["plan.ron"]);
    window.assert_shows("drop it again");
    assert!(matches!(window.state().dialog, Some(Dialog::Restore(..))));
    window.press("Cancel");

    window.drop_files(&["plan.ron"]);
    assert_eq!(window.state().tab(), Tab::Plan);
    assert_eq!(window.state().preferences.recent_plans, [window.path("plan.ron")]);
    assert!(window.state().has_edits() && !window.has_written());
}

#[test]
fn what_cannot_be_opened_says_why() {
    let mut window = Window::demo("demo");
    let backup = include_bytes!("../../../pulseconf-core/tests/samples/backup-1.ron");
    for (name, bytes, words) in [
        ("letter.txt", &b"Dear Sir,\nthe meter is in flat E5."[..], "is no site plan, backup or log"),
        ("photo.png", include_bytes!("../../../../assets/icon/pulseconf.png"), "is no site plan"),
        ("empty", b"", "is no site plan"),
        ("cut.ron", &backup[..60], "cut.ron"),
        ("whole.ron", backup, "Connect the device"),
    ] {
        fs::write(window.path(name), bytes).unwrap();
        window.drop_files(&[name]);
        window.assert_shows(words);
    }
    window.drop_files(&["missing.csv"]);
    window.assert_shows("missing.csv");
    window.drop_files(&["empty", "cut.ron"]);
    window.assert_shows("one file at a time");
    assert!(window.state().tab() == Tab::Info && window.state().dialog.is_none());
}
