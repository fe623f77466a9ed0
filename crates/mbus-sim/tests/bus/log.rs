//! What the log makes of cancels, writes and problems.

use std::time::Duration;

use mbus_link::{
    Cancel, Direction, Entry, Error, Link, Log, Note, Options, Parity, Result, ScanOptions, Transport,
};
use mbus_proto::family::standard::Command;
use mbus_proto::{Baud, Frame, Id};
use mbus_sim::{Bus, Fault};

use crate::{bus, m1, meter, ms, primary, read};

/// A port on which the user cancels once so many more bytes have come.
struct Impatient(Box<dyn Transport>, Cancel, Option<usize>);

impl Transport for Impatient {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn configure(&mut self, baud: Baud, parity: Parity) -> Result<()> {
        self.0.configure(baud, parity)
    }

    fn ready(&mut self, timeout: Duration) -> Result<bool> {
        self.0.ready(timeout)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.0.write(bytes)
    }

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize> {
        let count = self.0.read(&mut buffer[..1], timeout)?;
        self.2 = self.2.map(|left| left - count);
        if self.2.take_if(|left| *left == 0).is_some() {
            self.1.cancel();
        }
        Ok(count)
    }

    fn now(&self) -> Duration {
        self.0.now()
    }
}

/// A link whose request to address 1 was cancelled after so many `bytes`.
fn cancelled(bus: &Bus, bytes: usize) -> Link {
    let cancel = Cancel::default();
    let port = Impatient(bus.connect(), cancel.clone(), Some(bytes));
    let mut link = Link::new(Box::new(port), Options::default(), Log::default(), cancel);
    assert_eq!(link.request(1), Err(Error::Cancelled));
    link.cancel().reset();
    link
}

fn broken(link: &Link) -> Vec<Entry> {
    let is_broken = |entry: &Entry| match entry.direction {
        Direction::Received => Frame::parse(&entry.bytes).is_err(),
        _ => entry.direction == Direction::Note(Note::Noise),
    };
    link.log().iter().filter(is_broken).collect()
}

#[test]
fn a_cancel_at_any_byte_leaves_no_broken_frame_then_or_later() {
    let len = bus([meter(1, 0x77)]).link().request(1).unwrap().len();
    for (echo, rest, baud) in [
        (0, 0, Baud::B2400),
        (0, 5000, Baud::B2400),
        (5, 0, Baud::B2400),
        (5, 5000, Baud::B2400),
        (0, 0, Baud::B9600),
    ] {
        for bytes in 1..=len + echo {
            let bus = bus([meter(1, 0x77)]);
            if echo > 0 {
                bus.inject(Fault::EchoInPieces);
            }
            let mut link = cancelled(&bus, bytes);
            bus.advance(ms(rest));
            link.set_baud(baud).and_then(|()| link.pause(ms(0))).unwrap();
            link.set_baud(Baud::B2400).unwrap();
            assert_eq!(read(&mut link, primary(1)), Ok(0x77));
            assert_eq!(broken(&link), [], "after {bytes} bytes, {echo} of echo, {rest} ms, {baud}");
        }
    }
}

#[test]
fn a_damaged_answer_is_logged_as_such_despite_a_cancel() {
    let bus = bus([meter(1, 0x77)]);
    bus.inject(Fault::DamageNextAnswer);
    let mut link = cancelled(&bus, 6);
    let whole = link.request(1).unwrap().len();
    assert_eq!(broken(&link).iter().map(|entry| entry.bytes.len()).collect::<Vec<_>>(), [whole]);
}

#[test]
fn the_scan_of_a_sound_bus_has_no_problem() {
    let mut link = mbus_sim::demo("demo:bus", mbus_sim::Pace::Virtual).unwrap().link();
    assert_eq!(link.scan(&ScanOptions::default(), |_| ()).devices.len(), 20);
    assert_eq!(link.log().notable(0..9), []);
}

#[test]
fn only_writes_and_problems_are_notable_each_with_its_request() {
    let bus = bus([m1(0x11), m1(0x12), meter(1, 0x77).into()]);
    let mut link = bus.link();
    assert_eq!(link.scan(&ScanOptions::default(), |_| ()).devices.len(), 3);
    (0..200).for_each(|_| drop(read(&mut link, primary(1))));
    assert_eq!(link.log().notable(0..9), []);

    link.send(&Command::SetId(Id(9)).emit(1)).unwrap();
    for fault in [Fault::DamageNextAnswer, Fault::LoseNextAnswer] {
        (0..200).for_each(|_| drop(read(&mut link, primary(1))));
        bus.inject(fault);
        link.request(1).unwrap();
    }
    let (log, notable) = (link.log(), link.log().notable(0..9));
    let directions: Vec<_> = notable.iter().map(|(_, entry)| entry.direction.clone()).collect();
    let (sent, received) = (Direction::Sent, Direction::Received);
    assert_eq!(
        directions,
        [sent.clone(), received.clone(), sent.clone(), received, sent, Direction::Note(Note::NoAnswer)]
    );
    assert!(notable.iter().all(|(line, entry)| log.range(*line..line + 1) == [entry.clone()]));
    assert_eq!((log.notable_len(), &log.notable(3..5)[..]), (6, &notable[3..5]));
    log.clear();
    assert_eq!(log.notable_len(), 0);
}
