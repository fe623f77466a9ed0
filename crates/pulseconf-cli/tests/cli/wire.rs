//! The baud rate, late answers, and telegrams that are not decoded.

use std::process::{Command, Stdio};
use std::time::Duration;

use mbus_proto::{Frame, FrameBuf, Id, Request, SecondaryAddress};
use mbus_sim::{Adapter, Bus, Meter, Model, Pace, Slave};

use crate::Bench;

fn switches(bus: &Bus) -> usize {
    let is_switch = |frame: &&FrameBuf| matches!(Request::parse(&frame.frame()), Some(Request::SetBaud(_)));
    bus.sent().iter().filter(is_switch).count()
}

fn command(bench: &Bench, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pulseconf-cli"));
    command.args(["--port", &bench.port, "--fast-demo", "--language", "en"]).args(arguments.split(' '));
    command.env("PULSECONF_HOME", bench.folder.path()).stdin(Stdio::null());
    command
}

#[test]
fn behind_a_gateway_any_new_rate_needs_yes_and_is_not_verified() {
    let bench = Bench::with(Model::PadPulsM1);
    let (status, _, messages) = bench.run("set-baud 300");
    assert_eq!((status, switches(&bench.bus)), (2, 0));
    assert!(messages.contains("gateway") && messages.contains("--yes"), "{messages}");

    let (status, json, messages) = bench.run("set-baud 9600 --yes");
    assert_eq!((status, switches(&bench.bus)), (0, 1));
    assert_eq!((&json["outcome"], &json["baud"]), (&"unverified".into(), &2400.into()));
    assert!(messages.contains("sent, not verified"), "{messages}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_terminal_is_asked_before_a_rate_above_2400_and_a_script_is_not() {
    use std::io::Write;

    use rustix::pty::{self, OpenptFlags};

    let bench = Bench::demo("demo:padpuls-m1");
    for (rate, typed, status, asked) in [(9600, "n", 1, true), (9600, "y", 0, true), (300, "n", 0, false)] {
        let keyboard = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        pty::unlockpt(&keyboard).unwrap();
        let terminal = pty::ioctl_tiocgptpeer(&keyboard, OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        let mut keyboard = std::fs::File::from(keyboard);
        writeln!(keyboard, "{typed}").unwrap();
        let output = command(&bench, &format!("set-baud {rate}")).stdin(terminal).output().unwrap();
        let warned = String::from_utf8_lossy(&output.stderr).contains("out of reach");
        assert_eq!((output.status.code(), warned), (Some(status), asked), "{output:?}");
    }
    assert_eq!(bench.run("set-baud 9600").1["outcome"], "verified");
}

#[test]
fn a_late_answer_is_waited_for_and_mentioned_once() {
    let slow = Slave::from(Adapter::new(Model::PadPulsM1, Id(1))).delay(Duration::from_millis(1000));
    let (status, json, messages) = Bench::new(Bus::new(Pace::RealTime).with(slow)).run("read");
    assert_eq!((status, &json["model"]), (0, &"padpuls-m1".into()), "{messages}");
    assert_eq!(messages.matches("2500 ms more").count(), 1, "{messages}");
}

#[test]
fn the_text_of_read_mentions_a_telegram_that_is_not_decoded() {
    let secondary = SecondaryAddress::parse([1, 0, 0, 0, 0x2D, 0x2C, 0x01, 0x04]);
    let meter = Meter::new(1, secondary, &[&[0x01, 0x13, 7], &[]]);
    let first = Bus::new(Pace::Virtual).with(meter).link().request(1).unwrap();
    let (control, address) = first.frame().control_and_address().unwrap();
    let foreign = Frame::Long { control, address, ci: 0xA0, data: &[1, 2, 3] }.emit().unwrap();
    let bench = Bench::new(Bus::new(Pace::Instant).with(Meter::replaying([first, foreign])));
    let text = String::from_utf8(command(&bench, "read").output().unwrap().stdout).unwrap();
    assert!(text.contains("Telegram 2 is not decoded") && text.contains("A0"), "{text}");
    assert!(!text.contains("Telegram 1"), "{text}");
}
