//! Answers in several telegrams, and the devices' own time.

use mbus_link::{Error, Telegrams};
use mbus_proto::{Address, FrameBuf, Id, Response};
use mbus_sim::{Adapter, Fault, Meter, Model, Slave};

use crate::{bus, meter, ms, primary, secondary};

fn three_telegrams() -> Meter {
    Meter::new(5, secondary(0x77), &[&[0x01, 0x13, 1], &[0x01, 0x13, 2], &[0x01, 0x13, 3]])
}

fn values(telegrams: &Telegrams) -> (Vec<u8>, bool) {
    let values = telegrams.frames.iter().map(|frame| Response::parse(&frame.frame()).unwrap().data[2]);
    (values.collect(), telegrams.cut_off)
}

#[test]
fn each_telegram_is_read_once_wherever_the_meter_had_stopped() {
    let mut link = bus([three_telegrams()]).link();
    for address in [primary(5), Address::Any, secondary(0x77).into()] {
        link.open(address).unwrap();
        assert_eq!(values(&link.request_all(address.field()).unwrap()), (vec![1, 2, 3], false));
        link.request(address.field()).unwrap();
        link.request(address.field()).unwrap();
    }
}

#[test]
fn a_retry_keeps_the_frame_count_bit() {
    for fault in [Fault::LoseNextAnswer, Fault::DamageNextAnswer] {
        let bus = bus([three_telegrams()]);
        let mut link = bus.link();
        link.request(5).unwrap();
        bus.inject(fault);
        assert_eq!(values(&link.request_all(5).unwrap()), (vec![2, 3], false));
        assert_eq!(bus.sent().iter().map(|frame| frame[1]).collect::<Vec<_>>(), [0x7B, 0x5B, 0x5B, 0x7B]);
    }
}

#[test]
fn a_meter_that_ignores_snd_nke_still_starts_at_its_first_telegram() {
    let mut link = bus([Slave::from(three_telegrams()).ignoring_initialize()]).link();
    link.open(primary(5)).unwrap();
    assert_eq!(values(&link.request_all(5).unwrap()), (vec![1, 2, 3], false));
}

#[test]
fn a_meter_that_never_ends_or_repeats_itself_is_cut_off() {
    let endless = bus([meter(5, 0x77).endless()]).link().request_all(5).unwrap();
    assert_eq!((endless.frames.len(), endless.cut_off), (Telegrams::MAX, true));
    let first = bus([three_telegrams()]).link().request(5).unwrap();
    assert_eq!(values(&bus([Meter::replaying([first])]).link().request_all(5).unwrap()), (vec![1], true));
}

#[test]
fn an_acknowledgement_is_a_proper_end() {
    let announcing = bus([three_telegrams()]).link().request_all(5).unwrap().frames.into_iter().take(2);
    let bus = bus([Meter::replaying(announcing.chain([FrameBuf::ack()]))]);
    let mut link = bus.link();
    for _ in 0..2 {
        assert_eq!(values(&link.request_all(5).unwrap()), (vec![1, 2], false));
    }
    assert_eq!(bus.sent().len(), 6);
}

#[test]
fn an_answer_from_another_address_is_not_accepted() {
    let other = bus([meter(6, 0x66)]).link().request(6).unwrap();
    let bus = bus([meter(5, 1), meter(5, 2)]);
    bus.inject(Fault::Phantom(Box::new(other)));
    assert_eq!(bus.link().request(5), Err(Error::Noise));
}

#[test]
fn pulses_arrive_while_the_master_waits() {
    let bus = bus([Slave::from(Adapter::new(Model::PadPulsM2, Id(1))).pulses(1, ms(250))]);
    bus.link().pause(ms(10_000)).unwrap();
    bus.advance(ms(500));
    let counters = bus.with_adapter(0, |adapter| [0, 1].map(|input| adapter.inputs()[input].counter));
    assert_eq!(counters, Some([0, 42]));
}
