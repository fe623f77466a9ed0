//! The master against the simulated bus.
#![cfg(test)]

mod cables;
mod faults;
mod habits;
mod log;
mod one_fault;
mod optical;
mod ports;
mod random;
mod scan;
mod telegrams;

use std::time::Duration;

use mbus_link::{Direction, Link, Note};
use mbus_proto::{Address, FrameBuf, Id, Manufacturer, Medium, PrimaryAddress, Response, SecondaryAddress};
use mbus_sim::{Adapter, Bus, Meter, Model, Pace, Slave};

/// The last moment at which an answer may start at 2400 baud.
const LATEST: Duration = Duration::from_micros(187_500);

fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

fn bus<S: Into<Slave>>(slaves: impl IntoIterator<Item = S>) -> Bus {
    slaves.into_iter().fold(Bus::new(Pace::Virtual), Bus::with)
}

/// A new PadPuls M1, on address 0.
fn m1(id: u32) -> Slave {
    Adapter::new(Model::PadPulsM1, Id(id)).into()
}

fn secondary(id: u32) -> SecondaryAddress {
    SecondaryAddress { id: Id(id), manufacturer: Manufacturer(0x2C2D), version: 1, medium: Medium::WATER }
}

/// A meter whose reading is its ID.
fn meter(primary: u8, id: u32) -> Meter {
    Meter::new(primary, secondary(id), &[&[&[0x04, 0x13][..], &id.to_be_bytes()].concat()])
}

fn primary(address: u8) -> Address {
    Address::Primary(PrimaryAddress::new(address).unwrap())
}

fn id_of(frame: &FrameBuf) -> u32 {
    Response::parse(&frame.frame()).unwrap().header.secondary.id.0
}

/// The ID of the one slave at `address`.
fn read(link: &mut Link, address: Address) -> mbus_link::Result<u32> {
    link.open(address)?;
    link.request(address.field()).map(|frame| id_of(&frame))
}

fn notes(link: &Link, note: Note) -> usize {
    link.log().iter().filter(|entry| entry.direction == Direction::Note(note.clone())).count()
}
