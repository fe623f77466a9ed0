//! Records and answer structures, with values worked out from the tables of EN 13757-3.
#![cfg(test)]

use std::fmt::Write;

use mbus_proto::record::{Function, Reading};
use mbus_proto::{Content, Id, Manufacturer, Medium, ShortHeader, UserData};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A long header up to its signature.
const HEADER: &str = "78 56 34 12 AC 48 01 07 01 00";

fn parse(ci: u8, text: &str) -> Result<UserData<'static>, ShortHeader> {
    let bytes: Vec<_> = text.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
    UserData::parse(ci, bytes.leak())
}

fn describe(reading: Reading<'_>) -> String {
    let names: Vec<_> = [reading.quantity].into_iter().chain(reading.qualifiers()).collect();
    match reading.value {
        Ok(value) => format!("{} = {value} {}", names.join(" "), reading.unit).trim_end().to_owned(),
        Err(problem) => format!("{}: {problem}", names.join(" ")),
    }
}

fn values(ci: u8, text: &str) -> Vec<String> {
    parse(ci, text).unwrap().readings().map(describe).collect()
}

/// Each record must read as expected, and leave the one behind it whole.
fn check(cases: &[(&str, &str)]) {
    for (record, expected) in cases {
        assert_eq!(values(0x78, &format!("{record} 01 16 07")), [expected, "volume = 7 m³"], "{record}");
    }
}

#[test]
fn every_data_field_is_read() {
    check(&[
        ("00 13", "volume: the record has no data"),
        ("01 5B FB", "flow-temperature = -5 °C"),
        ("02 5A 10 02", "flow-temperature = 52.8 °C"),
        ("03 13 15 31 00", "volume = 12.565 m³"),
        ("06 03 FF FF FF FF FF FF", "energy = -1 Wh"),
        ("07 07 FF FF FF FF FF FF FF 7F", "energy = 92233720368547758070000 Wh"),
        ("05 13 CD CC CC 3D", "volume = 0.0001 m³"),
        ("05 13 00 00 C0 7F", "volume: the number is infinite, undefined or too large"),
        ("0E 13 12 90 78 56 34 12", "volume = 123456789.012 m³"),
        ("0B 61 18 00 F0", "temperature-difference = -0.18 K"),
        ("0A 13 DD 0B", "volume: the digits 0B DD are not decimal"),
        ("0A 13 FF FF", "volume: the digits FF FF are not decimal"),
        ("01 7A FA", "bus-address = 250"),
        ("07 79 78 56 34 12 AC 48 41 07", "identification = 12345678AC484107"),
        ("0D 78 04 00 E4 42 41", "fabrication-number = ABä"),
        ("0D 13 C2 34 12", "volume = 1.234 m³"),
        ("0D 13 D2 34 12", "volume = -1.234 m³"),
        ("0D 13 E9 00 00 00 00 00 00 00 00 01", "volume = 18446744073709551.616 m³"),
        ("0D 13 E0", "volume: the record has no data"),
        (&format!("0D 13 F0 01 {}", "00 ".repeat(15)), &format!("volume = {}01", "00 ".repeat(15))),
    ]);
}

#[test]
fn the_most_negative_integer_of_any_width_is_no_value() {
    for (dif, zeros) in
        [("01 13", 0), ("02 13", 1), ("03 13", 2), ("04 13", 3), ("06 13", 5), ("07 13", 7), ("0D 13 E5", 4)]
    {
        check(&[(&format!("{dif} {}80", "00 ".repeat(zeros)), "volume: the value is not set")]);
    }
    check(&[
        ("02 13 01 80", "volume = -32.767 m³"),
        ("0A 13 00 80", "volume = 8 m³"),
        ("02 93 FC 11 00 80", "volume unsigned = 32.768 m³"),
    ]);
    let high_first = "12 34 56 78 48 AC 01 07 01 00 00 00 02 13 80 00 02 13 00 80";
    assert_eq!(values(0x76, high_first), ["volume: the value is not set", "volume = 0.128 m³"]);
}

#[test]
fn text_that_does_not_print_is_hex() {
    check(&[
        ("0D 78 03 41 1B 42", "fabrication-number = 41 1B 42"),
        ("0D 78 03 41 00 42", "fabrication-number = 41 00 42"),
        ("0D 78 02 9B 41", "fabrication-number = 9B 41"),
        ("0D 78 03 00 41 00", "fabrication-number = A"),
    ]);
}

#[test]
fn every_table_leads_to_a_base_unit() {
    check(&[
        ("01 22 02", "on-time = 7200 s"),
        ("01 43 05", "volume-flow = 0.03 m³/h"),
        ("01 4E 01", "volume-flow = 3.6 m³/h"),
        ("01 6F 05", "reserved = 5"),
        ("01 FB 01 03", "energy = 3000000 Wh"),
        ("01 FB 09 03", "energy = 3000000000 J"),
        ("01 FB 18 03", "mass = 300000 kg"),
        ("01 FB 5A 7B", "flow-temperature = 12.3 °F"),
        ("02 FB 2D 88 13", "frequency = 50 Hz"),
        ("02 FD 48 FD 08", "voltage = 230.1 V"),
        ("01 FD 59 05", "current = 0.005 A"),
        ("01 FD 17 80", "error-flags = 128"),
        ("01 FD 28 01", "storage-interval = 1 month"),
        ("01 FD 31 0F", "tariff-duration = 900 s"),
        ("01 FD 6F 02", "battery-operating-time = 2 year"),
        ("01 FD FD 02 30", "remaining-battery-life = 48 month"),
    ]);
}

#[test]
fn extensions_scale_a_value_or_change_its_meaning() {
    check(&[
        ("01 85 7D 02", "energy = 200000 Wh"),
        ("01 FB 82 73 02", "reactive-energy = 2 varh"),
        ("01 93 23 02", "volume per-day = 0.002 m³/d"),
        ("01 94 28 01", "volume per-input-pulse = 0.01 m³"),
        ("01 BB 48 09", "volume-flow upper-limit = 0.009 m³/h"),
        ("01 BB 49 09", "volume-flow times-above-limit = 9"),
        ("01 BB 5A 02", "volume-flow duration-of-first-time-above-limit = 7200 s"),
        ("04 DA 6F 32 14 7A 18", "flow-temperature end-of-last = 2011-08-26T20:50"),
        ("01 93 7A 05", "volume additive-correction = 0.0005 m³"),
        ("01 93 3D 05", "volume non-metric = 5 gal"),
        ("01 93 00 05", "volume = 0.005 m³"),
        ("01 93 15 05", "volume: the meter reports record error 15"),
        ("01 93 16 05", "volume = 0.005 m³"),
        ("01 93 18 80", "volume: the meter reports record error 18"),
        ("01 FD C9 FC 02 05", "voltage phase-l2 = 5 V"),
        ("01 84 FF F2 15 05", "energy manufacturer-specific = 50 Wh"),
        ("01 FF 93 75 05", "manufacturer-specific = 5"),
        (&format!("01 93 {}00 05", "80 ".repeat(10)), "volume: the record has more than ten DIFEs or VIFEs"),
    ]);
    assert_eq!(values(0x51, "01 93 01 05"), ["volume add = 0.005 m³"]);
}

#[test]
fn plain_text_units_stand_before_or_behind_the_extensions() {
    check(&[
        ("02 7C 03 48 52 25 22 00", "plain-text = 34 %RH"),
        ("02 FC 03 48 52 25 74 22 15", "plain-text = 54.1 %RH"),
        ("02 FC 74 03 48 52 25 22 15", "plain-text = 54.1 %RH"),
        ("01 FC A2 00 01 6C 05", "plain-text per-hour = 5 l/h"),
    ]);
}

#[test]
fn dates_are_told_apart_by_their_length() {
    check(&[
        ("02 6C 61 31", "date = 2027-01-01"),
        ("04 6D 10 09 05 C5", "date-and-time = 1996-05-05T09:16"),
        ("04 6D 10 29 05 C5", "date-and-time = 2096-05-05T09:16"),
        ("04 6D 22 48 41 36", "date-and-time = 2026-06-01T08:34"),
        ("04 6D 22 68 41 36", "date-and-time = 2026-06-01T08:34"),
        ("0E 6D 59 30 23 31 12 26", "date-and-time = 2026-12-31T23:30:59"),
        ("0E 6D 00 00 24 31 12 26", "date-and-time: the date is not set or not valid"),
        ("0E 6D FF FF FF FF FF FF", "date-and-time: the date is not set or not valid"),
        ("06 6D 45 1E C9 4E 33 0B", "date-and-time = 2026-03-14T09:30:05"),
        ("03 6D 05 1E 09", "date-and-time = 09:30:05"),
        ("06 6D 05 9E 09 4E 33 0B", "date-and-time: the date is not set or not valid"),
        ("02 6C 00 00", "date: the date is not set or not valid"),
        ("02 6C FF FC", "date: the date has no year: it is day 31 of month 12 in every year"),
        ("0A 6C 12 34", "date: the data's type or unit does not fit the quantity"),
    ]);
}

#[test]
fn ten_difes_fill_storage_tariff_and_subunit() {
    let place = |text: &str| {
        let reading = parse(0x78, text).unwrap().readings().next().unwrap();
        (reading.function, reading.storage, reading.tariff, reading.subunit, reading.value.is_ok())
    };
    assert_eq!(place("D1 93 61 13 00"), (Function::Maximum, 39, 9, 2, true));
    let longest = format!("E1 {}7F 13 00", "FF ".repeat(9));
    assert_eq!(place(&longest), (Function::Minimum, (1 << 41) - 1, (1 << 20) - 1, 1023, true));
    assert_eq!(place(&format!("B1 {}00 13 00", "80 ".repeat(10))), (Function::Error, 0, 0, 0, false));
}

#[test]
fn the_end_of_the_data_keeps_what_came_before() {
    for (end, last) in [
        ("2F 0F 01 2F", "manufacturer-data = 01 2F"),
        ("04 13 00", "unreadable: the telegram ends inside a record"),
        ("3F 00", "unreadable: the length code 3F is reserved"),
    ] {
        assert_eq!(values(0x78, &format!("2F 01 16 07 {end}")), ["volume = 7 m³", last]);
    }
}

#[test]
fn the_fixed_structure_reads_in_both_byte_orders() {
    for (ci, text) in [
        (0x73, "78 56 34 12 0A 00 E9 7E 01 00 00 00 35 01 00 00"),
        (0x73, "78 56 34 12 0A 01 E9 7E 01 00 00 00 87 00 00 00"),
        (0x77, "12 34 56 78 0A 00 E9 7E 00 00 00 01 00 00 01 35"),
        (0x73, "12 34 56 78 0A 00 69 FE 00 00 00 01 00 00 01 35"),
    ] {
        let user = parse(ci, text).unwrap();
        assert_eq!((user.id, user.medium), (Some(Id(0x1234_5678)), Some(Medium::WATER)), "{text}");
        assert_eq!(values(ci, text), ["volume = 0.001 m³", "volume = 0.135 m³"], "{text}");
        assert_eq!(user.readings().map(|reading| reading.storage).collect::<Vec<_>>(), [0, 1]);
    }
}

#[test]
fn each_header_has_its_own_fields() {
    let mode_2 = "12 34 56 78 48 AC 01 07 01 00 00 00 0A 16 12 34 0D 78 02 41 42";
    assert_eq!(parse(0x76, mode_2).unwrap().manufacturer, Some(Manufacturer::REL));
    assert_eq!(values(0x76, mode_2), ["volume = 1234 m³", "fabrication-number = AB"]);
    let short = parse(0x7A, "09 04 00 00 01 16 07").unwrap();
    assert_eq!((short.id, short.access, short.status, short.readings().count()), (None, Some(9), Some(4), 1));
    let error = parse(0x70, "08").unwrap();
    assert_eq!((error.content, error.data, error.readings().count()), (Content::Error, &[8][..], 0));
    assert_eq!([0x72, 0x73].map(|ci| parse(ci, HEADER)), [Err(ShortHeader); 2]);
}

#[test]
fn only_a_cipher_hides_values() {
    let block = "04 13 01 00 00 00 04 13 02 00 00 00 02 13 03 00";
    for (signature_and_data, mode, count) in [
        (format!("10 05 {block}"), Some(5), 0),
        (format!("10 05 {block} 01 16 07"), Some(5), 1),
        (format!("10 05 {block} 9F 3C"), Some(5), 0),
        (format!("20 05 {block}"), Some(5), 0),
        (format!("10 02 {block}"), Some(2), 0),
        (format!("10 07 {block}"), Some(7), 0),
        (format!("10 05 2F 2F {block}"), None, 3),
        (format!("00 05 {block}"), None, 3),
        (format!("26 01 {block}"), None, 3),
        (format!("FF FF {block}"), None, 3),
    ] {
        let user = parse(0x72, &format!("{HEADER} {signature_and_data}")).unwrap();
        assert_eq!((user.encryption(), user.readings().count()), (mode, count), "{signature_and_data}");
    }
    let izar_trimmed_to_5 = format!("78 56 34 12 24 23 95 07 01 00 26 05 {block}");
    assert_eq!(values(0x72, &izar_trimmed_to_5).len(), 3);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5000,
        rng_seed: RngSeed::Fixed(13757),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_bytes_panic_or_allocate(
        ci in prop_oneof![Just(0x51), 0x6E..=0x7Au8],
        data in prop::collection::vec(
            prop_oneof![any::<u8>(), prop::sample::select(&[0x05, 0x0D, 0x6D, 0xEF, 0xF7, 0xFB, 0xFC, 0xFD][..])],
            0..80,
        ),
    ) {
        let mut text = String::with_capacity(1 << 16);
        let allocations = allocation_counter::measure(|| {
            for reading in UserData::parse(ci, &data).iter().flat_map(UserData::readings) {
                text.extend(reading.qualifiers());
                match reading.value {
                    Ok(value) => write!(text, "{value}{}", reading.unit).unwrap(),
                    Err(problem) => write!(text, "{problem}").unwrap(),
                }
            }
        });
        prop_assert_eq!(allocations.count_total, 0);
    }
}
