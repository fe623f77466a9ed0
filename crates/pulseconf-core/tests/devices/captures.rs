//! Real meters' answers, replayed.

use std::fs;
use std::path::{Path, PathBuf};

use mbus_proto::FrameBuf;
use mbus_sim::Meter;
use pulseconf_core::plan::{Plan, Roster};
use pulseconf_core::{Device, inspect};
use serde_json::json;

use crate::Bench;

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/captures")
}

/// Where our rows rightly differ from the counts that libmbus reads.
const DIFFERENCES: &[&str] = &[
    // A second volume with VIFE 7F, whose meaning only the maker knows.
    "itron_cyble_m-bus_v1.4_cold_water: libmbus has 0/0 0 m^3",
    "itron_cyble_m-bus_v1.4_gas: libmbus has 0/0 0 m^3",
    // libmbus names no quantity in the fixed structure.
    "manual_frame2: we have total 0.001 m³",
    "sen_pollusonic_2: we have total 6531 kWh",
    // The heat meter's own volume once more.
    "svm_f22_telegram1: libmbus has 1/0 640.581 m^3",
];

/// A bus with the captured meter, and its address.
fn bench(path: &Path) -> (Bench, u8) {
    let frame =
        FrameBuf::parse(&inspect::find_telegrams(&fs::read_to_string(path).unwrap())[0].bytes).unwrap();
    let address = if frame[5] <= 250 { frame[5] } else { 254 };
    (Bench::new([Meter::replaying([frame]).into()]), address)
}

fn replay(path: &Path) -> Device {
    let (mut bench, address) = bench(path);
    bench.read(&address.to_string())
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
    let model = |device: pulseconf_core::Device| device.fits().first().unwrap_or(&device.model).name;
    let models: Vec<_> = files.filter(is_other).map(|path| model(replay(&path))).collect();
    assert!(models.len() > 40 && models.iter().all(|model| *model == "generic"), "{models:?}");
}

/// The present counts that libmbus reads in a capture: subunit, tariff, and the value in its base unit.
fn counts_of_libmbus(path: &Path) -> Vec<(u32, u32, String, f64)> {
    let xml = pulseconf_core::encoding::decode(&fs::read(path.with_extension("norm.xml")).unwrap());
    let reference = roxmltree::Document::parse(&xml).unwrap();
    let is_heat =
        xml.contains("<Medium>Heat: ") || xml.contains("<Medium>Cooling") || xml.contains("<Medium>Heat /");
    let count = |record: roxmltree::Node<'_, '_>| {
        let field = |name| record.children().find(|child| child.has_tag_name(name)).and_then(|it| it.text());
        let number = |name| field(name).map_or(0, |digits: &str| digits.parse::<u32>().unwrap());
        let unit = match field("Quantity")? {
            "Volume" | "Mass" if is_heat && number("Device") == 0 => return None,
            "Energy" | "Volume" | "Mass" | "H.C.A." => field("Unit")?,
            _ => return None,
        };
        let is_present = field("Function")? == "Instantaneous value" && number("StorageNumber") == 0;
        is_present.then(|| {
            (number("Device"), number("Tariff"), unit.into(), field("Value").unwrap().parse().unwrap())
        })
    };
    reference.descendants().filter(|node| node.has_tag_name("DataRecord")).filter_map(count).collect()
}

#[test]
#[ignore = "needs ../shared/captures"]
fn the_billing_sheet_has_each_count_that_libmbus_reads_and_no_other() {
    let (mut differences, mut rows) = (Vec::new(), 0);
    let paths = fs::read_dir(folder()).unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.extension().is_some_and(|ending| ending == "hex")) {
        let (mut bench, address) = bench(&path);
        let roster =
            Roster::of_plan(Plan::parse(format!("address\n{address}").as_bytes()).unwrap(), None).unwrap();
        let mut theirs = counts_of_libmbus(&path);
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        for reading in roster.read(&mut bench.session, false, |_| {}).unwrap().readings() {
            let Some(value) = &reading.value else { continue };
            let register = reading.register.map(|name| name.to_string()).unwrap_or_default();
            let number = |word| {
                register.split(", ").find_map(|it| it.strip_prefix(word)).map_or(0, |it| it.parse().unwrap())
            };
            let (unit, factor) = match reading.unit.as_str() {
                "kWh" => ("Wh", 1e3),
                "MWh" => ("Wh", 1e6),
                "MJ" => ("J", 1e6),
                "GJ" => ("J", 1e9),
                "m³" => ("m^3", 1.0),
                "HCA" => ("Units for H.C.A.", 1.0),
                other => (other, 1.0),
            };
            let ours = value.parse::<f64>().unwrap() * factor;
            let at = theirs.iter().position(|it| {
                (it.0, it.1, it.2.as_str()) == (number("subunit "), number("tariff "), unit)
                    && (it.3 - ours).abs() <= 1e-6 + ours * 1e-7
            });
            match at {
                Some(at) => drop(theirs.remove(at)),
                None => differences.push(format!("{name}: we have {register} {value} {}", reading.unit)),
            }
            rows += 1;
        }
        let missed =
            |(subunit, tariff, unit, value)| format!("{name}: libmbus has {subunit}/{tariff} {value} {unit}");
        differences.extend(theirs.into_iter().map(missed));
    }
    differences.sort();
    assert_eq!(differences, DIFFERENCES, "{differences:#?}");
    assert!(rows > 80, "{rows}");
}
