//! A form that no manual shows is acknowledged and ignored.

use super::*;

const M2S: [Model; 3] = [Model::PadPulsM2, Model::PadPulsM2V42, Model::PadPulsM4];
const IDENTITY: &str = "07 79 78 56 34 12 AC 48 41 07";

/// Whether an adapter acts on the telegram, which it has to acknowledge.
#[track_caller]
fn acts(model: Model, ci: u8, data: &str) -> bool {
    let mut adapter = new(model);
    adapter.pulse(0);
    read(&mut adapter, 254);
    let before = adapter.clone();
    tell(&mut adapter, &snd_ud(ci, data));
    adapter != before
}

#[test]
fn an_m2_or_m4_takes_a_counter_at_position_24_alone() {
    for model in M2S {
        for (before, taken) in [
            (format!("01 7F 00 01 7A 06 {IDENTITY}"), true),
            (String::new(), false),
            ("01 7F 00".into(), false),
            (format!("01 7A 06 {IDENTITY}"), false),
            (format!("2F 2F 2F 01 7A 06 {IDENTITY}"), false),
            (format!("01 7A 06 01 7A 06 {IDENTITY}"), false),
            (format!("01 7A 06 01 7F 00 {IDENTITY}"), false),
            (format!("0C 14 01 00 00 00 {IDENTITY}"), false),
            (format!("01 7F 00 01 7A 06 {IDENTITY} 42 6C 61 31"), false),
        ] {
            let records = format!("{before} 0C 13 07 00 00 00 0F 40 25 00");
            assert_eq!(acts(model, 0x51, &records), taken, "{model:?}: {records}");
        }
    }
}

#[test]
fn an_m2_or_m4_wants_its_tail_with_known_options_and_a_bare_freeze() {
    for model in M2S {
        let records = ["01 7A 09 0F 40 01 01", "01 7A 09", "01 7A 09 0F 48 01 01"];
        assert_eq!(records.map(|records| acts(model, 0x51, records)), [true, false, false]);
        assert_eq!(["", "00"].map(|data| acts(model, 0x54, data)), [true, false]);
    }
}

#[test]
fn only_version_42_knows_subcodes_and_only_the_others_the_old_selection() {
    for &model in Model::ALL {
        assert_eq!(acts(model, 0x50, "30"), model == Model::PadPulsM2V42, "{model:?}");
        assert!(!acts(model, 0x50, "31") && !acts(model, 0x50, "30 00"), "{model:?}");
    }
    assert_eq!(M2S.map(|model| acts(model, 0x51, "0F 01")), [true, false, true]);
}

#[test]
fn an_izar_ignores_a_telegram_with_any_marker() {
    let real = "01 7A 09 07 79 99 99 99 17 24 23 95 02 02 86 28 03 02 06 06 80 41 01 00 00 00";
    assert!(acts(Model::IzarPort, 0x51, real));
    for (value, marker) in [
        ("7A 09", "7A FF"),
        ("99 99 99 17 24 23 95 02", "FF FF FF FF FF FF FF FF"),
        ("03 02", "00 00"),
        ("80 41 01 00 00 00", "FF FF FF FF FF FF"),
    ] {
        assert!(!acts(Model::IzarPort, 0x51, &real.replace(value, marker)), "{marker}");
    }
}

#[test]
fn an_m1_wants_all_its_records_and_an_hri_one_at_a_time() {
    let all = format!("01 7A 07 {IDENTITY} 06 06 0A 32 01 00 00 00");
    let forms = [&all, &format!("2F {all}"), &format!("01 7A 07 {IDENTITY}"), "01 7A 07"];
    assert_eq!(forms.map(|records| acts(Model::PadPulsM1, 0x51, records)), [true, false, false, false]);
    let forms = ["01 7A 07", "01 7A 07 0C 79 01 00 00 00", IDENTITY, "0E 13 07 00 00 00 00 00"];
    assert_eq!(forms.map(|records| acts(Model::Hri, 0x51, records)), [true, false, false, false]);
}
