//! QEMU's micro:bit with one of the images, and the command line on its UART.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;

/// TIMER0's capture register, into which the firmware copies the time whenever it takes a sample.
const GUEST_TIME: u32 = 0x4000_8540;
/// The UART's BAUDRATE register, which reads as 0 until the firmware has started and enabled the UART.
const BAUDRATE: u32 = 0x4000_2524;
const PATIENCE: Duration = Duration::from_secs(30);

pub struct Machine {
    qemu: Child,
    monitor: BufReader<ChildStdout>,
    qtest: BufReader<TcpStream>,
    port: String,
    folder: TempDir,
}

fn built(file: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../target").join(file);
    assert!(path.exists(), "{} is missing: run .ci/steps/firmware", path.display());
    path
}

impl Machine {
    pub fn boot(model: &str) -> Self {
        let (folder, qtest) = (TempDir::new().unwrap(), TcpListener::bind("127.0.0.1:0").unwrap());
        let uart = "socket,id=uart,host=127.0.0.1,port=0,server=on,wait=off,nodelay=on,logfile=uart";
        let mut qemu = Command::new("qemu-system-arm")
            .args([
                "-S",
                "-M",
                "microbit",
                "-accel",
                "tcg",
                "-display",
                "none",
                "-qmp",
                "stdio",
                "-qtest-log",
                "none",
            ])
            .args(["-qtest", &format!("tcp:{}", qtest.local_addr().unwrap())])
            .args(["-chardev", uart, "-serial", "chardev:uart", "-kernel"])
            .arg(built(&format!("firmware/{model}.elf")))
            .current_dir(&folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("qemu-system-arm is not installed");
        let mut monitor = BufReader::new(qemu.stdout.take().unwrap());
        assert!(monitor.read_line(&mut String::new()).unwrap() > 0, "QEMU did not start");
        let qtest = BufReader::new(qtest.accept().unwrap().0);
        let mut machine = Self { qemu, monitor, qtest, port: String::new(), folder };

        machine.monitor("qmp_capabilities");
        let devices = machine.monitor("query-chardev");
        let uart = devices.as_array().unwrap().iter().find(|device| device["label"] == "uart").unwrap();
        let address = uart["filename"].as_str().unwrap().split_once("tcp:").unwrap().1;
        machine.port = format!("tcp://{}", address.split(',').next().unwrap());
        machine.start();
        machine
    }

    /// A reset, which keeps nothing but the flash.
    pub fn reset(&mut self) {
        self.monitor("stop");
        self.monitor("system_reset");
        self.start();
    }

    /// Lets the stopped processor run on a powered bus, which holds the transceiver's PF high.
    fn start(&mut self) {
        self.drive(crate::POWER_FAIL, 1);
        self.monitor("cont");
        let deadline = Instant::now() + PATIENCE;
        while self.word(BAUDRATE) == 0 {
            assert!(Instant::now() < deadline, "the firmware did not start");
            std::thread::sleep(Duration::from_millis(1));
        }
        self.run(100);
    }

    /// Waits until the firmware has been sampling for this long. When the host holds QEMU up, that time
    /// does not count, so a busy machine only makes the test slower.
    pub fn run(&mut self, milliseconds: u32) {
        let (deadline, mut last, mut passed) = (Instant::now() + PATIENCE, self.word(GUEST_TIME), 0);
        while passed < milliseconds * 1000 {
            assert!(Instant::now() < deadline, "the firmware has stopped");
            std::thread::sleep(Duration::from_millis(1));
            let now = self.word(GUEST_TIME);
            passed += now.wrapping_sub(std::mem::replace(&mut last, now)).min(2000);
        }
    }

    /// Pulls pins low for a time, then lets them rest for 30 ms.
    pub fn pull(&mut self, pins: &[u8], milliseconds: u32) {
        for (level, time) in [(0, milliseconds), (1, 30)] {
            pins.iter().for_each(|&pin| self.drive(pin, level));
            self.run(time);
        }
    }

    /// Runs `pulseconf-cli`, and returns its exit status and its JSON.
    pub fn cli(&self, arguments: &str) -> (i32, Value) {
        let mut cli = Command::new(built("debug/pulseconf-cli"));
        cli.args(["--port", &self.port, "--json", "--yes"]).args(arguments.split(' '));
        // The journal of writes stays out of the user's own data.
        cli.env("HOME", self.folder.path()).env("XDG_DATA_HOME", self.folder.path());
        let output = cli.output().unwrap();
        eprint!("{}", String::from_utf8_lossy(&output.stderr));
        (output.status.code().unwrap(), serde_json::from_slice(&output.stdout).unwrap_or_default())
    }

    /// Everything that the UART has sent since QEMU started.
    pub fn sent(&self) -> Vec<u8> {
        std::fs::read(self.folder.path().join("uart")).unwrap()
    }

    pub fn word(&mut self, address: u32) -> u32 {
        u32::from_str_radix(self.qtest(&format!("readl {address:#x}")).trim_start_matches("0x"), 16).unwrap()
    }

    fn drive(&mut self, pin: u8, level: u8) {
        self.qtest(&format!("set_irq_in /machine/nrf51 unnamed-gpio-in {pin} {level}"));
    }

    fn qtest(&mut self, command: &str) -> String {
        self.qtest.get_mut().write_all(format!("{command}\n").as_bytes()).unwrap();
        let mut line = String::new();
        self.qtest.read_line(&mut line).unwrap();
        line.strip_prefix("OK").unwrap_or_else(|| panic!("{command}: {line}")).trim().to_owned()
    }

    fn monitor(&mut self, command: &str) -> Value {
        writeln!(self.qemu.stdin.as_ref().unwrap(), "{}", json!({ "execute": command })).unwrap();
        let mut messages = (&mut self.monitor).lines().map(|line| line.unwrap().parse::<Value>().unwrap());
        let reply = messages.find(|message| message["event"].is_null()).unwrap();
        reply.get("return").unwrap_or_else(|| panic!("{command}: {reply}")).clone()
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        _ = self.qemu.kill();
        _ = self.qemu.wait();
    }
}
