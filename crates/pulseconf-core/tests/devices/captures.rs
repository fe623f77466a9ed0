//! Real meters' answers, replayed.

use std::fs;
use std::path::{Path, PathBuf};

use mbus_proto::FrameBuf;
use mbus_sim::Meter;
use pulseconf_core::{Device, inspect};
use serde_json::json;

use crate::Bench;

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/captures")
}

fn replay(path: &Path) -> Device {
    let frame =
        FrameBuf::parse(&inspect::find_telegrams(&fs::read_to_string(path).unwrap())[0].bytes).unwrap();
    let address = if frame[5] <= 250 { frame[5] } else { 254 };
    Bench::new([Meter::replaying([frame]).into()]).read(&address.to_string())
}

#[test]
#[ignore = "needs ../shared/captures"]
fn real_padpuls_answers_fill_a_sheet() {
    let keys = [
        "input",
        "primary",
        "id",
        "medium",
        "vif",
        "counter",
        "numerator",
        "denominator",
        "clock",
        "due_date",
        "due_counter",
        "next_due_date",
        "tariff",
        "long_sampling",
        "write_protected",
    ];
    for (name, model, values) in [
        (
            "REL-Relay-Padpuls2",
            "padpuls-m2",
            json!([
                1,
                22,
                "11216301",
                3,
                0x14,
                2876081,
                1,
                1,
                null,
                "2014-12-31",
                2597382,
                "2015-12-31",
                false,
                true,
                false
            ]),
        ),
        (
            "rel_padpuls3",
            "padpuls-m2",
            json!([
                1,
                1,
                "01030101",
                8,
                0x6E,
                1987,
                1,
                1,
                "2000-12-31T10:41",
                "2000-12-31",
                1302,
                "2001-12-31",
                false,
                true,
                false
            ]),
        ),
        (
            "rel_padpuls2",
            "padpuls-m4",
            json!([
                4,
                4,
                "00000004",
                0,
                0x00,
                0,
                1,
                1,
                "2001-09-20T13:16",
                "2000-12-31",
                0,
                "2001-12-31",
                false,
                true,
                false
            ]),
        ),
    ] {
        let device = json!(replay(&folder().join(format!("{name}.hex"))));
        assert_eq!(
            (&device["model"], json!(keys.map(|key| &device["inputs"][0][key]))),
            (&json!(model), values),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs ../shared/adapters"]
fn each_real_adapter_gives_its_sheet() {
    let keys =
        ["input", "id", "medium", "vif", "counter", "numerator", "denominator", "long_answer", "unreadable"];
    let mut sheets: Vec<_> = fs::read_dir(folder().join("../adapters"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().unwrap_or_default() == "hex")
        .map(|path| (path.file_stem().unwrap().to_string_lossy().into_owned(), json!(replay(&path))))
        .collect();
    sheets.sort_by(|one, other| one.0.cmp(&other.0));
    for (name, device) in &sheets {
        assert!(name.starts_with(device["model"].as_str().unwrap()), "{name}");
    }
    for (name, values) in [
        ("izar-port-input-2", json!([2, "12345678", 7, 0x16, 0, 1, 1, null, []])),
        ("padpuls-m1-08", json!([1, "12345678", 3, 0x15, 558861, 1, 1, null, []])),
        ("padpuls-m1-09", json!([1, "12345678", 3, 0x16, 1024573, 1, 1, null, []])),
        ("padpuls-m2-42-new-port-1", json!([1, "12345601", 0, 0, 0, 1, 1, false, []])),
        ("padpuls-m2-42-new-port-2", json!([2, "12345602", 0, 0, 0, 1, 1, false, []])),
    ] {
        let (_, device) = sheets.iter().find(|(file, _)| file == name).unwrap();
        assert_eq!(json!(keys.map(|key| &device["inputs"][0][key])), values, "{name}");
    }
}

#[test]
#[ignore = "needs ../shared/captures"]
fn no_other_meter_is_taken_for_an_adapter() {
    let files = fs::read_dir(folder()).unwrap().map(|entry| entry.unwrap().path());
    let is_other = |path: &PathBuf| {
        path.extension().unwrap_or_default() == "hex"
            && !path.to_string_lossy().to_lowercase().contains("padpuls")
    };
    let models: Vec<_> = files.filter(is_other).map(|path| replay(&path).model.name).collect();
    assert!(models.len() > 40 && models.iter().all(|model| *model == "generic"), "{models:?}");
}
