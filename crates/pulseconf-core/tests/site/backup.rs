//! Backups, and restoring them.

use mbus_proto::{Date, DateTime, Id};
use mbus_sim::{Adapter, Model};
use pulseconf_core::backup::{Backup, Choice, Restore};
use pulseconf_core::{ErrorKind, Result, Text};

use crate::{Site, adapter, adapter_at};

const SAMPLE: &str = include_str!("../samples/backup-1.ron");

fn load(bytes: impl AsRef<[u8]>) -> Result<Backup> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    Backup::load(file.path())
}

fn with_counters() -> Choice {
    let mut choice = Choice::default();
    choice.counters = true;
    choice
}

/// Restores the sample, and returns all that the preview said.
fn restore(site: &Site, address: &str, choice: Choice) -> String {
    let restore = load(SAMPLE).unwrap().restore_to(&site.read(address), choice).unwrap();
    let results = restore.results(&restore.carry_out(&mut site.session()));
    assert!(results.iter().all(|item| item.state.is_settled()), "{results:#?}");
    Text::join(restore.items.into_iter().flat_map(|item| item.notes).chain(restore.notes), "\n").to_string()
}

#[test]
fn every_model_is_saved_and_copied_to_its_replacement() {
    for model in Model::ALL {
        let mut worn = adapter_at(*model, 500, &[7]);
        worn.preset(0, |input| input.counter = 1234).unwrap();
        let (old, new) = (Site::new([worn]), Site::new([adapter(*model, 900)]));
        let (backup, path) = (Backup::of(&old.read("254")).unwrap(), old.laptop.path().join("backup.ron"));
        backup.save(&path).unwrap();
        assert_eq!(Backup::load(&path).unwrap(), backup);

        let restore = backup.restore_to(&new.read("254"), with_counters()).unwrap();
        assert!(restore.carry_out(&mut new.session()).iter().all(|(_, result)| result.is_ok()));
        assert_eq!(new.inputs(), old.inputs());
    }
}

#[test]
fn an_id_with_letters_survives_the_file() {
    let site = Site::new([Adapter::new(Model::PadPulsM1, Id(0x1234_ABCD))]);
    let path = site.laptop.path().join("backup.ron");
    Backup::of(&site.read("254")).unwrap().save(&path).unwrap();
    assert_eq!(Backup::load(&path).unwrap().inputs()[0].1.id, Some(Id(0x1234_ABCD)));
}

#[test]
fn without_the_counters_each_input_keeps_its_reading() {
    let site = Site::new([adapter(Model::PadPulsM2, 1)]);
    site.pulse(0, 0, 770);
    let restore = load(SAMPLE).unwrap().restore_to(&site.read("254"), Choice::default()).unwrap();
    site.pulse(0, 0, 20);
    restore.carry_out(&mut site.session());
    assert_eq!(site.inputs(), ["5 00471101 14 5/2 79", "6 00471102 06 1/64 0"]);
}

#[test]
fn a_reading_that_cannot_be_kept_is_named() {
    let site = Site::new([adapter(Model::PadPulsM2, 1)]);
    site.pulse(0, 0, 777);
    assert!(restore(&site, "254", Choice::default()).contains("0.777 m³ becomes 0.77 m³"));
}

#[test]
fn the_clock_runs_on_and_the_due_date_is_the_next_one() {
    let mut new = adapter(Model::PadPulsM2, 1);
    let today = Date::new(2030, 8, 1).unwrap();
    new.set_clock(DateTime::new(today, 9, 0).unwrap());
    let site = Site::new([new]);
    restore(&site, "254", with_counters());
    let after = site.adapters().next().unwrap();
    assert_eq!((after.clock().unwrap().date(), after.next_due_date()), (today, Date::new(2031, 7, 1)));
}

#[test]
fn another_model_takes_what_fits_while_its_address_moves() {
    let site = Site::new([adapter(Model::HydroPort, 1)]);
    let notes = restore(&site, "1", with_counters());
    assert_eq!(site.inputs(), ["5 00471101 14 5/2 4510", "5 00471102 06 1/64 78346"]);
    assert!(
        notes.contains("Primary address (6) is not restored")
            && notes.contains("Long sampling (off) is not restored")
    );

    let too_fine = load(SAMPLE.replace("denominator: 64", "denominator: 256")).unwrap();
    let error = too_fine.restore_to(&site.read("5"), Choice::default()).unwrap_err();
    assert!(error.to_string().starts_with("Input 2, Divisor: HYDRO-PORT Pulse takes 1 to 127"), "{error}");
}

#[test]
fn a_new_ratio_does_not_rescale_the_reading() {
    let mut used = adapter(Model::HydroPort, 1);
    used.preset(1, |input| (input.unit, input.counter) = (mbus_proto::Unit::KILOWATT_HOUR, 640)).unwrap();
    let site = Site::new([used]);
    restore(&site, "254", Choice::default());
    assert_eq!(site.inputs()[1], "5 00471102 06 1/64 640");
}

#[test]
fn one_input_goes_where_it_is_told() {
    let site = Site::new([adapter(Model::PadPulsM1, 1)]);
    assert!(restore(&site, "254", Choice::default()).contains("Input 2 of the backup is not restored"));
    let mut choice = with_counters();
    choice.only = Some((2, 1));
    restore(&site, "254", choice);
    assert_eq!(site.inputs(), ["6 00471102 06 1/64 78346"]);
}

#[test]
fn a_file_is_read_in_any_encoding_or_refused_with_the_cause() {
    let utf16: Vec<u8> =
        format!("\u{FEFF}{SAMPLE}").replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(load(utf16), load(SAMPLE));
    for (text, cause) in [
        (SAMPLE.replace("format: 1,", "format: 2, colour: Blue,"), "newer Pulseconf"),
        (SAMPLE.replace("numerator: 5", "numerater: 5"), "Line 13"),
        (SAMPLE.replace("10 l", "5 l"), "Input 1, Unit"),
        (SAMPLE.replace("input: 2", "input: 1"), "each once"),
        (SAMPLE.replace("padpuls-m2", "padpuls-m9"), "padpuls-m9"),
        (SAMPLE[..300].to_owned(), "Line"),
        ("(".repeat(100_000), "Line 1"),
        (" ".repeat(1_000_001), "too large"),
    ] {
        let error = load(text).unwrap_err();
        assert!(error.kind() == ErrorKind::Invalid && error.to_string().contains(cause), "{error}");
    }
}

/// The restore of a backup of `source` to `address`, with what its checks ask.
fn checked(source: Adapter, site: &Site, address: &str) -> Result<(Restore, String)> {
    let backup = Backup::of(&Site::new([source]).read("254"))?;
    let mut restore = backup.restore_to(&site.read(address), Choice::default())?;
    let question = restore.check(&mut site.session())?;
    Ok((restore, question.map(|question| question.to_string()).unwrap_or_default()))
}

#[test]
fn ports_that_a_restore_would_leave_on_one_address_or_id_are_asked_about() {
    let mut one_id = adapter_at(Model::PadPulsM4, 500, &[7, 8]);
    one_id.preset(1, |input| input.id = Id(0x500)).unwrap();
    for (source, field) in [(adapter_at(Model::HydroPort, 500, &[7]), "Primary address"), (one_id, "ID")] {
        for model in [Model::PadPulsM2, Model::PadPulsM4] {
            let site = Site::new([adapter_at(model, 900, &[1, 2])]);
            let (restore, question) = checked(source.clone(), &site, "254").unwrap();
            let warning = format!("{field}: Input 1 has this value too");
            assert!(question.contains(&warning), "{model:?}: {question}");
            assert!(restore.items[1].warnings.iter().any(|text| text.to_string().contains(&warning)));
        }
    }
}

#[test]
fn an_address_that_another_port_gives_up_in_the_same_restore_is_free() {
    let site = Site::new([adapter_at(Model::PadPulsM2, 900, &[1, 2])]);
    let (restore, question) = checked(adapter_at(Model::PadPulsM2, 500, &[2, 1]), &site, "254").unwrap();
    assert_eq!(question, "");
    assert!(restore.carry_out(&mut site.session()).iter().all(|(_, result)| result.is_ok()));
    assert_eq!(site.inputs(), ["2 00000500 13 1/1 0", "1 00000501 13 1/1 0"]);
}

#[test]
fn a_restore_that_would_make_twins_of_two_ports_is_refused_before_the_first_is_written() {
    let mut one_id = adapter_at(Model::PadPulsM2, 500, &[7, 8]);
    one_id.preset(1, |input| input.id = Id(0x500)).unwrap();
    for (source, target) in [
        (one_id, adapter_at(Model::HydroPort, 900, &[1])),
        // Port 2 would be the twin of port 3 until that is written.
        (adapter_at(Model::PadPulsM4, 901, &[7, 3, 8, 9]), adapter_at(Model::PadPulsM4, 900, &[1, 2, 3, 4])),
    ] {
        let refusal = checked(source, &Site::new([target]), "254").unwrap_err().to_string();
        assert!(refusal.contains("the same primary address and the same ID"), "{refusal}");
    }
}

#[test]
fn a_restore_from_any_model_asks_once_about_what_another_device_has() {
    let (hydro, m2) = (Model::HydroPort, Model::PadPulsM2);
    for (from, to) in [(hydro, m2), (m2, hydro), (hydro, hydro)] {
        for (id, primary) in [(500, 9), (4001, 7)] {
            let site = Site::new([adapter_at(to, 900, &[1]), adapter_at(Model::PadPulsM1, 4001, &[9])]);
            let question = checked(adapter_at(from, id, &[primary]), &site, "1").unwrap().1;
            assert_eq!(question.matches("on the bus, by PadPuls M1 00004001").count(), 1, "{question}");
        }
    }
}
