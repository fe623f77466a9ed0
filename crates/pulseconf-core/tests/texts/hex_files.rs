//! Telegrams in files, in pasted text and in the exported log.

use chrono::{Local, TimeZone};
use mbus_link::{Direction, Entry, Log, Note};
use mbus_proto::{Frame, Hex};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use pulseconf_core::Language;
use pulseconf_core::inspect::{complete, find_telegrams, log_line, parse_hex, write_log};

const READ: &str = "10 5B FE 59 16";
/// Has an E5, a 10 and a 68 in its data.
const ANSWER: &str = "68 15 15 68 08 00 72 78 56 34 12 18 4E 01 07 01 00 00 00 04 13 E5 10 68 00 71 16";

/// The line of each find, with its bytes or its problem.
fn found(text: &str) -> Vec<(usize, String)> {
    let all = find_telegrams(text).into_iter();
    all.map(|it| (it.line, it.problem.map_or(Hex(&it.bytes).to_string(), |why| why.to_string()))).collect()
}

fn frames(text: &str) -> Vec<String> {
    found(text).into_iter().map(|(_, frame)| frame).collect()
}

fn spelled(frame: &str, before: &str, after: &str, between: &str) -> String {
    frame.split(' ').map(|byte| format!("{before}{byte}{after}")).collect::<Vec<_>>().join(between)
}

fn wrapped(text: &str, width: usize) -> String {
    text.as_bytes().chunks(width).map(|line| str::from_utf8(line).unwrap()).collect::<Vec<_>>().join("\n")
}

#[test]
fn every_usual_spelling_gives_the_same_frames() {
    for (before, after) in [("", ""), ("0x", ""), ("0X", ""), ("$", ""), ("", "h"), ("\\x", "")] {
        for between in [" ", "", ",", ", ", ";", ":", "-", ".", "/", "\t", "\u{A0}", " | ", "\n"] {
            for end in ["\n", "\r\n", "\r", "\n\n", " "] {
                let text = [READ, "E5", ANSWER].map(|frame| spelled(frame, before, after, between)).join(end);
                assert_eq!(frames(&text), [READ, "E5", ANSWER], "{text}");
                assert_eq!(frames(&text.to_lowercase()), [READ, "E5", ANSWER], "{text}");
                assert_eq!(parse_hex(&text).unwrap().len(), 33, "{text}");
            }
        }
    }
}

#[test]
fn a_line_may_wrap_at_any_column() {
    for between in [" ", "", ":"] {
        for width in 12..80 {
            let text = wrapped(&spelled(ANSWER, "", "", between), width);
            assert_eq!(frames(&text), [ANSWER], "{text}");
        }
    }
}

#[test]
fn words_around_a_frame_are_passed_over() {
    let (head, tail) = ANSWER.split_at(47);
    for text in [
        format!("Readout of 12 meters, 2026-03-14\n# {READ}\n{ANSWER} // {READ}"),
        format!("Meter 12: {ANSWER} ; cold water, flat 10"),
        format!("14.03.2026 09:30:05,120;12345678;{ANSWER}"),
        format!("09:30:05 {head}\n09:30:06 {tail}"),
        format!("; {READ}\n09:30:05\n10\t{ANSWER}."),
        format!("Telegram:{ANSWER}"),
        format!("\u{1B}[1;32m{ANSWER}\u{1B}[0m"),
        format!("RX: {head}\nRX: {tail}"),
        format!("{{\"hex\": \"{ANSWER}\", \"version\": 10}}"),
        format!("uint8_t frame[27] = {{{}}};", spelled(ANSWER, "0x", "", ", ").replace("0x0", "0x")),
        format!("00000000  {head}  |h..h..rxV4..N...|\n00000010  {tail}  |.......h.q.|\n0000001b"),
        ANSWER.replace(" 0", " "),
    ] {
        assert_eq!(frames(&text), [ANSWER], "{text}");
    }
}

#[test]
fn other_programs_logs_give_their_answer() {
    let answer = "68 15 15 68 08 01 72 78 56 34 12 24 40 01 07 00 00 00 00 0C 13 45 23 01 00 83 16";
    assert_eq!(frames(include_str!("../samples/wmbusmeters.txt")), [answer]);
    assert_eq!(frames(include_str!("../samples/prefixed.txt")), ["10 5B 01 5C 16", answer]);
    assert_eq!(frames(include_str!("../samples/prose.txt")), [answer]);
}

/// `frame` with `width` bytes to a line, in a `layout` where `@` stands for them and `N` for the line's number.
fn laid_out(frame: &str, width: usize, layout: &str) -> String {
    let bytes: Vec<_> = frame.split(' ').collect();
    let line = |(bytes, number): (&[&str], u32)| {
        layout.replace('N', &number.to_string()).replace('@', &bytes.join(" ")) + "\n"
    };
    bytes.chunks(width).zip(10..).map(line).collect()
}

const LAYOUTS: [&str; 17] = [
    "@\n< 2026/03/14 10:16:16.0N length=8",
    "data <Buffer @>",
    "gw_1 | 00N  @  >4E..<",
    "> > @",
    "1|reader | @ ",
    "Mar 14 10:16:N pi mbusd[6810]: read 16 bytes: @",
    "10:16:10.0N@",
    "[17734770N.123456] <- @",
    "frame #N: @",
    "tcp://10.0.0.68:10001 @",
    r#"{"n": N, "data": "@", "ok": true}"#,
    r#"<tr><td class="a">N</td><td><b>@</b></td></tr>"#,
    "<rx>@</rx>",
    "/* N */ @, // and so on",
    "| N | `@` |",
    "RX[N] @\nwaiting for a byte",
    "dead beef N: @",
];

#[test]
fn any_prefix_and_markup_may_surround_the_bytes() {
    for layout in LAYOUTS {
        for width in [1, 4, 8, 16, 27] {
            let text = laid_out(ANSWER, width, layout);
            assert_eq!(frames(&text.repeat(2)), [ANSWER, ANSWER], "{width}: {layout}");
        }
    }
    let tight = ANSWER.replace(' ', "");
    for text in [
        format!("<frame time=\"10:16\" hex=\"{tight}\"/>"),
        format!("<p>{}</p>", ANSWER.replace(' ', "&nbsp;")),
        spelled(ANSWER, "<", ">", ""),
        spelled(ANSWER, "(byte) 0x", "", ", "),
        spelled(ANSWER, "Received 0x", " (12)", "\n"),
        spelled(ANSWER, "<td>", "</td>", ""),
        format!("[{}]", spelled(ANSWER, "\"0x", "\"", ",\n  ")),
        format!("\"log\": \"got\\n{}\"", wrapped(ANSWER, 24).replace('\n', "\\n")),
        format!("GET /decode?hex={}&a=1", ANSWER.replace(' ', "%20")),
        format!("1773477005{tight}OK"),
        format!("> {}", wrapped(&tight, 21).replace('\n', "=\n> ")),
        format!("We send a\nface\n68123456\nda39a3ee5e6b4b0d3255\n{ANSWER}\nsend 2 of 10\nA"),
    ] {
        assert_eq!(frames(&text), [ANSWER], "{text}");
    }
}

#[test]
fn a_request_and_its_acknowledgement_are_found_in_any_layout() {
    for layout in LAYOUTS.into_iter().filter(|layout| !layout.starts_with("10:")).chain(["N,1773477005,@,1"])
    {
        let text = laid_out(READ, 5, layout) + &laid_out("E5", 1, layout);
        assert_eq!(frames(&text), [READ, "E5"], "{text}");
    }
}

#[test]
fn a_dumps_characters_do_not_stand_in_for_a_lost_byte() {
    for characters in ["  |0.......|", "  0.......", "   00......"] {
        let text = laid_out(&ANSWER.replace("00 00 00", "00 00"), 8, &format!("00N0  @{characters}"));
        assert!(find_telegrams(&text).iter().all(|it| it.problem.is_some()), "{text}");
        assert_eq!(frames(&laid_out(ANSWER, 8, &format!("00N0  @{characters}"))), [ANSWER]);
    }
}

#[test]
fn a_frame_that_starts_is_reported_in_any_layout() {
    for broken in [
        &ANSWER.replace("4E", "4F"),
        &ANSWER.replace("15 15", "15 14"),
        &ANSWER[..50],
        &ANSWER.replace(" 4E", ""),
    ] {
        for layout in LAYOUTS {
            for width in [1, 8, 27] {
                let text = laid_out(broken, width, layout) + &laid_out(ANSWER, width, layout);
                let (sound, problems): (Vec<_>, Vec<_>) =
                    find_telegrams(&text).into_iter().partition(|it| it.problem.is_none());
                let long: Vec<_> = sound
                    .iter()
                    .filter(|it| it.bytes.len() > 1)
                    .map(|it| Hex(&it.bytes).to_string())
                    .collect();
                assert_eq!(long, [ANSWER], "{width}: {layout}: {broken}");
                assert_eq!(problems.first().map(|it| it.line), Some(1), "{width}: {layout}: {broken}");
            }
        }
    }
}

#[test]
fn a_libmbus_log_gives_each_frame_once() {
    let text = format!(
        "init_slaves: debug: sending init frame #1
[2016-10-10 10:16:10] SEND (005): {READ}
mbus_serial_recv_frame: Attempt to read 16 bytes [len = 10]
[2016-10-10 10:16:10Z] RECV (001): E5
[2016-10-10 10:16:11] RECV (027): {ANSWER}
mbus_frame_print: Dumping M-Bus frame [type 4, 27 bytes]: {ANSWER}
    <Value>01 {READ} 02</Value>"
    );
    assert_eq!(found(&text), [(2, READ.into()), (4, "E5".into()), (5, ANSWER.into())]);
}

#[test]
fn a_broken_frame_gets_its_line_and_reason_and_costs_no_other() {
    for (broken, reason) in [
        (ANSWER.replace("71 16", "72 16"), "the checksum is 72, but the bytes add up to 71"),
        (ANSWER.replace("71 16", "71 17"), "stop byte 16 where 17 stands"),
        (ANSWER.replace("15 15", "15 14"), "the two length bytes differ"),
        (ANSWER[..71].to_owned(), "cut off after 24 of 27 bytes"),
        (ANSWER.replace("4E", "4G"), "“4G” is not hex"),
        (ANSWER.replace("15 15", "15 IS"), "“IS” is not hex"),
        (ANSWER.replacen("68", "G8", 1), "“G8” is not hex"),
        (ANSWER.replace(' ', "").replace("4E", "4"), "…” is not hex"),
        ("10 5B FE".into(), "cut off after 3 of 5 bytes"),
        ("FD FC A5".into(), "Noise"),
    ] {
        for next in [ANSWER, READ, "E5"] {
            let found = found(&format!("{READ}\n\n{broken}\n{next}\n"));
            let [first, (3, problem), last] = &found[..] else { panic!("{broken}: {found:?}") };
            assert!(problem.contains(reason), "{broken}: {problem}");
            assert_eq!([first, last], [&(1, READ.into()), &(4, next.into())]);
        }
    }
}

#[test]
fn typed_frames_are_completed_or_repaired() {
    let completed = |text| parse_hex(text).and_then(|bytes| complete(&bytes)).map(|frame| frame.to_string());
    for text in ["5B FE", "10 5B FE", "10 5B FE 00 00", READ] {
        assert_eq!(completed(text).unwrap(), READ);
    }
    for text in ["53 00 51 01 7A 16", "68 06 06 68 53 00 51 01 7A 16", "68 00 00 68 53 00 51 01 7A 16 00 16"]
    {
        assert_eq!(completed(text).unwrap(), "68 06 06 68 53 00 51 01 7A 16 35 16");
    }
    let too_long = "53".repeat(256);
    for (text, reason) in [
        ("", "no bytes"),
        ("5B", "C and A"),
        ("68 03", "C and A"),
        ("5B FG", "“FG”"),
        (&too_long, "253 data bytes"),
    ] {
        assert!(completed(text).unwrap_err().to_string().contains(reason), "{text}");
    }
}

fn entry(direction: Direction, bytes: &[u8]) -> Entry {
    Entry { time: Local.with_ymd_and_hms(2026, 3, 14, 10, 16, 10).unwrap(), direction, bytes: bytes.to_vec() }
}

#[test]
fn an_exported_log_reads_back_in_either_language() {
    let (log, read) = (Log::default(), parse_hex(READ).unwrap());
    log.push(entry(Direction::Note(Note::Opened(format!("COM3\nRX {READ}"))), &[]));
    for _ in 0..400 {
        log.push(entry(Direction::Sent, &read));
        log.push(entry(Direction::Note(Note::Echo), &read));
        log.push(entry(Direction::Received, &parse_hex(ANSWER).unwrap()));
    }
    for language in Language::ALL {
        let mut file = Vec::new();
        write_log(&log, 0..usize::MAX, language, &mut file).unwrap();
        let text = String::from_utf8(file).unwrap();
        let lines: Vec<&str> = text.lines().take(3).collect();
        assert_eq!(lines[0], "# Pulseconf log, format 1");
        assert!(lines[1].contains(env!("CARGO_PKG_VERSION")));
        assert!(lines[2].starts_with("2026-03-14T10:16:10.000"));
        assert_eq!(
            (text.lines().count(), frames(&text)),
            (1203, [READ, ANSWER].repeat(400).iter().map(|it| it.to_string()).collect())
        );
    }
}

#[test]
fn a_devices_text_cannot_forge_a_line() {
    let text = format!("\r\n\u{85}RX {READ}");
    let mut data = vec![0x01, 0x7C, text.chars().count().try_into().unwrap()];
    data.extend(text.chars().rev().map(|c| u8::try_from(c).unwrap()).chain([7]));
    let frame = complete(&[&[0x08, 1, 0x78], &data[..]].concat()).unwrap();
    let line = log_line(&entry(Direction::Received, &frame), Language::English);
    assert!(line.contains(r"\r\n\u{85}RX") && !line.contains(char::is_control), "{line}");
    assert_eq!(frames(&line), [frame.to_string()]);
}

#[test]
fn a_log_of_format_1_opens_and_a_newer_one_is_refused() {
    let sample = include_str!("../samples/log-1.txt");
    let noise = "Noise: FD does not start a frame";
    assert_eq!(frames(sample), [READ, READ, noise, READ, ANSWER]);
    let newer = frames(&sample.replace("format 1", "format 2"));
    assert_eq!(newer, ["This log has format 2, which needs a newer Pulseconf."]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(68),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_text_hides_the_frame_behind_it(text in "(68|10|16|E5|0000|RX|0x|[0-9a-hä:. \n#-]){0,60}") {
        let found = find_telegrams(&format!("{text}\n{ANSWER}"));
        prop_assert!(found.iter().all(|it| it.problem.is_some() == Frame::parse(&it.bytes).is_err()));
        prop_assert_eq!(found.last().map(|it| Hex(&it.bytes).to_string()), Some(ANSWER.to_owned()));
    }
}
