//! A building's folder: what it takes over from a journal, and how its history is merged and read.

use std::fs;
use std::path::{Path, PathBuf};

use mbus_proto::Address;
use mbus_sim::Model;
use pulseconf_core::internal::{Folder, NewList, NewSite};
use pulseconf_core::journal::Journal;
use pulseconf_core::plan::Plan;
use pulseconf_core::{Session, Value, Verify, parse_address};
use serde_json::{Value as Json, json};

use super::{Site, adapter_at};

const LIST: &str = "address,id,pulse_value,reading,meter_number\n1,00000077,10 l,45.12 m³,A-1\n";

fn building(id: u32) -> Site {
    Site::new([adapter_at(Model::PadPulsM2, id, &[1, 2])])
}

fn journal(laptop: &Site) -> Journal {
    Journal::in_folder(laptop.laptop.path())
}

fn save(laptop: &Site, name: &str, list: &str) -> PathBuf {
    let path = laptop.laptop.path().join(name);
    fs::write(&path, list).unwrap();
    path
}

fn make(laptop: &Site, name: &str, list: &Path) -> Folder {
    let plan = Plan::load(list).unwrap();
    let new = NewSite { name: None, port: Some("COM3"), baud: None, list: NewList::File(list, &plan) };
    Folder::create(&laptop.laptop.path().join(name), &new, &journal(laptop)).unwrap()
}

/// Copies `folder` over the one on `laptop`, and opens it there.
fn copy(folder: &Folder, laptop: &Site) -> Folder {
    let target = laptop.laptop.path().join("copy");
    for part in ["", "history"] {
        fs::create_dir_all(target.join(part)).unwrap();
        for file in fs::read_dir(folder.path().join(part)).unwrap().flatten().filter(|it| it.path().is_file())
        {
            fs::copy(file.path(), target.join(part).join(file.file_name())).unwrap();
        }
    }
    Folder::open(&target, &journal(laptop)).unwrap()
}

fn apply(site: &Site, journal: &Journal, list: &Path) -> Vec<&'static str> {
    let mut session = Session::new(site.bus.link(), "COM3", journal.clone());
    let survey = Plan::load(list).unwrap().survey(&mut session, None, |_, _| {}).unwrap();
    survey.apply(&mut session, |_, _, _| {}).unwrap().iter().map(|item| item.state.name()).collect()
}

fn set_count(site: &Site, port: &str, journal: &Journal, count: u64) {
    let mut session = Session::new(site.bus.link(), port, journal.clone());
    let device = session.read(parse_address("1").unwrap(), None).unwrap();
    session.write(&device, 1, &[Value::Counter(count)].into_iter().collect(), Verify::Always).unwrap();
}

/// The counts that the history has set, oldest first.
fn counts(folder: &Folder) -> Vec<u64> {
    let events = folder.events(Address::Any).unwrap().events;
    events.iter().filter_map(|event| json!(event)["change"]["counter"].as_u64()).collect()
}

fn warnings(journal: &Journal) -> Vec<String> {
    Folder::warnings(journal).iter().map(ToString::to_string).collect()
}

fn history_files(folder: &Folder) -> Vec<PathBuf> {
    fs::read_dir(folder.path().join("history")).unwrap().map(|file| file.unwrap().path()).collect()
}

#[test]
fn a_copy_knows_on_another_laptop_that_a_row_is_done() {
    let site = building(1001);
    let folder = make(&site, "mill", &save(&site, "office.csv", LIST));
    assert_eq!(apply(&site, folder.journal(), &folder.list().unwrap()), ["verified"]);
    set_count(&site, "COM3", folder.journal(), 9000);

    assert_eq!(journal(&site).read().unwrap().entries.len(), 2);
    assert_eq!(counts(&folder).last(), Some(&9000));
    let other = site.on_another_laptop();
    let (copied, before) = (copy(&folder, &other), site.inputs());
    assert_eq!(counts(&copied), counts(&folder));
    let states = apply(&site, copied.journal(), &copied.list().unwrap());
    assert_eq!(states, apply(&site, folder.journal(), &folder.list().unwrap()));
    assert_eq!(site.inputs(), before);
}

#[test]
fn a_new_folder_takes_its_own_past_and_not_that_of_a_building_with_the_same_ids() {
    // The second pair of buildings has the same IDs even before the lists are applied.
    for other_id in [2001, 1001] {
        let (ours, theirs) = (building(1001), building(other_id));
        let list = save(&ours, "ours.csv", LIST);
        let their_list = save(&ours, "theirs.csv", &LIST.replace("45.12 m³,A-1", "800.00 m³,B-1"));
        apply(&ours, &journal(&ours), &list);
        apply(&theirs, &journal(&ours), &their_list);
        let count = |site: &Site| site.read("1").inputs[0].settings.counter.unwrap();
        let (own_start, their_start) = (count(&ours), count(&theirs));
        set_count(&theirs, "COM3", &journal(&ours), their_start + 5);
        set_count(&ours, "COM3", &journal(&ours), own_start + 7);

        let folder = make(&ours, "mill", &list);
        assert_eq!(counts(&folder), [own_start, own_start + 7]);
        assert_eq!(counts(&make(&ours, "quay", &their_list)), [their_start, their_start + 5]);
        let history = fs::read_to_string(&history_files(&folder)[0]).unwrap();
        assert!(history.contains("\"file\":\"site:") && !history.contains("ours.csv"));

        // Opening it again adds only what is new.
        set_count(&ours, "COM3", &journal(&ours), own_start + 9);
        let folder = Folder::open(folder.path(), &journal(&ours)).unwrap();
        assert_eq!(counts(&folder), [own_start, own_start + 7, own_start + 9]);
    }
}

#[test]
fn a_list_that_is_yet_to_give_an_id_takes_nothing_of_the_building_that_has_it() {
    let theirs = building(2001);
    apply(&theirs, &journal(&theirs), &save(&theirs, "theirs.csv", &LIST.replace("A-1", "B-1")));
    assert!(counts(&make(&theirs, "mill", &save(&theirs, "ours.csv", LIST))).is_empty());
}

#[test]
fn work_on_a_demo_stays_out_of_a_real_site() {
    let site = building(1001);
    let folder = make(&site, "mill", &save(&site, "office.csv", "address\n00001001\n"));
    set_count(&site, "demo", folder.journal(), 5);
    assert!(history_files(&Folder::open(folder.path(), &journal(&site)).unwrap()).is_empty());
    assert_eq!(journal(&site).read().unwrap().entries.len(), 1);
}

#[test]
fn a_laptop_whose_clock_is_behind_keeps_its_place_in_the_history() {
    let (site, other) = (building(1001), building(1001));
    let folder = make(&site, "mill", &save(&site, "office.csv", LIST));
    set_count(&site, "COM3", folder.journal(), 100);
    let copied = copy(&folder, &other);
    set_count(&site, "COM3", copied.journal(), 200);
    let is_new = |file: &PathBuf| !folder.path().join("history").join(file.file_name().unwrap()).exists();
    let file = history_files(&copied).into_iter().find(is_new).unwrap();
    let mut text = String::new();
    for line in fs::read_to_string(&file).unwrap().lines() {
        let mut line: Json = serde_json::from_str(line).unwrap();
        line["time"] = json!("2001-01-01T00:00:00Z");
        text += &format!("{line}\n");
    }
    fs::write(&file, &text).unwrap();
    fs::write(file.with_file_name("conflicted copy.jsonl"), &text).unwrap();
    assert_eq!(counts(&copied), [100, 200]);
    assert!(warnings(copied.journal()).is_empty());

    fs::remove_file(history_files(&copied).iter().find(|file| !is_new(file)).unwrap()).unwrap();
    assert!(warnings(copied.journal())[0].contains("follows a write that the history lacks"));
}

#[test]
fn two_settings_that_do_not_know_of_each_other_are_named_until_a_third_knows_both() {
    let (site, other) = (building(1001), building(1001));
    let folder = make(&site, "mill", &save(&site, "office.csv", LIST));
    let copied = copy(&folder, &other);
    set_count(&site, "COM3", folder.journal(), 100);
    set_count(&site, "COM3", copied.journal(), 200);
    let merged = copy(&folder, &other);
    let told = warnings(merged.journal());
    assert!(told.len() == 1 && told[0].contains("ID 00001001 was set from two copies"), "{told:?}");
    set_count(&site, "COM3", merged.journal(), 300);
    assert!(warnings(merged.journal()).is_empty());
}

#[test]
fn zeroed_lines_are_named_and_a_torn_line_is_not() {
    let site = building(1001);
    let (list, laptop) = (save(&site, "office.csv", LIST), journal(&site));
    let folder = make(&site, "mill", &list);
    for count in 1..6 {
        set_count(&site, "COM3", folder.journal(), count);
    }
    let history = history_files(&folder).remove(0);
    for (file, journal) in [(history.as_path(), folder.journal()), (laptop.path(), &laptop)] {
        let whole = fs::read(file).unwrap();
        fs::write(file, &whole[..whole.len() - 40]).unwrap();
        apply(&site, journal, &list);
        assert_eq!(warnings(journal), [""; 0]);

        let mut zeroed = whole.clone();
        zeroed[100..4196].fill(0);
        fs::write(file, zeroed).unwrap();
        apply(&site, journal, &list);
        let told = warnings(journal);
        assert!(told[0].starts_with("Line") && told[0].contains(file.to_str().unwrap()), "{told:?}");
    }
}

#[test]
fn the_sample_of_the_first_format_is_read() {
    let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/site-1");
    let folder = Folder::open(&sample, &journal(&building(1001))).unwrap();
    assert_eq!((folder.name(), folder.port()), ("Mill Lane 4", Some("COM3")));
    let history = folder.events(parse_address("00000077").unwrap()).unwrap();
    let kinds: Vec<Json> = history.events.iter().map(|event| json!(event)["kind"].clone()).collect();
    assert_eq!(kinds, ["operation", "reading"]);
    assert!(history.damage.is_empty());
}

/// A building whose input was started by `LIST` on its laptop, and has counted since.
fn started() -> (Site, PathBuf) {
    let site = building(1001);
    let list = save(&site, "first.csv", LIST);
    assert_eq!(apply(&site, &journal(&site), &list), ["verified"]);
    site.pulse(0, 0, 3322);
    (site, list)
}

fn corrected() -> String {
    LIST.replace("45.12", "145.12")
}

#[test]
fn a_corrected_start_is_doubtful_from_whichever_file_it_comes() {
    let (site, _) = started();
    let newer = save(&site, "newer.csv", &corrected());
    let folder = make(&site, "site", &newer);
    for list in [folder.list().unwrap(), newer] {
        assert_eq!(apply(&site, folder.journal(), &list), ["counter-left"]);
    }
}

#[test]
fn a_folder_keeps_what_the_column_written_knew() {
    let site = building(1001);
    let built = site.as_built(LIST);
    site.pulse(0, 0, 3322);
    let other = site.on_another_laptop();
    let folder = make(&other, "site", &save(&other, "built.csv", &built));
    fs::write(folder.list().unwrap(), corrected()).unwrap();
    assert_eq!(apply(&other, folder.journal(), &folder.list().unwrap()), ["counter-left"]);
}

#[test]
fn a_folder_remembers_that_its_journal_was_damaged() {
    let (site, _) = started();
    let mut bytes = fs::read(journal(&site).path()).unwrap();
    bytes[100..700].fill(0);
    fs::write(journal(&site).path(), bytes).unwrap();
    let folder = make(&site, "site", &save(&site, "newer.csv", &corrected()));
    let folder = copy(&folder, &site);
    fs::write(journal(&site).path(), "").unwrap();
    assert_eq!(apply(&site, folder.journal(), &folder.list().unwrap()), ["counter-left"]);
}

#[test]
fn a_folder_remembers_what_was_said_of_its_columns() {
    let site = building(1001);
    let path = save(&site, "office.csv", "address,pulse_value,Wert\n1,10 l,45.12");
    let plan = Plan::load_with(&path, &[("Wert".into(), "reading (m³)".into())]).unwrap();
    let new = NewSite { name: None, port: Some("COM3"), baud: None, list: NewList::File(&path, &plan) };
    let folder = Folder::create(&site.laptop.path().join("site"), &new, &journal(&site)).unwrap();
    assert_eq!(apply(&site, folder.journal(), &folder.list().unwrap()), ["verified"]);
    assert!(site.inputs()[0].ends_with(" 4512"));
}

#[test]
fn an_empty_file_in_the_history_is_damage() {
    let (site, list) = started();
    let (folder, other) = (make(&site, "site", &list), site.on_another_laptop());
    history_files(&folder).iter().for_each(|file| fs::write(file, "").unwrap());
    let folder = copy(&folder, &other);
    fs::write(folder.list().unwrap(), corrected()).unwrap();
    assert_eq!(apply(&other, folder.journal(), &folder.list().unwrap()), ["counter-left"]);
    assert!(!warnings(folder.journal()).is_empty());
}
