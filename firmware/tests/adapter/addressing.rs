//! What all models have in common.

use mbus_proto::{Baud, Header, Manufacturer};
use pulseconf_firmware::OutOfRange;

use super::*;

fn all() -> impl Iterator<Item = Adapter> {
    Model::ALL.iter().copied().map(new)
}

#[test]
fn nothing_answers_a_broadcast_a_foreign_address_or_another_slave() {
    for mut adapter in all() {
        let answer = read(&mut adapter, 254).emit().unwrap();
        let requests = [Request::Read, Request::Initialize, Request::Freeze];
        let strangers = requests.iter().flat_map(|request| [77, 253, 255].map(|to| request.emit(to)));
        for request in strangers.chain([answer, FrameBuf::ack(), select(0x1234_5677)]) {
            assert_eq!(send(&mut adapter, &request), Reply::Silence, "{request}");
        }
    }
}

#[test]
fn a_selection_lasts_until_it_is_ended_or_replaced() {
    for mut adapter in all() {
        for (end, reply) in [(Request::Initialize.emit(253), ack()), (select(1), Reply::Silence)] {
            tell(&mut adapter, &select(0x1FFF_FFF8));
            assert_eq!(read(&mut adapter, 253).header.secondary.id, ID);
            assert_eq!(send(&mut adapter, &end), reply);
            assert_eq!(send(&mut adapter, &Request::Read.emit(253)), Reply::Silence);
        }
    }
}

#[test]
fn every_answer_is_counted_whatever_the_frame_count_bit() {
    for mut adapter in all() {
        assert_eq!([(); 3].map(|()| read(&mut adapter, 254).header.access), [1, 2, 3]);
    }
}

#[test]
fn only_a_hydro_port_or_izar_acknowledges_a_rate_that_it_lacks() {
    let acknowledges =
        |baud| all().map(move |mut adapter| send(&mut adapter, &Request::SetBaud(baud).emit(254)) == ack());
    assert!(acknowledges(Baud::B300).all(|acknowledged| acknowledged));
    assert!(acknowledges(Baud::B9600).eq([false, false, true, true, true, false, true]));
}

#[test]
fn maker_code_and_storage_error_show_in_the_header() {
    let maker = Manufacturer::from_code("PCF").unwrap();
    for mut adapter in all().map(|adapter| adapter.with_manufacturer(maker)) {
        adapter.flag_storage_error();
        let header = read(&mut adapter, 254).header;
        assert_eq!((header.secondary.manufacturer, header.status), (maker, Header::PERMANENT_ERROR));
    }
}

#[test]
fn ids_count_up_in_decimal() {
    let adapter = Adapter::new(Model::PadPulsM4, Id(0x0000_0098));
    assert!(adapter.inputs().iter().map(|input| input.id.0).eq([0x98, 0x99, 0x100, 0x101]));
}

#[test]
fn a_preset_beyond_the_model_changes_nothing() {
    for mut adapter in all() {
        assert_eq!(adapter.preset(0, |input| input.denominator = 0), Err(OutOfRange));
        assert_eq!(adapter.preset(0, |input| input.counter = 1 << 47), Err(OutOfRange));
        assert_eq!(adapter.preset(4, |_| {}), Err(OutOfRange));
        assert_eq!(adapter, new(adapter.model()));
    }
}
