//! The two message catalogues agree with each other and with the code.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use pulseconf_core::{Field, Language, Text};

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

fn read(folders: &[&str]) -> String {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    folders
        .iter()
        .flat_map(|folder| files(&root.join(folder)))
        .map(|path| fs::read_to_string(path).unwrap())
        .collect()
}

/// Each message's id and the variables that it uses.
fn catalogue(language: Language) -> BTreeMap<String, BTreeSet<String>> {
    let (mut messages, mut id) = (BTreeMap::new(), String::new());
    for line in
        read(&[&format!("assets/locales/{}", language.code())]).lines().filter(|line| !line.starts_with('#'))
    {
        if line.starts_with(char::is_alphabetic) {
            id = line.split_once(" =").unwrap().0.to_owned();
            assert!(messages.insert(id.clone(), BTreeSet::new()).is_none(), "{id} is there twice");
        }
        let name = |rest: &str| {
            rest.chars().take_while(|letter| letter.is_alphanumeric() || *letter == '_').collect()
        };
        messages
            .entry(id.clone())
            .and_modify(|variables| variables.extend(line.split('$').skip(1).map(name)));
    }
    messages
}

fn source() -> String {
    read(&["crates/pulseconf-core/src", "crates/pulseconf-cli/src", "crates/pulseconf/src"])
        + include_str!("../../../../assets/report.html")
}

#[test]
fn both_languages_have_every_message_with_the_same_variables() {
    let [english, german] = Language::ALL.map(catalogue);
    let differing: Vec<_> =
        english.keys().chain(german.keys()).filter(|id| english.get(*id) != german.get(*id)).collect();
    assert_eq!(differing, [""; 0]);
    for (id, language) in english.keys().flat_map(|id| Language::ALL.map(|language| (id, language))) {
        assert!(!Text::new(id.clone()).render(language).is_empty(), "{id}");
    }
}

#[test]
fn every_message_that_the_code_names_exists() {
    let (source, messages) = (source(), catalogue(Language::English));
    let named = |call: &str| -> Vec<String> {
        let literal = |rest: &str| Some(rest.trim_start().strip_prefix('"')?.split_once('"')?.0.to_owned());
        source.replace("include_str!", "").split(call).skip(1).filter_map(literal).collect()
    };
    let tips =
        ["Control::new(", "Control::labelled(", ".answer("].into_iter().flat_map(named).map(|id| id + "-tip");
    let fields = Field::ALL.iter().map(|field| format!("setting-{}", field.name()));
    let ids: Vec<_> = ["text!(", "tr!(", "Control::new(", ".answer("]
        .into_iter()
        .flat_map(named)
        .chain(tips)
        .chain(fields)
        .collect();
    assert!(ids.len() > 500);
    assert_eq!(ids.iter().filter(|id| !messages.contains_key(*id)).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn every_message_is_used() {
    let source = source();
    // What follows each quote, up to the next one or with the first brace.
    let literals: BTreeSet<_> =
        source.split('"').filter_map(|rest| rest.split_inclusive('{').next()).collect();
    let is_used = |id: &str| {
        let is_computed = |(at, _)| literals.contains(format!("{}-{{", &id[..at]).as_str());
        literals.contains(id.trim_end_matches("-tip")) || id.match_indices('-').any(is_computed)
    };
    assert_eq!(
        catalogue(Language::English).into_keys().filter(|id| !is_used(id)).collect::<Vec<_>>(),
        [""; 0]
    );
}

#[test]
fn no_german_message_spells_out_an_english_column() {
    let german = read(&["assets/locales/de"]);
    let said = german.lines().map(|line| line.split_once(" =").map_or(line, |(_, words)| words));
    let is_apart = |letter: char| !letter.is_alphanumeric() && !"_$-.".contains(letter);
    let words: BTreeSet<_> = said.flat_map(|words| words.split(is_apart)).collect();
    let english = pulseconf_core::plan::columns(Language::German).filter(|(name, header)| name != header);
    assert_eq!(english.filter(|(name, _)| words.contains(name)).collect::<Vec<_>>(), []);
}
