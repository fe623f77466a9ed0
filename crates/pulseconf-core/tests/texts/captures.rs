//! Real meters' telegrams, against libmbus's reading of them.

use std::fs;
use std::path::Path;

use pulseconf_core::encoding;
use pulseconf_core::inspect::{RecordView, Telegram, explain, find_telegrams};
use roxmltree::{Document, Node};

const CAPTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/captures");

/// Where the standard overrules libmbus: the file, its records, and our reading of each.
const DIFFERENCES: &[(&str, &[usize], &str)] = &[
    // Day and month 0 name no day, and the top bit of a type F minute flags the time as invalid.
    ("ACW_Itron-BM-plus-m", &[2], INVALID_DATE),
    ("siemens_water", &[3], INVALID_DATE),
    ("REL-Relay-Padpuls2", &[1], INVALID_DATE),
    // The year 127 stands for every year, not for 2027.
    ("landis+gyr_ultraheat_t230", &[32], "every year on 01-01"),
    // In type A, digits above 9 signal an error, except for a leading F.
    ("ELS_Elster-F96-Plus", &[4], "error digits instead of a number: DD DD EB BD"),
    ("ELS_Elster-F96-Plus", &[5], "error digits instead of a number: DD EB BD"),
    ("abb_f95", &[2], "error digits instead of a number: DD EB B4 DD"),
    ("abb_f95", &[3], "error digits instead of a number: EB B4 DD"),
    // VIFEs 50 and 58 make the data the duration of a limit's violation.
    ("SEN_Pollustat", &[12], "11582321 s"),
    ("SEN_Pollustat", &[13], "756 s"),
    // VIFE 6F makes the data the date of a maximum.
    ("landis+gyr_ultraheat_t230", &[19, 20], INVALID_DATE),
    ("landis+gyr_ultraheat_t230", &[21], "2011-08-26 20:50"),
    ("landis+gyr_ultraheat_t230", &[22], "2011-08-09 11:43"),
    // The fixed structure's units 05 and 29 are kWh and l, and 3E repeats the first counter's unit.
    // libmbus does not convert them to base units.
    ("sen_pollusonic_2", &[0], "6531 kWh"),
    ("sen_pollusonic_2", &[1], "0.069 m³"),
    ("manual_frame2", &[0], "0.001 m³"),
    ("manual_frame2", &[1], "0.135 m³"),
];
const INVALID_DATE: &str = "not set, or not a valid date";

fn child<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.children().find(|child| child.has_tag_name(name)).map(|child| child.text().unwrap_or_default())
}

fn same_value(ours: &str, theirs: &str) -> bool {
    match (ours.parse::<f64>(), theirs.parse::<f64>()) {
        // libmbus prints six places, also those that a 32-bit real does not have.
        (Ok(a), Ok(b)) => (a - b).abs() < 1e-6 || b.fract() != 0.0 && (a / b - 1.0).abs() < 1e-7,
        _ => [ours.to_owned(), format!("{ours}Z"), format!("{ours}:00Z")].iter().any(|ours| ours == theirs),
    }
}

fn agrees(ours: &RecordView, theirs: Node<'_, '_>) -> bool {
    let field = |name| child(theirs, name);
    let number = |name| field(name).map_or(0, |digits| digits.parse().unwrap());
    let function = match field("Function").unwrap() {
        "Maximum value" => "maximum",
        "Minimum value" => "minimum",
        "Value during error state" => "error",
        _ => "instantaneous",
    };
    let unit = match field("Unit").unwrap_or_default() {
        _ if ours.quantity == "plain text" => field("Quantity").unwrap(),
        "-" | "Reserved" | "Units for H.C.A." => "",
        unit => unit,
    };
    (ours.function, ours.storage, ours.tariff.into(), ours.subunit.into())
        == (function, number("StorageNumber"), number("Tariff"), number("Device"))
        && ours.unit == unit.replace("^3", "³")
        && ours.value.as_ref().is_some_and(|value| same_value(value, field("Value").unwrap()))
}

/// Checks frame and header, and returns the records that disagree.
fn differences(path: &Path) -> Vec<(usize, String)> {
    let read = |path: &Path| encoding::decode(&fs::read(path).unwrap());
    let [found] = &find_telegrams(&read(path))[..] else { panic!("{path:?} is not one frame") };
    let telegram = Telegram::new(&found.bytes);
    assert_eq!(telegram.problem(), None, "{path:?}");
    assert_eq!(explain(&found.bytes).last().unwrap().range.end, found.bytes.len(), "{path:?}");

    let xml = read(&path.with_extension("norm.xml"));
    let reference = Document::parse(&xml).unwrap();
    let all = |name| reference.descendants().filter(move |node: &Node<'_, '_>| node.has_tag_name(name));
    let (json, slave) = (serde_json::to_value(&telegram).unwrap(), all("SlaveInformation").next().unwrap());
    assert_eq!(json["id"], format!("{:0>8}", child(slave, "Id").unwrap()), "{path:?}");
    assert_eq!(json["manufacturer"].as_str(), child(slave, "Manufacturer"), "{path:?}");
    assert_eq!(json["version"].as_u64(), child(slave, "Version").map(|it| it.parse().unwrap()), "{path:?}");
    assert_eq!(telegram.records().len(), all("DataRecord").count(), "{path:?}");

    let pairs = telegram.records().iter().zip(all("DataRecord")).enumerate();
    let differing = pairs.filter(|(_, (ours, theirs))| !agrees(ours, *theirs));
    differing.map(|(index, (ours, _))| (index, ours.reading().to_string())).collect()
}

#[test]
#[ignore = "needs the captures in ../shared"]
fn every_capture_decodes_whole_and_differs_only_where_listed() {
    let mut ours = Vec::new();
    for path in fs::read_dir(CAPTURES).unwrap().map(|entry| entry.unwrap().path()) {
        if let Some(name) = path.file_name().unwrap().to_str().unwrap().strip_suffix(".hex") {
            ours.extend(
                differences(&path).into_iter().map(|(index, words)| format!("{name} {index}: {words}")),
            );
        }
    }
    let mut listed = Vec::new();
    for (name, records, words) in DIFFERENCES {
        listed.extend(records.iter().map(|index| format!("{name} {index}: {words}")));
    }
    ours.sort();
    listed.sort();
    assert_eq!(ours, listed);
}
