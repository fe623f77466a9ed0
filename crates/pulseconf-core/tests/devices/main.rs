//! Reading, writing and commanding simulated devices through a session, on a virtual clock.
#![cfg(test)]

mod bus;
mod captures;
mod commands;
mod damage;
mod families;
mod faults;
mod freeze;
mod journal;
mod line;
mod round_trip;
mod version_42;
mod wire;

use mbus_proto::{Address, FrameBuf, Id};
use mbus_sim::{Adapter, Bus, Model, Pace, Slave};
use pulseconf_core::journal::Journal;
use pulseconf_core::{Device, Done, Field, Result, Session, Settings, Verify};
use tempfile::TempDir;

struct Bench {
    bus: Bus,
    session: Session,
    folder: TempDir,
}

impl Bench {
    fn new(slaves: impl IntoIterator<Item = Slave>) -> Self {
        let (bus, folder) = (Bus::new(Pace::Virtual), TempDir::new().unwrap());
        slaves.into_iter().for_each(|slave| bus.add(slave));
        Self { session: Session::new(bus.link(), "demo", Journal::in_folder(folder.path())), bus, folder }
    }

    fn with(model: Model) -> Self {
        Self::new([adapter(model, 0x1234_5678)])
    }

    fn reconnect(&mut self) {
        self.session = Session::new(self.bus.link(), "demo", Journal::in_folder(self.folder.path()));
    }

    fn read(&mut self, address: &str) -> Device {
        self.session.read(address.parse::<Address>().unwrap(), None).unwrap()
    }

    /// Reads `address`, and writes `values` such as `"primary=5, unit=10 l"` to `input`.
    fn write(&mut self, address: &str, input: u8, values: &str) -> Result<Done> {
        let device = self.read(address);
        self.session.write(&device, input, &settings(values), Verify::Always)
    }

    /// The firmware of the first slave.
    fn firmware(&self) -> Adapter {
        self.bus.with_adapter(0, |adapter| adapter.clone()).unwrap()
    }

    fn pulses(&self, input: usize, count: usize) {
        self.bus.with_adapter(0, |adapter| (0..count).for_each(|_| adapter.pulse(input)));
    }

    fn writes(&self) -> Vec<String> {
        writes(&self.bus.sent())
    }
}

/// The data telegrams and resets among `frames`, without those that choose a port.
fn writes(frames: &[FrameBuf]) -> Vec<String> {
    let is_write = |frame: &&FrameBuf| {
        matches!(frame.get(6), Some(0x50 | 0x51)) && frame.get(7..frame.len() - 3) != Some(&[0x01, 0x7F])
    };
    frames.iter().filter(is_write).map(ToString::to_string).collect()
}

fn adapter(model: Model, id: u32) -> Slave {
    Adapter::new(model, Id(id)).into()
}

fn settings(values: &str) -> Settings {
    let value = |pair: &str| {
        let (name, typed) = pair.split_once('=').unwrap();
        Field::ALL.iter().find(|field| field.name() == name).unwrap().parse(typed).unwrap()
    };
    values.split(", ").map(value).collect()
}

#[track_caller]
fn assert_says(said: impl ToString, part: &str) {
    assert!(said.to_string().contains(part), "{:?} lacks {part:?}", said.to_string());
}
