//! Telegrams as JSON, in one line and byte by byte.

use std::collections::HashSet;

use mbus_proto::{FrameBuf, Hex, Medium, Response};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use pulseconf_core::inspect::{self, Telegram, explain, parse_hex, summary};
use pulseconf_core::{Language, Text};
use serde_json::json;

const M2: &str = "08 06 72 78 56 34 12 AC 48 41 07 01 80 00 00 0C 13 20 51 04 00 04 6D 9E 09 4E 33 42 6C 41 31 \
    4C 13 00 00 04 00 42 EC 7E 61 31 0F C1 25 00 0E";
const IZAR: &str = "08 01 72 00 00 00 18 24 23 95 07 01 01 26 01 06 16 03 00 00 00 00 00 02 96 28 03 02";

/// The frame around the C field and what follows it.
fn frame(body: &str) -> FrameBuf {
    inspect::complete(&parse_hex(body).unwrap()).unwrap()
}

fn json(bytes: &[u8]) -> serde_json::Value {
    serde_json::to_value(Telegram::new(bytes)).unwrap()
}

fn explained(bytes: &[u8]) -> Vec<String> {
    explain(bytes)
        .into_iter()
        .map(|it| format!("{} | {} | {}", Hex(&bytes[it.range]), it.name, it.meaning))
        .collect()
}

/// Fails on a message that is missing, or that lacks an argument.
fn assert_translated(text: &Text) {
    for words in Language::ALL.map(|language| text.render(language)) {
        assert!(
            !["decode-", "quantity-", "qualifier-", "medium-", "{$"].iter().any(|id| words.contains(id)),
            "{words}"
        );
    }
}

#[test]
fn the_json_has_the_header_and_exact_values() {
    let json = json(&frame(M2));
    let header = ["id", "manufacturer", "version", "medium"].map(|key| &json[key]);
    assert_eq!(json!(header), json!(["12345678", "REL", 65, 7]));
    assert_eq!(
        json["records"][0],
        json!({"function": "instantaneous", "storage": 0, "tariff": 0, "subunit": 0,
               "quantity": "volume", "value": "45.12", "unit": "m³"})
    );
    let rest = json["records"].as_array().unwrap()[1..].iter();
    assert_eq!(
        json!(rest.map(|it| [&it["quantity"], &it["value"], &it["problem"]]).collect::<Vec<_>>()),
        json!([
            ["date and time", null, "not set, or not a valid date"],
            ["date", "2026-01-01", null],
            ["volume", "40", null],
            ["date, future", "2027-01-01", null],
            ["manufacturer data", "C1 25 00 0E", null],
        ])
    );
}

#[test]
fn odd_records_of_real_meters_read_as_they_are_meant() {
    let found = inspect::find_telegrams(include_str!("../samples/records.hex"));
    let first = |found: &inspect::Found| {
        let record = Telegram::new(&found.bytes).records()[0].clone();
        json!([record.value, record.problem, record.reading().to_string()])
    };
    assert_eq!(
        found[..6].iter().map(first).collect::<Vec<_>>(),
        [
            json!([null, "not set", "not set"]),
            json!(["2006-06-01T00:00:00", null, "2006-06-01 00:00:00"]),
            json!(["43200", "the meter reports: data error", "12 h (the meter reports: data error)"]),
            json!(["2026-06-01T08:34", null, "2026-06-01 08:34"]),
            json!(["00051728", null, "00051728"]),
            json!(["0A B3 ED 14", null, "0A B3 ED 14"]),
        ]
    );
    assert!(summary(&found[6].bytes).to_string().contains("; Volume: 3589.25 m³;"));
}

#[test]
fn an_identifier_keeps_every_digit_that_was_sent() {
    let telegram = Telegram::new(&frame(
        "08 01 78 0E 78 01 00 00 00 00 00 0A FD 11 12 00 0D 79 C3 07 00 00 0A 13 00 00",
    ));
    let values: Vec<_> = telegram.records().iter().flat_map(|it| it.value.as_deref()).collect();
    assert_eq!(values, ["000000000001", "0012", "000007", "0"]);
}

#[test]
fn the_summary_prefers_the_present_count() {
    let answer = frame("08 01 78 01 7C 01 64 09 01 22 05 41 13 01 01 93 28 01 01 13 07");
    assert_eq!(summary(&answer).to_string(), "From address 1: Volume: 0.007 m³; 5 records");
}

#[test]
fn a_telegram_without_values_says_why() {
    let encrypted = format!("08 01 72 78 56 34 12 2D 2C 01 07 01 00 10 05 {}", "01 13 ".repeat(8));
    for (bytes, problem) in [
        (&frame(&encrypted)[..], "encrypted data (security mode 5)"),
        (&frame("08 01 70 08"), "application error: too busy for a readout"),
        (&frame("08 01 70"), "application error: unspecified"),
        (&frame("08 01 72 78 56"), "the frame ends inside its header"),
        (&frame(M2)[..20], "Broken frame: it is cut off after 20 of 53 bytes"),
    ] {
        assert_eq!((&json(bytes)["problem"], &json(bytes)["records"]), (&json!(problem), &json!([])));
    }
}

#[test]
fn records_read_well_in_both_languages() {
    let telegram =
        Telegram::new(&frame("08 01 78 D2 50 85 3C 39 30 01 26 30 02 FD C8 FF 01 FD 08 42 6C 41 31"));
    let said = |language| -> Vec<_> {
        let records = telegram.records().iter();
        records
            .map(|it| format!("{} = {}", it.name().render(language), it.reading().render(language)))
            .collect()
    };
    assert_eq!(
        said(Language::English),
        [
            "Energy, backward only, maximum, storage 1, tariff 1, subunit 1 = 1234.5 kWh",
            "Operating time = 2 d",
            "Voltage, manufacturer-specific 01 = 230.1 V",
            "Date, storage 1 = 2026-01-01",
        ]
    );
    assert_eq!(
        said(Language::German)[2..],
        ["Spannung, herstellerspezifisch 01 = 230,1 V", "Datum, Speicher 1 = 01.01.2026"]
    );
}

#[test]
fn a_hydro_ports_ratio_is_a_fraction() {
    assert_eq!(json(&frame(IZAR))["records"][1]["value"], "1.5");
    assert_eq!(json(&frame(&IZAR.replace("03 02", "01 03")))["records"][1]["value"], "1/3");
}

#[test]
fn the_status_depends_on_the_device() {
    let status =
        |body: &str| inspect::status(&Response::parse(&frame(body).frame()).unwrap().header).to_string();
    assert_eq!([status(M2), status(IZAR)], ["no error, write-protected", "no error, input 2"]);
    assert_eq!(
        status("08 01 72 78 56 34 12 2D 2C 01 07 01 85 00 00"),
        "busy, power low, manufacturer's bits 80"
    );
}

#[test]
fn each_telegram_has_its_line() {
    let hydro = "53 01 51 01 7A FF 07 79 FF FF FF FF FF FF FF FF 87 40 79 FF FF FF FF FF FF FF FF 02 86 28 03 02 \
        82 40 96 28 00 00 06 06 80 41 01 00 00 00 86 40 16 FF FF FF FF FF FF";
    for (body, line) in [
        ("E5", "Acknowledgement"),
        ("40 FD", "End the selection"),
        ("7B 05", "To address 5: request data"),
        ("53 FD 52 FF FF 34 12 FF FF FF 07", "Select ID 1234FFFF, Water"),
        ("53 07 BD", "To address 7: switch to 9600 baud"),
        ("53 06 50", "To address 6: application reset"),
        ("53 06 50 52", "To address 6: application reset with subcode 52: present values, telegram 2"),
        ("53 06 51 0F 55", "To address 6: turn on write protection"),
        ("53 FE 51 01 7F 01", "To address 254 (any device): select port 2"),
        (
            "53 06 51 01 7A 09 42 6C 61 31 0F 41 25 00",
            "To address 6: write Primary address: 9; next due date 2027-01-01; port 2, long sampling, multiplier 25, \
             divisor 256",
        ),
        (
            hydro,
            "To address 1: write Energy, per input pulse: 3/2 × 1 kWh; Energy: 82304 pulses before scaling, unit 1 kWh",
        ),
        (M2, "From address 6: ID 12345678, REL, version 65, Water; Volume: 45.12 m³; 6 records"),
    ] {
        assert_eq!(summary(&frame(body)).to_string(), line);
    }
    assert_eq!(summary(&[0x55; 528]).to_string(), "Optical wake-up: 528 bytes of 55");
}

#[test]
fn fields_name_their_bytes() {
    let (answer, selection) = (frame(M2), frame("73 FD 52 FF FF 34 12 FF FF FF 07"));
    let all = [&answer[..], &selection, &[0x10, 0x5B, 0xFE, 0x58, 0x16]].map(explained).concat();
    for field in [
        "AC 48 | Manufacturer | REL (Relay)",
        "4C | DIF | 8 BCD digits, storage 1",
        "13 | VIF | Volume, in steps of 0.001 m³",
        "20 51 04 00 | Volume | 45.12 m³",
        "00 | Manufacturer data | divisor 256",
        "0E | Manufacturer data | contact 1 open, contact 2 closed",
        "73 | C field | SND_UD: send data, frame count bit 1",
        "FF FF | Manufacturer | any",
        "58 | Checksum | Broken frame: the checksum is 58, but the bytes add up to 59",
    ] {
        assert!(all.iter().any(|it| it == field), "{field} is not in {all:#?}");
    }
}

#[test]
fn every_code_of_every_table_has_its_words() {
    let tables = ["78 01", "78 01 FB", "78 01 FD", "78 01 FD FD", "78 01 93", "78 01 93 FC", "51 01 93"];
    for code in 0..0x80 {
        let fixed = format!("73 78 56 34 12 00 00 {code:02X} 00 00 00 00 00 00 00 00 00");
        for body in tables.map(|table| format!("{table} {code:02X} 00 00")).into_iter().chain([fixed]) {
            for record in Telegram::new(&frame(&format!("08 01 {body}"))).records() {
                [record.name(), record.reading()].iter().for_each(assert_translated);
            }
        }
    }
}

#[test]
fn every_medium_has_a_name_of_its_own() {
    let names: Vec<_> = (0..=255).map(|code| inspect::medium(Medium(code))).collect();
    names.iter().for_each(assert_translated);
    for language in Language::ALL {
        assert_eq!(names.iter().map(|name| name.render(language)).collect::<HashSet<_>>().len(), 256);
    }
}

/// A frame with any content, or a known one with a byte changed; then perhaps damaged.
fn anything() -> impl Strategy<Value = Vec<u8>> {
    let random = (prop_oneof![0x50..=0x52u8, 0x6E..=0x7Au8], prop::collection::vec(any::<u8>(), 0..60))
        .prop_map(|(ci, data)| [&[if ci < 0x60 { 0x53 } else { 0x08 }, 1, ci], &data[..]].concat());
    let known = (prop_oneof![Just(M2), Just(IZAR)], 1..28usize, any::<u8>()).prop_map(|(body, at, byte)| {
        let mut body = parse_hex(body).unwrap();
        body[at] = byte;
        body
    });
    (prop_oneof![random, known], 0..200usize, any::<u8>()).prop_map(|(body, at, byte)| {
        let mut bytes = inspect::complete(&body).unwrap().to_vec();
        bytes.get_mut(at).into_iter().for_each(|it| *it = byte);
        bytes
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(72),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_byte_of_anything_is_explained_once(bytes in anything()) {
        let fields = explain(&bytes);
        prop_assert!(fields.iter().flat_map(|field| field.range.clone()).eq(0..bytes.len()));
        let words = fields.into_iter().flat_map(|field| [field.name, field.meaning]);
        for text in words.chain([summary(&bytes)]).chain(Telegram::new(&bytes).problem()) {
            assert_translated(&text);
            prop_assert!(!text.to_string().contains(char::is_control));
        }
    }
}
