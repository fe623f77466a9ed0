//! Telling adapters apart, and putting one in the place of another.

use mbus_link::ScanOptions;
use mbus_proto::{Baud, Date, DateTime, Id};
use mbus_sim::Model;
use pulseconf_core::backup::{Backup, Restore};
use pulseconf_core::check::Check;
use pulseconf_core::internal::Replacement;
use pulseconf_core::plan::Plan;
use pulseconf_core::{FindingKind, Result, Text, Value};

use crate::{Site, adapter, adapter_at};

/// Both inputs of the adapter 1001, with meter numbers as their IDs.
const TWO_METERS: &str = "address,id,primary,pulse_value,reading\n\
    00001001,00004711,5,10 l,45.12 m³\n00001002,00008150,6,100 l,0 m³";

fn give_id(site: &Site, address: &str, id: u32) {
    site.write(address, Value::Id(Id::from_decimal(id).unwrap()));
}

/// The IDs of the inputs that have a finding of `kind`.
fn with_finding(site: &Site, list: &str, kind: FindingKind) -> Vec<String> {
    let (plan, scan) = (Plan::parse(list.as_bytes()).unwrap(), ScanOptions::default());
    let check =
        Check::site(&mut site.session(), Some(&plan), Some(&scan), Some(Baud::B2400), |_| {}).unwrap();
    let found = check.findings.iter().filter(|finding| finding.kind == kind);
    found.map(|finding| finding.id.unwrap().to_string()).collect()
}

fn prepare(site: &Site, new: &str, dials: &[(u8, &str)], backup: Option<Backup>) -> Result<Restore> {
    let dials = dials.iter().map(|(input, dial)| (*input, dial.to_string())).collect();
    let (replacement, mut session) =
        (Replacement { old_id: "00004711".into(), dials, backup }, site.session());
    let mut restore = replacement.prepare(&mut session, &site.read(new))?;
    assert_eq!(restore.check(&mut session)?, None);
    Ok(restore)
}

fn replace(site: &Site, new: &str, dials: &[(u8, &str)], backup: Option<Backup>) -> String {
    let restore = prepare(site, new, dials, backup).unwrap();
    let results = restore.results(&restore.carry_out(&mut site.session()));
    assert!(results.iter().all(|item| item.state.is_settled()), "{results:#?}");
    Text::join(restore.notes, "\n").to_string()
}

fn shown(site: &Site, address: &str) -> String {
    site.read(address).inputs[0].settings.meaning().unwrap().to_string()
}

/// A site that was set up from [`TWO_METERS`], and has another adapter on the bus.
fn commissioned() -> Site {
    let site = Site::new([adapter(Model::PadPulsM2, 1001), adapter_at(Model::PadPulsM2, 3001, &[2, 1])]);
    site.apply(TWO_METERS);
    site
}

#[test]
fn two_adapters_with_consecutive_meter_numbers_are_told_apart() {
    let site = Site::new([adapter(Model::PadPulsM2, 1001), adapter(Model::PadPulsM2, 2001)]);
    let days = |first, second| format!("address,next_due_date\n{first},2044-01-01\n{second},2044-07-01");
    give_id(&site, "00001001", 4711);
    give_id(&site, "00002002", 4712);
    let list = "address\n00004711\n00004712";
    assert_eq!(with_finding(&site, list, FindingKind::Stranger), [""; 0]);

    for address in ["00004711", "00004712"] {
        site.write(address, Value::NextDueDate(Date::new(2020, 1, 1).unwrap()));
    }
    assert_eq!(with_finding(&site, list, FindingKind::DueDate), ["00004711", "00004712"]);

    assert!(site.try_apply(&days("00004711", "00001002")).is_err(), "these two are of one adapter");
    assert_eq!(site.apply(&days("00004711", "00004712")), ["verified"; 2]);
    assert_eq!(site.on_another_laptop().apply(&days("00004711", "00004712")), ["unchanged"; 2]);
}

#[test]
fn an_unlisted_adapter_is_no_pair_of_spare_ports() {
    let site = Site::new([1001, 2001, 3001].map(|id| adapter(Model::PadPulsM2, id)));
    give_id(&site, "00003001", 7700);
    let strangers = |site: &Site, list| with_finding(site, list, FindingKind::Stranger);
    for laptop in [&site, &site.on_another_laptop()] {
        assert_eq!(strangers(laptop, "address\n00001001\n00002002"), ["00003002", "00007700"]);
    }
    give_id(&site, "00001001", 4711);
    give_id(&site, "00002002", 8150);
    assert_eq!(strangers(&site, "address\n00004711\n00008150"), ["00003002", "00007700"]);

    site.bus.remove(2);
    assert_eq!(strangers(&site.on_another_laptop(), "address\n00004711\n00008150"), [""; 0]);
}

#[test]
fn a_dead_adapter_is_replaced_from_the_journal_and_so_is_its_replacement() {
    let site = commissioned();
    let bystander = site.inputs()[2..].to_vec();
    for (new, dial) in [(9001, "78.34 m³"), (9501, "99.01 m³")] {
        site.bus.swap(0, adapter(Model::PadPulsM2, new));
        let long_ago = DateTime::new(Date::new(2001, 1, 1).unwrap(), 0, 0).unwrap();
        site.on_another_laptop().write(&format!("{new:08}"), Value::Clock(long_ago));
        let notes = replace(&site, &format!("{new:08}"), &[(1, dial), (2, "3.2 m³")], None);
        assert_eq!(notes.lines().count(), 1, "{notes}");
        assert_eq!(shown(&site, "00004711"), format!("1 pulse = 10 l, meter reads {dial}"));
        assert_eq!(shown(&site, "00008150"), "1 pulse = 100 l, meter reads 3.2 m³");
        assert_eq!(
            [shown(&site, "5"), shown(&site, "6")],
            [shown(&site, "00004711"), shown(&site, "00008150")]
        );
        assert_eq!(site.inputs()[2..], bystander);
        assert!(site.read("5").inputs[0].settings.clock.unwrap().date().year() > 2001);
    }
    let journal = std::fs::read_to_string(site.laptop.path().join("journal.jsonl")).unwrap();
    assert_eq!(journal.matches("\"replacement\"").count(), 4);
}

#[test]
fn every_model_is_replaced_with_its_unused_inputs_left_at_zero() {
    for model in Model::ALL {
        let site = Site::new([adapter(*model, 1001), adapter_at(Model::PadPulsM1, 3001, &[9])]);
        let has_pulse_value = site.read("00001001").model.pulse_limits.is_some();
        let pulse_value = if has_pulse_value { "10 l" } else { "" };
        site.apply(&format!(
            "address,id,medium,pulse_value,reading\n00001001,00004711,water,{pulse_value},45.12 m³"
        ));
        let before = shown(&site, "00004711");
        site.bus.swap(0, adapter(*model, 9001));
        replace(&site, "00009001", &[(1, "78.34 m³")], None);
        assert_eq!(shown(&site, "00004711"), before.replace("45.12", "78.34"), "{model:?}");
        assert!(site.inputs()[1..].iter().all(|input| input.ends_with(" 0")), "{model:?}");
    }
}

#[test]
fn a_replacement_is_refused_with_its_cause() {
    let site = commissioned();
    let both = [(1, "78.34 m³"), (2, "0")];
    let refusal =
        |site: &Site, new, dials: &[(u8, &str)]| prepare(site, new, dials, None).unwrap_err().to_string();
    assert!(refusal(&site, "00004711", &both).contains("has the ID 00004711 already"));
    site.bus.add(adapter(Model::PadPulsM2, 9001));
    assert!(refusal(&site, "00009001", &both).contains("still answers to 00004711"));
    site.bus.remove(0);
    assert!(refusal(&site, "00009001", &both[..1]).contains("Input 2 was in use"));
    assert!(refusal(&site, "00009001", &[both[0], both[1], (3, "1 m³")]).contains("input 3"));
    assert!(refusal(&site, "00009001", &[(1, "78 kWh"), both[1]]).starts_with("Input 1: "));
    assert!(refusal(&site.on_another_laptop(), "00009001", &both).contains("give a backup"));
    assert!(replace(&site, "00009001", &[(1, "7.83 m³"), both[1]], None).contains("below the 45.12 m³"));
}

#[test]
fn a_backup_gives_the_settings_but_not_the_counts() {
    let site = Site::new([adapter(Model::PadPulsM2, 1001)]);
    site.apply(TWO_METERS);
    let (backup, site) = (Backup::of(&site.read("254")).ok(), site.on_another_laptop());
    site.bus.swap(0, adapter(Model::PadPulsM2, 9001));
    assert!(prepare(&site, "254", &[(2, "0")], backup.clone()).is_err());
    replace(&site, "254", &[(1, "78.34 m³"), (2, "0")], backup);
    assert_eq!(shown(&site, "5"), "1 pulse = 10 l, meter reads 78.34 m³");
}

#[test]
fn a_replacement_that_broke_off_can_be_finished() {
    let site = commissioned();
    let dials = [(1, "78.34 m³"), (2, "3.2 m³")];
    site.bus.swap(0, adapter(Model::PadPulsM2, 9001));
    let restore = prepare(&site, "00009001", &dials, None).unwrap();
    let elsewhere = site.on_another_laptop();
    give_id(&elsewhere, "00009002", 1);
    let verified: Vec<bool> =
        restore.carry_out(&mut site.session()).iter().map(|(_, it)| it.is_ok()).collect();
    assert_eq!(verified, [true, false]);
    give_id(&elsewhere, "00000001", 9002);

    replace(&site, "00009002", &dials, None);
    assert_eq!(shown(&site, "00008150"), "1 pulse = 100 l, meter reads 3.2 m³");
}

#[test]
fn an_id_that_two_adapters_were_given_is_named_and_their_settings_are_not_mixed() {
    let site = commissioned();
    site.bus.swap(0, adapter(Model::PadPulsM2, 2001));
    site.apply("address,id,pulse_value,reading\n00002001,00004711,1 l,1.5 m³");
    site.bus.swap(0, adapter(Model::PadPulsM2, 9001));
    let notes = replace(&site, "00009001", &[(1, "2.345 m³")], None);
    assert!(notes.contains("More than one adapter has had the ID 00004711"), "{notes}");
    assert!(notes.contains("Nothing is known of input 2"), "{notes}");
    assert_eq!(shown(&site, "00004711"), "1 pulse = 1 l, meter reads 2.345 m³");
}
