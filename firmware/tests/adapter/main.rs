//! Each model against its manual, from frames and pulses to answers.
#![cfg(test)]

mod addressing;
mod damage;
mod forms;
mod hydro;
mod m2;
mod m2_42;
mod robustness;
mod single;

use mbus_proto::{Control, Frame, FrameBuf, Id, Request, Response, Selection};
use pulseconf_firmware::{Adapter, Interface, Model, Reply};

const ID: Id = Id(0x1234_5678);

fn new(model: Model) -> Adapter {
    Adapter::new(model, ID)
}

fn bytes(hex: &str) -> Vec<u8> {
    hex.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

fn frame(hex: &str) -> FrameBuf {
    FrameBuf::parse(&bytes(hex)).unwrap()
}

/// A SND_UD to 254.
fn snd_ud(ci: u8, data: &str) -> FrameBuf {
    Frame::Long { control: Control::SND_UD, address: 254, ci, data: &bytes(data) }.emit().unwrap()
}

fn ack() -> Reply {
    Reply::Frame(FrameBuf::ack())
}

fn send(adapter: &mut Adapter, request: &FrameBuf) -> Reply {
    adapter.handle(&request.frame(), Interface::Bus)
}

/// Sends a request that has to be acknowledged.
#[track_caller]
fn tell(adapter: &mut Adapter, request: &FrameBuf) {
    assert_eq!(send(adapter, request), ack(), "{request}");
}

#[track_caller]
fn read(adapter: &mut Adapter, address: u8) -> Response<'static> {
    match send(adapter, &Request::Read.emit(address)) {
        Reply::Frame(answer) => Response::parse(&Box::leak(Box::new(answer)).frame()).unwrap(),
        other => panic!("{other:?}"),
    }
}

fn select(id: u32) -> FrameBuf {
    Request::Select(Selection::by_id(Id(id))).emit(253)
}

fn pulses(adapter: &mut Adapter, input: usize, count: u32) {
    (0..count).for_each(|_| adapter.pulse(input));
}

fn counters(adapter: &Adapter) -> Vec<u64> {
    adapter.inputs().iter().map(|input| adapter.shown(input)).collect()
}
